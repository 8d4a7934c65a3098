/* Sending from C. */
#include "machine/process/channel.h"

#include "machine/core/machine.h"

void channel_add_message(struct machine *m, struct channel *channel, int32_t selector,
                         const value *arguments, size_t count) {
    if (channel->header.extra == CHANNEL_DATA - 1)
        machine_fail(m, m->pc, "a channel can hold no more than %d messages", CHANNEL_DATA - 1);
    struct message *message = heap_allocate(&m->heap, CELL_MESSAGE, message_words(count));
    message->header.extra = selector;
    message->arguments[0] = 0;
    for (size_t i = 0; i < count; i++)
        message->arguments[i] = arguments[i];
    channel_append(&m->heap, channel, message, QUEUED_MESSAGE);
}

void channel_wake(struct machine *m, struct frame *object, int32_t selector, const value *arguments,
                  size_t count) {
    heap_barrier(&m->heap, object);
    object->pc = object->pc[m->image.code[selector].number].to;
    value *parameters = frame_register(object, object->pc[CODE_ARGUMENTS].number);
    for (size_t i = 0; i < count; i++)
        parameters[i] = arguments[i];
    scheduler_enqueue(&m->scheduler, object);
}

void channel_deliver(struct machine *m, struct channel *channel, int32_t selector,
                     const value *arguments, size_t count) {
    data_thaw_if_need_be(m, channel);
    if (channel_spans_sites(channel))
        m->far->send(m, channel, selector, arguments, count);
    else if (channel->header.extra >= 0)
        channel_add_message(m, channel, selector, arguments, count);
    else
        channel_wake(m, channel_take_object(&m->heap, channel), selector, arguments, count);
}

void channel_reply(struct machine *m, value to, const value *arguments, size_t count) {
    if (m->observer)
        m->options.observation.hooks->reply(m->observer, to, arguments, count);
    else
        channel_deliver(m, cell_of(to), m->image.reply_selector, arguments, count);
}
