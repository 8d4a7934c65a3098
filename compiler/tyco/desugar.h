/* Writes out the forms of a checked program that only abbreviate: calls in expressions, `=>`, `?*`
 * and objects as values. It is the first half of lowering, and what --desugar prints.
 *
 * The written tree is left alone. The result is made of new nodes of the same type, and shares the
 * expressions that needed no change. A copy keeps its id, so the checker's facts hold for it too.
 * In the result:
 *
 *   - No expression holds a call or an object, and nothing has a `=>` or a `?*`.
 *   - Data is made only as the whole source of a `let`, from constants and variables.
 *   - The source of a wait is a call to a name, or else the wait takes values.
 *   - Patterns are as they were written. A guard that calls is a `new r P`, where P answers on r.
 *   - A `let` that passes a failure on has a second case for that, if anyone awaits an answer.
 *   - A TYCO_OMITTED has become a TYCO_INACTION. */
#ifndef COMPILER_TYCO_DESUGAR_H
#define COMPILER_TYCO_DESUGAR_H

#include "types/tyco/facts.h"

/* A binder that desugaring adds, with a name that the program does not use. */
struct made_up {
    struct tyco_binder binder;
    const struct symbol *title;      /* what a trace calls a channel; NULL for a reply channel */
    const struct tyco_node *wait;    /* the wait that an object at this reply channel stands for */
    const struct tyco_type *answers; /* the annotation of what a reply channel gets, or NULL */
    uint32_t list;                   /* the id of the written list that it is an item of, or 0 */
    bool immediate;  /* a reply channel that gets one value with no wait, so a variable will do */
    bool receives;   /* it names what stood before a `!` */
    bool inner_cell; /* a cell of a list, which only the one before it refers to */
};

struct desugared {
    const struct tyco_facts *facts;
    const struct tyco_file *files, *main; /* as in the program */
    VECTOR(struct made_up *) made_up;     /* their ids follow the program's; a use has the same */
    struct arena arena; /* of its own, so that the passes after lowering can have the memory */
};

/* What becomes of variants, tuples and lists. */
enum desugared_data {
    DATA_TO_COMPILE,
    DATA_TO_PRINT,  /* the same, but a long list stays in one piece */
    DATA_AS_OBJECTS /* each is the Core-TyCO object that answers as it does */
};

struct desugared tyco_desugar(struct session *session, const struct tyco_facts *facts,
                              enum desugared_data data);
void desugared_free(struct desugared *d);

/* Takes the id of a binder or a use. Returns NULL if that is written in the program. */
static inline const struct made_up *made_up_of(const struct desugared *d, uint32_t id) {
    uint32_t written = d->facts->program->id_count;
    return id < written ? NULL : d->made_up.items[id - written];
}

static inline const struct tyco_binder *desugared_binder(const struct desugared *d,
                                                         const struct tyco_use *use) {
    const struct made_up *made = made_up_of(d, use->id);
    return made ? &made->binder : d->facts->by_id[use->id].binder;
}

static inline bool desugared_is_immediate(const struct desugared *d, uint32_t id) {
    const struct made_up *made = made_up_of(d, id);
    return made && made->immediate;
}

/* Whether the node is a `let` that names a value. */
static inline bool desugared_is_naming(const struct tyco_node *n) {
    return n->kind == TYCO_LET && n->wait.source->kind != TYCO_CALL && !tyco_is_match(n);
}

/* Whether the call is a `put` on io. */
static inline bool desugared_is_output(const struct desugared *d, const struct tyco_call *call) {
    return !made_up_of(d, call->target.id) && tyco_is_output(d->facts, call);
}

#endif
