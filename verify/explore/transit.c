#include "verify/explore/transit.h"

#include "machine/primitives/queues.h"

#include <string.h>

enum { LINK_PARCELS, LINK_FROM, LINK_TO, LINK_VALUES };

/* A parcel has these, and then the item's values. `code` is a frame's place or a selector, and
 * `size` is a frame's words or a message's count of arguments. The numbers from PARCEL_CAUSE on are
 * only for schedules and traces. A search leaves them 0, as they would make equal states differ. */
enum {
    PARCEL_KIND,
    PARCEL_CHANNEL,
    PARCEL_SITE,
    PARCEL_CODE,
    PARCEL_SIZE,
    PARCEL_RETURNS, /* it is a message that goes back to the front of its queue */
    PARCEL_MET,     /* the parcel to send in its place if its object is withdrawn, or 0 */
    PARCEL_CAUSE,
    PARCEL_WAIT,
    PARCEL_LANE,
    PARCEL_SENDER,
    PARCEL_NAME,
    PARCEL_NUMBER,
    PARCEL_VALUES
};

static value *values_of(const struct item *link) {
    return ((struct message *)link->cell)->arguments;
}

static bool is_link(const struct item *item) {
    return item->kind == ITEM_TIMER && observed_arguments(item->cell) == LINK_VALUES;
}

static value new_tuple(struct observer *o, size_t count) {
    return value_of_cell(heap_allocate(&o->m->heap, CELL_TUPLE, 1 + count));
}

static value pack(struct state *state, const struct item *item, value met) {
    const struct frame *frame = item->cell;
    bool is_frame = item_is_frame(item);
    size_t count = item_values(item, state->places);
    struct marks marks = {0};
    if (state->source == DRAW_AS_GIVEN)
        marks = is_frame ? *frame_marks(item->cell)
                         : (struct marks){.sender = observed_sender(item->cell)};
    const value head[PARCEL_VALUES] = {
        value_of_integer(item->kind),
        value_of_cell(item->channel),
        is_frame ? frame_marks(item->cell)->site : MAIN_SITE,
        value_of_integer(is_frame ? frame->pc - state->o->m->image.code : frame->header.extra),
        value_of_integer(is_frame ? frame->header.words : (int64_t)count),
        value_of_boolean(item->keeps_place),
        met,
        value_of_integer(marks.cause),
        value_of_integer(marks.wait),
        value_of_integer(marks.lane),
        value_of_integer(marks.sender),
        value_of_integer(marks.name),
        value_of_integer(marks.number)};
    value parcel = new_tuple(state->o, PARCEL_VALUES + count);
    memcpy(data_items(parcel), head, sizeof head);
    for (size_t i = 0; i < count; i++)
        data_items(parcel)[PARCEL_VALUES + i] = *state->places[i];
    return parcel;
}

static struct item unpack(struct state *state, const value *parcel) {
    struct observer *o = state->o;
    struct item item = {.kind = (uint8_t)integer_of(parcel[PARCEL_KIND]),
                        .channel = cell_of(parcel[PARCEL_CHANNEL])};
    int32_t code = (int32_t)integer_of(parcel[PARCEL_CODE]);
    size_t size = (size_t)integer_of(parcel[PARCEL_SIZE]);
    if (item_is_frame(&item)) {
        item.cell = observe_new_frame(o, size, &o->m->image.code[code]);
        *frame_marks(item.cell) =
            (struct marks){.cause = (int32_t)integer_of(parcel[PARCEL_CAUSE]),
                           .wait = (int32_t)integer_of(parcel[PARCEL_WAIT]),
                           .lane = (uint32_t)integer_of(parcel[PARCEL_LANE]),
                           .sender = (uint32_t)integer_of(parcel[PARCEL_SENDER]),
                           .name = (uint32_t)integer_of(parcel[PARCEL_NAME]),
                           .number = (uint32_t)integer_of(parcel[PARCEL_NUMBER]),
                           .site = parcel[PARCEL_SITE]};
    } else {
        struct message *message = item.cell = message_new(o, code, size);
        message->arguments[size] = parcel[PARCEL_SENDER];
    }
    for (size_t i = item_values(&item, state->places); i-- > 0;)
        *state->places[i] = parcel[PARCEL_VALUES + i];
    return item;
}

/* The cell of a link that has these parcels, and then the last unless that is 0. */
static struct message *new_link(struct observer *o, value from, value to, const value *parcels,
                                size_t count, value last) {
    struct message *link = message_new(o, o->m->image.reply_selector, LINK_VALUES);
    value all = new_tuple(o, count + (last != 0));
    for (size_t i = 0; i < held_count(all); i++)
        data_items(all)[i] = i < count ? parcels[i] : last;
    link->arguments[LINK_PARCELS] = all;
    link->arguments[LINK_FROM] = from;
    link->arguments[LINK_TO] = to;
    return link;
}

static struct item *find_link(struct state *state, value from, value to) {
    VECTOR_EACH (link, &state->items)
        if (is_link(link) && values_of(link)[LINK_FROM] == from && values_of(link)[LINK_TO] == to)
            return link;
    return NULL;
}

/* The place of the link's parcel with an index, or NULL if there is no such parcel or link. */
static value *parcel_at(const struct item *link, size_t index) {
    return link && index < held_count(values_of(link)[LINK_PARCELS])
               ? &data_items(values_of(link)[LINK_PARCELS])[index]
               : NULL;
}

/* Withdrawing. A request to withdraw an object travels as a timer at the object's channel, whose
 * one value is the token that the object holds. */

static bool is_being_withdrawn(struct state *state, const struct item *frame) {
    const struct item *link = find_link(state, frame->to, frame->from);
    for (size_t i = 0; parcel_at(link, i); i++) {
        const value *parcel = data_items(*parcel_at(link, i));
        if (integer_of(parcel[PARCEL_KIND]) == ITEM_TIMER &&
            frame_holds(frame->cell, parcel[PARCEL_VALUES]))
            return true;
    }
    return false;
}

/* The parcel of a message whose meeting is undone. */
static value take_back(struct state *state, value parcel) {
    struct item message = unpack(state, data_items(parcel));
    message_count(state->o, message.cell, &message.channel->channel, 1);
    return parcel;
}

static struct item *find_object(struct state *state, const struct named_channel *channel,
                                value token) {
    VECTOR_EACH (item, &state->items)
        if (item->kind == ITEM_OBJECT && item->channel == channel && frame_holds(item->cell, token))
            return item;
    return NULL;
}

void transit_reach(struct state *state, const struct named_channel *channel, value reply) {
    size_t before = state->made.count;
    observer_reply(state->o, reply, NULL, 0);
    if (state->made.count > before)
        VECTOR_LAST(&state->made).to = channel->home;
}

bool transit_withdraw(struct state *state, struct named_channel *channel, value token) {
    struct observer *o = state->o;
    struct item *link = find_link(state, channel->home, o->site);
    state->withdrew = true;
    for (size_t i = 0; parcel_at(link, i); i++) {
        const value *parcel = data_items(*parcel_at(link, i));
        if (!parcel[PARCEL_MET] || !frame_holds(unpack(state, parcel).cell, token))
            continue;
        link->cell = new_link(o, channel->home, o->site, parcel_at(link, 0),
                              held_count(values_of(link)[LINK_PARCELS]), 0);
        *parcel_at(link, i) = take_back(state, parcel[PARCEL_MET]);
        return true;
    }
    struct item *object = find_object(state, channel, token);
    if (object && site_is_over(o, channel->home)) {
        object->withdrawn = true;
    } else if (object) {
        struct message *request = message_new(o, o->m->image.reply_selector, 1);
        request->arguments[0] = token;
        state_add(state, ITEM_TIMER, &channel->channel, request);
        VECTOR_LAST(&state->made).from = o->site;
    }
    return object;
}

/* Posting and delivering. */

static value parcel_of(struct state *state, const struct item *item, const struct item *met) {
    if (!met || !state->cancels)
        return pack(state, item, 0);
    struct item returning = *met;
    returning.keeps_place = true;
    value message = pack(state, &returning, 0);
    return is_being_withdrawn(state, item) ? take_back(state, message) : pack(state, item, message);
}

/* A link keeps its age as it grows, so it is still owed its turn. */
bool transit_post(struct state *state, struct item *item, const struct item *met) {
    struct observer *o = state->o;
    value from = item->from, to = item->to, parcel = parcel_of(state, item, met);
    struct item *link = find_link(state, from, to);
    if (link) {
        value parcels = values_of(link)[LINK_PARCELS];
        link->cell = new_link(o, from, to, data_items(parcels), held_count(parcels), parcel);
        return true;
    }
    item->to = from;
    item->keeps_place = false;
    item->kind = ITEM_TIMER;
    item->cell = new_link(o, from, to, NULL, 0, parcel);
    item->channel = cell_of(observe_new_unnumbered(o));
    item->channel->internal = true;
    item->channel->home = MAIN_SITE;
    return false;
}

/* An object outlives the site of its channel, as it does without links. */
static void arrive(struct state *state, const value *parcel) {
    struct observer *o = state->o;
    struct item item = unpack(state, parcel);
    bool returns = parcel[PARCEL_RETURNS] == VALUE_TRUE;
    value owner = item_is_frame(&item) ? frame_marks(item.cell)->site : item.channel->home;
    if (item.kind == ITEM_TIMER) {
        struct item *object = find_object(state, item.channel, parcel[PARCEL_VALUES]);
        if (object)
            object->withdrawn = state->withdrew = true;
    } else if (!site_is_over(o, owner) && !(returns && site_is_over(o, o->site))) {
        state_add(state, (enum item_kind)item.kind, (struct channel *)item.channel, item.cell);
        VECTOR_LAST(&state->made).from = o->site;
        VECTOR_LAST(&state->made).keeps_place = returns;
    }
}

/* What is left of the link is made first, so that what the parcel leads to may join it. */
bool transit_deliver(struct state *state, const struct item *timer) {
    struct observer *o = state->o;
    if (!is_link(timer))
        return false;
    const value *link = values_of(timer), *parcels = data_items(link[LINK_PARCELS]);
    size_t left = held_count(link[LINK_PARCELS]) - 1;
    o->site = link[LINK_TO];
    if (left) {
        state_add(state, ITEM_TIMER, &timer->channel->channel,
                  new_link(o, link[LINK_FROM], link[LINK_TO], parcels + 1, left, 0));
        VECTOR_LAST(&state->timer_words) = o->m->image.reply_selector; /* no line has set it */
    }
    arrive(state, data_items(parcels[0]));
    return true;
}
