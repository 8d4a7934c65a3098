/* Writes the C functions of a procedure, an instruction at a time, as its plan says. */
#include "compiler/native/writer.h"

#include "bytecode/main_process.h"

#include <inttypes.h>
#include <stdio.h>

/* A short piece of C. */
struct piece_of_c {
    char text[80];
};

/* The word of `code` for the current instruction, or for a later one. */
static uint32_t code_word(const struct writer *w, uint32_t ahead) {
    return w->u.procedure->first + w->at + ahead;
}

static const char *phase_name(enum phase phase) {
    return phase == PHASE_OWING ? "owing" : phase == PHASE_FREE ? "at" : "again";
}

static void write_pause(struct writer *w, uint32_t word, register_set live);

/* ---- Lines, operands and jumps ---- */

static void start_line(struct writer *w) {
    buffer_format(w->c, "%*s", (int)(4 * w->depth), "");
}

__attribute__((format(printf, 2, 3))) static void write_line(struct writer *w, const char *format,
                                                             ...) {
    va_list arguments;
    va_start(arguments, format);
    start_line(w);
    buffer_vformat(w->c, format, arguments);
    buffer_add_byte(w->c, '\n');
    va_end(arguments);
}

__attribute__((format(printf, 2, 3))) static void open_block(struct writer *w, const char *format,
                                                             ...) {
    va_list arguments;
    va_start(arguments, format);
    start_line(w);
    buffer_vformat(w->c, format, arguments);
    buffer_add_text(w->c, "{\n");
    va_end(arguments);
    w->depth++;
}

static void close_block(struct writer *w) {
    w->depth--;
    write_line(w, "}");
}

/* Adds text to a C comment, whatever it holds. Nothing in it may open or close a comment, make a
 * trigraph, continue the line, or change the direction of writing. */
static void add_comment_text(struct buffer *c, const char *text) {
    for (char before = ' '; *text; before = *text++) {
        if ((before == '*' && *text == '/') || (before == '/' && *text == '*') ||
            (before == '?' && *text == '?'))
            buffer_add_byte(c, ' ');
        if (*text >= ' ' && *text <= '~')
            buffer_add_byte(c, *text);
        else if ((*text & 0xC0) != 0x80)
            buffer_add_byte(c, *text == '\t' ? ' ' : '.');
    }
}

__attribute__((format(printf, 1, 2))) static struct piece_of_c piece(const char *format, ...) {
    struct piece_of_c out;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(out.text, sizeof out.text, format, arguments);
    va_end(arguments);
    return out;
}

/* The register as a C variable. */
static struct piece_of_c register_name(const struct writer *w, uint32_t index) {
    return w->u.plan->large ? piece("fp->registers[%u]", index) : piece("r%u", index);
}

/* What an operand holds, as a value. */
static struct piece_of_c value_in(const struct writer *w, uint32_t operand) {
    if (!(operand & OPERAND_CONSTANT))
        return w->reals & register_bit(operand) ? piece("real_new(&m->heap, f%u)", operand)
                                                : register_name(w, operand);
    const struct constant *constant = &w->u.program->constants.items[operand & ~OPERAND_CONSTANT];
    if (constant->kind == CONSTANT_INTEGER)
        return piece("INTEGER(%" PRId64 ")", constant->number);
    if (constant->kind == CONSTANT_BOOLEAN)
        return piece("%s", constant->number ? "VALUE_TRUE" : "VALUE_FALSE");
    return piece("m->image.constants[%u]", operand & ~OPERAND_CONSTANT);
}

/* What an operand holds, as a double. */
static struct piece_of_c real_in(const struct writer *w, uint32_t operand) {
    if (operand & OPERAND_CONSTANT)
        return piece("REAL(0x%" PRIx64 ")",
                     (uint64_t)w->u.program->constants.items[operand & ~OPERAND_CONSTANT].number);
    return w->reals & register_bit(operand) ? piece("f%u", operand)
                                            : piece("real_of(%s)", register_name(w, operand).text);
}

/* Adds ", v" for each of the registers. */
static void add_values(struct writer *w, const uint32_t *registers, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        buffer_format(w->c, ", %s", value_in(w, registers[i]).text);
}

/* Adds the registers as an array and its length. */
static void add_array(struct writer *w, const uint32_t *registers, uint32_t count) {
    buffer_format(w->c, "(value[]){%s", count ? value_in(w, registers[0]).text : "0");
    add_values(w, registers + (count > 0), count - (count > 0));
    buffer_format(w->c, "}, %u", count);
}

/* Makes values of those among the registers that are doubles. */
static void write_boxing(struct writer *w, register_set registers) {
    for (register_set left = registers & w->reals; left; left &= left - 1) {
        uint32_t index = (uint32_t)__builtin_ctzll(left);
        write_line(w, "r%u = %s;", index, value_in(w, index).text);
    }
    w->reals &= ~registers;
}

/* Goes to an instruction. `reals` stays as it is, for what follows a conditional jump. */
static void write_goto(struct writer *w, enum phase phase, uint32_t target) {
    register_set reals = w->reals;
    write_boxing(w, w->u.facts[target].live & ~w->u.facts[target].reals);
    w->reals = reals;
    if (target < w->from || target >= w->to) {
        write_line(w, "return %u;", target);
        return;
    }
    w->labelled[phase][target] = true;
    write_line(w, "goto %s%u;", phase_name(phase), target);
}

/* ---- Instructions that only compute, jump or make a cell ---- */

static const char *relation(enum opcode comparison) {
    static const char *const signs[OPCODE_COUNT] = {[OP_EQ] = "==", [OP_NE] = "!=", [OP_LT] = "<",
                                                    [OP_GE] = ">=", [OP_GT] = ">",  [OP_LE] = "<="};
    return signs[comparison];
}

static void write_primitive(struct writer *w, const struct instruction *call) {
    enum primitive primitive = call->operands[CALL_PRIMITIVE];
    const char *form = inlined_primitive(primitive);
    uint32_t result = call->operands[CALL_RESULT];
    bool real = gives_real(w->u.program, call, 0), boxes = real && w->u.plan->large;
    start_line(w);
    if (real && !boxes)
        buffer_format(w->c, "f%u = ", result);
    else
        buffer_format(w->c, "%s = %s", register_name(w, result).text,
                      boxes ? "real_new(&m->heap, " : "");
    if (!form) {
        buffer_format(w->c, "primitive(m, &code[%u], primitive_%s, ", code_word(w, 0),
                      primitive_info(primitive)->name);
        add_array(w, list_of(call), list_length(call));
    }
    for (const char *next = form; next && *next; next++) {
        if (*next != '$') {
            buffer_add_byte(w->c, *next);
        } else if (*++next == '@') {
            buffer_format(w->c, "&code[%u]", code_word(w, 0));
        } else {
            uint32_t i = CALL_ARGUMENTS + (uint32_t)(*next - '1');
            buffer_add_text(w->c, takes_real(call, i) ? real_in(w, call->operands[i]).text
                                                      : value_in(w, call->operands[i]).text);
        }
    }
    buffer_add_text(w->c, boxes || !form ? ");\n" : ";\n");
}

static void write_move(struct writer *w, const struct instruction *move) {
    uint32_t result = move->operands[MOVE_RESULT], source = move->operands[MOVE_SOURCE];
    if (source == result)
        return;
    if (!w->u.plan->large && gives_real(w->u.program, move, w->reals))
        write_line(w, "f%u = %s;", result, real_in(w, source).text);
    else
        write_line(w, "%s = %s;", register_name(w, result).text, value_in(w, source).text);
}

static void write_branch(struct writer *w, const struct instruction *branch) {
    open_block(w, "if (HOLDS(%s, %s, %s)) ", value_in(w, branch->operands[BRANCH_LEFT]).text,
               relation(branch_comparison(branch->opcode)),
               value_in(w, branch->operands[BRANCH_RIGHT]).text);
    write_goto(w, w->phase, branch->operands[BRANCH_TARGET]);
    close_block(w);
}

static void write_switch(struct writer *w, const struct instruction *instruction) {
    open_block(w, "switch (integer_of(%s)) ",
               value_in(w, instruction->operands[SWITCH_INDEX]).text);
    for (uint32_t i = SWITCH_TARGETS; i < instruction->count; i++) {
        if (i + 1 < instruction->count)
            write_line(w, "case %u:", i - SWITCH_TARGETS);
        else
            write_line(w, "default:");
        write_goto(w, w->phase, instruction->operands[i]);
    }
    close_block(w);
}

static void write_cell(struct writer *w, const struct instruction *instruction) {
    start_line(w);
    buffer_format(w->c, "%s = ", register_name(w, instruction->operands[ANY_RESULT]).text);
    if (instruction->opcode == OP_TUPLE) {
        buffer_add_text(w->c, "new_tuple(m, ");
        add_array(w, instruction->operands + TUPLE_ITEMS, instruction->count - TUPLE_ITEMS);
    } else {
        buffer_format(w->c, "new_data(m, %u, ",
                      instruction->opcode == OP_RECORD
                          ? w->layout->records[instruction->operands[RECORD_KIND]]
                          : w->layout->constructors[instruction->operands[DATA_PROCEDURE]]);
        add_array(w, list_of(instruction), list_length(instruction));
    }
    buffer_add_text(w->c, ");\n");
}

/* The field of a `field` or a `store`, as something that C can read or assign. */
static struct piece_of_c field_of(const struct writer *w, const uint32_t *operands) {
    struct field_place place = w->layout->fields[operands[FIELD_NAME]];
    struct piece_of_c record = value_in(w, operands[FIELD_RECORD]);
    return place.varies ? piece("*record_field(code, %s, %u)", record.text, place.index)
                        : piece("items_of(%s)[%u]", record.text, place.index);
}

static void write_binary(struct writer *w, const struct instruction *instruction) {
    const uint32_t *operands = instruction->operands;
    struct piece_of_c result = register_name(w, operands[BINARY_RESULT]);
    struct piece_of_c left = value_in(w, operands[BINARY_LEFT]);
    struct piece_of_c right = value_in(w, operands[BINARY_RIGHT]);
    if (opcode_is_comparison(instruction->opcode))
        write_line(w, "%s = value_of_boolean(HOLDS(%s, %s, %s));", result.text, left.text,
                   relation(instruction->opcode), right.text);
    else
        write_line(w, "%s = checked_%s(m, &code[%u], %s, %s);", result.text,
                   opcode_info(instruction->opcode)->name, code_word(w, 0), left.text, right.text);
}

static void write_computation(struct writer *w, const struct instruction *instruction) {
    const uint32_t *operands = instruction->operands;
    switch (instruction->opcode) {
    case OP_MOVE:
        write_move(w, instruction);
        break;
    case OP_JUMP:
        write_goto(w, w->phase, operands[JUMP_TARGET]);
        break;
    case OP_SWITCH:
        write_switch(w, instruction);
        break;
    case OP_PRIMITIVE:
        write_primitive(w, instruction);
        break;
    case OP_NEW:
        write_line(w, "%s = new_channel(m);", register_name(w, operands[NEW_RESULT]).text);
        break;
    case OP_TUPLE:
    case OP_DATA:
    case OP_RECORD:
        write_cell(w, instruction);
        break;
    case OP_FIELD:
        write_line(w, "%s = %s;", register_name(w, operands[FIELD_VALUE]).text,
                   field_of(w, operands).text);
        break;
    case OP_STORE:
        write_line(w, "%s = %s;", field_of(w, operands).text,
                   value_in(w, operands[FIELD_VALUE]).text);
        break;
    case OP_COPY:
        write_line(w, "%s = copy_record(m, %s);", register_name(w, operands[COPY_RESULT]).text,
                   value_in(w, operands[COPY_RECORD]).text);
        break;
    case OP_SELECT:
        write_line(w, "%s = items_of(%s)[%u];", register_name(w, operands[SELECT_RESULT]).text,
                   value_in(w, operands[SELECT_TUPLE]).text, operands[SELECT_INDEX]);
        break;
    default:
        if (opcode_is_branch(instruction->opcode))
            write_branch(w, instruction);
        else
            write_binary(w, instruction);
    }
}

/* ---- Sending, spawning, waiting and looping ----
 *
 * Registers are C variables, so a process stores them in its frame whenever it stops, and loads
 * them when it goes on. The C of write_exit, write_ready, write_wait and write_loop leaves the
 * function, or goes to its start. */

enum { SHORT_ENTRY = 48 }; /* instructions worth copying into a method, to wait again sooner */

/* Only the function that runs frames keeps the next one at hand. */
static bool has_next(const struct writer *w) {
    return w->kind == FUNCTION_RUN && !w->u.plan->large;
}

static const char *next_of(const struct writer *w) {
    return has_next(w) ? "&next" : "NULL";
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

/* Records where the main process awaits a reply. */
static void write_note(struct writer *w, const struct unit *u, uint32_t wait) {
    if (u->plan->runs_once && awaits_reply(u->program, &u->code[wait]))
        write_line(w, "m->awaiting[%u] = %u;", u->index, u->procedure->first + wait + 1);
}

static void write_wait(struct writer *w, uint32_t wait, const char *channel) {
    write_note(w, &w->u, wait);
    write_saving(w, unit_kept_by(&w->u, &w->u.code[wait]));
    write_line(w, "%s(m, %s, fp, %s, &code[%u]);",
               w->in_line || w->phase == PHASE_RESTARTED ? "wait_in_line" : "wait_at", next_of(w),
               channel, w->layout->points[w->u.procedure->first + wait]);
    write_exit(w);
}

/* Goes on in a method, whose arguments are in the array `rest`, but for the `first` if it is given.
 */
static void write_arrival(struct writer *w, uint32_t method, const char *first, const char *rest) {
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
    if (has_next(w) && w->u.plan->serves && !w->u.plan->runs_once &&
        !awaits_reply(w->u.program, wait) && wait->count > WAIT_METHODS)
        write_taking(w, wait, channel.text);
    write_wait(w, w->at, channel.text);
}

/* The arguments become the parameters all at once. */
static void write_passing(struct writer *w, const struct instruction *spawn) {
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

/* A loop that only computes is charged for its laps in batches, which keeps the count in a C
 * register. A function that owes an answer has its own check at its start. */
static void write_lap_check(struct writer *w) {
    bool batches = w->u.plan->computes_only;
    if (w->u.code->opcode == OP_WAIT || (w->phase == PHASE_OWING && !batches))
        return;
    open_block(w, batches ? "if (laps_are_spent(m, &laps)) " : "if (is_spent(m)) ");
    write_pause(w, w->layout->entries[w->u.index], w->u.facts->live);
    close_block(w);
}

static void write_loop(struct writer *w, const struct instruction *spawn) {
    open_block(w, "%s", "");
    write_passing(w, spawn);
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
    if (!w->in_line) {
        write_short_spawn(w, spawn, &callee, waits);
        return;
    }
    start_line(w);
    buffer_format(w->c, "%s(m, %s, frame_of(m, %u, ", waits ? "wait_in_line" : "start", next_of(w),
                  callee.plan->frame_words);
    add_array(w, list_of(spawn), list_length(spawn));
    if (waits)
        buffer_format(w->c, "), %s, &code[%u]);\n",
                      value_in(w, list_of(spawn)[callee.code->operands[WAIT_CHANNEL]]).text,
                      w->layout->points[callee.procedure->first]);
    else
        buffer_format(w->c, "), &code[%u]);\n", w->layout->entries[callee.index]);
}

static void write_launch(struct writer *w, const struct instruction *launch) {
    struct unit callee = plan_unit(w->u.whole, launch->operands[LAUNCH_PROCEDURE]);
    start_line(w);
    buffer_format(w->c, "native_launch(m, &code[%u], %s, %u, &code[%u], %u", code_word(w, 0),
                  value_in(w, launch->operands[LAUNCH_SITE]).text, callee.plan->frame_words,
                  w->layout->entries[callee.index], list_length(launch));
    add_values(w, list_of(launch), list_length(launch));
    buffer_add_text(w->c, ");\n");
}

static void add_guess(struct writer *w, const struct instruction *send) {
    struct receiver guess;
    if (plan_likely_receiver(&w->u, send, &guess))
        buffer_format(w->c, ", &code[%u]", w->layout->points[guess.wait]);
    else
        buffer_add_text(w->c, ", NULL");
}

static void write_send(struct writer *w, const struct instruction *send) {
    const char *ends_body = unit_ends_after(&w->u, w->at) ? "true" : "false";
    struct piece_of_c channel = value_in(w, send->operands[SEND_CHANNEL]);
    start_line(w);
    if (w->in_line) {
        buffer_format(w->c, "send_in_line(m, %s, code, %u, %s, ", next_of(w), code_word(w, 0),
                      channel.text);
        add_array(w, list_of(send), list_length(send));
        buffer_format(w->c, ", %s", ends_body);
        add_guess(w, send);
    } else {
        buffer_format(w->c, "native_send(m, &code[%u], %s, %s, %u", code_word(w, 0), channel.text,
                      ends_body, list_length(send));
        add_values(w, list_of(send), list_length(send));
    }
    buffer_add_text(w->c, ");\n");
}

/* Writes the current instruction, and returns whether the next one can follow. */
static bool write_process_step(struct writer *w, const struct instruction *instruction) {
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

/* ---- Calls ----
 *
 * The C for calls, and for what a called function does with the reply channel that it was spared.
 *
 *     new r;  spawn F, x, r;  wait r, M        got = call_F(m, x);
 *                                              if (got.label == AWAITED) ... wait at got.value ...
 *     M: method val, y                         y = got.value; */

/* The rare way out of a function with no `next`: one call of the machine, which fills a frame. */
static void write_suspension(struct writer *w, uint32_t word, const char *channel,
                             register_set live) {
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

/* Saves the process in a frame that is ready at a word of `code`, and leaves the function. */
static void write_pause(struct writer *w, uint32_t word, register_set live) {
    if (w->kind == FUNCTION_RUN)
        write_ready(w, word, live);
    else
        write_suspension(w, word, "NO_CHANNEL", live);
}

/* Calls the method that a send probably reaches by its name, so the C compiler can copy it in. */
static void add_likely_call(struct writer *w, const struct instruction *send) {
    struct receiver guess;
    if (!plan_likely_receiver(&w->u, send, &guess))
        return;
    struct unit server = plan_unit(w->u.whole, guess.procedure);
    uint32_t method = guess.method - server.procedure->first;
    struct piece_of_c channel = value_in(w, send->operands[SEND_CHANNEL]);
    if (!server.facts[method].called)
        return;
    buffer_format(w->c, "is_served_by(%s, &code[%u]) ? ", channel.text,
                  w->layout->points[guess.wait]);
    add_function_name(w->c, &server, FUNCTION_METHOD, method);
    buffer_format(w->c, "(m, cell_of(%s)", channel.text);
    add_values(w, list_of(send), list_length(send) - 1);
    buffer_add_text(w->c, ") : ");
}

/* Adds the C call for a spawn or a send. */
static void add_call(struct writer *w, const struct instruction *call, uint32_t word) {
    const uint32_t *arguments = list_of(call);
    if (call->opcode == OP_SEND) {
        add_likely_call(w, call);
        buffer_format(w->c, "ask(m, code, %u, %s, ", word,
                      value_in(w, call->operands[SEND_CHANNEL]).text);
        add_array(w, arguments, list_length(call) - 1);
    } else {
        struct unit callee = plan_unit(w->u.whole, call->operands[SPAWN_PROCEDURE]);
        add_function_name(w->c, &callee, FUNCTION_CALL, 0);
        buffer_add_text(w->c, "(m");
        for (uint32_t i = 0; i < list_length(call); i++)
            if (i != callee.plan->reply)
                buffer_format(w->c, ", %s",
                              callee.plan->reals & register_bit(i)
                                  ? real_in(w, arguments[i]).text
                                  : value_in(w, arguments[i]).text);
    }
    buffer_add_text(w->c, ");\n");
}

/* Data answers with the values in its own cell, so the call is a switch on its constructor. */
static void write_data_cases(struct writer *w, const struct instruction *send,
                             const struct instruction *wait) {
    struct piece_of_c channel = register_name(w, send->operands[SEND_CHANNEL]);
    unsigned depth = w->depth;
    for (uint32_t i = WAIT_METHODS; i < wait->count; i++) {
        bool any = false;
        for (enum data_kind kind = DATA_OBJECT; kind <= DATA_STAYING; kind++) {
            uint32_t constructor =
                layout_constructor(w->u.whole, w->layout, kind, send->operands[SEND_LABEL],
                                   &w->u.code[wait->operands[i]]);
            if (constructor == NO_REGISTER)
                continue;
            if (w->depth == depth)
                open_block(w, "switch (header_of(%s)->extra) ", channel.text);
            write_line(w, "case CHANNEL_DATA + %u:", w->layout->constructors[constructor]);
            any = true;
        }
        if (!any)
            continue;
        write_line(w, "items = items_of(%s);", channel.text);
        write_arrival(w, wait->operands[i], NULL, "items");
    }
    if (w->depth > depth)
        close_block(w);
    if (!wait_has_default(w->u.program, w->u.code, wait))
        return;
    const uint32_t *points = &w->layout->points[w->u.procedure->first];
    uint32_t method = wait->operands[wait->count - 1];
    open_block(w, "if (data_selects(code, %s, &code[%u], &code[%u])) ", channel.text,
               points[wait - w->u.code], points[method]);
    write_arrival(w, method, NULL, "items");
    close_block(w);
}

static void write_awaiting(struct writer *w, register_set kept) {
    uint32_t wait = w->at + 2;
    open_block(w, "if (UNLIKELY(got.label == AWAITED)) ");
    if (w->kind == FUNCTION_RUN) {
        write_wait(w, wait, "got.value");
    } else {
        write_note(w, &w->u, wait);
        write_suspension(w, w->layout->points[w->u.procedure->first + wait], "got.value", kept);
    }
    close_block(w);
}

/* Writes the three instructions of a call. */
static void write_c_call(struct writer *w) {
    const struct instruction *call = &w->u.code[w->at + 1], *wait = call + 1;
    register_set kept = unit_kept_by(&w->u, wait), reals = w->reals;
    write_boxing(w, kept);
    w->reals = reals;
    if (call->opcode == OP_SEND && list_length(call) == 1)
        write_data_cases(w, call, wait);
    start_line(w);
    buffer_add_text(w->c, "got = ");
    add_call(w, call, code_word(w, 1));
    w->reals = 0;
    write_awaiting(w, kept);
    for (uint32_t i = WAIT_METHODS; i + 1 < wait->count; i++) {
        open_block(w, "if (got.label == %u) ", w->u.code[wait->operands[i]].operands[METHOD_LABEL]);
        write_arrival(w, wait->operands[i], "got.value", "m->arguments");
        close_block(w);
    }
    if (wait->count > WAIT_METHODS)
        write_arrival(w, wait->operands[wait->count - 1], "got.value", "m->arguments");
    else
        write_line(w, "__builtin_unreachable();");
}

/* The first value is returned, and the rest are left in the machine's `arguments`. What the body
 * has yet to do comes first, since the caller must not go on before the body has ended. */
static void write_answer(struct writer *w, const struct instruction *send) {
    bool last = unit_is_last_act(&w->u, w->at, w->stateless);
    for (uint32_t i = 1; i < list_length(send); i++) {
        write_line(w, last ? "m->arguments[%u] = %s;" : "extra%u = %s;", i,
                   value_in(w, list_of(send)[i]).text);
        if (!last && i > w->extra_answers)
            w->extra_answers = i;
    }
    write_line(w, "%s (struct answer){%s, %u};", last ? "return" : "answer =",
               list_length(send) ? value_in(w, list_of(send)[0]).text : "0",
               send->operands[SEND_LABEL]);
    if (!last)
        write_goto(w, PHASE_FREE, w->at + 1);
}

static void write_reply_use(struct writer *w, enum reply_use use) {
    const struct instruction *instruction = &w->u.code[w->at];
    if (use == REPLY_ANSWERED) {
        write_answer(w, instruction);
    } else if (use == REPLY_NEEDED) {
        bool live = w->u.facts[w->at].live & register_bit(w->reply);
        write_line(w, "answer = (struct answer){new_channel(m), AWAITED};");
        if (live)
            write_line(w, "r%u = answer.value;", w->reply);
        write_goto(w, PHASE_FREE, w->at);
    } else if (w->kind == FUNCTION_CALL && unit_loops_at(&w->u, w->at)) {
        write_loop(w, instruction);
    } else {
        start_line(w);
        buffer_add_text(w->c, "return ");
        add_call(w, instruction, code_word(w, 0));
    }
}

/* ---- A whole function ----
 *
 * It has its start, the instructions that it can reach in each phase, and its end. Jumps only go
 * forwards, so one pass for each phase finds them all. */

enum {
    PIECE_INSTRUCTIONS = 200, /* of a large procedure, in one C function */
    TINY_PROCEDURE = 16,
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
        write_goto(w, PHASE_FREE, at + (is_method && at + 1 < w->to));
    }
    close_block(w);
}

static void write_run(struct writer *w) {
    buffer_add_text(w->c, "resume:\n");
    write_dispatch(w);
    write_phase(w, PHASE_FREE, 0);
    buffer_add_text(w->c, "leave: MAYBE_UNUSED;\n");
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
    w->labelled[PHASE_OWING][start] = true;
    for (enum phase phase = 0; phase < PHASES; phase++)
        write_phase(w, phase, start);
    if (!w->leaves)
        return;
    buffer_add_text(w->c, "leave:\n");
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
    w->reply = w->kind == FUNCTION_METHOD ? method_reply(&w->u.code[start])
               : w->kind == FUNCTION_CALL ? plan->reply
                                          : NO_REGISTER;
    w->stateless = w->kind == FUNCTION_METHOD && w->u.facts[start].stateless;
    w->owns_frame = w->kind != FUNCTION_CALL && !w->stateless;
    w->in_line = !plan->runs_once && w->u.procedure->count <= SHORT_PROCEDURE &&
                 (plan->serves || (plan->loops && !plan->computes_only) || w->kind != FUNCTION_RUN);
}

/* A method of a short procedure that calls nothing is worth copying into its likely callers. */
static bool is_tiny_method(const struct writer *w) {
    bool tiny = w->kind == FUNCTION_METHOD && w->u.procedure->count <= TINY_PROCEDURE;
    for (uint32_t at = 0; tiny && at < w->u.procedure->count; at++)
        tiny = !unit_calls_at(&w->u, at) &&
               unit_reply_use(&w->u, at, w->reply, w->stateless) != REPLY_HANDED_ON;
    return tiny;
}

void write_prototype(struct writer *w, uint32_t start) {
    begin(w, start);
    buffer_add_text(w->c, w->kind == FUNCTION_RUN ? "static struct frame *"
                          : is_tiny_method(w)     ? "static COPIED_IN struct answer "
                                                  : "static struct answer ");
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
    write_line(w, "return native_run_pieces(m, fp, pieces, %d);", PIECE_INSTRUCTIONS);
}

void write_function(struct writer *w, uint32_t start) {
    begin(w, start);
    w->depth = 1;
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
