/* Finds the families of families.h by union and find. A family has parts, such as the second value
 * of its messages with some label, and when two families are joined so are their parts. */
#include "compiler/native/families.h"

enum part_kind { PART_ARGUMENT, PART_OF_TUPLE, PART_OF_RECORD, PART_OF_ARRAY };

struct family {
    uint32_t parent;
    uint32_t last_part, part_count;
    bool gets_messages;
};

struct part {
    uint64_t name;
    uint32_t family, earlier; /* the part before it, of the same owner */
};

struct couple {
    uint32_t one, other;
};

/* The first family and the first part stand for none. */
struct sorter {
    VECTOR(struct family) families;
    VECTOR(struct part) parts;
    struct table by_name; /* see part_key */
    VECTOR(struct couple) pending;
    uint32_t *parameters; /* by procedure: the family of the first, which the others' follow */
};

/* ---- Families and their parts ---- */

static uint32_t new_family(struct sorter *s) {
    uint32_t index = (uint32_t)s->families.count;
    VECTOR_PUSH(&s->families, {.parent = index});
    return index;
}

static uint32_t root_of(struct sorter *s, uint32_t index) {
    struct family *all = s->families.items;
    for (; all[index].parent != index; index = all[index].parent)
        all[index].parent = all[all[index].parent].parent;
    return index;
}

static uint64_t part_key(uint32_t owner, uint64_t name) {
    return hash_number(name) + owner;
}

/* Gives a root the part, and returns the family that it has under that name from now on. */
static uint32_t add_part(struct sorter *s, uint32_t owner, struct part part) {
    union table_value *known = table_at(&s->by_name, part_key(owner, part.name));
    if (!known->number) {
        struct family *family = &s->families.items[owner];
        known->number = part.family;
        part.earlier = family->last_part;
        family->last_part = (uint32_t)s->parts.count;
        family->part_count++;
        VECTOR_PUSH(&s->parts, part);
    }
    return (uint32_t)known->number;
}

static uint32_t part_of(struct sorter *s, uint32_t owner, enum part_kind kind, uint32_t label,
                        uint32_t index) {
    struct part part = {.name = table_pair(label, index << 2 | kind), .family = new_family(s)};
    return add_part(s, root_of(s, owner), part);
}

static void join(struct sorter *s, uint32_t one, uint32_t other) {
    VECTOR_PUSH(&s->pending, {one, other});
    while (s->pending.count) {
        struct couple couple = VECTOR_POP(&s->pending);
        uint32_t a = root_of(s, couple.one), b = root_of(s, couple.other);
        if (a == b || !a || !b)
            continue;
        struct family *all = s->families.items;
        uint32_t root = all[a].part_count < all[b].part_count ? b : a, child = root == a ? b : a;
        all[child].parent = root;
        all[root].gets_messages |= all[child].gets_messages;
        for (uint32_t i = all[child].last_part; i; i = s->parts.items[i].earlier) {
            struct part part = s->parts.items[i];
            uint32_t known = add_part(s, root, part);
            VECTOR_PUSH(&s->pending, {known, part.family});
        }
    }
}

/* ---- Instructions ----
 *
 * `held` has the family of each register. */

static void join_parts(struct sorter *s, uint32_t owner, enum part_kind kind, uint32_t label,
                       const uint32_t *held, const uint32_t *registers, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        join(s, part_of(s, owner, kind, label, i), held[registers[i]]);
}

/* Data is not followed into its constructor, where all lists would have one family of items. */
static uint32_t family_of_data(struct sorter *s, const struct unit *u,
                               const struct instruction *data, const uint32_t *held) {
    const struct instruction *code = plan_unit(u->whole, data->operands[DATA_PROCEDURE]).code;
    uint32_t family = new_family(s), asked = code[CONSTRUCTOR_METHOD].operands[METHOD_LABEL];
    join_parts(s, part_of(s, family, PART_ARGUMENT, asked, 0), PART_ARGUMENT,
               code[CONSTRUCTOR_ANSWER].operands[SEND_LABEL], held, list_of(data),
               list_length(data));
    return family;
}

static uint32_t family_of_primitive(struct sorter *s, const struct instruction *call,
                                    const uint32_t *held) {
    const uint32_t *arguments = list_of(call);
    uint32_t family = new_family(s);
    switch (call->operands[CALL_PRIMITIVE]) {
    case PRIMITIVE_array_new:
        join_parts(s, family, PART_OF_ARRAY, 0, held, &arguments[1], 1);
        return family;
    case PRIMITIVE_array_set:
        join_parts(s, held[arguments[0]], PART_OF_ARRAY, 0, held, &arguments[2], 1);
        return family;
    case PRIMITIVE_array_resize:
    case PRIMITIVE_array_slice:
        return held[arguments[0]];
    case PRIMITIVE_array_get:
        return part_of(s, held[arguments[0]], PART_OF_ARRAY, 0, 0);
    default:
        return family;
    }
}

/* Returns the family of the result, if the instruction has one. */
static uint32_t follow(struct sorter *s, const struct unit *u, const struct instruction *step,
                       const uint32_t *held) {
    const uint32_t *operands = step->operands, *list = list_of(step);
    uint32_t family = new_family(s);
    switch (step->opcode) {
    case OP_MOVE:
        return operands[MOVE_SOURCE] & OPERAND_CONSTANT ? family : held[operands[MOVE_SOURCE]];
    case OP_COPY:
        return held[operands[COPY_RECORD]];
    case OP_DATA:
        return family_of_data(s, u, step, held);
    case OP_PRIMITIVE:
        return family_of_primitive(s, step, held);
    case OP_SELECT:
        return part_of(s, held[operands[SELECT_TUPLE]], PART_OF_TUPLE, 0, operands[SELECT_INDEX]);
    case OP_FIELD:
        return part_of(s, held[operands[FIELD_RECORD]], PART_OF_RECORD, operands[FIELD_NAME], 0);
    case OP_TUPLE:
        join_parts(s, family, PART_OF_TUPLE, 0, held, operands + TUPLE_ITEMS,
                   step->count - TUPLE_ITEMS);
        break;
    case OP_RECORD:
        for (uint32_t i = 0; i < list_length(step); i++)
            join_parts(s, family, PART_OF_RECORD,
                       u->program->records.items[operands[RECORD_KIND]].fields[i], held, &list[i],
                       1);
        break;
    case OP_SEND:
        s->families.items[root_of(s, held[operands[SEND_CHANNEL]])].gets_messages = true;
        join_parts(s, held[operands[SEND_CHANNEL]], PART_ARGUMENT, operands[SEND_LABEL], held, list,
                   list_length(step));
        break;
    case OP_SPAWN:
    case OP_PLACE:
    case OP_LAUNCH:
        for (uint32_t i = 0; i < list_length(step); i++)
            join(s, s->parameters[operands[SPAWN_PROCEDURE]] + i, held[list[i]]);
        break;
    default:
        break;
    }
    return family;
}

/* Takes the registers to an instruction. At a method, its parameters come from `channel`. */
static void arrive(struct sorter *s, const struct unit *u, uint32_t at, const uint32_t *held,
                   uint32_t channel, uint32_t *there) {
    const uint32_t *operands = u->code[at].operands;
    register_set parameters = u->code[at].opcode == OP_METHOD ? writes_of(&u->code[at]) : 0;
    for (register_set live = u->facts[at].live; live; live &= live - 1) {
        uint32_t index = (uint32_t)__builtin_ctzll(live), family = held[index];
        if (parameters & register_bit(index))
            family = part_of(s, channel, PART_ARGUMENT, operands[METHOD_LABEL],
                             index - operands[METHOD_FIRST]);
        join(s, there[index], family);
        there[index] = family;
    }
}

static uint32_t subject_of(const struct instruction *step, const uint32_t *held) {
    if (step->opcode == OP_METHOD)
        return step->operands[METHOD_COUNT] ? held[method_reply(step)] : 0;
    if (step->opcode == OP_WAIT)
        return held[step->operands[WAIT_CHANNEL]];
    return step->opcode == OP_SEND ? held[step->operands[SEND_CHANNEL]] : 0;
}

static void sort_procedure(struct sorter *s, const struct unit *u) {
    size_t width = u->procedure->registers;
    uint32_t *rows = memory_allocate(u->procedure->count * width + 1, sizeof *rows);
    for (uint32_t i = 0; i < u->procedure->arity; i++)
        rows[i] = s->parameters[u->index] + i;
    for (uint32_t at = 0; at < u->procedure->count; at++) {
        const struct instruction *step = &u->code[at];
        uint32_t *held = &rows[at * width], result = follow(s, u, step, held);
        u->facts[at].family = subject_of(step, held);
        if (opcode_info(step->opcode)->format[0] == 'd')
            held[step->operands[ANY_RESULT]] = result;
        if (opcode_info(step->opcode)->continues)
            arrive(s, u, at + 1, held, 0, held + width);
        for (uint32_t i = 0; i < step->count; i++)
            if (operand_kind(step, i) == 'j')
                arrive(s, u, step->operands[i], held, u->facts[at].family,
                       &rows[step->operands[i] * width]);
    }
    memory_free(rows);
}

void plan_families(struct plan *plan) {
    const struct program *program = plan->program;
    struct sorter s = {.parameters = memory_allocate(program->procedures.count, sizeof(uint32_t))};
    new_family(&s);
    VECTOR_PUSH(&s.parts, {.name = 0});
    for (uint32_t i = 0; i < program->procedures.count; i++) {
        s.parameters[i] = (uint32_t)s.families.count;
        for (uint32_t k = 0; k < program->procedures.items[i].arity; k++)
            new_family(&s);
    }
    for (uint32_t i = 0; i < program->procedures.count; i++) {
        struct unit u = plan_unit(plan, i);
        if (!u.plan->large)
            sort_procedure(&s, &u);
    }
    for (size_t i = 0; i < program->instructions.count; i++) {
        uint32_t root = root_of(&s, plan->instructions[i].family);
        plan->instructions[i].family = s.families.items[root].gets_messages ? root : 0;
    }
    VECTOR_FREE(&s.families);
    VECTOR_FREE(&s.parts);
    VECTOR_FREE(&s.pending);
    table_free(&s.by_name);
    memory_free(s.parameters);
}
