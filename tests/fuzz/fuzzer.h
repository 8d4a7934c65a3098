/* The entry point that libFuzzer calls with each input. */
#ifndef TESTS_FUZZ_FUZZER_H
#define TESTS_FUZZ_FUZZER_H

#include "machine/machine.h"

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline bool machine_loads(const struct program *program) {
    struct machine *m = machine_new(
        &(struct machine_options){.system = &real_system, .command = "fuzz"}, "fuzz", program);
    bool loaded = m && !m->ended;
    machine_free(m);
    return loaded;
}

#endif
