#include "verify/observe/receipts.h"

/* The table holds the lane in the upper half, and below it a word of code, or this. */
#define LOST UINT32_MAX

static void note(struct observer *o, value v, uint64_t receipt, bool replaces) {
    const struct named_channel *channel = o->driver->channel_of(o, v);
    if (!channel)
        return;
    union table_value *known = table_at(&o->receipts, table_pair(channel->name, channel->number));
    if (replaces || !known->number)
        known->number = receipt;
}

static uint64_t receipt_of(const struct observer *o, const struct frame *frame, size_t offset) {
    return (uint64_t)frame_marks(frame)->lane << 32 |
           (uint32_t)(frame->pc + offset - o->m->image.code);
}

void receipts_note_message(struct observer *o, const struct frame *taker, const value *arguments,
                           size_t count) {
    for (size_t i = 0; observer_replays(o) && i < count; i++)
        note(o, arguments[i], taker ? receipt_of(o, taker, CODE_ARGUMENTS) : LOST, true);
}

void receipts_note_start(struct observer *o, const struct frame *frame, size_t count) {
    for (size_t i = 0; observer_replays(o) && i < count; i++)
        note(o, frame->registers[i], receipt_of(o, frame, 0), false);
}

struct receipt receipts_find(const struct observer *o, const struct named_channel *channel) {
    uint64_t known = table_get(&o->receipts, table_pair(channel->name, channel->number)).number;
    if (!known || known == LOST)
        return (struct receipt){0};
    return (struct receipt){(uint32_t)(known >> 32), observed_instruction(o, (int32_t)known)};
}
