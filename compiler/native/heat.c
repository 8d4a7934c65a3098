/* Finds the heat of each procedure, as heat.h describes it. Start at the end. */
#include "compiler/native/heat.h"

/* These count instructions. */
enum {
    LEAST_COLD = 600, /* to spare fewer is not worth the risk of a wrong guess */
    MOST_CALLING_LOOPS = 4000,
    MOST_HOT = 20000, /* counted once for each hot function that they are in */
};

struct heating {
    const struct plan *plan;
    uint32_t count;
    enum heat *heat;
    bool *is_function;        /* by procedure: see is_function_object */
    VECTOR(uint32_t) pending; /* procedures whose spawns have yet to be followed */
};

/* The procedure that an instruction starts, or NO_REGISTER. */
static uint32_t started_by(const struct instruction *step) {
    return step->opcode == OP_SPAWN || step->opcode == OP_PLACE ? step->operands[SPAWN_PROCEDURE]
           : step->opcode == OP_LAUNCH                          ? step->operands[LAUNCH_PROCEDURE]
                                                                : NO_REGISTER;
}

/* ---- What may repeat ---- */

/* Takes away each procedure that nothing left can start. Those that remain are in a cycle, or are
 * reached from one. */
static void find_repeated(struct heating *h) {
    const struct program *program = h->plan->program;
    uint32_t *starts = memory_allocate(h->count, sizeof *starts);
    for (size_t i = 0; i < program->instructions.count; i++) {
        const struct instruction *step = &program->instructions.items[i];
        if (step->opcode == OP_DATA)
            starts[step->operands[DATA_PROCEDURE]]++;
        else if (started_by(step) != NO_REGISTER)
            starts[started_by(step)]++;
    }
    for (uint32_t i = 0; i < h->count; i++) {
        h->heat[i] = HEAT_CALLS;
        if (starts[i] == 0)
            VECTOR_PUSH(&h->pending, i);
    }
    while (h->pending.count) {
        struct unit u = plan_unit(h->plan, VECTOR_POP(&h->pending));
        h->heat[u.index] = HEAT_NONE;
        for (uint32_t at = 0; at < u.procedure->count; at++) {
            uint32_t started = started_by(&u.code[at]);
            if (started != NO_REGISTER && --starts[started] == 0)
                VECTOR_PUSH(&h->pending, started);
        }
    }
    memory_free(starts);
}

/* ---- What lives in a frame ---- */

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

static void heat_frame(struct heating *h, uint32_t index) {
    if (h->heat[index] != HEAT_CALLS || h->is_function[index])
        return;
    h->heat[index] = HEAT_ALL;
    VECTOR_PUSH(&h->pending, index);
}

/* Heats what the procedure starts in a frame. If it lives in a frame itself, that takes in its tail
 * calls. */
static void heat_started(struct heating *h, const struct unit *u) {
    bool in_frame = h->heat[u->index] == HEAT_ALL && u->plan->reply == NO_REGISTER;
    register_set replies = in_frame ? 0 : reply_registers(u);
    for (uint32_t at = 0; at < u->procedure->count; at++) {
        uint32_t started = started_by(&u->code[at]);
        if (started != NO_REGISTER && started != u->index && !is_called_at(u, at) &&
            !settles(u, at, replies))
            heat_frame(h, started);
    }
}

/* A loop that is called, and does more than compute, spends much of its time in other functions. So
 * in a very long program, only so many of those get a second hot function. */
static void find_framed(struct heating *h) {
    size_t calling_loops = 0;
    for (uint32_t i = 0; i < h->count; i++) {
        struct unit u = plan_unit(h->plan, i);
        h->is_function[i] = is_function_object(&u);
    }
    for (uint32_t i = 0; i < h->count; i++) {
        struct unit u = plan_unit(h->plan, i);
        bool rationed = u.plan->reply != NO_REGISTER && !u.plan->computes_only && !u.plan->serves;
        if (stays_in_frame(&u) &&
            (!rationed || (calling_loops += u.procedure->count) <= MOST_CALLING_LOOPS))
            heat_frame(h, i);
        heat_started(h, &u);
    }
    while (h->pending.count) {
        struct unit u = plan_unit(h->plan, VECTOR_POP(&h->pending));
        heat_started(h, &u);
    }
}

/* ---- The budget of the whole program ---- */

/* Loops that only compute, which lose the most by being cold. */
static bool is_kernel(const struct procedure_plan *plan) {
    return plan->loops && plan->computes_only;
}

static size_t hot_instructions(const struct heating *h) {
    size_t sum = 0;
    for (uint32_t i = 0; i < h->count; i++) {
        struct unit u = plan_unit(h->plan, i);
        size_t functions = h->heat[i] == HEAT_NONE                                  ? 0
                           : h->heat[i] == HEAT_ALL && u.plan->reply != NO_REGISTER ? 2
                                                                                    : 1;
        sum += functions * u.procedure->count;
    }
    return sum;
}

/* Cools whole kinds of procedure, so that the speed of one does not depend on its place in the
 * program. */
static void keep_to_budget(struct heating *h) {
    if (hot_instructions(h) <= MOST_HOT)
        return;
    for (uint32_t i = 0; i < h->count; i++)
        if (!is_kernel(plan_unit(h->plan, i).plan))
            h->heat[i] = HEAT_NONE;
    if (hot_instructions(h) <= MOST_HOT)
        return;
    for (uint32_t i = 0; i < h->count; i++)
        h->heat[i] = HEAT_NONE;
}

enum heat *heat_find(const struct plan *plan) {
    struct heating h = {.plan = plan, .count = (uint32_t)plan->program->procedures.count};
    h.heat = memory_allocate(h.count, sizeof *h.heat);
    h.is_function = memory_allocate(h.count, sizeof *h.is_function);
    find_repeated(&h);
    find_framed(&h);
    keep_to_budget(&h);
    size_t cold = 0;
    for (uint32_t i = 0; i < h.count; i++)
        cold += h.heat[i] == HEAT_ALL ? 0 : plan->program->procedures.items[i].count;
    for (uint32_t i = 0; cold < LEAST_COLD && i < h.count; i++)
        h.heat[i] = HEAT_ALL;
    VECTOR_FREE(&h.pending);
    memory_free(h.is_function);
    return h.heat;
}
