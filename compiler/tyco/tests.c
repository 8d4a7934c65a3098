#include "compiler/tyco/tests.h"

#include "compiler/imports.h"
#include "parser/tyco/parse.h"
#include "parser/tyco/tree.h"

#include <string.h>

/* No program can write these names, so they clash with none of its own. */
#define QUALIFIER "the runner"
#define ENDING "end of test"

typedef VECTOR(const struct tyco_binding *) binding_list;

static binding_list named_like_tests(const struct tyco_file *file) {
    binding_list found = {0};
    for (const struct tyco_node *p = file->body; p->kind == TYCO_DEF; p = p->def.body)
        for (const struct tyco_binding *b = p->def.bindings; b; b = b->next)
            if (strncmp(b->name->name->text, "Test", strlen("Test")) == 0)
                VECTOR_PUSH(&found, b);
    return found;
}

static bool takes_only_a_reply(const struct tyco_binding *b) {
    return tyco_binder_count(b->code.parameters) + (b->code.arrow != 0) == 1;
}

static void list_library(struct session *session, binding_list found, const struct sink *output) {
    struct table last = {0};
    VECTOR_EACH (b, &found)
        table_at(&last, (*b)->name->name->id)->number = (*b)->code.id;
    VECTOR_EACH (b, &found) {
        const struct tyco_binder *name = (*b)->name;
        struct position at = sources_locate(&session->sources, name->span.start);
        if (table_get(&last, name->name->id).number != (*b)->code.id)
            diagnostic_warning(&session->diagnostics, name->span,
                               "'%s' is not run, because a later definition has the same name",
                               name->name->text);
        else if (!takes_only_a_reply(*b))
            diagnostic_warning(&session->diagnostics, name->span,
                               "'%s' is not run, because a test takes only a reply channel, as in "
                               "'def %s() => ...'",
                               name->name->text, name->name->text);
        else
            sink_format(output, "%u %u %s\n", at.line, at.column, name->name->text);
    }
    table_free(&last);
}

void tests_list(struct session *session, const struct source *source, const struct sink *output) {
    bool is_library;
    const struct tyco_file *file = tyco_parse_either(session, source, &is_library);
    if (!file)
        return;
    binding_list found = named_like_tests(file);
    if (is_library)
        list_library(session, found, output);
    else
        sink_text(output, "program\n");
    if (!is_library && found.count && takes_only_a_reply(found.items[0]))
        diagnostic_warning(&session->diagnostics, found.items[0]->name->span,
                           "'%s' is not run, because the file has a main process; tests belong in "
                           "a file that has only definitions",
                           found.items[0]->name->name->text);
    VECTOR_FREE(&found);
}

static const struct tyco_binder *find_test(const struct tyco_file *file, const char *name) {
    binding_list found = named_like_tests(file);
    const struct tyco_binder *test = NULL;
    VECTOR_EACH (b, &found)
        if (strcmp((*b)->name->name->text, name) == 0)
            test = takes_only_a_reply(*b) ? (*b)->name : NULL;
    VECTOR_FREE(&found);
    return test;
}

/* Keeps the real `exit` for the main process alone, which imports it under ENDING. */
static void take_over_exit(struct tyco_tree *t, struct span span) {
    const struct tyco_node *primitives = tyco_primitives(t->session, t->program, span)->body;
    struct tyco_binding *old = (struct tyco_binding *)primitives->def.bindings;
    while (old->primitive != PRIMITIVE_exit)
        old = (struct tyco_binding *)old->next;
    struct tyco_binder *name = tyco_tree_binder(t, symbol_of(&t->session->symbols, ENDING), span);
    name->predefined = true;
    struct tyco_binding *ending = tyco_tree_binding(t, name, (struct tyco_abstraction){0});
    ending->primitive = PRIMITIVE_exit;
    ending->next = old->next;
    old->primitive = PRIMITIVE_fail_exit;
    old->next = ending;

    struct tyco_import *import =
        tyco_tree_import(t, span, symbol_of(&t->session->symbols, IMPORT_PRIMITIVES), span,
                         symbol_of(&t->session->symbols, QUALIFIER));
    import->next = t->file->imports;
    t->file->imports = import;
}

static struct tyco_node *make_call(struct tyco_tree *t, const struct symbol *name, struct span span,
                                   const struct tyco_node *arguments) {
    struct tyco_call call = {.target = {name, span, t->program->id_count++},
                             .label = tyco_tree_label(t, NULL, span),
                             .arguments = arguments};
    return tyco_tree_node(t, &(struct tyco_node){.kind = TYCO_CALL, .span = span, .call = call});
}

static struct tyco_node *make_wait(struct tyco_tree *t, enum tyco_kind kind,
                                   const struct tyco_node *source, struct tyco_abstraction then) {
    struct tyco_node wait = {.kind = kind, .span = source->span};
    wait.wait.source = source;
    wait.wait.cases = tyco_tree_method(t, tyco_tree_label(t, NULL, source->span), then);
    wait.wait.is_match = wait.wait.takes_any_reply = kind == TYCO_BRANCH;
    return tyco_tree_node(t, &wait);
}

/* `branch Test[] into { _ = exit[0]; }`, all at the place of the test's name. */
static const struct tyco_node *make_main(struct tyco_tree *t, const struct tyco_binder *test) {
    struct span span = test->span;
    struct tyco_node *zero = tyco_tree_node(
        t, &(struct tyco_node){.kind = TYCO_INTEGER, .span = span, .is_expression = true});
    struct tyco_node *rest =
        tyco_tree_node(t, &(struct tyco_node){.kind = TYCO_INACTION, .span = span});
    struct tyco_node *call =
        make_call(t, symbol_of(&t->session->symbols, QUALIFIER "." ENDING), span, zero);
    struct tyco_abstraction then = {
        .parameters = tyco_tree_binder(t, NULL, span),
        .body = make_wait(t, TYCO_SEQUENCE, call, (struct tyco_abstraction){.body = rest})};
    return make_wait(t, TYCO_BRANCH, make_call(t, test->name, span, NULL), then);
}

bool tests_add_main(struct session *session, struct tyco_program *program, struct tyco_file *file,
                    const char *name) {
    const struct tyco_binder *test = find_test(file, name);
    if (!test) {
        diagnostic_error(&session->diagnostics,
                         (struct span){file->source->base, file->source->base},
                         "this file has no test named '%s'", name);
        return false;
    }
    struct tyco_tree t = {.session = session,
                          .program = program,
                          .file = file,
                          .val = symbol_of(&session->symbols, "val")};
    take_over_exit(&t, test->span);
    const struct tyco_node **end = &file->body;
    while ((*end)->kind == TYCO_DEF)
        end = (const struct tyco_node **)&(*end)->def.body;
    *end = make_main(&t, test);
    return true;
}
