/* Processes and declarations: rules 9 to 23 of the report that tyco(7) cites. Once a file's names
 * are resolved, one pass over it in the order of evaluation infers its types. Work that is still to
 * do waits on a stack of tasks, so a deep program needs no deep C stack.
 *
 * A form that abbreviates has the rule of what it stands for. After `=>` a node is checked against
 * the type of the reply channel, and a call in an expression gets a reply channel of its own. Such
 * calls, and objects, are checked first, by the steps of tyco_plan; what remains of the expression
 * then needs no tasks.
 *
 * The level is the number of `def` bindings around the current point, and each type records the
 * lowest level that uses it. When a group of bindings ends, a type that still has the inner level
 * is used by nothing outside, and so can be generalised. */
#include "types/check.h"

#include "support/limits.h"
#include "support/memory.h"
#include "types/tyco/annotation.h"
#include "types/tyco/explain.h"
#include "types/tyco/explain_data.h"
#include "types/tyco/infer.h"
#include "types/tyco/pattern.h"
#include "types/tyco/predefined.h"
#include "types/tyco/record.h"
#include "types/tyco/resolve.h"
#include "types/tyco/run.h"
#include "types/tyco/signature.h"
#include "types/tyco/usage.h"
#include "types/tyco/wire.h"

enum task_kind {
    TASK_NODE,      /* plans the steps of a node */
    TASK_STEPS,     /* takes those that remain, and then checks the node itself */
    TASK_PARTS,     /* a node and those linked after it */
    TASK_CASES,     /* of a wait, once its source is checked */
    TASK_VALUE,     /* of an operand, once what answers with it is checked */
    TASK_SKIPPED,   /* the answer of an `and` or `or` that skips its right operand */
    TASK_ANNOTATED, /* of `(e: T)` that answers, once e is checked */
    TASK_FAILURE,   /* that a `let` passes on, once its body is checked */
    TASK_METHODS,
    TASK_GROUPS,   /* those that are checked together, and then the rest of their run */
    TASK_BINDINGS, /* a binding, and those after it in its group and in the groups with that */
    TASK_GENERALISE
};

struct task {
    enum task_kind kind;
    union {
        const struct tyco_node *node;
        const struct tyco_method *method;
        const struct tyco_binding *binding;
        const struct group *group;
    };
    const struct tyco_node *wait; /* the match whose cases these are, or whose guard the node is */
    struct type *reply;           /* the channel on which the node or method answers, or NULL */
    union {
        size_t steps;         /* for TASK_STEPS, how many on the stack belong to nodes round it */
        struct type *awaited; /* the channel on which what has just been checked answers */
        struct type *why;     /* for TASK_FAILURE */
    };
};

static void schedule(struct checker *c, struct task task) {
    VECTOR_PUSH(&c->tasks, task);
}

static void schedule_node(struct checker *c, const struct tyco_node *n, struct type *reply) {
    schedule(c, (struct task){TASK_NODE, .node = n, .reply = reply});
}

/* Gives a fresh variable to each parameter, and to the one that `=>` adds. Returns the list. */
static struct type **declare_parameters(struct checker *c, const struct tyco_abstraction *code,
                                        uint32_t *count) {
    *count = code->arrow != 0;
    for (const struct tyco_binder *b = code->parameters; b; b = b->next)
        ++*count;
    struct type **types = type_list(&c->graph, *count), **next = types;
    for (const struct tyco_binder *b = code->parameters; b; b = b->next)
        *next++ = c->meanings[b->id].type = type_variable(&c->graph, c->level);
    if (code->arrow)
        *next = c->meanings[code->id].type = type_variable(&c->graph, c->level);
    return types;
}

static void annotate_variables(struct checker *c, const struct tyco_binder *variables) {
    c->binders.count = 0;
    tyco_binders(&c->binders, variables);
    VECTOR_EACH (each, &c->binders) {
        const struct tyco_binder *b = *each;
        if (b->annotation)
            annotation_apply(c, b->annotation, c->meanings[b->id].type, b->span, b->name);
    }
}

/* Applies the annotations and patterns among parameters that have their types, and the result's. */
static void infer_head(struct checker *c, const struct tyco_abstraction *code) {
    patterns_infer(c, code);
    annotate_variables(c, code->parameters);
    if (code->result)
        annotation_result(c, code, c->meanings[code->id].type);
}

static void enter_body(struct checker *c, const struct tyco_abstraction *code, struct type *reply) {
    schedule_node(c, code->body, code->arrow ? c->meanings[code->id].type : reply);
}

/* `task` has the method, or the case. */
static void enter_method(struct checker *c, struct task task) {
    const struct tyco_method *method = task.method;
    task.method = method->next;
    if (task.method)
        schedule(c, task);
    if (task.wait)
        annotate_variables(c, method->code.parameters);
    else
        infer_head(c, &method->code);
    enter_body(c, &method->code, task.reply);
    if (!method->guard)
        return;
    schedule(c, (struct task){TASK_STEPS, .node = method->guard, .wait = task.wait,
                              .steps = c->steps.count});
    tyco_plan_operand(&c->steps, method->guard);
}

/* Returns the closed interface of a list of methods. Their bodies are checked later, once the
 * channel's type has given the parameters theirs, so that an error points at the wrong use in a
 * body. */
static struct type *infer_row(struct checker *c, const struct tyco_method *methods,
                              struct type_origin origin, struct type *reply) {
    struct type *interface = type_new(&c->graph, TYPE_CLOSED, c->level, origin);
    for (const struct tyco_method *m = methods; m; m = m->next) {
        struct type_field field = {.label = m->label.name, .origin = origin};
        if (m->label.written)
            field.origin.span = m->label.span;
        if (m->code.arrow)
            field.origin.cause = CAUSE_ANSWERING;
        field.arguments = declare_parameters(c, &m->code, &field.count);
        record_method(c, m, &field);
        if (scope_hides_method(&c->scope, m))
            continue;
        if (!type_field(interface, field.label)) /* the parser reports a repeated label */
            type_add_field(&c->graph, interface, &field);
    }
    if (methods)
        schedule(c, (struct task){TASK_METHODS, .method = methods, .reply = reply});
    return interface;
}

static void infer_object(struct checker *c, const struct tyco_node *p) {
    const struct tyco_use *channel = &p->object.channel;
    struct type *known = infer_variable(c, channel);
    struct type_origin origin = {CAUSE_OBJECT, .span = channel->span};
    usage_note_object(c, binder_of(c, channel), known);
    if (!type_unify(&c->unifier, infer_row(c, p->object.methods, origin, NULL), known,
                    channel->span))
        explain_object(c, channel);
}

static struct type_origin origin_of_wait(const struct tyco_node *wait) {
    return (struct type_origin){CAUSE_REPLY, wait->kind, tyco_source_span(wait)};
}

static struct type *new_reply(struct checker *c, struct span span) {
    return type_new(&c->graph, TYPE_OPEN, c->level,
                    (struct type_origin){CAUSE_REPLY, .span = span});
}

/* `types` are as cases_infer takes them. */
static void infer_match(struct checker *c, const struct tyco_node *wait, struct type **types,
                        struct type *reply) {
    struct type *why = cases_infer(c, wait, types);
    if (tyco_passes_failure(wait))
        schedule(c, (struct task){TASK_FAILURE, .node = wait, .reply = reply, .why = why});
    if (wait->wait.cases)
        schedule(c, (struct task){TASK_METHODS, .method = wait->wait.cases, .wait = wait,
                                  .reply = reply});
}

static void infer_cases(struct checker *c, const struct tyco_node *wait, struct type *awaited,
                        struct type *reply) {
    struct type_origin origin = origin_of_wait(wait);
    if (tyco_is_match(wait))
        infer_match(c, wait, &awaited, reply);
    else if (!type_unify(&c->unifier, infer_row(c, wait->wait.cases, origin, reply), awaited,
                         origin.span))
        explain_reply(c, wait->wait.source, origin);
}

/* For a wait whose sources are operands. */
static void infer_naming(struct checker *c, const struct tyco_node *wait, struct type *reply) {
    uint32_t count = 0;
    for (const struct tyco_node *e = wait->wait.source; e; e = e->next)
        count++;
    struct type **types = type_list(&c->graph, count), **next = types;
    for (const struct tyco_node *e = wait->wait.source; e; e = e->next)
        *next++ = infer_expression(c, e);
    if (tyco_is_match(wait)) {
        infer_match(c, wait, types, reply);
        return;
    }
    const struct tyco_abstraction *code = &wait->wait.cases->code;
    c->meanings[code->parameters->id].type = types[0];
    annotate_variables(c, code->parameters);
    enter_body(c, code, reply);
}

static bool is_output(const struct checker *c, const struct tyco_node *call) {
    return tyco_is_output(c->facts, &call->call);
}

/* `(e: T)` must answer with one value. It has answered on `own`, and then does so on `reply`, which
 * is left open to the other labels that may be sent there. */
static void infer_annotated_answer(struct checker *c, const struct tyco_node *e, struct type *own,
                                   struct type *reply) {
    struct type_origin origin = {CAUSE_ANSWER, .span = e->span};
    struct type *row = type_new(&c->graph, TYPE_OPEN, c->level, origin);
    struct type *value = type_variable(&c->graph, c->level);
    type_add_label(&c->graph, row, c->val, 1, origin)[0] = value;
    if (!type_unify(&c->unifier, own, row, e->span) || type_find(&c->graph, own)->field_count > 1) {
        explain_no_value(c, e, type_find(&c->graph, own));
        return;
    }
    infer_annotated(c, e, value);
    if (reply && !type_unify(&c->unifier, own, reply, e->span))
        explain_answers(c, e->span, "this");
}

static void infer_wait(struct checker *c, const struct tyco_node *wait, struct type *reply) {
    const struct tyco_node *source = wait->wait.source;
    struct type_origin origin = origin_of_wait(wait);
    if (tyco_source_of(wait) == TYCO_NAMES) {
        infer_naming(c, wait, reply);
    } else if (tyco_source_of(wait) == TYCO_JOINS) {
        struct type *awaited = new_reply(c, origin.span);
        schedule(c, (struct task){TASK_CASES, .node = wait, .reply = reply, .awaited = awaited});
        schedule_node(c, source, awaited);
    } else if (wait->kind == TYCO_SEQUENCE && is_output(c, source) && !source->annotations) {
        infer_call(c, source, origin, NULL, false);
        enter_body(c, &wait->wait.cases->code, reply);
    } else {
        struct type *awaited = type_new(&c->graph, TYPE_OPEN, c->level, origin);
        infer_call(c, source, origin, awaited, false);
        if (source->annotations)
            infer_annotated_answer(c, source, awaited, NULL);
        infer_cases(c, wait, awaited, reply);
    }
}

/* An operand must answer with one value, whose type becomes its own. */
static void infer_value(struct checker *c, const struct tyco_node *e, struct type *awaited) {
    struct type_origin origin = {CAUSE_REPLY, .span = e->span};
    struct type *row = type_new(&c->graph, TYPE_CLOSED, c->level, origin);
    type_add_label(&c->graph, row, c->val, 1, origin)[0] = c->meanings[e->id].type =
        type_variable(&c->graph, c->level);
    if (!type_unify(&c->unifier, row, awaited, e->span))
        explain_reply(c, e, origin);
}

/* Gives its type to an object, or starts on an operand that answers. */
static void finish_operand(struct checker *c, const struct tyco_node *e) {
    if (e->kind >= TYCO_VARIANT && e->kind <= TYCO_LIST) {
        c->meanings[e->id].type = infer_literal(c, e);
    } else if (tyco_is_object_value(e)) {
        struct type_origin origin = {CAUSE_OBJECT, .span = e->span};
        c->meanings[e->id].type = infer_row(c, e->object.methods, origin, NULL);
    } else {
        struct type *awaited = new_reply(c, e->span);
        schedule(c, (struct task){TASK_VALUE, .node = e, .awaited = awaited});
        if (e->kind == TYCO_CALL)
            infer_call(c, e, awaited->origin, awaited, false);
        else if (e->kind == TYCO_OPERATION) /* its left operand has had its steps */
            schedule(
                c, (struct task){TASK_STEPS, .node = e, .reply = awaited, .steps = c->steps.count});
        else
            schedule_node(c, e, awaited);
    }
}

/* `a or b` answers as `if a then true else b` does, and `a and b` as `if a then b else false`. */
static void infer_shortcut(struct checker *c, const struct tyco_node *e, struct type *reply) {
    infer_test(c, e, e->operation.left);
    struct task skipped = {TASK_SKIPPED, .node = e, .reply = reply};
    if (e->operation.op == TYCO_AND)
        schedule(c, skipped);
    schedule_node(c, e->operation.right, reply);
    if (e->operation.op == TYCO_OR)
        schedule(c, skipped);
}

static void infer_restriction(struct checker *c, const struct tyco_node *p) {
    for (const struct tyco_binder *b = p->restriction.names; b; b = b->next) {
        c->meanings[b->id].type = type_new(&c->graph, TYPE_OPEN, c->level,
                                           (struct type_origin){CAUSE_NEW, .span = b->span});
        usage_note_new(c, b);
    }
    annotate_variables(c, p->restriction.names);
    schedule_node(c, p->restriction.body, NULL);
}

static struct definition *definition_of(const struct checker *c, const struct tyco_binding *b) {
    return c->meanings[b->name->id].definition;
}

/* The binding after this one among those that are checked together, or NULL. */
static const struct tyco_binding *next_binding(const struct checker *c,
                                               const struct tyco_binding *b) {
    const struct group *with = definition_of(c, b)->group->with;
    return b->next ? b->next : with ? with->node->def.bindings : NULL;
}

static void declare_definition(struct checker *c, const struct tyco_binding *b) {
    struct signature *signature = &definition_of(c, b)->signature;
    *signature = (struct signature){.name = b->name->name, .level = c->level};
    if (!b->code.body) {
        signature->types = primitive_types(c, &c->scope.session->symbols, b, &signature->count);
        return;
    }
    signature->types = declare_parameters(c, &b->code, &signature->count);
    usage_note_parameters(c, b);
    annotation_enter(c, b);
    infer_head(c, &b->code);
}

static void infer_groups(struct checker *c, const struct group *group) {
    const struct tyco_binding *first = group->node->def.bindings;
    if (group->then)
        schedule(c, (struct task){TASK_GROUPS, .group = group->then});
    if (!first)
        return;
    c->level++;
    for (const struct tyco_binding *b = first; b; b = next_binding(c, b))
        declare_definition(c, b);
    schedule(c, (struct task){TASK_GENERALISE, .binding = first});
    if (first->code.body)
        schedule(c, (struct task){TASK_BINDINGS, .binding = first});
}

static void infer_run(struct checker *c, const struct run *run) {
    for (uint32_t i = 0; i < run->count; i++)
        if (run->groups[i].node->def.type)
            annotation_verify(c, run->groups[i].node->def.type);
    schedule_node(c, run->body, NULL);
    schedule(c, (struct task){TASK_GROUPS, .group = run->first});
}

static void generalise_groups(struct checker *c, const struct tyco_binding *first) {
    VECTOR(struct type *) types = {0};
    for (const struct tyco_binding *b = first; b; b = next_binding(c, b)) {
        struct definition *definition = definition_of(c, b);
        annotation_leave(c, b);
        definition->generalised = true;
        definition->request = wire_request(c, b);
        for (uint32_t i = 0; i < definition->signature.count; i++)
            VECTOR_PUSH(&types, definition->signature.types[i]);
    }
    scheme_generalise(&c->graph, types.items, types.count, --c->level);
    VECTOR_FREE(&types);
}

/* Checks a node whose steps have been taken. It answers on `reply`, unless that is NULL. */
static void infer_node(struct checker *c, const struct tyco_node *n, struct type *reply) {
    switch (n->kind) {
    case TYCO_INACTION:
    case TYCO_OMITTED:
        if (reply)
            infer_answer(c, n, NULL, reply);
        break;
    case TYCO_PARALLEL:
        schedule(c, (struct task){TASK_PARTS, .node = n->parts,
                                  .reply = n->is_expression ? reply : NULL});
        break;
    case TYCO_ANSWER:
        infer_labelled_answer(c, n, reply);
        break;
    case TYCO_CALL: {
        bool is_tail = reply && !is_output(c, n);
        infer_call(c, n, (struct type_origin){.span = n->span}, is_tail ? reply : NULL, is_tail);
        if (reply && !is_tail)
            infer_answer(c, n, NULL, reply);
        break;
    }
    case TYCO_OBJECT:
        infer_object(c, n);
        break;
    case TYCO_NEW:
        infer_restriction(c, n);
        break;
    case TYCO_DEF:
        infer_run(c, c->meanings[n->id].run);
        break;
    case TYCO_IF:
        infer_test(c, n, n->conditional.test);
        schedule_node(c, n->conditional.otherwise, reply);
        schedule_node(c, n->conditional.then, reply);
        break;
    case TYCO_BRANCH:
    case TYCO_LET:
    case TYCO_SEQUENCE:
        infer_wait(c, n, reply);
        break;
    default:
        if (tyco_is_shortcut(n))
            infer_shortcut(c, n, reply);
        else
            infer_answer(c, n, n, reply);
        break;
    }
    if (c->graph.steps > LIMIT_TYPE_STEPS && !c->stopped) {
        diagnostic_error(c->diagnostics, n->span,
                         "types are too large for definitions nested this deep: the limit is %d "
                         "steps of generalisation",
                         LIMIT_TYPE_STEPS);
        c->stopped = true;
    }
}

/* Stops at a step that may need tasks of its own, and leaves the rest to a later task. */
static void take_steps(struct checker *c, struct task task) {
    while (c->steps.count > task.steps && !blamed_enough(c)) {
        struct tyco_plan_step step = VECTOR_POP(&c->steps);
        switch (step.kind) {
        case TYCO_PLAN_ENTER:
            tyco_plan_inside(&c->steps, step.node);
            break;
        case TYCO_PLAN_NAME:
            c->meanings[step.node->id].type = infer_expression(c, step.node);
            break;
        case TYCO_PLAN_ITEM:
            infer_item(c, step.list, step.node);
            break;
        case TYCO_PLAN_FINISH:
            schedule(c, task);
            finish_operand(c, step.node);
            return;
        }
    }
    if (c->steps.count == task.steps && task.wait)
        infer_test(c, task.wait, task.node);
    else if (c->steps.count == task.steps)
        infer_node(c, task.node, task.reply);
}

static void start_node(struct checker *c, const struct tyco_node *n, struct type *reply) {
    struct task task = {TASK_STEPS, .node = n, .reply = reply, .steps = c->steps.count};
    if (n->annotations && (n->kind >= TYCO_CALL || tyco_is_shortcut(n))) {
        task.reply = reply ? new_reply(c, n->span) : NULL;
        schedule(c,
                 (struct task){TASK_ANNOTATED, .node = n, .reply = reply, .awaited = task.reply});
    }
    tyco_plan(&c->steps, n);
    take_steps(c, task);
}

static void run_task(struct checker *c, struct task task) {
    switch (task.kind) {
    case TASK_NODE:
        start_node(c, task.node, task.reply);
        break;
    case TASK_STEPS:
        take_steps(c, task);
        break;
    case TASK_PARTS:
        if (task.node->next)
            schedule(c, (struct task){TASK_PARTS, .node = task.node->next, .reply = task.reply});
        start_node(c, task.node, task.node->next ? NULL : task.reply);
        break;
    case TASK_CASES:
        infer_cases(c, task.node, task.awaited, task.reply);
        break;
    case TASK_VALUE:
        infer_value(c, task.node, task.awaited);
        break;
    case TASK_SKIPPED:
        infer_answer(c, task.node,
                     &(struct tyco_node){.kind = TYCO_BOOLEAN, .span = task.node->operation.span},
                     task.reply);
        break;
    case TASK_ANNOTATED:
        if (task.reply)
            infer_annotated_answer(c, task.node, task.awaited, task.reply);
        else
            explain_no_value(c, task.node, NULL);
        break;
    case TASK_FAILURE:
        infer_failure(c, task.node, task.why, task.reply);
        break;
    case TASK_METHODS:
        enter_method(c, task);
        break;
    case TASK_GROUPS:
        infer_groups(c, task.group);
        break;
    case TASK_BINDINGS:
        if (next_binding(c, task.binding))
            schedule(c, (struct task){TASK_BINDINGS, .binding = next_binding(c, task.binding)});
        annotation_enter(c, task.binding);
        enter_body(c, &task.binding->code, NULL);
        break;
    case TASK_GENERALISE:
        generalise_groups(c, task.binding);
        break;
    }
}

static void checker_free(struct checker *c) {
    usage_free(c);
    annotations_free(c);
    type_graph_free(&c->graph);
    unifier_free(&c->unifier);
    scope_free(&c->scope);
    memory_free(c->meanings);
    VECTOR_FREE(&c->tasks);
    VECTOR_FREE(&c->steps);
    VECTOR_FREE(&c->definitions);
    VECTOR_FREE(&c->binders);
    table_free(&c->annotated);
    VECTOR_FREE(&c->visits);
    VECTOR_FREE(&c->operands);
    VECTOR_FREE(&c->undecided);
    VECTOR_FREE(&c->wired);
    arena_free(&c->phrases);
    table_free(&c->blamed_places);
    table_free(&c->blamed_names);
    table_free(&c->blamed_replies);
}

static void check_file(struct checker *c, const struct tyco_file *file) {
    resolve_file(c, file);
    schedule_node(c, file->body, NULL);
    while (c->tasks.count && !c->stopped && !blamed_enough(c))
        run_task(c, VECTOR_POP(&c->tasks));
    if (!c->tasks.count)
        annotation_leave(c, NULL);
}

static void print_definitions(struct checker *c, const struct sink *output) {
    VECTOR(struct signature) signatures = {0};
    VECTOR_EACH (definition, &c->definitions)
        VECTOR_PUSH(&signatures, (*definition)->signature);
    print_signatures(output, &c->graph, signatures.items, signatures.count);
    VECTOR_FREE(&signatures);
}

/* What a test may reply that looks like a failure, or NULL. */
static const char *seeming_failure(struct checker *c, struct type *reply) {
    reply = type_find(&c->graph, reply);
    if (!type_is_interface(reply))
        return NULL;
    for (const struct type_field *f = reply->fields; f; f = f->next) {
        if (strcmp(f->label->text, "error") == 0)
            return "error";
        if (f->label != c->val || f->count != 1)
            continue;
        const struct type *value = type_find(&c->graph, f->arguments[0]);
        if (type_is_base(value) && value->fields->label == c->graph.boolean->fields->label)
            return "false";
    }
    return NULL;
}

static void warn_of_idle_tests(struct checker *c, const struct tyco_file *library) {
    for (const struct tyco_node *p = library->body; p->kind == TYCO_DEF; p = p->def.body)
        for (const struct tyco_binding *b = p->def.bindings; b; b = b->next) {
            const char *name = b->name->name->text;
            const struct signature *s = &definition_of(c, b)->signature;
            if (strncmp(name, "Test", strlen("Test")) != 0 || s->count != 1)
                continue;
            const char *reply = seeming_failure(c, s->types[0]);
            if (reply)
                diagnostic_warning(c->diagnostics, b->name->span,
                                   "'%s' passes even if it replies '%s', as any reply passes a "
                                   "test; use 'Expect' or 'Assert' of \"check\"",
                                   name, reply);
        }
}

void tyco_check(const struct check_request *request, void *tree) {
    struct session *session = request->session;
    struct tyco_facts *facts = tree;
    const struct tyco_program *program = facts->program;
    struct checker c = {.diagnostics = &session->diagnostics, .facts = facts, .io = program->io};
    c.unifier.graph = &c.graph;
    c.core_only = request->core_only;
    usage_start(&c);
    facts->by_id = ARENA_ARRAY(&session->arena, union tyco_fact, program->id_count);
    c.meanings = memory_allocate(program->id_count, sizeof *c.meanings);
    c.meanings[program->io->id].type = predefined_types(&c, &session->symbols);
    for (size_t i = 0; i < program->offers.count; i++)
        c.meanings[program->offered[i]->id].type =
            offer_type(&c, &session->symbols, &program->offers.items[i]);
    c.val = symbol_of(&session->symbols, "val");
    c.nil = symbol_of(&session->symbols, "nil");
    c.cons = symbol_of(&session->symbols, "cons");
    scope_init(&c.scope, session, program);
    record_start(&c);
    if (program->primitives)
        check_file(&c, program->primitives);
    for (const struct tyco_file *file = program->files; file && !c.tasks.count; file = file->next)
        check_file(&c, file);
    infer_undecided(&c);
    if (!session->diagnostics.errors)
        patterns_finish(&c);
    if (!session->diagnostics.errors && program->is_library)
        warn_of_idle_tests(&c, program->main);
    usage_finish(&c);
    if (!session->diagnostics.errors)
        facts->wire_types = wire_record(&c);
    record_finish(&c);
    if (request->print_types && !session->diagnostics.errors)
        print_definitions(&c, request->output);
    if (request->print_signatures && !session->diagnostics.errors)
        signatures_print(&c, request->output);
    checker_free(&c);
}
