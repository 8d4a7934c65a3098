/* Works out the plan that plan.h describes. Start at plan_program, which is near the end. */
#include "compiler/native/plan.h"

#include "bytecode/liveness.h"
#include "bytecode/main_process.h"
#include "compiler/native/families.h"
#include "compiler/native/postpone.h"
#include "support/table.h"

/* ---- Primitives in line ----
 *
 * In the C, `$1` stands for the first argument, and `$@` for the word of code that an error is
 * blamed on, and `$!` for that with the reply that is owed. A float is a double there. */

const char *inlined_primitive(enum primitive primitive) {
    static const char *const table[] = {
        [PRIMITIVE_real_add] = "$1 + $2",
        [PRIMITIVE_real_subtract] = "$1 - $2",
        [PRIMITIVE_real_multiply] = "$1 * $2",
        [PRIMITIVE_real_divide] = "$1 / $2",
        [PRIMITIVE_real_negate] = "-$1",
        [PRIMITIVE_real_equal] = "value_of_boolean($1 == $2)",
        [PRIMITIVE_real_less] = "value_of_boolean($1 < $2)",
        [PRIMITIVE_real_less_equal] = "value_of_boolean($1 <= $2)",
        [PRIMITIVE_real_sqrt] = "__builtin_sqrt($1)",
        [PRIMITIVE_real_floor] = "__builtin_floor($1)",
        [PRIMITIVE_real_ceiling] = "__builtin_ceil($1)",
        [PRIMITIVE_real_exp] = "FROM_LIBRARY(exp)($1)",
        [PRIMITIVE_real_log] = "FROM_LIBRARY(log)($1)",
        [PRIMITIVE_real_sin] = "FROM_LIBRARY(sin)($1)",
        [PRIMITIVE_real_cos] = "FROM_LIBRARY(cos)($1)",
        [PRIMITIVE_real_atan2] = "FROM_LIBRARY(atan2)($1, $2)",
        [PRIMITIVE_real_power] = "FROM_LIBRARY(pow)($1, $2)",
        [PRIMITIVE_real_remainder] = "FROM_LIBRARY(fmod)($1, $2)",
        [PRIMITIVE_integer_of_real] = "truncated(m, $!, $1)",
        [PRIMITIVE_real_of_integer] = "(double)integer_of($1)",
        [PRIMITIVE_bits_and] = "inline_bits_and($1, $2)",
        [PRIMITIVE_bits_or] = "inline_bits_or($1, $2)",
        [PRIMITIVE_bits_xor] = "inline_bits_xor($1, $2)",
        [PRIMITIVE_bits_not] = "inline_bits_not($1)",
        [PRIMITIVE_bits_shift_left] = "inline_bits_shift_left($1, $2)",
        [PRIMITIVE_bits_shift_right] = "inline_bits_shift_right($1, $2)",
        [PRIMITIVE_bits_wrap_add] = "inline_bits_wrap_add($1, $2)",
        [PRIMITIVE_bits_wrap_multiply] = "inline_bits_wrap_multiply($1, $2)",
        [PRIMITIVE_bits_count] = "inline_bits_count($1)",
        [PRIMITIVE_string_length] = "inline_string_length($1)",
        [PRIMITIVE_string_byte] = "inline_string_byte(&m->heap, $1, $2)",
        [PRIMITIVE_string_compare] = "compare_strings(m, $@, $1, $2)",
        [PRIMITIVE_value_equal] = "compare_equal(m, $@, $1, $2)",
        [PRIMITIVE_value_less] = "compare_less(m, $@, $1, $2)",
        [PRIMITIVE_value_less_equal] = "compare_less_equal(m, $@, $1, $2)",
        [PRIMITIVE_array_length] = "inline_array_length($1)",
        [PRIMITIVE_array_get] = "get_item(m, $!, $1, $2)",
        [PRIMITIVE_array_set] = "set_item(m, $!, $1, $2, $3)",
    };
    return primitive < COUNT_OF(table) ? table[primitive] : NULL;
}

/* ---- Questions about one procedure ----
 *
 * Planning and writing both ask these. */

enum { MOST_INSTRUCTIONS = 1200, MOST_REGISTERS = 64, FRAME_HEADER_WORDS = 3 };

struct unit plan_unit(const struct plan *plan, uint32_t index) {
    const struct procedure *procedure = &plan->program->procedures.items[index];
    return (struct unit){plan,
                         plan->program,
                         index,
                         procedure,
                         &plan->procedures[index],
                         procedure_code(plan->program, procedure),
                         &plan->instructions[procedure->first]};
}

bool unit_ends_after(const struct unit *u, uint32_t at) {
    for (at++; u->code[at].opcode == OP_JUMP;)
        at = u->code[at].operands[JUMP_TARGET];
    return u->code[at].opcode == OP_END;
}

static bool starts_itself(const struct unit *u, uint32_t at) {
    return u->code[at].opcode == OP_SPAWN && u->code[at].operands[SPAWN_PROCEDURE] == u->index;
}

bool unit_loops_at(const struct unit *u, uint32_t at) {
    return starts_itself(u, at) && unit_ends_after(u, at);
}

/* Where the register stands in the instruction's list, if it is read there and only there; else
 * NO_REGISTER. */
static uint32_t sole_position(const struct instruction *instruction, uint32_t index) {
    uint32_t fixed = opcode_info(instruction->opcode)->fixed, position = NO_REGISTER;
    for (uint32_t i = 0; i < instruction->count; i++) {
        if (operand_kind(instruction, i) != 'r' || instruction->operands[i] != index)
            continue;
        if (i < fixed || position != NO_REGISTER)
            return NO_REGISTER;
        position = i - fixed;
    }
    return position;
}

static bool is_method_parameter(const struct instruction *method, uint32_t index) {
    return index - method->operands[METHOD_FIRST] < method->operands[METHOD_COUNT];
}

/* Whether `new r; spawn or send ..., r; wait r` starts here, and nothing else uses r. */
static bool unit_has_triple_at(const struct unit *u, uint32_t at) {
    const struct instruction *new = &u->code[at], *call = new + 1, *wait = new + 2;
    if (new->opcode != OP_NEW || (call->opcode != OP_SPAWN && call->opcode != OP_SEND) ||
        wait->opcode != OP_WAIT || u->facts[at + 1].is_target || u->facts[at + 2].is_target)
        return false;
    uint32_t reply = new->operands[NEW_RESULT];
    for (uint32_t i = WAIT_METHODS; i < wait->count; i++)
        if (u->facts[wait->operands[i]].live & register_bit(reply) &&
            !is_method_parameter(&u->code[wait->operands[i]], reply))
            return false;
    return wait->operands[WAIT_CHANNEL] == reply && sole_position(call, reply) != NO_REGISTER &&
           !u->plan->large;
}

bool unit_passes_as_reply(const struct unit *u, const struct instruction *call, uint32_t reply) {
    uint32_t position = sole_position(call, reply);
    if (position == NO_REGISTER)
        return false;
    if (call->opcode == OP_SEND)
        return position + 1 == list_length(call) && position < MOST_CALL_ARGUMENTS;
    return u->whole->procedures[call->operands[SPAWN_PROCEDURE]].reply == position;
}

bool unit_calls_at(const struct unit *u, uint32_t at) {
    return unit_has_triple_at(u, at) &&
           unit_passes_as_reply(u, &u->code[at + 1], u->code[at].operands[NEW_RESULT]);
}

/* How many of the instruction's operands read the register. */
static uint32_t count_reads(const struct instruction *instruction, uint32_t index) {
    uint32_t reads = 0;
    for (uint32_t i = 0; i < instruction->count; i++)
        reads += operand_kind(instruction, i) == 'r' && instruction->operands[i] == index;
    return reads;
}

bool unit_is_last_act(const struct unit *u, uint32_t at, bool stateless) {
    return unit_ends_after(u, at) ||
           (stateless && u->facts[at + 1].puts_back && unit_ends_after(u, at + 1));
}

enum reply_use unit_reply_use(const struct unit *u, uint32_t at, uint32_t reply, bool stateless) {
    const struct instruction *instruction = &u->code[at];
    if (!(u->facts[at].live & register_bit(reply)) || instruction->opcode == OP_WAIT)
        return REPLY_NEEDED;
    if (unit_calls_at(u, at))
        return count_reads(instruction + 1, reply) ? REPLY_NEEDED : REPLY_UNTOUCHED;
    uint32_t reads = count_reads(instruction, reply);
    if (reads == 0)
        return REPLY_UNTOUCHED;
    bool sends = instruction->opcode == OP_SEND;
    if (reads > 1 || (!sends && instruction->opcode != OP_SPAWN))
        return REPLY_NEEDED;
    if (sends && instruction->operands[SEND_CHANNEL] == reply)
        return u->facts[at + 1].live & register_bit(reply) ? REPLY_NEEDED : REPLY_ANSWERED;
    return unit_is_last_act(u, at, stateless) && unit_passes_as_reply(u, instruction, reply)
               ? REPLY_HANDED_ON
               : REPLY_NEEDED;
}

/* ---- Registers ----
 *
 * What flows through a procedure's registers: which are live, which never change, and which hold
 * floats that can stay doubles in C. Jumps only go forwards, so each question takes one pass. */

static register_set reads_of(const struct instruction *instruction) {
    uint32_t kept = instruction_kept_reply(instruction);
    register_set set = kept ? register_bit(kept - 1) : 0;
    for (uint32_t i = 0; i < instruction->count; i++)
        if (operand_kind(instruction, i) == 'r')
            set |= register_bit(instruction->operands[i]);
    return set;
}

register_set writes_of(const struct instruction *instruction) {
    register_set set = 0;
    for (uint32_t i = 0; i < opcode_info(instruction->opcode)->fixed; i++)
        for (uint32_t k = 0; k < operand_writes(instruction, i); k++)
            set |= register_bit(instruction->operands[i] + k);
    return set;
}

static register_set parameters_of(const struct unit *u) {
    return register_bit(u->procedure->arity) - 1;
}

register_set unit_kept_by(const struct unit *u, const struct instruction *wait) {
    register_set set = 0;
    for (uint32_t i = WAIT_METHODS; i < wait->count; i++)
        set |= u->facts[wait->operands[i]].live & ~writes_of(&u->code[wait->operands[i]]);
    return set;
}

static register_set live_before(const struct unit *u, uint32_t at) {
    const struct instruction *instruction = &u->code[at];
    if (instruction->opcode == OP_METHOD)
        return u->facts[at + 1].live;
    if (instruction->opcode == OP_WAIT)
        return unit_kept_by(u, instruction) | reads_of(instruction);
    register_set after = opcode_info(instruction->opcode)->continues ? u->facts[at + 1].live : 0;
    for (uint32_t i = 0; i < instruction->count; i++)
        if (operand_kind(instruction, i) == 'j')
            after |= u->facts[instruction->operands[i]].live;
    return (after & ~writes_of(instruction)) | reads_of(instruction);
}

static void plan_registers(struct unit *u) {
    u->plan->unchanging = parameters_of(u);
    for (uint32_t at = u->procedure->count; at-- > 0;) {
        u->facts[at].live = live_before(u, at);
        u->plan->unchanging &= ~writes_of(&u->code[at]);
        for (uint32_t i = 0; unit_loops_at(u, at) && i < u->procedure->arity; i++)
            if (list_of(&u->code[at])[i] != i)
                u->plan->unchanging &= ~register_bit(i);
    }
}

static char signature_letter(const struct instruction *instruction, uint32_t index) {
    if (instruction->opcode != OP_PRIMITIVE ||
        !inlined_primitive(instruction->operands[CALL_PRIMITIVE]))
        return 0;
    return primitive_info(instruction->operands[CALL_PRIMITIVE])->signature[index];
}

bool takes_real(const struct instruction *instruction, uint32_t operand) {
    return operand >= CALL_ARGUMENTS &&
           signature_letter(instruction, operand - CALL_ARGUMENTS) == 'f';
}

bool gives_real(const struct program *program, const struct instruction *instruction,
                register_set reals) {
    if (instruction->opcode != OP_MOVE)
        return instruction->opcode == OP_PRIMITIVE &&
               signature_letter(instruction, list_length(instruction) + 1) == 'f';
    uint32_t source = instruction->operands[MOVE_SOURCE];
    return source & OPERAND_CONSTANT
               ? program->constants.items[source & ~OPERAND_CONSTANT].kind == CONSTANT_REAL
               : (reals & register_bit(source)) != 0;
}

register_set reals_after(const struct program *program, const struct instruction *instruction,
                         register_set reals) {
    register_set written = writes_of(instruction);
    return gives_real(program, instruction, reals) ? reals | written : reals & ~written;
}

/* The parameters that some path uses as floats before it waits. They are floats on every path,
 * unless the language lets one register hold values of several types. */
static register_set real_parameters(const struct unit *u) {
    register_set *used = memory_allocate(u->procedure->count + 1, sizeof *used);
    for (uint32_t at = u->procedure->count; at-- > 0;) {
        const struct instruction *instruction = &u->code[at];
        if (instruction->opcode == OP_WAIT)
            continue;
        register_set after = opcode_info(instruction->opcode)->continues ? used[at + 1] : 0;
        for (uint32_t i = 0; i < instruction->count; i++)
            if (operand_kind(instruction, i) == 'j')
                after |= used[instruction->operands[i]];
        used[at] = after & ~writes_of(instruction);
        for (uint32_t i = 0; i < instruction->count; i++)
            if (takes_real(instruction, i))
                used[at] |= register_bit(instruction->operands[i]);
    }
    register_set found = u->program->overlays_types ? 0 : used[0] & parameters_of(u);
    memory_free(used);
    return found;
}

/* Where paths meet, a register stays a double only if it is one on all of them. A frame holds no
 * doubles, so a method starts with none. */
static void plan_reals(struct unit *u) {
    for (uint32_t at = 0; at < u->procedure->count; at++)
        u->facts[at].reals = u->code[at].opcode == OP_METHOD ? 0 : UINT64_MAX;
    u->facts[0].reals = u->plan->reals = real_parameters(u);
    for (uint32_t at = 0; at < u->procedure->count; at++) {
        const struct instruction *instruction = &u->code[at];
        register_set after = reals_after(u->program, instruction, u->facts[at].reals);
        if (opcode_info(instruction->opcode)->continues)
            u->facts[at + 1].reals &= after;
        for (uint32_t i = 0; i < instruction->count; i++)
            if (operand_kind(instruction, i) == 'j')
                u->facts[instruction->operands[i]].reals &= after;
    }
}

/* ---- Likely receivers ----
 *
 * Guesses which object a message will meet. A send that finds the guess right knows where the
 * values go without looking anything up. Objects that await a reply are too many to guess among. */

#define SEVERAL UINT64_MAX
#define ANY_PROCEDURE UINT32_MAX
#define ANY_FAMILY UINT32_MAX

static uint64_t key_of(uint32_t family, uint32_t procedure, uint32_t label, uint32_t count) {
    return hash_number(table_pair(label, count)) + table_pair(family, procedure);
}

static void add_receiver(struct plan *plan, const struct unit *u, uint32_t family,
                         const uint32_t *method, uint64_t receiver) {
    uint32_t label = method[METHOD_LABEL], count = method[METHOD_COUNT];
    table_at(&plan->receivers, key_of(family, u->index, label, count))->number = receiver;
    union table_value *any =
        table_at(&plan->receivers, key_of(family, ANY_PROCEDURE, label, count));
    any->number = any->number ? SEVERAL : receiver;
}

static uint64_t find_receiver(const struct unit *u, uint32_t family, uint32_t label,
                              uint32_t count) {
    const struct table *receivers = &u->whole->receivers;
    uint64_t own = table_get(receivers, key_of(family, u->index, label, count)).number;
    return own ? own : table_get(receivers, key_of(family, ANY_PROCEDURE, label, count)).number;
}

static void plan_receivers(struct plan *plan, const struct unit *u) {
    uint32_t first = u->procedure->first;
    for (uint32_t at = 0; at < u->procedure->count; at++) {
        const struct instruction *wait = &u->code[at];
        if (wait->opcode != OP_WAIT || awaits_reply(u->program, wait))
            continue;
        for (uint32_t i = WAIT_METHODS; i < wait->count; i++) {
            const uint32_t *method = u->code[wait->operands[i]].operands;
            uint64_t receiver = table_pair(first + at, first + wait->operands[i]);
            add_receiver(plan, u, u->facts[at].family, method, receiver);
            add_receiver(plan, u, ANY_FAMILY, method, receiver);
        }
    }
}

bool plan_likely_receiver(const struct unit *u, const struct instruction *send,
                          struct receiver *guess) {
    uint32_t label = send->operands[SEND_LABEL], count = list_length(send);
    uint64_t found = find_receiver(u, u->facts[send - u->code].family, label, count);
    if (!found)
        found = find_receiver(u, ANY_FAMILY, label, count);
    if (!found || found == SEVERAL)
        return false;
    *guess = (struct receiver){program_procedure_at(u->program, (uint32_t)found),
                               (uint32_t)(found >> 32), (uint32_t)found};
    const uint32_t *method = u->program->instructions.items[guess->method].operands;
    return method[METHOD_LABEL] == label && method[METHOD_COUNT] == count;
}

/* ---- Procedures that are called ----
 *
 * Finds the procedures and methods that are called, and so become plain C functions. It starts from
 * the calls that await a reply, and follows each reply channel to wherever it is handed on. */

/* A procedure's entry, or a method. */
struct start {
    uint32_t procedure, at;
};

struct candidate {
    struct start method;
    size_t other; /* with the same label and count, plus one */
};

struct finder {
    struct plan *plan;
    VECTOR(struct candidate) candidates;
    struct table by_label; /* (label, count) to its last candidate plus one, until it is called */
    VECTOR(struct start) pending;
};

static void list_candidates(struct finder *f, const struct unit *u) {
    for (uint32_t at = 0; at < u->procedure->count; at++) {
        const struct instruction *wait = &u->code[at];
        if (wait->opcode != OP_WAIT || awaits_reply(u->program, wait) ||
            (at >= 2 && unit_has_triple_at(u, at - 2)))
            continue;
        for (uint32_t i = WAIT_METHODS; i < wait->count; i++) {
            const uint32_t *method = u->code[wait->operands[i]].operands;
            if (!u->facts[wait->operands[i]].family)
                continue;
            union table_value *last =
                table_at(&f->by_label, table_pair(method[METHOD_LABEL], method[METHOD_COUNT]));
            VECTOR_PUSH(&f->candidates, {{u->index, wait->operands[i]}, (size_t)last->number});
            last->number = f->candidates.count;
        }
    }
}

/* Notes that a spawn or a send passes the register as a reply channel. */
static void note_call(struct finder *f, const struct instruction *call, uint32_t reply) {
    uint32_t position = sole_position(call, reply);
    if (position == NO_REGISTER)
        return;
    if (call->opcode == OP_SPAWN) {
        struct procedure_plan *callee = &f->plan->procedures[call->operands[SPAWN_PROCEDURE]];
        if (callee->reply == NO_REGISTER && !callee->large) {
            callee->reply = position;
            VECTOR_PUSH(&f->pending, {call->operands[SPAWN_PROCEDURE], 0});
        }
    } else if (position + 1 == list_length(call) && position < MOST_CALL_ARGUMENTS) {
        union table_value *last =
            table_at(&f->by_label, table_pair(call->operands[SEND_LABEL], list_length(call)));
        for (size_t i = (size_t)last->number; i; i = f->candidates.items[i - 1].other)
            VECTOR_PUSH(&f->pending, f->candidates.items[i - 1].method);
        last->number = 0;
    }
}

static bool puts_back(const struct unit *u, const struct instruction *instruction) {
    if ((instruction->opcode != OP_SPAWN && instruction->opcode != OP_PLACE) ||
        instruction->operands[SPAWN_PROCEDURE] != u->index)
        return false;
    for (uint32_t i = 0; i < u->procedure->arity; i++)
        if (list_of(instruction)[i] != i)
            return false;
    return true;
}

static bool never_returns(const struct instruction *instruction) {
    return instruction->opcode == OP_PRIMITIVE &&
           instruction->operands[CALL_PRIMITIVE] == PRIMITIVE_fail;
}

/* How a path from a method's start can stand at an instruction. */
enum { TAKEN = 1, PUT_BACK = 2, LATER = 4 /* in a later body */ };

/* What a path has become after the instruction; 0 if it shows that the method has state. */
static unsigned follow_object(const struct unit *u, uint32_t at, unsigned paths,
                              register_set changed) {
    const struct instruction *instruction = &u->code[at];
    if (puts_back(u, instruction))
        return paths == TAKEN && !(changed & (register_bit(u->procedure->arity) - 1)) ? PUT_BACK
                                                                                      : 0;
    if (instruction->opcode == OP_PLACE && paths != LATER)
        return 0;
    if (instruction->opcode == OP_WAIT)
        return paths & TAKEN || (paths != LATER && !(at >= 2 && unit_has_triple_at(u, at - 2)))
                   ? 0
                   : LATER;
    return instruction->opcode == OP_END && paths & TAKEN ? 0 : paths;
}

/* Whether the method's first body always puts its object back unchanged, and no other object could
 * get ahead of it. Then the object need not even leave its channel. */
static bool is_stateless(struct unit *u, uint32_t method) {
    uint32_t count = u->procedure->count;
    unsigned *paths = memory_allocate(count + 1, sizeof *paths);
    register_set *changed = memory_allocate(count + 1, sizeof *changed);
    bool stateless = false;
    for (uint32_t i = WAIT_METHODS; u->code->opcode == OP_WAIT && i < u->code->count; i++)
        stateless |= u->code->operands[i] == method;
    paths[method] = TAKEN;
    for (uint32_t at = method; stateless && at < count; at++) {
        const struct instruction *instruction = &u->code[at];
        if (!paths[at] || never_returns(instruction))
            continue;
        unsigned after = follow_object(u, at, paths[at], changed[at]);
        register_set written = changed[at] | writes_of(instruction);
        stateless = after != 0;
        u->facts[at].puts_back = puts_back(u, instruction);
        for (uint32_t i = 0; i <= instruction->count; i++) {
            bool falls = i == instruction->count;
            if (falls ? !opcode_info(instruction->opcode)->continues
                      : operand_kind(instruction, i) != 'j')
                continue;
            uint32_t next = falls ? at + 1 : instruction->operands[i];
            paths[next] |= after;
            changed[next] |= written;
        }
    }
    memory_free(paths);
    memory_free(changed);
    return stateless;
}

/* Follows every path on which the reply channel has yet to be used. */
static void follow_reply(struct finder *f, const struct unit *u, uint32_t start, uint32_t reply) {
    bool *reached = memory_allocate(u->procedure->count + 1, sizeof *reached);
    bool stateless = u->facts[start].stateless;
    reached[start] = true;
    for (uint32_t at = start; at < u->procedure->count; at++) {
        const struct instruction *instruction = &u->code[at];
        if (!reached[at])
            continue;
        if ((instruction->opcode == OP_SPAWN || instruction->opcode == OP_SEND) &&
            u->facts[at].live & register_bit(reply) &&
            (unit_is_last_act(u, at, stateless) || (start && unit_may_forward(u, at))))
            note_call(f, instruction, reply);
        if (unit_reply_use(u, at, reply, stateless) != REPLY_UNTOUCHED)
            continue;
        if (unit_calls_at(u, at))
            instruction += 2;
        else
            reached[at + 1] |= opcode_info(instruction->opcode)->continues;
        for (uint32_t i = 0; i < instruction->count; i++)
            if (operand_kind(instruction, i) == 'j')
                reached[instruction->operands[i]] = true;
    }
    memory_free(reached);
}

static void follow(struct finder *f, struct start start) {
    struct unit u = plan_unit(f->plan, start.procedure);
    if (start.at == 0) {
        follow_reply(f, &u, 0, u.plan->reply);
    } else if (!u.facts[start.at].called) {
        u.facts[start.at].called = true;
        u.facts[start.at].stateless = is_stateless(&u, start.at);
        follow_reply(f, &u, start.at, method_reply(&u.code[start.at]));
    }
}

static void plan_replies(struct plan *plan) {
    struct finder f = {.plan = plan};
    uint32_t count = (uint32_t)plan->program->procedures.count;
    for (uint32_t i = 0; i < count; i++) {
        struct unit u = plan_unit(plan, i);
        if (!u.plan->large)
            list_candidates(&f, &u);
    }
    for (uint32_t i = 0; i < count; i++) {
        struct unit u = plan_unit(plan, i);
        for (uint32_t at = 0; at < u.procedure->count; at++)
            if (unit_has_triple_at(&u, at))
                note_call(&f, &u.code[at + 1], u.code[at].operands[NEW_RESULT]);
    }
    while (f.pending.count)
        follow(&f, VECTOR_POP(&f.pending));
    VECTOR_FREE(&f.candidates);
    VECTOR_FREE(&f.pending);
    table_free(&f.by_label);
}

/* ---- Callees that could overtake their caller ----
 *
 * A caller waits at its reply channel before the callee starts. But when the callee is a C function
 * that has had to make the channel, the caller gets there only after the function has returned. So
 * an object that the callee puts at that channel would overtake the caller's:
 *
 *     def P(r) = r![1] | r?(x) = ...  in  let v = P[] in ...
 *
 * This finds the functions that may do so. They leave their work to a frame, which runs later. */

#define ALL_REGISTERS (~(register_set)0)

/* The paths that reach an instruction. */
struct paths {
    bool owing;           /* on one of them, the channel has yet to be made */
    register_set holders; /* on the others, these may hold it */
};

static bool reads_any(const struct instruction *instruction, register_set registers) {
    for (; registers; registers &= registers - 1)
        if (count_reads(instruction, (uint32_t)__builtin_ctzll(registers)))
            return true;
    return false;
}

static bool may_put_object(const struct unit *u, uint32_t at, register_set holders) {
    const struct instruction *instruction = &u->code[at];
    if (unit_calls_at(u, at)) /* whatever is called may come by the channel */
        return true;
    if (instruction->opcode == OP_WAIT)
        return holders & register_bit(instruction->operands[WAIT_CHANNEL]);
    if (instruction->opcode != OP_SPAWN && instruction->opcode != OP_PLACE)
        return false;
    const struct instruction *first =
        plan_unit(u->whole, instruction->operands[SPAWN_PROCEDURE]).code;
    if (first->opcode == OP_WAIT)
        return holders & register_bit(list_of(instruction)[first->operands[WAIT_CHANNEL]]);
    return unit_loops_at(u, at) && (holders == ALL_REGISTERS || reads_any(instruction, holders));
}

/* Once the channel is in a tuple or an array, it may come out anywhere. */
static register_set holders_after(const struct instruction *instruction, register_set holders) {
    enum opcode opcode = instruction->opcode;
    if (opcode == OP_SEND || opcode == OP_SPAWN || opcode == OP_PLACE ||
        !reads_any(instruction, holders))
        return holders;
    return opcode == OP_MOVE ? holders | writes_of(instruction) : ALL_REGISTERS;
}

static void join(struct paths *into, struct paths more) {
    into->owing |= more.owing;
    into->holders |= more.holders;
}

/* A wait ends the function, unless it is that of a call. */
static void pass_on(const struct unit *u, uint32_t at, struct paths here, struct paths *paths) {
    bool calls = unit_calls_at(u, at);
    const struct instruction *instruction = &u->code[calls ? at + 2 : at];
    if (opcode_info(instruction->opcode)->continues && !unit_loops_at(u, at))
        join(&paths[at + 1], here);
    for (uint32_t i = 0; (calls || instruction->opcode != OP_WAIT) && i < instruction->count; i++)
        if (operand_kind(instruction, i) == 'j')
            join(&paths[instruction->operands[i]], here);
}

bool unit_may_overtake(const struct unit *u, uint32_t start, uint32_t reply, bool stateless) {
    struct paths *paths = memory_allocate(u->procedure->count + 1, sizeof *paths);
    bool overtakes = false;
    paths[start].owing = true;
    for (uint32_t at = start; !overtakes && at < u->procedure->count; at++) {
        struct paths here = paths[at];
        if (here.owing && u->code[at].opcode != OP_METHOD) {
            enum reply_use use = unit_reply_use(u, at, reply, stateless);
            here.owing = use == REPLY_UNTOUCHED;
            if (use == REPLY_NEEDED)
                here.holders |= u->facts[at].live & register_bit(reply);
        }
        overtakes = here.holders && may_put_object(u, at, here.holders);
        here.holders = holders_after(&u->code[at], here.holders);
        pass_on(u, at, here, paths);
    }
    memory_free(paths);
    return overtakes;
}

/* ---- The whole plan ---- */

static bool only_computes(const struct unit *u, uint32_t at) {
    const struct instruction *instruction = &u->code[at];
    switch (instruction->opcode) {
    case OP_SEND:
        return unit_ends_after(u, at);
    case OP_SPAWN:
        return unit_loops_at(u, at);
    case OP_PRIMITIVE:
        return inlined_primitive(instruction->operands[CALL_PRIMITIVE]) != NULL;
    default:
        return instruction->opcode != OP_WAIT && instruction->opcode != OP_PLACE &&
               instruction->opcode != OP_LAUNCH;
    }
}

static void survey(struct unit *u) {
    uint32_t spare = procedure_spare_registers(u->program, u->procedure);
    u->plan->computes_only = true;
    for (uint32_t at = 0; at < u->procedure->count; at++) {
        const struct instruction *instruction = &u->code[at];
        u->plan->loops |= unit_loops_at(u, at);
        u->plan->serves |= instruction->opcode == OP_WAIT && !awaits_reply(u->program, instruction);
        u->plan->computes_only &= only_computes(u, at);
        for (uint32_t i = 0; i < instruction->count; i++)
            if (operand_kind(instruction, i) == 'j')
                u->facts[instruction->operands[i]].is_target = true;
    }
    u->plan->frame_words = (uint16_t)(FRAME_HEADER_WORDS + u->procedure->registers + spare);
    u->plan->large =
        u->procedure->count > MOST_INSTRUCTIONS || u->procedure->registers > MOST_REGISTERS;
}

/* A large procedure makes no C calls, but still reads data on the spot. */
static void plan_questions(struct unit *u) {
    struct liveness liveness = {0};
    liveness_analyse(u->program, u->procedure, &liveness);
    for (uint32_t at = 0; at + 2 < u->procedure->count; at++) {
        const struct instruction *new = &u->code[at], *send = new + 1, *wait = new + 2;
        if (new->opcode != OP_NEW || send->opcode != OP_SEND || wait->opcode != OP_WAIT)
            continue;
        uint32_t reply = new->operands[NEW_RESULT];
        u->facts[at].asks = list_length(send) == 1 && sole_position(send, reply) == 0 &&
                            wait->operands[WAIT_CHANNEL] == reply &&
                            !(liveness.suspended[at + 2][reply / 64] >> reply % 64 & 1);
    }
    liveness_free(&liveness);
}

void plan_program(const struct program *program, struct plan *plan) {
    bool *is_main = program_main_process(program);
    *plan = (struct plan){.program = program};
    plan->procedures = memory_allocate(program->procedures.count, sizeof *plan->procedures);
    plan->instructions = memory_allocate(program->instructions.count, sizeof *plan->instructions);
    for (uint32_t i = 0; i < program->procedures.count; i++) {
        struct unit u = plan_unit(plan, i);
        u.plan->reply = NO_REGISTER;
        u.plan->runs_once = is_main[i];
        survey(&u);
        if (u.plan->large) {
            plan_questions(&u);
        } else {
            plan_registers(&u);
            plan_reals(&u);
        }
    }
    plan_families(plan);
    for (uint32_t i = 0; i < program->procedures.count; i++) {
        struct unit u = plan_unit(plan, i);
        plan_receivers(plan, &u);
    }
    plan_replies(plan);
    plan_tellings(plan);
    memory_free(is_main);
}

void plan_free(struct plan *plan) {
    memory_free(plan->procedures);
    memory_free(plan->instructions);
    table_free(&plan->receivers);
}
