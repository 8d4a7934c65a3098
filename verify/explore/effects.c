/* What primitives do in a soup: input, timers and random numbers. */
#include "verify/explore/soup.h"

#include "machine/primitives/function.h"
#include "machine/primitives/primitives.h"
#include "machine/primitives/queues.h"
#include "support/limits.h"
#include "verify/explore/rivals.h"
#include "verify/observe/sites.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

enum { SAMPLES = 3 };

void effects_check(struct observer *o) {
    const char *outside = program_uses(o->m->image.program, TRAIT_OUTSIDE);
    if (outside)
        machine_refuse(o->m,
                       "cannot explore or replay a program that uses the primitive `%s`: "
                       "files, sockets, other programs and the clock are not modelled",
                       outside);
}

/* Standard input is read whole when first asked for, so that every schedule sees the same. */
static void read_input(struct soup *soup) {
    struct machine *m = soup->o->m;
    struct input *input = &m->console->input;
    soup->has_input = true;
    while (!input->ended) {
        int error =
            input->buffer.length > LIMIT_SOURCE_BYTES ? EFBIG : console_read(m, WAIT_FOR_EVER);
        if (error && (error != EAGAIN || m->options.input_descriptor == NO_DESCRIPTOR))
            machine_refuse(m, "cannot read all of standard input: %s", strerror(error));
    }
}

static int64_t draw_from_forks(struct soup *soup, int64_t bound) {
    if (bound <= MOST_DRAWN)
        return soup_fork(soup, (uint32_t)bound);
    soup->sampled = true;
    const int64_t samples[SAMPLES] = {0, bound / 2, bound - 1};
    return samples[soup_fork(soup, SAMPLES)];
}

int64_t effects_draw(struct soup *soup, int64_t bound) {
    struct machine *m = soup->o->m;
    int64_t drawn;
    if (bound > 0 && soup->drawn.count < soup->given.count)
        drawn = soup->given.items[soup->drawn.count];
    else if (bound > 0 && soup->source == DRAW_FROM_FORKS)
        drawn = draw_from_forks(soup, bound);
    else
        drawn = integer_of(primitive_random_below(m, &(value){value_of_integer(bound)}));
    if (drawn >= bound && soup->replayed)
        machine_refuse(m,
                       "the schedule does not fit this program and input: at step %" PRIu64
                       " it draws %" PRId64 ", but the number must be below %" PRId64,
                       soup->replayed, drawn, bound);
    if (drawn >= bound)
        machine_refuse(m, "the schedule does not fit this program and input: it asks for an "
                          "impossible random number");
    soup->trial_bound = bound;
    VECTOR_PUSH(&soup->drawn, drawn);
    return drawn;
}

/* Takes one of so many numbers, from the least. A trial is given the value of its one draw. */
static bool draw(struct soup *soup, int64_t least, value count, value *result) {
    if (soup->o->trial && soup->drawn.count >= soup->given.count)
        return false;
    *result = value_of_integer(least + effects_draw(soup, integer_of(count)));
    return true;
}

/* An internal channel is never pinned, so whoever can cancel a timer is in its molecule. */
static value new_timer(struct observer *o) {
    struct named_channel *timer = cell_of(observe_new(o, 0));
    timer->internal = true;
    return value_of_cell(timer);
}

/* Time is not modelled: a timer may ring at any moment. */
static void start_timer(struct soup *soup, value timer, value reply) {
    struct observer *o = soup->o;
    if (!soup->cancels) {
        channel_reply(o->m, reply, NULL, 0);
        return;
    }
    struct message *ring = observe_new_message(o, o->m->image.reply_selector, 1);
    ring->arguments[0] = reply;
    soup_add(soup, ITEM_TIMER, cell_of(timer), ring);
}

/* Withdraws the first of the channel's timers, or of its objects that hold the token. */
static bool withdraw_from(item_list *items, value channel, enum item_kind kind, value token) {
    VECTOR_EACH (item, items)
        if (item->kind == kind && !item->withdrawn && value_of_cell(item->channel) == channel &&
            (kind == ITEM_TIMER || frame_holds(item->cell, token)))
            return item->withdrawn = true;
    return false;
}

static bool withdraw(struct soup *soup, value channel, enum item_kind kind, value token) {
    soup->withdrew = true;
    if (soup->lists_accesses)
        VECTOR_PUSH(&soup->accesses, {ACCESS_WITHDRAWAL, channel, true});
    return header_of(channel)->extra == CHANNEL_SERVICE ||
           withdraw_from(&soup->items, channel, kind, token) ||
           withdraw_from(&soup->made, channel, kind, token);
}

/* A shared primitive that is given no array is taken to use the console. */
static void list_accesses(struct soup *soup, enum primitive primitive) {
    const value *arguments = soup->o->m->arguments;
    size_t before = soup->accesses.count;
    if (!primitive_has(primitive, TRAIT_SHARED) || primitive_has(primitive, TRAIT_MODELLED))
        return;
    for (unsigned i = 0; i < primitive_arity(primitive); i++)
        if (value_is_cell(arguments[i]) && header_of(arguments[i])->kind == CELL_ARRAY)
            VECTOR_PUSH(&soup->accesses,
                        {ACCESS_ARRAY, arguments[i], primitive_has(primitive, TRAIT_WRITES_ARRAY)});
    if (soup->accesses.count == before)
        VECTOR_PUSH(&soup->accesses, {ACCESS_CONSOLE, 0, true});
}

/* A trial may use an array that no other item holds, since nothing can tell when it does. */
static bool may_try_array(struct soup *soup, enum primitive primitive) {
    const value *arguments = soup->o->m->arguments;
    if (!soup->trial.rivals || rivals_hold(soup->trial.rivals, soup->trial.choice, arguments[0]))
        return false;
    struct tuple *array = cell_of(arguments[0]);
    if (primitive_has(primitive, TRAIT_WRITES_ARRAY) &&
        (uint64_t)integer_of(arguments[1]) < (uint64_t)array->header.extra) {
        value *place = &array->items[integer_of(arguments[1])];
        VECTOR_PUSH(&soup->trial.writes, {place, *place});
    }
    return true;
}

bool effects_primitive(struct soup *soup, enum primitive primitive, value *result) {
    struct machine *m = soup->o->m;
    const value *arguments = m->arguments;
    if (soup->o->trial && primitive_has(primitive, TRAIT_ONE_ARRAY) &&
        !may_try_array(soup, primitive))
        return false;
    soup->changed |= primitive_has(primitive, TRAIT_WRITES_ARRAY);
    if (soup->lists_accesses)
        list_accesses(soup, primitive);
    *result = 0;
    switch (primitive) {
    case PRIMITIVE_random_below:
        return draw(soup, 0, arguments[0], result);
    case PRIMITIVE_site_cores: /* enough for races, and the same on any machine */
        *result = value_of_integer(2);
        return true;
    case PRIMITIVE_site_share: /* as on a machine with any number of cores */
        *result = arguments[0];
        return integer_of(*result) < 2 || draw(soup, 1, arguments[0], result);
    case PRIMITIVE_site_stop:
        endings_ask_stop(soup, arguments[0], arguments[1]);
        return true;
    case PRIMITIVE_choice_draw: /* any branch can win in some order of steps */
        *result = value_of_integer(0);
        return true;
    case PRIMITIVE_fail_assertion:
        soup->asserted = true;
        soup->o->site = MAIN_SITE; /* so that no site contains the failure */
        primitive_function(primitive)(m, m->arguments);
        return true;
    case PRIMITIVE_timer_new:
        *result = soup->cancels ? new_timer(soup->o) : 0;
        return true;
    case PRIMITIVE_timer_start:
        start_timer(soup, arguments[0], arguments[2]);
        return true;
    case PRIMITIVE_timer_cancel:
        if (!soup->o->trial)
            withdraw(soup, arguments[0], ITEM_TIMER, 0);
        return !soup->o->trial;
    case PRIMITIVE_channel_withdraw:
        if (!soup->o->trial)
            *result = value_of_boolean(withdraw(soup, arguments[0], ITEM_OBJECT, arguments[1]));
        return !soup->o->trial;
    default:
        if (primitive_has(primitive, TRAIT_READS_INPUT) && !soup->has_input)
            read_input(soup);
        *result = primitive_function(primitive)(m, m->arguments);
        return true;
    }
}
