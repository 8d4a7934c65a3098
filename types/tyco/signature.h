/* The heads of a program's definitions with their types, written so that each can take the place of
 * the one in the program. */
#ifndef TYPES_TYCO_SIGNATURE_H
#define TYPES_TYCO_SIGNATURE_H

#include "support/recorder.h"
#include "support/sink.h"
#include "types/tyco/checker.h"

/* Prints the declarations of any types that had to be given a name, and then a line for each
 * definition of the main file. */
void signatures_print(struct checker *c, const struct sink *output);

/* A place where an annotation could be written. */
struct blank {
    uint32_t at;
    struct type *type; /* for a result, that of the reply channel */
    size_t owner;      /* the innermost definition round it, counted from 1; or 0 */
    bool is_result, in_head;
};

/* Gives the recorder a hint for each. They must be in the order of their owners. */
void signatures_fill(struct checker *c, const struct blank *blanks, size_t count,
                     struct recorder *recorder);

#endif
