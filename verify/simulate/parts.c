/* The parts of the simulated world, in the order in which they are told of things. */
#include "verify/simulate/world.h"

extern const struct world_part network_part;

const struct world_part *const world_parts[] = {
    &network_part,
    NULL,
};
