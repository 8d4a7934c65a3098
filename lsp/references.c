/* Two names are the same if they are bound at the same place. Labels belong to no one object, as
 * types are structural, so they go by their spelling; and so do names that no file binds. */
#include "lsp/references.h"

#include "lsp/folders.h"
#include "lsp/json.h"
#include "lsp/request.h"
#include "lsp/script.h"
#include "lsp/uri.h"
#include "support/suffix.h"

#include <string.h>

static const tyco_name *binding_of(const tyco_name *name) {
    return name->kind == TYCO_NAME_LABEL ? NULL : name->definition;
}

bool search_matches(const struct search *s, struct analysis *a, const tyco_name *name) {
    const tyco_name *wanted = binding_of(s->name), *binding = binding_of(name);
    if (strcmp(name->text, s->name->text) != 0 || (s->renames && name->fixed))
        return false;
    if (!wanted || !binding)
        return wanted == binding && name->kind == s->name->kind;
    return wanted->line == binding->line && wanted->column == binding->column &&
           strcmp(analysis_file(s->origin, wanted->file)->identity,
                  analysis_file(a, binding->file)->identity) == 0;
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
            places_add(&s->found, file->identity, file->uri, analysis_range(a, *name));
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

void search_run(struct search *s, bool with_bindings) {
    search_in(s, s->origin, with_bindings);
    VECTOR_EACH (d, &s->origin->workspace->documents)
        if (*d != s->origin->document && ((*d)->rejected || can_see(s, *d)))
            search_other(s, *d, with_bindings);
    search_folders(s, with_bindings);
    places_sort(&s->found);
}

void search_free(struct search *s) {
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
