/* Pict's checker. Types flow both ways: a value is checked against the type that its place demands,
 * if that is known, and a pattern against the type that it is given. */
#include "types/check.h"

#include "support/fix.h"
#include "support/limits.h"
#include "support/memory.h"
#include "support/suggest.h"
#include "types/pict/report.h"

#include <string.h>

struct pict_scope {
    size_t values, types;
};

static struct pict_scope pict_scope(const struct pict_checker *c) {
    return (struct pict_scope){c->values.entries.count, c->type_names.entries.count};
}

static void pict_leave(struct pict_checker *c, struct pict_scope scope) {
    names_leave(&c->values, scope.values);
    names_leave(&c->type_names, scope.types);
}

static struct pict_type *any_type(struct pict_checker *c, const struct pict_node *node);
static struct pict_type *written_type(struct pict_checker *c, const struct pict_node *node,
                                      const struct type_kind *kind);
static struct pict_type *check_pattern(struct pict_checker *c, struct pict_node *pattern,
                                       struct pict_type *given);
static struct pict_type *check_value(struct pict_checker *c, struct pict_node *node,
                                     struct pict_demand demand);
static struct pict_type *check_abstraction(struct pict_checker *c, struct pict_node *abstraction,
                                           struct pict_type *given);
static void check_declarations(struct pict_checker *c, struct pict_node *list, bool top);

static struct pict_binding *new_binding(struct pict_checker *c, const struct pict_node *node,
                                        struct pict_type *type) {
    struct pict_binding binding = {.node = node, .type = type};
    return arena_copy(&c->session->arena, &binding, sizeof binding);
}

/* ---- Types as written ----
 *
 * They become types, and their kinds are checked on the way. */

static const struct type_kind *written_kind(struct pict_checker *c, const struct pict_node *node) {
    if (!node || node->name) {
        if (node && strcmp(node->name->text, "Type") != 0)
            diagnostic_error(c->diagnostics, node->span,
                             "a kind is 'Type', or an arrow such as '(Type->Type)'");
        return NULL;
    }
    effort_nest(&c->types.effort, node->span);
    struct type_kind *kind = ARENA_NEW(&c->session->arena, struct type_kind);
    kind->from = written_kind(c, node->from);
    kind->to = written_kind(c, node->to);
    effort_unnest(&c->types.effort);
    return kind;
}

/* Reports a name that appears twice in one list. Take a number for the list from `++c->groups`, and
 * pass it as `group` with each of its nodes. */
static void require_distinct(struct pict_checker *c, uint32_t group, const struct pict_node *node,
                             const char *within) {
    union table_value *first = table_at(&c->seen, table_pair(group, node->name->id));
    if (!first->pointer) {
        first->pointer = (void *)node;
        return;
    }
    diagnostic_error(c->diagnostics, node->span, "'%s' appears twice in this %s", node->name->text,
                     within);
    diagnostic_note(c->diagnostics, ((struct pict_node *)first->pointer)->span,
                    "the first is here");
}

/* The tuple or record type of `parts`, for a list of items or of fields. */
static struct pict_type *product_type(struct pict_checker *c, const struct pict_node *items,
                                      bool is_record, struct pict_type **parts) {
    struct pict_type *type =
        pict_type(&c->types, is_record ? FORM_RECORD : FORM_TUPLE, pict_count(items), parts);
    if (!is_record)
        return type;
    type->labels = ARENA_ARRAY(&c->session->arena, const struct symbol *, type->count);
    uint32_t group = ++c->groups;
    for (uint32_t i = 0; items; items = items->next) {
        require_distinct(c, group, items, "record");
        type->labels[i++] = items->name;
    }
    return type;
}

/* The type variable that a binder introduces, which is not yet in scope. */
static struct pict_type *binder_variable(struct pict_checker *c, const struct pict_node *binder) {
    const struct type_kind *kind = written_kind(c, binder->of_kind);
    struct pict_type *bound = !binder->bound    ? NULL
                              : binder->of_kind ? written_type(c, binder->bound, kind)
                                                : any_type(c, binder->bound);
    return pict_variable(&c->types, binder->name, bound && !binder->of_kind ? bound->kind : kind,
                         bound);
}

static void bind_type(struct pict_checker *c, const struct pict_node *node,
                      struct pict_type *type) {
    struct pict_binding *binding = new_binding(c, node, type);
    pict_note_binder(c, binding);
    const struct pict_type *fixed[] = {c->integer, c->character, c->boolean, c->string};
    for (size_t i = 0; i < sizeof fixed / sizeof *fixed; i++)
        if (node->name == fixed[i]->name) {
            diagnostic_error(c->diagnostics, node->span, "'%s' is built in, and can't be redefined",
                             node->name->text);
            return;
        }
    names_bind(&c->type_names, node->name, binding);
}

static struct pict_type *named(struct pict_checker *c, const struct pict_node *node) {
    pict_note_use(c, &c->type_names, node->name, node->span);
    if (strcmp(node->name->text, "Any") == 0 && !names_find(&c->type_names, node->name))
        return pict_unknown(&c->types, NULL);
    const struct pict_binding *binding =
        names_resolve(&c->type_names, c->diagnostics, "type", node->name, node->span);
    if (!binding)
        return c->types.error;
    struct pict_type *meaning = binding->type, *alias = pict_type(&c->types, FORM_ALIAS, 0, NULL);
    alias->name = node->name;
    alias->kind = meaning->kind;
    alias->link = meaning->form == FORM_ALIAS ? meaning->link : meaning;
    return alias;
}

static struct pict_type *written_product(struct pict_checker *c, const struct pict_node *node) {
    bool is_record = node->kind == PICT_RECORD_TYPE;
    struct pict_type **parts = pict_parts(&c->types, pict_count(node->items)), **next = parts;
    for (const struct pict_node *item = node->items; item; item = item->next, next++) {
        *next = written_type(c, is_record ? item->content : item, NULL);
        if (is_record)
            pict_note_label(c, item, *next, NULL, NULL);
    }
    return product_type(c, node->items, is_record, parts);
}

/* (T with l:U). T must be a record itself: the further fields of a variable are not known. */
static struct pict_type *written_extension(struct pict_checker *c, const struct pict_node *node) {
    struct pict_type *type = written_type(c, node->record, NULL),
                     *added = written_type(c, node->field->content, NULL),
                     *shape = pict_reduce(&c->types, type);
    pict_note_label(c, node->field, added, type, NULL);
    if (shape->form == FORM_RECORD)
        return pict_with_field(&c->types, shape, node->field->name, added);
    if (shape->form != FORM_ERROR)
        diagnostic_error(c->diagnostics, node->record->span,
                         "'with' needs a record type, and %s is not one", pict_show(c, type));
    return c->types.error;
}

static struct pict_type *written_application(struct pict_checker *c, const struct pict_node *node) {
    struct pict_type *type = any_type(c, node->callee);
    for (const struct pict_node *item = node->items; item; item = item->next) {
        if (pict_peel(type)->form == FORM_ERROR)
            return type;
        if (!type->kind) {
            diagnostic_error(c->diagnostics, item->span,
                             "%s has kind Type, so it takes no argument", pict_show(c, type));
            return c->types.error;
        }
        type = pict_pair(&c->types, FORM_APPLY, type, written_type(c, item, type->kind->from));
    }
    return type;
}

static struct pict_type *written_abstraction(struct pict_checker *c, const struct pict_node *node) {
    struct pict_scope scope = pict_scope(c);
    struct pict_type *variable = binder_variable(c, node->parameter);
    bind_type(c, node->parameter, variable);
    bool is_operator = node->kind == PICT_OPERATOR;
    struct pict_type *body =
        is_operator ? any_type(c, node->body) : written_type(c, node->body, NULL);
    pict_leave(c, scope);
    return body == c->types.error
               ? body
               : pict_pair(&c->types, is_operator ? FORM_OPERATOR : FORM_PACKAGE, variable, body);
}

static struct pict_type *written_recursive(struct pict_checker *c, const struct pict_node *node) {
    struct pict_scope scope = pict_scope(c);
    uint32_t count = pict_count(node->items), meant = count, group = ++c->groups, i = 0;
    struct pict_type **parts = pict_parts(&c->types, 2 * count);
    for (const struct pict_node *item = node->items; item; item = item->next, i++) {
        require_distinct(c, group, item, "'rec'");
        bind_type(c, item, parts[i] = binder_variable(c, item));
        meant = item->name == node->name ? i : meant;
    }
    for (const struct pict_node *item = node->items; item; item = item->next, i++)
        parts[i] = written_type(c, item->equation, parts[i - count]->kind);
    pict_note_use(c, &c->type_names, node->name, node->name_span);
    pict_leave(c, scope);
    if (meant == count) {
        diagnostic_error(c->diagnostics, node->span, "no equation after 'where' defines '%s'",
                         node->name->text);
        return c->types.error;
    }
    struct pict_type *type = pict_type(&c->types, FORM_REC, 2 * count, parts);
    type->number = meant;
    type->kind = parts[meant]->kind;
    return type;
}

static struct pict_type *convert(struct pict_checker *c, const struct pict_node *node) {
    switch (node->kind) {
    case PICT_TYPE_NAME:
        return named(c, node);
    case PICT_CHANNEL:
        return pict_channel(&c->types, (int)node->number, written_type(c, node->type, NULL));
    case PICT_TUPLE_TYPE:
    case PICT_RECORD_TYPE:
        return written_product(c, node);
    case PICT_WITH_TYPE:
        return written_extension(c, node);
    case PICT_TYPE_APPLY:
        return written_application(c, node);
    case PICT_PACKAGE_TYPE:
    case PICT_OPERATOR:
        return written_abstraction(c, node);
    case PICT_REC_TYPE:
        return written_recursive(c, node);
    default: {
        struct pict_type *top = pict_type(&c->types, FORM_TOP, 0, NULL);
        top->kind = written_kind(c, node->of_kind);
        return top;
    }
    }
}

static struct pict_type *any_type(struct pict_checker *c, const struct pict_node *node) {
    effort_nest(&c->types.effort, node->span);
    struct pict_type *type = convert(c, node);
    if (c->prelude_age && type != c->types.error)
        type->span = node->span;
    effort_unnest(&c->types.effort);
    return type;
}

static struct pict_type *written_type(struct pict_checker *c, const struct pict_node *node,
                                      const struct type_kind *kind) {
    struct pict_type *type = any_type(c, node);
    if (type->form == FORM_UNKNOWN)
        type->kind = kind;
    if (pict_same_kind(type->kind, kind) || pict_peel(type)->form == FORM_ERROR)
        return type;
    diagnostic_error(c->diagnostics, node->span,
                     "%s has kind %s, but a type of kind %s is needed here%s", pict_show(c, type),
                     pict_show_kind(c, type->kind), pict_show_kind(c, kind),
                     kind ? "" : "; give it its arguments, in brackets with it");
    return c->types.error;
}

/* ---- Patterns ----
 *
 * A pattern takes apart the type that it is given. Given none, or an unknown, it says what type it
 * wants. A package's variable is the same node in the pattern's type and in the scope that
 * follows. */

static void add_found(struct pict_checker *c, const struct pict_node *node,
                      struct pict_type *type) {
    VECTOR_PUSH(&c->found, new_binding(c, node, type));
}

static void bind_found(struct pict_checker *c, size_t from, size_t to) {
    uint32_t values = ++c->groups, types = ++c->groups;
    for (size_t i = from; i < to; i++) {
        struct pict_binding *binding = c->found.items[i];
        const struct symbol *name = binding->node->name;
        bool is_type = binding->node->kind == PICT_TYPE_BINDER;
        if (to - from > 1)
            require_distinct(c, is_type ? types : values, binding->node, "list of names");
        names_bind(is_type ? &c->type_names : &c->values, name, binding);
        pict_note_binder(c, binding);
    }
}

/* Reports a pattern of the wrong shape. Returns the error type, to check its parts against. */
static struct pict_type *misfit(struct pict_checker *c, const struct pict_node *pattern,
                                struct pict_type *given, const char *wanted) {
    enum pict_form form = pict_expose(&c->types, given)->form;
    if (form != FORM_ERROR) {
        diagnostic_error(c->diagnostics, pattern->span,
                         "this pattern is for %s, but the value has type %s%s", wanted,
                         pict_show(c, given),
                         form == FORM_REC       ? "; unfold it with '(rec PATTERN)'"
                         : form == FORM_PACKAGE ? "; open it with '{|X|}PATTERN'"
                                                : "");
        if (given->span.end && given->age > c->prelude_age)
            diagnostic_note(c->diagnostics, given->span, "that type comes from here");
    }
    return c->types.error;
}

/* Sets the node's `index` to the place of the field of its name, and returns the field's type. */
static struct pict_type *find_field(struct pict_checker *c, struct pict_node *node,
                                    struct pict_type *record) {
    struct pict_type *shape = pict_expose(&c->types, record);
    struct suggestion suggestion = {.wrong = node->name};
    uint32_t count = shape->form == FORM_RECORD ? shape->count : 0;
    for (node->index = 0; node->index < count; node->index++)
        if (shape->labels[node->index] == node->name)
            return shape->parts[node->index];
    for (uint32_t i = 0; i < count; i++)
        suggestion_offer(&suggestion, shape->labels[i]);
    fix_spelling(c->diagnostics, node->span, node->name->text,
                 suggestion.best ? suggestion.best->text : NULL);
    if (suggestion.best)
        diagnostic_error(c->diagnostics, node->span, "%s has no field '%s'; did you mean '%s'?",
                         pict_show(c, record), node->name->text, suggestion.best->text);
    else if (shape->form != FORM_ERROR)
        diagnostic_error(
            c->diagnostics, node->span, "%s has no field '%s'%s", pict_show(c, record),
            node->name->text,
            shape->form == FORM_REC ? "; unfold the value first, with 'val (rec x) = ...'"
            : record->form == FORM_UNKNOWN
                ? "; that type was inferred from the first use, so write the whole of it"
                : "");
    return c->types.error;
}

static struct pict_type *tuple(struct pict_checker *c, struct pict_node *pattern,
                               struct pict_type *given) {
    uint32_t count = pict_count(pattern->items), i = 0;
    struct pict_type *shape = given ? pict_expose(&c->types, given) : NULL,
                     **parts = pict_parts(&c->types, count);
    if (shape && (shape->form != FORM_TUPLE || shape->count != count)) {
        struct pict_node *last = pattern->items;
        while (last && last->next)
            last = last->next;
        bool is_function = last && last->is_result;
        char wanted[80];
        snprintf(wanted, sizeof wanted,
                 is_function ? "a tuple of %u, the last for the result" : "a tuple of %u", count);
        shape = misfit(c, pattern, given, wanted);
    }
    for (struct pict_node *item = pattern->items; item; item = item->next, i++)
        parts[i] =
            check_pattern(c, item, shape && shape->form == FORM_TUPLE ? shape->parts[i] : shape);
    return given ? given : product_type(c, pattern->items, false, parts);
}

static struct pict_type *record(struct pict_checker *c, struct pict_node *pattern,
                                struct pict_type *given) {
    struct pict_type **parts = pict_parts(&c->types, pict_count(pattern->items));
    if (given && pict_expose(&c->types, given)->form != FORM_RECORD)
        given = misfit(c, pattern, given, "a record");
    uint32_t i = 0;
    for (struct pict_node *field = pattern->items; field; field = field->next, i++) {
        field->index = i;
        parts[i] = check_pattern(c, field->content, given ? find_field(c, field, given) : NULL);
        pict_note_label(c, field, parts[i], given, pattern->items);
    }
    return given ? given : product_type(c, pattern->items, true, parts);
}

static struct pict_type *package_pattern(struct pict_checker *c, struct pict_node *pattern,
                                         struct pict_type *given) {
    struct pict_type *shape = given ? pict_expose(&c->types, given) : NULL,
                     *variable = binder_variable(c, pattern->opened);
    struct pict_type *inner = NULL;
    if (shape && shape->form != FORM_PACKAGE) {
        inner = misfit(c, pattern, given, "a package");
    } else if (shape) {
        struct pict_type *hidden = shape->parts[0];
        if (!pattern->opened->of_kind && !variable->link)
            variable->kind = hidden->kind;
        if (!pict_same_kind(variable->kind, hidden->kind))
            diagnostic_error(c->diagnostics, pattern->opened->span,
                             "the package's type has kind %s, not %s",
                             pict_show_kind(c, hidden->kind), pict_show_kind(c, variable->kind));
        else if (variable->link)
            pict_require(c, pattern->opened,
                         hidden->link ? hidden->link : pict_type(&c->types, FORM_TOP, 0, NULL),
                         (struct pict_demand){variable->link, pattern->opened});
        else
            variable->link = hidden->link;
        inner = pict_same_kind(variable->kind, hidden->kind)
                    ? pict_open(&c->types, shape, 1, &variable)
                    : c->types.error;
    }
    variable->span = pattern->opened->span;
    c->opened = variable->age;
    bind_type(c, pattern->opened, variable);
    add_found(c, pattern->opened, variable);
    inner = check_pattern(c, pattern->inner, inner);
    return given ? given : pict_pair(&c->types, FORM_PACKAGE, variable, inner);
}

static struct pict_type *recursive_pattern(struct pict_checker *c, struct pict_node *pattern,
                                           struct pict_type *given) {
    if (!given) {
        diagnostic_error(c->diagnostics, pattern->span,
                         "the type to unfold is not known here; write '(rec:TYPE PATTERN)'");
        given = c->types.error;
    }
    struct pict_type *inner = pict_unfold(&c->types, pict_expose(&c->types, given));
    check_pattern(c, pattern->inner, inner ? inner : misfit(c, pattern, given, "a recursive type"));
    return given;
}

static struct pict_type *variable(struct pict_checker *c, struct pict_node *pattern,
                                  struct pict_type *given) {
    size_t place = c->found.count;
    if (pattern->name)
        add_found(c, pattern, NULL);
    struct pict_type *inner = pattern->inner ? check_pattern(c, pattern->inner, given) : NULL;
    struct pict_type *type = given ? given : inner ? inner : pict_unknown(&c->types, NULL);
    if (pattern->name)
        c->found.items[place]->type = type;
    return type;
}

/* Like check_pattern, when the caller has already dealt with the pattern's annotation. */
static struct pict_type *check_pattern_within(struct pict_checker *c, struct pict_node *pattern,
                                              struct pict_type *given) {
    if (pattern->kind == PICT_VARIABLE)
        return variable(c, pattern, given);
    struct pict_type *shape = given ? pict_expose(&c->types, given) : NULL;
    struct pict_type *known = shape && shape->form != FORM_UNKNOWN ? given : NULL;
    struct pict_type *type = pattern->kind == PICT_TUPLE_PATTERN    ? tuple(c, pattern, known)
                             : pattern->kind == PICT_RECORD_PATTERN ? record(c, pattern, known)
                             : pattern->kind == PICT_REC_PATTERN
                                 ? recursive_pattern(c, pattern, known)
                                 : package_pattern(c, pattern, known);
    if (given && !known)
        pict_require(c, pattern, shape, (struct pict_demand){type, pattern});
    else if (!given && c->prelude_age && type != c->types.error)
        type->span = pattern->span;
    return type;
}

/* Returns the pattern's type. Adds its variables to `found`, and its type variables to the scope
 * too. `given` may be NULL. */
static struct pict_type *check_pattern(struct pict_checker *c, struct pict_node *pattern,
                                       struct pict_type *given) {
    effort_nest(&c->types.effort, pattern->span);
    struct pict_type *annotation =
        pattern->annotation ? written_type(c, pattern->annotation, NULL) : NULL;
    if (annotation && given)
        pict_require(c, pattern, given, (struct pict_demand){annotation, pattern});
    struct pict_type *type = check_pattern_within(c, pattern, annotation ? annotation : given);
    effort_unnest(&c->types.effort);
    return type;
}

/* ---- What is built in ----
 *
 * The base types, and the functions of `import "primitive"`. */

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
        names_bind(&c->type_names, (*types)->name, new_binding(c, NULL, *types));
}

static void predefine(struct pict_checker *c) {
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
    add_found(c, pict_node_new(c->session, c->program, node),
              signature_type(c, builtin->signature));
}

static bool is_offered(struct pict_checker *c, size_t i) {
    if (primitive_has((enum primitive)i, TRAIT_NOT_PICT | TRAIT_SITES | TRAIT_CORES))
        return false;
    /* A later addition must not hide a name that the program already has. */
    return primitive_has((enum primitive)i, TRAIT_ORIGINAL) ||
           !names_find(&c->values, symbol_of(&c->session->symbols, primitives[i].name));
}

static void import_primitives(struct pict_checker *c, struct span span) {
    size_t from = c->found.count;
    bind_types(c, (struct pict_type *[]){c->real, c->handle, c->timer, c->array, NULL});
    for (size_t i = 0; i < COUNT_OF(instructions); i++)
        add(c, &instructions[i], span);
    for (size_t i = 0; i < COUNT_OF(primitives); i++)
        if (is_offered(c, i))
            add(c, &primitives[i], span);
    bind_found(c, from, c->found.count);
    c->found.count = from;
}

static void import_offer(struct pict_checker *c, const struct offer *offer, struct span span) {
    size_t from = c->found.count;
    bind_types(c, (struct pict_type *[]){c->real, NULL});
    VECTOR_EACH (method, &offer->methods) {
        struct pict_builtin *builtin = ARENA_NEW(&c->session->arena, struct pict_builtin);
        *builtin = (struct pict_builtin){method->label, method->signature, .offer = offer};
        add(c, builtin, span);
    }
    bind_found(c, from, c->found.count);
    c->found.count = from;
}

/* ---- Values ----
 *
 * A demand is pushed into the parts of a value as far as it goes, so that an error points at the
 * part at fault, and `rec` and abstractions need no annotation. Where a package is demanded and
 * none is written, an unknown stands for the type argument. */

static const struct pict_demand anything = {NULL, NULL};

static struct pict_demand part_of(struct pict_demand whole, struct pict_type *type) {
    return (struct pict_demand){type, whole.by};
}

/* The reduced type of the demand, if it has that form. */
static struct pict_type *demanded(struct pict_checker *c, struct pict_demand demand,
                                  enum pict_form form) {
    struct pict_type *shape = demand.type ? pict_reduce(&c->types, demand.type) : NULL;
    return shape && shape->form == form ? shape : NULL;
}

static bool is_vague(struct pict_checker *c, struct pict_demand demand) {
    return !demand.type || demanded(c, demand, FORM_UNKNOWN);
}

/* A type argument and its bound. The two are compared only after the whole value has been checked,
 * because until then the argument may be an unknown. */
struct packing {
    struct packing *next;
    struct pict_type *argument, *bound;
    const struct pict_node *node;
};

/* Returns the package's body, for the type that is `written` or else an unknown. */
static struct pict_type *pack(struct pict_checker *c, struct pict_type *package,
                              const struct pict_node *written, const struct pict_node *value,
                              struct packing **packings) {
    struct pict_type *variable = package->parts[0];
    struct pict_type *argument = written ? written_type(c, written, variable->kind)
                                         : pict_unknown(&c->types, variable->kind);
    if (variable->link)
        *packings = arena_copy(
            &c->session->arena,
            &(struct packing){*packings, argument, variable->link, written ? written : value},
            sizeof **packings);
    return pict_open(&c->types, package, 1, &argument);
}

static struct pict_type *pack_all(struct pict_checker *c, struct pict_type *type,
                                  const struct pict_node *value, struct packing **packings) {
    for (struct pict_type *shape; (shape = pict_reduce(&c->types, type))->form == FORM_PACKAGE;)
        type = pack(c, shape, NULL, value, packings);
    return type;
}

static void check_bounds(struct pict_checker *c, const struct packing *packing) {
    static const struct pict_node binder = {.kind = PICT_TYPE_BINDER};
    for (; packing; packing = packing->next)
        pict_require(c, packing->node, packing->argument,
                     (struct pict_demand){packing->bound, &binder});
}

/* What a value carries when it is used as a channel with that capability, '!' or '?'. */
static struct pict_type *carried_by(struct pict_checker *c, struct pict_node *channel, int mode) {
    struct pict_type *type = check_value(c, channel, anything),
                     *shape = pict_expose(&c->types, type);
    if (shape->form == FORM_UNKNOWN) {
        struct pict_type *carried = pict_unknown(&c->types, NULL);
        pict_require(c, channel, shape,
                     (struct pict_demand){pict_channel(&c->types, mode, carried), channel});
        return carried;
    }
    if (shape->form == FORM_CHANNEL && (shape->number == '^' || shape->number == (uint32_t)mode))
        return shape->parts[0];
    if (shape->form == FORM_ERROR)
        return shape;
    diagnostic_error(c->diagnostics, channel->span, "%s has type %s, %s", pict_subject(c, channel),
                     pict_show(c, type),
                     shape->form == FORM_REC
                         ? "which must be unfolded first, with the pattern '(rec x)'"
                     : channel->kind == PICT_INTEGER
                         ? "which is not a channel; an operator goes first, as in '(+ 1 2)'"
                     : shape->form != FORM_CHANNEL ? "which is not a channel"
                     : mode == '?'                 ? "which allows output but not input"
                                                   : "which allows input but not output");
    pict_note_origin(c, channel);
    return c->types.error;
}

/* The tuple that an application sends, or the error type. */
static struct pict_type *parameters(struct pict_checker *c, struct pict_node *node,
                                    struct packing **packings) {
    struct pict_type *carried = carried_by(c, node->callee, '!'), *type = carried;
    for (const struct pict_node *written = node->type_arguments; written; written = written->next) {
        struct pict_type *shape = pict_reduce(&c->types, type);
        if (shape->form != FORM_PACKAGE && shape->form != FORM_ERROR)
            diagnostic_error(c->diagnostics, written->span,
                             "%s takes no such type argument: it carries %s",
                             pict_subject(c, node->callee), pict_show(c, carried));
        type =
            shape->form == FORM_PACKAGE ? pack(c, shape, written, node, packings) : c->types.error;
    }
    uint32_t count = pict_count(node->items);
    type = pict_reduce(&c->types, pack_all(c, type, node, packings));
    if (type->form == FORM_UNKNOWN) {
        struct pict_type **parts = pict_parts(&c->types, count + 1), *unknown = type;
        for (uint32_t i = 0; i <= count; i++)
            parts[i] = pict_unknown(&c->types, NULL);
        type = pict_type(&c->types, FORM_TUPLE, count + 1, parts);
        pict_require(c, node, type, (struct pict_demand){unknown, node->callee});
    }
    if (type->form == FORM_ERROR)
        return type;
    enum pict_form last = type->form == FORM_TUPLE && type->count
                              ? pict_reduce(&c->types, type->parts[type->count - 1])->form
                              : FORM_TUPLE;
    if (last != FORM_CHANNEL && last > FORM_TOP && last != FORM_UNKNOWN)
        diagnostic_error(c->diagnostics, node->span,
                         "%s gives no result, as it carries %s; send to it with '!'",
                         pict_subject(c, node->callee), pict_show(c, carried));
    else if (type->count != count + 1)
        diagnostic_error(c->diagnostics, node->span,
                         "%s takes %u argument%s, but is given %u: it carries %s",
                         pict_subject(c, node->callee), type->count - 1,
                         type->count == 2 ? "" : "s", count, pict_show(c, carried));
    else
        return type;
    pict_note_origin(c, node->callee);
    return c->types.error;
}

static struct pict_type *application(struct pict_checker *c, struct pict_node *node) {
    struct packing *packings = NULL;
    struct pict_type *tuple = parameters(c, node, &packings), *result = tuple;
    uint32_t i = 0;
    for (struct pict_node *item = node->items; item; item = item->next)
        check_value(c, item,
                    (struct pict_demand){tuple->count ? tuple->parts[i++] : tuple, node->callee});
    struct pict_type *reply = tuple->count ? pict_reduce(&c->types, tuple->parts[i]) : tuple;
    if (reply->form == FORM_CHANNEL) {
        result = reply->parts[0];
        node->own_reply = reply->number != '!';
    } else if (tuple->count) {
        result = pict_unknown(&c->types, NULL);
        pict_require(c, node, pict_channel(&c->types, '!', result),
                     (struct pict_demand){reply, node->callee});
    }
    check_bounds(c, packings);
    return result;
}

static struct pict_type *product(struct pict_checker *c, struct pict_node *node,
                                 struct pict_demand demand) {
    bool is_record = node->kind == PICT_RECORD, at_fault = false;
    uint32_t count = pict_count(node->items), i = 0;
    struct pict_type *shape = demanded(c, demand, is_record ? FORM_RECORD : FORM_TUPLE),
                     **parts = pict_parts(&c->types, count);
    for (struct pict_node *item = node->items; item; item = item->next, i++) {
        bool known = shape && (is_record ? i < shape->count && shape->labels[i] == item->name
                                         : shape->count == count);
        parts[i] =
            check_value(c, is_record ? item->content : item,
                        part_of(demand, known ? shape->parts[i] : demanded(c, demand, FORM_ERROR)));
        if (is_record)
            pict_note_label(c, item, parts[i], shape, node->items);
        if (!known && parts[i] == c->types.error)
            at_fault = true;
    }
    struct pict_type *type = product_type(c, node->items, is_record, parts);
    return at_fault && shape ? c->types.error : type;
}

/* The type of a value that is used as a record. An unknown is settled to the record that has only
 * `field`, or no fields if that is NULL. */
static struct pict_type *record_of(struct pict_checker *c, struct pict_node *value,
                                   const struct pict_node *field) {
    struct pict_type *type = check_value(c, value, anything), *shape = pict_expose(&c->types, type);
    if (shape->form == FORM_UNKNOWN && !(field && pict_is_completing(c, field))) {
        struct pict_type *part = pict_unknown(&c->types, NULL);
        struct pict_node alone = {.name = field ? field->name : NULL};
        pict_require(
            c, value, shape,
            (struct pict_demand){product_type(c, field ? &alone : NULL, true, &part), value});
    }
    return type;
}

static struct pict_type *projection(struct pict_checker *c, struct pict_node *node) {
    struct pict_type *record = record_of(c, node->record, node),
                     *type = find_field(c, node, record);
    pict_note_label(c, node, type, record, NULL);
    return type;
}

static struct pict_type *extension(struct pict_checker *c, struct pict_node *node) {
    struct pict_type *type = record_of(c, node->record, NULL),
                     *shape = pict_expose(&c->types, type);
    struct pict_type *added = check_value(c, node->field->content, anything);
    pict_note_label(c, node->field, added, type, NULL);
    if (shape->form != FORM_RECORD) {
        if (shape->form != FORM_ERROR)
            diagnostic_error(c->diagnostics, node->record->span,
                             "'with' needs a record, but %s has type %s",
                             pict_subject(c, node->record), pict_show(c, type));
        return c->types.error;
    }
    node->width = shape->count;
    node->index = pict_field_index(shape, node->field->name);
    return pict_with_field(&c->types, shape, node->field->name, added);
}

static struct pict_type *package(struct pict_checker *c, struct pict_node *node,
                                 struct pict_demand demand) {
    struct pict_type *shape = demanded(c, demand, FORM_PACKAGE);
    struct packing *packings = NULL;
    if (shape) {
        check_value(c, node->inner, part_of(demand, pack(c, shape, node->type, node, &packings)));
        check_bounds(c, packings);
        return demand.type;
    }
    /* No demand says where the hidden type occurs, so the variable occurs nowhere in the body. */
    struct pict_type *variable = pict_variable(&c->types, symbol_of(&c->session->symbols, "X"),
                                               any_type(c, node->type)->kind, NULL);
    return pict_pair(&c->types, FORM_PACKAGE, variable, check_value(c, node->inner, anything));
}

static struct pict_type *fold(struct pict_checker *c, struct pict_node *node,
                              struct pict_demand demand) {
    if (node->annotation)
        demand = (struct pict_demand){written_type(c, node->annotation, NULL), node};
    struct pict_type *inner =
        demand.type ? pict_unfold(&c->types, pict_reduce(&c->types, demand.type)) : NULL;
    if (is_vague(c, demand))
        diagnostic_error(c->diagnostics, node->span,
                         "the type to fold into is not known here; write '(rec:TYPE VALUE)'");
    else if (!inner && !demanded(c, demand, FORM_ERROR))
        diagnostic_error(c->diagnostics, node->span,
                         "'rec' folds a value into a recursive type, and %s is not one",
                         pict_show(c, demand.type));
    check_value(c, node->inner, part_of(demand, inner ? inner : c->types.error));
    return inner ? demand.type : c->types.error;
}

static struct pict_type *conditional(struct pict_checker *c, struct pict_node *node,
                                     struct pict_demand demand) {
    check_value(c, node->condition, (struct pict_demand){c->boolean, node});
    demand = is_vague(c, demand) ? anything : demand;
    struct pict_type *then = check_value(c, node->then, demand),
                     *otherwise = check_value(c, node->otherwise, demand);
    if (demand.type)
        return demand.type;
    if (pict_subtype(&c->types, otherwise, then, NULL))
        return then;
    if (pict_subtype(&c->types, then, otherwise, NULL))
        return otherwise;
    diagnostic_error(c->diagnostics, node->otherwise->span,
                     "this branch has type %s, but the other has type %s", pict_show(c, otherwise),
                     pict_show(c, then));
    diagnostic_note(c->diagnostics, node->then->span, "the other branch is here");
    return c->types.error;
}

static struct pict_type *block(struct pict_checker *c, struct pict_node *node,
                               struct pict_demand demand) {
    struct pict_scope scope = pict_scope(c);
    uint32_t level = c->types.age + 1;
    check_declarations(c, node->items, false);
    struct pict_type *type = check_value(c, node->rest, demand);
    bool opens = c->opened >= level;
    pict_leave(c, scope);
    return demand.type ? demand.type
           : opens     ? pict_keep_in_scope(c, node->rest->span, type, level)
                       : type;
}

static struct pict_type *abstraction(struct pict_checker *c, struct pict_node *node,
                                     struct pict_demand demand) {
    struct pict_type *shape = demanded(c, demand, FORM_CHANNEL);
    if (shape && shape->number == '!') {
        check_abstraction(c, node, shape->parts[0]);
        return demand.type;
    }
    return pict_channel(&c->types, '!',
                        check_abstraction(c, node, demanded(c, demand, FORM_ERROR)));
}

static struct pict_type *name(struct pict_checker *c, struct pict_node *node) {
    pict_note_use(c, &c->values, node->name, node->span);
    if (strcmp(node->name->text, ",") == 0 && !names_find(&c->values, node->name)) {
        diagnostic_error(c->diagnostics, node->span,
                         "items are separated by spaces; remove the ','");
        return c->types.error;
    }
    struct pict_binding *binding =
        names_resolve(&c->values, c->diagnostics, "name", node->name, node->span);
    node->binder = binding ? binding->node : NULL;
    return binding ? binding->type : c->types.error;
}

/* Uses the demand only as a guide. The caller checks that the result fits it. */
static struct pict_type *infer(struct pict_checker *c, struct pict_node *node,
                               struct pict_demand demand) {
    switch (node->kind) {
    case PICT_NAME:
        return name(c, node);
    case PICT_INTEGER:
        return c->integer;
    case PICT_CHARACTER:
        return c->character;
    case PICT_BOOLEAN:
        return c->boolean;
    case PICT_STRING:
        return c->string;
    case PICT_TUPLE:
    case PICT_RECORD:
        return product(c, node, demand);
    case PICT_WITH:
        return extension(c, node);
    case PICT_PROJECTION:
        return projection(c, node);
    case PICT_ANNOTATION:
        return check_value(c, node->inner,
                           (struct pict_demand){written_type(c, node->annotation, NULL), node});
    case PICT_PACKAGE:
        return package(c, node, demand);
    case PICT_FOLD:
        return fold(c, node, demand);
    case PICT_APPLICATION:
        return application(c, node);
    case PICT_ABSTRACTION:
        return abstraction(c, node, demand);
    case PICT_IF:
        return conditional(c, node, demand);
    default:
        return block(c, node, demand);
    }
}

static bool is_constructed(const struct pict_node *node) {
    return node->kind == PICT_TUPLE || node->kind == PICT_RECORD ||
           node->kind == PICT_ABSTRACTION || node->kind == PICT_FOLD;
}

/* `(f > a)` is just a, so only an editor cares about the names in f. */
static void note_unapplied(struct pict_checker *c, const struct pict_node *node) {
    for (struct pict_node *f = node->unapplied; f && c->session->recorder; f = f->next)
        check_value(c, f, anything);
}

/* Returns the type demanded, if there is one. */
static struct pict_type *check_value(struct pict_checker *c, struct pict_node *node,
                                     struct pict_demand demand) {
    struct pict_type *whole = demand.type;
    struct packing *packings = NULL;
    effort_nest(&c->types.effort, node->span);
    if (++c->visits > c->program->node_count + (uint64_t)LIMIT_REPEATED_VALUES)
        effort_give_up(&c->types.effort, "repeating the function of '>' or '<'",
                       LIMIT_REPEATED_VALUES, "values");
    note_unapplied(c, node);
    if (whole && is_constructed(node))
        demand.type = pack_all(c, whole, node, &packings);
    struct pict_type *type = infer(c, node, demand);
    if (whole && type != demand.type) {
        enum pict_form form =
            demanded(c, demand, FORM_PACKAGE) ? pict_expose(&c->types, type)->form : FORM_PACKAGE;
        if (form != FORM_PACKAGE && form != FORM_UNKNOWN)
            demand.type = pack_all(c, whole, node, &packings);
        pict_require(c, node, type, demand);
    }
    check_bounds(c, packings);
    effort_unnest(&c->types.effort);
    return whole ? whole : type;
}

/* ---- Processes and declarations ---- */

enum { BRIEF_PARTS = 30 };

static void process(struct pict_checker *c, struct pict_node *node);

/* Checks a body in the scope of what its pattern has left in `found`, between `from` and `to`. */
static void body(struct pict_checker *c, struct pict_node *abstraction, size_t from, size_t to) {
    struct pict_scope scope = pict_scope(c);
    bind_found(c, from, to);
    process(c, abstraction->body);
    pict_leave(c, scope);
}

/* Checks the pattern of an abstraction or a `val`, and leaves nothing in scope. */
static struct pict_type *head(struct pict_checker *c, struct pict_node *abstraction,
                              struct pict_type *given) {
    struct pict_scope scope = pict_scope(c);
    struct pict_type *type = check_pattern(c, abstraction->pattern, given);
    pict_leave(c, scope);
    return type;
}

static struct pict_type *check_abstraction(struct pict_checker *c, struct pict_node *abstraction,
                                           struct pict_type *given) {
    size_t from = c->found.count;
    uint32_t level = c->types.age + 1;
    struct pict_type *type = head(c, abstraction, given);
    body(c, abstraction, from, c->found.count);
    c->found.count = from;
    return given || c->opened < level
               ? type
               : pict_keep_in_scope(c, abstraction->pattern->span, type, level);
}

static void process(struct pict_checker *c, struct pict_node *node) {
    struct pict_scope scope = pict_scope(c);
    effort_nest(&c->types.effort, node->span);
    switch (node->kind) {
    case PICT_OUTPUT:
        check_value(c, node->value,
                    (struct pict_demand){carried_by(c, node->channel, '!'),
                                         node->is_result ? node : node->channel});
        break;
    case PICT_INPUT:
        check_abstraction(c, node->abstraction, carried_by(c, node->channel, '?'));
        break;
    case PICT_IF:
        check_value(c, node->condition, (struct pict_demand){c->boolean, node});
        process(c, node->then);
        process(c, node->otherwise);
        break;
    case PICT_BLOCK:
        check_declarations(c, node->items, false);
        process(c, node->rest);
        pict_leave(c, scope);
        break;
    default:
        for (struct pict_node *part = node->items; part; part = part->next)
            process(c, part);
    }
    effort_unnest(&c->types.effort);
}

static void channel(struct pict_checker *c, struct pict_node *variable) {
    struct pict_type *type = variable->annotation ? written_type(c, variable->annotation, NULL)
                                                  : pict_unknown(&c->types, NULL);
    struct pict_type *shape = pict_reduce(&c->types, type);
    if (shape->form == FORM_UNKNOWN) {
        pict_require(c, variable, shape,
                     (struct pict_demand){
                         pict_channel(&c->types, '^', pict_unknown(&c->types, NULL)), variable});
    } else if (shape->form != FORM_ERROR && (shape->form != FORM_CHANNEL || shape->number != '^')) {
        diagnostic_error(c->diagnostics,
                         variable->annotation ? variable->annotation->span : variable->span,
                         "'new' makes a channel for both input and output, so its type starts with "
                         "'^', as in ^%s",
                         pict_show(c, shape->form == FORM_CHANNEL ? shape->parts[0] : type));
        type = c->types.error;
    }
    add_found(c, variable, type);
}

static void val(struct pict_checker *c, struct pict_node *node) {
    struct pict_node *pattern = node->pattern;
    if (pattern->kind == PICT_PACKAGE_PATTERN && node->value->kind == PICT_PACKAGE) {
        /* Only the pattern can say what this package hides. */
        check_value(c, node->value, (struct pict_demand){head(c, node, NULL), pattern});
        return;
    }
    struct pict_type *annotation =
        pattern->annotation ? written_type(c, pattern->annotation, NULL) : NULL;
    check_pattern_within(c, pattern,
                         check_value(c, node->value, (struct pict_demand){annotation, pattern}));
}

/* Leaves the definitions in `found`, and in scope. */
static void definitions(struct pict_checker *c, struct pict_node *list) {
    size_t first = c->found.count, count = pict_count(list), i = 0;
    size_t *starts = ARENA_ARRAY(&c->session->arena, size_t, count + 1);
    uint32_t level = c->types.age + 1;
    for (struct pict_node *d = list; d; d = d->next) {
        add_found(c, d->variable, NULL);
        c->found.items[c->found.count - 1]->is_definition = true;
    }
    starts[0] = c->found.count;
    for (struct pict_node *d = list; d; d = d->next, i++) {
        struct pict_type *type = pict_channel(&c->types, '!', head(c, d->abstraction, NULL));
        c->found.items[first + i]->type = type;
        starts[i + 1] = c->found.count;
    }
    bind_found(c, first, first + count);
    i = 0;
    for (struct pict_node *d = list; d; d = d->next, i++) {
        pict_note_body(c, d->variable, d->span.end);
        body(c, d->abstraction, starts[i], starts[i + 1]);
    }
    c->found.count = first + count;
    for (i = first; c->opened >= level && i < first + count; i++) {
        struct pict_binding *binding = c->found.items[i];
        binding->type = pict_keep_in_scope(c, binding->node->span, binding->type, level);
    }
}

static void local(struct pict_checker *c, struct pict_node *node, bool top) {
    struct pict_scope before = pict_scope(c);
    check_declarations(c, node->hidden, top);
    struct pict_scope between = pict_scope(c);
    check_declarations(c, node->items, top);
    names_hide(&c->values, before.values, between.values);
    names_hide(&c->type_names, before.types, between.types);
}

static void import(struct pict_checker *c, struct pict_node *node, bool top) {
    if (!top) {
        diagnostic_error(c->diagnostics, node->span,
                         "an import belongs at the top level of a file");
    } else if (!node->file) {
        const struct offer *offer = offer_named(&c->program->offers, node->name->text);
        if (offer)
            import_offer(c, offer, node->span);
        else
            import_primitives(c, node->span);
    } else if (!node->file->number) {
        bool in_main = c->in_main;
        node->number = node->file->number = true;
        c->in_main = false;
        check_declarations(c, node->file->items, true);
        c->in_main = in_main;
    }
}

static void show(struct pict_checker *c, const struct pict_binding *binding) {
    if (binding->node->kind == PICT_TYPE_BINDER)
        return;
    buffer_truncate(&c->text, 0);
    pict_print(&c->types, binding->type,
               c->shown < LIMIT_PRINTED_TOTAL ? LIMIT_PRINTED_PARTS : BRIEF_PARTS, &c->text);
    c->shown += c->text.length;
    sink_format(c->output, "%s : %s\n", binding->node->name->text, c->text.bytes);
}

static void declaration(struct pict_checker *c, struct pict_node *node, bool top) {
    size_t from = c->found.count;
    switch (node->kind) {
    case PICT_NEW:
        channel(c, node->variable);
        break;
    case PICT_VAL:
        val(c, node);
        break;
    case PICT_DEF:
        definitions(c, node->items);
        break;
    case PICT_SEQUENCE:
        check_value(c, node->value, (struct pict_demand){c->nothing, node});
        break;
    case PICT_RUN:
        process(c, node->process);
        break;
    case PICT_TYPE:
        bind_type(c, node, any_type(c, node->type));
        pict_note_body(c, node, node->type->span.end);
        break;
    case PICT_LOCAL:
        local(c, node, top);
        break;
    case PICT_NOW:
        c->showing = node->number;
        break;
    default:
        import(c, node, top);
    }
    size_t to = c->found.count;
    if (node->kind != PICT_DEF)
        bind_found(c, from, to);
    /* A pattern's variables are shown last first, as the tutorial has them. */
    if (top && c->in_main && (c->showing || c->show_all) && c->output && !c->diagnostics->errors)
        for (size_t i = from; i < to; i++)
            show(c, c->found.items[node->kind == PICT_VAL ? from + to - 1 - i : i]);
    c->found.count = from;
}

static void check_declarations(struct pict_checker *c, struct pict_node *list, bool top) {
    for (; list; list = list->next) {
        effort_nest(&c->types.effort, list->span);
        declaration(c, list, top);
        effort_unnest(&c->types.effort);
    }
}

static void check_program(void *checker) {
    struct pict_checker *c = checker;
    predefine(c);
    c->program->basics->number = c->program->prelude->number = true;
    check_declarations(c, c->program->basics->items, true);
    check_declarations(c, c->program->prelude->items, true);
    c->prelude_age = c->types.age;
    c->in_main = true;
    check_declarations(c, c->program->main->items, true);
}

void pict_check(const struct check_request *request, void *tree) {
    struct session *session = request->session;
    struct pict_checker c = {.types.effort.session = session,
                             .session = session,
                             .diagnostics = &session->diagnostics,
                             .program = tree,
                             .values.adviser = &session->adviser,
                             .type_names.adviser = &session->adviser,
                             .output = request->output,
                             .show_all = request->print_types};
    effort_run(&c.types.effort, check_program, &c);
    pict_report_place(&c);
    VECTOR_FREE(&c.here.scope);
    VECTOR_FREE(&c.types.settled);
    table_free(&c.types.shown);
    names_free(&c.values);
    names_free(&c.type_names);
    VECTOR_FREE(&c.found);
    table_free(&c.seen);
    buffer_free(&c.text);
}
