/* The start of a native executable. It goes to the machine directly, since libtyco would bring the
 * compiler with it. */
#include "bytecode/tyb.h"
#include "command/cores.h"
#include "command/process.h"
#include "command/signals.h"
#include "machine/machine.h"
#include "machine/native/program.h"
#include "support/file.h"
#include "support/size.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

struct reading {
    const struct native_program *native;
    struct program program;
    const char *fault;
};

static void read_program(void *context) {
    struct reading *r = context;
    r->fault = tyb_read(r->native->tyb, r->native->tyb_length, &r->program);
}

static int complain(const struct machine_options *options, const char *why) {
    fprintf(stderr, "%s: %s\n", options->command, why);
    return STATUS_TROUBLE;
}

static int run(const struct machine_options *options, const struct program *program) {
    struct machine *m = machine_new(options, "the program", program);
    if (!m)
        return complain(options, "out of memory");
    machine_run(m, UINT64_MAX, WAIT_FOR_EVER);
    int status = m->status;
    machine_free(m);
    return status;
}

static bool read_cores(struct machine_options *options) {
    const char *cores = process_variable("TYCO_CORES");
    if (!cores) {
        options->cores = cores_available();
    } else if (!size_parse_cores(cores, &options->cores)) {
        fprintf(stderr, "%s: TYCO_CORES needs " SIZE_CORES_WANTED ", not '%s'\n", options->command,
                cores);
        return false;
    }
    return true;
}

/* All arguments are the program's, so variables stand for the options. */
static bool read_variables(struct machine_options *options) {
    const char *heap = process_variable("TYCO_MAX_HEAP"), *stats = process_variable("TYCO_STATS");
    if (heap && !size_parse_heap(heap, &options->max_heap)) {
        fprintf(stderr, "%s: TYCO_MAX_HEAP needs " SIZE_HEAP_WANTED ", not '%s'\n",
                options->command, heap);
        return false;
    }
    options->statistics = stats && (strcmp(stats, "1") == 0 || strcmp(stats, "yes") == 0);
    if (stats && !options->statistics && strcmp(stats, "0") != 0 && strcmp(stats, "no") != 0) {
        fprintf(stderr, "%s: TYCO_STATS takes 1, yes, 0 or no, not '%s'\n", options->command,
                stats);
        return false;
    }
    return read_cores(options);
}

static int open_signals(const struct system *system, int *descriptor) {
    int opened = signals_open(system->context);
    if (opened < 0)
        return errno;
    *descriptor = opened;
    return 0;
}

int native_main(const struct native_program *program, int argc, char **argv) {
    struct process process = process_prepare();
    struct system system = real_system;
    system.open_signals = open_signals;
    struct machine_options options = {.system = &system,
                                      .native = program,
                                      .command = argc ? file_base_name(argv[0]) : "tyco",
                                      .warns_if_stuck = process.on_terminal,
                                      .stress = process.gc_stress,
                                      .argument_count = argc,
                                      .arguments = argv,
                                      .input_descriptor = STDIN_FILENO,
                                      .output_descriptor = STDOUT_FILENO,
                                      .output = {process_write, stdout},
                                      .messages = {process_write, stderr},
                                      .shared_output = process.shared_output};
    if (!read_variables(&options))
        return STATUS_TROUBLE;
    struct memory_pool pool = {0};
    struct reading reading = {.native = program};
    if (!memory_guard(&pool, read_program, &reading))
        reading.fault = "out of memory";
    int status =
        reading.fault ? complain(&options, reading.fault) : run(&options, &reading.program);
    memory_release(&pool);
    return status;
}
