#include "verify/explore/unreliable.h"

#include "machine/memory/real.h"
#include "machine/memory/text.h"
#include "support/real.h"
#include "verify/explore/primitives.h"
#include "verify/observe/narrate.h"

#include <string.h>

/* A schedule may not move a step at the channel past the one that is running. */
static void keep_in_order(struct state *state, const struct named_channel *channel) {
    if (state->lists_accesses)
        VECTOR_PUSH(&state->accesses, {ACCESS_WITHDRAWAL, value_of_cell(channel), true});
}

/* Marking. */

#define TOO_LATE "makes a busy channel unreliable so late; call Lossy and Duplicating sooner"

void unreliable_mark(struct state *state, enum channel_mark mark) {
    struct observer *o = state->o;
    struct named_channel *channel = o->driver->channel_of(o, o->m->arguments[0]);
    if (!channel || channel->mark == MARK_NOTES)
        machine_fail(o->m, o->m->pc, "only a channel that `new` has made can %s messages",
                     mark == MARK_LOSSY ? "lose" : "duplicate");
    if (channel->mark & mark)
        return;
    if (channel->pin)
        state->refusal = o->m->options.omits_advice ? TOO_LATE : TOO_LATE ", or add --no-reduction";
    VECTOR_PUSH(&state->markings, {channel, mark});
    keep_in_order(state, channel);
}

void unreliable_commit_marks(struct state *state) {
    VECTOR_EACH (marking, &state->markings) {
        marking->channel->mark |= marking->mark;
        state->changed = true;
        for (size_t i = 0; i < state->items.count; i++)
            if (state->items.items[i].channel == marking->channel)
                i -= unreliable_merge(state, i);
    }
}

static bool leads_to_mark(const struct program *program, const bool *marks,
                          const struct procedure *procedure, uint32_t at) {
    const struct instruction *instruction = procedure_code(program, procedure) + at;
    if (instruction->opcode == OP_PRIMITIVE &&
        primitive_has(instruction->operands[CALL_PRIMITIVE], TRAIT_UNRELIABLE))
        return true;
    for (uint32_t i = 0; i < instruction->count; i++) {
        uint32_t operand = instruction->operands[i];
        if ((operand_kind(instruction, i) == 'j' && marks[procedure->first + operand]) ||
            (operand_kind(instruction, i) == 'p' &&
             marks[program->procedures.items[operand].first]))
            return true;
    }
    return opcode_info(instruction->opcode)->continues && marks[procedure->first + at + 1];
}

/* Says of each instruction whether it, or a process that it starts, can come to mark a channel. */
static bool *find_markers(const struct program *program) {
    bool *marks = memory_allocate(program->instructions.count, sizeof *marks);
    for (bool gained = true; gained;) {
        gained = false;
        VECTOR_EACH (procedure, &program->procedures)
            for (uint32_t at = procedure->count; at-- > 0;)
                if (!marks[procedure->first + at] && leads_to_mark(program, marks, procedure, at))
                    gained = marks[procedure->first + at] = true;
    }
    return marks;
}

bool unreliable_may_mark(struct state *state, const struct frame *frame) {
    const struct image *image = &state->o->m->image;
    if (!state->has_unreliable)
        return false;
    state->markers = state->markers ? state->markers : find_markers(image->program);
    return state->markers[image->origins[frame->pc - image->code]];
}

/* Meeting. An item that stays is made anew, so that a schedule sees what has caused it. */

static struct item remade(struct item item, bool is_echo) {
    return (struct item){.kind = item.kind,
                         .keeps_place = true,
                         .is_echo = is_echo,
                         .age = item.age,
                         .channel = item.channel,
                         .cell = item.cell};
}

/* A trial may make only the one draw whose value it has been given. It may not take an echo, since
 * some runs never do. */
bool unreliable_meet(struct state *state, struct choice choice) {
    struct observer *o = state->o;
    struct item object = state->items.items[choice.frame],
                message = state->items.items[choice.message];
    bool loses = object.channel->mark & MARK_LOSSY && !message.is_echo,
         duplicates = object.channel->mark & MARK_DUPLICATING,
         echoes = duplicates && state->leaves_echoes && !object.channel->internal;
    int64_t ways = 1 + loses + (duplicates && !echoes);
    o->site = frame_marks(object.cell)->site;
    if (state->trial.is_on &&
        (message.is_echo || (ways > 1 && state->drawn.count >= state->given.count))) {
        state->trial.is_spoilt = true;
        return false;
    }
    int64_t drawn = ways > 1 ? primitives_draw(state, ways) : 0;
    bool is_lost = loses && drawn == 1;
    if (duplicates)
        keep_in_order(state, object.channel);
    if (drawn || echoes)
        state->kept = remade(is_lost ? object : message, !drawn);
    if (drawn)
        message_count(o, message.cell, &message.channel->channel, is_lost ? -1 : 1);
    if (drawn && o->narrates)
        narrate_mishap(o, message.channel, message.cell, object.cell, is_lost);
    return !is_lost;
}

/* It comes before what the body has made, which may replace it. */
void unreliable_add_kept(struct state *state) {
    state_add_as_is(state, state->kept);
    struct item *made = state->made.items, kept = VECTOR_LAST(&state->made);
    memmove(made + 1, made, (state->made.count - 1) * sizeof *made);
    *made = kept;
    for (uint32_t i = 0; i < state->made.count; i++)
        made[i].serial = state->last_serial + 1 + i;
}

void unreliable_drop_echoes(struct state *state) {
    size_t kept = 0;
    VECTOR_EACH (item, &state->items)
        if (!item->is_echo)
            state->items.items[kept++] = *item;
    state->items.count = kept;
}

/* Merging. Two messages are equal just if the codec would save them alike, so this is not the `=`
 * of the language: it never fails, and tells reals apart by their bits. */

struct pair {
    value one, other;
};

static bool leaves_are_equal(struct observer *o, value a, value b) {
    if (value_is_real(a) && value_is_real(b))
        return real_to_bits(real_of(a)) == real_to_bits(real_of(b));
    return value_is_text(a) && value_is_text(b) && text_length(a) == text_length(b) &&
           memcmp(text_bytes(&o->m->heap, a), text_bytes(&o->m->heap, b), text_length(a)) == 0;
}

static bool cells_are_alike(const struct image *image, value a, value b) {
    return value_is_pure(image, a) && value_is_pure(image, b) &&
           header_of(a)->kind == header_of(b)->kind && header_of(a)->extra == header_of(b)->extra &&
           held_count(a) == held_count(b);
}

static bool values_are_equal(struct observer *o, value a, value b) {
    VECTOR(struct pair) pending = {0};
    struct table paired = {0}; /* so that what is shared is not compared again and again */
    bool equal = true;
    VECTOR_PUSH(&pending, {a, b});
    while (equal && pending.count) {
        struct pair next = VECTOR_POP(&pending);
        if (next.one == next.other || leaves_are_equal(o, next.one, next.other) ||
            (next.other && table_get(&paired, next.one).number == next.other))
            continue;
        equal = cells_are_alike(&o->m->image, next.one, next.other);
        table_at(&paired, next.one)->number = next.other;
        for (size_t i = 0; equal && i < held_count(next.one); i++)
            VECTOR_PUSH(&pending, {data_items(next.one)[i], data_items(next.other)[i]});
    }
    VECTOR_FREE(&pending);
    table_free(&paired);
    return equal;
}

static bool messages_are_equal(struct observer *o, const struct message *a,
                               const struct message *b) {
    const union code *code = o->m->image.code;
    if (code[a->header.extra].number != code[b->header.extra].number ||
        observed_arguments(a) != observed_arguments(b))
        return false;
    for (size_t i = 0; i < observed_arguments(a); i++) {
        value x = a->arguments[i], y = b->arguments[i];
        if (x != y && !(value_is_cell(x) && value_is_cell(y) && values_are_equal(o, x, y)))
            return false;
    }
    return true;
}

bool unreliable_merge(struct state *state, size_t index) {
    const struct item *item = &state->items.items[index];
    if (item->kind != ITEM_MESSAGE || !(item->channel->mark & MARK_DUPLICATING))
        return false;
    for (size_t i = index; i-- > 0;) {
        const struct item *other = &state->items.items[i];
        if (other->kind != ITEM_MESSAGE || other->channel != item->channel)
            continue;
        if (messages_are_equal(state->o, item->cell, other->cell)) {
            message_count(state->o, other->cell, &other->channel->channel, -1);
            state_remove(state, i);
            return true;
        }
        if (state->ordered || item->channel->internal)
            break;
    }
    return false;
}
