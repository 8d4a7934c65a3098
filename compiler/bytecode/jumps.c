/* Shortens and removes the jumps of a procedure that has just been emitted, while each variable
 * still has a register of its own. The main gain is for `and` and `or` in a condition, which jump
 * straight to the right arm without computing a boolean.
 *
 *         jge a, b, L1;  lt t, b, c;  jump L2               jge a, b, ELSE
 *     L1: move t, false                          becomes    jge b, c, ELSE
 *     L2: jeq t, false, ELSE
 */
#include "compiler/bytecode/emit.h"

#include "support/memory.h"

enum { NESTING = 3 }; /* of `and` within `or` within `and`; each level takes a pass */

struct flag {
    uint32_t reads;
    uint32_t test; /* the last instruction that reads it */
    bool ruled_out;
};

static bool is_jump(const struct instruction *instruction) {
    return instruction->opcode == OP_JUMP || opcode_is_branch(instruction->opcode);
}

static uint32_t *target_of(const struct instruction *instruction) {
    if (instruction->opcode == OP_JUMP)
        return &instruction->operands[JUMP_TARGET];
    return is_jump(instruction) ? &instruction->operands[BRANCH_TARGET] : NULL;
}

static void make_jump(struct instruction *instruction, uint32_t target) {
    instruction->opcode = OP_JUMP;
    instruction->count = 1;
    instruction->operands[JUMP_TARGET] = target;
}

/* Makes a jump to a jump go to the final target. Working backwards, the second has already been
 * shortened, so one step is enough. */
static void shorten_jumps(struct instruction *code, uint32_t count) {
    while (count-- > 0) {
        uint32_t *target = target_of(&code[count]);
        if (target && code[*target].opcode == OP_JUMP)
            *target = code[*target].operands[JUMP_TARGET];
    }
}

static const struct constant *boolean_at(const struct program *program, uint32_t operand) {
    if (!(operand & OPERAND_CONSTANT))
        return NULL;
    const struct constant *constant = &program->constants.items[operand & ~OPERAND_CONSTANT];
    return constant->kind == CONSTANT_BOOLEAN ? constant : NULL;
}

/* Finds the flags, by register. A flag is a boolean variable with a single use: a jump on its being
 * equal or unequal to a constant, which is the next thing to run after each assignment to it. */
static struct flag *find_flags(const struct program *program, const struct procedure *procedure) {
    const struct instruction *code = procedure_code(program, procedure);
    struct flag *flags = memory_allocate(procedure->registers, sizeof *flags);
    for (uint32_t at = procedure->count; at-- > 0;)
        for (uint32_t i = 0; i < code[at].count; i++) {
            uint32_t operand = code[at].operands[i];
            if (operand_kind(&code[at], i) == 'r') {
                bool tests = (code[at].opcode == OP_JEQ || code[at].opcode == OP_JNE) &&
                             boolean_at(program, code[at].operands[BRANCH_RIGHT]);
                flags[operand].ruled_out |=
                    flags[operand].reads++ || !tests || operand < procedure->arity;
                flags[operand].test = at;
            }
            for (uint32_t k = 0; k < operand_writes(&code[at], i); k++) {
                uint32_t next =
                    code[at + 1].opcode == OP_JUMP ? code[at + 1].operands[JUMP_TARGET] : at + 1;
                flags[operand + k].ruled_out |=
                    next != flags[operand + k].test ||
                    (code[at].opcode != OP_MOVE && !opcode_is_comparison(code[at].opcode));
            }
        }
    return flags;
}

/* Turns an assignment to a flag into the jump that the flag's test would have made. */
static void jump_instead(struct program *program, struct instruction *assignment, uint32_t at,
                         const struct instruction *test) {
    bool when = (test->opcode == OP_JEQ) ==
                (boolean_at(program, test->operands[BRANCH_RIGHT])->number != 0);
    const uint32_t *from = assignment->operands;
    bool moves = assignment->opcode == OP_MOVE;
    uint32_t left = moves ? from[MOVE_SOURCE] : from[BINARY_LEFT];
    const struct constant *known = boolean_at(program, left);
    if (known) {
        make_jump(assignment, known->number == when ? test->operands[BRANCH_TARGET] : at + 1);
        return;
    }
    uint32_t *operands = ARENA_ARRAY(&program->arena, uint32_t, 3);
    operands[BRANCH_LEFT] = left;
    operands[BRANCH_RIGHT] = moves ? test->operands[BRANCH_RIGHT] : from[BINARY_RIGHT];
    operands[BRANCH_TARGET] = test->operands[BRANCH_TARGET];
    enum opcode comparison = assignment->opcode;
    assignment->opcode =
        moves ? test->opcode : comparison_jump(when ? comparison : comparison_opposite(comparison));
    assignment->operands = operands;
    assignment->count = 3;
}

static void remove_flags(struct program *program, const struct procedure *procedure) {
    struct instruction *code = procedure_code(program, procedure);
    struct flag *flags = find_flags(program, procedure);
    for (uint32_t at = 0; at < procedure->count; at++)
        if (code[at].count && operand_kind(&code[at], ANY_RESULT) == 'd' &&
            !flags[code[at].operands[ANY_RESULT]].ruled_out)
            jump_instead(program, &code[at], at, &code[flags[code[at].operands[ANY_RESULT]].test]);
    for (uint32_t i = 0; i < procedure->registers; i++)
        if (flags[i].reads && !flags[i].ruled_out)
            make_jump(&code[flags[i].test], flags[i].test + 1);
    memory_free(flags);
}

static bool *find_reached(const struct instruction *code, uint32_t count) {
    bool *reached = memory_allocate(count + 1, sizeof *reached);
    reached[0] = true;
    for (uint32_t at = 0; at < count; at++) {
        reached[at + 1] |= reached[at] && opcode_info(code[at].opcode)->continues;
        for (uint32_t i = 0; reached[at] && i < code[at].count; i++)
            if (operand_kind(&code[at], i) == 'j')
                reached[code[at].operands[i]] = true;
    }
    return reached;
}

static bool is_idle_move(const struct instruction *instruction) {
    return instruction->opcode == OP_MOVE &&
           instruction->operands[MOVE_RESULT] == instruction->operands[MOVE_SOURCE];
}

/* Drops what can't be reached, moves that change nothing, and jumps to what comes next anyway. */
static void compact(struct program *program, struct procedure *procedure) {
    struct instruction *code = procedure_code(program, procedure);
    uint32_t count = procedure->count, kept = 0;
    bool *keep = find_reached(code, count);
    uint32_t *from_end =
        memory_allocate(count, sizeof *from_end); /* how many are kept from there on */
    for (uint32_t at = count; at-- > 0;) {
        keep[at] &= !is_jump(&code[at]) || from_end[*target_of(&code[at])] != kept;
        keep[at] &= !is_idle_move(&code[at]);
        from_end[at] = kept += keep[at];
    }
    for (uint32_t at = 0; at < count; at++) {
        for (uint32_t i = 0; keep[at] && i < code[at].count; i++)
            if (operand_kind(&code[at], i) == 'j')
                code[at].operands[i] = kept - from_end[code[at].operands[i]];
        if (keep[at])
            code[kept - from_end[at]] = code[at];
    }
    program->instructions.count -= count - kept;
    procedure->count = kept;
    memory_free(keep);
    memory_free(from_end);
}

/* Turns a conditional jump over a plain jump into one jump on the opposite condition. */
static void invert_skips(const struct program *program, const struct procedure *procedure) {
    struct instruction *code = procedure_code(program, procedure);
    bool *is_target = procedure_targets(program, procedure);
    for (uint32_t at = 0; at < procedure->count; at++) {
        uint32_t *target = target_of(&code[at]);
        if (target && code[at].opcode != OP_JUMP && *target == at + 2 &&
            code[at + 1].opcode == OP_JUMP && !is_target[at + 1]) {
            code[at].opcode =
                comparison_jump(comparison_opposite(branch_comparison(code[at].opcode)));
            *target = code[at + 1].operands[JUMP_TARGET];
            make_jump(&code[at + 1], at + 2);
        }
    }
    memory_free(is_target);
}

void straighten_jumps(struct program *program) {
    struct procedure *procedure = &VECTOR_LAST(&program->procedures);
    shorten_jumps(procedure_code(program, procedure), procedure->count);
    for (int level = 0; level < NESTING; level++) {
        remove_flags(program, procedure);
        shorten_jumps(procedure_code(program, procedure), procedure->count);
        compact(program, procedure);
    }
    invert_skips(program, procedure);
    compact(program, procedure);
}

void drop_idle_moves(struct program *program) {
    struct procedure *procedure = &VECTOR_LAST(&program->procedures);
    compact(program, procedure);
    invert_skips(program, procedure);
    compact(program, procedure);
}
