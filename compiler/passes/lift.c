/* Lambda lifting: the outer variables that a definition uses become further parameters, so that no
 * closure is ever built. We say that the definition captures them. Its callers must pass them, so
 * they capture them too, up to the definition that owns the variable.
 *
 *     new c                          def P(x, c) = c![x]
 *     def P(x) = c![x]    becomes    new c
 *     in P[1]                        P[1, c]
 */
#include "compiler/passes/passes.h"

#include "support/limits.h"
#include "support/memory.h"

struct capture {
    struct ir_definition *definition;
    struct ir_value *outer;
};

struct lifted {
    VECTOR(struct ir_value *) outers;
    VECTOR(struct ir_definition *) callers; /* one for each call */
};

struct lifting {
    struct ir_program *ir;
    struct ir_definition **owners; /* by variable */
    struct lifted *lifted;         /* by definition */
    struct table inner;            /* (definition, outer variable) to its parameter */
    VECTOR(struct capture) fresh;  /* captures that the callers have yet to learn of */
    ir_arm_list arms;
    size_t handed;
    uint32_t owned; /* how many variables `owners` covers */
};

static void survey(struct lifting *l, struct ir_definition *definition) {
    ir_arms(&definition->body, &l->arms);
    VECTOR_EACH (arm, &l->arms) {
        for (uint32_t i = 0; i < (*arm)->count; i++)
            l->owners[(*arm)->parameters[i]->id] = definition;
        IR_EACH (statement, *arm) {
            if (statement->result)
                l->owners[statement->result->id] = definition;
            if (ir_names_definition(statement))
                VECTOR_PUSH(&l->lifted[statement->definition->index].callers, definition);
        }
    }
}

/* What stands for `value` inside the definition. */
static struct ir_value *capture(struct lifting *l, struct ir_definition *definition,
                                struct ir_value *value) {
    if (value->kind != IR_VARIABLE || l->owners[value->id] == definition)
        return value;
    union table_value *inner = table_at(&l->inner, table_pair(definition->index, value->id));
    if (!inner->pointer) {
        inner->pointer = ir_variable(l->ir);
        VECTOR_PUSH(&l->lifted[definition->index].outers, value);
        VECTOR_PUSH(&l->fresh, {definition, value});
    }
    return inner->pointer;
}

static void capture_uses(struct lifting *l, struct ir_definition *definition) {
    ir_arms(&definition->body, &l->arms);
    VECTOR_EACH (arm, &l->arms)
        IR_EACH (statement, *arm)
            for (uint32_t i = 0; i < statement->count; i++)
                statement->operands[i] = capture(l, definition, statement->operands[i]);
}

static bool spread_captures(struct lifting *l) {
    while (l->fresh.count) {
        struct capture next = VECTOR_POP(&l->fresh);
        struct lifted *lifted = &l->lifted[next.definition->index];
        l->handed += lifted->callers.count;
        if (l->handed > LIMIT_CAPTURES) {
            diagnostic_error(&l->ir->session->diagnostics, next.definition->body.span,
                             "definitions and objects are handed more outer variables than the "
                             "limit of %d in all",
                             LIMIT_CAPTURES);
            return false;
        }
        VECTOR_EACH (caller, &lifted->callers)
            capture(l, *caller, next.outer);
    }
    return true;
}

/* Appends to a list of values the variables that `callee` captures, as they are known inside
 * `definition`. */
static void extend(struct lifting *l, struct ir_value ***values, uint32_t *count,
                   struct ir_definition *definition, const struct ir_definition *callee) {
    const struct lifted *lifted = &l->lifted[callee->index];
    if (!lifted->outers.count)
        return;
    struct ir_value **longer = ir_values(l->ir, *count + lifted->outers.count);
    for (uint32_t i = 0; i < *count; i++)
        longer[i] = (*values)[i];
    VECTOR_EACH (outer, &lifted->outers)
        longer[(*count)++] = capture(l, definition, *outer);
    *values = longer;
}

/* What stands for a noted reply inside the definition. A note captures nothing, so a reply that the
 * definition does not use is lost. One that is no channel, and only leads outwards, is copied. */
static struct ir_value *reply_inside(struct lifting *l, const struct ir_definition *definition,
                                     struct ir_value *reply) {
    struct ir_value *first = NULL, **link = &first;
    for (; (reply = ir_reply_now(reply)); reply = reply->awaited->outer) {
        const struct ir_definition *owner = reply->id < l->owned ? l->owners[reply->id] : NULL;
        if (owner == definition) {
            *link = reply;
            break;
        }
        union table_value *inner = table_at(&l->inner, table_pair(definition->index, reply->id));
        *link = inner->pointer;
        if (*link || owner || !reply->awaited)
            break;
        *link = inner->pointer = ir_variable(l->ir);
        link = &ir_await(l->ir, *link, *reply->awaited)->outer;
        *link = NULL;
    }
    return first;
}

/* Part of an expression captures only the channel for that expression's value. The reply that the
 * code around it owes is found by way of that channel's wait. */
static void add_bypasses(struct lifting *l, const struct ir_definition *definition) {
    VECTOR_EACH (outer, &l->lifted[definition->index].outers) {
        const struct ir_awaited *awaited = (*outer)->awaited;
        const struct ir_value *owed = awaited ? ir_reply_now(awaited->outer) : NULL;
        if (!owed)
            continue;
        struct ir_value *channel =
            table_at(&l->inner, table_pair(definition->index, (*outer)->id))->pointer;
        union table_value *inner = table_at(&l->inner, table_pair(definition->index, owed->id));
        const struct ir_statement *first = definition->body.first;
        bool waits_there = first->kind == IR_OBJECT && first->operands[IR_CHANNEL] == channel;
        if (!inner->pointer && !waits_there) {
            inner->pointer = ir_variable(l->ir);
            ir_await(l->ir, inner->pointer,
                     (struct ir_awaited){.outer = channel, .bypasses = awaited->call.end != 0});
        }
    }
}

static void move_replies(struct lifting *l, struct ir_definition *definition) {
    ir_arms(&definition->body, &l->arms);
    VECTOR_EACH (arm, &l->arms)
        IR_EACH (s, *arm) {
            s->reply = reply_inside(l, definition, s->reply);
            if (s->result && s->result->awaited) {
                struct ir_awaited *awaited = ir_await(l->ir, s->result, *s->result->awaited);
                awaited->outer = reply_inside(l, definition, awaited->outer);
            }
        }
}

static void pass_captures(struct lifting *l, struct ir_definition *definition) {
    extend(l, &definition->body.parameters, &definition->body.count, definition, definition);
    ir_arms(&definition->body, &l->arms);
    VECTOR_EACH (arm, &l->arms)
        IR_EACH (statement, *arm)
            if (ir_names_definition(statement))
                extend(l, &statement->operands, &statement->count, definition,
                       statement->definition);
}

bool ir_lift(struct ir_program *ir) {
    ir_count(ir);
    struct lifting l = {.ir = ir, .owned = ir->value_count};
    l.owners = memory_allocate(ir->value_count, sizeof(struct ir_definition *));
    l.lifted = memory_allocate(ir->definitions.count, sizeof *l.lifted);
    VECTOR_EACH (definition, &ir->definitions)
        survey(&l, *definition);
    VECTOR_EACH (definition, &ir->definitions)
        capture_uses(&l, *definition);
    bool ok = spread_captures(&l);
    for (size_t i = 0; ok && i < ir->definitions.count; i++)
        pass_captures(&l, ir->definitions.items[i]);
    for (size_t i = 0; ok && i < ir->definitions.count; i++)
        add_bypasses(&l, ir->definitions.items[i]);
    for (size_t i = 0; ok && i < ir->definitions.count; i++)
        move_replies(&l, ir->definitions.items[i]);
    for (size_t i = 0; i < ir->definitions.count; i++) {
        VECTOR_FREE(&l.lifted[i].outers);
        VECTOR_FREE(&l.lifted[i].callers);
    }
    memory_free(l.owners);
    memory_free(l.lifted);
    table_free(&l.inner);
    VECTOR_FREE(&l.fresh);
    VECTOR_FREE(&l.arms);
    return ok;
}
