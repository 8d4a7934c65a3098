/* The types that a program starts with. */
#ifndef TYPES_TYCO_PREDEFINED_H
#define TYPES_TYCO_PREDEFINED_H

#include "types/tyco/checker.h"

/* Fills in the checker's base types and returns the type of `io`. */
struct type *predefined_types(struct checker *c, struct symbols *symbols);

/* The types of a primitive's arguments and, last, of the channel that it replies on. */
struct type **primitive_types(struct checker *c, struct symbols *symbols,
                              const struct tyco_binding *binding, uint32_t *count);

/* The name of each predefined type or type constructor in turn, and then NULL. */
const char *predefined_type_name(size_t index);

/* The type of one of the host's objects. */
struct type *offer_type(struct checker *c, struct symbols *symbols, const struct offer *offer);

#endif
