#include "machine/observe/diagram.h"

#include "machine/observe/describe.h"
#include "support/memory.h"

#include <errno.h>
#include <string.h>

struct diagram *diagram_new(void) {
    struct diagram *d = memory_allocate(1, sizeof *d);
    for (int i = 0; i < LANE_FIRST_MADE; i++)
        VECTOR_PUSH(&d->lanes, {.number = 1});
    return d;
}

/* The file is written at once, since a run that is cut may never end. */
static void cut(struct observer *o) {
    if (!o->diagram->cut) {
        o->diagram->cut = true;
        diagram_write(o);
    }
}

static uint32_t add_lane(struct observer *o, struct lane lane) {
    struct diagram *d = o->diagram;
    if (d->lanes.count >= DIAGRAM_MAX_LANES)
        cut(o);
    if (d->cut)
        return o->lane;
    VECTOR_PUSH(&d->lanes, lane);
    return (uint32_t)d->lanes.count - 1;
}

uint32_t diagram_spawn(struct observer *o, const union code *pc) {
    const struct program *program = o->m->image.program;
    const struct instruction *spawn = image_instruction(&o->m->image, pc);
    const struct procedure *callee = &program->procedures.items[spawn->operands[0]];
    const struct instruction *code = procedure_code(program, callee);
    bool is_last = spawn[1].opcode == OP_END,
         is_self = spawn >= code && spawn < code + callee->count;
    if (awaited_by(o, spawn) ||
        (!o->spawned && (is_last || (is_self && spawn[1].opcode != OP_SPAWN))))
        return o->lane;
    o->spawned++;
    return add_lane(o, (struct lane){.name = callee->name});
}

static void count_wait(struct observer *o, uint32_t lane, const struct instruction *wait,
                       int change) {
    struct diagram *d = o->diagram;
    uint32_t index = (uint32_t)(wait - o->m->image.program->instructions.items);
    union table_value *known = table_at(&d->wait_index, table_pair(lane, index));
    if (!known->number) {
        VECTOR_PUSH(&d->waits, {lane, wait, 0});
        known->number = d->waits.count;
    }
    d->waits.items[known->number - 1].count += change;
}

void diagram_wait(struct observer *o, struct frame *frame, struct named_channel *channel) {
    struct marks *marks = frame_marks(frame);
    const struct instruction *wait = observed_instruction(o, marks->wait);
    if (*awaiting_form(o, wait)) {
        count_wait(o, marks->lane, wait, 1);
        return;
    }
    if (!channel->lane)
        channel->lane = add_lane(o, (struct lane){channel->name, channel->number, true, 0});
    marks->lane = channel->lane;
}

static void show_lane(struct diagram *d, uint32_t index) {
    struct lane *lane = &d->lanes.items[index];
    if (lane->column)
        return;
    if (!lane->number) {
        lane->number = 1;
        VECTOR_EACH (other, &d->columns)
            lane->number += *other >= LANE_FIRST_MADE && !d->lanes.items[*other].is_channel &&
                            d->lanes.items[*other].name == lane->name;
    }
    VECTOR_PUSH(&d->columns, index);
    lane->column = (uint32_t)d->columns.count;
}

static bool add_row(struct diagram *d, struct row row) {
    size_t more =
        !d->lanes.items[row.from].column + (row.to != row.from && !d->lanes.items[row.to].column);
    if (d->columns.count + more > DIAGRAM_MAX_COLUMNS)
        return false;
    show_lane(d, row.from);
    show_lane(d, row.to);
    row.text = arena_copy(&d->arena, row.text, strlen(row.text));
    VECTOR_PUSH(&d->rows, row);
    return true;
}

void diagram_arrow(struct observer *o, uint32_t from, uint32_t to, const char *text,
                   const struct instruction *answered) {
    struct diagram *d = o->diagram;
    if (answered)
        count_wait(o, to, answered, -1);
    if (answered && from == to) /* a definition has returned to its caller */
        return;
    d->arrows++;
    if (!d->cut && d->shown < DIAGRAM_MAX_ROWS &&
        add_row(d, (struct row){answered ? ROW_REPLY : ROW_MESSAGE, from, to, text}))
        d->shown++;
    else
        cut(o);
}

static void add_ending(struct observer *o) {
    struct diagram *d = o->diagram;
    if (o->m->failure.length) {
        add_row(d, (struct row){ROW_FAILURE, o->lane, o->lane, o->m->failure.bytes});
        return;
    }
    VECTOR_EACH (open, &d->waits)
        if (open->count > 0 && d->rows.count < d->shown + DIAGRAM_MAX_COLUMNS)
            add_row(d,
                    (struct row){ROW_STUCK, open->lane, open->lane, awaiting_form(o, open->wait)});
}

bool diagram_finish(struct observer *o) {
    struct diagram *d = o->diagram;
    d->ended = true;
    add_ending(o);
    bool ok = diagram_write(o);
    int error = errno;
    arena_free(&d->arena);
    VECTOR_FREE(&d->lanes);
    VECTOR_FREE(&d->columns);
    VECTOR_FREE(&d->rows);
    VECTOR_FREE(&d->waits);
    table_free(&d->wait_index);
    free(d);
    errno = error;
    return ok;
}
