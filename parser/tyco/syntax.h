/* The syntax tree of Core-TyCO. Lists are linked through `next`, in written order. The parser
 * expands the derived forms that only abbreviate (a missing label, else part or parameter name);
 * `let` and `branch` stay, so that messages can speak of them. What is marked "sugar" is gone once
 * tyco_desugar has run, and no later pass meets it.
 *
 * A tree can be as deep as its source is long. Walk it with a stack on the heap. */
#ifndef PARSER_TYCO_SYNTAX_H
#define PARSER_TYCO_SYNTAX_H

#include "bytecode/offer.h"
#include "bytecode/primitives.h"
#include "support/session.h"

/* The place that introduces a variable or a process variable. */
struct tyco_binder {
    struct tyco_binder *next;
    const struct symbol *name; /* NULL for `_` */
    struct span span;
    uint32_t id; /* below the program's binder_count; an index for each pass's own tables */
    /* Desugaring made it, with a name that the program does not use and no message may show. */
    bool made_up;
    bool immediate; /* a reply channel that gets one value with no wait, so a variable will do */
    const struct symbol *title; /* what a trace calls a made-up channel; NULL for a reply channel */
    /* For a cell or an item of a list in square brackets: a binder that stands for its type. */
    struct tyco_binder *list;
    bool inner_cell;    /* a cell that only the one before it refers to */
    bool settles_types; /* that binder's: one item's type told something about another's */
};

struct tyco_use {
    const struct symbol *name;
    struct span span;
    const struct tyco_binder *binder; /* set by the checker, or from the start if made up */
};

struct tyco_label {
    const struct symbol *name; /* `val` if none was written */
    struct span span;
    bool written;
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
    TYCO_TEXT, /* `\(e)` in a string, which is joined to the rest by TYCO_CONCATENATE */
};

/* What an operator that takes several types is used on. */
enum tyco_operands { TYCO_ON_INTEGERS, TYCO_ON_REALS, TYCO_ON_STRINGS, TYCO_ON_BOOLEANS };

/* Those up to TYCO_VARIABLE need no computing. */
enum tyco_expression_kind {
    TYCO_INTEGER,
    TYCO_REAL,
    TYCO_BOOLEAN,
    TYCO_STRING,
    TYCO_VARIABLE,
    TYCO_OPERATION,
    TYCO_CHOICE,    /* `if`, with both parts, neither of which calls or makes an object */
    TYCO_LOCAL,     /* `let` with one name, and such a body */
    TYCO_COMPOUND,  /* sugar: a call, or any other `if`, `let`, `branch` or `;` */
    TYCO_ANONYMOUS, /* sugar: `{M}` or `fun` */
    TYCO_VARIANT,   /* sugar; also a tuple */
    TYCO_LIST,      /* sugar */
};

struct tyco_expression {
    struct tyco_expression *next;
    enum tyco_expression_kind kind;
    struct span span;
    bool expands;     /* it is sugar, or holds some */
    bool waits;       /* it needs a reply channel, as it holds a call or may have no value */
    bool in_shortcut; /* the test or the constant of an `if` that stands for `and` or `or` */
    union {
        int64_t integer;
        double real;
        bool boolean;
        const struct symbol *string; /* with its escapes replaced */
        struct tyco_use variable;
        struct {
            enum tyco_operator op;
            struct span span;                     /* of the operator itself */
            struct tyco_expression *left, *right; /* `right` is NULL for a prefix operator */
            enum tyco_operands on;                /* set by the checker */
            bool in_string; /* a TYCO_CONCATENATE that joins the parts of one written string */
        } operation;
        struct {
            struct tyco_expression *test, *then, *otherwise;
        } choice;
        struct {
            struct tyco_binder *name;
            struct tyco_expression *value, *body;
        } local;
        struct tyco_process *compound; /* the expression stands for what this answers */
        struct {
            const struct symbol *title;     /* for the binder of its channel */
            struct tyco_method *methods;    /* of `{M}` or `fun` */
            const struct symbol *label;     /* of a variant */
            struct tyco_expression *values; /* of a variant or a list */
        } made;
    };
};

/* What the program has where desugaring left a call, so that messages can speak of that. */
enum tyco_role {
    TYCO_AS_WRITTEN,
    TYCO_FOR_VALUE, /* a call in an expression, which became a `let` */
    TYCO_AS_TAIL,   /* a call that gives the answer, so the reply channel is its last argument */
    TYCO_AS_ANSWER, /* a value, or none, which is sent on the reply channel */
    TYCO_AS_DATA,   /* a variant, which sends its label and values */
};

/* A message `target!label[arguments]` or an instantiation `target[arguments]`. */
struct tyco_call {
    bool is_message;
    struct span span;
    struct tyco_use target;
    struct tyco_label label;
    struct tyco_expression *arguments;
    enum tyco_role role;
    bool spawns;                    /* an instantiation after `spawn` */
    struct tyco_expression *site;   /* what follows its `at`, or NULL */
    const struct symbol *wire_type; /* of an Export or an Import; set by the checker */
};

struct tyco_method {
    struct tyco_method *next;
    struct tyco_label label;
    struct tyco_binder *parameters;
    struct tyco_process *body;
    bool answers; /* written with `=>`, for which desugaring adds a parameter */
};

struct tyco_binding {
    struct tyco_binding *next;
    struct tyco_binder *name;
    struct tyco_binder *parameters;
    struct tyco_process *body; /* NULL for a primitive */
    enum primitive primitive;
    uint32_t end; /* of its text */
    bool answers; /* as for a method */
};

enum tyco_process_kind {
    TYCO_INACTION,
    TYCO_PARALLEL,
    TYCO_CALL,
    TYCO_OBJECT,
    TYCO_NEW,
    TYCO_DEF,
    TYCO_IF,
    TYCO_BRANCH,
    TYCO_LET,      /* a branch with the one method `val` */
    TYCO_SEQUENCE, /* `call; P`: a let that binds nothing */
    TYCO_NAMING,   /* `let x = e in P`, where e is no call */
    TYCO_JOIN,     /* sugar: a branch, let or sequence that waits for more than a call */
    TYCO_ANSWER,   /* sugar: the value with which a `=>` or a TYCO_COMPOUND ends */
};

struct tyco_process {
    struct tyco_process *next; /* among the parts of a TYCO_PARALLEL */
    enum tyco_process_kind kind;
    struct span span;
    struct span separator; /* of what follows a `|` or `;`: from that up to its first token */
    union {
        struct tyco_process *parts;
        struct tyco_call call;
        struct {
            struct tyco_use channel;
            struct tyco_method *methods;
            const struct tyco_process *wait; /* if it is made from a TYCO_JOIN, its `wait` */
            bool replicated;                 /* sugar: `?*` */
        } object;
        struct {
            struct tyco_binder *names;
            struct tyco_process *body;
        } restriction;
        struct {
            struct tyco_binding *bindings;
            struct tyco_process *body;
            bool is_private;
        } def;
        struct {
            struct tyco_expression *test;
            struct tyco_process *then, *otherwise;
        } conditional;
        struct {
            struct tyco_call call; /* without the reply channel */
            struct tyco_method *methods;
            bool unawaited; /* set by the checker: `io!puts[s]; P` has no reply to wait for */
        } branch;
        struct {
            struct tyco_binder *name;
            struct tyco_expression *value;
            struct tyco_process *body;
        } naming;
        struct {
            struct tyco_process *source;
            struct tyco_process *wait; /* its call has only the place of the source, and a role */
        } join;
        struct tyco_expression *answer;
    };
};

struct tyco_import {
    struct tyco_import *next;
    const struct symbol *name, *qualifier;
    struct span span;
    struct span alias_span; /* of the name after `as`; else empty */
    bool qualified_only;    /* it has an `as` */
    struct tyco_file *file; /* set once that is loaded */
};

/* The first use in a file of a form that Core-TyCO lacks. */
struct tyco_form_use {
    struct tyco_form_use *next;
    const char *name; /* as a message would have it: "a tuple", "'=>'" */
    struct span span;
};

/* A library's body is a chain of TYCO_DEF that ends in inaction. */
struct tyco_file {
    struct tyco_file *next;
    const struct source *source; /* NULL for the primitives */
    struct tyco_import *imports;
    struct tyco_form_use *forms; /* in no order; complete after desugaring */
    struct tyco_process *body;
};

struct tyco_program {
    struct tyco_file *files;         /* each after those it imports, so the main one last */
    struct tyco_file *primitives;    /* not among them; NULL unless imported */
    struct tyco_binder *io;          /* the predefined variable */
    offer_list offers;               /* the host's objects */
    struct tyco_binder **offered;    /* a further predefined variable for each */
    const struct symbol *nil, *cons; /* the labels of lists; set if one is written in brackets */
    const struct symbol *wire_types; /* all that those calls refer to; set by the checker */
    uint32_t binder_count;
    struct tyco_form_use
        wider_comparison; /* the first of strings or booleans; set by the checker */
    bool is_library;      /* the main file is one */
};

/* Starts a program that has only its predefined variables. */
struct tyco_program *tyco_program_new(struct session *session, const struct source *main,
                                      offer_list offers);

/* Reports syntax errors and breaches of the syntactic restrictions. Returns NULL if there is no
 * whole tree; a tree whose only faults are such breaches or bad constants can still be checked. */
struct tyco_file *tyco_parse(struct session *session, struct tyco_program *program,
                             const struct source *source, bool is_library);

/* Whether the source seems to send a message with that label, or to have such a method. */
bool tyco_uses_label(struct session *session, const struct source *source, const char *label);

/* Whether the source looks like a library: definitions, and no process after them. */
bool tyco_is_library(struct session *session, const struct source *source);

/* The library that has a definition for each primitive. Its places are those of the first import.
 */
struct tyco_file *tyco_primitives(struct session *session, struct tyco_program *program,
                                  struct span span);

void tyco_call_add_argument(struct tyco_call *call, struct tyco_expression *argument);

/* The operator as it is written. */
const char *tyco_operator_text(enum tyco_operator op);

#endif
