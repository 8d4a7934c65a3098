/* One run through the cache of transitions, a step at a time, that stores no states. The state that
 * it has come to is the explorer's `vector`. Code runs only for a step that no walk has met before.
 */
#ifndef VERIFY_EXPLORE_WALK_H
#define VERIFY_EXPLORE_WALK_H

#include "verify/explore/explorer.h"

/* What a step can have in common with others. */
enum feature {
    FEATURE_LABEL,    /* of its message; or the code of a frame that is ready */
    FEATURE_RECEIVER, /* a pinned channel, or else the object as it stands */
    FEATURE_METHOD,   /* both of those */
    FEATURE_MESSAGE,  /* both, and the arguments */
    FEATURE_COUNT
};

struct features {
    uint64_t of[FEATURE_COUNT]; /* hashes */
    uint32_t branches; /* how many transitions, from this one on, differ only in their forks */
};

struct walk {
    struct explorer *e;
    edge_path path;                   /* the transitions so far */
    VECTOR(uint32_t) options;         /* the first branch of each step that can come next */
    VECTOR(struct features) features; /* by transition, once it has been an option */
    VECTOR(uint64_t) likenesses;      /* by component; 0 until it is needed */
    uint64_t work;                    /* components and options looked at */
};

void walk_start(struct walk *w);

/* Starts again, and takes the first so many steps of a path, which may be the walk's own. */
void walk_follow(struct walk *w, const edge_path *path, size_t count);

/* Fills in `options`. If there is no step, the one option is TRANSITION_OF_ENDING. Returns false if
 * the cache's `must_stop` has said so. */
bool walk_list(struct walk *w);

void walk_take(struct walk *w, uint32_t transition);

/* The faults that a run which has come this far has, however it goes on. */
uint32_t walk_certain_faults(struct walk *w);

/* A hash of the state's objects, which leaves out the messages that are on their way. */
uint64_t walk_likeness(struct walk *w);

/* All the work so far, that of filling the cache included. It stands in for time, since a sample
 * must not depend on the clock. */
uint64_t walk_cost(const struct walk *w);

size_t walk_bytes(const struct walk *w);

static inline bool walk_has_ended(const struct walk *w) {
    return w->e->vector.status != STATUS_RUNS;
}

#endif
