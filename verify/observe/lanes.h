/* Who runs each body, for the diagram and for the trace of a replay.
 *
 * Every body runs in a lane. An object's methods run in the lane of its channel. A process that
 * awaits a reply stays in its lane, as does one that merely carries on as another definition;
 * processes started side by side each get their own. In a replay, which must show who does what, a
 * process also stays in its lane while it waits for a plain message, as in `c?(x) = P`.
 * An ABCL/ST object has the lane of its channel from the start. A definition of the library acts
 * for whoever has started it, unless it waits for messages itself.
 * --trace=messages has rules of its own, in cast.h. */
#ifndef VERIFY_OBSERVE_LANES_H
#define VERIFY_OBSERVE_LANES_H

#include "support/table.h"
#include "verify/observe/observer.h"

enum { LANE_PROGRAM, LANE_OUTSIDE, LANE_FIRST_MADE };

struct lane {
    uint32_t name, number; /* a text; the number of a process is 0 until lanes_number */
    bool is_channel;
    uint32_t site;   /* its number, once a body has run in the lane */
    uint32_t column; /* in the diagram, from 1; 0 while it is not drawn */
    /* The rest is for cast.h. */
    const char *title; /* shown in place of the name */
    uint32_t rank;     /* among the lanes of that title, from 1 */
    uint32_t calls;    /* the lane in which its calls run, or 0 */
    uint32_t caller;   /* the other way round */
    bool is_call;
};

struct lanes {
    VECTOR(struct lane) all;
    uint32_t *numbered; /* by text: how many processes of that name have a number */
    /* The rest is for cast.h. */
    uint8_t *roles;      /* by instruction */
    struct table titled; /* from the hash of a title to the last lane that has it */
    struct arena titles;
    uint32_t timer; /* the lane from which timers ring, or 0 */
};

/* Leaves the observer with only the first two lanes. */
void lanes_restart(struct observer *o);

static inline bool lanes_are_kept(const struct observer *o) {
    return o->diagram || (o->narrates && (observer_replays(o) || o->options->folds));
}

static inline struct lane *lane_at(const struct observer *o, uint32_t index) {
    return &o->lanes->all.items[index];
}

/* The lane as which this one is shown. */
static inline uint32_t lanes_owner(const struct observer *o, uint32_t index) {
    return lane_at(o, index)->is_call ? lane_at(o, index)->caller : index;
}

static inline uint32_t lanes_site(const struct observer *o, uint32_t index) {
    return lane_at(o, lanes_owner(o, index))->site;
}

/* If the procedure is the class of an ABCL/ST object, returns the object's channel. */
struct named_channel *lanes_object(const struct observer *o, const struct procedure *procedure,
                                   const value *arguments);

/* Returns the lane for the process that the spawn at `pc` starts. */
uint32_t lanes_spawn(struct observer *o, const union code *pc, const value *arguments);

/* The same for a launch, which always gets a lane. */
uint32_t lanes_launch(struct observer *o, const union code *pc);

/* Moves a frame that has begun to wait to the lane in which its method will run. */
void lanes_wait(struct observer *o, struct frame *frame, struct named_channel *channel);

/* Whether the wait is all of a nameless procedure that starts itself again, as a function or Pict's
 * replicated input is. It has no process of its own, so only its channel can name it. */
bool lanes_is_replicated(const struct program *program, const struct instruction *wait);

/* Whether this is a wait for a plain message, in a replay or under --trace=messages. */
bool lanes_is_input(const struct observer *o, const struct instruction *wait);

/* Gives a process the next number for its name, unless it has one. A replay does so when the
 * process starts; any other run when it is first drawn, so that the chart's numbers have no gaps.
 */
void lanes_number(struct observer *o, uint32_t index);

/* Adds "main", "io", "P", "P#2" or the like. */
void lanes_describe(const struct observer *o, uint32_t index, struct buffer *out);

#endif
