/* Greedy colouring: labels that share an object get different slots, so dispatch is one index. The
 * commonest labels choose first, which keeps most tables short. So do the names that share a
 * record.
 */
#include "bytecode/labels.h"

#include "support/memory.h"
#include "support/table.h"

struct label_uses {
    uint32_t index;
    VECTOR(uint32_t) rows; /* the objects and services that have it, or the records */
    bool alone;            /* it stands beside a default method, so any other label may meet it */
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
            bool open = wait_has_default(program, code, wait);
            for (uint32_t i = WAIT_METHODS; i < wait->count - open; i++) {
                uint32_t label = code[wait->operands[i]].operands[METHOD_LABEL];
                add_to_row(c, label);
                c->labels[label].alone |= open;
            }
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

uint32_t labels_spare_words(const struct program *program) {
    return program_uses(program, TRAIT_CLUSTER) ? SPARE_CODE_WORDS : 0;
}

static struct colouring start_colouring(size_t count) {
    struct colouring c = {.labels = memory_allocate(count, sizeof *c.labels)};
    for (uint32_t i = 0; i < count; i++)
        c.labels[i].index = i;
    return c;
}

/* Frees the colouring, and returns the slots. */
static uint32_t *colour(struct colouring *c, size_t count) {
    uint32_t *slots = memory_allocate(count + 1, sizeof *slots), used = 0;
    c->lowest_free = memory_allocate(c->rows, sizeof *c->lowest_free);
    qsort(c->labels, count, sizeof *c->labels, commonest_first);
    for (const struct label_uses *label = c->labels; label < c->labels + count; label++)
        if (!label->alone && (slots[label->index] = choose_slot(c, label)) >= used)
            used = slots[label->index] + 1;
    for (struct label_uses *label = c->labels; label < c->labels + count; label++) {
        if (label->alone)
            slots[label->index] = used++;
        VECTOR_FREE(&label->rows);
    }
    memory_free(c->labels);
    memory_free(c->lowest_free);
    table_free(&c->taken);
    return slots;
}

uint32_t *labels_colour(const struct program *program) {
    size_t count = program->labels.count;
    struct colouring c = start_colouring(count);
    find_rows(&c, program);
    uint32_t *slots = colour(&c, count);
    if (c.repeated) {
        memory_free(slots);
        return NULL;
    }
    if (program_uses(program, TRAIT_CLUSTER))
        for (uint32_t i = 0; i <= count; i++)
            slots[i] = i;
    return slots;
}

uint32_t labels_slot_count(const struct program *program, const uint32_t *slots) {
    uint32_t last = 0;
    for (size_t i = 0; i <= program->labels.count; i++)
        last = slots[i] > last ? slots[i] : last;
    return last + 1;
}

struct field_place *fields_place(const struct program *program) {
    size_t count = program->texts.count;
    struct field_place *places = memory_allocate(count, sizeof *places);
    VECTOR_EACH (instruction, &program->instructions)
        if (instruction->opcode == OP_FIELD || instruction->opcode == OP_STORE)
            places[instruction->operands[FIELD_NAME]].is_used = true;
    if (program_uses(program, TRAIT_CLUSTER)) {
        for (uint32_t i = 0, slot = 0; i < count; i++)
            if (places[i].is_used)
                places[i] = (struct field_place){slot++, true, true};
        return places;
    }
    bool *seen = memory_allocate(count, sizeof *seen);
    VECTOR_EACH (record, &program->records)
        for (uint32_t i = 0; i < record->count; i++) {
            struct field_place *place = &places[record->fields[i]];
            place->varies |= place->is_used && seen[record->fields[i]] && place->index != i;
            place->index = i;
            seen[record->fields[i]] = true;
        }
    memory_free(seen);
    struct colouring c = start_colouring(count);
    VECTOR_EACH (record, &program->records) {
        c.rows++;
        for (uint32_t i = 0; i < record->count; i++)
            if (places[record->fields[i]].varies)
                add_to_row(&c, record->fields[i]);
    }
    uint32_t *slots = colour(&c, count);
    for (size_t i = 0; i < count; i++)
        if (places[i].varies)
            places[i].index = slots[i];
    memory_free(slots);
    return places;
}
