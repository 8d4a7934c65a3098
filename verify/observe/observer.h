/* Running a program under observation. The loader then fuses no steps, and bodies run one at a time
 * in a second interpreter, so that a normal run pays nothing for any of this.
 *
 * That interpreter keeps the books: it names each channel, marks each frame with why it will run,
 * counts what is pending, and tells each reduction to the trace and the chart. What a body makes
 * then goes to a `struct driver`, of which there are two:
 *
 *   --trace --diagram --stuck --seed    watch.c       the machine's own queues, scheduler and sites
 *   --explore --replay                  the explorer  a model, in which it chooses every step
 *
 * An observed message has one more argument, the lane of its sender (lanes.h). An observed frame
 * ends with `struct marks`. A site is known by a value of the driver's choosing, but the main one
 * is always MAIN_SITE. */
#ifndef VERIFY_OBSERVE_OBSERVER_H
#define VERIFY_OBSERVE_OBSERVER_H

#include "machine/core/machine.h"
#include "machine/process/channel.h"
#include "verify/observe/values.h"
#include "verify/options.h"

#define MAIN_SITE ((value)0)

/* What check.tyco has made of a channel, in an explored or replayed run. The first two combine. */
enum channel_mark { MARK_LOSSY = 1, MARK_DUPLICATING = 2, MARK_NOTES = 4 };

/* An observed channel. */
struct named_channel {
    struct channel channel;
    uint32_t name, number; /* a text, and the count of channels so named, this one included */
    uint32_t lane;         /* 0 until the diagram gives it one */
    uint32_t scratch;
    uint32_t pin;     /* from 1, if the explorer has pinned it (explore/codec.h) */
    value home;       /* its site */
    bool is_sent_to;  /* from another site, though the message may not have come yet */
    bool internal;    /* to one of the library's objects; see channel_make_internal in tyb(5) */
    bool of_library;  /* the library's code has made it; only a schedule knows (explore/naming.h) */
    bool is_timer;    /* it stands for one, in the explorer's model */
    bool lacks_input; /* a request for input would have been answered here, had there been more */
    uint8_t mark;     /* see enum channel_mark */
};

/* Extra words after the registers of an observed frame, which say why its next body will run. */
struct marks {
    int32_t cause;         /* a word of the spawn's or send's code; 0 at the program's start */
    int32_t wait;          /* its method table, if it has waited */
    uint32_t lane;         /* its own */
    uint32_t sender;       /* the lane of the message that it has met */
    uint32_t name, number; /* of the channel where they met */
    value site;
};

struct observer;

typedef VECTOR(value) value_list;

/* The arguments of what is launched or called are the machine's. */
struct driver {
    /* The message is for a channel, and then is counted by observe_count; or for the host. */
    void (*send)(struct observer *o, struct meeting message, enum send_origin origin);
    void (*wait)(struct observer *o, struct frame *frame, struct channel *channel);
    void (*start)(struct observer *o, struct frame *frame);
    /* Starts the procedure of that step in the site that a value stands for, in that lane. */
    void (*launch)(struct observer *o, const union code *step, value site, uint32_t lane);
    /* Returns false to stop the body short of it. */
    bool (*primitive)(struct observer *o, enum primitive primitive, value *result);
    /* A body may run on into the next, where no other process could tell. The first is asked when
     * the body waits at its newest channel; it returns a value whose answer is then due at once, or
     * 0. The second is asked when the body ends by starting a procedure that has no name. Both may
     * be NULL. */
    value (*take_answer)(struct observer *o, value reply);
    bool (*runs_on)(struct observer *o);
    /* The channel that a value stands for, wherever it lives; NULL for a service or any other. */
    struct named_channel *(*channel_of)(const struct observer *o, value v);
    /* Adds the frames, or the messages, that wait at a channel of the running site. */
    void (*list_queued)(const struct observer *o, const struct named_channel *channel,
                        enum cell_kind kind, value_list *cells);
    /* Whether a value stands for a site, and if so for which. */
    bool (*site_of)(value v, value *site);
    uint32_t (*site_number)(value site); /* from 1, in the order they were made */
    bool (*site_is_over)(const struct observer *o, value site);
};

/* A line of --trace=messages that is not yet printed; see digest.h. */
struct held_line {
    struct buffer text;
    uint32_t lane; /* of who acts in it */
    unsigned draws;
};

/* Cells that a long computation has done with. Nothing is collected in the middle of a step, so
 * they are used again. */
struct spare_cells {
    VECTOR(struct header *) by_words[32];
    uint64_t allocated; /* words, for want of a spare cell */
};

static inline void spare_cells_add(struct spare_cells *spare, void *cell) {
    size_t words = ((const struct header *)cell)->words;
    if (words < COUNT_OF(spare->by_words))
        VECTOR_PUSH(&spare->by_words[words], cell);
}

struct observer {
    struct machine *m; /* of the site that is running */
    const struct driver *driver;
    struct watch_state *watch; /* NULL unless that is watch.c's */
    const struct watch_options *options;
    struct frame *first;         /* until a search or a replay has begun */
    struct state *state;         /* NULL unless that is the explorer's */
    struct wave *wave;           /* while the explorer samples (explore/sampling.c) */
    struct diagram *diagram;     /* NULL without --diagram */
    bool narrates;               /* whether reductions are traced or drawn */
    struct lanes *lanes;         /* see lanes.h */
    struct story *story;         /* NULL unless a replay has an audience */
    struct waiting *waiting;     /* see stuck.c */
    struct sometimes *sometimes; /* see sometimes.h */
    uint32_t *names;             /* by text: how many channels bear it */
    int64_t *pending;            /* by instruction: its messages not taken, or its waits not met */
    struct pending_by_site *by_site; /* see pending.h; NULL if the program uses no sites */
    /* NULL unless the running body goes on with a computation, within one step of the explorer's.
     */
    struct spare_cells *spare;
    bool is_in_call;       /* it lies inside a call that only computes, and so is not shown */
    struct table receipts; /* see receipts.h */
    uint64_t reductions;
    uint32_t lane;        /* of the running body */
    value site;           /* likewise */
    bool broke_invariant; /* the test of an Always has given false, which ends the run */
    bool searches;        /* the run is one of many, and is not told */
    bool in_library;      /* the running body is the library's; for `of_library` */
    unsigned spawned;     /* by the running body */
    value newest;         /* the last channel that the running body has made, or 0 */
    value *answers;       /* room for those of a primitive */
    struct buffer line;
    struct held_line held;
    /* Prints a line among the machine's messages. */
    void (*print)(struct observer *o, const char *bytes, size_t length);
};

/* Gives the machine an observer, before the program's first frame runs. */
struct observer *observer_new(struct machine *m, const struct driver *driver, struct frame *first);

/* Prints and writes what is due at the end, however the run has ended. */
void observer_finish(struct observer *o);

/* For channel_reply. */
void observer_reply(struct observer *o, value to, const value *arguments, size_t count);

/* The addresses of the steps of the observed interpreter, by enum step. */
const void *const *observer_bodies(void);

/* Runs one body. Returns false if the driver has stopped it short of a primitive. */
bool observer_interpret(struct observer *o, struct frame *frame);

/* A new channel of the running body's site, with that text for a name. */
value observe_new(struct observer *o, uint32_t name);

/* The same, for a channel that no trace will show. */
value observe_new_unnumbered(struct observer *o);

/* The first marks the frame of a value's object, which is about to start or to wait in that site.
 * The second makes a named channel of the value's cell, for that object. */
void observe_constructed(struct observer *o, struct frame *object, value site, bool waits);
void observe_thaw(struct observer *o, struct channel *cell, const struct frame *object);

/* Whether the instruction belongs to the object of a value, which no trace shows. */
bool is_of_value(const struct observer *o, const struct instruction *instruction);

/* A zeroed frame, with room for marks. */
struct frame *observe_new_frame(struct observer *o, size_t words, const union code *pc);

/* Like heap_allocate, but takes a spare cell if there is one. */
void *observe_allocate(struct observer *o, enum cell_kind kind, size_t words);

/* Counts a message, for --stuck and the chart, as one more or one less that is pending. */
void observe_count(struct observer *o, const struct named_channel *to, int32_t selector,
                   uint32_t sender, int change);

/* Makes a waiting frame ready to run the method that the message selects. The meeting's count
 * includes the sender's lane. */
void observe_meet(struct observer *o, struct frame *object, const struct meeting *meeting);

static inline bool site_is_over(const struct observer *o, value site) {
    return site != MAIN_SITE && o->driver->site_is_over(o, site);
}

/* That of the running body's site, or 0 for the main one. */
static inline uint32_t observed_site_number(const struct observer *o) {
    return o->site == MAIN_SITE ? 0 : o->driver->site_number(o->site);
}

/* A replay is finite, so its trace can name every process, and who takes each step. */
static inline bool observer_replays(const struct observer *o) {
    return o->state;
}

static inline size_t observed_arguments(const struct message *message) {
    return message->header.words - MESSAGE_WORDS - 1U;
}

static inline uint32_t observed_sender(const struct message *message) {
    return (uint32_t)integer_of(message->arguments[observed_arguments(message)]);
}

static inline struct marks *frame_marks(const struct frame *frame) {
    return (struct marks *)((value *)frame + frame->header.words - OBSERVED_FRAME_WORDS);
}

/* Whether a cell is a channel, and not a service. */
static inline bool is_plain_channel(value v) {
    return header_of(v)->kind == CELL_CHANNEL && header_of(v)->extra != CHANNEL_SERVICE;
}

/* Whether it was a value. */
static inline bool has_thawed(const struct channel *channel) {
    return channel->header.flags & FLAG_THAWED;
}

static inline const struct instruction *observed_instruction(const struct observer *o,
                                                             int32_t word) {
    return image_instruction(&o->m->image, &o->m->image.code[word]);
}

/* The source text of a send, or NULL if the compiler has not given it. */
static inline const char *send_source(const struct observer *o, const struct instruction *send) {
    return program_optional_text(o->m->image.program, send->source);
}

/* `send` is NULL for a reply from outside. */
static inline bool is_hidden(const struct instruction *send) {
    return send && send->hidden;
}

/* The form that awaits a reply at this wait, or "" if it is an ordinary object. */
static inline const char *awaiting_form(const struct observer *o, const struct instruction *wait) {
    return program_text(o->m->image.program, wait->operands[WAIT_AWAITING]);
}

#endif
