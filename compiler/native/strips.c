/* A strip is a number of whole laps. The test before it works out each fixed or linear term N for
 * the first lap, as aN, and each linear one for the last, as zN. If one of them would fail, or few
 * laps remain, or the fuel is spent, the ordinary code goes on from there. So it is still that code
 * which reports those errors, ends the loop and pauses it. */
#include "compiler/native/strips.h"

#include "compiler/native/compute.h"
#include "compiler/native/lanes.h"
#include "compiler/native/notes.h"
#include "compiler/native/process.h"

#include <inttypes.h>

static bool find_loop(const struct writer *w, struct loop *loop) {
    const struct unit *u = &w->u;
    if (w->cold || w->kind == FUNCTION_METHOD || !loop_analyse(u, loop))
        return false;
    if (w->kind == FUNCTION_RUN)
        return true;
    if (w->reply == NO_REGISTER)
        return false;
    for (uint32_t at = 0; at < loop->end; at++)
        if (loop->steps[at].inside &&
            unit_reply_use(u, at, u->plan->reply, false) !=
                (unit_loops_at(u, at) ? REPLY_HANDED_ON : REPLY_UNTOUCHED))
            return false;
    return !unit_may_overtake(u, 0, u->plan->reply, false);
}

/* ---- The test ---- */

/* `lap` is 'a' or 'z'. */
static struct piece_of_c term_in(const struct writer *w, const struct loop *loop, char lap,
                                 uint32_t term) {
    if (term & OPERAND_CONSTANT)
        return value_in(w, term);
    return piece("%c%u", loop->terms[term].course == FIXED ? 'a' : lap, term);
}

static struct piece_of_c stride_of(const struct writer *w, const struct loop *loop, uint32_t term) {
    return loop->terms[term].stride
               ? piece("%" PRId64, loop->terms[term].stride)
               : piece("integer_of(%s)", term_in(w, loop, 'a', loop->terms[term].step).text);
}

static void write_term(struct writer *w, const struct loop *loop, char lap, uint32_t at) {
    const struct instruction *instruction = &w->u.code[at];
    const uint32_t *operands = loop->steps[at].operands;
    struct piece_of_c name = term_in(w, loop, lap, FIRST_RESULT + at);
    struct piece_of_c first = term_in(w, loop, lap, operands[0]);
    if (is_arithmetic(instruction->opcode))
        write_line(w, "FORESEE(%s, %s, %s, %s);", name.text, opcode_info(instruction->opcode)->name,
                   first.text, term_in(w, loop, lap, operands[1]).text);
    else if (instruction->opcode == OP_SELECT)
        write_line(w, "VALUE %s = items_of(%s)[%u];", name.text, first.text,
                   instruction->operands[SELECT_INDEX]);
    else if (instruction->opcode == OP_FIELD)
        write_line(w, "VALUE %s = %s;", name.text,
                   field_of(w, first.text, instruction->operands[FIELD_NAME]).text);
    else if (is_access(instruction))
        write_line(w, "VALUE %s = array_at(%s, %s);", name.text, first.text,
                   term_in(w, loop, lap, operands[1]).text);
    else
        write_line(w, "VALUE %s = inline_%s(%s);", name.text,
                   primitive_info(instruction->operands[CALL_PRIMITIVE])->name, first.text);
}

static void write_count(struct writer *w, const struct loop *loop, uint32_t at) {
    static const char *const names[OPCODE_COUNT] = {[OP_NE] = "unequal",
                                                    [OP_LT] = "less",
                                                    [OP_LE] = "at_most",
                                                    [OP_GT] = "greater",
                                                    [OP_GE] = "at_least"};
    uint32_t linear, fixed;
    enum opcode holds = loop_condition(loop, at, &linear, &fixed);
    write_line(w, "count = laps_%s(count, a%u, %s, %s);", names[holds], linear,
               term_in(w, loop, 'a', fixed).text, stride_of(w, loop, linear).text);
    write_line(w, "REQUIRE(count >= SHORTEST_STRIP);");
}

/* Works out, for one lap, the terms that have this course, and tests those that are indices. */
static void write_terms(struct writer *w, const struct loop *loop, char lap, enum course course) {
    for (uint32_t at = 0; at < loop->end; at++) {
        const struct lap_step *step = &loop->steps[at];
        if (step->in_bounds && loop_term(loop, step->operands[1]).course == course)
            write_line(w, "REQUIRE(array_has(a%u, %s));", step->operands[0],
                       term_in(w, loop, lap, step->operands[1]).text);
        if (step->result == FIRST_RESULT + at && loop->terms[step->result].course == course)
            write_term(w, loop, lap, at);
        if (step->counts && lap == 'a' && course == LINEAR)
            write_count(w, loop, at);
    }
}

static bool is_modest_step(const struct loop *loop, uint32_t at) {
    return loop->steps[at].inside && is_arithmetic(loop->u.code[at].opcode) &&
           loop->terms[loop->steps[at].result].is_modest;
}

/* Modest term N is held without its tag, as nN. */
static void write_modest_terms(struct writer *w, const struct loop *loop) {
    for (uint32_t at = 0; at < loop->end; at++) {
        if (!is_modest_step(loop, at) || loop->steps[at].result != FIRST_RESULT + at)
            continue;
        write_line(w, "uint64_t n%u = 0;", FIRST_RESULT + at);
        for (uint32_t i = 0; i < 2; i++) {
            uint32_t term = loop->steps[at].operands[i];
            if (term < NO_TERM && loop->terms[term].course != VARYING)
                write_line(w, "REQUIRE(are_small(a%u, %s));", term,
                           term_in(w, loop, 'z', term).text);
        }
    }
}

static void write_test(struct writer *w, const struct loop *loop) {
    for (uint32_t i = 0; i < w->u.procedure->arity; i++)
        if (loop->terms[i].course != VARYING)
            write_line(w, "VALUE a%u = r%u;", i, i);
    write_terms(w, loop, 'a', FIXED);
    write_terms(w, loop, 'a', LINEAR);
    for (uint32_t i = 0; i < w->u.procedure->arity; i++)
        if (loop->terms[i].course == LINEAR)
            write_line(w, "FORESEE_COUNTER(z%u, a%u, %s, count - 1);", i, i,
                       stride_of(w, loop, i).text);
    write_terms(w, loop, 'z', LINEAR);
    write_modest_terms(w, loop);
}

/* ---- Bare integers ----
 *
 * Tags lengthen every chain of shifts and products. So in a loop that has those, register N has a
 * twin bN, which holds its integer without the tag. Each step sets both, and the C compiler drops
 * whichever is not used. The twin of any other kind of value means nothing. */

static const char *bare_form(const struct instruction *instruction) {
    static const char *const names[PRIMITIVE_COUNT] = {[PRIMITIVE_bits_and] = "and",
                                                       [PRIMITIVE_bits_or] = "or",
                                                       [PRIMITIVE_bits_xor] = "xor",
                                                       [PRIMITIVE_bits_shift_left] = "shift_left",
                                                       [PRIMITIVE_bits_shift_right] = "shift_right",
                                                       [PRIMITIVE_bits_wrap_add] = "wrap_add",
                                                       [PRIMITIVE_bits_wrap_multiply] =
                                                           "wrap_multiply"};
    return instruction->opcode == OP_PRIMITIVE ? names[instruction->operands[CALL_PRIMITIVE]]
                                               : NULL;
}

static bool has_twins(const struct loop *loop) {
    for (uint32_t at = 0; at < loop->end; at++)
        if (loop->steps[at].inside && (bare_form(&loop->u.code[at]) || is_modest_step(loop, at)))
            return true;
    return false;
}

static struct piece_of_c bare(const struct writer *w, uint32_t operand) {
    return operand & OPERAND_CONSTANT ? piece("integer_of(%s)", value_in(w, operand).text)
                                      : piece("b%u", operand);
}

static void declare_twins(struct writer *w, const struct loop *loop) {
    register_set declared = 0;
    for (uint32_t i = 0; i < w->u.procedure->arity; i++) {
        bool is_set = w->u.facts->live & ~w->u.facts->reals & register_bit(i);
        write_line(w, "int64_t b%u MAYBE_UNUSED = %s;", i,
                   is_set ? piece("integer_of(r%u)", i).text : "0");
        declared |= register_bit(i);
    }
    for (uint32_t at = 0; at < loop->end; at++) {
        if (!loop->steps[at].inside || !writes_of(&w->u.code[at]))
            continue;
        uint32_t result = w->u.code[at].operands[ANY_RESULT];
        if (!(declared & register_bit(result)))
            write_line(w, "int64_t b%u MAYBE_UNUSED = 0;", result);
        declared |= register_bit(result);
    }
}

/* A step with a bare form sets its twin first. Any other has already set its register. */
static void write_twin(struct writer *w, const struct loop *loop) {
    static const char signs[OPCODE_COUNT] = {[OP_ADD] = '+', [OP_SUB] = '-', [OP_MUL] = '*'};
    const struct instruction *instruction = &w->u.code[w->at];
    const uint32_t *operands = instruction->operands;
    if (!writes_of(instruction) || w->reals & register_bit(operands[ANY_RESULT]))
        return;
    uint32_t result = operands[ANY_RESULT], term = loop->steps[w->at].result;
    if (instruction->opcode == OP_MOVE) {
        if (operands[MOVE_SOURCE] != result)
            write_line(w, "b%u = %s;", result, bare(w, operands[MOVE_SOURCE]).text);
    } else if (bare_form(instruction)) {
        write_line(w, "b%u = bare_%s(%s, %s);", result, bare_form(instruction),
                   bare(w, list_of(instruction)[0]).text, bare(w, list_of(instruction)[1]).text);
    } else if (loop->terms[term].course == LINEAR) {
        write_line(w, "b%u = %s %c %s;", result, bare(w, operands[BINARY_LEFT]).text,
                   signs[instruction->opcode], bare(w, operands[BINARY_RIGHT]).text);
    } else {
        write_line(w, "b%u = integer_of(r%u);", result, result);
    }
}

static void write_next_twins(struct writer *w, const struct instruction *spawn) {
    for (uint32_t i = 0; i < w->u.procedure->arity; i++)
        write_line(w, "int64_t next_b%u = b%u;", i, list_of(spawn)[i]);
    for (uint32_t i = 0; i < w->u.procedure->arity; i++)
        write_line(w, "b%u = next_b%u;", i, i);
}

/* ---- The laps ---- */

static void write_jump(struct writer *w, const struct loop *loop, uint32_t target) {
    register_set reals = w->reals;
    if (loop->steps[target].inside) {
        write_boxing(w, w->u.facts[target].live & ~w->u.facts[target].reals);
        write_line(w, "goto lap%u;", target);
    } else {
        write_line(w, "m->scheduler.fuel -= count - left;");
        write_goto(w, w->phase, target);
    }
    w->reals = reals;
}

/* Returns whether the next instruction follows. */
static bool write_branch(struct writer *w, const struct loop *loop) {
    const struct instruction *branch = &w->u.code[w->at];
    uint32_t target = branch->operands[BRANCH_TARGET];
    bool counts = loop->steps[w->at].counts, follows = loop->steps[w->at + 1].inside;
    if (!counts) {
        open_block(w, "if (%s) ", branch_condition(w, branch).text);
        write_jump(w, loop, target);
        close_block(w);
    }
    if (!follows)
        write_jump(w, loop, counts ? target : w->at + 1);
    return follows;
}

/* A processor cannot foresee a walk down a column of a table, so a later row is asked for early. */
static void write_prefetch(struct writer *w, const struct loop *loop) {
    const uint32_t *cell = loop->steps[w->at].operands;
    if (cell[0] < FIRST_RESULT || cell[0] >= NO_TERM || loop_term(loop, cell[1]).course != FIXED)
        return;
    const struct lap_step *row = &loop->steps[cell[0] - FIRST_RESULT];
    int64_t stride = row->in_bounds ? loop_term(loop, row->operands[1]).stride : 0;
    if (stride)
        write_line(w,
                   "prefetch_column(a%u, advanced(%s, %" PRId64 ", count - left), %s, %" PRId64
                   ", left);",
                   row->operands[0], term_in(w, loop, 'a', row->operands[1]).text, stride,
                   term_in(w, loop, 'a', cell[1]).text, stride);
}

static void write_access(struct writer *w, const struct loop *loop) {
    const struct lap_step *step = &loop->steps[w->at];
    const struct instruction *access = &w->u.code[w->at];
    const uint32_t *arguments = list_of(access);
    struct piece_of_c array = value_in(w, arguments[0]), index = value_in(w, arguments[1]);
    uint32_t result = access->operands[CALL_RESULT];
    write_prefetch(w, loop);
    if (!step->in_bounds)
        write_line(w, "require_item(m, %s, %s, %s);", step_owing(w).text, array.text, index.text);
    if (is_primitive(access, PRIMITIVE_array_get)) {
        write_line(w, "r%u = *item_of(%s, %s);", result, array.text, index.text);
        return;
    }
    if (loop_term(loop, step->operands[2]).is_plain)
        write_line(w, "*item_of(%s, %s) = %s;", array.text, index.text,
                   value_in(w, arguments[2]).text);
    else if (w->reals & register_bit(arguments[2]))
        write_line(w, "put_real(m, %s, %s, f%u);", array.text, index.text, arguments[2]);
    else
        write_line(w, "array_put(&m->heap, %s, %s, r%u);", array.text, index.text, arguments[2]);
    write_line(w, "r%u = 0;", result);
}

static struct piece_of_c untagged(const struct writer *w, const struct loop *loop, uint32_t i) {
    uint32_t term = loop->steps[w->at].operands[i];
    return loop_term(loop, term).is_modest
               ? piece("n%u", term)
               : piece("(uint64_t)%s", bare(w, w->u.code[w->at].operands[BINARY_LEFT + i]).text);
}

static void write_modest_step(struct writer *w, const struct loop *loop) {
    static const char signs[OPCODE_COUNT] = {
        [OP_ADD] = '+', [OP_MUL] = '*', [OP_DIV] = '/', [OP_REM] = '%'};
    const struct instruction *instruction = &w->u.code[w->at];
    write_line(w, "r%u = value_of_integer((int64_t)(n%u = %s %c %s));",
               instruction->operands[BINARY_RESULT], loop->steps[w->at].result,
               untagged(w, loop, 0).text, signs[instruction->opcode], untagged(w, loop, 1).text);
}

static void write_assignment(struct writer *w, const struct loop *loop) {
    const struct instruction *instruction = &w->u.code[w->at];
    const uint32_t *operands = instruction->operands;
    uint32_t result = loop->steps[w->at].result;
    enum course course = instruction->opcode == OP_MOVE ? VARYING : loop->terms[result].course;
    if (course == FIXED)
        write_line(w, "r%u = a%u;", operands[ANY_RESULT], result);
    else if (course == LINEAR)
        write_line(w, "r%u = unchecked_%s(%s, %s);", operands[BINARY_RESULT],
                   opcode_info(instruction->opcode)->name, value_in(w, operands[BINARY_LEFT]).text,
                   value_in(w, operands[BINARY_RIGHT]).text);
    else if (is_modest_step(loop, w->at))
        write_modest_step(w, loop);
    else if (is_primitive(instruction, PRIMITIVE_real_of_integer) &&
             loop_term(loop, loop->steps[w->at].operands[0]).is_modest)
        write_line(w, "f%u = (double)(int64_t)n%u;", operands[CALL_RESULT],
                   loop->steps[w->at].operands[0]);
    else if (is_access(instruction))
        write_access(w, loop);
    else if (!bare_form(instruction))
        write_computation(w, instruction);
    w->reals = reals_after(w->u.program, instruction, w->reals);
    if (!has_twins(loop))
        return;
    write_twin(w, loop);
    if (bare_form(instruction))
        write_line(w, "r%u = value_of_integer(b%u);", operands[CALL_RESULT], operands[CALL_RESULT]);
}

/* Returns whether the next instruction follows. */
static bool write_step(struct writer *w, const struct loop *loop) {
    const struct instruction *instruction = &w->u.code[w->at];
    if (opcode_is_branch(instruction->opcode))
        return write_branch(w, loop);
    if (instruction->opcode == OP_JUMP) {
        write_jump(w, loop, instruction->operands[JUMP_TARGET]);
    } else if (instruction->opcode == OP_SPAWN) {
        open_block(w, "%s", "");
        if (has_twins(loop))
            write_next_twins(w, instruction);
        write_next_arguments(w, instruction);
        write_line(w, "continue;");
        close_block(w);
    } else {
        write_assignment(w, loop);
        return true;
    }
    return false;
}

static void write_laps(struct writer *w, const struct loop *loop) {
    bool follows = false;
    if (has_twins(loop))
        declare_twins(w, loop);
    open_block(w, "for (; LIKELY(left > 0); left--) ");
    for (w->at = 0; w->at < loop->end; w->at++) {
        const struct instruction_plan *facts = &w->u.facts[w->at];
        if (!loop->steps[w->at].inside)
            continue;
        if (follows)
            write_boxing(w, facts->live & ~facts->reals);
        if (facts->is_target)
            buffer_format(w->c, "lap%u: MAYBE_UNUSED;\n", w->at);
        w->reals = facts->reals;
        follows = write_step(w, loop);
    }
    close_block(w);
}

static void write_use_of_lanes(struct writer *w, const struct loop *loop) {
    open_block(w, "if (lanes_are_worthwhile(count)) ");
    start_line(w);
    buffer_add_text(w->c, "int64_t done = ");
    add_lanes_call(w, loop);
    buffer_add_text(w->c, ";\n");
    for (uint32_t i = 0; i < w->u.procedure->arity; i++)
        if (loop->terms[i].course == LINEAR)
            write_line(w, "r%u = advanced(r%u, %" PRId64 ", done);", i, i, loop->terms[i].stride);
    write_line(w, "left -= done;");
    write_line(w, "m->scheduler.fuel += lanes_refund(done);");
    close_block(w);
}

void write_strip_helpers(struct writer *w) {
    struct loop loop;
    if (find_loop(w, &loop) && loop_suits_lanes(&loop))
        write_lanes(w, &loop);
}

/* A lap that leaves may jump past the function's check of the C stack, so that is made here. */
void write_strips(struct writer *w, enum phase phase) {
    struct loop loop;
    if (!find_loop(w, &loop))
        return;
    const char *longest = loop.may_be_slow ? "LAPS" : "LONGEST_STRIP";
    w->phase = phase;
    w->reals = w->u.facts->reals;
    open_block(w, "while (m->scheduler.fuel > 0) ");
    if (w->kind == FUNCTION_CALL && loop.leaves && !w->u.plan->computes_only)
        write_line(w, "REQUIRE(!must_pause(m));");
    write_line(w, "int64_t count = %s;", longest);
    write_test(w, &loop);
    write_line(w, "int64_t left = count;");
    if (loop_suits_lanes(&loop))
        write_use_of_lanes(w, &loop);
    write_laps(w, &loop);
    write_line(w, "m->scheduler.fuel -= count;");
    write_line(w, "REQUIRE(count == %s);", longest);
    close_block(w);
    w->reals = w->u.facts->reals;
}
