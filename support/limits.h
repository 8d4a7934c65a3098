/* Every limit on what a program may be. tyco-compile(1) lists them for users. */
#ifndef SUPPORT_LIMITS_H
#define SUPPORT_LIMITS_H

#include <stdint.h>

#define LIMIT_INTEGER_MAX ((INT64_C(1) << 62) - 1)
#define LIMIT_INTEGER_MIN (-LIMIT_INTEGER_MAX - 1)

/* WebAssembly calls on the browser's own stack, which is small and can't be replaced. */
#ifdef __EMSCRIPTEN__
#define LIMIT_BY_STACK(levels) 500
#else
#define LIMIT_BY_STACK(levels) (levels)
#endif

enum {
    LIMIT_SOURCE_BYTES = 64 << 20,
    LIMIT_ALL_SOURCES_BYTES = 256 << 20, /* a program and its imports */
    LIMIT_BRACKET_DEPTH = 10000,
    LIMIT_NESTING = LIMIT_BY_STACK(500000),   /* of phrases within phrases, in Pict and ABCL/ST */
    LIMIT_TYPE_DEPTH = LIMIT_BY_STACK(30000), /* of types within types, there */
    LIMIT_SUBTYPING_STEPS = 2000000,          /* for one question about them */
    LIMIT_REPEATED_VALUES = 2000000, /* that Pict's (f > a b c) makes by copying f, in all */
    LIMIT_TABLE_ENTRIES = 1000000,   /* indices of one union, in ABCL/ST */
    LIMIT_ERRORS = 100,              /* reported in one run */
    LIMIT_REGISTERS = 10000,         /* values that one process holds at a time */
    LIMIT_CAPTURES = 10000000,       /* outer variables handed to definitions and objects, in all */
    LIMIT_TYPE_NODES = 20000000,     /* made by instantiating polymorphic definitions, in all */
    LIMIT_TYPE_STEPS = 200000000,    /* spent on finding what is generalised, in all */
    LIMIT_MATCH_STEPS = 500000,      /* spent on the decision tree of one match, and besides: */
    LIMIT_MATCH_STEPS_EACH = 16,     /* for each case, test and variable in it */
    LIMIT_REPEATED_ERRORS = 1000, /* held back as echoes of a reported one, before checking stops */
    LIMIT_SUGGESTIONS = 5000,     /* names compared with one misspelt name */
    LIMIT_PRINTED_PARTS = 20000,  /* types and labels in one line of --types */
    LIMIT_WRITTEN_PARTS = 5000,   /* labels in a type that a message or --signatures shows */
    LIMIT_PRINTED_TOTAL = 10000000, /* in all lines, before the rest are kept brief */
    LIMIT_WIRE_TYPES = 60000,       /* nodes of the types that a program exports and imports */
    LIMIT_CALLERS = 20,             /* places named after one run-time error */
    LIMIT_CORES = 1024,             /* threads that run the sites of one program */
};

#endif
