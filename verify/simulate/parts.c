/* The parts of the simulated world, in the order in which they are told of things. */
#include "verify/simulate/world.h"

extern const struct world_part network_part, broker_part;
extern const struct world_part disk_part, signals_part;

extern const struct world_part plain_part;

const struct world_part *const world_parts[] = {
    &plain_part,
    &network_part,
    &broker_part,
    &disk_part,
    &signals_part,
    NULL,
};
