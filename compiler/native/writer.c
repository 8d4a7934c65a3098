/* Writes the C functions of a procedure, an instruction at a time, as its plan says.
 *
 * Each has its start, the instructions that it can reach in each phase, and its end. Jumps only go
 * forwards, so one pass for each phase finds them all. */
#include "compiler/native/writer.h"

#include "compiler/native/calls.h"
#include "compiler/native/compute.h"
#include "compiler/native/extent.h"
#include "compiler/native/postpone.h"
#include "compiler/native/strips.h"

enum {
    PIECE_INSTRUCTIONS = 200, /* of a large procedure, in one C function */
    TINY_METHOD = 16,
    SHORT_PROCEDURE = 64, /* in a longer one, a send is not worth the time it takes to compile */
    BURN_EVERY = 256,
    INSTRUCTIONS_PER_FUEL = 16,
};

static void write_source_line(struct writer *w, struct place place) {
    if (place.file == w->shown.file && place.line == w->shown.line)
        return;
    struct buffer line = {0};
    w->shown = place;
    excerpt_add(w->excerpts, place, &line);
    start_line(w);
    buffer_add_text(w->c, "/* ");
    add_comment_text(w->c, buffer_text(&line));
    buffer_add_text(w->c, " */\n");
    buffer_free(&line);
}

static bool is_process_step(enum opcode opcode) {
    return opcode == OP_SEND || opcode == OP_WAIT || opcode == OP_END || opcode == OP_SPAWN ||
           opcode == OP_PLACE || opcode == OP_LAUNCH;
}

/* Returns whether the next instruction follows. */
static bool write_instruction(struct writer *w) {
    const struct instruction *instruction = &w->u.code[w->at];
    if (instruction->opcode == OP_METHOD)
        return true;
    write_source_line(w, instruction->place);
    if (w->u.facts[w->at].asks)
        write_data_cases(w, instruction + 1, instruction + 2);
    enum reply_use use = w->phase == PHASE_OWING
                             ? unit_reply_use(&w->u, w->at, w->reply, w->stateless)
                             : REPLY_UNTOUCHED;
    if (use != REPLY_UNTOUCHED)
        write_reply_use(w, use);
    else if (unit_calls_at(&w->u, w->at))
        write_c_call(w);
    else if (is_process_step(instruction->opcode))
        return write_process_step(w, instruction);
    else {
        write_computation(w, instruction);
        if (!w->u.plan->large)
            w->reals = reals_after(w->u.program, instruction, w->reals);
        return opcode_info(instruction->opcode)->continues;
    }
    return false;
}

/* By instruction: whether the function may go on from there to call or to loop. */
static bool *find_calling(const struct writer *w) {
    const struct unit *u = &w->u;
    bool *calls = memory_allocate(u->procedure->count + 1, sizeof *calls);
    for (uint32_t at = u->procedure->count; at-- > 0;) {
        const struct instruction *instruction = &u->code[at];
        bool hands_on = unit_reply_use(u, at, w->reply, w->stateless) == REPLY_HANDED_ON;
        calls[at] = unit_calls_at(u, at) || (hands_on && !u->plan->computes_only) ||
                    (hands_on && !unit_loops_at(u, at)) ||
                    (opcode_info(instruction->opcode)->continues && calls[at + 1]);
        for (uint32_t i = 0; instruction->opcode != OP_WAIT && i < instruction->count; i++)
            if (operand_kind(instruction, i) == 'j')
                calls[at] |= calls[instruction->operands[i]];
    }
    return calls;
}

/* Where a called function checks its fuel and the C stack: after the tests that lead straight out,
 * so that the end of a recursion costs nothing. NO_REGISTER if it calls nothing. */
static uint32_t place_of_check(const struct writer *w, uint32_t start) {
    bool *calls = find_calling(w);
    uint32_t at = start + (w->kind == FUNCTION_METHOD);
    while (opcode_is_branch(w->u.code[at].opcode) && !w->u.facts[at + 1].is_target &&
           !calls[w->u.code[at].operands[BRANCH_TARGET]])
        at++;
    at = calls[at] ? at : NO_REGISTER;
    memory_free(calls);
    return at;
}

/* Nothing has been done yet, so the body can start over later. */
static void write_check(struct writer *w, uint32_t start, bool always) {
    bool owns_frame = w->owns_frame;
    open_block(w, "if (%s) ", always ? "true" : "must_pause(m)");
    if (w->stateless)
        write_line(w, "fp = take_object(m, channel);");
    w->owns_frame |= w->stateless;
    write_pause(w,
                start ? w->layout->points[w->u.procedure->first + start]
                      : w->layout->entries[w->u.index],
                w->u.facts[start].live);
    w->owns_frame = owns_frame;
    close_block(w);
}

static void write_phase(struct writer *w, enum phase phase, uint32_t start) {
    uint32_t check = phase == PHASE_OWING ? place_of_check(w, start) : NO_REGISTER, written = 0;
    bool overtakes =
        phase == PHASE_OWING && unit_may_overtake(&w->u, start, w->reply, w->stateless);
    bool follows = false;
    if (overtakes)
        check = start + (w->kind == FUNCTION_METHOD);
    w->phase = phase;
    for (w->at = w->from; w->at < w->to; w->at++) {
        const struct instruction_plan *facts = &w->u.facts[w->at];
        if (follows)
            write_boxing(w, facts->live & ~facts->reals);
        if (w->labelled[phase][w->at])
            buffer_format(w->c, "%s%u: MAYBE_UNUSED;\n", phase_name(phase), w->at);
        else if (!follows)
            continue;
        w->reals = facts->reals;
        if (w->at == check)
            write_check(w, start, overtakes);
        if (++written % BURN_EVERY == 0)
            write_line(w, "scheduler_burn(&m->scheduler, %d);", BURN_EVERY / INSTRUCTIONS_PER_FUEL);
        follows = write_instruction(w);
    }
    if (follows)
        write_goto(w, phase, w->to);
}

static void write_loading(struct writer *w, register_set registers, register_set reals) {
    for (; registers; registers &= registers - 1) {
        uint32_t index = (uint32_t)__builtin_ctzll(registers);
        write_line(w,
                   reals & register_bit(index) ? "f%u = real_of(fp->registers[%u]);"
                                               : "r%u = fp->registers[%u];",
                   index, index);
    }
}

/* A frame goes on at the procedure's entry or at a method; a piece of a large procedure, also at
 * wherever another piece has jumped to. */
static void write_dispatch(struct writer *w) {
    const struct unit *u = &w->u;
    open_block(w, u->plan->large ? "switch (at) " : "switch (entry_of(fp)->at.number) ");
    for (uint32_t at = w->to; at-- > w->from;) {
        bool is_method = u->code[at].opcode == OP_METHOD;
        if (!is_method && at != w->from && !(u->plan->large && u->facts[at].is_target))
            continue;
        write_line(w, at == w->from ? "default:" : "case %u:", at);
        if (u->plan->runs_once && is_method)
            write_line(w, "m->awaiting[%u] = 0;", u->index);
        write_loading(w, u->facts[at].live, u->facts[at].reals);
        w->reals = u->facts[at].reals;
        if (at == 0)
            write_strips(w, PHASE_FREE);
        write_goto(w, PHASE_FREE, at + (is_method && at + 1 < w->to));
    }
    close_block(w);
}

static void write_run(struct writer *w) {
    buffer_add_text(w->c, w->cold ? "" : "resume:\n");
    write_dispatch(w);
    write_phase(w, PHASE_FREE, 0);
    buffer_add_text(w->c, "leave: MAYBE_UNUSED;\n");
    if (w->cold) {
        write_line(w, "return next;");
        return;
    }
    start_line(w);
    buffer_add_text(w->c, "if (!goes_on_here(m, &next, ");
    add_function_name(w->c, &w->u, FUNCTION_RUN, 0);
    buffer_add_text(w->c, "))\n");
    write_line(w, "    return next;");
    write_line(w, "fp = next, next = NULL;");
    write_line(w, "goto resume;");
}

static void write_called(struct writer *w, uint32_t start) {
    if (w->kind == FUNCTION_METHOD) {
        write_line(w, w->stateless ? "fp = (struct frame *)channel->last;"
                                   : "fp = take_object(m, channel);");
        write_loading(w, w->u.facts[start].live & ~writes_of(&w->u.code[start]), 0);
    }
    write_strips(w, PHASE_OWING);
    w->labelled[w->reply == NO_REGISTER ? PHASE_FREE : PHASE_OWING][start] = true;
    for (enum phase phase = 0; phase < PHASES; phase++)
        write_phase(w, phase, start);
    if (!w->leaves)
        return;
    buffer_add_text(w->c, "leave:\n");
    write_forwarded_calls(w);
    for (uint32_t i = 1; i <= w->extra_answers; i++)
        write_line(w, "m->arguments[%u] = extra%u;", i, i);
    write_line(w, "return answer;");
}

/* The registers that arrive as the C function's parameters. */
static register_set passed_registers(const struct writer *w, uint32_t start) {
    register_set all = w->kind == FUNCTION_METHOD ? writes_of(&w->u.code[start])
                       : w->kind == FUNCTION_CALL ? register_bit(w->u.procedure->arity) - 1
                                                  : 0;
    return all & ~register_bit(w->reply);
}

static void begin(struct writer *w, uint32_t start) {
    const struct procedure_plan *plan = w->u.plan;
    w->reply = w->kind == FUNCTION_METHOD && w->u.facts[start].called
                   ? method_reply(&w->u.code[start])
               : w->kind == FUNCTION_CALL ? plan->reply
                                          : NO_REGISTER;
    w->stateless = w->kind == FUNCTION_METHOD && w->u.facts[start].stateless;
    w->owns_frame = w->kind != FUNCTION_CALL && !w->stateless;
    w->in_line = !w->cold && !plan->runs_once && w->u.procedure->count <= SHORT_PROCEDURE &&
                 (plan->serves || (plan->loops && !plan->computes_only) || w->kind != FUNCTION_RUN);
}

/* A short method is worth copying into its likely callers. No copy may lead back to itself: so
 * the methods that it calls must call none, and only what is never copied tells one. */
bool is_copied_in(const struct writer *w, uint32_t start) {
    if (w->kind != FUNCTION_METHOD)
        return false;
    struct extent extent = unit_extent(&w->u, start);
    return w->u.facts[start].told || (extent.length <= TINY_METHOD && !extent.calls_callers);
}

void write_prototype(struct writer *w, uint32_t start) {
    begin(w, start);
    buffer_add_text(w->c, w->kind == FUNCTION_RUN  ? "SHARED struct frame *"
                          : is_copied_in(w, start) ? "static COPIED_IN struct answer "
                                                   : "SHARED struct answer ");
    add_function_name(w->c, &w->u, w->kind, start);
    buffer_add_text(w->c, w->kind == FUNCTION_RUN      ? "(MACHINE, struct frame *fp"
                          : w->kind == FUNCTION_METHOD ? "(MACHINE, struct channel *channel"
                                                       : "(MACHINE");
    for (register_set left = passed_registers(w, start); left; left &= left - 1) {
        uint32_t index = (uint32_t)__builtin_ctzll(left);
        bool real = w->kind == FUNCTION_CALL && w->u.plan->reals & register_bit(index);
        buffer_format(w->c, real ? ", DOUBLE f%u" : ", VALUE r%u", index);
    }
    buffer_add_byte(w->c, ')');
}

static void declare(struct writer *w, const char *type, const char *name, register_set set) {
    if (!set)
        return;
    buffer_format(w->c, "    %s", type);
    for (const char *comma = ""; set; set &= set - 1, comma = ",")
        buffer_format(w->c, "%s %s%d = 0", comma, name, __builtin_ctzll(set));
    buffer_add_text(w->c, ";\n");
}

static void write_variables(struct writer *w, uint32_t start) {
    register_set passed = passed_registers(w, start), reals = 0;
    register_set passed_reals = w->kind == FUNCTION_CALL ? passed & w->u.plan->reals : 0;
    for (uint32_t at = 0; at < w->u.procedure->count; at++)
        reals |=
            reals_after(w->u.program, &w->u.code[at], w->u.facts[at].reals) | w->u.facts[at].reals;
    write_line(w, w->kind == FUNCTION_RUN ? "RUN_VARIABLES;" : "CALL_VARIABLES;");
    declare(w, "VALUE", "r",
            (register_bit(w->u.procedure->registers) - 1) & ~(passed & ~passed_reals));
    declare(w, "DOUBLE", "f", reals & ~passed_reals);
    for (uint32_t i = 1; i <= w->extra_answers; i++)
        write_line(w, "value extra%u = 0;", i);
}

/* The body comes first, since it shows which variables are needed. */
static void write_small(struct writer *w, uint32_t start) {
    struct buffer body = {0}, *c = w->c;
    w->c = &body;
    w->to = w->u.procedure->count;
    if (w->kind == FUNCTION_RUN)
        write_run(w);
    else
        write_called(w, start);
    w->c = c;
    write_prototype(w, start);
    buffer_add_text(c, " {\n");
    write_variables(w, start);
    buffer_add(c, body.bytes, body.length);
    buffer_free(&body);
}

/* The time that a C compiler takes grows faster than the length of a function. */
static void write_large(struct writer *w) {
    uint32_t count = w->u.procedure->count, pieces = 0;
    for (; w->from < count; w->from = w->to) {
        w->to = count - w->from > PIECE_INSTRUCTIONS ? w->from + PIECE_INSTRUCTIONS : count;
        buffer_format(w->c, "static int piece%u_%u(MACHINE, struct frame *fp, int at) {\n",
                      w->u.index, pieces++);
        write_line(w, "MAYBE_UNUSED const value *items;");
        write_line(w, "(void)fp;");
        write_dispatch(w);
        write_phase(w, PHASE_FREE, 0);
        buffer_add_text(w->c, "}\n\n");
    }
    write_prototype(w, 0);
    buffer_add_text(w->c, " {\n");
    open_block(w, "static native_piece *const pieces[] = ");
    for (uint32_t i = 0; i < pieces; i++)
        write_line(w, "piece%u_%u,", w->u.index, i);
    w->depth--;
    write_line(w, "};");
    write_line(w, "NOTE(IN_FRAME, value_of_cell(fp));");
    write_line(w, "fp = native_run_pieces(m, fp, pieces, %d);", PIECE_INSTRUCTIONS);
    write_line(w, "NOTED");
    write_line(w, "return fp;");
}

void write_function(struct writer *w, uint32_t start) {
    begin(w, start);
    w->depth = 1;
    write_strip_helpers(w);
    for (enum phase phase = 0; phase < PHASES; phase++)
        w->labelled[phase] = memory_allocate(w->u.procedure->count + 1, sizeof(bool));
    if (w->u.plan->large)
        write_large(w);
    else
        write_small(w, start);
    buffer_add_text(w->c, "}\n\n");
    for (enum phase phase = 0; phase < PHASES; phase++)
        memory_free(w->labelled[phase]);
}
