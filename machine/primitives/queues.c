/* What the libraries need of channels beyond sending and waiting. */
#include "machine/primitives/queues.h"

#include "machine/memory/live.h"
#include "machine/primitives/primitives.h"
#include "machine/process/channel.h"

bool frame_holds(const struct frame *frame, value wanted) {
    FRAME_EACH_LIVE (i, frame)
        if (frame->registers[i] == wanted)
            return true;
    return false;
}

void channel_remove_object(struct heap *heap, struct channel *channel, struct cell *before) {
    struct cell *object = before->next;
    heap_barrier(heap, channel);
    heap_barrier(heap, before);
    before->next = object->next;
    if (channel->last == object)
        channel->last = before;
    channel->header.extra -= QUEUED_OBJECT;
    object->next = NULL;
}

bool channel_withdraw(struct machine *m, struct channel *channel, value token) {
    struct cell *before = channel->last;
    for (int32_t left = -channel->header.extra; left > 0; left--) {
        struct cell *object = before->next;
        machine_burn(m, object->header.words * sizeof(value));
        if (object->header.kind == CELL_FRAME && frame_holds((struct frame *)object, token)) {
            channel_remove_object(&m->heap, channel, before);
            return true;
        }
        before = object;
    }
    return false;
}

value primitive_channel_reach(struct machine *m, const value *arguments) {
    struct channel *channel = cell_of(arguments[0]);
    if (channel->header.kind == CELL_PROXY)
        m->far->reach(m, channel, arguments[1]);
    else
        channel_reply(m, arguments[1], NULL, 0);
    return 0;
}

value primitive_channel_withdraw(struct machine *m, const value *arguments) {
    struct channel *channel = cell_of(arguments[0]);
    if (channel->header.extra == CHANNEL_SERVICE)
        return VALUE_TRUE; /* an object placed there is dropped, and has met no message */
    data_thaw_if_need_be(m, channel);
    return value_of_boolean(channel_spans_sites(channel)
                                ? m->far->withdraw(m, channel, arguments[1])
                                : channel_withdraw(m, channel, arguments[1]));
}

value primitive_channel_overtake(struct machine *m, const value *arguments) {
    if (header_of(arguments[0])->kind == CELL_DATA)
        data_thaw_late(m, cell_of(arguments[0]));
    return 0;
}

value primitive_channel_move(struct machine *m, const value *arguments) {
    struct channel *from = cell_of(arguments[0]), *to = cell_of(arguments[1]);
    data_thaw_if_need_be(m, to);
    int32_t count = from->header.extra, before = to->header.extra;
    if (from == to || !channel_has_message(from) || before < 0 || before >= CHANNEL_DATA)
        return 0;
    if (count >= CHANNEL_DATA - before)
        machine_fail(m, m->pc, "a channel can hold no more than %d messages", CHANNEL_DATA - 1);
    heap_barrier(&m->heap, to);
    if (before) {
        struct cell *first = channel_first(to);
        heap_barrier(&m->heap, to->last);
        heap_barrier(&m->heap, from->last);
        to->last->next = channel_first(from);
        from->last->next = first;
    }
    to->last = from->last;
    to->header.extra = before + count;
    from->header.extra = 0;
    return 0;
}

/* Only the observers care, and they handle this primitive themselves. */
value primitive_channel_make_internal(struct machine *m, const value *arguments) {
    (void)m, (void)arguments;
    return 0;
}

/* It only shows the observers which object is a goal's, and what its text is. */
value primitive_goal_met(struct machine *m, const value *arguments) {
    (void)m, (void)arguments;
    return 0;
}

/* It only shows the observers which wait is that of a wait-for. */
value primitive_wait_selective(struct machine *m, const value *arguments) {
    (void)m, (void)arguments;
    return 0;
}

/* Only a referee checks anything here. A run that is explored or replayed handles these itself. */
static value refer(struct machine *m, enum primitive primitive, const value *arguments,
                   value otherwise) {
    return m->options.referee ? m->options.referee->check(m, primitive, arguments) : otherwise;
}

value primitive_goal_open(struct machine *m, const value *arguments) {
    return refer(m, PRIMITIVE_goal_open, arguments, 0);
}

value primitive_check_always(struct machine *m, const value *arguments) {
    return refer(m, PRIMITIVE_check_always, arguments, VALUE_FALSE);
}

value primitive_check_sometimes(struct machine *m, const value *arguments) {
    return refer(m, PRIMITIVE_check_sometimes, arguments, 0);
}

value primitive_check_lossy(struct machine *m, const value *arguments) {
    (void)m, (void)arguments;
    return 0;
}

value primitive_check_duplicating(struct machine *m, const value *arguments) {
    (void)m, (void)arguments;
    return 0;
}
