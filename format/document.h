/* A document is text with places where a line may break, in nested groups. Printing it chooses the
 * breaks. A group stays on one line if it fits there, together with whatever follows it up to the
 * next place to break. */
#ifndef FORMAT_DOCUMENT_H
#define FORMAT_DOCUMENT_H

#include "support/buffer.h"
#include "support/vector.h"

#include <stdbool.h>
#include <stdint.h>

enum item_kind {
    ITEM_TEXT,
    ITEM_COMMENT, /* text that takes no room, since a line may not break to make it fit */
    ITEM_SPACE,
    ITEM_JOIN,  /* takes back the break before it, if that is too deep to be indented in full */
    ITEM_CLOSE, /* ends a group */

    /* Places to break, which belong to the innermost group. */
    BREAK_LINE,   /* a space, or a new line if the group does not fit */
    BREAK_FIRST,  /* the same with no space, after the bracket that opens a list */
    BREAK_FILL,   /* a space, unless what is before or after it would not be on this line alone */
    BREAK_ALWAYS, /* a new line, indented by a further `indent` */
    BREAK_BLANK,  /* the same, after an empty line */
    BREAK_GROUP,  /* prints nothing, but keeps its group from fitting */

    /* The starts of groups. They differ in what they do when they do not fit. */
    GROUP_PLAIN,    /* indents its lines by `indent` */
    GROUP_ANCHORED, /* puts its lines no further left than the line that it starts on */
    GROUP_ALIGNED,  /* puts its lines under its start */
    GROUP_LIST,     /* is aligned if each item has room for that, and else plain */
    GROUP_HUGGING,  /* leaves all breaking to its last group if it can, and else is a list */
    GROUP_HANGING,  /* is plain if one break is enough; else it too tries to leave them to that */
};

struct item {
    const char *text;
    uint32_t length;
    uint8_t kind, indent;
    /* Printing fills these in. They are widths on one line, and stop growing at UINT8_MAX. */
    uint8_t reach;  /* of a group, or of what follows a break, up to the next place to break */
    uint8_t head;   /* the room that a group needs if only its last group is to break */
    uint8_t widest; /* the greatest reach among a group's breaks */
};

typedef VECTOR(struct item) document;

/* Takes time, and gives text, in proportion to the document's length. */
void document_print(document *items, struct buffer *out);

#endif
