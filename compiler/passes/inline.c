/* Replaces a late call (see survey.h) by a copy of the definition's body, if that is small or has
 * no other caller. This saves a frame and a trip through the scheduler, and turns definitions that
 * call each other into one that loops.
 *
 *     def Twice(n, r) = r![n + n]               def Main(a, r) =
 *     def Main(a, r) =               becomes        n := a + 1
 *         Twice[a + 1, r]                           r![n + n]
 */
#include "compiler/passes/passes.h"

#include "compiler/ir/survey.h"

enum { SMALL = 96 }; /* in statements and operands */

/* Whether only the wait for its reply follows the call. */
static bool is_awaited(const struct late_call *call) {
    const struct ir_statement *s = call->statement;
    const struct ir_value *reply = call->object ? call->object->operands[IR_CHANNEL] : NULL;
    if (!reply || !ir_is_assigned_by(reply, IR_NEW) || (s->next && s->next != call->object))
        return false;
    uint32_t passed = 0;
    for (uint32_t i = 0; i < s->count; i++)
        passed += s->operands[i] == reply;
    return passed == 1;
}

/* A body with objects is inlined where nothing follows the call, or where they only await replies
 * and so does the caller: reply.c or join.c then lets them all wait in one frame. Elsewhere they
 * would need frames of their own anyway, and could get into a queue ahead of the caller's. */
static bool inline_call(struct ir_program *ir, const struct late_call *call, size_t *budget) {
    struct ir_definition *callee = call->statement->definition;
    struct survey body = survey_arms(&callee->body, 1, callee);
    bool fits = call->final || (!body.serves && (!body.objects || is_awaited(call)));
    uint32_t small = body.objects && !call->final ? SMALL / 2 : SMALL;
    if (body.recursive || !fits || body.size > *budget || (body.size > small && callee->calls > 1))
        return false;
    /* A last call costs only a jump, which is not worth many copies unless they may form a loop. */
    if (call->final && !body.instantiations && (size_t)body.size * (callee->calls - 1) > SMALL)
        return false;
    *budget -= body.size;
    callee->calls--;
    /* An error in library code is to be reported at the user's call. */
    struct span site = call->statement->span;
    bool moves = !ir_in_library(ir, site) && ir_is_library_code(ir, callee);
    ir_substitute(ir, call->statement, ir_copy(ir, callee, moves ? &site : NULL),
                  call->statement->operands);
    return true;
}

bool ir_inline(struct ir_program *ir, size_t *budget) {
    late_call_list calls = {0};
    bool changed = false;
    ir_count(ir);
    /* Callers tend to be written last. Taking them first spares work on what they absorb. */
    for (size_t i = ir->definitions.count; i-- > 0;) {
        if (i > 0 && !ir->definitions.items[i]->calls)
            continue;
        survey_late_calls(ir->definitions.items[i], IR_INSTANTIATE, &calls);
        VECTOR_EACH (call, &calls)
            changed |= inline_call(ir, call, budget);
    }
    VECTOR_FREE(&calls);
    return changed;
}
