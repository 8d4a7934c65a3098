/* The types that a program exports and imports, as the compiler has recorded them. tyco-wire(7)
 * gives the notation. They use no pool, since several sites read them. */
#ifndef MACHINE_CLUSTER_TYPES_H
#define MACHINE_CLUSTER_TYPES_H

#include "bytecode/program.h"
#include "machine/outside/input.h"

enum wire_kind {
    WIRE_INT = 'i',
    WIRE_BOOL = 'b',
    WIRE_STRING = 's',
    WIRE_FLOAT = 'f',
    WIRE_ARRAY = 'a', /* with one field of one argument */
    WIRE_VARIABLE = 'v',
    WIRE_OPEN = 'o',
    WIRE_CLOSED = 'c',
};

struct wire_field {
    struct piece name;
    uint32_t label; /* in the program; the count of its labels if it has none of that name */
    uint32_t count;
    const uint32_t *arguments;
};

struct wire_node {
    enum wire_kind kind;
    uint32_t count;
    struct wire_field *fields;
};

/* Two nodes follow those of the text: for a value of an unknown type, and for a channel of one. */
struct wire_types {
    char *text;
    size_t length;
    uint32_t count;
    struct wire_node *nodes;
    struct wire_field *fields;
    uint32_t *arguments;
};

static inline bool pieces_equal(struct piece a, struct piece b) {
    return a.length == b.length && memcmp(a.bytes, b.bytes, a.length) == 0;
}

static inline uint32_t wire_unknown(const struct wire_types *types) {
    return types->count;
}

static inline uint32_t wire_unknown_channel(const struct wire_types *types) {
    return types->count + 1;
}

static inline bool wire_is_channel(const struct wire_node *node) {
    return node->kind == WIRE_OPEN || node->kind == WIRE_CLOSED;
}

/* The type of the items of an array, whose own type may be unknown. */
static inline uint32_t wire_item_type(const struct wire_types *types, uint32_t array) {
    const struct wire_node *node = &types->nodes[array];
    return node->kind == WIRE_ARRAY ? node->fields->arguments[0] : wire_unknown(types);
}

/* Returns false, and leaves them empty, if the text is malformed or memory has run out. */
bool wire_types_read(struct wire_types *types, struct piece text);
void wire_types_free(struct wire_types *types);

/* Gives each field its label. */
void wire_types_bind(struct wire_types *types, const struct program *program);

/* Splits the text of one channel's type. Returns false if it is malformed. */
bool wire_types_root(const struct wire_types *types, struct piece text, uint32_t *root,
                     struct piece *printed);

/* NULL if there is none. */
const struct wire_field *wire_field_named(const struct wire_node *node, struct piece name);

/* Whether the two types can be unified. If not, it adds where they differ. */
bool wire_types_fit(const struct wire_types *one, uint32_t one_root, const struct wire_types *other,
                    uint32_t other_root, struct buffer *where);

#endif
