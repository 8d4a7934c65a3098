/* Removes a function whose every call can be found. Each call becomes a copy of the function's
 * body. A definition that is handed the function is copied too, and the copy is handed what the
 * function captures instead.
 *
 *     def Scale(f, k) = f?(x, r) = Scale[f, k] | r![x * k]
 *     def Apply(g, r) = g![7, r]                              def Apply2(k, r) = r![7 * k]
 *     new f Scale[f, 3] | Apply[f, out]            becomes    Apply2[3, out]
 *
 * A function is an object that puts itself back unchanged, as `fun` and `?*` do. Its calls start in
 * the order of their messages. That order is kept because each now runs straight after the body
 * that makes it. So it is all or nothing: a call that stayed a message could be overtaken. */
#include "compiler/passes/passes.h"

#include "compiler/ir/survey.h"

enum {
    GROWTH = 4096, /* what one function may add, in statements and operands */
    CAPTURES = 16, /* more would cost more to hand on than the function does */
};

/* The rest of a body, as a call that is made before it sees it. */
struct rest {
    struct ir_arm *arm;
    bool acts;  /* it does something that must come before the call */
    bool waits; /* it has an object */
};

struct use {
    struct ir_statement *statement;
    uint32_t operand;
    size_t version; /* that an instantiation is to start */
};

/* A definition that has the function in a variable. The first is the one that makes it. */
struct version {
    struct ir_definition *original, *copy;
    uint32_t parameter;
    struct span site; /* the user's call, at which a copy of library code is placed */
};

struct specialiser {
    struct ir_program *ir;
    struct specialising *left;
    struct ir_statement *start; /* the instantiation of the function */
    uint32_t self;              /* which of its operands is the channel */
    bool shares_queues;         /* the function may put an object where its caller does */
    VECTOR(struct version) versions;
    VECTOR(struct use) uses;
    VECTOR(struct rest) pending;
    ir_statement_list statements;
    ir_arm_list arms;
};

static uint32_t place_among(struct ir_value *const *values, uint32_t count,
                            const struct ir_value *value) {
    uint32_t i = 0;
    while (i < count && values[i] != value)
        i++;
    return i;
}

static bool is_among(struct ir_value *const *values, uint32_t count, const struct ir_value *value) {
    return place_among(values, count, value) < count;
}

/* ---- Finding a function ---- */

/* The statement by which a method puts its object back, or NULL. */
static struct ir_statement *putting_back(const struct ir_arm *method, const struct ir_arm *body,
                                         const struct ir_definition *function) {
    IR_EACH (s, method)
        if (s->kind == IR_INSTANTIATE && s->definition == function && ir_passes_parameters(s, body))
            return s;
    return NULL;
}

/* Whether the statement starts a function at `channel`, which it does not capture. */
static bool starts_function(struct specialiser *p, struct ir_statement *s,
                            const struct ir_value *channel) {
    if (s->kind != IR_INSTANTIATE || s->count > CAPTURES + 1 || s->definition->constructs)
        return false;
    const struct ir_arm *body = &s->definition->body;
    const struct ir_statement *object = body->first;
    p->start = s;
    p->self = place_among(s->operands, s->count, channel);
    if (p->self == s->count || !object || object->kind != IR_OBJECT || object->next ||
        object->operands[IR_CHANNEL] != body->parameters[p->self] ||
        body->parameters[p->self]->uses != 1 + object->arm_count ||
        is_among(s->operands + p->self + 1, s->count - p->self - 1, channel))
        return false;
    for (uint32_t i = 0; i < object->arm_count; i++)
        if (!putting_back(&object->arms[i], body, s->definition))
            return false;
    return true;
}

static bool find_function(struct specialiser *p, const struct ir_statement *made) {
    struct ir_statement *s = made->next;
    for (int reach = SURVEY_LIMIT; s && reach > 0; s = s->next, reach--)
        if (starts_function(p, s, made->result))
            return true;
    return false;
}

static bool assigns_capture(const struct specialiser *p, const struct ir_statement *s) {
    return s->result && is_among(p->start->operands, p->start->count, s->result);
}

/* Whether all that the function captures is computed before the channel is first used. */
static bool captures_in_time(struct specialiser *p, const struct ir_statement *made) {
    bool used = false;
    for (struct ir_statement *s = made->next; s != p->start; s = s->next) {
        used |= s->arm_count || is_among(s->operands, s->count, made->result);
        if (used && assigns_capture(p, s))
            return false;
        for (uint32_t i = 0; i < s->arm_count; i++) {
            ir_arms(&s->arms[i], &p->arms);
            VECTOR_EACH (arm, &p->arms)
                IR_EACH (inner, *arm)
                    if (assigns_capture(p, inner))
                        return false;
        }
    }
    return true;
}

/* ---- Following it ---- */

static struct ir_arm *method_called(const struct ir_arm *body, const struct ir_statement *send) {
    const struct ir_statement *object = body->first;
    for (struct ir_arm *method = object->arms; method < object->arms + object->arm_count; method++)
        if (method->label->name == send->label->name && !ir_is_default(method))
            return method->count == send->count - IR_SENT_VALUES ? method : NULL;
    return NULL;
}

/* Where library code must be placed, for its errors to be reported at the user's statement. */
static struct span site_for(const struct specialiser *p, struct ir_definition *callee,
                            struct span call) {
    bool moves = !ir_in_library(p->ir, call) && ir_is_library_code(p->ir, callee);
    return moves ? call : (struct span){0};
}

static size_t version_for(struct specialiser *p, const struct ir_statement *s, uint32_t operand,
                          struct span within) {
    struct span site = site_for(p, s->definition, within.end ? within : s->span);
    for (size_t i = 1; i < p->versions.count; i++) {
        const struct version *v = &p->versions.items[i];
        if (v->original == s->definition && v->parameter == operand && v->site.start == site.start)
            return i;
    }
    VECTOR_PUSH(&p->versions, {.original = s->definition, .parameter = operand, .site = site});
    return p->versions.count - 1;
}

/* Lists the use, if it is a call that can run at once, or only hands the function on. */
static bool note_use(struct specialiser *p, struct ir_statement *s, uint32_t operand,
                     struct rest rest, struct span site) {
    if (is_among(s->operands + operand + 1, s->count - operand - 1, s->operands[operand]))
        return false;
    if (s->kind == IR_INSTANTIATE) {
        /* A definition that is handed its own function would have to be copied without end. */
        if (s->definition == p->versions.items[0].original || s->definition->constructs)
            return false;
        size_t version = version_for(p, s, operand, site);
        VECTOR_PUSH(&p->uses, {s, operand, version});
        return p->versions.count < SURVEY_LIMIT;
    }
    VECTOR_PUSH(&p->uses, {.statement = s});
    return s->kind == IR_SEND && operand == IR_CHANNEL && !rest.acts &&
           !(rest.waits && p->shares_queues) && method_called(&p->start->definition->body, s);
}

/* Lists the variable's uses. Returns false if one lets the function out of sight. */
static bool find_uses(struct specialiser *p, struct ir_arm *body, const struct ir_value *variable,
                      struct span site) {
    p->uses.count = p->pending.count = 0;
    VECTOR_PUSH(&p->pending, {.arm = body});
    while (p->pending.count) {
        struct rest rest = VECTOR_POP(&p->pending);
        ir_statements(rest.arm, &p->statements);
        while (p->statements.count) {
            struct ir_statement *s = VECTOR_POP(&p->statements);
            uint32_t operand = place_among(s->operands, s->count, variable);
            if (operand < s->count && s != p->start && !note_use(p, s, operand, rest, site))
                return false;
            for (uint32_t i = 0; i < s->arm_count; i++)
                VECTOR_PUSH(&p->pending, {&s->arms[i], ir_branches(s) && rest.acts,
                                          ir_branches(s) && rest.waits});
            rest.waits |= s->kind == IR_OBJECT;
            rest.acts |= s->kind != IR_OBJECT && s->kind != IR_INSTANTIATE && s->kind != IR_NEW &&
                         s->kind != IR_DATA;
        }
    }
    return true;
}

/* Counts statements and operands, and takes them from the effort. Leaves the arms listed. */
static size_t measure(struct specialiser *p, struct ir_definition *definition) {
    size_t size = 0;
    ir_arms(&definition->body, &p->arms);
    VECTOR_EACH (arm, &p->arms)
        IR_EACH (s, *arm)
            size += 1 + s->count + s->arm_count;
    p->left->effort -= size < p->left->effort ? size : p->left->effort;
    return size;
}

/* Finds all the definitions that the function reaches, and pays for the copies. */
static bool can_remove(struct specialiser *p, struct ir_definition *maker,
                       const struct ir_statement *made) {
    struct ir_definition *function = p->start->definition;
    size_t size = measure(p, function), growth = 0;
    p->shares_queues = false;
    VECTOR_EACH (arm, &p->arms)
        IR_EACH (s, *arm)
            p->shares_queues |= *arm != &function->body && survey_shares_queue(s);
    p->versions.count = 0;
    VECTOR_PUSH(&p->versions, {.original = maker});
    for (size_t i = 0; i < p->versions.count; i++) {
        struct version v = p->versions.items[i];
        size_t own = measure(p, v.original);
        if (v.original == function || !p->left->effort ||
            !find_uses(p, &v.original->body,
                       i ? v.original->body.parameters[v.parameter] : made->result, v.site))
            return false;
        growth += i ? own : 0;
        VECTOR_EACH (use, &p->uses)
            growth += use->statement->kind == IR_SEND ? size : 0;
        if (growth > GROWTH + size)
            return false;
    }
    if (growth > p->left->growth || !captures_in_time(p, made))
        return false;
    p->left->growth -= growth;
    return true;
}

/* ---- Removing it ---- */

/* Replaces one of the values by all that are captured, which go last. */
static void exchange(struct specialiser *p, struct ir_value ***values, uint32_t *count, uint32_t at,
                     struct ir_value *const *captured) {
    struct ir_value **others = ir_values(p->ir, *count + p->start->count);
    uint32_t filled = 0;
    for (uint32_t i = 0; i < *count; i++)
        if (i != at)
            others[filled++] = (*values)[i];
    for (uint32_t i = 0; i < p->start->count; i++)
        if (i != p->self)
            others[filled++] = captured[i];
    *values = others;
    *count = filled;
}

static void call_in_line(struct specialiser *p, struct ir_statement *send,
                         struct ir_value **captured) {
    struct span site = site_for(p, p->start->definition, p->start->span);
    struct ir_arm body = ir_copy(p->ir, p->start->definition, site.end ? &site : NULL);
    struct ir_arm *method = method_called(&body, send);
    ir_substitute(p->ir, putting_back(method, &body, p->start->definition), (struct ir_arm){0},
                  NULL);
    ir_substitute(p->ir, body.first, *method, send->operands + IR_SENT_VALUES);
    ir_substitute(p->ir, send, body, captured);
}

static void replace_uses(struct specialiser *p, struct ir_value **captured) {
    VECTOR_EACH (use, &p->uses) {
        struct ir_statement *s = use->statement;
        if (s->kind == IR_SEND) {
            call_in_line(p, s, captured);
            continue;
        }
        s->definition = p->versions.items[use->version].copy;
        exchange(p, &s->operands, &s->count, use->operand, captured);
    }
}

static void fill_copy(struct specialiser *p, struct version v) {
    struct ir_arm captured = {0}, *body = &v.copy->body;
    ir_bind(p->ir, &captured, p->start->count);
    captured.parameters[p->self] = ir_nothing(p->ir);
    find_uses(p, body, body->parameters[v.parameter], v.site);
    replace_uses(p, captured.parameters);
    exchange(p, &body->parameters, &body->count, v.parameter, captured.parameters);
    if (v.parameter < v.copy->written) {
        v.copy->written--;
        v.copy->form = NULL;
    }
}

static void remove_function(struct specialiser *p, struct ir_definition *maker,
                            const struct ir_value *channel) {
    for (size_t i = 1; i < p->versions.count; i++) {
        struct version *v = &p->versions.items[i];
        v->copy = ir_copy_definition(p->ir, v->original, v->site.end ? &v->site : NULL);
    }
    for (size_t i = 1; i < p->versions.count; i++)
        fill_copy(p, p->versions.items[i]);
    find_uses(p, &maker->body, channel, (struct span){0});
    replace_uses(p, p->start->operands);
    ir_substitute(p->ir, p->start, (struct ir_arm){0}, NULL);
}

bool ir_specialise(struct ir_program *ir, struct specialising *left) {
    struct specialiser p = {.ir = ir, .left = left};
    ir_statement_list channels = {0};
    bool changed = false;
    ir_count(ir);
    /* Inner functions tend to be defined last. Taken first, they go before they can be copied. */
    for (size_t i = ir->definitions.count; i-- > 0;) {
        struct ir_definition *maker = ir->definitions.items[i];
        channels.count = 0;
        ir_arms(&maker->body, &p.arms);
        VECTOR_EACH (arm, &p.arms)
            IR_EACH (s, *arm)
                if (s->kind == IR_NEW && s->result->assignments == 1)
                    VECTOR_PUSH(&channels, s);
        VECTOR_EACH (made, &channels)
            if (left->effort && find_function(&p, *made) && can_remove(&p, maker, *made)) {
                remove_function(&p, maker, (*made)->result);
                changed = true;
            }
    }
    VECTOR_FREE(&channels);
    VECTOR_FREE(&p.versions);
    VECTOR_FREE(&p.uses);
    VECTOR_FREE(&p.pending);
    VECTOR_FREE(&p.statements);
    VECTOR_FREE(&p.arms);
    return changed;
}
