#include "lsp/references.h"

#include "lsp/folders.h"
#include "lsp/json.h"
#include "lsp/script.h"
#include "lsp/uri.h"
#include "support/file.h"
#include "support/suffix.h"

#include <string.h>

struct search {
    struct analysis *origin;
    const tyco_name *name; /* one of the origin's */
    bool renames;          /* so the labels that are fixed are left out */
    const char *new_name;  /* NULL if there is none yet */

    struct places found;
    bool found_in_library;
    const char *warning;                /* for the user, if the search is incomplete */
    VECTOR(struct document *) closed;   /* read from the folders */
    VECTOR(struct analysis *) analyses; /* the origin, and then those of the other documents */
};

/* ---- Finding occurrences ---- */

static const tyco_name *binding_of(const tyco_name *name) {
    return name->kind == TYCO_NAME_LABEL ? NULL : name->definition;
}

/* Whether a name of one of the search's analyses is an occurrence. */
static bool search_matches(const struct search *s, struct analysis *a, const tyco_name *name) {
    const tyco_name *wanted = binding_of(s->name), *binding = binding_of(name);
    if (strcmp(name->text, s->name->text) != 0 || (s->renames && name->fixed))
        return false;
    if (name->shorthand && s->name->kind == TYCO_NAME_LABEL)
        return true;
    if (!wanted || !binding)
        return wanted == binding && name->kind == s->name->kind;
    return wanted->line == binding->line && wanted->column == binding->column &&
           strcmp(analysis_file(s->origin, wanted->file)->identity,
                  analysis_file(a, binding->file)->identity) == 0;
}

/* Of a name that matches. */
static enum place_half half_of(const struct search *s, const tyco_name *name) {
    if (!name->shorthand)
        return HALF_NONE;
    return s->name->kind == TYCO_NAME_LABEL ? HALF_FIELD : HALF_VARIABLE;
}

static bool can_see(const struct search *s, const struct document *d) {
    const tyco_name *binding = binding_of(s->name);
    if (binding)
        return document_uses(d, analysis_file(s->origin, binding->file)->identity);
    VECTOR_EACH (file, &s->origin->files)
        if (!(*file)->is_library && document_uses(d, (*file)->identity))
            return true;
    return false;
}

static void search_in(struct search *s, struct analysis *a, bool with_bindings) {
    VECTOR_PUSH(&s->analyses, a);
    VECTOR_EACH (name, &a->names) {
        if (!search_matches(s, a, *name) || (!with_bindings && name_is_binding(*name)))
            continue;
        const struct file *file = analysis_file(a, (*name)->file);
        s->found_in_library |= file->is_library;
        if (file->uri)
            places_add(&s->found, file->identity, file->uri, analysis_range(a, *name),
                       half_of(s, *name), s->name->text);
    }
}

static void discard(struct analysis *a) {
    analysis_free(a);
    memory_free(a);
}

/* Inspecting repairs a document that does not parse, and so may bring its imports to light. */
static bool search_other(struct search *s, struct document *d, bool with_bindings) {
    struct analysis *a = memory_allocate(1, sizeof *a);
    *a = (struct analysis){.workspace = s->origin->workspace, .document = d};
    analysis_inspect(a, NULL);
    analysis_note_needs(a, d->needs);
    bool sees = can_see(s, d);
    if (sees)
        search_in(s, a, with_bindings);
    else
        discard(a);
    return sees;
}

/* Saves compiling most files. One that has only the new name could get a clash. A label need not
 * be written in the file that brings together two imports which use it. */
static bool may_matter(const struct search *s, const char *text) {
    return strstr(text, "import") &&
           (s->name->kind == TYCO_NAME_LABEL || strstr(text, s->name->text) ||
            (s->new_name && strstr(text, s->new_name)));
}

struct visit {
    struct search *search;
    const char *language;
    bool with_bindings;
};

/* NULL unless the file is a source in the language, or a script. */
static struct document *read_source(const char *path, const char *language) {
    const char *by_suffix = suffix_language(path);
    if (by_suffix ? strcmp(by_suffix, language) != 0 : !script_is_at(path))
        return NULL;
    char *uri = uri_from_path(path);
    struct document *d = document_read(uri);
    memory_free(uri);
    return d;
}

static bool is_searched_already(const struct search *s, const struct document *d) {
    return strcmp(d->identity, s->origin->document->identity) == 0 ||
           workspace_by_identity(s->origin->workspace, d->identity);
}

static void search_closed(void *context, const char *path) {
    const struct visit *v = context;
    struct search *s = v->search;
    struct document *d = read_source(path, v->language);
    if (!d)
        return;
    if (strcmp(document_language(d), v->language) == 0 && !is_searched_already(s, d) &&
        may_matter(s, buffer_text(&d->text.contents)) && search_other(s, d, v->with_bindings))
        VECTOR_PUSH(&s->closed, d);
    else
        document_free(d);
}

/* ABCL/ST has no imports, and no other file sees a variable that is bound within a definition. */
static void search_folders(struct search *s, bool with_bindings) {
    const char *path = s->origin->document->path,
               *language = document_language(s->origin->document);
    const tyco_name *binding = binding_of(s->name);
    if (strcmp(language, "abcl") == 0 ||
        (binding && binding->kind == TYCO_NAME_VARIABLE && binding->parent))
        return;
    if (!folders_walk(s->origin->workspace->folders, path, search_closed,
                      &(struct visit){s, language, with_bindings}))
        s->warning = "The workspace is too large to search in full, so uses in files that are not "
                     "open may be missed.";
}

/* Fills in the rest of a search from its first four members. No document may be stale. */
static void search_run(struct search *s, bool with_bindings) {
    search_in(s, s->origin, with_bindings);
    VECTOR_EACH (d, &s->origin->workspace->documents)
        if (*d != s->origin->document && ((*d)->rejected || can_see(s, *d)))
            search_other(s, *d, with_bindings);
    search_folders(s, with_bindings);
    places_sort(&s->found);
}

static void search_free(struct search *s) {
    for (size_t i = 1; i < s->analyses.count; i++)
        discard(s->analyses.items[i]);
    VECTOR_FREE(&s->analyses);
    VECTOR_EACH (d, &s->closed)
        document_free(*d);
    VECTOR_FREE(&s->closed);
    places_free(&s->found);
}

json_t *answer_references(struct request *r) {
    struct search s = {.origin = &r->analysis, .name = tyco_name_here(r->analysis.tyco)};
    if (!s.name)
        return NULL;
    search_run(&s, !json_is_false(member_at(r->params, "context.includeDeclaration")));
    r->warning = s.warning;
    json_t *locations = json_array();
    VECTOR_EACH (place, &s.found.all)
        json_array_append_new(locations, location_to_json(place->uri, place->range));
    search_free(&s);
    return locations;
}

/* ---- Renaming ----
 *
 * It knows no language's rules. It tries the change on copies of the files, and requires that they
 * still compile and that every name in them is still bound where it was. */

/* An error can hide some occurrences from the search. */
static void require_no_errors(struct request *r, const struct search *s) {
    VECTOR_EACH (a, &s->analyses)
        if (analysis_error(*a))
            request_fail(r, REQUEST_FAILED, "cannot rename while %s has an error: %s",
                         file_base_name((*a)->document->path), analysis_error(*a));
}

/* A label that is free in its own file may be fixed by what an importer does with it. */
static bool found_fixed(const struct search *s) {
    VECTOR_EACH (a, &s->analyses)
        VECTOR_EACH (name, &(*a)->names)
            if ((*name)->fixed && strcmp((*name)->text, s->name->text) == 0 &&
                places_have(&s->found, analysis_file(*a, (*name)->file)->identity,
                            analysis_range(*a, *name)))
                return true;
    return false;
}

static bool is_predefined(const struct search *s) {
    const tyco_name *binding = s->name->definition;
    return s->name->fixed || s->found_in_library || found_fixed(s) ||
           (binding ? analysis_file(s->origin, binding->file)->is_library
                    : s->name->kind != TYCO_NAME_LABEL);
}

/* Whether one of the occurrences is in the quotes of an import. */
static bool names_a_file(const struct search *s) {
    VECTOR_EACH (name, &s->origin->names) {
        if ((*name)->kind != TYCO_NAME_MODULE || !search_matches(s, s->origin, *name))
            continue;
        const struct text *text = &analysis_file(s->origin, (*name)->file)->text;
        size_t start = text_offset(text, analysis_range(s->origin, *name).start);
        if (start && text->contents.bytes[start - 1] == '"')
            return true;
    }
    return false;
}

/* Finds what is to be renamed, or fails the request. */
static bool find(struct request *r, struct search *s, const char *new_name) {
    *s = (struct search){.origin = &r->analysis,
                         .name = tyco_name_here(r->analysis.tyco),
                         .renames = true,
                         .new_name = new_name};
    if (!s->name) {
        request_fail(r, REQUEST_FAILED, "there is no name here");
        return false;
    }
    search_run(s, true);
    require_no_errors(r, s);
    if (is_predefined(s))
        request_fail(r, REQUEST_FAILED, "'%s' belongs to the language or its library",
                     s->name->text);
    if (names_a_file(s))
        request_fail(r, REQUEST_FAILED, "'%s' is the name of a file", s->name->text);
    return !r->error;
}

json_t *answer_prepare_rename(struct request *r) {
    struct search s;
    json_t *range = find(r, &s, NULL) ? range_to_json(analysis_range(s.origin, s.name)) : NULL;
    search_free(&s);
    return range;
}

/* Gives each name's index after the change, which puts a field before each shorthand that it spells
 * out. Returns false unless the names there are the expected ones. */
static bool has_same_names(const struct search *s, struct analysis *before,
                           const struct analysis *after, size_t *indices) {
    size_t next = 0;
    for (size_t i = 0; i < before->names.count; i++) {
        const tyco_name *old = before->names.items[i];
        bool matches = search_matches(s, before, old);
        next += matches && old->shorthand;
        const char *expected =
            matches && half_of(s, old) != HALF_FIELD ? after->new_name : old->text;
        if (next >= after->names.count || strcmp(after->names.items[next]->text, expected) != 0)
            return false;
        indices[i] = next++;
    }
    return next == after->names.count;
}

/* A field that led to a shorthand leads to the first half of what that has become. */
static bool has_same_bindings(const struct analysis *before, const struct analysis *after,
                              const size_t *indices) {
    for (size_t i = 0; i < before->names.count; i++) {
        const tyco_name *name = before->names.items[i];
        size_t old = analysis_index(before, name->definition);
        size_t new = analysis_index(after, after->names.items[indices[i]]->definition);
        if (old != SIZE_MAX && name->kind == TYCO_NAME_LABEL && name->definition->shorthand &&
            new + 1 == indices[old])
            continue;
        if (new != (old == SIZE_MAX ? old : indices[old]))
            return false;
    }
    return true;
}

static void try_in(struct request *r, const struct search *s, struct analysis *before,
                   const char *name) {
    struct analysis after = {.workspace = before->workspace,
                             .document = before->document,
                             .renamed = &s->found,
                             .new_name = name};
    size_t *indices = memory_allocate(before->names.count + 1, sizeof *indices);
    analysis_inspect(&after, NULL);
    if (analysis_error(&after))
        request_fail(r, REQUEST_FAILED, "renaming to '%s' would cause an error: %s", name,
                     analysis_error(&after));
    else if (!has_same_names(s, before, &after, indices))
        request_fail(r, REQUEST_FAILED, "'%s' is not a legal name here", name);
    else if (!has_same_bindings(before, &after, indices))
        request_fail(r, REQUEST_FAILED, "'%s' would be confused with another of that name", name);
    memory_free(indices);
    analysis_free(&after);
}

static json_t *workspace_edit(const struct places *places, const char *name) {
    json_t *changes = json_object();
    VECTOR_EACH (place, &places->all) {
        struct buffer text = {0};
        place_respell(place, name, &text);
        if (!json_object_get(changes, place->uri))
            json_object_set_new(changes, place->uri, json_array());
        json_array_append_new(json_object_get(changes, place->uri),
                              json_pack("{so ss}", "range", range_to_json(place->range), "newText",
                                        buffer_text(&text)));
        buffer_free(&text);
    }
    return json_pack("{so}", "changes", changes);
}

json_t *answer_rename(struct request *r) {
    const char *name = string_at(r->params, "newName");
    if (!name)
        return request_fail(r, INVALID_PARAMS, "newName must be a string");
    struct search s;
    find(r, &s, name);
    for (size_t i = 0; !r->error && i < s.analyses.count; i++)
        try_in(r, &s, s.analyses.items[i], name);
    json_t *edit = r->error ? NULL : workspace_edit(&s.found, name);
    r->warning = edit ? s.warning : NULL;
    search_free(&s);
    return edit;
}
