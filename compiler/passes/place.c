/* Queues a definition whose whole body is one object straight at its channel. Started as a process,
 * it would pass through the scheduler only to begin waiting. This is done for late calls (see
 * survey.h), where nothing can tell the difference.
 *
 *     def Cell(c, v) = c?(r) = r![v]               def Cell(c, v) = c?(r) = r![v]
 *     Cell[a, 1] |                      becomes    place Cell[a, 1] |
 *     Rest[a]                                      Rest[a]
 */
#include "compiler/passes/passes.h"

#include "compiler/ir/survey.h"

static bool is_new(const struct ir_value *value) {
    return value->kind == IR_VARIABLE && value->assignments == 1 && value->source->kind == IR_NEW;
}

/* The argument at which the call's object will wait, or NULL if it is no lone object. */
static const struct ir_value *channel_of(const struct ir_statement *call) {
    const struct ir_arm *body = &call->definition->body;
    if (!body->first || body->first->kind != IR_OBJECT || body->first->next)
        return NULL;
    for (uint32_t i = 0; i < body->count && i < SURVEY_LIMIT; i++)
        if (body->parameters[i] == body->first->operands[IR_CHANNEL])
            return call->operands[i];
    return NULL;
}

/* If the caller ends in an object, that must be first in its queue. A placed object would get there
 * before it, unless the two channels are known to differ. */
static bool may_overtake(const struct ir_value *channel, const struct ir_statement *object) {
    const struct ir_value *own = object ? object->operands[IR_CHANNEL] : NULL;
    return own && !(is_new(own) && channel != own &&
                    (is_new(channel) || (!channel->assignments && survey_is_just_made(object))));
}

void ir_place(struct ir_program *ir) {
    late_call_list calls = {0};
    ir_count(ir);
    VECTOR_EACH (definition, &ir->definitions) {
        survey_late_calls(*definition, IR_INSTANTIATE, &calls);
        VECTOR_EACH (call, &calls) {
            const struct ir_value *channel = channel_of(call->statement);
            if (channel && !call->final && call->objects <= 1 &&
                !may_overtake(channel, call->object))
                call->statement->kind = IR_PLACE;
        }
    }
    VECTOR_FREE(&calls);
}
