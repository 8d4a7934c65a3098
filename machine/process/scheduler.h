/* Which ready body runs next.
 *
 * What a body makes ready goes on a stack, and the newest runs first, which keeps trees of
 * processes small. Each body burns one unit of fuel, and costly work burns more. When the fuel is
 * gone the turn ends: the stack joins the back of the run-queue, and the frame at its front starts
 * a turn with a full budget, which keeps everything fair.
 *
 *     a body makes frames ready --> stack --(the turn ends)--> run-queue --> the next turn
 *                                     |                            ^
 *                                     +--> held: backlog.h, -------+
 *                                          or a full stream */
#ifndef MACHINE_PROCESS_SCHEDULER_H
#define MACHINE_PROCESS_SCHEDULER_H

#include "machine/process/backlog.h"

enum { SCHEDULER_FUEL = 1 << 14 };

/* All that the scheduler knows of timers, files and sockets. */
struct surroundings {
    void *context;
    /* Serves the requests that bodies have made. It is called only once `has_requests` is set. */
    void (*serve)(void *context);
    /* Waits up to so many milliseconds for anything to happen, and serves what has. Returns false
     * if nothing was awaited. */
    bool (*poll)(void *context, int milliseconds);
    bool has_requests;
    /* Sends the answers that values owe, before anything else happens. It is called only once
     * `has_answers` is set. */
    void (*answer)(void *context);
    bool has_answers;
    /* Lets a sender of another site go on; see backlog_hold_far. */
    void (*release)(void *context, value probe);
};

/* Varies a schedule within what the ordering promise allows. It serves one thread. */
struct lottery {
    void *context;
    uint64_t (*draw)(void *context, uint64_t bound); /* a number below the bound */
    uint64_t (*turn)(void *context);                 /* the fuel of a turn or a slice, from 1 */
};

/* Why scheduler_next has returned no frame. */
enum stop { STOP_ENDED, STOP_PAUSED, STOP_WAITING };

struct scheduler {
    struct cell *stack; /* its frames, like the running one, need no barrier */
    intptr_t fuel;
    intptr_t budget;  /* `fuel` when the reductions were last counted */
    intptr_t reserve; /* fuel of this turn that lies beyond the next pause or recall */
    struct queue queue;
    size_t queued;    /* about how many frames that holds */
    bool in_group;    /* the front of the queue came with the frame whose turn it is */
    bool short_turns; /* see turn_length */
    intptr_t last_turn;
    const struct lottery *lottery; /* picks each turn's frame and length, unless it is NULL */
    bool scatter;                  /* see scheduler_scatter */
    struct queue *holding;         /* see scheduler_hold */
    uint64_t reductions;
    uint64_t burnt;               /* fuel that went on costly work, besides */
    uint64_t next_tick, pause_at; /* in fuel used */
    uint64_t wait_until;          /* in nanoseconds; UINT64_MAX for no limit */
    enum stop stop;
    struct heap *heap;
    const union code **blamed; /* is kept at the frame about to run, for errors between bodies */
    struct surroundings world;
    size_t withheld; /* frames that are ready, but that an observer has taken to hand back later */
    struct backlog backlog;
};

void scheduler_init(struct scheduler *s, struct heap *heap, const union code **blamed,
                    struct surroundings world);

/* Makes scheduler_next stop after so much more fuel, or when nothing can run and so many
 * milliseconds have passed. Stopping does not change the schedule. */
void scheduler_allow(struct scheduler *s, uint64_t fuel, int milliseconds);

/* Makes a frame ready from outside any body. */
void scheduler_enqueue(struct scheduler *s, struct frame *frame);

/* Makes the running code come back to scheduler_next soon, without ending the turn. */
void scheduler_recall(struct scheduler *s);

/* Ends the turn when the running body ends. */
void scheduler_interrupt(struct scheduler *s);

/* The same, and each frame that is ready in this turn goes on in a group of its own. */
void scheduler_scatter(struct scheduler *s);

/* The same, but the turn's group goes to `held`, a root, until scheduler_release. */
void scheduler_hold(struct scheduler *s, struct queue *held);
void scheduler_release(struct scheduler *s, struct queue *held);

/* Charges for work that is worth so many bodies. */
static inline void scheduler_burn(struct scheduler *s, intptr_t fuel) {
    s->fuel -= fuel;
    s->budget -= fuel;
    s->burnt += (uint64_t)fuel;
}

/* Takes the stack, and after it the frames that entered the run-queue together with the one whose
 * turn it is: all the work that stems from the same turn, which is called a group. */
struct queue scheduler_take_group(struct scheduler *s);

/* Does what is due between two bodies, and returns the frame to run next, or NULL after setting
 * `stop`. `next` is the frame that was about to run, if there was one. */
struct frame *scheduler_next(struct scheduler *s, struct frame *next);

/* Collects between bodies, or between runs, if that is due. */
static inline void scheduler_collect_if_due(struct scheduler *s) {
    if (UNLIKELY(heap_is_due(s->heap))) {
        heap_collect(s->heap, false);
        heap_remember_list(s->heap, s->stack);
    }
}

uint64_t scheduler_reductions(const struct scheduler *s);
uint64_t scheduler_fuel_used(const struct scheduler *s);

#endif
