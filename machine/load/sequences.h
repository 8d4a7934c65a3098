/* The sequences of steps that also exist as one, which saves the dispatches between them.
 *
 * A sequence goes the way that control does: on past a test that does not jump, and along a jump, a
 * loop or a call to the step that it leads to. Each step keeps its own operands.
 *
 * After its first step, a row has up to four more. THEN takes a step as it is. INTO takes it only
 * if the result of the step before is its input with that number, from 0, which it then need not
 * read back from the frame. The loader puts such an input first where order does not matter.
 *
 * Measure after adding rows. Some sixty more have made GCC keep the interpreter's variables on the
 * stack, so that programs that send messages took a quarter longer. */
#ifndef MACHINE_LOAD_SEQUENCES_H
#define MACHINE_LOAD_SEQUENCES_H

#include "machine/load/code.h"

enum { SEQUENCE_STEPS = 5 };

#define THEN(step) step, 3
#define INTO(step, input) step, input
_Static_assert(NOT_FED == 3, "THEN spells it out, since it becomes part of a label");

/* X gets the first step, and then four steps with their inputs, padded with NONE. */
#define ROW(X, ...) ROW_OF(X, __VA_ARGS__, NONE, 3, NONE, 3, NONE, 3, )
#define ROW_OF(X, a, b, i, c, j, d, k, e, l, ...) X(a, b, i, c, j, d, k, e, l)

// clang-format off
/* Each of these adds its endings to the steps that it is given. */
#define THEN_TEST(X, ...)                                                                          \
    ROW(X, __VA_ARGS__, THEN(JEQ)) ROW(X, __VA_ARGS__, THEN(JGE)) ROW(X, __VA_ARGS__, THEN(JIN))
#define INTO_TEST(X, ...)                                                                          \
    ROW(X, __VA_ARGS__, INTO(JEQ, 0)) ROW(X, __VA_ARGS__, INTO(JIN, 0))
#define INTO_ORDER(X, ...)                                                                         \
    ROW(X, __VA_ARGS__, INTO(JLT, 0)) ROW(X, __VA_ARGS__, INTO(JLT, 1))                            \
    ROW(X, __VA_ARGS__, INTO(JGE, 0)) ROW(X, __VA_ARGS__, INTO(JGE, 1))
#define THEN_LOOP(X, ...) ROW(X, __VA_ARGS__, THEN(AGAIN)) THEN_TEST(X, __VA_ARGS__, THEN(AGAIN))
#define THEN_SUM(X, ...) ROW(X, __VA_ARGS__, THEN(ADD)) ROW(X, __VA_ARGS__, THEN(ADD_K))
#define INTO_SUM(X, ...) ROW(X, __VA_ARGS__, INTO(ADD, 0)) ROW(X, __VA_ARGS__, INTO(ADD_K, 0))
#define THEN_WAIT(X, ...) ROW(X, __VA_ARGS__, THEN(WAIT)) ROW(X, __VA_ARGS__, THEN(WAIT_N))
#define THEN_SEND(X, ...)                                                                          \
    ROW(X, __VA_ARGS__, THEN(SEND1)) ROW(X, __VA_ARGS__, THEN(SEND_END1))                          \
    ROW(X, __VA_ARGS__, THEN(SEND_WAIT1))
#define INTO_SEND(X, ...)                                                                          \
    ROW(X, __VA_ARGS__, INTO(SEND1, 0)) ROW(X, __VA_ARGS__, INTO(SEND_END1, 0))                    \
    ROW(X, __VA_ARGS__, INTO(SEND_WAIT1, 0)) ROW(X, __VA_ARGS__, INTO(RETURN1, 0))
#define THEN_INVOKE(X, ...)                                                                        \
    ROW(X, __VA_ARGS__, THEN(INVOKE1)) ROW(X, __VA_ARGS__, THEN(INVOKE2))                          \
    ROW(X, __VA_ARGS__, THEN(INVOKE3)) ROW(X, __VA_ARGS__, THEN(INVOKE4))
#define THEN_BASE_CASE(X, ...)                                                                     \
    ROW(X, __VA_ARGS__, THEN(JIN)) ROW(X, __VA_ARGS__, INTO(RETURN_JIN, 2))                        \
    ROW(X, __VA_ARGS__, INTO(RETURN_JGE, 2))

#define AFTER_INTEGER(X, step)                                                                     \
    INTO_SUM(X, step) INTO_TEST(X, step) ROW(X, step, THEN(ADD_K))                                 \
    ROW(X, step, INTO(array_get, 1))
#define AFTER_SUM(X, step)                                                                         \
    AFTER_INTEGER(X, step) THEN_TEST(X, step) THEN_INVOKE(X, step) INTO_SEND(X, step)              \
    THEN_WAIT(X, step) ROW(X, step, THEN(SEND1))   ROW(X, step, THEN(MOVE))                        \
    ROW(X, step, THEN(ADD)) ROW(X, step, THEN(SUB)) ROW(X, step, THEN(MUL))                        \
    ROW(X, step, THEN(MUL_K)) ROW(X, step, THEN(REM)) ROW(X, step, THEN(array_get))                \
    ROW(X, step, THEN(array_set)) ROW(X, step, INTO(MUL, 0)) ROW(X, step, INTO(REM_BY, 0))         \
    ROW(X, step, INTO(DIV_SHIFT, 0)) ROW(X, step, INTO(REAL_OF_INTEGER, 0))                        \
    INTO_ORDER(X, step, INTO(array_get, 1)) INTO_TEST(X, step, INTO(array_get, 1))                 \
    INTO_SUM(X, step, INTO(array_get, 1))
#define AFTER_PRODUCT(X, step)                                                                     \
    AFTER_INTEGER(X, step) ROW(X, step, THEN(ADD)) ROW(X, step, INTO(REM_BY, 0))                   \
    ROW(X, step, INTO(DIV_SHIFT, 0)) ROW(X, step, INTO(ADD, 0), INTO(array_get, 1))                \
    ROW(X, step, INTO(ADD, 0), INTO(REM_BY, 0)) ROW(X, step, INTO(ADD, 0), INTO(ADD_K, 0))
#define AFTER_TEST(X, step)                                                                        \
    THEN_SUM(X, step) ROW(X, step, THEN(SUB)) ROW(X, step, THEN(MOVE_K))                           \
    ROW(X, step, THEN(array_get)) ROW(X, step, THEN(JIN))
#define INTEGER_SEQUENCES(X)                                                                       \
    AFTER_SUM(X, ADD) AFTER_SUM(X, ADD_K) AFTER_PRODUCT(X, MUL) AFTER_PRODUCT(X, MUL_K)            \
    AFTER_INTEGER(X, SUB) AFTER_INTEGER(X, REM_BY) AFTER_INTEGER(X, DIV_BY) AFTER_INTEGER(X, REM)  \
    AFTER_INTEGER(X, REM_MASK) AFTER_INTEGER(X, DIV_SHIFT) AFTER_INTEGER(X, array_get)             \
    INTO_ORDER(X, array_get) ROW(X, array_get, THEN(array_get)) ROW(X, array_get, THEN(ADD))       \
    ROW(X, array_get, THEN(array_get), INTO(array_get, 0)) ROW(X, array_get, INTO(array_get, 0))   \
    ROW(X, array_get, INTO(array_set, 2)) INTO_SEND(X, array_get)        THEN_SUM(X, array_set)    \
    INTO_ORDER(X, array_length) INTO_TEST(X, array_length) INTO_TEST(X, string_byte)               \
    INTO_TEST(X, bits_and) ROW(X, PRIMITIVE2, INTO(JIN, 0)) ROW(X, PRIMITIVE3, INTO(JIN, 0))       \
    ROW(X, string_compare, INTO(JIN, 0)) ROW(X, MOVE_K, INTO(string_compare, 1), INTO(JIN, 0))     \
    AFTER_TEST(X, JEQ) AFTER_TEST(X, JLT) AFTER_TEST(X, JGE) AFTER_TEST(X, JIN) THEN_SUM(X, JNE)   \
    ROW(X, JIN, THEN(JEQ)) ROW(X, JIN, THEN(JGE)) ROW(X, JIN, THEN(REM), INTO(JIN, 0))             \
    ROW(X, JIN, THEN(MUL_K)) ROW(X, JIN, THEN(MOVE)) THEN_INVOKE(X, ADD_K, INTO(JIN, 0))           \
    THEN_SUM(X, MOVE) ROW(X, MOVE, THEN(MOVE)) THEN_SUM(X, MOVE_K) ROW(X, MOVE_K, THEN(MOVE))      \
    ROW(X, MOVE_K, THEN(MOVE_K)) ROW(X, MOVE, THEN(JUMP)) ROW(X, MOVE_K, THEN(JUMP))

/* A primitive takes only registers, so a constant comes to it by a move. */
#define WITH_CONSTANT(X, step)                                                                     \
    ROW(X, MOVE_K, INTO(step, 1)) ROW(X, MOVE_K, INTO(step, 1), INTO(bits_xor, 1))                 \
    ROW(X, MOVE_K, INTO(step, 1), THEN(MOVE_K), INTO(bits_and, 1))
#define MASKED_INTO_XOR(X, step)                                                                   \
    ROW(X, MOVE_K, INTO(step, 1), THEN(MOVE_K), INTO(bits_and, 1), INTO(bits_xor, 1))
#define CONSTANT_SEQUENCES(X)                                                                      \
    WITH_CONSTANT(X, bits_and) WITH_CONSTANT(X, bits_shift_left) WITH_CONSTANT(X, bits_shift_right)\
    MASKED_INTO_XOR(X, bits_shift_left) MASKED_INTO_XOR(X, bits_shift_right)                       \
    WITH_CONSTANT(X, bits_wrap_multiply) ROW(X, MOVE_K, INTO(bits_shift_left, 0))                  \
    ROW(X, MOVE_K, INTO(bits_or, 1)) ROW(X, MOVE_K, INTO(bits_xor, 1))                             \
    ROW(X, MOVE_K, INTO(bits_wrap_add, 1)) ROW(X, MOVE_K, INTO(string_byte, 1))                    \
    ROW(X, MOVE_K, INTO(array_get, 1)) ROW(X, MOVE_K, INTO(array_set, 1))                          \
    ROW(X, MOVE_K, INTO(array_set, 2))

#define AROUND_REAL(X, step)                                                                       \
    ROW(X, REAL_LOAD, THEN(step)) ROW(X, REAL_LOAD, THEN(step), THEN(REAL_KEEP))                   \
    ROW(X, step, THEN(REAL_KEEP)) ROW(X, step, THEN(REAL_ADD)) ROW(X, step, THEN(REAL_MUL))
#define AROUND_REAL_TEST(X, step)                                                                  \
    ROW(X, step, INTO(JIN, 0)) ROW(X, step##_K, INTO(JIN, 0))
#define REAL_SEQUENCES(X)                                                                          \
    AROUND_REAL(X, REAL_ADD) AROUND_REAL(X, REAL_ADD_K) AROUND_REAL(X, REAL_MUL)                   \
    AROUND_REAL(X, REAL_MUL_K) AROUND_REAL(X, REAL_SUB) AROUND_REAL(X, REAL_DIV)                   \
    AROUND_REAL(X, REAL_FROM_K) AROUND_REAL(X, REAL_SQUARE)                                        \
    ROW(X, REAL_FROM, THEN(REAL_KEEP)) ROW(X, REAL_INTO, THEN(REAL_KEEP))                          \
    ROW(X, REAL_INTO_K, THEN(REAL_KEEP)) ROW(X, REAL_INTO_K, THEN(ADD_K))                          \
    ROW(X, REAL_OF_INTEGER, THEN(REAL_MUL)) ROW(X, REAL_MUL, THEN(REAL_ADD), THEN(REAL_KEEP))      \
    ROW(X, REAL_LOAD, THEN(REAL_MUL), THEN(REAL_ADD), THEN(REAL_KEEP))                             \
    ROW(X, REAL_KEEP, INTO(array_set, 2)) ROW(X, REAL_ADD, THEN(REAL_KEEP), INTO(array_set, 2))    \
    INTO_SEND(X, REAL_MUL, THEN(REAL_KEEP)) INTO_SEND(X, REAL_KEEP)                                \
    AROUND_REAL_TEST(X, REAL_LT) AROUND_REAL_TEST(X, REAL_LE) AROUND_REAL_TEST(X, REAL_GT)         \
    AROUND_REAL_TEST(X, REAL_GE) AROUND_REAL_TEST(X, REAL_EQ)

#define LOOP_SEQUENCES(X)                                                                          \
    THEN_TEST(X, AGAIN) ROW(X, AGAIN, THEN(JLT)) ROW(X, AGAIN, THEN(JNE)) THEN_LOOP(X, MOVE)       \
    THEN_LOOP(X, ADD) THEN_LOOP(X, ADD_K) ROW(X, ADD_K, THEN(AGAIN), THEN(JLT))                    \
    THEN_LOOP(X, ADD, THEN(ADD_K)) THEN_LOOP(X, ADD_K, THEN(ADD)) THEN_LOOP(X, ADD_K, THEN(ADD_K)) \
    THEN_LOOP(X, MOVE, THEN(MOVE))                                                                 \
    THEN_LOOP(X, array_set, THEN(ADD_K)) THEN_LOOP(X, SEND1, THEN(ADD_K))                          \
    THEN_TEST(X, DIV_SHIFT, THEN(ADD_K), THEN(AGAIN)) THEN_TEST(X, REM_BY, THEN(AGAIN))            \
    THEN_TEST(X, MUL_K, INTO(REM_BY, 0), THEN(AGAIN))                                              \
    THEN_TEST(X, REAL_ADD, THEN(REAL_KEEP), THEN(AGAIN))                                           \
    THEN_TEST(X, REAL_MUL, THEN(REAL_ADD), THEN(REAL_KEEP), THEN(AGAIN))                           \
    ROW(X, ADD_K, THEN(AGAIN), THEN(JIN), THEN(WAIT)) ROW(X, AGAIN, THEN(JIN), THEN(WAIT))

#define AFTER_INVOKE(X, step)                                                                      \
    THEN_BASE_CASE(X, step) THEN_BASE_CASE(X, ADD_K, INTO(step, 0))                                \
    ROW(X, step, THEN(CASE2), THEN(CASE0)) ROW(X, MOVE_K, THEN(step))
#define CALL_SEQUENCES(X)                                                                          \
    AFTER_INVOKE(X, INVOKE1) AFTER_INVOKE(X, INVOKE2) AFTER_INVOKE(X, INVOKE3)                     \
    ROW(X, MOVE_K, THEN(INVOKE4)) ROW(X, MOVE_K, THEN(INVOKE5)) ROW(X, INVOKE2, THEN(ASK))         \
    ROW(X, ADD, INTO(ADD_K, 0), INTO(RETURN1, 0)) ROW(X, DATA0, INTO(RETURN1, 0))                  \
    ROW(X, DATA1, INTO(RETURN1, 0)) ROW(X, DATA2, INTO(RETURN1, 0)) ROW(X, DATA3, INTO(RETURN1, 0))\
    ROW(X, DATA1, INTO(DATA1, 0)) ROW(X, CASE1, THEN(CASE0)) ROW(X, CASE2, THEN(CASE0))            \
    ROW(X, CASE3, THEN(CASE0)) ROW(X, CASE1, THEN(CASE1)) ROW(X, AGAIN, THEN(CASE2))               \
    ROW(X, AGAIN, THEN(CASE3)) ROW(X, MOVE, THEN(AGAIN), THEN(CASE2))                              \
    ROW(X, MOVE, THEN(AGAIN), THEN(CASE3)) ROW(X, ASK, THEN(SEND_END1))                            \
    ROW(X, AWAIT, THEN(CALL2)) ROW(X, AWAIT, THEN(CALL3)) ROW(X, AWAIT, THEN(CALL4))               \
    ROW(X, AWAIT, THEN(SEND_END1)) ROW(X, AWAIT, THEN(SEND_END2)) ROW(X, AWAIT, THEN(SEND_END3))

#define MESSAGE_SEQUENCES(X)                                                                       \
    INTO_SEND(X, MOVE_K) THEN_SEND(X, JIN) THEN_SEND(X, SEND1) THEN_SEND(X, SELECT)                \
    ROW(X, ADD_K, THEN(SEND_WAIT1)) ROW(X, MOVE_K, THEN(SEND1))                                    \
    ROW(X, JGE, THEN(SEND1)) ROW(X, JLT, THEN(SEND1)) THEN_WAIT(X, JIN, THEN(SEND_WAIT1))          \
    THEN_WAIT(X, MOVE) THEN_WAIT(X, MOVE_K) THEN_WAIT(X, JIN) THEN_WAIT(X, SEND_WAIT1)             \
    THEN_SUM(X, SEND1) ROW(X, SEND1, THEN(MOVE)) ROW(X, SEND1, THEN(AGAIN))                        \
    ROW(X, SELECT, THEN(SELECT)) ROW(X, SELECT, THEN(SWITCH)) ROW(X, SELECT, THEN(JIN))            \
    THEN_SUM(X, SELECT)

#define SEQUENCES(X)                                                                               \
    INTEGER_SEQUENCES(X) CONSTANT_SEQUENCES(X) REAL_SEQUENCES(X) LOOP_SEQUENCES(X)                 \
    CALL_SEQUENCES(X) MESSAGE_SEQUENCES(X)
// clang-format on

#endif
