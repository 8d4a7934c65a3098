#include "verify/observe/sometimes.h"

#include "machine/memory/text.h"

#include <stdlib.h>
#include <string.h>

enum { CONDITION, TEXT }; /* the arguments of the primitive */

struct sometimes {
    struct symbols symbols;
    text_list texts;
    struct table seen; /* from a text to these flags */
};

enum { WAS_REACHED = 1, WAS_TRUE = 2 };

/* What comes before the bytes of a text. */
struct saved_text {
    uint32_t length, flags;
};

static void add(struct observer *o, const char *bytes, size_t length, uint64_t flags) {
    if (!o->sometimes)
        o->sometimes = memory_allocate(1, sizeof *o->sometimes);
    const struct symbol *text = symbol_intern(&o->sometimes->symbols, bytes, length);
    union table_value *seen = table_at(&o->sometimes->seen, (uintptr_t)text);
    if (!seen->number)
        VECTOR_PUSH(&o->sometimes->texts, text);
    seen->number |= flags | WAS_REACHED;
}

static void add_value(struct observer *o, value text, uint64_t flags) {
    add(o, text_bytes(&o->m->heap, text), text_length(text), flags);
}

static uint64_t flags_of(const struct observer *o, const struct symbol *text) {
    return table_get(&o->sometimes->seen, (uintptr_t)text).number;
}

void sometimes_note(struct observer *o) {
    add_value(o, o->m->arguments[TEXT], o->m->arguments[CONDITION] == VALUE_TRUE ? WAS_TRUE : 0);
}

void sometimes_save(const struct observer *o, struct buffer *bytes) {
    if (!o->sometimes)
        return;
    VECTOR_EACH (text, &o->sometimes->texts) {
        struct saved_text head = {(*text)->length, (uint32_t)flags_of(o, *text)};
        buffer_add(bytes, (const char *)&head, sizeof head);
        buffer_add(bytes, (*text)->text, head.length);
    }
}

void sometimes_load(struct observer *o, const struct buffer *bytes) {
    struct saved_text head;
    for (size_t at = 0; at < bytes->length; at += sizeof head + head.length) {
        memcpy(&head, bytes->bytes + at, sizeof head);
        add(o, bytes->bytes + at + sizeof head, head.length, head.flags);
    }
}

/* The compiler puts the primitive in place of each call, and loads its constants just before. */
static void add_constant_text(struct observer *o, const struct instruction *call) {
    const struct program *program = o->m->image.program;
    const value *constants = o->m->image.constants;
    const struct instruction *first = procedure_code(program, procedure_of(program, call));
    for (const struct instruction *at = call; at-- > first && at->opcode == OP_MOVE;) {
        if (at->operands[MOVE_RESULT] != call->operands[CALL_ARGUMENTS + TEXT])
            continue;
        uint32_t source = at->operands[MOVE_SOURCE];
        if (source & OPERAND_CONSTANT && value_is_text(constants[source & ~OPERAND_CONSTANT]))
            add_value(o, constants[source & ~OPERAND_CONSTANT], 0);
        return;
    }
}

static int by_text(const void *left, const void *right) {
    return strcmp((*(const struct symbol *const *)left)->text,
                  (*(const struct symbol *const *)right)->text);
}

void sometimes_list_unmet(struct observer *o, text_list *texts) {
    const struct program *program = o->m->image.program;
    VECTOR_EACH (instruction, &program->instructions)
        if (instruction->opcode == OP_PRIMITIVE &&
            instruction->operands[CALL_PRIMITIVE] == PRIMITIVE_check_sometimes)
            add_constant_text(o, instruction);
    if (!o->sometimes)
        return;
    VECTOR_EACH (text, &o->sometimes->texts)
        if (!(flags_of(o, *text) & WAS_TRUE))
            VECTOR_PUSH(texts, *text);
    if (texts->count > 1)
        qsort(texts->items, texts->count, sizeof(const struct symbol *), by_text);
}
