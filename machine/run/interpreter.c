/* The threaded interpreter: one function, one label for each step, and a computed goto at the end
 * of each. The bodies are in the headers beside this file. */
#include "machine/run/interpreter.h"

#include "machine/core/machine.h"
#include "machine/load/sequences.h"
#include "machine/primitives/function.h"
#include "machine/run/calls.h"
#include "machine/run/inlined.h"
#include "machine/run/reals.h"
#include "machine/run/steps.h"
#include "machine/site/far.h"

/* Sends to a service, a data cell or a long queue. */
__attribute__((noinline)) static void send_slowly(struct machine *m, struct frame *fp,
                                                  const union code *pc, bool ends_body) {
    COPY_ARGUMENTS(m->arguments, THIS(send)->arguments, THIS(send)->count.number)
    BLAME;
    channel_send(m, cell_of(REG(THIS(send)->channel)), (int32_t)(&THIS(send)->slot - m->image.code),
                 m->arguments, (size_t)THIS(send)->count.number,
                 ends_body ? FROM_END_OF_BODY : FROM_BODY);
}

__attribute__((noinline)) static void launch(struct machine *m, struct frame *fp,
                                             const union code *pc) {
    COPY_ARGUMENTS(m->arguments, THIS(launch)->arguments, THIS(launch)->count.number)
    BLAME;
    far_launch(m, REG(THIS(launch)->site), THIS(launch)->entry.to,
               THIS(launch)->header.header.words, m->arguments, (size_t)THIS(launch)->count.number);
}

#define LABEL(a, b, i, c, j, d, k, e, l) \
    sequence_##a##_##b##_##i##_##c##_##j##_##d##_##k##_##e##_##l

#define DO_NONE
#define FED_STEP(body, input)   \
    {                           \
        enum { FED = (input) }; \
        body                    \
    }

/* With no machine, only gives out the addresses of its labels: the steps', then the sequences'. */
__attribute__((noinline)) static const void *const *interpret(struct machine *m) {
#define X(name) &&step_##name,
#define SEQUENCE(...) &&LABEL(__VA_ARGS__),
    static const void *const bodies[] = {SIMPLE_STEPS(X) SEQUENCES(SEQUENCE)};
#undef SEQUENCE
#undef X
    if (!m)
        return bodies;
    const union code *pc;
    struct frame *fp = NULL;
    value *hp;
    struct cell *stack;
    intptr_t fuel;
    value latest = 0;
    double real;
    RESTORE;

idle:
    fp = NULL;
schedule:
    SAVE;
    m->frame = NULL;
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
    m->frame = NULL;
    channel_wait(m, fp, cell_of(REG(THIS(wait)->channel)));
    RESTORE;
    DO_END
keep_in_cell:
    KEEP_IN_CELL
    DISPATCH;

#define X(name) step_##name : DO_##name DISPATCH;
    SIMPLE_STEPS(X)
#undef X
#define X(a, b, i, c, j, d, k, e, l)                                                             \
    LABEL(a, b, i, c, j, d, k, e, l)                                                             \
        : DO_##a FED_STEP(DO_##b, i) FED_STEP(DO_##c, j) FED_STEP(DO_##d, k) FED_STEP(DO_##e, l) \
              DISPATCH;
    SEQUENCES(X)
#undef X

    ARITHMETIC_FAILURES
}

const void *const *interpreter_bodies(void) {
    return interpret(NULL);
}

static value reply_in(const struct frame *frame, const struct instruction *instruction) {
    return instruction->reply ? frame->registers[instruction->reply - 1] : 0;
}

/* A failure between bodies, or one that is blamed on an earlier step, has no frame. */
value interpreter_failing(struct machine *m, const union code *pc) {
    if (!m->frame || pc != m->pc)
        return 0;
    callers_add(m, image_instruction(&m->image, pc));
    return reply_in(m->frame, image_instruction(&m->image, pc));
}

/* The word before a table belongs to its wait, and that before a method's entry to the method. */
const struct instruction *interpreter_waiting(const struct machine *m, const struct frame *frame,
                                              value *reply) {
    const struct instruction *wait = image_instruction(&m->image, frame->pc - 1);
    *reply = reply_in(frame, wait);
    return wait;
}

const struct unwinder interpreter_unwinder = {.failing = interpreter_failing,
                                              .waiting = interpreter_waiting};

void interpreter_run(struct machine *m) {
    m->unwinder = &interpreter_unwinder;
    interpret(m);
}
