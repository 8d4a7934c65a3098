/* All that a machine is told before it starts. What is pointed at must outlive it. */
#ifndef MACHINE_CORE_OPTIONS_H
#define MACHINE_CORE_OPTIONS_H

#include "machine/core/host.h"
#include "machine/system/system.h"
#include "support/sink.h"

#include <stdint.h>

/* Where standard input comes from, if no descriptor is given. With no `read`, it is empty. */
struct feed {
    /* Returns the count of bytes, 0 at the end, or -1 with errno set: EAGAIN if none are there yet.
     */
    ptrdiff_t (*read)(void *context, char *bytes, size_t room);
    void *context;
};

/* How a run is watched or steered. Whoever does that is built on the machine, which knows it only
 * through these. All are zero in an ordinary run. */
struct observation {
    const struct observer_hooks *hooks;
    const void *options;  /* the observer's own */
    bool narrates;        /* the code must keep what a trace shows */
    bool chooses_steps;   /* in place of the scheduler and the channels' queues */
    size_t channel_words; /* an observer's channels are larger than the machine's */
};

struct machine_options {
    const struct system *system; /* the one way to the outside */
    struct observation observation;
    const struct lottery *lottery;       /* NULL for the usual schedule; it needs `cores` to be 1 */
    const struct referee *referee;       /* NULL if only assertions are checked */
    const struct native_program *native; /* NULL to run threaded code */
    struct kept_image *kept_image;       /* may be NULL */
    const char *command;                 /* for messages */
    size_t max_heap;                     /* in bytes; 0 for no limit */
    size_t cores;                        /* threads that may run sites, the host's own included */
    bool statistics;
    bool compact_heap;   /* see struct heap_options */
    bool warns_if_stuck; /* at the end, if the main process still awaits a reply */
    bool notes_awaiting; /* keep track of that, but say nothing */
    bool stress;         /* collect as often as possible, to test the collector */
    int argument_count;  /* the first is the name of the program */
    char *const *arguments;
    int leading_count; /* options that a command to replay the program must repeat */
    const char *const *leading;
    /* With descriptors the machine can wait for input, or for a slow reader of its output, and
     * hold up no other process. Each is NO_DESCRIPTOR if `feed` or `output` is to be used instead.
     */
    int input_descriptor, output_descriptor;
    struct feed feed;
    struct host host;
    struct sink output;
    struct sink messages; /* standard error, traces, run-time errors and statistics */
    bool shared_output;   /* `messages` leads to the same place as the output does */
    bool shows_progress;  /* `messages` is a terminal */
    bool omits_advice;    /* the user has no command line, so messages name none of its options */
};

/* The part of a message that speaks of the command line's options, if that is wanted. */
static inline const char *advice(const struct machine_options *options, const char *words) {
    return options->omits_advice ? "" : words;
}

#endif
