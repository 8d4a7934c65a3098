/* Every parameter starts as a reply. One forward pass over each procedure strikes out those that it
 * uses in another way, and notes which it passes on. A loss then spreads from callee to caller. */
#include "machine/load/replies.h"

#include "support/memory.h"
#include "support/vector.h"

/* A spawn that passes a parameter of `caller` as one of its callee's. */
struct handover {
    uint32_t caller;
    uint64_t own, callees;
};

struct search {
    const struct program *program;
    struct replies *replies;
    uint64_t *spent; /* by instruction: the parameters that may have been passed on before it */
    VECTOR(struct handover) *handovers; /* by callee */
    VECTOR(uint32_t) changed;           /* procedures whose callers have yet to be told */
};

static bool is_answer(const struct instruction *code, uint32_t at, uint32_t operand) {
    return code[at].opcode == OP_SEND && operand == SEND_CHANNEL &&
           code[at].count <= SEND_ARGUMENTS + 1 && ends_after(code, at);
}

/* Returns the parameters that are spent once the instruction has read its operands. */
static uint64_t check_reads(struct search *s, uint32_t caller, uint32_t at) {
    const struct procedure *procedure = &s->program->procedures.items[caller];
    const struct instruction *code = procedure_code(s->program, procedure), *reader = &code[at];
    uint64_t held = s->replies->held[procedure->first + at];
    uint64_t spent = s->spent[procedure->first + at];
    for (uint32_t i = 0; i < reader->count; i++) {
        uint64_t own = operand_kind(reader, i) == 'r' ? replies_bit(reader->operands[i]) & held : 0;
        if (own & spent || (reader->opcode != OP_SPAWN && !is_answer(code, at, i)))
            s->replies->parameters[caller] &= ~own;
        else if (own && reader->opcode == OP_SPAWN)
            VECTOR_PUSH(&s->handovers[reader->operands[SPAWN_PROCEDURE]],
                        {caller, own, replies_bit(i - SPAWN_ARGUMENTS)});
        spent |= own;
    }
    /* A frame that has been passed on may have returned, and is not to be kept. */
    if (instruction_kept_reply(reader))
        s->replies->parameters[caller] &= ~(replies_bit(reader->reply - 1) & held & spent);
    return spent;
}

static uint64_t written_by(const struct instruction *instruction) {
    uint64_t written = 0;
    for (uint32_t i = 0; i < opcode_info(instruction->opcode)->fixed; i++)
        for (uint32_t k = 0; k < operand_writes(instruction, i); k++)
            written |= replies_bit(instruction->operands[i] + k);
    return written;
}

static void flow_to(struct search *s, uint32_t instruction, uint64_t held, uint64_t spent) {
    s->replies->held[instruction] |= held;
    s->spent[instruction] |= spent & held;
}

/* Jumps only go forwards, so all that leads to an instruction is known on reaching it. */
static void follow_parameters(struct search *s, uint32_t index) {
    const struct procedure *procedure = &s->program->procedures.items[index];
    const struct instruction *code = procedure_code(s->program, procedure);
    uint32_t first = procedure->first;
    s->replies->held[first] = s->replies->parameters[index] = replies_bit(procedure->arity) - 1;
    for (uint32_t at = 0; at < procedure->count; at++) {
        uint64_t spent = check_reads(s, index, at);
        uint64_t held = s->replies->held[first + at] & ~written_by(&code[at]);
        if (opcode_info(code[at].opcode)->continues)
            flow_to(s, first + at + 1, held, spent);
        for (uint32_t i = 0; i < code[at].count; i++)
            if (operand_kind(&code[at], i) == 'j')
                flow_to(s, first + code[at].operands[i], held, spent);
    }
}

static void spread_losses(struct search *s) {
    uint64_t *parameters = s->replies->parameters;
    while (s->changed.count) {
        uint32_t callee = s->changed.items[--s->changed.count];
        VECTOR_EACH (handover, &s->handovers[callee])
            if (parameters[handover->caller] & handover->own &&
                !(parameters[callee] & handover->callees)) {
                parameters[handover->caller] &= ~handover->own;
                VECTOR_PUSH(&s->changed, handover->caller);
            }
    }
}

void replies_find(const struct program *program, struct replies *replies) {
    struct search s = {.program = program, .replies = replies};
    replies->parameters = memory_allocate(program->procedures.count, sizeof *replies->parameters);
    replies->held = memory_allocate(program->instructions.count, sizeof *replies->held);
    s.spent = memory_allocate(program->instructions.count, sizeof *s.spent);
    s.handovers = memory_allocate(program->procedures.count, sizeof *s.handovers);
    for (uint32_t i = 0; i < program->procedures.count; i++) {
        follow_parameters(&s, i);
        VECTOR_PUSH(&s.changed, i);
    }
    spread_losses(&s);
    for (size_t i = 0; i < program->procedures.count; i++)
        VECTOR_FREE(&s.handovers[i]);
    VECTOR_FREE(&s.changed);
    memory_free(s.handovers);
    memory_free(s.spent);
}

void replies_free(struct replies *replies) {
    memory_free(replies->parameters);
    memory_free(replies->held);
}
