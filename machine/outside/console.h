/* The standard streams, which only the main site touches. A request for input waits in a queue
 * until enough has arrived, so it holds up nothing else.
 *
 * Output is gathered, and written when there is enough of it, at each tick, and before the machine
 * waits. A reader that is slow is first waited for a little, since that keeps the schedule what it
 * would have been. After that the output is congested: it is written as the reader takes it, and
 * only the processes that go on printing are held back. */
#ifndef MACHINE_OUTSIDE_CONSOLE_H
#define MACHINE_OUTSIDE_CONSOLE_H

#include "machine/core/machine.h"
#include "machine/outside/input.h"
#include "machine/outside/loop.h"
#include "support/unicode.h"

struct output {
    struct machine *m;
    struct buffer text;
    size_t written;             /* of the text */
    const union code *last_put; /* whom to blame if the text gets lost */
    bool captured;              /* the explorer takes the text itself, and wants no messages */
    bool traced;                /* except while it traces a fault */
    bool never_waits;           /* the descriptor is a regular file */
    bool congested;
    bool relaying; /* it prints for another site, so none of this one's processes is to blame */
    unsigned overflows; /* requests to print that have found too much waiting already */
    struct queue held;  /* the processes that are held back */
    struct watch watch;
};

/* Whether those who print more must be held back. */
bool output_is_full(const struct output *output);

/* Writes what the reader takes soon, and sees to it that the rest follows. */
void output_send(struct output *output);

/* Writes all the output so far, however long that takes. */
void output_flush(struct output *output);

/* Writes to standard error, after the output so far if the two lead to one place. */
void output_message(struct output *output, const char *bytes, size_t length);

struct console {
    struct input input;
    struct decoder decoder;
    struct queue requests;
    struct buffer scratch;
    struct output output;
};

void console_init(struct machine *m);

/* Reads once, waiting for at most so many milliseconds. Returns 0, or the error; EAGAIN means that
 * nothing has arrived. */
int console_read(struct machine *m, int milliseconds);

/* Answers the requests that can be answered without waiting. */
void console_serve(struct machine *m);

/* For the world's poll: does what is due before a wait of so many milliseconds, and returns how
 * long that wait may still be. */
int console_before_waiting(struct machine *m, int milliseconds);

/* The same answer, with nothing done. */
int console_longest_wait(const struct machine *m, int milliseconds);

/* Drops the requests of sites that have ended. */
void console_forget_ended(struct machine *m,
                          bool (*has_ended)(const struct machine *m, value channel));

/* For a full collection: marks the processes that wait for the streams. */
void console_mark(struct machine *m);

#endif
