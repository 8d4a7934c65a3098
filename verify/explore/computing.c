#include "verify/explore/computing.h"

#include "bytecode/primitives.h"
#include "support/components.h"
#include "verify/explore/sites.h"

/* Which procedures only compute. */

struct traits {
    bool acts; /* it may do more than compute and reply */
    bool replies, recurs;
};

static const struct instruction *next_of(const struct instruction *code,
                                         const struct instruction *at) {
    return at[1].opcode == OP_JUMP ? code + at[1].operands[JUMP_TARGET] : at + 1;
}

/* Whether a send ends its body, and goes to a parameter. A service is moved into place first. */
static bool is_reply(const struct procedure *procedure, const struct instruction *code,
                     const struct instruction *send) {
    uint32_t channel = send->operands[SEND_CHANNEL];
    return next_of(code, send)->opcode == OP_END && channel < procedure->arity &&
           !(send > code && send[-1].opcode == OP_MOVE &&
             send[-1].operands[MOVE_RESULT] == channel);
}

/* Whether a send has the form of a question to a value (asking.h). */
static bool is_question(const struct program *program, const struct instruction *send) {
    VECTOR_EACH (procedure, &program->procedures)
        if (procedure->constructs)
            return send[1].opcode == OP_WAIT && list_length(send) == 1 &&
                   send->operands[SEND_LABEL] ==
                       procedure_code(program, procedure)[CONSTRUCTOR_METHOD]
                           .operands[METHOD_LABEL];
    return false;
}

static bool may_act(const struct program *program, const struct procedure *procedure,
                    const struct instruction *at) {
    const struct instruction *code = procedure_code(program, procedure);
    switch (at->opcode) {
    case OP_PLACE:
    case OP_LAUNCH:
        return true;
    case OP_PRIMITIVE:
        return primitive_has(at->operands[CALL_PRIMITIVE],
                             TRAIT_SHARED | TRAIT_MODELLED | TRAIT_QUEUES | TRAIT_GOAL);
    case OP_SPAWN:
        return next_of(code, at)->opcode != OP_END && next_of(code, at)->opcode != OP_WAIT;
    case OP_SEND:
        return !is_reply(procedure, code, at) && !is_question(program, at);
    case OP_WAIT:
        return at == code || (at[-1].opcode != OP_SPAWN && at[-1].opcode != OP_SEND);
    default:
        return false;
    }
}

static struct components find_call_cycles(const struct program *program) {
    VECTOR(uint32_t) first = {0}, targets = {0};
    VECTOR_EACH (procedure, &program->procedures) {
        const struct instruction *code = procedure_code(program, procedure);
        VECTOR_PUSH(&first, (uint32_t)targets.count);
        for (uint32_t i = 0; i < procedure->count; i++)
            if (code[i].opcode == OP_SPAWN)
                VECTOR_PUSH(&targets, code[i].operands[SPAWN_PROCEDURE]);
    }
    VECTOR_PUSH(&first, (uint32_t)targets.count);
    struct components cycles =
        components_find((struct digraph){program->procedures.count, first.items, targets.items});
    VECTOR_FREE(&first);
    VECTOR_FREE(&targets);
    return cycles;
}

/* Adds a procedure's traits, and those of its callees, to those of its cycle. */
static void add_traits(const struct program *program, const struct components *cycles,
                       uint32_t number, struct traits *traits) {
    const struct procedure *procedure = &program->procedures.items[number];
    const struct instruction *code = procedure_code(program, procedure);
    struct traits *own = &traits[cycles->of[number]];
    for (const struct instruction *at = code; at < code + procedure->count; at++) {
        own->acts |= may_act(program, procedure, at);
        own->replies |= at->opcode == OP_SEND;
        if (at->opcode != OP_SPAWN)
            continue;
        const struct traits *callee = &traits[cycles->of[at->operands[SPAWN_PROCEDURE]]];
        own->acts |= callee->acts;
        own->replies |= callee->replies;
        own->recurs |= callee->recurs || callee == own;
    }
}

struct computing *computing_new(const struct observer *o) {
    const struct program *program = o->m->image.program;
    struct computing *c = memory_allocate(1, sizeof *c);
    struct components cycles = find_call_cycles(program);
    struct traits *traits = memory_allocate(cycles.count, sizeof *traits);
    for (size_t i = 0; i < program->procedures.count; i++)
        add_traits(program, &cycles, cycles.order[i], traits);
    c->starts = memory_allocate(program->instructions.count, sizeof *c->starts);
    for (size_t i = 0; i < program->procedures.count; i++) {
        const struct procedure *procedure = &program->procedures.items[i];
        struct traits own = traits[cycles.of[i]];
        for (uint32_t k = 0; k < procedure->count; k++)
            c->starts[procedure->first + k] = own.recurs && own.replies && !own.acts;
    }
    memory_free(traits);
    components_free(&cycles);
    return c;
}

/* Running them. */

enum {
    MOST_BODIES = 1 << 14, /* in one step */
    MOST_CALLERS = 1 << 11,
    BODY_WORK = 4,
    WORD_WORK = 2,     /* for each word allocated, so that the reduction's budget bounds memory */
    CALLER_WORK = 512, /* for each that becomes an item */
};

/* Whether a value may be the channel, or hold it. */
static bool may_hold(value v, const struct named_channel *channel) {
    return value_is_cell(v) && (!is_plain_channel(v) || v == value_of_cell(channel));
}

/* Gives the reply to the caller at the top of the stack. The callers below are older than its
 * channel, so only the method can still hold that. */
static struct frame *take_reply(struct state *state, const struct item *reply) {
    struct computing *c = state->computing;
    struct item method = VECTOR_POP(&c->callers);
    const struct message *message = reply->cell;
    observe_meet(state->o, method.cell,
                 &(struct meeting){&method.channel->channel, message->header.extra,
                                   message->arguments, observed_arguments(message) + 1});
    spare_cells_add(&c->spare, reply->cell);
    for (size_t i = item_values(&method, state->places); i-- > 0;)
        if (may_hold(*state->places[i], method.channel))
            return method.cell;
    spare_cells_add(&c->spare, method.channel);
    return method.cell;
}

/* Detects a loop by Brent's method, as the reduction does. Equal values need not be one cell, so
 * only a frame that holds none is compared. */
static bool has_come_round(struct state *state, const struct item *ready, uint32_t bodies) {
    struct computing *c = state->computing;
    uint64_t hash = (uintptr_t)((const struct frame *)ready->cell)->pc;
    for (size_t i = item_values(ready, state->places); i-- > 0;) {
        if (may_hold(*state->places[i], NULL))
            return false;
        hash = (hash ^ hash >> 32 ^ *state->places[i]) * 0x9E3779B97F4A7C15U;
    }
    if (hash == c->mark)
        return true;
    if (!c->mark || !(bodies & (bodies - 1)))
        c->mark = hash;
    return false;
}

/* Applies the rule in computing.h to what a body has made. Returns NULL if the step ends. */
static struct frame *next_body(struct state *state, uint32_t bodies) {
    struct computing *c = state->computing;
    const struct item *made = state->made.items;
    size_t count = state->made.count;
    if (!count || count > 2 || state->has_acted || state->has_read || state->questions.count ||
        state->trial.is_spoilt || (state->sites && state->sites->changed))
        return NULL;
    if (count == 1 && made->kind == ITEM_MESSAGE && c->callers.count &&
        made->channel == VECTOR_LAST(&c->callers).channel)
        return take_reply(state, made);
    if (made->kind != ITEM_READY)
        return NULL;
    if (count == 1)
        return !c->callers.count && has_come_round(state, made, bodies) ? NULL : made->cell;
    if (made[1].kind != ITEM_OBJECT || value_of_cell(made[1].channel) != state->o->newest)
        return NULL;
    VECTOR_PUSH(&c->callers, made[1]);
    return made->cell;
}

bool computing_run(struct state *state, struct frame *frame, bool has_met) {
    struct observer *o = state->o;
    struct computing *c = state->computing;
    const struct image *image = &o->m->image;
    if (state->takes_every_step || !c->starts[image->origins[frame->pc - image->code]])
        return sites_run_body(o, frame);
    int32_t cause = frame_marks(frame)->cause;
    o->is_in_call = cause && cause != image->reply_selector && c->starts[image->origins[cause]];
    if (has_met)
        return sites_run_body(o, frame);
    c->mark = 0;
    for (uint32_t bodies = 1; sites_run_body(o, frame); bodies++) {
        if (bodies == MOST_BODIES || c->callers.count == MOST_CALLERS)
            return c->was_cut = true;
        bool waits = state->made.count == 2 && VECTOR_LAST(&state->made).cell == frame;
        struct frame *next = next_body(state, bodies);
        if (!next)
            return true;
        if (!waits)
            spare_cells_add(&c->spare, frame);
        frame = next;
        state->made.count = 0;
        c->work += BODY_WORK;
        o->spare = &c->spare;
        o->is_in_call = true;
    }
    return false;
}

void computing_end(struct state *state) {
    struct computing *c = state->computing;
    state->o->is_in_call = false;
    if (!state->o->spare)
        return;
    state->o->spare = NULL;
    c->work += WORD_WORK * c->spare.allocated + CALLER_WORK * c->callers.count;
    c->spare.allocated = 0;
    for (size_t words = 0; words < COUNT_OF(c->spare.by_words); words++)
        c->spare.by_words[words].count = 0;
    VECTOR_EACH (item, &state->made)
        VECTOR_PUSH(&c->callers, *item);
    state->made.count = 0;
    VECTOR_EACH (item, &c->callers) {
        item->serial = state->last_serial + 1 + (uint32_t)state->made.count;
        VECTOR_PUSH(&state->made, *item);
    }
    c->callers.count = 0;
}
