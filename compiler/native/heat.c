/* Finds the hot run functions, as heat.h describes them. */
#include "compiler/native/heat.h"

struct heating {
    const struct plan *plan;
    bool *hot;
    bool *spared;             /* cold, however it is started */
    VECTOR(uint32_t) pending; /* hot procedures whose spawns have yet to be followed */
};

/* The registers that stand for a caller somewhere in the procedure. */
static register_set reply_registers(const struct unit *u) {
    register_set set = register_bit(u->plan->reply);
    for (uint32_t at = 0; at < u->procedure->count; at++)
        if (u->facts[at].called)
            set |= register_bit(method_reply(&u->code[at]));
    return set;
}

static bool is_called_at(const struct unit *u, uint32_t at) {
    return at > 0 && unit_calls_at(u, at - 1);
}

/* Whether the instruction seems to be an answer or a tail call. */
static bool settles(const struct unit *u, uint32_t at, register_set replies) {
    const struct instruction *step = &u->code[at];
    if (step->opcode != OP_SEND && step->opcode != OP_SPAWN)
        return false;
    uint32_t count = list_length(step), position = count - 1;
    if (step->opcode == OP_SPAWN)
        position = u->whole->procedures[step->operands[SPAWN_PROCEDURE]].reply;
    else if (replies & register_bit(step->operands[SEND_CHANNEL]))
        return true;
    return position < count && unit_is_last_act(u, at, true) &&
           replies & register_bit(list_of(step)[position]);
}

/* A function as a value answers, and never leaves its channel, so no message queues for it. */
static bool is_function_object(const struct unit *u) {
    if (u->code->opcode != OP_WAIT)
        return false;
    for (uint32_t i = WAIT_METHODS; i < u->code->count; i++)
        if (!u->facts[u->code->operands[i]].stateless)
            return false;
    register_set replies = reply_registers(u);
    for (uint32_t at = 0; at < u->procedure->count; at++)
        if (settles(u, at, replies))
            return true;
    return false;
}

/* A loop that has paused goes on in its frame for good. But if it also recurses, most of the work
 * is done in those calls. */
static bool stays_in_frame(const struct unit *u) {
    for (uint32_t at = 0; at < u->procedure->count; at++)
        if (u->code[at].opcode == OP_SPAWN && u->code[at].operands[SPAWN_PROCEDURE] == u->index &&
            is_called_at(u, at))
            return false;
    return u->plan->loops;
}

static void heat(struct heating *h, uint32_t index) {
    if (h->hot[index] || h->spared[index])
        return;
    h->hot[index] = true;
    VECTOR_PUSH(&h->pending, index);
}

/* Heats what the procedure starts in a frame. If it lives in a frame itself, that takes in its tail
 * calls. */
static void heat_spawned(struct heating *h, const struct unit *u) {
    bool in_frame = h->hot[u->index] && u->plan->reply == NO_REGISTER;
    register_set replies = in_frame ? 0 : reply_registers(u);
    for (uint32_t at = 0; at < u->procedure->count; at++) {
        const struct instruction *step = &u->code[at];
        if (step->opcode == OP_LAUNCH)
            heat(h, step->operands[LAUNCH_PROCEDURE]);
        else if ((step->opcode == OP_SPAWN || step->opcode == OP_PLACE) &&
                 step->operands[SPAWN_PROCEDURE] != u->index && !is_called_at(u, at) &&
                 !settles(u, at, replies))
            heat(h, step->operands[SPAWN_PROCEDURE]);
    }
}

bool *heat_find(const struct plan *plan) {
    uint32_t count = (uint32_t)plan->program->procedures.count;
    struct heating h = {.plan = plan, .hot = memory_allocate(count, sizeof *h.hot)};
    h.spared = memory_allocate(count, sizeof *h.spared);
    for (uint32_t i = 0; i < count; i++) {
        struct unit u = plan_unit(plan, i);
        h.spared[i] = u.plan->runs_once || is_function_object(&u);
    }
    for (uint32_t i = 0; i < count; i++) {
        struct unit u = plan_unit(plan, i);
        if (stays_in_frame(&u))
            heat(&h, i);
        heat_spawned(&h, &u);
    }
    while (h.pending.count) {
        struct unit u = plan_unit(plan, VECTOR_POP(&h.pending));
        heat_spawned(&h, &u);
    }
    VECTOR_FREE(&h.pending);
    memory_free(h.spared);
    return h.hot;
}
