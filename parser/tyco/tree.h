/* Builds the syntax tree, for the grammar's actions. Only here can a node be written to. */
#ifndef PARSER_TYCO_TREE_H
#define PARSER_TYCO_TREE_H

#include "parser/reader.h"
#include "parser/tyco/layout.h"
#include "parser/tyco/words.h"

/* The state of one file's parse. */
struct tyco_tree {
    struct session *session;
    struct tyco_program *program;
    struct tyco_file *file;
    const struct symbol *val;
    struct tyco_layout layout;
    struct tyco_words words;

    uint32_t tokens, tokens_end;              /* how many the grammar has had, and their end */
    const struct tyco_comment **comments_end; /* of the file's list */
    struct tyco_type *last_annotation;        /* the latest in an `(e: T)` */
    bool library_due; /* the parser has yet to be told that this is a library */

    uint32_t first_fault; /* the number of the token at the first syntax error, or UINT32_MAX */
    uint32_t last_fault;  /* the offset of the latest one */
    bool stray_process;   /* a process starts where a library could have ended */
    bool refused;         /* an error was reported that leaves the tree unfit to check */
};

/* Runs the grammar, which parser.y holds. Returns whether it reached the end of the file. */
bool tyco_tree_parse(struct reader *r, struct tyco_tree *t);

/* The grammar's next token. The comments before it go into the tree. */
struct token tyco_tree_token(struct reader *r, struct tyco_tree *t);

/* `alias` may be NULL. */
struct tyco_import *tyco_tree_import(struct tyco_tree *t, struct span word,
                                     const struct symbol *name, struct span span,
                                     const struct symbol *alias);

struct tyco_binder *tyco_tree_binder(struct tyco_tree *t, const struct symbol *name,
                                     struct span span);

/* Without a name, the label is `val`. */
struct tyco_label tyco_tree_label(struct tyco_tree *t, const struct symbol *name, struct span span);

struct tyco_method *tyco_tree_method(struct tyco_tree *t, struct tyco_label label,
                                     struct tyco_abstraction code);
struct tyco_binding *tyco_tree_binding(struct tyco_tree *t, const struct tyco_binder *name,
                                       struct tyco_abstraction code);

/* Copies the node into the arena, and gives it an id. */
struct tyco_node *tyco_tree_node(struct tyco_tree *t, const struct tyco_node *node);

/* Marks a node as an expression, once its parts are in it. */
struct tyco_node *tyco_tree_expression(struct tyco_node *e);

struct tyco_binder *tyco_tree_pattern(struct tyco_tree *t, struct span span,
                                      struct tyco_pattern pattern);
struct tyco_field *tyco_tree_field(struct tyco_tree *t, struct tyco_label label, bool alone);
struct tyco_type *tyco_tree_type(struct tyco_tree *t, struct tyco_type type);
struct tyco_type_row *tyco_tree_type_row(struct tyco_tree *t, struct tyco_type_row row);
struct tyco_node *tyco_tree_declare(struct tyco_tree *t, struct span span,
                                    struct tyco_type_declaration declaration);

/* The name "qualifier.name". */
const struct symbol *tyco_tree_qualified(struct tyco_tree *t, const struct symbol *qualifier,
                                         const struct symbol *name);

/* Gives a type to an expression, in the pair of brackets that has just been put round it. */
void tyco_tree_annotate(struct tyco_tree *t, struct tyco_node *e, struct tyco_type *type);

/* Each of these reports the names that its list repeats. */
void tyco_tree_check_methods(struct tyco_tree *t, const struct tyco_method *methods);
void tyco_tree_check_parameters(struct tyco_tree *t, const struct tyco_binder *parameters);
void tyco_tree_check_bindings(struct tyco_tree *t, const struct tyco_binding *bindings);
void tyco_tree_check_fields(struct tyco_tree *t, const struct tyco_field *fields);

/* Makes a `let`, `branch` or `;`. Reports cases that do not suit each other or the source. */
struct tyco_node *tyco_tree_wait(struct tyco_tree *t, enum tyco_kind kind, struct span span,
                                 const struct tyco_node *source, const struct tyco_method *cases);

/* The text between two expressions of a string, or NULL if it is empty. */
struct tyco_node *tyco_tree_piece(struct tyco_tree *t, const struct symbol *text, struct span span);

/* Joins two parts of a string, of which one may be NULL. */
struct tyco_node *tyco_tree_join(struct tyco_tree *t, struct span span, struct tyco_node *left,
                                 struct tyco_node *right);

#endif
