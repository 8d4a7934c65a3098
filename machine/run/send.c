#include "machine/run/send.h"

#include "machine/primitives/function.h"
#include "machine/primitives/host.h"
#include "machine/process/channel.h"
#include "machine/site/far.h"

static void make_ready(struct machine *m, struct frame *frame) {
    frame->next = m->scheduler.stack;
    m->scheduler.stack = (struct cell *)frame;
}

static void wake(struct machine *m, struct channel *channel, const union code *selector,
                 const value *arguments, size_t count) {
    struct frame *object = channel_take_object(&m->heap, channel);
    object->pc = object->pc[selector->number].to;
    value *parameters = frame_register(object, object->pc[CODE_ARGUMENTS].number);
    for (size_t i = 0; i < count; i++)
        parameters[i] = arguments[i];
    make_ready(m, object);
}

static void serve(struct machine *m, const struct channel *service, const union code *selector,
                  const value *arguments, size_t count) {
    enum primitive primitive = service_table(service)->primitives[selector->number];
    if (primitive != PRIMITIVE_host_call)
        primitive_function(primitive)(m, arguments);
    else if (m->secondary)
        far_send_to_host(m, service, arguments, count);
    else
        host_send(m, service, arguments);
}

static void deliver(struct machine *m, struct channel *channel, const union code *selector,
                    const value *arguments, size_t count) {
    m->pc = selector;
    data_thaw_if_need_be(m, channel);
    if (channel->header.extra < 0) {
        wake(m, channel, selector, arguments, count);
    } else if (channel->header.extra == CHANNEL_SERVICE) {
        serve(m, channel, selector, arguments, count);
    } else if (channel_spans_sites(channel)) {
        far_send(m, channel, (int32_t)(selector - m->image.code), arguments, count, true);
    } else {
        if (channel->header.extra >= BACKLOG_BATCH)
            backlog_note(&m->scheduler, channel);
        channel_add_message(m, channel, (int32_t)(selector - m->image.code), arguments, count);
    }
}

/* The values are copied first, because a cell that is asked to answer to itself thaws meanwhile. */
static void answer(struct machine *m, const struct tuple *data, value reply) {
    const struct constructor *constructor = data_constructor(m->image.code, &data->header);
    size_t count = (size_t)constructor->count.number;
    for (size_t i = 0; i < count; i++)
        m->arguments[i] = data->items[i];
    deliver(m, cell_of(reply), &constructor->slot, m->arguments, count);
}

void send_from_c(struct machine *m, struct channel *channel, const union code *selector,
                 const value *arguments, size_t count, bool ends_body) {
    if (channel->header.kind == CELL_DATA && ends_body)
        answer(m, (const struct tuple *)channel, arguments[0]);
    else
        deliver(m, channel, selector, arguments, count);
}

void wait_from_c(struct machine *m, struct frame *frame, struct channel *channel) {
    data_thaw_if_need_be(m, channel);
    if (channel->header.extra <= 0) {
        channel_append(&m->heap, channel, frame, QUEUED_OBJECT);
    } else if (channel_has_message(channel)) {
        frame->pc = frame_accept(frame, frame->pc, channel_take_message(channel), m->image.code);
        make_ready(m, frame);
    } else if (channel_spans_sites(channel)) {
        far_wait(m, frame, channel);
    }
}
