/* The state of loading, shared by the layout of procedures (loader.c) and the choice of steps
 * (select.c). */
#ifndef MACHINE_LOAD_ASSEMBLER_H
#define MACHINE_LOAD_ASSEMBLER_H

#include "bytecode/labels.h"
#include "bytecode/liveness.h"
#include "machine/load/code.h"
#include "machine/load/replies.h"

/* The places in the code that an instruction gives rise to. */
enum landmark { LANDMARK_STEP, LANDMARK_TABLE, LANDMARKS };

struct link {
    size_t word;
    uint32_t instruction;
    enum landmark landmark;
};

/* A step that has been assembled. */
struct placed_step {
    enum step step;
    size_t word; /* 0 for none */
};

/* What pairs.c remembers of the latest steps. */
struct pairing {
    struct placed_step latest;
    struct placed_step partner; /* the one before, if the two are one */
    bool chained;               /* whether they are a chain */
    uint32_t origin;            /* of the latest */
};

struct assembler {
    const struct program *program;
    const void *const *bodies;
    bool plain;      /* for the observers: no fusing or specialising, and marks in each frame */
    uint32_t *slots; /* by label */
    uint32_t slot_count;
    struct field_place *fields; /* by text */
    int32_t *records;           /* by kind of record: where its constructor is in the code */
    struct arena *arena;        /* the image's */
    VECTOR(int32_t) value_constructors;
    value *constants;      /* by index */
    struct header *frames; /* by procedure */
    struct replies replies;
    int32_t *constructors; /* by procedure: where its descriptor is in the code, or 0 */
    bool *asks_data;       /* by label: whether some data cell has a method for it */
    VECTOR(union code) code;
    VECTOR(uint32_t) origins;
    VECTOR(struct link) links;
    size_t (*landmarks)[LANDMARKS]; /* by instruction */

    const struct procedure *procedure;
    bool *is_main; /* by procedure, if the main process is to record where it awaits; else NULL */
    bool narrated; /* whether the run is traced or drawn */
    struct liveness liveness;
    struct pairing pairing;
    uint32_t uncharged; /* instructions since the start of a body, or the latest BURN */
    uint32_t origin;    /* the instruction being translated, among all the program's */
};

static inline void assemble(struct assembler *a, union code word) {
    VECTOR_PUSH(&a->code, word);
    VECTOR_PUSH(&a->origins, a->origin);
}

static inline void assemble_number(struct assembler *a, intptr_t number) {
    assemble(a, (union code){.number = number});
}

/* Adds a word that will hold the address of a landmark. */
static inline void assemble_link(struct assembler *a, uint32_t instruction,
                                 enum landmark landmark) {
    VECTOR_PUSH(&a->links, {a->code.count, instruction, landmark});
    assemble_number(a, 0);
}

/* Starts a step, and joins it to the one before if the two exist as one. */
void add_step(struct assembler *a, enum step step);

/* Whether the step would be joined to the one before. */
bool step_would_pair(const struct assembler *a, enum step step);

/* Where a method's first argument goes: the spare register, if it has none. */
static inline uint32_t method_first_register(const struct assembler *a,
                                             const struct instruction *method) {
    return method->operands[METHOD_COUNT] ? method->operands[METHOD_FIRST]
                                          : a->procedure->registers;
}

/* Adds the step that records where the procedure awaits a reply, if it is to. */
void select_note(struct assembler *a, uint32_t wait_plus_one);

/* Assembles the steps for the instruction at `at` in the current procedure, and perhaps for some
 * that follow. Returns how many instructions that covers. */
uint32_t select_steps(struct assembler *a, uint32_t at);

#endif
