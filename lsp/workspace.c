#include "lsp/workspace.h"

#include "lsp/json.h"
#include "lsp/script.h"
#include "lsp/uri.h"
#include "support/suffix.h"

#include <string.h>
#include <strings.h>

struct document *workspace_by_uri(const struct workspace *w, const char *uri) {
    VECTOR_EACH (d, &w->documents)
        if (uri && strcmp((*d)->uri, uri) == 0)
            return *d;
    return NULL;
}

struct document *workspace_by_identity(const struct workspace *w, const char *identity) {
    VECTOR_EACH (d, &w->documents)
        if (strcmp((*d)->identity, identity) == 0)
            return *d;
    return NULL;
}

bool document_uses(const struct document *d, const char *identity) {
    return strcmp(d->identity, identity) == 0 || json_object_get(d->needs, identity);
}

static void mark_users_stale(struct workspace *w, const char *identity) {
    VECTOR_EACH (d, &w->documents)
        (*d)->stale |= document_uses(*d, identity);
}

static const char *known_language(const char *name) {
    static const char *const names[] = {"tyco", "pict", "abcl"};
    for (size_t i = 0; name && i < COUNT_OF(names); i++)
        if (strcasecmp(name, names[i]) == 0)
            return names[i];
    return NULL;
}

/* What the compiler will go by outranks the editor's opinion. */
const char *document_language(const struct document *d) {
    struct script script = script_read(d->text.contents.bytes);
    const char *choices[] = {suffix_language(d->path), known_language(script.language),
                             suffix_language(d->identity), d->named_language};
    script_free(&script);
    for (size_t i = 0; i < COUNT_OF(choices); i++)
        if (choices[i])
            return choices[i];
    return "tyco";
}

void document_free(struct document *d) {
    memory_free(d->uri);
    memory_free(d->path);
    memory_free(d->identity);
    text_free(&d->text);
    json_decref(d->needs);
    json_decref(d->diagnostics);
    memory_free(d);
}

static struct document *document_new(const char *uri) {
    struct document *d = memory_allocate(1, sizeof *d);
    d->needs = json_object();
    d->uri = copy_of(uri);
    d->path = uri_to_path(uri);
    d->identity = path_identity(d->path);
    return d;
}

struct document *document_read(const char *uri) {
    struct document *d = document_new(uri);
    if (*d->path == '/' && text_read(&d->text, d->path))
        return d;
    document_free(d);
    return NULL;
}

static struct document *named_in(const struct workspace *w, const json_t *params) {
    return workspace_by_uri(w, string_at(params, "textDocument.uri"));
}

bool workspace_close(struct workspace *w, const json_t *params) {
    struct document *closed = named_in(w, params);
    if (!closed)
        return false;
    size_t kept = 0;
    VECTOR_EACH (d, &w->documents)
        if (*d != closed)
            w->documents.items[kept++] = *d;
    w->documents.count = kept;
    json_object_update(w->unpublished, closed->diagnostics);
    mark_users_stale(w, closed->identity);
    document_free(closed);
    return true;
}

bool workspace_open(struct workspace *w, const json_t *params) {
    const char *uri = string_at(params, "textDocument.uri");
    const json_t *text = member_at(params, "textDocument.text");
    if (!uri || !*uri || !json_is_string(text))
        return false;
    workspace_close(w, params);
    struct document *d = document_new(uri);
    d->named_language = known_language(string_at(params, "textDocument.languageId"));
    d->version = json_integer_value(member_at(params, "textDocument.version"));
    d->text.counts_bytes = w->counts_bytes;
    text_replace(&d->text, 0, 0, json_string_value(text), json_string_length(text));
    VECTOR_PUSH(&w->documents, d);
    mark_users_stale(w, d->identity);
    return true;
}

/* A change without a range replaces everything. */
static bool read_change(const json_t *change, struct range *range) {
    const json_t *given = json_object_get(change, "range");
    *range = (struct range){.end.line = SIZE_MAX};
    if (!json_is_string(json_object_get(change, "text")))
        return false;
    return !given || json_is_null(given) ||
           (range_from_json(given, range) && point_compare(range->start, range->end) <= 0);
}

bool workspace_change(struct workspace *w, const json_t *params) {
    struct document *d = named_in(w, params);
    const json_t *changes = json_object_get(params, "contentChanges");
    struct range range;
    if (!d || !json_is_array(changes))
        return false;
    for (size_t i = 0; i < json_array_size(changes); i++)
        if (!read_change(json_array_get(changes, i), &range))
            return false;
    for (size_t i = 0; i < json_array_size(changes); i++) {
        const json_t *change = json_array_get(changes, i), *text = json_object_get(change, "text");
        read_change(change, &range);
        text_replace(&d->text, text_offset(&d->text, range.start), text_offset(&d->text, range.end),
                     json_string_value(text), json_string_length(text));
    }
    d->version = json_integer_value(member_at(params, "textDocument.version"));
    mark_users_stale(w, d->identity);
    return true;
}

/* Saving is also how the user of an editor that watches no files asks for a fresh look at them. */
bool workspace_save(struct workspace *w, const json_t *params) {
    const struct document *d = named_in(w, params);
    if (d)
        mark_users_stale(w, d->identity);
    return d != NULL;
}

bool workspace_change_on_disk(struct workspace *w, const json_t *params) {
    const json_t *changes = json_object_get(params, "changes");
    for (size_t i = 0; i < json_array_size(changes); i++)
        if (!string_at(json_array_get(changes, i), "uri"))
            return false;
    for (size_t i = 0; i < json_array_size(changes); i++) {
        char *path = uri_to_path(string_at(json_array_get(changes, i), "uri"));
        char *identity = path_identity(path);
        mark_users_stale(w, identity);
        memory_free(identity);
        memory_free(path);
    }
    return json_is_array(changes);
}

void workspace_free(struct workspace *w) {
    VECTOR_EACH (d, &w->documents)
        document_free(*d);
    VECTOR_FREE(&w->documents);
    json_decref(w->folders);
    json_decref(w->unpublished);
}
