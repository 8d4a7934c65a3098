#include "verify/explore/blame.h"

#include "verify/explore/audience.h"
#include "verify/explore/replay.h"
#include "verify/observe/cast.h"
#include "verify/observe/describe.h"
#include "verify/observe/quote.h"
#include "verify/observe/receipts.h"
#include "verify/observe/sending.h"

#include <string.h>

enum { MOST_ENTRIES = 100, MOST_SUSPECTS = 256 };

/* An object that waits part-way or for a reply, and will wait for ever. */
struct suspect {
    struct item item;
    bool is_fault;
    bool is_go_between; /* it is no call, and holds one up, as a semaphore does */
    struct table sends; /* the channels that it would send to */
    /* For a call: the message that has its reply channel, and the frame that has that channel or
     * might take that message. Either may be NULL. */
    const struct item *request, *holder;
};

struct inquiry {
    struct state *state;
    struct observer *o;
    const struct faults *faults;
    struct arena *arena;
    VECTOR(struct suspect) suspects;
};

static const struct instruction *instruction_of(const struct inquiry *q, const struct item *item) {
    return image_instruction(&q->o->m->image, ((const struct frame *)item->cell)->pc);
}

static uint32_t wait_of(const struct inquiry *q, const struct item *item) {
    return (uint32_t)(instruction_of(q, item) - q->o->m->image.program->instructions.items);
}

static uint32_t lane_of(const struct inquiry *q, const struct item *item) {
    return lanes_owner(q->o, frame_marks(item->cell)->lane);
}

static bool is_call(const struct inquiry *q, const struct item *item) {
    return faults_wait_kind(q->faults, item) == WAIT_REPLY;
}

/* Who has what. */

/* Whether the item has the channel for that use, perhaps deep in a value. */
static bool holds(const struct inquiry *q, const struct item *item,
                  const struct named_channel *channel, unsigned use) {
    value_list pending = {0};
    struct table seen = {0};
    value **places = q->state->places;
    for (size_t i = 0, count = item_values(item, places); i < count; i++)
        if (item_uses(q->faults->uses, item, places[i]) & use)
            VECTOR_PUSH(&pending, *places[i]);
    while (pending.count && VECTOR_LAST(&pending) != value_of_cell(channel)) {
        value v = VECTOR_POP(&pending);
        if (!value_is_cell(v) || !held_count(v) || table_at(&seen, v)->number++)
            continue;
        for (size_t i = 0; i < held_count(v); i++)
            if (uses_in_cell(q->faults->uses, v, i) & use)
                VECTOR_PUSH(&pending, data_items(v)[i]);
    }
    bool found = pending.count;
    VECTOR_FREE(&pending);
    table_free(&seen);
    return found;
}

/* The newest message, or frame, that does. */
static const struct item *find_holder(const struct inquiry *q, const struct item *waiter,
                                      bool is_frame, const struct named_channel *channel,
                                      unsigned use) {
    for (size_t i = q->state->items.count; i-- > 0;) {
        const struct item *item = &q->state->items.items[i];
        if ((is_frame ? item_is_frame(item) : item->kind == ITEM_MESSAGE) &&
            item->cell != waiter->cell && holds(q, item, channel, use))
            return item;
    }
    return NULL;
}

static void add_suspect(struct inquiry *q, const struct item *item, bool is_fault) {
    struct suspect s = {.item = *item, .is_fault = is_fault};
    value_list channels = {0};
    sending_list(q->o, q->faults->uses, item->cell, item->channel, &channels);
    VECTOR_EACH (channel, &channels)
        if (*channel)
            table_at(&s.sends, *channel)->number = 1;
    VECTOR_FREE(&channels);
    if (is_call(q, item))
        s.holder = find_holder(q, item, true, item->channel, USE_SEND);
    if (is_call(q, item) && !s.holder)
        s.request = find_holder(q, item, false, item->channel, USE_SEND);
    if (s.request)
        s.holder = find_holder(q, item, true, s.request->channel, USE_WAIT);
    VECTOR_PUSH(&q->suspects, s);
}

static const struct suspect *suspect_for(const struct inquiry *q, const struct item *item) {
    VECTOR_EACH (suspect, &q->suspects)
        if (suspect->item.cell == item->cell)
            return suspect;
    return NULL;
}

/* Returns whether the list has an object with that fault. */
static bool add_faulty(struct inquiry *q, const item_list *items, struct fault fault, size_t most) {
    size_t found = 0;
    VECTOR_EACH (item, items)
        if (item->kind == ITEM_OBJECT && wait_of(q, item) == fault.what && found++ < most &&
            q->suspects.count < MOST_SUSPECTS)
            add_suspect(q, item, true);
    return found;
}

static bool is_go_between(const struct inquiry *q, const struct suspect *s) {
    VECTOR_EACH (call, &q->suspects)
        if (call->holder && call->holder->cell == s->item.cell)
            return !is_call(q, &s->item);
    return false;
}

/* A search can prove that a wait never ends where one run cannot. The oldest object there is then
 * taken to be the one. */
static void list_suspects(struct inquiry *q, uint32_t set) {
    item_list stranded = {0};
    replay_list_stranded(q->state, true, &stranded);
    struct fault_list list = faults_of(q->faults, set);
    VECTOR_EACH (fault, &list)
        if ((fault->kind == FAULT_LOST || fault->kind == FAULT_DEADLOCK) &&
            !add_faulty(q, &stranded, *fault, SIZE_MAX))
            add_faulty(q, &q->state->items, *fault, 1);
    VECTOR_EACH (item, &stranded)
        if ((is_call(q, item) || faults_wait_kind(q->faults, item) == WAIT_PART_WAY) &&
            !item->channel->internal && q->suspects.count < MOST_SUSPECTS && !suspect_for(q, item))
            add_suspect(q, item, false);
    VECTOR_EACH (suspect, &q->suspects)
        suspect->is_go_between = is_go_between(q, suspect);
    VECTOR_FREE(&stranded);
}

/* Who is to blame. */

static const char *keep_line(const struct inquiry *q) {
    return arena_copy(q->arena, buffer_text(&q->o->line), q->o->line.length);
}

static struct party party_at(const struct inquiry *q, uint32_t lane, const struct instruction *at) {
    buffer_truncate(&q->o->line, 0);
    lanes_describe(q->o, lane, &q->o->line);
    return (struct party){keep_line(q), program_blame(q->o->m->image.program, at)};
}

static struct party party_of(const struct inquiry *q, const struct item *item) {
    return party_at(q, lane_of(q, item), instruction_of(q, item));
}

static bool would_send(const struct suspect *s, const struct named_channel *channel) {
    return channel && table_get(&s->sends, value_of_cell(channel)).number;
}

/* A call queues where its request lies, or else where its holder waits. */
static const struct named_channel *queue_of(const struct suspect *s) {
    return s->request ? s->request->channel : s->holder ? s->holder->channel : s->item.channel;
}

/* How much it tells to say that one waits for the other. One that stands in the same queue, or in
 * the waiter's own, would only pass on what both of them lack. */
enum weight {
    WEIGHT_NONE,
    WEIGHT_ITSELF,
    WEIGHT_SAME_QUEUE,
    WEIGHT_GO_BETWEEN,
    WEIGHT_SAME_LANE,
    WEIGHT_OTHER
};

static enum weight weigh(const struct inquiry *q, const struct suspect *s,
                         const struct suspect *other) {
    bool wakes_holder = s->holder && would_send(other, s->holder->channel) &&
                        (s->request || faults_wait_kind(q->faults, s->holder) != WAIT_IDLE);
    if ((s->holder && other->item.cell == s->holder->cell) ||
        !(wakes_holder || would_send(other, s->item.channel)))
        return WEIGHT_NONE;
    if (other == s)
        return WEIGHT_ITSELF;
    if (other->holder && other->holder->cell == s->item.cell && !is_call(q, &s->item))
        return WEIGHT_SAME_QUEUE;
    if (queue_of(other) == queue_of(s))
        return WEIGHT_SAME_QUEUE;
    if (other->is_go_between)
        return WEIGHT_GO_BETWEEN;
    return lane_of(q, &other->item) == lane_of(q, &s->item) ? WEIGHT_SAME_LANE : WEIGHT_OTHER;
}

/* Blames the weightiest suspects, if they weigh at least so much. */
static void blame_senders(const struct inquiry *q, const struct suspect *s, enum weight least,
                          struct blame *b) {
    VECTOR_EACH (other, &q->suspects)
        if (weigh(q, s, other) > least)
            least = weigh(q, s, other);
    VECTOR_EACH (other, &q->suspects)
        if (weigh(q, s, other) == least && b->count < MOST_BLAMED)
            b->blamed[b->count++] = party_of(q, &other->item);
}

static void blame_one(struct blame *b, enum blame_reason reason, struct party party) {
    b->reason = reason;
    b->blamed[b->count++] = party;
}

static enum blame_reason reason_for_receipt(const struct suspect *s, struct receipt receipt) {
    if (s->holder || s->request)
        return BLAME_KEPT;
    return receipt.at->opcode == OP_METHOD ? BLAME_DROPPED : BLAME_ENDED;
}

static void blame_for_call(const struct inquiry *q, const struct suspect *s, struct blame *b) {
    const struct suspect *holder = s->holder ? suspect_for(q, s->holder) : NULL;
    const struct message *request = s->request ? s->request->cell : NULL;
    struct receipt receipt = receipts_find(q->o, s->item.channel);
    bool is_untaken = request && !s->request->channel->internal &&
                      request->header.extra != q->o->m->image.reply_selector;
    if (s->holder && !(holder && holder->is_fault && is_call(q, s->holder)))
        blame_senders(q, s, WEIGHT_SAME_LANE, b);
    if (b->count)
        b->through = party_of(q, s->holder).actor;
    else if (holder && (holder->is_fault || !is_untaken))
        blame_one(b, BLAME_WAITING, party_of(q, s->holder));
    else if (is_untaken)
        blame_one(b, BLAME_UNTAKEN,
                  party_at(q, observed_sender(request),
                           observed_instruction(q->o, request->header.extra)));
    else if (receipt.at)
        blame_one(b, reason_for_receipt(s, receipt), party_at(q, receipt.lane, receipt.at));
    else if (s->holder)
        blame_one(b, BLAME_KEPT, party_of(q, s->holder));
    else
        b->reason = BLAME_LOST;
}

static struct blame blame_for(const struct inquiry *q, const struct suspect *s) {
    const struct instruction *at;
    struct blame b = {.fault = is_call(q, &s->item) ? FAULT_LOST : FAULT_DEADLOCK,
                      .wait = wait_of(q, &s->item),
                      .waiter = party_of(q, &s->item)};
    audience_describe_item(q->o, &s->item, &at);
    b.text = keep_line(q);
    if (b.fault == FAULT_LOST)
        blame_for_call(q, s, &b);
    else
        blame_senders(q, s, WEIGHT_ITSELF, &b);
    return b;
}

struct blame_list blame_find(struct state *state, const struct faults *faults, uint32_t set,
                             struct arena *arena) {
    struct inquiry q = {.state = state, .o = state->o, .faults = faults, .arena = arena};
    list_suspects(&q, set);
    size_t most = q.suspects.count < MOST_ENTRIES ? q.suspects.count : MOST_ENTRIES;
    struct blame_list list = {ARENA_ARRAY(arena, struct blame, most + 1), 0};
    VECTOR_EACH (suspect, &q.suspects) {
        if (!suspect->is_fault || list.count == most)
            continue;
        struct blame b = blame_for(&q, suspect);
        if (b.count || b.reason == BLAME_LOST) /* else it only shares its code with a deadlock */
            list.items[list.count++] = b;
    }
    VECTOR_EACH (suspect, &q.suspects)
        table_free(&suspect->sends);
    VECTOR_FREE(&q.suspects);
    return list;
}

/* Printing. */

static const struct {
    const char *key, *before, *after; /* the words go round the name */
} reasons[] = {
    [BLAME_WAITING] = {"waiting", "for ", ", which waits at "},
    [BLAME_KEPT] = {"kept", "for ", ", which keeps the request that it took at "},
    [BLAME_DROPPED] = {"dropped", "for ", ", which dropped the request that it took at "},
    [BLAME_ENDED] = {"ended", "because what ", " has called ends without answering, at "},
    [BLAME_UNTAKEN] = {"untaken", "because nobody took the request that ", " sent at "},
    [BLAME_LOST] = {"lost", "", ""},
};

void blame_add_text(struct observer *o, struct blame_list list, struct fault fault,
                    struct buffer *out) {
    VECTOR_EACH (b, &list) {
        if (b->fault != fault.kind || b->wait != fault.what)
            continue;
        buffer_format(out, "    %s waits ", b->waiter.actor);
        if (b->through)
            buffer_format(out, "through %s ", b->through);
        for (size_t i = 0; i < b->count; i++) {
            buffer_format(out, "%s%s%s%s", i ? ", or " : "", reasons[b->reason].before,
                          b->blamed[i].actor, reasons[b->reason].after);
            describe_place(o, b->blamed[i].place, out);
        }
        buffer_add_text(out, b->count ? "\n" : "because the request is lost\n");
    }
}

static void add_json_text(const char *key, const char *text, struct buffer *out) {
    buffer_format(out, "\"%s\": ", key);
    quote_json(out, &(struct buffer){(char *)text, strlen(text), 0});
    buffer_add_text(out, ", ");
}

static void add_json_party(struct observer *o, struct party party, struct buffer *out) {
    add_json_text("actor", party.actor, out);
    buffer_add_text(out, "\"place\": ");
    buffer_truncate(&o->line, 0);
    describe_place(o, party.place, &o->line);
    quote_json(out, &o->line);
}

void blame_add_json(struct observer *o, struct blame_list list, struct buffer *out) {
    buffer_add_byte(out, '[');
    VECTOR_EACH (b, &list) {
        buffer_add_text(out, b == list.items ? "{" : ", {");
        add_json_party(o, b->waiter, out);
        buffer_add_text(out, ", ");
        add_json_text("text", b->text, out);
        add_json_text("why", reasons[b->reason].key, out);
        if (b->through)
            add_json_text("through", b->through, out);
        buffer_add_text(out, "\"on\": [");
        for (size_t i = 0; i < b->count; i++) {
            buffer_add_text(out, i ? ", {" : "{");
            add_json_party(o, b->blamed[i], out);
            buffer_add_byte(out, '}');
        }
        buffer_add_text(out, "]}");
    }
    buffer_add_byte(out, ']');
}
