/* The intermediate form, which every language is lowered to: a first-order process language.
 *
 * A program is a flat list of definitions. Code is made of arms: an arm is a list of statements,
 * with the parameters that it binds. A definition's body is an arm, a conditional has two, and an
 * object has one for each method. Statements run in order, as one indivisible step; after either
 * arm of a conditional, the next statement follows. Until ir_lift has run, a definition may use the
 * variables of the definition that it was written in.
 *
 * A variable is assigned once, or once in each arm of a conditional, and never changes after. */
#ifndef COMPILER_IR_IR_H
#define COMPILER_IR_IR_H

#include "bytecode/offer.h"
#include "bytecode/opcodes.h"
#include "bytecode/primitives.h"
#include "support/session.h"

enum ir_value_kind {
    IR_VARIABLE,
    IR_INTEGER,
    IR_BOOLEAN,
    IR_REAL,
    IR_NOTHING,
    IR_STRING,
    IR_FORM, /* as the first item of a tuple, tells a trace how to show the others */
    IR_SERVICE
};

struct ir_service {
    const char *name;
    uint32_t count;
    const struct ir_service_method {
        const char *label;
        enum primitive primitive;
    } * methods;
    const struct offer *offer; /* if it is the host's */
};

/* Each is made once, by ir_label, so equal labels have the same address. */
struct ir_label {
    const struct symbol *name;
    const struct symbol *form; /* how a trace shows the message (see FORM_SHOW), or NULL */
};

/* How a reply is awaited; see compiler/passes/callers.c. */
struct ir_awaited {
    struct span call;       /* empty for a call in the library */
    struct ir_value *outer; /* the reply that the awaiting code owes in turn, or NULL */
    bool bypasses;          /* there is no call: `outer` is owed, but its call has yet to be made */
};

struct ir_value {
    enum ir_value_kind kind;
    uint32_t id;
    union {
        int64_t number;              /* an integer, a boolean, or the bits of a real */
        const struct symbol *string; /* also the text of a form */
        const struct ir_service *service;
        struct ir_statement *source; /* what assigns a variable; set by ir_count */
    };
    uint32_t uses, assignments; /* set by ir_count; a parameter has no assignment */
    struct ir_value *became;    /* what folding has put in this variable's place */
    struct ir_awaited *awaited; /* if it is a reply; this outlasts the channel itself */
};

enum ir_kind {
    IR_MOVE,        /* result = operand */
    IR_OPERATE,     /* result = operand `opcode` operand */
    IR_PRIMITIVE,   /* result = primitive(operands) */
    IR_TUPLE,       /* result = the operands, of which there is at least one */
    IR_SELECT,      /* result = the item at `index` of its operand */
    IR_RECORD,      /* result = a record of the operands, one for each of the `fields` */
    IR_FIELD,       /* result = the `field` of its operand */
    IR_WITH,        /* result = a copy of the first operand, with the others for the `fields` */
    IR_NEW,         /* result = a new channel */
    IR_DATA,        /* result = a new channel, at which the definition waits with the operands */
    IR_SEND,        /* the first operand is the channel */
    IR_OBJECT,      /* waits once at its operand */
    IR_INSTANTIATE, /* the definition starts after this body has ended */
    IR_PLACE,       /* the definition's body is a lone object, which is queued now */
    IR_LAUNCH,      /* the definition starts in the site that is the first operand */
    IR_IF,          /* takes its first arm if operand `opcode` operand holds, else its second */
    IR_SWITCH,      /* takes the arm that its table has at the index that its operand gives */
};

/* Where a statement's operands stand. Those of the other kinds are a plain list of arguments. */
enum { IR_MOVED };                   /* a move */
enum { IR_LEFT, IR_RIGHT };          /* an operation or a conditional */
enum { IR_SUBJECT, IR_NEW_FIELDS };  /* the tuple or record that is read, the index of a switch */
enum { IR_CHANNEL, IR_SENT_VALUES }; /* an object has just the channel; a send's values follow */
enum { IR_SITE, IR_LAUNCH_ARGUMENTS };

enum { IR_THEN, IR_ELSE }; /* the arms of a conditional */

struct ir_table {
    uint32_t count;
    uint32_t arms[]; /* each arm is there at least once */
};

/* The names of some fields, in the order of their bytes. Equal lists have the same address. */
struct ir_fields {
    uint32_t count;
    const struct symbol *const *names;
};

struct ir_statement {
    struct ir_statement *next;
    enum ir_kind kind;
    uint32_t count, arm_count;
    struct span span;
    struct ir_value *result, **operands;
    struct ir_arm *arms;
    union {
        enum opcode opcode;
        enum primitive primitive;
        uint32_t index;
        const struct ir_table *table;
        const struct ir_fields *fields;
        const struct symbol *field;
        const struct ir_label *label;
        struct ir_definition *definition;
    };
    /* For messages to the user: the name of a new channel or of a send's target; for an object
     * that awaits a reply, the source text that does so. May be NULL. */
    const struct symbol *name;
    const struct symbol *quoted; /* a send's source text, for --stuck; may be NULL */
    /* The reply that this code owes, or NULL; for an object, one that stands for what it awaits.
     * It is no use of the variable, and only names the callers of a run-time error. */
    struct ir_value *reply;
    bool joins;  /* an object after whose method the next statement follows; set by ir_join */
    bool hidden; /* a send that the compiler made up, which no observer shows */
};

struct ir_arm {
    struct ir_statement *first;
    struct ir_statement *last; /* kept only by ir_append */
    const struct ir_label *label;
    struct span span;
    struct ir_value **parameters;
    uint32_t count;
    bool final; /* nothing of its body runs after it; set by ir_arms */
};

struct ir_definition {
    struct ir_arm body;
    const struct symbol *name;
    const struct symbol *form; /* how a trace shows a call (see FORM_SHOW), or NULL */
    struct span caller; /* for library code, the user's call that it serves; set by ir_blame */
    uint32_t written;   /* parameters that the source shows */
    uint32_t index;     /* in the program's list */
    uint32_t calls;     /* statements that name it; set by ir_count */
    enum data_kind constructs; /* unless DATA_NONE, it is for IR_DATA, and must keep its shape */
    bool required;             /* it is kept even if nothing names it */
};

struct ir_program {
    struct session *session;
    VECTOR(struct ir_definition *) definitions; /* the first is the program's body */
    struct table labels;                        /* from a name and a form to their label */
    struct table variants, fields;              /* see ir/data.c */
    VECTOR(const struct ir_fields *) required_records;
    uint32_t value_count;
    bool ordered;        /* the language itself promises that queues keep their order */
    bool short_turns;    /* the language promises fairness between processes */
    bool overlays_types; /* one variable may hold values of several types, as part of a union */
};

typedef VECTOR(struct ir_arm *) ir_arm_list;
typedef VECTOR(struct ir_statement *) ir_statement_list;

#define IR_EACH(statement, arm) \
    for (struct ir_statement *statement = (arm)->first; statement; statement = statement->next)

struct ir_value *ir_variable(struct ir_program *ir);
struct ir_value *ir_integer(struct ir_program *ir, int64_t number);
struct ir_value *ir_boolean(struct ir_program *ir, bool truth);
struct ir_value *ir_real(struct ir_program *ir, double real);
struct ir_value *ir_nothing(struct ir_program *ir); /* the empty tuple */
struct ir_value *ir_string(struct ir_program *ir, const struct symbol *string);
struct ir_value *ir_form(struct ir_program *ir, const struct symbol *form);
struct ir_value *ir_service(struct ir_program *ir, const struct ir_service *service);
struct ir_value *ir_offer(struct ir_program *ir, const struct offer *offer); /* a host's service */
struct ir_value **ir_values(struct ir_program *ir, size_t count);

/* Gives the reply a copy of `how`, which it returns. */
struct ir_awaited *ir_await(struct ir_program *ir, struct ir_value *reply, struct ir_awaited how);

/* The variable that a noted reply has become by now, or NULL. */
static inline struct ir_value *ir_reply_now(struct ir_value *reply) {
    while (reply && reply->became)
        reply = reply->became;
    return reply && reply->kind == IR_VARIABLE ? reply : NULL;
}

/* `form` may be NULL. */
const struct ir_label *ir_label(struct ir_program *ir, const struct symbol *name, const char *form);

/* The label `val` of a plain message. With no form, it is the one that primitives reply with. */
const struct ir_label *ir_plain_label(struct ir_program *ir, const char *form);

struct ir_definition *ir_define(struct ir_program *ir, const struct symbol *name, struct span span,
                                uint32_t arity);

/* Gives the arm that many fresh parameters. */
void ir_bind(struct ir_program *ir, struct ir_arm *arm, uint32_t count);

/* Makes a statement with room for `count` operands. */
struct ir_statement *ir_statement(struct ir_program *ir, enum ir_kind kind, struct span span,
                                  uint32_t count);
struct ir_statement *ir_move(struct ir_program *ir, struct span span, struct ir_value *result,
                             struct ir_value *operand);

/* A conditional on a boolean, with two empty arms. */
struct ir_statement *ir_if(struct ir_program *ir, struct span span, struct ir_value *test);

/* Appends the arithmetic or comparison to the arm, and returns its result. */
struct ir_value *ir_operate(struct ir_program *ir, struct ir_arm *arm, struct span span,
                            enum opcode opcode, struct ir_value *left, struct ir_value *right);

struct ir_value *ir_operate_on_reals(struct ir_program *ir, struct ir_arm *arm, struct span span,
                                     enum opcode opcode, struct ir_value *left,
                                     struct ir_value *right);

/* Appends a call of the primitive to the arm, and returns its result. */
struct ir_value *ir_primitive(struct ir_program *ir, struct ir_arm *arm, struct span span,
                              enum primitive primitive, struct ir_value *const *arguments);

/* The same, given also a channel, last, on which the result, or nothing, or the primitive's own
 * reply is sent. */
void ir_call_primitive(struct ir_program *ir, struct ir_arm *arm, struct span span,
                       enum primitive primitive, struct ir_value *const *arguments);

/* These append a statement to the arm. No items make the empty tuple, with no statement. */
struct ir_value *ir_tuple(struct ir_program *ir, struct ir_arm *arm, struct span span,
                          struct ir_value *const *items, uint32_t count);
struct ir_value *ir_select(struct ir_program *ir, struct ir_arm *arm, struct span span,
                           struct ir_value *tuple, uint32_t index);
struct ir_value *ir_new(struct ir_program *ir, struct ir_arm *arm, struct span span,
                        const struct symbol *name);
void ir_instantiate(struct ir_program *ir, struct ir_arm *arm, struct span span,
                    struct ir_definition *definition, struct ir_value *const *arguments);
void ir_launch(struct ir_program *ir, struct ir_arm *arm, struct span span, struct ir_value *site,
               struct ir_definition *definition, struct ir_value *const *arguments);

struct ir_statement *ir_send(struct ir_program *ir, struct ir_arm *arm, struct span span,
                             struct ir_value *channel, const struct ir_label *label,
                             struct ir_value *const *values, uint32_t count);

/* An object with one method, which is returned. `awaiting` quotes the source that awaits a reply
 * there, or is NULL. */
struct ir_arm *ir_receive(struct ir_program *ir, struct ir_arm *arm, struct span span,
                          struct ir_value *channel, const struct ir_label *label, uint32_t count,
                          const struct symbol *awaiting);

/* Whether a method has the label `_`. It has no parameters, and takes every message that the other
 * methods of its object don't. */
static inline bool ir_is_default(const struct ir_arm *method) {
    return method->label->name->length == 1 && method->label->name->text[0] == '_';
}

/* Values. These are for the lowering, and come before any pass. */

/* A variant, a tuple or a cell of a list. One that `stays` crosses to other sites as a link. */
struct ir_value *ir_data(struct ir_program *ir, struct ir_arm *arm, struct span span,
                         const struct symbol *label, struct ir_value *const *values, uint32_t count,
                         bool stays);

/* Turns a send into the answer that the variant made by `data` gives on `reply`. */
void ir_answer_as(struct ir_program *ir, struct ir_statement *send, struct ir_value *reply,
                  const struct ir_statement *data);

/* The names are distinct, and in any order. */
struct ir_value *ir_record(struct ir_program *ir, struct ir_arm *arm, struct span span,
                           const struct symbol *const *names, struct ir_value *const *values,
                           uint32_t count);
struct ir_value *ir_field(struct ir_program *ir, struct ir_arm *arm, struct span span,
                          struct ir_value *record, const struct symbol *name);

/* A copy of the record, with those fields replaced. */
struct ir_value *ir_with(struct ir_program *ir, struct ir_arm *arm, struct span span,
                         struct ir_value *record, const struct symbol *const *names,
                         struct ir_value *const *values, uint32_t count);

/* These give the program a constructor that its own code may never use, so that the machine can
 * make such values. */
void ir_require_variant(struct ir_program *ir, struct span span, const struct symbol *label,
                        uint32_t count);
void ir_require_record(struct ir_program *ir, const struct symbol *const *names, uint32_t count);

/* The name's place among the fields, or their count if it has none. */
uint32_t ir_field_index(const struct ir_fields *fields, const struct symbol *name);

/* Defines C(self, v...) = self?asked(r) = r!answer[v...] | C[self, v...] */
struct ir_definition *ir_define_constructor(struct ir_program *ir, struct span span,
                                            enum data_kind kind, const struct ir_label *asked,
                                            const struct ir_label *answer, uint32_t count);

/* The source of a span, on one line and cut if long, with `suffix` after it. */
const struct symbol *ir_quote(struct ir_program *ir, struct span span, const char *suffix);

void ir_add_arms(struct ir_program *ir, struct ir_statement *statement, uint32_t count);
struct ir_statement *ir_append(struct ir_arm *arm, struct ir_statement *statement);

/* Turns the statement into a conditional that always takes a copy of `arm`, whose parameters
 * become the `arguments`. Returns that copy. Folding dissolves the conditional. */
struct ir_arm *ir_substitute(struct ir_program *ir, struct ir_statement *statement,
                             struct ir_arm arm, struct ir_value **arguments);

/* Returns a copy of a definition's body, with fresh variables; the program must be lifted. With a
 * `span`, everything in the copy is placed there. */
struct ir_arm ir_copy(struct ir_program *ir, const struct ir_definition *definition,
                      const struct span *span);

/* The same, as a new definition. */
struct ir_definition *ir_copy_definition(struct ir_program *ir,
                                         const struct ir_definition *definition,
                                         const struct span *span);

/* Whether the statement's operands are just the parameters of `body`, in order. */
bool ir_passes_parameters(const struct ir_statement *statement, const struct ir_arm *body);

bool ir_in_library(const struct ir_program *ir, struct span span);

/* Whether all of the definition's code comes from the library. */
bool ir_is_library_code(const struct ir_program *ir, struct ir_definition *definition);

/* Replaces the list's contents by `root` and all arms within it, each before those it holds. */
void ir_arms(struct ir_arm *root, ir_arm_list *arms);

/* Replaces the list's contents by the arm's own statements. */
void ir_statements(const struct ir_arm *arm, ir_statement_list *statements);

/* Whether nothing of the same body runs after this statement of `arm`. */
static inline bool ir_is_final(const struct ir_arm *arm, const struct ir_statement *statement) {
    return arm->final && !statement->next;
}

/* Whether nothing of the same body runs after the arms of this statement. */
static inline bool ir_ends_body(const struct ir_arm *arm, const struct ir_statement *statement) {
    return (statement->kind == IR_OBJECT && !statement->joins) || ir_is_final(arm, statement);
}

static inline bool ir_branches(const struct ir_statement *statement) {
    return statement->kind == IR_IF || statement->kind == IR_SWITCH;
}

/* Whether nothing can run after the statement. */
static inline bool ir_fails(const struct ir_statement *statement) {
    return statement->kind == IR_PRIMITIVE && statement->primitive == PRIMITIVE_fail;
}

static inline bool ir_names_definition(const struct ir_statement *statement) {
    return statement->kind == IR_INSTANTIATE || statement->kind == IR_PLACE ||
           statement->kind == IR_DATA || statement->kind == IR_LAUNCH;
}

/* Drops the definitions that the program's body can't reach, and counts uses, assignments and
 * calls in the rest. */
void ir_count(struct ir_program *ir);

/* Whether one statement assigns the value, and is of that kind; by the latest ir_count. */
static inline bool ir_is_assigned_by(const struct ir_value *value, enum ir_kind kind) {
    return value->kind == IR_VARIABLE && value->assignments == 1 && value->source->kind == kind;
}

static inline bool ir_is_variant(const struct ir_value *value) {
    return ir_is_assigned_by(value, IR_DATA) &&
           value->source->definition->constructs != DATA_OBJECT;
}

void ir_free(struct ir_program *ir);

#endif
