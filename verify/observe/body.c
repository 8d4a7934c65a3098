/* The interpreter for observed runs. It shares the code for arithmetic and jumps with the normal
 * one. For channels and processes it calls hooks.c, and it returns after each body. */
#include "machine/outside/console.h"
#include "machine/run/compute.h"
#include "verify/observe/narrate.h"
#include "verify/observe/sites.h"

#define DISPATCH goto * pc->body
#define MACHINE o->m
#define BURN(amount) scheduler_burn(&o->m->scheduler, amount)
#define FAIL(message) machine_fail(o->m, pc, message)

/* With no observer, only gives out the addresses of its labels. Otherwise it returns them if the
 * body has ended, and NULL if it was stopped. */
__attribute__((noinline)) static const void *const *interpret(struct observer *o,
                                                              struct frame *fp) {
#define X(name) [STEP_##name] = &&step_##name,
    static const void *const bodies[STEP_COUNT] = {COMPUTING_STEPS(X) X(PRIMITIVE) X(TUPLEN) X(
        NEW) X(END) X(WAIT_N) X(SENDN) X(SPAWNN) X(PLACEN) X(LAUNCH)};
#undef X
    if (!o)
        return bodies;
    const union code *pc = fp->pc;
    value latest = 0;
    DISPATCH;

#define X(name) step_##name : DO_##name DISPATCH;
    COMPUTING_STEPS(X)
#undef X

step_PRIMITIVE:
    o->m->pc = pc;
    COPY_ARGUMENTS(o->m->arguments, THIS(primitive)->arguments, THIS(primitive)->count.number)
    if (!observe_primitive(o, (enum primitive)THIS(primitive)->primitive.number,
                           &REG(THIS(primitive)->result)))
        return NULL;
    NEXT(primitive, THIS(primitive)->count.number)
    DISPATCH;
step_TUPLEN : {
    struct tuple *tuple = heap_allocate(&o->m->heap, CELL_TUPLE, THIS(tuple)->header.header.words);
    COPY_ARGUMENTS(tuple->items, THIS(tuple)->items, THIS(tuple)->count.number)
    REG(THIS(tuple)->result) = value_of_cell(tuple);
    NEXT(tuple, THIS(tuple)->count.number)
    DISPATCH;
}
step_NEW:
    REG(THIS(new)->result) =
        observe_new(o, image_instruction(&o->m->image, pc)->operands[NEW_NAME]);
    NEXT(new, 0)
    DISPATCH;
step_SENDN:
    if (!observe_send(o, fp, pc))
        return NULL;
    NEXT(send, THIS(send)->count.number)
    DISPATCH;
step_SPAWNN:
step_PLACEN:
    observe_spawn(o, fp, pc, image_instruction(&o->m->image, pc)->opcode == OP_PLACE);
    NEXT(spawn, THIS(spawn)->count.number)
    DISPATCH;
step_LAUNCH:
    o->m->pc = pc;
    observe_launch(o, fp, pc);
    NEXT(launch, THIS(launch)->count.number)
    DISPATCH;
step_WAIT_N:
    observe_wait(o, fp, pc);
step_END:
    return bodies;

    ARITHMETIC_FAILURES
}

const void *const *observer_bodies(void) {
    return interpret(NULL, NULL);
}

/* For a body whose failure may end only its site. A trial has no such effect: it is stopped. */
static bool run_in_site(struct observer *o, struct frame *frame) {
    struct machine *m = o->m;
    jmp_buf *outer = m->stop, here;
    m->stop = &here;
    if (setjmp(here) == 0) {
        bool ended = interpret(o, frame) != NULL;
        m->stop = outer;
        return ended;
    }
    m->stop = outer;
    if (o->trial || !sites_contain_failure(o, o->site))
        machine_stop(m, m->status);
    if (o->soup) /* a read that has failed leaves its request behind */
        m->console->requests = (struct queue){0};
    return true;
}

bool observer_run_body(struct observer *o, struct frame *frame) {
    o->site = frame_marks(frame)->site;
    if (site_is_over(o, o->site))
        return true;
    o->m->pc = frame->pc;
    o->lane = frame_marks(frame)->lane;
    o->spawned = 0;
    if (o->narrates)
        narrate_body(o, frame);
    return site_may_end(o, o->site) ? run_in_site(o, frame) : interpret(o, frame) != NULL;
}
