#include "verify/explore/listening.h"

#include "verify/observe/stuck.h"

#include <limits.h>

enum { MAX_NESTED = 256 }; /* cells to look into, before assuming the worst */

#define ALL_PINS UINT64_MAX

static pin_set pin_of(const struct named_channel *channel) {
    return channel && channel->pin && channel->pin <= sizeof(pin_set) * CHAR_BIT
               ? (pin_set)1 << (channel->pin - 1)
               : 0;
}

/* The pinned channels in a value, however deep. */
static pin_set pins_in(const struct image *image, value v) {
    value cells[MAX_NESTED];
    pin_set pins = 0;
    cells[0] = v;
    for (size_t next = 0, count = 1; next < count; next++) {
        v = cells[next];
        if (is_plain_channel(v))
            pins |= pin_of(cell_of(v));
        for (size_t i = 0; i < held_count(v); i++) {
            if (value_is_closed(image, data_items(v)[i]))
                continue;
            if (count == MAX_NESTED)
                return ALL_PINS;
            cells[count++] = data_items(v)[i];
        }
    }
    return pins;
}

/* An exit hides a deadlock whose channels a message still holds. So that it does in every search, a
 * program that can exit keeps each message that holds a pinned channel. */
void listening_add(struct listening *l, struct state *state, const struct item *item, bool is_alone,
                   bool exits) {
    const struct image *image = &state->o->m->image;
    const struct uses *uses = waiting_uses(state->o);
    bool has_notes = item->channel && item->channel->mark & MARK_NOTES;
    pin_set held = 0;
    for (size_t i = item_values(item, state->places); i-- > 0;) {
        value v = *state->places[i];
        if (value_is_closed(image, v))
            continue;
        pin_set pins = pins_in(image, v);
        held |= pins;
        if (has_notes || !is_plain_channel(v) || item_uses(uses, item, state->places[i]) & USE_WAIT)
            l->waits |= pins;
    }
    if (item->kind == ITEM_OBJECT)
        l->waits |= pin_of(item->channel);
    if (item->kind == ITEM_MESSAGE && is_alone && !has_notes && !(exits && held))
        l->needs = pin_of(item->channel);
}

/* Whether the method only starts its own procedure again, with the same arguments, and that at once
 * waits for it. */
static bool only_puts_back(const struct program *program, const struct instruction *method) {
    const struct procedure *procedure = procedure_of(program, method);
    const struct instruction *wait = procedure_code(program, procedure), *spawn = method + 1;
    if (wait->opcode != OP_WAIT || spawn->opcode != OP_SPAWN || spawn[1].opcode != OP_END ||
        &program->procedures.items[spawn->operands[SPAWN_PROCEDURE]] != procedure ||
        (method->operands[METHOD_COUNT] && method->operands[METHOD_FIRST] < list_length(spawn)))
        return false;
    for (uint32_t i = 0; i < list_length(spawn); i++)
        if (spawn->operands[SPAWN_ARGUMENTS + i] != i)
            return false;
    for (uint32_t i = WAIT_METHODS; i < wait->count; i++)
        if (wait + wait->operands[i] == method)
            return true;
    return false;
}

/* Even an ignored message matters if it has a place in a queue, if fairness counts its step, if it
 * may cross to a site, be duplicated or be moved, or if it holds a channel. */
static bool may_matter(const struct state *state, const struct message *message) {
    const struct image *image = &state->o->m->image;
    for (size_t i = 0; i < observed_arguments(message); i++)
        if (!value_is_closed(image, message->arguments[i]))
            return true;
    return state->ordered || state->has_goals || state->sites ||
           program_uses(image->program, TRAIT_UNRELIABLE | TRAIT_QUEUES);
}

/* The types give all the objects at a channel the same labels, so this one tells the message's. */
bool listening_ignores(const struct state *state, struct choice step) {
    if (step.message == NO_ITEM || state->items.items[step.frame].kind != ITEM_OBJECT)
        return false;
    const struct image *image = &state->o->m->image;
    const struct program *program = image->program;
    const struct frame *object = state->items.items[step.frame].cell;
    const struct message *message = state->items.items[step.message].cell;
    const struct instruction *wait = image_instruction(image, object->pc), *method = NULL;
    const struct instruction *code = procedure_code(program, procedure_of(program, wait));
    for (uint32_t i = WAIT_METHODS; i < wait->count; i++)
        if (uses_slot(waiting_uses(state->o), code[wait->operands[i]].operands[METHOD_LABEL]) ==
            (uint32_t)image->code[message->header.extra].number)
            method = &code[wait->operands[i]];
    if (!method || !only_puts_back(program, method))
        return false;
    VECTOR_EACH (other, &program->instructions)
        if (other->opcode == OP_METHOD &&
            other->operands[METHOD_LABEL] == method->operands[METHOD_LABEL] &&
            !only_puts_back(program, other))
            return false;
    return !may_matter(state, message);
}
