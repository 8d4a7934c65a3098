#include "verify/explore/rivals.h"

#include "verify/observe/sites.h"

#include <string.h>

enum { MAX_NESTED = 256 }; /* cells to look into, before assuming the worst */

struct inquiry {
    struct rivals *r;
    const struct named_channel *channel, *frozen;
    unsigned uses;
    bool spreads; /* what an item holds is woken */
};

unsigned item_uses(const struct uses *uses, const struct item *item, const value *place) {
    const struct message *message = item->cell;
    if (item_is_frame(item))
        return uses_in_frame(uses, item->cell, item->kind == ITEM_OBJECT, place);
    return item->kind == ITEM_TIMER
               ? USE_SEND
               : uses_in_message(uses, message, (size_t)(place - message->arguments));
}

void rivals_index(struct rivals *r) {
    if (r->indexed)
        return;
    soup_index(r->soup);
    r->work += r->soup->items.count;
    r->indexed = true;
}

static void wake_all(struct rivals *r, uint32_t newest) {
    for (uint32_t i = newest; i != NO_ITEM; i = r->soup->links.items[i])
        VECTOR_PUSH(&r->awake, i);
}

static void wake(const struct inquiry *q, const struct named_channel *channel, unsigned uses) {
    const struct soup_queue *queue = soup_queue_at(q->r->soup, channel);
    if (!queue || channel == q->frozen)
        return;
    uint8_t *woken = &q->r->woken.items[channel->scratch];
    if (uses & ~*woken & USE_SEND)
        wake_all(q->r, queue->object);
    if (uses & ~*woken & USE_WAIT)
        wake_all(q->r, queue->message);
    *woken |= (uint8_t)uses;
}

/* What is in a tuple or an array may be used in any way. */
static bool data_is_rival(const struct inquiry *q, value data) {
    value pending[MAX_NESTED];
    pending[0] = data;
    for (size_t next = 0, count = 1; next < count; next++) {
        value v = pending[next];
        if (v == value_of_cell(q->channel))
            return true;
        if (q->spreads && is_plain_channel(v))
            wake(q, cell_of(v), USE_ANY);
        size_t length = cell_item_count(header_of(v));
        q->r->work += length;
        for (size_t i = 0; i < length; i++) {
            value item = ((const struct tuple *)cell_of(v))->items[i];
            if (value_is_cell(item) && count == MAX_NESTED)
                return true;
            if (value_is_cell(item))
                pending[count++] = item;
        }
    }
    return false;
}

static bool is_rival(const struct inquiry *q, const struct item *item) {
    value **places = q->r->soup->places;
    q->r->work++;
    for (size_t i = item_values(item, places); i-- > 0;) {
        value v = *places[i];
        if (!value_is_cell(v))
            continue;
        if (!is_plain_channel(v)) {
            if (cell_item_count(header_of(v)) && data_is_rival(q, v))
                return true;
        } else if (q->spreads || v == value_of_cell(q->channel)) {
            unsigned uses = item_uses(q->r->uses, item, places[i]);
            if (v == value_of_cell(q->channel) && uses & q->uses)
                return true;
            if (q->spreads)
                wake(q, cell_of(v), uses);
        }
    }
    return false;
}

/* The end of a site can wake any object, through a Watch. */
static void find_awake(const struct inquiry *q, uint32_t frame) {
    struct rivals *r = q->r;
    const struct soup *soup = r->soup;
    bool sites_end = sites_can_end(soup->o);
    rivals_index(r);
    r->awake.count = r->woken.count = 0;
    VECTOR_RESERVE(&r->woken, soup->queues.count);
    memset(r->woken.items, 0, soup->queues.count);
    for (uint32_t i = 0; i < soup->items.count; i++)
        if (i != frame && item_is_active(&soup->items.items[i]))
            VECTOR_PUSH(&r->awake, i);
    VECTOR_EACH (queue, &soup->queues)
        if (queue->channel->pin || (queue->object != NO_ITEM && queue->message != NO_ITEM) ||
            (sites_end && queue->channel != q->channel))
            wake(q, queue->channel, USE_ANY);
    r->work += soup->items.count;
}

/* Most rivals are ready frames, and finding those needs no index. */
bool rivals_exist(struct rivals *r, uint32_t frame, const struct named_channel *channel,
                  unsigned uses) {
    const struct item *items = r->soup->items.items;
    struct inquiry q = {r, channel, items[frame].channel, uses, false};
    if (channel->pin)
        return true;
    for (size_t i = r->soup->items.count; i-- > 0;)
        if (i != frame && items[i].kind == ITEM_READY && is_rival(&q, &items[i]))
            return true;
    q.spreads = true;
    find_awake(&q, frame);
    for (size_t next = 0; next < r->awake.count; next++)
        if (is_rival(&q, &items[r->awake.items[next]]))
            return true;
    return false;
}

bool rivals_hold(struct rivals *r, struct choice step, value array) {
    /* is_rival finds an array by its address, as it does a channel inside data. */
    const struct inquiry q = {r, cell_of(array), NULL, USE_ANY, false};
    for (size_t i = r->soup->items.count; i-- > 0;)
        if (i != step.frame && i != step.message && is_rival(&q, &r->soup->items.items[i]))
            return true;
    return false;
}

bool rivals_may_receive(struct rivals *r, const struct named_channel *channel) {
    const struct inquiry q = {r, channel, NULL, USE_WAIT, false};
    int receivers = 0;
    VECTOR_EACH (item, &r->soup->items)
        if (((item->kind == ITEM_OBJECT && item->channel == channel) || is_rival(&q, item)) &&
            ++receivers == 2)
            return true;
    return false;
}
