/* Records the type at each Export and Import, so that the machine can compare it with another
 * program's, and check the messages that arrive. tyco-wire(7) gives the notation. */
#ifndef TYPES_TYCO_WIRE_H
#define TYPES_TYCO_WIRE_H

#include "types/tyco/checker.h"

/* The primitive that a checked definition starts by calling, or NULL. */
const struct tyco_binding *wire_request(struct checker *c, const struct tyco_binding *binding);

/* Notes the call if it is one of those two. `parameters` are its definition's types, as used here.
 */
void wire_note(struct checker *c, const struct tyco_node *call, const struct definition *definition,
               struct type **parameters);

/* Once all types are known: reports those that can't cross, gives each call its own, and returns
 * the table that they refer to. That is NULL if there is no such call. */
const struct symbol *wire_record(struct checker *c);

#endif
