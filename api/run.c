/* Starting, running and ending the handle's machine. */
#include "api/handle.h"

#include <errno.h>
#include <string.h>

struct start {
    const tyco_code *code;
    int count;
    const char *const *arguments;
};

struct allowance {
    uint64_t steps;
    int milliseconds;
};

void run_discard(struct run *run) {
    machine_free(run->watch.specification); /* first, as the other's pool has some of its blocks */
    machine_free(run->machine);
    run->machine = run->watch.specification = NULL;
    run->simulation.program = NULL;
}

static ptrdiff_t read_from_host(void *context, char *bytes, size_t size) {
    const tyco *t = context;
    if (!t->reader)
        return 0;
    uselocale(t->host_locale);
    ptrdiff_t count = t->reader(t->reader_context, bytes, size);
    uselocale(t->plain_locale);
    return count;
}

static int open_signals(const struct system *system, int *descriptor) {
    const struct signal_source *signals = system->context;
    int opened = signals->open(signals->context);
    if (opened < 0)
        return errno && errno != EAGAIN ? errno : EIO;
    *descriptor = opened;
    return 0;
}

static const struct system *system_with_signals(tyco *t) {
    struct run *run = &t->run;
    run->signals = t->signals;
    run->system = real_system;
    run->system.context = &run->signals;
    run->system.open_signals = run->signals.open ? open_signals : NULL;
    return &run->system;
}

/* A command that replays the program must find and read its files the same way. */
static void repeat_options(tyco *t, const tyco_code *code, struct machine_options *options) {
    const struct settings *s = &t->settings;
    VECTOR(const char *) words = {0};
    if (code->test) {
        struct buffer option = {0};
        buffer_format(&option, "--test=%s", code->test);
        VECTOR_PUSH(&words, option.bytes);
    }
    VECTOR_EACH (folder, &s->folders) {
        VECTOR_PUSH(&words, "-I");
        VECTOR_PUSH(&words, *folder);
    }
    if (s->language) {
        VECTOR_PUSH(&words, "-x");
        VECTOR_PUSH(&words, s->language->name);
    }
    if (s->watch.simulations && !s->optimise)
        VECTOR_PUSH(&words, "-O0");
    options->leading = words.items;
    options->leading_count = (int)words.count;
}

/* A test exits when it has its reply, so one that has run out of work has had none. A schedule
 * that ends in `+` stops a run that would go on for ever. */
static tyco_status miss_reply(tyco *t) {
    const char *schedule = t->run.watch.replay;
    const char *why = schedule && strchr(schedule, '+')
                          ? "the run loops for ever from here, and the test has not replied"
                          : "nothing more can happen, and the test has not replied";
    sink_format(&t->run.machine->options.messages, "%s%s\n", why,
                t->run.watch.stuck ? "" : advice(&t->run.machine->options, "; --stuck tells more"));
    t->run.exit_status = STATUS_FAILED;
    return handle_fail(t, TYCO_FAILED, "%s", why);
}

static tyco_status end(tyco *t) {
    const struct machine *m = t->run.machine;
    tyco_status status = m->out_of_memory             ? TYCO_NO_MEMORY
                         : !m->failure.length         ? TYCO_OK
                         : m->status == STATUS_FAILED ? TYCO_FAILED
                                                      : TYCO_REFUSED;
    t->run.exit_status = m->status;
    if (status == TYCO_FAILED || status == TYCO_REFUSED)
        handle_fail(t, status, "%s", m->failure.bytes);
    if (status == TYCO_OK && t->run.watch.is_test && !t->run.watch.explore && m->ran_out)
        status = miss_reply(t);
    run_discard(&t->run);
    return status;
}

/* The specification gets the program's arguments, and nothing that it prints is shown. */
static tyco_status load_specification(tyco *t, struct machine_options options) {
    struct run *run = &t->run;
    tyco_status status = code_read_specification(t, &run->specification);
    if (status != TYCO_OK)
        return status;
    run->specification_watch = run->watch;
    run->specification_watch.trace = false;
    run->specification_watch.diagram = run->specification_watch.refines = NULL;
    options.input_descriptor = options.output_descriptor = NO_DESCRIPTOR;
    options.output = options.messages = (struct sink){0};
    verify_attach(&options, &run->specification_watch);
    struct machine *m = machine_new(&options, run->watch.refines, &run->specification);
    run->watch.specification = m;
    if (!m || m->out_of_memory)
        return TYCO_NO_MEMORY;
    return m->ended ? handle_fail(t, TYCO_REFUSED, "%s", m->failure.bytes) : TYCO_OK;
}

/* The host is called on its own thread only, so one that offers services or files gets no other. */
static void plan_simulation(tyco *t, const tyco_code *code, struct machine_options options) {
    struct watch_options *watch = &t->run.watch;
    if (!watch->max_time_ms)
        watch->max_time_ms = DAY_MS;
    t->run.simulation =
        (struct simulation){.program = &code->program,
                            .name = code->name,
                            .watch = watch,
                            .options = options,
                            .source = {code_find, t},
                            .first_seed = watch->seeded ? watch->seed : 1,
                            .runs = watch->simulations,
                            .threads = t->importer || t->offers.count ? 1 : options.cores};
}

static tyco_status simulate(tyco *t) {
    struct simulation simulation = t->run.simulation;
    struct simulation_result result;
    run_discard(&t->run);
    simulation_run(&simulation, &result);
    if (result.lacks_memory)
        memory_exhausted();
    if (result.is_refused) {
        t->run.exit_status = STATUS_TROUBLE;
        sink_format(&simulation.options.messages, "%s\n", result.fault.bytes);
        return handle_fail(t, TYCO_REFUSED, "%s", result.fault.bytes);
    }
    t->run.exit_status = simulation_report(&simulation, &result);
    return TYCO_OK;
}

static tyco_status start(tyco *t, void *context) {
    const struct start *s = context;
    struct run *run = &t->run;
    if (!s->code || s->count < 0)
        return handle_fail(t, TYCO_REFUSED,
                           s->code ? "the count of arguments is negative"
                                   : "there is no code to run");
    if (tyco_validate(t) != TYCO_OK)
        return TYCO_REFUSED;
    struct machine_options options = t->settings.machine;
    char **arguments = ARENA_ARRAY(&run->arena, char *, (size_t)s->count + 1);
    for (int i = 0; i < s->count; i++)
        arguments[i] = arena_copy(&run->arena, s->arguments[i], strlen(s->arguments[i]));
    options.system = system_with_signals(t);
    options.arguments = arguments;
    options.argument_count = s->count;
    options.feed = (struct feed){read_from_host, t};
    options.output = handle_sink(&t->output);
    options.messages = handle_sink(&t->messages);
    options.host = (struct host){t->offers, offer_answer, t};
    run->watch = t->settings.watch;
    run->watch.threads = options.cores;
    run->watch.is_test = s->code->test != NULL;
    run->watch.stuck |= run->watch.is_test && run->watch.replay; /* which may be the fault */
    if (t->listener && run->watch.replay)
        run->watch.audience = (struct audience){steps_tell, t};
    if (t->witness && run->watch.simulations == 1)
        run->watch.witness = (struct bystander){events_tell, t};
    tyco_status status = run->watch.refines ? load_specification(t, options) : TYCO_OK;
    if (status != TYCO_OK)
        return status;
    verify_attach(&options, &run->watch);
    if (!s->code->loaded)
        repeat_options(t, s->code, &options);
    if (run->watch.simulations) {
        plan_simulation(t, s->code, options);
        return TYCO_OK;
    }
    const struct program *program = &s->code->program;
    if (program->released && watch_needs_released(&run->watch))
        program = program->released;
    run->machine = machine_new(&options, s->code->name, program);
    return !run->machine ? TYCO_NO_MEMORY : run->machine->ended ? end(t) : TYCO_OK;
}

static tyco_status go_on(tyco *t, void *context) {
    const struct allowance *a = context;
    if (t->run.simulation.program)
        return simulate(t);
    if (!t->run.machine)
        return handle_fail(t, TYCO_REFUSED, "no program is running");
    enum stop stop = machine_run(t->run.machine, a->steps,
                                 a->milliseconds < 0 ? WAIT_FOR_EVER : a->milliseconds);
    return stop == STOP_PAUSED ? TYCO_PAUSED : stop == STOP_WAITING ? TYCO_WAITING : end(t);
}

/* Memory may run out even as the end is being reported. */
static tyco_status call_machine(tyco *t, handle_work *work, void *context) {
    tyco_status status = handle_call(t, &t->run.pool, work, context);
    if (status == TYCO_NO_MEMORY)
        run_discard(&t->run);
    return status;
}

tyco_status tyco_start(tyco *t, const tyco_code *code, int count, const char *const *arguments) {
    if (handle_is_busy(t))
        return TYCO_REFUSED;
    run_discard(&t->run);
    memory_release(&t->run.pool);
    t->run = (struct run){.exit_status = NO_EXIT_STATUS};
    return call_machine(t, start, &(struct start){code, count, arguments});
}

tyco_status tyco_run(tyco *t, uint64_t steps, int milliseconds) {
    return call_machine(t, go_on, &(struct allowance){steps, milliseconds});
}

int tyco_exit_status(const tyco *t) {
    return t->run.exit_status;
}
