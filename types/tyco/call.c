/* Messages and instantiations: rules 12 and 16 of the report that tyco(7) cites. An answer is a
 * message to a reply channel. */
#include "types/tyco/explain.h"
#include "types/tyco/explain_data.h"
#include "types/tyco/infer.h"
#include "types/tyco/phrase.h"
#include "types/tyco/record.h"
#include "types/tyco/usage.h"
#include "types/tyco/wire.h"

/* Infers the arguments. `reply` is a channel that is added after them, or NULL. */
static void infer_arguments(struct checker *c, struct typed_call *call, struct type *reply) {
    struct type_field *given = &call->given;
    given->count = reply != NULL;
    for (const struct tyco_node *e = call->arguments; e; e = e->next)
        given->count++;
    struct type **next = given->arguments = type_list(&c->graph, given->count);
    for (const struct tyco_node *e = call->arguments; e; e = e->next)
        *next++ = infer_expression(c, e);
    if (reply)
        *next = reply;
}

/* Arguments are unified one at a time, so each wrong one gets its own error at its own place. */
static void pass_arguments(struct checker *c, const struct typed_call *call, struct type **wanted) {
    const struct tyco_node *e = call->arguments;
    for (uint32_t i = 0; i < call->given.count && !blamed_enough(c); i++, e = e ? e->next : NULL)
        if (!type_unify(&c->unifier, call->given.arguments[i], wanted[i], e ? e->span : call->span))
            explain_argument(c, call, i, e);
}

/* Fits a message to a type that may be a channel's. Returns false, and reports nothing, if the
 * channel has no method with that label and that number of arguments, and can't gain one. */
static bool deliver(struct checker *c, const struct typed_call *call, struct type *target) {
    c->graph.here = call->span;
    if (target->kind == TYPE_VARIABLE) {
        target->kind = TYPE_OPEN;
        target->origin = (struct type_origin){
            call->written ? CAUSE_MESSAGE : call->given.origin.cause, .span = call->span};
    }
    const struct type_field *known = type_field(target, call->given.label);
    if (known ? known->count != call->given.count : target->kind == TYPE_CLOSED)
        return false;
    if (known) {
        pass_arguments(c, call, known->arguments);
        return true;
    }
    for (uint32_t i = 0; i < call->given.count; i++)
        type_lower(&c->graph, call->given.arguments[i], target->level);
    type_add_field(&c->graph, target, &call->given);
    return true;
}

static struct tyco_use channel_of(struct checker *c, const struct tyco_call *call) {
    if (!call->receiver)
        return call->target;
    return (struct tyco_use){symbol_of(&c->scope.session->symbols, phrase_channel(c, call)),
                             call->receiver->outer, 0};
}

static void infer_message(struct checker *c, struct typed_call *call, struct type *reply) {
    const struct tyco_call *written = call->written;
    struct type *target = written->receiver ? infer_expression(c, written->receiver)
                                            : infer_variable(c, &written->target);
    infer_arguments(c, call, reply);
    target = type_find(&c->graph, target);
    if (record_message(c, &written->label, &call->given, target) ||
        (type_may_be_channel(target) && deliver(c, call, target)))
        return;
    struct tyco_use channel = channel_of(c, written);
    const struct type_field *known = type_field(target, call->given.label);
    if (!type_may_be_channel(target))
        explain_not_channel(c, &channel, target, "be sent a message");
    else if (known)
        explain_method_arity(c, &channel, &call->given, known);
    else
        explain_no_method(c, &channel, &call->given, target);
}

static void infer_instantiation(struct checker *c, struct typed_call *call, struct type *reply) {
    const struct tyco_use *target = &call->written->target;
    const struct tyco_binder *binder = binder_of(c, target);
    infer_arguments(c, call, reply);
    if (call->written->site)
        infer_site(c, call->written->site);
    if (!binder)
        return;
    call->definition = c->meanings[binder->id].definition;
    const struct signature *signature = &call->definition->signature;
    if (signature->count != call->given.count) {
        explain_definition_arity(c, call);
        return;
    }
    struct type **wanted = infer_instance(c, call->definition, target->span);
    if (!wanted)
        return;
    pass_arguments(c, call, wanted);
    wire_note(c, call->node, call->definition, wanted);
    usage_note_call(c, call->definition, call->arguments, wanted);
}

void infer_call(struct checker *c, const struct tyco_node *n, struct type_origin origin,
                struct type *reply, bool is_tail) {
    struct typed_call call = {n, &n->call, origin.span, n->call.arguments, .is_tail = is_tail};
    origin.cause = reply ? CAUSE_CALL : CAUSE_MESSAGE;
    if (n->call.label.written)
        origin.span = n->call.label.span;
    call.given = (struct type_field){.label = n->call.label.name, .origin = origin};
    if (n->call.is_message)
        infer_message(c, &call, reply);
    else
        infer_instantiation(c, &call, reply);
}

static void answer(struct checker *c, struct typed_call *call, const struct tyco_label *label,
                   struct type *reply) {
    call->given = (struct type_field){
        .label = label->name,
        .origin = {CAUSE_ANSWER, .span = label->written ? label->span : call->span}};
    infer_arguments(c, call, NULL);
    struct type *target = type_find(&c->graph, reply);
    if (record_message(c, label, &call->given, target))
        return;
    if (!type_may_be_channel(target))
        explain_not_reply(c, call->span, reply);
    else if (deliver(c, call, target))
        return;
    else if (label->written && !type_field(target, label->name))
        explain_unawaited(c, label, target);
    else
        explain_answer(c, call, target);
}

void infer_answer(struct checker *c, const struct tyco_node *n, const struct tyco_node *value,
                  struct type *reply) {
    struct typed_call call = {n, .span = (value ? value : n)->span, .arguments = value};
    answer(c, &call, &(struct tyco_label){.name = c->val}, reply);
}

void infer_labelled_answer(struct checker *c, const struct tyco_node *n, struct type *reply) {
    struct typed_call call = {n, .span = n->span, .arguments = n->data.values};
    answer(c, &call, &n->data.label, reply);
}

/* Where nothing awaits an answer, the failure stops the program with the text of `why`. */
void infer_failure(struct checker *c, const struct tyco_node *wait, struct type *why,
                   struct type *reply) {
    if (!reply) {
        if (why)
            usage_note(c, why, USE_CONTENT);
        return;
    }
    struct type_origin origin = {CAUSE_ANSWER, TYCO_LET, tyco_source_span(wait)};
    struct type *row = type_new(&c->graph, TYPE_OPEN, c->level, origin);
    const struct symbol *label = symbol_of(&c->scope.session->symbols, tyco_passes_failure(wait));
    struct type **values = type_add_label(&c->graph, row, label, why != NULL, origin);
    if (why)
        values[0] = why;
    if (!type_unify(&c->unifier, row, reply, origin.span))
        explain_failure(c, wait, label);
}
