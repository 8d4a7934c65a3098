/* Builds the pieces of Core-TyCO that the other forms are rewritten to. */
#include "parser/tyco/rewriter.h"

#include <stdio.h>

void rewriter_later(struct rewriter *w, struct tyco_process *process,
                    const struct tyco_binder *reply) {
    VECTOR_PUSH(&w->pending, {process, reply});
}

struct tyco_binder *rewriter_binder(struct rewriter *w, char letter, struct span span) {
    const struct symbol *name;
    do {
        char text[sizeof "r4294967295"];
        (void)snprintf(text, sizeof text, "%c%u", letter, ++w->names_tried);
        name = symbol_of(&w->tree.session->symbols, text);
    } while (name->id < w->written_symbols);
    struct tyco_binder *binder = tyco_tree_binder(&w->tree, name, span);
    binder->made_up = true;
    return binder;
}

static struct tyco_use use_of(const struct tyco_binder *binder, struct span span) {
    return (struct tyco_use){binder->name, span, binder};
}

struct tyco_expression *rewriter_variable(struct rewriter *w, const struct tyco_binder *binder,
                                          struct span span) {
    return tyco_tree_expression(
        &w->tree, (struct tyco_expression){
                      .kind = TYCO_VARIABLE, .span = span, .variable = use_of(binder, span)});
}

struct tyco_process rewriter_send(struct rewriter *w, enum tyco_role role, struct span span,
                                  const struct tyco_binder *reply, const struct symbol *label,
                                  struct tyco_expression *values) {
    struct tyco_label written =
        tyco_tree_label(&w->tree, label == w->tree.val ? NULL : label, span);
    return (struct tyco_process){
        .kind = TYCO_CALL,
        .span = span,
        .call = {true, span, use_of(reply, span), written, values, .role = role}};
}

struct tyco_process *rewriter_put(struct rewriter *w, struct tyco_process process) {
    process.next = w->at->next;
    process.separator = w->at->separator;
    if (process.span.end < w->at->span.end)
        process.span.end = w->at->span.end;
    *w->at = process;
    return w->at;
}

/* A node for what is put next. It stands for the same source as the one at `at`. */
static struct tyco_process *blank(struct rewriter *w) {
    return tyco_tree_process(&w->tree, (struct tyco_process){.span = w->at->span});
}

static void put_prefix(struct rewriter *w, struct tyco_process prefix, struct tyco_process *body) {
    prefix.span = w->at->span;
    rewriter_put(w, prefix);
    w->at = body;
}

void rewriter_new(struct rewriter *w, struct tyco_binder *channel) {
    struct tyco_process *body = blank(w);
    put_prefix(w, (struct tyco_process){.kind = TYCO_NEW, .restriction = {channel, body}}, body);
}

void rewriter_name(struct rewriter *w, struct tyco_binder *name, struct tyco_expression *value) {
    struct tyco_process *body = blank(w);
    put_prefix(w, (struct tyco_process){.kind = TYCO_NAMING, .naming = {name, value, body}}, body);
}

void rewriter_beside(struct rewriter *w, struct tyco_process *process) {
    process->next = blank(w);
    put_prefix(w, (struct tyco_process){.kind = TYCO_PARALLEL, .parts = process}, process->next);
}

struct tyco_binder *rewriter_join(struct rewriter *w, struct tyco_process *source,
                                  struct tyco_process *wait) {
    struct span span = wait->branch.call.span;
    struct tyco_binder *reply = rewriter_binder(w, 'r', span);
    rewriter_new(w, reply);
    rewriter_beside(w, source);
    rewriter_put(w, (struct tyco_process){
                        .kind = TYCO_OBJECT,
                        .span = wait->span,
                        .object = {use_of(reply, span), wait->branch.methods, .wait = wait}});
    rewriter_later(w, source, reply);
    return reply;
}

static struct tyco_process *instantiation(struct rewriter *w, const struct tyco_binder *name) {
    struct tyco_call call = {.span = name->span,
                             .target = use_of(name, name->span),
                             .label = tyco_tree_label(&w->tree, NULL, name->span)};
    return tyco_tree_process(
        &w->tree, (struct tyco_process){.kind = TYCO_CALL, .span = name->span, .call = call});
}

struct tyco_process *rewriter_replicate(struct rewriter *w, struct span span,
                                        struct tyco_use channel, struct tyco_method *methods) {
    struct tyco_binder *name = rewriter_binder(w, 'L', span);
    for (struct tyco_method *m = methods; m; m = m->next) {
        struct tyco_process both = {
            .kind = TYCO_PARALLEL, .span = m->body->span, .parts = instantiation(w, name)};
        both.parts->next = m->body;
        m->body = tyco_tree_process(&w->tree, both);
    }
    struct tyco_process object = {
        .kind = TYCO_OBJECT, .span = span, .object = {channel, .methods = methods}};
    struct tyco_binding *binding =
        tyco_tree_binding(&w->tree, name, NULL, tyco_tree_process(&w->tree, object));
    struct tyco_process *body = blank(w);
    put_prefix(w, (struct tyco_process){.kind = TYCO_DEF, .def = {binding, .body = body}}, body);
    return instantiation(w, name);
}

void rewriter_body(struct rewriter *w, struct tyco_binder **parameters, struct tyco_process *body,
                   bool answers) {
    while (*parameters)
        parameters = &(*parameters)->next;
    if (answers)
        *parameters = rewriter_binder(w, 'r', body->span);
    rewriter_later(w, body, *parameters);
}

void rewriter_methods(struct rewriter *w, struct tyco_method *methods) {
    for (struct tyco_method *m = methods; m; m = m->next)
        rewriter_body(w, &m->parameters, m->body, m->answers);
}

struct tyco_process *rewriter_shortcut(struct rewriter *w, const struct tyco_expression *e) {
    if (e->kind != TYCO_OPERATION || (e->operation.op != TYCO_AND && e->operation.op != TYCO_OR) ||
        !e->operation.right->expands)
        return NULL;
    bool is_or = e->operation.op == TYCO_OR;
    struct tyco_expression known = {
        .kind = TYCO_BOOLEAN, .span = e->operation.span, .in_shortcut = true, .boolean = is_or};
    struct tyco_process *skipped =
                            tyco_form_answer(&w->tree, tyco_tree_expression(&w->tree, known)),
                        *right = tyco_form_answer(&w->tree, e->operation.right);
    e->operation.left->in_shortcut = true;
    return tyco_tree_process(
        &w->tree, (struct tyco_process){.kind = TYCO_IF,
                                        .span = e->span,
                                        .conditional = {e->operation.left, is_or ? skipped : right,
                                                        is_or ? right : skipped}});
}
