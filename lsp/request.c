#include "lsp/request.h"

#include "lsp/json.h"

#include <string.h>

json_t *request_fail(struct request *r, enum error_code code, const char *format, ...) {
    struct buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&message, format, arguments);
    va_end(arguments);
    if (!r->error)
        r->error = json_pack("{si so}", "code", code, "message", string_of(message.bytes));
    buffer_free(&message);
    return NULL;
}

/* It is plain text, because Markdown would take a program's brackets and stars for its own. */
json_t *answer_hover(struct request *r) {
    const tyco_name *name = tyco_name_here(r->analysis.tyco);
    if (!name || (!name->type && !name->comment))
        return NULL;
    struct buffer text = {0};
    buffer_add_text(&text, name->text);
    if (name->type)
        buffer_format(&text, " : %s", name->type);
    if (name->comment)
        buffer_format(&text, "\n\n%s", name->comment);
    json_t *hover =
        json_pack("{s{ss so} so}", "contents", "kind", "plaintext", "value", string_of(text.bytes),
                  "range", range_to_json(analysis_range(&r->analysis, name)));
    buffer_free(&text);
    return hover;
}

json_t *answer_definition(struct request *r) {
    struct analysis *a = &r->analysis;
    const tyco_name *name = tyco_name_here(a->tyco);
    if (!name || !name->definition)
        return NULL;
    const char *uri = analysis_file(a, name->definition->file)->uri;
    return uri ? location_to_json(uri, analysis_range(a, name->definition)) : NULL;
}

static json_t *completion_item(const tyco_name *name) {
    enum { METHOD = 2, FUNCTION = 3, VARIABLE = 6, INTERFACE = 8, MODULE = 9 };
    static const int kinds[] = {[TYCO_NAME_VARIABLE] = VARIABLE,
                                [TYCO_NAME_DEFINITION] = FUNCTION,
                                [TYCO_NAME_LABEL] = METHOD,
                                [TYCO_NAME_TYPE] = INTERFACE,
                                [TYCO_NAME_MODULE] = MODULE};
    return json_pack("{so si so* so*}", "label", string_of(name->text), "kind", kinds[name->kind],
                     "detail", name->type ? string_of(name->type) : NULL, "documentation",
                     name->comment ? string_of(name->comment) : NULL);
}

json_t *answer_completion(struct request *r) {
    json_t *items = json_array();
    const tyco_name *name;
    for (size_t i = 0; (name = tyco_completion_at(r->analysis.tyco, i)); i++)
        json_array_append_new(items, completion_item(name));
    return items;
}

/* ---- A document's outline ----
 *
 * It has its definitions, types, methods and outermost variables. */

/* Deeper symbols are listed at this depth, since JSON is written and read by recursion. */
enum { MOST_DEPTH = 32 };

/* There is one for each name of the analysis. */
struct entry {
    struct entry *parent;
    const tyco_name *name;
    struct range range; /* from the name to the last one that is bound within it */
    json_t *children;   /* NULL unless it is listed */
    size_t depth;
};

static int symbol_kind(const tyco_name *name) {
    enum { MODULE = 2, METHOD = 6, INTERFACE = 11, FUNCTION = 12, VARIABLE = 13 };
    static const int kinds[] = {[TYCO_NAME_VARIABLE] = VARIABLE,
                                [TYCO_NAME_DEFINITION] = FUNCTION,
                                [TYCO_NAME_LABEL] = METHOD,
                                [TYCO_NAME_TYPE] = INTERFACE,
                                [TYCO_NAME_MODULE] = MODULE};
    return kinds[name->kind];
}

static void enter(struct analysis *a, struct entry *entries, size_t index) {
    const tyco_name *name = a->names.items[index];
    if (strcmp(name->file, a->document->path) != 0 || !name_is_binding(name))
        return;
    struct entry *e = &entries[index];
    size_t outer = analysis_index(a, name->parent);
    *e = (struct entry){outer < index ? &entries[outer] : NULL, name, analysis_range(a, name), NULL,
                        0};
    while (e->parent && (!e->parent->children || e->parent->depth == MOST_DEPTH))
        e->parent = e->parent->parent;
    e->depth = e->parent ? e->parent->depth + 1 : 0;
    for (struct entry *around = e->parent; around; around = around->parent)
        around->range.end = e->range.end;
    if (name->kind != TYCO_NAME_VARIABLE || !name->parent)
        e->children = json_array();
}

static json_t *nested_symbol(struct analysis *a, const struct entry *e) {
    return json_pack("{so si so so sO}", "name", string_of(e->name->text), "kind",
                     symbol_kind(e->name), "range", range_to_json(e->range), "selectionRange",
                     range_to_json(analysis_range(a, e->name)), "children", e->children);
}

static json_t *flat_symbol(const struct analysis *a, const struct entry *e) {
    return json_pack("{so si so so*}", "name", string_of(e->name->text), "kind",
                     symbol_kind(e->name), "location", location_to_json(a->document->uri, e->range),
                     "containerName", e->parent ? string_of(e->parent->name->text) : NULL);
}

json_t *answer_outline(struct request *r) {
    struct analysis *a = &r->analysis;
    bool nests = json_is_true(member_at(
        r->capabilities, "textDocument.documentSymbol.hierarchicalDocumentSymbolSupport"));
    struct entry *entries = memory_allocate(a->names.count, sizeof *entries);
    json_t *top = json_array();
    for (size_t i = 0; i < a->names.count; i++)
        enter(a, entries, i);
    for (const struct entry *e = entries; e < entries + a->names.count; e++)
        if (e->children)
            json_array_append_new(nests && e->parent ? e->parent->children : top,
                                  nests ? nested_symbol(a, e) : flat_symbol(a, e));
    for (size_t i = 0; i < a->names.count; i++)
        json_decref(entries[i].children);
    memory_free(entries);
    return top;
}
