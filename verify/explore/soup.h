/* The soup: one list of all that is pending in a run, namely ready frames, waiting objects,
 * messages and timers. Each is an item. --explore and --replay use it in place of the machine's
 * queues, so that they can choose every step.
 *
 * A step runs a ready frame, lets a message meet an object and runs the method, or rings a timer.
 * If queues are ordered there is no choice of partner, so the oldest message and object meet at
 * once and make a ready frame. A body runs in a copy of its frame, so items never change, and
 * saving the list is enough to undo a step. */
#ifndef VERIFY_EXPLORE_SOUP_H
#define VERIFY_EXPLORE_SOUP_H

#include "machine/outside/console.h"
#include "verify/observe/sites.h"

#define NO_ITEM UINT32_MAX

/* A draw from more values than this takes only the least, the middle one and the greatest. */
enum { MOST_DRAWN = 1024 };

struct item {
    uint8_t kind;    /* an item_kind */
    bool loud;       /* its next step is known not to be quiet (see settle.h) */
    bool withdrawn;  /* by the step that has run */
    uint32_t age;    /* counts up as items join the list */
    uint32_t serial; /* counts up as steps make items; a frame that has met keeps its object's */
    uint32_t met;    /* the serial of the message that it met on joining the list, or 0 */
    struct named_channel *channel; /* NULL for a ready frame; a timer is a channel too */
    void *cell;                    /* a timer's is a message that holds the channel to tell */
};

typedef VECTOR(struct item) item_list;

/* Indices of items. `message` is NO_ITEM unless the frame is an object. */
struct choice {
    uint32_t frame, message;
};

typedef VECTOR(struct choice) choice_list;

/* The newest object and message at a channel. soup.links leads from each to the one before. */
struct soup_queue {
    struct named_channel *channel;
    uint32_t object, message;
};

/* A point at which a step, with the quiet ones after it, can go several ways. */
struct fork {
    uint32_t taken, count;
};

typedef VECTOR(int64_t) draw_list;

/* A use of something that processes share, outside their messages. */
struct access {
    enum { ACCESS_CONSOLE, ACCESS_ARRAY, ACCESS_WITHDRAWAL } kind;
    value cell; /* the array, or the channel from which a timer or an object is withdrawn */
    bool writes;
};

/* An item of an array that a trial has replaced, and what it held. */
struct overwritten {
    value *place, old;
};

/* Where random numbers come from. */
enum draw_source { DRAW_FROM_FORKS, DRAW_AS_GIVEN };

struct soup {
    struct observer *o;
    bool ordered;
    bool cancels; /* the program can stop a timer. If not, a sleep needs no item: it ends at once */
    bool has_goals;
    bool copies; /* it matters when an array is copied to another site; see copies.c */
    item_list items;
    item_list made; /* by the step that has run but is not yet committed */
    uint32_t clock, last_serial;
    uint32_t loop_age; /* the clock when a schedule's loop began, or 0 */
    bool changed;      /* a step has changed a cell, which restoring the list won't undo */
    bool withdrew;
    bool asserted; /* the step has failed an assertion */
    bool has_input;
    choice_list choices;
    VECTOR(struct soup_queue) queues;
    VECTOR(uint32_t) links;
    value **places; /* room for item_values */

    enum draw_source source;
    draw_list given;     /* for the next step; past those, the machine's own sequence is used */
    draw_list drawn;     /* by the step that has run */
    int64_t trial_bound; /* of the one draw that a trial may make, or 0 if it has made none */
    bool sampled;        /* some draw has had too many values */
    struct {
        struct rivals *rivals; /* NULL if it may use no array */
        struct choice choice;
        VECTOR(struct overwritten) writes; /* to be taken back unless the step is committed */
    } trial;
    VECTOR(struct fork) forks;
    size_t forks_passed;

    uint64_t replayed;           /* the number of the schedule's step that is running, or 0 */
    VECTOR(int32_t) timer_words; /* where in the code the step that has run made each timer */
    bool lists_accesses;
    VECTOR(struct access) accesses; /* of the step that has run, if they are listed */
};

static inline bool item_is_frame(const struct item *item) {
    return item->kind == ITEM_READY || item->kind == ITEM_OBJECT;
}

/* Whether it can take a step with no partner. */
static inline bool item_is_active(const struct item *item) {
    return item->kind == ITEM_READY || item->kind == ITEM_TIMER;
}

/* Refuses, and stops the machine, if the program uses a primitive that can't be modelled. */
struct soup *soup_new(struct observer *o, bool ordered, struct frame *first);

/* Fills in `queues` and `links`. It overwrites the channels' `scratch`. */
void soup_index(struct soup *soup);

/* NULL if nothing is queued at the channel. The soup must be indexed. */
static inline const struct soup_queue *soup_queue_at(const struct soup *soup,
                                                     const struct named_channel *channel) {
    return channel->scratch < soup->queues.count &&
                   soup->queues.items[channel->scratch].channel == channel
               ? &soup->queues.items[channel->scratch]
               : NULL;
}

/* Indexes the soup, and lists every possible step in `choices`: frame by frame, oldest first, and
 * for each frame newest message first. */
void soup_list_choices(struct soup *soup);

/* Whether the step would jump the queue of an internal channel. Such steps are listed, because the
 * ranks in a schedule count them too. */
bool soup_overtakes(const struct soup *soup, struct choice choice);

/* Runs a step's body. Returns false if the program has failed or exited in it, or a trial has
 * stopped it. The items stay as they were until soup_commit. */
bool soup_run(struct soup *soup, struct choice choice);
void soup_commit(struct soup *soup, struct choice choice);

/* Adds an item to those that the running step has made. */
void soup_add(struct soup *soup, enum item_kind kind, struct channel *channel, void *cell);

/* Says what the next step's random numbers are to be. */
void soup_give(struct soup *soup, const int64_t *draws, size_t count);

void soup_remove(struct soup *soup, size_t index);

/* Which of so many ways to go. */
uint32_t soup_fork(struct soup *soup, uint32_t count);

/* Turns the forks to the next combination, like an odometer. Returns false if there is none. */
bool soup_next_way(struct soup *soup);

/* Points `places` at each value that an item may yet read, and returns how many there are. */
size_t item_values(const struct item *item, value **places);

struct frame *soup_copy_frame(struct soup *soup, const struct frame *frame);

/* The frame that runs the method which the message selects. */
struct frame *soup_meet(struct soup *soup, const struct item *object, const struct item *message);

/* Lets two items meet within the step that is running: they are withdrawn, and a frame is made. */
void soup_meet_now(struct soup *soup, struct item *object, struct item *message);

/* From endings.c. A request to stop a site is a timer's item: the second function carries it out,
 * or returns false for any other. The third is for a step in which a site has ended, and lets what
 * that step has made find its partners first. */
void endings_ask_stop(struct soup *soup, value site, value reply);
bool endings_stop(struct soup *soup, const struct item *timer);
void endings_meet(struct soup *soup, struct choice step);

/* From copies.c. The first is for the item that has just been made. The second tells whether an
 * item is a message with something to copy, and the third whether it is another site's object. */
void copies_note_send(struct soup *soup);
bool copies_matter(const struct soup *soup, const struct item *item);
bool item_is_foreign(const struct item *item);

/* The objects that wait at a channel, counted from the oldest. NULL if they are too few. */
struct item *soup_object_at(struct soup *soup, const struct named_channel *channel, size_t rank,
                            bool only_foreign);

/* From goals.c. Takes the messages to goals out of `made`, and marks those goals as met. */
void goals_meet(struct soup *soup);
bool goals_are_touched(struct soup *soup); /* whether the step has made or will meet one */
bool item_is_goal(struct observer *o, const struct item *item); /* open or met */

/* From effects.c. */
int64_t effects_draw(struct soup *soup, int64_t bound); /* the schedule records it */
void effects_check(struct observer *o);
bool effects_primitive(struct soup *soup, enum primitive primitive, value *result);

#endif
