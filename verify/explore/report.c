#include "verify/explore/report.h"

#include "support/real.h"
#include "verify/explore/explorer.h"
#include "verify/explore/primitives.h"
#include "verify/observe/describe.h"
#include "verify/observe/quote.h"
#include "verify/observe/sometimes.h"

#include <inttypes.h>
#include <string.h>

_Static_assert(MOST_DRAWN == 1024, "a reason below gives the number");

enum { PROGRESS_NS = 250000000 };

static const struct {
    const char *why, *advice;
} cut_off_reasons[] = {
    [CUT_STATES] = {.why = "it reached the limit on states",
                    .advice = "; raise it with --max-states"},
    [CUT_LARGE_STATES] =
        {.why = "it reached the limit on states, where a large one counts as many; does a "
                "queue grow without bound?",
         .advice = " If not, raise it with --max-states"},
    [CUT_MEMORY] = {.why = "it reached the limit on memory",
                    .advice = "; raise it with --max-heap"},
    [CUT_OUTCOMES] = {.why = "there are too many outcomes to list"},
    [CUT_ENDLESS_OUTCOMES] =
        {.why = "a loop can print any number of times before the end, so the outputs are endless"},
    [CUT_RANDOM] =
        {.why = "a random number has over 1024 values, or one step has too many to try them all"},
    [CUT_SPECIFICATION] = {.why = "the search of the specification was cut off",
                           .advice =
                               ", by --max-states, "
                               "--max-heap, an interrupt or a random number with over 1024 values"},
    [CUT_FIRST] = {.why = "it stopped at the first fault"},
    [CUT_INTERRUPTED] = {.why = "it was interrupted"},
    [CUT_SAMPLED] = {.why = "it only sampled some runs"},
};

static void add_reason(const struct explorer *e, const char *before, const char *after,
                       struct buffer *out) {
    const char *remedy = cut_off_reasons[e->cut_off].advice;
    buffer_format(out, "%s%s%s%s", before, cut_off_reasons[e->cut_off].why,
                  remedy ? advice(&e->o->m->options, remedy) : "", after);
}

static const char *const fault_keys[] = {[FAULT_LOST] = "stuck",
                                         [FAULT_DEADLOCK] = "deadlock",
                                         [FAULT_UNMET] = "unmet",
                                         [FAULT_UNREFINED] = "unrefined"};

static const struct instruction *wait_at(const struct explorer *e, uint32_t index) {
    return &e->o->m->image.program->instructions.items[index];
}

/* Each of a text's lines ends in a newline, which is left out. */
static void add_json_lines(const struct symbol *text, struct buffer *out) {
    for (const char *line = text->text, *end = line + text->length, *stop; line < end;
         line = stop + 1) {
        stop = memchr(line, '\n', (size_t)(end - line));
        buffer_add_text(out, line == text->text ? "" : ", ");
        quote_json(out, &(struct buffer){(char *)line, (size_t)(stop - line), 0});
    }
}

/* A goal's text, a sequence of lines, or a wait's place. */
static void add_json_fault(struct explorer *e, struct fault fault, struct buffer *out) {
    struct buffer *line = &e->o->line;
    buffer_truncate(line, 0);
    if (fault.kind == FAULT_UNREFINED) {
        add_json_lines(catalogue_at(&e->cache.faults.texts, fault.what), out);
        return;
    }
    if (fault.kind == FAULT_UNMET) {
        const struct symbol *text = catalogue_at(&e->cache.faults.texts, fault.what);
        buffer_add(line, text->text, text->length);
    } else {
        describe_place(e->o, wait_at(e, fault.what)->place, line);
    }
    quote_json(out, line);
}

static void add_json_faults(struct explorer *e, uint32_t faults, enum fault_kind kind,
                            struct buffer *out) {
    struct fault_list list = faults_of(&e->cache.faults, faults);
    const char *separator = "";
    buffer_format(out, ", \"%s\": [", fault_keys[kind]);
    VECTOR_EACH (fault, &list)
        if (fault->kind == kind) {
            buffer_add_text(out, separator);
            add_json_fault(e, *fault, out);
            separator = ", ";
        }
    buffer_add_byte(out, ']');
}

static void add_json_outcome(struct explorer *e, const struct outcome *outcome,
                             struct buffer *out) {
    buffer_add_text(out, "{\"output\": ");
    quote_json(out, &outcome->output);
    if (outcome->status != STATUS_RUNS)
        buffer_format(out, ", \"status\": %d", outcome->status);
    for (enum fault_kind kind = FAULT_LOST; kind < FAULT_LISTED_KINDS; kind++)
        if (kind == FAULT_LOST || faults_include(&e->cache.faults, outcome->faults, kind))
            add_json_faults(e, outcome->faults, kind, out);
    buffer_format(out, ", \"schedule\": \"%s\"", outcome->schedule.bytes);
    if (outcome->lacks_input)
        buffer_add_text(out, ", \"lacks_input\": true");
    if (outcome->breaks_invariant)
        buffer_add_text(out, ", \"breaks_invariant\": true");
    if (outcome->waits.count) {
        buffer_add_text(out, ", \"waits\": ");
        blame_add_json(e->o, outcome->waits, out);
    }
    if (outcome->failure.length) {
        buffer_add_text(out, ", \"error\": ");
        quote_json(out, &outcome->failure);
    }
    buffer_add_byte(out, '}');
}

static void add_json_outcomes(struct explorer *e, bool endless, const char *opening,
                              struct buffer *out) {
    VECTOR_EACH (outcome, &e->outcomes)
        if ((outcome->status == STATUS_RUNS) == endless) {
            buffer_add_text(out, opening);
            add_json_outcome(e, outcome, out);
            opening = ",\n  ";
        }
}

/* Sampling alone stores no states. */
static uint32_t states_of(const struct explorer *e) {
    return e->o->options->runs ? 0 : graph_states(&e->graph);
}

/* Puts the texts of the conditions that were never true, if there are any, between the words. */
static void add_never_true(struct explorer *e, const char *before, const char *between,
                           const char *after, struct buffer *out) {
    text_list texts = {0};
    sometimes_list_unmet(e->o, &texts);
    VECTOR_EACH (text, &texts) {
        buffer_add_text(out, text == texts.items ? before : between);
        buffer_truncate(&e->o->line, 0);
        buffer_add(&e->o->line, (*text)->text, (*text)->length);
        quote_json(out, &e->o->line);
    }
    buffer_add_text(out, texts.count ? after : "");
    VECTOR_FREE(&texts);
}

static void add_json(struct explorer *e, struct buffer *out) {
    buffer_format(out, "{\"complete\": %s, ", e->cut_off ? "false" : "true");
    if (e->cut_off)
        add_reason(e, "\"reason\": \"", "\", ", out);
    if (e->sampled.runs)
        buffer_format(out, "\"sampled\": {\"runs\": %" PRIu64 ", \"steps\": %" PRIu64 "}, ",
                      e->sampled.runs, e->sampled.steps);
    add_never_true(e, "\"never\": [", ", ", "], ", out);
    buffer_format(out, "\"states\": %" PRIu32 ", \"outcomes\": [", states_of(e));
    add_json_outcomes(e, false, "\n  ", out);
    add_json_outcomes(e, true, "], \"endless\": [\n  ", out);
    buffer_add_text(out, "]}\n");
}

static void add_output(const struct buffer *output, struct buffer *out) {
    if (!output->length)
        buffer_add_text(out, "  prints nothing\n");
    for (const char *line = output->bytes, *end = line + output->length; line < end;) {
        const char *stop = memchr(line, '\n', (size_t)(end - line));
        buffer_add_text(out, "  | ");
        buffer_add(out, line, (size_t)((stop ? stop : end) - line));
        buffer_add_byte(out, '\n');
        line = stop ? stop + 1 : end;
    }
}

static const char *verdict_of(const struct explorer *e, const struct outcome *outcome) {
    const struct faults *faults = &e->cache.faults;
    bool ends = outcome->status != STATUS_RUNS;
    if (faults_include(faults, outcome->faults, FAULT_UNREFINED))
        return "prints what its specification cannot";
    if (outcome->status > 0)
        return "fails";
    if (faults_include(faults, outcome->faults, FAULT_DEADLOCK))
        return ends ? "ends in a deadlock" : "goes on, with a deadlock";
    if (faults_include(faults, outcome->faults, FAULT_LOST))
        return ends ? "is stuck" : "goes on, with a reply lost";
    if (outcome->loops)
        return "can loop for ever, with a goal unmet";
    if (outcome->faults)
        return ends ? "ends with a goal unmet" : "goes on, with a goal unmet";
    return "ends normally";
}

static void add_text_fault(struct explorer *e, struct fault fault, struct buffer *out) {
    buffer_add_text(out, "  ");
    if (fault.kind == FAULT_UNMET) {
        buffer_add_text(out, "unmet goal: ");
        add_json_fault(e, fault, out);
    } else if (fault.kind == FAULT_UNREFINED) {
        buffer_format(out, "%s cannot begin with: ", e->o->options->refines);
        add_json_fault(e, fault, out);
    } else {
        const struct instruction *wait = wait_at(e, fault.what);
        describe_place(e->o, wait->place, out);
        if (fault.kind == FAULT_LOST)
            buffer_format(out, ": `%s` gets no reply", awaiting_form(e->o, wait));
        else
            buffer_add_text(out, ": deadlock: this waits for another that waits for it");
    }
    buffer_add_byte(out, '\n');
}

static void add_text_outcome(struct explorer *e, const struct outcome *outcome,
                             struct buffer *out) {
    const struct machine_options *options = &e->o->m->options;
    struct fault_list faults = faults_of(&e->cache.faults, outcome->faults);
    buffer_format(out, "Outcome %zu %s:\n", e->outcomes.count, verdict_of(e, outcome));
    add_output(&outcome->output, out);
    if (outcome->failure.length)
        buffer_format(out, "  %s\n", outcome->failure.bytes);
    else if (outcome->status > 0)
        buffer_format(out, "  exit status %d\n", outcome->status);
    VECTOR_EACH (fault, &faults) {
        if (fault->kind < FAULT_LISTED_KINDS)
            add_text_fault(e, *fault, out);
        blame_add_text(e->o, outcome->waits, *fault, out);
    }
    buffer_format(out, "  replay: %s --replay=%s", options->command, outcome->schedule.bytes);
    quote_arguments(out, options);
    buffer_add_byte(out, '\n');
}

static void add_summary(struct explorer *e, struct buffer *out) {
    add_never_true(e, "Never true: ", "\nNever true: ", "\n", out);
    uint64_t count = e->o->options->runs ? e->sampled.runs : states_of(e);
    buffer_format(out, "%" PRIu64 " %s%s, %zu outcome%s, %zu stuck or failing. ", count,
                  e->o->options->runs ? "run" : "state", count == 1 ? "" : "s", e->outcomes.count,
                  e->outcomes.count == 1 ? "" : "s", e->bad);
    if (e->cut_off)
        add_reason(e, "The search is incomplete: ", ".\n", out);
    else
        buffer_format(out, "The search is complete%s.\n",
                      e->outcomes.count ? "" : ": every run goes on for ever");
}

static size_t bytes_held(const struct explorer *e) {
    return graph_bytes(&e->graph) + cache_bytes(&e->cache) + e->arena_bytes;
}

bool report_shows_progress(const struct explorer *e) {
    return e->o->m->options.shows_progress || e->o->options->live;
}

/* One line for a host that follows the search, with an outcome if there is a new one. */
static void tell_host(struct explorer *e, uint64_t runs, const struct outcome *outcome) {
    struct buffer line = {0};
    buffer_format(&line, "{\"states\": %" PRIu32 ", \"runs\": %" PRIu64, states_of(e), runs);
    if (outcome) {
        buffer_add_text(&line, ", \"outcome\": ");
        add_json_outcome(e, outcome, &line);
    }
    buffer_add_text(&line, "}\n");
    sink_text(&e->o->m->options.messages, line.bytes);
    buffer_free(&line);
}

static bool progress_is_due(struct explorer *e) {
    const struct machine_options *options = &e->o->m->options;
    if (!report_shows_progress(e))
        return false;
    uint64_t now = system_nanoseconds(options->system), due = e->progress_due;
    if (now > due)
        e->progress_due = now + PROGRESS_NS;
    return due && now > due;
}

void report_sampling(struct explorer *e, uint64_t runs) {
    if (!progress_is_due(e))
        return;
    if (e->o->options->live) {
        tell_host(e, runs, NULL);
        return;
    }
    sink_format(&e->o->m->options.messages, "\r%" PRIu64 " runs sampled\033[K", runs);
    e->shows_progress = true;
}

void report_progress(struct explorer *e) {
    if (!progress_is_due(e))
        return;
    if (e->o->options->live) {
        tell_host(e, e->sampled.runs, NULL);
        return;
    }
    sink_format(&e->o->m->options.messages,
                "\r%" PRIu32 " states, %" PRIu32 " to expand, %zu MB\033[K",
                graph_states(&e->graph), graph_states(&e->graph) - graph_expanded(&e->graph),
                bytes_held(e) >> 20);
    e->shows_progress = true;
}

/* The output's buffer holds what the program last printed, which is done with. */
static struct buffer *start_printing(struct explorer *e) {
    struct output *output = &e->o->m->console->output;
    if (e->shows_progress)
        sink_text(&e->o->m->options.messages, "\r\033[K");
    e->shows_progress = false;
    output->text.length = 0;
    output->last_put = NULL;
    output->captured = false;
    return &output->text;
}

static void end_printing(struct explorer *e) {
    output_flush(&e->o->m->console->output);
    e->o->m->console->output.captured = true;
}

void report_outcome(struct explorer *e, const struct outcome *outcome) {
    struct buffer *out = start_printing(e);
    if (!e->o->options->json)
        add_text_outcome(e, outcome, out);
    end_printing(e);
    if (e->o->options->live)
        tell_host(e, e->sampled.runs, outcome);
}

void report_replay(struct explorer *e, const struct outcome *outcome) {
    struct buffer *out = start_printing(e);
    add_json_outcome(e, outcome, out);
    buffer_add_byte(out, '\n');
    end_printing(e);
}

static void print_statistics(struct explorer *e, uint64_t nanoseconds) {
    uint32_t states = states_of(e);
    if (!e->o->options->runs)
        sink_format(&e->o->m->options.messages,
                    "states: %" PRIu32 "\ntransitions: %zu\ndepth: %" PRIu32
                    "\nmemory: %zu bytes\nstates a second: %s\n",
                    states, e->graph.targets.count, e->depth, bytes_held(e),
                    real_format_fixed(states * 1e9 / (double)(nanoseconds + 1), 0).text);
    if (e->sampled.runs)
        sink_format(&e->o->m->options.messages,
                    "sampled runs: %" PRIu64 "\nsampled steps: %" PRIu64 "\n", e->sampled.runs,
                    e->sampled.steps);
}

void report_end(struct explorer *e, uint64_t nanoseconds) {
    struct buffer *out = start_printing(e);
    if (e->o->options->json)
        add_json(e, out);
    else
        add_summary(e, out);
    end_printing(e);
    if (e->o->options->diagram && !e->bad)
        sink_format(&e->o->m->options.messages, "%s: no fault was found, so %s is not drawn\n",
                    e->o->m->options.command, e->o->options->diagram);
    if (e->o->m->options.statistics)
        print_statistics(e, nanoseconds);
}
