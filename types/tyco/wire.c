/* Finds the calls that export or import a channel, checks that their types can cross to another
 * program, and writes those types out as one table. */
#include "types/tyco/wire.h"

#include "support/limits.h"
#include "types/tyco/notation.h"
#include "types/tyco/usage.h"
#include "types/tyco/view.h"

#include <string.h>

/* The call whose answer the body waits for before it does anything else, or NULL. */
static const struct tyco_node *first_call(struct checker *c, const struct tyco_node *body) {
    size_t others = c->steps.count;
    tyco_plan(&c->steps, body);
    if (c->steps.count == others)
        return body->kind == TYCO_LET && tyco_source_of(body) == TYCO_CALLS ? body->wait.source
                                                                            : NULL;
    struct tyco_plan_step first;
    while ((first = VECTOR_POP(&c->steps)).kind == TYCO_PLAN_ENTER)
        tyco_plan_inside(&c->steps, first.node);
    c->steps.count = others;
    return first.kind == TYCO_PLAN_FINISH && first.node->kind == TYCO_CALL ? first.node : NULL;
}

const struct tyco_binding *wire_request(struct checker *c, const struct tyco_binding *binding) {
    const struct tyco_node *call = binding->code.body ? first_call(c, binding->code.body) : NULL;
    const struct tyco_binder *name =
        call && !call->call.is_message ? binder_of(c, &call->call.target) : NULL;
    const struct tyco_binding *callee = name ? c->meanings[name->id].definition->binding : NULL;
    return callee && !callee->code.body ? callee : NULL;
}

/* The machine trusts the recorded type, so it must be the channel's only one: a definition around
 * the call is not polymorphic in it. */
void wire_note(struct checker *c, const struct tyco_node *call, const struct definition *definition,
               struct type **parameters) {
    const struct tyco_binding *request = definition->request;
    if (!request || !primitive_has(request->primitive, TRAIT_TAKES_TYPE) ||
        definition->signature.count < 2)
        return;
    struct wired wired = {call, parameters[1], request->primitive == PRIMITIVE_cluster_export};
    if (!wired.exports) {
        const struct type_field *ok = type_field(type_find(&c->graph, parameters[1]),
                                                 symbol_of(&c->scope.session->symbols, "ok"));
        if (!ok || ok->count != 1)
            return;
        wired.type = ok->arguments[0];
    }
    type_lower(&c->graph, wired.type, 0);
    VECTOR_PUSH(&c->wired, wired);
}

static const char *constructor_name(const struct type *type) {
    return type->kind == TYPE_CONSTRUCTOR ? type->fields->label->text : "";
}

/* What keeps a node from crossing, or NULL. */
static const char *obstacle(const struct type *type, bool exports) {
    static const char *const bound[][2] = {{"handle", "a handle, which only this program can use"},
                                           {"timer", "a timer, which only this program can use"},
                                           {"site", "a site, which only this program can use"}};
    for (size_t i = 0; i < COUNT_OF(bound); i++)
        if (strcmp(constructor_name(type), bound[i][0]) == 0)
            return bound[i][1];
    return exports && type->kind == TYPE_VARIABLE
               ? "a value whose type nothing determines, so no message could be checked against it"
               : NULL;
}

static void check_crossing(struct checker *c, struct wired *wired) {
    struct view view;
    const char *why = NULL;
    view_build(&view, &c->graph, &wired->type, 1, LIMIT_WIRE_TYPES);
    VECTOR_EACH (node, &view.nodes) {
        if (wired->exports)
            type_default(&c->graph, node->type);
        why = why ? why : obstacle(type_find(&c->graph, node->type), wired->exports);
    }
    view_free(&view);
    if (!why)
        return;
    struct buffer text = {0};
    notation_types(c, &text, &wired->type, 1);
    diagnostic_error(c->diagnostics, wired->call->span,
                     "cannot %s a channel of type %s: it holds %s",
                     wired->exports ? "export" : "import", text.bytes, why);
    buffer_free(&text);
}

static char letter_of(const struct type *type) {
    switch (type->kind) {
    case TYPE_VARIABLE:
        return 'v';
    case TYPE_OPEN:
        return 'o';
    case TYPE_CLOSED:
        return 'c';
    case TYPE_OPEN_RECORD:
        return 'p';
    case TYPE_CLOSED_RECORD:
        return 'r';
    default: /* the rest have their initials: int, bool, string, float and array */
        return strcmp(constructor_name(type), "dict") == 0  ? 'm'
               : strcmp(constructor_name(type), "set") == 0 ? 'e'
                                                            : constructor_name(type)[0];
    }
}

static void add_node(const struct view *view, const struct view_node *node, struct buffer *out) {
    const uint32_t *edge = view->edges.items + node->first_edge;
    buffer_add_byte(out, letter_of(node->type));
    for (uint32_t i = 0; !type_is_base(node->type) && i < node->field_count; i++) {
        const struct type_field *field = view->fields.items[node->first_field + i];
        buffer_format(out, " %s:", field->label->text);
        for (uint32_t k = 0; k < field->count; k++)
            buffer_format(out, "%s%u", k ? "," : "", *edge++);
    }
    buffer_add_byte(out, '\n');
}

/* What the program can take as copies. */
struct copies {
    struct table labels; /* that have been noted, with their counts */
    struct buffer exceptions;
    bool takes_none;
};

static struct tyco_arrival *add_arrival(struct checker *c, const struct symbol *label,
                                        uint32_t count) {
    struct tyco_arrival *arrival = ARENA_NEW(&c->scope.session->arena, struct tyco_arrival);
    *arrival = (struct tyco_arrival){c->facts->arrivals, label, NULL, count};
    c->facts->arrivals = arrival;
    return arrival;
}

static void note_record(struct checker *c, const struct type *record) {
    const struct symbol **name = add_arrival(c, NULL, record->field_count)->fields =
        ARENA_ARRAY(&c->scope.session->arena, const struct symbol *, record->field_count);
    for (const struct type_field *field = record->fields; field; field = field->next)
        *name++ = field->label;
}

/* The sender chooses by label alone. So no copy is wanted if one with any label might be told from
 * its original, or if it might be taken for a channel of which nothing is known. */
static void note_channel(struct checker *c, struct type *type, struct copies *copies) {
    const struct type *row = usage_row_of(c, type);
    copies->takes_none |= (type->kind == TYPE_OPEN && !type->fields) ||
                          (row && row->kind == TYPE_OPEN && type->uses & USE_IDENTITY);
    for (const struct type_field *field = row ? row->fields : NULL; field; field = field->next) {
        if (table_at(&copies->labels, table_pair(field->label->id, field->count))->number++)
            continue;
        add_arrival(c, field->label, field->count);
        if (!tyco_stays(c->facts, field->label, field->count))
            continue;
        buffer_format(&copies->exceptions, " %s:", field->label->text);
        for (uint32_t i = 0; i < field->count; i++)
            buffer_add_text(&copies->exceptions, i ? ",0" : "0");
    }
}

/* Lists the data that may arrive, and adds the table's last line, which machine/cluster/types.h
 * explains. It walks the graph, since a view merges nodes that are used in different ways. */
static void add_copies(struct checker *c, struct buffer *table) {
    struct copies copies = {0};
    struct table seen = {0};
    VECTOR(struct type *) work = {0};
    VECTOR_EACH (wired, &c->wired)
        VECTOR_PUSH(&work, wired->type);
    while (work.count) {
        struct type *type = type_find(&c->graph, VECTOR_POP(&work));
        if (table_at(&seen, (uintptr_t)type)->number++)
            continue;
        if (type->kind == TYPE_CLOSED_RECORD)
            note_record(c, type);
        note_channel(c, type, &copies);
        for (const struct type_field *field = type->fields; field; field = field->next)
            for (uint32_t i = 0; i < field->count; i++)
                VECTOR_PUSH(&work, field->arguments[i]);
    }
    if (!copies.takes_none)
        buffer_format(table, "d%s\n", buffer_text(&copies.exceptions));
    VECTOR_FREE(&work);
    table_free(&seen);
    table_free(&copies.labels);
    buffer_free(&copies.exceptions);
}

static bool is_too_large(const struct view *view) {
    VECTOR_EACH (node, &view->nodes)
        if (node->cut)
            return true;
    return view->nodes.count > LIMIT_WIRE_TYPES;
}

const struct symbol *wire_record(struct checker *c) {
    if (!c->wired.count)
        return NULL;
    struct symbols *symbols = &c->scope.session->symbols;
    struct type **roots = type_list(&c->graph, (uint32_t)c->wired.count);
    struct buffer text = {0}, printed = {0};
    struct view view;
    for (size_t i = 0; i < c->wired.count; i++) {
        check_crossing(c, &c->wired.items[i]);
        roots[i] = c->wired.items[i].type;
    }
    view_build(&view, &c->graph, roots, c->wired.count, LIMIT_WIRE_TYPES);
    if (is_too_large(&view))
        diagnostic_error(c->diagnostics, c->wired.items->call->span,
                         "the types that this program exports and imports are too large: the limit "
                         "is %d parts",
                         LIMIT_WIRE_TYPES);
    for (size_t i = 0; i < c->wired.count; i++) {
        buffer_truncate(&printed, 0);
        buffer_truncate(&text, 0);
        print_types(&printed, &c->graph, &roots[i], 1);
        buffer_format(&text, "%u %s", view.edges.items[i], printed.bytes);
        c->facts->by_id[c->wired.items[i].call->id].wire_type = symbol_of(symbols, text.bytes);
    }
    buffer_truncate(&text, 0);
    VECTOR_EACH (node, &view.nodes)
        add_node(&view, node, &text);
    add_copies(c, &text);
    const struct symbol *table = symbol_of(symbols, text.bytes);
    view_free(&view);
    buffer_free(&text);
    buffer_free(&printed);
    return table;
}
