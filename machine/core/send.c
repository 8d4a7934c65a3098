#include "machine/core/send.h"

#include "machine/core/machine.h"
#include "machine/process/channel.h"

void data_thaw(struct machine *m, struct channel *channel) {
    const struct tuple *data = (const struct tuple *)channel;
    const struct constructor *constructor = data_constructor(m->image.code, &channel->header);
    struct frame *frame = heap_allocate(&m->heap, CELL_FRAME, constructor->header.header.words);
    frame->pc = constructor->table.to;
    frame->registers[0] = value_of_cell(channel);
    for (intptr_t i = 0; i < constructor->count.number; i++)
        frame->registers[1 + i] = data->items[i];
    channel->header = (struct header){CELL_CHANNEL, channel->header.flags, CHANNEL_WORDS, 0};
    channel_append(&m->heap, channel, frame, QUEUED_OBJECT);
}

__attribute__((noinline)) static void add_message(struct machine *m, struct channel *channel,
                                                  int32_t selector, const value *arguments,
                                                  size_t count, bool may_hold) {
    if (may_hold && channel->header.extra >= BACKLOG_BATCH)
        backlog_note(&m->scheduler, channel);
    if (channel->header.extra == CHANNEL_DATA - 1)
        machine_fail(m, m->pc, "a channel can hold no more than %d messages", CHANNEL_DATA - 1);
    struct message *message = heap_allocate(&m->heap, CELL_MESSAGE, message_words(count));
    message->header.extra = selector;
    message->arguments[0] = 0;
    for (size_t i = 0; i < count; i++)
        message->arguments[i] = arguments[i];
    channel_append(&m->heap, channel, message, QUEUED_MESSAGE);
}

void machine_make_ready(struct machine *m, struct frame *frame, enum send_origin origin) {
    if (origin == FROM_OUTSIDE) {
        scheduler_enqueue(&m->scheduler, frame);
    } else {
        frame->next = m->scheduler.stack;
        m->scheduler.stack = (struct cell *)frame;
    }
}

void channel_wake(struct machine *m, struct frame *object, struct meeting meeting,
                  enum send_origin origin) {
    heap_barrier(&m->heap, object);
    if (m->observer) {
        m->options.observation.hooks->meet(m, object, &meeting);
    } else {
        object->pc = object->pc[m->image.code[meeting.selector].number].to;
        value *parameters = frame_register(object, object->pc[CODE_ARGUMENTS].number);
        for (size_t i = 0; i < meeting.count; i++)
            parameters[i] = meeting.arguments[i];
    }
    machine_make_ready(m, object, origin);
}

__attribute__((noinline)) static void wake_first(struct machine *m, struct channel *channel,
                                                 int32_t selector, const value *arguments,
                                                 size_t count, enum send_origin origin) {
    channel_wake(m, channel_take_object(&m->heap, channel),
                 (struct meeting){channel, selector, arguments, count}, origin);
}

/* Every message between sites passes here twice, so each case ends in a jump to its own function.
 */
ALWAYS_INLINE void deliver(struct machine *m, struct channel *channel, int32_t selector,
                           const value *arguments, size_t count, enum send_origin origin) {
    int32_t queued = channel->header.extra;
    bool may_hold = origin != FROM_OUTSIDE && !m->scheduler.backlog.is_off;
    if (origin != FROM_OUTSIDE)
        m->pc = &m->image.code[selector];
    if (queued < 0)
        wake_first(m, channel, selector, arguments, count, origin);
    else if (channel_spans_sites(channel))
        m->far->send(m, channel, selector, arguments, count, may_hold);
    else if (queued == CHANNEL_SERVICE)
        m->serve(m, channel, selector, arguments, count);
    else
        add_message(m, channel, selector, arguments, count, may_hold);
}

/* If it may answer at once, the answer is sent instead. Its values are copied, because a cell that
 * is asked to answer to itself thaws meanwhile. */
__attribute__((noinline)) static void send_to_data(struct machine *m, struct channel *channel,
                                                   int32_t selector, const value *arguments,
                                                   size_t count, enum send_origin origin) {
    if (origin == FROM_END_OF_BODY) {
        const struct tuple *data = (const struct tuple *)channel;
        const struct constructor *constructor = data_constructor(m->image.code, &data->header);
        channel = cell_of(arguments[0]);
        selector = (int32_t)(&constructor->slot - m->image.code);
        count = (size_t)constructor->count.number;
        arguments = m->arguments;
        for (size_t i = 0; i < count; i++)
            m->arguments[i] = data->items[i];
    }
    data_thaw_if_need_be(m, channel);
    deliver(m, channel, selector, arguments, count, origin);
}

void channel_send(struct machine *m, struct channel *channel, int32_t selector,
                  const value *arguments, size_t count, enum send_origin origin) {
    if (channel->header.kind == CELL_DATA)
        send_to_data(m, channel, selector, arguments, count, origin);
    else
        deliver(m, channel, selector, arguments, count, origin);
}

void channel_reply(struct machine *m, value to, const value *arguments, size_t count) {
    if (m->observer)
        m->options.observation.hooks->reply(m, to, arguments, count);
    else
        channel_send(m, cell_of(to), m->image.reply_selector, arguments, count, FROM_OUTSIDE);
}

/* A method with no parameter has a spare register for the zero that its message holds. */
void channel_wait(struct machine *m, struct frame *frame, struct channel *channel) {
    data_thaw_if_need_be(m, channel);
    if (channel->header.extra <= 0) {
        channel_append(&m->heap, channel, frame, QUEUED_OBJECT);
    } else if (channel_has_message(channel)) {
        const struct message *message = channel_take_message(channel);
        channel_wake(m, frame,
                     (struct meeting){channel, message->header.extra, message->arguments,
                                      message->header.words - MESSAGE_WORDS},
                     FROM_BODY);
    } else if (channel_spans_sites(channel)) {
        m->far->wait(m, frame, channel);
    }
}
