/* Questions about the intermediate form that several passes ask. */
#ifndef COMPILER_IR_SURVEY_H
#define COMPILER_IR_SURVEY_H

#include "compiler/ir/ir.h"

enum { SURVEY_LIMIT = 256 };

/* What some arms contain, at any depth. To keep compiling linear, the search gives up at
 * SURVEY_LIMIT statements and operands, and then answers true to everything. */
struct survey {
    uint32_t size;
    bool objects, instantiations;
    bool serves;    /* they have objects other than those that end an arm, at a new channel */
    bool recursive; /* they instantiate the definition asked about */
};

struct survey survey_arms(const struct ir_arm *arms, uint32_t count,
                          const struct ir_definition *definition);

/* Whether the statement may touch the queue of objects at a channel that its definition was given.
 * Code that does not can run before its caller's objects are queued, and nothing can tell. */
static inline bool survey_shares_queue(const struct ir_statement *s) {
    return s->kind == IR_PLACE ||
           (s->kind == IR_OBJECT && !ir_is_assigned_by(s->operands[IR_CHANNEL], IR_NEW)) ||
           (s->kind == IR_PRIMITIVE && primitive_has(s->primitive, TRAIT_QUEUES));
}

/* A late call: an instantiation after which its body does nothing that the new process could
 * notice. The new process may therefore be run on the spot, which is the same as a schedule in
 * which it goes next. An object can be late too, and then so is the body that it triggers. */
struct late_call {
    struct ir_statement *statement;
    bool final;                        /* nothing at all follows */
    uint32_t objects;                  /* that follow in its body */
    const struct ir_statement *object; /* the nearest of those, or NULL */
};

typedef VECTOR(struct late_call) late_call_list;

/* Replaces the list's contents by the definition's late statements of one kind. Each comes before
 * those that it holds, and those of one arm are listed backwards. */
void survey_late_calls(struct ir_definition *definition, enum ir_kind kind, late_call_list *calls);

/* Whether the object's channel is new in its own arm, so that nothing older can be that channel. */
bool survey_is_just_made(const struct ir_statement *object);

#endif
