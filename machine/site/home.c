/* Opening parcels, and answering the tickets that have come back. */
#include "machine/site/home.h"

#include "machine/core/data.h"
#include "machine/memory/text.h"
#include "machine/outside/console.h"
#include "machine/primitives/host.h"
#include "machine/primitives/primitives.h"
#include "machine/primitives/queues.h"
#include "machine/process/channel.h"
#include "machine/site/far.h"
#include "machine/site/parcel.h"

#include <string.h>

void home_launch(struct machine *m, const union code *entry, size_t words, const value *arguments,
                 size_t count) {
    struct frame *frame = heap_allocate(&m->heap, CELL_FRAME, words);
    frame->pc = entry;
    if (m->observer)
        m->options.observation.hooks->launch(m, frame, arguments, count);
    else
        memcpy(frame->registers, arguments, count * sizeof(value));
    scheduler_enqueue(&m->scheduler, frame);
}

void home_release(void *machine, value probe) {
    import_drop(((struct machine *)machine)->site, import_of(cell_of(probe)));
}

/* A message for a wait's ticket is for an object of this site. A data cell that another site asks
 * is answered here, since sending to it would thaw it into an ordinary channel for good. */
static void take_message(struct machine *m, const struct link *link, struct heading heading) {
    struct channel *channel = (struct channel *)link->entry.cell;
    if (link->kind == LINK_WAIT) {
        far_receive(m, (struct proxy *)channel, heading.word, heading.count);
    } else if (channel->header.kind == CELL_DATA && value_is_proxy(m->arguments[0])) {
        const struct link *reply = import_of(cell_of(m->arguments[0]))->link;
        struct meeting answer =
            data_answer(m, (struct meeting){channel, heading.word, m->arguments, heading.count});
        if (heading.kind == RECORD_QUESTION)
            pack_record(m, reply->home,
                        (struct heading){RECORD_ANSWER, answer.selector, reply, answer.count},
                        answer.arguments);
        else
            channel_send(m, answer.channel, answer.selector, answer.arguments, answer.count,
                         FROM_OUTSIDE);
    } else {
        channel_send(m, channel, heading.word, m->arguments, heading.count, FROM_OUTSIDE);
    }
}

/* Puts back a message that was given to an object which had been withdrawn. It was the oldest, so
 * it goes to the front: in the ring of a queue, a cell that is appended is first if `last` is not
 * moved. */
static void take_back(struct machine *m, struct channel *channel, struct heading heading) {
    struct cell *last = channel_has_message(channel) ? channel->last : NULL;
    channel_send(m, channel, heading.word, m->arguments, heading.count, FROM_OUTSIDE);
    if (last)
        channel->last = last;
}

/* Keeps a probe for as long as its sender should be held back. `batch` counts the messages that it
 * follows; with none, it only asks whether it has arrived. A probe at the site itself follows
 * requests to print. */
static void take_probe(struct machine *m, const struct link *link, int32_t batch, value probe) {
    if (link->kind == LINK_SITE && output_is_full(&m->console->output))
        VECTOR_PUSH(&m->site->printers, probe);
    else if (link->kind == LINK_SITE || !batch ||
             !backlog_hold_far(&m->scheduler, (struct channel *)link->entry.cell,
                               (struct far_batch){probe, batch, link->taken_afar}))
        home_release(m, probe);
}

static void serve_as_main(struct machine *m, struct heading heading) {
    m->console->output.relaying = true;
    if (heading.kind == RECORD_HOST)
        host_send(m, heading.target, m->arguments);
    else
        ((primitive_body *)heading.target)(m, m->arguments);
    m->console->output.relaying = false;
}

/* Only a program with a cluster needs this. Data that an agent has made serves others as in any
 * site. But an agent's own channels take messages only as records, so it answers those by proxy.
 * And no data takes a label that the program does not know, although its type may be open. */
static bool is_dealt_with(struct machine *m, const struct heading *heading) {
    bool is_message = heading->kind <= RECORD_RETURN;
    if (heading->kind > RECORD_PROBE || !link_leads_to_data(heading->target)) {
        if (m->site->agent)
            m->site->agent->take(m, heading);
        return m->site->agent;
    }
    if (is_message && (size_t)m->image.code[heading->word].number == m->image.program->labels.count)
        return true;
    const struct header *reply = is_message ? header_of(m->arguments[0]) : NULL;
    if (reply && m->site->agent && reply->kind == CELL_CHANNEL && reply->extra != CHANNEL_SERVICE)
        m->arguments[0] = far_proxy(m, link_export(m, LINK_CHANNEL, cell_of(m->arguments[0])));
    return false;
}

static void take_record(struct machine *m, struct heading heading) {
    struct link *link = (struct link *)heading.target;
    if (UNLIKELY(m->site->sites->cluster) && is_dealt_with(m, &heading))
        return;
    switch (heading.kind) {
    case RECORD_AGENT:
        break;
    case RECORD_SEND:
    case RECORD_QUESTION:
    case RECORD_ANSWER:
        take_message(m, link, heading);
        break;
    case RECORD_RETURN:
        take_back(m, (struct channel *)link->entry.cell, heading);
        break;
    case RECORD_WAIT:
        link->taken_afar = true;
        home_add_stand_in(m, (struct channel *)link->entry.cell, m->arguments[0]);
        break;
    case RECORD_CANCEL:
        home_cancel(m, (struct channel *)link->entry.cell, far_cancelled(m));
        break;
    case RECORD_PROBE:
        take_probe(m, link, heading.word, m->arguments[0]);
        break;
    case RECORD_LAUNCH:
        m->pc = heading.target;
        home_launch(m, heading.target, (size_t)heading.word, m->arguments, heading.count);
        break;
    case RECORD_PRIMITIVE:
    case RECORD_HOST:
        m->pc = &m->image.code[heading.word];
        serve_as_main(m, heading);
        break;
    }
}

/* Queues the records after `first` that repeat it, but for their plain arguments, as
 * far as the nursery has room. The channel has a message already. Returns where that has ended. */
static const value *take_stream(struct heap *heap, struct channel *channel, const value *first,
                                const value *end) {
    struct heading heading = heading_at(first);
    size_t stride = HEADING_WORDS + heading.count, words = message_words(heading.count);
    const value *next = first + stride;
    struct cell *last = channel->last, *oldest = last->next;
    int32_t queued = channel->header.extra;
    heap_barrier(heap, channel);
    heap_barrier(heap, last);
    for (; next < end && next[0] == first[0] && next[1] == first[1] &&
           words_are_plain(next + HEADING_WORDS, heading.count) &&
           heap->middle - heap->next >= (ptrdiff_t)words && queued < CHANNEL_DATA - 1;
         next += stride, queued++) {
        struct message *message = heap_bump(heap, CELL_MESSAGE, words);
        message->header.extra = heading.word;
        message->arguments[0] = 0;
        copy_few(message->arguments, next + HEADING_WORDS, heading.count);
        last = last->next = (struct cell *)message;
    }
    last->next = oldest;
    channel->last = last;
    channel->header.extra = queued;
    return next;
}

/* Most records are messages of plain words, to an ordinary channel. Those need no unpacking. */
static bool take_plain_send(struct machine *m, struct unpacker *u) {
    struct heading heading = heading_at(u->next);
    const struct link *link = heading.target;
    const value *arguments = u->next + HEADING_WORDS;
    if (heading.kind != RECORD_SEND || m->site->sites->cluster || link->kind != LINK_CHANNEL ||
        link->entry.cell->header.kind != CELL_CHANNEL || !words_are_plain(arguments, heading.count))
        return false;
    struct channel *channel = (struct channel *)link->entry.cell;
    channel_send(m, channel, heading.word, arguments, heading.count, FROM_OUTSIDE);
    u->next = channel_has_message(channel) && heading.count <= TRIFLING_WORDS
                  ? take_stream(&m->heap, channel, u->next, u->parcel->words + u->parcel->complete)
                  : arguments + heading.count;
    return true;
}

static void open_parcel(struct machine *m, struct parcel *parcel) {
    struct unpacker u = {.m = m, .parcel = parcel, .next = parcel->words};
    while (parcel->complete && u.next < parcel->words + parcel->complete) {
        if (!take_plain_send(m, &u))
            take_record(m, unpack_record(&u));
        scheduler_collect_if_due(&m->scheduler);
    }
    VECTOR_FREE(&u.seen);
}

static void answer_watch(struct machine *m, const struct link *ticket) {
    const struct exit_reason *reason = ticket_of(ticket)->exit_reason;
    if (!reason) /* the site has merely run out of work */
        return;
    value answer[] = {value_of_boolean(reason->failed),
                      text_new(&m->heap, reason->why, reason->length)};
    channel_reply(m, value_of_cell(ticket->entry.cell), answer,
                  ticket->kind == LINK_WATCH ? COUNT_OF(answer) : 0);
}

static void take_dropped(struct machine *m, struct link *link) {
    const struct agent *agent = m->site->agent;
    if (agent && agent->forget && !link_leads_to_data(link)) {
        if (!link->unposted)
            agent->forget(m, link);
    } else if (link->kind == LINK_PROBE || link->kind == LINK_WAIT)
        far_answer(m, (struct proxy *)link->entry.cell, link->kind);
    else if (link->kind == LINK_REACH)
        channel_reply(m, value_of_cell(link->entry.cell), NULL, 0);
    else if (link->kind != LINK_CHANNEL)
        answer_watch(m, link);
    if (!link->unposted) /* or else it has just been sent out again */
        link_forget(m->site, link);
}

static void take_ties(struct machine *m) {
    for (struct link **at = &m->site->agenda.dropped, *link; (link = *at);)
        if (link->kind == LINK_TIE) {
            *at = link->next;
            take_dropped(m, link);
        } else {
            at = &link->next;
        }
}

/* Links come last, since the parcels may be addressed to them. But ties come first: a parcel may be
 * from a site that has already heard of the ending which they tell of. */
void home_receive(struct machine *m) {
    struct site *site = m->site;
    if (site->agent)
        take_ties(m);
    for (struct parcel *parcel = site->agenda.parcels.first; parcel; parcel = parcel->next)
        open_parcel(m, parcel);
    for (struct link *link = site->agenda.dropped, *next; link; link = next) {
        next = link->next;
        take_dropped(m, link);
    }
    while (site->printers.count && !output_is_full(&m->console->output))
        home_release(m, VECTOR_POP(&site->printers));
    scheduler_collect_if_due(&m->scheduler);
}

/* ---- Channels at which objects of other sites wait ---- */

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

/* Gives the message to the first object in the queue, here or afar. Stand-ins that are empty, or
 * whose site has ended, are dropped on the way and take no message. */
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
