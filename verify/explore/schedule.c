/* The writer takes the run's steps in the order that history.h has chosen, and does after each what
 * a replay will do: it takes inner steps by the fixed rule. Where the rule would leave the run, the
 * schedule says after how many to halt.
 *
 * What it writes is thus a run that it has just taken, and it checks that this ends as the found
 * one did. It tries each ordering until one needs no halt. If none fits, it writes the steps in the
 * very order in which they were found. */
#include "verify/explore/schedule.h"

#include "support/status.h"
#include "verify/explore/naming.h"
#include "verify/observe/sites.h"

#include <inttypes.h>
#include <string.h>

enum {
    SHORT_SCHEDULE = 80, /* in bytes: up to here, more steps are named than have to be */
    MOST_EXTRA_STEPS = 1 << 16,
};

struct writer {
    const struct history *h;
    struct naming naming;
    bool as_found;
    bool runs;
    bool has_strayed;       /* a step has done something else than it did when it was found */
    bool *taken;            /* by event */
    VECTOR(uint32_t) found; /* by serial: the item's serial in the history, or 0 if it has none */
    uint32_t oldest;        /* the first event that is not taken */
    uint32_t garbage;       /* how much of the history's has been removed */
    uint32_t extra_steps;

    struct buffer *out;
    draw_list draws;       /* since the last named step */
    const char *separator; /* before the next part */
    uint64_t times;        /* the steps of the last part, which default ones may join; or 0 */
    bool is_named;         /* that part */
};

static bool is_due(const struct writer *w, uint32_t event) {
    const struct history *h = w->h;
    if (w->as_found)
        return event == w->oldest;
    for (uint32_t i = h->first_cause.items[event + 1]; --i >= h->first_cause.items[event] + LINKS;)
        if (!w->taken[h->causes.items[i]])
            return false;
    return !w->taken[event];
}

/* Garbage changes no name, but it would make each step of a long run slower than the last. */
static void note_taken(struct writer *w, uint32_t event) {
    const struct history *h = w->h;
    struct soup *soup = w->naming.soup;
    w->taken[event] = true;
    while (w->oldest < h->events.count && w->taken[w->oldest])
        w->oldest++;
    for (; w->oldest && w->garbage < h->events.items[w->oldest - 1].garbage_end; w->garbage++)
        for (size_t i = soup->items.count; i-- > 0;)
            if (w->found.items[soup->items.items[i].serial] == h->garbage.items[w->garbage]) {
                soup_remove(soup, i);
                w->naming.is_listed = false;
                break;
            }
}

static bool is_step_of(const struct writer *w, struct choice choice, const struct event *event) {
    uint32_t message = naming_message(&w->naming, choice);
    return w->found.items[w->naming.soup->items.items[choice.frame].serial] == event->frame &&
           w->found.items[message] == event->message && !message == !event->message;
}

static void take(struct writer *w, struct choice choice, uint32_t number) {
    const struct event *event = &w->h->events.items[number];
    struct soup *soup = w->naming.soup;
    uint32_t last =
        number + 1 < w->h->events.count ? event[1].last_serial : (uint32_t)w->h->items.count - 1;
    soup_give(soup, event->draws, event->draw_count);
    w->runs = naming_run(&w->naming, choice);
    w->has_strayed |= history_shape(soup) != event->shape;
    VECTOR_EACH (drawn, &soup->drawn)
        VECTOR_PUSH(&w->draws, *drawn);
    if (w->runs)
        naming_commit(&w->naming, choice);
    for (uint32_t serial = event->last_serial + 1; w->found.count <= soup->last_serial; serial++)
        VECTOR_PUSH(&w->found, serial <= last ? serial : 0);
    note_taken(w, number);
}

/* The found run may end in the middle of a call. Its remaining steps can be taken all the same, as
 * long as they have no effect, which spares the schedule a halt. */
static bool take_extra(struct writer *w, struct choice choice) {
    struct soup *soup = w->naming.soup;
    if (w->as_found || ++w->extra_steps > MOST_EXTRA_STEPS)
        return false;
    soup_give(soup, NULL, 0);
    soup->trial.rivals = NULL;
    soup->o->trial = true;
    bool is_harmless = naming_run(&w->naming, choice);
    soup->o->trial = false;
    soup->o->m->status = STATUS_OK;
    soup->o->m->failure.length = 0;
    if (!is_harmless || goals_are_touched(soup) || (soup->o->sites && soup->o->sites->changed))
        return false;
    naming_commit(&w->naming, choice);
    while (w->found.count <= soup->last_serial)
        VECTOR_PUSH(&w->found, 0);
    return true;
}

/* Takes the step that the rule has picked, unless that would leave the run. */
static bool take_by_rule(struct writer *w, const struct named_step *step) {
    const struct history *h = w->h;
    uint32_t taker = h->items.items[w->found.items[step->major]].taker;
    if (!taker)
        return !h->items.items[w->found.items[step->minor]].taker && take_extra(w, step->choice);
    if (!is_step_of(w, step->choice, &h->events.items[taker - 1]) || !is_due(w, taker - 1))
        return false;
    take(w, step->choice, taker - 1);
    return true;
}

/* Whether all the steps of a call can be taken now, one after another. */
static bool is_call_due(const struct writer *w, const struct named_step *call) {
    const struct history *h = w->h;
    uint32_t taker = h->items.items[w->found.items[call->major]].taker, member = taker - 1;
    if (!taker || !is_due(w, member))
        return false;
    do {
        const uint32_t *first = &h->first_cause.items[member];
        for (uint32_t i = first[0] + LINKS; i < first[1]; i++)
            if (!w->taken[h->causes.items[i]] &&
                h->events.items[h->causes.items[i]].head != taker - 1)
                return false;
        member = h->causes.items[first[0] + LINK_MEMBER];
    } while (member != taker - 1);
    return true;
}

/* Follows the fixed rule for as long as that stays within the run. Returns the letter of the field
 * that must then stop it, with its number, or 0. */
static char take_sequel(struct writer *w, uint32_t since, uint64_t *number) {
    for (uint64_t steps = 0, calls = 0; w->runs; steps++) {
        const struct named_step *inner = naming_next_inner(&w->naming, since),
                                *call = inner ? NULL : naming_next_call(&w->naming, since);
        if (!inner && !call)
            break;
        if ((call && !is_call_due(w, call)) || !take_by_rule(w, inner ? inner : call)) {
            *number = call ? calls : steps;
            return call ? 'd' : 'h';
        }
        calls += call != NULL;
    }
    return 0;
}

static void end_part(struct writer *w) {
    if (w->times > w->is_named)
        buffer_format(w->out, "x%" PRIu64, w->times);
    w->times = 0;
}

static void begin_part(struct writer *w, struct step_name name, bool is_named) {
    end_part(w);
    buffer_add_text(w->out, w->separator);
    w->separator = ".";
    w->is_named = is_named;
    if (!is_named)
        return;
    if (name.kind != NAME_USER)
        buffer_add_byte(w->out, (char)name.kind);
    if (name.line || !name.message)
        buffer_format(w->out, "%" PRIu32, name.line);
    if (name.message)
        buffer_format(w->out, "m%" PRIu32, name.message);
    if (name.rank)
        buffer_format(w->out, "n%" PRIu32, name.rank);
}

/* A name tells a reader what happens, and lets a replay see that it has the wrong program. So a
 * default step is named too, if it wins a race for a message or a channel; or if some call has been
 * halted, since which step is the default then depends on how far that call has come. */
static bool is_worth_naming(struct writer *w, const struct named_step *step) {
    const struct soup *soup = w->naming.soup;
    const struct named_channel *channel = soup->items.items[step->choice.frame].channel;
    if (step != naming_default(&w->naming))
        return true;
    if (w->out->length > SHORT_SCHEDULE)
        return false;
    VECTOR_EACH (other, &w->naming.steps)
        if (other->name.kind == NAME_INNER ||
            (other != step && channel && soup->items.items[other->choice.frame].channel == channel))
            return true;
    return step->name.kind == NAME_TIMER;
}

/* Returns false if the event's step is not possible. */
static bool write_step(struct writer *w, uint32_t event) {
    const struct named_step *step = NULL;
    naming_list(&w->naming);
    VECTOR_EACH (possible, &w->naming.steps)
        if (is_step_of(w, possible->choice, &w->h->events.items[event]))
            step = possible;
    if (!step || !w->runs)
        return false;
    struct step_name name = step->name;
    bool is_named = is_worth_naming(w, step);
    uint32_t since = w->naming.soup->last_serial;
    uint64_t number = 0;
    name.rank = naming_rank(&w->naming, step);
    w->draws.count = 0;
    take(w, step->choice, event);
    char stop = take_sequel(w, since, &number);
    is_named |= stop || w->draws.count;
    if (is_named || !w->times)
        begin_part(w, name, is_named);
    VECTOR_EACH (drawn, &w->draws)
        buffer_format(w->out, "r%" PRId64, *drawn);
    if (stop)
        buffer_format(w->out, "%c%" PRIu64, stop, number);
    w->times++;
    return true;
}

static bool write_event(struct writer *w, uint32_t event) {
    if (w->h->events.items[event].frame)
        return write_step(w, event);
    end_part(w);
    w->separator = ":";
    note_taken(w, event);
    return true;
}

/* Returns false if the steps can't be taken in the order that has been tried. */
static bool write_events(struct writer *w) {
    const uint32_t *order = w->h->order.items;
    size_t count = w->h->events.count;
    for (size_t first = 0; w->oldest < count;) {
        while (w->taken[order[first]])
            first++;
        size_t next = first;
        while (!w->as_found && !is_due(w, order[next]))
            next++;
        if (!write_event(w, w->as_found ? w->oldest : order[next]))
            return false;
    }
    end_part(w);
    return !w->has_strayed && *w->separator == '.' && w->extra_steps <= MOST_EXTRA_STEPS &&
           w->runs == w->h->runs;
}

static bool write_history(const struct history *h, struct soup *soup, bool as_found, bool is_open,
                          struct buffer *out) {
    struct writer w = {.h = h,
                       .naming = naming_start(soup),
                       .as_found = as_found,
                       .runs = true,
                       .taken = memory_allocate(h->events.count, sizeof *w.taken),
                       .out = out,
                       .separator = ""};
    for (uint32_t serial = 0; serial <= soup->last_serial; serial++)
        VECTOR_PUSH(&w.found, serial);
    for (size_t e = 0; e < h->events.count; e++)
        w.taken[e] = h->events.items[e].is_idle && !as_found;
    buffer_truncate(out, 0);
    buffer_add_byte(out, soup->ordered ? 'q' : 'a');
    bool fits = write_events(&w);
    if (fits && w.runs && !is_open) {
        naming_list(&w.naming);
        fits = !w.naming.steps.count;
    }
    buffer_add_text(out, is_open ? "+" : "");
    soup_give(soup, NULL, 0);
    naming_end(&w.naming);
    memory_free(w.taken);
    VECTOR_FREE(&w.found);
    VECTOR_FREE(&w.draws);
    return fits;
}

static bool are_equal(const struct buffer *a, const struct buffer *b) {
    return a->length == b->length && (!a->length || memcmp(a->bytes, b->bytes, a->length) == 0);
}

static void copy_buffer(struct buffer *to, const struct buffer *from) {
    buffer_truncate(to, 0);
    buffer_add(to, from->bytes, from->length);
}

/* Returns whether the schedule ends as the run does. */
static bool try_ordering(struct found_run *run, enum ordering ordering, bool as_found,
                         struct buffer *out) {
    const struct machine *m = run->soup->o->m;
    run->restart(run->context);
    struct history h = history_record(run->diary, run->soup, ordering);
    int status = m->status;
    copy_buffer(&run->output, &m->console->output.text);
    copy_buffer(&run->failure, &m->failure);
    run->restart(run->context);
    bool fits = write_history(&h, run->soup, as_found, run->diary->is_open, out);
    history_free(&h);
    return fits && m->status == status && are_equal(&run->output, &m->console->output.text) &&
           are_equal(&run->failure, &m->failure);
}

struct buffer schedule_write(struct found_run *run) {
    struct buffer best = {0}, tried = {0};
    run->soup->source = DRAW_AS_GIVEN;
    for (enum ordering ordering = ORDER_EXACT;
         ordering <= ORDER_INTERRUPTED_FIRST && (!best.length || strchr(best.bytes, 'h'));
         ordering++)
        if (try_ordering(run, ordering, false, &tried) &&
            (!best.length || !strchr(tried.bytes, 'h')))
            copy_buffer(&best, &tried);
    if (!best.length && !try_ordering(run, ORDER_EXACT, true, &best))
        history_refuse(run->soup);
    run->soup->source = DRAW_FROM_FORKS;
    buffer_free(&tried);
    return best;
}
