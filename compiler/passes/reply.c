/* Removes a reply channel that is answered in the body that awaits it, which is what inlining the
 * call of a `let` leaves behind. The channel must be answered exactly once on every path that
 * does not fail, and have no other use.
 *
 *     new r                     x := a + b
 *     r![a + b] |    becomes    P
 *     r?(x) = P
 *
 * An answer may also come after other replies have been awaited. Then P moves to where it is. */
#include "compiler/passes/passes.h"

#include "compiler/ir/survey.h"

enum { REACH = 128 }; /* how many statements to look through for the answers */

struct answers {
    const struct ir_value *channel;
    struct ir_statement *sends[REACH], *failures[REACH];
    uint32_t count, failure_count;
    bool same_method;
    bool all_last; /* nothing runs between any of them and the object */
    bool delayed;  /* one is in the method of another object */
};

/* The statement before `end` that answers the channel, or else the last one that could hold
 * answers. */
static struct ir_statement *answering(struct ir_statement *s, const struct ir_statement *end,
                                      struct answers *answers, int *reach) {
    struct ir_statement *send = NULL, *last = NULL;
    for (; s != end; s = s->next) {
        if (!s || --*reach < 0)
            return NULL;
        if (s->kind == IR_SEND && s->operands[IR_CHANNEL] == answers->channel)
            send = s;
        else if (ir_fails(s) && end == NULL && !send)
            return s;
        else if (s->arm_count)
            last = s;
    }
    last = send ? send : last;
    answers->all_last &= last && last->next == end;
    return last;
}

static struct ir_arm *method_for(const struct ir_statement *object, const struct ir_label *label) {
    struct ir_arm *found = NULL;
    for (struct ir_arm *method = object->arms; method < object->arms + object->arm_count; method++)
        if (method->label == label || (!found && ir_is_default(method)))
            found = method;
    return found;
}

static bool find_answers(const struct ir_statement *object, struct answers *answers) {
    const struct ir_value *channel = answers->channel;
    struct ir_statement *pending[REACH + 2];
    int reach = REACH, count = 0;
    pending[count++] = answering(channel->source, object, answers, &reach);
    while (count > 0) {
        struct ir_statement *s = pending[--count];
        if (s && s->kind == IR_IF) {
            pending[count++] = answering(s->arms[IR_THEN].first, NULL, answers, &reach);
            pending[count++] = answering(s->arms[IR_ELSE].first, NULL, answers, &reach);
        } else if (s && s->kind == IR_OBJECT && s->operands[IR_CHANNEL] != channel &&
                   (reach -= (int)s->arm_count) >= 0) {
            answers->delayed = true;
            for (uint32_t i = 0; i < s->arm_count; i++)
                pending[count++] = answering(s->arms[i].first, NULL, answers, &reach);
        } else if (s && s->kind == IR_SEND && s->operands[IR_CHANNEL] == channel) {
            answers->sends[answers->count++] = s;
            answers->same_method &=
                method_for(object, s->label) == method_for(object, answers->sends[0]->label);
        } else if (s && ir_fails(s)) {
            answers->failures[answers->failure_count++] = s;
        } else {
            return false;
        }
    }
    return answers->count && channel->uses == answers->count + 1;
}

/* For answers that all go to one method: each assigns its parameters, and the method's
 * body takes the place of the object. */
static void join_answers(struct ir_program *ir, struct ir_statement *object,
                         const struct answers *answers) {
    struct ir_arm head = *method_for(object, answers->sends[0]->label),
                  body = {.first = head.first};
    head.first = NULL;
    for (uint32_t i = 0; i < answers->count; i++)
        ir_substitute(ir, answers->sends[i], head, answers->sends[i]->operands + IR_SENT_VALUES);
    /* Every arm must assign them, even one that never gets that far. */
    for (uint32_t i = 0; i < answers->failure_count; i++)
        for (uint32_t k = 0; k < head.count; k++) {
            struct ir_statement *failure = answers->failures[i];
            struct ir_statement *move =
                ir_move(ir, failure->span, head.parameters[k], ir_nothing(ir));
            move->next = failure->next;
            failure->next = move;
        }
    ir_substitute(ir, object, body, NULL);
}

/* For answers that go to several: the body of each one's method takes the place of the answer.
 * Returns false if two share a method, since its body would have to be copied. */
static bool split_answers(struct ir_program *ir, struct ir_statement *object,
                          const struct answers *answers) {
    for (uint32_t i = 0; i < answers->count; i++)
        for (uint32_t k = 0; k < i; k++)
            if (method_for(object, answers->sends[i]->label) ==
                method_for(object, answers->sends[k]->label))
                return false;
    for (uint32_t i = 0; i < answers->count; i++) {
        struct ir_statement *send = answers->sends[i];
        ir_substitute(ir, send, *method_for(object, send->label), send->operands + IR_SENT_VALUES);
    }
    ir_substitute(ir, object, (struct ir_arm){0}, NULL);
    return true;
}

/* Whether the object's methods, until they wait, queue objects only at channels of their own. */
static bool keeps_to_itself(const struct ir_statement *object) {
    const struct ir_statement *pending[REACH] = {object};
    int reach = REACH;
    for (uint32_t count = 1; count > 0;) {
        const struct ir_statement *holder = pending[--count];
        for (uint32_t i = 0; i < holder->arm_count; i++)
            IR_EACH (s, &holder->arms[i]) {
                bool shares =
                    s->kind == IR_OBJECT ? !survey_is_just_made(s) : survey_shares_queue(s);
                if (shares || --reach == 0)
                    return false;
                if (ir_branches(s))
                    pending[count++] = s;
            }
    }
    return true;
}

/* The object at which the method awaits the contents of the value that it gets, if it does nothing
 * else with that. */
static const struct ir_statement *opening(const struct ir_arm *method) {
    const struct ir_statement *made = method->first, *question = made ? made->next : NULL;
    const struct ir_statement *object = question ? question->next : NULL;
    bool opens = object && !object->next && object->kind == IR_OBJECT && made->kind == IR_NEW &&
                 made->result->uses == 2 && object->operands[IR_CHANNEL] == made->result &&
                 question->kind == IR_SEND && question->count == IR_SENT_VALUES + 1 &&
                 question->operands[IR_SENT_VALUES] == made->result && method->count == 1 &&
                 question->operands[IR_CHANNEL] == method->parameters[0] &&
                 method->parameters[0]->uses == 1;
    return opens ? object : NULL;
}

/* Where every answer is a new variant that is opened at once, sends its contents instead:
 *
 *     if c then r![#none[]] else r![#some[x]] |       if c then r!none[] else r!some[x] |
 *     r?(v) = new t v![t] | t?{ M }          becomes  r?{ M }
 *
 * Several values can be handed over without a channel only if they all go to one method, now. */
static bool open_answers(struct ir_program *ir, struct ir_statement *object,
                         const struct answers *answers) {
    const struct ir_statement *inner = object->arm_count == 1 ? opening(object->arms) : NULL;
    bool several = false, same = !answers->delayed;
    for (uint32_t i = 0; i < answers->count; i++) {
        const struct ir_statement *send = answers->sends[i];
        if (!inner || send->count != IR_SENT_VALUES + 1)
            return false;
        const struct ir_value *variant = send->operands[IR_SENT_VALUES];
        if (!ir_is_variant(variant) || variant->uses != 1)
            return false;
        const struct ir_definition *constructor = variant->source->definition;
        const struct ir_arm *method = method_for(inner, ir_label(ir, constructor->name, NULL));
        if (!method || ir_is_default(method))
            return false;
        several |= method->count > 1;
        same &= constructor == answers->sends[0]->operands[IR_SENT_VALUES]->source->definition;
    }
    if (!inner || (several && !same))
        return false;
    for (uint32_t i = 0; i < answers->count; i++)
        ir_answer_as(ir, answers->sends[i], object->operands[IR_CHANNEL],
                     answers->sends[i]->operands[IR_SENT_VALUES]->source);
    object->arms = inner->arms;
    object->arm_count = inner->arm_count;
    return true;
}

/* A method that runs here must not get an object ahead of one that follows in this body. */
static bool remove_reply(struct ir_program *ir, const struct late_call *late) {
    struct ir_statement *object = late->statement;
    struct answers answers = {
        .channel = object->operands[IR_CHANNEL], .same_method = true, .all_last = true};
    if (!ir_is_assigned_by(answers.channel, IR_NEW) || !find_answers(object, &answers))
        return false;
    if (answers.count > 1 && open_answers(ir, object, &answers))
        return true;
    if (late->objects && !keeps_to_itself(object))
        return false;
    if (!answers.same_method || answers.delayed)
        return answers.all_last && split_answers(ir, object, &answers);
    join_answers(ir, object, &answers);
    return true;
}

bool ir_remove_replies(struct ir_program *ir) {
    late_call_list objects = {0};
    bool changed = false;
    ir_count(ir);
    VECTOR_EACH (definition, &ir->definitions) {
        survey_late_calls(*definition, IR_OBJECT, &objects);
        /* Innermost first, because a method's arm is copied when its object goes. */
        for (size_t i = objects.count; i-- > 0;)
            changed |= remove_reply(ir, &objects.items[i]);
    }
    VECTOR_FREE(&objects);
    return changed;
}
