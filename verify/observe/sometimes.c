#include "verify/observe/sometimes.h"

#include "machine/memory/text.h"

#include <stdlib.h>
#include <string.h>

enum { CONDITION, TEXT }; /* the arguments of the primitive */

enum { WAS_REACHED = 1, WAS_TRUE = 2 };

/* What comes before the bytes of a text. */
struct saved_text {
    uint32_t length, flags;
};

static void add(struct sometimes *s, const char *bytes, size_t length, uint64_t flags) {
    const struct symbol *text = symbol_intern(&s->symbols, bytes, length);
    union table_value *seen = table_at(&s->seen, (uintptr_t)text);
    if (!seen->number)
        VECTOR_PUSH(&s->texts, text);
    seen->number |= flags | WAS_REACHED;
}

static uint64_t flags_of(const struct sometimes *s, const struct symbol *text) {
    return table_get(&s->seen, (uintptr_t)text).number;
}

static struct sometimes *table_of(struct observer *o) {
    if (!o->sometimes)
        o->sometimes = memory_allocate(1, sizeof *o->sometimes);
    return o->sometimes;
}

void sometimes_add(struct sometimes *s, struct machine *m, const value *arguments) {
    add(s, text_bytes(&m->heap, arguments[TEXT]), text_length(arguments[TEXT]),
        arguments[CONDITION] == VALUE_TRUE ? WAS_TRUE : 0);
}

void sometimes_merge(struct sometimes *s, const struct sometimes *more) {
    VECTOR_EACH (text, &more->texts)
        add(s, (*text)->text, (*text)->length, flags_of(more, *text));
}

void sometimes_note(struct observer *o) {
    sometimes_add(table_of(o), o->m, o->m->arguments);
}

void sometimes_save(const struct observer *o, struct buffer *bytes) {
    if (!o->sometimes)
        return;
    VECTOR_EACH (text, &o->sometimes->texts) {
        struct saved_text head = {(*text)->length, (uint32_t)flags_of(o->sometimes, *text)};
        buffer_add(bytes, (const char *)&head, sizeof head);
        buffer_add(bytes, (*text)->text, head.length);
    }
}

void sometimes_load(struct observer *o, const struct buffer *bytes) {
    struct saved_text head;
    for (size_t at = 0; at < bytes->length; at += sizeof head + head.length) {
        memcpy(&head, bytes->bytes + at, sizeof head);
        add(table_of(o), bytes->bytes + at + sizeof head, head.length, head.flags);
    }
}

/* The compiler puts the primitive in place of each call, and loads its constants just before. */
static void add_constant_text(struct sometimes *s, struct machine *m,
                              const struct instruction *call) {
    const struct program *program = m->image.program;
    const value *constants = m->image.constants;
    const struct instruction *first = procedure_code(program, procedure_of(program, call));
    for (const struct instruction *at = call; at-- > first && at->opcode == OP_MOVE;) {
        if (at->operands[MOVE_RESULT] != call->operands[CALL_ARGUMENTS + TEXT])
            continue;
        uint32_t source = at->operands[MOVE_SOURCE];
        if (source & OPERAND_CONSTANT && value_is_text(constants[source & ~OPERAND_CONSTANT]))
            sometimes_add(s, m, (value[]){VALUE_FALSE, constants[source & ~OPERAND_CONSTANT]});
        return;
    }
}

static int by_text(const void *left, const void *right) {
    return strcmp((*(const struct symbol *const *)left)->text,
                  (*(const struct symbol *const *)right)->text);
}

void sometimes_add_constants(struct sometimes *s, struct machine *m) {
    VECTOR_EACH (instruction, &m->image.program->instructions)
        if (instruction->opcode == OP_PRIMITIVE &&
            instruction->operands[CALL_PRIMITIVE] == PRIMITIVE_check_sometimes)
            add_constant_text(s, m, instruction);
}

void sometimes_list(const struct sometimes *s, text_list *texts) {
    VECTOR_EACH (text, &s->texts)
        if (!(flags_of(s, *text) & WAS_TRUE))
            VECTOR_PUSH(texts, *text);
    if (texts->count > 1)
        qsort(texts->items, texts->count, sizeof(const struct symbol *), by_text);
}

void sometimes_list_unmet(struct observer *o, text_list *texts) {
    sometimes_add_constants(table_of(o), o->m);
    sometimes_list(o->sometimes, texts);
}
