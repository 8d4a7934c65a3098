/* Who waits for whom, where a narrated replay has ended. Processes have the names of their lanes.
 *
 * One in a deadlock waits for the other waiters that would send to its channel (sending.h). A call
 * waits for whoever has its reply channel. But a semaphore only keeps that for another client's
 * sake, so if some client would make the holder answer, the call waits for that client instead. */
#ifndef VERIFY_EXPLORE_BLAME_H
#define VERIFY_EXPLORE_BLAME_H

#include "verify/explore/faults.h"

enum { MOST_BLAMED = 8 };

enum blame_reason {
    BLAME_WAITING, /* they might send what it needs, but wait at their places */
    BLAME_KEPT,    /* it has taken the request at the place, and still has it */
    BLAME_DROPPED, /* it has taken the request at the place, and has it no longer */
    BLAME_ENDED,   /* it has called the definition at the place, which has not answered */
    BLAME_UNTAKEN, /* it has sent the request from the place, and nobody has taken it */
    BLAME_LOST,    /* nobody has the request, and nobody is blamed */
};

struct party {
    const char *actor;
    struct place place;
};

struct blame {
    enum fault_kind fault; /* FAULT_LOST or FAULT_DEADLOCK */
    uint32_t wait;         /* as in that fault */
    struct party waiter;
    const char *text; /* of the wait */
    enum blame_reason reason;
    const char *through; /* who holds the request, if others are blamed; or NULL */
    struct party blamed[MOST_BLAMED];
    size_t count;
};

struct blame_list {
    struct blame *items;
    size_t count;
};

/* An entry for each object, up to a limit, that has one of the set's faults. All lie in the arena.
 */
struct blame_list blame_find(struct state *state, const struct faults *faults, uint32_t set,
                             struct arena *arena);

/* Adds the lines that go under a fault in the report, or a JSON array of all the entries. */
void blame_add_text(struct observer *o, struct blame_list list, struct fault fault,
                    struct buffer *out);
void blame_add_json(struct observer *o, struct blame_list list, struct buffer *out);

#endif
