#include "lsp/hints.h"

#include "lsp/json.h"
#include "support/source.h"

#include <string.h>

/* How many units the start of a label has. */
static json_int_t units_in(const struct request *r, const char *label, size_t length) {
    size_t units = 0;
    for (size_t i = 0, bytes; i < length; i += bytes) {
        bytes = source_character(label + i).length;
        units += text_units(&r->analysis.document->text, bytes);
    }
    return (json_int_t)units;
}

/* Two parameters may read alike, so offsets are better where the editor takes them. */
static json_t *parameter_to_json(const struct request *r, const tyco_signature *s, size_t index) {
    size_t start = s->parameters[index].start, end = s->parameters[index].end;
    bool takes_offsets = json_is_true(member_at(
        r->capabilities,
        "textDocument.signatureHelp.signatureInformation.parameterInformation.labelOffsetSupport"));
    bool is_reply = s->ends_in_reply && index + 1 == s->parameter_count;
    return json_pack(
        "{so ss*}", "label",
        takes_offsets ? json_pack("[II]", units_in(r, s->text, start), units_in(r, s->text, end))
                      : json_stringn(s->text + start, end - start),
        "documentation",
        is_reply ? "The reply channel. Leave it out to get the result as a value." : NULL);
}

json_t *answer_signature(struct request *r) {
    struct analysis *a = &r->analysis;
    struct point point;
    point_from_json(json_object_get(r->params, "position"), &point);
    const struct buffer *source = analysis_prepare(a);
    tyco_inspect_call(a->tyco, a->document->path, source->bytes, source->length,
                      (unsigned)point.line + 1, text_column(&a->document->text, point));
    const tyco_signature *s = tyco_signature_here(a->tyco);
    if (!s)
        return NULL;
    json_t *parameters = json_array();
    for (size_t i = 0; i < s->parameter_count; i++)
        json_array_append_new(parameters, parameter_to_json(r, s, i));
    return json_pack("{s[{so so* so}] si sI}", "signatures", "label", string_of(s->text),
                     "documentation", s->comment ? string_of(s->comment) : NULL, "parameters",
                     parameters, "activeSignature", 0, "activeParameter", (json_int_t)s->argument);
}

static json_t *hint_to_json(const tyco_hint *hint, struct point point) {
    enum { TYPE = 1 };
    json_t *range = range_to_json((struct range){point, point});
    json_t *json = json_pack("{sO so si}", "position", json_object_get(range, "start"), "label",
                             string_of(hint->brief), "kind", TYPE);
    if (strcmp(hint->brief, hint->text) != 0)
        json_object_set_new(json, "tooltip", string_of(hint->text + strlen(": ")));
    if (hint->can_be_written)
        json_object_set_new(
            json, "textEdits",
            json_pack("[{sO so}]", "range", range, "newText", string_of(hint->text)));
    json_decref(range);
    return json;
}

json_t *answer_hints(struct request *r) {
    struct analysis *a = &r->analysis;
    struct range range;
    if (!range_from_json(member_at(r->params, "range"), &range))
        return request_fail(r, INVALID_PARAMS, "range must have a start and an end");
    const struct buffer *source = analysis_prepare(a);
    tyco_inspect_types(a->tyco, a->document->path, source->bytes, source->length,
                       (unsigned)range.start.line + 1, (unsigned)range.end.line + 1);
    json_t *all = json_array();
    const tyco_hint *hint;
    for (size_t i = 0; (hint = tyco_hint_at(a->tyco, i)); i++) {
        struct point point = text_point(&a->document->text, hint->line, hint->column);
        if (point_compare(range.start, point) <= 0 && point_compare(point, range.end) <= 0)
            json_array_append_new(all, hint_to_json(hint, point));
    }
    return all;
}
