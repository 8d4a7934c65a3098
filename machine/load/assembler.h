/* The state of loading, shared by the layout of procedures (loader.c) and the choice of steps
 * (select.c, reals.c, sequences.c). */
#ifndef MACHINE_LOAD_ASSEMBLER_H
#define MACHINE_LOAD_ASSEMBLER_H

#include "bytecode/labels.h"
#include "bytecode/liveness.h"
#include "machine/load/code.h"
#include "machine/load/replies.h"

/* The places in the code that an instruction gives rise to, and its place in the list of steps. */
enum landmark { LANDMARK_STEP, LANDMARK_TABLE, LANDMARK_PLACED, LANDMARKS };

struct link {
    size_t word;
    uint32_t instruction;
    enum landmark landmark;
};

/* A step that has been assembled. The last three fields hold an index plus one, or 0 for none. */
struct placed_step {
    enum step step;
    uint32_t word;
    uint32_t result, inputs[NOT_FED]; /* registers, if it can feed or be fed */
    uint32_t leads_to; /* the instruction that it always goes on to, if not the next */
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
    bool *answered;        /* by label: whether some data cell answers with it */
    VECTOR(union code) code;
    VECTOR(uint32_t) origins;
    VECTOR(struct link) links;
    VECTOR(struct placed_step) steps;
    size_t (*landmarks)[LANDMARKS]; /* by instruction */

    const struct procedure *procedure;
    bool *is_main; /* by procedure, if the main process is to record where it awaits; else NULL */
    bool narrated; /* whether the run is traced or drawn */
    struct liveness liveness;
    uint32_t held_real; /* the register, plus one, that the next operation on reals finds held */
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

static inline void add_register(struct assembler *a, uint32_t index) {
    assemble_number(a, register_offset(index));
}

static inline void add_step(struct assembler *a, enum step step) {
    VECTOR_PUSH(&a->steps, {.step = step, .word = (uint32_t)a->code.count});
    assemble(a, (union code){.body = a->bodies[step]});
}

static inline struct placed_step *latest_step(struct assembler *a) {
    return &a->steps.items[a->steps.count - 1];
}

static inline void add_result(struct assembler *a, uint32_t result) {
    add_register(a, result);
    latest_step(a)->result = result + 1;
}

static inline const struct instruction *instruction_at(const struct assembler *a, uint32_t at) {
    return &procedure_code(a->program, a->procedure)[at];
}

/* The instruction must be a target, or follow a branch. */
static inline bool is_live_before(const struct assembler *a, uint32_t at, uint32_t index) {
    return a->liveness.before[at][index / LIVE_BITS] >> index % LIVE_BITS & 1;
}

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

/* The same, if that starts an operation on reals. If not, returns 0. */
uint32_t select_real(struct assembler *a, uint32_t at);

/* Joins the steps of the whole program into sequences. */
void sequences_join(struct assembler *a);

#endif
