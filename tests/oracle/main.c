/* tyco-oracle checks that generated programs, compiled and run, do only what a reference evaluator
 * allows. Seeds are tried in child processes, so that a crash or a hang is reported with its seed
 * and the rest still run. */
#include "tests/oracle/native.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define COMMAND "tyco-oracle"
#define TEXT_OF(name, text) text,

enum { BATCH = 500, SEEDS_FOR_EVERY_TRAIT = 300 };

static int usage(void) {
    fputs("Usage: " COMMAND " [--unordered | KIND] check FIRST-SEED COUNT\n"
          "       " COMMAND " [--unordered | KIND] print SEED [MUTANT]\n"
          "       " COMMAND " [--sites | --data] explore FIRST-SEED COUNT\n"
          "       " COMMAND " [KIND] native FIRST-SEED COUNT\n"
          "KIND is --forms, --sites, --data or --loops.\n"
          "`native` runs the programs as native code, made by $CC, and makes no mutants.\n"
          "TYCO_CFLAGS=-O0 makes that quicker.\n"
          "`explore` is `check`, and also compares the outcomes of the machine's explorer.\n"
          "With --sites, it only requires seeded runs of the real sites to be among those.\n"
          "With --unordered, `print` lists the outcomes of unordered queues, and `check`\n"
          "also requires that they include those of ordered ones.\n"
          "With --forms, programs are written with calls in expressions, objects as values\n"
          "and the like, rather than in Core-TyCO.\n"
          "With --sites, they spawn some of their instantiations, and run on up to three threads.\n"
          "With --data, they are about data and patterns, and have one outcome each. The\n"
          "compiler's errors and warnings about the cases of a match are judged too.\n"
          "With --loops, they loop over arrays near the edges of the numbers, on many inputs,\n"
          "and print their run-time errors. These have one outcome each, and no mutants.\n",
          stderr);
    return STATUS_TROUBLE;
}

struct batch {
    struct trial *trial;
    uint64_t end;
};

static void try_natively(void *context) {
    const struct batch *b = context;
    native_try(b->trial, b->end, b->trial->native);
}

/* Advances trial->seed, to `end` unless the child dies. Returns false if there can be no child. */
static bool run_batch(struct trial *trial, uint64_t end) {
    pid_t child = fork();
    if (child == 0) {
        struct memory_pool pool = {0};
        if (trial->native && !memory_guard(&pool, try_natively, &(struct batch){trial, end}))
            exit(trouble("out of memory"));
        memory_release(&pool);
        for (; trial->seed < end; trial->seed++)
            trial_run(trial);
        exit(STATUS_OK);
    }
    int status;
    if (child < 0 || waitpid(child, &status, 0) < 0)
        return false;
    if (!WIFSIGNALED(status) && WEXITSTATUS(status) == STATUS_OK)
        return true;
    if (!WIFSIGNALED(status))
        trial_fault(trial, "exited",
                    trial->seed < end ? "with a failure" : "at the end of the batch before");
    else if (WTERMSIG(status) != SIGPROF)
        trial_fault(trial, "crashed", strsignal(WTERMSIG(status)));
    else if (trial->may_loop)
        trial->tallies[TALLY_MUTANTS_STOPPED]++;
    else
        trial_fault(trial, "hung", "out of time");
    trial->seed += trial->seed < end;
    return true;
}

static int report(const struct trial *trial) {
    static const char *const traits[] = {ALL_TRAITS(TEXT_OF)};
    static const char *const tallies[] = {TALLIES(TEXT_OF)};
    bool good = trial->tallies[TALLY_FAULTS] == 0;
    static const int starts[] = {0, FIRST_FORM_TRAIT, FIRST_DATA_TRAIT, FIRST_LOOP_TRAIT,
                                 TRAIT_COUNT};
    int part = trial->dialect == DIALECT_LOOPS  ? 3
               : trial->dialect == DIALECT_DATA ? 2
                                                : trial->dialect == DIALECT_FORMS;
    for (int i = starts[part]; i < starts[part + 1]; i++) {
        bool missing = !trial->traits[i] && trial->tallies[TALLY_PROGRAMS] >= SEEDS_FOR_EVERY_TRAIT;
        printf("%8" PRIu64 " with %s%s\n", trial->traits[i], traits[i], missing ? ": too few" : "");
        good &= !missing;
    }
    for (int i = 0; i < TALLY_COUNT; i++)
        printf("%8" PRIu64 " %s\n", trial->tallies[i], tallies[i]);
    return good ? STATUS_OK : STATUS_FAILED;
}

static int check(uint64_t first, uint64_t count, bool unordered, enum dialect dialect, bool explore,
                 const char *native) {
    struct trial *trial =
        mmap(NULL, sizeof *trial, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (trial == MAP_FAILED)
        return trouble(strerror(errno));
    *trial = (struct trial){first,
                            .unordered = unordered,
                            .explore = explore,
                            .dialect = dialect,
                            .native = native,
                            .input = tmpfile(),
                            .discard = fopen("/dev/null", "w")};
    bool working = trial->input && trial->discard;
    uint64_t batch = native ? NATIVE_BATCH : BATCH;
    for (uint64_t end = first + count; working && trial->seed < end;)
        working = run_batch(trial, end - trial->seed > batch ? trial->seed + batch : end);
    return working ? report(trial) : trouble(strerror(errno));
}

static bool read_number(const char *text, uint64_t *number) {
    char *end;
    *number = strtoull(text, &end, 10);
    return end != text && !*end && *number <= INT64_MAX;
}

static int finish(int status) {
    return fflush(stdout) != 0 || ferror(stdout) ? trouble("cannot write to standard output")
                                                 : status;
}

static enum dialect dialect_of(const char *option) {
    return strcmp(option, "--forms") == 0   ? DIALECT_FORMS
           : strcmp(option, "--sites") == 0 ? DIALECT_SITES
           : strcmp(option, "--data") == 0  ? DIALECT_DATA
           : strcmp(option, "--loops") == 0 ? DIALECT_LOOPS
                                            : DIALECT_CORE;
}

int main(int argc, char **argv) {
    const char *command = argv[0];
    bool unordered = argc > 1 && strcmp(argv[1], "--unordered") == 0;
    enum dialect dialect = argc > 1 ? dialect_of(argv[1]) : DIALECT_CORE;
    argc -= unordered || dialect != DIALECT_CORE;
    argv += unordered || dialect != DIALECT_CORE;
    uint64_t seed, second = 0;
    if (argc < 3 || argc > 4 || !read_number(argv[2], &seed) ||
        (argc == 4 && !read_number(argv[3], &second)))
        return usage();
    bool explore =
        dialect != DIALECT_FORMS && dialect != DIALECT_LOOPS && strcmp(argv[1], "explore") == 0;
    bool native = !unordered && strcmp(argv[1], "native") == 0;
    if ((explore || native || strcmp(argv[1], "check") == 0) && argc == 4)
        return finish(check(seed, second, unordered, dialect, explore, native ? command : NULL));
    if (strcmp(argv[1], "print") != 0 || second > TRIAL_MUTANTS)
        return usage();
    trial_print(seed, (int)second, unordered, dialect);
    return finish(STATUS_OK);
}
