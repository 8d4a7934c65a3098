/* The types of data as it is written. A variant, a tuple or a list has the type of an object that
 * answers with its contents. A record has a kind of type of its own. */
#include "types/tyco/explain.h"
#include "types/tyco/infer.h"
#include "types/tyco/record.h"
#include "types/tyco/usage.h"

static struct type *infer_variant(struct checker *c, const struct tyco_node *e) {
    struct type_field given = {.label = e->data.label.name,
                               .origin = {CAUSE_VARIANT, .span = e->span}};
    for (const struct tyco_node *value = e->data.values; value; value = value->next)
        given.count++;
    struct type **next = given.arguments = type_list(&c->graph, given.count);
    for (const struct tyco_node *value = e->data.values; value; value = value->next)
        *next++ = infer_expression(c, value);
    struct type *row = type_new(&c->graph, TYPE_OPEN, c->level, given.origin);
    struct tyco_label label = e->data.label;
    label.written = label.name != c->val; /* `#val[...]` is a tuple */
    if (!record_message(c, &label, &given, row))
        type_add_field(&c->graph, row, &given);
    struct type *type =
        type_variant(&c->graph, row, c->level, (struct type_origin){CAUSE_OBJECT, .span = e->span});
    usage_note(c, type, USE_MADE);
    return type;
}

static struct type *infer_record(struct checker *c, const struct tyco_node *e) {
    struct type *record = type_record(&c->graph, false, c->level,
                                      (struct type_origin){CAUSE_RECORD, .span = e->span});
    const struct tyco_node *value = e->data.values;
    for (const struct tyco_field *f = e->data.fields; f; f = f->next, value = value->next) {
        struct type_field field = {.label = f->label.name,
                                   .arguments = type_list(&c->graph, 1),
                                   .count = 1,
                                   .origin = {CAUSE_RECORD, .span = f->label.span}};
        field.arguments[0] = infer_expression(c, value);
        if (!type_field(record, field.label)) /* the parser reports a repeated name */
            type_add_field(&c->graph, record, &field);
        record_label(c, &f->label, record);
    }
    return record;
}

/* `#{..p, x: e}` has the type of `p`. */
static struct type *infer_copy(struct checker *c, const struct tyco_node *e) {
    const struct tyco_node *original = e->data.values, *value = original->next;
    struct type *record = infer_expression(c, original);
    if (!e->data.fields)
        infer_field(c, original, record, NULL);
    for (const struct tyco_field *f = e->data.fields; f; f = f->next, value = value->next) {
        struct type *old = infer_field(c, original, record, &f->label);
        struct type *found = infer_expression(c, value);
        if (old && !type_unify(&c->unifier, found, old, value->span))
            explain_unlike(c, value, "a field and its replacement", "the field");
    }
    return record;
}

/* Every cell of a list has the one type L = {val: ({nil: (), cons: (T, L), ..})}, even if the list
 * is empty. Nested variants alone would give each cell and each item a type of its own. */
static struct type *list_type(struct checker *c, const struct tyco_node *list) {
    struct type **type = &c->meanings[list->id].type;
    if (!*type) {
        *type = type_list_of(&c->graph, type_variable(&c->graph, c->level), true, c->level,
                             (struct type_origin){CAUSE_LIST, .span = list->span});
        usage_note(c, *type, USE_MADE);
    }
    return *type;
}

void infer_item(struct checker *c, const struct tyco_node *list, const struct tyco_node *item) {
    bool is_first = item == list->data.values, is_rest = list->data.spreads && !item->next;
    struct type *row = type_find(&c->graph, list_type(c, list))->fields->arguments[0];
    struct type *wanted = type_field(type_find(&c->graph, row), c->cons)->arguments[is_rest];
    struct type *found = infer_expression(c, item);
    uint64_t bound = c->unifier.variables_bound;
    if (!type_unify(&c->unifier, found, wanted, item->span))
        explain_unlike(c, item,
                       is_rest ? "a list and what follows its '..'" : "the items of a list",
                       is_rest ? "the list" : "an earlier one");
    c->facts->by_id[list->id].settles_types |= !is_first && c->unifier.variables_bound != bound;
}

struct type *infer_literal(struct checker *c, const struct tyco_node *e) {
    if (e->kind == TYCO_RECORD)
        return e->data.spreads ? infer_copy(c, e) : infer_record(c, e);
    return e->kind == TYCO_LIST ? list_type(c, e) : infer_variant(c, e);
}
