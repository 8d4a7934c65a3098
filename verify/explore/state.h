/* A state of an explored or replayed run, as cells on the heap. It is one list of all that is
 * pending: ready frames, waiting objects, messages and timers. Each of those is an item. The
 * list stands in for the machine's queues, so that the explorer can choose every step.
 *
 *     items    [ object at c | message at c | ready frame | message at c | timer ]    oldest first
 *     choices  (0, 3)  (0, 1)  (2)  (4)                                    the possible steps
 *
 * A step runs a ready frame, lets a message meet an object and runs the method, or rings a
 * timer. If queues are ordered there is no choice of partner, so the oldest message and object
 * meet at once, and become a ready frame.
 *
 * A step has two halves. state_run runs the body in a copy of its frame, and collects the new
 * items in `made`. state_commit then puts those in place of the items that the step has used.
 * Items never change, so a step that is not committed leaves no trace, and saving the list is
 * enough to undo one that is. Arrays and sites do change, and `changed` says when. */
#ifndef VERIFY_EXPLORE_STATE_H
#define VERIFY_EXPLORE_STATE_H

#include "machine/core/send.h"
#include "machine/outside/console.h"
#include "verify/observe/observer.h"
#include "verify/observe/uses.h"

#define NO_ITEM UINT32_MAX

enum item_kind { ITEM_READY, ITEM_OBJECT, ITEM_MESSAGE, ITEM_TIMER };

struct item {
    uint8_t kind;      /* an item_kind */
    bool is_dependent; /* its next step has been tried, and is not independent (reduce.h) */
    bool withdrawn;    /* the running step has cancelled it, so the commit will drop it */
    bool keeps_place;  /* it is made anew, and stays at the head of its queue (unreliable.h) */
    bool is_echo;      /* a message that has been taken, and may be again (unreliable.h) */
    uint32_t age;      /* counts up as items join the list */
    uint32_t serial;   /* counts up as steps make items; a frame that has met keeps its object's */
    uint32_t met;      /* the serial of the message that it met on joining the list, or 0 */
    struct named_channel *channel; /* NULL for a ready frame; a timer is a channel too */
    value from, to; /* the sites between which it is sent, until it is committed (transit.h) */
    void *cell; /* a frame or a message; a timer's is a message that holds the channel to tell */
};

typedef VECTOR(struct item) item_list;

/* A possible step, as indices of items. `message` is NO_ITEM unless the frame is an object. */
struct choice {
    uint32_t frame, message;
};

typedef VECTOR(struct choice) choice_list;

/* The newest object and message at a channel. The state's `links` lead from each to the one before.
 */
struct state_queue {
    struct named_channel *channel;
    uint32_t object, message;
};

/* A point at which a step, or an independent one after it, can branch, as on a random number. The
 * search runs the step once for each combination of the branches of its forks. */
struct fork {
    uint32_t taken, count;
    /* Who picks the branch. A sample is luck's too, but has only some of the values. */
    enum { FORK_SCHEDULER, FORK_LUCK, FORK_SAMPLE } kind;
};

typedef VECTOR(int64_t) draw_list;

/* A search takes every random number in turn, and a replay takes those of its schedule. */
enum draw_source { DRAW_FROM_FORKS, DRAW_AS_GIVEN };

/* A use of something that processes share, outside their messages. */
struct access {
    enum { ACCESS_CONSOLE, ACCESS_ARRAY, ACCESS_WITHDRAWAL } kind;
    /* The array, or a value that can thaw; or a channel at which the order of steps
     * matters, as when something is withdrawn from it. */
    value cell;
    bool writes;
};

/* What a body has sent to an Always (notes.h). */
struct note {
    struct named_channel *channel; /* NULL once it has been taken in */
    value key, noted;
};

/* That a body has made a channel lossy or duplicating (unreliable.h). */
struct marking {
    struct named_channel *channel;
    uint8_t mark;
};

/* An item of an array that a trial has replaced, and what it held. */
struct overwritten {
    value *place, old;
};

/* A trial runs a step to learn whether it is independent. The body is stopped before any effect
 * that another process could see. */
struct trial {
    bool is_on;
    bool is_spoilt; /* the body has gone on, but has left out an effect or made a shared read */
    bool may_succeed_later; /* it has come to a withdrawal, which other steps can make harmless */
    struct choice choice;
    struct rivals *rivals; /* to tell who else holds an array; NULL if it may use none */
    int64_t bound; /* of the one random number that it may draw, or 0 if it has drawn none */
    VECTOR(struct overwritten) writes; /* to be taken back unless the step is committed */
};

struct state {
    struct observer *o;
    item_list items;
    uint32_t clock, last_serial; /* the latest age and serial that an item has been given */
    bool changed; /* a step has changed a cell, which restoring the list won't undo */

    /* What the program is like. */
    bool ordered; /* queues keep their order */
    bool cancels; /* it can stop a timer. If not, a sleep needs no item: it ends at once */
    bool has_goals, has_notes, has_unreliable;
    bool defers_notes;   /* it may leave them pending (notes.h) */
    bool *markers;       /* by instruction, once needed: see unreliable_may_mark */
    struct judge *judge; /* NULL until a test has run */
    bool has_staying;    /* it makes values that stay */
    bool has_timers;     /* it can tell one timer from another */
    bool copies;         /* it writes to arrays, so it matters when a site gets a copy of one */
    struct site_model *sites; /* NULL if it uses none */

    /* What the step that has run, and is not yet committed, has done. */
    item_list made;
    draw_list drawn;
    struct item kept; /* what stays at an unreliable channel, unless it has no cell */
    VECTOR(struct note) notes;
    VECTOR(struct marking) markings;
    VECTOR(struct question) questions; /* see asking.h */
    bool has_acted;                    /* it has called a primitive that uses something shared */
    bool has_read;                     /* it has read a value that can thaw */
    unsigned jumps_left;               /* to procedures that have no name, within this step */
    bool withdrew;                     /* some item is `withdrawn` */
    bool asserted;                     /* it has failed an assertion */
    VECTOR(int32_t) timer_words;       /* where in the code it made each timer */
    VECTOR(struct access) accesses;    /* only if `lists_accesses` */

    /* How the next step is to run. */
    struct trial trial;
    bool lists_accesses;
    bool leaves_echoes;
    bool takes_every_step; /* as the released schedules count them */
    enum draw_source source;
    draw_list given; /* its first random numbers */
    VECTOR(struct fork) forks;
    size_t forks_passed;

    const char *refusal;  /* why the program has no model after all, or NULL */
    struct state *reader; /* of another program, whose standard input this one shares; or NULL */
    const struct instruction *refused; /* where that showed */
    bool has_input;                    /* standard input has been read */
    bool sampled;      /* some random number has had too many values to try them all */
    uint64_t replayed; /* the number of the schedule's step that is running, or 0 */
    uint32_t loop_age; /* the clock when a schedule's loop began, or 0 */

    /* Room to work in. */
    struct computing *computing;
    choice_list choices;
    VECTOR(struct state_queue) queues;
    VECTOR(uint32_t) links; /* by item */
    value **places;         /* for item_values */
};

/* What the observed interpreter calls in an explored or replayed run. */
extern const struct driver state_driver;

/* The state in which only the first frame is ready. Refuses the program, and stops the machine, if
 * it uses a primitive that has no model. */
struct state *state_new(struct observer *o, bool ordered, struct frame *first);

/* Fills in `queues` and `links`. It overwrites the channels' `scratch`. */
void state_index(struct state *state);

/* NULL if nothing is queued at the channel. The state must be indexed. */
static inline const struct state_queue *state_queue_at(const struct state *state,
                                                       const struct named_channel *channel) {
    return channel->scratch < state->queues.count &&
                   state->queues.items[channel->scratch].channel == channel
               ? &state->queues.items[channel->scratch]
               : NULL;
}

/* Indexes the state, and lists every possible step in `choices`: frame by frame, oldest first, and
 * for each frame newest message first. */
void state_list_choices(struct state *state);

/* Whether the step would jump the queue of one of the library's internal channels, which keep their
 * order. The search leaves such steps out. They are listed because released schedules count them.
 */
bool state_overtakes(const struct state *state, struct choice choice);

/* Says what the next step's random numbers are to be. */
void state_give(struct state *state, const int64_t *draws, size_t count);

/* Returns false if the program has failed or exited in the step, or a trial has stopped it. */
bool state_run(struct state *state, struct choice choice);

/* A goal is met as a message is sent to it, so a sender must always have the goal at hand. */
bool state_has_goal_at(struct state *state, const struct named_channel *channel);

/* Whether the step that has run has made a goal, or will meet one. */
bool state_touches_goal(struct state *state);

void state_commit(struct state *state, struct choice choice);
void state_remove(struct state *state, size_t index);

/* Turns the forks to the next combination, like an odometer. Returns false if there is none. */
bool state_next_branch(struct state *state);

/* These three are for the step that is running. The first returns which of so many branches it is
 * to take, and the second adds to what it has made. The third lets two items meet in the middle of
 * it: they are withdrawn, and a ready frame is made. */
uint32_t state_fork(struct state *state, uint32_t count);
void state_add(struct state *state, enum item_kind kind, struct channel *channel, void *cell);
void state_meet_now(struct state *state, struct item *object, struct item *message);

/* Like state_add, for an item that no body has sent, so that nothing meets or copies it. */
void state_add_as_is(struct state *state, struct item item);

static inline bool item_is_frame(const struct item *item) {
    return item->kind == ITEM_READY || item->kind == ITEM_OBJECT;
}

/* Whether it can take a step with no partner. */
static inline bool item_is_active(const struct item *item) {
    return item->kind == ITEM_READY || item->kind == ITEM_TIMER;
}

/* Points `places` at each value that an item may yet read, and returns how many there are. */
size_t item_values(const struct item *item, value **places);

/* What an item may do with the value at one of those places, as uses.h puts it. */
static inline unsigned item_uses(const struct uses *uses, const struct item *item,
                                 const value *place) {
    const struct message *message = item->cell;
    if (item_is_frame(item))
        return uses_in_frame(uses, item->cell, item->kind == ITEM_OBJECT, place);
    return item->kind == ITEM_TIMER
               ? USE_SEND
               : uses_in_message(uses, message, (size_t)(place - message->arguments));
}

/* A message with room for its arguments, and after them the sender's lane. */
struct message *message_new(struct observer *o, int32_t selector, size_t count);

/* Counts a message, for --stuck and the chart, as one more or one less that is pending. */
void message_count(struct observer *o, const struct message *message, const struct channel *channel,
                   int change);

#endif
