#include "verify/explore/refusal.h"

#include "verify/observe/describe.h"

static bool is_at(const struct instruction *instruction, struct place place) {
    return instruction->place.file == place.file && instruction->place.line == place.line &&
           instruction->place.column == place.column;
}

/* What the program calls there: the library's definition, or if none of that is left after it has
 * been expanded in place, the words that await its answer. NULL if neither is known. */
static const char *callee_at(const struct observer *o, struct place place) {
    const struct program *program = o->m->image.program;
    const char *form = NULL;
    VECTOR_EACH (call, &program->instructions) {
        if (!is_at(call, place))
            continue;
        if (call->opcode == OP_SPAWN || call->opcode == OP_PLACE || call->opcode == OP_LAUNCH) {
            const struct procedure *callee =
                &program->procedures.items[call->operands[SPAWN_PROCEDURE]];
            if (callee->caller.line)
                return program_text(program, callee->name);
        }
        const struct instruction *wait = call->opcode == OP_WAIT ? call : NULL;
        if (call->opcode == OP_PRIMITIVE)
            wait = call[1].opcode == OP_SEND && call[2].opcode == OP_WAIT ? &call[2]
                                                                          : awaited_by(o, call);
        if (!form && wait && *awaiting_form(o, wait))
            form = awaiting_form(o, wait);
    }
    return form;
}

_Noreturn static void refuse(struct observer *o, const struct instruction *at, const char *name,
                             const char *why) {
    buffer_truncate(&o->line, 0);
    if (at) {
        describe_place(o, program_blame(o->m->image.program, at), &o->line);
        buffer_add_text(&o->line, ": ");
    }
    buffer_add_text(&o->line, "cannot explore or replay a program that ");
    if (name)
        buffer_format(&o->line, "uses `%s`: ", name);
    machine_refuse(o->m, "%.*s%s%s", (int)o->line.length, o->line.bytes, why,
                   advice(&o->m->options, "; try --simulate"));
}

void refusal_at(struct observer *o, const struct instruction *at, const char *why) {
    refuse(o, at, NULL, why);
}

static bool is_earlier(struct place a, struct place b) {
    return a.file != b.file   ? a.file < b.file
           : a.line != b.line ? a.line < b.line
                              : a.column < b.column;
}

void refusal_check(struct observer *o) {
    const struct program *program = o->m->image.program;
    const char *name = program_uses(program, TRAIT_OUTSIDE), *callee = NULL;
    const struct instruction *first = NULL;
    if (!name)
        return;
    VECTOR_EACH (call, &program->instructions)
        if (call->opcode == OP_PRIMITIVE &&
            primitive_has(call->operands[CALL_PRIMITIVE], TRAIT_OUTSIDE) &&
            (!first || is_earlier(program_blame(program, call), program_blame(program, first))))
            first = call;
    if (first) {
        name = primitive_info(first->operands[CALL_PRIMITIVE])->name;
        callee = callee_at(o, program_blame(program, first));
    }
    refuse(o, first, callee ? callee : name,
           "files, sockets, other programs and the clock are not modelled");
}
