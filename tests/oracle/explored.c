/* Reads the outcomes from what --explore --json prints, one a line, as a user's script would. */
#include "tests/oracle/explored.h"

#include "machine/machine.h"
#include "support/memory.h"
#include "tests/oracle/outcomes.h"
#include "verify/verify.h"

#include <string.h>
#include <unistd.h>

enum { MOST_STATES = 20000, SEEDS = 6 };

struct run {
    char *output, *messages;
    int status;
};

static struct run run_with(struct trial *trial, const struct program *program,
                           struct watch_options watch) {
    struct run run = {0};
    size_t lengths[2];
    struct machine_options options = {
        .system = &real_system,
        .command = "tyco-oracle",
        .input_descriptor = fileno(trial->input),
        .output_descriptor = NO_DESCRIPTOR,
        .output = {write_to_file, open_memstream(&run.output, &lengths[0])},
        .messages = {write_to_file, open_memstream(&run.messages, &lengths[1])}};
    if (!options.output.context || !options.messages.context)
        memory_exhausted();
    verify_attach(&options, &watch);
    lseek(options.input_descriptor, 0, SEEK_SET);
    run.status = run_to_end(&options, "sample.tyb", program);
    fclose(options.output.context);
    fclose(options.messages.context);
    return run;
}

static const char *after(const char *text, const char *key) {
    return strstr(text, key) + strlen(key);
}

/* Reads a JSON string, from just past its opening quote, and returns where it ends. */
static const char *read_string(const char *at, struct buffer *text) {
    buffer_truncate(text, 0);
    for (; *at != '"'; at++) {
        if (*at != '\\') {
            buffer_add_byte(text, *at);
        } else if (*++at == 'u') {
            buffer_add_byte(text, (int)strtol((char[]){at[3], at[4], 0}, NULL, 16));
            at += 4;
        } else {
            buffer_add_byte(text, *at == 'n' ? '\n' : *at);
        }
    }
    return at;
}

/* The evaluator knows only of the waits that are written as `let` or `branch`. */
static bool is_derived(const char *source, long line, long column) {
    while (--line > 0)
        source = strchr(source, '\n') + 1;
    for (; column > 1; column--)
        for (source++; (*source & 0xC0) == 0x80;)
            source++;
    return strncmp(source, "let ", strlen("let ")) == 0 ||
           strncmp(source, "branch ", strlen("branch ")) == 0;
}

/* Lists, in the evaluator's form, the positions in `text` that `marker` follows. */
static void read_awaited(const char *source, const char *text, const char *marker,
                         struct buffer *awaited) {
    buffer_truncate(awaited, 0);
    for (long last = 0, next;; last = next) {
        next = 0;
        for (const char *at = text; (at = strstr(at, "sample.tyco:"));) {
            char *end;
            long line = strtol(at + strlen("sample.tyco:"), &end, 10),
                 column = strtol(end + 1, &end, 10);
            long place = line << 16 | column;
            at = end;
            if (strncmp(end, marker, strlen(marker)) == 0 && is_derived(source, line, column) &&
                place > last && (!next || place < next))
                next = place;
        }
        if (!next)
            return;
        buffer_format(awaited, "%s%ld:%ld", last ? " " : "", next >> 16, next & 0xFFFF);
    }
}

static void check_replay(struct trial *trial, const char *source, const struct program *program,
                         const char *schedule, const struct outcome *promised) {
    struct run run =
        run_with(trial, program, (struct watch_options){.replay = schedule, .stuck = true});
    struct buffer awaited = {0};
    read_awaited(source, run.status ? "" : run.messages, ": stuck", &awaited);
    if (run.status != promised->status || strcmp(run.output, promised->output) != 0 ||
        strcmp(buffer_text(&awaited), promised->awaited) != 0)
        trial_fault(trial, "replays to another outcome", schedule);
    trial->tallies[TALLY_REPLAYED]++;
    buffer_free(&awaited);
    free(run.output);
    free(run.messages);
}

static bool mark_found(const struct outcomes *expected, const struct outcome *outcome,
                       bool *found) {
    for (size_t i = 0; i < expected->list.count; i++) {
        const struct outcome *other = &expected->list.items[i];
        if (other->status == outcome->status && strcmp(other->output, outcome->output) == 0 &&
            strcmp(other->awaited, outcome->awaited) == 0)
            return found[i] = true;
    }
    return false;
}

/* The texts of one line of the explorer's list. */
struct listed {
    struct buffer output, awaited, schedule;
};

static struct outcome read_outcome(const char *source, char *line, struct listed *texts) {
    char *waits = strstr(line, ", \"waits\": ");
    if (waits)
        *waits = '\0'; /* it names places too, which are not all awaited */
    const char *rest = read_string(after(line, "\"output\": \""), &texts->output);
    read_awaited(source, rest, "\"", &texts->awaited);
    read_string(after(rest, "\"schedule\": \""), &texts->schedule);
    return (struct outcome){buffer_text(&texts->output),
                            (int)strtol(after(rest, "\"status\": "), NULL, 10),
                            buffer_text(&texts->awaited)};
}

static void free_listed(struct listed *texts) {
    buffer_free(&texts->output);
    buffer_free(&texts->awaited);
    buffer_free(&texts->schedule);
}

static void compare(struct trial *trial, const char *source, const struct program *program,
                    const struct outcomes *expected, char *json) {
    bool *found = memory_allocate(expected->list.count, sizeof *found);
    struct listed texts = {0};

    strtok(json, "\n");
    for (char *line; (line = strtok(NULL, "\n"));) {
        struct outcome outcome = read_outcome(source, line, &texts);
        if (!mark_found(expected, &outcome, found))
            trial_fault(trial, "explored, but not allowed", line);

        check_replay(trial, source, program, texts.schedule.bytes, &outcome);
    }
    for (size_t i = 0; i < expected->list.count; i++)
        if (!found[i])
            trial_fault(trial, "allowed, but not explored", expected->list.items[i].output);
    free_listed(&texts);
    memory_free(found);
}

/* The faults of endless runs follow the outcomes, and have no status. */
static void read_outcomes(const char *source, char *json, struct outcomes *all) {
    struct listed texts = {0};
    strtok(json, "\n");
    for (char *line; (line = strtok(NULL, "\n")) && strstr(line, "\"status\": ");) {
        struct outcome outcome = read_outcome(source, line, &texts);
        outcome.output = arena_copy(&all->arena, outcome.output, strlen(outcome.output));
        outcome.awaited = arena_copy(&all->arena, outcome.awaited, strlen(outcome.awaited));
        VECTOR_PUSH(&all->list, outcome);
    }
    free_listed(&texts);
}

static void check_seeds(struct trial *trial, const char *source, const struct program *program,
                        const struct outcomes *explored) {
    bool *found = memory_allocate(explored->list.count, sizeof *found);
    struct buffer awaited = {0};
    size_t kinds = 0;
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        struct run run = run_with(
            trial, program, (struct watch_options){.seeded = true, .seed = seed, .stuck = true});
        read_awaited(source, run.status ? "" : run.messages, ": stuck", &awaited);
        if (!mark_found(explored, &(struct outcome){run.output, run.status, buffer_text(&awaited)},
                        found))
            trial_fault(trial, "run with a seed, but not explored", run.output);
        trial->tallies[TALLY_SEEDED]++;
        free(run.output);
        free(run.messages);
    }
    for (size_t i = 0; i < explored->list.count; i++)
        kinds += found[i];
    trial->tallies[TALLY_SEEDED_SEVERAL] += kinds > 1;
    buffer_free(&awaited);
    memory_free(found);
}

/* The explorer has a model of sites, and a seeded run has the real ones. */
static void check_sites(struct trial *trial, const char *source, const struct program *program) {
    struct watch_options watch = {.explore = true, .json = true, .max_states = MOST_STATES};
    struct run run = run_with(trial, program, watch);
    if (strstr(run.output, "{\"complete\": true") == run.output) {
        struct outcomes explored = {0};
        read_outcomes(source, run.output, &explored);
        check_seeds(trial, source, program, &explored);
        trial->tallies[TALLY_SEEDED_PROGRAMS]++;
        outcomes_free(&explored);
    }
    free(run.output);
    free(run.messages);
}

/* With ordered queues, hand-written objects that stand for data can come back in very many orders.
 * The evaluator of values counts no such states. */
static bool has_objects(const struct sample *sample) {
    return sample->traits[TRAIT_OBJECT_AS_DATA] || sample->traits[TRAIT_ASKED_ONCE];
}

void explored_check(struct trial *trial, const struct sample *sample,
                    const struct program *program) {
    if (trial->dialect == DIALECT_SITES) {
        if (sample->spawns)
            check_sites(trial, sample->source.bytes, program);
        return;
    }
    for (int unordered = 0; unordered < 2; unordered++) {
        struct outcomes_query query = {sample->program, buffer_text(&sample->input), unordered,
                                       .most_states = MOST_STATES / 4, .known = sample->outcome};
        struct outcomes expected = outcomes_find(&query);
        if (expected.complete) {
            struct watch_options watch = {
                .explore = true, .fifo = !unordered, .json = true, .max_states = MOST_STATES};
            struct run run = run_with(trial, program, watch);
            bool complete = strstr(run.output, "{\"complete\": true") == run.output;
            if (complete)
                compare(trial, sample->source.bytes, program, &expected, run.output);
            else if (unordered || !has_objects(sample))
                trial_fault(trial, "the explorer needs far more states than the evaluator",
                            run.messages);
            trial->tallies[TALLY_EXPLORED] += complete;
            free(run.output);
            free(run.messages);
        }
        outcomes_free(&expected);
    }
}
