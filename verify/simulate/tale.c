/* Tells of a run, for --trace, --diagram and a witness. The chart keeps only the end, where the
 * fault is. */
#include "verify/observe/chart.h"
#include "verify/simulate/simulation.h"
#include "verify/simulate/verdict.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

enum { MOST_ROWS = 300, MOST_TEXT_BYTES = 256 };

struct happening {
    uint64_t time;
    const struct world_host *at, *to;
    char text[MOST_TEXT_BYTES];
};

struct world_tale {
    uint64_t count;
    struct happening latest[MOST_ROWS]; /* a ring */
};

/* A line of a trace stays one line, and cannot steer a terminal. */
static void add_printable(struct buffer *line, const char *text) {
    for (; *text; text++)
        if ((unsigned char)*text < ' ' || *text == 0x7F)
            buffer_format(line, "\\x%02x", (unsigned)*text);
        else
            buffer_add_byte(line, *text);
}

static void trace(struct world *world, const struct world_host *at, const struct world_host *to,
                  const char *text) {
    struct buffer line = {0};
    simulation_add_time(&line, world->now - WORLD_START);
    buffer_add_byte(&line, ' ');
    add_printable(&line, at->name);
    buffer_add_text(&line, to ? " -> " : "");
    add_printable(&line, to ? to->name : "");
    buffer_add_text(&line, ": ");
    add_printable(&line, text);
    buffer_add_byte(&line, '\n');
    sink_write(&world->simulation->options.messages, line.bytes, line.length);
    buffer_free(&line);
}

void world_show(const struct world *world, enum news_kind kind, const struct world_host *at,
                const struct world_host *to, const char *text, size_t length) {
    const struct bystander *witness = &world->simulation->watch->witness;
    if (witness->tell && world->listen)
        witness->tell(witness->context, &(struct news){kind, world->now - WORLD_START, at->name,
                                                       to ? to->name : NULL, text, length});
}

static void hear(struct world *world, enum news_kind kind, const struct world_host *at,
                 const struct world_host *to, const char *text) {
    at = at ? at : world->hosts.items[0];
    if (kind != NEWS_TRACE_ONLY)
        world_show(world, kind, at, to, text, strlen(text));
    if (world->simulation->watch->trace)
        trace(world, at, to, text);
    if (!world->tale)
        return;
    struct happening *h = &world->tale->latest[world->tale->count++ % MOST_ROWS];
    *h = (struct happening){world->now, at, to, ""};
    memcpy(h->text, text, strnlen(text, sizeof h->text - 1));
}

static void start(struct world *world) {
    const struct watch_options *watch = world->simulation->watch;
    if (watch->trace || watch->diagram || watch->witness.tell)
        world->listen = hear;
    if (watch->diagram)
        world->tale = world_allocate(world, 1, sizeof *world->tale);
}

static void add_row(struct chart *chart, struct row row, uint64_t time) {
    struct buffer stamp = {0};
    simulation_add_time(&stamp, time - WORLD_START);
    row.stamp = arena_copy(&chart->arena, stamp.bytes, stamp.length);
    VECTOR_PUSH(&chart->rows, row);
    buffer_free(&stamp);
}

static void add_fault(struct chart *chart, const struct world *world) {
    const char *text = strstr(world->fault.bytes, "error: ");
    uint32_t lane = world->culprit ? (uint32_t)world->culprit->number : 0;
    add_row(chart, (struct row){ROW_FAILURE, lane, lane, text ? text : world->fault.bytes, NULL},
            world->now);
}

static void finish(struct world *world) {
    const struct world_tale *tale = world->tale;
    if (world->fault.length)
        world_show(world, NEWS_FAULT, world->culprit ? world->culprit : world->hosts.items[0], NULL,
                   world->fault.bytes, world->fault.length);
    if (!tale)
        return;
    uint64_t first = tale->count > MOST_ROWS ? tale->count - MOST_ROWS : 0;
    struct chart chart = {.is_cut = first > 0};
    if (first)
        buffer_format(&chart.notice, "The first %" PRIu64 " events are left out.", first);
    VECTOR_EACH (host, &world->hosts)
        VECTOR_PUSH(&chart.lanes, {(*host)->name, (*host)->number ? LOOK_ACTOR : LOOK_OUTSIDE});
    for (uint64_t i = first; i < tale->count; i++) {
        const struct happening *h = &tale->latest[i % MOST_ROWS];
        add_row(&chart,
                (struct row){h->to ? ROW_MESSAGE : ROW_EVENT, (uint32_t)h->at->number,
                             (uint32_t)(h->to ? h->to : h->at)->number, h->text, NULL},
                h->time);
    }
    if (world->fault.length)
        add_fault(&chart, world);
    if (!chart_write(&chart, world->simulation->watch->diagram))
        world->tally->chart_error = errno;
    chart_free(&chart);
}

const struct world_part tale_part = {.start = start, .finish = finish};
