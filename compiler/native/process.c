/* The C for sending, spawning, waiting and looping.
 *
 * Registers are C variables, so a process stores them in its frame whenever it stops, and loads
 * them when it goes on. The C of write_exit, write_ready, write_wait and write_loop leaves the
 * function, or goes to its start. */
#include "compiler/native/process.h"

#include "bytecode/main_process.h"
#include "compiler/native/notes.h"
#include "compiler/native/postpone.h"

enum { MOST_FIXED_VALUES = 4 }; /* for which there is a native_send of its own */
enum { SHORT_ENTRY = 48 };      /* instructions worth copying into a method, to wait again sooner */

/* Only the function that runs frames keeps the next one at hand. */
static bool has_next(const struct writer *w) {
    return w->kind == FUNCTION_RUN && !w->u.plan->large;
}

static const char *next_of(const struct writer *w) {
    return has_next(w) ? "&next" : "NULL";
}

/* Whether the function is likely to run often enough for its speed to matter more than its size. */
static bool may_repeat(const struct writer *w) {
    const struct procedure_plan *plan = w->u.plan;
    return !w->cold && !plan->runs_once && !plan->large &&
           (w->kind != FUNCTION_RUN || plan->serves || plan->loops || plan->reply == NO_REGISTER);
}

static void write_exit(struct writer *w) {
    w->leaves = true;
    write_line(w, w->u.plan->large ? "return ENDED;" : "goto leave;");
}

/* Makes `fp` a frame of this process's own, with the registers in it. */
static void write_saving(struct writer *w, register_set live) {
    if (!w->owns_frame)
        write_line(w, "fp = new_frame(m, %u);", w->u.plan->frame_words);
    for (register_set left = live & ~(w->owns_frame ? w->u.plan->unchanging : 0); left;
         left &= left - 1) {
        uint32_t index = (uint32_t)__builtin_ctzll(left);
        write_line(w, "fp->registers[%u] = %s;", index, value_in(w, index).text);
    }
}

static void write_ready(struct writer *w, uint32_t word, register_set live) {
    write_saving(w, live);
    write_line(w, "start(m, %s, fp, &code[%u]);", next_of(w), word);
    write_exit(w);
}

void write_suspension(struct writer *w, uint32_t word, const char *channel, register_set live) {
    bool owing = w->phase == PHASE_OWING;
    start_line(w);
    buffer_format(w->c, "%snative_suspend(m, %s, %u, &code[%u], %s", owing ? "return " : "",
                  w->owns_frame ? "fp" : "NULL", w->u.plan->frame_words, word, channel);
    for (; live; live &= live - 1) {
        uint32_t index = (uint32_t)__builtin_ctzll(live);
        buffer_format(w->c, ", %s",
                      owing && index == w->reply ? "NEW_REPLY" : value_in(w, index).text);
    }
    buffer_add_text(w->c, ");\n");
    if (!owing)
        write_exit(w);
}

void write_pause(struct writer *w, uint32_t word, register_set live) {
    if (w->kind == FUNCTION_RUN)
        write_ready(w, word, live);
    else
        write_suspension(w, word, "NO_CHANNEL", live);
}

void write_note(struct writer *w, const struct unit *u, uint32_t wait) {
    if (u->plan->runs_once && awaits_reply(u->program, &u->code[wait]))
        write_line(w, "m->awaiting[%u] = %u;", u->index, u->procedure->first + wait + 1);
}

static void write_queuing(struct writer *w, bool in_line, const char *frame, const char *channel,
                          uint32_t table) {
    write_line(w, "%s(m, %s, %s, &code[%u]);", in_line ? "wait_in_line" : "native_wait", frame,
               channel, table);
}

void write_wait(struct writer *w, uint32_t wait, const char *channel) {
    write_note(w, &w->u, wait);
    write_saving(w, unit_kept_by(&w->u, &w->u.code[wait]));
    write_queuing(w, wait == w->at && may_repeat(w), "fp", channel,
                  w->layout->points[w->u.procedure->first + wait]);
    write_exit(w);
}

void write_arrival(struct writer *w, uint32_t method, const char *first, const char *rest) {
    const uint32_t *operands = w->u.code[method].operands;
    for (uint32_t i = 0; i < operands[METHOD_COUNT]; i++)
        if (i == 0 && first)
            write_line(w, "r%u = %s;", operands[METHOD_FIRST], first);
        else
            write_line(w, "%s = %s[%u];", register_name(w, operands[METHOD_FIRST] + i).text, rest,
                       i);
    register_set reals = w->reals;
    w->reals = 0;
    write_goto(w, w->phase, w->u.plan->large ? method : method + 1);
    w->reals = reals;
}

/* A message that is there already is taken without going through the frame. */
static void write_taking(struct writer *w, const struct instruction *wait, const char *channel) {
    open_block(w, "if (may_take(m, %s)) ", channel);
    write_line(w, "message = channel_take_message(cell_of(%s));", channel);
    for (uint32_t i = WAIT_METHODS; i + 1 < wait->count; i++) {
        open_block(w, "if (code[message->header.extra].number == %u) ",
                   w->layout->slots[w->u.code[wait->operands[i]].operands[METHOD_LABEL]]);
        write_arrival(w, wait->operands[i], NULL, "message->arguments");
        close_block(w);
    }
    write_arrival(w, wait->operands[wait->count - 1], NULL, "message->arguments");
    close_block(w);
}

static void write_object(struct writer *w, const struct instruction *wait) {
    struct piece_of_c channel = value_in(w, wait->operands[WAIT_CHANNEL]);
    write_boxing(w, unit_kept_by(&w->u, wait));
    if (has_next(w) && !w->cold && w->u.plan->serves && !w->u.plan->runs_once &&
        !awaits_reply(w->u.program, wait) && wait->count > WAIT_METHODS)
        write_taking(w, wait, channel.text);
    write_wait(w, w->at, channel.text);
}

void write_next_arguments(struct writer *w, const struct instruction *spawn) {
    const uint32_t *arguments = list_of(spawn);
    register_set reals = w->u.plan->reals;
    for (int stores = 0; stores < 2; stores++)
        for (uint32_t i = 0; i < list_length(spawn); i++) {
            bool real = reals & register_bit(i);
            if (arguments[i] == i && real == ((w->reals & register_bit(i)) != 0))
                continue;
            if (!stores)
                write_line(w, "%s t%u = %s;", real ? "double" : "value", i,
                           real ? real_in(w, arguments[i]).text : value_in(w, arguments[i]).text);
            else if (real)
                write_line(w, "f%u = t%u;", i, i);
            else
                write_line(w, "%s = t%u;", register_name(w, i).text, i);
        }
    w->reals = reals;
}

/* Whether the procedure's first body is short, and calls nothing. */
static bool has_short_entry(const struct unit *u) {
    uint32_t pending[SHORT_ENTRY + 1] = {0}, count = 1;
    for (uint32_t seen = 0; count > 0; seen++) {
        uint32_t at = pending[--count];
        const struct instruction *instruction = &u->code[at];
        if (seen == SHORT_ENTRY || unit_calls_at(u, at) || instruction->opcode == OP_SWITCH)
            return false;
        if (opcode_info(instruction->opcode)->continues)
            pending[count++] = at + 1;
        if (opcode_is_branch(instruction->opcode))
            pending[count++] = instruction->operands[BRANCH_TARGET];
        if (instruction->opcode == OP_JUMP)
            pending[count++] = instruction->operands[JUMP_TARGET];
    }
    return true;
}

/* Whether each lap that ends at the current instruction has taken a message, and paid for it. */
static bool lap_has_paid(const struct writer *w) {
    const struct unit *u = &w->u;
    bool *unpaid = memory_allocate(u->procedure->count + 1, sizeof *unpaid);
    unpaid[0] = true;
    for (uint32_t at = 0; at < w->at; at++) {
        const struct instruction *instruction = &u->code[at];
        if (!unpaid[at] ||
            (instruction->opcode == OP_WAIT && !(at >= 2 && unit_calls_at(u, at - 2))))
            continue;
        unpaid[at + 1] |= opcode_info(instruction->opcode)->continues;
        for (uint32_t i = 0; i < instruction->count; i++)
            if (operand_kind(instruction, i) == 'j')
                unpaid[instruction->operands[i]] = true;
    }
    bool paid = !unpaid[w->at];
    memory_free(unpaid);
    return paid;
}

/* A loop that only computes is charged for its laps in batches, which keeps the count in a C
 * register. A function that owes an answer has its own check at its start. */
static void write_lap_check(struct writer *w) {
    bool batches = w->u.plan->computes_only;
    if ((w->phase == PHASE_OWING && !batches) || (has_short_entry(&w->u) && lap_has_paid(w)))
        return;
    open_block(w, batches ? "if (laps_are_spent(m, &laps)) " : "if (is_spent(m)) ");
    write_pause(w, w->layout->entries[w->u.index], w->u.facts->live);
    close_block(w);
}

void write_loop(struct writer *w, const struct instruction *spawn) {
    write_told_call(w);
    open_block(w, "%s", "");
    write_next_arguments(w, spawn);
    if (has_next(w) || w->phase == PHASE_OWING) {
        write_lap_check(w);
        write_goto(w, w->phase, 0);
    } else if (!w->u.plan->large && w->phase == PHASE_FREE &&
               (w->u.code->opcode == OP_WAIT ||
                (w->kind == FUNCTION_METHOD && has_short_entry(&w->u)))) {
        write_goto(w, PHASE_RESTARTED, 0);
    } else {
        write_ready(w, w->layout->entries[w->u.index], w->u.facts->live);
    }
    close_block(w);
}

static void write_short_spawn(struct writer *w, const struct instruction *spawn,
                              const struct unit *callee, bool waits) {
    start_line(w);
    buffer_format(w->c, "native_spawn(m, %u, &code[%u], %s, %u", callee->plan->frame_words,
                  waits ? w->layout->points[callee->procedure->first]
                        : w->layout->entries[callee->index],
                  waits ? value_in(w, list_of(spawn)[callee->code->operands[WAIT_CHANNEL]]).text
                        : "NO_CHANNEL",
                  list_length(spawn));
    add_values(w, list_of(spawn), list_length(spawn));
    buffer_add_text(w->c, ");\n");
}

/* A procedure that starts by waiting can do so at once if nothing follows. */
static void write_spawn(struct writer *w, const struct instruction *spawn) {
    struct unit callee = plan_unit(w->u.whole, spawn->operands[SPAWN_PROCEDURE]);
    bool waits = callee.code->opcode == OP_WAIT &&
                 (spawn->opcode == OP_PLACE || unit_ends_after(&w->u, w->at));
    if (waits)
        write_note(w, &callee, 0);
    if (!may_repeat(w)) {
        write_short_spawn(w, spawn, &callee, waits);
        return;
    }
    write_line(w, "made = new_frame(m, %u);", callee.plan->frame_words);
    for (uint32_t i = 0; i < list_length(spawn); i++)
        write_line(w, "made->registers[%u] = %s;", i, value_in(w, list_of(spawn)[i]).text);
    if (waits)
        write_queuing(w, w->in_line, "made",
                      value_in(w, list_of(spawn)[callee.code->operands[WAIT_CHANNEL]]).text,
                      w->layout->points[callee.procedure->first]);
    else
        write_line(w, "start(m, %s, made, &code[%u]);", next_of(w),
                   w->layout->entries[callee.index]);
}

static void write_launch(struct writer *w, const struct instruction *launch) {
    struct unit callee = plan_unit(w->u.whole, launch->operands[LAUNCH_PROCEDURE]);
    bool noted = open_note(w);
    start_line(w);
    buffer_format(w->c, "native_launch(m, &code[%u], %s, %u, &code[%u], %u", code_word(w, 0),
                  value_in(w, launch->operands[LAUNCH_SITE]).text, callee.plan->frame_words,
                  w->layout->entries[callee.index], list_length(launch));
    add_values(w, list_of(launch), list_length(launch));
    buffer_add_text(w->c, ");\n");
    if (noted)
        close_note(w);
}

static void add_guess(struct writer *w, const struct instruction *send) {
    struct receiver guess;
    if (plan_likely_receiver(&w->u, send, &guess))
        buffer_format(w->c, ", &code[%u], &code[%u], %u", w->layout->points[guess.wait],
                      w->layout->points[guess.method],
                      w->u.program->instructions.items[guess.method].operands[METHOD_FIRST]);
    else
        buffer_add_text(w->c, ", NULL, NULL, 0");
}

/* A loop answers once, however often it goes round. */
static bool is_answer_of_loop(const struct writer *w, const struct instruction *send) {
    return w->kind == FUNCTION_RUN && !w->u.plan->serves &&
           send->operands[SEND_CHANNEL] == w->u.plan->reply && unit_ends_after(&w->u, w->at);
}

static void write_send(struct writer *w, const struct instruction *send) {
    const char *ends_body = unit_ends_after(&w->u, w->at) ? "true" : "false";
    struct piece_of_c channel = value_in(w, send->operands[SEND_CHANNEL]);
    write_telling(w, send);
    bool noted = open_note(w);
    start_line(w);
    if (w->in_line && !is_answer_of_loop(w, send)) {
        buffer_format(w->c, "send_in_line(m, %s, code, %u, %s, ", next_of(w), code_word(w, 0),
                      channel.text);
        add_array(w, list_of(send), list_length(send));
        buffer_format(w->c, ", %s", ends_body);
        add_guess(w, send);
    } else {
        uint32_t count = list_length(send);
        buffer_format(w->c, count <= MOST_FIXED_VALUES ? "native_send%u" : "native_send", count);
        buffer_format(w->c, "(m, &code[%u], %s, %s", code_word(w, 0), channel.text, ends_body);
        if (count > MOST_FIXED_VALUES)
            buffer_format(w->c, ", %u", count);
        add_values(w, list_of(send), list_length(send));
    }
    buffer_add_text(w->c, ");\n");
    if (noted)
        close_note(w);
}

bool write_process_step(struct writer *w, const struct instruction *instruction) {
    if (w->stateless && w->u.facts[w->at].puts_back)
        return true;
    if (instruction->opcode == OP_SEND)
        write_send(w, instruction);
    else if (instruction->opcode == OP_WAIT)
        write_object(w, instruction);
    else if (instruction->opcode == OP_END)
        write_exit(w);
    else if (instruction->opcode == OP_LAUNCH)
        write_launch(w, instruction);
    else if (unit_loops_at(&w->u, w->at))
        write_loop(w, instruction);
    else
        write_spawn(w, instruction);
    return opcode_info(instruction->opcode)->continues && !unit_loops_at(&w->u, w->at);
}
