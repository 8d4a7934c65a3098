/* The constructors for data that comes from other programs.
 *
 * The compiler supplies those that the program's exported and imported types name. But those types
 * may be open, so any label or set of fields can come. A constructor for it is then written to the
 * spare words at the end of the code, once for all sites, and for good. */
#ifndef MACHINE_CLUSTER_CONSTRUCTORS_H
#define MACHINE_CLUSTER_CONSTRUCTORS_H

#include "bytecode/labels.h"
#include "machine/cluster/cluster.h"
#include "machine/core/data.h"

/* A variant's one label, or a record's fields in the order of their bytes. None has a zero byte. */
struct signature {
    bool is_record;
    size_t count; /* of items */
    const struct piece *names;
};

/* What one peer remembers, so that it seldom needs the cluster's lock. It starts zeroed. */
struct constructor_cache {
    struct table by_hash;
    struct field_place *fields;
};

/* Returns NULL if the program lacks it, and has no room left for it. */
const struct constructor *constructor_for(struct machine *m, struct constructor_cache *cache,
                                          struct signature signature);

/* The constructor whose answers have this selector, or NULL. */
const struct constructor *constructor_at(const struct machine *m, int32_t selector);

void constructors_free(struct cluster *cluster, const struct image *image);

#endif
