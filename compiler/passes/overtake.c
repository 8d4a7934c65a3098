/* Keeps the order of objects at a variant. A variant means a new channel and an instantiation,
 * which starts only after its body has ended. So an object that the same body puts there is ahead
 * of the variant's own, although the cell is made with that one in place.
 *
 *     v := data some[1]               v := data some[1]
 *     v?(r) = P            becomes    channel_overtake(v)
 *                                     v?(r) = P
 *
 * It runs before any other pass, while bodies are as they were written. */
#include "compiler/passes/passes.h"

#include "support/memory.h"

/* The rest of an arm, and the arm that its body starts with. */
struct cursor {
    struct ir_statement **link;
    const struct ir_arm *body;
};

static void overtake(struct ir_program *ir, struct ir_statement **link) {
    struct ir_statement *object = *link;
    struct ir_arm made = {0};
    ir_primitive(ir, &made, object->span, PRIMITIVE_channel_overtake, object->operands);
    made.first->next = object;
    *link = made.first;
}

void ir_overtake(struct ir_program *ir) {
    /* By variable: the body that may have made it as a variant.
     */
    const struct ir_arm **makers = memory_allocate(ir->value_count, sizeof(struct ir_arm *));
    VECTOR(struct cursor) pending = {0};
    VECTOR_EACH (definition, &ir->definitions)
        VECTOR_PUSH(&pending, {&(*definition)->body.first, &(*definition)->body});
    while (pending.count) {
        struct cursor at = VECTOR_POP(&pending);
        struct ir_statement *s = *at.link;
        if (!s)
            continue;
        if (s->kind == IR_DATA ||
            (s->kind == IR_MOVE && makers[s->operands[IR_MOVED]->id] == at.body))
            makers[s->result->id] = at.body;
        if (s->kind == IR_OBJECT && makers[s->operands[IR_CHANNEL]->id] == at.body)
            overtake(ir, at.link);
        VECTOR_PUSH(&pending, {&s->next, at.body});
        for (struct ir_arm *arm = s->arms; arm && arm < s->arms + s->arm_count; arm++)
            VECTOR_PUSH(&pending, {&arm->first, s->kind == IR_OBJECT ? arm : at.body});
    }
    memory_free(makers);
    VECTOR_FREE(&pending);
}
