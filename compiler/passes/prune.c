/* Removes statements whose result nobody uses, unless they could fail or have an effect. It goes
 * backwards, so that removing one statement frees those that fed it in the same sweep.
 *
 *     new c
 *     pair := [c, 1]    becomes    out![2]
 *     out![2]
 */
#include "compiler/passes/passes.h"

static bool is_dead(const struct ir_statement *s) {
    switch (s->kind) {
    case IR_MOVE:
    case IR_NEW:
    case IR_DATA:
    case IR_RECORD:
    case IR_FIELD:
    case IR_WITH:
    case IR_TUPLE:
    case IR_SELECT:
        return !s->result->uses;
    case IR_OPERATE:
        return !s->result->uses && opcode_is_comparison(s->opcode);
    case IR_IF:
        return !s->arms[IR_THEN].first && !s->arms[IR_ELSE].first;
    default:
        return false;
    }
}

/* Whether `next` only moves the result of `s` to another variable, which `s` can then assign
 * itself. */
static bool is_handed_on(const struct ir_statement *s, const struct ir_statement *next) {
    return next && next->kind == IR_MOVE && next->operands[IR_MOVED] == s->result &&
           s->result->uses == 1 && s->result->assignments == 1;
}

static void prune_arm(struct ir_arm *arm, ir_statement_list *statements) {
    ir_statements(arm, statements);
    arm->first = NULL;
    while (statements->count) {
        struct ir_statement *s = VECTOR_POP(statements);
        if (is_dead(s)) {
            for (uint32_t i = 0; i < s->count; i++)
                s->operands[i]->uses--;
            continue;
        }
        s->next = arm->first;
        if (is_handed_on(s, s->next)) {
            s->result = s->next->result;
            s->next = s->next->next;
        }
        arm->first = s;
    }
}

void ir_prune(struct ir_program *ir) {
    ir_arm_list arms = {0};
    ir_statement_list statements = {0};
    ir_count(ir);
    VECTOR_EACH (definition, &ir->definitions) {
        ir_arms(&(*definition)->body, &arms);
        while (arms.count)
            prune_arm(VECTOR_POP(&arms), &statements);
    }
    VECTOR_FREE(&arms);
    VECTOR_FREE(&statements);
}
