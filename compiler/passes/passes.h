/* The passes over the intermediate form, one file each. */
#ifndef COMPILER_PASSES_PASSES_H
#define COMPILER_PASSES_PASSES_H

#include "compiler/ir/ir.h"

/* Puts an object ahead of a variant that its own body has made. It comes first. */
void ir_overtake(struct ir_program *ir);

/* Calls goal_open before the object of each goal. */
void ir_open_goals(struct ir_program *ir);

/* Closes every definition: the outer variables that it needs become further parameters. Returns
 * false after reporting a limit. */
bool ir_lift(struct ir_program *ir);

/* Gives each object that does not end its body a definition of its own, to be lifted. */
void ir_outline(struct ir_program *ir);

/* Marks the objects that await a reply although no derived form says so, for the observers. */
void ir_note_callers(struct ir_program *ir);
void ir_mark_awaited(struct ir_program *ir);

/* Gives library definitions the user's call that they serve, copying them where calls differ. It
 * comes last, after lifting. */
void ir_blame(struct ir_program *ir);

/* Runs all the passes below, which need a lifted program. */
void ir_optimise(struct ir_program *ir, bool keeps_checks);

/* The two halves of leaving out the checks of check.tyco. The second returns whether there were
 * any. */
void ir_find_notes(struct ir_program *ir);
bool ir_drop_checks(struct ir_program *ir);

void ir_fold(struct ir_program *ir);
void ir_prune(struct ir_program *ir);
void ir_make_data(struct ir_program *ir);
void ir_sink(struct ir_program *ir);
void ir_lay_out(struct ir_program *ir);
void ir_peel(struct ir_program *ir);
void ir_join(struct ir_program *ir);
void ir_place(struct ir_program *ir);

/* What specialising may still copy, and still read, in statements and operands. */
struct specialising {
    size_t growth, effort;
};

/* These return whether they changed anything, and leave work for ir_fold. Inlining takes the size
 * of what it copies from the budget. */
bool ir_inline(struct ir_program *ir, size_t *budget);
bool ir_specialise(struct ir_program *ir, struct specialising *left);
bool ir_open_variants(struct ir_program *ir);
bool ir_remove_replies(struct ir_program *ir);

#endif
