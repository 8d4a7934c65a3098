/* Plans and writes the sends that postpone.h describes. */
#include "compiler/native/postpone.h"

#include "compiler/native/extent.h"

enum { LONGEST_TAIL = 32, LONGEST_TOLD = 32 }; /* in instructions */

/* ---- Planning ---- */

/* Whether the instruction leaves all channels alone. */
static bool is_private(const struct instruction *instruction) {
    switch (instruction->opcode) {
    case OP_PRIMITIVE:
        return inlined_primitive(instruction->operands[CALL_PRIMITIVE]) != NULL;
    case OP_SEND:
    case OP_WAIT:
    case OP_SPAWN:
    case OP_PLACE:
    case OP_LAUNCH:
    case OP_SWITCH:
    case OP_END:
        return false;
    default:
        return true;
    }
}

/* The spawn of the procedure itself that every path from a send comes to, with only private
 * instructions on the way. 0 if there is none. */
static uint32_t loop_after(const struct unit *u, uint32_t send) {
    uint32_t furthest = 0, at = send + 1;
    if (u->plan->large || u->code[send].opcode != OP_SEND ||
        list_length(&u->code[send]) > MOST_CALL_ARGUMENTS)
        return 0;
    for (int seen = 0; seen < LONGEST_TAIL && is_private(&u->code[at]); seen++) {
        const struct instruction *instruction = &u->code[at];
        bool jumps = instruction->opcode == OP_JUMP, is_only_path = furthest <= at;
        uint32_t target = jumps ? instruction->operands[JUMP_TARGET]
                          : opcode_is_branch(instruction->opcode)
                              ? instruction->operands[BRANCH_TARGET]
                              : 0;
        furthest = target > furthest ? target : furthest;
        at = jumps && is_only_path ? target : at + 1;
    }
    return furthest <= at && unit_loops_at(u, at) ? at : 0;
}

/* The procedure must wait at once, since no other body may come before the send. */
bool unit_may_forward(const struct unit *u, uint32_t at) {
    return u->code->opcode == OP_WAIT && loop_after(u, at);
}

/* A sender that serves is not yet waiting when the method runs, so an answer would have to be
 * queued, which costs more than the call saves. */
static void plan_telling(const struct unit *u, uint32_t send) {
    uint32_t loop = loop_after(u, send);
    struct receiver guess;
    if (!loop || u->facts[loop].tells || !plan_likely_receiver(u, &u->code[send], &guess))
        return;
    struct unit server = plan_unit(u->whole, guess.procedure);
    uint32_t method = guess.method - server.procedure->first;
    if (server.plan->large || server.plan->runs_once || server.facts[method].called)
        return;
    struct extent extent = unit_extent(&server, method);
    if (extent.length > LONGEST_TOLD || (extent.sends && u->plan->serves))
        return;
    server.facts[method].told = true;
    u->facts[loop].tells = send + 1;
}

void plan_tellings(struct plan *plan) {
    for (uint32_t i = 0; i < plan->program->procedures.count; i++) {
        struct unit u = plan_unit(plan, i);
        for (uint32_t at = 0; !u.plan->runs_once && at < u.procedure->count; at++)
            plan_telling(&u, at);
    }
}

/* ---- Writing ----
 *
 * The C variable `postponed` holds the number of the send, plus one, with its channel and values.
 */

/* Keeps the send for later, and goes on after it. */
static void write_postponing(struct writer *w, uint32_t count, enum phase phase) {
    const struct instruction *send = &w->u.code[w->at];
    write_line(w, "postponed.send = %u, postponed.to = %s;", w->at + 1,
               value_in(w, send->operands[SEND_CHANNEL]).text);
    for (uint32_t i = 0; i < count; i++)
        write_line(w, "postponed.values[%u] = %s;", i, value_in(w, list_of(send)[i]).text);
    write_goto(w, phase, w->at + 1);
}

/* Once a called function has made its reply channel, the method could put an object there ahead of
 * the caller's. */
static bool may_tell(const struct writer *w) {
    return w->kind == FUNCTION_RUN || (w->kind == FUNCTION_CALL && w->phase == PHASE_OWING);
}

static bool needs_reply_by(const struct writer *w, uint32_t loop) {
    bool needs =
        w->phase == PHASE_OWING && unit_reply_use(&w->u, loop, w->reply, false) != REPLY_HANDED_ON;
    for (uint32_t at = w->at + 1; w->phase == PHASE_OWING && at < loop; at++)
        needs |= unit_reply_use(&w->u, at, w->reply, false) != REPLY_UNTOUCHED;
    return needs;
}

void write_telling(struct writer *w, const struct instruction *send) {
    uint32_t loop = loop_after(&w->u, w->at);
    struct receiver guess;
    if (!may_tell(w) || !loop || w->u.facts[loop].tells != w->at + 1 || needs_reply_by(w, loop) ||
        !plan_likely_receiver(&w->u, send, &guess))
        return;
    open_block(w, "if (is_served_by(%s, &code[%u]) && !is_spent(m)) ",
               value_in(w, send->operands[SEND_CHANNEL]).text, w->layout->points[guess.wait]);
    write_postponing(w, list_length(send), w->phase);
    close_block(w);
}

void write_told_call(struct writer *w) {
    uint32_t tells = w->u.facts[w->at].tells;
    struct receiver guess;
    if (!may_tell(w) || !tells || !plan_likely_receiver(&w->u, &w->u.code[tells - 1], &guess))
        return;
    struct unit server = plan_unit(w->u.whole, guess.procedure);
    open_block(w, "if (postponed.send) ");
    write_line(w, "postponed.send = 0;");
    start_line(w);
    add_function_name(w->c, &server, FUNCTION_METHOD, guess.method - server.procedure->first);
    buffer_add_text(w->c, "(m, cell_of(postponed.to)");
    for (uint32_t i = 0; i < list_length(&w->u.code[tells - 1]); i++)
        buffer_format(w->c, ", postponed.values[%u]", i);
    buffer_add_text(w->c, ");\n");
    close_block(w);
}

static bool forwards_at(const struct writer *w, uint32_t at) {
    return w->kind == FUNCTION_METHOD && !w->stateless && w->labelled[PHASE_FREE][at] &&
           unit_may_forward(&w->u, at) && unit_passes_as_reply(&w->u, &w->u.code[at], w->reply) &&
           w->u.facts[at].live & register_bit(w->reply) &&
           !(w->u.facts[at + 1].live & register_bit(w->reply));
}

void write_forwarding(struct writer *w) {
    const struct instruction *send = &w->u.code[w->at];
    w->labelled[PHASE_FREE][w->at] = true;
    if (!forwards_at(w, w->at))
        return;
    open_block(w, "if (header_of(%s)->extra == QUEUED_OBJECT && !must_pause(m)) ",
               value_in(w, send->operands[SEND_CHANNEL]).text);
    write_postponing(w, list_length(send) - 1, PHASE_FREE);
    close_block(w);
}

void write_forwarded_calls(struct writer *w) {
    for (uint32_t at = 0; at < w->u.procedure->count; at++) {
        if (!forwards_at(w, at))
            continue;
        write_line(w, "if (postponed.send == %u)", at + 1);
        write_line(w, "    return ask(m, code, %u, postponed.to, postponed.values, %u);",
                   w->u.procedure->first + at, list_length(&w->u.code[at]) - 1);
    }
}
