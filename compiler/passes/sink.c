/* Moves instantiations, and one object, to the end of their arm. There an instantiation can be
 * inlined, and either can reuse the frame of the body that is ending.
 *
 *     Loop[n - 1] |               c![n] |
 *     c![n] |          becomes    d![n] |
 *     d![n]                       Loop[n - 1]
 *
 * This changes no outcome. An instantiation starts only after its body has ended anyway. An object
 * may move past messages, because a channel's n-th message meets its n-th object whichever arrives
 * first. It may not move past another object, unless it awaits a reply that nothing else can. */
#include "compiler/passes/passes.h"

#include "compiler/ir/survey.h"

enum { WINDOW = 24 }; /* moving further would keep too many arguments in registers */

enum rank { RANK_STAYS, RANK_CALL, RANK_LOOP, RANK_OBJECT, RANKS };

static struct survey survey_of(const struct ir_statement *s) {
    return ir_branches(s) ? survey_arms(s->arms, s->arm_count, NULL)
                          : (struct survey){.objects = s->kind == IR_OBJECT || s->kind == IR_PLACE};
}

/* The `new` of a reply channel moves with its call, because the loader fuses them only if they are
 * adjacent. */
static bool is_reply_channel(const struct ir_statement *s) {
    const struct ir_statement *call = s->next, *object = call ? call->next : NULL;
    return s->kind == IR_NEW && object && call->kind == IR_INSTANTIATE && !object->next &&
           object->kind == IR_OBJECT && object->operands[IR_CHANNEL] == s->result;
}

/* Whether the statement awaits the call or the answer before it, which is all that has its channel.
 * At the end of the arm, the two can be done at once and need no frame. */
static bool awaits_previous(const struct ir_statement *s, const struct ir_statement *previous) {
    const struct ir_value *reply = s->kind == IR_OBJECT ? s->operands[IR_CHANNEL] : NULL;
    if (!reply || !ir_is_assigned_by(reply, IR_NEW) || reply->uses != 2)
        return false;
    for (uint32_t i = 0; previous->kind == IR_INSTANTIATE && i < previous->count; i++)
        if (previous->operands[i] == reply)
            return true;
    return previous->kind == IR_SEND && previous->operands[IR_CHANNEL] == reply;
}

/* Gives each statement a rank, by which they are then sorted. Returns false if the order is best
 * left alone. */
static bool rank_statements(struct ir_statement **window, size_t count, enum rank *ranks,
                            const struct ir_definition *definition, bool final) {
    bool loops = false, awaits = window[count - 1]->kind == IR_OBJECT;
    for (size_t i = 0; i < count; i++) {
        bool calls = window[i]->kind == IR_INSTANTIATE;
        bool of_call = (final && is_reply_channel(window[i])) ||
                       (i > 0 && awaits_previous(window[i], window[i - 1]));
        ranks[i] = calls || of_call ? RANK_CALL : RANK_STAYS;
        if (calls && window[i]->definition == definition && !awaits) {
            ranks[i] = RANK_LOOP;
            loops = true;
        }
    }
    struct survey last = survey_of(window[count - 1]);
    if (ir_branches(window[count - 1]) && (last.objects || (last.instantiations && !loops)))
        return false;
    size_t object = count;
    while (object > 0 && !survey_of(window[object - 1]).objects)
        object--;
    if (object > 0 && window[object - 1]->kind == IR_OBJECT && final && !loops)
        ranks[object - 1] = RANK_OBJECT;
    return true;
}

static void sink_arm(struct ir_arm *arm, const struct ir_definition *definition,
                     const ir_statement_list *statements) {
    size_t start = statements->count > WINDOW ? statements->count - WINDOW : 0;
    size_t count = statements->count - start;
    enum rank ranks[WINDOW];
    if (count < 2 ||
        !rank_statements(statements->items + start, count, ranks, definition, arm->final))
        return;
    struct ir_statement **link = start ? &statements->items[start - 1]->next : &arm->first;
    for (enum rank rank = 0; rank < RANKS; rank++)
        for (size_t i = 0; i < count; i++)
            if (ranks[i] == rank) {
                *link = statements->items[start + i];
                link = &(*link)->next;
            }
    *link = NULL;
}

void ir_sink(struct ir_program *ir) {
    ir_arm_list arms = {0};
    ir_statement_list statements = {0};
    VECTOR_EACH (definition, &ir->definitions) {
        ir_arms(&(*definition)->body, &arms);
        VECTOR_EACH (arm, &arms) {
            ir_statements(*arm, &statements);
            sink_arm(*arm, *definition, &statements);
        }
    }
    VECTOR_FREE(&arms);
    VECTOR_FREE(&statements);
}
