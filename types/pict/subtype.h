/* Subtyping, which settles unknowns greedily as it meets them. */
#ifndef TYPES_PICT_SUBTYPE_H
#define TYPES_PICT_SUBTYPE_H

#include "types/pict/type.h"

/* Why one type is no subtype of another. */
struct pict_clash {
    enum { CLASH_SUBTYPE, CLASH_EQUAL, CLASH_CYCLE, CLASH_ESCAPE } reason;
    struct pict_type *lower,
        *upper;         /* the innermost pair; for an escape, `upper` is the variable */
    struct span origin; /* of the expected side; may be empty */
};

/* With no `clash` to fill, a failure leaves every unknown unsettled that was. */
bool pict_subtype(struct pict_types *t, struct pict_type *found, struct pict_type *expected,
                  struct pict_clash *clash);

/* Returns a free variable of the type that is no older than `level`, or else NULL, having seen to
 * it that none can appear later. */
struct pict_type *pict_confine(struct pict_types *t, struct pict_type *type, uint32_t level);

#endif
