/* Answers for a variant that is made only to be opened, which is what a match on a tuple and the
 * inlining of a definition leave behind. reply.c then removes the reply, and prune.c the variant.
 *
 *     v := data some[x]                v := data some[x]
 *     new r                            new r
 *     v![r] |               becomes    r!some[x] |
 *     r?{ some(y) = P }                r?{ some(y) = P }
 *
 * A variant with any other use is left alone. It could have earlier messages to answer first, or
 * get an object. */
#include "compiler/passes/passes.h"

#include "support/memory.h"

enum { REACH = 32 }; /* statements from a question to the object that awaits its answer */

/* Whether the statement asks a known variant, and nothing else can be sent to the reply channel. */
static bool is_question(const struct ir_statement *s) {
    if (s->kind != IR_SEND || !ir_is_variant(s->operands[IR_CHANNEL]))
        return false;
    const struct ir_value *reply = s->operands[IR_SENT_VALUES];
    if (!ir_is_assigned_by(reply, IR_NEW) || reply->uses != 2)
        return false;
    for (int left = REACH; s && left > 0; s = s->next, left--)
        if (s->kind == IR_OBJECT && s->operands[IR_CHANNEL] == reply)
            return true;
    return false;
}

bool ir_open_variants(struct ir_program *ir) {
    ir_arm_list arms = {0};
    ir_statement_list questions = {0};
    bool changed = false;
    ir_count(ir);
    uint32_t *asked = memory_allocate(ir->value_count, sizeof *asked); /* by variable */
    VECTOR_EACH (definition, &ir->definitions) {
        ir_arms(&(*definition)->body, &arms);
        VECTOR_EACH (arm, &arms)
            IR_EACH (s, *arm)
                if (is_question(s)) {
                    asked[s->operands[IR_CHANNEL]->id]++;
                    VECTOR_PUSH(&questions, s);
                }
    }
    VECTOR_EACH (question, &questions) {
        const struct ir_value *variant = (*question)->operands[IR_CHANNEL];
        if (asked[variant->id] == variant->uses) {
            ir_answer_as(ir, *question, (*question)->operands[IR_SENT_VALUES], variant->source);
            changed = true;
        }
    }
    memory_free(asked);
    VECTOR_FREE(&arms);
    VECTOR_FREE(&questions);
    return changed;
}
