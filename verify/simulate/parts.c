/* The parts of the simulated world, in the order in which they are told of things. */
#include "verify/simulate/world.h"

extern const struct world_part network_part, broker_part;
extern const struct world_part disk_part, signals_part;

extern const struct world_part order_part, verdict_part, tale_part;

const struct world_part *const world_parts[] = {
    &order_part,   &verdict_part, &tale_part, /* which draws the verdict, and so comes after it */
    &network_part, &broker_part,  &disk_part, &signals_part, NULL,
};
