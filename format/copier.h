/* Copies a source's tokens into a document one by one, with the comments between them. All text
 * comes from the source and in its order, so nothing but white space can change. */
#ifndef FORMAT_COPIER_H
#define FORMAT_COPIER_H

#include "format/document.h"

struct copier {
    document items;
    const char *next, *end; /* the next token or comment, and the end of the source */
    size_t newlines;        /* in the white space before `next` */
    bool after_comment;     /* the line must end before anything else is written */
    bool leading_bar;   /* comments have put a `|` first on this line, and nothing follows it yet */
    bool leading_comma; /* the same, of a comma */
    bool lost;          /* a token was asked for that the source does not have next */
};

void copier_start(struct copier *c, const char *text, size_t length);

/* Copies the next token, which must be `text`, and any comment after it on its line. */
void copier_token(struct copier *c, const char *text, size_t length);

/* Adds a break, or an ITEM_SPACE, which becomes a new line if there are comments here. */
void copier_break(struct copier *c, enum item_kind kind);

/* The same between definitions or statements, where an empty line is kept too. */
void copier_paragraph(struct copier *c, enum item_kind kind);

void copier_open(struct copier *c, enum item_kind kind, unsigned indent);
void copier_close(struct copier *c);

/* Ends a group that `text` closes. Comments before that bracket stay in the group. */
void copier_bracket(struct copier *c, const char *text, bool spaced);

#endif
