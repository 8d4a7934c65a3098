/* Greedy colouring: labels that share an object get different slots, so dispatch is one index. The
 * commonest labels choose first, which keeps most tables short. */
#include "bytecode/labels.h"

#include "support/memory.h"
#include "support/table.h"

struct label_uses {
    uint32_t index;
    VECTOR(uint32_t) rows; /* the objects and services that have it */
};

struct colouring {
    struct label_uses *labels;
    uint32_t rows;
    uint32_t *lowest_free; /* by row */
    struct table taken;    /* (row, slot) */
    bool repeated;
};

static void add_to_row(struct colouring *c, uint32_t label) {
    uint32_t row = c->rows - 1;
    c->repeated |= c->labels[label].rows.count && VECTOR_LAST(&c->labels[label].rows) == row;
    VECTOR_PUSH(&c->labels[label].rows, row);
}

static void find_rows(struct colouring *c, const struct program *program) {
    VECTOR_EACH (constant, &program->constants) {
        c->rows++;
        for (uint32_t i = 0; i < constant->method_count; i++)
            add_to_row(c, constant->methods[i].label);
    }
    VECTOR_EACH (procedure, &program->procedures) {
        const struct instruction *code = procedure_code(program, procedure);
        for (const struct instruction *wait = code; wait < code + procedure->count; wait++) {
            if (wait->opcode != OP_WAIT)
                continue;
            c->rows++;
            for (uint32_t i = WAIT_METHODS; i < wait->count; i++)
                add_to_row(c, code[wait->operands[i]].operands[METHOD_LABEL]);
        }
    }
}

static int commonest_first(const void *left, const void *right) {
    const struct label_uses *a = left, *b = right;
    if (a->rows.count != b->rows.count)
        return a->rows.count > b->rows.count ? -1 : 1;
    return a->index < b->index ? -1 : 1;
}

static bool is_taken(const struct colouring *c, uint32_t row, uint32_t slot) {
    return table_get(&c->taken, table_pair(row, slot)).number;
}

static uint32_t choose_slot(struct colouring *c, const struct label_uses *label) {
    uint32_t slot = 0;
    VECTOR_EACH (row, &label->rows)
        if (c->lowest_free[*row] > slot)
            slot = c->lowest_free[*row];
    for (size_t i = 0; i < label->rows.count;)
        if (is_taken(c, label->rows.items[i++], slot))
            slot++, i = 0;
    VECTOR_EACH (row, &label->rows) {
        table_at(&c->taken, table_pair(*row, slot))->number = true;
        while (is_taken(c, *row, c->lowest_free[*row]))
            c->lowest_free[*row]++;
    }
    return slot;
}

uint32_t labels_sent_by_machine(const struct program *program) {
    return program_uses(program, TRAIT_CLUSTER) ? (uint32_t)program->labels.count + 1
                                                : LABEL_REPLY + 1;
}

uint32_t *labels_colour(const struct program *program) {
    size_t count = program->labels.count;
    struct colouring c = {.labels = memory_allocate(count, sizeof *c.labels)};
    for (uint32_t i = 0; i < count; i++)
        c.labels[i].index = i;
    find_rows(&c, program);
    c.lowest_free = memory_allocate(c.rows, sizeof *c.lowest_free);
    qsort(c.labels, count, sizeof *c.labels, commonest_first);
    uint32_t *slots = c.repeated ? NULL : memory_allocate(count + 1, sizeof *slots);
    for (size_t i = 0; i < count; i++) {
        if (slots)
            slots[c.labels[i].index] = choose_slot(&c, &c.labels[i]);
        VECTOR_FREE(&c.labels[i].rows);
    }
    if (slots && program_uses(program, TRAIT_CLUSTER))
        for (uint32_t i = 0; i <= count; i++)
            slots[i] = i;
    memory_free(c.labels);
    memory_free(c.lowest_free);
    table_free(&c.taken);
    return slots;
}
