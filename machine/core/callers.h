/* The calls that await a process which has failed. Nothing is kept for this while a program runs.
 *
 * Each instruction says which awaited calls it was inlined from, and which register holds the reply
 * that the outermost of those owes; see struct instruction. A reply leads to the frame that waits
 * for it, whose wait says the same two things, and so on outwards. */
#ifndef MACHINE_CORE_CALLERS_H
#define MACHINE_CORE_CALLERS_H

#include "machine/load/code.h"
#include "support/buffer.h"
#include "support/limits.h"

struct machine;

/* Each place is listed once, where it first comes, which folds a recursion of any shape. */
struct callers {
    struct {
        struct place place;
        uint64_t times;
    } calls[LIMIT_CALLERS];
    uint32_t count;
    uint64_t others; /* calls at places that there is no room for */
    /* The state of the search. */
    struct place error; /* until the first call has been found */
    value far_reply;    /* a proxy, from which machine/site/callers.h is to go on; or 0 */
    bool bypasses;      /* the next call; see struct awaited_call */
    uint64_t frames;
    const struct frame *landmark;
};

/* What a back end knows of its own frames. */
struct unwinder {
    /* Is called by machine_fail, before the C stack is left. It gives callers_add the failing
     * instruction, and then the wait of each caller that is on the C stack, innermost first. It
     * returns the value in the `reply` register of the last of them, or 0 if there is none. */
    value (*failing)(struct machine *m, const union code *pc);
    /* For a frame that waits, at a channel or as a reply itself: returns its wait, or the method
     * at which it will resume, or NULL. Sets `reply` to the value in that instruction's `reply`
     * register, or to 0. It changes nothing, as `m` may be the machine of another site. */
    const struct instruction *(*waiting)(const struct machine *m, const struct frame *frame,
                                         value *reply);
    /* For a back end that keeps no queues at its channels, or else NULL: does callers_follow. */
    void (*follow)(struct callers *callers, const struct machine *m, value reply);
};

/* Adds the calls that the instruction lists. */
void callers_add(struct machine *m, const struct instruction *instruction);

/* Starts the machine's `callers` afresh, for a failure at `pc`, which may be NULL. */
void callers_begin(struct machine *m, const union code *pc);

/* Adds the calls that await a reply in the heap of `m`. */
void callers_follow(struct callers *callers, const struct machine *m, value reply);

/* One step of that: adds the calls of a waiting frame, and returns the reply that it owes, or 0. */
value callers_pass(struct callers *callers, const struct machine *m, const struct frame *frame);

/* Appends a line for each. */
void callers_print(const struct callers *callers, const struct program *program,
                   struct buffer *text);

#endif
