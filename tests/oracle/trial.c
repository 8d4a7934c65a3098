/* Only this file, explored.c, native.c and verdict.c know the compiler and the machine. */
#include "tests/oracle/trial.h"

#include "bytecode/tyb.h"
#include "compiler/compile.h"
#include "machine/machine.h"
#include "tests/oracle/explored.h"
#include "tests/oracle/mutate.h"
#include "tests/oracle/outcomes.h"
#include "tests/oracle/verdict.h"

#include <inttypes.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

enum {
    STATES_TO_LIST = 2000,
    STATES_TO_SEARCH = 50000,
    HANG_MILLISECONDS = 20000,
    MUTANT_MILLISECONDS = 50,
    MUTANT_HEAP = 16 << 20,
    MOST_CORES = 3,
};

/* How a program is run. The first two are also the values of `optimise`. */
enum { PLAIN, OPTIMISED, DESUGARED, WAYS };
static const char *const levels[] = {"with -O0", "optimised", "after --desugar"};

void trial_fault(struct trial *trial, const char *what, const char *detail) {
    trial->tallies[TALLY_FAULTS]++;
    printf("seed %" PRIu64, trial->seed);
    if (trial->mutant)
        printf(", mutant %d", trial->mutant);
    printf(": %s: %s\n", what, detail);
    fflush(stdout);
}

/* The timer counts processor time, so a busy computer makes no difference. */
static void allow(struct trial *trial, bool may_loop) {
    int time = may_loop ? MUTANT_MILLISECONDS : HANG_MILLISECONDS;
    trial->may_loop |= may_loop;
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {time / 1000, time % 1000 * 1000}},
              NULL);
    trial->may_loop = may_loop;
}

/* Compiles, writes the .tyb and reads it back. Free the program either way. */
static bool build(struct trial *trial, const struct buffer *source, bool optimise,
                  struct program *program) {
    struct compile_options options = {.path = {(const char *[]){SOURCE_LIBRARY}, .count = 1},
                                      .optimise = optimise};
    struct program compiled = {0};
    struct buffer file = {0};
    bool built = compile_bytes(&options, "sample.tyco", source->bytes, source->length, &compiled);
    if (built) {
        tyb_write(&compiled, &file);
        const char *fault = tyb_read(file.bytes, file.length, program);
        if (fault)
            trial_fault(trial, levels[optimise], fault);
        built = !fault;
    }
    buffer_free(&file);
    program_free(&compiled);
    return built;
}

bool write_to_file(void *file, const char *bytes, size_t length) {
    return fwrite(bytes, 1, length, file) == length;
}

int run_to_end(const struct machine_options *options, const char *name,
               const struct program *program) {
    struct machine *m = machine_new(options, name, program);
    if (!m)
        memory_exhausted();
    machine_run(m, UINT64_MAX, WAIT_FOR_EVER);
    int status = m->status;
    machine_free(m);
    return status;
}

int trouble(const char *what) {
    fprintf(stderr, "tyco-oracle: %s\n", what);
    return STATUS_TROUBLE;
}

static int execute(struct trial *trial, const struct program *program, bool stress, FILE *output) {
    struct machine_options options = {.system = &real_system,
                                      .command = "tyco-oracle",
                                      .max_heap = trial->mutant ? MUTANT_HEAP : 0,
                                      .stress = stress,
                                      .cores = 1 + trial->seed / 2 % MOST_CORES,
                                      .input_descriptor = fileno(trial->input),
                                      .output_descriptor = NO_DESCRIPTOR,
                                      .output = {write_to_file, output}};
    lseek(options.input_descriptor, 0, SEEK_SET);
    return run_to_end(&options, "sample.tyb", program);
}

/* The caller frees the output. It is NULL if the program was rejected. */
static struct outcome observe(struct trial *trial, const struct sample *sample, bool optimise) {
    struct program program = {0};
    char *output = NULL;
    size_t length;
    int status = 0;
    if (build(trial, &sample->source, optimise, &program)) {
        FILE *stream = open_memstream(&output, &length);
        if (!stream)
            memory_exhausted();
        status = execute(trial, &program, trial->seed % 3 == optimise, stream);
        fclose(stream);
    }
    if (output && !optimise && trial->explore && (sample->program || sample->outcome))
        explored_check(trial, sample, &program);
    program_free(&program);
    return (struct outcome){output, status, ""};
}

static bool add_to_buffer(void *buffer, const char *bytes, size_t length) {
    buffer_add(buffer, bytes, length);
    return true;
}

/* Runs what --desugar prints, at one level or the other. */
static struct outcome observe_desugared(struct trial *trial, const struct sample *sample) {
    struct sample printed = {.program = NULL};
    struct compile_options options = {.path = {(const char *[]){SOURCE_LIBRARY}, .count = 1},
                                      .goal = COMPILE_DESUGAR,
                                      .output = {add_to_buffer, &printed.source}};
    struct program unused = {0};
    struct outcome outcome = {0};
    if (compile_bytes(&options, "sample.tyco", sample->source.bytes, sample->source.length,
                      &unused))
        outcome = observe(trial, &printed, trial->seed % 2);
    program_free(&unused);
    buffer_free(&printed.source);
    return outcome;
}

static void describe(const struct outcome *outcome, struct buffer *text) {
    buffer_format(text, "status %d, output ", outcome->status);
    buffer_add_quoted(text, outcome->output, strlen(outcome->output), SIZE_MAX);
    if (*outcome->awaited)
        buffer_format(text, ", awaiting %s", outcome->awaited);
}

static void forbid(struct trial *trial, const char *what, const struct outcome *outcome) {
    struct buffer text = {0};
    buffer_add_text(&text, "not allowed: ");
    describe(outcome, &text);
    trial_fault(trial, what, buffer_text(&text));
    buffer_free(&text);
}

/* Reports the first line on which a run departs from the only outcome. */
static void forbid_line(struct trial *trial, const char *what, const struct outcome *run,
                        const struct outcome *only) {
    int line = 1;
    size_t start = 0;
    for (size_t i = 0; run->output[i] && run->output[i] == only->output[i]; i++)
        if (run->output[i] == '\n') {
            line++;
            start = i + 1;
        }
    const char *got = run->output + start, *wanted = only->output + start;
    struct buffer text = {0};
    buffer_format(&text, "status %d and line %d \"%.*s\", in place of %d and \"%.*s\"", run->status,
                  line, (int)strcspn(got, "\n"), got, only->status, (int)strcspn(wanted, "\n"),
                  wanted);
    trial_fault(trial, what, buffer_text(&text));
    buffer_free(&text);
}

/* Returns false if the search was too large to decide. */
static bool search_for(struct trial *trial, struct outcomes_query query, const char *what,
                       const struct outcome *run) {
    query.wanted = run;
    query.most_states = STATES_TO_SEARCH;
    struct outcomes found = outcomes_find(&query);
    if (found.complete && found.list.count == 0)
        forbid(trial, what, run);
    outcomes_free(&found);
    return found.complete;
}

static void compare_unordered(struct trial *trial, struct outcomes_query query,
                              const struct outcomes *ordered) {
    query.unordered = true;
    struct outcomes unordered = outcomes_find(&query);
    VECTOR_EACH (outcome, &ordered->list)
        if (unordered.complete && !outcomes_allow(&unordered, outcome))
            forbid(trial, "by unordered queues", outcome);
    trial->tallies[TALLY_FREER] += ordered->complete && unordered.list.count > ordered->list.count;
    outcomes_free(&unordered);
}

void trial_judge(struct trial *trial, const struct sample *sample, const struct outcome *runs,
                 const char *const *names, int ways) {
    struct outcomes_query query = {sample->program, buffer_text(&sample->input),
                                   .most_states = STATES_TO_LIST, .sites = sample->spawns,
                                   .known = sample->outcome};
    struct outcomes all = outcomes_find(&query);
    bool decided = true, awaiting = false;
    for (int level = 0; level < ways; level++)
        if (!outcomes_allow(&all, &runs[level])) {
            if (sample->outcome)
                forbid_line(trial, names[level], &runs[level], sample->outcome);
            else if (all.complete)
                forbid(trial, names[level], &runs[level]);
            else
                decided &= search_for(trial, query, names[level], &runs[level]);
        }
    if (trial->unordered)
        compare_unordered(trial, query, &all);
    VECTOR_EACH (outcome, &all.list)
        awaiting |= *outcome->awaited != '\0';
    trial->tallies[all.complete ? TALLY_ENUMERATED : decided ? TALLY_SEARCHED : TALLY_SKIPPED]++;
    trial->tallies[TALLY_SEVERAL_OUTCOMES] += all.complete && all.list.count > 1;
    trial->tallies[TALLY_AWAITING] += all.complete && awaiting;
    int lines = 0;
    for (const char *at = runs[0].output; *at; at++)
        lines += *at == '\n';
    trial->tallies[TALLY_LIVELY] += lines >= 3;
    trial->tallies[TALLY_FAILING] += runs[0].status == STATUS_FAILED;
    outcomes_free(&all);
}

static void try_program(struct trial *trial, const struct sample *sample) {
    /* Programs of loops print the positions of their errors, which --desugar changes. */
    int ways = trial->dialect == DIALECT_LOOPS ? DESUGARED : WAYS;
    struct outcome runs[WAYS];
    int rejected = WAYS;
    for (int way = 0; way < ways; way++) {
        runs[way] =
            way == DESUGARED ? observe_desugared(trial, sample) : observe(trial, sample, way);
        if (!runs[way].output && rejected == WAYS)
            rejected = way;
    }
    if (rejected == WAYS) {
        trial_judge(trial, sample, runs, levels, ways);
        trial->tallies[TALLY_LEVELS_DIFFER] += strcmp(runs[0].output, runs[1].output) != 0;
    } else {
        trial_fault(trial, levels[rejected], "a well-typed program was rejected");
    }
    for (int level = 0; level < ways; level++)
        free((char *)runs[level].output);
}

static void make_mutant(uint64_t seed, int mutant, const struct sample *sample,
                        struct buffer *text) {
    mutate_source(&(struct dice){.seed = hash_number(seed) + mutant}, sample->source.bytes, text);
}

static void try_mutant(struct trial *trial, const struct buffer *source) {
    struct program programs[2] = {0};
    trial->tallies[TALLY_MUTANTS]++;
    bool accepted = build(trial, source, false, &programs[0]);
    if (accepted && !build(trial, source, true, &programs[1])) {
        trial_fault(trial, levels[1], "rejected, but accepted with -O0");
        accepted = false;
    }
    trial->tallies[TALLY_MUTANTS_RUN] += accepted;
    for (int i = 0; accepted && i < 2; i++) {
        /* One that loops is run at only one level, so take turns at which is first. */
        int level = (int)((trial->seed + i) % 2);
        allow(trial, true);
        int status = execute(trial, &programs[level], trial->mutant == 1, trial->discard);
        allow(trial, false);
        if (status != STATUS_OK && status != STATUS_FAILED)
            trial_fault(trial, levels[level], "the machine refused it");
    }
    program_free(&programs[0]);
    program_free(&programs[1]);
}

static void set_input(struct trial *trial, const struct buffer *text) {
    int file = fileno(trial->input);
    if (pwrite(file, buffer_text(text), text->length, 0) != (ssize_t)text->length ||
        ftruncate(file, (off_t)text->length) != 0)
        exit(trouble("can't write a temporary file"));
}

void trial_begin(struct trial *trial, struct sample *sample) {
    trial->mutant = 0;
    allow(trial, false);
    generate_sample(trial->seed, trial->dialect, sample);
    trial->tallies[TALLY_PROGRAMS]++;
    trial->tallies[TALLY_SPAWNING] += sample->spawns;
    for (int i = 0; i < TRAIT_COUNT; i++)
        trial->traits[i] += sample->traits[i];
    set_input(trial, &sample->input);
}

void trial_run(struct trial *trial) {
    struct sample sample;
    trial_begin(trial, &sample);
    bool only_seeds = trial->explore && trial->dialect == DIALECT_SITES;
    if (trial->dialect == DIALECT_DATA)
        verdict_check(trial, &sample);
    if (only_seeds)
        free((char *)observe(trial, &sample, false).output);
    else if (!sample.refusal)
        try_program(trial, &sample);
    struct buffer mutant = {0};
    while (!only_seeds && trial->dialect != DIALECT_LOOPS && trial->mutant < TRIAL_MUTANTS) {
        make_mutant(trial->seed, ++trial->mutant, &sample, &mutant);
        if (strcmp(mutant.bytes, sample.source.bytes) != 0)
            try_mutant(trial, &mutant);
    }
    buffer_free(&mutant);
    generate_free(&sample);
}

static void list_outcomes(const struct sample *sample, bool unordered, struct buffer *text) {
    struct outcomes_query query = {sample->program,
                                   buffer_text(&sample->input),
                                   unordered,
                                   .most_states = STATES_TO_SEARCH,
                                   .sites = sample->spawns,
                                   .known = sample->outcome};
    struct outcomes all = outcomes_find(&query);
    VECTOR_EACH (outcome, &all.list) {
        buffer_add_text(text, "-- allowed: ");
        describe(outcome, text);
        buffer_add_byte(text, '\n');
    }
    if (!all.complete)
        buffer_add_text(text, "-- and perhaps more\n");
    outcomes_free(&all);
}

void trial_print(uint64_t seed, int mutant, bool unordered, enum dialect dialect) {
    struct sample sample;
    struct buffer text = {0};
    generate_sample(seed, dialect, &sample);
    if (mutant)
        make_mutant(seed, mutant, &sample, &text);
    else
        buffer_add_text(&text, sample.source.bytes);
    buffer_add_text(&text, "-- input: ");
    buffer_add_quoted(&text, buffer_text(&sample.input), sample.input.length, SIZE_MAX);
    buffer_add_byte(&text, '\n');
    if (!mutant && sample.refusal)
        buffer_add_text(&text, "-- to be refused: Puzzle misses a value\n");
    else if (!mutant)
        list_outcomes(&sample, unordered, &text);
    fputs(text.bytes, stdout);
    buffer_free(&text);
    generate_free(&sample);
}
