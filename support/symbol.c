#include "support/symbol.h"

#include <string.h>

const struct symbol *symbol_intern(struct symbols *symbols, const char *text, size_t length) {
    /* Texts whose hashes collide take the following keys. */
    for (uint64_t key = hash_bytes(text, length);; key++) {
        union table_value *slot = table_at(&symbols->by_hash, key);
        struct symbol *symbol = slot->pointer;
        if (!symbol) {
            symbol = slot->pointer = arena_allocate(&symbols->arena, sizeof *symbol + length + 1);
            symbol->id = symbols->count++;
            symbol->length = (uint32_t)length;
            memcpy(symbol->text, text, length);
            return symbol;
        }
        if (symbol->length == length && memcmp(symbol->text, text, length) == 0)
            return symbol;
    }
}

const struct symbol *symbol_of(struct symbols *symbols, const char *text) {
    return symbol_intern(symbols, text, strlen(text));
}

void symbols_free(struct symbols *symbols) {
    arena_free(&symbols->arena);
    table_free(&symbols->by_hash);
    symbols->count = 0;
}
