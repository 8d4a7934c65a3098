/* Every lane runs every instruction. The mask `on` holds the lanes whose lap really does, and `toN`
 * those that have jumped to instruction N. Register N is the vector vN.
 *
 * A group of laps stores nothing until its end. If any lane has by then become `odd`, by an
 * overflow or by storing a cell, the group is dropped, and the strip runs those laps one at a time.
 */
#include "compiler/native/lanes.h"

#include "compiler/native/compute.h"

#include <inttypes.h>

/* ---- Which loops suit ---- */

/* The macro of machine/native/strips.h that does what the instruction does, or NULL. */
static const char *operation(const struct instruction *instruction) {
    static const char *const opcodes[OPCODE_COUNT] = {
        [OP_ADD] = "ADD", [OP_SUB] = "SUB", [OP_EQ] = "EQ", [OP_NE] = "NE",
        [OP_LT] = "LT",   [OP_GE] = "GE",   [OP_GT] = "GT", [OP_LE] = "LE"};
    static const char *const primitives[] = {
        [PRIMITIVE_bits_and] = "AND",    [PRIMITIVE_bits_or] = "OR",
        [PRIMITIVE_bits_xor] = "XOR",    [PRIMITIVE_value_equal] = "EQUAL",
        [PRIMITIVE_value_less] = "LESS", [PRIMITIVE_value_less_equal] = "LESS_EQUAL"};
    if (instruction->opcode != OP_PRIMITIVE)
        return opcodes[instruction->opcode];
    uint32_t primitive = instruction->operands[CALL_PRIMITIVE];
    return primitive < COUNT_OF(primitives) ? primitives[primitive] : NULL;
}

/* Whether the term's lanes follow from its value in the first lap. */
static bool is_spread(const struct loop *loop, uint32_t term) {
    return loop_term(loop, term).course == FIXED || loop_term(loop, term).stride;
}

static bool is_store(const struct loop *loop, uint32_t at) {
    return loop->steps[at].inside && is_primitive(&loop->u.code[at], PRIMITIVE_array_set);
}

/* Whether the instruction reads or writes an array in each group. */
static bool touches_memory(const struct loop *loop, uint32_t at) {
    return loop->steps[at].in_bounds && !is_spread(loop, loop->steps[at].result);
}

static bool has_fixed_index(const struct loop *loop, uint32_t at) {
    return loop_term(loop, loop->steps[at].operands[1]).course == FIXED;
}

static bool suits_lanes(const struct loop *loop, uint32_t at) {
    const struct lap_step *step = &loop->steps[at];
    const struct instruction *instruction = &loop->u.code[at];
    enum opcode opcode = instruction->opcode;
    for (uint32_t i = 0; i < COUNT_OF(step->operands); i++)
        if (step->operands[i] & OPERAND_CONSTANT && !is_spread(loop, step->operands[i]))
            return false;
    if (is_access(instruction))
        return step->in_bounds && (loop_term(loop, step->operands[1]).stride == 1 ||
                                   (has_fixed_index(loop, at) && !is_store(loop, at)));
    return opcode == OP_MOVE || opcode == OP_JUMP || opcode == OP_SPAWN ||
           opcode_is_branch(opcode) || is_spread(loop, step->result) || operation(instruction);
}

bool loop_suits_lanes(const struct loop *loop) {
    bool stores = false;
    for (uint32_t i = 0; i < loop->u.procedure->arity; i++)
        if (!is_spread(loop, i))
            return false;
    for (uint32_t at = 0; at < loop->end; at++) {
        if (loop->steps[at].inside && !suits_lanes(loop, at))
            return false;
        stores |= is_store(loop, at);
    }
    return stores && !loop->leaves;
}

/* ---- One group of laps ---- */

static struct piece_of_c spread(const struct writer *w, const struct loop *loop, uint32_t term) {
    if (term & OPERAND_CONSTANT)
        return piece("SPREAD(%s)", value_in(w, term).text);
    return piece("RAMP(a%u, %" PRId64 ", done)", term, loop->terms[term].stride);
}

static struct piece_of_c lanes_in(const struct writer *w, const struct loop *loop,
                                  uint32_t operand) {
    return operand & OPERAND_CONSTANT ? spread(w, loop, operand) : piece("v%u", operand);
}

static void write_store(struct writer *w, const struct loop *loop, uint32_t store) {
    write_line(w, "lanes item%u = v%u, on%u = on;", store, list_of(&w->u.code[store])[2], store);
    if (!loop_term(loop, loop->steps[store].operands[2]).is_plain)
        write_line(w, "odd |= on & LANES_ARE_CELLS(item%u);", store);
    for (uint32_t at = 0; at < loop->end; at++)
        if (touches_memory(loop, at) && has_fixed_index(loop, at))
            write_line(w, "odd |= on & LANES_LIE_AT(p%u + done, p%u);", store, at);
}

/* `needed` holds the registers that lanes which have jumped ahead will read. */
static void write_result(struct writer *w, const struct loop *loop, uint32_t at,
                         register_set needed) {
    const struct instruction *instruction = &w->u.code[at];
    const uint32_t *operands = instruction->operands;
    const uint32_t *sources =
        instruction->opcode == OP_PRIMITIVE ? list_of(instruction) : operands + BINARY_LEFT;
    uint32_t result = operands[ANY_RESULT];
    if (is_store(loop, at)) {
        write_store(w, loop, at);
        write_line(w, "made = SPREAD(0);");
    } else if (instruction->opcode == OP_MOVE) {
        write_line(w, "made = %s;", lanes_in(w, loop, operands[MOVE_SOURCE]).text);
    } else if (is_spread(loop, loop->steps[at].result)) {
        write_line(w, "made = %s;", spread(w, loop, loop->steps[at].result).text);
    } else if (is_access(instruction)) {
        write_line(
            w, has_fixed_index(loop, at) ? "made = SPREAD(*p%u);" : "made = LANES_AT(p%u + done);",
            at);
    } else {
        write_line(w, "LANES_%s(%s, %s);", operation(instruction),
                   lanes_in(w, loop, sources[0]).text, lanes_in(w, loop, sources[1]).text);
    }
    if (needed & register_bit(result))
        write_line(w, "v%u = BLEND(on, made, v%u);", result, result);
    else
        write_line(w, "v%u = made;", result);
}

/* Where a step sends some lanes, or 0. */
static uint32_t target_of(const struct loop *loop, uint32_t at) {
    const struct instruction *instruction = &loop->u.code[at];
    uint32_t target = instruction->opcode == OP_JUMP          ? instruction->operands[JUMP_TARGET]
                      : opcode_is_branch(instruction->opcode) ? instruction->operands[BRANCH_TARGET]
                                                              : 0;
    return loop->steps[at].inside && loop->steps[target].inside ? target : 0;
}

static void write_step(struct writer *w, const struct loop *loop, uint32_t at) {
    const struct instruction *instruction = &w->u.code[at];
    uint32_t target = target_of(loop, at);
    register_set needed = 0;
    for (uint32_t before = 0; before < at; before++)
        if (target_of(loop, before) > at)
            needed |= w->u.facts[target_of(loop, before)].live;
    if (loop->steps[at].always)
        write_line(w, "on = ALL_LANES;");
    else if (w->u.facts[at].is_target)
        write_line(w, "on |= to%u;", at);
    if (writes_of(instruction))
        write_result(w, loop, at, needed);
    else if (instruction->opcode == OP_SPAWN)
        write_line(w, "on = SPREAD(0);");
    else if (target && (instruction->opcode == OP_JUMP || loop->steps[at].counts))
        write_line(w, "to%u |= on, on = SPREAD(0);", target);
    else if (target)
        write_line(w, "LANES_BRANCH(to%u, v%u, %s, %s);", target,
                   instruction->operands[BRANCH_LEFT],
                   relation(branch_comparison(instruction->opcode)),
                   lanes_in(w, loop, instruction->operands[BRANCH_RIGHT]).text);
}

static void write_group(struct writer *w, const struct loop *loop) {
    write_line(w, "LANES on = ALL_LANES, odd = SPREAD(0), made;");
    for (uint32_t i = 0; i < w->u.procedure->registers; i++)
        write_line(w, "LANES v%u = %s;", i,
                   i < w->u.procedure->arity ? spread(w, loop, i).text : "SPREAD(0)");
    for (uint32_t at = 0; at < loop->end; at++)
        if (loop->steps[at].inside && w->u.facts[at].is_target)
            write_line(w, "LANES to%u = SPREAD(0);", at);
    for (uint32_t at = 0; at < loop->end; at++)
        if (loop->steps[at].inside)
            write_step(w, loop, at);
    write_line(w, "REQUIRE(LIKELY(!ANY_LANE(odd)));");
    for (uint32_t at = 0; at < loop->end; at++)
        if (is_store(loop, at))
            write_line(w, "LANES_AT(p%u + done) = BLEND(on%u, item%u, LANES_AT(p%u + done));", at,
                       at, at, at);
}

/* ---- The function ---- */

/* A group's loads come before its stores, and those go in order. That must make no difference. */
static void write_places(struct writer *w, const struct loop *loop) {
    for (uint32_t at = 0; at < loop->end; at++) {
        const uint32_t *terms = loop->steps[at].operands;
        if (touches_memory(loop, at))
            write_line(w, "value *p%u = item_of(a%u, %s);", at, terms[0],
                       terms[1] & OPERAND_CONSTANT ? value_in(w, terms[1]).text
                                                   : piece("a%u", terms[1]).text);
    }
    for (uint32_t store = 0; store < loop->end; store++)
        for (uint32_t at = 0; is_store(loop, store) && at < loop->end; at++)
            if (touches_memory(loop, at) && !has_fixed_index(loop, at) &&
                (at < store || !is_store(loop, at)))
                write_line(w, "if (lanes_clash(p%u, p%u, %d)) return 0;", store, at, at < store);
}

/* The C compiler drops the parameters that are not used. */
static void add_head(struct writer *w, const struct loop *loop, const char *count,
                     const char *type) {
    buffer_add_text(w->c, "lanes_");
    add_function_name(w->c, &w->u, w->kind, 0);
    buffer_format(w->c, "(%s", count);
    for (uint32_t term = 0; term < FIRST_RESULT + loop->end; term++)
        if (is_spread(loop, term) &&
            (term < FIRST_RESULT || loop->steps[term - FIRST_RESULT].result == term))
            buffer_format(w->c, ", %sa%u", type, term);
    buffer_add_byte(w->c, ')');
}

void add_lanes_call(struct writer *w, const struct loop *loop) {
    add_head(w, loop, "count", "");
}

void write_lanes(struct writer *w, const struct loop *loop) {
    buffer_add_text(w->c, "IN_LANES int64_t ");
    add_head(w, loop, "int64_t count", "VALUE ");
    buffer_add_text(w->c, " {\n");
    write_places(w, loop);
    write_line(w, "int64_t done = 0;");
    open_block(w, "for (; done <= count - LANE_COUNT; done += LANE_COUNT) ");
    write_group(w, loop);
    close_block(w);
    write_line(w, "return done;");
    buffer_add_text(w->c, "}\n\n");
}
