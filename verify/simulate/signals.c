/* Signals to a simulated program. The only one that the world sends is SIGTERM. */
#include "verify/simulate/world.h"

#include <errno.h>

struct signal_wait {
    struct endpoint endpoint;
    bool has_signal;
};

static struct signal_wait *wait_of(struct endpoint *endpoint) {
    return OWNER_OF(endpoint, struct signal_wait, endpoint);
}

static int read_signal(struct endpoint *endpoint, void *bytes, size_t room, size_t *got) {
    if (!wait_of(endpoint)->has_signal || !room)
        return EAGAIN;
    wait_of(endpoint)->has_signal = false;
    *(unsigned char *)bytes = SIGNAL_TERMINATE;
    *got = 1;
    return 0;
}

static unsigned readiness(struct endpoint *endpoint) {
    return wait_of(endpoint)->has_signal ? WATCH_READ : 0;
}

static int close_wait(struct endpoint *endpoint, bool power_failed) {
    (void)power_failed;
    memory_free(wait_of(endpoint));
    return 0;
}

static const struct endpoint_calls calls = {read_signal, NULL, readiness, close_wait, FILE_OTHER};

static int open_signals(const struct system *system, int *descriptor) {
    struct world_program *p = program_of(system);
    struct signal_wait *wait = world_allocate(p->world, 1, sizeof *wait);
    *descriptor = endpoint_open(p, &wait->endpoint, &calls);
    return 0;
}

static void equip(struct world_program *p, struct machine_options *options) {
    (void)options;
    p->system.open_signals = open_signals;
}

static bool terminate(struct world_program *p) {
    bool is_awaited = false;
    VECTOR_EACH (endpoint, &p->descriptors)
        if (*endpoint && (*endpoint)->calls == &calls) {
            wait_of(*endpoint)->has_signal = is_awaited = true;
            endpoint_wake(*endpoint);
        }
    return is_awaited;
}

const struct world_part signals_part = {.equip = equip, .terminate = terminate};
