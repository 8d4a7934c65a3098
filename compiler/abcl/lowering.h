/* From checked ABCL/ST to the intermediate form: the state of the lowering, and the building
 * blocks of the code that it makes.
 *
 * An object becomes one sequential process, with a channel for its messages. A value is a `flat`:
 * the row of machine values that types/abcl/type.h draws. The intermediate form has no assignment,
 * so assigning to a variable just changes which row it stands for in the code that follows.
 *
 * New statements are appended to `arm`. When the object has to wait, loop, or join branches, the
 * code that follows belongs in a method or a new definition, and `arm` is moved there. */
#ifndef COMPILER_ABCL_LOWERING_H
#define COMPILER_ABCL_LOWERING_H

#include "compiler/ir/ir.h"
#include "types/abcl/facts.h"

typedef struct ir_value **flat;

struct lowering {
    struct ir_program *ir;
    const struct abcl_program *program;
    struct abcl_types *types;
    struct arena *arena;
    struct ir_arm *arm;
    struct span span;    /* of the statements being made */
    flat *variables;     /* by node id: the value of each, at this point */
    struct table places; /* from the id of a place in a pattern to its value */
    struct table made;   /* by purpose and id: a definition, or whether a table is listed */
    const struct abcl_node *class;
    bool watched;               /* the run may be traced, so each box says how to show it */
    const struct sink *remarks; /* for the notes that start a listing, or NULL */
    struct buffer text;
};

enum purpose { FOR_CLASS, FOR_EQUALITY, FOR_PRINTING, FOR_LISTING };

flat abcl_values(struct lowering *l, size_t count); /* each starts as the empty tuple */
flat abcl_single(struct lowering *l, struct ir_value *value);
void abcl_copy(flat to, flat from, size_t count);
struct ir_value *abcl_constant(struct lowering *l, const struct abcl_node *node);
uint32_t abcl_item_offset(const struct abcl_type *tuple, uint32_t index);
struct ir_value *abcl_box(struct lowering *l, const struct abcl_type *keyword, flat carried);
flat abcl_unbox(struct lowering *l, const struct abcl_type *keyword, struct ir_value *box);
flat abcl_inject(struct lowering *l, struct ir_value *box, struct abcl_type *keyword,
                 struct abcl_type *whole);
flat abcl_coerce(struct lowering *l, flat value, struct abcl_type *from, struct abcl_type *to);

/* What a tagged value carries, at the greatest type of its tag, given which variant it is. */
flat abcl_contents(struct lowering *l, const struct abcl_variant *variant, struct ir_value *box);

/* Adds to `text` how a trace shows a value of the type. */
void abcl_add_form(struct lowering *l, const struct abcl_type *type);

/* Sends a message with the adjustments of a reference, which has the type `target` and must start
 * with a bare channel. */
struct ir_statement *abcl_send(struct lowering *l, const struct abcl_type *target, flat reference,
                               flat message);
flat abcl_receive(struct lowering *l, struct ir_value *channel, const struct abcl_type *type,
                  const struct symbol *awaiting);

/* Appends a switch on the index of a tagged value, and returns its `count` arms. Variant N takes
 * the arm `arms[N]`. If there is only one arm, it is the current one and nothing is appended. */
struct ir_arm *abcl_switch(struct lowering *l, struct abcl_type *type, struct ir_value *index,
                           const uint32_t *arms, uint32_t count);

/* The branches of one form, and how they meet again: call abcl_fork before them,
 * abcl_branch and abcl_exit round each, and abcl_join after them for the result. */
struct join {
    struct ir_arm *start;
    struct abcl_nodes variables;
    flat before;            /* their values where the branches part */
    uint32_t result, width; /* the widths of the result, and of it and the variables */
    struct exit *exits;
    bool moved; /* some branch has waited or looped, and so left its arm */
};

uint32_t abcl_width(struct abcl_nodes variables);

/* Makes the values, in order, those of the variables. */
void abcl_scatter(struct lowering *l, struct abcl_nodes variables, flat values);

struct join abcl_fork(struct lowering *l, const struct abcl_node *node, uint32_t result_width);
void abcl_branch(struct lowering *l, struct join *join, struct ir_arm *arm);

/* Ends the branch that began at `began`. With no result, it has stopped the program. */
void abcl_exit(struct lowering *l, struct join *join, const struct ir_arm *began, flat result);
flat abcl_join(struct lowering *l, struct join *join);

/* Calls a new definition with `values`, and goes on in its body. Replaces the values by its
 * parameters. */
struct ir_definition *abcl_enter(struct lowering *l, flat values, uint32_t count);

/* Starts a loop: a definition whose parameters are the variables that `node` assigns.
 * abcl_repeat goes round again, with their latest values. */
struct ir_definition *abcl_loop(struct lowering *l, const struct abcl_node *node);
void abcl_repeat(struct lowering *l, const struct abcl_node *node, struct ir_definition *loop);

/* Appends a conditional, and returns its two arms. */
struct ir_arm *abcl_if(struct lowering *l, struct ir_value *test);

/* The value of `test ? yes : no`. */
struct ir_value *abcl_pick(struct lowering *l, struct ir_value *test, struct ir_value *yes,
                           struct ir_value *no);

/* Waits at the channel of a sync2, and gives the reply. */
flat abcl_await_reply(struct lowering *l, const struct abcl_node *sync, struct ir_value *channel);
flat abcl_reply_destination(struct lowering *l, const struct abcl_node *node);

/* The channel that the first value of a reference of type `target` leads to. */
struct ir_value *abcl_channel(struct lowering *l, const struct abcl_type *target,
                              struct ir_value *address);

/* Like abcl_send, through any reference. `quoted` is its source, for --stuck, or NULL. */
void abcl_send_to(struct lowering *l, const struct abcl_type *target, flat reference, flat message,
                  const struct symbol *quoted);

#endif
