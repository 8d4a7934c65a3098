/* Tells variants, lists and functions from other channels. */
#include "types/tyco/shape.h"

#include <string.h>

enum { MOST_FIELDS = 8, MOST_DEPTH = 4 };

const struct type_field *shape_plain(const struct type_graph *graph, const struct type *type) {
    const struct type_field *only = type->field_count == 1 ? type->fields : NULL;
    return only && type_is_interface(type) && only->label == graph->val ? only : NULL;
}

bool shape_is_cell(const struct type_graph *graph, struct type *cases) {
    const struct type_field *nil = type_field(cases, graph->nil);
    const struct type_field *cons = type_field(cases, graph->cons);
    return type_is_interface(cases) && cases->field_count == 2 && nil && nil->count == 0 && cons &&
           cons->count == 2;
}

static struct type *last_argument(struct type_graph *graph, const struct type_field *field) {
    return field->count ? type_find(graph, field->arguments[field->count - 1]) : NULL;
}

static bool adds_reply(const struct type_field *field) {
    return field->origin.cause == CAUSE_CALL || field->origin.cause == CAUSE_ANSWERING;
}

static bool is_answer(const struct type_field *field) {
    static const char *const usual[] = {"ok", "error", "some", "none"};
    enum type_cause cause = field->origin.cause;
    if (cause == CAUSE_ANSWER || cause == CAUSE_VARIANT || cause == CAUSE_REPLY ||
        cause == CAUSE_WRITTEN_ANSWER || cause == CAUSE_WRITTEN_CASE)
        return true;
    if (cause == CAUSE_PATTERN)
        return field->count != 1 || strcmp(field->label->text, "val") != 0;
    for (size_t i = 0; i < COUNT_OF(usual) && cause != CAUSE_ANNOTATION; i++)
        if (strcmp(usual[i], field->label->text) == 0)
            return true;
    return false;
}

/* Where channels are passed by hand, only their depth tells: one for plain messages is taken for a
 * reply channel, unless what it carries last is one. So each step down turns the verdict round. */
static bool is_reply(struct type_graph *graph, struct type *type) {
    bool verdict = false;
    for (int depth = 0; depth < MOST_DEPTH && type && type_is_interface(type); depth++) {
        bool answers = shape_is_cell(graph, type);
        int left = MOST_FIELDS;
        for (const struct type_field *f = type->fields; f && left--; f = f->next) {
            if (adds_reply(f))
                return verdict;
            answers |= is_answer(f);
        }
        if (answers)
            return !verdict;
        const struct type_field *plain = shape_plain(graph, type);
        if (!plain || plain->origin.cause == CAUSE_ANNOTATION)
            return verdict;
        verdict = !verdict;
        type = last_argument(graph, plain);
    }
    return verdict;
}

struct type *shape_reply(struct type_graph *graph, const struct type_field *method) {
    struct type *last = last_argument(graph, method);
    return last && (adds_reply(method) ? type_may_be_channel(last) : is_reply(graph, last)) ? last
                                                                                            : NULL;
}

enum shape shape_of(struct type_graph *graph, struct type *type) {
    const struct type_field *plain = shape_plain(graph, type_find(graph, type));
    struct type *reply = plain ? shape_reply(graph, plain) : NULL;
    if (!reply)
        return SHAPE_OTHER;
    if (plain->count > 1 || !reply->fields)
        return SHAPE_FUNCTION;
    if (shape_is_cell(graph, reply))
        return SHAPE_LIST;
    enum type_cause cause = reply->fields->origin.cause;
    if (cause == CAUSE_ANSWER || cause == CAUSE_WRITTEN_ANSWER)
        return SHAPE_FUNCTION;
    if (!shape_plain(graph, reply))
        return SHAPE_VARIANT;
    return reply->fields->count > 1 || cause == CAUSE_VARIANT || cause == CAUSE_PATTERN ||
                   cause == CAUSE_WRITTEN_CASE
               ? SHAPE_TUPLE
               : SHAPE_FUNCTION;
}

struct type *shape_cases(struct type_graph *graph, struct type *type) {
    enum shape shape = shape_of(graph, type);
    return shape == SHAPE_OTHER || shape == SHAPE_FUNCTION
               ? NULL
               : last_argument(graph, type_find(graph, type)->fields);
}
