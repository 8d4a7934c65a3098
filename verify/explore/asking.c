#include "verify/explore/asking.h"

#include "verify/explore/reduce.h"
#include "verify/explore/sites.h"

#include <string.h>

static void note_read(struct state *state, value cell) {
    if (!value_stays(&state->o->m->image, cell))
        return;
    state->has_read = true;
    if (state->lists_accesses)
        VECTOR_PUSH(&state->accesses, {ACCESS_ARRAY, cell, false});
    if (state->trial.is_on &&
        (!state->trial.rivals || rivals_may_thaw(state->trial.rivals, state->trial.choice, cell)))
        state->trial.is_spoilt = true;
}

/* A real site keeps the content that came with a link, and never learns that the value has thawed.
 * The model has one cell for all sites, so it can't show both. */
static void read_content(struct state *state, value v) {
    note_read(state, v);
    if (value_is_cell(v) && is_plain_channel(v) && has_thawed(cell_of(v)) &&
        channel_home(cell_of(v)) != state->o->site) {
        state->refused = image_instruction(&state->o->m->image, state->o->m->pc);
        state->refusal = "puts an object in a variant, "
                         "and then compares or prints it in another site";
    }
}

static bool read_item(void *state, value holder, size_t index) {
    read_content(state, data_items(holder)[index]);
    return true;
}

void asking_read_all(struct state *state, value v) {
    if (!state->has_staying)
        return;
    read_content(state, v);
    value_walk(&state->o->m->image, v, read_item, state);
}

/* The object that a value stands for, in its home, about to wait at `self` or to start. */
static struct frame *object_of(struct state *state, value cell, value self, bool waits) {
    struct observer *o = state->o;
    const struct constructor *c = value_constructor(&o->m->image, cell);
    struct frame *object =
        observe_new_frame(o, c->header.header.words, waits ? c->table.to : c->entry.to);
    object->registers[0] = self;
    memcpy(&object->registers[1], data_items(cell), constructor_count(c) * sizeof(value));
    observe_constructed(o, object, value_home(o, cell), waits);
    return object;
}

static void send(struct state *state, struct question question) {
    state_driver.send(
        state->o,
        (struct meeting){question.cell, question.selector, question.arguments, question.count},
        FROM_BODY);
}

/* A value of another site answers in that site's time, or never. So its object is put at a channel
 * of its own there, for this one message. */
static void ask_from_afar(struct state *state, struct question question, value home) {
    if (site_is_over(state->o, home))
        return;
    struct named_channel *channel = cell_of(observe_new_unnumbered(state->o));
    channel->home = home;
    channel->internal = channel->of_library = true;
    state_add(state, ITEM_OBJECT, &channel->channel,
              object_of(state, value_of_cell(question.cell), value_of_cell(channel), true));
    question.cell = &channel->channel;
    send(state, question);
}

void asking_send(struct state *state, struct meeting message) {
    struct question question = {
        message.channel, message.selector, 2, {message.arguments[0], message.arguments[1]}};
    value cell = value_of_cell(message.channel), home = value_home(state->o, cell);
    note_read(state, cell);
    if (home == state->o->site)
        VECTOR_PUSH(&state->questions, question);
    else
        ask_from_afar(state, question, home);
}

void asking_thaw(struct state *state, value cell, bool is_late) {
    struct observer *o = state->o;
    if (state->trial.is_on) {
        state->trial.is_spoilt = true;
        return;
    }
    value home = value_home(o, cell);
    struct frame *object = object_of(state, cell, cell, !is_late);
    observe_thaw(o, cell_of(cell), object);
    state->changed = true;
    if (state->lists_accesses)
        VECTOR_PUSH(&state->accesses, {ACCESS_ARRAY, cell, true});
    if (!site_is_over(o, home))
        state_add(state, is_late ? ITEM_READY : ITEM_OBJECT, is_late ? NULL : cell_of(cell),
                  object);
    size_t kept = 0;
    VECTOR_EACH (question, &state->questions)
        if (question->cell == cell_of(cell))
            send(state, *question);
        else
            state->questions.items[kept++] = *question;
    state->questions.count = kept;
}

value asking_take(struct state *state, value reply) {
    if (state->questions.count != 1 || state->questions.items->arguments[0] != reply ||
        state->made.count || state->has_acted)
        return 0;
    return value_of_cell(VECTOR_POP(&state->questions).cell);
}

/* An answer may go to a value in turn, and so lengthen the list. */
void asking_answer_all(struct state *state) {
    struct machine *m = state->o->m;
    for (size_t i = 0; i < state->questions.count; i++) {
        struct question question = state->questions.items[i];
        value cell = value_of_cell(question.cell);
        const struct constructor *c = value_constructor(&m->image, cell);
        size_t count = constructor_count(c);
        memcpy(m->arguments, data_items(cell), count * sizeof(value));
        m->arguments[count] = question.arguments[1];
        state_driver.send(state->o,
                          (struct meeting){cell_of(question.arguments[0]),
                                           (int32_t)(&c->slot - m->image.code), m->arguments,
                                           count + 1},
                          FROM_BODY);
    }
    state->questions.count = 0;
}
