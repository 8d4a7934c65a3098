/* What the checker learns about a TyCO program. The tree is never changed, so this stands beside
 * it, for the lowering to read. */
#ifndef TYPES_TYCO_FACTS_H
#define TYPES_TYCO_FACTS_H

#include "parser/tyco/syntax.h"

#include <string.h>

/* What an operator that takes several types is used on. */
enum tyco_operands {
    TYCO_ON_INTEGERS,
    TYCO_ON_REALS,
    TYCO_ON_STRINGS,
    TYCO_ON_BOOLEANS,
    TYCO_ON_VALUES /* any other type, or one that differs from use to use */
};

union tyco_fact {
    /* Of a use; NULL if its name is unknown. Of a TYCO_VARIABLE or TYCO_FIELD node that stands for
     * a definition, that definition's name; NULL for any other. */
    const struct tyco_binder *binder;
    enum tyco_operands on;          /* of any other operation */
    const struct symbol *wire_type; /* of a call; NULL unless it is an Export or an Import */
    bool settles_types;             /* of a list: one item's type told something of another's */
    bool looks_ahead; /* of the first `def` of a run: a name in the run comes from a later `def` */
    const struct match *match; /* of a wait that is a match, or of code with patterns: match.h */
};

/* A kind of variant or record that may come from another program. */
struct tyco_arrival {
    const struct tyco_arrival *next;
    const struct symbol *label; /* NULL for a record */
    const struct symbol **fields;
    uint32_t count;
};

/* Start with the program set, and the rest zeroed. */
struct tyco_facts {
    const struct tyco_program *program;
    union tyco_fact *by_id;
    const struct symbol *wire_types;     /* the table that each wire_type refers to */
    const struct tyco_arrival *arrivals; /* all that those types name, perhaps more than once */
    bool reads_data;      /* some data may be compared or printed, so objects can't stand for it */
    struct table staying; /* see tyco_stays; whoever asked for the check frees it */
};

/* Whether the program might tell a copy of a variant from the original, if it has this label and so
 * many values. It then stays in the site that made it. */
static inline bool tyco_stays(const struct tyco_facts *facts, const struct symbol *label,
                              uint32_t count) {
    return table_get(&facts->staying, table_pair(label->id, count)).number;
}

/* Whether the call is a `put` on io, which sends no reply. It takes effect at once, so in
 * `io!puts[s]; P` there is nothing for P to wait for. */
static inline bool tyco_is_output(const struct tyco_facts *facts, const struct tyco_call *call) {
    return call->is_message && facts->by_id[call->target.id].binder == facts->program->io &&
           strncmp(call->label.name->text, "put", strlen("put")) == 0;
}

#endif
