/* Says how two types differ, in terms of the lists, records, variants and functions that they stand
 * for. It reads the unifier, whose last call must have failed. */
#ifndef TYPES_TYCO_CLASH_H
#define TYPES_TYCO_CLASH_H

#include "types/tyco/checker.h"

/* The words for the two sides of: "an item of SUBJECT is a string, OTHER an int". */
struct sides {
    const char *subject; /* "'xs'", "this" */
    const char *other;   /* "but 'Sum' needs", "and the 'then' part has" */
    bool swapped;        /* the subject is the unifier's expected side */
    bool are_replies;    /* the types are reply channels, and the subject is what answers */
};

const char *clash_words(struct checker *c, struct sides sides);

/* Whether the types differ at once, so that "it is this, and must be that" says it all. */
bool clash_is_plain(struct checker *c);

/* Notes both types, if the words do not show them, and where the difference comes from. */
void clash_notes(struct checker *c, struct sides sides, struct span error);

#endif
