/* The slow path of sending and waiting, which handles every kind of channel. The threaded loop and
 * native code each do the common cases in line, and come here for the rest. Primitives, other sites
 * and observers always do. The heap's and the scheduler's state must be in the machine, not in the
 * caller's locals.
 *
 * A message's `selector` is the word of code that holds its label's slot. */
#ifndef MACHINE_CORE_SEND_H
#define MACHINE_CORE_SEND_H

#include "machine/memory/cell.h"

struct machine;

enum send_origin {
    /* No body is running. An object that is woken joins the run-queue. */
    FROM_OUTSIDE,
    /* An object that is woken runs within this turn, and a body that sends too much is held back.
     */
    FROM_BODY,
    /* The same, and the body does nothing more that could tell whether the receiver has already
     * run. So a data cell can answer at once. */
    FROM_END_OF_BODY,
};

void channel_send(struct machine *m, struct channel *channel, int32_t selector,
                  const value *arguments, size_t count, enum send_origin origin);

/* Sends a primitive's answer, with LABEL_REPLY. */
void channel_reply(struct machine *m, value to, const value *arguments, size_t count);

/* For a running body, whose frame has its method table for a `pc`. The frame is queued, or takes a
 * message. At a service it is dropped, since it could never get one. */
void channel_wait(struct machine *m, struct frame *frame, struct channel *channel);

/* A message that is about to meet an object. */
struct meeting {
    struct channel *channel;
    int32_t selector;
    const value *arguments;
    size_t count;
};

/* Makes an object that is in no queue ready to run the method that the message selects. */
void channel_wake(struct machine *m, struct frame *object, struct meeting meeting,
                  enum send_origin origin);

void machine_make_ready(struct machine *m, struct frame *frame, enum send_origin origin);

/* A message to a value, which never thaws it. If it is sent in the middle of a body, the answer
 * must come after all that the body still does. So the cell is marked with DATA_ASKED, which keeps
 * the fast paths from overtaking, and the scheduler is recalled to have it answered between bodies.
 * A shared cell can't be marked, so it is taken to owe an answer whenever any cell does. The
 * threaded loop need not test for that, since it heeds the recall before it goes on with an answer.
 */
struct question {
    struct channel *cell; /* NULL once it has thawed, and has taken the message */
    int32_t selector;
    uint32_t count;
    value arguments[2]; /* the reply channel, and what an observer adds, which goes to the answer */
};

/* The message with which a data cell answers one that is sent to it. Its values are put in the
 * machine's `arguments`. */
struct meeting data_answer(struct machine *m, struct meeting message);

void data_answer_all(void *machine);

/* Turns a data cell, in place and for good, into an ordinary channel at which its object waits. */
void data_thaw(struct machine *m, struct channel *channel);

/* The same, but its object is only made ready, so that those of the running body come first. */
void data_thaw_late(struct machine *m, struct channel *channel);

/* Call this before looking at the queue of a channel that may be data. */
static inline void data_thaw_if_need_be(struct machine *m, struct channel *channel) {
    if (UNLIKELY(channel->header.kind == CELL_DATA))
        data_thaw(m, channel);
}

#endif
