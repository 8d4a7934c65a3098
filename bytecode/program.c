#include "bytecode/program.h"

#include "support/memory.h"

char operand_kind(const struct instruction *instruction, uint32_t index) {
    const struct opcode_info *info = opcode_info(instruction->opcode);
    if (index >= info->fixed)
        return (char)(info->format[info->fixed] - 'A' + 'a');
    if (info->format[index] == 'v')
        return instruction->operands[index] & OPERAND_CONSTANT ? 'k' : 'r';
    return info->format[index];
}

uint32_t operand_writes(const struct instruction *instruction, uint32_t index) {
    char kind = operand_kind(instruction, index);
    return kind == 'w' ? instruction->operands[index + 1] : kind == 'd';
}

bool *procedure_targets(const struct program *program, const struct procedure *procedure) {
    const struct instruction *code = procedure_code(program, procedure);
    bool *is_target = memory_allocate(procedure->count, sizeof *is_target);
    is_target[0] = true;
    for (uint32_t at = 0; at < procedure->count; at++)
        for (uint32_t i = 0; i < code[at].count; i++)
            if (operand_kind(&code[at], i) == 'j')
                is_target[code[at].operands[i]] = true;
    return is_target;
}

uint32_t procedure_spare_registers(const struct program *program,
                                   const struct procedure *procedure) {
    const struct instruction *code = procedure_code(program, procedure);
    uint32_t spare = 0;
    for (uint32_t at = 0; at < procedure->count; at++) {
        if (code[at].opcode != OP_METHOD || code[at].operands[METHOD_COUNT])
            continue;
        if (is_default_method(program, &code[at]))
            return IGNORED_ARGUMENTS;
        spare = 1;
    }
    return spare;
}

uint32_t program_procedure_at(const struct program *program, size_t instruction) {
    uint32_t low = 0, high = (uint32_t)program->procedures.count;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        *(program->procedures.items[middle].first <= instruction ? &low : &high) = middle;
    }
    return low;
}

const struct procedure *procedure_of(const struct program *program,
                                     const struct instruction *instruction) {
    size_t index = (size_t)(instruction - program->instructions.items);
    return &program->procedures.items[program_procedure_at(program, index)];
}

struct place program_blame(const struct program *program, const struct instruction *instruction) {
    struct place caller = procedure_of(program, instruction)->caller;
    return caller.line ? caller : instruction->place;
}

static void free_parts(struct program *program) {
    arena_free(&program->arena);
    VECTOR_FREE(&program->texts);
    VECTOR_FREE(&program->labels);
    VECTOR_FREE(&program->constants);
    VECTOR_FREE(&program->records);
    VECTOR_FREE(&program->procedures);
    VECTOR_FREE(&program->instructions);
    VECTOR_FREE(&program->calls);
}

void program_free(struct program *program) {
    if (program->released)
        free_parts(program->released);
    program->released = NULL;
    free_parts(program);
}

const char *program_uses(const struct program *program, unsigned traits) {
    VECTOR_EACH (instruction, &program->instructions) {
        if (instruction->opcode == OP_LAUNCH && traits & TRAIT_SITES)
            return opcode_info(OP_LAUNCH)->name;
        if (instruction->opcode == OP_PRIMITIVE &&
            primitive_has(instruction->operands[CALL_PRIMITIVE], traits))
            return primitive_info(instruction->operands[CALL_PRIMITIVE])->name;
    }
    VECTOR_EACH (constant, &program->constants)
        for (uint32_t i = 0; i < constant->method_count; i++)
            if (primitive_has(constant->methods[i].primitive, traits))
                return primitive_info(constant->methods[i].primitive)->name;
    return NULL;
}
