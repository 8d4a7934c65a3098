/* Equality, order and a hash, by content, of any values of one type; tyco(7) has the rules. Floats
 * are compared as keys are. All three burn fuel, and none fails. */
#ifndef MACHINE_PRIMITIVES_COMPARE_H
#define MACHINE_PRIMITIVES_COMPARE_H

#include "machine/core/machine.h"

/* The last says that the comparison has met a value that has only an identity. */
enum order { ORDER_LESS, ORDER_SAME, ORDER_GREATER, ORDER_NONE };

static inline enum order order_of_integers(int64_t a, int64_t b) {
    return a < b ? ORDER_LESS : a > b ? ORDER_GREATER : ORDER_SAME;
}

bool values_equal(struct machine *m, value a, value b);
enum order values_order(struct machine *m, value a, value b);

/* The same, but it stops the run in place of answering ORDER_NONE. */
enum order values_order_or_fail(struct machine *m, value a, value b);

/* Equal values have equal hashes. Without `identities`, all that has only an identity hashes
 * alike, and a hash is then the same in every program. */
uint64_t value_hash(struct machine *m, value v, bool identities);

#endif
