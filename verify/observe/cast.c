#include "verify/observe/cast.h"

#include "support/memory.h"
#include "verify/observe/describe.h"
#include "verify/observe/digest.h"
#include "verify/observe/stuck.h"

#include <string.h>

/* What a spawn starts. */
enum role {
    ROLE_UNKNOWN,
    ROLE_HELPER,  /* code that never waits for a message */
    ROLE_PROCESS, /* code that may */
    ROLE_SEQUEL,  /* such code, if it can come back to this spawn */
};

/* The bits of the observer's `spawned`. */
enum { HAS_STARTED = 1, HAS_HANDED_ON = 2 };

enum { LONGEST_ARGUMENT = 16, MOST_LANES = 100000 };

static bool is_spawn(const struct instruction *instruction) {
    return instruction->opcode == OP_SPAWN || instruction->opcode == OP_PLACE;
}

/* A plain message with nothing but a reply channel is how a value is opened. */
static bool waits_for_another(const struct observer *o, const struct instruction *instruction) {
    if (instruction->opcode == OP_WAIT)
        return !*awaiting_form(o, instruction);
    return instruction->opcode == OP_SEND && awaited_by(o, instruction) &&
           (instruction->operands[SEND_LABEL] != LABEL_REPLY || list_length(instruction) > 1);
}

static enum role find_role(const struct observer *o, const struct instruction *spawn) {
    const struct program *program = o->m->image.program;
    bool *seen = memory_allocate(program->procedures.count, sizeof *seen);
    bool waits = false, returns = false;
    VECTOR(uint32_t) left = {0};
    VECTOR_PUSH(&left, spawn->operands[SPAWN_PROCEDURE]);
    while (left.count) {
        uint32_t index = VECTOR_POP(&left);
        const struct procedure *procedure = &program->procedures.items[index];
        if (seen[index] || procedure->caller.line || procedure->constructs)
            continue;
        seen[index] = true;
        const struct instruction *code = procedure_code(program, procedure);
        for (const struct instruction *at = code; at < code + procedure->count; at++) {
            waits |= waits_for_another(o, at);
            returns |= at == spawn;
            if (is_spawn(at))
                VECTOR_PUSH(&left, at->operands[SPAWN_PROCEDURE]);
        }
    }
    VECTOR_FREE(&left);
    memory_free(seen);
    return !waits ? ROLE_HELPER : returns ? ROLE_SEQUEL : ROLE_PROCESS;
}

static enum role role_of(const struct observer *o, const struct instruction *spawn) {
    uint8_t *known = &o->lanes->roles[spawn - o->m->image.program->instructions.items];
    if (*known == ROLE_UNKNOWN)
        *known = (uint8_t)find_role(o, spawn);
    return *known;
}

/* Whether the rest of the body waits, or starts a process. All jumps go forwards. */
static bool goes_on_after(const struct observer *o, const struct instruction *spawn) {
    const struct program *program = o->m->image.program;
    const struct instruction *code = procedure_code(program, procedure_of(program, spawn));
    for (const struct instruction *at = spawn + 1; at->opcode != OP_END;
         at = at->opcode == OP_JUMP ? code + at->operands[JUMP_TARGET] : at + 1)
        if (at->opcode == OP_WAIT || (is_spawn(at) && role_of(o, at) != ROLE_HELPER))
            return true;
    return false;
}

static uint32_t lane_for_calls(struct observer *o, uint32_t caller) {
    caller = lanes_owner(o, caller);
    if (!lane_at(o, caller)->calls) {
        lane_at(o, caller)->calls = (uint32_t)o->lanes->all.count;
        VECTOR_PUSH(&o->lanes->all, {.is_call = true, .caller = caller});
    }
    return lane_at(o, caller)->calls;
}

static bool is_outside(const struct observer *o, uint32_t lane) {
    return lane == LANE_OUTSIDE || (lane && lane == o->lanes->timer);
}

static bool is_full(const struct observer *o) {
    return !observer_replays(o) && o->lanes->all.count >= MOST_LANES;
}

/* The observer's line has the title. A run may never end, so once there are very many lanes, those
 * that would have one title share a lane. */
static uint32_t add_titled(struct observer *o, struct lane lane) {
    struct lanes *lanes = o->lanes;
    if (is_full(o))
        buffer_add_text(&o->line, "#...");
    union table_value *last = table_at(&lanes->titled, hash_bytes(o->line.bytes, o->line.length));
    if (last->number && is_full(o))
        return (uint32_t)last->number;
    lane.title = arena_copy(&lanes->titles, o->line.bytes, o->line.length);
    lane.rank = last->number ? lane_at(o, (uint32_t)last->number)->rank + 1 : 1;
    last->number = lanes->all.count;
    VECTOR_PUSH(&lanes->all, lane);
    return (uint32_t)last->number;
}

static bool waits_at_first(const struct observer *o, const struct procedure *procedure) {
    const struct instruction *code = procedure_code(o->m->image.program, procedure);
    for (const struct instruction *at = code; at < code + procedure->count; at++)
        if (at->opcode == OP_WAIT && !*awaiting_form(o, at) && at->operands[WAIT_CHANNEL] == 0)
            return true;
    return false;
}

static uint32_t add_process(struct observer *o, const struct procedure *procedure,
                            const value *arguments) {
    struct buffer *title = &o->line;
    buffer_truncate(title, 0);
    buffer_add_text(title, program_text(o->m->image.program, procedure->name));
    size_t plain = title->length;
    const struct named_channel *first =
        procedure->written ? o->driver->channel_of(o, arguments[0]) : NULL;
    if (first && lanes_object(o, procedure, arguments) && !is_full(o)) {
        buffer_truncate(title, 0);
        describe_channel(o, first->name, first->number, title);
    } else if (procedure->written && !is_full(o) && (!first || waits_at_first(o, procedure))) {
        buffer_add_byte(title, '(');
        describe_value(o, arguments[0], title);
        bool is_telling =
            title->length - plain <= LONGEST_ARGUMENT && !strpbrk(title->bytes + plain + 1, "([{");
        buffer_add_byte(title, ')');
        buffer_truncate(title, is_telling ? title->length : plain);
    }
    return add_titled(o, (struct lane){.name = procedure->name});
}

/* Whether a call hands its duty to reply on to what it starts. */
static bool passes_reply(const struct observer *o, const struct instruction *spawn,
                         const value *arguments) {
    for (uint32_t i = 0; i < list_length(spawn); i++) {
        const struct named_channel *channel = o->driver->channel_of(o, arguments[i]);
        if (channel && !*program_text(o->m->image.program, channel->name))
            return true;
    }
    return false;
}

/* Whether the process that a spawn starts is the running one, carrying on. */
static bool carries_on(const struct observer *o, const struct instruction *spawn,
                       const value *arguments) {
    if (lane_at(o, o->lane)->is_call)
        return passes_reply(o, spawn, arguments);
    if (role_of(o, spawn) == ROLE_SEQUEL)
        return !(o->spawned & HAS_HANDED_ON);
    return !o->spawned && !goes_on_after(o, spawn);
}

uint32_t cast_start(struct observer *o, const struct instruction *start, const value *arguments) {
    const struct program *program = o->m->image.program;
    if (start->opcode == OP_LAUNCH)
        return add_process(o, &program->procedures.items[start->operands[LAUNCH_PROCEDURE]],
                           arguments);
    const struct procedure *callee = &program->procedures.items[start->operands[SPAWN_PROCEDURE]];
    struct named_channel *object =
        callee->constructs || callee->caller.line ? NULL : lanes_object(o, callee, arguments);
    if (object && !object->lane)
        return object->lane = add_process(o, callee, arguments);
    if (awaited_by(o, start) || (callee->caller.line && !is_in_library(o, start)))
        return lane_for_calls(o, o->lane);
    if (!*program_text(program, callee->name) || callee->caller.line || callee->constructs)
        return o->lane;
    if (o->lane < LANE_FIRST_MADE)
        return add_process(o, callee, arguments);
    if (role_of(o, start) == ROLE_HELPER)
        return o->lane;
    bool stays = carries_on(o, start, arguments);
    o->spawned |= HAS_STARTED | (stays ? HAS_HANDED_ON : 0);
    return stays ? o->lane : add_process(o, callee, arguments);
}

/* An object that no process of its own has put in place is known by its channel. */
void cast_wait(struct observer *o, struct frame *frame, struct named_channel *channel) {
    struct marks *marks = frame_marks(frame);
    const struct instruction *wait = observed_instruction(o, marks->wait);
    bool has_process = marks->lane >= LANE_FIRST_MADE && !lane_at(o, marks->lane)->is_call;
    bool is_goal = uses_wait_kind(waiting_uses(o), wait) == WAIT_GOAL;
    if (!is_goal && (has_process || lanes_is_input(o, wait) ||
                     *program_text(o->m->image.program, channel->name) == '('))
        return;
    if (!channel->lane) {
        buffer_truncate(&o->line, 0);
        if (is_goal && !is_full(o)) {
            buffer_add_text(&o->line, "goal ");
            describe_value(o, frame->registers[goal_register(&o->m->image, frame)], &o->line);
        } else {
            describe_channel(o, channel->name, is_full(o) ? 1 : channel->number, &o->line);
        }
        channel->lane = add_titled(
            o, (struct lane){.name = channel->name, .number = channel->number, .is_channel = true});
        if (is_goal)
            digest_goal(o, channel->lane, wait);
    }
    marks->lane = channel->lane;
}

/* Pict's and ABCL/ST's plain labels have forms, which makes them others than LABEL_REPLY. A Pict
 * abstraction that has a name is a server. */
bool cast_is_function(const struct observer *o, const struct marks *marks) {
    const struct program *program = o->m->image.program;
    const struct instruction *wait = observed_instruction(o, marks->wait);
    return wait->count == WAIT_METHODS + 1 && lanes_is_replicated(program, wait) &&
           (wait[1].operands[METHOD_LABEL] == LABEL_REPLY ||
            (*program_text(program, marks->name) == '(' &&
             strcmp(program_label(program, wait[1].operands[METHOD_LABEL]),
                    program_label(program, LABEL_REPLY)) == 0));
}

/* A function acts for its caller; but one that the library calls, as it does a branch of a choice,
 * acts for its maker. What the library does when a timer rings is the doing of the outside. */
void cast_meet(struct observer *o, struct frame *frame) {
    struct marks *marks = frame_marks(frame);
    const struct instruction *wait = observed_instruction(o, marks->wait);
    const struct instruction *send =
        marks->cause == o->m->image.reply_selector ? NULL : observed_instruction(o, marks->cause);
    bool is_called_back = send && is_in_library(o, send) && !is_in_library(o, wait);
    if (is_of_value(o, wait) || (cast_is_function(o, marks) && !is_called_back))
        marks->lane = lane_for_calls(o, marks->sender);
    else if (is_outside(o, lanes_owner(o, marks->sender)) && is_in_library(o, wait) &&
             !is_outside(o, marks->lane))
        marks->lane = lanes_owner(o, marks->sender);
}

void cast_set_timer(struct observer *o, value channel) {
    struct named_channel *due = o->driver->channel_of(o, channel);
    if (!o->lanes->timer) {
        buffer_truncate(&o->line, 0);
        buffer_add_text(&o->line, "timer");
        o->lanes->timer = add_titled(o, (struct lane){0});
    }
    if (due && !due->lane)
        due->lane = o->lanes->timer;
}

uint32_t cast_answerer(const struct observer *o, value channel) {
    const struct named_channel *to = o->driver->channel_of(o, channel);
    return to && is_outside(o, to->lane) ? to->lane : LANE_OUTSIDE;
}
