#include "verify/observe/lanes.h"

#include "support/memory.h"
#include "verify/observe/cast.h"
#include "verify/observe/describe.h"
#include "verify/observe/diagram.h"

#include <string.h>

void lanes_restart(struct observer *o) {
    size_t texts = o->m->image.program->texts.count;
    if (!o->lanes) {
        o->lanes = memory_allocate(1, sizeof *o->lanes);
        o->lanes->numbered = memory_allocate(texts, sizeof *o->lanes->numbered);
        if (o->options->folds)
            o->lanes->roles = memory_allocate(o->m->image.program->instructions.count, 1);
    }
    table_free(&o->lanes->titled);
    arena_free(&o->lanes->titles);
    memset(o->lanes->numbered, 0, texts * sizeof *o->lanes->numbered);
    o->lanes->all.count = o->lanes->timer = 0;
    for (int i = 0; i < LANE_FIRST_MADE; i++)
        VECTOR_PUSH(&o->lanes->all, {.number = 1});
    o->lane = LANE_PROGRAM;
}

void lanes_number(struct observer *o, uint32_t index) {
    struct lane *lane = lane_at(o, index);
    if (!lane->number)
        lane->number = ++o->lanes->numbered[lane->name];
}

/* A replay is finite, and names every process. Any other run may never end, so it makes lanes only
 * while they can still be drawn. */
static uint32_t add_lane(struct observer *o, struct lane lane) {
    uint32_t index = (uint32_t)o->lanes->all.count;
    if (!observer_replays(o) && !diagram_takes_lane(o))
        return o->lane;
    VECTOR_PUSH(&o->lanes->all, lane);
    if (observer_replays(o))
        lanes_number(o, index);
    return index;
}

static uint32_t lane_of_channel(struct observer *o, struct named_channel *channel) {
    if (!channel->lane)
        channel->lane = add_lane(
            o, (struct lane){.name = channel->name, .number = channel->number, .is_channel = true});
    return channel->lane;
}

/* The object is the first argument, and is named after its class. */
struct named_channel *lanes_object(const struct observer *o, const struct procedure *procedure,
                                   const value *arguments) {
    struct named_channel *first =
        procedure->written ? o->driver->channel_of(o, arguments[0]) : NULL;
    return first && first->name == procedure->name &&
                   *program_text(o->m->image.program, first->name)
               ? first
               : NULL;
}

static bool is_library_helper(const struct observer *o, const struct procedure *procedure) {
    const struct instruction *code = procedure_code(o->m->image.program, procedure);
    for (const struct instruction *at = code; at < code + procedure->count; at++)
        if (at->opcode == OP_WAIT && !*awaiting_form(o, at))
            return false;
    return procedure->caller.line;
}

uint32_t lanes_spawn(struct observer *o, const union code *pc, const value *arguments) {
    const struct program *program = o->m->image.program;
    const struct instruction *spawn = image_instruction(&o->m->image, pc);
    if (o->options->folds)
        return cast_start(o, spawn, arguments);
    const struct procedure *callee = &program->procedures.items[spawn->operands[SPAWN_PROCEDURE]];
    const struct instruction *code = procedure_code(program, callee);
    struct named_channel *object = callee->constructs ? NULL : lanes_object(o, callee, arguments);
    if (object)
        return lane_of_channel(o, object);
    bool is_last = spawn[1].opcode == OP_END,
         is_self = spawn >= code && spawn < code + callee->count;
    if (awaited_by(o, spawn) || is_library_helper(o, callee) ||
        !*program_text(program, callee->name) ||
        (!o->spawned && (is_last || (is_self && spawn[1].opcode != OP_SPAWN))))
        return o->lane;
    o->spawned++;
    return add_lane(o, (struct lane){.name = callee->name});
}

uint32_t lanes_launch(struct observer *o, const union code *pc) {
    const struct instruction *launch = image_instruction(&o->m->image, pc);
    uint32_t name = o->m->image.program->procedures.items[launch->operands[LAUNCH_PROCEDURE]].name;
    uint32_t lane = o->options->folds ? cast_start(o, launch, o->m->arguments)
                                      : add_lane(o, (struct lane){.name = name});
    if (o->diagram)
        diagram_arrow(o, o->lane, lane, "spawn", NULL);
    return lane;
}

bool lanes_is_replicated(const struct program *program, const struct instruction *wait) {
    const struct procedure *procedure = procedure_of(program, wait);
    if (procedure_code(program, procedure) != wait || *program_text(program, procedure->name))
        return false;
    for (uint32_t i = 0; i < procedure->count; i++)
        if ((wait[i].opcode == OP_SPAWN || wait[i].opcode == OP_PLACE) &&
            &program->procedures.items[wait[i].operands[SPAWN_PROCEDURE]] == procedure)
            return true;
    return false;
}

/* A wait's first method comes straight after it. Labels are compared by name, because Pict's plain
 * label has a form, which makes it another than LABEL_REPLY. */
bool lanes_is_input(const struct observer *o, const struct instruction *wait) {
    const struct program *program = o->m->image.program;
    if (!(observer_replays(o) || o->options->folds) || *awaiting_form(o, wait) ||
        wait->count != WAIT_METHODS + 1 || wait[1].opcode != OP_METHOD)
        return false;
    const char *label = program_label(program, wait[1].operands[METHOD_LABEL]);
    return strcmp(label, program_label(program, LABEL_REPLY)) == 0 &&
           !lanes_is_replicated(program, wait);
}

void lanes_wait(struct observer *o, struct frame *frame, struct named_channel *channel) {
    struct marks *marks = frame_marks(frame);
    const struct instruction *wait = observed_instruction(o, marks->wait);
    bool awaits = *awaiting_form(o, wait);
    if (awaits && o->diagram)
        diagram_count(o, (struct loose_end){wait, marks->lane, .count = 1, .site = marks->site});
    if (awaits || !channel || is_of_value(o, wait))
        return;
    if (o->options->folds)
        cast_wait(o, frame, channel);
    if (o->options->folds || lanes_is_input(o, wait))
        return;
    if (*program_text(o->m->image.program, channel->name) == '(')
        return; /* no name of the user's, so it stays in the lane of whoever made it */
    marks->lane = lane_of_channel(o, channel);
}

void lanes_describe(const struct observer *o, uint32_t index, struct buffer *out) {
    index = lanes_owner(o, index);
    const struct lane *lane = lane_at(o, index);
    if (lane->title && lane->rank > 1)
        buffer_format(out, "%s#%u", lane->title, lane->rank);
    else if (lane->title)
        buffer_add_text(out, lane->title);
    else if (index < LANE_FIRST_MADE)
        buffer_add_text(out, index == LANE_PROGRAM ? "main" : "io");
    else
        describe_channel(o, lane->name, lane->number, out);
}
