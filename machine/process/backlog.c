/* Each group of frames held back is recorded in a cell shaped like a message. */
#include "machine/process/scheduler.h"

#include "machine/process/channel.h"

enum {
    HELD_CHANNEL,
    HELD_FRONT,   /* the channel's first message, when the group was held */
    HELD_FIRST,   /* or a probe, */
    HELD_LAST,    /* and then this is 0 */
    HELD_UNTIL,   /* in ticks */
    HELD_AWAITED, /* whether something that waits for the world outside leads to the channel */
    HELD_BATCH,   /* how many messages the channel has room for, before its patience counts */
    HELD_AFAR,    /* whether it has a receiver in another site */
    HELD_FIELDS
};

enum {
    MAX_PATIENCE = 22, /* BACKLOG_BATCH, doubled so often, still fits a channel's count */
    REVIEWS_PER_TICK = 256,
    MESSAGES_PER_MS = 1 << 18,
    CRAMPED_TICK_MS = 20,
};

/* Who may go, besides those whose queue has shrunk: nobody, those whose time is up, or those whose
 * receiver is not worth waiting for. */
enum review { REVIEW_SHRUNK, REVIEW_DUE, REVIEW_IDLE };

static int patience(const struct channel *channel) {
    return channel->header.flags >> FLAG_PATIENCE_SHIFT;
}

static void set_patience(struct channel *channel, int doublings) {
    int others = channel->header.flags & ((1 << FLAG_PATIENCE_SHIFT) - 1);
    channel->header.flags = (uint8_t)(others | doublings << FLAG_PATIENCE_SHIFT);
}

static bool has_room(const struct channel *channel, int64_t batch) {
    return channel->header.extra < batch << patience(channel) ||
           channel->header.extra >= CHANNEL_DATA;
}

void backlog_note(struct scheduler *s, struct channel *channel) {
    if (channel->header.extra == BACKLOG_BATCH) {
        set_patience(channel, 0);
        s->backlog.filled = channel;
        scheduler_interrupt(s);
    } else if (!has_room(channel, BACKLOG_BATCH) && channel != s->backlog.filled) {
        s->backlog.crowded = channel;
        scheduler_interrupt(s);
    }
}

static void hold(struct scheduler *s, struct channel *channel, struct queue group, int32_t batch,
                 bool taken_afar) {
    struct backlog *b = &s->backlog;
    struct message *held = heap_allocate(s->heap, CELL_MESSAGE, message_words(HELD_FIELDS));
    held->arguments[HELD_CHANNEL] = value_of_cell(channel);
    held->arguments[HELD_FRONT] = value_of_cell(channel_first(channel));
    held->arguments[HELD_FIRST] = value_of_cell(group.first);
    held->arguments[HELD_LAST] = value_of_cell(group.last);
    held->arguments[HELD_AWAITED] = VALUE_FALSE;
    held->arguments[HELD_BATCH] = value_of_integer(batch);
    held->arguments[HELD_AFAR] = value_of_boolean(taken_afar);
    held->arguments[HELD_UNTIL] =
        value_of_integer((int64_t)b->ticks + 1 + channel->header.extra / batch);
    queue_push(s->heap, &b->held, held);
    b->held_count++;
}

void backlog_hold(struct scheduler *s) {
    struct channel *channel = s->backlog.crowded;
    s->backlog.crowded = NULL;
    if (has_room(channel, BACKLOG_BATCH))
        return;
    struct queue group = scheduler_take_group(s);
    if (group.first)
        hold(s, channel, group, BACKLOG_BATCH, false);
}

bool backlog_hold_far(struct scheduler *s, struct channel *channel, struct far_batch batch) {
    if (channel->header.extra <= batch.count)
        set_patience(channel, 0);
    if (has_room(channel, batch.count))
        return false;
    hold(s, channel, (struct queue){cell_of(batch.probe), NULL}, batch.count, batch.taken_afar);
    return true;
}

void group_scatter(struct cell *first) {
    for (struct cell *frame = first; frame; frame = frame->next)
        frame->header.flags &= (uint8_t)~FLAG_JOINED;
}

/* Holding has not helped. The receiver may be in the group itself, so a group is first broken up;
 * a lone sender evidently has no receiver yet. `first` is NULL for a far one. */
static void give_way(struct channel *channel, int64_t batch, struct cell *first) {
    while ((!first || !first->next) && !has_room(channel, batch) &&
           patience(channel) < MAX_PATIENCE)
        set_patience(channel, patience(channel) + 1);
    group_scatter(first);
}

static bool may_go(const struct backlog *b, const value *held, enum review review) {
    struct channel *channel = cell_of(held[HELD_CHANNEL]);
    int64_t batch = integer_of(held[HELD_BATCH]);
    if (has_room(channel, batch))
        return true;
    if (review == REVIEW_SHRUNK || (review == REVIEW_IDLE && held[HELD_AWAITED] == VALUE_TRUE) ||
        (review == REVIEW_DUE && (int64_t)b->ticks < integer_of(held[HELD_UNTIL])))
        return false;
    if (review == REVIEW_IDLE || value_of_cell(channel_first(channel)) == held[HELD_FRONT])
        give_way(channel, batch, held[HELD_LAST] ? cell_of(held[HELD_FIRST]) : NULL);
    return true;
}

static void review_held(struct scheduler *s, enum review review) {
    struct backlog *b = &s->backlog;
    struct queue all = b->held;
    b->held = (struct queue){0};
    while (all.first) {
        struct message *held = queue_take(&all);
        const value *fields = held->arguments;
        if (may_go(b, fields, review)) {
            struct queue group = {cell_of(fields[HELD_FIRST]), cell_of(fields[HELD_LAST])};
            if (group.last)
                queue_append(s->heap, &s->queue, group);
            else
                s->world.release(s->world.context, fields[HELD_FIRST]);
            b->held_count--;
        } else {
            queue_push(s->heap, &b->held, held);
        }
    }
}

void backlog_tick(struct scheduler *s) {
    struct backlog *b = &s->backlog;
    if (++b->ticks < b->next_review || !b->held.first)
        return;
    review_held(s, REVIEW_DUE);
    b->next_review = b->ticks + b->held_count / REVIEWS_PER_TICK;
}

struct inquiry {
    struct backlog *backlog;
    int32_t longest; /* of the queues whose receiver may be waiting outside; 0 if there is none */
};

static bool note_reached(void *context, bool complete) {
    struct inquiry *inquiry = context;
    bool found_all = true;
    inquiry->longest = 0;
    for (struct cell *held = inquiry->backlog->held.first; held; held = held->next) {
        value *fields = ((struct message *)held)->arguments;
        const struct header *channel = header_of(fields[HELD_CHANNEL]);
        bool found = fields[HELD_AFAR] == VALUE_TRUE || channel->flags & FLAG_MARKED;
        bool reached = found || !complete;
        found_all &= found;
        fields[HELD_AWAITED] = value_of_boolean(reached);
        if (reached && channel->extra > inquiry->longest)
            inquiry->longest = channel->extra;
    }
    return found_all;
}

/* How long a tick takes when nothing runs. Slowing a sender for no reason is bad, but not as bad as
 * running out of memory. */
static int tick_milliseconds(const struct scheduler *s, int32_t longest) {
    size_t words = heap_words(s->heap) + s->backlog.shared_words;
    return words > s->heap->max_words / 4 ? CRAMPED_TICK_MS : 1 + longest / MESSAGES_PER_MS;
}

bool backlog_release(struct scheduler *s, int milliseconds) {
    struct inquiry inquiry = {&s->backlog, 0};
    if (!s->backlog.held.first)
        return false;
    review_held(s, REVIEW_SHRUNK);
    if (s->queue.first || !s->backlog.held.first)
        return s->queue.first;
    heap_probe(s->heap, note_reached, &inquiry);
    review_held(s, REVIEW_IDLE);
    if (s->queue.first)
        return true;
    int tick = s->backlog.tick_ms = tick_milliseconds(s, inquiry.longest);
    s->world.poll(s->world.context, milliseconds >= 0 && milliseconds < tick ? milliseconds : tick);
    backlog_tick(s);
    return true;
}
