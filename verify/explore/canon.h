/* Gives all equal values one cell, so that a state does not depend on how its data is shared.
 *
 * A value that leads to nothing but texts, numbers and pinned channels (codec.h) means the same in
 * every state. Its cell is kept for the whole search, outside the heap, and has a number. A state
 * holds only that number, and is decoded with the very cell. So a log that grows by one entry costs
 * one more cell, and nothing for the entries before it:
 *
 *     state 1 ------------------+
 *                               v
 *     state 2 --> [ cons c ] -> [ cons b ] -> [ cons a ] -> [ nil ]
 *
 * Any other value leads to a channel or an array of one state. It has one cell only until that
 * state has been encoded, and is saved with it. */
#ifndef VERIFY_EXPLORE_CANON_H
#define VERIFY_EXPLORE_CANON_H

#include "verify/observe/observer.h"

struct canon {
    struct machine *m;
    struct arena arena;
    size_t bytes;
    VECTOR(value) kept;                    /* by number */
    struct table lasting;                  /* from a hash to a cell that is kept */
    VECTOR(struct named_channel *) pinned; /* by pin */
    bool is_unpinned;

    struct table passing; /* from a hash to a cell of this state */
    struct table known;   /* from a value's cell to the one that stands for it */

    /* Room to work in. */
    VECTOR(value) pending, words;
};

/* The one cell that stands for a text, a value or a pinned channel. Anything else is itself. */
value canon_of(struct canon *k, value v);

/* Forgets the cells of one state. Call it before encoding another. */
void canon_forget(struct canon *k);

/* For what canon_of has returned, other than a channel. */
static inline bool canon_is_kept(value v) {
    return header_of(v)->flags & FLAG_KEPT;
}

static inline uint32_t canon_number(value kept) {
    return (uint32_t)((const value *)cell_of(kept))[-1];
}

/* A pinned channel is one cell in all states too. The second function makes them all ordinary
 * channels, until the third makes them as good as new. */
value canon_pinned(struct canon *k, uint32_t pin);
void canon_unpin(struct canon *k);
void canon_renew_pins(struct canon *k);

/* The least pin above the given one that is for channels with that mark. */
uint32_t canon_next_pin(struct canon *k, uint32_t pin, uint8_t mark);

#endif
