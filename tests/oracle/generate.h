/* Makes a small, well-typed program that ends, and its input, from a seed. */
#ifndef TESTS_ORACLE_GENERATE_H
#define TESTS_ORACLE_GENERATE_H

#include "support/arena.h"
#include "support/buffer.h"
#include "tests/oracle/term.h"

/* What a long enough run of seeds must contain. */
#define TRAITS(X)                                                 \
    X(RECURSIVE_TYPE, "a recursive type")                         \
    X(POLYMORPHISM, "a definition used at two types")             \
    X(OPEN_RECORD, "a definition polymorphic in further methods") \
    X(SHADOWING, "shadowing")                                     \
    X(SHARED_LABEL, "a label shared by different rows")           \
    X(ANSWERED_TWICE, "a reply channel answered twice")           \
    X(NEVER_ANSWERED, "a reply channel never answered")           \
    X(STORED, "a reply channel stored")                           \
    X(FORWARDED, "a reply channel passed on")                     \
    X(CALL_DEFINITION, "let or branch on a definition")           \
    X(CALL_METHOD, "let or branch on a method")                   \
    X(SELF_RECURSION, "self recursion")                           \
    X(MUTUAL_RECURSION, "mutual recursion")                       \
    X(FREE_VARIABLE, "a definition with a free variable")         \
    X(SERVER, "an object that renews itself")                     \
    X(RIVAL, "an object beside a definition's, on one channel")   \
    X(SEVERAL_OBJECTS, "several objects on a channel")            \
    X(SEVERAL_MESSAGES, "several messages on a channel")          \
    X(ALIAS, "an alias of a channel")                             \
    X(GUARDED, "an object or message inside a conditional")       \
    X(NESTED_LOGIC, "nested and, or, not")                        \
    X(NO_ARGUMENTS, "a call with no arguments")                   \
    X(MOST_ARGUMENTS, "a call with eight arguments")              \
    X(JOIN, "joined strings")                                     \
    X(IO_PASSED, "io as a value")                                 \
    X(INPUT, "input")                                             \
    X(HUGE_NUMBER, "a huge number")                               \
    X(RISKY_DIVISION, "a divisor that may be zero")

/* The same, for programs in the forms that abbreviate the core. */
#define FORM_TRAITS(X)                                          \
    X(CALL_IN_EXPRESSION, "a call in an expression")            \
    X(SHORT_CIRCUIT, "a call after and, or")                    \
    X(LET_VALUE, "let on any expression")                       \
    X(TAIL_CALL, "a call as an answer")                         \
    X(MISSING_ELSE, "an answer with no else")                   \
    X(GROUP_AWAITED, "a semicolon after brackets")              \
    X(LAST_SEMICOLON, "a semicolon with nothing after it")      \
    X(REPLICATED, "a replicated object")                        \
    X(REPLICATED_RIVAL, "an object beside a replicated one")    \
    X(RECORD, "an object as a value")                           \
    X(OBJECT_PICKED, "an object in a conditional before a bar") \
    X(FUN, "fun")                                               \
    X(VARIANT, "a variant")                                     \
    X(TUPLE, "a tuple")                                         \
    X(LIST, "a list")                                           \
    X(VARIANT_OPENED, "a variant or list opened")               \
    X(TUPLE_OPENED, "a tuple opened")                           \
    X(STRINGS_COMPARED, "strings compared")                     \
    X(BOOLEANS_COMPARED, "booleans compared")                   \
    X(NEW_LITERAL, "an integer not in plain digits")            \
    X(INTERPOLATION, "a value in a string")

/* The same, for programs about data. */
#define DATA_TRAITS(X)                                        \
    X(DATA_EQUATED, "data compared for equality")             \
    X(DATA_ORDERED, "data compared for order")                \
    X(FIELD_READ, "a field read")                             \
    X(RECORD_COPIED, "a record copied")                       \
    X(DICT, "a dict")                                         \
    X(SET, "a set")                                           \
    X(TABLE, "a table")                                       \
    X(ON_LABEL, "cases on a reply's label")                   \
    X(ON_SEVERAL, "cases on several values")                  \
    X(LATER_CASE, "a third or later case taken")              \
    X(GUARD_FAILED, "a guard that failed")                    \
    X(CLOSED_BY_TYPE, "a match that only its type completes") \
    X(PATTERN_PARAMETER, "a pattern as a parameter")          \
    X(LET_ELSE, "let with else")                              \
    X(FAILURE_PASSED, "a failure passed on")                  \
    X(OBJECT_AS_DATA, "an object in place of data")           \
    X(ASKED_ONCE, "an object that may be asked only once")    \
    X(DEFINITION_AS_FUNCTION, "a definition as a function")   \
    X(GENERIC_CALL, "a polymorphic definition called")        \
    X(COUNTDOWN, "recursion")                                 \
    X(ANNOTATION, "an annotated expression")

/* The same, for programs that loop over arrays. */
#define LOOP_TRAITS(X)                                            \
    X(ROUND_FINISHED, "a round that did not fail")                \
    X(NESTED_LOOPS, "nested loops")                               \
    X(LONG_LOOP, "a long loop")                                   \
    X(ARRAYS_ALIASED, "one array under two names")                \
    X(ARRAY_SENT, "an array sent to a site")                      \
    X(FUNCTION_APPLIED, "a function as an argument")              \
    X(AT_EDGE, "the largest or the smallest integer as a result") \
    X(NEGATIVE_DIVISOR, "a negative divisor")                     \
    X(NOT_FINITE, "a float that is not finite")                   \
    X(OVERFLOW, "an overflow")                                    \
    X(ZERO_DIVISOR, "a division by zero")                         \
    X(BEFORE_START, "an index before the start")                  \
    X(PAST_END, "an index past the end")                          \
    X(NO_INTEGER, "a float that has no integer")

#define ALL_TRAITS(X) TRAITS(X) FORM_TRAITS(X) DATA_TRAITS(X) LOOP_TRAITS(X)
#define TRAIT_ENUMERATOR(name, text) TRAIT_##name,
enum trait { ALL_TRAITS(TRAIT_ENUMERATOR) TRAIT_COUNT };
enum {
    FIRST_FORM_TRAIT = TRAIT_CALL_IN_EXPRESSION,
    FIRST_DATA_TRAIT = TRAIT_DATA_EQUATED,
    FIRST_LOOP_TRAIT = TRAIT_ROUND_FINISHED
};

/* A program about data or loops has no term. It has its one outcome, or else the reason to refuse
 * it. */
struct sample {
    struct term *program;
    const struct outcome *outcome;
    const struct refusal *refusal;
    struct buffer source, input;
    bool traits[TRAIT_COUNT];
    bool spawns;
    struct arena arena;
};

/* A seed's program with sites is its core one, with `spawn` before some instantiations. */
enum dialect { DIALECT_CORE, DIALECT_FORMS, DIALECT_SITES, DIALECT_DATA, DIALECT_LOOPS };

/* Even if the source is in the forms that abbreviate the core, the term is not. */
void generate_sample(uint64_t seed, enum dialect dialect, struct sample *sample);
void generate_forms(uint64_t seed, struct sample *sample);
void generate_data(uint64_t seed, struct sample *sample);
void generate_loops(uint64_t seed, struct sample *sample);

void generate_free(struct sample *sample);

#endif
