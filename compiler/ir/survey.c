#include "compiler/ir/survey.h"

struct survey survey_arms(const struct ir_arm *arms, uint32_t count,
                          const struct ir_definition *definition) {
    const struct survey worst = {SURVEY_LIMIT, true, true, true, true};
    const struct ir_arm *pending[SURVEY_LIMIT];
    struct survey found = {.size = count};
    if (count >= SURVEY_LIMIT)
        return worst;
    for (uint32_t i = 0; i < count; i++)
        pending[i] = &arms[i];
    while (count > 0) {
        const struct ir_arm *arm = pending[--count];
        found.size += arm->count;
        IR_EACH (s, arm) {
            found.size += 1 + s->count + s->arm_count;
            if (found.size >= SURVEY_LIMIT)
                return worst;
            found.objects |= s->kind == IR_OBJECT || s->kind == IR_PLACE;
            found.serves |= survey_shares_queue(s) || (s->kind == IR_OBJECT && s->next);
            found.instantiations |= s->kind == IR_INSTANTIATE;
            found.recursive |= s->kind == IR_INSTANTIATE && s->definition == definition;
            for (uint32_t i = 0; i < s->arm_count; i++)
                pending[count++] = &s->arms[i];
        }
    }
    return found.size < SURVEY_LIMIT ? found : worst;
}

bool survey_is_just_made(const struct ir_statement *object) {
    if (!ir_is_assigned_by(object->operands[IR_CHANNEL], IR_NEW))
        return false;
    const struct ir_statement *s = object->operands[IR_CHANNEL]->source;
    for (int left = SURVEY_LIMIT; s && s != object && left > 0; left--)
        s = s->next;
    return s == object;
}

/* An arm, and what follows it in its body. */
struct context {
    struct ir_arm *arm;
    bool final, late;
    uint32_t objects;
    const struct ir_statement *object;
};

typedef VECTOR(struct context) context_list;

static void step_back(struct ir_statement *s, struct context *after, context_list *pending) {
    for (uint32_t i = 0; i < s->arm_count; i++) {
        struct context inner =
            s->kind == IR_OBJECT ? (struct context){.final = true, .late = true} : *after;
        inner.arm = &s->arms[i];
        VECTOR_PUSH(pending, inner);
    }
    if (s->kind == IR_OBJECT) {
        after->object = s;
        after->objects++;
    } else if (s->kind != IR_INSTANTIATE && s->kind != IR_NEW && s->kind != IR_DATA) {
        after->late = false;
    }
    after->final = false;
}

void survey_late_calls(struct ir_definition *definition, enum ir_kind kind, late_call_list *calls) {
    context_list pending = {0};
    ir_statement_list statements = {0};
    calls->count = 0;
    VECTOR_PUSH(&pending, {.arm = &definition->body, .final = true, .late = true});
    while (pending.count) {
        struct context after = VECTOR_POP(&pending);
        ir_statements(after.arm, &statements);
        while (statements.count) {
            struct ir_statement *s = VECTOR_POP(&statements);
            if (s->kind == kind && after.late)
                VECTOR_PUSH(calls, {s, after.final, after.objects, after.object});
            step_back(s, &after, &pending);
        }
    }
    VECTOR_FREE(&pending);
    VECTOR_FREE(&statements);
}
