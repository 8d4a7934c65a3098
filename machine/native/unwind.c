#include "machine/native/unwind.h"

#include "machine/primitives/inline.h"
#include "machine/primitives/primitives.h"

#include <unwind.h>

/* What must outlast the stack that is being unwound. */
struct unwinding {
    struct _Unwind_Exception exception;
    const struct instruction *last; /* where the outermost function so far stands */
    value owed;                     /* see owe */
};

static _Noreturn void finish(struct machine *m, value reply) {
    memory_free(m->unwinding);
    m->unwinding = NULL;
    machine_fail_owing(m, reply);
}

/* Is asked at each C frame. There are no notes beyond native_run's. */
static _Unwind_Reason_Code stop_at_driver(int version, _Unwind_Action actions,
                                          _Unwind_Exception_Class kind,
                                          struct _Unwind_Exception *exception,
                                          struct _Unwind_Context *context, void *machine) {
    struct machine *m = machine;
    (void)version, (void)kind, (void)exception;
    if (actions & _UA_END_OF_STACK || _Unwind_GetCFA(context) >= m->stack_limit + m->stack_bytes)
        finish(m, NO_CHANNEL);
    return _URC_NO_REASON;
}

/* A failing function that knows the channel it owes is spared the unwinding. */
static void owe(struct machine *m, value reply) {
    if (reply == NEW_REPLY)
        return;
    m->unwinding = memory_allocate(1, sizeof *m->unwinding);
    m->unwinding->owed = reply;
}

void native_fail_arithmetic(struct machine *m, struct step_owing at, bool by_zero) {
    owe(m, at.reply);
    machine_fail(m, at.pc, by_zero ? DIVISION_BY_ZERO : INTEGER_OVERFLOW);
}

void native_fail_truncation(struct machine *m, struct step_owing at, double number) {
    owe(m, at.reply);
    m->pc = at.pc;
    primitive_integer_of_real(m, (value[]){real_new(&m->heap, number)});
    __builtin_unreachable();
}

void native_fail_index(struct machine *m, struct step_owing at, value array, value index) {
    owe(m, at.reply);
    m->pc = at.pc;
    primitive_array_get(m, (value[]){array, index});
    __builtin_unreachable();
}

/* It returns only if there is nothing to unwind, or no table to do it by. */
static value failing(struct machine *m, const union code *pc) {
    const struct instruction *instruction = image_instruction(&m->image, pc);
    callers_add(m, instruction);
    if (m->unwinding)
        finish(m, m->unwinding->owed);
    if (!instruction->reply)
        return NO_CHANNEL;
    m->unwinding = memory_allocate(1, sizeof *m->unwinding);
    m->unwinding->last = instruction;
    _Unwind_ForcedUnwind(&m->unwinding->exception, stop_at_driver, m);
    finish(m, NO_CHANNEL);
}

void native_note(struct machine *m, uint32_t wait, value reply) {
    struct unwinding *u = m->unwinding;
    if (wait == IN_FRAME)
        finish(m, ((struct frame *)cell_of(reply))->registers[u->last->reply - 1]);
    const struct instruction *awaiting = &m->image.program->instructions.items[wait];
    /* A send that fails comes just before its own wait, which has not begun. */
    if (wait && awaiting != u->last + 1) {
        callers_add(m, awaiting);
        u->last = awaiting;
    }
    if (reply != NEW_REPLY)
        finish(m, reply);
}

static const struct instruction *waiting(const struct machine *m, const struct frame *frame,
                                         value *reply) {
    const struct instruction *wait = image_instruction(&m->image, frame->pc);
    uint32_t index = wait->reply - 1;
    bool is_kept =
        wait->reply &&
        frame->pc[CODE_LIVE - (ptrdiff_t)(index / LIVE_BITS)].constant >> index % LIVE_BITS & 1;
    *reply = is_kept ? frame->registers[index] : NO_CHANNEL;
    return wait;
}

const struct unwinder native_unwinder = {.failing = failing, .waiting = waiting};
