#include "bytecode/program.h"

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

void program_free(struct program *program) {
    arena_free(&program->arena);
    VECTOR_FREE(&program->texts);
    VECTOR_FREE(&program->labels);
    VECTOR_FREE(&program->constants);
    VECTOR_FREE(&program->procedures);
    VECTOR_FREE(&program->instructions);
}
