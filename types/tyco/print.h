/* Types as `--types` prints them, with every channel spelt out. print.c describes the notation. */
#ifndef TYPES_TYCO_PRINT_H
#define TYPES_TYCO_PRINT_H

#include "support/buffer.h"
#include "support/sink.h"
#include "types/tyco/type.h"

#include <stdio.h>

/* The parameter types of a definition whose body was checked at `level`. */
struct signature {
    const struct symbol *name;
    struct type **types;
    uint32_t count, level;
};

/* Prints a line for each. */
void print_signatures(const struct sink *stream, struct type_graph *graph,
                      const struct signature *signatures, size_t count);

/* Adds each type to its own buffer, short enough for a message. They share variable names. */
void print_types(struct buffer *texts, struct type_graph *graph, struct type **types, size_t count);

#endif
