#include "compiler/native/layout.h"

#include "bytecode/liveness.h"

#include <inttypes.h>

enum { NAME_BYTES = 40 };
enum { ENTRY_WORDS = 3, CONSTRUCTOR_WORDS = 9 }; /* what those macros stand for */

struct laying {
    struct layout *layout;
    struct unit u;
    struct liveness liveness;
    uint32_t origin;
};

static bool is_alphanumeric(char byte) {
    char lower = (char)(byte | 0x20);
    return (lower >= 'a' && lower <= 'z') || (byte >= '0' && byte <= '9');
}

static void add_identifier(struct buffer *c, const char *text) {
    for (size_t i = 0; text[i] && i < NAME_BYTES; i++)
        if (is_alphanumeric(text[i]))
            buffer_add_byte(c, text[i]);
}

static void add_string(struct buffer *c, const char *text) {
    buffer_add_byte(c, '"');
    for (; *text; text++)
        buffer_format(c, is_alphanumeric(*text) ? "%c" : "\\%03o", (unsigned char)*text);
    buffer_add_byte(c, '"');
}

void add_function_name(struct buffer *c, const struct unit *u, enum function_kind kind,
                       uint32_t at) {
    buffer_format(c, "%s%u_", kind == FUNCTION_RUN ? "run" : "call", u->index);
    add_identifier(c, program_text(u->program, u->procedure->name));
    if (kind == FUNCTION_METHOD) {
        buffer_format(c, "_%u_", at);
        add_identifier(c, program_label(u->program, u->code[at].operands[METHOD_LABEL]));
    }
}

static uint32_t next_word(const struct laying *l) {
    return (uint32_t)(l->u.program->instructions.count + l->layout->origins.count);
}

static void take_words(struct laying *l, size_t count) {
    while (count-- > 0)
        VECTOR_PUSH(&l->layout->origins, l->origin);
}

/* Adds the words before a place where a frame can be suspended, and returns that place. */
static uint32_t add_resumption(struct laying *l, const uint64_t *live, uint32_t first_argument) {
    struct buffer *c = &l->layout->words;
    buffer_format(c, "    [%u] = ", next_word(l));
    for (size_t word = l->liveness.words; word-- > 0;)
        buffer_format(c, "LIVE(0x%" PRIx64 "), ", live[word]);
    buffer_format(c, "ARGUMENTS_AT(%u),", first_argument);
    take_words(l, l->liveness.words + 1);
    return next_word(l);
}

static uint32_t add_entry(struct laying *l, uint32_t at, const uint64_t *live, uint32_t first) {
    struct buffer *c = &l->layout->words;
    uint32_t word = add_resumption(l, live, first);
    buffer_add_text(c, " ENTRY(");
    add_function_name(c, &l->u, FUNCTION_RUN, 0);
    buffer_format(c, ", %u, ", at);
    if (l->u.facts[at].called)
        add_function_name(c, &l->u, FUNCTION_METHOD, at);
    buffer_format(c, "%s),\n", l->u.facts[at].called ? "" : "NULL");
    take_words(l, ENTRY_WORDS);
    return word;
}

static uint32_t add_table(struct laying *l, uint32_t at) {
    const struct instruction *wait = &l->u.code[at];
    const uint32_t *points = &l->layout->points[l->u.procedure->first];
    bool open = wait_has_default(l->u.program, l->u.code, wait);
    uint32_t table = add_resumption(l, l->liveness.suspended[at], 0);
    uint32_t length = open ? l->layout->slot_count : 1;
    bool *named = open ? memory_allocate(length, sizeof *named) : NULL;
    for (uint32_t i = WAIT_METHODS; i < wait->count - open; i++) {
        uint32_t slot = l->layout->slots[l->u.code[wait->operands[i]].operands[METHOD_LABEL]];
        buffer_format(&l->layout->words, " [%u] = TO(%u),", table + slot,
                      points[wait->operands[i]]);
        length = slot < length ? length : slot + 1;
        if (named)
            named[slot] = true;
    }
    for (uint32_t slot = 0; named && slot < length; slot++)
        if (!named[slot])
            buffer_format(&l->layout->words, " [%u] = TO(%u),", table + slot,
                          points[wait->operands[wait->count - 1]]);
    memory_free(named);
    buffer_add_byte(&l->layout->words, '\n');
    take_words(l, length);
    return table;
}

static uint64_t constructor_key(enum data_kind kind, uint32_t asked, uint32_t answer,
                                uint32_t count) {
    return hash_number(table_pair(asked, answer)) + table_pair(kind, count);
}

static void add_record(struct laying *l, uint32_t index) {
    const struct field_list *record = &l->u.program->records.items[index];
    uint32_t start = l->layout->records[index] = next_word(l), length = 0;
    VECTOR_PUSH(&l->layout->values, start);
    buffer_format(&l->layout->words, "    [%u] = RECORD(%u, %u, ", start, index, record->count);
    for (uint32_t i = 0; i < record->count; i++) {
        add_string(&l->layout->words, program_text(l->u.program, record->fields[i]));
        buffer_add_text(&l->layout->words, ", ");
    }
    buffer_add_text(&l->layout->words, "NULL),");
    for (uint32_t i = 0; i < record->count; i++) {
        struct field_place place = l->layout->fields[record->fields[i]];
        if (!place.varies)
            continue;
        buffer_format(&l->layout->words, " [%u] = ITEM_AT(%u),",
                      start + CONSTRUCTOR_WORDS + place.index, i);
        length = place.index < length ? length : place.index + 1;
    }
    buffer_add_byte(&l->layout->words, '\n');
    take_words(l, CONSTRUCTOR_WORDS + length);
}

static void add_constructor(struct laying *l) {
    const struct instruction *send = &l->u.code[CONSTRUCTOR_ANSWER];
    uint32_t label = send->operands[SEND_LABEL], count = list_length(send);
    uint32_t asked = l->u.code[CONSTRUCTOR_METHOD].operands[METHOD_LABEL];
    l->origin = l->u.procedure->first + CONSTRUCTOR_ANSWER;
    l->layout->constructors[l->u.index] = next_word(l);
    enum data_kind kind = l->u.procedure->constructs ? l->u.procedure->constructs : DATA_OBJECT;
    if (kind != DATA_OBJECT)
        VECTOR_PUSH(&l->layout->values, next_word(l));
    table_at(&l->layout->by_answer, constructor_key(kind, asked, label, count))->number =
        l->u.index + 1;
    const char *name = program_label(l->u.program, label);
    buffer_format(&l->layout->words, "    [%u] = CONSTRUCTOR(%u, %u, %u, %u, %u, ", next_word(l),
                  l->layout->slots[label], label, count, kind, variant_shape(name, count));
    add_string(&l->layout->words, name);
    buffer_format(&l->layout->words, ", %u, %u, %u),\n", l->u.plan->frame_words,
                  l->layout->entries[l->u.index], l->layout->points[l->u.procedure->first]);
    take_words(l, CONSTRUCTOR_WORDS);
}

uint32_t layout_constructor(const struct plan *plan, const struct layout *layout,
                            enum data_kind kind, uint32_t asked, const struct instruction *method) {
    uint32_t label = method->operands[METHOD_LABEL], count = method->operands[METHOD_COUNT];
    uint64_t found =
        table_get(&layout->by_answer, constructor_key(kind, asked, label, count)).number;
    if (!found)
        return NO_REGISTER;
    struct unit u = plan_unit(plan, (uint32_t)found - 1);
    const struct instruction *send = &u.code[CONSTRUCTOR_ANSWER];
    return send->operands[SEND_LABEL] == label && list_length(send) == count ? u.index
                                                                             : NO_REGISTER;
}

static void add_procedure(struct laying *l) {
    const struct procedure *procedure = l->u.procedure;
    uint32_t *points = &l->layout->points[procedure->first];
    liveness_analyse(l->u.program, procedure, &l->liveness);
    l->origin = procedure->first;
    l->layout->entries[l->u.index] = add_entry(l, 0, l->liveness.before[0], 0);
    for (uint32_t at = procedure->count; at-- > 0;) {
        const uint32_t *operands = l->u.code[at].operands;
        l->origin = procedure->first + at;
        if (l->u.code[at].opcode == OP_METHOD)
            points[at] =
                add_entry(l, at, l->liveness.suspended[at],
                          operands[METHOD_COUNT] ? operands[METHOD_FIRST] : procedure->registers);
        else if (l->u.code[at].opcode == OP_WAIT)
            points[at] = add_table(l, at);
    }
    if (l->layout->constructors[l->u.index] || procedure->constructs)
        add_constructor(l);
    liveness_free(&l->liveness);
}

void layout_program(const struct plan *plan, struct layout *layout) {
    const struct program *program = plan->program;
    size_t count = program->instructions.count;
    *layout = (struct layout){.slots = labels_colour(program)};
    layout->slot_count = labels_slot_count(program, layout->slots);
    layout->fields = fields_place(program);
    layout->records = memory_allocate(program->records.count, sizeof *layout->records);
    layout->entries = memory_allocate(program->procedures.count, sizeof *layout->entries);
    layout->constructors = memory_allocate(program->procedures.count, sizeof *layout->constructors);
    layout->points = memory_allocate(count, sizeof *layout->points);
    for (size_t i = 0; i < count; i++) {
        const struct instruction *instruction = &program->instructions.items[i];
        if (instruction->opcode == OP_DATA)
            layout->constructors[instruction->operands[DATA_PROCEDURE]] = true;
        if (instruction->opcode == OP_SEND && layout->slots[instruction->operands[SEND_LABEL]])
            buffer_format(&layout->words, "    [%zu] = SLOT(%u),\n", i,
                          layout->slots[instruction->operands[SEND_LABEL]]);
    }
    for (uint32_t label = 0, sent = labels_sent_by_machine(program); label < sent; label++) {
        buffer_format(&layout->words, "    [%zu] = SLOT(%u),\n", count + label,
                      layout->slots[label]);
        VECTOR_PUSH(&layout->origins, 0);
    }
    for (uint32_t i = 0; i < program->records.count; i++)
        add_record(&(struct laying){.layout = layout, .u = plan_unit(plan, 0)}, i);
    for (uint32_t i = 0; i < program->procedures.count; i++)
        add_procedure(&(struct laying){.layout = layout, .u = plan_unit(plan, i)});
    layout->has_sites = program_uses(plan->program, TRAIT_SITES);
}

void layout_free(struct layout *layout) {
    memory_free(layout->slots);
    memory_free(layout->entries);
    memory_free(layout->points);
    memory_free(layout->constructors);
    memory_free(layout->fields);
    memory_free(layout->records);
    VECTOR_FREE(&layout->values);
    table_free(&layout->by_answer);
    buffer_free(&layout->words);
    VECTOR_FREE(&layout->origins);
}
