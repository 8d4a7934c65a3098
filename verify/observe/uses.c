/* Jumps go only forwards, so one backward pass over a procedure is enough. Passes over the whole
 * program are repeated until no procedure's or message's parameters gain a use. */
#include "verify/observe/uses.h"

#include "bytecode/labels.h"
#include "verify/observe/describe.h"
#include "verify/observe/pending.h"

#include <string.h>

enum { FOLLOWED = 64, MOST_ROUNDS = 64 }; /* later registers, or every one after that, have all */

/* A use that only this file knows: to send after taking a message, as `fork?() = reply![]` does
 * with `reply`. What follows a call that is answered so is as much part-way as that method is. */
enum { USE_LATE = USE_ANY + 1 };

/* A set of registers, or of arguments, for each use. */
struct sets {
    uint64_t send, wait, late;
};

struct uses {
    const struct observer *o;
    const struct image *image;
    struct table late_methods; /* the labels and counts of methods that answer late */
    bool knows_waits;          /* every USE_WAIT has been found */
    bool *answered_late;       /* by instruction: it is the wait of such a call */
    struct sets *before;       /* by instruction; for a wait, what its methods need */
    uint8_t *kinds;            /* by instruction */
    uint32_t *slots;           /* by label */
    uint8_t *fields;           /* by text: the uses of the fields with that name */
    struct table messages;     /* from a slot and a count to a place in `arguments`, plus one */
    VECTOR(struct sets) arguments;
    unsigned stored; /* the uses of whatever is in an array, a dict or a `tuple` */
    unsigned tails;  /* those of the second of two parameters, as the tail of a list is */
    bool gained, unknown;
    bool is_strict; /* to compare or print a value is no use of it */
    const struct uses *strict;
};

static unsigned uses_of(struct sets sets, size_t index) {
    return index >= FOLLOWED ? USE_ANY
                             : (unsigned)((sets.send >> index & 1) * USE_SEND |
                                          (sets.wait >> index & 1) * USE_WAIT |
                                          (sets.late >> index & 1) * USE_LATE);
}

static void add_uses(struct sets *sets, size_t index, unsigned uses) {
    if (index >= FOLLOWED)
        return;
    sets->send |= (uint64_t)((uses & USE_SEND) != 0) << index;
    sets->wait |= (uint64_t)((uses & USE_WAIT) != 0) << index;
    sets->late |= (uint64_t)((uses & USE_LATE) != 0) << index;
}

static void join(struct uses *u, struct sets *into, struct sets more) {
    u->gained |=
        (more.send & ~into->send) || (more.wait & ~into->wait) || (more.late & ~into->late);
    into->send |= more.send;
    into->wait |= more.wait;
    into->late |= more.late;
}

static struct sets *arguments_of(struct uses *u, uint32_t label, uint32_t count) {
    union table_value *known = table_at(&u->messages, table_pair(u->slots[label], count));
    if (!known->number) {
        known->number = u->arguments.count + 1;
        VECTOR_PUSH(&u->arguments, {0});
    }
    return &u->arguments.items[known->number - 1];
}

static struct sets on_entry(const struct uses *u, const struct instruction *instruction) {
    struct sets sets = u->before[instruction - u->image->program->instructions.items];
    if (instruction->opcode == OP_WAIT)
        add_uses(&sets, instruction->operands[WAIT_CHANNEL], USE_WAIT);
    return sets;
}

/* A service takes any message with its label, and may send to the last argument. */
static bool may_be_served(const struct uses *u, uint32_t label) {
    VECTOR_EACH (constant, &u->image->program->constants)
        for (uint32_t i = 0; i < constant->method_count; i++)
            if (constant->methods[i].label == label)
                return true;
    return false;
}

/* A primitive that neither takes a channel nor replies can only keep a value, or give it back. */
static unsigned uses_by_primitive(const struct uses *u, enum primitive primitive, size_t argument) {
    const char *signature = primitive_info(primitive)->signature;
    if (argument >= strcspn(signature, ">@") || strchr("ibsfhpIS", signature[argument]))
        return USE_SEND;
    if (strpbrk(signature, "comt@"))
        return USE_ANY;
    const char *result = strchr(signature, '>');
    if (u->is_strict && result && result[1] && strchr("ibs", result[1]) &&
        !primitive_has(primitive, TRAIT_WRITES_ARRAY))
        return 0;
    return u->stored | (primitive == PRIMITIVE_list_onto ? u->tails : 0);
}

/* What the instruction does with the register that it reads as its operand `i`. */
static unsigned uses_by(struct uses *u, const struct instruction *instruction, uint32_t i,
                        struct sets after) {
    const struct program *program = u->image->program;
    const uint32_t *operands = instruction->operands,
                   fixed = opcode_info(instruction->opcode)->fixed;
    switch (instruction->opcode) {
    case OP_MOVE:
        return uses_of(after, operands[MOVE_RESULT]);
    case OP_WAIT:
        return 0;
    case OP_SEND:
        if (i < fixed)
            return USE_SEND;
        return uses_of(*arguments_of(u, operands[SEND_LABEL], instruction->count - fixed),
                       i - fixed) |
               (i + 1 == instruction->count &&
                        table_get(&u->late_methods, table_pair(operands[SEND_LABEL], i + 1 - fixed))
                            .number
                    ? USE_LATE
                    : 0);
    case OP_SPAWN:
    case OP_PLACE:
    case OP_LAUNCH:
        return i < fixed
                   ? 0
                   : uses_of(
                         on_entry(u, procedure_code(
                                         program,
                                         &program->procedures.items[operands[SPAWN_PROCEDURE]])),
                         i - fixed);
    case OP_DATA: {
        const struct instruction *answer =
            procedure_code(program, &program->procedures.items[operands[DATA_PROCEDURE]]) +
            CONSTRUCTOR_ANSWER;
        return uses_of(*arguments_of(u, answer->operands[SEND_LABEL], list_length(instruction)),
                       i - fixed);
    }
    case OP_RECORD:
        return u->fields[program->records.items[operands[RECORD_KIND]].fields[i - fixed]];
    case OP_STORE:
        return i == FIELD_VALUE ? u->fields[operands[FIELD_NAME]] : 0;
    case OP_COPY:
        return uses_of(after, operands[COPY_RESULT]);
    case OP_FIELD:
        return uses_of(after, operands[FIELD_VALUE]) ? USE_SEND : 0;
    case OP_PRIMITIVE:
        return uses_by_primitive(u, (enum primitive)operands[CALL_PRIMITIVE], i - fixed);
    case OP_TUPLE:
    case OP_SELECT:
        return u->stored;
    case OP_EQ:
    case OP_NE:
    case OP_JEQ:
    case OP_JNE:
        return u->is_strict ? 0 : USE_SEND;
    default:
        return USE_SEND;
    }
}

static void gain(struct uses *u, unsigned *into, unsigned uses) {
    u->gained |= (uses & ~*into) != 0;
    *into |= uses;
}

/* Whether the result may be a value that was stored. */
static bool loads(const struct instruction *instruction) {
    if (instruction->opcode != OP_PRIMITIVE)
        return instruction->opcode == OP_SELECT;
    const char *result = strchr(
        primitive_info((enum primitive)instruction->operands[CALL_PRIMITIVE])->signature, '>');
    return result && strchr("akco", result[1]);
}

/* Whether the wait's first method at once sends to the channel again, as one that reads a variable
 * does. */
static bool puts_back(const struct instruction *code, const struct instruction *wait) {
    uint32_t channel = wait->operands[WAIT_CHANNEL];
    for (const struct instruction *i = &code[wait->operands[WAIT_METHODS]];
         opcode_info(i->opcode)->continues; i++) {
        if (i->opcode == OP_SEND && i->operands[SEND_CHANNEL] == channel)
            return true;
        for (uint32_t k = 0; k < i->count; k++)
            if (channel - i->operands[k] < operand_writes(i, k))
                return false;
    }
    return false;
}

/* Whether the code takes a message here and keeps it, or calls on code that does. */
static bool takes(const struct uses *u, const struct instruction *code,
                  const struct instruction *wait) {
    const struct program *program = u->image->program;
    if (*awaiting_form(u->o, wait))
        return u->answered_late[wait - program->instructions.items];
    return wait->count > WAIT_METHODS && !puts_back(code, wait);
}

static void note_call(struct uses *u, const struct instruction *call, struct sets after) {
    const struct instruction *wait = awaited_by(u->o, call);
    if (!wait || !(uses_by(u, call, call->count - 1, after) & USE_LATE))
        return;
    bool *late = &u->answered_late[wait - u->image->program->instructions.items];
    u->gained |= !*late;
    *late = true;
}

/* Only a method's last parameter can be where it answers, and an answer is no call. */
static void note_methods(struct uses *u, const struct instruction *code,
                         const struct instruction *wait) {
    for (uint32_t k = WAIT_METHODS; k < wait->count && !*awaiting_form(u->o, wait); k++) {
        const struct instruction *method = &code[wait->operands[k]];
        uint32_t count = method->operands[METHOD_COUNT];
        struct sets needs = on_entry(u, method + 1);
        /* A call takes an object that never comes back, as it might a message. Plain messages are
         * left out, since most objects that take just one of those are no servers. */
        bool is_used_up = u->knows_waits && method->operands[METHOD_LABEL] != LABEL_REPLY &&
                          !(uses_of(needs, wait->operands[WAIT_CHANNEL]) & USE_WAIT);
        if (count && uses_of(needs, method->operands[METHOD_FIRST] + count - 1) &
                         (is_used_up ? USE_SEND : USE_LATE))
            u->gained |=
                !table_at(&u->late_methods, table_pair(method->operands[METHOD_LABEL], count))
                     ->number++;
    }
}

static void pass_back(struct uses *u, const struct instruction *code, uint32_t at) {
    const struct instruction *instruction = &code[at];
    struct sets after = {0}, parameters = {0};
    if (opcode_info(instruction->opcode)->continues)
        after = on_entry(u, &code[at + 1]);
    for (uint32_t i = 0; i < instruction->count; i++)
        if (operand_kind(instruction, i) == 'j') {
            struct sets target = on_entry(u, &code[instruction->operands[i]]);
            after = (struct sets){after.send | target.send, after.wait | target.wait,
                                  after.late | target.late};
        }
    if (instruction->opcode == OP_WAIT)
        note_methods(u, code, instruction);
    if (instruction->opcode == OP_WAIT && takes(u, code, instruction))
        after.late |= after.send;
    if (instruction->opcode == OP_SEND || instruction->opcode == OP_SPAWN ||
        instruction->opcode == OP_LAUNCH)
        note_call(u, instruction, after);
    struct sets before = after;
    for (uint32_t i = 0; i < instruction->count; i++)
        for (uint32_t k = 0, index = instruction->operands[i]; k < operand_writes(instruction, i);
             k++, index++) {
            uint64_t bit = index < FOLLOWED ? UINT64_C(1) << index : 0;
            add_uses(&parameters, k, uses_of(after, index) & USE_ANY);
            before = (struct sets){before.send & ~bit, before.wait & ~bit, before.late & ~bit};
        }
    for (uint32_t i = 0; i < instruction->count; i++)
        if (operand_kind(instruction, i) == 'r')
            add_uses(&before, instruction->operands[i], uses_by(u, instruction, i, after));
    join(u, &u->before[instruction - u->image->program->instructions.items], before);
    if (loads(instruction))
        gain(u, &u->stored, uses_of(parameters, 0));
    if (instruction->opcode == OP_METHOD && instruction->operands[METHOD_COUNT] == 2)
        gain(u, &u->tails, uses_of(parameters, 1));
    if (instruction->opcode == OP_FIELD) {
        uint8_t *field = &u->fields[instruction->operands[FIELD_NAME]];
        u->gained |= uses_of(parameters, 0) & ~*field;
        *field |= (uint8_t)uses_of(parameters, 0);
    }
    if (instruction->opcode == OP_METHOD)
        join(u,
             arguments_of(u, instruction->operands[METHOD_LABEL],
                          instruction->operands[METHOD_COUNT]),
             parameters);
}

static void find_uses(struct uses *u) {
    const struct program *program = u->image->program;
    size_t count = program->procedures.count;
    bool *served = memory_allocate(program->labels.count, sizeof *served);
    for (uint32_t label = 0; label < program->labels.count; label++)
        served[label] = may_be_served(u, label);
    VECTOR_EACH (send, &program->instructions)
        if (send->opcode == OP_SEND && served[send->operands[SEND_LABEL]])
            arguments_of(u, send->operands[SEND_LABEL], send->count - SEND_ARGUMENTS)->send =
                UINT64_MAX;
    memory_free(served);
    u->gained = true;
    for (int round = 0; u->gained && round < MOST_ROUNDS; round++) {
        u->gained = false;
        for (size_t i = 0; i < count; i++) {
            const struct procedure *procedure =
                &program->procedures.items[round % 2 ? i : count - 1 - i];
            for (uint32_t at = procedure->count; at-- > 0;)
                pass_back(u, procedure_code(program, procedure), at);
        }
        if (!u->gained && !u->knows_waits)
            u->gained = u->knows_waits = true;
    }
    u->unknown = u->gained;
}

static const struct instruction *goal_primitive(const struct instruction *code,
                                                const struct instruction *wait) {
    const struct instruction *first =
        wait->count == WAIT_METHODS + 1 ? &code[wait->operands[WAIT_METHODS] + 1] : wait;
    return first->opcode == OP_PRIMITIVE && first->operands[CALL_PRIMITIVE] == PRIMITIVE_goal_met
               ? first
               : NULL;
}

/* `inside` says, by instruction, whether it lies within a method. An object that does not end its
 * body has a procedure of its own, which only `place` names, and lies where that does. */
static void find_kinds_in(struct uses *u, const struct observer *o,
                          const struct procedure *procedure, bool *inside, const bool *spawned) {
    const struct program *program = u->image->program;
    const struct instruction *code = procedure_code(program, procedure);
    bool *own = inside + procedure->first;
    for (uint32_t at = 0; at < procedure->count; at++) {
        const struct instruction *i = &code[at];
        bool opens = i->opcode == OP_WAIT && !*awaiting_form(o, i), was = own[at];
        bool late = !procedure->caller.line && u->answered_late[procedure->first + at];
        if (opcode_info(i->opcode)->continues)
            own[at + 1] |= was;
        for (uint32_t k = 0; k < i->count; k++)
            if (operand_kind(i, k) == 'j')
                own[i->operands[k]] |= was || opens || late;
        if (i->opcode == OP_PLACE && was && !spawned[i->operands[SPAWN_PROCEDURE]]) {
            bool *placed = &inside[program->procedures.items[i->operands[SPAWN_PROCEDURE]].first];
            u->gained |= !*placed;
            *placed = true;
        }
        if (i->opcode == OP_WAIT)
            u->kinds[procedure->first + at] = goal_primitive(code, i)    ? WAIT_GOAL
                                              : pending_is_awaited(o, i) ? WAIT_REPLY
                                              : (was || uses_is_selective(u, i)) && opens
                                                  ? WAIT_PART_WAY
                                                  : WAIT_IDLE;
    }
}

static void find_kinds(struct uses *u, const struct observer *o) {
    const struct program *program = u->image->program;
    bool *inside = memory_allocate(program->instructions.count, sizeof *inside);
    bool *spawned = memory_allocate(program->procedures.count, sizeof *spawned);
    VECTOR_EACH (instruction, &program->instructions)
        if (instruction->opcode == OP_SPAWN)
            spawned[instruction->operands[SPAWN_PROCEDURE]] = true;
    for (u->gained = true; u->gained;) {
        u->gained = false;
        VECTOR_EACH (procedure, &program->procedures)
            find_kinds_in(u, o, procedure, inside, spawned);
    }
    memory_free(inside);
    memory_free(spawned);
}

static struct uses *new_uses(const struct observer *o, bool is_strict) {
    const struct program *program = o->m->image.program;
    struct uses *u = memory_allocate(1, sizeof *u);
    u->o = o;
    u->is_strict = is_strict;
    u->image = &o->m->image;
    u->answered_late = memory_allocate(program->instructions.count, sizeof *u->answered_late);
    u->before = memory_allocate(program->instructions.count, sizeof *u->before);
    u->fields = memory_allocate(program->texts.count, sizeof *u->fields);
    /* The model of sites keeps whole frames and messages in tuples, and no code takes those out. */
    u->stored = program_uses(u->image->program, TRAIT_SITES) ? USE_ANY : USE_SEND;
    u->slots = labels_colour(program);
    find_uses(u);
    return u;
}

struct uses *uses_find(const struct observer *o) {
    struct uses *u = new_uses(o, false), *strict = new_uses(o, true);
    u->kinds = strict->kinds =
        memory_allocate(u->image->program->instructions.count, sizeof *u->kinds);
    u->strict = strict->strict = strict;
    find_kinds(u, o);
    return u;
}

const struct uses *uses_strict(const struct uses *u) {
    return u->strict;
}

unsigned uses_in_frame(const struct uses *u, const struct frame *frame, bool waits,
                       const value *place) {
    const struct instruction *at = image_instruction(u->image, frame->pc);
    if (u->unknown)
        return USE_ANY;
    struct sets sets = waits ? u->before[at - u->image->program->instructions.items]
                             : on_entry(u, at + (at->opcode == OP_METHOD));
    return uses_of(sets, (size_t)(place - frame->registers)) & USE_ANY;
}

unsigned uses_before(const struct uses *u, const struct instruction *at, size_t index) {
    return u->unknown ? USE_ANY : uses_of(on_entry(u, at), index) & USE_ANY;
}

static unsigned uses_of_argument(const struct uses *u, intptr_t slot, size_t count, size_t index) {
    uint64_t known = table_get(&u->messages, table_pair((uint32_t)slot, (uint32_t)count)).number;
    return u->unknown ? USE_ANY
           : known    ? uses_of(u->arguments.items[known - 1], index) & USE_ANY
                      : 0;
}

unsigned uses_in_message(const struct uses *u, const struct message *message, size_t index) {
    return uses_of_argument(u, u->image->code[message->header.extra].number,
                            observed_arguments(message), index);
}

unsigned uses_in_cell(const struct uses *u, value cell, size_t index) {
    const struct constructor *c = value_constructor(u->image, cell);
    if (u->unknown || (c && index >= constructor_count(c)))
        return USE_ANY;
    if (!c)
        return u->stored;
    if (constructor_is_record(c))
        return u->fields[u->image->program->records.items[c->label.number].fields[index]] & USE_ANY;
    return uses_of_argument(u, c->slot.number, constructor_count(c), index);
}

unsigned uses_of_operand(const struct uses *u, const struct instruction *at, uint32_t i) {
    if (u->unknown)
        return USE_ANY;
    return uses_by((struct uses *)u, at, i, on_entry(u, at + 1)) & USE_ANY;
}

uint32_t uses_slot(const struct uses *u, uint32_t label) {
    return u->slots[label];
}

/* The compiler puts a mark in its one method. */
bool uses_is_selective(const struct uses *u, const struct instruction *wait) {
    const struct program *program = u->image->program;
    if (wait->count != WAIT_METHODS + 1)
        return false;
    const struct instruction *first =
        procedure_code(program, procedure_of(program, wait)) + wait->operands[WAIT_METHODS] + 1;
    return first->opcode == OP_PRIMITIVE &&
           first->operands[CALL_PRIMITIVE] == PRIMITIVE_wait_selective;
}

enum wait_kind uses_wait_kind(const struct uses *u, const struct instruction *wait) {
    return (enum wait_kind)u->kinds[wait - u->image->program->instructions.items];
}

enum wait_kind uses_object_kind(const struct uses *u, const struct frame *object) {
    enum wait_kind kind = uses_wait_kind(u, image_instruction(u->image, object->pc));
    bool is_met =
        kind == WAIT_GOAL && object->registers[goal_register(u->image, object)] == GOAL_MET;
    return is_met ? WAIT_IDLE : kind;
}

/* The method follows the wait, within its procedure. */
uint32_t goal_register(const struct image *image, const struct frame *object) {
    const struct instruction *met = image_instruction(image, object->pc);
    while (met->opcode != OP_PRIMITIVE)
        met++;
    return met->operands[CALL_ARGUMENTS];
}
