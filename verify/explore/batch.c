#include "verify/explore/batch.h"

#include "machine/machine.h"
#include "verify/explore/explore.h"
#include "verify/explore/frontier.h"
#include "verify/explore/shrink.h"
#include "verify/explore/strategy.h"
#include "verify/observe/sometimes.h"

#include <errno.h>
#include <string.h>

enum {
    RUN_COST = 1 << 13,  /* a run is cut off after so much work, but a few may go on far longer */
    MOST_DOUBLINGS = 10, /* of that */
    COLD_DISCOUNT = 8,  /* filling the cache counts for less, or the first runs would get nowhere */
    LAST_RUN = 1 << 12, /* a batch's last run is allowed as much as the run of this number */
    CIRCLING_COST = 32, /* of each step, while a run comes only to places where it has been */
    FRESH_ODDS = 8,     /* one run in so many begins at the program's start */
    SCOUTING_ODDS = 4,  /* of the others, all but one in so many only look around */
    MOST_PATIENCE = 16, /* and end after at most so many steps that lead to nothing new */
    SEARCH_PERIOD = 128, /* in runs */
    SEARCH_STATES = 1024,
    WHOLE_RUNS = 256, /* see is_whole_for_now */
    WHOLE_SHARE = 16,
};

/* What lasts as long as one machine does. */
struct sampler {
    struct batch *b;
    struct dice dice;
    size_t fed; /* bytes of the input */
    struct walk walk;
    struct strategy strategy;
    struct frontier frontier;
    size_t usual_steps;
    struct table seen; /* hashes of the outcomes */
    VECTOR(struct route) searched;
    bool is_shrinking;
    bool searches; /* near its runs */
};

static bool has_enough(const struct batch *b) {
    const struct watch_options *options = b->model->observer->options;
    return b->bad >= (options->first ? 1 : MOST_SAMPLED_OUTCOMES);
}

/* Once a fault has been found, its shrinking may go beyond the batch's limits. */
static bool must_stop(void *context) {
    struct sampler *s = context;
    struct explorer *e = s->walk.e;
    size_t bytes = walk_bytes(&s->walk) + frontier_bytes(&s->frontier);
    if (!s->b->goes_on(s->b))
        e->cut_off = CUT_INTERRUPTED;
    else if (bytes / (1 + s->is_shrinking) > s->b->most_bytes)
        e->cut_off = CUT_MEMORY;
    else if (!s->is_shrinking && s->b->cost + walk_cost(&s->walk) >= s->b->most_cost)
        e->cut_off = CUT_STATES;
    return e->cut_off != CUT_NOT;
}

/* Findings. */

static void keep(struct sampler *s, const struct route *run) {
    struct explorer *e = s->walk.e;
    struct outcome own = explorer_witness(e, run);
    struct memory_pool *pool = memory_switch_pool(&s->b->pool);
    struct finding finding = {.outcome = outcome_copy(&own)};
    faults_save(&e->cache.faults, run->faults, &finding.faults);
    VECTOR_PUSH(&s->b->findings, finding);
    memory_switch_pool(pool);
    s->b->bad += outcome_is_bad(&own);
    outcome_free(&own);
}

static uint64_t key_of(int status, uint32_t faults) {
    return hash_number(table_pair((uint32_t)status, faults));
}

static bool is_first_seen(struct sampler *s, uint64_t key) {
    return !has_enough(s->b) && !table_at(&s->seen, key)->number++;
}

static struct route copy_run(const edge_path *steps, int status, uint32_t faults) {
    struct route run = {.loop = NO_LOOP, .status = status, .faults = faults};
    VECTOR_EACH (step, steps)
        VECTOR_PUSH(&run.steps, *step);
    return run;
}

/* Keeps a fault that is new, and leaves the walk where it was. */
static void note_fault(struct sampler *s, int status, uint32_t faults) {
    struct walk *w = &s->walk;
    if (!is_first_seen(s, key_of(status, faults)))
        return;
    struct route whole = copy_run(&w->path, status, faults);
    struct route shrunk = copy_run(&w->path, status, faults);
    w->e->cut_off = CUT_NOT;
    s->is_shrinking = true;
    shrink(w, &shrunk);
    s->is_shrinking = false;
    keep(s, &shrunk);
    walk_follow(w, &whole.steps, whole.steps.count);
    VECTOR_FREE(&whole.steps);
    VECTOR_FREE(&shrunk.steps);
}

static uint64_t hash_output(const struct walk *w) {
    const struct cache *c = &w->e->cache;
    uint64_t hash = 0;
    VECTOR_EACH (step, &w->path) {
        const struct symbol *text = catalogue_at(&c->outputs, c->transitions.items[*step].output);
        for (size_t i = 0; i < text->length; i++)
            hash = hash_number(hash + (unsigned char)text->text[i] + 1);
    }
    return hash;
}

/* A search lists the runs that end well by itself, but only at its end, which is too late for a
 * host that shows them as they come. */
static void note_ending(struct sampler *s) {
    struct walk *w = &s->walk;
    const struct state_vector *end = &w->e->vector;
    if (end->status || end->faults)
        note_fault(s, end->status, end->faults);
    else if ((w->e->o->options->runs || w->e->o->options->live) &&
             s->b->findings.count - s->b->bad < MOST_SAMPLED_OUTCOMES &&
             is_first_seen(s, hash_output(w)))
        keep(s, &(struct route){.steps = w->path, .loop = NO_LOOP});
}

/* Most faults of runs that never end show only in a graph, and no one run proves them. So now and
 * then a small search starts from a state of a run, and applies its own rules. */

static void collect(void *context, const struct route *run) {
    struct sampler *s = context;
    struct route copy = copy_run(&run->steps, run->status, run->faults);
    copy.loop = run->loop;
    VECTOR_PUSH(&s->searched, copy);
}

static void search_from(struct sampler *s, const edge_path *path, size_t count) {
    struct walk *w = &s->walk;
    VECTOR_EACH (run, &s->searched)
        VECTOR_FREE(&run->steps);
    s->searched.count = 0;
    walk_follow(w, path, count);
    w->work += 8 * explore_near(w->e, &w->path, SEARCH_STATES);
}

static bool has_new_endless_fault(const struct sampler *s) {
    VECTOR_EACH (run, &s->searched)
        if (run->status == STATUS_RUNS &&
            !table_get(&s->seen, key_of(run->status, run->faults)).number)
            return true;
    return false;
}

static void keep_searched(struct sampler *s) {
    VECTOR_EACH (run, &s->searched) {
        if (run->status != STATUS_RUNS) {
            walk_follow(&s->walk, &run->steps, run->steps.count);
            note_fault(s, run->status, run->faults);
        } else if (is_first_seen(s, key_of(run->status, run->faults))) {
            keep(s, run);
        }
    }
}

/* If the search finds an endless fault, earlier states of the run may lead to it by a shorter way.
 */
static void search_near(struct sampler *s, size_t count) {
    struct route run = copy_run(&s->walk.path, STATUS_RUNS, 0);
    search_from(s, &run.steps, count);
    bool has_news = has_new_endless_fault(s);
    if (!has_news)
        keep_searched(s);
    for (size_t fewer = 0; has_news && !has_enough(s->b); fewer += fewer / 2 + 1) {
        s->is_shrinking = true;
        s->walk.e->cut_off = CUT_NOT;
        search_from(s, &run.steps, fewer < count ? fewer : count);
        keep_searched(s);
        has_news = fewer < count;
    }
    s->is_shrinking = false;
    VECTOR_FREE(&run.steps);
}

/* Runs. */

/* Every fourth run may go on twice as long, every sixteenth four times, and so on. The last may go
 * on long too, so that even a small sample can get to the end of a long program. */
static uint64_t allowance_of(const struct batch *b) {
    uint64_t run = b->runs == b->most_runs ? LAST_RUN : b->runs;
    unsigned doublings = 0;
    for (; run % 4 == 0 && doublings < MOST_DOUBLINGS; run /= 4)
        doublings++;
    return (uint64_t)RUN_COST << doublings;
}

static uint64_t spent(const struct walk *w) {
    return w->work + (walk_cost(w) - w->work) / COLD_DISCOUNT;
}

/* A deadlock may vanish with the program or a site, so it is looked for before either ends. */
static void take(struct sampler *s, uint32_t transition) {
    struct walk *w = &s->walk;
    struct cache *c = &w->e->cache;
    const struct transition *r = &c->transitions.items[transition];
    if (transition != TRANSITION_OF_ENDING && (r->status != STATUS_RUNS || r->ends_site)) {
        uint32_t faults = walk_certain_faults(w);
        if (faults_include(&c->faults, faults, FAULT_DEADLOCK))
            note_fault(s, STATUS_RUNS, faults);
    }
    walk_take(w, transition);
    s->b->steps++;
}

/* Returns false if so many steps in a row have led to nothing new. The second half of a long run is
 * uniform, in case its strategy is all that keeps it going. */
static bool walk_on(struct sampler *s, uint64_t patience) {
    struct walk *w = &s->walk;
    uint64_t allowance = allowance_of(s->b), start = spent(w), used = 0;
    while (used < allowance && walk_list(w)) {
        if (used > allowance / 2)
            strategy_make_uniform(&s->strategy);
        take(s, strategy_pick(&s->strategy, &s->dice, w));
        if (walk_has_ended(w))
            break;
        frontier_visit(&s->frontier, w);
        if (s->frontier.stale > patience)
            return false;
        used = spent(w) - start + CIRCLING_COST * s->frontier.circling;
    }
    return true;
}

static void sample_run(struct sampler *s) {
    struct walk *w = &s->walk;
    bool searches = s->b->runs++ % SEARCH_PERIOD == 1 || s->b->runs == s->b->most_runs;
    frontier_start(&s->frontier, &s->dice, w, dice_below(&s->dice, FRESH_ODDS) != 0);
    size_t resumed = w->path.count;
    bool scouts = resumed && !searches && dice_below(&s->dice, SCOUTING_ODDS);
    strategy_draw(&s->strategy, &s->dice, s->usual_steps);
    if (!walk_on(s, scouts ? 1 + dice_below(&s->dice, MOST_PATIENCE) : UINT64_MAX))
        return;
    s->usual_steps = (3 * s->usual_steps + w->path.count - resumed) / 4;
    bool has_ended = walk_has_ended(w);
    uint32_t faults = has_ended ? 0 : walk_certain_faults(w);
    if (has_ended)
        note_ending(s);
    else if (faults)
        note_fault(s, STATUS_RUNS, faults);
    if (!searches || !s->searches || w->e->cut_off || has_enough(s->b))
        return;
    if (!has_ended)
        search_near(s, w->path.count);
    else if (w->e->cache.state->has_goals)
        search_near(s, dice_below(&s->dice, w->path.count));
}

/* Machines. */

/* Only the main machine may read standard input. */
static ptrdiff_t feed(void *context, char *bytes, size_t room) {
    struct sampler *s = context;
    const struct buffer *input = s->b->input;
    if (!input) {
        s->b->needs_input = true;
        errno = EIO;
        return -1;
    }
    size_t count = input->length - s->fed < room ? input->length - s->fed : room;
    if (count)
        memcpy(bytes, input->bytes + s->fed, count);
    s->fed += count;
    return (ptrdiff_t)count;
}

static bool is_over(struct batch *b) {
    return b->runs >= b->most_runs || b->cost >= b->most_cost || has_enough(b) || !b->goes_on(b);
}

/* A search keeps the states of a program with goals whole, for the sake of fair loops and of goals
 * that are open at an exit. Split ones are far quicker to walk. So a batch looks for fair loops
 * only in its first runs, and then splits the states if the program can't exit. */
static bool is_whole_for_now(const struct batch *b, uint64_t cost) {
    return b->runs < WHOLE_RUNS + b->most_runs / WHOLE_SHARE &&
           b->cost + cost <= b->most_cost / WHOLE_SHARE;
}

static void sample_runs(struct machine *m) {
    struct sampler *s = m->options.feed.context;
    struct explorer *e = s->walk.e = explorer_new(m->observer, m->observer->first);
    e->cache.must_stop = must_stop;
    e->cache.context = s;
    e->collect = collect;
    bool can_split = e->cache.reduces && !e->cache.splits && !e->cache.exits;
    s->searches = !can_split || is_whole_for_now(s->b, 0);
    e->cache.splits |= !s->searches;
    do
        sample_run(s);
    while (!is_over(s->b) && !must_stop(s) &&
           (!can_split || !s->searches || is_whole_for_now(s->b, walk_cost(&s->walk))));
    s->b->cost += walk_cost(&s->walk);
}

static void use_machine(struct batch *b) {
    struct sampler s = {.b = b, .dice = {hash_number(b->seed + b->runs)}};
    struct watch_options watch = *b->model->observer->options;
    struct machine_options options = b->model->options;
    watch.trace = false;
    watch.diagram = NULL;
    options.observation.options = &watch;
    options.input_descriptor = options.output_descriptor = NO_DESCRIPTOR;
    options.feed = (struct feed){feed, &s};
    options.output = options.messages = (struct sink){0};
    options.statistics = false;
    b->machine = machine_new(&options, b->model->name, b->model->image.program);
    struct machine *m = b->machine;
    if (!m || m->ended || !machine_attempt(m, sample_runs)) {
        b->lacks_memory = !m || m->out_of_memory || m->status != STATUS_TROUBLE;
        if (!b->lacks_memory)
            buffer_add_text(&b->refusal, buffer_text(&m->failure));
    }
    if (m && m->observer)
        sometimes_save(m->observer, &b->sometimes);
    machine_free(m);
    b->machine = NULL;
}

static void use_machines(void *context) {
    struct batch *b = context;
    while (!b->lacks_memory && !b->refusal.length && !is_over(b))
        use_machine(b);
}

void batch_run(struct batch *b) {
    if (!memory_guard(&b->pool, use_machines, b)) {
        b->lacks_memory = true;
        machine_free(b->machine);
    }
}
