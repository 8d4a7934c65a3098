/* The state of writing one C function. machine/native/native.h defines all that the C uses. */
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

static inline const char *phase_name(enum phase phase) {
    return phase == PHASE_OWING ? "owing" : phase == PHASE_FREE ? "at" : "again";
}

struct writer {
    struct buffer *c;
    const struct layout *layout;
    struct excerpts *excerpts;
    struct unit u;
    enum function_kind kind;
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

/* A short piece of C. */
struct piece_of_c {
    char text[80];
};

/* Each of these writes a line, but the second, which only indents. */
void write_line(struct writer *w, const char *format, ...) __attribute__((format(printf, 2, 3)));
void start_line(struct writer *w);
void open_block(struct writer *w, const char *format, ...) __attribute__((format(printf, 2, 3)));
void close_block(struct writer *w);

/* Adds text to a C comment, whatever it holds. */
void add_comment_text(struct buffer *c, const char *text);

/* A register as a variable; and what an operand holds, as a value or as a double. */
struct piece_of_c register_name(const struct writer *w, uint32_t index);
struct piece_of_c value_in(const struct writer *w, uint32_t operand);
struct piece_of_c real_in(const struct writer *w, uint32_t operand);

/* The word of `code` for the current instruction, or for a later one. */
static inline uint32_t code_word(const struct writer *w, uint32_t ahead) {
    return w->u.procedure->first + w->at + ahead;
}

/* Adds ", v" for each of the registers. */
void add_values(struct writer *w, const uint32_t *registers, uint32_t count);

/* Adds the registers as an array and its length. */
void add_array(struct writer *w, const uint32_t *registers, uint32_t count);

/* Makes values of those among the registers that are doubles. */
void write_boxing(struct writer *w, register_set registers);

/* Goes to an instruction. `reals` stays as it is, for what follows a conditional jump. */
void write_goto(struct writer *w, enum phase phase, uint32_t target);

/* Each writes the current instruction. The second returns whether the next one can follow. */
void write_computation(struct writer *w, const struct instruction *instruction);
bool write_process_step(struct writer *w, const struct instruction *instruction);

/* From process.c. All but the last leave the C function, or go to its start. */
void write_exit(struct writer *w);
void write_ready(struct writer *w, uint32_t word, register_set live);
void write_wait(struct writer *w, uint32_t wait, const char *channel);
void write_loop(struct writer *w, const struct instruction *spawn);
void write_note(struct writer *w, const struct unit *u, uint32_t wait);

/* Goes on in a method, whose arguments are in the array `rest`, but for the `first` if it is given.
 */
void write_arrival(struct writer *w, uint32_t method, const char *first, const char *rest);

/* From calls.c: the three instructions of a call, and what a function does with its own reply. */
void write_c_call(struct writer *w);
void write_reply_use(struct writer *w, enum reply_use use);

/* Saves the process in a frame that is ready at a word of `code`, and leaves the function. */
void write_pause(struct writer *w, uint32_t word, register_set live);

void write_prototype(struct writer *w, uint32_t start);
void write_function(struct writer *w, uint32_t start);

#endif
