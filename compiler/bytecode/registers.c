/* Gives a procedure's variables their registers. */
#include "compiler/bytecode/emit.h"

#include "support/limits.h"
#include "support/memory.h"

/* ---- Coalescing ----
 *
 * Saves the moves at the end of a loop. A procedure that ends by spawning itself keeps its frame,
 * and the machine moves each argument to its parameter's register. This computes the argument in
 * that register in the first place, if the old value is not needed again.
 *
 *     add   r2, r1, r0                add   r1, r1, r0
 *     sub   r3, r0, 1      becomes    sub   r0, r0, 1
 *     spawn Sum, r3, r2               spawn Sum, r0, r1 */

enum { REACH = 32 }; /* instructions to look back, and parameters worth the trouble */

static bool is_loop(const struct instruction *code, uint32_t procedure) {
    return code->opcode == OP_SPAWN && code->operands[SPAWN_PROCEDURE] == procedure &&
           code[1].opcode == OP_END;
}

/* Whether the procedure loops and is worth coalescing. If so, parameters must keep their registers
 * to themselves, and coalesce_registers comes after the scan. */
static bool coalescing_applies(const struct program *program, uint32_t index) {
    const struct procedure *procedure = &program->procedures.items[index];
    for (uint32_t at = 0; at < procedure->count; at++)
        if (is_loop(&procedure_code(program, procedure)[at], index))
            return program->optimised && procedure->arity <= REACH;
    return false;
}

/* The operand through which the instruction writes just that register, if any. */
static uint32_t *sole_write(const struct instruction *instruction, uint32_t index) {
    for (uint32_t i = 0; i < opcode_info(instruction->opcode)->fixed; i++)
        if (operand_writes(instruction, i) == 1 && instruction->operands[i] == index)
            return &instruction->operands[i];
    return NULL;
}

/* Whether the instruction jumps, or uses `home`, so that no write to `home` may come before it. */
static bool blocks(const struct instruction *instruction, uint32_t home) {
    for (uint32_t i = 0; i < instruction->count; i++) {
        char kind = operand_kind(instruction, i);
        if (kind == 'j' || ((kind == 'r' || kind == 'd') && instruction->operands[i] == home))
            return true;
    }
    return false;
}

static void rename_reads(struct instruction *instruction, uint32_t from, uint32_t to) {
    for (uint32_t i = 0; i < instruction->count; i++)
        if (operand_kind(instruction, i) == 'r' && instruction->operands[i] == from)
            instruction->operands[i] = to;
}

/* Looks back from the spawn at `loop`, as far as no jump enters or leaves, for the instruction that
 * computes the argument for the register `home`, and makes it write there. */
static void coalesce(struct instruction *code, const bool *is_target, uint32_t loop,
                     uint32_t home) {
    uint32_t argument = code[loop].operands[SPAWN_ARGUMENTS + home];
    for (uint32_t at = loop; loop - at < REACH && !is_target[at] && !blocks(&code[at], home);
         at--) {
        uint32_t *write = sole_write(&code[at - 1], argument);
        if (!write)
            continue;
        for (*write = home; at <= loop; at++) {
            rename_reads(&code[at], argument, home);
            if (code[at].reply == home + 1 || code[at].reply == argument + 1)
                code[at].reply = 0;
        }
        return;
    }
}

static uint32_t registers_used(const struct procedure *procedure, const struct instruction *code) {
    uint32_t used = procedure->arity;
    for (uint32_t at = 0; at < procedure->count; at++)
        for (uint32_t i = 0; i < code[at].count; i++)
            if (operand_writes(&code[at], i) &&
                code[at].operands[i] + operand_writes(&code[at], i) > used)
                used = code[at].operands[i] + operand_writes(&code[at], i);
    return used;
}

static void coalesce_registers(struct program *program, uint32_t index) {
    struct procedure *procedure = &program->procedures.items[index];
    struct instruction *code = procedure_code(program, procedure);
    bool *is_target = procedure_targets(program, procedure);
    for (uint32_t at = 0; at < procedure->count; at++)
        for (uint32_t home = 0; is_loop(&code[at], index) && home < procedure->arity; home++)
            if (code[at].operands[SPAWN_ARGUMENTS + home] >= procedure->arity)
                coalesce(code, is_target, at, home);
    procedure->registers = registers_used(procedure, code);
    memory_free(is_target);
}

/* ---- Merging ----
 *
 * Saves the move in the first arm of a conditional that gives a value, by computing the source in
 * the result's variable, if the other arm has no use for the source once it has its own result.
 *
 *        sub  t, n, 1                    sub  x, n, 1
 *        jge  t, 2, L                    jge  x, 2, L
 *        move x, t          becomes      move x, x
 *        jump M                          jump M
 *     L: mul  x, t, t                 L: mul  x, x, x */

/* Each is an instruction's place plus one, or 0 if there is none such. */
struct mentions {
    uint32_t first_write, second_write, last_read;
    uint32_t merged_into; /* a variable plus one */
    bool is_fixed;        /* it is written together with others, or has been merged */
};

static struct mentions *find_mentions(const struct procedure *procedure,
                                      const struct instruction *code) {
    struct mentions *all = memory_allocate(procedure->registers, sizeof *all);
    for (uint32_t at = 0; at < procedure->count; at++)
        for (uint32_t i = 0; i < code[at].count; i++) {
            if (operand_kind(&code[at], i) == 'r')
                all[code[at].operands[i]].last_read = at + 1;
            for (uint32_t k = 0, count = operand_writes(&code[at], i); k < count; k++) {
                struct mentions *m = &all[code[at].operands[i] + k];
                m->is_fixed |= count > 1;
                if (!m->first_write)
                    m->first_write = at + 1;
                else if (!m->second_write)
                    m->second_write = at + 1;
            }
        }
    return all;
}

static void merge_variables(const struct procedure *procedure, struct instruction *code) {
    struct mentions *all = find_mentions(procedure, code);
    for (uint32_t at = 0; at < procedure->count; at++) {
        if (code[at].opcode != OP_MOVE || operand_kind(&code[at], MOVE_SOURCE) != 'r')
            continue;
        struct mentions *source = &all[code[at].operands[MOVE_SOURCE]],
                        *result = &all[code[at].operands[MOVE_RESULT]];
        if (source->first_write && !source->second_write && !source->is_fixed &&
            !result->is_fixed && result->first_write == at + 1 &&
            source->last_read <= result->second_write) {
            source->merged_into = code[at].operands[MOVE_RESULT] + 1;
            source->is_fixed = result->is_fixed = true;
        }
    }
    for (uint32_t at = 0; at < procedure->count; at++)
        for (uint32_t i = 0; i < code[at].count; i++)
            if ((operand_kind(&code[at], i) == 'r' || operand_writes(&code[at], i)) &&
                all[code[at].operands[i]].merged_into)
                code[at].operands[i] = all[code[at].operands[i]].merged_into - 1;
    for (uint32_t at = 0; at < procedure->count; at++)
        if (code[at].reply && all[code[at].reply - 1].merged_into)
            code[at].reply = 0;
    memory_free(all);
}

/* ---- Linear scan ----
 *
 * Packs a procedure's variables into few registers, by linear scan. Jumps only go forwards, so a
 * variable is dead after its last mention in the code, and its register can go to the next.
 *
 *     add r1, r0, 1                add r0, r0, 1
 *     mul r2, r1, r1    becomes    mul r0, r0, r0
 *     sub r3, r2, 7                sub r0, r0, 7 */

enum { WORD_BITS = 64, WORDS = (LIMIT_REGISTERS + WORD_BITS - 1) / WORD_BITS };

struct variable {
    uint32_t last; /* the last instruction that mentions it, plus one; 0 if none does */
    uint32_t home; /* its register plus one; 0 until it has one */
};

struct allocator {
    struct variable *variables;
    uint64_t taken[WORDS];
    uint32_t used;
};

static void find_last_mentions(struct allocator *a, const struct instruction *code,
                               uint32_t count) {
    for (uint32_t at = 0; at < count; at++) {
        if (instruction_kept_reply(&code[at]))
            a->variables[code[at].reply - 1].last = at + 1;
        for (uint32_t i = 0; i < code[at].count; i++) {
            uint32_t mentioned =
                operand_kind(&code[at], i) == 'r' ? 1 : operand_writes(&code[at], i);
            for (uint32_t k = 0; k < mentioned; k++)
                a->variables[code[at].operands[i] + k].last = at + 1;
        }
    }
}

/* Gives `count` variables the lowest run of free registers. */
static bool take(struct allocator *a, uint32_t variable, uint32_t count) {
    uint32_t start = 0, end = 0;
    while (end - start < count) {
        if (end >= LIMIT_REGISTERS)
            return false;
        uint64_t word = a->taken[end / WORD_BITS];
        if (word == UINT64_MAX)
            start = end = (end / WORD_BITS + 1) * WORD_BITS;
        else if (word >> end++ % WORD_BITS & 1)
            start = end;
    }
    for (uint32_t r = start; r < end; r++) {
        a->taken[r / WORD_BITS] |= UINT64_C(1) << r % WORD_BITS;
        a->variables[variable++].home = r + 1;
    }
    a->used = end > a->used ? end : a->used;
    return true;
}

/* Of `count` consecutive variables, frees the registers of those whose last mention is `last`. */
static void release(struct allocator *a, uint32_t variable, uint32_t count, uint32_t last) {
    for (const struct variable *v = &a->variables[variable]; count-- > 0; v++)
        if (v->last == last)
            a->taken[(v->home - 1) / WORD_BITS] &= ~(UINT64_C(1) << (v->home - 1) % WORD_BITS);
}

/* Reads come first: an instruction may write to the register of an operand that it used last. */
static bool allocate_instruction(struct allocator *a, struct instruction *instruction,
                                 uint32_t at) {
    uint32_t *operands = instruction->operands;
    if (instruction->reply) {
        const struct variable *reply = &a->variables[instruction->reply - 1];
        if (instruction_kept_reply(instruction))
            release(a, instruction->reply - 1, 1, at + 1);
        instruction->reply = reply->last > at ? reply->home : 0;
    }
    for (uint32_t i = 0; i < instruction->count; i++)
        if (operand_kind(instruction, i) == 'r') {
            release(a, operands[i], 1, at + 1);
            operands[i] = a->variables[operands[i]].home - 1;
        }
    for (uint32_t i = 0; i < instruction->count; i++) {
        uint32_t count = operand_writes(instruction, i);
        if (count) {
            if (!a->variables[operands[i]].home && !take(a, operands[i], count))
                return false;
            release(a, operands[i], count, at + 1);
            operands[i] = a->variables[operands[i]].home - 1;
        } else if (operand_kind(instruction, i) == 'w') {
            operands[i] = 0;
        }
    }
    return true;
}

bool allocate_registers(struct program *program, uint32_t index) {
    struct procedure *procedure = &program->procedures.items[index];
    struct instruction *code = procedure_code(program, procedure);
    if (program->optimised)
        merge_variables(procedure, code);
    struct allocator a = {.variables = memory_allocate(procedure->registers, sizeof *a.variables)};
    find_last_mentions(&a, code, procedure->count);
    bool loops = coalescing_applies(program, index);
    for (uint32_t i = 0; loops && i < procedure->arity; i++)
        a.variables[i].last = UINT32_MAX;
    bool ok = take(&a, 0, procedure->arity);
    if (ok)
        release(&a, 0, procedure->arity, 0);
    for (uint32_t at = 0; ok && at < procedure->count; at++)
        ok = allocate_instruction(&a, &code[at], at);
    procedure->registers = a.used;
    memory_free(a.variables);
    if (ok && loops)
        coalesce_registers(program, index);
    return ok;
}
