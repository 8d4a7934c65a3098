/* Resolves names. A table gives each symbol's current binder, and a stack remembers the binders
 * that inner ones hide. An unknown name gets a guess at the cause: it is a variable used as a
 * definition or the reverse, it is bound somewhere else, it needs an import, or it is misspelt. */
#include "types/tyco/scope.h"

#include "support/buffer.h"
#include "support/fix.h"
#include "support/limits.h"
#include "support/memory.h"
#include "support/suggest.h"
#include "types/tyco/edition.h"
#include "types/tyco/predefined.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

struct scope_name {
    const struct tyco_binder *visible;
    const struct tyco_binder *ended; /* the last whose scope was left */
    const struct tyco_binder *first; /* in the whole program, once it is surveyed */
    const struct tyco_binder *imported;
    const struct tyco_import *through, *rival; /* that import, and any other that has the name */
    const struct tyco_file *reported;          /* where it was last reported */
    unsigned edition;                          /* of the imported one */
    bool is_ahead;                             /* the visible one is bound by scope_bind_ahead */
    bool is_label;                             /* of some method, once the program is surveyed */
};

/* The address lasts until a newer symbol is asked about. */
static struct scope_name *name_of(struct scope *scope, enum name_space space,
                                  const struct symbol *symbol) {
    if (symbol->id >= scope->capacity) {
        size_t before = scope->capacity * SPACE_COUNT,
               after = 2 * ((size_t)symbol->id + 1) * SPACE_COUNT;
        scope->names = memory_resize(scope->names, after, sizeof *scope->names);
        memset(scope->names + before, 0, (after - before) * sizeof *scope->names);
        scope->capacity = after / SPACE_COUNT;
    }
    return &scope->names[(size_t)symbol->id * SPACE_COUNT + space];
}

void scope_init(struct scope *scope, struct session *session, const struct tyco_program *program) {
    *scope =
        (struct scope){.session = session, .program = program, .capacity = session->symbols.count};
    scope->names = memory_allocate(session->symbols.count, SPACE_COUNT * sizeof *scope->names);
}

void scope_bind(struct scope *scope, enum name_space space, const struct tyco_binder *binder) {
    if (!binder->name)
        return;
    struct scope_name *name = name_of(scope, space, binder->name);
    VECTOR_PUSH(&scope->entries, {binder->name, binder, name->visible, space, name->is_ahead});
    name->visible = binder;
    name->is_ahead = false;
}

void scope_bind_ahead(struct scope *scope, enum name_space space,
                      const struct tyco_binder *binder) {
    struct scope_name *name = name_of(scope, space, binder->name);
    if (name->visible && !name->is_ahead)
        return;
    scope_bind(scope, space, binder);
    name->is_ahead = true;
}

bool scope_is_ahead(struct scope *scope, enum name_space space, const struct symbol *name) {
    return name_of(scope, space, name)->is_ahead;
}

bool scope_has(struct scope *scope, enum name_space space, const struct symbol *name) {
    return name_of(scope, space, name)->visible;
}

/* Adds nothing unless the library has a module and a definition of these names. */
static void advise_module(const struct scope *scope, struct span span, const char *module,
                          const char *name, struct buffer *hint) {
    const struct adviser *adviser = &scope->session->adviser;
    if (adviser->suggest_import)
        adviser->suggest_import(adviser->context, span, module, name, hint);
}

bool scope_means_module(const struct scope *scope, const struct symbol *first,
                        const struct symbol *second) {
    return table_get(&scope->qualifiers, first->id).number ||
           isupper((unsigned char)second->text[0]);
}

const struct symbol *scope_qualify(struct scope *scope, const struct symbol *qualifier,
                                   const struct symbol *name) {
    struct buffer text = {0};
    buffer_format(&text, "%s.%s", qualifier->text, name->text);
    const struct symbol *qualified = symbol_of(&scope->session->symbols, text.bytes);
    buffer_free(&text);
    return qualified;
}

void scope_leave(struct scope *scope, size_t count) {
    while (scope->entries.count > count) {
        struct scope_entry entry = VECTOR_POP(&scope->entries);
        struct scope_name *name = name_of(scope, entry.space, entry.name);
        name->visible = entry.shadowed;
        name->is_ahead = entry.shadowed_is_ahead;
        name->ended = entry.binder;
    }
}

/* Of two imports that have the name, the one that had it first keeps it. Otherwise they clash. */
static void import_name(struct scope *scope, enum name_space space, const struct symbol *symbol,
                        const struct tyco_binder *binder, const struct tyco_import *import,
                        unsigned edition) {
    struct scope_name *name = name_of(scope, space, symbol);
    if (name->visible && edition > name->edition)
        return;
    if (!name->visible || edition < name->edition)
        name->rival = NULL;
    else if (name->through->file != import->file)
        name->rival = name->through;
    VECTOR_PUSH(&scope->entries, {symbol, binder, name->visible, space, false});
    name->visible = name->imported = binder;
    name->through = import;
    name->edition = edition;
}

static void import_binder(struct scope *scope, enum name_space space,
                          const struct tyco_binder *binder, const struct tyco_import *import,
                          unsigned edition) {
    import_name(scope, space, scope_qualify(scope, import->qualifier, binder->name), binder, import,
                edition);
    if (!import->qualified_only)
        import_name(scope, space, binder->name, binder, import, edition);
}

static void import_file(struct scope *scope, const struct tyco_import *import) {
    table_at(&scope->qualifiers, import->qualifier->id)->number = 1;
    for (const struct tyco_node *p = import->file->body; p->kind == TYCO_DEF; p = p->def.body) {
        if (p->def.is_private)
            continue;
        if (p->def.type)
            import_binder(scope, SPACE_TYPE, p->def.type->name, import,
                          edition_of_name(import->file, p->def.type->name->name));
        for (const struct tyco_binding *b = p->def.bindings; b; b = b->next)
            import_binder(scope, SPACE_DEFINITION, b->name, import, edition_of(import->file, b));
    }
}

void scope_enter_file(struct scope *scope, const struct tyco_file *file) {
    scope_leave(scope, 0);
    table_free(&scope->qualifiers);
    scope->file = file;
    scope->surveyed = false;
    scope_bind(scope, SPACE_VARIABLE, scope->program->io);
    for (size_t i = 0; i < scope->program->offers.count; i++)
        scope_bind(scope, SPACE_VARIABLE, scope->program->offered[i]);
    for (const struct tyco_import *import = file->imports; import; import = import->next)
        import_file(scope, import);
}

static void survey_binders(struct scope *scope, enum name_space space,
                           const struct tyco_binder *binders) {
    tyco_binder_list all = {0};
    tyco_binders(&all, binders);
    VECTOR_EACH (each, &all) {
        const struct tyco_binder *binder = *each;
        struct scope_name *name = binder->name ? name_of(scope, space, binder->name) : NULL;
        if (name && (!name->first || binder->span.start < name->first->span.start))
            name->first = binder;
    }
    VECTOR_FREE(&all);
}

static void survey_node(struct scope *scope, struct tyco_visit v) {
    const struct tyco_node *n = v.node;
    if (n->kind == TYCO_NEW)
        survey_binders(scope, SPACE_VARIABLE, n->restriction.names);
    if (n->kind == TYCO_DEF && n->def.type)
        survey_binders(scope, SPACE_TYPE, n->def.type->name);
    for (const struct tyco_binding *b = n->kind == TYCO_DEF ? n->def.bindings : NULL; b;
         b = b->next) {
        survey_binders(scope, SPACE_DEFINITION, b->name);
        survey_binders(scope, SPACE_VARIABLE, b->code.parameters);
    }
    if (n->kind == TYCO_LET && tyco_is_computed(v))
        return;
    for (const struct tyco_method *m = tyco_methods_of(n); m; m = m->next) {
        name_of(scope, SPACE_DEFINITION, m->label.name)->is_label |= !tyco_is_wait(n);
        survey_binders(scope, SPACE_VARIABLE, m->code.parameters);
    }
}

/* Finds the binders that the checker has yet to reach. Only a faulty program pays for this. */
static void survey(struct scope *scope) {
    if (scope->surveyed)
        return;
    scope->surveyed = true;
    struct tyco_walk w;
    for (tyco_walk_start(&w, scope->file); tyco_walk_next(&w);)
        survey_node(scope, w.at);
}

static const struct symbol *nearest(const struct scope *scope, enum name_space space,
                                    const struct symbol *wrong) {
    struct suggestion suggestion = {.wrong = wrong};
    size_t count = scope->entries.count;
    for (size_t i = 1; i <= count && i <= LIMIT_SUGGESTIONS; i++)
        if (scope->entries.items[count - i].space == space)
            suggestion_offer(&suggestion, scope->entries.items[count - i].name);
    return suggestion.best;
}

/* What an array's Get is called here; NULL if there is none. */
static const char *name_of_get(const struct scope *scope) {
    VECTOR_EACH (entry, &scope->entries) {
        const char *known = entry->name->text, *dot = strrchr(known, '.');
        if (entry->space == SPACE_DEFINITION && strcmp(dot ? dot + 1 : known, "Get") == 0)
            return known;
    }
    return NULL;
}

static void report_other_space(struct scope *scope, enum name_space space,
                               const struct tyco_use *use, const struct tyco_binder *other) {
    struct diagnostics *d = &scope->session->diagnostics;
    const char *text = use->name->text, *get = name_of_get(scope);
    if (space == SPACE_VARIABLE)
        diagnostic_error(d, use->span, "'%s' is a definition, not a channel; run it as '%s[...]'",
                         text, text);
    else if (get)
        diagnostic_error(d, use->span,
                         "'%s' is a variable, not a definition; to send it a message, write "
                         "'%s![...]', or to index it, '%s[%s, ...]'",
                         text, text, get, text);
    else
        diagnostic_error(d, use->span,
                         "'%s' is a variable, not a definition; to send it a message, write "
                         "'%s![...]'",
                         text, text);
    if (other->span.end > other->span.start) /* `io` has no place */
        diagnostic_note(d, other->span, "'%s' is introduced here", text);
}

static bool is_io_method(const char *text) {
    return strlen(text) == strlen("puts") && strchr("ibs", text[3]) &&
           (strncmp(text, "put", 3) == 0 || strncmp(text, "get", 3) == 0);
}

/* The predefined type that differs from the text only in its capitals, or NULL. */
static const char *predefined_spelling(const char *text) {
    for (size_t i = 0; predefined_type_name(i); i++)
        if (strcasecmp(text, predefined_type_name(i)) == 0)
            return predefined_type_name(i);
    return NULL;
}

static void advise_spelling(const struct scope *scope, const struct tyco_use *use,
                            const char *meant, struct buffer *hint) {
    buffer_format(hint, "; did you mean '%s'?", meant);
    fix_spelling(&scope->session->diagnostics, use->span, use->name->text, meant);
}

/* For a name that nothing in the program binds. */
static void advise(const struct scope *scope, struct buffer *hint, enum name_space space,
                   const struct tyco_use *use, bool is_label) {
    const char *text = use->name->text;
    if (space == SPACE_DEFINITION && (is_label || is_io_method(text)))
        buffer_format(hint, "; a method is called through its channel, as in '%s!%s[...]'",
                      is_label ? "channel" : "io", text);
    else if (space == SPACE_DEFINITION)
        buffer_format(hint, "; define it with 'def %s(...) = ... in'", text);
    else if (space == SPACE_TYPE && predefined_spelling(text))
        advise_spelling(scope, use, predefined_spelling(text), hint);
    else if (space == SPACE_TYPE)
        buffer_format(
            hint, "; declare it with 'type %s = ...', or for a type variable use a small letter",
            text);
    else if (strcasecmp(text, "true") == 0 || strcasecmp(text, "false") == 0)
        advise_spelling(scope, use, strcasecmp(text, "true") ? "false" : "true", hint);
    else
        buffer_format(hint, "; make it a parameter, or a channel with 'new %s'", text);
}

/* Adds nothing unless an import with `as` has the name, or the library has. */
static void advise_import(const struct scope *scope, const struct tyco_use *use,
                          struct buffer *hint) {
    const char *text = use->name->text;
    for (size_t i = 0; i < scope->entries.count; i++) {
        const char *known = scope->entries.items[i].name->text, *dot = strrchr(known, '.');
        if (dot && strcmp(dot + 1, text) == 0) {
            advise_spelling(scope, use, known, hint);
            return;
        }
    }
    advise_module(scope, use->span, NULL, text, hint);
}

static bool in_same_file(const struct scope *scope, const struct tyco_binder *binder,
                         const struct tyco_use *use) {
    const struct sources *sources = &scope->session->sources;
    return sources_locate(sources, binder->span.start).source ==
           sources_locate(sources, use->span.start).source;
}

static void report_clash(struct scope *scope, const struct scope_name *name,
                         const struct tyco_use *use) {
    struct diagnostics *d = &scope->session->diagnostics;
    const char *text = use->name->text, *one = name->rival->qualifier->text,
               *other = name->through->qualifier->text;
    if (one == other)
        diagnostic_error(d, use->span,
                         "two imports define '%s'; give one of them another name, with 'as'", text);
    else
        diagnostic_error(d, use->span, "two imports define '%s'; write '%s.%s' or '%s.%s'", text,
                         one, text, other, text);
    diagnostic_note(d, name->rival->span, "one is imported here");
    diagnostic_note(d, name->through->span, "and the other here");
}

/* For `a.B`, where no import is called `a`. Returns false if one is. */
static bool report_qualifier(struct scope *scope, enum name_space space,
                             const struct tyco_use *use) {
    struct diagnostics *d = &scope->session->diagnostics;
    const char *text = use->name->text, *dot = strchr(text, '.');
    struct buffer first = {0}, hint = {0};
    buffer_add(&first, text, (size_t)(dot - text));
    const struct symbol *qualifier = symbol_of(&scope->session->symbols, buffer_text(&first));
    buffer_free(&first);
    if (table_get(&scope->qualifiers, qualifier->id).number)
        return false;
    struct span span = {use->span.start, use->span.start + (uint32_t)qualifier->length};
    if (space == SPACE_DEFINITION)
        advise_module(scope, span, qualifier->text, dot + 1, &hint);
    diagnostic_error(d, span, "no import has the name '%s'%s", qualifier->text, buffer_text(&hint));
    buffer_free(&hint);
    return true;
}

static void report_unknown(struct scope *scope, enum name_space space, const struct tyco_use *use) {
    static const char *const nouns[SPACE_COUNT] = {"variable", "definition", "type"};
    if (strchr(use->name->text, '.') && report_qualifier(scope, space, use))
        return;
    struct diagnostics *d = &scope->session->diagnostics;
    struct scope_name *name = name_of(scope, space, use->name);
    const struct symbol *meant = nearest(scope, space, use->name);
    const char *text = use->name->text, *what = nouns[space];
    struct buffer hint = {0};
    survey(scope);
    const struct tyco_binder *foreign =
        name->ended && !in_same_file(scope, name->ended, use) ? name->ended : NULL;
    if (foreign)
        name->ended = NULL;
    if (name->first && !in_same_file(scope, name->first, use))
        name->first = NULL;
    if (space == SPACE_DEFINITION && !name->first && !strchr(text, '.'))
        advise_import(scope, use, &hint);
    if (hint.length)
        foreign = NULL;
    else if (meant)
        advise_spelling(scope, use, meant->text, &hint);
    else if (strchr(text, '.'))
        buffer_add_text(&hint, "; that import has none of the name, or keeps it private");
    else if (!name->first && !(foreign && space != SPACE_VARIABLE))
        advise(scope, &hint, space, use, name->is_label);
    if (name->first)
        diagnostic_error(d, use->span, "%s '%s' is not in scope here%s", what, text,
                         buffer_text(&hint));
    else
        diagnostic_error(d, use->span, "unknown %s '%s'%s", what, text, buffer_text(&hint));
    if (name->ended)
        diagnostic_note(d, name->ended->span, "the scope of this '%s' ends before that use", text);
    else if (name->first)
        diagnostic_note(
            d, name->first->span, "the scope of this '%s' starts after that use%s", text,
            space == SPACE_VARIABLE ? "" : "; move it up, or leave out each 'in' between the two");
    else if (foreign && space != SPACE_VARIABLE)
        diagnostic_note(d, foreign->span,
                        "this '%s' is private, or not imported here under that name", text);
    buffer_free(&hint);
}

const struct tyco_binder *scope_resolve(struct scope *scope, enum name_space space,
                                        const struct tyco_use *use) {
    struct scope_name *name = name_of(scope, space, use->name);
    bool clashes = name->rival && name->visible && name->visible == name->imported;
    const struct tyco_binder *binder = clashes ? NULL : name->visible;
    if (binder || name->reported == scope->file || diagnostics_full(&scope->session->diagnostics))
        return binder;
    name->reported = scope->file;
    enum name_space other = space == SPACE_VARIABLE ? SPACE_DEFINITION : SPACE_VARIABLE;
    const struct tyco_binder *namesake = name_of(scope, other, use->name)->visible;
    if (clashes)
        report_clash(scope, name, use);
    else if (namesake && space != SPACE_TYPE)
        report_other_space(scope, space, use, namesake);
    else
        report_unknown(scope, space, use);
    return NULL;
}

/* Whether the file sends a message with that label, or has such a variant or method. */
static bool uses_label(const struct tyco_file *file, const struct symbol *label) {
    bool found = false;
    struct tyco_walk w;
    for (tyco_walk_start(&w, file); tyco_walk_next(&w);) {
        const struct tyco_node *n = w.at.node;
        found |=
            (n->kind == TYCO_CALL && n->call.label.name == label) ||
            ((n->kind == TYCO_VARIANT || n->kind == TYCO_ANSWER) && n->data.label.name == label);
        for (const struct tyco_method *m = tyco_methods_of(n); m; m = m->next)
            found |= m->label.name == label;
    }
    return found;
}

bool scope_hides_method(const struct scope *scope, const struct tyco_method *method) {
    const struct recorder *recorder = scope->session->recorder;
    if (!scope->file->next || !method->label.written || (recorder && recorder->completing))
        return false;
    if (!edition_added_method(scope->file, method->label.name))
        return false;
    for (const struct tyco_file *file = scope->program->files; file; file = file->next)
        if (file != scope->file && uses_label(file, method->label.name))
            return false;
    return true;
}

void scope_free(struct scope *scope) {
    memory_free(scope->names);
    VECTOR_FREE(&scope->entries);
    table_free(&scope->qualifiers);
}
