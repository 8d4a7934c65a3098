/* A new body is a call of the library's Fail, or of Panic where an answer is awaited. Those fit any
 * type, and stop the program with the place of the call. */
#include "types/tyco/stub.h"

#include "support/fix.h"
#include "support/limits.h"
#include "types/tyco/phrase.h"
#include "types/tyco/shape.h"

#include <string.h>

struct stub {
    const char *head;
    bool answers; /* it is a method that is written with `=>` */
};

/* Adds the import's edit, if the file lacks it. Beside other imports it gets an `as`, so that none
 * of its names clashes with theirs. */
static const char *system_qualifier(struct checker *c, struct fix_edit *edits, size_t *count) {
    const struct tyco_file *file = c->scope.file;
    const struct adviser *adviser = &c->scope.session->adviser;
    for (const struct tyco_import *import = file->imports; import; import = import->next)
        if (strcmp(import->name->text, "system") == 0)
            return import->qualifier->text;
    edits[(*count)++] =
        adviser->place_import(c->scope.session, file->source,
                              file->imports ? "import \"system\" as system" : "import \"system\"");
    return "system";
}

/* A new line, indented like the last case that starts one; or a space if none does. */
static const char *separator(struct checker *c, const struct tyco_method *methods) {
    const struct tyco_file *file = c->scope.file;
    const char *indent = NULL;
    for (const struct tyco_method *m = methods; m; m = m->next) {
        const struct tyco_binder *first = m->code.parameters;
        const char *at =
            tyco_text(file, m->label.written || !first ? m->label.span.start : first->span.start);
        while (at > file->source->text && (at[-1] == ' ' || at[-1] == '\t'))
            at--;
        if (at > file->source->text && at[-1] == '\n')
            indent = at;
    }
    return indent ? phrase(c, "\n%.*s", (int)strspn(indent, " \t"), indent) : " ";
}

static void offer(struct checker *c, struct tyco_visit at, const struct stub *stubs, size_t count) {
    const struct tyco_method *last = tyco_methods_of(at.node);
    const char *gap = separator(c, last);
    while (last && last->next)
        last = last->next;
    bool is_branch = at.node->kind == TYCO_BRANCH;
    const char *noun = is_branch ? "case" : "method";
    struct fix_edit edits[2];
    size_t used = 0;
    const char *system = system_qualifier(c, edits, &used);
    uint32_t end = last ? last->code.body->outer.end : at.node->span.end - 1;
    /* A comment after the last case stays on its line. */
    const char *rest = tyco_text(c->scope.file, end);
    bool has_comment = *gap == '\n' && strncmp(rest + strspn(rest, " \t"), "--", 2) == 0;
    uint32_t kept = has_comment ? (uint32_t)strcspn(rest, "\n") : 0;
    struct buffer text = {0};
    for (size_t i = 0; i < count; i++) {
        bool answers = stubs[i].answers || (is_branch && at.role != TYCO_RUNS);
        buffer_format(&text, "%s%.*s%s%s %s %s.%s[\"this %s is not written yet\"]",
                      i || last ? "," : "", i ? 0 : (int)kept, rest, gap, stubs[i].head,
                      stubs[i].answers ? "=>" : "=", system, answers ? "Panic" : "Fail", noun);
    }
    buffer_add_text(&text, last ? "" : " ");
    edits[used++] = (struct fix_edit){{end, end + kept}, buffer_text(&text)};
    fix_offer(c->diagnostics, phrase(c, "Add the missing %s%s", noun, count > 1 ? "s" : ""), edits,
              used);
    buffer_free(&text);
}

static bool is_wanted(const struct checker *c) {
    return c->scope.file && c->scope.session->adviser.place_import &&
           c->diagnostics->listener.hear && !diagnostics_full(c->diagnostics);
}

void stub_cases(struct checker *c, const struct tyco_node *branch, const char *const *heads,
                size_t count) {
    if (!is_wanted(c))
        return;
    struct stub *stubs = ARENA_ARRAY(&c->phrases, struct stub, count);
    for (size_t i = 0; i < count; i++)
        stubs[i].head = heads[i];
    struct tyco_walk w;
    for (tyco_walk_start(&w, c->scope.file); tyco_walk_next(&w);)
        if (w.at.node == branch)
            offer(c, w.at, stubs, count);
}

static bool is_at(struct span a, struct span b) {
    return a.end > a.start && a.start == b.start;
}

/* Whether the type has a label that comes from this method or case. */
static bool has_made(const struct tyco_method *m, struct type *type) {
    const struct tyco_binder *first = m->code.parameters;
    struct tyco_label label = m->label;
    if (!label.written && first && !first->next && first->pattern)
        label = first->pattern->label;
    const struct type_field *field = label.written ? type_field(type, label.name) : NULL;
    return field && (is_at(field->origin.span, label.span) ||
                     (!m->label.written && first && is_at(field->origin.span, first->span)));
}

static bool is_source_of(const struct tyco_node *n, struct type *type) {
    if (n->kind != TYCO_OBJECT && n->kind != TYCO_ANONYMOUS && n->kind != TYCO_BRANCH)
        return false;
    const struct tyco_method *m = tyco_methods_of(n);
    if (!m)
        return !type->fields &&
               is_at(type->origin.span, n->kind == TYCO_BRANCH ? tyco_source_span(n) : n->span);
    while (m && !has_made(m, type))
        m = m->next;
    return m != NULL;
}

static struct stub stub_of(struct checker *c, const struct tyco_node *n,
                           const struct type_field *field) {
    bool is_value = n->kind == TYCO_BRANCH && n->wait.cases && !tyco_is_on_label(n);
    bool answers = n->kind != TYCO_BRANCH && field->count &&
                   (field->origin.cause == CAUSE_CALL || field->origin.cause == CAUSE_ANSWERING ||
                    (field->origin.cause == CAUSE_ANNOTATION && shape_reply(&c->graph, field)));
    struct buffer text = {0};
    buffer_format(&text, is_value ? "#%s[" : "%s(", field->label->text);
    for (uint32_t i = 0; i < field->count - answers; i++)
        buffer_add_text(&text, i ? ", _" : "_");
    struct stub stub = {phrase(c, "%s%s", buffer_text(&text), is_value ? "]" : ")"), answers};
    buffer_free(&text);
    return stub;
}

void stub_labels(struct checker *c, struct type *lacking, const struct type *wanted) {
    if (!is_wanted(c) || !type_is_interface(lacking) || !type_is_interface(wanted) ||
        wanted->field_count > LIMIT_SUGGESTIONS)
        return;
    struct tyco_visit at = {0};
    struct tyco_walk w;
    for (tyco_walk_start(&w, c->scope.file); tyco_walk_next(&w);)
        if (is_source_of(w.at.node, lacking))
            at = w.at;
    /* The fields are newest first, so the stubs are filled in from the end. */
    size_t first = wanted->field_count;
    struct stub *stubs = ARENA_ARRAY(&c->phrases, struct stub, first + 1);
    for (const struct type_field *f = wanted->fields; f && at.node; f = f->next)
        if (!type_field(lacking, f->label))
            stubs[--first] = stub_of(c, at.node, f);
    if (first < wanted->field_count)
        offer(c, at, stubs + first, wanted->field_count - first);
}
