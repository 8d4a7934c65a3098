/* Notices where the layout of a program says one thing and its grammar another. */
#ifndef PARSER_TYCO_LAYOUT_H
#define PARSER_TYCO_LAYOUT_H

#include "parser/tyco/syntax.h"

/* A part that is written as if it stood beside or after a conditional, but lies inside it. */
struct tyco_swallowed {
    const struct tyco_node *conditional;
    uint32_t separator; /* the place of the `|` or `;` before the part */
    uint32_t indent;    /* of the line that the part starts */
    bool by_else;
};

/* Start with the session and the source set, and the rest zeroed. */
struct tyco_layout {
    struct session *session;
    const struct source *source;
    VECTOR(struct tyco_swallowed) swallowed;
    VECTOR(uint32_t) unended; /* the offset of each `;` that takes in the next definition */
    uint32_t line, indent;    /* the last line measured, which may hold very many conditionals */
};

enum { TYCO_NOT_FIRST = -1 };

/* The indent of the token at that place, or TYCO_NOT_FIRST if another precedes it in its line. */
int64_t tyco_layout_indent(const struct source *source, uint32_t offset);

/* Takes each conditional as it ends. */
void tyco_layout_check(struct tyco_layout *layout, const struct tyco_node *conditional);

/* Looks for a `;` at the end of a body, which makes the `def` after it a part of that body. */
void tyco_layout_check_binding(struct tyco_layout *l, const struct tyco_binding *binding);

void tyco_layout_warn(const struct tyco_layout *layout);
void tyco_layout_free(struct tyco_layout *layout);

#endif
