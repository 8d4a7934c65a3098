/* Measures a method, as extent.h describes. Jumps only go forwards, so that takes one pass. */
#include "compiler/native/extent.h"

struct extent unit_extent(const struct unit *u, uint32_t method) {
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
        extent.calls_methods |=
            sends && (calls || unit_reply_use(u, at, reply, facts->stateless) == REPLY_HANDED_ON);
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
