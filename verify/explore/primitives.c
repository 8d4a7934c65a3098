#include "verify/explore/primitives.h"

#include "machine/primitives/function.h"
#include "machine/primitives/primitives.h"
#include "machine/primitives/queues.h"
#include "support/limits.h"
#include "verify/explore/asking.h"
#include "verify/explore/notes.h"
#include "verify/explore/reduce.h"
#include "verify/explore/sites.h"
#include "verify/explore/transit.h"
#include "verify/explore/unreliable.h"
#include "verify/observe/sometimes.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

enum { SAMPLES = 3 };

static void read_own_input(struct state *state) {
    struct machine *m = state->o->m;
    struct input *input = &m->console->input;
    state->has_input = true;
    while (!input->ended) {
        int error =
            input->buffer.length > LIMIT_SOURCE_BYTES ? EFBIG : console_read(m, WAIT_FOR_EVER);
        if (error && (error != EAGAIN || m->options.input_descriptor == NO_DESCRIPTOR))
            machine_refuse(m, "cannot read all of standard input: %s", strerror(error));
    }
}

void primitives_read_input(struct state *state) {
    read_own_input(state->reader ? state->reader : state);
    if (!state->reader)
        return;
    struct input *input = &state->o->m->console->input;
    const struct buffer *all = &state->reader->o->m->console->input.buffer;
    buffer_add(&input->buffer, all->bytes, all->length);
    state->has_input = input->ended = true;
}

static value request_input(struct state *state, enum primitive primitive) {
    struct observer *o = state->o;
    if (!state->has_input)
        primitives_read_input(state);
    o->m->console->input.fell_short = false;
    value result = primitive_function(primitive)(o->m, o->m->arguments);
    if (o->m->console->input.fell_short && is_plain_channel(o->m->arguments[0]))
        ((struct named_channel *)cell_of(o->m->arguments[0]))->lacks_input = true;
    return result;
}

/* The search will come back for each of the other values. */
static int64_t draw_from_forks(struct state *state, int64_t bound) {
    if (bound <= MOST_DRAWN)
        return state_fork(state, (uint32_t)bound);
    state->sampled = true;
    const int64_t samples[SAMPLES] = {0, bound / 2, bound - 1};
    return samples[state_fork(state, SAMPLES)];
}

int64_t primitives_choose(struct state *state, int64_t bound) {
    struct machine *m = state->o->m;
    int64_t drawn;
    if (bound > 0 && state->drawn.count < state->given.count)
        drawn = state->given.items[state->drawn.count];
    else if (bound > 0 && state->source == DRAW_FROM_FORKS)
        drawn = draw_from_forks(state, bound);
    else
        drawn = integer_of(primitive_random_below(m, &(value){value_of_integer(bound)}));
    if (drawn >= bound && state->replayed)
        machine_refuse(m,
                       "the schedule does not fit this program and input: at step %" PRIu64
                       " it draws %" PRId64 ", but the number must be below %" PRId64,
                       state->replayed, drawn, bound);
    if (drawn >= bound)
        machine_refuse(m, "the schedule does not fit this program and input: it asks for an "
                          "impossible random number");
    state->trial.bound = bound;
    VECTOR_PUSH(&state->drawn, drawn);
    return drawn;
}

int64_t primitives_draw(struct state *state, int64_t bound) {
    size_t next = state->forks_passed;
    int64_t drawn = primitives_choose(state, bound);
    if (state->forks_passed > next)
        state->forks.items[next].kind = bound > MOST_DRAWN ? FORK_SAMPLE : FORK_LUCK;
    return drawn;
}

/* Draws one of `count` numbers, from `least` up. A trial may make only the one draw whose value
 * it has been given. */
static bool draw(struct state *state, int64_t (*pick)(struct state *, int64_t), int64_t least,
                 value count, value *result) {
    if (state->trial.is_on && state->drawn.count >= state->given.count)
        return false;
    *result = value_of_integer(least + pick(state, integer_of(count)));
    return true;
}

/* A timer is a channel, so that a state keeps it like any other. It is internal, and so is never
 * pinned; whoever can cancel it is therefore in its component. */
static value new_timer(struct observer *o) {
    struct named_channel *timer = cell_of(observe_new(o, 0));
    timer->internal = timer->is_timer = true;
    return value_of_cell(timer);
}

/* Time is not modelled: a timer may ring at any moment. */
static void start_timer(struct state *state, value timer, value reply) {
    struct observer *o = state->o;
    if (!state->cancels) {
        channel_reply(o->m, reply, NULL, 0);
        return;
    }
    struct message *ring = message_new(o, o->m->image.reply_selector, 1);
    ring->arguments[0] = reply;
    state_add(state, ITEM_TIMER, cell_of(timer), ring);
}

/* Withdraws the first of the channel's timers, or of its objects that hold the token. */
static bool withdraw_from(item_list *items, value channel, enum item_kind kind, value token) {
    VECTOR_EACH (item, items)
        if (item->kind == kind && !item->withdrawn && value_of_cell(item->channel) == channel &&
            (kind == ITEM_TIMER || frame_holds(item->cell, token)))
            return item->withdrawn = true;
    return false;
}

/* Whether it is a channel that the running body can use only by way of a link. */
static bool is_linked(const struct state *state, value channel) {
    return transit_is_on(state) && is_plain_channel(channel) &&
           channel_home(cell_of(channel)) != state->o->site;
}

/* At an unreliable channel a meeting is a step of its own, which can't be undone. So there, an
 * object is withdrawn at once even from afar. */
static bool withdraw(struct state *state, value channel, enum item_kind kind, value token) {
    if (kind == ITEM_OBJECT && is_linked(state, channel) &&
        !((struct named_channel *)cell_of(channel))->mark)
        return transit_withdraw(state, cell_of(channel), token);
    state->withdrew = true;
    if (state->lists_accesses)
        VECTOR_PUSH(&state->accesses, {ACCESS_WITHDRAWAL, channel, true});
    return header_of(channel)->extra == CHANNEL_SERVICE ||
           withdraw_from(&state->items, channel, kind, token) ||
           withdraw_from(&state->made, channel, kind, token);
}

/* A trial may withdraw what is not there, if no other item holds the timer that could put it there.
 * Otherwise a loop could leave such steps behind it without end. */
static bool withdraws_nothing(struct state *state, value channel, value timer) {
    state->trial.may_succeed_later = true;
    if (!state->trial.rivals || state->made.count || header_of(channel)->kind != CELL_CHANNEL ||
        !is_plain_channel(channel))
        return false;
    VECTOR_EACH (item, &state->items)
        if (item->kind == ITEM_TIMER && value_of_cell(item->channel) == timer)
            return false;
    return !rivals_hold(state->trial.rivals, state->trial.choice, timer);
}

/* A shared primitive that is given no array is taken to use the console. */
static void list_accesses(struct state *state, enum primitive primitive) {
    const value *arguments = state->o->m->arguments;
    size_t before = state->accesses.count;
    if (!primitive_has(primitive, TRAIT_SHARED) || primitive_has(primitive, TRAIT_MODELLED))
        return;
    for (unsigned i = 0; i < primitive_arity(primitive); i++)
        if (value_is_cell(arguments[i]) && header_of(arguments[i])->kind == CELL_ARRAY)
            VECTOR_PUSH(&state->accesses,
                        {ACCESS_ARRAY, arguments[i], primitive_has(primitive, TRAIT_WRITES_ARRAY)});
    if (state->accesses.count == before)
        VECTOR_PUSH(&state->accesses, {ACCESS_CONSOLE, 0, true});
}

/* A trial may use an array that no other item holds, since nothing can tell when it does. */
static bool may_try_array(struct state *state, enum primitive primitive) {
    const value *arguments = state->o->m->arguments;
    if (!state->trial.rivals || rivals_hold(state->trial.rivals, state->trial.choice, arguments[0]))
        return false;
    struct tuple *array = cell_of(arguments[0]);
    if (primitive_has(primitive, TRAIT_WRITES_ARRAY) &&
        (uint64_t)integer_of(arguments[1]) < (uint64_t)array->header.extra) {
        value *place = &array->items[integer_of(arguments[1])];
        VECTOR_PUSH(&state->trial.writes, {place, *place});
    }
    return true;
}

/* Returns false if a trial must stop here. */
static bool run_model(struct state *state, enum primitive primitive, value *result) {
    struct machine *m = state->o->m;
    const value *arguments = m->arguments;
    if (state->trial.is_on && primitive_has(primitive, TRAIT_ONE_ARRAY) &&
        !may_try_array(state, primitive))
        return false;
    state->changed |= primitive_has(primitive, TRAIT_WRITES_ARRAY) ||
                      primitive == PRIMITIVE_channel_make_internal;
    if (state->lists_accesses)
        list_accesses(state, primitive);
    *result = 0;
    switch (primitive) {
    case PRIMITIVE_random_below:
        return draw(state, primitives_draw, 0, arguments[0], result);
    case PRIMITIVE_site_cores: /* enough for races, and the same on any machine */
        *result = value_of_integer(2);
        return true;
    case PRIMITIVE_site_share: /* as on a machine with any number of cores */
        *result = arguments[0];
        return integer_of(*result) < 2 || draw(state, primitives_choose, 1, arguments[0], result);
    case PRIMITIVE_site_stop:
        sites_ask_stop(state, arguments[0], arguments[1]);
        return true;
    case PRIMITIVE_clock_restarts: /* every restart falls within its window */
    case PRIMITIVE_choice_draw:    /* any branch can win in some order of steps */
        *result = value_of_integer(0);
        return true;
    case PRIMITIVE_fail_assertion:
    case PRIMITIVE_fail_exit:
        state->asserted = true;
        state->o->site = MAIN_SITE; /* so that no site contains the failure */
        primitive_function(primitive)(m, m->arguments);
        return true;
    case PRIMITIVE_exit:
        notes_before_exit(state);
        primitive_function(primitive)(m, m->arguments);
        return true;
    case PRIMITIVE_check_always:
        notes_open(state);
        *result = VALUE_TRUE;
        return true;
    case PRIMITIVE_check_sometimes:
        sometimes_note(state->o);
        return true;
    case PRIMITIVE_check_lossy:
    case PRIMITIVE_check_duplicating:
        unreliable_mark(state, primitive == PRIMITIVE_check_lossy ? MARK_LOSSY : MARK_DUPLICATING);
        return true;
    case PRIMITIVE_timer_new:
        *result = state->has_timers ? new_timer(state->o) : 0;
        return true;
    case PRIMITIVE_timer_start:
        start_timer(state, arguments[0], arguments[2]);
        return true;
    case PRIMITIVE_timer_cancel:
        if (!state->trial.is_on)
            withdraw(state, arguments[0], ITEM_TIMER, 0);
        return !state->trial.is_on || withdraws_nothing(state, arguments[0], arguments[0]);
    case PRIMITIVE_channel_overtake:
        if (value_stays(&m->image, arguments[0]))
            asking_thaw(state, arguments[0], true);
        return true;
    case PRIMITIVE_channel_reach:
        if (is_linked(state, arguments[0]))
            transit_reach(state, cell_of(arguments[0]), arguments[1]);
        else
            primitive_function(primitive)(m, m->arguments);
        return true;
    case PRIMITIVE_channel_withdraw:
        *result = value_of_boolean(!state->trial.is_on &&
                                   withdraw(state, arguments[0], ITEM_OBJECT, arguments[1]));
        return !state->trial.is_on || withdraws_nothing(state, arguments[0], arguments[1]);
    default:
        *result = primitive_has(primitive, TRAIT_READS_INPUT)
                      ? request_input(state, primitive)
                      : primitive_function(primitive)(m, m->arguments);
        return true;
    }
}

bool primitives_run(struct observer *o, enum primitive primitive, value *result) {
    if (o->state->trial.is_on && primitive_has(primitive, TRAIT_SHARED) &&
        !primitive_has(primitive, TRAIT_MODELLED | TRAIT_ONE_ARRAY))
        return false;
    o->state->has_acted |= primitive_has(primitive, TRAIT_SHARED | TRAIT_MODELLED | TRAIT_CHECK);
    for (unsigned i = 0;
         primitive_has(primitive, TRAIT_READS_CONTENT) && i < primitive_arity(primitive); i++)
        asking_read_all(o->state, o->m->arguments[i]);
    return (o->state->sites && sites_primitive(o, primitive, result)) ||
           run_model(o->state, primitive, result);
}
