/* The C for calls, and for what a called function does with the reply channel that it was spared.
 *
 *     new r;  spawn F, x, r;  wait r, M        got = call_F(m, x);
 *                                              if (got.label == AWAITED) ... wait at got.value ...
 *     M: method val, y                         y = got.value; */
#include "compiler/native/calls.h"

#include "compiler/native/notes.h"
#include "compiler/native/postpone.h"

/* Calls the method that a send probably reaches by its name, so the C compiler can copy it in.
 * Returns whether there is such a method. */
static bool add_likely_call(struct writer *w, const struct instruction *send) {
    struct receiver guess;
    if (!plan_likely_receiver(&w->u, send, &guess))
        return false;
    struct unit server = plan_unit(w->u.whole, guess.procedure);
    uint32_t method = guess.method - server.procedure->first;
    struct piece_of_c channel = value_in(w, send->operands[SEND_CHANNEL]);
    if (!server.facts[method].called)
        return false;
    buffer_format(w->c, "is_served_by(%s, &code[%u]) ? ", channel.text,
                  w->layout->points[guess.wait]);
    add_function_name(w->c, &server, FUNCTION_METHOD, method);
    buffer_format(w->c, "(m, cell_of(%s)", channel.text);
    add_values(w, list_of(send), list_length(send) - 1);
    buffer_add_text(w->c, ") : ");
    return true;
}

/* A question that data or the likely method has not answered is rare, and there are many. */
static void add_asking(struct writer *w, const struct instruction *send, uint32_t word) {
    struct piece_of_c channel = value_in(w, send->operands[SEND_CHANNEL]);
    bool rare = add_likely_call(w, send) || send->operands[SEND_LABEL] == LABEL_REPLY;
    if (rare && list_length(send) == 1) {
        buffer_format(w->c, "native_question(m, %u, %s", word, channel.text);
    } else {
        buffer_format(w->c, "ask(m, code, %u, %s, ", word, channel.text);
        add_array(w, list_of(send), list_length(send) - 1);
    }
}

/* Adds the C call for a spawn or a send. */
static void add_call(struct writer *w, const struct instruction *call, uint32_t word) {
    const uint32_t *arguments = list_of(call);
    if (call->opcode == OP_SEND) {
        add_asking(w, call, word);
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

static void write_cases(struct writer *w, const struct instruction *send,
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

/* Data that sites share can't be marked as owing an answer; see machine/core/send.h. */
void write_data_cases(struct writer *w, const struct instruction *send,
                      const struct instruction *wait) {
    if (w->layout->has_sites)
        open_block(w, "if (LIKELY(!m->scheduler.world.has_answers)) ");
    write_cases(w, send, wait);
    if (w->layout->has_sites)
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

void write_c_call(struct writer *w) {
    const struct instruction *call = &w->u.code[w->at + 1], *wait = call + 1;
    register_set kept = unit_kept_by(&w->u, wait), reals = w->reals;
    write_boxing(w, kept);
    w->reals = reals;
    if (call->opcode == OP_SEND && list_length(call) == 1)
        write_data_cases(w, call, wait);
    open_call_note(w);
    start_line(w);
    buffer_add_text(w->c, "got = ");
    add_call(w, call, code_word(w, 1));
    close_note(w);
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

void write_reply_use(struct writer *w, enum reply_use use) {
    const struct instruction *instruction = &w->u.code[w->at];
    if (use == REPLY_ANSWERED) {
        write_answer(w, instruction);
    } else if (use == REPLY_NEEDED) {
        bool live = w->u.facts[w->at].live & register_bit(w->reply);
        write_forwarding(w);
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
