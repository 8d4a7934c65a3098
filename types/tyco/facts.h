/* What the checker learns about a TyCO program. The tree is never changed, so this stands beside
 * it, for the lowering to read. */
#ifndef TYPES_TYCO_FACTS_H
#define TYPES_TYCO_FACTS_H

#include "parser/tyco/syntax.h"

#include <string.h>

/* What an operator that takes several types is used on. */
enum tyco_operands { TYCO_ON_INTEGERS, TYCO_ON_REALS, TYCO_ON_STRINGS, TYCO_ON_BOOLEANS };

union tyco_fact {
    const struct tyco_binder *binder; /* of a use; NULL if its name is unknown */
    enum tyco_operands on;            /* of an operation */
    const struct symbol *wire_type;   /* of a call; NULL unless it is an Export or an Import */
    bool settles_types;               /* of a list: one item's type told something of another's */
};

/* Start with the program set, and the rest zeroed. */
struct tyco_facts {
    const struct tyco_program *program;
    union tyco_fact *by_id;
    const struct symbol *wire_types;          /* the table that each wire_type refers to */
    const struct tyco_node *wider_comparison; /* the first of strings or booleans, for --core */
};

/* Whether the call is a `put` on io, which sends no reply. It takes effect at once, so in
 * `io!puts[s]; P` there is nothing for P to wait for. */
static inline bool tyco_is_output(const struct tyco_facts *facts, const struct tyco_call *call) {
    return call->is_message && facts->by_id[call->target.id].binder == facts->program->io &&
           strncmp(call->label.name->text, "put", strlen("put")) == 0;
}

#endif
