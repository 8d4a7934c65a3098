/* Keeps senders that never wait from filling the heap.
 *
 * A body whose message brings a queue to BACKLOG_BATCH ends its turn, so the receiver can catch up.
 * One that finds the queue longer still is held back, with all the work of its turn, until the
 * queue has shrunk. Fairness forbids holding anyone for ever, so each is let go after a time that
 * grows with the queue; and if nobody has taken a message by then, the queue may double
 * undisturbed. That time is counted in the work of others. When there is none, a sender goes on at
 * once, unless the queue's receiver may be waiting for the world outside: then it is real time. */
#ifndef MACHINE_PROCESS_BACKLOG_H
#define MACHINE_PROCESS_BACKLOG_H

#include "machine/memory/heap.h"

enum { BACKLOG_BATCH = 256 };

struct backlog {
    struct channel *crowded; /* where the running body has sent too much */
    struct channel *filled;  /* where it has completed a batch; only ever compared */
    struct queue held;
    size_t held_count;
    size_t shared_words; /* outside the heap, where queued messages may lead */
    uint64_t ticks, next_review;
    bool is_off; /* nobody is held back, since another than the scheduler picks who runs */
    int tick_ms; /* how long a tick has last taken with nothing to run */
};

struct scheduler;

/* Call this before adding a message to a channel that holds at least BACKLOG_BATCH. */
void backlog_note(struct scheduler *s, struct channel *channel);

/* Holds back the work of the body that has crowded a channel. */
void backlog_hold(struct scheduler *s);

/* Messages that have come from another site. Large ones make a batch when they are few. */
struct far_batch {
    value probe; /* stands for their senders until the world is asked to release it */
    int32_t count;
    bool taken_afar; /* the channel has a receiver in another site, which is worth waiting for */
};

/* Holds back the senders of a batch. Returns false, and keeps nothing, if the channel has room. */
bool backlog_hold_far(struct scheduler *s, struct channel *channel, struct far_batch batch);

void backlog_tick(struct scheduler *s);

/* For when nothing else can run. Waits no longer than so many milliseconds, unless that is
 * negative. Returns false if nobody is held. */
bool backlog_release(struct scheduler *s, int milliseconds);

/* Makes each frame of a list a group of its own. */
void group_scatter(struct cell *first);

#endif
