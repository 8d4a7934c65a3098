/* The syntax tree of ABCL/ST. All phrases share one struct; each kind lists the fields it uses.
 * `items` is a list, linked through `next`; a field in angle brackets may be NULL.
 *
 * The parser expands the abbreviations: `[:add a b]` is `(:add-*-* [a b])`, `[o <== m]` is
 * `(part 1 (sync2 ...))`, `!e` is a send, and an interface is two type definitions. */
#ifndef PARSER_ABCL_SYNTAX_H
#define PARSER_ABCL_SYNTAX_H

#include "bytecode/opcodes.h"
#include "support/session.h"

/* The paper's name for the variable that `==>` binds and `!e` sends to. */
#define ABCL_REPLY_NAME "std-rply-dst"

enum abcl_kind {
    /* Types, along with NAME, TUPLE and TAGGED */
    ABCL_OBJ_TYPE,     /* type */
    ABCL_REPLY_TYPE,   /* type */
    ABCL_MESSAGE_TYPE, /* type */
    ABCL_UNION,        /* items; <name: the interface whose messages these are> */

    /* Expressions and patterns */
    ABCL_INTEGER, /* number */
    ABCL_BOOLEAN, /* number */
    ABCL_REAL,    /* real */
    ABCL_STRING,  /* name: its text */
    ABCL_TUPLE,   /* items */
    ABCL_TAGGED,  /* name; carried; <reply: a destination, which the checker puts into `carried`> */

    ABCL_VARIABLE, /* name, which it binds; <type>; <value> */
    ABCL_CLAUSE,   /* pattern; body */

    /* Expressions */
    ABCL_NAME,      /* name */
    ABCL_PART,      /* number; subject */
    ABCL_OUT,       /* subject */
    ABCL_THE,       /* type; value */
    ABCL_OPERATION, /* name; number: an opcode; items */
    ABCL_AND,       /* items */
    ABCL_OR,        /* items */
    ABCL_NOT,       /* items: just one */
    ABCL_PRINT,     /* items */
    ABCL_ASSERT,    /* test; value: its text */
    ABCL_GOAL,      /* type: its own; value: its text */
    ABCL_NEW,       /* class_name; items */
    ABCL_ASSIGN,    /* target; value */
    ABCL_SEND,      /* target; message */
    ABCL_WHILE,     /* test; body */
    ABCL_SYNC,      /* variable; body */
    ABCL_REPLY_TO,  /* name */
    ABCL_SCRIPT,    /* items: clauses */

    /* Expressions whose value is that of a part */
    ABCL_WAIT,  /* items: clauses; number: its place among the wait-fors of its class, from 0 */
    ABCL_MATCH, /* subject; items: clauses */
    ABCL_IF,    /* test; then; otherwise */
    ABCL_LET,   /* items: variables; body */
    ABCL_PROGN, /* items; <name: set if it is empty and stands for the missing branch of an if> */

    /* Only at the top level */
    ABCL_DEFTYPE, /* name; type */
    ABCL_CLASS,   /* name; type; items: parameters; body; self; number: how many wait-fors it has */
};

struct abcl_node {
    enum abcl_kind kind;
    uint32_t id; /* below the program's node_count */
    struct span span;
    struct abcl_node *next, *items;
    /* No kind has two children from the same union. Read only those that the kind lists. */
    union {
        struct abcl_node *type, *carried, *pattern, *subject, *class_name, *target, *test,
            *variable;
    };
    union {
        struct abcl_node *reply, *value, *message, *body, *then;
    };
    union {
        struct abcl_node *otherwise, *self; /* the checker makes the variable `self` */
    };
    const struct symbol *name;
    struct span name_span; /* of the tag in a TAGGED, and of the name in a REPLY_TO */
    union {
        int64_t number;
        double real;
    };
    struct abcl_facts *facts; /* what the checker has found */
};

struct abcl_program {
    uint32_t node_count;
    struct abcl_node *forms;
    struct span start;
    uint32_t waits; /* the wait-fors so far in the form being parsed */

    /* Set by the checker. */
    struct abcl_types *types;
    bool coerces_replies; /* some sync2 does */
};

struct abcl_node *abcl_node_new(struct session *session, struct abcl_program *program,
                                struct abcl_node node);

uint32_t abcl_count(const struct abcl_node *list);

/* The tag of `[keyword ...]` with that many items. */
const struct symbol *abcl_tag(struct session *session, const struct symbol *keyword,
                              uint32_t count);

/* The opposite: returns the count, and sets the length of the keyword. */
uint32_t abcl_tag_arity(const struct symbol *tag, int *length);

/* Returns false after a syntax error. */
bool abcl_parse(struct session *session, struct abcl_program *program, const struct source *source);

#endif
