#include "verify/explore/notes.h"

#include "machine/primitives/primitives.h"
#include "verify/explore/sites.h"
#include "verify/observe/narrate.h"

#include <string.h>

enum { OPEN_CHANNEL, OPEN_TEXT, OPEN_TEST }; /* the arguments of check_always */

/* Pending notes are a list of tuples. */
enum { PENDING_CHANNEL, PENDING_KEY, PENDING_VALUE, PENDING_NEXT, PENDING_ITEMS };

static void list_functions(const struct state *state, const item_list *items,
                           struct table *frames) {
    VECTOR_EACH (item, items) {
        value channel = item_is_frame(item) ? judge_function_of(state->o, item->cell) : 0;
        if (channel)
            table_at(frames, channel)->pointer = item->cell;
    }
}

/* The channel belongs to the main site, so that the Always outlives the site that has made it. */
void notes_open(struct state *state) {
    struct observer *o = state->o;
    const value *arguments = o->m->arguments;
    struct named_channel *channel = o->driver->channel_of(o, arguments[OPEN_CHANNEL]);
    bool is_fresh = channel && !channel->mark && !channel->pin;
    VECTOR_EACH (item, &state->items)
        is_fresh = is_fresh && item->channel != channel;
    VECTOR_EACH (item, &state->made)
        is_fresh = is_fresh && item->channel != channel;
    if (!is_fresh)
        machine_fail(o->m, o->m->pc, "check_always needs a channel with nothing at it");
    struct table frames = {0};
    list_functions(state, &state->items, &frames);
    list_functions(state, &state->made, &frames);
    struct message *always = message_new(o, o->m->image.reply_selector, ALWAYS_VALUES);
    always->arguments[ALWAYS_TEXT] = arguments[OPEN_TEXT];
    always->arguments[ALWAYS_TEST] = arguments[OPEN_TEST];
    always->arguments[ALWAYS_PLACE] = value_of_integer(o->m->pc - o->m->image.code);
    always->arguments[ALWAYS_FUNCTIONS] = judge_copy_functions(o, arguments[OPEN_TEST], &frames);
    always->arguments[ALWAYS_NOTES] = EMPTY_DICT;
    table_free(&frames);
    channel->mark = MARK_NOTES;
    channel->home = MAIN_SITE;
    state_add_as_is(state, (struct item){.kind = ITEM_MESSAGE, .channel = channel, .cell = always});
}

/* The item of the Always at that channel, or NULL if it is not at hand. */
static struct item *find_always(struct state *state, const struct named_channel *channel) {
    VECTOR_EACH (item, &state->made)
        if (item->channel == channel)
            return item;
    VECTOR_EACH (item, &state->items)
        if (item->channel == channel && !item_is_pending_notes(item))
            return item;
    return NULL;
}

/* The order of notes matters, so a step that takes one is never independent. */
void notes_send(struct state *state, struct meeting sent) {
    struct observer *o = state->o;
    if (sent.count != 3) /* with the sender's lane */
        machine_fail(o->m, o->m->pc, "a note needs a key and a value");
    struct note note = {(struct named_channel *)sent.channel, sent.arguments[0], sent.arguments[1]};
    state->has_acted = true;
    state->trial.is_spoilt |= state->trial.is_on;
    if (state->trial.is_on)
        return;
    VECTOR_PUSH(&state->notes, note);
    if (state->lists_accesses)
        VECTOR_PUSH(&state->accesses, {ACCESS_WITHDRAWAL, value_of_cell(note.channel), true});
    if (o->narrates) {
        const struct message *always = find_always(state, note.channel)->cell;
        narrate_note(o, always->arguments[ALWAYS_TEXT], note.key, note.noted);
    }
}

/* The item joins the list with no age, so that the others have the ages that a replay gives. */
static void leave_pending(struct state *state, const struct note *first) {
    struct observer *o = state->o;
    value list = VALUE_FALSE;
    for (const struct note *note = &VECTOR_LAST(&state->notes) + 1; note-- > first;) {
        if (!note->channel)
            continue;
        const value items[PENDING_ITEMS] = {value_of_cell(note->channel), note->key, note->noted,
                                            list};
        struct tuple *tuple = heap_allocate(&o->m->heap, CELL_TUPLE, 1 + PENDING_ITEMS);
        memcpy(tuple->items, items, sizeof items);
        list = value_of_cell(tuple);
    }
    struct message *pending = message_new(o, o->m->image.reply_selector, 1);
    pending->arguments[0] = list;
    VECTOR_PUSH(
        &state->items,
        {.kind = ITEM_MESSAGE, .age = UINT32_MAX, .channel = first->channel, .cell = pending});
}

/* Takes in the notes to one Always, and strikes them off. Cells never change, so the item gets a
 * new one. */
static void take_in(struct state *state, struct item *item) {
    struct machine *m = state->o->m;
    struct message *always = message_new(state->o, m->image.reply_selector, ALWAYS_VALUES);
    value *dict = &always->arguments[ALWAYS_NOTES];
    memcpy(always->arguments, ((struct message *)item->cell)->arguments,
           ALWAYS_VALUES * sizeof(value));
    m->pc = &m->image.code[integer_of(always->arguments[ALWAYS_PLACE])];
    VECTOR_EACH (note, &state->notes)
        if (note->channel == item->channel) {
            *dict = primitive_dict_put(m, (value[]){*dict, note->key, note->noted});
            note->channel = NULL;
        }
    item->cell = always;
    state->judge = state->judge ? state->judge : judge_new(state->o);
    judge_test(state->judge, always->arguments);
}

/* A failure here is one of an assertion, which no site contains. */
void notes_take_in(struct state *state) {
    state->asserted = true;
    state->changed |= state->sites && state->sites->changed; /* the step may not be committed */
    VECTOR_EACH (note, &state->notes) {
        if (!note->channel)
            continue;
        struct item *always = find_always(state, note->channel);
        if (!always) {
            leave_pending(state, note);
            break;
        }
        take_in(state, always);
    }
    state->asserted = false;
}

void notes_before_exit(struct state *state) {
    struct observer *o = state->o;
    const union code *pc = o->m->pc;
    value site = o->site, status = o->m->arguments[0];
    o->site = MAIN_SITE;
    notes_take_in(state);
    o->site = site;
    o->m->pc = pc;
    o->m->arguments[0] = status;
}

/* Jumps go only forwards, and a method is another body. */
bool notes_may_precede_exit(const struct program *program) {
    bool *noted = memory_allocate(program->instructions.count, sizeof *noted), exits = false;
    VECTOR_EACH (procedure, &program->procedures)
        for (uint32_t at = procedure->first; at < procedure->first + procedure->count; at++) {
            const struct instruction *i = &program->instructions.items[at];
            noted[at] |= i->opcode == OP_SEND &&
                         strcmp(program_label(program, i->operands[SEND_LABEL]), "note") == 0;
            if (!noted[at] || i->opcode == OP_WAIT)
                continue;
            exits |= i->opcode == OP_PRIMITIVE && i->operands[CALL_PRIMITIVE] == PRIMITIVE_exit;
            if (opcode_info(i->opcode)->continues)
                noted[at + 1] = true;
            for (uint32_t k = 0; k < i->count; k++)
                if (operand_kind(i, k) == 'j')
                    noted[procedure->first + i->operands[k]] = true;
        }
    memory_free(noted);
    return exits;
}

void notes_resume(struct state *state, const struct item *pending) {
    for (value at = ((struct message *)pending->cell)->arguments[0]; at != VALUE_FALSE;
         at = data_items(at)[PENDING_NEXT]) {
        const value *items = data_items(at);
        VECTOR_PUSH(&state->notes,
                    {cell_of(items[PENDING_CHANNEL]), items[PENDING_KEY], items[PENDING_VALUE]});
    }
}
