#include "verify/explore/reduce.h"

#include "verify/explore/computing.h"
#include "verify/explore/schedule.h"
#include "verify/explore/sites.h"
#include "verify/explore/transit.h"

#include <string.h>

/* Rivals. Those are whatever else could use a channel before a given step is taken: any item that
 * holds the channel and is awake. An item is awake if it can take a step already, or if something
 * awake could give it a partner. A caller that waits for the very step in question is not awake, so
 * it is no rival. The items at hand may be only some of a state's components, and the others can
 * use any pinned channel.
 *
 * So the search for one is a reachability search: `awake` is its work list, and each item on it
 * wakes those that wait at the channels it holds. It may find a rival that never acts, which only
 * costs states. */

enum { MAX_NESTED = 256 }; /* cells to look into, before assuming the worst */

/* Whether any awake item may use `channel` in one of the ways in `uses`. Nothing wakes at the
 * `frozen` channel, which is that of the step in question. */
struct query {
    struct rivals *r;
    const struct named_channel *channel, *frozen;
    unsigned uses;
    bool spreads; /* what an item holds is woken */
};

static void rivals_index(struct rivals *r) {
    if (r->indexed)
        return;
    state_index(r->state);
    r->work += r->state->items.count;
    r->indexed = true;
}

/* Wakes a channel's objects, or its messages, given the newest of them. */
static void wake_all(struct rivals *r, uint32_t newest) {
    for (uint32_t i = newest; i != NO_ITEM; i = r->state->links.items[i])
        VECTOR_PUSH(&r->awake, i);
}

/* Notes that something awake may use the channel in these ways. A send wakes its objects, and a
 * wait its messages, each only once. */
static void wake(const struct query *q, const struct named_channel *channel, unsigned uses) {
    const struct state_queue *queue = state_queue_at(q->r->state, channel);
    if (!queue || channel == q->frozen)
        return;
    uint8_t *woken = &q->r->woken.items[channel->scratch];
    if (uses & ~*woken & USE_SEND)
        wake_all(q->r, queue->object);
    if (uses & ~*woken & USE_WAIT)
        wake_all(q->r, queue->message);
    *woken |= (uint8_t)uses;
}

/* A value that is kept for good (canon.h) holds only pinned channels, which are always awake. */
static bool may_lead_to_channel(const struct query *q, value v) {
    return !value_is_closed(&q->r->state->o->m->image, v) &&
           !(value_is_compound(v) && canon_is_kept(v));
}

/* For a cell that is no channel, and all that it holds. */
static bool data_is_rival(const struct query *q, value data, unsigned uses) {
    struct {
        value cell;
        unsigned uses;
    } pending[MAX_NESTED];
    pending[0].cell = data;
    pending[0].uses = uses;
    for (size_t next = 0, count = 1; next < count; next++) {
        value v = pending[next].cell;
        if (v == value_of_cell(q->channel) && pending[next].uses & q->uses)
            return true;
        if (q->spreads && is_plain_channel(v))
            wake(q, cell_of(v), pending[next].uses);
        q->r->work += held_count(v);
        for (size_t i = 0; i < held_count(v); i++) {
            if (!may_lead_to_channel(q, data_items(v)[i]))
                continue;
            if (count == MAX_NESTED)
                return true;
            pending[count].cell = data_items(v)[i];
            pending[count++].uses = uses_in_cell(q->r->uses, v, i);
        }
    }
    return false;
}

/* Whether the item may use the query's channel in one of the query's ways. If the query spreads,
 * the item also wakes what waits at the other channels that it holds. */
static bool is_rival(const struct query *q, const struct item *item) {
    value **places = q->r->state->places;
    q->r->work++;
    for (size_t i = item_values(item, places); i-- > 0;) {
        value v = *places[i];
        if (!value_is_cell(v))
            continue;
        if (!is_plain_channel(v)) {
            if (held_count(v) && may_lead_to_channel(q, v) &&
                data_is_rival(q, v,
                              value_is_data(v) ? item_uses(q->r->uses, item, places[i]) : USE_ANY))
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

/* Starts the list with the items that can take a step now, and those at pinned channels. If a
 * site can end, any object counts as awake too, since a Watch may lead to it. */
static void find_awake(const struct query *q, uint32_t frame) {
    struct rivals *r = q->r;
    const struct state *state = r->state;
    bool sites_end = sites_can_end(state->o);
    rivals_index(r);
    r->awake.count = r->woken.count = 0;
    VECTOR_RESERVE(&r->woken, state->queues.count);
    memset(r->woken.items, 0, state->queues.count);
    for (uint32_t i = 0; i < state->items.count; i++)
        if (i != frame && item_is_active(&state->items.items[i]))
            VECTOR_PUSH(&r->awake, i);
    VECTOR_EACH (queue, &state->queues)
        if (queue->channel->pin || (queue->object != NO_ITEM && queue->message != NO_ITEM) ||
            (sites_end && queue->channel != q->channel))
            wake(q, queue->channel, USE_ANY);
    r->work += state->items.count;
}

/* Whether anything could use the channel in one of these ways while the frame does not run. If
 * that is an object, nothing at its channel runs. Most rivals are ready frames, and finding
 * those needs no index. */
static bool rivals_exist(struct rivals *r, uint32_t frame, const struct named_channel *channel,
                         unsigned uses) {
    const struct item *items = r->state->items.items;
    struct query q = {r, channel, items[frame].channel, uses, false};
    if (channel->pin)
        return true;
    for (size_t i = r->state->items.count; i-- > 0;)
        if (i != frame && items[i].kind == ITEM_READY && is_rival(&q, &items[i]))
            return true;
    q.spreads = true;
    find_awake(&q, frame);
    for (size_t next = 0; next < r->awake.count; next++)
        if (is_rival(&q, &items[r->awake.items[next]]))
            return true;
    return false;
}

/* is_rival finds any cell by its address, as it does a channel inside data. */
static bool others_use(struct rivals *r, struct choice step, value cell, unsigned uses) {
    const struct query q = {r, cell_of(cell), NULL, uses, false};
    for (size_t i = r->state->items.count; i-- > 0;)
        if (i != step.frame && i != step.message && is_rival(&q, &r->state->items.items[i]))
            return true;
    return false;
}

bool rivals_hold(struct rivals *r, struct choice step, value array) {
    return others_use(r, step, array, USE_ANY);
}

bool rivals_may_thaw(struct rivals *r, struct choice step, value cell) {
    return others_use(r, step, cell, USE_WAIT);
}

/* Whether two items wait at the channel or could come to, awake or not. */
static bool rivals_may_receive(struct rivals *r, const struct named_channel *channel) {
    const struct query q = {r, channel, NULL, USE_WAIT, false};
    int receivers = 0;
    VECTOR_EACH (item, &r->state->items)
        if (((item->kind == ITEM_OBJECT && item->channel == channel) || is_rival(&q, item)) &&
            ++receivers == 2)
            return true;
    return false;
}

/* Finding and taking independent steps. */

enum {
    SHORT_WORK = 1 << 14, /* the short budget of one call of reduce, in items looked at */
    LONG_WORK = 1 << 27,  /* the long budget, which the search uses until it once runs out */
    LONG_STEPS = 1 << 17, /* the most steps in one call, on either budget */
    STEP_WORK = 8,        /* a trial costs as much as looking at so many items */
    MAX_OPTIONS = 8,      /* at one fork */
    MAX_MATCHES = 4,      /* of a mark, at which the whole state is compared */
    PILE_MATCHES = 3,     /* of a mark, by which something may be piling up */
    PILE_STEPS = 512,     /* to clear such a pile */
    PILE_WORK = 1 << 15,  /* likewise; a second loop would only pile up garbage to look through */
    ROUND_STEPS = 32,     /* to finish what one round of a loop has started */
    MAX_FORKED = 4,       /* through all the forks of one call */
};

/* A step, with the value of its draw if it makes one. */
struct option {
    struct choice choice;
    int64_t drawn;
};

/* Whether adding the item early could bring forward a meeting between sites whose moment
 * matters: an array is copied then, and a site that ends loses the messages that it has taken. */
static bool may_hasten_crossing(struct reducer *s, struct choice choice, const struct item *item) {
    const struct state *state = s->rivals.state;
    bool may_be_lost = item->kind == ITEM_MESSAGE && state->ordered && sites_can_end(state->o);
    if (item_is_foreign(item))
        return state->copies && state->ordered;
    if (may_be_lost && sites_object_at(s->rivals.state, item->channel, 0, true))
        return true;
    return (may_be_lost || message_is_copied(state, item)) &&
           rivals_exist(&s->rivals, choice.frame, item->channel, USE_WAIT);
}

/* Whether the item takes a place in a link, or could let another site's object take one. */
static bool may_join_link(struct reducer *s, struct choice choice, const struct item *item) {
    return transit_is_far(item) ||
           (item->kind == ITEM_MESSAGE &&
            (sites_object_at(s->rivals.state, item->channel, 0, true) ||
             rivals_exist(&s->rivals, choice.frame, item->channel, USE_WAIT)));
}

/* Where a site may end at any moment, a step that its end would undo or prevent is independent
 * only if no other site could see it. Copying an array reads it, which is not independent
 * either. */
static bool is_independent_among_sites(struct reducer *s, struct choice choice) {
    struct state *state = s->rivals.state;
    const struct observer *o = state->o;
    const struct named_channel *met = state->items.items[choice.frame].channel;
    if (o->state->sites->changed || (met && met->home != o->site && site_may_end(o, met->home)))
        return false;
    VECTOR_EACH (item, &state->made) {
        if (may_hasten_crossing(s, choice, item) ||
            (transit_is_on(state) && may_join_link(s, choice, item)))
            return false;
        value site = item->channel ? item->channel->home : frame_marks(item->cell)->site;
        if (site != o->site && (site_may_end(o, site) || site_may_end(o, o->site)))
            return false;
        if (item->channel && site_may_end(o, site) &&
            rivals_exist(&s->rivals, choice.frame, item->channel, USE_ANY))
            return false;
    }
    return true;
}

/* Whether an item that the trial has made may join the state ahead of other processes' steps. A
 * timer may not if something could cancel it first. In an ordered queue, two messages or two
 * objects don't commute, but a message and an object do. In an unordered one, all commute.
 *
 * Goals make an exception to that. Weak fairness lets an object be passed over for ever, if it is
 * now and then without a message, as when another object takes each one. A message that is sent
 * too early would hide those moments. */
static bool is_independent_to_add(struct reducer *s, struct choice choice,
                                  const struct item *item) {
    if (item->kind == ITEM_READY)
        return true;
    if (item->kind == ITEM_TIMER)
        return !rivals_exist(&s->rivals, choice.frame, item->channel, USE_ANY);
    if (s->rivals.state->ordered)
        return !rivals_exist(&s->rivals, choice.frame, item->channel,
                             item->kind == ITEM_MESSAGE ? USE_SEND : USE_WAIT);
    return !s->fair || item->kind == ITEM_OBJECT || !rivals_may_receive(&s->rivals, item->channel);
}

static void take_back_writes(struct state *state) {
    while (state->trial.writes.count) {
        struct overwritten write = VECTOR_POP(&state->trial.writes);
        *write.place = write.old;
    }
}

/* Runs the step as a trial, and checks what it has made. That takes back the trial before it, and
 * leaves this one ready to be committed. */
static bool is_independent(struct reducer *s, struct option option) {
    struct state *state = s->rivals.state;
    s->rivals.work += STEP_WORK;
    VECTOR_PUSH(&state->given, option.drawn);
    take_back_writes(state);
    state->trial.rivals = &s->rivals;
    state->trial.choice = option.choice;
    state->trial.may_succeed_later = false;
    state->trial.is_on = true;
    bool independent = state_run(state, option.choice);
    state->trial.is_on = false;
    state->given.count = 0;
    independent = independent && (!state->sites || is_independent_among_sites(s, option.choice));
    independent = independent && !(s->goals_race && state_touches_goal(state));
    for (size_t i = 0; independent && i < state->made.count; i++)
        independent = is_independent_to_add(s, option.choice, &state->made.items[i]);
    return independent;
}

/* Lists each way in which the steps can go. Returns 0 unless they are few, and all independent. A
 * step is first tried with a draw of 0, which tells how many other values there are. */
static uint32_t list_options(struct reducer *s, const struct choice *choices, size_t count,
                             struct option *options) {
    uint32_t listed = 0;
    for (size_t i = 0; i < count; i++) {
        struct option option = {choices[i], 0};
        do {
            if (listed == MAX_OPTIONS || !is_independent(s, option))
                return 0;
            options[listed++] = option;
        } while (++option.drawn < s->rivals.state->trial.bound);
    }
    return listed;
}

bool reduce_could_take(struct reducer *s, uint32_t frame) {
    struct option options[MAX_OPTIONS];
    s->rivals.indexed = false;
    uint32_t listed = list_options(s, &(struct choice){frame, NO_ITEM}, 1, options);
    take_back_writes(s->rivals.state);
    return listed;
}

/* A hint for has_come_round. It leaves out cells, which differ from one round of a loop to the
 * next. */
static uint64_t hash_frame(const struct state *state, const struct item *item) {
    uint64_t hash = item_is_frame(item) ? (uintptr_t)((const struct frame *)item->cell)->pc : 0;
    for (size_t i = item_values(item, state->places); i-- > 0;)
        if (!value_is_cell(*state->places[i]))
            hash = hash * 31 + *state->places[i];
    return hash;
}

/* The choices must be all that can happen to the first one's frame and its partners. If each is
 * independent, takes one, and leaves a fork for the others. If not, marks the frame, so that it
 * is not tried again in this transition. */
static bool take_if_independent(struct reducer *s, const struct choice *choices, size_t count) {
    struct state *state = s->rivals.state;
    struct option options[MAX_OPTIONS];
    const struct item *frame = &state->items.items[choices->frame];
    if (s->defers && !s->deferred && hash_frame(state, frame) == s->cycle.mark)
        s->deferred = frame->cell;
    if (s->defers && s->deferred == frame->cell)
        return false;
    uint32_t listed = list_options(s, choices, count, options);
    if (!listed || s->branches * listed > (s->forks ? MAX_FORKED : 1)) {
        take_back_writes(state);
        state->items.items[choices->frame].is_dependent = !state->trial.may_succeed_later;
        return false;
    }
    uint32_t taken = listed > 1 ? state_fork(state, listed) : 0;
    /* Only the last option's trial is still in place, so any other must run again. */
    if (taken != listed - 1)
        is_independent(s, options[taken]);
    if (s->log)
        step_log_add(s->log, state, options[taken].choice);
    s->cycle.last = hash_frame(state, &state->items.items[options[taken].choice.frame]);
    state_commit(state, options[taken].choice);
    state->trial.writes.count = 0;
    s->rivals.work += state->has_goals ? state->items.count * state->made.count : 0;
    s->rivals.indexed = false;
    s->branches *= listed;
    return true;
}

/* Whether all that the timer's ring leads to is one message, which nothing can ever take. */
static bool rings_unheard(struct rivals *r, uint32_t timer) {
    const struct state *state = r->state;
    const struct image *image = &state->o->m->image;
    value due = ((const struct message *)state->items.items[timer].cell)->arguments[0];
    rivals_index(r);
    const struct state_queue *queue =
        is_plain_channel(due) ? state_queue_at(state, cell_of(due)) : NULL;
    if (!queue || queue->object == NO_ITEM || state->links.items[queue->object] != NO_ITEM)
        return false;
    const struct frame *object = state->items.items[queue->object].cell;
    const struct instruction *wait = image_instruction(image, object->pc), *send = wait + 2;
    if (wait->count != WAIT_METHODS + 1 || wait[1].opcode != OP_METHOD ||
        wait[1].operands[METHOD_COUNT] || send->opcode != OP_SEND || list_length(send) ||
        send[1].opcode != OP_END)
        return false;
    value told = object->registers[send->operands[SEND_CHANNEL]];
    if (!is_plain_channel(told) || rivals_exist(r, timer, cell_of(due), USE_ANY))
        return false;
    queue = state_queue_at(state, cell_of(told));
    return (!queue || queue->object == NO_ITEM) && !rivals_exist(r, timer, cell_of(told), USE_WAIT);
}

/* A timer may as well ring at once if nothing can cancel it, or if to cancel it changes nothing. */
static bool may_ring_now(struct rivals *r, uint32_t timer) {
    const struct item *item = &r->state->items.items[timer];
    return item->kind == ITEM_TIMER && item->channel->is_timer &&
           (!rivals_hold(r, (struct choice){timer, NO_ITEM}, value_of_cell(item->channel)) ||
            rings_unheard(r, timer));
}

static bool take_ready_frame(struct reducer *s) {
    const struct state *state = s->rivals.state;
    for (uint32_t i = (uint32_t)state->items.count; i-- > 0; s->rivals.work++) {
        const struct item *item = &state->items.items[i];
        if (!item->is_dependent && (item->kind == ITEM_READY || may_ring_now(&s->rivals, i)) &&
            take_if_independent(s, &(struct choice){i, NO_ITEM}, 1))
            return true;
    }
    return false;
}

/* Lists the meetings that are possible at a channel. Returns 0 if there are too many. */
static size_t list_meetings(const struct state *state, const struct state_queue *queue,
                            struct choice *choices) {
    size_t count = 0;
    for (uint32_t i = queue->object; i != NO_ITEM; i = state->links.items[i])
        for (uint32_t k = queue->message; k != NO_ITEM; k = state->links.items[k]) {
            if (state_overtakes(state, (struct choice){i, k}))
                continue;
            if (count == MAX_OPTIONS || state->items.items[i].is_dependent)
                return 0;
            choices[count++] = (struct choice){i, k};
        }
    return count;
}

/* Looks for a channel to which nothing can be added until a meeting there has happened:
 * typically, a reply's. */
static bool take_private_meeting(struct reducer *s) {
    const struct state *state = s->rivals.state;
    struct choice choices[MAX_OPTIONS];
    rivals_index(&s->rivals);
    for (size_t i = state->queues.count; i-- > 0;) {
        const struct state_queue *queue = &state->queues.items[i];
        size_t count = queue->channel->pin ? 0 : list_meetings(state, queue, choices);
        if (count && !rivals_exist(&s->rivals, choices->frame, queue->channel, USE_ANY) &&
            take_if_independent(s, choices, count))
            return true;
    }
    return false;
}

/* In an ordered queue, partners have already met and become a ready frame (state.h). */
static bool take_independent_step(struct reducer *s) {
    return take_ready_frame(s) || (!s->rivals.state->ordered && take_private_meeting(s));
}

/* What a loop starts on each round must be finished, or it would pile up, here or as components of
 * the state. So this takes other steps until only the marked one is left, and returns whether it
 * got so far. If a second step like that one comes meanwhile, it is not the loop's, and the mark
 * moves on. */
static bool run_all_but_loop(struct reducer *s, unsigned most) {
    bool moves = false;
    s->deferred = NULL;
    uint64_t budget = s->rivals.work + PILE_WORK;
    for (unsigned steps = 0; steps < most && steps < PILE_STEPS && s->rivals.work < budget;
         steps++) {
        s->defers = true;
        bool took = take_independent_step(s);
        s->defers = false;
        if (!took)
            return true;
        bool is_second = s->cycle.last == s->cycle.mark;
        if (moves && !is_second) {
            s->cycle.mark = s->cycle.last;
            s->deferred = NULL;
        }
        moves = is_second;
        most += is_second ? ROUND_STEPS : 0;
    }
    return false;
}

/* Whether the state is the same as when this was last asked. */
static bool is_as_before(struct reducer *s) {
    codec_encode(s->codec, ENCODE_WHOLE);
    uint64_t before = s->cycle.state;
    s->cycle.state = hash_bytes(s->codec->bytes.bytes, s->codec->bytes.length);
    s->rivals.indexed = false;
    s->rivals.work += STEP_WORK * s->rivals.state->items.count;
    return s->cycle.state == before;
}

static bool comes_round_once_cleared(struct reducer *s) {
    if (s->steps > PILE_STEPS || !run_all_but_loop(s, PILE_STEPS))
        return false;
    return is_as_before(s) ||
           (take_independent_step(s) && run_all_but_loop(s, PILE_STEPS) && is_as_before(s));
}

/* Detects a cycle by Brent's method, which marks a step at each power of two. A step like the
 * marked one is only a hint, and then the whole states are compared. A wrong answer would merely
 * end the independent steps early. */
static bool has_come_round(struct reducer *s) {
    if (s->cycle.matches && s->cycle.last == s->cycle.mark && s->cycle.matches++ <= MAX_MATCHES) {
        if (is_as_before(s)) {
            run_all_but_loop(s, ROUND_STEPS);
            return true;
        }
        if (s->cycle.matches == PILE_MATCHES && comes_round_once_cleared(s))
            return true;
    }
    if (!(s->steps & (s->steps - 1))) {
        s->cycle.mark = s->cycle.last;
        s->cycle.matches = 1;
    }
    return false;
}

bool reduce(struct reducer *s, bool has_long_budget) {
    uint64_t budget = has_long_budget ? LONG_WORK : SHORT_WORK;
    s->rivals.indexed = false;
    s->rivals.work = s->steps = s->cycle.state = s->cycle.matches = 0;
    s->branches = 1;
    s->has_settled = false;
    while (s->rivals.work + s->rivals.state->computing->work < budget && s->steps++ < LONG_STEPS) {
        s->has_settled = !take_independent_step(s);
        if (s->has_settled || has_come_round(s))
            return true;
    }
    return false;
}
