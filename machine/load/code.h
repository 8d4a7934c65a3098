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
    X(MOVE) X(ADD) X(SUB) X(MUL) X(DIV) X(REM) X(EQ) X(NE) X(LT) X(GE) X(GT) X(LE)                 \
    X(JEQ) X(JNE) X(JLT) X(JGE) X(JGT) X(JLE)
#define COMPUTING_STEPS(X)                                                                         \
    STEPS_WITH_CONSTANT(X)                                                                         \
    X(MOVE_K) X(ADD_K) X(SUB_K) X(MUL_K) X(DIV_K) X(REM_K) X(EQ_K) X(NE_K) X(LT_K) X(GE_K) X(GT_K) \
    X(LE_K) X(JEQ_K) X(JNE_K) X(JLT_K) X(JGE_K) X(JGT_K) X(JLE_K)                                  \
    X(JUMP) X(DIV_SHIFT) X(REM_MASK) X(SELECT) X(SWITCH) X(BURN) X(NOTE) \
    X(FIELD) X(PUT) X(STORE)
/* These have the name of the primitive that they do in line. */
#define INLINED_STEPS(X)                                                                           \
    X(real_add) X(real_subtract) X(real_multiply) X(real_divide) X(real_negate) X(real_sqrt)       \
    X(real_equal) X(real_less) X(real_less_equal) X(real_of_integer)                               \
    X(array_length) X(array_get) X(array_set) X(string_length) X(string_byte)                      \
    X(bits_and) X(bits_or) X(bits_xor) X(bits_not) X(bits_shift_left) X(bits_shift_right)          \
    X(bits_wrap_add) X(bits_wrap_multiply) X(bits_count)                                       \
    X(value_equal) X(value_less) X(value_less_equal)
/* In the order of the instructions jeq to jle. */
#define STEP_BY_RELATION(X, name)                                                                  \
    X(name##_EQ) X(name##_NE) X(name##_LT) X(name##_GE) X(name##_GT) X(name##_LE)                  \
    X(name##_EQ_K) X(name##_NE_K) X(name##_LT_K) X(name##_GE_K) X(name##_GT_K) X(name##_LE_K)
#define CALLING_STEPS(X)                                                                           \
    STEP_BY_ARITY(X, INVOKE) X(RETURN0) X(RETURN1)                                                 \
    STEP_BY_RELATION(X, RETURN) STEP_BY_RELATION(X, AGAIN)
#define SIMPLE_STEPS(X)                                                                            \
    COMPUTING_STEPS(X) X(PRIMITIVE) INLINED_STEPS(X) CALLING_STEPS(X)                                \
    X(TUPLE2) X(TUPLEN) X(NEW) X(END) X(WAIT) X(WAIT_N) X(AWAIT) X(AGAIN) X(SHUFFLE) \
    X(DATA0) X(DATA1) X(DATA2) X(DATA3) X(DATAN) X(COPY) X(ASK) X(LAUNCH) \
    X(VALUE_JEQ) X(VALUE_JNE) X(VALUE_JLT) X(VALUE_JGE) X(VALUE_JGT) X(VALUE_JLE) \
    STEP_BY_ARITY(X, SEND) STEP_BY_ARITY(X, SEND_END) STEP_BY_ARITY(X, SEND_WAIT)  \
    STEP_BY_ARITY(X, SPAWN) STEP_BY_ARITY(X, CALL) STEP_BY_ARITY(X, PLACE)

/* Pairs of steps that also exist as one, which saves the dispatch between them: whatever mostly falls
 * through, before whatever is commonest. A pair's operands lie just as those of its two steps do. */
#define COMMON_AFTER(X, first)                                                                     \
    X(first, MOVE) X(first, ADD) X(first, ADD_K) X(first, REM) X(first, JEQ_K) X(first, AGAIN)     \
    X(first, WAIT) X(first, WAIT_N) X(first, SEND1) X(first, SEND_END1)  \
    X(first, SEND_WAIT1)
#define CALLS_AFTER(X, first)                                                                      \
    X(first, CALL1) X(first, CALL2) X(first, CALL3) X(first, CALL4) X(first, CALL5)                \
    X(first, SEND_END1) X(first, SEND_END2) X(first, SEND_END3)
#define INVOKES_AFTER(X, first)                                                                    \
    X(first, INVOKE1) X(first, INVOKE2) X(first, INVOKE3) X(first, INVOKE4) X(first, INVOKE5)      \
    X(first, RETURN1)
#define SUMS_AFTER(X, first)                                                                       \
    X(first, SUB) X(first, MUL) X(first, JEQ) X(first, JLT) X(first, JGE) X(first, array_get)
#define ADDS_AFTER(X, first) X(first, ADD) X(first, ADD_K)
#define COMPUTING_PAIRS(X)                                                                         \
    INVOKES_AFTER(X, ADD) INVOKES_AFTER(X, ADD_K) INVOKES_AFTER(X, MOVE_K)                         \
    SUMS_AFTER(X, ADD) SUMS_AFTER(X, ADD_K) SUMS_AFTER(X, JEQ_K) SUMS_AFTER(X, JEQ)                \
    ADDS_AFTER(X, JEQ) ADDS_AFTER(X, SUB) ADDS_AFTER(X, MUL) ADDS_AFTER(X, DIV_SHIFT)              \
    ADDS_AFTER(X, array_get) ADDS_AFTER(X, array_set) X(array_get, JEQ_K) X(array_get, array_get)
#define PAIRED_STEPS(X)                                                                            \
    COMMON_AFTER(X, MOVE) COMMON_AFTER(X, MOVE_K)                                                  \
    COMMON_AFTER(X, ADD) COMMON_AFTER(X, ADD_K) COMMON_AFTER(X, REM) COMMON_AFTER(X, REM_K)        \
    COMMON_AFTER(X, JEQ_K) COMMON_AFTER(X, JNE_K) COMMON_AFTER(X, JLT_K) COMMON_AFTER(X, JLE_K)    \
    COMMON_AFTER(X, SELECT) X(SELECT, SELECT) X(SELECT, SWITCH)                                    \
    COMMON_AFTER(X, JGE) COMMON_AFTER(X, JGT) COMMON_AFTER(X, SEND1)                               \
    X(SEND_WAIT1, WAIT) X(SEND_WAIT1, WAIT_N) CALLS_AFTER(X, AWAIT) COMPUTING_PAIRS(X)             \
    X(ASK, SEND_END1) X(DATA0, RETURN1) X(DATA1, RETURN1) X(DATA2, RETURN1)

/* Pairs in which the first step's result is an input of the second: the one with that number,
 * from 0. The result then need not be read back from the frame, nor a real unpacked again. */
#define INTO_EITHER(X, first, second) X(first, second, 0) X(first, second, 1)
#define INTO_INTEGERS(X, first)                                                                    \
    INTO_EITHER(X, first, JEQ) INTO_EITHER(X, first, ADD) X(first, ADD_K, 0) X(first, JEQ_K, 0)
#define INTO_REALS(X, first)                                                                       \
    INTO_EITHER(X, first, real_add) INTO_EITHER(X, first, real_subtract)                           \
    INTO_EITHER(X, first, real_multiply) INTO_EITHER(X, first, real_divide)
#define INTO_TESTS(X, first) X(first, JEQ_K, 0) X(first, JNE_K, 0)
/* A primitive takes only registers, so a constant comes to it by a move. */
#define CONSTANT_INPUTS(X)                                                                         \
    INTO_REALS(X, MOVE_K) INTO_EITHER(X, MOVE_K, real_less) INTO_EITHER(X, MOVE_K, real_less_equal)\
    X(MOVE_K, real_equal, 1) X(MOVE_K, array_get, 1) X(MOVE_K, array_set, 1)                       \
    X(MOVE_K, array_set, 2) X(MOVE_K, string_byte, 1) X(MOVE_K, bits_and, 1) X(MOVE_K, bits_or, 1) \
    X(MOVE_K, bits_xor, 1) INTO_EITHER(X, MOVE_K, bits_shift_left) X(MOVE_K, bits_shift_right, 1)  \
    X(MOVE_K, bits_wrap_add, 1) X(MOVE_K, bits_wrap_multiply, 1)
#define CHAINED_STEPS(X)                                                                           \
    INTO_INTEGERS(X, ADD) INTO_INTEGERS(X, SUB) INTO_INTEGERS(X, MUL) INTO_INTEGERS(X, MUL_K)      \
    INTO_INTEGERS(X, REM_MASK) INTO_INTEGERS(X, array_get) X(MUL, DIV_SHIFT, 0) X(MUL, REM_K, 0)   \
    X(ADD, REM_K, 0) X(ADD, DIV_SHIFT, 0) X(ADD, array_get, 1) X(ADD_K, array_get, 1)              \
    INTO_REALS(X, real_add) INTO_REALS(X, real_subtract) INTO_REALS(X, real_multiply)              \
    INTO_REALS(X, real_divide) INTO_TESTS(X, real_equal) INTO_TESTS(X, real_less)                  \
    INTO_TESTS(X, real_less_equal) INTO_TESTS(X, string_byte) INTO_TESTS(X, REM)                   \
    INTO_TESTS(X, REM_K) CONSTANT_INPUTS(X)

enum step {
#define X(name) STEP_##name,
    SIMPLE_STEPS(X)
#undef X
#define X(first, second) STEP_##first##_THEN_##second,
    PAIRED_STEPS(X)
#undef X
#define X(first, second, input) STEP_##first##_INTO_##second##_##input,
    CHAINED_STEPS(X)
#undef X
    STEP_COUNT
};
// clang-format on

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
