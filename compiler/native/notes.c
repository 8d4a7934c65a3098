/* Writes the notes that machine/native/unwind.h describes. */
#include "compiler/native/notes.h"

#include <string.h>

/* Steps that fail in line are not among these; see step_owing. */
static bool can_fail(const struct instruction *instruction) {
    switch (instruction->opcode) {
    case OP_PRIMITIVE: {
        const char *form = inlined_primitive(instruction->operands[CALL_PRIMITIVE]);
        return !form || strstr(form, "$@");
    }
    case OP_LAUNCH:
        return true;
    case OP_SEND: /* only to a service, at which nobody awaits anything */
        return instruction->operands[SEND_CHANNEL] + 1 != instruction->reply;
    default:
        return false;
    }
}

static bool owes_c_caller(const struct writer *w, const struct instruction *instruction) {
    return w->phase == PHASE_OWING && instruction->reply - 1 == w->reply;
}

static struct piece_of_c reply_of(const struct writer *w, const struct instruction *instruction) {
    if (!instruction->reply)
        return piece("NO_CHANNEL");
    if (owes_c_caller(w, instruction))
        return piece("NEW_REPLY");
    if (w->reply == NO_REGISTER || w->phase == PHASE_OWING)
        return piece("r%u", instruction->reply - 1);
    return piece("unless_returned(answer, r%u)", instruction->reply - 1);
}

static void write_opening(struct writer *w, uint32_t wait, const struct instruction *instruction) {
    write_line(w, "NOTE(%u, %s);", wait, reply_of(w, instruction).text);
}

/* A failing step that owes a reply, and has no note, is taken to owe it to its C caller. A large
 * procedure has one note for all its steps. */
bool open_note(struct writer *w) {
    const struct instruction *instruction = &w->u.code[w->at];
    if (!instruction->reply || !can_fail(instruction) || owes_c_caller(w, instruction) ||
        w->u.plan->large)
        return false;
    write_opening(w, 0, instruction);
    return true;
}

struct piece_of_c step_owing(const struct writer *w) {
    return piece("AT(%u, %s)", code_word(w, 0),
                 w->u.plan->large ? "NEW_REPLY" : reply_of(w, &w->u.code[w->at]).text);
}

void open_call_note(struct writer *w) {
    write_opening(w, code_word(w, 2), &w->u.code[w->at + 2]);
}

void close_note(struct writer *w) {
    write_line(w, "NOTED");
}
