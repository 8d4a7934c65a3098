/* Writing one C function. machine/native/native.h defines all that the C uses. */
#ifndef COMPILER_NATIVE_WRITER_H
#define COMPILER_NATIVE_WRITER_H

#include "bytecode/excerpt.h"
#include "compiler/native/layout.h"

/* An instruction may be written once for each of these that can hold when it is reached. */
enum phase {
    PHASE_OWING,     /* the C function's caller is owed an answer, and no reply channel exists */
    PHASE_FREE,      /* nothing is owed, or `answer` holds what is to be returned */
    PHASE_RESTARTED, /* the same, after a method has started its procedure again */
    PHASES
};

struct writer {
    struct buffer *c;
    const struct layout *layout;
    struct excerpts *excerpts;
    struct unit u;
    enum function_kind kind;
    bool cold;              /* its size matters more than its speed */
    uint32_t reply;         /* the register that stands for the caller, or NO_REGISTER */
    bool owns_frame;        /* `fp` is this process's own */
    bool stateless;         /* the function is for such a method */
    bool in_line;           /* sends and waits are worth their full code */
    uint32_t from, to;      /* the instructions that this C function may hold */
    bool *labelled[PHASES]; /* by instruction: whether a goto leads there */
    enum phase phase;
    uint32_t at;
    register_set reals;     /* which registers are doubles at this point */
    uint32_t extra_answers; /* the most values, beyond the first, that `answer` must keep */
    bool leaves;            /* by the label `leave` */
    unsigned depth;         /* of braces */
    struct place shown;
};

/* Fill in the writer's first six members. `start` is the method's instruction, or 0. */
void write_prototype(struct writer *w, uint32_t start);
void write_function(struct writer *w, uint32_t start);

/* After write_prototype: whether the function is copied into its callers, so all must see it. */
bool is_copied_in(const struct writer *w, uint32_t start);

#endif
