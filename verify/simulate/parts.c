/* The parts of the simulated world, in the order in which they are told of things. */
#include "verify/simulate/world.h"

const struct world_part *const world_parts[] = {
    NULL,
};
