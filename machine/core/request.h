/* A call of a primitive that has yet to reply. It is a cell shaped like a message, whose selector
 * is that of the instruction that made it. */
#ifndef MACHINE_CORE_REQUEST_H
#define MACHINE_CORE_REQUEST_H

#include "machine/core/machine.h"

struct request {
    struct header header;
    struct cell *next;
    value primitive, reply;
    value arguments[]; /* the primitive's own, less the channel to reply to */
};

static inline struct request *request_new(struct machine *m, enum primitive primitive,
                                          const value *arguments) {
    size_t count = primitive_arity(primitive) - 1;
    struct request *request =
        heap_allocate(&m->heap, CELL_MESSAGE, WORDS_FOR(sizeof *request) + count);
    request->header.extra = (int32_t)(m->pc - m->image.code);
    request->primitive = value_of_integer(primitive);
    request->reply = arguments[count];
    for (size_t i = 0; i < count; i++)
        request->arguments[i] = arguments[i];
    return request;
}

/* The first request of a queue, which becomes the one to blame for an error. */
static inline struct request *request_front(struct machine *m, const struct queue *queue) {
    m->pc = &m->image.code[queue->first->header.extra];
    return (struct request *)queue->first;
}

#endif
