/* Builds int, bool, string and the type of `io`, as in section 2.9 of the report that tyco(7)
 * cites, and the types of the primitives from their signatures. */
#include "types/tyco/predefined.h"

#include "types/tyco/usage.h"

#include <string.h>

static const struct {
    const char *name, *put, *get;
} bases[BASE_COUNT] = {
    [BASE_INT] = {"int", "puti", "geti"},       [BASE_BOOL] = {"bool", "putb", "getb"},
    [BASE_STRING] = {"string", "puts", "gets"}, [BASE_FLOAT] = {"float", NULL, NULL},
    [BASE_HANDLE] = {"handle", NULL, NULL},     [BASE_TIMER] = {"timer", NULL, NULL},
    [BASE_SITE] = {"site", NULL, NULL},
};

const char *predefined_type_name(size_t index) {
    static const char *const constructors[] = {"array", "list", "dict", "set", NULL};
    return index < BASE_COUNT ? bases[index].name : constructors[index - BASE_COUNT];
}

static struct type *predefined(struct type_graph *graph, enum type_kind kind) {
    return type_new(graph, kind, 0, (struct type_origin){.cause = CAUSE_PREDEFINED});
}

static void add_method(struct type_graph *graph, struct type *interface, const struct symbol *label,
                       struct type *argument) {
    struct type_field field = {.label = label, .arguments = type_list(graph, 1), .count = 1};
    field.arguments[0] = argument;
    type_add_field(graph, interface, &field);
}

struct type *predefined_types(struct checker *c, struct symbols *symbols) {
    struct type_graph *graph = &c->graph;
    struct type *io = predefined(graph, TYPE_CLOSED);
    for (int i = 0; i < BASE_COUNT; i++) {
        struct type *base = c->bases[i] = predefined(graph, TYPE_CONSTRUCTOR);
        struct type_field name = {.label = symbol_of(symbols, bases[i].name)};
        type_add_field(graph, base, &name);
        if (!bases[i].put)
            continue;
        struct type *reply = predefined(graph, TYPE_CLOSED);
        add_method(graph, reply, symbol_of(symbols, "val"), base);
        add_method(graph, io, symbol_of(symbols, bases[i].put), base);
        add_method(graph, io, symbol_of(symbols, bases[i].get), reply);
    }
    graph->val = symbol_of(symbols, "val");
    graph->nil = symbol_of(symbols, "nil");
    graph->cons = symbol_of(symbols, "cons");
    graph->integer = c->bases[BASE_INT];
    graph->real = c->bases[BASE_FLOAT];
    graph->string = c->bases[BASE_STRING];
    graph->boolean = c->bases[BASE_BOOL];
    return io;
}

struct reading {
    struct checker *c;
    struct symbols *symbols;
    struct type_origin origin;
    struct type *any, *key;
};

/* The types of the first `count` letters of a signature, in a list with room for one more. */
static struct type **read_letters(const struct reading *r, const char *letters, uint32_t count) {
    static const char base_letters[] = "ibsfhtp";
    struct type_graph *graph = &r->c->graph;
    struct type **types = type_list(graph, count + 1);
    for (uint32_t i = 0; i < count; i++) {
        const char *base = strchr(base_letters, letters[i]);
        types[i] = base ? type_restate(graph, r->c->bases[base - base_letters], r->origin) : r->any;
        if (strchr("AKIS", letters[i])) {
            struct type *item = r->c->bases[letters[i] == 'I' ? BASE_INT : BASE_STRING];
            types[i] = type_new(graph, TYPE_CONSTRUCTOR, r->c->level, r->origin);
            add_method(graph, types[i], symbol_of(r->symbols, "array"),
                       letters[i] == 'A'   ? r->any
                       : letters[i] == 'K' ? r->key
                                           : type_restate(graph, item, r->origin));
        } else if (letters[i] == 'k') {
            types[i] = r->key;
        } else if (letters[i] == 'D' || letters[i] == 'E') {
            bool is_dict = letters[i] == 'D';
            types[i] = type_construct(graph, symbol_of(r->symbols, is_dict ? "dict" : "set"),
                                      (struct type *[]){r->key, r->any}, is_dict ? 2 : 1,
                                      r->c->level, r->origin);
        } else if (letters[i] == 'c') {
            types[i] = type_new(graph, TYPE_CLOSED, r->c->level, r->origin);
            add_method(graph, types[i], symbol_of(r->symbols, "val"), r->any);
        } else if (letters[i] == 'm') {
            struct type_field texts = {.label = symbol_of(r->symbols, "val"), .count = 3};
            texts.arguments = type_list(graph, texts.count);
            for (uint32_t k = 0; k < texts.count; k++)
                texts.arguments[k] = type_restate(graph, r->c->bases[BASE_STRING], r->origin);
            types[i] = type_new(graph, TYPE_OPEN, r->c->level, r->origin);
            type_add_field(graph, types[i], &texts);
        } else if (letters[i] == 'o') {
            types[i] = type_new(graph, TYPE_OPEN, r->c->level, r->origin);
        }
    }
    return types;
}

/* `types` are those of its arguments. */
static void note_uses(const struct reading *r, enum primitive primitive, struct type **types) {
    const char *letters = primitive_info(primitive)->signature;
    if (primitive_has(primitive, TRAIT_READS_CONTENT))
        usage_note(r->c, strpbrk(letters, "kDE") ? r->key : r->any, USE_CONTENT);
    if (primitive_has(primitive, TRAIT_SEES_IDENTITY))
        usage_note(r->c, r->any, USE_IDENTITY);
    for (size_t i = 0; i < strcspn(letters, ">@"); i++)
        if (strchr("co", letters[i]) && (primitive_has(primitive, TRAIT_SEES_IDENTITY) ||
                                         primitive_has(primitive, TRAIT_QUEUES)))
            usage_note(r->c, types[i], USE_IDENTITY);
}

struct type **primitive_types(struct checker *c, struct symbols *symbols,
                              const struct tyco_binding *binding, uint32_t *count) {
    const char *letters = primitive_info(binding->primitive)->signature;
    struct reading r = {c,
                        symbols,
                        {CAUSE_PRIMITIVE, .span = binding->name->span},
                        type_variable(&c->graph, c->level),
                        type_variable(&c->graph, c->level)};
    uint32_t given = (uint32_t)strcspn(letters, ">@");
    struct type_field answer = {.label = symbol_of(symbols, "val"),
                                .count = (uint32_t)strlen(letters) - given - 1,
                                .origin = {CAUSE_MESSAGE, .span = r.origin.span}};
    answer.arguments = read_letters(&r, letters + given + 1, answer.count);
    struct type **types = read_letters(&r, letters, given);
    types[given] = type_new(&c->graph, TYPE_OPEN, c->level, r.origin);
    type_add_field(&c->graph, types[given], &answer);
    note_uses(&r, binding->primitive, types);
    *count = given + 1;
    return types;
}

/* Adds a method whose arguments have the first `count` letters, and then the `reply`, if any. */
static void add_offered(struct checker *c, struct type *interface, const struct symbol *label,
                        const char *letters, uint32_t count, struct type *reply) {
    static const char base_letters[] = "ibsf";
    struct type_field field = {.label = label,
                               .arguments = type_list(&c->graph, count + 1),
                               .count = count + (reply != NULL)};
    for (uint32_t i = 0; i < count; i++)
        field.arguments[i] = c->bases[strchr(base_letters, letters[i]) - base_letters];
    field.arguments[count] = reply;
    type_add_field(&c->graph, interface, &field);
}

struct type *offer_type(struct checker *c, struct symbols *symbols, const struct offer *offer) {
    struct type *object = predefined(&c->graph, TYPE_CLOSED);
    VECTOR_EACH (method, &offer->methods) {
        const char *letters = method->signature, *answer = strchr(letters, '@');
        struct type *reply = answer ? predefined(&c->graph, TYPE_CLOSED) : NULL;
        if (reply)
            add_offered(c, reply, symbol_of(symbols, "val"), answer + 1,
                        (uint32_t)strlen(answer + 1), NULL);
        add_offered(c, object, symbol_of(symbols, method->label), letters,
                    (uint32_t)strcspn(letters, ">@"), reply);
    }
    return object;
}
