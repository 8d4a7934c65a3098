/* Puts the compiler and the machine on trial with one seed's program and its mutants. */
#ifndef TESTS_ORACLE_TRIAL_H
#define TESTS_ORACLE_TRIAL_H

#include "machine/machine.h"
#include "tests/oracle/generate.h"
#include "tests/oracle/outcomes.h"

#include <stdio.h>

#define TALLIES(X)                                                       \
    X(PROGRAMS, "programs")                                              \
    X(SPAWNING, "with sites")                                            \
    X(ENUMERATED, "with all outcomes listed")                            \
    X(SEVERAL_OUTCOMES, "of those, with several outcomes")               \
    X(AWAITING, "of those, with a reply that may never come")            \
    X(FREER, "of those, with more outcomes under --unordered")           \
    X(SEARCHED, "too large to list, so each run was searched for")       \
    X(SKIPPED, "too large even for that, and skipped")                   \
    X(LIVELY, "printed three lines or more")                             \
    X(FAILING, "ended in a run-time error")                              \
    X(LEVELS_DIFFER, "ran differently when optimised")                   \
    X(EXPLORED, "searches by the explorer compared")                     \
    X(REPLAYED, "of their schedules replayed")                           \
    X(SEEDED_PROGRAMS, "programs with sites compared with the explorer") \
    X(SEEDED, "of their seeded runs")                                    \
    X(SEEDED_SEVERAL, "of those programs, run to several outcomes")      \
    X(REFUSED, "refused for a value that no case matches")               \
    X(WARNED, "warnings of a case that can never run")                   \
    X(MUTANTS, "mutants")                                                \
    X(MUTANTS_RUN, "mutants accepted and run")                           \
    X(MUTANTS_STOPPED, "of those, stopped for taking too long")          \
    X(FAULTS, "faults")

#define TALLY_ENUMERATOR(name, text) TALLY_##name,
enum tally { TALLIES(TALLY_ENUMERATOR) TALLY_COUNT };

enum { TRIAL_MUTANTS = 3 };

/* It lives in shared memory, and so outlasts a process that crashes. */
struct trial {
    uint64_t seed;
    int mutant;     /* from 1; 0 for the program itself */
    bool may_loop;  /* a mutant is running, so SIGPROF is no fault */
    bool unordered; /* also check that unordered queues lose no outcome */
    bool explore;   /* also check the machine's own explorer */
    enum dialect dialect;
    const char *native; /* the path of this command, if native code is on trial */
    FILE *input, *discard;
    uint64_t tallies[TALLY_COUNT], traits[TRAIT_COUNT];
};

/* Tries trial->seed. SIGPROF ends the process if that takes too long. */
void trial_run(struct trial *trial);

/* Generates and counts trial->seed's program, and puts its input in trial->input. */
void trial_begin(struct trial *trial, struct sample *sample);

/* Reports each of the runs that the evaluator does not allow, by the name of its way. */
void trial_judge(struct trial *trial, const struct sample *sample, const struct outcome *runs,
                 const char *const *names, int ways);

void trial_fault(struct trial *trial, const char *what, const char *detail);

/* Prints the seed's program, or one of its mutants, with the input and outcomes as comments. */
void trial_print(uint64_t seed, int mutant, bool unordered, enum dialect dialect);

bool write_to_file(void *file, const char *bytes, size_t length);

/* Returns the machine's status. */
int run_to_end(const struct machine_options *options, const char *name,
               const struct program *program);

/* Complains, and returns the status to exit with. */
int trouble(const char *what);

#endif
