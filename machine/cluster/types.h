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
    /* Version 1 of the protocol has none of the rest. */
    WIRE_RECORD = 'r',
    WIRE_OPEN_RECORD = 'p',
    WIRE_DICT = 'm', /* with one field of two arguments */
    WIRE_SET = 'e',  /* with one field of one argument */
    /* No type, and never sent. If it is there, it comes last, and says that the program can take
     * copies of variants, but for those with the labels and counts of its fields. */
    WIRE_COPIES = 'd',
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

/* Nodes follow those of the text: for a value of an unknown type, a channel of one, and a variant.
 */
enum { WIRE_ADDED_NODES = 3 };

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

static inline struct piece piece_of_string(const char *text) {
    return (struct piece){text, strlen(text)};
}

static inline uint32_t wire_unknown(const struct wire_types *types) {
    return types->count;
}

static inline uint32_t wire_unknown_channel(const struct wire_types *types) {
    return types->count + 1;
}

static inline uint32_t wire_unknown_data(const struct wire_types *types) {
    return types->count + 2;
}

static inline bool wire_is_record(const struct wire_node *node) {
    return node->kind == WIRE_RECORD || node->kind == WIRE_OPEN_RECORD;
}

static inline bool wire_is_channel(const struct wire_node *node) {
    return node->kind == WIRE_OPEN || node->kind == WIRE_CLOSED;
}

/* The type of an item of an array or set, or of a dict's keys and values in turn. The container's
 * own type may be unknown. */
static inline uint32_t wire_item_type(const struct wire_types *types, uint32_t container,
                                      size_t index) {
    const struct wire_node *node = &types->nodes[container];
    return node->kind == WIRE_DICT                              ? node->fields->arguments[index % 2]
           : node->kind == WIRE_ARRAY || node->kind == WIRE_SET ? node->fields->arguments[0]
                                                                : wire_unknown(types);
}

/* The same for a record's field, which an open type may lack. */
uint32_t wire_field_type(const struct wire_types *types, uint32_t record, struct piece name);

/* Whether a variant can have the type. Sets the types of its items, or NULL if they are unknown. */
bool wire_variant_fits(const struct wire_types *types, uint32_t type, struct piece label,
                       size_t count, const uint32_t **items);

/* Whether a value of the type may hold a record, a dict or a set. */
bool wire_type_needs_data(const struct wire_types *types, uint32_t root);

/* Adds the table as another program is to see it. For one that has no data, the nodes that it could
 * not read are made variables. */
void wire_types_write(const struct wire_types *types, bool has_data, struct buffer *text);

/* Returns false, and leaves them empty, if the text is malformed or memory has run out. */
bool wire_types_read(struct wire_types *types, struct piece text);
void wire_types_free(struct wire_types *types);

/* The count of the program's labels, if it has none of that name. */
uint32_t wire_label_named(const struct program *program, struct piece name);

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
