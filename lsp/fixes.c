/* The fixes come from a check of the text as it is now, never from the diagnostics that the editor
 * sends back, which may be of an older version. */
#include "lsp/fixes.h"

#include "lsp/json.h"

#include <string.h>

static bool wants_fixes(const json_t *params) {
    const json_t *only = member_at(params, "context.only");
    for (size_t i = 0; i < json_array_size(only); i++) {
        const char *kind = json_string_value(json_array_get(only, i));
        if (kind && (!*kind || strcmp(kind, "quickfix") == 0))
            return true;
    }
    return !json_array_size(only);
}

/* The compiler's lines end in LF, and the document's new ones are to end as its first does. */
static json_t *with_line_ends(const struct text *text, const char *added) {
    const char *first = strpbrk(buffer_text(&text->contents), "\r\n");
    const char *end = !first || *first == '\n' ? "\n" : first[1] == '\n' ? "\r\n" : "\r";
    struct buffer out = {0};
    for (; *added; added++) {
        if (*added == '\n')
            buffer_add_text(&out, end);
        else
            buffer_add_byte(&out, *added);
    }
    json_t *string = string_of(buffer_text(&out));
    buffer_free(&out);
    return string;
}

/* With a version, the editor can refuse the change if the user has typed on meanwhile. */
static json_t *change_of(struct request *r, const struct text *text, const tyco_fix *fix) {
    const struct document *d = r->analysis.document;
    json_t *edits = json_array();
    for (const tyco_edit *e = fix->edits; e; e = e->next) {
        struct range range = {text_point(text, e->line, e->column),
                              text_point(text, e->end_line, e->end_column)};
        json_array_append_new(edits, json_pack("{so so}", "range", range_to_json(range), "newText",
                                               with_line_ends(text, e->text)));
    }
    if (!json_is_true(member_at(r->capabilities, "workspace.workspaceEdit.documentChanges")))
        return json_pack("{s{so}}", "changes", d->uri, edits);
    bool is_open = workspace_by_uri(r->analysis.workspace, d->uri) != NULL;
    return json_pack("{s[{s{ss so} so}]}", "documentChanges", "textDocument", "uri", d->uri,
                     "version", is_open ? json_integer(d->version) : json_null(), "edits", edits);
}

/* Those of the editor's diagnostics that are this one. */
static json_t *mended(const json_t *params, struct point start, const char *message) {
    json_t *shown = member_at(params, "context.diagnostics"), *same = json_array();
    for (size_t i = 0; i < json_array_size(shown); i++) {
        json_t *one = json_array_get(shown, i);
        const char *said = string_at(one, "message");
        struct point at;
        if (said && strcmp(said, message) == 0 &&
            point_from_json(member_at(one, "range.start"), &at) && point_compare(at, start) == 0)
            json_array_append(same, one);
    }
    return same;
}

json_t *answer_code_action(struct request *r) {
    struct analysis *a = &r->analysis;
    struct range asked;
    if (!range_from_json(member_at(r->params, "range"), &asked))
        return request_fail(r, INVALID_PARAMS, "range must have a start and an end");
    analysis_check(a);
    const struct file *own = analysis_file(a, a->document->path);
    json_t *actions = json_array();
    const tyco_diagnostic *d;
    for (size_t i = 0; wants_fixes(r->params) && (d = tyco_diagnostic_at(a->tyco, i)); i++) {
        if (!d->fixes || analysis_file(a, d->file) != own || d->end_line <= asked.start.line ||
            d->line - 1 > asked.end.line)
            continue;
        struct point start = text_point(&own->text, d->line, d->column);
        for (const tyco_fix *fix = d->fixes; fix; fix = fix->next)
            if (analysis_file(a, fix->file) == own)
                json_array_append_new(actions,
                                      json_pack("{so ss so so}", "title", string_of(fix->title),
                                                "kind", "quickfix", "diagnostics",
                                                mended(r->params, start, d->message), "edit",
                                                change_of(r, &own->text, fix)));
    }
    return actions;
}
