/* Programs about data, as the oracle holds them. Each does one thing at a time, so it has one
 * outcome, which a plain evaluator of values finds. Nothing here is shared with the compiler. */
#ifndef TESTS_ORACLE_VALUES_MODEL_H
#define TESTS_ORACLE_VALUES_MODEL_H

#include "tests/oracle/generate.h"

#include <stdint.h>
#include <string.h>

enum { MOST_PARTS = 3, MOST_ROWS = 4, MOST_CASES = 12 };

enum kind {
    K_INT,
    K_BOOL,
    K_STRING,
    K_FLOAT,
    K_CHANNEL,
    K_UNKNOWN, /* the type variable of a polymorphic definition */
    K_DICT,
    K_SET,
    /* From here on, a value is the parts of one row. */
    K_RECORD,
    K_VARIANT,
    K_TUPLE,
    K_LIST,
    /* These are not values that a program can hold. */
    K_ANSWER,  /* a reply with a label */
    K_SEVERAL, /* the arguments of a call, or the operands of a `branch` */
    K_NOTHING, /* an empty reply, or a process */
};

struct row {
    const char *label;
    int count;
    struct shape *parts[MOST_PARTS];
};

/* A type. The first row is never recursive. That of a set has its item, and that of a dict has the
 * tuple of a key and a value. */
struct shape {
    enum kind kind;
    const char *text;
    int count;
    struct row rows[MOST_ROWS];
    const char *fields[MOST_PARTS]; /* of a record, in order */
    struct shape *list;             /* the list of these, once it is needed */
};

/* A value. The parts of a set or a dict are its items, in order. */
struct datum {
    enum kind kind;
    int64_t number; /* an integer or a boolean */
    double real;
    const char *text; /* a string, a label, or how a float reads */
    int identity;     /* of a channel, or of an object that answers as this data would; else 0 */
    int count;
    const struct datum **parts;
    const char *const *fields;
};

/* With neither a literal nor a row, it matches anything. */
struct pattern {
    const char *text, *name;
    const struct datum *literal;
    const struct row *row;
    const struct pattern *parts[MOST_PARTS];
};

struct choice {
    const struct pattern *pattern;
    const struct phrase *guard, *body;
};

struct match {
    struct shape *shape;
    enum { CLOSURE_UNKNOWN, CLOSURE_BY_CASES, CLOSURE_BY_TYPE } closure; /* what fixes its labels */
    int count;
    struct choice cases[MOST_CASES];
};

enum operation {
    O_CONSTANT,
    O_VARIABLE,
    O_BUILD,
    O_OBJECT, /* gives its operand an identity */
    O_FIELD,
    O_WITH,
    O_ADD,
    O_JOIN,
    O_COMPARE,
    O_TEXT,
    O_PRINT,
    O_THEN,
    O_IF,
    O_MATCH,
    O_MAP,
    O_FAIL,
    O_TALLY, /* for each item of a list, how many before it are equal to it */
    O_FROM_LIST,
    O_PUT,
    O_REMOVE,
    O_GET,
    O_HAS,
    O_SIZE,
    O_ITEMS,
    O_COLUMN, /* the keys or the values */
    O_UNION,
    O_INTERSECTION,
    O_DIFFERENCE,
};

enum { LESS = 1, SAME = 2, MORE = 4, UNORDERED = 8 };

/* An expression or a process, with its source. A call is a match on its arguments. */
struct phrase {
    enum operation operation;
    struct shape *shape;
    const char *text;
    const char *name; /* a variable or a label */
    int count;
    const struct phrase *operands[MOST_PARTS + 1];
    int slots[MOST_PARTS + 1]; /* where each operand goes, or which part is read */
    int accepts;               /* the results that make a comparison true */
    const struct datum *constant;
    const struct match *match;
};

/* evaluate.c. Returns false if the program is too long, or does what the manual leaves open. */
bool predict_outcome(const struct phrase *program, struct sample *sample);
bool pattern_matches(const struct pattern *pattern, const struct datum *datum);

/* shapes.c. If the text starts with one of the constants that programs use, moves past it. */
const struct datum *take_constant(const char **text, enum kind kind);

/* coverage.c. Which labels a place in a match can have: */
enum labels {
    LABELS_WRITTEN, /* those in the patterns, and any other where the place is open */
    LABELS_TYPED,   /* those of its type */
    LABELS_EITHER,
};

struct coverage {
    bool too_large;
    bool lacks_label; /* the cases fix a place to fewer labels than its type has */
    bool misses;
    const struct datum *missed; /* where any value would do, it or its part is NULL */
    bool runs[MOST_CASES];
};

struct coverage coverage_of(struct arena *arena, const struct match *match, enum labels labels);

/* Whether the text is a pattern that some value matches, and no such value matches a case. */
bool coverage_confirms(const struct match *match, enum labels labels, const char *text);

/* The line before a case that must get a warning, and before one that gets it only if the rest of
 * the program has closed the type. The oracle infers no types, so it cannot tell that. */
#define NEVER_RUNS "-- never runs\n"
#define NEEDS_OTHER_LABEL "-- runs only for another label\n"

/* The one match of a program that the compiler must refuse. */
struct refusal {
    const struct match *match;
    enum labels labels;
    bool lacks_label;
};

#endif
