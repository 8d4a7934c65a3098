/* Runs the seeds. Each thread takes the next that nobody has, and gives it a world of its own. A
 * fault makes all later seeds unwanted, but earlier ones are finished, so the lowest seed that
 * fails is found however many threads there are. */
#include "support/table.h"
#include "verify/simulate/driver.h"

#include <errno.h>
#include <inttypes.h>
#include <stdatomic.h>
#include <string.h>

enum {
    STACK_BYTES = 8 << 20,
    EVENTS_PER_LOOK = 256, /* at the real clock */
    FIRST_DELAY_MS = 5,
};

#define PROGRESS_EVERY (WORLD_SECOND / 4)
#define FIRST_EPOCH_SECONDS UINT64_C(1700000000)
#define EPOCH_SPAN_SECONDS UINT64_C(300000000)

/* What the threads share. Runs are counted from 0. */
struct campaign {
    const struct simulation *simulation;
    struct stock stock;
    _Atomic uint64_t next;   /* to be taken */
    _Atomic uint64_t wanted; /* the runs from this one on are of no use */
};

struct runner {
    struct campaign *campaign;
    struct thread *thread;
    struct shelf shelf;
    struct loaded_code test;
    uint64_t run;
    struct world world;
    struct tally tally;
    const char *refusal;
    bool is_abandoned;

    /* Only the first runner shows progress. */
    bool shows_progress, has_shown;
    uint64_t looks, next_showing;
};

/* ---- One run. */

static uint64_t pick(struct world *w, const uint64_t *choices, size_t count) {
    return choices[world_draw(w, count)];
}

/* Faults hide from averages, so each run leans some way. */
static void draw_character(struct world *w) {
    static const uint64_t step_ns[] = {5, 10, 20, 50, 100};
    static const uint64_t turn_steps[] = {16, 128, 1024, 16384};
    static const uint64_t latency_us[] = {1, 20, 100, 500};
    static const uint64_t slow_hosts[] = {0, 0, 5, 3};
    static const uint64_t cores[] = {1, 2, 4};
    w->character.step_ns = pick(w, step_ns, COUNT_OF(step_ns));
    w->character.turn_steps = pick(w, turn_steps, COUNT_OF(turn_steps));
    w->character.latency = pick(w, latency_us, COUNT_OF(latency_us)) * WORLD_US;
    w->character.slow_hosts = pick(w, slow_hosts, COUNT_OF(slow_hosts));
    w->character.cores = (size_t)pick(w, cores, COUNT_OF(cores));
    w->epoch_us =
        (int64_t)(FIRST_EPOCH_SECONDS * 1000000 + world_draw(w, EPOCH_SPAN_SECONDS * 1000000));
}

static void show_progress(struct runner *r) {
    const struct simulation *s = r->campaign->simulation;
    uint64_t now = system_nanoseconds(s->options.system);
    if (now < r->next_showing)
        return;
    r->next_showing = now + PROGRESS_EVERY;
    r->has_shown = true;
    sink_format(&s->options.messages, "\r%" PRIu64 " of %" PRIu64 " runs\033[K", r->run, s->runs);
}

static bool is_interrupted(const struct simulation *s) {
    return s->watch->interrupted && *s->watch->interrupted;
}

void world_step(struct world *w) {
    struct runner *r = OWNER_OF(w, struct runner, world);
    uint64_t max_time = w->simulation->watch->max_time_ms * WORLD_MS;
    if (r->shows_progress && ++r->looks % EVENTS_PER_LOOK == 0)
        show_progress(r);
    if (r->run >= r->campaign->wanted || is_interrupted(w->simulation)) {
        r->is_abandoned = w->is_over = true;
    } else if (!w->foreground) {
        WORLD_TELL_PARTS(stall, w);
        w->is_over = true;
    } else if (w->events.items[0].time - WORLD_START > max_time) {
        w->now = WORLD_START + max_time;
        world_fail(w, w->simulation->options.omits_advice
                          ? "the test has not ended within the limit on simulated time"
                          : "the test has not ended within --max-time");
    } else {
        world_advance(w);
    }
}

static void play(void *runner) {
    struct runner *r = runner;
    struct world *w = &r->world;
    const struct machine_options *options = &w->simulation->options;
    draw_character(w);
    WORLD_TELL_PARTS(start, w);
    r->refusal =
        program_start(world_host(w, "test"), &r->test, options->argument_count, options->arguments);
    if (r->refusal)
        world_fail(w, "%s", r->refusal);
    while (!w->is_over)
        world_step(w);
    if (!r->is_abandoned && !r->refusal && !w->lacks_memory)
        WORLD_TELL_PARTS(finish, w);
}

/* Returns whether it has passed. If not, the world's pool is kept, for what it says. */
static bool run_seed(struct runner *r) {
    const struct simulation *s = r->campaign->simulation;
    struct world *w = &r->world;
    *w = (struct world){.simulation = s,
                        .shelf = &r->shelf,
                        .tally = &r->tally,
                        .seed = s->first_seed + r->run,
                        .dice = hash_number(s->first_seed + r->run),
                        .now = WORLD_START,
                        .most_delay = FIRST_DELAY_MS * WORLD_MS};
    if (!memory_guard(&w->pool, play, r))
        w->lacks_memory = true;
    programs_discard(w);
    if (w->fault.length || w->lacks_memory || r->is_abandoned)
        return false;
    memory_release(&w->pool);
    return true;
}

/* ---- Many. */

/* A runner stops at the first run that does not pass, or that is not wanted. */
static void *run_seeds(void *runner) {
    struct runner *r = runner;
    struct campaign *c = r->campaign;
    while ((r->run = c->next++) < c->wanted && run_seed(r))
        continue;
    if (!r->is_abandoned)
        for (uint64_t old = c->wanted;
             r->run < old && !atomic_compare_exchange_weak(&c->wanted, &old, r->run + 1);)
            continue;
    return NULL;
}

struct summing {
    const struct runner *runners;
    size_t count;
    struct simulation_result *result;
};

/* After Ctrl-C a fault is reported even if a lower seed has not been finished. */
static void sum_up(void *context) {
    const struct summing *sum = context;
    const struct simulation *s = sum->runners->campaign->simulation;
    struct simulation_result *result = sum->result;
    const struct runner *failed = NULL;
    result->runs = s->runs;
    for (const struct runner *r = sum->runners; r < sum->runners + sum->count; r++) {
        tally_add(&result->tally, &r->tally);
        if (r->run < result->runs)
            result->runs = r->run;
        if ((r->world.fault.length || r->world.lacks_memory) && (!failed || r->run < failed->run))
            failed = r;
    }
    result->is_interrupted = result->runs < (failed ? failed->run : s->runs);
    result->lacks_memory = failed && failed->world.lacks_memory;
    if (!failed || result->lacks_memory)
        return;
    result->runs += result->runs == failed->run;
    result->seed = failed->world.seed;
    result->time = failed->world.now - WORLD_START;
    buffer_add_text(&result->host, failed->world.culprit ? failed->world.culprit->name : "test");
    result->is_refused = failed->refusal;
    buffer_add(&result->fault, failed->world.fault.bytes, failed->world.fault.length);
}

void simulation_run(const struct simulation *s, struct simulation_result *result) {
    const struct system *real = s->options.system;
    const char *slash = strrchr(s->name, '/');
    struct campaign c = {s, {s, PTHREAD_MUTEX_INITIALIZER, NULL}, 0, s->runs};
    size_t most = s->threads < s->runs ? s->threads : (size_t)s->runs, count = 1;
    struct runner *runners = memory_allocate(most, sizeof *runners);
    for (size_t i = 0; i < most; i++)
        runners[i] = (struct runner){
            .campaign = &c,
            .shelf = {.stock = &c.stock},
            .test = {.name = slash ? slash + 1 : s->name, .path = s->name, .program = s->program}};
    runners->shows_progress = s->options.shows_progress && s->runs > 1;
    runners->next_showing = system_nanoseconds(real) + PROGRESS_EVERY;
    while (count < most && (runners[count].thread =
                                real->start_thread(real, STACK_BYTES, run_seeds, &runners[count])))
        count++;
    run_seeds(runners);
    for (size_t i = 1; i < count; i++)
        real->join_thread(real, runners[i].thread);
    if (runners->has_shown)
        sink_text(&s->options.messages, "\r\033[K");
    *result = (struct simulation_result){0};
    if (!memory_guard(memory_current_pool(), sum_up, &(struct summing){runners, count, result}))
        result->lacks_memory = true;
    for (struct runner *r = runners; r < runners + count; r++) {
        memory_release(&r->world.pool);
        memory_release(&r->test.image.pool);
        memory_release(&r->tally.pool);
        shelf_free(&r->shelf);
    }
    stock_free(&c.stock);
    memory_free(runners);
}

bool simulation_print(const struct simulation *s, const char *bytes, size_t length) {
    const struct system *real = s->options.system;
    int descriptor = s->options.output_descriptor;
    if (descriptor == NO_DESCRIPTOR)
        return sink_write(&s->options.output, bytes, length);
    for (size_t put = 0; length; bytes += put, length -= put) {
        put = 0;
        int error = real->write(real, descriptor, WRITE_PLAIN, bytes, length, &put);
        if (error == EAGAIN)
            system_is_ready(real, descriptor, WATCH_WRITE, WAIT_FOR_EVER);
        else if (error)
            return errno = error, false;
    }
    return true;
}
