/* Making and printing types. */
#include "types/abcl/type.h"

#include "support/limits.h"

#include <string.h>

enum { MESSAGE_PARTS = 30 };

static struct abcl_type *make(struct abcl_types *t, enum abcl_form form, const char *name) {
    struct abcl_type *type = ARENA_NEW(&t->effort.session->arena, struct abcl_type);
    *type = (struct abcl_type){.form = form, .id = t->count++, .name = name};
    type->slots = abcl_is_tagged(type);
    type->width = type->slots + (form > SHAPE_TOP && form != SHAPE_TUPLE);
    type->weight = 1 + type->slots;
    return type;
}

void abcl_types_init(struct abcl_types *t) {
    static const char *const names[] = {"(unknown)", "(never)", "(no value)", "int",
                                        "real",      "bool",    "string"};
    for (enum abcl_form form = SHAPE_ERROR; form <= SHAPE_STRING; form++)
        t->basic[form] = make(t, form, names[form]);
}

void abcl_types_free(struct abcl_types *t) {
    symbols_free(&t->keys);
    table_free(&t->by_key);
    table_free(&t->offsets);
    table_free(&t->tags);
    buffer_free(&t->text);
}

struct abcl_type **abcl_parts(struct abcl_types *t, uint32_t count) {
    effort_make(&t->effort, count);
    return ARENA_ARRAY(&t->effort.session->arena, struct abcl_type *, count);
}

static void measure(struct abcl_types *t, struct abcl_type *type) {
    type->indices = type->form == SHAPE_KEYWORD;
    for (uint32_t i = 0; !type->indices && i < type->count; i++) {
        const struct abcl_type *part = type->parts[i];
        type->slots += part->slots;
        type->width += type->form == SHAPE_TUPLE ? part->width : part->slots;
        if ((type->weight += part->weight) > LIMIT_REGISTERS)
            effort_give_up(&t->effort, "the size of this type", LIMIT_REGISTERS, "parts");
    }
}

struct abcl_type *abcl_type(struct abcl_types *t, enum abcl_form form, const struct symbol *tag,
                            struct abcl_type **parts, uint32_t count) {
    buffer_truncate(&t->text, 0);
    buffer_add(&t->text, (uint32_t[]){form, tag ? tag->id : 0}, 2 * sizeof(uint32_t));
    for (uint32_t i = 0; i < count; i++) {
        if (parts[i]->form == SHAPE_ERROR)
            return parts[i];
        buffer_add(&t->text, &parts[i]->id, sizeof parts[i]->id);
    }
    union table_value *known =
        table_at(&t->by_key, symbol_intern(&t->keys, t->text.bytes, t->text.length)->id);
    if (known->pointer)
        return known->pointer;
    struct abcl_type *type = known->pointer = make(t, form, NULL);
    type->tag = tag;
    type->count = count;
    type->parts = count == 1 ? arena_copy(&t->effort.session->arena, parts, sizeof *parts) : parts;
    measure(t, type);
    return type;
}

struct abcl_type *abcl_named_type(struct abcl_types *t, enum abcl_form form,
                                  const struct abcl_node *definition, const char *name) {
    struct abcl_type *type = make(t, form, name);
    type->definition = definition;
    return type;
}

bool abcl_is_bracketed(const struct abcl_type *keyword, int *length) {
    const struct abcl_type *carried = keyword->parts[0];
    if (abcl_tag_arity(keyword->tag, length) == carried->count && carried->form == SHAPE_TUPLE)
        return true;
    *length = (int)keyword->tag->length;
    return false;
}

static void print(struct buffer *out, const struct abcl_type *type, bool by_name, int *parts) {
    if (by_name && type->name) {
        buffer_add_text(out, type->name);
        return;
    }
    bool square = type->form == SHAPE_TUPLE, spaced = !square;
    int length;
    if (type->form == SHAPE_KEYWORD) {
        square = abcl_is_bracketed(type, &length);
        buffer_format(out, "%c%.*s", square ? '[' : '(', length, type->tag->text);
        type = square ? type->parts[0] : type;
    } else {
        buffer_add_text(out, square                      ? "["
                             : type->form == SHAPE_UNION ? "(union"
                             : type->form == SHAPE_REPLY ? "(@"
                                                         : "(obj");
    }
    for (uint32_t i = 0; i < type->count && *parts >= 0; i++) {
        buffer_add_text(out, spaced || i ? " " : "");
        if ((*parts)-- > 0)
            print(out, type->parts[i], true, parts);
        else
            buffer_add_text(out, "...");
    }
    buffer_add_byte(out, square ? ']' : ')');
}

static const char *show(struct abcl_types *t, const struct abcl_type *type, bool by_name,
                        int parts) {
    buffer_truncate(&t->text, 0);
    print(&t->text, type, by_name || type->form < SHAPE_TUPLE, &parts);
    effort_make(&t->effort, t->text.length / 16);
    return arena_copy(&t->effort.session->arena, t->text.bytes, t->text.length);
}

const char *abcl_show(struct abcl_types *t, const struct abcl_type *type) {
    return show(t, type, true, MESSAGE_PARTS);
}

const char *abcl_show_meaning(struct abcl_types *t, const struct abcl_type *type, int parts) {
    return show(t, type, false, parts);
}
