/* Announces each goal as it is made. An observer knows a goal by its waiting object, but the
 * ordinary machine collects one that nobody can reach, and that is the very goal to report.
 *
 *                                                        goal_open(goal, text)
 *     goal?{ reached() = goal_met(text) ... }  becomes   goal?{ reached() = goal_met(text) ... }
 */
#include "compiler/passes/passes.h"

/* The call of goal_met with which the object's only method starts, or NULL. */
static const struct ir_statement *goal_of(const struct ir_statement *s) {
    if (s->kind != IR_OBJECT || s->arm_count != 1)
        return NULL;
    const struct ir_statement *first = s->arms->first;
    while (first && first->kind == IR_NEW)
        first = first->next;
    if (!first || first->kind != IR_PRIMITIVE || first->primitive != PRIMITIVE_goal_met)
        return NULL;
    for (uint32_t i = 0; i < s->arms->count; i++)
        if (s->arms->parameters[i] == first->operands[0])
            return NULL;
    return first;
}

static void open_goals(struct ir_program *ir, struct ir_arm *arm) {
    for (struct ir_statement **at = &arm->first; *at; at = &(*at)->next) {
        struct ir_statement *object = *at;
        const struct ir_statement *met = goal_of(object);
        if (!met)
            continue;
        struct ir_arm call = {0};
        ir_primitive(ir, &call, object->span, PRIMITIVE_goal_open,
                     (struct ir_value *[]){object->operands[IR_CHANNEL], met->operands[0]});
        *at = call.first;
        at = &call.last->next;
        *at = object;
    }
}

void ir_open_goals(struct ir_program *ir) {
    ir_arm_list arms = {0};
    VECTOR_EACH (definition, &ir->definitions) {
        ir_arms(&(*definition)->body, &arms);
        VECTOR_EACH (arm, &arms)
            open_goals(ir, *arm);
    }
    VECTOR_FREE(&arms);
}
