/* What is built in: the base types, and the functions of `import "primitive"`. */
#include "types/pict/checker.h"

#include "support/memory.h"
#include "types/edition.h"

#include <string.h>

static const struct pict_builtin instructions[] = {
    {"integer_add", "ii>i", .opcode = OP_ADD},
    {"integer_subtract", "ii>i", .opcode = OP_SUB},
    {"integer_multiply", "ii>i", .opcode = OP_MUL},
    {"integer_divide", "ii>i", .opcode = OP_DIV},
    {"integer_remainder", "ii>i", .opcode = OP_REM},
    {"integer_equal", "ii>b", .opcode = OP_EQ},
    {"integer_unequal", "ii>b", .opcode = OP_NE},
    {"integer_less", "ii>b", .opcode = OP_LT},
    {"integer_greater", "ii>b", .opcode = OP_GT},
    {"integer_less_equal", "ii>b", .opcode = OP_LE},
    {"integer_greater_equal", "ii>b", .opcode = OP_GE},
};

static const struct pict_builtin primitives[] = {
#define X(name, signature, traits) {#name, signature, true, .primitive = PRIMITIVE_##name},
    PRIMITIVES(X)
#undef X
};

static struct pict_type *opaque(struct pict_checker *c, const char *name,
                                const struct type_kind *kind, struct pict_type *bound) {
    return pict_variable(&c->types, symbol_of(&c->session->symbols, name), kind, bound);
}

static void bind_types(struct pict_checker *c, struct pict_type *const *types) {
    for (; *types; types++)
        names_bind(&c->type_names, (*types)->name, pict_binding(c, NULL, *types));
}

void pict_predefine(struct pict_checker *c) {
    static const struct type_kind unary = {NULL, NULL};
    c->types.error = pict_type(&c->types, FORM_ERROR, 0, NULL);
    c->nothing = pict_type(&c->types, FORM_TUPLE, 0, NULL);
    c->integer = opaque(c, "Int", NULL, NULL);
    c->character = opaque(c, "Char", NULL, c->integer);
    c->boolean = opaque(c, "Bool", NULL, NULL);
    c->string = opaque(c, "String", NULL, NULL);
    c->real = opaque(c, "Real", NULL, NULL);
    c->handle = opaque(c, "Handle", NULL, NULL);
    c->timer = opaque(c, "Timer", NULL, NULL);
    c->array = opaque(c, "Array", &unary, NULL);
    bind_types(c, (struct pict_type *[]){c->integer, c->character, c->boolean, c->string, NULL});
}

static struct pict_type *letter_type(struct pict_checker *c, char letter, struct pict_type *any) {
    static const char letters[] = "ibsfhta";
    struct pict_type *types[] = {c->integer, c->boolean, c->string, c->real,
                                 c->handle,  c->timer,   any};
    if (letter == 'c')
        return pict_channel(&c->types, '^', any);
    return letter == 'A' ? pict_pair(&c->types, FORM_APPLY, c->array, any)
                         : types[strchr(letters, letter) - letters];
}

/* A primitive is a function. Unless it has exactly one result, its results come as a tuple. */
static struct pict_type *signature_type(struct pict_checker *c, const char *signature) {
    struct pict_type *any = opaque(c, "X", NULL, NULL),
                     **parts = pict_parts(&c->types, (uint32_t)strlen(signature) + 1);
    uint32_t count = (uint32_t)strcspn(signature, ">@"),
             results = (uint32_t)strlen(signature) - count - 1;
    for (uint32_t i = 0; signature[i]; i++)
        parts[i] = i == count ? NULL : letter_type(c, signature[i], any);
    parts[count] =
        pict_channel(&c->types, '!',
                     results == 1 ? parts[count + 1]
                                  : pict_type(&c->types, FORM_TUPLE, results, parts + count + 1));
    struct pict_type *type = pict_type(&c->types, FORM_TUPLE, count + 1, parts);
    return pict_channel(&c->types, '!',
                        strpbrk(signature, "aAc") ? pict_pair(&c->types, FORM_PACKAGE, any, type)
                                                  : type);
}

static void add(struct pict_checker *c, const struct pict_builtin *builtin, struct span span) {
    struct pict_node node = {.kind = PICT_VARIABLE,
                             .span = span,
                             .name = symbol_of(&c->session->symbols, builtin->name),
                             .builtin = builtin};
    pict_add_found(c, pict_node_new(c->session, c->program, node),
                   signature_type(c, builtin->signature));
}

static bool is_offered(struct pict_checker *c, size_t i) {
    if (primitive_has((enum primitive)i, TRAIT_NOT_PICT | TRAIT_SITES | TRAIT_CORES))
        return false;
    /* A later addition must not hide a name that the program already has. */
    return edition_of("primitive", primitives[i].name) == EDITION_FIRST ||
           !names_find(&c->values, symbol_of(&c->session->symbols, primitives[i].name));
}

void pict_import_primitives(struct pict_checker *c, struct span span) {
    size_t from = c->found.count;
    bind_types(c, (struct pict_type *[]){c->real, c->handle, c->timer, c->array, NULL});
    for (size_t i = 0; i < COUNT_OF(instructions); i++)
        add(c, &instructions[i], span);
    for (size_t i = 0; i < COUNT_OF(primitives); i++)
        if (is_offered(c, i))
            add(c, &primitives[i], span);
    pict_bind_found(c, from, c->found.count);
    c->found.count = from;
}

void pict_import_offer(struct pict_checker *c, const struct offer *offer, struct span span) {
    size_t from = c->found.count;
    bind_types(c, (struct pict_type *[]){c->real, NULL});
    VECTOR_EACH (method, &offer->methods) {
        struct pict_builtin *builtin = ARENA_NEW(&c->session->arena, struct pict_builtin);
        *builtin = (struct pict_builtin){method->label, method->signature, .offer = offer};
        add(c, builtin, span);
    }
    pict_bind_found(c, from, c->found.count);
    c->found.count = from;
}
