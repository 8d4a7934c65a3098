/* Notes on each statement the reply that its code owes, and on each awaited channel the call that
 * awaits it. The other passes only keep those notes in step with their variables. So when a call
 * has been inlined, and its reply has gone, the notes still lead from the statement to that call.
 *
 *     def F(n, r) =                     F's statements owe r
 *         new t  G[n, t] |              t is awaited by the call of G, in code that owes r
 *         t?(x) = r![x + 1]
 *
 * The language does not say which channel is a reply, so this goes by use. One is a new channel
 * that is awaited, the last parameter of a method that answers it or hands it on, or a parameter to
 * which any of those is passed. */
#include "compiler/passes/passes.h"

#include "support/memory.h"

struct facts {
    const struct ir_definition *owner;
    const struct ir_statement *call; /* the latest that has it as its last argument */
    uint32_t calls;
    VECTOR(struct ir_value *) passed_as; /* the parameters of definitions */
    bool is_answered;                    /* something is sent to it */
    bool is_computed_with;
    bool is_reply;
};

struct scope {
    struct ir_arm *arm;
    struct ir_value *reply;
};

struct finder {
    struct ir_program *ir;
    struct facts *facts;       /* by variable */
    struct ir_value **replies; /* by definition */
    ir_arm_list arms;
    VECTOR(struct ir_value *) fresh; /* replies whose uses are yet to be followed */
    VECTOR(struct scope) pending;
};

static struct facts *facts_of(const struct finder *f, const struct ir_value *value) {
    return &f->facts[value->id];
}

static void note_reply(struct finder *f, struct ir_value *value) {
    if (!facts_of(f, value)->is_reply && !facts_of(f, value)->is_computed_with) {
        facts_of(f, value)->is_reply = true;
        VECTOR_PUSH(&f->fresh, value);
    }
}

static void note_uses(struct finder *f, const struct ir_statement *s) {
    bool is_send = s->kind == IR_SEND, starts = s->kind == IR_INSTANTIATE || s->kind == IR_LAUNCH;
    uint32_t first = is_send ? IR_SENT_VALUES : s->kind == IR_LAUNCH ? IR_LAUNCH_ARGUMENTS : 0;
    if (is_send)
        facts_of(f, s->operands[IR_CHANNEL])->is_answered = true;
    if ((is_send || starts) && s->count > first) {
        struct facts *last = facts_of(f, s->operands[s->count - 1]);
        last->call = s;
        last->calls++;
    }
    for (uint32_t i = first; starts && i < s->count; i++)
        if (s->operands[i]->kind == IR_VARIABLE)
            VECTOR_PUSH(&facts_of(f, s->operands[i])->passed_as,
                        s->definition->body.parameters[i - first]);
    if (s->kind == IR_MOVE)
        VECTOR_PUSH(&facts_of(f, s->operands[IR_MOVED])->passed_as, s->result);
    for (uint32_t i = 0; (s->kind == IR_OPERATE || ir_branches(s)) && i < s->count; i++)
        facts_of(f, s->operands[i])->is_computed_with = true;
}

static void survey(struct finder *f, struct ir_definition *definition) {
    ir_arms(&definition->body, &f->arms);
    VECTOR_EACH (arm, &f->arms) {
        for (uint32_t i = 0; i < (*arm)->count; i++)
            facts_of(f, (*arm)->parameters[i])->owner = definition;
        IR_EACH (s, *arm) {
            if (s->result)
                facts_of(f, s->result)->owner = definition;
            note_uses(f, s);
        }
    }
}

/* Whether it is the object of a `let`, or one that is written out as such. */
static bool awaits_call(const struct finder *f, const struct ir_statement *s) {
    const struct ir_value *channel = s->kind == IR_OBJECT ? s->operands[IR_CHANNEL] : NULL;
    return channel && ir_is_assigned_by(channel, IR_NEW) &&
           (s->name || (facts_of(f, channel)->calls && channel->uses == 2));
}

static struct ir_value *last_parameter(const struct ir_arm *arm) {
    return arm->count ? arm->parameters[arm->count - 1] : NULL;
}

/* Any method's last parameter could be a reply, and following one that is none does no harm. */
static void find_sources(struct finder *f, struct ir_definition *definition) {
    ir_arms(&definition->body, &f->arms);
    VECTOR_EACH (arm, &f->arms)
        IR_EACH (s, *arm) {
            if (awaits_call(f, s))
                note_reply(f, s->operands[IR_CHANNEL]);
            else if (s->kind == IR_OBJECT)
                for (uint32_t i = 0; i < s->arm_count; i++)
                    if (s->arms[i].count)
                        note_reply(f, last_parameter(&s->arms[i]));
        }
}

/* A value that is handed on last counts too, unless it goes to a service, or is itself an answer.
 */
static bool is_answered(const struct finder *f, const struct ir_value *value) {
    const struct facts *facts = facts_of(f, value);
    const struct ir_statement *call = facts->call;
    if (facts->is_answered || !call || call->kind != IR_SEND)
        return facts->is_answered || call;
    const struct ir_value *to = call->operands[IR_CHANNEL];
    return to->kind == IR_VARIABLE &&
           (call->count > IR_SENT_VALUES + 1 || !facts_of(f, to)->is_reply);
}

/* A reply of the code around the definition, which it uses itself or through those that it starts.
 */
static struct ir_value *captured_reply(struct finder *f, struct ir_definition *definition) {
    ir_arms(&definition->body, &f->arms);
    VECTOR_EACH (arm, &f->arms)
        IR_EACH (s, *arm)
            for (uint32_t i = 0; i <= s->count; i++) {
                struct ir_value *used = i < s->count ? s->operands[i] : NULL;
                if (!used && s->kind == IR_INSTANTIATE) {
                    used = f->replies[s->definition->index];
                    used = used && facts_of(f, used)->owner != s->definition ? used : NULL;
                }
                if (used && facts_of(f, used)->is_reply && is_answered(f, used) &&
                    facts_of(f, used)->owner != definition)
                    return used;
            }
    return NULL;
}

static struct ir_value *reply_of(struct finder *f, struct ir_definition *definition) {
    struct ir_value *last = last_parameter(&definition->body);
    if (last && facts_of(f, last)->is_reply && (!last->uses || is_answered(f, last)))
        return last;
    for (uint32_t i = definition->body.count; i-- > 0;) {
        struct ir_value *parameter = definition->body.parameters[i];
        if (facts_of(f, parameter)->is_reply && is_answered(f, parameter))
            return parameter;
    }
    struct ir_value *captured = captured_reply(f, definition);
    return captured || !last || !facts_of(f, last)->is_reply ? captured : last;
}

static struct ir_value *reply_in_method(const struct finder *f, const struct ir_arm *method,
                                        struct ir_value *outer) {
    struct ir_value *last = last_parameter(method);
    bool is_own = last && facts_of(f, last)->is_reply &&
                  (!outer || is_answered(f, last) ||
                   (!last->uses && method->label->name != ir_plain_label(f->ir, NULL)->name));
    return is_own ? last : outer;
}

/* Where several calls share a reply, as in the arms of a conditional, the wait stands for them. */
static void note_awaited(struct finder *f, struct ir_statement *object, struct ir_value *outer) {
    struct ir_value *channel = object->operands[IR_CHANNEL];
    const struct facts *facts = facts_of(f, channel);
    struct span call = facts->calls == 1 ? facts->call->span : object->span;
    object->reply = ir_variable(f->ir);
    call = ir_in_library(f->ir, call) ? (struct span){0} : call;
    channel->awaited =
        ir_await(f->ir, object->reply, (struct ir_awaited){.call = call, .outer = outer});
}

static void mark(struct finder *f, struct scope scope) {
    IR_EACH (s, scope.arm) {
        bool awaits = awaits_call(f, s);
        if (awaits)
            note_awaited(f, s, scope.reply);
        else if (s->kind != IR_OBJECT)
            s->reply = scope.reply;
        for (uint32_t i = 0; i < s->arm_count; i++)
            VECTOR_PUSH(&f->pending,
                        {&s->arms[i], s->kind == IR_OBJECT && !awaits
                                          ? reply_in_method(f, &s->arms[i], scope.reply)
                                          : scope.reply});
        if (s->kind == IR_SEND && s->operands[IR_CHANNEL] == scope.reply)
            scope.reply = NULL; /* the caller has its answer, and awaits no more */
    }
}

void ir_note_callers(struct ir_program *ir) {
    ir_count(ir);
    uint32_t count = ir->value_count;
    struct finder f = {.ir = ir};
    f.facts = memory_allocate(count, sizeof *f.facts);
    f.replies = memory_allocate(ir->definitions.count, sizeof(struct ir_value *));
    VECTOR_EACH (definition, &ir->definitions)
        survey(&f, *definition);
    VECTOR_EACH (definition, &ir->definitions)
        find_sources(&f, *definition);
    while (f.fresh.count) {
        const struct facts *facts = facts_of(&f, VECTOR_POP(&f.fresh));
        VECTOR_EACH (parameter, &facts->passed_as)
            note_reply(&f, *parameter);
    }
    /* Inner definitions come later, and what they capture is captured around them too. */
    for (size_t i = ir->definitions.count; i-- > 0;) {
        f.replies[i] = reply_of(&f, ir->definitions.items[i]);
        VECTOR_PUSH(&f.pending, {&ir->definitions.items[i]->body, f.replies[i]});
    }
    while (f.pending.count)
        mark(&f, VECTOR_POP(&f.pending));
    for (uint32_t i = 0; i < count; i++)
        VECTOR_FREE(&f.facts[i].passed_as);
    memory_free(f.facts);
    memory_free(f.replies);
    VECTOR_FREE(&f.arms);
    VECTOR_FREE(&f.fresh);
    VECTOR_FREE(&f.pending);
}
