/* The array `code` of a native program. Frames point into it just as they point into threaded code,
 * so the collector, the scheduler and the primitives need not know which they are running.
 *
 *   one word for each instruction     an error is blamed on it; for a send, it holds the slot
 *   the slot of LABEL_REPLY
 *   for each kind of record           its constructor
 *   for each procedure                its entry, its methods, its method tables, its constructor
 */
#ifndef COMPILER_NATIVE_LAYOUT_H
#define COMPILER_NATIVE_LAYOUT_H

#include "bytecode/labels.h"
#include "compiler/native/plan.h"
#include "support/buffer.h"
#include "support/table.h"

struct layout {
    uint32_t *slots;        /* by label */
    uint32_t *entries;      /* by procedure */
    uint32_t *points;       /* by instruction: a method's entry, or a wait's table */
    uint32_t *constructors; /* by procedure; 0 unless data is made with it */
    uint32_t slot_count;
    bool has_sites;
    struct field_place *fields; /* by text */
    uint32_t *records;          /* by kind of record: its constructor */
    VECTOR(uint32_t) values;    /* the constructors of all values */
    struct table by_answer;     /* see constructor_key */
    struct buffer words;        /* the array's initialiser */
    VECTOR(uint32_t) origins;   /* of the words after the instructions' own */
};

void layout_program(const struct plan *plan, struct layout *layout);
void layout_free(struct layout *layout);

/* The constructor of that kind which answers the label `asked` as the method expects, or
 * NO_REGISTER. */
uint32_t layout_constructor(const struct plan *plan, const struct layout *layout,
                            enum data_kind kind, uint32_t asked, const struct instruction *method);

/* Adds the name of the C function for a procedure's frames, for its calls, or for a method's. */
enum function_kind { FUNCTION_RUN, FUNCTION_CALL, FUNCTION_METHOD };
void add_function_name(struct buffer *c, const struct unit *u, enum function_kind kind,
                       uint32_t at);

#endif
