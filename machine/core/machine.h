/* The state of one abstract machine, and its ways to stop. All of it is here, so several machines
 * can share a process. The folders above this one keep their own parts behind pointers. */
#ifndef MACHINE_CORE_MACHINE_H
#define MACHINE_CORE_MACHINE_H

#include "machine/core/callers.h"
#include "machine/core/options.h"
#include "machine/core/send.h"
#include "machine/load/code.h"
#include "machine/process/scheduler.h"
#include "support/limits.h"
#include "support/status.h"

#include <setjmp.h>

struct machine;
struct observer;
struct site;

/* What the lower folders need of machine/site/. */
struct far_hooks {
    /* These three take a channel that spans sites. */
    void (*send)(struct machine *m, struct channel *channel, int32_t selector,
                 const value *arguments, size_t count, bool may_hold);
    void (*wait)(struct machine *m, struct frame *frame, struct channel *channel);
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
    bool (*is_site)(value proxy);
};

/* What an observer does in the machine's place; see struct observation. */
struct observer_hooks {
    const void *const *(*bodies)(void); /* the addresses of its interpreter's steps, by enum step */
    void (*start)(struct machine *m, struct frame *first);
    void (*run)(struct machine *m);
    void (*finish)(struct machine *m); /* however the run has ended */
    /* An observer's frames and messages hold more than the machine's. So it makes the message for
     * channel_reply, gives a message to an object, and fills in a frame that another site has
     * launched. */
    void (*reply)(struct machine *m, value to, const value *arguments, size_t count);
    void (*meet)(struct machine *m, struct frame *object, const struct meeting *meeting);
    void (*launch)(struct machine *m, struct frame *frame, const value *arguments, size_t count);
    /* A value has just become a channel, whose object is about to wait or to start. */
    void (*thaw)(struct machine *m, struct channel *channel, struct frame *object, bool waits);
    /* A site is about to let go of its heap. */
    void (*close)(struct machine *m);
    /* These two are called between slices, with the main site's machine and no memory guard. The
     * first is told of the topmost site that a failure or a Stop ends. The second may name a site
     * to wake, when none is ready. */
    void (*note_ending)(struct machine *m, const struct site *site);
    struct site *(*choose_site)(struct machine *m);
    /* "site" or "timer" for the explorer's model of one, and otherwise NULL. It may be NULL. */
    const char *(*kind_modelled)(value v);
};

/* Checks what the program says must hold, while it runs on the ordinary machine. */
struct referee {
    /* Comes before each stretch of a site's code. It may put functions of its own in the place of
     * the machine's `serve` and `far`, and of its scheduler's `answer`. */
    void (*attach)(struct machine *m);
    /* Takes the place of goal_open, check_always, check_sometimes and fail_assertion. It is
     * also told of exit, and answers true if it will do that itself when the body has ended. */
    value (*check)(struct machine *m, enum primitive primitive, const value *arguments);
};

struct machine {
    struct heap heap;
    struct scheduler scheduler;
    struct image image;
    const union code *pc;      /* whom to blame if C code fails */
    const struct frame *frame; /* which is at `pc`, if threaded code has called that C code */
    value *arguments;          /* room for the longest list of them */
    uintptr_t stack_limit;     /* native code calls no deeper than this address */
    size_t stack_bytes;        /* which is so far below where a run starts */
    uint32_t *awaiting;        /* by procedure; see note_step */
    VECTOR(struct question) questions; /* no roots, since they are answered before any collection */
    uint64_t random, started_ns;
    uint64_t draws; /* by choice_draw */
    struct machine_options options;
    const char *name;        /* of the program's file */
    struct memory_pool pool; /* all that the machine allocates, but its heap */
    bool ended, out_of_memory;
    bool ran_out; /* it has ended because nothing could run */
    int status;
    jmp_buf *stop;
    struct buffer failure;           /* the message that the run has ended with, if any */
    const struct unwinder *unwinder; /* set by the back end that runs it, or NULL */
    struct callers callers;          /* of the failure; see callers.h */
    struct unwinding *unwinding;     /* machine/native/unwind.c's own */
    struct console *console;
    struct outside *outside;
    struct site *site;                /* NULL if the program makes no site, or is explored */
    const struct far_hooks *far;      /* likewise */
    bool secondary;                   /* it is a site, and not the main one */
    struct observer *observer;        /* NULL in a normal run; all sites share it */
    struct site_checks *checks;       /* the referee's own */
    void (*flush)(struct machine *m); /* writes the output so far, before the host adds its own */
    /* Hands a message to a service's primitive, or to the host. */
    void (*serve)(struct machine *m, const struct channel *service, int32_t selector,
                  const value *arguments, size_t count);
};

/* The longest list of arguments, and two more that an observer may add. */
enum { MACHINE_ARGUMENTS = LIMIT_REGISTERS + 2 };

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

/* The end of machine_fail, once the callers on the C stack are known: it finds those that await
 * `reply`, which may be 0. An unwinder that cannot return calls this itself. */
_Noreturn void machine_fail_owing(struct machine *m, value reply);

/* With STATUS_TROUBLE, because what was asked of the machine can't be done. */
_Noreturn void machine_refuse(struct machine *m, const char *format, ...)
    __attribute__((format(printf, 2, 3), cold));

/* `longest` is the live channel with the longest queue, or NULL. */
_Noreturn void machine_fail_heap_limit(struct machine *m, const struct channel *longest);

#endif
