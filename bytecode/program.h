/* A compiled program in memory: what the compiler builds, a .tyb file holds and the loader reads.
 * A zeroed struct is an empty program. */
#ifndef BYTECODE_PROGRAM_H
#define BYTECODE_PROGRAM_H

#include "bytecode/opcodes.h"
#include "bytecode/primitives.h"
#include "support/arena.h"
#include "support/vector.h"

#include <stdint.h>
#include <string.h>

/* Set in a `v` operand that is the index of a constant. */
#define OPERAND_CONSTANT (UINT32_C(1) << 31)

/* Label 0 is the one that primitives reply with. */
enum { LABEL_REPLY = 0 };

struct text {
    const char *bytes; /* followed by a zero byte */
    uint32_t length;
};

/* The index of a text plus one, or 0 for none. */
typedef uint32_t optional_text;

/* A form tells a trace how to show some values in the words of their language: it is a text in
 * which FORM_SHOW stands for the next value, and FORM_SKIP passes over it. Labels, procedures and
 * tuples can have one. */
#define FORM_SHOW "{}"
#define FORM_SKIP "{_}"

/* Labels with one name and different forms are different labels. */
struct label {
    uint32_t name; /* a text */
    optional_text form;
};

struct place {
    uint32_t file; /* a text */
    uint32_t line, column;
};

/* A call whose reply is awaited. `outer` is the call that awaits the code around this one, if that
 * lies in the same procedure: an earlier index plus one, or 0. One on line 0 is no call, and says
 * to leave the next one out: the failing code comes before that call, and only shares its reply. */
struct awaited_call {
    struct place place;
    uint32_t outer;
};

struct instruction {
    enum opcode opcode;
    uint32_t count;
    uint32_t *operands;
    struct place place;
    optional_text source; /* of a send: its source text, for --stuck to quote */
    bool hidden;          /* of a send: the compiler made it up, so no observer shows it */
    /* These two serve only to name the callers of a run-time error. The first is the innermost call
     * in this procedure that awaits the instruction, as an index plus one, or 0. For a wait and its
     * methods, that is the call which it awaits. The second is the register, plus one, of the reply
     * that the procedure owes at this point, or 0. That register is live before the instruction. */
    uint32_t callers, reply;
};

/* The code of one frame: a definition's body, and the methods of the objects it ends with. */
struct procedure {
    uint32_t name;    /* a text */
    uint32_t arity;   /* the arguments arrive in the first registers */
    uint32_t written; /* how many of them the source shows; the rest are outer variables */
    uint32_t registers;
    uint32_t first, count; /* its instructions; jump targets count from `first` */
    struct place place;
    struct place caller; /* for library code, the user's call that it serves; else line 0 */
    optional_text form;  /* for its arguments */
    /* DATA_VARIANT or DATA_STAYING if it is the constructor of such values, and else DATA_NONE. */
    enum data_kind constructs;
};

/* A kind of record. Its fields are texts, in the order of their bytes. */
struct field_list {
    uint32_t count;
    uint32_t *fields;
};

enum constant_kind {
    CONSTANT_INTEGER,
    CONSTANT_BOOLEAN,
    CONSTANT_STRING,
    CONSTANT_SERVICE,
    CONSTANT_REAL,
    CONSTANT_NOTHING,
    CONSTANT_FORM /* as the first item of a tuple, the form for the other items */
};

/* A service is a channel that hands each message to a primitive at once. */
struct service_method {
    uint32_t label;
    enum primitive primitive;
    uint32_t signature; /* a text, if the primitive is host_call; see offer.h */
};

struct constant {
    enum constant_kind kind;
    int64_t number; /* an integer, a boolean, or the bits of a real */
    uint32_t text;  /* a string, a form, or a service's name */
    uint32_t method_count;
    struct service_method *methods;
};

struct program {
    struct arena arena;
    bool optimised;
    bool ordered; /* its language promises that queues keep their order, so exploring must too */
    bool short_turns; /* its language promises fairness between processes, so turns must be short */
    bool overlays_types; /* one register may hold values of several types; no file says so */
    VECTOR(struct text) texts;
    VECTOR(struct label) labels;
    VECTOR(struct constant) constants;
    VECTOR(struct field_list) records;
    /* The label, plus one, of the methods that take whatever their object's others don't; or 0. */
    uint32_t default_label;
    VECTOR(struct procedure) procedures; /* the first is the program's body */
    VECTOR(struct instruction) instructions;
    VECTOR(struct awaited_call) calls;
    /* The same source compiled with the released library, to run in this program's place under a
     * `u` or `f` schedule; see compiler/released.h. It lies in the arena, and is usually NULL. */
    struct program *released;
};

/* The small letter that opcodes.h gives this operand; `r` or `k` in place of `v`. */
char operand_kind(const struct instruction *instruction, uint32_t index);

/* How many registers, from the operand's own upwards, the instruction writes through it. */
uint32_t operand_writes(const struct instruction *instruction, uint32_t index);

/* An instruction that fails on purpose counts as reading its `reply`, since nothing else would keep
 * that until then. Returns the register plus one, or 0 for any other instruction. */
static inline uint32_t instruction_kept_reply(const struct instruction *instruction) {
    bool fails = instruction->opcode == OP_PRIMITIVE &&
                 (instruction->operands[CALL_PRIMITIVE] == PRIMITIVE_fail ||
                  instruction->operands[CALL_PRIMITIVE] == PRIMITIVE_fail_assertion);
    return fails ? instruction->reply : 0;
}

/* How many operands follow the fixed ones, as the arguments of a send do. */
static inline uint32_t list_length(const struct instruction *instruction) {
    return instruction->count - opcode_info(instruction->opcode)->fixed;
}

static inline struct instruction *procedure_code(const struct program *program,
                                                 const struct procedure *procedure) {
    return &program->instructions.items[procedure->first];
}

static inline const char *program_text(const struct program *program, uint32_t text) {
    return program->texts.items[text].bytes;
}

/* NULL if there is none. */
static inline const char *program_optional_text(const struct program *program, optional_text text) {
    return text ? program_text(program, text - 1) : NULL;
}

static inline const char *program_label(const struct program *program, uint32_t label) {
    return program_text(program, program->labels.items[label].name);
}

static inline bool is_default_method(const struct program *program,
                                     const struct instruction *method) {
    return method->operands[METHOD_LABEL] + 1 == program->default_label;
}

/* `code` is that of the wait's procedure. A default method comes last. */
static inline bool wait_has_default(const struct program *program, const struct instruction *code,
                                    const struct instruction *wait) {
    return wait->count > WAIT_METHODS &&
           is_default_method(program, &code[wait->operands[wait->count - 1]]);
}

/* How many registers a frame needs beyond the procedure's own, for what is sent to its methods that
 * have no parameter: one for the zero that pads a message, or room for a default method to ignore
 * so many arguments. */
enum { IGNORED_ARGUMENTS = 5 };
uint32_t procedure_spare_registers(const struct program *program,
                                   const struct procedure *procedure);

/* The procedure that holds an instruction, by numbers or by addresses. Procedures lie in the same
 * order as their code. */
uint32_t program_procedure_at(const struct program *program, size_t instruction);
const struct procedure *procedure_of(const struct program *program,
                                     const struct instruction *instruction);

/* Where to report a run-time error in this instruction: at the user's call if it is library code,
 * and otherwise at its own place. */
struct place program_blame(const struct program *program, const struct instruction *instruction);

/* By instruction: whether it is the entry, or a jump or a wait leads to it. To be freed. */
bool *procedure_targets(const struct program *program, const struct procedure *procedure);

void program_free(struct program *program);

/* The name of the first primitive with any of these traits that the code calls or a service offers,
 * or NULL. The instruction that launches a process on a site counts as having TRAIT_SITES. */
const char *program_uses(const struct program *program, unsigned traits);

#endif
