/* Direct-threaded code, as the loader makes it: which steps there are, and the loaded program. */
#ifndef MACHINE_LOAD_CODE_H
#define MACHINE_LOAD_CODE_H

#include "bytecode/program.h"
#include "machine/load/operands.h"

/* What the observers add to each frame. */
enum { OBSERVED_FRAME_WORDS = 4 };

/* The size of an observer's channels, for which a value that stays must have room. */
enum { OBSERVED_CHANNEL_WORDS = 7 };

/* Steps that copy arguments come in one version for each count below this, and one for any. */
enum { STEP_ARITIES = 6 };

#define STEP_BY_ARITY(X, name) \
    X(name##0) X(name##1) X(name##2) X(name##3) X(name##4) X(name##5) X(name##N)

/* The steps. operands.h gives their layouts, and machine/run/ their bodies. */
// clang-format off
/* These have the name of their instruction, and a second version, _K, for a constant operand. */
#define STEPS_WITH_CONSTANT(X)                                                                     \
    X(MOVE) X(ADD) X(SUB) X(MUL) X(DIV) X(REM) X(EQ) X(NE) X(LT) X(GE) X(GT) X(LE)
#define TESTING_STEPS(X) X(JEQ) X(JNE) X(JLT) X(JGE) X(JIN)
#define COMPUTING_STEPS(X)                                                                         \
    STEPS_WITH_CONSTANT(X)                                                                         \
    X(MOVE_K) X(ADD_K) X(SUB_K) X(MUL_K) X(DIV_K) X(REM_K) X(EQ_K) X(NE_K) X(LT_K) X(GE_K) X(GT_K) \
    X(LE_K) TESTING_STEPS(X) X(JUMP) X(DIV_SHIFT) X(REM_MASK) X(DIV_BY)                            \
    X(REM_BY) X(SELECT) X(SWITCH) X(BURN) X(NOTE) X(FIELD) X(PUT) X(STORE)
/* These have the name of the primitive that they do in line. */
#define INLINED_STEPS(X)                                                                           \
    X(array_length) X(array_get) X(array_set) X(string_length) X(string_byte)                      \
    X(bits_and) X(bits_or) X(bits_xor) X(bits_not) X(bits_shift_left) X(bits_shift_right)          \
    X(bits_wrap_add) X(bits_wrap_multiply) X(bits_count)                                       \
    X(string_compare) X(value_equal) X(value_less) X(value_less_equal)
/* So have these, but they work on the held real. */
#define REAL_FUNCTION_STEPS(X)                                                                     \
    X(real_negate) X(real_floor) X(real_sqrt) X(real_exp) X(real_log) X(real_sin) X(real_cos)
#define AND_K(X, name) X(name) X(name##_K)
#define REAL_STEPS(X)                                                                              \
    X(REAL_LOAD) X(REAL_KEEP) X(REAL_OF_INTEGER) X(REAL_SQUARE) REAL_FUNCTION_STEPS(X)             \
    AND_K(X, REAL_ADD) AND_K(X, REAL_SUB) AND_K(X, REAL_FROM) AND_K(X, REAL_MUL)                   \
    AND_K(X, REAL_DIV) AND_K(X, REAL_INTO) AND_K(X, REAL_EQ) AND_K(X, REAL_LT) AND_K(X, REAL_LE)   \
    AND_K(X, REAL_GT) AND_K(X, REAL_GE)
#define CALLING_STEPS(X)                                                                           \
    STEP_BY_ARITY(X, INVOKE) X(RETURN0) X(RETURN1)                                                 \
    X(RETURN_JEQ) X(RETURN_JNE) X(RETURN_JLT) X(RETURN_JGE) X(RETURN_JIN)
#define SIMPLE_STEPS(X)                                                                            \
    COMPUTING_STEPS(X) X(PRIMITIVE) INLINED_STEPS(X) CALLING_STEPS(X)                                \
    REAL_STEPS(X) X(PRIMITIVE1) X(PRIMITIVE2) X(PRIMITIVE3) X(CASE0) X(CASE1) X(CASE2) X(CASE3)    \
    X(TUPLE2) X(TUPLEN) X(NEW) X(END) X(WAIT) X(WAIT_N) X(AWAIT) X(AGAIN) X(SHUFFLE) \
    X(DATA0) X(DATA1) X(DATA2) X(DATA3) X(DATAN) X(COPY) X(ASK) X(LAUNCH) \
    X(VALUE_JEQ) X(VALUE_JNE) X(VALUE_JLT) X(VALUE_JGE) X(VALUE_JGT) X(VALUE_JLE) \
    STEP_BY_ARITY(X, SEND) STEP_BY_ARITY(X, SEND_END) STEP_BY_ARITY(X, SEND_WAIT)  \
    STEP_BY_ARITY(X, SPAWN) STEP_BY_ARITY(X, CALL) STEP_BY_ARITY(X, PLACE)

enum step {
#define X(name) STEP_##name,
    SIMPLE_STEPS(X)
#undef X
    STEP_COUNT
};
// clang-format on

/* Of a step's first three inputs, a sequence may feed it one; see sequences.h. The third of a
 * test that jumps to a return is the caller. */
enum { FED_CALLER = 2, NOT_FED = 3 };

/* A loaded program. */
struct image {
    const struct program *program;
    const union code *code;
    uint32_t *origins; /* for each word of code, the index of the instruction it came from */
    size_t length;
    struct arena cells; /* of the constants, which belong to no heap */
    value *constants;
    const int32_t *constructors; /* where in the code those of values are */
    size_t constructor_count;
    bool is_observed;
    const union code *start;
    struct header start_header;
    int32_t reply_selector; /* for the messages that primitives send; see labels_sent_by_machine */
    size_t body_words;      /* the most that one body's steps can allocate */
};

static inline const struct instruction *image_instruction(const struct image *image,
                                                          const union code *pc) {
    return &image->program->instructions.items[image->origins[pc - image->code]];
}

#endif
