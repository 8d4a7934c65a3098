/* The imports at the start of a TyCO or Pict file. They are read from the text, since a missing
 * import can be a syntax error, and then there is no tree. */
#ifndef COMPILER_HEADER_H
#define COMPILER_HEADER_H

#include "support/session.h"

struct header {
    VECTOR(const struct symbol *) qualifiers; /* the caller frees it */
    uint32_t place;                           /* the offset at which a further import belongs */
    const char *before, *after;               /* what must be written round it there */
};

struct header header_read(const struct source *source, struct symbols *symbols);

#endif
