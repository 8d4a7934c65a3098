/* Types as a graph that may have cycles. Nodes found equal are linked, union-find fashion, so read
 * a node only through type_find.
 *
 * Every node is a kind and a set of fields, and a field is a label with argument types. A base
 * type is a constructor with one field: int is `int()`, and an array is `array(T)`. A record's
 * field has one argument. So one loop over fields and arguments walks any type. */
#ifndef TYPES_TYCO_TYPE_H
#define TYPES_TYCO_TYPE_H

#include "parser/tyco/syntax.h"

/* The piece of program that made a node or a field what it is. */
enum type_cause {
    CAUSE_PREDEFINED, /* has no span */
    CAUSE_IO,         /* a place that takes on a predefined type */
    CAUSE_PRIMITIVE,
    CAUSE_CONSTANT,
    CAUSE_RESULT,
    CAUSE_OPERAND,
    CAUSE_USUAL_TEXT, /* an operator's usual type, taken because nothing said which */
    CAUSE_USUAL_COMPARED,
    CAUSE_USUAL_NUMBER,
    CAUSE_CONDITION,
    CAUSE_AT,
    CAUSE_NEW,
    CAUSE_ANNOTATION,     /* a type that is written */
    CAUSE_WRITTEN_ANSWER, /* a label of a result that is written */
    CAUSE_WRITTEN_CASE,   /* the same, of a variant */
    CAUSE_PATTERN,
    CAUSE_RECORD, /* a record in braces, and its fields */
    CAUSE_FIELD,  /* a place that reads or replaces a field */
    CAUSE_OBJECT,
    CAUSE_LIST,      /* a list in square brackets */
    CAUSE_ANSWERING, /* a method whose last parameter is an added reply channel */
    CAUSE_ANSWER,    /* what an expression sends on such a channel */
    CAUSE_VARIANT,   /* what a variant sends there */
    CAUSE_MESSAGE,
    CAUSE_CALL,  /* a call whose last argument is an added reply channel */
    CAUSE_REPLY, /* that reply channel, and its methods */
};

struct type_origin {
    enum type_cause cause : 8;
    /* For the last two causes, the `let`, `branch` or `;` that adds the channel. It is 0 if that
     * is added for the value of an expression. For an answer, a `let` that passes it on. */
    enum tyco_kind wait : 8;
    struct span span;
};

struct type_field {
    const struct symbol *label;
    struct type_field *next;     /* newest first */
    struct type_field *below[2]; /* children in a search tree on the bits of the label's id */
    struct type **arguments;
    uint32_t count;
    struct type_origin origin;
};

/* TYPE_OPEN and TYPE_CLOSED are interfaces, which are the types of channels. An open interface or
 * record has at least its fields, and may gain more; a closed one has exactly those. */
enum type_kind {
    TYPE_VARIABLE,
    TYPE_OPEN,
    TYPE_CLOSED,
    TYPE_CONSTRUCTOR,
    TYPE_OPEN_RECORD,
    TYPE_CLOSED_RECORD,
};

/* The types that a variable may become, if arithmetic has been used on it, or under --core a
 * comparison. Each range lies within the one before. Unless its type gets known, such a variable is
 * an int. */
enum type_range {
    RANGE_ANY,
    RANGE_TEXT,     /* int, float, string or bool */
    RANGE_EQUALITY, /* the same */
    RANGE_ORDER,    /* int, float or string */
    RANGE_NUMBER,   /* int or float */
};

/* A variable that is only shown or compared may become any type. But an Export needs one type, so
 * if nothing says which it is a string or an int. The later of two of these prevails, so what a
 * definition does with its parameter counts before what its caller does. */
enum type_usual {
    USUAL_NONE,
    USUAL_TEXT,
    USUAL_COMPARED,
    USUAL_TEXT_WITHIN,
    USUAL_COMPARED_WITHIN,
};

/* What may be true of some value of a type. usage.h finds these once inference is over. */
enum type_use {
    USE_MADE = 1 << 0,     /* it is written as a variant, a tuple or a list */
    USE_CROSSES = 1 << 1,  /* it goes to another program, or comes from one */
    USE_CONTENT = 1 << 2,  /* it is compared or shown */
    USE_IDENTITY = 1 << 3, /* it could be told from a copy */
};

struct type {
    struct type *link;                /* to a node that has been found equal, or NULL */
    struct type_field *fields, *tree; /* the same fields, as a list and as a search tree */
    const struct tyco_binder *name;   /* what a `type` or an annotation calls it, or NULL */
    struct type *copies, *next_copy;  /* of a generic node: the list of its instances */
    struct type_origin origin;
    uint32_t field_count;
    uint32_t level; /* see check.c; no node that it reaches has a greater one */
    uint32_t mark;  /* for the walk in progress; zero between walks */
    enum type_kind kind;
    bool generic;  /* part of a scheme: copied at each use, and never unified */
    uint8_t range; /* an enum type_range */
    uint8_t usual; /* an enum type_usual */
    uint8_t uses;  /* a set of enum type_use */
};

/* A node as it was before a change. */
struct type_change {
    struct type *type, *link;
    const struct tyco_binder *name;
    uint32_t level, field_count;
    uint8_t usual;
};

/* A zeroed struct is an empty graph. */
struct type_graph {
    struct arena arena;
    const struct type *integer, *real, *string, *boolean;
    const struct symbol *val, *nil, *cons;
    bool recording;
    struct span here; /* the place that last asked for a unification */
    VECTOR(struct type_change) trail;
    VECTOR(struct type *) stack;
    uint64_t copied; /* against LIMIT_TYPE_NODES */
    uint64_t steps;  /* against LIMIT_TYPE_STEPS */
};

/* Makes a node with no fields. */
struct type *type_new(struct type_graph *graph, enum type_kind kind, uint32_t level,
                      struct type_origin origin);
struct type *type_variable(struct type_graph *graph, uint32_t level);

/* Room for the arguments of a field. */
struct type **type_list(struct type_graph *graph, uint32_t count);

/* Adds a field with the label, arguments and origin of `model`. The label must be new to the type,
 * and the arguments of no greater level. */
void type_add_field(struct type_graph *graph, struct type *type, const struct type_field *model);

/* The same, for a field whose arguments the caller is to fill in. Returns their list. */
struct type **type_add_label(struct type_graph *graph, struct type *type,
                             const struct symbol *label, uint32_t count, struct type_origin origin);

/* These make a node of the given level. The types that they are given must have no greater one. */

/* `name(arguments)`, such as `array(T)`, `dict(K, V)` or `set(T)`. The list is copied. */
struct type *type_construct(struct type_graph *graph, const struct symbol *name,
                            struct type *const *arguments, uint32_t count, uint32_t level,
                            struct type_origin origin);

/* A record with no fields yet. */
struct type *type_record(struct type_graph *graph, bool open, uint32_t level,
                         struct type_origin origin);

/* `{val: (row)}`: a variant or tuple, which answers on a channel of the interface `row`. */
struct type *type_variant(struct type_graph *graph, struct type *row, uint32_t level,
                          struct type_origin origin);

/* L = `{val: ({nil: (), cons: (item, L)})}`. If `open`, the inner row may gain labels. */
struct type *type_list_of(struct type_graph *graph, struct type *item, bool open, uint32_t level,
                          struct type_origin origin);

/* The same base type, with another origin. */
struct type *type_restate(struct type_graph *graph, const struct type *base,
                          struct type_origin origin);

struct type *type_find(struct type_graph *graph, struct type *type);
struct type_field *type_field(struct type *type, const struct symbol *label);
void type_link(struct type_graph *graph, struct type *from, struct type *to);

/* Brings all that `type` reaches down to `level`. */
void type_lower(struct type_graph *graph, struct type *type, uint32_t level);

/* Changes made after type_begin are either kept by type_commit or taken back by type_undo. */
void type_begin(struct type_graph *graph);
void type_commit(struct type_graph *graph);
void type_undo(struct type_graph *graph);

void type_graph_free(struct type_graph *graph);

/* Whether a variable of that range may become the type. */
bool type_in_range(const struct type_graph *graph, enum type_range range, const struct type *type);

/* Gives a variable a usual type, unless it has one that prevails. `span` is what asks for it. */
void type_suggest(struct type_graph *graph, struct type *type, enum type_usual usual,
                  struct span span);

/* Gives a variable with a range or a usual type the type that it has when nothing says which. */
void type_default(struct type_graph *graph, struct type *type);

/* Whether type_default has chosen the type. */
static inline bool type_is_default(const struct type *type) {
    return type->origin.cause >= CAUSE_USUAL_TEXT && type->origin.cause <= CAUSE_USUAL_NUMBER;
}

static inline bool type_is_interface(const struct type *type) {
    return type->kind == TYPE_OPEN || type->kind == TYPE_CLOSED;
}

static inline bool type_is_record(const struct type *type) {
    return type->kind == TYPE_OPEN_RECORD || type->kind == TYPE_CLOSED_RECORD;
}

/* An interface or a record that may gain fields. */
static inline bool type_is_open(const struct type *type) {
    return type->kind == TYPE_OPEN || type->kind == TYPE_OPEN_RECORD;
}

static inline bool type_may_be_channel(const struct type *type) {
    return type_is_interface(type) || (type->kind == TYPE_VARIABLE && !type->range);
}

/* A constructor without arguments. */
static inline bool type_is_base(const struct type *type) {
    return type->kind == TYPE_CONSTRUCTOR && type->fields->count == 0;
}

/* Unification of types that may be recursive: two are equal if they unfold to the same infinite
 * tree. */

/* Two types to be made equal. All but the first are argument `position` of `label` in the pair at
 * index `parent`, so following parents gives the path to a mismatch. */
struct type_pair {
    struct type *found, *expected;
    const struct symbol *label;
    uint32_t position, parent;
};

enum mismatch_kind {
    MISMATCH_KIND,  /* different constructors, or different kinds of type */
    MISMATCH_LABEL, /* one side has a field, and the other is closed without it */
    MISMATCH_ARITY, /* both have the field, with different numbers of arguments */
};

struct mismatch {
    enum mismatch_kind kind;
    uint32_t pair; /* 0 if the types differ at the top */
    struct type *found, *expected;
    const struct type_field *found_field, *expected_field; /* NULL on a side that lacks it */
};

/* Start with {.graph = graph}. After a failure, `pairs` and `mismatch` describe it. */
struct unifier {
    struct type_graph *graph;
    VECTOR(struct type_pair) pairs;
    uint64_t variables_bound; /* so far */
    struct mismatch mismatch;
    struct ties *ties; /* is told of the fields that are matched; may be NULL */
};

/* Makes two types equal, or changes nothing and returns false. `span` is the place that asks. */
bool type_unify(struct unifier *u, struct type *found, struct type *expected, struct span span);

void unifier_free(struct unifier *u);

/* Polymorphism: turning the types of a definition into a scheme, and a scheme into types. */

/* Generalises what `types` reach above level `outer`, which is what the environment can't reach. */
void scheme_generalise(struct type_graph *graph, struct type **types, size_t count, uint32_t outer);

/* Returns `types` with fresh nodes of the given level for the generic ones, or NULL once the
 * program has passed LIMIT_TYPE_NODES. */
struct type **scheme_instantiate(struct type_graph *graph, struct type **types, uint32_t count,
                                 uint32_t level);

#endif
