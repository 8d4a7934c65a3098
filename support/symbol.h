/* Interned text: equal texts are one symbol, so they compare by address. A zeroed struct symbols
 * is empty. */
#ifndef SUPPORT_SYMBOL_H
#define SUPPORT_SYMBOL_H

#include "support/arena.h"
#include "support/table.h"

struct symbol {
    uint32_t id; /* from 0, in order of first appearance */
    uint32_t length;
    char text[]; /* followed by a zero byte */
};

struct symbols {
    struct arena arena;
    struct table by_hash;
    uint32_t count;
};

const struct symbol *symbol_intern(struct symbols *symbols, const char *text, size_t length);
const struct symbol *symbol_of(struct symbols *symbols, const char *text);
void symbols_free(struct symbols *symbols);

#endif
