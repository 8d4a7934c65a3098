/* Finds the parameters, results and `let`s that have no annotation, and the definition that each
 * stands in, which decides what its type variables are called. signature.c writes the types. */
#include "types/tyco/hints.h"

#include "support/recorder.h"
#include "types/tyco/signature.h"

#include <stdlib.h>

struct survey {
    struct checker *c;
    const struct recorder *recorder;
    const struct source *source;
    VECTOR(struct blank) blanks;
};

static void add(struct survey *s, struct blank blank) {
    unsigned line = sources_locate(&s->c->scope.session->sources, blank.at).line;
    if (blank.type && line >= s->recorder->first_line && line <= s->recorder->last_line)
        VECTOR_PUSH(&s->blanks, blank);
}

static void add_code(struct survey *s, const struct tyco_abstraction *code, bool in_head) {
    const union meaning *meanings = s->c->meanings;
    for (const struct tyco_binder *b = code->parameters; b; b = b->next)
        if (!b->annotation && (b->name || (b->pattern && !b->pattern->literal)))
            add(s, (struct blank){
                       .at = b->span.end, .type = meanings[b->id].type, .in_head = in_head});
    if (!code->arrow || code->result)
        return;
    /* It goes beside the `)`, unless that is on an earlier line, where a comment may follow it. */
    const char *text = s->source->text;
    uint32_t at = code->arrow - s->source->base;
    while (text[at - 1] == ' ' || text[at - 1] == '\t')
        at--;
    add(s, (struct blank){.at = text[at - 1] == ')' ? s->source->base + at : code->arrow,
                          .type = meanings[code->id].type,
                          .is_result = true,
                          .in_head = in_head});
}

static void add_node(struct survey *s, const struct tyco_node *n) {
    if (n->kind == TYCO_DEF)
        for (const struct tyco_binding *b = n->def.bindings; b; b = b->next)
            add_code(s, &b->code, true);
    else if (n->kind == TYCO_LET)
        add_code(s, &n->wait.cases->code, false);
    else if (!tyco_is_wait(n))
        for (const struct tyco_method *m = tyco_methods_of(n); m; m = m->next)
            add_code(s, &m->code, false);
}

static int by_owner(const void *one, const void *other) {
    const struct blank *a = one, *b = other;
    if (a->owner != b->owner)
        return a->owner < b->owner ? -1 : 1;
    return (a->at > b->at) - (a->at < b->at);
}

/* The blanks must be in written order, as the definitions are. */
static void find_owners(struct survey *s) {
    const struct definition *const *all = s->c->definitions.items;
    VECTOR(size_t) around = {0};
    size_t met = 0;
    VECTOR_EACH (blank, &s->blanks) {
        while (met < s->c->definitions.count && all[met]->binding->name->span.start < blank->at)
            VECTOR_PUSH(&around, ++met);
        while (around.count &&
               all[VECTOR_LAST(&around) - 1]->binding->code.body->outer.end < blank->at)
            around.count--;
        blank->owner = around.count ? VECTOR_LAST(&around) : 0;
    }
    VECTOR_FREE(&around);
}

void hints_record(struct checker *c, struct recorder *recorder) {
    const struct tyco_file *file = c->facts->program->main;
    if (c->scope.file != file || c->tasks.count) /* inference has stopped early */
        return;
    struct survey s = {.c = c, .recorder = recorder, .source = file->source};
    struct tyco_walk w;
    for (tyco_walk_start(&w, file); tyco_walk_next(&w);)
        add_node(&s, w.at.node);
    if (!s.blanks.count)
        return;
    qsort(s.blanks.items, s.blanks.count, sizeof *s.blanks.items, by_owner);
    find_owners(&s);
    qsort(s.blanks.items, s.blanks.count, sizeof *s.blanks.items, by_owner);
    signatures_fill(c, s.blanks.items, s.blanks.count, recorder);
    VECTOR_FREE(&s.blanks);
}
