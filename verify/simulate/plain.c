/* The plainest verdict and report. */
#include "verify/simulate/simulation.h"
#include "verify/simulate/world.h"

#include <inttypes.h>

static void ran(struct world_program *p, enum stop why) {
    if (why == STOP_ENDED && p->machine->failure.length)
        world_fail(p->world, "%s", p->machine->failure.bytes);
    else if (why == STOP_ENDED && p == p->world->test && p->machine->status)
        world_fail(p->world, "the test has exited with status %d", p->machine->status);
}

static void stall(struct world *w) {
    world_fail(w, "nothing more can happen");
}

const struct world_part plain_part = {.ran = ran, .stall = stall};

int simulation_report(const struct simulation *s, const struct simulation_result *result) {
    if (result->fault.length)
        sink_format(&s->options.messages, "seed %" PRIu64 ": %s\n", result->seed,
                    result->fault.bytes);
    return result->fault.length ? STATUS_FAULT : result->is_interrupted ? STATUS_UNFINISHED : 0;
}
