#include "verify/explore/explorer.h"

#include "support/status.h"
#include "verify/explore/replay.h"
#include "verify/explore/report.h"
#include "verify/explore/schedule.h"
#include "verify/explore/sites.h"
#include "verify/observe/diagram.h"
#include "verify/observe/digest.h"
#include "verify/observe/narrate.h"
#include "verify/observe/stuck.h"

#include <errno.h>
#include <string.h>

enum { GRACE_NS = 1000000000 };

struct explorer *explorer_new(struct observer *o, struct frame *first) {
    struct machine *m = o->m;
    const struct watch_options *options = o->options;
    struct explorer *e = memory_allocate(1, sizeof *e);
    e->o = o;
    e->max_bytes = m->options.max_heap ? m->options.max_heap : (size_t)1 << 31;
    e->cache = (struct cache){.must_stop = explorer_must_stop, .context = e};
    o->searches = m->console->output.captured = true;
    o->narrates = false;
    o->diagram = NULL;
    struct state *state =
        state_new(o, options->fifo || options->links || m->image.program->ordered, first);
    graph_init(&e->graph, m->options.system, cache_init(&e->cache, state, !options->plain));
    return e;
}

static bool is_interrupted(const struct explorer *e) {
    const volatile sig_atomic_t *interrupted = e->o->options->interrupted;
    return interrupted && *interrupted;
}

bool explorer_must_stop(void *explorer) {
    struct explorer *e = explorer;
    const struct watch_options *options = e->o->options;
    if (options->first && e->bad)
        e->cut_off = e->cut_off ? e->cut_off : CUT_FIRST;
    else if (is_interrupted(e))
        e->cut_off = CUT_INTERRUPTED;
    else if (graph_bytes(&e->graph) + cache_bytes(&e->cache) > e->max_bytes ||
             e->graph.targets.count >= INT32_MAX || e->cache.results.count >= INT32_MAX)
        e->cut_off = CUT_MEMORY;
    else if (graph_states(&e->graph) + e->cache.extra_cost > options->max_states)
        e->cut_off = e->cache.extra_cost > graph_states(&e->graph) ? CUT_LARGE_STATES : CUT_STATES;
    return e->cut_off != CUT_NOT;
}

/* After an interrupt, what has been found is still looked through, but not for long. */
bool explorer_must_give_up(struct explorer *e, size_t bytes) {
    if (is_interrupted(e) && !e->deadline)
        e->deadline = system_nanoseconds(e->o->m->options.system) + GRACE_NS;
    bool late = e->deadline && system_nanoseconds(e->o->m->options.system) > e->deadline;
    if (!late && bytes + e->arena_bytes <= e->max_bytes)
        return false;
    e->cut_off = e->cut_off ? e->cut_off : late ? CUT_INTERRUPTED : CUT_MEMORY;
    return true;
}

void explorer_decode(struct explorer *e, const struct state_vector *vector) {
    codec_clear(&e->cache.codec);
    VECTOR_EACH (element, &vector->elements)
        cache_decode(&e->cache, element->component);
    codec_unpin(&e->cache.codec);
}

/* Witnesses. A path through the graph becomes a run that anyone can replay. Stored states do not
 * tell equal items apart, as a schedule must. So each transition of the path is computed again, on
 * components whose items carry their ages along. */

/* One component of the state that the run has come to, with the age of each of its items. */
struct instance {
    uint32_t component;
    uint32_t *ages;
};

struct witness {
    struct cache *c;
    VECTOR(struct instance) instances;
    VECTOR(uint32_t) ages; /* of the participants */
    struct step_log log;
};

/* Takes a participant out of the state. Of equal ones, any will do. */
static void take_instance(struct witness *w, uint32_t component) {
    for (size_t i = w->instances.count; component != NO_COMPONENT && i-- > 0;) {
        struct instance *instance = &w->instances.items[i];
        if (instance->component != component)
            continue;
        for (uint32_t k = 0; k < w->c->components.items[component].items; k++)
            VECTOR_PUSH(&w->ages, instance->ages[k]);
        memory_free(instance->ages);
        *instance = VECTOR_LAST(&w->instances);
        w->instances.count--;
        return;
    }
}

/* Puts in the components that the last transition has left, and logs the items that it has made
 * garbage. */
static void add_results(struct witness *w) {
    const struct codec *codec = &w->c->codec;
    const item_list *items = &w->c->state->items;
    for (uint32_t part = 0, next = 0; part < codec->parts.count; part++) {
        uint32_t count = codec->parts.items[part].items - next;
        uint32_t *ages = memory_allocate(count, sizeof *ages);
        for (uint32_t i = 0; i < count; i++)
            ages[i] = items->items[codec->items.items[next++]].age;
        uint32_t component = cache_result(w->c, part);
        if (w->c->components.items[component].single)
            take_instance(w, component); /* a message replaces an equal one */
        VECTOR_PUSH(&w->instances, {component, ages});
    }
    for (size_t i = items->count; i-- > 0;)
        if (!codec->records.items[i].live)
            VECTOR_PUSH(&w->log.entries, {.kind = ENTRY_GARBAGE, .frame = items->items[i].age});
}

static void repeat(struct witness *w, const struct transition *r) {
    w->ages.count = 0;
    take_instance(w, r->from.first);
    take_instance(w, r->from.second);
    cache_repeat(w->c, r, w->ages.items);
    if (r->status == STATUS_RUNS)
        add_results(w);
}

/* A route leaves out most of the transitions that take in pending notes (steps.h). Repeats the one
 * that must come before `next`, or returns false if there is none. */
static bool take_in_notes(struct witness *w, const struct transition *next) {
    const struct component *components = w->c->components.items;
    VECTOR_EACH (pending, &w->instances) {
        uint32_t pin = components[pending->component].pending;
        if (!pin || pending->component == next->from.second)
            continue;
        const struct instance *always = w->instances.items;
        while (always == pending || !cache_has_port(w->c, always->component, pin))
            always++;
        repeat(w, &(struct transition){.from = {always->component, pending->component, pin, 0},
                                       .choice = {components[always->component].items, NO_ITEM},
                                       .status = STATUS_RUNS});
        return true;
    }
    return false;
}

static void write_log(struct witness *w, const struct route *route) {
    VECTOR_PUSH(&w->instances, {0, memory_allocate(1, sizeof(uint32_t))});
    w->c->state->clock = 0;
    w->c->reducer.log = &w->log;
    for (size_t i = 0; i < route->steps.count; i++) {
        uint32_t transition = route->steps.items[i];
        const struct transition *r = &w->c->transitions.items[transition];
        if (i == route->loop)
            VECTOR_PUSH(&w->log.entries, {.kind = ENTRY_LOOP});
        if (transition == TRANSITION_OF_ENDING)
            continue;
        while (take_in_notes(w, r))
            continue;
        repeat(w, r);
    }
    w->c->reducer.log = NULL;
    VECTOR_EACH (instance, &w->instances)
        memory_free(instance->ages);
    VECTOR_FREE(&w->instances);
    VECTOR_FREE(&w->ages);
}

/* Puts the program's start on the heap, with no input read and nothing printed. */
static void start_afresh(void *explorer) {
    struct explorer *e = explorer;
    struct console *console = e->o->m->console;
    codec_clear(&e->cache.codec);
    cache_decode(&e->cache, 0);
    e->cache.state->clock = e->cache.state->loop_age = 0;
    e->cache.state->leaves_echoes = false;
    console->input.taken = console->input.searched = 0;
    console->input.after_word = e->o->broke_invariant = false;
    console->output.text.length = 0;
}

/* Replays an outcome with names for its processes. The state stays until end_telling. */
static void start_telling(struct explorer *e, const struct outcome *outcome) {
    struct observer *o = e->o;
    start_afresh(e);
    o->searches = false;
    o->narrates = true;
    narrate_restart(o);
    replay_follow(e->cache.state, outcome->schedule.bytes);
    digest_finish(o);
}

static void end_telling(struct observer *o) {
    o->searches = true;
    o->narrates = o->m->console->output.traced = false;
    o->m->console->output.text.length = 0;
    if (o->state->sites) {
        o->state->sites->count = 0;
        o->state->sites->all = NULL;
    }
}

/* For --trace and --diagram. */
static void tell(struct explorer *e, const struct outcome *outcome) {
    struct observer *o = e->o;
    bool draws = o->options->diagram && e->bad == 1;
    if (!draws && !o->options->trace)
        return;
    o->diagram = draws ? diagram_new() : NULL;
    o->m->console->output.traced = true;
    start_telling(e, outcome);
    if (draws && !diagram_finish(o))
        machine_refuse(o->m, "cannot write %s: %s", o->options->diagram, strerror(errno));
    o->diagram = NULL;
    end_telling(o);
}

/* For an outcome whose schedule has just been replayed. */
static bool lacks_only_input(struct state *state, const struct faults *faults,
                             const struct outcome *outcome) {
    if (!faults_include(faults, outcome->faults, FAULT_LOST) ||
        faults_include(faults, outcome->faults, FAULT_UNREFINED) || outcome->status > 0 ||
        outcome->loops)
        return false;
    item_list stranded = {0};
    bool lacks_input = replay_list_beyond_input(state, &stranded);
    VECTOR_EACH (item, &stranded)
        lacks_input &= !faults_concern(faults, outcome->faults, item);
    VECTOR_FREE(&stranded);
    return lacks_input;
}

static void find_waits(struct explorer *e, struct outcome *outcome) {
    const struct faults *faults = &e->cache.faults;
    if (!faults_include(faults, outcome->faults, FAULT_LOST) &&
        !faults_include(faults, outcome->faults, FAULT_DEADLOCK))
        return;
    const struct watch_options *options = e->o->options;
    struct watch_options *quiet = ARENA_NEW(&e->arena, struct watch_options);
    *quiet = *options;
    quiet->trace = false;
    e->o->options = quiet;
    start_telling(e, outcome);
    outcome->lacks_input = lacks_only_input(e->cache.state, faults, outcome);
    outcome->waits = blame_find(e->cache.state, faults, outcome->faults, &e->arena);
    end_telling(e->o);
    e->o->options = options;
}

static struct buffer copy_of(const struct buffer *text) {
    struct buffer copy = {0};
    buffer_add(&copy, buffer_text(text), text->length);
    return copy;
}

/* As in a search, a failure hides all else, and an exit all but the goals that are open. */
static uint32_t faults_of_replay(struct explorer *e, bool runs) {
    struct faults *faults = &e->cache.faults;
    item_list stranded = {0};
    if (runs || e->o->m->status == STATUS_OK)
        replay_list_stranded(e->cache.state, runs, &stranded);
    VECTOR_EACH (item, &stranded)
        if (runs || faults_wait_kind(faults, item) == WAIT_GOAL)
            faults_add_stranded(faults, item);
    VECTOR_FREE(&stranded);
    return faults_take(faults);
}

void explorer_judge_replay(struct observer *o, struct frame *first) {
    struct machine *m = o->m;
    const char *schedule = o->options->replay;
    struct explorer *e = memory_allocate(1, sizeof *e);
    e->o = o;
    o->narrates = m->console->output.captured = true;
    bool runs = replay_take(o, first);
    digest_finish(o);
    e->cache.state = o->state;
    faults_init(&e->cache.faults, o, waiting_uses(o));
    struct outcome outcome = {.state = NO_STATE,
                              .status = !runs                   ? m->status
                                        : strchr(schedule, '+') ? STATUS_RUNS
                                                                : STATUS_OK,
                              .faults = faults_of_replay(e, runs),
                              .loops = strchr(schedule, ':'),
                              .output = copy_of(&m->console->output.text),
                              .failure = copy_of(&m->failure)};
    buffer_add_text(&outcome.schedule, schedule);
    if (runs)
        outcome.waits = blame_find(o->state, &e->cache.faults, outcome.faults, &e->arena);
    outcome.lacks_input = lacks_only_input(o->state, &e->cache.faults, &outcome);
    outcome.breaks_invariant = o->broke_invariant;
    report_replay(e, &outcome);
    m->console->output.captured = false;
    m->failure.length = 0;
    m->status = outcome_is_bad(&outcome) ? STATUS_FOUND : STATUS_OK;
}

static uint64_t key_of(struct fault fault) {
    return table_pair(fault.kind, fault.what);
}

bool explorer_is_new_fault(const struct explorer *e, uint32_t faults) {
    struct fault_list list = faults_of(&e->cache.faults, faults);
    VECTOR_EACH (fault, &list)
        if (!table_get(&e->shown, key_of(*fault)).number)
            return !(e->bad && e->o->options->first);
    return false;
}

struct outcome outcome_copy(const struct outcome *outcome) {
    struct outcome copy = *outcome;
    copy.output = copy_of(&outcome->output);
    copy.schedule = copy_of(&outcome->schedule);
    copy.failure = copy_of(&outcome->failure);
    return copy;
}

void outcome_free(struct outcome *outcome) {
    buffer_free(&outcome->output);
    buffer_free(&outcome->schedule);
    buffer_free(&outcome->failure);
}

bool outcome_equals(const struct outcome *a, const struct outcome *b) {
    return a->status == b->status && a->faults == b->faults &&
           a->output.length == b->output.length &&
           memcmp(buffer_text(&a->output), buffer_text(&b->output), a->output.length) == 0;
}

struct outcome explorer_witness(struct explorer *e, const struct route *route) {
    struct witness w = {.c = &e->cache};
    struct outcome outcome = {.state = NO_STATE,
                              .status = route->status,
                              .faults = route->faults,
                              .loops = route->loop < route->steps.count};
    write_log(&w, route);
    step_log_settle_echoes(&w.log);
    w.log.is_open = outcome.status == STATUS_RUNS;
    struct found_run run = {
        .log = &w.log, .state = e->cache.state, .restart = start_afresh, .context = e};
    outcome.schedule = schedule_write(&run);
    outcome.output = run.output;
    outcome.failure = run.failure;
    outcome.breaks_invariant = outcome.status > 0 && e->o->broke_invariant;
    VECTOR_FREE(&w.log.entries);
    VECTOR_FREE(&w.log.draws);
    return outcome;
}

static void note_shown(struct explorer *e, uint32_t faults) {
    struct fault_list list = faults_of(&e->cache.faults, faults);
    VECTOR_EACH (fault, &list)
        table_at(&e->shown, key_of(*fault))->number = 1;
}

static bool was_sampled(const struct explorer *e, const struct outcome *outcome) {
    for (size_t i = 0; outcome->status != STATUS_RUNS && i < e->sampled.outcomes; i++)
        if (outcome_equals(&e->outcomes.items[i], outcome))
            return true;
    return false;
}

void explorer_report(struct explorer *e, struct outcome outcome) {
    if (was_sampled(e, &outcome)) {
        outcome_free(&outcome);
        return;
    }
    if (outcome.state == NO_STATE)
        e->sampled.outcomes = e->outcomes.count + 1;
    note_shown(e, outcome.faults);
    e->bad += outcome_is_bad(&outcome);
    find_waits(e, &outcome);
    VECTOR_PUSH(&e->outcomes, outcome);
    report_outcome(e, &outcome);
    if (outcome_is_bad(&outcome))
        tell(e, &outcome);
}

void explorer_add_outcome(struct explorer *e, const edge_path *path, size_t loop, uint32_t faults) {
    uint32_t state = path->count ? e->graph.targets.items[VECTOR_LAST(path)] : 0;
    struct route route = {.loop = e->way_in.count + loop,
                          .status = graph_summary(&e->graph, state).status,
                          .faults = faults};
    VECTOR_EACH (step, &e->way_in)
        VECTOR_PUSH(&route.steps, *step);
    VECTOR_EACH (edge, path)
        VECTOR_PUSH(&route.steps, e->graph.labels.items[*edge]);
    if (e->collect) {
        note_shown(e, faults);
        e->collect(e->cache.context, &route);
    } else {
        struct outcome outcome = explorer_witness(e, &route);
        outcome.state = state;
        explorer_report(e, outcome);
    }
    VECTOR_FREE(&route.steps);
}

void explorer_add_shortest(struct explorer *e, uint32_t state, uint32_t faults) {
    edge_path path = {0};
    graph_add_way_in(&e->graph, state, &path);
    explorer_add_outcome(e, &path, path.count, faults);
    VECTOR_FREE(&path);
}

/* Computes the transition again with the items' indices for their ages, and looks for those
 * among the results. */
static const struct item_place *find_moves(struct explorer *e, const struct transition *r) {
    struct cache *c = &e->cache;
    uint32_t count =
        c->components.items[r->from.first].items +
        (r->from.second == NO_COMPONENT ? 0 : c->components.items[r->from.second].items);
    uint32_t *ages = memory_allocate(count, sizeof *ages);
    struct item_place *moves = arena_allocate(&e->arena, count * sizeof *moves);
    e->arena_bytes += count * sizeof *moves + CATALOGUE_ENTRY_BYTES;
    for (uint32_t i = 0; i < count; i++) {
        ages[i] = i;
        moves[i].component = NO_COMPONENT;
    }
    c->state->clock = count;
    cache_repeat(c, r, ages);
    for (uint32_t part = 0, next = 0; part < c->codec.parts.count; part++) {
        struct item_place place = {
            r->results.count == 1 ? c->results.items[r->results.first] : cache_result(c, part), 0};
        for (; next < c->codec.parts.items[part].items; next++, place.item++) {
            uint32_t age = c->state->items.items[c->codec.items.items[next]].age;
            if (age < count)
                moves[age] = place;
        }
    }
    memory_free(ages);
    return moves;
}

const struct item_place *explorer_moves(struct explorer *e, uint32_t transition) {
    const struct item_place *moves = table_get(&e->moves, transition).pointer;
    if (!moves) {
        moves = find_moves(e, &e->cache.transitions.items[transition]);
        table_at(&e->moves, transition)->pointer = (void *)moves;
    }
    return moves;
}
