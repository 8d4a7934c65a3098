#include "compiler/bytecode/pool.h"

#include "support/file.h"
#include "support/memory.h"

uint32_t pool_text(struct pool *pool, const struct symbol *symbol) {
    struct program *program = pool->program;
    if (!symbol)
        symbol = symbol_of(&pool->session->symbols, "");
    union table_value *known = table_at(&pool->texts, symbol->id);
    if (!known->number) {
        VECTOR_PUSH(&program->texts,
                    {arena_copy(&program->arena, symbol->text, symbol->length), symbol->length});
        known->number = program->texts.count;
    }
    return (uint32_t)known->number - 1;
}

optional_text pool_optional_text(struct pool *pool, const struct symbol *symbol) {
    return symbol ? pool_text(pool, symbol) + 1 : 0;
}

uint32_t pool_label(struct pool *pool, const struct ir_label *label) {
    union table_value *known = table_at(&pool->labels, (uintptr_t)label);
    if (!known->number) {
        uint32_t name = pool_text(pool, label->name);
        VECTOR_PUSH(&pool->program->labels, {name, pool_optional_text(pool, label->form)});
        known->number = pool->program->labels.count;
    }
    return (uint32_t)known->number - 1;
}

uint32_t pool_record(struct pool *pool, const struct ir_fields *fields) {
    union table_value *known = table_at(&pool->records, (uintptr_t)fields);
    if (!known->number) {
        uint32_t *names = ARENA_ARRAY(&pool->program->arena, uint32_t, fields->count);
        for (uint32_t i = 0; i < fields->count; i++)
            names[i] = pool_text(pool, fields->names[i]);
        VECTOR_PUSH(&pool->program->records, {fields->count, names});
        known->number = pool->program->records.count;
    }
    return (uint32_t)known->number - 1;
}

static struct constant service_constant(struct pool *pool, const struct ir_service *service) {
    struct symbols *symbols = &pool->session->symbols;
    struct constant constant = {.kind = CONSTANT_SERVICE, .method_count = service->count};
    constant.text = pool_text(pool, symbol_of(symbols, service->name));
    constant.methods = ARENA_ARRAY(&pool->program->arena, struct service_method, service->count);
    for (uint32_t i = 0; i < service->count; i++) {
        const struct symbol *name = symbol_of(symbols, service->methods[i].label);
        constant.methods[i].label = pool_label(pool, ir_label(pool->ir, name, NULL));
        constant.methods[i].primitive = service->methods[i].primitive;
        if (service->offer)
            constant.methods[i].signature =
                pool_text(pool, symbol_of(symbols, service->offer->methods.items[i].signature));
    }
    return constant;
}

static struct constant make_constant(struct pool *pool, const struct ir_value *value) {
    switch (value->kind) {
    case IR_STRING:
        return (struct constant){.kind = CONSTANT_STRING, .text = pool_text(pool, value->string)};
    case IR_FORM:
        return (struct constant){.kind = CONSTANT_FORM, .text = pool_text(pool, value->string)};
    case IR_SERVICE:
        return service_constant(pool, value->service);
    case IR_NOTHING:
        return (struct constant){.kind = CONSTANT_NOTHING};
    case IR_REAL:
        return (struct constant){.kind = CONSTANT_REAL, .number = value->number};
    case IR_BOOLEAN:
        return (struct constant){.kind = CONSTANT_BOOLEAN, .number = value->number};
    default:
        return (struct constant){.kind = CONSTANT_INTEGER, .number = value->number};
    }
}

uint32_t pool_constant(struct pool *pool, const struct ir_value *value) {
    uint64_t key = value->kind == IR_STRING || value->kind == IR_FORM ? value->string->id
                   : value->kind == IR_SERVICE                        ? (uintptr_t)value->service
                                                                      : (uint64_t)value->number;
    union table_value *known = table_at(&pool->constants[value->kind], key);
    if (!known->number) {
        VECTOR_PUSH(&pool->program->constants, make_constant(pool, value));
        known->number = pool->program->constants.count;
    }
    return (uint32_t)known->number - 1;
}

struct place pool_place(struct pool *pool, struct span span) {
    struct position position = sources_locate(&pool->session->sources, span.start);
    union table_value *known = table_at(&pool->files, position.source->index);
    if (!known->number) {
        const char *path = position.source->name;
        const char *name = pool->keep_folders ? path : file_base_name(path);
        known->number = pool_text(pool, symbol_of(&pool->session->symbols, name)) + 1;
    }
    return (struct place){(uint32_t)known->number - 1, position.line, position.column};
}

void pool_free(struct pool *pool) {
    table_free(&pool->texts);
    table_free(&pool->labels);
    table_free(&pool->files);
    table_free(&pool->records);
    for (size_t i = 0; i < COUNT_OF(pool->constants); i++)
        table_free(&pool->constants[i]);
}
