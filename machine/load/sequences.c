/* Gives each step the body of the best sequence that starts with it; see sequences.h. The steps
 * that follow stay whole, and start sequences of their own, so a jump may lead to any of them. */
#include "machine/load/sequences.h"

#include "machine/load/assembler.h"
#include "support/memory.h"

#define STEP_NONE STEP_COUNT

struct sequence {
    uint16_t steps[SEQUENCE_STEPS];
    uint8_t fed[SEQUENCE_STEPS];
};

#define X(a, b, i, c, j, d, k, e, l) \
    {{STEP_##a, STEP_##b, STEP_##c, STEP_##d, STEP_##e}, {NOT_FED, i, j, k, l}},
static const struct sequence sequences[] = {SEQUENCES(X)};
#undef X

enum { SEQUENCE_COUNT = sizeof sequences / sizeof *sequences };

/* The rows that start with each step, as lists that end in SEQUENCE_COUNT. */
struct rows {
    uint16_t first[STEP_COUNT], next[SEQUENCE_COUNT];
};

struct match {
    unsigned length, fed; /* how many steps it has, and how many of them are fed */
    size_t after;         /* the step that would come next */
};

static size_t step_after(const struct assembler *a, size_t index) {
    uint32_t target = a->steps.items[index].leads_to;
    return target ? a->landmarks[target - 1][LANDMARK_PLACED] : index + 1;
}

/* A test that also does the return that it jumps to can do without that. */
static enum step without_return(enum step step) {
    switch (step) {
#define X(test)              \
    case STEP_RETURN_##test: \
        return STEP_##test;
        TESTING_STEPS(X)
#undef X
    default:
        return step;
    }
}

/* Its length is 0 if the steps from `index` on are not that sequence. */
static struct match match(const struct assembler *a, size_t index, const struct sequence *row) {
    struct match found = {.after = index};
    for (uint32_t result = 0; found.length < SEQUENCE_STEPS; found.length++) {
        unsigned step = row->steps[found.length], fed = row->fed[found.length];
        if (step == STEP_NONE)
            break;
        const struct placed_step *placed = &a->steps.items[found.after];
        if (found.after == a->steps.count ||
            (placed->step != step && without_return(placed->step) != step) ||
            (fed != NOT_FED && (!result || placed->inputs[fed] != result)))
            return (struct match){0};
        found.fed += fed != NOT_FED;
        result = placed->result;
        found.after = step_after(a, found.after);
    }
    return found;
}

/* Returns the row that gets furthest, or SEQUENCE_COUNT if the step does best alone. `longest` has,
 * by step, how many further steps its longest sequence holds, so that this looks one sequence
 * ahead.
 */
static unsigned best_row(const struct assembler *a, const struct rows *rows, size_t index,
                         const uint8_t *longest) {
    unsigned best = SEQUENCE_COUNT;
    unsigned most = (1U + longest[step_after(a, index)]) * SEQUENCE_STEPS * SEQUENCE_STEPS;
    for (unsigned row = rows->first[a->steps.items[index].step]; row < SEQUENCE_COUNT;
         row = rows->next[row]) {
        struct match found = match(a, index, &sequences[row]);
        unsigned reach = found.length + longest[found.after];
        unsigned worth = (reach * SEQUENCE_STEPS + found.fed) * SEQUENCE_STEPS + found.length - 1;
        if (found.length && worth > most)
            best = row, most = worth;
    }
    return best;
}

void sequences_join(struct assembler *a) {
    struct rows rows;
    for (unsigned step = 0; step < STEP_COUNT; step++)
        rows.first[step] = SEQUENCE_COUNT;
    for (unsigned row = SEQUENCE_COUNT; row-- > 0;) {
        rows.next[row] = rows.first[sequences[row].steps[0]];
        rows.first[sequences[row].steps[0]] = (uint16_t)row;
    }
    uint8_t *longest = memory_allocate(a->steps.count + 1, sizeof *longest);
    for (size_t i = 0; i < a->steps.count; i++)
        for (unsigned row = rows.first[a->steps.items[i].step]; row < SEQUENCE_COUNT;
             row = rows.next[row]) {
            unsigned length = match(a, i, &sequences[row]).length;
            if (length > longest[i] + 1U)
                longest[i] = (uint8_t)(length - 1);
        }
    for (size_t i = 0; i < a->steps.count; i++) {
        unsigned row = best_row(a, &rows, i, longest);
        if (row < SEQUENCE_COUNT)
            a->code.items[a->steps.items[i].word].body = a->bodies[STEP_COUNT + row];
    }
    memory_free(longest);
}
