/* The partial-order reduction. After each step that the search has chosen, it takes the steps
 * whose order can't matter, so that the search need not try them in every order.
 *
 * We call a step independent if it does not fail, has no effect that another process could see,
 * and has no rival: nothing else could first use a channel at which order matters to it. Using
 * an array that no other item holds is no such effect. Nothing can prevent an independent step,
 * or be changed by it. So whatever a run reaches by taking it later, it also reaches by taking
 * it first. If there is a choice among a few such steps, as among the messages of a private
 * channel, the run forks.
 *
 * is_independent decides, by a trial. It runs the step without committing it, and primitives.c
 * stops the body before any effect. If the body gets to its end, each item that it has made is
 * checked for rivals. A step in which a message meets an object has been checked before its trial.
 *
 *     what the step does                     a rival is whatever else could first
 *     meets at a channel                     send or wait there
 *     starts a timer                         use the timer
 *     sends, if queues are ordered           send to that channel
 *     waits, if queues are ordered           wait at that channel
 *     sends or waits, if they are not        (none, since its place in the queue means nothing)
 *
 * Where the program can exit or a site can end, it matters whether a goal is open at that moment.
 * So a step that starts or meets one is not independent there. Fairness and sites add further
 * conditions, which reduce.c gives.
 *
 * A timer rings at once if nothing can cancel it, or if nothing could hear it.
 *
 * A transition forks only a few ways, so it may leave a ready frame whose step is independent. If
 * that is its component's only step, it is urgent: the search takes that step, and no other, in the
 * next state. It must leave nothing that can run by itself, so no run is made of urgent steps
 * alone.
 *
 * Independent steps are taken until none is left, they go round in a cycle, or they use up their
 * budget. Then the search tries every step again, so an endless loop of them keeps nothing from
 * being explored. */
#ifndef VERIFY_EXPLORE_REDUCE_H
#define VERIFY_EXPLORE_REDUCE_H

#include "verify/explore/codec.h"

/* What the search for rivals works with. */
struct rivals {
    struct state *state;
    const struct uses *uses;
    bool indexed;           /* the state has not changed since state_index */
    uint64_t work;          /* steps tried and items looked at, in the last call of reduce */
    VECTOR(uint8_t) woken;  /* by queue: the uses that something awake has for its channel */
    VECTOR(uint32_t) awake; /* items */
};

struct reducer {
    struct rivals rivals;
    bool fair;                /* the program has goals; see is_independent_to_add */
    bool goals_race;          /* an exit, or the end of a site, can leave a goal open */
    bool defers;              /* the first step like the cycle's mark is to be passed over */
    const void *deferred;     /* its frame, once it has come */
    bool forks;               /* whether a choice among independent steps may be taken */
    bool has_settled;         /* the last call of reduce has left no independent step */
    struct step_log *log;     /* for the steps taken, or NULL */
    struct codec *codec;      /* to tell whether the state has come round again */
    uint64_t steps, branches; /* in this call: steps taken, and the product of their forks */
    /* For has_come_round. */
    struct {
        uint64_t last, mark; /* hashes of the frames of the last step and of the marked one */
        uint64_t state;      /* a hash of the whole state, when they last matched */
        unsigned matches;    /* of this mark, plus one; 0 until a step has been marked */
    } cycle;
};

/* Takes independent steps, newest first. Returns false if they have used up the budget. */
bool reduce(struct reducer *s, bool has_long_budget);

/* Whether a ready frame's step is independent, however it goes. It is only tried. */
bool reduce_could_take(struct reducer *s, uint32_t frame);

/* Whether any item but those of the step holds the array, however deep in its data. Arrays are
 * never pinned, so no component that is not at hand can. */
bool rivals_hold(struct rivals *r, struct choice step, value array);

/* Likewise, whether one might put an object in a value that stays. */
bool rivals_may_thaw(struct rivals *r, struct choice step, value cell);

#endif
