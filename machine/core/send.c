#include "machine/core/send.h"

#include "machine/core/data.h"
#include "machine/core/machine.h"
#include "machine/memory/shared.h"
#include "machine/process/channel.h"

/* NULL for a variant whose label only another program knows, since there is no code for it. Only a
 * third program can put an object in that, which then takes all its questions. */
static struct frame *object_for(struct machine *m, const struct tuple *data, bool late) {
    const struct constructor *constructor = data_constructor(m->image.code, &data->header);
    if (!constructor->table.to)
        return NULL;
    struct frame *frame = heap_allocate(&m->heap, CELL_FRAME, constructor->header.header.words);
    frame->pc = late ? constructor->entry.to : constructor->table.to;
    frame->registers[0] = value_of_cell(data);
    for (intptr_t i = 0; i < constructor->count.number; i++)
        frame->registers[1 + i] = data->items[i];
    return frame;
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
        size_t count = arguments_taken(object, object->pc, meeting.count, 0);
        for (size_t i = 0; i < count; i++)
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

static void thaw(struct machine *m, struct channel *channel, bool late) {
    const struct tuple *data = (const struct tuple *)channel;
    bool asked = !data_is_ready(&channel->header);
    struct frame *frame = object_for(m, data, late);
    channel->header =
        (struct header){CELL_CHANNEL, channel->header.flags | FLAG_THAWED, CHANNEL_WORDS, 0};
    if (m->observer)
        m->options.observation.hooks->thaw(m, channel, frame, !late);
    if (frame && late)
        machine_make_ready(m, frame, FROM_BODY);
    else if (frame)
        channel_append(&m->heap, channel, frame, QUEUED_OBJECT);
    for (size_t i = 0; asked && i < m->questions.count; i++) {
        struct question *question = &m->questions.items[i];
        if (question->cell != channel)
            continue;
        question->cell = NULL;
        deliver(m, channel, question->selector, question->arguments, question->count, FROM_BODY);
    }
}

void data_thaw(struct machine *m, struct channel *channel) {
    thaw(m, channel, false);
}

void data_thaw_late(struct machine *m, struct channel *channel) {
    thaw(m, channel, true);
}

static void put_off(struct machine *m, struct meeting message) {
    struct question question = {message.channel,
                                message.selector,
                                m->observer ? 2 : 1,
                                {message.arguments[0], m->observer ? message.arguments[1] : 0}};
    VECTOR_PUSH(&m->questions, question);
    if (!cell_is_shared(&message.channel->header))
        message.channel->header.extra |= DATA_ASKED;
    m->scheduler.world.has_answers = true;
    scheduler_recall(&m->scheduler);
}

/* The values are copied, because a cell that is asked to answer to itself may thaw meanwhile. */
struct meeting data_answer(struct machine *m, struct meeting message) {
    const struct tuple *data = (const struct tuple *)message.channel;
    const struct constructor *constructor = data_constructor(m->image.code, &data->header);
    struct meeting answer = {cell_of(message.arguments[0]),
                             (int32_t)(&constructor->slot - m->image.code), m->arguments,
                             constructor_count(constructor)};
    size_t count = answer.count;
    if (m->observer)
        m->arguments[answer.count++] = message.arguments[1];
    for (size_t i = 0; i < count; i++)
        m->arguments[i] = data->items[i];
    return answer;
}

static bool is_value(const struct machine *m, const struct channel *channel) {
    return value_constructor(&m->image, value_of_cell(channel)) != NULL;
}

static bool answers_at_once(const struct machine *m, const struct channel *channel,
                            enum send_origin origin) {
    bool may_owe = m->scheduler.world.has_answers && cell_is_shared(&channel->header);
    return data_is_ready(&channel->header) && !may_owe &&
           (origin == FROM_END_OF_BODY || (origin == FROM_OUTSIDE && is_value(m, channel)));
}

/* An answer may go to data in turn. That ends, since a cell holds only what is older than itself.
 */
__attribute__((noinline)) static void send_to_data(struct machine *m, struct meeting message,
                                                   enum send_origin origin) {
    while (answers_at_once(m, message.channel, origin)) {
        message = data_answer(m, message);
        origin = origin == FROM_OUTSIDE ? FROM_OUTSIDE : FROM_BODY;
    }
    if (is_value(m, message.channel)) {
        put_off(m, message);
        return;
    }
    data_thaw_if_need_be(m, message.channel);
    deliver(m, message.channel, message.selector, message.arguments, message.count, origin);
}

/* An answer that goes to a value joins the list, so a cell stays marked until all are done. */
void data_answer_all(void *machine) {
    struct machine *m = machine;
    for (size_t i = 0; i < m->questions.count; i++) {
        struct question q = m->questions.items[i];
        if (!q.cell)
            continue;
        struct meeting answer =
            data_answer(m, (struct meeting){q.cell, q.selector, q.arguments, q.count});
        channel_send(m, answer.channel, answer.selector, answer.arguments, answer.count, FROM_BODY);
    }
    VECTOR_EACH (question, &m->questions)
        if (question->cell && !cell_is_shared(&question->cell->header))
            question->cell->header.extra &= ~DATA_ASKED;
    m->questions.count = 0;
    m->scheduler.world.has_answers = false;
}

void channel_send(struct machine *m, struct channel *channel, int32_t selector,
                  const value *arguments, size_t count, enum send_origin origin) {
    if (channel->header.kind == CELL_DATA)
        send_to_data(m, (struct meeting){channel, selector, arguments, count}, origin);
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
