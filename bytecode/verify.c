/* Checks a program's structure, so that the loader can follow any index in it. Types are not
 * checked. That no register is read before it is written falls out of the loader's own analysis. */
#include "bytecode/tyb.h"

#include "support/limits.h"

static bool constant_is_sound(const struct program *program, const struct constant *constant) {
    for (uint32_t i = 0; i < constant->method_count; i++)
        if (constant->methods[i].label >= program->labels.count ||
            constant->methods[i].signature >= program->texts.count)
            return false;
    if (constant->kind == CONSTANT_REAL)
        return true;
    if (constant->kind == CONSTANT_NOTHING)
        return constant->number == 0;
    if (constant->kind == CONSTANT_BOOLEAN)
        return constant->number == 0 || constant->number == 1;
    if (constant->kind == CONSTANT_INTEGER)
        return constant->number >= LIMIT_INTEGER_MIN && constant->number <= LIMIT_INTEGER_MAX;
    return constant->text < program->texts.count;
}

static const char *verify_operand(const struct program *program, const struct procedure *procedure,
                                  uint32_t at, uint32_t index) {
    const struct instruction *code = procedure_code(program, procedure);
    uint32_t operand = code[at].operands[index];
    switch (operand_kind(&code[at], index)) {
    case 'd':
    case 'r':
        return operand < procedure->registers ? NULL : "damaged: no such register";
    case 'w':
        return operand + operand_writes(&code[at], index) <= procedure->registers
                   ? NULL
                   : "damaged: no such register";
    case 'k':
        return (operand & ~OPERAND_CONSTANT) < program->constants.count
                   ? NULL
                   : "damaged: no such constant";
    case 'n':
        return operand <= LIMIT_REGISTERS ? NULL : "damaged: a number is too large";
    case 'l':
        return operand < program->labels.count ? NULL : "damaged: no such label";
    case 'c':
        return operand < program->records.count ? NULL : "damaged: no such record";
    case 'f':
    case 't':
        return operand < program->texts.count ? NULL : "damaged: no such text";
    case 'p':
        return operand < program->procedures.count ? NULL : "damaged: no such procedure";
    case 'j':
        if (operand <= at || operand >= procedure->count)
            return "damaged: a jump goes backwards or leaves its procedure";
        return (code[operand].opcode == OP_METHOD) == (code[at].opcode == OP_WAIT)
                   ? NULL
                   : "damaged: waits, and nothing else, must lead to methods";
    default:
        return NULL;
    }
}

/* Whether the operands from `start` on are the `count` registers from `first` up. */
static bool lists_registers(const struct instruction *instruction, uint32_t start, uint32_t first,
                            uint32_t count) {
    if (instruction->count != start + count)
        return false;
    for (uint32_t i = 0; i < count; i++)
        if (instruction->operands[start + i] != first + i)
            return false;
    return true;
}

/* The machine answers for a data cell without running this code, so it must do nothing else. */
static bool is_constructor(const struct program *program, uint32_t index, uint32_t items) {
    const struct procedure *procedure = &program->procedures.items[index];
    const struct instruction *code = procedure_code(program, procedure);
    if (procedure->count != CONSTRUCTOR_LENGTH || procedure->arity != 1 + items)
        return false;
    const struct instruction *wait = &code[CONSTRUCTOR_WAIT], *method = &code[CONSTRUCTOR_METHOD],
                             *answer = &code[CONSTRUCTOR_ANSWER], *spawn = &code[CONSTRUCTOR_SPAWN];
    return wait->opcode == OP_WAIT && wait->operands[WAIT_CHANNEL] == 0 &&
           wait->count == WAIT_METHODS + 1 && method->opcode == OP_METHOD &&
           method->operands[METHOD_COUNT] == 1 && method->operands[METHOD_FIRST] > items &&
           answer->opcode == OP_SEND &&
           answer->operands[SEND_CHANNEL] == method->operands[METHOD_FIRST] &&
           lists_registers(answer, SEND_ARGUMENTS, 1, items) && spawn->opcode == OP_SPAWN &&
           spawn->operands[SPAWN_PROCEDURE] == index &&
           lists_registers(spawn, SPAWN_ARGUMENTS, 0, 1 + items) &&
           code[CONSTRUCTOR_END].opcode == OP_END;
}

static const char *verify_arguments(const struct program *program,
                                    const struct instruction *instruction) {
    uint32_t given = list_length(instruction), wanted = given;
    if (instruction->opcode == OP_PRIMITIVE)
        wanted = primitive_arity(instruction->operands[CALL_PRIMITIVE]);
    if (instruction->opcode == OP_SPAWN || instruction->opcode == OP_PLACE) {
        const struct procedure *callee =
            &program->procedures.items[instruction->operands[SPAWN_PROCEDURE]];
        wanted = callee->arity;
        if (instruction->opcode == OP_PLACE && procedure_code(program, callee)->opcode != OP_WAIT)
            return "damaged: a placed procedure does not start with a wait";
    }
    if (instruction->opcode == OP_LAUNCH)
        wanted = program->procedures.items[instruction->operands[LAUNCH_PROCEDURE]].arity;
    if (instruction->opcode == OP_RECORD)
        wanted = program->records.items[instruction->operands[RECORD_KIND]].count;
    if (instruction->opcode == OP_DATA && !program->optimised &&
        !program->procedures.items[instruction->operands[DATA_PROCEDURE]].constructs)
        return "damaged: data in a program that is not optimised";
    if (instruction->opcode == OP_DATA &&
        !is_constructor(program, instruction->operands[DATA_PROCEDURE], given))
        return "damaged: the procedure of some data is not a constructor";
    if (given > LIMIT_REGISTERS && instruction->opcode != OP_WAIT &&
        instruction->opcode != OP_SWITCH)
        return "damaged: too many arguments";
    return given == wanted ? NULL : "damaged: the wrong number of arguments";
}

static const char *verify_default(const struct program *program, const struct instruction *code,
                                  uint32_t at) {
    if (code[at].opcode == OP_METHOD && is_default_method(program, &code[at]) &&
        code[at].operands[METHOD_COUNT])
        return "damaged: a default method has parameters";
    for (uint32_t i = WAIT_METHODS; code[at].opcode == OP_WAIT && i + 1 < code[at].count; i++)
        if (is_default_method(program, &code[code[at].operands[i]]))
            return "damaged: a default method is not its object's last";
    return NULL;
}

static const char *verify_code(const struct program *program, const struct procedure *procedure) {
    const struct instruction *code = procedure_code(program, procedure);
    const char *fault = NULL;
    bool reached = true;
    for (uint32_t at = 0; at < procedure->count && !fault; at++) {
        if (reached && code[at].opcode == OP_METHOD)
            return "damaged: code runs on into a method";
        if (code[at].place.file >= program->texts.count)
            return "damaged: no such source file";
        if (code[at].source > program->texts.count)
            return "damaged: no such text";
        for (uint32_t i = 0; i < code[at].count && !fault; i++)
            fault = verify_operand(program, procedure, at, i);
        if (!fault)
            fault = verify_arguments(program, &code[at]);
        if (!fault)
            fault = verify_default(program, code, at);
        reached = opcode_info(code[at].opcode)->continues;
    }
    return fault || !reached ? fault : "damaged: code runs on past its procedure";
}

static bool procedure_is_sound(const struct program *program, const struct procedure *procedure) {
    return procedure->name < program->texts.count && procedure->place.file < program->texts.count &&
           procedure->form <= program->texts.count &&
           procedure->caller.file < program->texts.count && procedure->count > 0 &&
           procedure->written <= procedure->arity && procedure->arity <= procedure->registers &&
           procedure->registers <= LIMIT_REGISTERS;
}

static bool constructs_soundly(const struct program *program, uint32_t index) {
    const struct procedure *procedure = &program->procedures.items[index];
    return procedure->constructs == DATA_NONE ||
           ((procedure->constructs == DATA_VARIANT || procedure->constructs == DATA_STAYING) &&
            procedure->arity > 0 && is_constructor(program, index, procedure->arity - 1));
}

static bool record_is_sound(const struct program *program, const struct field_list *record) {
    for (uint32_t i = 0; i < record->count; i++)
        if (record->fields[i] >= program->texts.count ||
            (i > 0 && strcmp(program_text(program, record->fields[i - 1]),
                             program_text(program, record->fields[i])) >= 0))
            return false;
    return record->count <= LIMIT_REGISTERS;
}

static bool callers_are_sound(const struct program *program) {
    for (size_t i = 0; i < program->calls.count; i++)
        if (program->calls.items[i].outer > i ||
            program->calls.items[i].place.file >= program->texts.count)
            return false;
    VECTOR_EACH (procedure, &program->procedures)
        for (uint32_t at = 0; at < procedure->count; at++) {
            const struct instruction *instruction = &procedure_code(program, procedure)[at];
            if (instruction->callers > program->calls.count ||
                instruction->reply > (program->calls.count ? procedure->registers : 0))
                return false;
        }
    return true;
}

const char *program_verify(const struct program *program) {
    if (!program->labels.count || !program->procedures.count || program->procedures.items->arity)
        return "damaged: there is no program to start";
    VECTOR_EACH (label, &program->labels)
        if (label->name >= program->texts.count || label->form > program->texts.count)
            return "damaged: a label has no name";
    VECTOR_EACH (constant, &program->constants)
        if (!constant_is_sound(program, constant))
            return "damaged: a constant is out of range";
    VECTOR_EACH (record, &program->records)
        if (!record_is_sound(program, record))
            return "damaged: a record's fields are out of range or of order";
    if (program->default_label > program->labels.count)
        return "damaged: no such label";
    VECTOR_EACH (procedure, &program->procedures)
        if (!procedure_is_sound(program, procedure))
            return "damaged: a procedure's header is out of range";
    VECTOR_EACH (procedure, &program->procedures) {
        const char *fault = verify_code(program, procedure);
        if (fault)
            return fault;
    }
    for (uint32_t i = 0; i < program->procedures.count; i++)
        if (!constructs_soundly(program, i))
            return "damaged: the procedure of some data is not a constructor";
    return callers_are_sound(program) ? NULL : "damaged: a caller is out of range";
}
