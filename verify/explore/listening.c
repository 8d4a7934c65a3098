#include "verify/explore/listening.h"

#include "verify/observe/stuck.h"

#include <limits.h>

enum { MAX_NESTED = 256 }; /* cells to look into, before assuming the worst */

#define ALL_PINS UINT64_MAX

static pin_set pin_of(const struct named_channel *channel) {
    return channel && channel->pin && channel->pin <= sizeof(pin_set) * CHAR_BIT
               ? (pin_set)1 << (channel->pin - 1)
               : 0;
}

/* The pinned channels in a value, however deep. */
static pin_set pins_in(const struct image *image, value v) {
    value cells[MAX_NESTED];
    pin_set pins = 0;
    cells[0] = v;
    for (size_t next = 0, count = 1; next < count; next++) {
        v = cells[next];
        if (is_plain_channel(v))
            pins |= pin_of(cell_of(v));
        for (size_t i = 0; i < held_count(v); i++) {
            if (value_is_closed(image, data_items(v)[i]))
                continue;
            if (count == MAX_NESTED)
                return ALL_PINS;
            cells[count++] = data_items(v)[i];
        }
    }
    return pins;
}

/* An exit hides a deadlock whose channels a message still holds. So that it does in every search, a
 * program that can exit keeps each message that holds a pinned channel. */
void listening_add(struct listening *l, struct state *state, const struct item *item, bool is_alone,
                   bool exits) {
    const struct image *image = &state->o->m->image;
    const struct uses *uses = waiting_uses(state->o);
    bool has_notes = item->channel && item->channel->mark & MARK_NOTES;
    pin_set held = 0;
    for (size_t i = item_values(item, state->places); i-- > 0;) {
        value v = *state->places[i];
        if (value_is_closed(image, v))
            continue;
        pin_set pins = pins_in(image, v);
        held |= pins;
        if (has_notes || !is_plain_channel(v) || item_uses(uses, item, state->places[i]) & USE_WAIT)
            l->waits |= pins;
    }
    if (item->kind == ITEM_OBJECT)
        l->waits |= pin_of(item->channel);
    if (item->kind == ITEM_MESSAGE && is_alone && !has_notes && !(exits && held))
        l->needs = pin_of(item->channel);
}
