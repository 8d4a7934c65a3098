/* What a simulation prints when it is over. With one run, standard output belongs to the test. */
#include "verify/observe/quote.h"
#include "verify/simulate/simulation.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

void simulation_add_time(struct buffer *text, uint64_t nanoseconds) {
    buffer_format(text, "%" PRIu64 ".%06" PRIu64 " s", nanoseconds / WORLD_SECOND,
                  nanoseconds % WORLD_SECOND / WORLD_US);
}

static void add_json(const struct simulation_result *result, struct buffer *out) {
    buffer_format(out, "{\"runs\": %" PRIu64 ", \"seed\": ", result->runs);
    if (result->fault.length) {
        buffer_format(out, "%" PRIu64 ", \"fault\": ", result->seed);
        quote_json(out, &result->fault);
    } else {
        buffer_add_text(out, "null, \"fault\": null");
    }
    buffer_add_text(out, "}\n");
}

static void add_fault(const struct simulation *s, const struct simulation_result *result,
                      struct buffer *out) {
    buffer_format(out, "Seed %" PRIu64 " fails after ", result->seed);
    simulation_add_time(out, result->time);
    buffer_format(out, " of simulated time, on the host %s:\n  ", buffer_text(&result->host));
    buffer_add(out, result->fault.bytes, result->fault.length);
    buffer_format(out, "\n  repeat: %s --simulate=1 --seed=%" PRIu64, s->options.command,
                  result->seed);
    if (s->watch->max_time_ms != DAY_MS)
        buffer_format(out, " --max-time=%" PRIu64 "ms", s->watch->max_time_ms);
    if (s->options.max_heap)
        buffer_format(out, " --max-heap=%zu", s->options.max_heap);
    quote_arguments(out, &s->options);
    buffer_add_byte(out, '\n');
    if (result->is_interrupted)
        buffer_add_text(out, "The simulation was interrupted, so a lower seed may fail too.\n");
}

/* What interrupted runs have seen depends on the threads, so it is left out. */
static void add_pass(const struct simulation_result *result, struct buffer *out) {
    const char *plural = result->runs == 1 ? "" : "s";
    if (result->is_interrupted) {
        buffer_format(out, "%" PRIu64 " run%s passed before the simulation was interrupted.\n",
                      result->runs, plural);
        return;
    }
    text_list never = {0};
    sometimes_list(&result->tally.sometimes, &never);
    VECTOR_EACH (text, &never)
        buffer_format(out, "Never true: %s\n", (*text)->text);
    VECTOR_FREE(&never);
    uint64_t milliseconds = result->tally.microseconds / 1000;
    buffer_format(out, "%" PRIu64 " run%s passed, %" PRIu64 ".%03" PRIu64 " s simulated.\n",
                  result->runs, plural, milliseconds / 1000, milliseconds % 1000);
}

static int complain(const struct simulation *s, const char *path, int error) {
    sink_format(&s->options.messages, "%s: cannot write %s: %s\n", s->options.command, path,
                strerror(error));
    return STATUS_TROUBLE;
}

int simulation_report(const struct simulation *s, const struct simulation_result *result) {
    struct buffer out = {0};
    int status = result->fault.length     ? STATUS_FAULT
                 : result->is_interrupted ? STATUS_UNFINISHED
                                          : STATUS_OK;
    if (s->watch->json)
        add_json(result, &out);
    else if (result->fault.length)
        add_fault(s, result, &out);
    else
        add_pass(result, &out);
    if (s->runs == 1 && !s->watch->json)
        sink_write(&s->options.messages, out.bytes, out.length);
    else if (!simulation_print(s, out.bytes, out.length))
        status = complain(s, "the report", errno);
    if (result->tally.chart_error)
        status = complain(s, s->watch->diagram, result->tally.chart_error);
    buffer_free(&out);
    return status;
}
