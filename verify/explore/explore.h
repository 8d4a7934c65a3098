/* The model checker: a breadth-first search of a program's states.
 *
 * Output is no part of a state, so a loop that prints still has finitely many. It labels the edges
 * instead, and outcomes.c then follows them to the states where runs end. endless.c and fairness.c
 * look for the faults of the runs that don't. */
#ifndef VERIFY_EXPLORE_EXPLORE_H
#define VERIFY_EXPLORE_EXPLORE_H

#include "verify/explore/graph.h"

enum { STATUS_FOUND = 3, STATUS_CUT_OFF = 4 };

struct outcome {
    uint32_t state;
    int status; /* STATUS_RUNS if the run goes on for ever, with its faults */
    uint32_t faults;
    bool loops; /* its schedule ends with a loop */
    struct buffer output, schedule, failure;
};

enum cut_off {
    CUT_NOT,
    CUT_STATES,
    CUT_LARGE_STATES,
    CUT_MEMORY,
    CUT_OUTCOMES,
    CUT_ENDLESS_OUTCOMES,
    CUT_RANDOM,
    CUT_FIRST,
    CUT_INTERRUPTED,
};

/* Garbage that only the whole of a state shows. */
struct sighting {
    uint32_t state, faults;
};

/* A portion that has a message at a pinned channel, in a list of those. */
struct sender {
    uint32_t portion, next; /* the second is an index plus one */
};

/* Where an item is in a state. */
struct spot {
    uint32_t molecule, item;
};

struct explorer {
    struct observer *o;
    struct chemistry chemistry;
    struct graph graph;
    size_t max_bytes;
    enum cut_off cut_off;
    uint32_t depth;
    uint64_t deadline; /* 0 until there has been an interrupt */

    struct mixture mixture; /* of the state being looked at */
    VECTOR(struct sender) senders;
    VECTOR(uint32_t) first_sender; /* by pin */
    VECTOR(struct sighting) sightings;

    struct table moves; /* from a reaction to what explorer_moves gives */
    struct arena arena;
    size_t arena_bytes;

    VECTOR(struct outcome) outcomes;
    struct table shown;  /* the faults that they have */
    size_t bad;          /* outcomes */
    bool shows_progress; /* a line of it is on the terminal */
};

/* What the shape of the graph says about each state. */
struct survey {
    struct digraph digraph;
    struct components components;
    bool *can_end, *can_leave, *has_cycle; /* by component */
};

/* Explores, reports, and sets the machine's status. */
void explore(struct observer *o, struct frame *first);

/* For the searches that come after the first: whether one that holds so many bytes must end. */
bool explorer_must_give_up(struct explorer *e, size_t bytes);

/* Puts one of each of the mixture's molecules in the soup, with no channel pinned. */
void explorer_decode(struct explorer *e, const struct mixture *mixture);

/* From witness.c. Runs a path's edges again, to add and report its outcome. The edges from `loop`
 * on, if there are any, can repeat for ever. */
void explorer_add_outcome(struct explorer *e, const edge_path *path, size_t loop, uint32_t faults);
void explorer_add_shortest(struct explorer *e, uint32_t state, uint32_t faults);

/* Whether no outcome has shown one of the faults yet. */
bool explorer_is_news(const struct explorer *e, uint32_t faults);

/* Where a reaction leaves each item of its reactants: in NO_MOLECULE if it is gone. */
const struct spot *explorer_moves(struct explorer *e, uint32_t reaction);

/* From outcomes.c, endless.c and fairness.c. */
void explorer_find_outcomes(struct explorer *e, const struct survey *survey);
void explorer_find_endless(struct explorer *e, const struct survey *survey);
void explorer_find_starved(struct explorer *e, const struct survey *survey);

/* From report.c. */
void report_progress(struct explorer *e);
void report_outcome(struct explorer *e, const struct outcome *outcome);
void report_end(struct explorer *e, uint64_t nanoseconds);

static inline bool outcome_is_bad(const struct outcome *outcome) {
    return outcome->status > 0 || outcome->faults;
}

#endif
