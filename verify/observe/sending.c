#include "verify/observe/sending.h"

#include "machine/memory/live.h"

/* A register that may hold a certain value, just before an instruction. */
struct holding {
    const struct instruction *at;
    uint32_t index;
    value held;
};

struct search {
    const struct image *image;
    const struct uses *uses;
    value_list *channels;
    VECTOR(struct holding) pending;
    struct table places, values; /* these number the parts of a holding, for the keys of `seen` */
    struct table seen;
    struct table lost; /* the values that have gone out of sight */
};

static uint32_t number_in(struct table *table, uint64_t key) {
    union table_value *number = table_at(table, key);
    number->number = number->number ? number->number : table->count;
    return (uint32_t)number->number;
}

static void hold(struct search *s, struct holding h) {
    if (value_is_closed(s->image, h.held) || !(uses_before(s->uses, h.at, h.index) & USE_SEND))
        return;
    if (!value_is_compound(h.held)) {
        VECTOR_PUSH(s->channels, h.held);
        return;
    }
    uint64_t place = table_pair((uint32_t)(h.at - s->image->program->instructions.items), h.index);
    uint64_t key = table_pair(number_in(&s->places, place), number_in(&s->values, h.held));
    if (!table_at(&s->seen, key)->number++)
        VECTOR_PUSH(&s->pending, h);
}

static bool add_item(void *search, value holder, size_t index) {
    struct search *s = search;
    value item = data_items(holder)[index];
    if (!(uses_in_cell(s->uses, holder, index) & USE_SEND))
        return false;
    VECTOR_PUSH(s->channels, item);
    return !table_at(&s->lost, item)->number++;
}

static void lose_sight(struct search *s, value v) {
    if (!table_at(&s->lost, v)->number++)
        value_walk(s->image, v, add_item, s);
}

static const struct instruction *entry_of(const struct search *s, const struct instruction *spawn) {
    const struct program *program = s->image->program;
    return procedure_code(program, &program->procedures.items[spawn->operands[SPAWN_PROCEDURE]]);
}

static void follow_field(struct search *s, struct holding h, const struct constructor *c) {
    const uint32_t *fields = s->image->program->records.items[c->label.number].fields;
    for (size_t i = 0; i < constructor_count(c); i++)
        if (fields[i] == h.at->operands[FIELD_NAME])
            hold(s, (struct holding){h.at + 1, h.at->operands[FIELD_VALUE], data_items(h.held)[i]});
}

static void follow_answer(struct search *s, const struct instruction *code, struct holding h,
                          const struct constructor *c) {
    const struct instruction *wait = h.at + 1;
    for (uint32_t k = WAIT_METHODS; k < wait->count; k++) {
        const struct instruction *method = &code[wait->operands[k]];
        if (method->operands[METHOD_LABEL] != constructor_label(c) ||
            method->operands[METHOD_COUNT] != constructor_count(c))
            continue;
        for (uint32_t i = 0; i < constructor_count(c); i++)
            hold(s, (struct holding){method + 1, method->operands[METHOD_FIRST] + i,
                                     data_items(h.held)[i]});
    }
}

static bool is_call(const struct instruction *send) {
    return list_length(send) == 1 && send[-1].opcode == OP_NEW && send[1].opcode == OP_WAIT &&
           send[-1].operands[NEW_RESULT] == send->operands[SEND_ARGUMENTS] &&
           send[1].operands[WAIT_CHANNEL] == send->operands[SEND_ARGUMENTS];
}

/* For an instruction that reads the value as its operand `i`. */
static void follow_use(struct search *s, const struct instruction *code, struct holding h,
                       uint32_t i) {
    const struct constructor *c = value_constructor(s->image, h.held);
    enum opcode opcode = h.at->opcode;
    uint32_t fixed = opcode_info(opcode)->fixed;
    bool is_record = c && constructor_is_record(c);
    if (opcode == OP_MOVE || opcode == OP_COPY)
        hold(s, (struct holding){h.at + 1, h.at->operands[ANY_RESULT], h.held});
    else if (opcode == OP_SPAWN || opcode == OP_PLACE || (opcode == OP_LAUNCH && i >= fixed))
        hold(s, (struct holding){entry_of(s, h.at), i - fixed, h.held});
    else if (opcode == OP_FIELD && is_record)
        follow_field(s, h, c);
    else if (opcode == OP_SEND && i == SEND_CHANNEL && c && !is_record && h.at > code &&
             is_call(h.at))
        follow_answer(s, code, h, c);
    else if (opcode != OP_STORE || i == FIELD_VALUE)
        lose_sight(s, h.held);
}

static void follow(struct search *s, struct holding h) {
    const struct program *program = s->image->program;
    const struct instruction *code = procedure_code(program, procedure_of(program, h.at));
    bool is_kept = true;
    for (uint32_t i = 0; i < h.at->count; i++) {
        if (operand_kind(h.at, i) == 'r' && h.at->operands[i] == h.index)
            follow_use(s, code, h, i);
        if (operand_kind(h.at, i) == 'j')
            hold(s, (struct holding){&code[h.at->operands[i]], h.index, h.held});
        is_kept &= h.index - h.at->operands[i] >= operand_writes(h.at, i);
    }
    if (is_kept && opcode_info(h.at->opcode)->continues)
        hold(s, (struct holding){h.at + 1, h.index, h.held});
}

void sending_list(const struct image *image, const struct uses *uses, const struct frame *object,
                  value_list *channels) {
    struct search s = {.image = image, .uses = uses, .channels = channels};
    FRAME_EACH_LIVE (i, object)
        hold(&s, (struct holding){image_instruction(image, object->pc), (uint32_t)i,
                                  object->registers[i]});
    while (s.pending.count)
        follow(&s, VECTOR_POP(&s.pending));
    VECTOR_FREE(&s.pending);
    table_free(&s.places);
    table_free(&s.values);
    table_free(&s.seen);
    table_free(&s.lost);
}
