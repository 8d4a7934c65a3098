/* Running a program under observation. The loader then fuses no steps, and bodies run one at a time
 * in a second interpreter, so that a normal run pays nothing for any of this.
 *
 * There are two ways to run. A watched run (--trace, --diagram, --stuck, --seed) uses the machine's
 * own channels and scheduler. --explore and --replay choose each step themselves, so they keep all
 * that is pending in a list of their own, the soup (explore/soup.h). */
#ifndef VERIFY_OBSERVE_OBSERVER_H
#define VERIFY_OBSERVE_OBSERVER_H

#include "machine/core/machine.h"
#include "machine/process/channel.h"
#include "verify/options.h"

/* An observed channel. */
struct named_channel {
    struct channel channel;
    uint32_t name, number; /* a text, and the count of channels so named, this one included */
    uint32_t lane;         /* 0 until the diagram gives it one */
    uint32_t scratch;
    uint32_t pin;  /* from 1, if the explorer has pinned it (explore/codec.h) */
    value home;    /* see sites.h */
    bool internal; /* to one of the library's objects; see channel_make_internal in tyb(5) */
};

/* Extra words after the registers of an observed frame, which say why its next body will run. */
struct marks {
    int32_t cause;         /* a word of the spawn's or send's code; 0 at the program's start */
    int32_t wait;          /* its method table, if it has waited */
    uint32_t lane;         /* its own */
    uint32_t sender;       /* the lane of the message that it has met */
    uint32_t name, number; /* of the channel where they met */
    value site;            /* see sites.h */
};

enum item_kind { ITEM_READY, ITEM_OBJECT, ITEM_MESSAGE, ITEM_TIMER };

struct soup;

/* How a run whose every step is chosen takes over from the machine's channels and primitives. */
struct soup_hooks {
    void (*add)(struct soup *soup, enum item_kind kind, struct channel *channel, void *cell);
    bool (*primitive)(struct soup *soup, enum primitive primitive, value *result);
};

struct observer {
    struct machine *m;
    const struct watch_options *options;
    struct frame *first; /* until a search or a replay has begun */
    struct soup *soup;   /* NULL in a watched run */
    struct soup_hooks hooks;
    struct diagram *diagram; /* NULL without --diagram */
    bool narrates;           /* whether reductions are traced or drawn */
    struct lanes *lanes;     /* see lanes.h */
    struct story *story;     /* NULL unless a replay has an audience */
    struct waiting *waiting; /* see waiting.h */
    uint32_t *names;         /* by text: how many channels bear it */
    int64_t *pending;        /* by instruction: its messages not taken, or its waits not met */
    uint64_t reductions;
    uint32_t lane;                /* of the running body */
    value site;                   /* likewise */
    bool searches;                /* the run is one of many, and is not told */
    bool trial;                   /* stop a body before its first effect */
    struct observed_sites *sites; /* NULL if the program uses none */
    unsigned spawned;             /* by the running body */
    struct buffer line;
    struct tuple *ready; /* with --seed: an array of frames */
    size_t ready_count;
    uint64_t lots; /* with --seed: counts the draws */
};

/* Gives the machine an observer, before the program's first frame runs. */
void observer_init(struct machine *m, struct frame *first);

/* Runs a watched program until the scheduler has no frame to run. */
void observer_watch(struct observer *o);

/* Prints and writes what is due at the end, however the run has ended. */
void observer_finish(struct machine *m);

/* For channel_reply. */
void observer_reply(struct observer *o, value to, const value *arguments, size_t count);

/* The addresses of the steps of the observed interpreter, by enum step. */
const void *const *observer_bodies(void);

/* Runs one body. Returns false if the soup stopped it short of an effect. */
bool observer_run_body(struct observer *o, struct frame *frame);

/* What that interpreter does in place of the steps of steps.h. Two of them can be stopped. */
value observe_new(struct observer *o, uint32_t name);
bool observe_send(struct observer *o, struct frame *fp, const union code *pc);
bool observe_primitive(struct observer *o, enum primitive primitive, value *result);
void observe_wait(struct observer *o, struct frame *frame, const union code *wait);
void observe_spawn(struct observer *o, struct frame *fp, const union code *pc, bool places);
void observe_launch(struct observer *o, struct frame *fp, const union code *pc);

/* A zeroed frame, with room for marks. */
struct frame *observe_new_frame(struct observer *o, size_t words, const union code *pc);

/* A message with room for its arguments, and after them the sender's lane. */
struct message *observe_new_message(struct observer *o, int32_t selector, size_t count);

/* Counts a message, for --stuck and the chart, as one more or one less that is pending. */
void observe_count_message(struct observer *o, const struct message *message,
                           const struct channel *channel, int change);

/* Makes a waiting frame ready to run the method that the message selects. */
void observe_meeting(struct observer *o, struct frame *object, const struct message *message,
                     struct channel *channel);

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
