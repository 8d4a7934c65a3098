/* The types of ABCL/ST. Equal types are one node, so they can be compared by address. Only unions
 * and classes can refer to themselves.
 *
 * A value is held flat, as a row of `width` machine values:
 *
 *   tuple       its items' values, one after another
 *   tagged      | index | what it carries, boxed into one value |
 *   reference   | channel | an adjustment for each slot of its messages |
 *
 * An index says which member of a union the value is. A union numbers its members' indices one
 * after another, so with
 *
 *   (deftype big (union [:large] [:huge]) size (union [:small] big))
 *
 * [:huge] has index 1 as a big and 2 as a size, and turning any big into a size adds 1. A reference
 * to an object that takes a size can be used as one that takes a big: it then carries that 1, as an
 * adjustment, and each send adds it to the message.
 *
 * The slots of a value are its indices and adjustments. Moving a value to a declared supertype only
 * adds a constant to each slot. */
#ifndef TYPES_ABCL_TYPE_H
#define TYPES_ABCL_TYPE_H

#include "parser/abcl/syntax.h"
#include "support/buffer.h"
#include "types/effort.h"

enum abcl_form {
    SHAPE_ERROR,  /* already reported; fits everything */
    SHAPE_BOTTOM, /* below all others; of what never ends */
    SHAPE_TOP,    /* above all others; of what gives no value */
    SHAPE_INT,
    SHAPE_REAL,
    SHAPE_BOOL,
    SHAPE_STRING,
    SHAPE_TUPLE,
    SHAPE_KEYWORD, /* a tag, and one part: what it carries */
    SHAPE_UNION,   /* its parts are its members */
    SHAPE_OBJ,     /* this and the next two have one part: their messages */
    SHAPE_REPLY,
    SHAPE_CLASS,
};

struct abcl_type {
    enum abcl_form form;
    uint32_t id, count;
    uint32_t width, slots;
    uint32_t weight;  /* its size as a tree, not counting what tags carry */
    uint32_t indices; /* how many a tagged type has */
    struct abcl_type **parts;
    const struct symbol *tag;
    const char *name;                   /* to print, if it has one */
    const struct abcl_node *definition; /* of a union or class */
    struct abcl_layout *layout;
};

/* One of the different keyword types that a union holds. */
struct abcl_variant {
    struct abcl_type *keyword;
    uint32_t index;  /* the lowest, if the union holds it more than once */
    uint32_t number; /* among the variants */
    struct abcl_tag *tag;
    struct abcl_variant *next; /* with the same tag */
};

/* The variants of a union that have one tag. */
struct abcl_tag {
    struct abcl_variant *variants, *greatest;
    uint32_t number; /* among the tags */
};

/* What the indices of a tagged type stand for. */
struct abcl_layout {
    struct abcl_variant **table; /* by index */
    struct abcl_variant **variants;
    struct abcl_tag **tags;
    uint32_t variant_count, tag_count;
};

struct abcl_types {
    struct effort effort;
    struct abcl_type *basic[SHAPE_STRING + 1];
    uint32_t count;
    struct symbols keys;
    struct table by_key;
    struct table offsets; /* (union, a type that it is built from) to the adjustment plus one */
    struct table tags;    /* (union, tag) to its struct abcl_tag */
    struct buffer text;
};

void abcl_types_init(struct abcl_types *t);
void abcl_types_free(struct abcl_types *t);

/* A tuple, keyword, object or reply type. The parts must outlive it, unless there is just one. */
struct abcl_type *abcl_type(struct abcl_types *t, enum abcl_form form, const struct symbol *tag,
                            struct abcl_type **parts, uint32_t count);

/* A union or a class, whose parts are yet to come. */
struct abcl_type *abcl_named_type(struct abcl_types *t, enum abcl_form form,
                                  const struct abcl_node *definition, const char *name);

struct abcl_type **abcl_parts(struct abcl_types *t, uint32_t count);

static inline bool abcl_is_tagged(const struct abcl_type *type) {
    return type->form == SHAPE_KEYWORD || type->form == SHAPE_UNION;
}

static inline bool abcl_is_target(const struct abcl_type *type) {
    return type->form >= SHAPE_OBJ;
}

/* Whether a keyword type can be written [:tag ...]. Sets the length of the tag as it is
 * written. */
bool abcl_is_bracketed(const struct abcl_type *keyword, int *length);

/* These texts last as long as the session. The second spells out a type that has a name. */
const char *abcl_show(struct abcl_types *t, const struct abcl_type *type);
const char *abcl_show_meaning(struct abcl_types *t, const struct abcl_type *type, int parts);

/* These are for tagged types. A layout is worked out when it is first needed, and then kept. */
const struct abcl_layout *abcl_layout(struct abcl_types *t, struct abcl_type *type);
struct abcl_tag *abcl_find_tag(struct abcl_types *t, struct abcl_type *type,
                               const struct symbol *tag);

/* The variant with that tag whose type is above all the others', or NULL. */
struct abcl_variant *abcl_greatest(struct abcl_types *t, struct abcl_tag *tag);

/* The variant of `whole` that a value of the keyword type becomes, or NULL. */
struct abcl_variant *abcl_variant_for(struct abcl_types *t, struct abcl_type *keyword,
                                      struct abcl_type *whole);

/* Whether `lower` is a declared subtype of `upper`, which needs no coercion. If so,
 * fills `adjustments`, unless it is NULL, with what to add to each slot. */
bool abcl_adjusts(struct abcl_types *t, struct abcl_type *lower, struct abcl_type *upper,
                  int64_t *adjustments);

/* The same question, with coercions allowed. */
bool abcl_is_subtype(struct abcl_types *t, struct abcl_type *lower, struct abcl_type *upper);

#endif
