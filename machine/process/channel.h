/* Channel queues. The inline functions are the fast paths that the steps are made of. */
#ifndef MACHINE_PROCESS_CHANNEL_H
#define MACHINE_PROCESS_CHANNEL_H

#include "bytecode/program.h"
#include "machine/memory/heap.h"

/* A channel's count is that of its messages less that of its objects, so each kind adds this. */
enum queued { QUEUED_MESSAGE = 1, QUEUED_OBJECT = -1 };

/* The queue must not be empty. */
ALWAYS_INLINE struct cell *channel_first(const struct channel *channel) {
    return channel->last->next;
}

/* Adds a message or an object to a queue that holds none of the other kind. */
ALWAYS_INLINE void channel_append(struct heap *heap, struct channel *channel, void *item,
                                  enum queued kind) {
    struct cell *cell = item;
    int32_t count = channel->header.extra;
    heap_barrier(heap, channel);
    if (kind == QUEUED_OBJECT ? LIKELY(count == 0) : count == 0) {
        cell->next = cell;
    } else {
        struct cell *last = channel->last;
        heap_barrier(heap, last);
        cell->next = last->next;
        last->next = cell;
    }
    channel->last = cell;
    channel->header.extra = count + kind;
}

/* Taking needs no barrier for the last cell, although it changes that cell's `next`: if anything in
 * a queue is young, then its last cell is young or remembered. */
ALWAYS_INLINE struct frame *channel_take_object(struct heap *heap, struct channel *channel) {
    struct cell *last = channel->last, *object = last;
    if (UNLIKELY(++channel->header.extra != 0)) {
        object = last->next;
        last->next = object->next;
    }
    heap_barrier(heap, object);
    return (struct frame *)object;
}

ALWAYS_INLINE struct message *channel_take_message(struct channel *channel) {
    struct cell *last = channel->last, *message = last->next;
    last->next = message->next;
    channel->header.extra--;
    message->next = NULL; /* or a dead old message would keep the young ones behind it alive */
    return (struct message *)message;
}

ALWAYS_INLINE bool channel_has_message(const struct channel *channel) {
    return (uint32_t)channel->header.extra - 1 < CHANNEL_DATA - 1;
}

/* How many of a message's arguments to copy to the method at `entry`: all, unless there are too
 * many for a default method. The frame's last `marks` words are no registers. */
ALWAYS_INLINE size_t arguments_taken(const struct frame *frame, const union code *entry,
                                     size_t count, size_t marks) {
    bool fit =
        count <= IGNORED_ARGUMENTS ||
        (size_t)entry[CODE_ARGUMENTS].number / sizeof(value) + count + marks <= frame->header.words;
    return LIKELY(fit) ? count : 0;
}

/* Copies at least one value to the parameters of the method at `entry`. */
ALWAYS_INLINE void frame_fill(struct frame *frame, const union code *entry, const value *values,
                              size_t count) {
    value *parameters = frame_register(frame, entry[CODE_ARGUMENTS].number);
    parameters[0] = values[0];
    if (count < 2)
        return;
    parameters[1] = values[1];
    if (count == 2)
        return;
    count = arguments_taken(frame, entry, count, 0);
    for (size_t i = 2; i < count; i++)
        parameters[i] = values[i];
}

/* Copies a message's arguments into the frame, and returns the entry of the method it selects. */
ALWAYS_INLINE const union code *frame_accept(struct frame *frame, const union code *table,
                                             const struct message *message,
                                             const union code *code) {
    const union code *entry = table[code[message->header.extra].number].to;
    frame_fill(frame, entry, message->arguments, (size_t)message->header.words - MESSAGE_WORDS);
    return entry;
}

#endif
