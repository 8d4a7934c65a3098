/* Generates messages and instantiations, alone or under a let or branch. */
#include "tests/oracle/site.h"

/* A message or instantiation, and the scope that holds the channels made for its arguments. */
struct call {
    struct term *term;
    const struct scope *scope;
};

static const struct formula *argument(struct generator *g, const struct scope **scope,
                                      const struct sort *sort) {
    if (sort->kind < SORT_VARIABLE)
        return pick_formula(g, *scope, sort->kind, dice_roll(&g->dice, 3));
    const struct scope *entry = pick_variable(g, *scope, sort);
    if (!entry || (sort->kind == SORT_CHANNEL && chance(g, 10)))
        entry = *scope = bind_variable(g, *scope, pick_unique_name(g, "c"), sort);
    note(g, TRAIT_IO_PASSED, sort == g->sorts.io && !entry->outer);
    return pick_named(g, entry->name);
}

/* Fills in the arguments that the term still lacks, up to `count`. */
static struct call with_arguments(struct generator *g, const struct scope *scope, struct term term,
                                  const struct signature *signature, int count) {
    note(g, TRAIT_NO_ARGUMENTS, signature->count == 0);
    note(g, TRAIT_MOST_ARGUMENTS, signature->count == MOST_ARGUMENTS);
    term.argument_count = count;
    for (int i = 0; i < count; i++)
        if (!term.arguments[i])
            term.arguments[i] = argument(g, &scope, signature->sorts[i]);
    return (struct call){make(g, term), scope};
}

/* Makes a term of a call, usually with an object at the last channel that was made for it. */
static struct term *finish_call(struct generator *g, struct site site, struct call call,
                                struct term *term) {
    if (call.scope != site.scope && site.size >= 0 && chance(g, 70))
        term = either_order(g, term,
                            generate_object(g, (struct site){call.scope, .size = -2}, call.scope));
    return restrict_to(g, call.scope, site.scope, term);
}

/* Either a plain call, or a let or branch that carries on with the site's duties. */
static struct term *invoke(struct generator *g, struct site site, struct term head,
                           const struct signature *signature, bool wait) {
    const struct sort *reply = wait ? sort_reply(signature) : NULL;
    struct call call = with_arguments(g, site.scope, head, signature, signature->count - !!reply);
    struct term *term = call.term;
    if (reply) {
        note(g, head.kind == T_INSTANCE ? TRAIT_CALL_DEFINITION : TRAIT_CALL_METHOD, true);
        term = generate_methods(g, site, reply, (struct term){T_BRANCH, .first = term});
    } else if (wait) {
        term = either_order(g, term, generate_process(g, resized(site, site.size - 1)));
    }
    return finish_call(g, site, call, term);
}

/* Which of io's methods reads what the input holds. */
static int input_method(struct generator *g) {
    note(g, TRAIT_INPUT, true);
    return 2 * (chance(g, 70) ? g->words : SORT_STRING) + 1;
}

struct term *invoke_message(struct generator *g, struct site site, const struct scope *channel,
                            bool wait) {
    int index = dice_roll(&g->dice, channel->sort->shape->count);
    if (channel->sort == g->sorts.io && (wait || index % 2))
        index = input_method(g);
    struct signature method = sort_method(&g->sorts, channel->sort, index);
    return invoke(g, site, (struct term){T_MESSAGE, .name = channel->name, .label = method.name},
                  &method, wait);
}

static struct signature specialise(struct generator *g, const struct scope *scope,
                                   const struct scope *callee) {
    struct definition *definition = callee->definition;
    const struct sort *variable = callee->group->variable;
    if (!variable || callee->inside)
        return definition->signature;
    const struct sort *sort = pick_sort(g, scope);
    if (variable->shape)
        sort = sort_channel(&g->sorts,
                            &g->sorts.shapes[chance(g, 50) ? SHAPE_GETTER : SHAPE_COUNT - 1], sort);
    note(g, variable->shape ? TRAIT_OPEN_RECORD : TRAIT_POLYMORPHISM,
         definition->used_at && definition->used_at != sort);
    definition->used_at = sort;
    return sort_substitute(&g->sorts, definition->signature, variable, sort);
}

struct term *invoke_instance(struct generator *g, struct site site, const struct scope *callee,
                             bool wait) {
    struct signature signature = specialise(g, site.scope, callee);
    struct term head = {T_INSTANCE, .name = callee->name};
    if (site.self && pick_visible(site.scope, site.self) && signature.count &&
        signature.sorts[0] == site.self->sort)
        head.arguments[0] = pick_named(g, site.self->name);
    int fuel = callee->definition->fuel;
    if (fuel >= 0 && callee->inside)
        head.arguments[fuel] =
            pick_operation(g, F_SUBTRACT, pick_named(g, callee->fuel), pick_integer(g, 1));
    else if (fuel >= 0)
        head.arguments[fuel] = pick_integer(g, 1 + dice_roll(&g->dice, 3));
    if (wait)
        return invoke(g, site, head, &signature, true);
    if (site.reply && site.reply->sort == sort_reply(&signature) &&
        pick_visible(site.scope, site.reply) && chance(g, 85)) {
        note(g, TRAIT_FORWARDED, true);
        head.arguments[signature.count - 1] = pick_named(g, site.reply->name);
        site.reply = NULL;
    }
    struct term *term = invoke(g, site, head, &signature, false);
    return site.reply ? either_order(g, term, invoke_answer(g, site)) : term;
}

static bool is_printable(const struct scope *entry, const void *unused) {
    (void)unused;
    return entry->sort && entry->sort->kind < SORT_VARIABLE;
}

struct term *invoke_print(struct generator *g, struct site site) {
    const struct scope *io = pick_variable(g, site.scope, g->sorts.io);
    const struct scope *shown = pick_entry(g, site.scope, is_printable, NULL);
    if (!io)
        return inaction(g);
    enum sort_kind kind = shown && chance(g, 85) ? shown->sort->kind : SORT_STRING;
    if (chance(g, 20))
        kind = SORT_BOOLEAN;
    struct signature put = sort_method(&g->sorts, g->sorts.io, 2 * (int)kind);
    return invoke(g, site, (struct term){T_MESSAGE, .name = io->name, .label = put.name}, &put,
                  false);
}

struct term *invoke_through_box(struct generator *g, struct site site,
                                const struct scope *channel) {
    const struct sort *sort = sort_channel(&g->sorts, &g->sorts.shapes[SHAPE_BOX], channel->sort);
    const struct scope *box = bind_variable(g, site.scope, pick_unique_name(g, "box"), sort);
    struct term *term =
        make(g, (struct term){T_MESSAGE, .name = box->name, .label = "val", .argument_count = 1,
                              .arguments = {pick_named(g, channel->name)}});
    if (chance(g, 90))
        term =
            either_order(g, term, generate_object(g, (struct site){box, .size = site.size}, box));
    return restrict_to(g, box, site.scope, term);
}

struct term *invoke_answer(struct generator *g, struct site site) {
    int roll = dice_roll(&g->dice, 100);
    if (roll < 4 || !pick_visible(site.scope, site.reply)) {
        note(g, TRAIT_NEVER_ANSWERED, true);
        return invoke_print(g, site);
    }
    if (roll < 10) {
        note(g, TRAIT_STORED, true);
        return invoke_through_box(g, site, site.reply);
    }
    struct term *term = invoke_message(g, site, site.reply, false);
    note(g, TRAIT_ANSWERED_TWICE, roll < 18);
    return roll < 18 ? either_order(g, term, invoke_message(g, site, site.reply, false)) : term;
}
