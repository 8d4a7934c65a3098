/* The state of one abstract machine, and its ways to stop. All of it is here, so several machines
 * can share a process. The folders above this one keep their own parts behind pointers. */
#ifndef MACHINE_CORE_MACHINE_H
#define MACHINE_CORE_MACHINE_H

#include "machine/core/options.h"
#include "machine/load/code.h"
#include "machine/process/scheduler.h"
#include "support/status.h"

#include <setjmp.h>

struct machine;
struct observer;

/* What the lower folders need of machine/site/. */
struct far_hooks {
    /* These two take a channel that spans sites. */
    void (*send)(struct machine *m, struct channel *channel, int32_t selector,
                 const value *arguments, size_t count);
    bool (*withdraw)(struct machine *m, struct channel *channel, value token);
    /* Replies once the home of a channel of another site has all that was sent there before. */
    void (*reach)(struct machine *m, struct channel *channel, value reply);
    /* Has the main site call a primitive. */
    void (*ask_main)(struct machine *m, value (*primitive)(struct machine *, const value *),
                     const value *arguments, size_t count);
    /* Fails the site in which a channel lives. */
    void (*fail_home)(struct machine *m, value channel, const struct buffer *why);
    /* These end the slice, so that other sites can give back what this one lacks. They return false
     * if that is of no use. The first is told how often the same request has waited before. */
    bool (*await_descriptors)(struct machine *m, unsigned waits);
    bool (*await_memory)(struct machine *m);
};

/* What an observer does in the machine's place; see struct observation. */
struct observer_hooks {
    const void *const *(*bodies)(void); /* the addresses of its interpreter's steps, by enum step */
    void (*start)(struct machine *m, struct frame *first);
    void (*run)(struct machine *m);
    void (*finish)(struct machine *m); /* however the run has ended */
    /* Takes the place of channel_reply. */
    void (*reply)(struct observer *observer, value to, const value *arguments, size_t count);
};

struct machine {
    struct heap heap;
    struct scheduler scheduler;
    struct image image;
    const union code *pc;  /* whom to blame if C code fails */
    value *arguments;      /* room for the longest list of them */
    uintptr_t stack_limit; /* native code calls no deeper than this address */
    size_t stack_bytes;    /* which is so far below where a run starts */
    uint32_t *awaiting;    /* by procedure; see note_step */
    uint64_t random, started_ns;
    uint64_t draws; /* by choice_draw */
    struct machine_options options;
    const char *name;        /* of the program's file */
    struct memory_pool pool; /* all that the machine allocates, but its heap */
    bool ended, out_of_memory;
    bool ran_out; /* it has ended because nothing could run */
    int status;
    jmp_buf *stop;
    struct buffer failure; /* the message that the run has ended with, if any */
    struct console *console;
    struct outside *outside;
    struct site *site;                /* NULL if the program makes no site, or is observed */
    const struct far_hooks *far;      /* likewise */
    bool secondary;                   /* it is a site, and not the main one */
    struct observer *observer;        /* NULL in a normal run */
    void (*flush)(struct machine *m); /* writes the output so far, before the host adds its own */
};

enum { BYTES_PER_FUEL = 32 };

/* Charges the running body for copying or scanning so many bytes. */
static inline void machine_burn(struct machine *m, size_t bytes) {
    scheduler_burn(&m->scheduler, (intptr_t)(bytes / BYTES_PER_FUEL));
}

/* Does some work on the machine. Returns false if that has stopped it, or run out of memory. */
bool machine_attempt(struct machine *m, void (*work)(struct machine *m));

/* Starts the message of a run-time error, at the source of `pc`. */
void machine_locate(const struct machine *m, const union code *pc, struct buffer *text);

/* These end the run, by a longjmp to `stop`. */
_Noreturn void machine_stop(struct machine *m, int status);

/* With a run-time error, at the source of `pc`. */
_Noreturn void machine_fail(struct machine *m, const union code *pc, const char *format, ...)
    __attribute__((format(printf, 3, 4), cold));

/* With STATUS_TROUBLE, because what was asked of the machine can't be done. */
_Noreturn void machine_refuse(struct machine *m, const char *format, ...)
    __attribute__((format(printf, 2, 3), cold));

/* `longest` is the live channel with the longest queue, or NULL. */
_Noreturn void machine_fail_heap_limit(struct machine *m, const struct channel *longest);

/* Turns a data cell, in place and for good, into an ordinary channel at which its object waits. */
void data_thaw(struct machine *m, struct channel *channel);

/* Call this before looking at the queue of a channel that may be data. */
static inline void data_thaw_if_need_be(struct machine *m, struct channel *channel) {
    if (UNLIKELY(channel->header.kind == CELL_DATA))
        data_thaw(m, channel);
}

/* Queues a message from C. `selector` is the word of code that holds its label's slot. The channel
 * must hold no object. */
void channel_add_message(struct machine *m, struct channel *channel, int32_t selector,
                         const value *arguments, size_t count);

/* These two are for outside any body. The first gives a message to an object that has been taken
 * from its queue. The second sends one to any channel but a service. */
void channel_wake(struct machine *m, struct frame *object, int32_t selector, const value *arguments,
                  size_t count);
void channel_deliver(struct machine *m, struct channel *channel, int32_t selector,
                     const value *arguments, size_t count);

/* Sends a primitive's answer, with LABEL_REPLY. */
void channel_reply(struct machine *m, value to, const value *arguments, size_t count);

#endif
