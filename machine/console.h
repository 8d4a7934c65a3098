/* Standard input and output. A request for input waits in a queue until enough has arrived, so it
 * holds up nothing else. */
#ifndef MACHINE_CONSOLE_H
#define MACHINE_CONSOLE_H

#include "machine/heap.h"
#include "support/buffer.h"

struct console {
    struct buffer input;
    size_t taken;    /* bytes of it already used */
    size_t searched; /* bytes after those, known not to end the front request's line or word */
    bool ended;
    bool after_word; /* so a blank rest of the line is to be dropped */
    struct queue requests;
    const union code *last_put; /* whom to blame if output that is still buffered gets lost */
    struct buffer complaint;
};

void console_init(struct machine *m);
void console_free(struct console *console);
void console_flush(struct machine *m);

/* Flushes the output and serves the requests that can be served; with `wait`, first waits for more
 * input. Returns false if none was awaited. */
bool console_poll(struct machine *m, bool wait);

#endif
