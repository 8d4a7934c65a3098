/* The order in which a program's processes and sites run. The machine draws the next of them at
 * the start of each turn, so what is varied here is how long a turn is. Turns of one body can give
 * any order, but are slow and seldom let one process get far ahead; long ones do the opposite. */
#include "verify/simulate/world.h"

enum {
    LONGEST_BITS = 14,
    MOST_FINE_BITS = 12,
};

struct world_order {
    struct lottery lottery;
    uint64_t bits;       /* a turn is no longer than 2 to this power */
    uint64_t fine_turns; /* so many more are of one body */
    uint64_t fine_odds;  /* a stretch of those starts at one turn in so many */
};

static uint64_t draw(void *world, uint64_t bound) {
    return world_draw(world, bound);
}

static uint64_t draw_up_to(struct world *world, uint64_t bits) {
    uint64_t most = UINT64_C(1) << world_draw(world, bits + 1);
    return 1 + world_draw(world, most);
}

static uint64_t turn(void *context) {
    struct world *world = context;
    struct world_order *order = world->order;
    if (!order->fine_turns && world_one_in(world, order->fine_odds))
        order->fine_turns = draw_up_to(world, MOST_FINE_BITS / 2);
    if (!order->fine_turns)
        return draw_up_to(world, order->bits);
    order->fine_turns--;
    return 1;
}

/* Half of all runs start finely, which costs little and is all that a small test needs. */
static void start(struct world *world) {
    struct world_order *order = world->order = world_allocate(world, 1, sizeof *order);
    order->lottery = (struct lottery){world, draw, turn};
    order->bits = world_between(world, 4, LONGEST_BITS);
    order->fine_odds = UINT64_C(1) << world_between(world, 3, 10);
    order->fine_turns = world_one_in(world, 2) ? 1 << MOST_FINE_BITS : 0;
}

static void equip(struct world_program *program, struct machine_options *options) {
    options->lottery = &program->world->order->lottery;
}

const struct world_part order_part = {.start = start, .equip = equip};
