#include "verify/explore/replay.h"

#include "machine/run/interpreter.h"
#include "support/memory.h"
#include "support/status.h"
#include "verify/explore/audience.h"
#include "verify/explore/computing.h"
#include "verify/explore/naming.h"
#include "verify/explore/released.h"
#include "verify/explore/sites.h"
#include "verify/observe/pending.h"
#include "verify/observe/stuck.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

/* What stands between two dots: a step, and the default ones after it. */
struct part {
    bool is_named;
    struct step_name name;
    draw_list draws;
    uint64_t most_calls, most_steps; /* that the fixed rule takes after the step */
    uint64_t times;
};

struct replayer {
    struct naming naming;
    bool runs;
    const draw_list *draws;
    size_t drawn;
};

/* Reads the letter, if it is not 0, and a number. Reads nothing unless both are there. */
static bool parse_field(const char **text, char letter, uint64_t most, uint64_t *number) {
    const char *digits = *text + (letter != 0);
    if ((letter && **text != letter) || !isdigit((unsigned char)*digits))
        return false;
    char *end;
    uint64_t parsed = strtoull(digits, &end, 10);
    if (parsed > most)
        return false;
    *number = parsed;
    *text = end;
    return true;
}

static bool parse_name(const char **text, struct step_name *name) {
    enum step_kind kind = **text == NAME_TIMER || **text == NAME_CHANNEL || **text == NAME_INNER
                              ? (enum step_kind)(unsigned char)**text
                              : NAME_USER;
    uint64_t line = 0, message = 0, rank = 0;
    bool is_named = parse_field(text, (char)kind, UINT32_MAX, &line);
    if (kind == NAME_USER)
        is_named |= parse_field(text, 'm', UINT32_MAX, &message);
    if (is_named)
        parse_field(text, 'n', UINT32_MAX, &rank);
    *name = (struct step_name){kind, (uint32_t)line, (uint32_t)message, (uint32_t)rank};
    return is_named;
}

/* Reads the character before a part, and the part. */
static bool parse_part(const char **text, struct part *part) {
    ++*text;
    *part = (struct part){
        .draws = part->draws, .most_calls = UINT64_MAX, .most_steps = UINT64_MAX, .times = 1};
    part->draws.count = 0;
    part->is_named = parse_name(text, &part->name);
    for (uint64_t drawn; part->is_named && parse_field(text, 'r', INT64_MAX, &drawn);)
        VECTOR_PUSH(&part->draws, (int64_t)drawn);
    if (part->is_named) {
        parse_field(text, 'd', INT64_MAX, &part->most_calls);
        parse_field(text, 'h', INT64_MAX, &part->most_steps);
    }
    return (parse_field(text, 'x', INT64_MAX, &part->times) || part->is_named) && part->times;
}

static bool is_well_formed(const char *text) {
    struct part part = {0};
    bool ok = (*text == 'a' || *text == 'q' || *text == 'l') && parse_part(&text, &part);
    while (ok && (*text == '.' || *text == ':'))
        ok = parse_part(&text, &part);
    VECTOR_FREE(&part.draws);
    return ok && (!*text || strcmp(text, "+") == 0);
}

static void describe_missing(struct step_name name, struct buffer *out) {
    if (name.kind == NAME_TIMER)
        buffer_format(out, "no timer or Stop of line %u is pending", name.line);
    else if (name.kind == NAME_CHANNEL)
        buffer_format(out, "the call of line %u has no message to take", name.line);
    else if (name.message && name.line)
        buffer_format(out, "no object of line %u can take a message of line %u", name.line,
                      name.message);
    else if (name.message)
        buffer_format(out, "no object of the library can take a message of line %u", name.message);
    else
        buffer_format(out, "nothing on line %u can run", name.line);
    if (name.rank)
        buffer_format(out, ", or not in %" PRIu64 " ways", (uint64_t)name.rank + 1);
}

/* The observer's line says why. */
_Noreturn static void refuse_step(struct replayer *r) {
    struct state *state = r->naming.state;
    naming_end(&r->naming);
    machine_refuse(
        state->o->m, "the schedule does not fit this program and input: at step %" PRIu64 ", %s%s",
        state->replayed, state->o->line.bytes,
        advice(&state->o->m->options,
               ". Add --trace to see how far it gets, or --explore again for a new one"));
}

static struct buffer *start_reason(const struct replayer *r) {
    buffer_truncate(&r->naming.state->o->line, 0);
    return &r->naming.state->o->line;
}

static void take(struct replayer *r, const struct named_step *step) {
    struct state *state = r->naming.state;
    size_t left = r->drawn < r->draws->count ? r->draws->count - r->drawn : 0;
    state_give(state, left ? r->draws->items + r->drawn : NULL, left);
    r->runs = naming_run(&r->naming, step->choice);
    r->drawn += state->drawn.count;
    if (!r->runs && state->o->m->status == STATUS_TROUBLE && state->o->m->failure.length) {
        naming_end(&r->naming); /* the step has been refused, as for an impossible draw */
        machine_stop(state->o->m, STATUS_TROUBLE);
    }
    if (!r->runs)
        return;
    naming_commit(&r->naming, step->choice);
    audience_step(state);
}

/* Returns false if there is none to take. */
static bool take_inner(struct replayer *r, uint32_t since) {
    const struct named_step *step = r->runs ? naming_next_inner(&r->naming, since) : NULL;
    if (step)
        take(r, step);
    return step;
}

static void take_with_sequel(struct replayer *r, const struct named_step *step,
                             const struct part *part) {
    uint32_t since = r->naming.state->last_serial;
    take(r, step);
    for (uint64_t steps = 0, calls = 0; r->runs && steps < part->most_steps; steps++) {
        if (take_inner(r, since))
            continue;
        step = calls++ < part->most_calls ? naming_next_call(&r->naming, since) : NULL;
        if (!step)
            break;
        take(r, step);
    }
}

static const struct named_step *find_step(struct replayer *r, const struct part *part) {
    if (!r->runs)
        return NULL;
    return part->is_named ? naming_find(&r->naming, part->name) : naming_default(&r->naming);
}

/* A halt and an inner step count the library's steps, so in a reworded library they may fall
 * elsewhere. An inner step that is not there has then been taken already, and a halted call goes on
 * if a later step needs it to. */
static void follow_step(struct replayer *r, const struct part *part) {
    const struct named_step *step = find_step(r, part);
    r->naming.state->replayed++;
    r->draws = &part->draws;
    r->drawn = 0;
    if (!step && part->is_named && part->name.kind == NAME_INNER)
        return;
    while (!step && take_inner(r, 0))
        step = find_step(r, part);
    if (!step && r->runs && part->is_named && naming_default(&r->naming))
        describe_missing(part->name, start_reason(r));
    else if (!step)
        buffer_add_text(start_reason(r), "the program has already ended");
    if (!step)
        refuse_step(r);
    take_with_sequel(r, step, part);
}

static void finish(struct replayer *r) {
    while (take_inner(r, 0))
        continue;
    const struct named_step *step = r->runs ? naming_default(&r->naming) : NULL;
    if (!step)
        return;
    r->naming.state->replayed++;
    buffer_format(start_reason(r), "the schedule has ended, but the program can go on at line %u",
                  step->name.line ? step->name.line : step->name.message);
    refuse_step(r);
}

bool replay_follow(struct state *state, const char *text) {
    struct replayer r = {.naming = naming_start(state), .runs = true};
    struct part part = {0};
    const struct part unnamed = {.most_calls = UINT64_MAX, .most_steps = UINT64_MAX};
    state->source = DRAW_AS_GIVEN;
    while (*text && *text != '+') {
        if (*text == ':')
            audience_begin_loop(state);
        parse_part(&text, &part);
        follow_step(&r, &part);
        while (--part.times > 0)
            follow_step(&r, &unnamed);
    }
    r.draws = &unnamed.draws;
    if (!*text)
        finish(&r);
    state_give(state, NULL, 0);
    state->source = DRAW_FROM_FORKS;
    state->replayed = 0;
    naming_end(&r.naming);
    VECTOR_FREE(&part.draws);
    return r.runs;
}

static bool is_call(struct state *state, const struct item *item) {
    return item->kind == ITEM_OBJECT &&
           uses_object_kind(waiting_uses(state->o), item->cell) == WAIT_REPLY;
}

/* Where a schedule stops a run that goes on, what its loop has made is under way, and not stuck. If
 * some calls can never be answered, those are what it shows, so the others are under way too. */
static void excuse_under_way(struct state *state, bool loops) {
    item_list stranded = {0};
    struct table lost = {0};
    replay_list_stranded(state, true, &stranded);
    VECTOR_EACH (item, &stranded)
        if (is_call(state, item))
            table_at(&lost, value_of_cell(item->cell))->number = 1;
    VECTOR_EACH (item, &state->items) {
        bool is_new = loops && item->age > state->loop_age;
        if (item->kind == ITEM_MESSAGE && is_new)
            message_count(state->o, item->cell, &item->channel->channel, -1);
        else if (item->kind == ITEM_OBJECT && (is_new || (lost.count && is_call(state, item))) &&
                 !table_get(&lost, value_of_cell(item->cell)).number)
            pending_count(state->o, frame_marks(item->cell)->site, frame_marks(item->cell)->wait,
                          -1);
    }
    table_free(&lost);
    VECTOR_FREE(&stranded);
}

static void index_waiters(struct table *waiters, const item_list *items) {
    VECTOR_EACH (item, items)
        if (item->kind == ITEM_OBJECT)
            table_at(waiters, value_of_cell(item->channel))->pointer = item->cell;
}

/* The model keeps the objects that wait in its lists, and not at their channels. */
static void follow_callers(struct callers *callers, const struct machine *m, value reply) {
    const struct state *state = m->observer->state;
    if (m->out_of_memory)
        return;
    struct table waiters = {0};
    index_waiters(&waiters, &state->items);
    index_waiters(&waiters, &state->made);
    index_waiters(&waiters, &state->computing->callers);
    for (const struct frame *frame; reply && (frame = table_get(&waiters, reply).pointer);)
        reply = callers_pass(callers, m, frame);
    table_free(&waiters);
}

static const struct unwinder unwinder = {
    .failing = interpreter_failing, .waiting = interpreter_waiting, .follow = follow_callers};

bool replay_take(struct observer *o, struct frame *first) {
    const char *text = o->options->replay;
    bool is_released = released_is_well_formed(text);
    if (!is_released && !is_well_formed(text))
        machine_refuse(o->m, "the schedule is malformed%s",
                       advice(&o->m->options, "; give one that --explore has printed"));
    struct state *state = state_new(o, *text != 'a' && *text != 'u', first);
    if (state->sites)
        state->sites->delays = *text == 'l';
    state->takes_every_step = is_released;
    o->m->unwinder = &unwinder;
    audience_begin(state);
    bool runs = is_released ? released_follow(state, text) : replay_follow(state, text);
    audience_end(state);
    return runs;
}

void replay_run(struct observer *o, struct frame *first) {
    if (!replay_take(o, first))
        machine_stop(o->m, o->m->status);
    if (strpbrk(o->options->replay, ":+"))
        excuse_under_way(o->state, strchr(o->options->replay, ':'));
}

/* For --stuck: the objects that will never get a message, though the program may go on. A ready
 * process can move. So can an object at a channel that may be sent to, and a message at one that
 * may be waited at. What can move may use the channels that it holds, so more can move in turn. The
 * objects that this never reaches are stranded.
 *
 * The search for rivals in reduce.c spreads in the same way, but asks about one channel at every
 * step of a search, so it stops early and assumes the worst of a large tuple. This runs once, and
 * looks at all. */

struct search {
    const struct uses *uses;
    struct table used;        /* from a cell to what may be done with it */
    VECTOR(value) containers; /* reached, but not yet looked into */
    value **places;
};

static unsigned uses_of(const struct search *s, const void *cell) {
    return (unsigned)table_get(&s->used, value_of_cell(cell)).number;
}

static void use(struct search *s, value v, unsigned uses) {
    if (!value_is_cell(v) || !uses)
        return;
    union table_value *known = table_at(&s->used, v);
    if (!known->number && held_count(v))
        VECTOR_PUSH(&s->containers, v);
    known->number |= uses;
}

/* A frame also uses its site: by failing, it would answer those who watch that. */
static void use_values(struct search *s, const struct item *item) {
    size_t count = item_values(item, s->places);
    for (size_t i = 0; i < count; i++)
        use(s, *s->places[i], item_uses(s->uses, item, s->places[i]));
    if (item_is_frame(item))
        use(s, frame_marks(item->cell)->site, USE_ANY);
    while (s->containers.count) {
        value container = VECTOR_POP(&s->containers);
        for (size_t i = 0; i < held_count(container); i++)
            use(s, data_items(container)[i], uses_in_cell(s->uses, container, i));
    }
}

static bool can_move(const struct search *s, const struct item *item) {
    return item_is_active(item) ||
           uses_of(s, item->channel) & (item->kind == ITEM_OBJECT ? USE_SEND : USE_WAIT);
}

/* A goal that has stayed open all round a schedule's loop is never met, whoever holds it. */
static bool is_starved(const struct search *s, const struct state *state, const struct item *item) {
    return item->kind == ITEM_OBJECT && item->age <= state->loop_age &&
           uses_object_kind(s->uses, item->cell) == WAIT_GOAL;
}

static void drop_movers(struct search *s, item_list *items) {
    for (size_t before = 0; items->count != before;) {
        before = items->count;
        items->count = 0;
        for (size_t i = 0; i < before; i++)
            if (can_move(s, &items->items[i]))
                use_values(s, &items->items[i]);
            else
                items->items[items->count++] = items->items[i];
    }
}

static void add_items(struct search *s, const item_list *from, item_list *items) {
    VECTOR_EACH (item, from) {
        VECTOR_PUSH(items, *item);
        if (!item_is_active(item))
            use(s, value_of_cell(item->channel), item->kind == ITEM_OBJECT ? USE_WAIT : USE_SEND);
    }
}

/* If a step has ended the program, what it has made counts too, and nothing more will move. */
void replay_list_stranded(struct state *state, bool runs, item_list *stranded) {
    struct search s = {.uses = waiting_uses(state->o), .places = state->places};
    item_list items = {0};
    add_items(&s, &state->items, &items);
    if (runs)
        drop_movers(&s, &items);
    else
        add_items(&s, &state->made, &items);
    VECTOR_EACH (item, &items)
        if (item->kind == ITEM_OBJECT && !can_move(&s, item))
            VECTOR_PUSH(stranded, *item);
    VECTOR_EACH (item, &state->items)
        if (runs && can_move(&s, item) && is_starved(&s, state, item))
            VECTOR_PUSH(stranded, *item);
    VECTOR_FREE(&items);
    VECTOR_FREE(&s.containers);
    table_free(&s.used);
}

bool replay_list_beyond_input(struct state *state, item_list *stranded) {
    struct search s = {.uses = waiting_uses(state->o), .places = state->places};
    bool lacks_input = false;
    add_items(&s, &state->items, stranded);
    VECTOR_EACH (item, stranded)
        if (item->kind == ITEM_OBJECT && item->channel->lacks_input) {
            use(&s, value_of_cell(item->channel), USE_SEND);
            lacks_input = true;
        }
    drop_movers(&s, stranded);
    VECTOR_FREE(&s.containers);
    table_free(&s.used);
    return lacks_input;
}

void replay_note_stranded(struct observer *o) {
    item_list stranded = {0};
    if (o->state) /* else the replay has failed to start */
        replay_list_stranded(o->state, o->m->ran_out, &stranded);
    VECTOR_EACH (item, &stranded)
        stuck_note(o, (struct waiter){.object = item->cell, .channel = item->channel});
    VECTOR_FREE(&stranded);
}
