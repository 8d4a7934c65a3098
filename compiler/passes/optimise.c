/* Runs the optimising passes, in rounds, because each makes work for the others. A pass may settle
 * the order of steps that the language leaves free, but never allows a run that was impossible
 * before. Here inlining and the removal of a reply work together:
 *
 *     def Twice(n, r) = r![n + n]               x := a + a
 *     let x = Twice[a] in            becomes    put_integer(x)
 *     io!puti[x]
 */
#include "compiler/passes/passes.h"

enum {
    ROUNDS = 5,
    FREE_GROWTH = 50000, /* what inlining may add, beyond the program's own size */
    EFFORT = 32,         /* how many times as much specialising may read as it may add */
};

/* Folding twice lets a variable that has lost all but one assignment be replaced as well. */
static void tidy(struct ir_program *ir) {
    ir_fold(ir);
    ir_fold(ir);
    ir_prune(ir);
    ir_make_data(ir);
    ir_sink(ir);
}

void ir_optimise(struct ir_program *ir, bool keeps_checks) {
    size_t budget = ir->value_count + (size_t)FREE_GROWTH;
    struct specialising left = {.growth = budget, .effort = budget * EFFORT};
    if (!keeps_checks)
        ir_find_notes(ir);
    tidy(ir);
    /* Functions go first, since inlining can leave other steps behind their calls. */
    for (int round = 0; round < ROUNDS && ir_specialise(ir, &left); round++)
        tidy(ir);
    for (int round = 0, changed = true; changed && round < ROUNDS; round++) {
        changed = ir_inline(ir, &budget);
        if (changed)
            tidy(ir);
        bool opened = ir_open_variants(ir);
        if (ir_remove_replies(ir) || opened) {
            changed = true;
            tidy(ir);
        }
        if (changed && ir_specialise(ir, &left))
            tidy(ir);
    }
    if (!keeps_checks && ir_drop_checks(ir))
        tidy(ir);
    ir_join(ir);
    ir_place(ir);
    ir_lay_out(ir);
    ir_peel(ir);
}
