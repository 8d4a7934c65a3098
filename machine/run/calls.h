/* The steps that call and return without a reply channel: the text of their bodies.
 *
 * Where a callee does nothing with its reply but answer it (see machine/load/replies.h), INVOKE
 * passes it the caller's frame, which waits in no queue. The same callee may get a real channel
 * from another caller, so RETURN looks at which it has, and is a SEND_END for a channel. The bodies
 * run in the same order either way, and burn the same fuel. */
#ifndef MACHINE_RUN_CALLS_H
#define MACHINE_RUN_CALLS_H

#include "machine/run/steps.h"

/* The caller waits at its one method's entry, where the collector takes the parameter as live. */
#define DO_INVOKE(n)                                                                     \
    {                                                                                    \
        struct frame *child = (struct frame *)hp;                                        \
        hp += THIS(invoke)->header.header.words;                                         \
        child->header = THIS(invoke)->header.header;                                     \
        COPY_INPUTS(child->registers, THIS(invoke)->arguments, n)                        \
        *frame_register(child, THIS(invoke)->reply.number) = latest = value_of_cell(fp); \
        REG(THIS(invoke)->parameter) = 0;                                                \
        fp->next = NULL;                                                                 \
        fp->pc = THIS(invoke)->method.to;                                                \
        fp = child;                                                                      \
        pc = THIS(invoke)->entry.to;                                                     \
        PAUSE_IF_DUE                                                                     \
    }

/* A frame that returns is dead. If nothing has been allocated after it, its room is used again, so
 * a recursion that only computes stays in the same few lines of the cache. */
#define RETURN(n)                                                                                \
    {                                                                                            \
        struct frame *caller = cell_of(INPUT(FED_CALLER, REG(THIS(send)->channel)));             \
        if (!JUST_INVOKED && UNLIKELY(caller->header.kind != CELL_FRAME))                        \
            goto step_SEND_END##n;                                                               \
        if (!JUST_INVOKED)                                                                       \
            heap_barrier(&m->heap, caller);                                                      \
        const union code *entry = caller->pc;                                                    \
        value *parameters = frame_register(caller, entry[CODE_ARGUMENTS].number);                \
        COPY_INPUTS(parameters, THIS(send)->arguments, n)                                        \
        if (JUST_INVOKED || LIKELY((value *)fp + fp->header.words == hp && hp != m->heap.start)) \
            hp = (value *)fp;                                                                    \
        fp = caller;                                                                             \
        pc = entry;                                                                              \
        START_BODY                                                                               \
    }

/* Whether the same sequence has made the call, so that the caller was running a moment ago. */
#define JUST_INVOKED ((int)FED == FED_CALLER)

#define DO_RETURN0 RETURN(0)
#define DO_RETURN1 RETURN(1)
#define DO_INVOKE0 DO_INVOKE(0)
#define DO_INVOKE1 DO_INVOKE(1)
#define DO_INVOKE2 DO_INVOKE(2)
#define DO_INVOKE3 DO_INVOKE(3)
#define DO_INVOKE4 DO_INVOKE(4)
#define DO_INVOKE5 DO_INVOKE(5)
#define DO_INVOKEN DO_INVOKE(THIS(invoke)->count.number)

/* A jump whose target is a RETURN1, as in the base case of a recursion. */
#define DO_RETURN_JEQ JUMP_IF(==, DO_RETURN1)
#define DO_RETURN_JNE JUMP_IF(!=, DO_RETURN1)
#define DO_RETURN_JLT JUMP_IF(<, DO_RETURN1)
#define DO_RETURN_JGE JUMP_IF(>=, DO_RETURN1)
#define DO_RETURN_JIN JUMP_IN_RANGE(DO_RETURN1)

#endif
