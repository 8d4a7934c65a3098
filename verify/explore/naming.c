#include "verify/explore/naming.h"

/* A value's object is no code of the user's, wherever the value is written. */
static bool is_library_procedure(const struct procedure *procedure) {
    return procedure->caller.line || procedure->constructs;
}

struct naming naming_start(struct state *state) {
    struct naming n = {.state = state};
    VECTOR_PUSH(&n.origins, {0});
    VECTOR_PUSH(&n.origins, {.line = 1, .is_users = true});
    VECTOR_EACH (procedure, &state->o->m->image.program->procedures)
        n.has_library |= is_library_procedure(procedure);
    state->items.items->serial = state->last_serial = 1;
    return n;
}

void naming_end(struct naming *n) {
    VECTOR_FREE(&n->origins);
    VECTOR_FREE(&n->steps);
}

uint32_t naming_message(const struct naming *n, struct choice choice) {
    const struct item *items = n->state->items.items;
    return choice.message == NO_ITEM ? items[choice.frame].met : items[choice.message].serial;
}

struct step_name naming_name(const struct naming *n, struct choice choice) {
    const struct item *item = &n->state->items.items[choice.frame];
    struct origin frame = n->origins.items[item->serial],
                  sent = n->origins.items[naming_message(n, choice)];
    uint32_t message = sent.is_users ? sent.line : frame.message;
    if (frame.is_users || message)
        return (struct step_name){NAME_USER, frame.is_users ? frame.line : 0, message, 0};
    if (item->kind == ITEM_TIMER)
        return (struct step_name){.kind = NAME_TIMER, .line = frame.line};
    bool is_inner = item->kind == ITEM_READY || item->channel->of_library;
    return (struct step_name){.kind = is_inner ? NAME_INNER : NAME_CHANNEL, .line = frame.line};
}

/* When an object of the library's was made depends on the library's wording, so a step in which one
 * takes a message of the user's is ranked by the message. */
void naming_list(struct naming *n) {
    if (n->is_listed)
        return;
    n->is_listed = true;
    n->steps.count = 0;
    state_list_choices(n->state);
    VECTOR_EACH (choice, &n->state->choices) {
        struct step_name name = naming_name(n, *choice);
        uint32_t frame = n->state->items.items[choice->frame].serial,
                 message = naming_message(n, *choice);
        bool by_message = !name.line && message;
        VECTOR_PUSH(&n->steps,
                    {*choice, name, by_message ? message : frame, by_message ? frame : message});
    }
}

/* The newest item goes first, with the oldest of its partners. */
static bool is_before(const struct named_step *a, const struct named_step *b) {
    return a->major != b->major ? a->major > b->major : a->minor < b->minor;
}

static bool are_alike(struct step_name a, struct step_name b) {
    return a.kind == b.kind && a.line == b.line && a.message == b.message;
}

uint32_t naming_rank(struct naming *n, const struct named_step *step) {
    uint32_t rank = 0;
    VECTOR_EACH (other, &n->steps)
        rank += are_alike(other->name, step->name) && is_before(other, step);
    return rank;
}

static int by_rank(const void *left, const void *right) {
    return is_before(left, right) ? -1 : is_before(right, left);
}

const struct named_step *naming_find(struct naming *n, struct step_name name) {
    naming_list(n);
    if (n->steps.count > 1)
        qsort(n->steps.items, n->steps.count, sizeof *n->steps.items, by_rank);
    VECTOR_EACH (step, &n->steps)
        if (are_alike(step->name, name) && name.rank-- == 0)
            return step;
    return NULL;
}

static const struct named_step *find_first(struct naming *n, bool inner, uint32_t since) {
    const struct named_step *first = NULL;
    naming_list(n);
    VECTOR_EACH (step, &n->steps)
        if ((step->name.kind == NAME_INNER) == inner &&
            (step->major > since || step->minor > since) && (!first || is_before(step, first)) &&
            !state_overtakes(n->state, step->choice))
            first = step;
    return first;
}

const struct named_step *naming_default(struct naming *n) {
    return find_first(n, false, 0);
}

const struct named_step *naming_next_inner(struct naming *n, uint32_t since) {
    return n->has_library ? find_first(n, true, since) : NULL;
}

const struct named_step *naming_next_call(struct naming *n, uint32_t since) {
    const struct named_step *oldest = NULL;
    if (!n->has_library)
        return NULL;
    naming_list(n);
    VECTOR_EACH (step, &n->steps)
        if (step->major > since && n->origins.items[step->major].is_call &&
            (!oldest || step->major < oldest->major))
            oldest = step;
    return oldest;
}

static bool is_library_code(const struct naming *n, const struct instruction *instruction) {
    return n->has_library &&
           is_library_procedure(procedure_of(n->state->o->m->image.program, instruction));
}

static bool runs_library_code(const struct naming *n, const struct frame *ready) {
    return is_library_code(n, image_instruction(&n->state->o->m->image, ready->pc));
}

/* Where the compiler has put a primitive in place of a call, a send at the same place passes on the
 * result. That is as much the library's reply as it would be from a definition. */
static bool passes_on_result(const struct observer *o, const struct instruction *send) {
    return send->opcode == OP_SEND && send > o->m->image.program->instructions.items &&
           send[-1].opcode == OP_PRIMITIVE && send[-1].place.line == send->place.line &&
           send[-1].place.column == send->place.column;
}

/* The line of the instruction at this word of code, or 0 if that is not the user's. */
static uint32_t users_line(const struct naming *n, int32_t word) {
    const struct observer *o = n->state->o;
    if (word == o->m->image.reply_selector)
        return 0;
    const struct instruction *instruction = observed_instruction(o, word);
    return is_library_code(n, instruction) || passes_on_result(o, instruction)
               ? 0
               : instruction->place.line;
}

/* `served` is the line for which the step that has made the item works. */
static struct origin origin_of(const struct naming *n, const struct item *item, uint32_t served) {
    uint32_t line = 0, message = 0;
    if (item_is_frame(item)) {
        const struct marks *marks = frame_marks(item->cell);
        line = users_line(n, marks->wait ? marks->wait : marks->cause);
        message = marks->wait && item->kind == ITEM_READY ? users_line(n, marks->cause) : 0;
    } else {
        line = users_line(n, ((const struct message *)item->cell)->header.extra);
    }
    bool is_call = line && item->kind == ITEM_READY && runs_library_code(n, item->cell);
    return (struct origin){line ? line : served, message, line != 0, is_call};
}

bool naming_run(struct naming *n, struct choice choice) {
    struct observer *o = n->state->o;
    const struct item *item = &n->state->items.items[choice.frame];
    if (item->kind == ITEM_READY)
        o->in_library = runs_library_code(n, item->cell);
    else if (item->kind == ITEM_OBJECT)
        o->in_library = !users_line(n, frame_marks(item->cell)->wait);
    return state_run(n->state, choice);
}

void naming_commit(struct naming *n, struct choice choice) {
    struct step_name name = naming_name(n, choice);
    uint32_t served = name.line ? name.line : name.message, timers = 0;
    VECTOR_EACH (item, &n->state->made) {
        uint32_t asked =
            item->kind == ITEM_TIMER ? users_line(n, n->state->timer_words.items[timers++]) : 0;
        VECTOR_PUSH(&n->origins, origin_of(n, item, asked ? asked : served));
    }
    state_commit(n->state, choice);
    n->is_listed = false;
}
