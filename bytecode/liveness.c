/* Jumps only go forwards, so one backward pass is exact. */
#include "bytecode/liveness.h"

#include <string.h>

static void remove_writes(uint64_t *set, const struct instruction *instruction) {
    for (uint32_t i = 0; i < opcode_info(instruction->opcode)->fixed; i++)
        for (uint32_t k = 0; k < operand_writes(instruction, i); k++) {
            uint32_t index = instruction->operands[i] + k;
            set[index / 64] &= ~(UINT64_C(1) << index % 64);
        }
}

static void add_reads(uint64_t *set, const struct instruction *instruction) {
    uint32_t kept = instruction_kept_reply(instruction);
    if (kept)
        set[(kept - 1) / 64] |= UINT64_C(1) << (kept - 1) % 64;
    for (uint32_t i = 0; i < instruction->count; i++)
        if (operand_kind(instruction, i) == 'r')
            set[instruction->operands[i] / 64] |= UINT64_C(1) << instruction->operands[i] % 64;
}

static void add_targets(const struct liveness *l, uint64_t *set,
                        const struct instruction *instruction) {
    for (uint32_t i = 0; i < instruction->count; i++)
        if (operand_kind(instruction, i) == 'j')
            for (size_t word = 0; word < l->words; word++)
                set[word] |= l->before[instruction->operands[i]][word];
}

static uint64_t *copy_set(struct liveness *l, const uint64_t *set) {
    return memcpy(ARENA_ARRAY(&l->arena, uint64_t, l->words), set, l->words * sizeof *set);
}

static void drop_dead_reply(struct instruction *instruction, const uint64_t *live) {
    uint32_t index = instruction->reply - 1;
    if (instruction->reply && !(live[index / 64] >> index % 64 & 1))
        instruction->reply = 0;
}

static bool analyse(const struct program *program, const struct procedure *procedure,
                    struct liveness *l, bool drops_replies) {
    struct instruction *code = procedure_code(program, procedure);
    l->words = (procedure->registers + FRAME_EXTRA_WORDS + 63) / 64;
    l->before = ARENA_ARRAY(&l->arena, uint64_t *, procedure->count);
    l->suspended = ARENA_ARRAY(&l->arena, uint64_t *, procedure->count);
    l->is_target = procedure_targets(program, procedure);
    uint64_t *live = ARENA_ARRAY(&l->arena, uint64_t, l->words);
    for (uint32_t at = procedure->count; at-- > 0;) {
        if (!opcode_info(code[at].opcode)->continues)
            memset(live, 0, l->words * sizeof *live);
        add_targets(l, live, &code[at]);
        if (code[at].opcode == OP_WAIT || code[at].opcode == OP_METHOD)
            l->suspended[at] = copy_set(l, live);
        remove_writes(live, &code[at]);
        add_reads(live, &code[at]);
        if (drops_replies)
            drop_dead_reply(&code[at], code[at].opcode == OP_WAIT ? l->suspended[at] : live);
        if (l->is_target[at] || opcode_is_branch(code[at - 1].opcode))
            l->before[at] = copy_set(l, live);
    }
    for (uint32_t index = procedure->arity; index < procedure->registers; index++)
        if (live[index / 64] >> index % 64 & 1)
            return false;
    return true;
}

bool liveness_analyse(const struct program *program, const struct procedure *procedure,
                      struct liveness *l) {
    return analyse(program, procedure, l, false);
}

void liveness_drop_dead_replies(struct program *program, const struct procedure *procedure) {
    struct liveness l = {0};
    analyse(program, procedure, &l, true);
    liveness_free(&l);
}

void liveness_free(struct liveness *l) {
    arena_free(&l->arena);
    memory_free(l->is_target);
}
