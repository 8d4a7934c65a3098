/* The life of a machine: loading, running and reporting. This is also where the lower layers get
 * their callbacks to the upper ones. */
#include "machine/machine.h"

#include "machine/cluster/cluster.h"
#include "machine/load/loader.h"
#include "machine/native/driver.h"
#include "machine/outside/console.h"
#include "machine/outside/outside.h"
#include "machine/primitives/function.h"
#include "machine/primitives/host.h"
#include "machine/run/interpreter.h"
#include "machine/site/far.h"
#include "machine/site/sites.h"
#include "support/limits.h"
#include "support/real.h"

#include <inttypes.h>

enum { FAILURE_BYTES = 4096 }; /* set aside, so that running out of memory can be reported */

static void fail(void *context, const char *why) {
    struct machine *m = context;
    m->out_of_memory |= strcmp(why, HEAP_EXHAUSTED) == 0;
    machine_fail(m, m->pc, "%s", why);
}

static void fail_limit(void *context, const struct channel *longest) {
    struct machine *m = context;
    if (!m->far || !m->far->await_memory(m))
        machine_fail_heap_limit(m, longest);
}

static void burn(void *m, size_t bytes) {
    machine_burn(m, bytes);
}

static void recall(void *context) {
    struct machine *m = context;
    scheduler_recall(&m->scheduler);
}

static void mark(void *context) {
    struct machine *m = context;
    console_mark(m);
    outside_mark(m);
    if (m->site)
        links_mark(m);
}

static void sweep(void *context) {
    struct machine *m = context;
    outside_sweep(m);
    if (m->site)
        links_sweep(m);
}

static void keep_young(void *context) {
    struct machine *m = context;
    if (m->site)
        links_keep_young(m);
}

static void sweep_young(void *context) {
    struct machine *m = context;
    if (m->site)
        links_sweep_young(m);
}

static void serve_message(struct machine *m, const struct channel *service, int32_t selector,
                          const value *arguments, size_t count) {
    enum primitive primitive = service_table(service)->primitives[m->image.code[selector].number];
    if (primitive != PRIMITIVE_host_call)
        primitive_function(primitive)(m, arguments);
    else if (m->secondary)
        far_send_to_host(m, service, arguments, count);
    else
        host_send(m, service, arguments);
}

static void serve(void *m) {
    outside_serve(m);
}

static bool poll_world(void *m, int milliseconds) {
    return outside_poll(m, console_before_waiting(m, milliseconds));
}

static void flush_output(struct machine *m) {
    output_flush(&m->console->output);
}

static void print_failure(struct machine *m) {
    if (m->failure.length && sink_write(&m->options.messages, m->failure.bytes, m->failure.length))
        sink_text(&m->options.messages, "\n");
}

static void print_callers(struct machine *m) {
    struct buffer notes = {0};
    callers_print(&m->callers, m->image.program, &notes);
    sink_write(&m->options.messages, notes.bytes, notes.length);
    buffer_free(&notes);
}

static void print_statistics(struct machine *m) {
    struct heap_statistics s = {0};
    uint64_t reductions = scheduler_reductions(&m->scheduler) - 1; /* starting is none */
    heap_add_statistics(&m->heap, &s);
    if (m->site)
        sites_add_statistics(m, &reductions, &s);
    sink_format(&m->options.messages,
                "reductions: %" PRIu64 "\nallocated: %" PRIu64 " bytes\n"
                "collections: %" PRIu64 " (%" PRIu64 " full)\nlongest pause: %s ms\n"
                "peak heap: %zu bytes\n",
                reductions, s.allocated_words * sizeof(value), s.collections, s.full_collections,
                real_format_fixed((double)s.longest_pause_ns / 1e6, 3).text,
                s.peak_words * sizeof(value));
}

const struct instruction *machine_awaited(const struct machine *m) {
    const struct program *program = m->image.program;
    for (size_t i = 0; i < program->procedures.count; i++)
        if (m->awaiting[i])
            return &program->instructions.items[m->awaiting[i] - 1];
    return NULL;
}

static void warn_if_stuck(struct machine *m) {
    const struct program *program = m->image.program;
    const struct instruction *wait = machine_awaited(m);
    if (wait)
        sink_format(
            &m->options.messages,
            "%s:%u:%u: warning: the program has ended while `%s` still awaits its reply%s\n",
            program_text(program, wait->place.file), wait->place.line, wait->place.column,
            program_text(program, wait->operands[WAIT_AWAITING]),
            advice(&m->options, "; --stuck tells more"));
}

static void flush(struct machine *m) {
    if (m->console && m->ended)
        output_flush(&m->console->output);
    else if (m->console)
        output_send(&m->console->output);
}

/* Losing output is only worth a message if nothing else has gone wrong. */
static void flush_at_end(struct machine *m) {
    struct buffer failure = m->failure;
    struct callers callers = m->callers;
    int status = m->status;
    if (failure.length)
        m->failure = (struct buffer){0};
    machine_attempt(m, flush);
    if (failure.length) {
        m->failure = failure;
        m->callers = callers;
        m->status = status;
    }
}

/* `ran_out` is whether it has ended because nothing could run. */
static void finish(struct machine *m, bool ran_out) {
    m->ended = true;
    m->ran_out = ran_out;
    /* `Write[...] | Exit[0]` has asked for the write first, so it gets its attempt. */
    if (m->scheduler.world.has_requests && !m->failure.length && !m->out_of_memory)
        machine_attempt(m, outside_serve);
    flush_at_end(m);
    print_failure(m);
    if (m->failure.length && m->callers.count)
        machine_attempt(m, print_callers);
    if (ran_out && m->options.warns_if_stuck && !m->failure.length)
        machine_attempt(m, warn_if_stuck);
    if (m->observer && !m->out_of_memory &&
        !machine_attempt(m, m->options.observation.hooks->finish))
        print_failure(m);
    if (m->options.statistics && scheduler_reductions(&m->scheduler))
        machine_attempt(m, print_statistics);
}

static bool is_same_loading(struct load_options a, struct load_options b) {
    return a.bodies == b.bodies && a.observed == b.observed &&
           a.notes_awaiting == b.notes_awaiting && a.narrated == b.narrated;
}

/* Returns NULL, or why the program can't be loaded. */
static const char *load_image(struct machine *m, struct load_options options) {
    struct kept_image *kept = m->options.kept_image;
    if (!kept || (kept->is_loaded && !is_same_loading(kept->options, options)))
        return image_load(&m->image, m->image.program, options);
    if (!kept->is_loaded) {
        memory_release(&kept->pool);
        *kept = (struct kept_image){.options = options};
        struct memory_pool *before = memory_switch_pool(&kept->pool);
        const char *fault = image_load(&kept->image, m->image.program, options);
        memory_switch_pool(before);
        if (fault)
            return fault;
        kept->is_loaded = true;
    }
    m->image = kept->image;
    return NULL;
}

static void load(struct machine *m) {
    const struct observation *observation = &m->options.observation;
    const struct program *program = m->image.program;
    bool observed = observation->hooks != NULL;
    buffer_reserve(&m->failure, FAILURE_BYTES);
    host_check(m);
    if (observed && program->optimised)
        machine_refuse(m, "%s is optimised, which hides reductions%s", m->name,
                       advice(&m->options, "; to watch or steer it, compile it with -O0"));
    m->awaiting = memory_allocate(program->procedures.count, sizeof *m->awaiting);
    if (m->options.native) {
        native_load(m);
        return;
    }
    const char *fault =
        load_image(m, (struct load_options){
                          .bodies = observed ? observation->hooks->bodies() : interpreter_bodies(),
                          .observed = observed,
                          .notes_awaiting = m->options.warns_if_stuck || m->options.notes_awaiting,
                          .narrated = observation->narrates});
    if (fault)
        machine_refuse(m, "%s: %s", m->name, fault);
}

static struct frame *first_frame(struct machine *m) {
    struct frame *frame = heap_allocate(&m->heap, CELL_FRAME, m->image.start_header.words);
    frame->next = NULL;
    frame->pc = m->image.start;
    return frame;
}

/* What every site has. */
static void equip(struct machine *m) {
    struct heap_owner owner = {m,          fail,        fail_limit,
                               burn,       mark,        sweep,
                               keep_young, sweep_young, m->options.native ? recall : NULL};
    m->pc = m->image.start;
    heap_init(&m->heap, owner,
              (struct heap_options){m->options.system, m->options.max_heap, m->image.body_words,
                                    m->options.stress, m->secondary, m->options.compact_heap});
    scheduler_init(
        &m->scheduler, &m->heap, &m->pc,
        (struct surroundings){
            .context = m, .serve = serve, .poll = poll_world, .answer = data_answer_all});
    m->scheduler.lottery = m->options.lottery;
    m->scheduler.short_turns = m->image.program->short_turns;
    outside_init(m);
    console_init(m);
    m->flush = flush_output;
    m->serve = serve_message;
}

/* The sites share the code, which never changes. */
static struct machine *new_secondary(const struct machine *main) {
    struct machine *m = calloc(1, sizeof *m);
    if (!m)
        return NULL;
    m->options = main->options;
    m->options.input_descriptor = m->options.output_descriptor = NO_DESCRIPTOR;
    m->image = main->image;
    m->name = main->name;
    m->started_ns = main->started_ns;
    m->stack_bytes = main->stack_bytes;
    m->observer = main->observer;
    m->secondary = true;
    return m;
}

static void run_code(struct machine *m) {
    if (m->options.referee)
        m->options.referee->attach(m);
    if (m->observer)
        m->options.observation.hooks->run(m);
    else if (m->options.native)
        native_run(m);
    else
        interpreter_run(m);
}

static void prepare(struct machine *m) {
    m->started_ns = system_nanoseconds(m->options.system);
    m->arguments = memory_allocate(MACHINE_ARGUMENTS, sizeof *m->arguments);
    equip(m);
    struct frame *first = first_frame(m);
    if (m->options.observation.hooks)
        m->options.observation.hooks->start(m, first);
    else
        scheduler_enqueue(&m->scheduler, first);
    if (program_uses(m->image.program, TRAIT_SITES) && !m->options.observation.chooses_steps)
        sites_start(m, (struct machinery){new_secondary, equip, run_code, machine_free});
    if (m->site && !m->observer && program_uses(m->image.program, TRAIT_CLUSTER))
        cluster_start(m);
}

struct machine *machine_new(const struct machine_options *options, const char *name,
                            const struct program *program) {
    struct machine *m = calloc(1, sizeof *m);
    if (!m)
        return NULL;
    m->options = *options;
    m->options.cores = options->cores && !options->observation.hooks ? options->cores : 1;
    m->name = name;
    m->image.program = program;
    if (!machine_attempt(m, load) || !machine_attempt(m, prepare))
        finish(m, false);
    return m;
}

enum stop machine_run(struct machine *m, uint64_t steps, int milliseconds) {
    if (m->ended)
        return STOP_ENDED;
    scheduler_allow(&m->scheduler, steps, milliseconds);
    bool returned = m->site ? sites_run(m, steps, milliseconds) : machine_attempt(m, run_code);
    if (returned && m->scheduler.stop != STOP_ENDED && machine_attempt(m, flush))
        return m->scheduler.stop;
    finish(m, returned);
    return STOP_ENDED;
}

uint64_t machine_steps_left(const struct machine *m) {
    if (m->site)
        return sites_steps_left(m);
    uint64_t used = scheduler_fuel_used(&m->scheduler);
    return m->scheduler.pause_at > used ? m->scheduler.pause_at - used : 0;
}

uint64_t machine_due(const struct machine *m) {
    if (m->site)
        return sites_due(m);
    int wait = outside_next_wait(m);
    return wait == WAIT_FOR_EVER ? UINT64_MAX
                                 : system_nanoseconds(m->options.system) + (uint64_t)wait * 1000000;
}

void machine_free(struct machine *m) {
    if (!m)
        return;
    if (m->site && !m->secondary)
        cluster_end(m);
    outside_free(m);
    if (m->site && !m->secondary)
        sites_free(m);
    heap_free(&m->heap);
    memory_release(&m->pool);
    free(m);
}
