#include "verify/observe/sending.h"

#include "machine/memory/live.h"
#include "machine/memory/real.h"
#include "machine/primitives/function.h"

enum {
    MOST_WORK = 1 << 14, /* in instructions and registers copied */
    EXACT_ENTRIES = 8,   /* to a procedure; after those, an argument that changes is unknown */
};

/* What a register holds. A channel that the rehearsal has made is fresh, and has a number. */
struct guess {
    enum { UNKNOWN, KNOWN, FRESH } kind;
    value v;
};

/* A process of the rehearsal. One that `serves` belongs to a server that the object has sent to. */
struct actor {
    const struct instruction *at;
    struct guess *registers;
    bool serves;
};

struct letter {
    uint32_t slot, count;
    const struct guess *arguments;
};

/* Nothing ever leaves a fresh channel, so each of its objects meets each of its messages. */
struct fresh {
    VECTOR(struct actor) objects;
    VECTOR(struct letter) letters;
    size_t resumed; /* how many of the objects have gone on with an unknown message */
};

struct entries {
    unsigned count;
    const struct guess *latest;
};

struct rehearsal {
    struct observer *o;
    const struct image *image;
    const struct uses *uses;
    const struct named_channel *own;
    value_list *channels;
    VECTOR(struct actor) ready;
    VECTOR(struct fresh) fresh;
    struct table entries; /* by procedure */
    struct table started; /* hashes of procedures with their arguments */
    struct table lost;    /* the cells that have gone out of sight */
    struct arena arena;
    size_t work;
    bool serves; /* the running actor does */
};

static struct guess known(value v) {
    return (struct guess){KNOWN, v};
}

static bool is_cell(struct guess g) {
    return g.kind == KNOWN && value_is_cell(g.v);
}

static bool is_kind(struct guess g, enum cell_kind kind) {
    return is_cell(g) && header_of(g.v)->kind == kind;
}

static bool is_plain(struct guess g) {
    return g.kind == KNOWN && !value_is_cell(g.v) && !value_is_real(g.v);
}

static struct guess *new_guesses(struct rehearsal *r, size_t count) {
    r->work += count;
    return arena_allocate(&r->arena, (count + 1) * sizeof(struct guess));
}

static const struct procedure *procedure_at(const struct rehearsal *r, struct actor a) {
    return procedure_of(r->image->program, a.at);
}

static const struct instruction *target(const struct rehearsal *r, struct actor a, uint32_t i) {
    return &procedure_code(r->image->program, procedure_at(r, a))[a.at->operands[i]];
}

static struct guess operand(const struct rehearsal *r, struct actor a, uint32_t i) {
    uint32_t index = a.at->operands[i];
    return operand_kind(a.at, i) == 'k' ? known(r->image->constants[index & ~OPERAND_CONSTANT])
                                        : a.registers[index];
}

/* Starts a copy of the actor at another instruction of its procedure, and returns its registers. */
static struct guess *branch(struct rehearsal *r, struct actor a, const struct instruction *to) {
    size_t count = procedure_at(r, a)->registers;
    struct guess *registers = memcpy(new_guesses(r, count), a.registers, count * sizeof *registers);
    VECTOR_PUSH(&r->ready, {to, registers, a.serves});
    return registers;
}

/* What only comes back to the object through a server is no cycle of objects that wait part-way. */
static void note_send(struct rehearsal *r, value channel) {
    if (!r->serves || r->o->driver->channel_of(r->o, channel) != r->own)
        VECTOR_PUSH(r->channels, channel);
}

/* The value may be sent to, and so may whatever it holds. */
static void lose_sight(struct rehearsal *r, struct guess g) {
    value_list pending = {0};
    if (is_cell(g))
        VECTOR_PUSH(&pending, g.v);
    while (pending.count) {
        value v = VECTOR_POP(&pending);
        if (value_is_closed(r->image, v) || table_at(&r->lost, v | r->serves)->number++)
            continue;
        note_send(r, v);
        for (size_t i = 0; i < held_count(v); i++)
            if (uses_in_cell(r->uses, v, i) & USE_SEND)
                VECTOR_PUSH(&pending, data_items(v)[i]);
    }
    VECTOR_FREE(&pending);
}

static void lose_operands(struct rehearsal *r, struct actor a, uint32_t first) {
    for (uint32_t i = first; i < a.at->count; i++)
        if (operand_kind(a.at, i) == 'r' && uses_of_operand(r->uses, a.at, i) & USE_SEND)
            lose_sight(r, operand(r, a, i));
}

/* Meetings. */

static void meet(struct rehearsal *r, struct actor object, struct letter letter) {
    for (uint32_t k = WAIT_METHODS; k < object.at->count && r->work < MOST_WORK; k++) {
        const struct instruction *method = target(r, object, k);
        if (is_default_method(r->image->program, method)) {
            branch(r, object, method + 1);
        } else if (uses_slot(r->uses, method->operands[METHOD_LABEL]) == letter.slot &&
                   method->operands[METHOD_COUNT] == letter.count) {
            struct guess *registers = branch(r, object, method + 1);
            for (uint32_t i = 0; i < letter.count; i++)
                registers[method->operands[METHOD_FIRST] + i] = letter.arguments[i];
            return;
        }
    }
}

static void meet_unknown(struct rehearsal *r, struct actor object) {
    for (uint32_t k = WAIT_METHODS; k < object.at->count; k++) {
        const struct instruction *method = target(r, object, k);
        struct guess *registers = branch(r, object, method + 1);
        for (uint32_t i = 0; i < method->operands[METHOD_COUNT]; i++)
            registers[method->operands[METHOD_FIRST] + i] = (struct guess){0};
    }
}

static struct letter letter_of(struct rehearsal *r, intptr_t slot, const value *items,
                               size_t count) {
    struct guess *arguments = new_guesses(r, count);
    for (size_t i = 0; i < count; i++)
        arguments[i] = known(items[i]);
    return (struct letter){(uint32_t)slot, (uint32_t)count, arguments};
}

static struct actor actor_of(struct rehearsal *r, const struct frame *object, bool serves) {
    struct actor a = {.at = image_instruction(r->image, object->pc), .serves = serves};
    a.registers = new_guesses(r, procedure_at(r, a)->registers);
    FRAME_EACH_LIVE (i, object)
        a.registers[i] = known(object->registers[i]);
    return a;
}

static void post(struct rehearsal *r, struct guess to, struct letter letter) {
    struct fresh *fresh = &r->fresh.items[to.v];
    VECTOR_PUSH(&fresh->letters, letter);
    VECTOR_EACH (object, &fresh->objects)
        meet(r, *object, letter);
}

/* The cells of that kind which really wait at a channel. To be freed. */
static value_list queued_at(struct rehearsal *r, struct guess channel, enum cell_kind kind) {
    value_list cells = {0};
    if (is_cell(channel) && is_plain_channel(channel.v))
        r->o->driver->list_queued(r->o, cell_of(channel.v), kind, &cells);
    r->work += cells.count;
    return cells;
}

/* A server's own messages are followed further only if they are calls. */
static void send_to_servers(struct rehearsal *r, struct guess to, struct letter letter) {
    bool is_call = letter.count && letter.arguments[letter.count - 1].kind == FRESH;
    if (r->serves && !is_call)
        return;
    value_list objects = queued_at(r, to, CELL_FRAME);
    VECTOR_EACH (object, &objects)
        if (r->work < MOST_WORK && uses_object_kind(r->uses, cell_of(*object)) != WAIT_PART_WAY)
            meet(r, actor_of(r, cell_of(*object), true), letter);
    VECTOR_FREE(&objects);
}

/* Whether the message only takes the place of one like it, as when a variable has been read. */
static bool is_put_back(struct rehearsal *r, struct guess to, struct letter letter) {
    value_list messages = queued_at(r, to, CELL_MESSAGE);
    bool is_same = false;
    for (size_t k = 0; k < messages.count && !is_same; k++) {
        const struct message *message = cell_of(messages.items[k]);
        is_same = observed_arguments(message) == letter.count;
        for (uint32_t i = 0; is_same && i < letter.count; i++)
            is_same =
                letter.arguments[i].kind == KNOWN && letter.arguments[i].v == message->arguments[i];
    }
    VECTOR_FREE(&messages);
    return is_same;
}

static void rehearse_send(struct rehearsal *r, struct actor a) {
    struct guess to = operand(r, a, SEND_CHANNEL), *arguments = new_guesses(r, list_length(a.at));
    struct letter letter = {uses_slot(r->uses, a.at->operands[SEND_LABEL]), list_length(a.at),
                            arguments};
    for (uint32_t i = 0; i < letter.count; i++)
        arguments[i] = operand(r, a, SEND_ARGUMENTS + i);
    const struct constructor *c = is_cell(to) ? value_constructor(r->image, to.v) : NULL;
    if (to.kind == FRESH) {
        post(r, to, letter);
    } else if (c && !constructor_is_record(c) && letter.count == 1 && arguments->kind == FRESH) {
        post(r, *arguments, letter_of(r, c->slot.number, data_items(to.v), constructor_count(c)));
    } else if (is_put_back(r, to, letter)) {
        note_send(r, to.v);
    } else {
        lose_operands(r, a, SEND_CHANNEL);
        send_to_servers(r, to, letter);
    }
}

/* A server that finds no message has done its work, and is idle again. */
static void rehearse_wait(struct rehearsal *r, struct actor a) {
    struct guess at = operand(r, a, WAIT_CHANNEL);
    if (at.kind == FRESH) {
        struct fresh *fresh = &r->fresh.items[at.v];
        VECTOR_PUSH(&fresh->objects, a);
        VECTOR_EACH (letter, &fresh->letters)
            meet(r, a, *letter);
        return;
    }
    value_list messages = queued_at(r, at, CELL_MESSAGE);
    VECTOR_EACH (cell, &messages) {
        const struct message *message = cell_of(*cell);
        meet(r, a,
             letter_of(r, r->image->code[message->header.extra].number, message->arguments,
                       observed_arguments(message)));
    }
    if (!a.serves && (!messages.count || r->work >= MOST_WORK))
        meet_unknown(r, a);
    VECTOR_FREE(&messages);
}

static void rehearse_spawn(struct rehearsal *r, struct actor a) {
    uint32_t number = a.at->operands[SPAWN_PROCEDURE], fixed = opcode_info(a.at->opcode)->fixed;
    const struct procedure *procedure = &r->image->program->procedures.items[number];
    const struct instruction *entry = procedure_code(r->image->program, procedure);
    union table_value *slot = table_at(&r->entries, number + 1);
    if (!slot->pointer)
        slot->pointer = ARENA_NEW(&r->arena, struct entries);
    struct entries *entries = slot->pointer;
    struct guess *registers = new_guesses(r, procedure->registers);
    uint64_t hash = table_pair(number + 1, a.serves);
    for (uint32_t i = 0; i < list_length(a.at); i++) {
        struct guess g = operand(r, a, fixed + i);
        if (entries->count < EXACT_ENTRIES ||
            (g.kind == entries->latest[i].kind && g.v == entries->latest[i].v))
            registers[i] = g;
        else if (uses_before(r->uses, entry, i) & USE_SEND)
            lose_sight(r, g);
        const uint64_t parts[] = {hash, registers[i].kind, registers[i].v};
        hash = hash_bytes((const char *)parts, sizeof parts);
    }
    if (table_at(&r->started, hash | 1)->number++)
        return;
    *entries = (struct entries){entries->count + 1, registers};
    branch(r, (struct actor){entry, registers, a.serves}, entry);
}

/* Computing. Only what can't fail is done, and any other result is unknown. */

static struct guess compare(enum opcode opcode, struct guess left, struct guess right) {
    bool has_tuple = is_kind(left, CELL_TUPLE) && is_plain(right);
    if (!has_tuple && (!is_plain(left) || !is_plain(right)))
        return (struct guess){0};
    if (opcode == OP_EQ || opcode == OP_NE)
        return known(value_of_boolean((left.v == right.v) == (opcode == OP_EQ)));
    int64_t x = integer_of(left.v), y = integer_of(right.v);
    bool is_less = opcode == OP_LT || opcode == OP_GE ? x < y : y < x;
    return known(value_of_boolean(is_less == (opcode == OP_LT || opcode == OP_GT)));
}

static bool is_small(struct guess g) {
    return is_plain(g) && integer_of(g.v) >= 0 && integer_of(g.v) <= INT32_MAX / 2;
}

static struct guess calculate(enum opcode opcode, struct guess left, struct guess right) {
    int64_t x = integer_of(left.v), y = integer_of(right.v);
    bool divides = opcode != OP_ADD && opcode != OP_SUB && opcode != OP_MUL;
    if (!is_small(left) || !is_small(right) || (divides && !y))
        return (struct guess){0};
    return known(value_of_integer(opcode == OP_ADD   ? x + y
                                  : opcode == OP_SUB ? x - y
                                  : opcode == OP_MUL ? x * y
                                  : opcode == OP_DIV ? x / y
                                                     : x % y));
}

static struct guess item_of(struct guess cell, struct guess index) {
    return is_cell(cell) && is_small(index) && (size_t)integer_of(index.v) < held_count(cell.v)
               ? known(data_items(cell.v)[integer_of(index.v)])
               : (struct guess){0};
}

static struct guess field_of(const struct rehearsal *r, struct guess record, uint32_t name) {
    const struct constructor *c = is_cell(record) ? value_constructor(r->image, record.v) : NULL;
    for (size_t i = 0; c && constructor_is_record(c) && i < constructor_count(c); i++)
        if (r->image->program->records.items[c->label.number].fields[i] == name)
            return known(data_items(record.v)[i]);
    return (struct guess){0};
}

/* Whether it only looks something up, and can't fail on these arguments. */
static bool is_look_up(enum primitive primitive, const value *arguments) {
    switch (primitive) {
    case PRIMITIVE_array_length:
    case PRIMITIVE_dict_size:
        return true;
    case PRIMITIVE_dict_found:
        return !treap_is_empty(arguments[0]);
    case PRIMITIVE_dict_find:
    case PRIMITIVE_map_find: {
        struct guess key = known(arguments[primitive_arity(primitive) - 1]);
        return is_plain(key) || is_kind(key, CELL_STRING);
    }
    default:
        return false;
    }
}

static struct guess rehearse_primitive(struct rehearsal *r, struct actor a) {
    enum { MOST_ARGUMENTS = 3 };
    enum primitive primitive = a.at->operands[CALL_PRIMITIVE];
    value arguments[MOST_ARGUMENTS] = {0};
    uint32_t count = list_length(a.at), sure = 0;
    for (; sure < count && sure < MOST_ARGUMENTS; sure++) {
        struct guess g = operand(r, a, CALL_ARGUMENTS + sure);
        if (g.kind != KNOWN)
            break;
        arguments[sure] = g.v;
    }
    if (sure == count && primitive == PRIMITIVE_array_get)
        return item_of(known(arguments[0]), known(arguments[1]));
    if (sure == count && is_look_up(primitive, arguments))
        return known(primitive_function(primitive)(r->o->m, arguments));
    /* A channel can come back from a primitive only in its result, or in an array that it writes.
     */
    const char *result = strchr(primitive_info(primitive)->signature, '>');
    bool gives = result && result[1] && !strchr("ibsfIS", result[1]);
    for (uint32_t i = CALL_ARGUMENTS; i < a.at->count; i++)
        if (gives || (primitive_has(primitive, TRAIT_WRITES_ARRAY) &&
                      !is_kind(operand(r, a, i), CELL_ARRAY)))
            lose_sight(r, operand(r, a, i));
    return (struct guess){0};
}

/* For an instruction that writes a register. */
static struct guess result_of(struct rehearsal *r, struct actor a) {
    enum opcode opcode = a.at->opcode;
    if (opcode >= OP_ADD && opcode <= OP_LE)
        return (opcode <= OP_REM ? calculate : compare)(opcode, operand(r, a, BINARY_LEFT),
                                                        operand(r, a, BINARY_RIGHT));
    switch (opcode) {
    case OP_MOVE:
    case OP_COPY:
        return operand(r, a, MOVE_SOURCE);
    case OP_NEW:
        VECTOR_PUSH(&r->fresh, {0});
        return (struct guess){FRESH, r->fresh.count - 1};
    case OP_SELECT:
        return item_of(operand(r, a, SELECT_TUPLE),
                       known(value_of_integer(a.at->operands[SELECT_INDEX])));
    case OP_FIELD:
        return field_of(r, operand(r, a, FIELD_RECORD), a.at->operands[FIELD_NAME]);
    case OP_PRIMITIVE:
        return rehearse_primitive(r, a);
    default:
        lose_operands(r, a, 0);
        return (struct guess){0};
    }
}

/* Starts an actor for each jump that may be taken. Returns whether the code may go straight on. */
static bool rehearse_jump(struct rehearsal *r, struct actor a) {
    enum opcode opcode = a.at->opcode;
    if (opcode == OP_JUMP) {
        branch(r, a, target(r, a, JUMP_TARGET));
        return false;
    }
    if (opcode == OP_SWITCH) {
        struct guess index = operand(r, a, SWITCH_INDEX);
        for (uint32_t k = SWITCH_TARGETS; k < a.at->count; k++)
            if (!is_plain(index) || integer_of(index.v) == k - SWITCH_TARGETS)
                branch(r, a, target(r, a, k));
        return false;
    }
    struct guess holds =
        compare(opcode - OP_JEQ + OP_EQ, operand(r, a, BRANCH_LEFT), operand(r, a, BRANCH_RIGHT));
    if (holds.kind == UNKNOWN || holds.v == VALUE_TRUE)
        branch(r, a, target(r, a, BRANCH_TARGET));
    return holds.kind == UNKNOWN || holds.v != VALUE_TRUE;
}

/* Returns whether the actor goes on to the next instruction. */
static bool rehearse(struct rehearsal *r, struct actor a) {
    enum opcode opcode = a.at->opcode;
    if ((opcode >= OP_JEQ && opcode <= OP_JUMP) || opcode == OP_SWITCH)
        return rehearse_jump(r, a);
    if (opcode == OP_SEND) {
        rehearse_send(r, a);
    } else if (opcode == OP_WAIT) {
        rehearse_wait(r, a);
    } else if (opcode == OP_SPAWN || opcode == OP_PLACE || opcode == OP_LAUNCH) {
        rehearse_spawn(r, a);
    } else if (opcode == OP_STORE) {
        lose_operands(r, a, 0);
    } else if (opcode != OP_END) {
        a.registers[a.at->operands[ANY_RESULT]] = result_of(r, a);
    }
    return opcode_info(opcode)->continues;
}

static void give_up(struct rehearsal *r, struct actor a) {
    r->serves = a.serves;
    for (uint32_t i = 0, count = procedure_at(r, a)->registers; i < count; i++)
        if (uses_before(r->uses, a.at, i) & USE_SEND)
            lose_sight(r, a.registers[i]);
}

/* An answer that the rehearsal has not found is unknown. The latest call is the innermost, and may
 * lead to the answers of the others. Returns false if no object is left without a message. */
static bool resume_one(struct rehearsal *r) {
    for (size_t i = r->fresh.count; i-- > 0;) {
        struct fresh *fresh = &r->fresh.items[i];
        if (fresh->resumed < fresh->objects.count &&
            (!fresh->letters.count || r->work >= MOST_WORK)) {
            meet_unknown(r, fresh->objects.items[fresh->resumed++]);
            return true;
        }
    }
    return false;
}

static void rehearse_all(struct rehearsal *r) {
    while (r->ready.count || resume_one(r)) {
        if (!r->ready.count)
            continue;
        struct actor a = VECTOR_POP(&r->ready);
        r->serves = a.serves;
        if (r->work >= MOST_WORK)
            give_up(r, a);
        else
            for (; rehearse(r, a); a.at++)
                r->work++;
    }
    /* Some messages have then met nothing. */
    for (size_t i = 0; r->work >= MOST_WORK && i < r->fresh.count; i++)
        VECTOR_EACH (letter, &r->fresh.items[i].letters)
            for (uint32_t k = 0; k < letter->count; k++)
                lose_sight(r, letter->arguments[k]);
}

/* An ABCL/ST object has one channel for all its messages, so those that it would later send itself
 * say nothing of the one that it waits for. */
static void drop_own(const struct rehearsal *r) {
    VECTOR_EACH (channel, r->channels)
        if (r->o->driver->channel_of(r->o, *channel) == r->own)
            *channel = 0;
}

void sending_list(struct observer *o, const struct uses *uses, const struct frame *object,
                  const struct named_channel *own, value_list *channels) {
    uses = uses_strict(uses);
    struct rehearsal r = {
        .o = o, .image = &o->m->image, .uses = uses, .own = own, .channels = channels};
    struct actor first = actor_of(&r, object, false);
    FRAME_EACH_LIVE (i, object)
        if (uses_before(uses, first.at, i) & USE_SEND)
            VECTOR_PUSH(channels, object->registers[i]);
    meet_unknown(&r, first);
    rehearse_all(&r);
    if (uses_is_selective(uses, first.at))
        drop_own(&r);
    VECTOR_EACH (fresh, &r.fresh) {
        VECTOR_FREE(&fresh->objects);
        VECTOR_FREE(&fresh->letters);
    }
    VECTOR_FREE(&r.fresh);
    VECTOR_FREE(&r.ready);
    table_free(&r.entries);
    table_free(&r.started);
    table_free(&r.lost);
    arena_free(&r.arena);
}
