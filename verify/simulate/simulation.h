/* A simulation: one test, run in a world of its own for each of many seeds. */
#ifndef VERIFY_SIMULATE_SIMULATION_H
#define VERIFY_SIMULATE_SIMULATION_H

#include "machine/machine.h"
#include "verify/options.h"
#include "verify/simulate/verdict.h"

enum { STATUS_FAULT = 3, STATUS_UNFINISHED = 4 };

enum finding { CODE_FOUND, CODE_REJECTED, CODE_UNREADABLE };

/* Where Boot gets its code, since the machine knows no compiler. */
struct code_source {
    /* Compiles or loads a file, or says why it cannot. It is called by one thread at a time. */
    enum finding (*find)(void *context, const char *path, struct program *program,
                         struct buffer *why_not);
    void *context;
};

/* What all runs share, and none changes. */
struct simulation {
    const struct program *program; /* the test */
    const char *name;              /* of its file */
    const struct watch_options *watch;
    struct machine_options options; /* as for an ordinary run of the test, with the real system */
    struct code_source source;
    uint64_t first_seed, runs;
    size_t threads;
};

struct simulation_result {
    uint64_t runs;       /* all the first so many seeds have been run */
    uint64_t seed, time; /* of the fault; the time is since the start of its run */
    struct buffer fault; /* empty if there has been none */
    struct buffer host;  /* where that has been */
    struct tally tally;
    bool is_refused; /* the test cannot be loaded, and `fault` says why */
    bool is_interrupted, lacks_memory;
};

/* Runs the seeds, up to the lowest that fails. It needs a memory guard. */
void simulation_run(const struct simulation *, struct simulation_result *result);

/* Prints the verdict. Returns the exit status. */
int simulation_report(const struct simulation *, const struct simulation_result *result);

/* Adds a span of simulated time, as reports show it. */
void simulation_add_time(struct buffer *text, uint64_t nanoseconds);

/* Writes to the real standard output. Returns false, with errno set, if it cannot. */
bool simulation_print(const struct simulation *, const char *bytes, size_t length);

#endif
