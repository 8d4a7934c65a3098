/* Measures a method, as extent.h describes. Jumps only go forwards, so that takes one pass. */
#include "compiler/native/extent.h"

/* Marks in `calling`, unless it is NULL, each send that calls a method. */
static struct extent measure(const struct unit *u, uint32_t method, bool *calling) {
    const struct instruction_plan *facts = &u->facts[method];
    uint32_t reply = facts->called ? method_reply(&u->code[method]) : NO_REGISTER;
    bool *reached = memory_allocate(u->procedure->count + 1, sizeof *reached);
    struct extent extent = {0};
    reached[method] = true;
    for (uint32_t at = method; at < u->procedure->count; at++) {
        if (!reached[at])
            continue;
        bool calls = unit_calls_at(u, at), sends = u->code[at + calls].opcode == OP_SEND;
        const struct instruction *instruction = &u->code[calls ? at + 2 : at];
        extent.length += calls ? 3 : 1;
        extent.sends |= sends && !calls;
        if (sends && (calls || unit_reply_use(u, at, reply, facts->stateless) == REPLY_HANDED_ON)) {
            extent.calls_methods = true;
            if (calling)
                calling[at + calls] = true;
        }
        if (instruction->opcode == OP_WAIT && !calls)
            continue;
        reached[at + 1] |= !calls && opcode_info(instruction->opcode)->continues;
        for (uint32_t i = 0; i < instruction->count; i++)
            if (operand_kind(instruction, i) == 'j')
                reached[instruction->operands[i]] = true;
    }
    memory_free(reached);
    return extent;
}

static bool calls_a_caller(const struct unit *u, const struct instruction *send) {
    struct receiver guess;
    if (!plan_likely_receiver(u, send, &guess))
        return false;
    struct unit server = plan_unit(u->whole, guess.procedure);
    uint32_t method = guess.method - server.procedure->first;
    return server.facts[method].called && measure(&server, method, NULL).calls_methods;
}

struct extent unit_extent(const struct unit *u, uint32_t method) {
    bool *calling = memory_allocate(u->procedure->count, sizeof *calling);
    struct extent extent = measure(u, method, calling);
    for (uint32_t at = method; at < u->procedure->count && !extent.calls_callers; at++)
        extent.calls_callers = calling[at] && calls_a_caller(u, &u->code[at]);
    memory_free(calling);
    return extent;
}
