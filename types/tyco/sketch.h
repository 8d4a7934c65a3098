/* Types laid out in the notation that programs write. Each part is a list of texts and of other
 * parts, so that whoever writes them out need know nothing of the notation.
 *
 * The notation has no way to say that a list or a function may have further labels. So such a type
 * is shown as closed, except where the text must be exact and some use has such a label. */
#ifndef TYPES_TYCO_SKETCH_H
#define TYPES_TYCO_SKETCH_H

#include "types/tyco/checker.h"

#define LEFT_OUT "<...>"

struct piece {
    const char *text; /* NULL for a part. It is empty where something is left out */
    uint32_t part;
};

/* A variable has no pieces. */
struct part {
    struct type *type;
    uint32_t first, count; /* of its pieces */
    bool needs_name;       /* it holds itself, or is long and comes more than once */
    bool is_list, met, finished;
    uint32_t uses, size;
};

/* Start with the first fields set, and the rest zeroed. */
struct sketch {
    struct checker *c;
    bool exact;             /* what is written will be read as a type again */
    struct aliases made_up; /* names that may be used besides the program's */
    /* How a declared name is written here, or NULL if it can't be. `written` is false if the type
     * only has the same structure. */
    const char *(*spell)(void *context, const struct alias *alias, bool written);
    void *context;

    struct table closed; /* open types that have been shown as closed */
    struct table narrow; /* those of which no use has a label more */
    struct view view;
    VECTOR(struct part) parts; /* one for each node of the view, and then for each root */
    VECTOR(struct piece) pieces;
    uint32_t first_root;
};

/* Lays out the types, in place of any before. If `answers`, the last is a reply channel and is laid
 * out as a result, which has no pieces if nothing is known of it. */
void sketch_types(struct sketch *s, struct type **types, uint32_t count, bool answers);

/* Whether some use of a polymorphic definition has given its copy of the type a label more. */
bool sketch_is_widened(struct sketch *s, struct type *type);

/* Gives the text for a variable, or for a part that needs a name. */
typedef const char *part_namer(void *context, uint32_t part);

/* Adds the part's pieces, and leaves out what comes after about `most` bytes. */
void sketch_write(const struct sketch *s, uint32_t part, struct buffer *out, size_t most,
                  part_namer *name_of, void *context);

void sketch_free(struct sketch *s);

#endif
