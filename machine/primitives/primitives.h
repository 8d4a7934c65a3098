/* The C functions behind bytecode/primitives.h. They are in primitives/, and those that wait in
 * outside/. */
#ifndef MACHINE_PRIMITIVES_PRIMITIVES_H
#define MACHINE_PRIMITIVES_PRIMITIVES_H

#include "bytecode/primitives.h"
#include "machine/memory/cell.h"

struct machine;

/* One with no result of its own returns 0. */
typedef value primitive_body(struct machine *m, const value *arguments);

#define X(name, signature, traits) primitive_body primitive_##name;
PRIMITIVES(X)
#undef X

#endif
