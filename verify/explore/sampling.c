#include "verify/explore/sampling.h"

#include "verify/explore/batch.h"
#include "verify/explore/primitives.h"
#include "verify/explore/report.h"
#include "verify/observe/sometimes.h"

#include <string.h>

enum {
    WAVE = 256, /* so many batches are planned at a time */
    STACK_BYTES = 8 << 20,
    MOST_BYTES = 64 << 20, /* of a batch */
    LEAST_BYTES = 1 << 20,

    /* With --random. Later batches are longer, since they get further from the start. */
    FIRST_RUNS = 1 << 15,
    MOST_DOUBLINGS = 4,

    /* In a search, whose effort is its edges. A cost is as in walk_cost. */
    BATCH_COST = 1 << 26,
    FIRST_EFFORT = 1 << 17,
    EFFORT_GROWTH = 4,
    EFFORT_PER_COST = 4,
    HUNTING_FACTOR = 4, /* with --first, a fault is what the user expects */
    COST_PER_STATE = 256,
    CONTENT_DIVISOR = 16, /* once a fault is known, more of them matter less */
    MOST_COST = 1 << 30,

    /* A search comes to the ends of runs last, so with `live` one early run looks for an end. */
    PREVIEW_EFFORT = 1 << 12,
    PREVIEW_COST = 1 << 22,
};

struct wave {
    struct explorer *e;
    bool is_last; /* no search comes after it */
    struct batch batches[WAVE];
    size_t count, merged;
    atomic_size_t next;   /* to be taken */
    atomic_size_t wanted; /* the batches from this one on are of no use */
};

/* What is left of a sample; UINT64_MAX for no limit. */
struct quota {
    uint64_t runs, cost;
};

static bool is_interrupted(const struct explorer *e) {
    return e->o->options->interrupted && *e->o->options->interrupted;
}

static bool goes_on(struct batch *b) {
    struct wave *w = b->context;
    return (size_t)(b - w->batches) < w->wanted && !is_interrupted(w->e);
}

static bool goes_on_with_progress(struct batch *b) {
    struct explorer *e = ((struct wave *)b->context)->e;
    report_sampling(e, e->sampled.runs + b->runs);
    return goes_on(b);
}

static bool has_failed(const struct batch *b) {
    return b->needs_input || b->lacks_memory || b->refusal.length;
}

/* Runs the next batch, if there is one. */
static bool take_batch(struct wave *w, bool shows_progress) {
    size_t index = w->next++;
    if (index >= w->wanted)
        return false;
    struct batch *b = &w->batches[index];
    b->goes_on = shows_progress ? goes_on_with_progress : goes_on;
    batch_run(b);
    if (has_failed(b) || (b->bad && w->e->o->options->first))
        for (size_t old = w->wanted;
             old > index + 1 && !atomic_compare_exchange_weak(&w->wanted, &old, index + 1);) {
        }
    b->is_done = true;
    return true;
}

static void *take_batches(void *wave) {
    while (take_batch(wave, false)) {
    }
    return NULL;
}

/* A search that is yet to finish lists a fault of an endless run only if no ending shows it. */
static bool is_wanted(const struct wave *w, const struct outcome *outcome) {
    const struct explorer *e = w->e;
    if (e->o->options->first && e->bad)
        return false;
    if (outcome->status == STATUS_RUNS)
        return (w->is_last || e->o->options->first) && explorer_is_new_fault(e, outcome->faults);
    bool is_bad = outcome_is_bad(outcome);
    VECTOR_EACH (known, &e->outcomes)
        if (is_bad ? known->status == outcome->status && known->faults == outcome->faults
                   : outcome_equals(known, outcome))
            return false;
    return is_bad || e->outcomes.count - e->bad < MOST_SAMPLED_OUTCOMES;
}

static void merge(struct wave *w, const struct batch *b) {
    struct explorer *e = w->e;
    e->sampled.batches++;
    e->sampled.runs += b->runs;
    e->sampled.steps += b->steps;
    sometimes_load(e->o, &b->sometimes);
    VECTOR_EACH (finding, &b->findings) {
        struct outcome outcome = finding->outcome;
        outcome.faults = faults_load(&e->cache.faults, &finding->faults);
        if (is_wanted(w, &outcome))
            explorer_report(e, outcome_copy(&outcome));
    }
}

static void merge_done(struct wave *w) {
    for (; w->merged < w->wanted && w->batches[w->merged].is_done; w->merged++) {
        if (has_failed(&w->batches[w->merged]))
            return;
        merge(w, &w->batches[w->merged]);
    }
}

/* The main thread reports between its own batches. */
static void lead(struct machine *m) {
    struct wave *w = m->observer->wave;
    while (take_batch(w, report_shows_progress(w->e)))
        merge_done(w);
}

static void finish(struct machine *m) {
    struct wave *w = m->observer->wave;
    merge_done(w);
    const struct batch *failed = w->merged < w->wanted ? &w->batches[w->merged] : NULL;
    if (failed && failed->needs_input) {
        primitives_read_input(w->e->cache.state);
    } else if (failed && failed->refusal.length) {
        buffer_truncate(&m->failure, 0);
        buffer_add_text(&m->failure, failed->refusal.bytes);
        machine_stop(m, STATUS_TROUBLE);
    } else if (failed) {
        w->e->sampled.lacks_memory = true;
    }
}

/* Reporting can stop the machine, but the threads must be joined and the batches freed first. */
static void run_wave(struct wave *w) {
    struct machine *m = w->e->o->m;
    const struct system *system = m->options.system;
    struct thread *threads[WAVE];
    size_t started = 0;
    jmp_buf *stop = m->stop;
    m->observer->wave = w;
    w->wanted = w->count;
    while (started + 1 < w->count && started + 1 < w->e->o->options->threads &&
           (threads[started] = system->start_thread(system, STACK_BYTES, take_batches, w)))
        started++;
    bool is_well = machine_attempt(m, lead);
    if (!is_well)
        w->wanted = 0;
    while (started)
        system->join_thread(system, threads[--started]);
    is_well = is_well && machine_attempt(m, finish);
    for (size_t i = 0; i < w->count; i++)
        memory_release(&w->batches[i].pool);
    m->stop = stop;
    if (!is_well)
        machine_stop(m, m->status);
}

static uint64_t least(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static void plan(struct wave *w, struct quota left) {
    const struct explorer *e = w->e;
    const struct machine *m = e->o->m;
    size_t bytes = least(MOST_BYTES, e->max_bytes / 8);
    for (; w->count < WAVE && left.runs && left.cost; w->count++) {
        uint64_t number = e->sampled.batches + w->count;
        struct batch *b = &w->batches[w->count];
        b->model = m;
        b->input = e->cache.state->has_input ? &m->console->input.buffer : NULL;
        b->seed = hash_number(hash_number(e->o->options->seed) + number);
        b->most_bytes = bytes > LEAST_BYTES ? bytes : LEAST_BYTES;
        b->most_runs = b->most_cost = UINT64_MAX;
        b->context = w;
        if (left.runs != UINT64_MAX)
            left.runs -= b->most_runs =
                least(left.runs, (uint64_t)FIRST_RUNS << least(number / 2, MOST_DOUBLINGS));
        if (left.cost != UINT64_MAX)
            left.cost -= b->most_cost = least(left.cost, BATCH_COST);
    }
}

static void sample(struct explorer *e, struct quota left, bool is_last) {
    struct wave *w = memory_allocate(1, sizeof *w);
    while (left.runs && left.cost && !(e->o->options->first && e->bad) && !is_interrupted(e) &&
           !e->sampled.lacks_memory) {
        memset(w, 0, sizeof *w);
        w->e = e;
        w->is_last = is_last;
        plan(w, left);
        run_wave(w);
        for (size_t i = 0; i < w->merged; i++) {
            if (w->batches[i].most_runs != UINT64_MAX)
                left.runs -= w->batches[i].most_runs;
            if (w->batches[i].most_cost != UINT64_MAX)
                left.cost -= w->batches[i].most_cost;
        }
    }
    memory_free(w);
}

void sampling_alone(struct explorer *e) {
    sample(e, (struct quota){e->o->options->runs, UINT64_MAX}, true);
    e->cut_off = e->o->options->first && e->bad ? CUT_FIRST
                 : is_interrupted(e)            ? CUT_INTERRUPTED
                 : e->sampled.lacks_memory      ? CUT_MEMORY
                                                : CUT_SAMPLED;
}

static bool helps(const struct explorer *e) {
    return !e->o->options->plain;
}

void sampling_on_the_way(struct explorer *e) {
    uint64_t effort = e->graph.targets.count + e->cache.extra_cost;
    if (e->o->options->live && effort >= PREVIEW_EFFORT && !e->sampled.next_effort && helps(e)) {
        e->sampled.next_effort = FIRST_EFFORT;
        sample(e, (struct quota){1, PREVIEW_COST}, false);
    }
    if (effort < FIRST_EFFORT || effort < e->sampled.next_effort || !helps(e))
        return;
    e->sampled.next_effort = EFFORT_GROWTH * effort;
    uint64_t cost = effort / EFFORT_PER_COST * (e->o->options->first ? HUNTING_FACTOR : 1);
    sample(e, (struct quota){UINT64_MAX, cost}, false);
}

void sampling_at_limit(struct explorer *e) {
    uint64_t states = graph_states(&e->graph) + e->cache.extra_cost;
    uint64_t cost = least(states * COST_PER_STATE, MOST_COST);
    if (!helps(e) || (e->o->options->first && e->bad))
        return;
    sample(e, (struct quota){UINT64_MAX, e->bad ? cost / CONTENT_DIVISOR : cost}, true);
    if (e->o->options->first && e->bad)
        e->cut_off = CUT_FIRST;
}
