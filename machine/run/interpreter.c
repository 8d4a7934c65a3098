/* The threaded interpreter: one function, one label for each step, and a computed goto at the end
 * of each. The bodies are in the headers beside this file. */
#include "machine/run/interpreter.h"

#include "machine/core/machine.h"
#include "machine/primitives/function.h"
#include "machine/run/calls.h"
#include "machine/run/inlined.h"
#include "machine/run/steps.h"
#include "machine/site/far.h"

/* Sends to a service, a data cell or a long queue. */
__attribute__((noinline)) static void send_slowly(struct machine *m, struct frame *fp,
                                                  const union code *pc, bool ends_body) {
    COPY_ARGUMENTS(m->arguments, THIS(send)->arguments, THIS(send)->count.number)
    channel_send(m, cell_of(REG(THIS(send)->channel)), (int32_t)(&THIS(send)->slot - m->image.code),
                 m->arguments, (size_t)THIS(send)->count.number,
                 ends_body ? FROM_END_OF_BODY : FROM_BODY);
}

__attribute__((noinline)) static void launch(struct machine *m, struct frame *fp,
                                             const union code *pc) {
    COPY_ARGUMENTS(m->arguments, THIS(launch)->arguments, THIS(launch)->count.number)
    m->pc = pc;
    far_launch(m, REG(THIS(launch)->site), THIS(launch)->entry.to,
               THIS(launch)->header.header.words, m->arguments, (size_t)THIS(launch)->count.number);
}

/* With no machine, only gives out the addresses of its labels. */
__attribute__((noinline)) static const void *const *interpret(struct machine *m) {
#define X(name) &&step_##name,
#define PAIR(first, second) &&step_##first##_then_##second,
#define CHAIN(first, second, input) &&step_##first##_into_##second##_##input,
    static const void *const bodies[] = {SIMPLE_STEPS(X) PAIRED_STEPS(PAIR) CHAINED_STEPS(CHAIN)};
#undef CHAIN
#undef PAIR
#undef X
    if (!m)
        return bodies;
    const union code *pc;
    struct frame *fp = NULL;
    value *hp;
    struct cell *stack;
    intptr_t fuel;
    value latest = 0;
    RESTORE;

idle:
    fp = NULL;
schedule:
    SAVE;
    fp = scheduler_next(&m->scheduler, fp);
    if (!fp)
        return NULL;
    RESTORE;
    pc = fp->pc;
    DISPATCH;
pause:
    fp->pc = pc;
    fuel++;
    goto schedule;
wait_slowly:
    fp->pc = THIS(wait)->table.to;
    SAVE;
    channel_wait(m, fp, cell_of(REG(THIS(wait)->channel)));
    RESTORE;
    DO_END

#define X(name) step_##name : DO_##name DISPATCH;
    SIMPLE_STEPS(X)
#undef X
#define X(first, second) step_##first##_then_##second : DO_##first DO_##second DISPATCH;
    PAIRED_STEPS(X)
#undef X
#define X(first, second, input)                           \
    step_##first##_into_##second##_##input : DO_##first { \
        enum { FED = (input) };                           \
        DO_##second DISPATCH;                             \
    }
    CHAINED_STEPS(X)
#undef X

    ARITHMETIC_FAILURES
}

const void *const *interpreter_bodies(void) {
    return interpret(NULL);
}

void interpreter_run(struct machine *m) {
    interpret(m);
}
