/* Programs that loop over arrays: their syntax, their text and what they do. */
#ifndef TESTS_ORACLE_LOOPS_MODEL_H
#define TESTS_ORACLE_LOOPS_MODEL_H

#include "tests/oracle/generate.h"

#include <stdint.h>

#define LARGEST (INT64_MAX / 2)
#define SMALLEST (-LARGEST - 1)

enum { MOST_OPERANDS = 12, MOST_VARIABLES = 40 };

/* A grid is an array of arrays of integers, and a function takes and gives an integer. */
enum genus { G_NOTHING, G_TRUTH, G_INTEGER, G_FLOAT, G_FUNCTION, G_INTEGERS, G_FLOATS, G_GRID };

/* In a spelling, $ is the next operand, * after [ is all of them, # is the node's variable, & is
 * its definition, and @ marks where a run-time error points. */
#define OPERATIONS(X)                   \
    X(CONSTANT, "")                     \
    X(VARIABLE, "#")                    \
    X(LET, "(let # = $ in\n  $)")       \
    X(THEN, "($;\n  $)")                \
    X(IF, "(if $ then $ else $)")       \
    X(WHEN, "(if $ then $)")            \
    X(CALL, "&[*]")                     \
    X(SPAWN, "(spawn &[*])")            \
    X(NAMED, "&")                       \
    X(FUN, "(fun(#) => $)")             \
    X(APPLY, "$![$]")                   \
    X(PRINT, "io!puts[\"\\($)\"]")      \
    X(BOTH, "($ and $)")                \
    X(EITHER, "($ or $)")               \
    X(LESS, "($ < $)")                  \
    X(AT_LEAST, "($ >= $)")             \
    X(GREATER, "($ > $)")               \
    X(AT_MOST, "($ <= $)")              \
    X(EQUAL, "($ = $)")                 \
    X(UNEQUAL, "($ <> $)")              \
    X(ADD, "($ @+ $)")                  \
    X(SUBTRACT, "($ @- $)")             \
    X(MULTIPLY, "($ @* $)")             \
    X(DIVIDE, "($ @/ $)")               \
    X(REMAINDER, "($ @% $)")            \
    X(NEGATE, "(@- $)")                 \
    X(ABS, "@Abs[*]")                   \
    X(MIN, "Min[*]")                    \
    X(MAX, "Max[*]")                    \
    X(AND, "And[*]")                    \
    X(OR, "Or[*]")                      \
    X(XOR, "Xor[*]")                    \
    X(NOT, "Not[*]")                    \
    X(SHIFT_LEFT, "ShiftLeft[*]")       \
    X(SHIFT_RIGHT, "ShiftRight[*]")     \
    X(WRAP_ADD, "WrapAdd[*]")           \
    X(WRAP_MULTIPLY, "WrapMultiply[*]") \
    X(COUNT_ONES, "CountOnes[*]")       \
    X(FLOAT, "Float[*]")                \
    X(TRUNCATE, "@Truncate[*]")         \
    X(SQRT, "Sqrt[*]")                  \
    X(NEW, "New[*]")                    \
    X(SLICE, "@Slice[*]")               \
    X(LENGTH, "Length[*]")              \
    X(GET, "@Get[*]")                   \
    X(SET, "@Set[*]")

#define OPERATION_ENUMERATOR(name, spelling) DO_##name,
enum operation { OPERATIONS(OPERATION_ENUMERATOR) };

/* A truth is the integer 0 or 1. */
union datum {
    int64_t integer;
    double real;
    struct row *array;
    const struct closure *function;
};

struct node {
    enum operation operation;
    enum genus genus;
    struct node *operands[MOST_OPERANDS]; /* up to the first NULL */
    union datum constant;
    int variable; /* how many are in scope outside it */
    const struct routine *routine;
    int line, column; /* set by routine_show */
};

/* A definition. Its parameters are its first variables. */
struct routine {
    int number, count;
    enum genus parameters[MOST_OPERANDS], result;
    struct node *body;
    /* For a loop: which parameter counts, and which way. Its bound and its stride come next. */
    int counter;
    bool descends;
};

/* Adds the definition, whose name is D and its number, to a text that ends with a whole line. */
void routine_show(const struct routine *routine, struct buffer *text);

enum ending { ENDS_WELL, ENDS_IN_ERROR, ENDS_TOO_LATE };

struct round {
    int64_t steps; /* how many more nodes may be evaluated */
    struct buffer output, error;
    bool traits[TRAIT_COUNT];
};

/* Calls a definition that has been shown, and that takes only integers. */
enum ending routine_run(const struct routine *routine, const int64_t *arguments,
                        struct round *round);

#endif
