/* Builds int, bool, string and the type of `io`, as in section 2.9 of the report. */
#include "types/tyco/predefined.h"

static const struct {
    const char *name, *put, *get;
} bases[BASE_COUNT] = {
    [BASE_INT] = {"int", "puti", "geti"},
    [BASE_BOOL] = {"bool", "putb", "getb"},
    [BASE_STRING] = {"string", "puts", "gets"},
};

static struct type *predefined(struct type_graph *graph, enum type_kind kind) {
    return type_new(graph, kind, 0, (struct type_origin){.cause = CAUSE_PREDEFINED});
}

static void add_method(struct type_graph *graph, struct type *record, const struct symbol *label,
                       struct type *argument) {
    struct type_field field = {.label = label, .arguments = type_list(graph, 1), .count = 1};
    field.arguments[0] = argument;
    type_add_field(graph, record, &field);
}

struct type *predefined_types(struct checker *c, struct symbols *symbols) {
    struct type_graph *graph = &c->graph;
    struct type *io = predefined(graph, TYPE_CLOSED);
    for (int i = 0; i < BASE_COUNT; i++) {
        struct type *base = c->bases[i] = predefined(graph, TYPE_CONSTRUCTOR);
        struct type_field name = {.label = symbol_of(symbols, bases[i].name)};
        type_add_field(graph, base, &name);
        struct type *reply = predefined(graph, TYPE_CLOSED);
        add_method(graph, reply, symbol_of(symbols, "val"), base);
        add_method(graph, io, symbol_of(symbols, bases[i].put), base);
        add_method(graph, io, symbol_of(symbols, bases[i].get), reply);
    }
    return io;
}
