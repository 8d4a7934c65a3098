/* Turns a source that is being typed into one that parses, so that it can be checked. */
#ifndef COMPILER_REPAIR_H
#define COMPILER_REPAIR_H

#include "compiler/compile.h"

struct insertion {
    uint32_t at, length; /* `at` is an offset in the text as it was just before */
};

/* The text differs from the source only by insertions, and by bytes that have become spaces. */
struct repair {
    struct buffer text;
    VECTOR(struct insertion) insertions;
    struct span word; /* the name at the place, in the text; it starts at NO_PLACE if none */
};

/* Returns false if it finds no way. Unless `place` is NO_PLACE, it keeps the word there, or puts a
 * name there if there is none. With `only_place`, the source is known
 * to parse, so all that is to be done is to make a name fit there. Free the repair either way. */
bool repair_source(struct repair *repair, const struct compile_options *options,
                   const struct source *source, uint32_t place, bool only_place);

/* The same, but it closes the call and leaves out its arguments, which may be half written. The
 * word then starts at the last byte of the callee. */
bool repair_call(struct repair *repair, const struct compile_options *options,
                 const struct source *source, const struct open_call *call);

/* Where an offset in the text is in the source. All of an insertion is at one offset. */
uint32_t repair_origin(const struct repair *repair, uint32_t offset);

void repair_free(struct repair *repair);

#endif
