/* TyCO's syntax tree, which holds a file as it was written. The parser builds it, and nothing
 * changes it afterwards. A pass that learns something keeps it in a table of its own, indexed by
 * the `id` of a node, binder, use, method or binding.
 *
 *     def Twice(n) => (n + n) in io!puti[Twice[0x10]]  -- prints 32
 *
 *     file --- comments: "-- prints 32", after 21 tokens
 *       |
 *      DEF --- binding Twice(n), which answers --- OPERATION +, in 1 pair of brackets
 *       |                                            |            |
 *      CALL io!puti                               VARIABLE n   VARIABLE n
 *       |
 *      CALL Twice --- INTEGER 16, whose span gives its spelling
 *
 * Processes and expressions are nodes of one type, since a call, `if`, `let`, `branch` or `;` can
 * be either. Lists are linked through `next`, in written order.
 *
 * A tree can be as deep as its source is long. Walk it with a stack on the heap, as tyco_walk_next
 * does. */
#ifndef PARSER_TYCO_SYNTAX_H
#define PARSER_TYCO_SYNTAX_H

#include "bytecode/offer.h"
#include "bytecode/primitives.h"
#include "support/session.h"

/* The place that introduces a variable, a definition or a type. A parameter may have a pattern in
 * place of a name, and the parts of a pattern are binders again. */
struct tyco_binder {
    const struct tyco_binder *next;
    const struct symbol *name;          /* NULL for `_`, and for any other pattern */
    const struct tyco_pattern *pattern; /* NULL for a name or `_` */
    const struct tyco_type *annotation; /* or NULL */
    struct span span;
    uint32_t id;
    bool predefined; /* `io`, a host's object or a primitive, whose span does not hold its name */
};

struct tyco_use {
    const struct symbol *name; /* with its qualifier, as in "list.Map" */
    struct span span;
    uint32_t id;
};

/* Where no label is written, the name is `val`, and the span is that of the nearest mark. */
struct tyco_label {
    const struct symbol *name;
    struct span span;
    bool written;
    bool reserved; /* it is a reserved word */
};

/* The name of a record's field. A list of them runs beside a list of values or of patterns. */
struct tyco_field {
    const struct tyco_field *next;
    struct tyco_label label;
    bool alone; /* `#{x}`, whose value or pattern is a name with the same span */
};

enum tyco_pattern_kind {
    TYCO_PATTERN_LITERAL,
    TYCO_PATTERN_VARIANT, /* with no label, a tuple */
    TYCO_PATTERN_RECORD,
    TYCO_PATTERN_LIST,
};

struct tyco_pattern {
    enum tyco_pattern_kind kind;
    const struct tyco_node *literal; /* an integer, a boolean or a string */
    struct tyco_label label;
    const struct tyco_binder *parts;
    const struct tyco_field *fields; /* of a record */
    bool spreads;                    /* the last part of a list follows `..` */
};

enum tyco_type_kind {
    TYCO_TYPE_NAME,      /* `int`, `list(T)`, `Tree(T)`, `shapes.Shape`, or a type variable */
    TYCO_TYPE_VARIANTS,  /* `#l[T] | #m[] | ..`; a tuple has one row, with no label */
    TYCO_TYPE_ANSWERS,   /* `!ok[T] | !error[T] | ..` or `![T, T]`, only where a result stands */
    TYCO_TYPE_RECORD,    /* `#{x: T, ..}` */
    TYCO_TYPE_FUN,       /* `fun(T): T`; with no result, `fun(T)` gets no reply channel */
    TYCO_TYPE_INTERFACE, /* `{get: (T), ..}` */
};

struct tyco_type_row {
    const struct tyco_type_row *next;
    struct tyco_label label;
    const struct tyco_type *types;
    const struct tyco_type *result; /* of a method `get: (T): T`, which adds a reply channel */
};

/* A type in an annotation or a declaration. */
struct tyco_type {
    const struct tyco_type *next;
    enum tyco_type_kind kind;
    struct span span;
    struct tyco_use name;
    const struct tyco_type *arguments; /* of a name or a `fun` */
    const struct tyco_type *result;    /* of a `fun`, or NULL */
    const struct tyco_type_row *rows;
    bool open;         /* the rows end in `..` */
    bool leading_bar;  /* a `|` is written before the first row too */
    uint16_t brackets; /* of `(e: T)`: how many pairs are round e, up to the one that holds this */
};

/* `type Name(parameters) = type`. */
struct tyco_type_declaration {
    const struct tyco_binder *name, *parameters;
    const struct tyco_type *type;
};

enum tyco_operator {
    TYCO_OR,
    TYCO_AND,
    TYCO_NOT,
    TYCO_EQUAL,
    TYCO_UNEQUAL,
    TYCO_LESS,
    TYCO_LESS_EQUAL,
    TYCO_GREATER,
    TYCO_GREATER_EQUAL,
    TYCO_ADD,
    TYCO_SUBTRACT,
    TYCO_CONCATENATE,
    TYCO_MULTIPLY,
    TYCO_DIVIDE,
    TYCO_REMAINDER,
    TYCO_NEGATE,
    TYCO_TEXT,  /* `\(e)` in a string */
    TYCO_FIELD, /* `e.x`. If e is a module's name and no variable's, it is that module's x */
    TYCO_ONTO,  /* never written: the left list, reversed, in front of the right */
};

enum tyco_kind {
    /* Expressions. Those up to TYCO_VARIABLE need no computing. */
    TYCO_INTEGER,
    TYCO_REAL,
    TYCO_BOOLEAN,
    TYCO_STRING,
    TYCO_VARIABLE,
    TYCO_OPERATION,
    TYCO_ANONYMOUS, /* `{M}` */
    TYCO_FUN,
    TYCO_VARIANT, /* with no label, a tuple */
    TYCO_RECORD,
    TYCO_LIST,
    /* Expressions or processes. The last three are called waits. */
    TYCO_CALL,
    TYCO_ANSWER, /* `!label[values]`, which is always an expression */
    TYCO_IF,
    TYCO_LET,
    TYCO_BRANCH,
    TYCO_SEQUENCE, /* `;` */
    /* Processes. A TYCO_PARALLEL is also the expression `(CALL | ... | e)`. */
    TYCO_INACTION,
    TYCO_OMITTED, /* stands for a missing `else` part, or for nothing after a `;` or a library */
    TYCO_PARALLEL,
    TYCO_OBJECT,
    TYCO_NEW,
    TYCO_DEF,
};

/* A message `target!label[arguments]` or an instantiation `target[arguments]`. */
struct tyco_call {
    struct tyco_use target; /* has no name if there is a receiver */
    struct tyco_label label;
    const struct tyco_node *arguments;
    const struct tyco_node *receiver; /* what stands before the `!`, unless that is a name */
    const struct tyco_node *site;     /* what follows the `at` of a `spawn`, or NULL */
    bool is_message, spawns;
};

/* What a method and a binding share: `(parameters) = body`, or `(parameters) => body`. */
struct tyco_abstraction {
    const struct tyco_binder *parameters;
    const struct tyco_node *body;
    const struct tyco_type *result; /* the annotation before a `=>`, or NULL */
    uint32_t arrow; /* the offset of the `=>`, which adds a reply channel; 0 for `=` */
    uint32_t id;
};

/* Also a case of a wait, whose patterns are its parameters. A case on values has no label, and nor
 * has the `_` among cases on a reply's label. A `;` has one case, with no label. So has a `let`,
 * unless it is `let ok(x) = ...`, and its `else` is a second case, whose one parameter is a `_`. */
struct tyco_method {
    const struct tyco_method *next;
    struct tyco_label label;
    struct tyco_abstraction code;
    const struct tyco_node *guard; /* of a case, or NULL */
};

struct tyco_binding {
    const struct tyco_binding *next;
    const struct tyco_binder *name;
    struct tyco_abstraction code; /* has no body for a primitive */
    enum primitive primitive;
};

struct tyco_node {
    const struct tyco_node *next;
    enum tyco_kind kind;
    uint32_t id;
    struct span span;
    const struct tyco_type *annotations; /* `(e: T)`, the innermost first; or NULL */
    struct span outer;                   /* the span with its brackets */
    uint32_t separator;                  /* the offset of the `|` or `;` that it follows, or 0 */
    uint16_t brackets;                   /* how many pairs are written round it */
    /* These three follow from the text. They are kept because they depend on all that is below. */
    bool is_expression : 1;
    bool expands : 1; /* it is an expression that holds a call or an object, or may have no value */
    bool waits : 1;   /* the same, but for objects, whose making needs no reply */
    union {
        struct {
            int64_t value;
            uint32_t digits; /* their offset, which is past any minus sign */
        } integer;
        double real;
        bool boolean;
        const struct symbol *string; /* with its escapes replaced */
        struct tyco_use variable;
        /* The parts of "a\(x)b" are joined by a TYCO_CONCATENATE that is `in_string`. Empty text
         * between them has no node. */
        struct {
            enum tyco_operator op;
            struct span span;                     /* of the operator itself */
            const struct tyco_node *left, *right; /* `right` is NULL if there is only one */
            bool in_string;
            const struct symbol *field; /* of a TYCO_FIELD; `span` is that of this name */
        } operation;
        /* A TYCO_ANONYMOUS or a TYCO_FUN has only the methods. */
        struct {
            const struct tyco_method *methods;
            struct tyco_use channel;
            struct span sign; /* the `?` or `?*` */
            bool replicated;
        } object;
        /* A variant, a record, a list or an answer. If it spreads, one value follows `..`: the
         * last of a list, or the first of a record, which then has no field. */
        struct {
            const struct tyco_node *values;
            struct tyco_label label;
            const struct tyco_field *fields;
            bool spreads;
        } data;
        struct tyco_call call;
        struct {
            const struct tyco_node *test, *then, *otherwise;
        } conditional;
        struct {
            const struct tyco_node *source; /* a `branch` on values may have several */
            const struct tyco_method *cases;
            bool is_match;        /* kept, since it depends on all the cases */
            bool takes_any_reply; /* never written: its one case, `_`, is on the label */
        } wait;
        const struct tyco_node *parts;
        struct {
            const struct tyco_binder *names;
            const struct tyco_node *body;
        } restriction;
        struct {
            const struct tyco_binding *bindings;
            const struct tyco_node *body;
            bool is_private, omits_in;
            const struct tyco_type_declaration *type; /* in place of the bindings, or NULL */
        } def;
    };
};

struct tyco_import {
    const struct tyco_import *next;
    const struct symbol *name, *qualifier;
    struct span word, span;       /* of `import`, and of the string */
    struct span alias_span;       /* of the name after `as`; else empty */
    bool qualified_only;          /* it has an `as` */
    const struct tyco_file *file; /* which the loader fills in */
};

/* A first line that starts with "#!" is one too. */
struct tyco_comment {
    const struct tyco_comment *next;
    struct span span;
    uint32_t tokens_before; /* in the file; a qualified name counts as one */
};

/* A library's body is a chain of TYCO_DEF that ends in TYCO_OMITTED. */
struct tyco_file {
    const struct tyco_file *next;
    const struct source *source; /* NULL for the primitives */
    const struct tyco_import *imports;
    const struct tyco_node *body;
    const struct tyco_comment *comments;
};

struct tyco_program {
    const struct tyco_file *files;      /* each after those it imports */
    const struct tyco_file *main;       /* the last of them */
    const struct tyco_file *primitives; /* not among them; NULL unless imported */
    const struct tyco_binder *io;       /* the predefined variable */
    offer_list offers;                  /* the host's objects */
    const struct tyco_binder **offered; /* a further predefined variable for each */
    uint32_t id_count;                  /* ids start at 1 */
    bool is_library;                    /* the main file is one */
};

/* The operator as it is written. */
const char *tyco_operator_text(enum tyco_operator op);

/* The text that starts at an offset in the file. */
const char *tyco_text(const struct tyco_file *file, uint32_t offset);

static inline bool tyco_is_wait(const struct tyco_node *n) {
    return n->kind >= TYCO_LET && n->kind <= TYCO_SEQUENCE;
}

static inline bool tyco_is_object_value(const struct tyco_node *n) {
    return n->kind >= TYCO_ANONYMOUS && n->kind <= TYCO_LIST;
}

/* Whether an expression gets its value as a process does, by answering on a reply channel. An `if`
 * or a `let` whose results hold no call and no object is computed on the spot instead. */
bool tyco_is_compound(const struct tyco_node *e);

/* Whether it is an `and` or an `or` that may have to skip a call, and so answers as an `if` does.
 */
bool tyco_is_shortcut(const struct tyco_node *e);

/* What a wait does with its source. */
enum tyco_source {
    TYCO_CALLS, /* `let x = F[] in P` adds a reply channel to the call */
    TYCO_NAMES, /* `let x = 1 + F[] in P` names a value, and cases on values take operands too */
    TYCO_JOINS, /* `(if c then F[]); P` gives a reply channel to whatever the source ends with */
};

enum tyco_source tyco_source_of(const struct tyco_node *wait);

/* Whether the cases are on the label of a reply. Otherwise they are on values, or the wait is a `;`
 * or a `let` that takes the values of a plain reply. */
bool tyco_is_on_label(const struct tyco_node *wait);

/* Whether the wait has more than Core-TyCO's cases: a pattern, a guard, a `_` case, a label twice,
 * a case on values, or a `let` with a label or an `else`. */
bool tyco_is_match(const struct tyco_node *wait);

/* Whether the case is a lone `_`, which takes any reply, or any number of values. */
static inline bool tyco_takes_anything(const struct tyco_method *m) {
    const struct tyco_binder *first = m->code.parameters;
    return !m->label.written && first && !first->next && !first->name && !first->pattern;
}

/* The label that a `let` with no `else` passes on: "error" for `let ok(...)`, and "none" for
 * `let some(...)`. NULL for any other wait. */
const char *tyco_passes_failure(const struct tyco_node *wait);

static inline uint32_t tyco_binder_count(const struct tyco_binder *binders) {
    uint32_t count = 0;
    for (; binders; binders = binders->next)
        count++;
    return count;
}

typedef VECTOR(const struct tyco_binder *) tyco_binder_list;

/* Adds the parameters and all that is in their patterns, each before its parts, in written order.
 * Only those with a name are variables. */
void tyco_binders(tyco_binder_list *all, const struct tyco_binder *parameters);

/* Where messages and traces place the source of a wait. */
struct span tyco_source_span(const struct tyco_node *wait);

/* What is wanted of a node, which depends on where it stands. */
enum tyco_role {
    TYCO_RUNS,    /* a process that nothing waits for */
    TYCO_ANSWERS, /* it ends by answering on a reply channel, as after `=>` */
    TYCO_AWAITED, /* the call that a wait adds its reply channel to */
    TYCO_OPERAND, /* its value is needed */
};

struct tyco_visit {
    const struct tyco_node *node;
    enum tyco_role role;
};

/* Meets every node of a file, each before those in it, in written order:
 *
 *     for (tyco_walk_start(&w, file); tyco_walk_next(&w);) ... w.at.node ...
 *
 * It does not enter patterns. A walk that has reached its end needs no freeing. */
struct tyco_walk {
    struct tyco_visit at;
    VECTOR(struct tyco_visit) ahead;
};

void tyco_walk_start(struct tyco_walk *w, const struct tyco_file *file);
bool tyco_walk_next(struct tyco_walk *w);

/* Whether the node is an `if` or a `let` that is computed on the spot. */
static inline bool tyco_is_computed(struct tyco_visit v) {
    return v.role == TYCO_OPERAND && !tyco_is_compound(v.node);
}

/* The methods of an object, or the cases of a wait. NULL for any other node. */
const struct tyco_method *tyco_methods_of(const struct tyco_node *n);

/* The order of evaluation, which checking and desugaring both follow. Calls and objects are taken
 * out of an expression from left to right, and each leaves a value in its place. What is computed
 * before a call is named before it, which keeps the order of errors and leaves few variables live.
 *
 *     a![x + 1, F[2], y]    NAME x + 1, FINISH F[2], and what remains is a![_, _, y]
 */
enum tyco_plan_step_kind {
    TYCO_PLAN_ENTER,  /* is to be replaced by the steps that tyco_plan_inside gives */
    TYCO_PLAN_FINISH, /* a compound, a shortcut or an object, whose operands are done */
    TYCO_PLAN_NAME,   /* what remains of an operand */
    TYCO_PLAN_ITEM,   /* the same, for an item of the list */
};

struct tyco_plan_step {
    enum tyco_plan_step_kind kind;
    const struct tyco_node *node, *list;
};

typedef VECTOR(struct tyco_plan_step) tyco_plan_steps;

/* These push steps so that the first is on top. tyco_plan gives those that come before the node
 * itself can run or answer. A call is the only compound whose operands tyco_plan_inside gives: any
 * other, `!label[...]` too, is given a reply channel when it is finished, and tyco_plan then. */
void tyco_plan(tyco_plan_steps *steps, const struct tyco_node *n);
void tyco_plan_inside(tyco_plan_steps *steps, const struct tyco_node *e);

/* The steps that come before an operand's value is known. No other plan holds those of a guard. */
void tyco_plan_operand(tyco_plan_steps *steps, const struct tyco_node *e);

#endif
