/* Tests for a recursion's base case before the call, where that case only answers with an argument
 * or a constant. A recursion that branches makes most of its calls for the base case, and these now
 * need no frame. The call must be late (see survey.h), as for inlining.
 *
 *     def Fib(n, r) =                            def Fib(n, r) =
 *         if n < 2 then r![n] else    becomes        if n < 2 then r![n] else
 *         ... Fib[m, s] | s?(a) = ...                ... (if m < 2 then s![m] else Fib[m, s]) |
 * s?...
 */
#include "compiler/passes/passes.h"

#include "compiler/ir/survey.h"

enum { PARAMETERS = 16 }; /* of a definition that is worth looking at */

static bool only_answers(const struct ir_arm *arm) {
    return arm->first && !arm->first->next && arm->first->kind == IR_SEND &&
           arm->first->count <= IR_SENT_VALUES + 1;
}

/* Copies a statement that has only parameters and constants, as it is for this call. */
static struct ir_statement copy_for(struct ir_program *ir, const struct ir_statement *s,
                                    const struct ir_statement *call) {
    const struct ir_arm *body = &call->definition->body;
    struct ir_statement copy = *s;
    copy.operands = ir_values(ir, s->count);
    for (uint32_t i = 0; i < s->count; i++) {
        copy.operands[i] = s->operands[i];
        for (uint32_t k = 0; k < body->count; k++)
            if (s->operands[i] == body->parameters[k])
                copy.operands[i] = call->operands[k];
    }
    return copy;
}

static void peel(struct ir_program *ir, const struct late_call *late, uint32_t base) {
    struct ir_statement *s = late->statement, call = *s;
    const struct ir_statement *test = call.definition->body.first;
    struct ir_statement answer = copy_for(ir, test->arms[base].first, &call);
    if (answer.operands[IR_CHANNEL] != late->object->operands[IR_CHANNEL])
        return;
    *s = copy_for(ir, test, &call);
    s->next = call.next;
    call.next = NULL;
    /* The call comes second, so that its method follows it in the code. */
    s->opcode = base == IR_THEN ? s->opcode : comparison_opposite(s->opcode);
    ir_add_arms(ir, s, 2);
    *ir_append(&s->arms[IR_THEN], ir_statement(ir, IR_SEND, answer.span, 0)) = answer;
    *ir_append(&s->arms[IR_ELSE], ir_statement(ir, IR_INSTANTIATE, call.span, 0)) = call;
}

static bool is_awaited_recursion(const struct late_call *call,
                                 const struct ir_definition *definition) {
    return call->statement->definition == definition && call->object &&
           call->statement->next == call->object && !call->object->next;
}

void ir_peel(struct ir_program *ir) {
    late_call_list calls = {0};
    VECTOR_EACH (definition, &ir->definitions) {
        const struct ir_statement *test = (*definition)->body.first;
        if (!test || test->kind != IR_IF || test->next || (*definition)->body.count > PARAMETERS)
            continue;
        uint32_t base = only_answers(&test->arms[IR_THEN]) ? IR_THEN : IR_ELSE, recursions = 0;
        if (!only_answers(&test->arms[base]))
            continue;
        survey_late_calls(*definition, IR_INSTANTIATE, &calls);
        VECTOR_EACH (call, &calls)
            recursions += is_awaited_recursion(call, *definition);
        VECTOR_EACH (call, &calls)
            if (recursions > 1 && is_awaited_recursion(call, *definition))
                peel(ir, call, base);
    }
    VECTOR_FREE(&calls);
}
