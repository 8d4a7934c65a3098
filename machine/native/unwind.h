/* How a run-time error learns of the calls on the C stack.
 *
 * The C of each call, and of each call of the machine that can fail where a reply channel is in a C
 * variable, is put between NOTE and NOTED. That declares a variable with a cleanup, which does
 * nothing if the statement ends. So the C compiler keeps it only in its tables for exceptions,
 * where it stays exact however functions are copied into each other. A failure unwinds the stack as
 * an exception would, and the cleanups run, the innermost first. C that is compiled without
 * -fexceptions still works, but its errors name no callers. The heap's slow paths are `nothrow`,
 * since their failures name none either, and a note's values would have to outlast each of them. */
#ifndef MACHINE_NATIVE_UNWIND_H
#define MACHINE_NATIVE_UNWIND_H

#include "machine/native/slowly.h"

extern const struct unwinder native_unwinder;

/* As a note's `wait`: the function keeps its registers in the frame that is given as `reply`. */
#define IN_FRAME UINT32_MAX

/* Notes a function that is being unwound. `wait` is the instruction at which it awaits a call, or
 * 0. `reply` is the channel on which it owes an answer: NO_CHANNEL if there is none, and NEW_REPLY
 * if it owes that to its C caller. Only then does the unwinding go on. */
void native_note(struct machine *m, uint32_t wait, value reply) __attribute__((cold, nothrow));

/* A step that fails, and the channel on which its function owes an answer. That is NEW_REPLY if the
 * notes are to find it. A note for every sum would keep a register busy. */
struct step_owing {
    const union code *pc;
    value reply;
};

#define AT(word, reply) ((struct step_owing){&code[word], reply})

_Noreturn void native_fail_arithmetic(struct machine *m, struct step_owing at, bool by_zero)
    __attribute__((cold));
_Noreturn void native_fail_truncation(struct machine *m, struct step_owing at, double number)
    __attribute__((cold));
_Noreturn void native_fail_index(struct machine *m, struct step_owing at, value array, value index)
    __attribute__((cold));

struct note {
    struct machine *m;
    uint32_t wait;
    value reply;
    bool is_done;
};

ALWAYS_INLINE void leave_note(const struct note *note) {
    if (!note->is_done)
        native_note(note->m, note->wait, note->reply);
}

#define NOTE(wait, reply) \
    {                     \
        struct note note __attribute__((cleanup(leave_note))) = { m, wait, reply, false }
#define NOTED            \
    note.is_done = true; \
    }

/* A called function that has had to make its reply channel still has its caller on the C stack. */
ALWAYS_INLINE value unless_returned(struct answer answer, value reply) {
    return answer.label == AWAITED && answer.value == reply ? NEW_REPLY : reply;
}

#endif
