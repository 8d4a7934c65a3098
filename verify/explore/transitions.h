/* The cache of what steps do to components (codec.h).
 *
 * A transition is one step, and the independent ones after it (reduce.h). It has one
 * participant, a component; or two, if a message of one meets an object of the other at a pinned
 * channel. Nothing else in a state bears on it. So it is computed once, by decoding the
 * participants and running the code, and from then on the search only looks it up.
 *
 *     components[7].memo --+
 *     pairs[9][7] ---------+--> memo --> memo ...   one for each pin and position in the input
 *                                +--> transitions   one for each step and branch
 *                                       +--> results: the components that 7 and 9 become
 *
 * A run starts as one whole component. It is split, and its busy channels are pinned, when it
 * first has a choice of steps. With goals, or with --no-reduction, it stays whole. */
#ifndef VERIFY_EXPLORE_TRANSITIONS_H
#define VERIFY_EXPLORE_TRANSITIONS_H

#include "verify/explore/codec.h"
#include "verify/explore/listening.h"
#include "verify/explore/reduce.h"

#define NO_COMPONENT UINT32_MAX

/* A status is the exit status of a run, or this if the run has not ended. */
enum { STATUS_RUNS = -1 };

/* A run of entries in one of the cache's lists. */
struct slice {
    uint32_t first, count;
};

/* That a component has an object, or a message, at a pinned channel. Ports tell the search which
 * components can meet, without decoding them. */
struct port {
    uint32_t pin;
    bool sends;
};

/* What is known of a component, beside its bytes. */
struct component {
    uint32_t items;
    struct slice ports;
    struct listening listening;
    uint32_t memo;       /* of its transitions on its own; see struct memo */
    uint32_t pending;    /* the pin at which it has pending notes (notes.h), or 0 */
    bool has_only_notes; /* its items are an Always with its functions, or pending notes */
    /* If it is only a message at a duplicating channel, a number from 1 that its echo has too. A
     * state has at most one component with each. */
    uint32_t single;
    bool is_echo;
    bool is_active; /* one of its items can take a step with no partner */
    bool is_urgent; /* see reduce.h; known once its transitions are */
    bool awaits;    /* it has an object that must not wait for ever */
};

/* Who takes part in a transition. The second component, if there is one, has the message, and
 * `pin` is the channel. */
struct participants {
    uint32_t first, second;
    uint32_t pin;
    uint32_t input; /* twice the bytes read of standard input, plus one if a word was last */
};

struct transition {
    struct participants from;
    struct slice results; /* components, sorted */
    uint32_t input;       /* the position afterwards */
    uint32_t output;      /* in the cache's `outputs` */
    uint32_t faults;      /* a set of those that it makes certain */
    int16_t status;
    bool ends_site;
    bool takes_echo;
    bool leaves_single; /* one of its results has a `single` */
    bool leaves_notes;  /* pending */
    bool is_idle;       /* its results are its participants, and it reads no input */
    bool is_ignored;    /* it only removes a message that no object could heed (listening.h) */
    bool unlistens;     /* its results may wait at fewer pinned channels than its participants */
    bool needs;         /* one of its results is a message that may be unheard (listening.h) */

    /* How to compute it again. */
    bool has_long_budget;
    struct choice choice;
    struct slice forks;
};

/* The transitions of some participants. A memo is known by its index plus one. */
struct memo {
    uint32_t pin, input;
    struct slice transitions;
    uint32_t next; /* of the same components */
};

struct cache {
    struct state *state;
    struct codec codec;
    struct faults faults;
    struct reducer reducer;
    bool exits;            /* the program can end while it still has steps to take */
    bool splits, reduces;  /* whether to split states, and whether to take independent steps */
    bool diverges;         /* some independent steps have gone on too long to wait for their end */
    bool skipped_branches; /* a step has had too many to try them all */
    bool echoes;           /* whether to put off the choice of which messages stay (unreliable.h) */
    struct catalogue singles;
    struct catalogue encodings, outputs;
    VECTOR(struct component) components; /* by encoding */
    VECTOR(struct port) ports;
    VECTOR(struct transition)
    transitions; /* the first stands for the end of a run with no step left */
    VECTOR(uint32_t) results;
    VECTOR(struct fork) forks;
    VECTOR(struct memo) memos;
    VECTOR(struct table) pairs; /* by the later of two components: their first memo */
    size_t pair_bytes;
    item_list saved; /* the participants' items, before any step */
    choice_list choices;
    uint64_t extra_cost; /* the work of costly transitions, counted in states */
    bool (*must_stop)(void *context);
    void *context;
};

enum {
    TRANSITION_OF_ENDING = 0,
    WORK_PER_STATE = 1024, /* so much work counts as one state towards --max-states */
};

/* Returns the number of the state's one component. The state must be at the program's start. */
uint32_t cache_init(struct cache *c, struct state *state, bool reduces);

/* From now on each duplicate is drawn, so all transitions are computed afresh. */
void cache_stop_echoes(struct cache *c);

size_t cache_bytes(const struct cache *c);

/* Looks up the participants' transitions, or computes them. Returns false, with the transitions
 * unknown, if `must_stop` has said so. */
bool cache_transitions(struct cache *c, struct participants from, struct slice *transitions);

bool cache_has_port(const struct cache *c, uint32_t component, uint32_t pin);

/* Adds a component's items to the state. */
void cache_decode(struct cache *c, uint32_t component);

/* Computes a transition again, with the participants' items at these ages, and the state's clock
 * as it is. That leaves the results on the heap, and in the codec's parts. */
void cache_repeat(struct cache *c, const struct transition *transition, const uint32_t *ages);

/* The number of the component that one of the codec's parts is. */
uint32_t cache_result(struct cache *c, size_t part);

#endif
