/* What the searches share: the graph, the limits, and the outcomes that have been found. A
 * search that finds a fault hands over a path through the graph. That is run again for its
 * output and its schedule, and is reported at once. */
#ifndef VERIFY_EXPLORE_EXPLORER_H
#define VERIFY_EXPLORE_EXPLORER_H

#include "verify/explore/blame.h"
#include "verify/explore/graph.h"

enum { STATUS_FOUND = 3, STATUS_CUT_OFF = 4 };

#define NO_STATE UINT32_MAX
#define NO_LOOP SIZE_MAX

/* The transitions of a run from the program's start, and what it comes to. */
struct route {
    edge_path steps;
    size_t loop; /* the steps from here on, if there are any, can repeat for ever */
    int status;
    uint32_t faults;
};

/* How some run ends, or a fault of one that does not, with a schedule that shows it. */
struct outcome {
    uint32_t state; /* NO_STATE if sampling has found it */
    int status;     /* STATUS_RUNS if the run goes on for ever, with its faults */
    uint32_t faults;
    bool loops;            /* its schedule ends with a loop */
    bool lacks_input;      /* its input has run out, and more might mend every fault that it has */
    bool breaks_invariant; /* its failure is that the test of an Always has given false */
    struct buffer output, schedule, failure;
    struct blame_list waits; /* from when it is reported */
};

/* Why the search is incomplete. */
enum cut_off {
    CUT_NOT,
    CUT_STATES,
    CUT_LARGE_STATES,
    CUT_MEMORY,
    CUT_OUTCOMES,
    CUT_ENDLESS_OUTCOMES,
    CUT_RANDOM,
    CUT_SPECIFICATION,
    CUT_FIRST,
    CUT_INTERRUPTED,
    CUT_SAMPLED,
};

/* The faults of a state, where some show only when all its components are looked at together: an
 * object at a pinned channel that nothing else holds any longer. */
struct late_fault {
    uint32_t state, faults;
};

/* An element of the state in hand that has a message at a pinned channel, in a list of those. */
struct sender {
    uint32_t element, next; /* the second is an index plus one */
};

/* Where an item is in a stored state: in which component, and which of its items. */
struct item_place {
    uint32_t component, item;
};

struct explorer {
    struct observer *o;
    struct cache cache;
    struct graph graph;
    struct specification *specification; /* for --refines, or NULL */
    size_t max_bytes;
    enum cut_off cut_off;
    uint32_t depth;
    uint64_t deadline; /* 0 until there has been an interrupt */

    struct state_vector vector;      /* of the state in hand */
    struct state_vector next, spare; /* room for steps_apply */
    VECTOR(struct slice) steps;      /* its transitions */
    VECTOR(struct sender) senders;
    VECTOR(uint32_t) first_sender; /* by pin */
    VECTOR(struct late_fault) late_faults;
    bool hangs_on_echoes; /* whether some object is stranded can't be told from a graph with them */

    struct table moves; /* from a transition to what explorer_moves gives */
    struct arena arena;
    size_t arena_bytes;

    VECTOR(struct outcome) outcomes;
    struct table shown;  /* the faults that those have */
    size_t bad;          /* how many of them have a fault */
    bool shows_progress; /* a line of it is on the terminal */
    uint64_t progress_due;

    struct {
        uint64_t batches, runs, steps;
        uint64_t next_effort; /* of the search, at which it samples again */
        size_t outcomes;      /* the last of those that sampling has found is before this one */
        bool lacks_memory;
    } sampled;

    /* A sampler's explorer reports nothing, and hands what it finds to `collect`, with the cache's
     * context. Its graph starts where `way_in` has led. */
    void (*collect)(void *context, const struct route *route);
    edge_path way_in;
};

/* The graph's strongly connected components, or SCCs. A run that never ends stays in one of them
 * from some point on. */
struct scc_graph {
    struct digraph digraph;
    struct components sccs;
    bool *can_end, *can_leave, *has_cycle; /* by SCC */
};

/* An explorer whose graph has only the start of the program, whose first frame this is. */
struct explorer *explorer_new(struct observer *o, struct frame *first);

/* For the first search: whether a limit has been met, or the user wants no more. */
bool explorer_must_stop(void *explorer);

/* For the searches that come after the first: whether one that holds so many bytes must end. */
bool explorer_must_give_up(struct explorer *e, size_t bytes);

/* Puts one of each of a stored state's components on the heap, with no channel pinned. */
void explorer_decode(struct explorer *e, const struct state_vector *vector);

/* Runs a path's edges again, to add and report its outcome. The edges from `loop` on, if there
 * are any, can repeat for ever. The second function takes a shortest path to a state. */
void explorer_add_outcome(struct explorer *e, const edge_path *path, size_t loop, uint32_t faults);
void explorer_add_shortest(struct explorer *e, uint32_t state, uint32_t faults);

/* The two halves of that. The second takes over the outcome's buffers. */
struct outcome explorer_witness(struct explorer *e, const struct route *route);
void explorer_report(struct explorer *e, struct outcome outcome);

/* For --replay with --json: reports the outcome of that one schedule, with no search. */
void explorer_judge_replay(struct observer *o, struct frame *first);

/* Whether the set has a fault that no outcome has shown yet. */
bool explorer_is_new_fault(const struct explorer *e, uint32_t faults);

/* Where a transition leaves each item of its participants: in NO_COMPONENT if it is gone. */
const struct item_place *explorer_moves(struct explorer *e, uint32_t transition);

/* Whether they have the same output, status and faults. */
bool outcome_equals(const struct outcome *a, const struct outcome *b);

struct outcome outcome_copy(const struct outcome *outcome);
void outcome_free(struct outcome *outcome);

static inline bool outcome_is_bad(const struct outcome *outcome) {
    return outcome->status > 0 || outcome->faults;
}

#endif
