/* Chooses the steps for arithmetic on reals. They work on one unpacked real, which the interpreter
 * holds from step to step, so a result that only the next operation reads never enters the frame:
 *
 *     primitive r4, real_multiply, r1, r2      REAL_LOAD r1, REAL_MUL r2
 *     move      r5, 1.0
 *     primitive r4, real_subtract, r5, r4      REAL_FROM_K 1.0, REAL_KEEP r4 */
#include "machine/load/assembler.h"

/* How many instructions to look through for the next use of a register. */
enum { LOOK_AHEAD = 32 };

#define NO_REGISTER UINT32_MAX

/* The steps of a primitive, by whether the held real is its second operand, and then by whether the
 * other is a constant. */
struct forms {
    enum { NOT_REAL, FROM_INTEGER, UNARY, BINARY, COMPARISON } kind;
    enum step steps[2][2];
};

#define FORMS(kind, first, second) \
    ((struct forms){kind, {{STEP_##first, STEP_##first##_K}, {STEP_##second, STEP_##second##_K}}})

static struct forms forms_of(const struct instruction *call) {
    switch (call->opcode == OP_PRIMITIVE ? call->operands[CALL_PRIMITIVE] : UINT32_MAX) {
    case PRIMITIVE_real_add:
        return FORMS(BINARY, REAL_ADD, REAL_ADD);
    case PRIMITIVE_real_subtract:
        return FORMS(BINARY, REAL_SUB, REAL_FROM);
    case PRIMITIVE_real_multiply:
        return FORMS(BINARY, REAL_MUL, REAL_MUL);
    case PRIMITIVE_real_divide:
        return FORMS(BINARY, REAL_DIV, REAL_INTO);
    case PRIMITIVE_real_equal:
        return FORMS(COMPARISON, REAL_EQ, REAL_EQ);
    case PRIMITIVE_real_less:
        return FORMS(COMPARISON, REAL_LT, REAL_GT);
    case PRIMITIVE_real_less_equal:
        return FORMS(COMPARISON, REAL_LE, REAL_GE);
    case PRIMITIVE_real_of_integer:
        return (struct forms){FROM_INTEGER, {{STEP_REAL_OF_INTEGER}}};
#define X(name)            \
    case PRIMITIVE_##name: \
        return (struct forms){UNARY, {{STEP_##name}}};
        REAL_FUNCTION_STEPS(X)
#undef X
    default:
        return (struct forms){.kind = NOT_REAL};
    }
}

/* A primitive on reals, with the move before it if that only brings it a constant. */
struct operation {
    struct forms forms;
    uint32_t at; /* of the primitive */
    uint32_t result, operands[2];
    uint32_t moved; /* the operand that stands for `constant`, or NO_REGISTER */
    uint64_t constant;
};

static bool has_operand(const struct instruction *instruction, char kind, uint32_t index) {
    for (uint32_t i = 0; i < instruction->count; i++)
        if (operand_kind(instruction, i) == kind && instruction->operands[i] == index)
            return true;
    return false;
}

/* Whether anything after the instruction at `at` may read what the register held before it. */
static bool is_needed_after(const struct assembler *a, uint32_t at, uint32_t index) {
    for (uint32_t end = at + LOOK_AHEAD; at < end; at++) {
        const struct instruction *instruction = instruction_at(a, at);
        if (has_operand(instruction, 'd', index))
            return false;
        for (uint32_t i = 0; i < instruction->count; i++)
            if (operand_kind(instruction, i) == 'j' &&
                is_live_before(a, instruction->operands[i], index))
                return true;
        if (!opcode_info(instruction->opcode)->continues)
            return false;
        if (a->liveness.before[at + 1])
            return is_live_before(a, at + 1, index);
        if (has_operand(instruction + 1, 'r', index))
            return true;
    }
    return true;
}

static struct operation primitive_at(const struct assembler *a, uint32_t at) {
    const struct instruction *call = instruction_at(a, at);
    struct operation o = {.forms = forms_of(call), .at = at, .moved = NO_REGISTER};
    if (o.forms.kind != NOT_REAL) {
        o.result = call->operands[CALL_RESULT];
        o.operands[0] = call->operands[CALL_ARGUMENTS];
        o.operands[1] = o.forms.kind >= BINARY ? call->operands[CALL_ARGUMENTS + 1] : NO_REGISTER;
    }
    return o;
}

static struct operation operation_at(const struct assembler *a, uint32_t at) {
    const struct instruction *move = instruction_at(a, at);
    if (move->opcode != OP_MOVE || operand_kind(move, MOVE_SOURCE) != 'k' ||
        a->liveness.is_target[at + 1])
        return primitive_at(a, at);
    const struct constant *constant =
        &a->program->constants.items[move->operands[MOVE_SOURCE] & ~OPERAND_CONSTANT];
    struct operation o = primitive_at(a, at + 1);
    o.moved = move->operands[MOVE_RESULT];
    o.constant = (uint64_t)constant->number;
    bool only_brings = constant->kind == CONSTANT_REAL && o.forms.kind >= BINARY &&
                       (o.operands[0] == o.moved) != (o.operands[1] == o.moved) &&
                       !is_needed_after(a, o.at, o.moved);
    return only_brings ? o : primitive_at(a, at);
}

static bool is_square(const struct operation *o) {
    return o->forms.steps[0][0] == STEP_REAL_MUL && o->operands[0] == o->operands[1];
}

/* Whether the instruction's step leaves the held real alone, and has no use for its register. */
static bool passes_by(const struct instruction *instruction, uint32_t held) {
    enum opcode opcode = instruction->opcode;
    return (opcode == OP_MOVE || opcode == OP_ADD || opcode == OP_SUB || opcode == OP_MUL) &&
           !has_operand(instruction, 'r', held) && !has_operand(instruction, 'd', held);
}

/* Leaves the result held if the next operation reads it. Returns whether the frame needs it too. */
static bool hand_on(struct assembler *a, const struct operation *o) {
    for (uint32_t at = o->at + 1; at < o->at + LOOK_AHEAD && !a->liveness.is_target[at]; at++) {
        struct operation next = operation_at(a, at);
        if (next.forms.kind == NOT_REAL && passes_by(instruction_at(a, at), o->result))
            continue;
        if (next.forms.kind < UNARY || next.moved == o->result ||
            (next.operands[0] != o->result && next.operands[1] != o->result))
            break;
        a->held_real = o->result + 1;
        return (next.operands[0] == next.operands[1] && !is_square(&next)) ||
               is_needed_after(a, next.at, o->result);
    }
    return true;
}

static void add_step_on(struct assembler *a, enum step step, uint32_t input) {
    add_step(a, step);
    add_register(a, input);
    latest_step(a)->inputs[0] = input + 1;
}

static void add_operation(struct assembler *a, const struct operation *o) {
    bool second = o->forms.kind >= BINARY && o->operands[0] + 1 != a->held_real &&
                  (o->operands[1] + 1 == a->held_real || o->operands[0] == o->moved);
    uint32_t held = o->operands[second], other = o->operands[!second];
    if (held + 1 != a->held_real)
        add_step_on(a, STEP_REAL_LOAD, held);
    if (o->forms.kind == UNARY) {
        add_step(a, o->forms.steps[0][0]);
    } else if (is_square(o)) {
        add_step(a, STEP_REAL_SQUARE);
    } else if (other == o->moved) {
        add_step(a, o->forms.steps[second][true]);
        assemble(a, (union code){.constant = o->constant});
    } else {
        add_step_on(a, o->forms.steps[second][false], other);
    }
}

uint32_t select_real(struct assembler *a, uint32_t at) {
    struct operation o = operation_at(a, at);
    if (o.forms.kind == NOT_REAL)
        return 0;
    a->origin += o.at - at;
    if (o.forms.kind == FROM_INTEGER)
        add_step_on(a, STEP_REAL_OF_INTEGER, o.operands[0]);
    else
        add_operation(a, &o);
    a->held_real = 0;
    if (o.forms.kind == COMPARISON) {
        add_result(a, o.result);
    } else if (hand_on(a, &o)) {
        add_step(a, STEP_REAL_KEEP);
        add_result(a, o.result);
    }
    return o.at + 1 - at;
}
