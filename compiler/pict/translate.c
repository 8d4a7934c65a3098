/* Pict's steps through the front end. The main file imports the two files of the prelude unasked.
 */
#include "compiler/advice.h"
#include "compiler/language.h"
#include "compiler/pict/lower.h"
#include "support/buffer.h"

#include <string.h>

struct loading {
    struct session *session;
    const struct source *main;
    const char *library;
    struct pict_program program;
};

static void add_prelude(struct loading *l, const char *name, struct pict_node **file,
                        import_list *imports) {
    struct buffer path = {0};
    buffer_format(&path, "%s/pict/%s", l->library, name);
    VECTOR_PUSH(imports, {symbol_of(&l->session->symbols, path.bytes),
                          {l->main->base, l->main->base},
                          (void **)file});
    buffer_free(&path);
}

static void *parse_file(void *context, const struct source *source, import_list *imports) {
    struct loading *l = context;
    struct pict_node *file = pict_parse(l->session, &l->program, source);
    if (!file)
        return NULL;
    if (source == l->main) {
        l->program.main = file;
        add_prelude(l, "basics", &l->program.basics, imports);
        add_prelude(l, "prelude", &l->program.prelude, imports);
    }
    VECTOR_EACH (import, &l->program.imports)
        if (strcmp((*import)->name->text, IMPORT_PRIMITIVES) != 0 &&
            !offer_named(&l->program.offers, (*import)->name->text))
            VECTOR_PUSH(imports, {(*import)->name, (*import)->span, (void **)&(*import)->file});
    return file;
}

static bool declares(const struct pict_node *list, const char *name) {
    for (const struct pict_node *d = list; d; d = d->next) {
        const struct pict_node *named = d->kind == PICT_DEFINITION ? d->variable
                                        : d->kind == PICT_TYPE     ? d
                                                                   : NULL;
        if (named && named->name && strcmp(named->name->text, name) == 0)
            return true;
        if ((d->kind == PICT_DEF || d->kind == PICT_LOCAL) && declares(d->items, name))
            return true;
    }
    return false;
}

static bool defines(struct session *session, const struct source *source, const char *name) {
    struct pict_program program = {0};
    const struct pict_node *file = pict_parse(session, &program, source);
    VECTOR_FREE(&program.imports);
    return file && declares(file->items, name);
}

static void *parse(struct session *session, const struct source *source,
                   const struct translation *how) {
    struct loading l = {
        session, source, how->path->folders[how->path->count - 1], {.offers = how->offers}};
    advice_offer(session, (struct library){how->path, ".pi", defines});
    bool loaded =
        imports_load(&(struct importer){session, how->path, ".pi", parse_file, NULL, &l}, source);
    VECTOR_FREE(&l.program.imports);
    return loaded ? arena_copy(&session->arena, &l.program, sizeof l.program) : NULL;
}

static void lower(struct ir_program *ir, void *tree, const struct translation *how) {
    lower_pict(ir, tree, !how->optimise);
}

static const char *const endings[] = {"![]", "=[]", ";", NULL};
static const char *const patches[] = {"] ",     ") ", "![] ", " () ", " [] ", " = ", " then ",
                                      " else ", "| ", "; ",   "|} ",  "\" ",  NULL};
static const struct notation notation = {.comment_open = "{-",
                                         .comment_close = "-}",
                                         .name_marks = "_'",
                                         .endings = endings,
                                         .patches = patches};

const struct language pict_language = {"pict", parse, pict_check, lower, NULL, &notation};
