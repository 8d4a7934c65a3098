#include "verify/observe/diagram.h"

#include "support/memory.h"
#include "verify/observe/describe.h"
#include "verify/observe/pending.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

struct diagram *diagram_new(void) {
    return memory_allocate(1, sizeof(struct diagram));
}

void diagram_clear(struct diagram *d) {
    arena_free(&d->arena);
    VECTOR_FREE(&d->columns);
    VECTOR_FREE(&d->rows);
    VECTOR_FREE(&d->loose_ends);
    table_free(&d->loose_index);
    *d = (struct diagram){0};
}

static void add_notice(const struct diagram *d, struct buffer *notice) {
    if (d->cut && d->ended)
        buffer_format(notice, "The run is cut here: %zu of its %" PRIu64 " messages are shown.",
                      d->shown, d->arrows);
    else if (d->cut)
        buffer_format(notice, "The run is cut here, after %zu messages.", d->shown);
    else if (!d->rows.count)
        buffer_add_text(notice, "No message was passed.");
}

static void add_lane(const struct observer *o, struct chart *chart, uint32_t lane) {
    struct buffer name = {0};
    lanes_describe(o, lane, &name);
    if (lanes_site(o, lane))
        buffer_format(&name, " (site %" PRIu32 ")", lanes_site(o, lane));
    VECTOR_PUSH(&chart->lanes, {arena_copy(&chart->arena, buffer_text(&name), name.length),
                                lane == LANE_OUTSIDE           ? LOOK_OUTSIDE
                                : lane_at(o, lane)->is_channel ? LOOK_CHANNEL
                                                               : LOOK_ACTOR});
    buffer_free(&name);
}

/* Lanes stand in order of first use, with the outside last. */
static uint32_t position(const struct observer *o, uint32_t lane) {
    uint32_t column = lane_at(o, lane)->column, outside = lane_at(o, LANE_OUTSIDE)->column;
    if (lane == LANE_OUTSIDE)
        return (uint32_t)o->diagram->columns.count - 1;
    return column - 1 - (outside && outside < column);
}

static bool diagram_write(const struct observer *o) {
    const struct diagram *d = o->diagram;
    struct chart chart = {.notice_at = d->shown + d->marks, .is_cut = d->cut};
    add_notice(d, &chart.notice);
    VECTOR_EACH (lane, &d->columns)
        if (*lane != LANE_OUTSIDE)
            add_lane(o, &chart, *lane);
    if (lane_at(o, LANE_OUTSIDE)->column)
        add_lane(o, &chart, LANE_OUTSIDE);
    VECTOR_EACH (row, &d->rows)
        VECTOR_PUSH(&chart.rows,
                    {row->kind, position(o, row->from), position(o, row->to), row->text, NULL});
    bool ok = chart_write(&chart, o->options->diagram);
    chart_free(&chart);
    return ok;
}

/* Stops recording, because the chart is full. The file is written at once, since the run may never
 * end. */
static void cut(struct observer *o) {
    if (!o->diagram->cut) {
        o->diagram->cut = true;
        diagram_write(o);
    }
}

bool diagram_takes_lane(struct observer *o) {
    if (o->lanes->all.count >= DIAGRAM_MAX_LANES)
        cut(o);
    return !o->diagram->cut;
}

void diagram_count(struct observer *o, struct loose_end change) {
    struct diagram *d = o->diagram;
    if (change.number && (d->cut || is_hidden(change.instruction) ||
                          !*program_text(o->m->image.program, change.name)))
        return; /* there is no lane to draw it to */
    change.lane = lanes_owner(o, change.lane);
    uint32_t key[] = {(uint32_t)(change.instruction - o->m->image.program->instructions.items),
                      change.lane, change.name, change.number};
    union table_value *known = table_at(&d->loose_index, hash_bytes(key, sizeof key));
    if (known->number) {
        d->loose_ends.items[known->number - 1].count += change.count;
    } else {
        VECTOR_PUSH(&d->loose_ends, change);
        known->number = d->loose_ends.count;
    }
}

static void show_lane(struct observer *o, uint32_t index) {
    if (lane_at(o, index)->column)
        return;
    lanes_number(o, index);
    VECTOR_PUSH(&o->diagram->columns, index);
    lane_at(o, index)->column = (uint32_t)o->diagram->columns.count;
}

static bool add_row(struct observer *o, struct row row) {
    struct diagram *d = o->diagram;
    row.from = lanes_owner(o, row.from);
    row.to = lanes_owner(o, row.to);
    size_t more =
        !lane_at(o, row.from)->column + (row.to != row.from && !lane_at(o, row.to)->column);
    if (d->columns.count + more > DIAGRAM_MAX_COLUMNS)
        return false;
    show_lane(o, row.from);
    show_lane(o, row.to);
    row.text = arena_copy(&d->arena, row.text, strlen(row.text));
    VECTOR_PUSH(&d->rows, row);
    return true;
}

void diagram_arrow(struct observer *o, uint32_t from, uint32_t to, const char *text,
                   const struct instruction *answered) {
    struct diagram *d = o->diagram;
    if (answered)
        diagram_count(o, (struct loose_end){answered, to, .count = -1});
    if (answered && from == to) /* a definition has returned to its caller */
        return;
    d->arrows++;
    if (!d->cut && d->shown < DIAGRAM_MAX_ROWS &&
        add_row(o, (struct row){answered ? ROW_REPLY : ROW_MESSAGE, from, to, text, NULL}))
        d->shown++;
    else
        cut(o);
}

void diagram_mark(struct observer *o, struct row row) {
    struct diagram *d = o->diagram;
    if (d->cut || d->rows.count >= DIAGRAM_MAX_ROWS || !add_row(o, row))
        cut(o);
    else
        d->marks += row.kind < ROW_STUCK;
}

static void add_never_taken(struct observer *o, const struct loose_end *message) {
    uint32_t to = LANE_FIRST_MADE;
    while (to < o->lanes->all.count &&
           !(lane_at(o, to)->is_channel && lane_at(o, to)->name == message->name &&
             lane_at(o, to)->number == message->number))
        to++;
    if (to == o->lanes->all.count)
        VECTOR_PUSH(&o->lanes->all,
                    {.name = message->name, .number = message->number, .is_channel = true});
    buffer_truncate(&o->line, 0);
    describe_send(o, message->instruction, &o->line);
    buffer_add_text(&o->line, " not taken");
    add_row(o, (struct row){ROW_NEVER_TAKEN, message->lane, to, o->line.bytes, NULL});
}

static void add_ending(struct observer *o) {
    struct diagram *d = o->diagram;
    if (o->m->failure.length) {
        const char *text = strstr(o->m->failure.bytes, "error: ");
        add_row(o, (struct row){ROW_FAILURE, o->lane, o->lane, text ? text : o->m->failure.bytes,
                                NULL});
        return;
    }
    size_t left = DIAGRAM_MAX_COLUMNS;
    VECTOR_EACH (end, &d->loose_ends)
        if (end->number && end->count > 0 && !d->cut && left > 0 && !site_is_over(o, end->site)) {
            add_never_taken(o, end);
            left--;
        }
    left = DIAGRAM_MAX_COLUMNS;
    VECTOR_EACH (end, &d->loose_ends)
        if (!end->number && end->count > 0 && left > 0 && !site_is_over(o, end->site) &&
            pending_is_awaited(o, end->instruction))
            left -= add_row(o, (struct row){ROW_STUCK, end->lane, end->lane,
                                            awaiting_form(o, end->instruction), NULL});
}

bool diagram_finish(struct observer *o) {
    struct diagram *d = o->diagram;
    d->ended = true;
    add_ending(o);
    bool ok = diagram_write(o);
    int error = errno;
    diagram_clear(d);
    memory_free(d);
    o->diagram = NULL;
    errno = error;
    return ok;
}
