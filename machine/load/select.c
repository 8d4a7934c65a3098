/* Chooses the steps for portable instructions: a version for the kind or number of operands, and
 * one step for a sequence where that saves work. None of this shows in a .tyb file. */
#include "machine/load/assembler.h"

#include "bytecode/main_process.h"
#include "support/limits.h"

enum { BURN_EVERY = 128, INSTRUCTIONS_PER_FUEL = 8 };

/* A wait with more methods than this is quicker through its table than by a test for each. */
enum { MOST_CASES = 3, CASE_ARITIES = 4 };

static bool ends_body(const struct assembler *a, uint32_t at) {
    return !a->plain && ends_after(instruction_at(a, 0), at);
}

static void add_input(struct assembler *a, uint32_t input, uint32_t index) {
    add_register(a, index);
    if (input < NOT_FED)
        latest_step(a)->inputs[input] = index + 1;
}

static void add_list(struct assembler *a, const struct instruction *instruction) {
    uint32_t length = list_length(instruction);
    assemble_number(a, length);
    for (uint32_t i = 0; i < length; i++)
        add_input(a, i, instruction->operands[instruction->count - length + i]);
}

/* The versions of one step, by the length of its list; the last takes any. */
struct family {
    enum step steps[STEP_ARITIES + 1];
};

#define MEMBER(name) STEP_##name,
#define FAMILY(name) ((struct family){{STEP_BY_ARITY(MEMBER, name)}})

static void add_step_by_arity(struct assembler *a, struct family family, uint32_t arity) {
    add_step(a, family.steps[arity < STEP_ARITIES && !a->plain ? arity : STEP_ARITIES]);
}

#define DATA_STEPS    \
    ((struct family){ \
        {STEP_DATA0, STEP_DATA1, STEP_DATA2, STEP_DATA3, STEP_DATAN, STEP_DATAN, STEP_DATAN}})
#define RETURNS ((struct family){{STEP_RETURN0, STEP_RETURN1}})

static enum step computing_step(enum opcode opcode, bool has_constant) {
    switch (opcode) {
#define X(name)     \
    case OP_##name: \
        return has_constant ? STEP_##name##_K : STEP_##name;
        STEPS_WITH_CONSTANT(X)
#undef X
    default:
        return STEP_JUMP;
    }
}

/* Whether the instruction answers a parameter that may be a caller's frame. */
static bool is_return(const struct assembler *a, uint32_t at) {
    const struct instruction *send = instruction_at(a, at);
    return !a->plain && send->opcode == OP_SEND &&
           replies_bit(send->operands[SEND_CHANNEL]) & a->replies.held[a->procedure->first + at] &
               a->replies.parameters[a->procedure - a->program->procedures.items];
}

static bool jumps_to_return(const struct assembler *a, const struct instruction *instruction) {
    return opcode_is_branch(instruction->opcode) &&
           is_return(a, instruction->operands[BRANCH_TARGET]) &&
           list_length(instruction_at(a, instruction->operands[BRANCH_TARGET])) == 1;
}

/* Ends a step that always goes on at that instruction, among all the program's. */
static void add_destination(struct assembler *a, uint32_t instruction) {
    assemble_link(a, instruction, LANDMARK_STEP);
    latest_step(a)->leads_to = instruction + 1;
}

static value constant_of(const struct assembler *a, uint32_t operand) {
    return a->constants[operand & ~OPERAND_CONSTANT];
}

static void add_constant(struct assembler *a, value constant) {
    assemble(a, (union code){.constant = constant});
}

static bool is_latest_result(struct assembler *a, uint32_t index) {
    return a->steps.count && latest_step(a)->result == index + 1;
}

static void add_move(struct assembler *a, const struct instruction *move) {
    uint32_t result = move->operands[MOVE_RESULT], source = move->operands[MOVE_SOURCE];
    bool is_constant = operand_kind(move, MOVE_SOURCE) == 'k';
    if (source == result && !a->plain)
        return;
    add_step(a, computing_step(OP_MOVE, is_constant));
    if (is_constant) {
        add_result(a, result);
        add_constant(a, constant_of(a, source));
    } else {
        add_register(a, result);
        add_register(a, source);
    }
}

static void start_binary(struct assembler *a, enum step step, uint32_t result, uint32_t left) {
    add_step(a, step);
    add_result(a, result);
    add_input(a, 0, left);
}

/* See struct divide_step. This is long division, a bit at a time. */
static void add_reciprocal(struct assembler *a, uint64_t divisor) {
    int bits = 64 - __builtin_clzll(divisor);
    uint64_t quotient = 0, rest = 1;
    for (int i = 0; i < 63 + bits; i++) {
        bool fits = rest * 2 >= divisor;
        quotient = quotient * 2 + fits;
        rest = rest * 2 - (fits ? divisor : 0);
    }
    add_constant(a, quotient + 1);
    assemble_number(a, bits);
}

/* Subtracting a constant is adding its negative, which leaves fewer steps to join. Dividing by a
 * power of two is a shift, and by any other positive number a multiplication. */
static void add_with_constant(struct assembler *a, const struct instruction *instruction) {
    enum opcode opcode = instruction->opcode;
    uint32_t result = instruction->operands[BINARY_RESULT];
    uint32_t left = instruction->operands[BINARY_LEFT];
    value right = constant_of(a, instruction->operands[BINARY_RIGHT]);
    int64_t amount = integer_of(right);
    if (opcode == OP_ADD || (opcode == OP_SUB && amount != LIMIT_INTEGER_MIN)) {
        start_binary(a, STEP_ADD_K, result, left);
        add_constant(a, (value)(opcode == OP_ADD ? amount : -amount) * 2);
    } else if (opcode == OP_MUL) {
        start_binary(a, STEP_MUL_K, result, left);
        add_constant(a, (value)amount);
    } else if ((opcode != OP_DIV && opcode != OP_REM) || amount <= 0) {
        start_binary(a, computing_step(opcode, true), result, left);
        add_constant(a, right);
    } else if (amount & (amount - 1)) {
        start_binary(a, opcode == OP_DIV ? STEP_DIV_BY : STEP_REM_BY, result, left);
        add_constant(a, right);
        add_reciprocal(a, (uint64_t)amount);
    } else if (opcode == OP_DIV) {
        start_binary(a, STEP_DIV_SHIFT, result, left);
        assemble_number(a, __builtin_ctzll((uint64_t)amount));
    } else {
        start_binary(a, STEP_REM_MASK, result, left);
        add_constant(a, value_of_integer(amount - 1));
    }
}

/* Arithmetic and comparisons. */
static void add_binary(struct assembler *a, const struct instruction *instruction) {
    enum opcode opcode = instruction->opcode;
    const uint32_t *inputs = &instruction->operands[BINARY_LEFT];
    if (operand_kind(instruction, BINARY_RIGHT) == 'k') {
        add_with_constant(a, instruction);
        return;
    }
    bool swaps = (opcode == OP_ADD || opcode == OP_MUL) && is_latest_result(a, inputs[1]);
    start_binary(a, computing_step(opcode, false), instruction->operands[BINARY_RESULT],
                 inputs[swaps]);
    add_input(a, 1, inputs[!swaps]);
}

/* The words from `low` up to `high`, which may wrap round. */
struct range {
    value low, high;
};

/* The word for the least integer is not the least word, but that for the greatest is the greatest.
 * So only `>` can hold for no word; it then gets the least, which is no integer. */
static struct range range_of(enum opcode branch, value right) {
    const value least = (value)INT64_MIN, greatest = INT64_MAX;
    switch (branch) {
    case OP_JEQ:
        return (struct range){right, right};
    case OP_JNE:
        return (struct range){right + 1, right - 1};
    case OP_JLT:
        return (struct range){least, right - 1};
    case OP_JGE:
        return (struct range){right, greatest};
    case OP_JGT:
        return (struct range){right + 1, right == greatest ? least : greatest};
    default:
        return (struct range){least, right};
    }
}

/* The step for a test of two registers. Those for `>` and `<=` take them the other way round. */
static enum step testing_step(enum opcode branch, bool returns) {
    switch (branch) {
    case OP_JEQ:
        return returns ? STEP_RETURN_JEQ : STEP_JEQ;
    case OP_JNE:
        return returns ? STEP_RETURN_JNE : STEP_JNE;
    case OP_JLT:
    case OP_JGT:
        return returns ? STEP_RETURN_JLT : STEP_JLT;
    default:
        return returns ? STEP_RETURN_JGE : STEP_JGE;
    }
}

static void add_branch(struct assembler *a, const struct instruction *branch) {
    enum opcode opcode = branch->opcode;
    const uint32_t *inputs = &branch->operands[BRANCH_LEFT];
    uint32_t target = branch->operands[BRANCH_TARGET];
    bool returns = jumps_to_return(a, branch);
    if (operand_kind(branch, BRANCH_RIGHT) == 'k') {
        struct range range = range_of(opcode, constant_of(a, inputs[1]));
        add_step(a, returns ? STEP_RETURN_JIN : STEP_JIN);
        add_input(a, 0, inputs[0]);
        add_constant(a, range.low);
        add_constant(a, range.high - range.low);
    } else {
        bool swaps = opcode == OP_JGT || opcode == OP_JLE ||
                     ((opcode == OP_JEQ || opcode == OP_JNE) && is_latest_result(a, inputs[1]));
        add_step(a, testing_step(opcode, returns));
        add_input(a, 0, inputs[swaps]);
        add_input(a, 1, inputs[!swaps]);
    }
    assemble_link(a, a->procedure->first + target, LANDMARK_STEP);
    if (returns)
        latest_step(a)->inputs[FED_CALLER] = instruction_at(a, target)->operands[SEND_CHANNEL] + 1;
}

static void add_send(struct assembler *a, struct family family, const struct instruction *send) {
    add_step_by_arity(a, family, list_length(send));
    add_register(a, send->operands[SEND_CHANNEL]);
    struct header header = {CELL_MESSAGE, 0, (uint16_t)message_words(list_length(send)),
                            (int32_t)a->code.count};
    assemble_number(a, a->slots[send->operands[SEND_LABEL]]);
    assemble(a, (union code){.header = header});
    assemble_number(a, 0);
    add_list(a, send);
}

static void add_frame(struct assembler *a, struct family family,
                      const struct instruction *instruction) {
    uint32_t callee = instruction->operands[SPAWN_PROCEDURE];
    add_step_by_arity(a, family, list_length(instruction));
    assemble(a, (union code){.header = a->frames[callee]});
    assemble_link(a, a->program->procedures.items[callee].first, LANDMARK_STEP);
    add_list(a, instruction);
}

static void add_launch(struct assembler *a, const struct instruction *launch) {
    uint32_t callee = launch->operands[LAUNCH_PROCEDURE];
    add_step(a, STEP_LAUNCH);
    assemble(a, (union code){.header = a->frames[callee]});
    assemble_link(a, a->program->procedures.items[callee].first, LANDMARK_STEP);
    add_register(a, launch->operands[LAUNCH_SITE]);
    add_list(a, launch);
}

static bool takes_notes(const struct assembler *a) {
    return a->is_main && a->is_main[a->procedure - a->program->procedures.items];
}

static void add_note(struct assembler *a, uint32_t procedure, uint32_t wait_plus_one) {
    if (!a->is_main || !a->is_main[procedure])
        return;
    add_step(a, STEP_NOTE);
    assemble_number(a, procedure);
    assemble_number(a, wait_plus_one);
}

void select_note(struct assembler *a, uint32_t wait_plus_one) {
    add_note(a, (uint32_t)(a->procedure - a->program->procedures.items), wait_plus_one);
}

/* Placing a procedure reads its first step, so a wait there is noted by whoever starts it. */
static void note_start(struct assembler *a, const struct instruction *spawn) {
    uint32_t callee = spawn->operands[SPAWN_PROCEDURE];
    uint32_t first = a->program->procedures.items[callee].first;
    if (awaits_reply(a->program, &a->program->instructions.items[first]))
        add_note(a, callee, first + 1);
}

static void note_wait(struct assembler *a, uint32_t at) {
    if (at > 0 && awaits_reply(a->program, instruction_at(a, at)))
        select_note(a, a->procedure->first + at + 1);
}

/* The wait's method, if it has only one, of at most one parameter; else NULL. */
static const struct instruction *simple_method(const struct assembler *a,
                                               const struct instruction *wait) {
    const struct instruction *method =
        wait->count == WAIT_METHODS + 1 ? instruction_at(a, wait->operands[WAIT_METHODS]) : NULL;
    return method && method->operands[METHOD_COUNT] <= 1 ? method : NULL;
}

static void add_wait(struct assembler *a, uint32_t at) {
    const struct instruction *wait = instruction_at(a, at), *method = simple_method(a, wait);
    bool simple = method && !a->plain;
    add_step(a, simple ? STEP_WAIT : STEP_WAIT_N);
    add_register(a, wait->operands[WAIT_CHANNEL]);
    assemble_link(a, a->procedure->first + at, LANDMARK_TABLE);
    if (simple) {
        assemble_link(a, a->procedure->first + wait->operands[WAIT_METHODS], LANDMARK_STEP);
        add_register(a, method_first_register(a, method));
    }
}

/* Moves each argument to its parameter's register: one by one, unless that would overwrite an
 * argument still to be moved. */
static void add_moves(struct assembler *a, const uint32_t *sources, uint32_t count) {
    uint32_t moves = 0;
    bool clash = false;
    for (uint32_t i = 0; i < count; i++) {
        moves += sources[i] != i;
        clash |= sources[i] < i && sources[sources[i]] != sources[i];
    }
    if (clash) {
        add_step(a, STEP_SHUFFLE);
        assemble_number(a, moves);
    }
    for (uint32_t i = 0; i < count; i++) {
        if (sources[i] == i)
            continue;
        if (!clash)
            add_step(a, STEP_MOVE);
        add_register(a, i);
        add_register(a, sources[i]);
    }
}

/* A procedure that ends by spawning itself keeps its frame. */
static bool is_loop(const struct assembler *a, uint32_t at) {
    const struct instruction *spawn = instruction_at(a, at);
    return spawn->opcode == OP_SPAWN && ends_body(a, at) &&
           &a->program->procedures.items[spawn->operands[SPAWN_PROCEDURE]] == a->procedure;
}

/* If it starts by waiting, it can wait again at once; but that is one reduction fewer. */
static bool loop_waits(const struct assembler *a) {
    return instruction_at(a, 0)->opcode == OP_WAIT && a->program->optimised;
}

static bool starts_with_wait(const struct assembler *a, uint32_t at) {
    const struct instruction *instruction = instruction_at(a, at);
    if (!is_loop(a, at))
        return instruction->opcode == OP_WAIT && !a->plain && !takes_notes(a);
    for (uint32_t i = 0; i < list_length(instruction); i++)
        if (instruction->operands[SPAWN_ARGUMENTS + i] != i)
            return false;
    return loop_waits(a);
}

/* A jump to a loop that only waits again can be that wait. */
static bool jumps_to_wait(const struct assembler *a, uint32_t at) {
    const struct instruction *jump = instruction_at(a, at);
    return jump->opcode == OP_JUMP && !takes_notes(a) && is_loop(a, jump->operands[JUMP_TARGET]) &&
           starts_with_wait(a, jump->operands[JUMP_TARGET]);
}

static void add_jump(struct assembler *a, uint32_t at) {
    if (jumps_to_wait(a, at)) {
        add_wait(a, 0);
    } else {
        add_step(a, STEP_JUMP);
        add_destination(a, a->procedure->first + instruction_at(a, at)->operands[JUMP_TARGET]);
    }
}

static void add_loop(struct assembler *a, const struct instruction *spawn) {
    add_moves(a, spawn->operands + SPAWN_ARGUMENTS, list_length(spawn));
    if (loop_waits(a)) {
        add_wait(a, 0);
    } else {
        add_step(a, STEP_AGAIN);
        add_destination(a, a->procedure->first);
    }
}

/* `new z`, a send or a spawn, and `wait z`. The frame can be queued at z before the call is made,
 * since nobody knows z yet; the callee then starts at once. */
static bool is_call(const struct assembler *a, uint32_t at) {
    const struct instruction *new = instruction_at(a, at), *call = new + 1, *wait = new + 2;
    uint32_t reply = new->operands[NEW_RESULT];
    return (call->opcode == OP_SPAWN ||
            (call->opcode == OP_SEND && call->operands[SEND_CHANNEL] != reply)) &&
           wait->opcode == OP_WAIT && wait->operands[WAIT_CHANNEL] == reply &&
           !a->liveness.is_target[at + 1] && !a->liveness.is_target[at + 2];
}

enum { NO_REPLY = REPLY_PARAMETERS };

/* For the call at `at`: the parameter of the callee that can get this frame for the new channel.
 * The channel must have no other use, and its wait one method of at most one parameter. */
static uint32_t reply_parameter(const struct assembler *a, uint32_t at) {
    const struct instruction *new = instruction_at(a, at), *spawn = new + 1, *wait = new + 2;
    uint32_t channel = new->operands[NEW_RESULT], parameter = NO_REPLY, uses = 0;
    if (spawn->opcode != OP_SPAWN || !simple_method(a, wait) ||
        a->liveness.suspended[at + 2][channel / LIVE_BITS] >> channel % LIVE_BITS & 1)
        return NO_REPLY;
    for (uint32_t i = 0; i < list_length(spawn); i++)
        if (spawn->operands[SPAWN_ARGUMENTS + i] == channel)
            parameter = i, uses++;
    uint64_t replies = a->replies.parameters[spawn->operands[SPAWN_PROCEDURE]];
    return uses == 1 && replies & replies_bit(parameter) ? parameter : NO_REPLY;
}

static void add_invoke(struct assembler *a, const struct instruction *spawn, uint32_t reply) {
    const struct instruction *wait = spawn + 1;
    uint32_t callee = spawn->operands[SPAWN_PROCEDURE];
    uint32_t copied = list_length(spawn) - (reply == list_length(spawn) - 1);
    a->origin++;
    add_step_by_arity(a, FAMILY(INVOKE), copied);
    assemble(a, (union code){.header = a->frames[callee]});
    add_destination(a, a->program->procedures.items[callee].first);
    add_result(a, reply);
    assemble_link(a, a->procedure->first + wait->operands[WAIT_METHODS], LANDMARK_STEP);
    add_register(a, method_first_register(a, simple_method(a, wait)));
    assemble_number(a, copied);
    for (uint32_t i = 0; i < copied; i++)
        add_input(a, i, spawn->operands[SPAWN_ARGUMENTS + i]);
}

/* Whether the call at `at` may go to a data cell, and has no use for its channel but the answer. */
static bool may_ask_data(const struct assembler *a, uint32_t at) {
    const struct instruction *new = instruction_at(a, at), *call = new + 1;
    uint32_t reply = new->operands[NEW_RESULT];
    return call->opcode == OP_SEND && a->asks_data[call->operands[SEND_LABEL]] &&
           list_length(call) == 1 && call->operands[SEND_ARGUMENTS] == reply &&
           !(a->liveness.suspended[at + 2][reply / LIVE_BITS] >> reply % LIVE_BITS & 1);
}

/* Before an ASK, a test for each of the wait's methods that data may answer. Those with more
 * parameters come first, as they are for the inner cells of lists and trees. */
static void add_cases(struct assembler *a, const struct instruction *call) {
    static const enum step cases[CASE_ARITIES] = {STEP_CASE0, STEP_CASE1, STEP_CASE2, STEP_CASE3};
    const struct instruction *wait = call + 1;
    if (wait->count - WAIT_METHODS > MOST_CASES)
        return;
    for (uint32_t count = CASE_ARITIES; count-- > 0;)
        for (uint32_t i = WAIT_METHODS; i < wait->count; i++) {
            const struct instruction *method = instruction_at(a, wait->operands[i]);
            uint32_t label = method->operands[METHOD_LABEL];
            if (method->operands[METHOD_COUNT] != count || !a->answered[label])
                continue;
            add_step(a, cases[count]);
            add_register(a, call->operands[SEND_CHANNEL]);
            assemble_number(a, a->slots[label]);
            add_register(a, method_first_register(a, method));
            assemble_link(a, a->procedure->first + wait->operands[i], LANDMARK_STEP);
        }
}

static uint32_t select_new(struct assembler *a, uint32_t at) {
    const struct instruction *new = instruction_at(a, at), *call = new + 1;
    bool fused = !a->plain && is_call(a, at);
    if (fused)
        note_wait(a, at + 2);
    uint32_t reply = fused ? reply_parameter(a, at) : NO_REPLY;
    if (reply != NO_REPLY) {
        add_invoke(a, call, reply);
        return 3;
    }
    bool asks = fused && may_ask_data(a, at);
    if (asks)
        add_cases(a, call);
    add_step(a, !fused ? STEP_NEW : asks ? STEP_ASK : STEP_AWAIT);
    add_register(a, new->operands[NEW_RESULT]);
    if (!fused)
        return 1;
    assemble_link(a, a->procedure->first + at + 2, LANDMARK_TABLE);
    a->origin++;
    if (call->opcode == OP_SEND)
        add_send(a, FAMILY(SEND_END), call);
    else
        add_frame(a, FAMILY(CALL), call);
    return 3;
}

static void add_tuple(struct assembler *a, const struct instruction *tuple) {
    uint32_t items = tuple->count - TUPLE_ITEMS;
    add_step(a, items == 2 && !a->plain ? STEP_TUPLE2 : STEP_TUPLEN);
    add_register(a, tuple->operands[TUPLE_RESULT]);
    assemble(a, (union code){.header = {CELL_TUPLE, 0, (uint16_t)(1 + items), 0}});
    assemble_number(a, items);
    for (uint32_t i = TUPLE_ITEMS; i < tuple->count; i++)
        add_register(a, tuple->operands[i]);
}

static void add_data(struct assembler *a, const struct instruction *data, int32_t constructor) {
    uint32_t items = list_length(data);
    int32_t kind = CHANNEL_DATA + constructor;
    add_step_by_arity(a, DATA_STEPS, items);
    add_result(a, data->operands[ANY_RESULT]);
    assemble(a, (union code){.header = {CELL_DATA, 0, (uint16_t)data_words(items), kind}});
    add_list(a, data);
}

/* Takes the steps for a field that lies alike in all records, and for one that does not. */
static void add_field(struct assembler *a, const uint32_t *operands, enum step fixed,
                      enum step varying) {
    struct field_place place = a->fields[operands[FIELD_NAME]];
    add_step(a, place.varies ? varying : fixed);
    add_register(a, operands[FIELD_VALUE]);
    add_register(a, operands[FIELD_RECORD]);
    assemble_number(a, place.index);
}

static void add_switch(struct assembler *a, const struct instruction *instruction) {
    add_step(a, STEP_SWITCH);
    add_register(a, instruction->operands[SWITCH_INDEX]);
    assemble_number(a, instruction->count - SWITCH_TARGETS - 1);
    for (uint32_t i = SWITCH_TARGETS; i < instruction->count; i++)
        assemble_link(a, a->procedure->first + instruction->operands[i], LANDMARK_STEP);
}

static enum step primitive_step(const struct instruction *call) {
    static const enum step by_arity[] = {STEP_PRIMITIVE, STEP_PRIMITIVE1, STEP_PRIMITIVE2,
                                         STEP_PRIMITIVE3};
    switch (call->operands[CALL_PRIMITIVE]) {
#define X(name)            \
    case PRIMITIVE_##name: \
        return STEP_##name;
        INLINED_STEPS(X)
#undef X
    default:
        return by_arity[list_length(call) < sizeof by_arity / sizeof *by_arity ? list_length(call)
                                                                               : 0];
    }
}

/* The step for a comparison of any two values and the jump on its result, or STEP_COUNT. */
static enum step comparing_jump(const struct assembler *a, uint32_t at) {
    const struct instruction *call = instruction_at(a, at), *jump = call + 1;
    uint32_t result = call->operands[CALL_RESULT];
    if ((jump->opcode != OP_JEQ && jump->opcode != OP_JNE) || a->liveness.is_target[at + 1] ||
        jump->operands[BRANCH_LEFT] != result || operand_kind(jump, BRANCH_RIGHT) != 'k' ||
        is_live_before(a, at + 2, result) ||
        is_live_before(a, jump->operands[BRANCH_TARGET], result))
        return STEP_COUNT;
    bool if_holds =
        (jump->opcode == OP_JEQ) == (constant_of(a, jump->operands[BRANCH_RIGHT]) == VALUE_TRUE);
    switch (call->operands[CALL_PRIMITIVE]) {
    case PRIMITIVE_value_equal:
        return if_holds ? STEP_VALUE_JEQ : STEP_VALUE_JNE;
    case PRIMITIVE_value_less:
        return if_holds ? STEP_VALUE_JLT : STEP_VALUE_JGE;
    case PRIMITIVE_value_less_equal:
        return if_holds ? STEP_VALUE_JLE : STEP_VALUE_JGT;
    default:
        return STEP_COUNT;
    }
}

static uint32_t select_primitive(struct assembler *a, uint32_t at) {
    const struct instruction *call = instruction_at(a, at);
    enum step fused = a->plain ? STEP_COUNT : comparing_jump(a, at);
    add_step(a, fused != STEP_COUNT ? fused : a->plain ? STEP_PRIMITIVE : primitive_step(call));
    add_result(a, call->operands[CALL_RESULT]);
    assemble_number(a, call->operands[CALL_PRIMITIVE]);
    add_list(a, call);
    if (fused == STEP_COUNT)
        return 1;
    a->origin++;
    add_branch(a, call + 1);
    return 2;
}

/* A body burns one unit of fuel for starting, which is too little for a long one. The step before a
 * wait or a loop looks at it, and so does a jump to a return, so nothing may come between. */
static void charge_for_length(struct assembler *a, uint32_t at) {
    enum opcode opcode = instruction_at(a, at)->opcode;
    if (++a->uncharged < BURN_EVERY || opcode == OP_WAIT || opcode == OP_SPAWN ||
        opcode == OP_JUMP || is_return(a, at))
        return;
    add_step(a, STEP_BURN);
    assemble_number(a, BURN_EVERY / INSTRUCTIONS_PER_FUEL);
    a->uncharged = 0;
}

uint32_t select_steps(struct assembler *a, uint32_t at) {
    charge_for_length(a, at);
    uint32_t covered = a->plain ? 0 : select_real(a, at);
    if (covered)
        return covered;
    const struct instruction *instruction = instruction_at(a, at);
    const uint32_t *operands = instruction->operands;
    switch (instruction->opcode) {
    case OP_NEW:
        return select_new(a, at);
    case OP_END:
        add_step(a, STEP_END);
        break;
    case OP_PRIMITIVE:
        return select_primitive(a, at);
    case OP_SEND:
        add_send(a,
                 is_return(a, at)                                          ? RETURNS
                 : ends_body(a, at)                                        ? FAMILY(SEND_END)
                 : starts_with_wait(a, at + 1) || jumps_to_wait(a, at + 1) ? FAMILY(SEND_WAIT)
                                                                           : FAMILY(SEND),
                 instruction);
        break;
    case OP_WAIT:
        note_wait(a, at);
        add_wait(a, at);
        break;
    case OP_SPAWN:
        note_start(a, instruction);
        if (is_loop(a, at))
            add_loop(a, instruction);
        else
            add_frame(a, ends_body(a, at) ? FAMILY(CALL) : FAMILY(SPAWN), instruction);
        break;
    case OP_LAUNCH:
        add_launch(a, instruction);
        break;
    case OP_TUPLE:
        add_tuple(a, instruction);
        break;
    case OP_DATA:
        add_data(a, instruction, a->constructors[operands[DATA_PROCEDURE]]);
        break;
    case OP_RECORD:
        add_data(a, instruction, a->records[operands[RECORD_KIND]]);
        break;
    case OP_FIELD:
        add_field(a, operands, STEP_SELECT, STEP_FIELD);
        break;
    case OP_STORE:
        add_field(a, operands, STEP_PUT, STEP_STORE);
        break;
    case OP_COPY:
        add_step(a, STEP_COPY);
        add_register(a, operands[COPY_RESULT]);
        add_register(a, operands[COPY_RECORD]);
        break;
    case OP_SELECT:
        add_step(a, STEP_SELECT);
        add_register(a, operands[SELECT_RESULT]);
        add_register(a, operands[SELECT_TUPLE]);
        assemble_number(a, operands[SELECT_INDEX]);
        break;
    case OP_SWITCH:
        add_switch(a, instruction);
        break;
    case OP_PLACE:
        note_start(a, instruction);
        add_frame(a, FAMILY(PLACE), instruction);
        break;
    case OP_MOVE:
        add_move(a, instruction);
        break;
    case OP_JUMP:
        add_jump(a, at);
        break;
    default:
        if (opcode_is_branch(instruction->opcode))
            add_branch(a, instruction);
        else
            add_binary(a, instruction);
    }
    return 1;
}
