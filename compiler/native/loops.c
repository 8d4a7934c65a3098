/* The analysis that loops.h describes. Jumps only go forwards, so each question takes one pass. */
#include "compiler/native/loops.h"

#include <string.h>

/* Sums and products of two such strides cannot overflow. */
#define LONGEST_STRIDE (INT64_C(1) << 30)

/* ---- The instructions of a lap ---- */

static bool compares_values(const struct instruction *instruction) {
    return is_primitive(instruction, PRIMITIVE_value_equal) ||
           is_primitive(instruction, PRIMITIVE_value_less) ||
           is_primitive(instruction, PRIMITIVE_value_less_equal) ||
           is_primitive(instruction, PRIMITIVE_string_compare);
}

static bool suits_a_lap(const struct instruction *instruction) {
    enum opcode opcode = instruction->opcode;
    if (opcode == OP_PRIMITIVE)
        return inlined_primitive(instruction->operands[CALL_PRIMITIVE]) != NULL;
    return is_arithmetic(opcode) || opcode_is_comparison(opcode) || opcode_is_branch(opcode) ||
           opcode == OP_MOVE || opcode == OP_JUMP || opcode == OP_SELECT || opcode == OP_FIELD;
}

/* Marks the instructions from which another lap can be reached without running one to `avoid`. */
static void find_paths(const struct unit *u, const bool *avoid, bool *reaches) {
    for (uint32_t at = u->procedure->count; at-- > 0;) {
        const struct instruction *instruction = &u->code[at];
        bool found = unit_loops_at(u, at) ||
                     (opcode_info(instruction->opcode)->continues && reaches[at + 1]);
        for (uint32_t i = 0; i < instruction->count; i++)
            found |= operand_kind(instruction, i) == 'j' && reaches[instruction->operands[i]];
        reaches[at] = found && !avoid[at];
    }
}

static bool every_lap_runs_one(const struct unit *u, const bool *these) {
    bool reaches[LONGEST_LOOP + 1] = {false};
    find_paths(u, these, reaches);
    return !reaches[0];
}

static bool find_steps(struct loop *loop) {
    const struct unit *u = &loop->u;
    bool inside[LONGEST_LOOP + 1] = {false}, these[LONGEST_LOOP] = {false};
    find_paths(u, these, inside);
    for (uint32_t at = 0; at < u->procedure->count; at++) {
        if (!inside[at])
            continue;
        if (!unit_loops_at(u, at) && !suits_a_lap(&u->code[at]))
            return false;
        these[at] = true;
        loop->steps[at] = (struct lap_step){.inside = true, .always = every_lap_runs_one(u, these)};
        these[at] = false;
        loop->may_be_slow |= compares_values(&u->code[at]);
        loop->end = at + 1;
    }
    return inside[0];
}

/* ---- Terms ---- */

struct holdings {
    bool reached;
    uint32_t terms[FIRST_RESULT]; /* by register */
};

static void merge(struct holdings *into, const struct holdings *more) {
    if (!into->reached)
        *into = *more;
    for (uint32_t i = 0; i < FIRST_RESULT; i++)
        if (into->terms[i] != more->terms[i])
            into->terms[i] = NO_TERM;
}

static uint32_t result_term(const struct loop *loop, uint32_t at) {
    const struct lap_step *step = &loop->steps[at];
    enum opcode opcode = loop->u.code[at].opcode;
    if (opcode == OP_MOVE)
        return step->operands[0];
    if (is_arithmetic(opcode) && step->operands[0] != NO_TERM && step->operands[1] != NO_TERM)
        for (uint32_t before = 0; before < at; before++)
            if (loop->steps[before].inside && loop->u.code[before].opcode == opcode &&
                memcmp(loop->steps[before].operands, step->operands, sizeof step->operands) == 0)
                return FIRST_RESULT + before;
    return FIRST_RESULT + at;
}

static void name_step(struct loop *loop, uint32_t at, struct holdings *here) {
    const struct instruction *instruction = &loop->u.code[at];
    struct lap_step *step = &loop->steps[at];
    for (uint32_t i = 0, count = 0; i < instruction->count; i++) {
        uint32_t operand = instruction->operands[i];
        if (strchr("rk", operand_kind(instruction, i)) && count < COUNT_OF(step->operands))
            step->operands[count++] = operand & OPERAND_CONSTANT ? operand : here->terms[operand];
    }
    step->result = result_term(loop, at);
    if (writes_of(instruction))
        here->terms[instruction->operands[ANY_RESULT]] = step->result;
}

/* Returns the terms that the parameters are given for the next lap. */
static struct holdings name_terms(struct loop *loop) {
    const struct unit *u = &loop->u;
    struct holdings *all = memory_allocate(u->procedure->count + 1, sizeof *all), next = {0};
    all->reached = true;
    for (uint32_t i = 0; i < FIRST_RESULT; i++)
        all->terms[i] = i < u->procedure->arity ? i : NO_TERM;
    for (uint32_t at = 0; at < loop->end; at++) {
        const struct instruction *instruction = &u->code[at];
        loop->steps[at].inside &= all[at].reached;
        if (!loop->steps[at].inside)
            continue;
        if (instruction->opcode == OP_SPAWN) {
            struct holdings passed = {.reached = true};
            for (uint32_t i = 0; i < u->procedure->arity; i++)
                passed.terms[i] = all[at].terms[list_of(instruction)[i]];
            merge(&next, &passed);
            continue;
        }
        name_step(loop, at, &all[at]);
        if (opcode_info(instruction->opcode)->continues)
            merge(&all[at + 1], &all[at]);
        for (uint32_t i = 0; i < instruction->count; i++)
            if (operand_kind(instruction, i) == 'j')
                merge(&all[instruction->operands[i]], &all[at]);
    }
    memory_free(all);
    return next;
}

struct term loop_term(const struct loop *loop, uint32_t term) {
    if (!(term & OPERAND_CONSTANT))
        return term == NO_TERM ? (struct term){.step = NO_TERM} : loop->terms[term];
    const struct constant *constant = &loop->u.program->constants.items[term & ~OPERAND_CONSTANT];
    bool is_plain = constant->kind == CONSTANT_INTEGER || constant->kind == CONSTANT_BOOLEAN;
    return (struct term){
        .course = is_plain ? FIXED : VARYING, .step = NO_TERM, .is_plain = is_plain};
}

/* ---- The course of each term ---- */

static int64_t if_short(int64_t stride) {
    return stride >= -LONGEST_STRIDE && stride <= LONGEST_STRIDE ? stride : 0;
}

/* The term's value if it is a small constant, or else 0. */
static int64_t small_constant(const struct loop *loop, uint32_t term) {
    return term & OPERAND_CONSTANT
               ? if_short(loop->u.program->constants.items[term & ~OPERAND_CONSTANT].number)
               : 0;
}

static struct term arithmetic_term(const struct loop *loop, uint32_t at) {
    const uint32_t *operands = loop->steps[at].operands;
    enum opcode opcode = loop->u.code[at].opcode;
    struct term a = loop_term(loop, operands[0]), b = loop_term(loop, operands[1]);
    struct term result = {.step = NO_TERM, .is_plain = true};
    bool by_constant = small_constant(loop, operands[1]) > 0;
    if (opcode == OP_MUL)
        result.is_modest = a.course == LINEAR && b.course == LINEAR;
    else if (opcode == OP_ADD)
        result.is_modest = (a.is_modest && (b.course == LINEAR || by_constant ||
                                            (b.course == FIXED && operands[1] < NO_TERM))) ||
                           (b.is_modest && a.course != VARYING && operands[0] < NO_TERM);
    else if (opcode != OP_SUB)
        result.is_modest = a.is_modest && by_constant;
    if (a.course == VARYING || b.course == VARYING)
        return result;
    if (a.course == FIXED && b.course == FIXED) {
        result.course = FIXED;
    } else if (opcode == OP_ADD || opcode == OP_SUB) {
        result.course = LINEAR;
        if ((a.course == FIXED || a.stride) && (b.course == FIXED || b.stride))
            result.stride = if_short(opcode == OP_ADD ? a.stride + b.stride : a.stride - b.stride);
    } else if (opcode == OP_MUL && a.course != b.course) {
        result.course = LINEAR;
        result.stride = if_short(a.stride * small_constant(loop, operands[1]) +
                                 b.stride * small_constant(loop, operands[0]));
    }
    return result;
}

/* Whether the loop cannot change the item that an instruction gets. An item that is itself an array
 * is safe from stores of numbers, which go to arrays of another type. */
static bool item_stays(const struct loop *loop, uint32_t get) {
    bool is_array = false, stores = false;
    for (uint32_t at = 0; at < loop->end; at++) {
        const struct lap_step *step = &loop->steps[at];
        const struct instruction *instruction = &loop->u.code[at];
        if (!step->inside || !is_access(instruction))
            continue;
        is_array |= step->operands[0] == FIRST_RESULT + get;
        if (!is_primitive(instruction, PRIMITIVE_array_set))
            continue;
        stores = true;
        if (!loop_term(loop, step->operands[2]).is_plain &&
            !(loop->u.facts[at].reals & register_bit(list_of(instruction)[2])))
            return false;
    }
    return is_array || !stores;
}

static bool is_fixed(const struct loop *loop, uint32_t term) {
    return loop_term(loop, term).course == FIXED;
}

static bool reads_what_is_fixed(const struct loop *loop, uint32_t at) {
    const struct lap_step *step = &loop->steps[at];
    const struct instruction *instruction = &loop->u.code[at];
    if (!step->always || !is_fixed(loop, step->operands[0]))
        return false;
    if (is_primitive(instruction, PRIMITIVE_array_get))
        return is_fixed(loop, step->operands[1]) && item_stays(loop, at);
    return is_primitive(instruction, PRIMITIVE_array_length) ||
           is_primitive(instruction, PRIMITIVE_string_length) || instruction->opcode == OP_SELECT ||
           instruction->opcode == OP_FIELD;
}

static bool gives_plain(const struct instruction *instruction) {
    if (instruction->opcode != OP_PRIMITIVE)
        return opcode_is_comparison(instruction->opcode);
    const char *result =
        strchr(primitive_info(instruction->operands[CALL_PRIMITIVE])->signature, '>');
    return result[1] == 'i' || result[1] == 'b';
}

static void follow_steps(struct loop *loop) {
    for (uint32_t at = 0; at < loop->end; at++) {
        const struct instruction *instruction = &loop->u.code[at];
        if (!loop->steps[at].inside || !writes_of(instruction))
            continue;
        loop->terms[FIRST_RESULT + at] =
            is_arithmetic(instruction->opcode)
                ? arithmetic_term(loop, at)
                : (struct term){.course = reads_what_is_fixed(loop, at) ? FIXED : VARYING,
                                .step = NO_TERM,
                                .is_plain = gives_plain(instruction)};
    }
}

/* A counter is a parameter that gains a fixed term in each lap, or loses a constant. */
static void find_counter(struct loop *loop, uint32_t parameter, uint32_t next) {
    if (next < FIRST_RESULT || next >= NO_TERM)
        return;
    const uint32_t *operands = loop->steps[next - FIRST_RESULT].operands;
    enum opcode opcode = loop->u.code[next - FIRST_RESULT].opcode;
    uint32_t other = operands[operands[0] == parameter];
    if ((operands[0] != parameter && operands[1] != parameter) || !is_fixed(loop, other))
        return;
    int64_t constant = small_constant(loop, other);
    if (opcode == OP_ADD)
        loop->terms[parameter] = (struct term){LINEAR, constant, other, true, false};
    else if (opcode == OP_SUB && operands[0] == parameter && constant)
        loop->terms[parameter] = (struct term){LINEAR, -constant, NO_TERM, true, false};
}

/* ---- What a test before the laps can settle ---- */

enum opcode loop_condition(const struct loop *loop, uint32_t at, uint32_t *linear,
                           uint32_t *fixed) {
    const uint32_t *operands = loop->steps[at].operands;
    enum opcode holds = branch_comparison(loop->u.code[at].opcode);
    bool mirrored = is_fixed(loop, operands[0]);
    *linear = operands[mirrored];
    *fixed = operands[!mirrored];
    if (loop->steps[at + 1].inside)
        holds = comparison_opposite(holds);
    return mirrored ? comparison_mirrored(holds) : holds;
}

static bool counts(const struct loop *loop, uint32_t at) {
    uint32_t linear, fixed;
    enum opcode holds = loop_condition(loop, at, &linear, &fixed);
    struct term term = loop_term(loop, linear);
    if (!loop->steps[at].always || term.course != LINEAR || !is_fixed(loop, fixed) ||
        holds == OP_EQ)
        return false;
    if (!term.stride)
        return term.step != NO_TERM;
    return holds == OP_NE || (term.stride > 0) == (holds == OP_LT || holds == OP_LE);
}

/* An access that only some laps make is often one that the others must not. */
static bool is_foreseen(const struct loop *loop, uint32_t access) {
    const uint32_t *operands = loop->steps[access].operands;
    bool same[LONGEST_LOOP] = {false};
    for (uint32_t at = 0; at < loop->end; at++)
        same[at] = loop->steps[at].inside && is_access(&loop->u.code[at]) &&
                   memcmp(loop->steps[at].operands, operands, 2 * sizeof *operands) == 0;
    return is_fixed(loop, operands[0]) && loop_term(loop, operands[1]).course != VARYING &&
           every_lap_runs_one(&loop->u, same);
}

static bool settle_steps(struct loop *loop) {
    bool counted = false;
    for (uint32_t at = 0; at < loop->end; at++) {
        struct lap_step *step = &loop->steps[at];
        const struct instruction *instruction = &loop->u.code[at];
        if (!step->inside)
            continue;
        step->in_bounds = is_access(instruction) && is_foreseen(loop, at);
        if (!opcode_is_branch(instruction->opcode) ||
            (step[1].inside && loop->steps[instruction->operands[BRANCH_TARGET]].inside))
            continue;
        step->counts = counts(loop, at);
        counted |= step->counts;
        loop->leaves |= !step->counts;
    }
    return counted;
}

/* Arrays and records are read ahead of their turn, which only their types make safe. */
bool loop_analyse(const struct unit *u, struct loop *loop) {
    if (!u->plan->loops || u->plan->large || u->procedure->count > LONGEST_LOOP ||
        u->program->overlays_types)
        return false;
    *loop = (struct loop){.u = *u};
    if (!find_steps(loop))
        return false;
    struct holdings next = name_terms(loop);
    for (uint32_t i = 0; i < u->procedure->arity; i++) {
        bool stays = next.terms[i] == i && !(u->plan->reals & register_bit(i));
        loop->terms[i] = (struct term){.course = stays ? FIXED : VARYING, .step = NO_TERM};
    }
    /* The first pass finds the plain terms, on which some fixed ones depend. Counters need those.
     */
    follow_steps(loop);
    follow_steps(loop);
    for (uint32_t i = 0; i < u->procedure->arity; i++)
        find_counter(loop, i, next.terms[i]);
    follow_steps(loop);
    return settle_steps(loop);
}
