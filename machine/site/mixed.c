/* Channels at which objects of other sites wait; see home.h. */
#include "machine/site/home.h"

#include "machine/primitives/queues.h"
#include "machine/process/channel.h"
#include "machine/site/parcel.h"

struct hidden_channel {
    struct channel channel;
    size_t stand_ins;
    size_t empty; /* of those */
};

static struct hidden_channel *hidden_of(const struct channel *mixed) {
    return (struct hidden_channel *)mixed->last;
}

/* A stand-in is shaped like a message. Returns NULL for an empty one. */
static struct import *ticket_held_by(const struct cell *stand_in) {
    return import_of(cell_of(((const struct message *)stand_in)->arguments[0]));
}

static void mix(struct machine *m, struct channel *channel) {
    struct hidden_channel *hidden =
        heap_allocate(&m->heap, CELL_CHANNEL, WORDS_FOR(sizeof *hidden));
    hidden->channel.header.extra = channel->header.extra;
    hidden->channel.last = channel->last;
    hidden->stand_ins = hidden->empty = 0;
    heap_barrier(&m->heap, channel);
    channel->header.extra = CHANNEL_MIXED;
    channel->last = (struct cell *)hidden;
}

static void note_stand_in_gone(struct machine *m, struct channel *channel) {
    struct hidden_channel *hidden = hidden_of(channel);
    if (--hidden->stand_ins)
        return;
    heap_barrier(&m->heap, channel);
    channel->header.extra = hidden->channel.header.extra;
    channel->last = hidden->channel.last;
}

static void grant(struct machine *m, struct import *ticket, int32_t selector,
                  const value *arguments, size_t count) {
    pack_record(m, ticket->link->home, (struct heading){RECORD_SEND, selector, ticket->link, count},
                arguments);
    import_drop(m->site, ticket);
}

/* A message without arguments has a zero for one, which the method's spare register takes. */
void home_add_stand_in(struct machine *m, struct channel *channel, value ticket) {
    data_thaw_if_need_be(m, channel);
    if (channel_has_message(channel)) {
        const struct message *message = channel_take_message(channel);
        grant(m, import_of(cell_of(ticket)), message->header.extra, message->arguments,
              message->header.words - MESSAGE_WORDS);
        return;
    }
    if (channel->header.extra != CHANNEL_MIXED)
        mix(m, channel);
    struct message *stand_in = heap_allocate(&m->heap, CELL_MESSAGE, message_words(1));
    stand_in->arguments[0] = ticket;
    channel_append(&m->heap, &hidden_of(channel)->channel, stand_in, QUEUED_OBJECT);
    hidden_of(channel)->stand_ins++;
}

/* The objects of a site that has ended take nothing with them. */
void home_deliver(struct machine *m, struct channel *channel, int32_t selector,
                  const value *arguments, size_t count) {
    while (channel->header.extra == CHANNEL_MIXED) {
        struct frame *object = channel_take_object(&m->heap, &hidden_of(channel)->channel);
        if (object->header.kind == CELL_FRAME) {
            channel_wake(m, object, (struct meeting){channel, selector, arguments, count},
                         FROM_OUTSIDE);
            return;
        }
        struct import *ticket = ticket_held_by((struct cell *)object);
        hidden_of(channel)->empty -= !ticket;
        note_stand_in_gone(m, channel);
        if (!ticket)
            continue;
        if (!site_has_ended(ticket->link->home)) {
            grant(m, ticket, selector, arguments, count);
            return;
        }
        import_drop(m->site, ticket);
    }
    channel_send(m, channel, selector, arguments, count, FROM_OUTSIDE);
}

void home_wait(struct machine *m, struct frame *frame, struct channel *channel) {
    channel_append(&m->heap, &hidden_of(channel)->channel, frame, QUEUED_OBJECT);
}

bool home_withdraw(struct machine *m, struct channel *channel, value token) {
    return channel_withdraw(m, &hidden_of(channel)->channel, token);
}

static void clear_away_empty(struct machine *m, struct channel *channel) {
    struct hidden_channel *hidden = hidden_of(channel);
    for (struct cell *before = hidden->channel.last; hidden->empty;)
        if (before->next->header.kind == CELL_MESSAGE && !ticket_held_by(before->next)) {
            channel_remove_object(&m->heap, &hidden->channel, before);
            hidden->empty--;
            note_stand_in_gone(m, channel);
        } else {
            before = before->next;
        }
}

void home_cancel(struct machine *m, struct channel *channel, const struct link *ticket) {
    const struct proxy *proxy = link_proxy(m, ticket);
    if (!proxy)
        return;
    struct hidden_channel *hidden = hidden_of(channel);
    import_drop(m->site, proxy->import);
    if (2 * ++hidden->empty >= (size_t)-hidden->channel.header.extra)
        clear_away_empty(m, channel);
}
