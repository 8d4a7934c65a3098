/* Interns strings of bytes: numbers them from 0, so that equal ones get the same number. A
 * zeroed catalogue is empty. */
#ifndef VERIFY_EXPLORE_CATALOGUE_H
#define VERIFY_EXPLORE_CATALOGUE_H

#include "support/symbol.h"
#include "support/vector.h"

enum { CATALOGUE_ENTRY_BYTES = 80 }; /* beside the string itself */

struct catalogue {
    struct symbols symbols;
    VECTOR(const struct symbol *) entries;
    size_t bytes;
};

static inline uint32_t catalogue_add(struct catalogue *c, const void *bytes, size_t length) {
    const struct symbol *symbol = symbol_intern(&c->symbols, length ? bytes : "", length);
    if (symbol->id == c->entries.count) {
        VECTOR_PUSH(&c->entries, symbol);
        c->bytes += length + CATALOGUE_ENTRY_BYTES;
    }
    return symbol->id;
}

static inline const struct symbol *catalogue_at(const struct catalogue *c, uint32_t number) {
    return c->entries.items[number];
}

#endif
