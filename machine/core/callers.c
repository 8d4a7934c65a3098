/* Gathers the calls that await a failing process. */
#include "machine/core/callers.h"

#include "machine/core/machine.h"

void callers_add(struct machine *m, const struct instruction *instruction) {
    const struct program *program = m->image.program;
    for (uint32_t call = instruction->callers; call; call = program->calls.items[call - 1].outer)
        VECTOR_PUSH(&m->callers, call - 1);
}
