/* What the native back end works out about a program before it writes any C.
 *
 * Every procedure becomes a C function that runs a heap frame, as the threaded machine would. One
 * that is called, as in `let x = F[...]`, also becomes a plain C function with no frame and no
 * reply channel: it returns its answer. So does a method that is called. If such a function turns
 * out to need the channel after all, it makes one then, and returns that instead; its caller saves
 * itself in a frame that waits there, and does the same in turn. */
#ifndef COMPILER_NATIVE_PLAN_H
#define COMPILER_NATIVE_PLAN_H

#include "bytecode/program.h"
#include "support/table.h"

#define NO_REGISTER UINT32_MAX

enum { MOST_CALL_ARGUMENTS = 6 }; /* of a method that is called, with the reply channel */

/* A set of the first 64 registers. */
typedef uint64_t register_set;

static inline register_set register_bit(uint32_t index) {
    return index < 64 ? UINT64_C(1) << index : 0;
}

struct procedure_plan {
    /* It has too many registers or instructions for one C function. Its registers stay in its
     * frame, nothing calls it, and most of the facts below are not worked out. */
    bool large;
    bool runs_once; /* it is part of the main process, so its speed matters less than its size */
    bool loops;     /* it ends by spawning itself somewhere */
    bool serves;    /* it waits for more than replies */
    bool computes_only;      /* up to its last act */
    uint32_t reply;          /* the parameter that its callers await an answer on, or NO_REGISTER */
    register_set unchanging; /* parameters that keep their value for as long as the frame lives */
    register_set reals;      /* parameters that are passed as doubles */
    uint16_t frame_words;
};

struct instruction_plan {
    register_set live;  /* before it; before a method, once its arguments are in */
    register_set reals; /* the registers that are held as doubles before it */
    bool is_target;     /* of a jump or a wait */
    bool called;        /* a method that also becomes a plain C function */
    bool stateless;     /* such a method, whose object is put back just as it was */
    bool asks;          /* in a large procedure, the `new` of a call that data could answer */
    bool puts_back;     /* the spawn or place that does so */
    bool told;          /* a method that becomes a C function with no answer: see postpone.h */
    uint32_t family;    /* of a send, a wait or a method: see families.h */
    uint32_t tells;     /* at a spawn that loops: the send that it makes as such a call, plus one */
};

struct plan {
    const struct program *program;
    struct procedure_plan *procedures;
    struct instruction_plan *instructions;
    struct table receivers; /* see plan_likely_receiver */
};

void plan_program(const struct program *program, struct plan *plan);
void plan_free(struct plan *plan);

/* One procedure, with its plan. Instructions are numbered from its first. */
struct unit {
    const struct plan *whole;
    const struct program *program;
    uint32_t index;
    const struct procedure *procedure;
    struct procedure_plan *plan;
    const struct instruction *code;
    struct instruction_plan *facts;
};

struct unit plan_unit(const struct plan *plan, uint32_t index);

static inline const uint32_t *list_of(const struct instruction *instruction) {
    return instruction->operands + opcode_info(instruction->opcode)->fixed;
}

/* A method that is called has its reply channel last. */
static inline uint32_t method_reply(const struct instruction *method) {
    return method->operands[METHOD_FIRST] + method->operands[METHOD_COUNT] - 1;
}

/* A wait and one of its methods, among all the program's instructions. */
struct receiver {
    uint32_t procedure, wait, method;
};

/* Guesses who takes a send's message: an object of the same procedure, or the only one that can.
 * Those of the channel's family come first. Returns false if there is no good guess. */
bool plan_likely_receiver(const struct unit *u, const struct instruction *send,
                          struct receiver *guess);

/* Whether the body does nothing after this instruction. */
bool unit_ends_after(const struct unit *u, uint32_t at);

/* The same, but in a `stateless` method putting the object back is nothing. */
bool unit_is_last_act(const struct unit *u, uint32_t at, bool stateless);

/* Whether the instruction is a spawn of the procedure itself that ends the body. */
bool unit_loops_at(const struct unit *u, uint32_t at);

/* Whether `new r; spawn or send ..., r; wait r` starts here, with no other use of r, and can be a C
 * call. */
bool unit_calls_at(const struct unit *u, uint32_t at);

/* Whether the spawn or send passes the register where its receiver expects a reply channel. */
bool unit_passes_as_reply(const struct unit *u, const struct instruction *call, uint32_t reply);

/* What an instruction does with a reply channel that has not been made. */
enum reply_use {
    REPLY_UNTOUCHED,
    REPLY_ANSWERED,  /* once and for all */
    REPLY_HANDED_ON, /* as the reply channel of a spawn or send that ends the body */
    REPLY_NEEDED,    /* for anything else, or it is dropped; it must be made first */
};

enum reply_use unit_reply_use(const struct unit *u, uint32_t at, uint32_t reply, bool stateless);

/* Whether a function called from `start` may put an object at its reply channel before its caller
 * has. */
bool unit_may_overtake(const struct unit *u, uint32_t start, uint32_t reply, bool stateless);

/* The C for a primitive that needs no call of the machine, or NULL. */
const char *inlined_primitive(enum primitive primitive);

/* Whether the instruction takes this operand, or gives its result, as a double. */
bool takes_real(const struct instruction *instruction, uint32_t operand);
bool gives_real(const struct program *program, const struct instruction *instruction,
                register_set reals);
register_set reals_after(const struct program *program, const struct instruction *instruction,
                         register_set reals);

register_set writes_of(const struct instruction *instruction);

/* The registers that are live while the frame waits. */
register_set unit_kept_by(const struct unit *u, const struct instruction *wait);

#endif
