/* Builds processes from the top down, each within a size. A program ends because an object is used
 * only once, and every recursion counts a parameter, its fuel, down to zero. It is lively because
 * a new channel or definition is put to use at once, and a body usually answers its last parameter
 * if that is a channel. */
#include "tests/oracle/generate.h"

#include "tests/oracle/show.h"
#include "tests/oracle/site.h"

#include <string.h>

static bool is_channel(const struct scope *entry, const void *except) {
    return entry->sort && entry->sort->shape && entry->sort != except;
}

static bool is_callable(const struct scope *entry, const void *unused) {
    (void)unused;
    return entry->definition && (!entry->inside || entry->fuel);
}

struct site generate_entry(struct generator *g, struct site site, const struct signature *signature,
                           int fuel, struct clause *clause) {
    *clause = (struct clause){signature->name, .count = signature->count};
    for (int i = 0; i < signature->count; i++) {
        const struct sort *sort = signature->sorts[i];
        bool needed = i == fuel || sort->kind == SORT_VARIABLE;
        const char *name = needed ? pick_unique_name(g, "n") : pick_name(g);
        for (int j = 0; j < i; j++)
            if (strcmp(name, clause->parameters[j]) == 0)
                name = pick_unique_name(g, "v");
        clause->parameters[i] = !needed && chance(g, 4) ? "_" : name;
        if (clause->parameters[i] != name)
            continue;
        site.scope = bind_variable(g, site.scope, name, sort);
        if (i == signature->count - 1 && sort_reply(signature) && (!site.reply || chance(g, 30)))
            site.reply = site.scope;
    }
    return site;
}

struct term *generate_methods(struct generator *g, struct site site, const struct sort *sort,
                              struct term term) {
    const struct shape *shape = sort->shape;
    note(g, TRAIT_RECURSIVE_TYPE, shape->recursive);
    if (!g->first_row)
        g->first_row = shape;
    note(g, TRAIT_SHARED_LABEL,
         shape != g->first_row &&
             strcmp(shape->methods[0].name, g->first_row->methods[0].name) == 0);
    term.clause_count = shape->count;
    term.clauses = ARENA_ARRAY(&g->sample->arena, struct clause, shape->count);
    site.size = (site.size - 1) * 2 / (shape->count + 1);
    int first = dice_roll(&g->dice, shape->count);
    for (int i = 0; i < shape->count; i++) {
        struct signature method = sort_method(&g->sorts, sort, (first + i) % shape->count);
        struct site inside = generate_entry(g, site, &method, -1, &term.clauses[i]);
        term.clauses[i].body = generate_process(g, inside);
    }
    return make(g, term);
}

struct term *generate_object(struct generator *g, struct site site, const struct scope *channel) {
    return generate_methods(g, site, channel->sort, (struct term){T_OBJECT, .name = channel->name});
}

static struct term *ending(struct generator *g, struct site site) {
    const struct scope *again = site.again;
    site.again = NULL;
    if (again && pick_visible(site.scope, again))
        return invoke_instance(g, site, again, !site.self && chance(g, 30));
    const struct scope *callee = pick_entry(g, site.scope, is_callable, NULL);
    if (site.reply && callee && !callee->inside && chance(g, 15)) {
        struct term *beside = invoke_instance(g, aside(site, -1), callee, false);
        return either_order(g, beside, invoke_answer(g, site));
    }
    if (site.reply)
        return invoke_answer(g, site);
    return chance(g, 93) ? invoke_print(g, site) : inaction(g);
}

static struct term *conditional(struct generator *g, const struct scope *scope, struct term *yes,
                                struct term *no) {
    const struct formula *condition =
        pick_formula(g, scope, SORT_BOOLEAN, 1 + dice_roll(&g->dice, 3));
    return make(g, (struct term){T_IF, .condition = condition, .first = yes, .second = no});
}

/* One more user of a channel. */
static struct term *party(struct generator *g, struct site site, const struct scope *channel,
                          bool is_object) {
    if (!is_object && chance(g, 15)) {
        note(g, TRAIT_ALIAS, true);
        return invoke_through_box(g, site, channel);
    }
    struct term *term = is_object && channel->sort->kind == SORT_CHANNEL
                            ? generate_object(g, site, channel)
                            : invoke_message(g, site, channel, false);
    if (chance(g, 85))
        return term;
    note(g, TRAIT_GUARDED, true);
    return conditional(g, site.scope, term, inaction(g));
}

/* A new channel, with objects and messages. */
static struct term *meeting(struct generator *g, struct site site) {
    const struct scope *outer = site.scope;
    const struct sort *sort = chance(g, 2) ? g->sorts.io : pick_channel_sort(g, outer);
    const struct scope *channel = site.scope = bind_variable(g, outer, pick_name(g), sort);
    int more = site.size > 2 && chance(g, 50) ? 1 + dice_roll(&g->dice, 3) : 0;
    site.size -= 1 + more;
    bool object_goes_on = chance(g, 50);
    struct term *term =
        generate_object(g, object_goes_on ? site : aside(site, site.size / 3), channel);
    term = either_order(
        g, term,
        invoke_message(g, object_goes_on ? aside(site, 0) : resized(site, site.size * 2 / 3),
                       channel, !object_goes_on));
    for (bool is_object = chance(g, 60); more > 0; more--, is_object = !is_object) {
        note(g, is_object ? TRAIT_SEVERAL_OBJECTS : TRAIT_SEVERAL_MESSAGES, true);
        term = either_order(g, term, party(g, aside(site, 1), channel, is_object));
    }
    return restrict_to(g, channel, outer, term);
}

static struct term *choice(struct generator *g, struct site site) {
    bool one_armed = !site.reply && !site.again && chance(g, 20);
    struct term *yes = generate_process(g, resized(site, (site.size - 1) * 2 / 3));
    struct term *no =
        one_armed ? inaction(g) : generate_process(g, resized(site, (site.size - 1) / 2));
    return conditional(g, site.scope, yes, no);
}

/* A process that needs nothing new and has no duties. */
static struct term *extra(struct generator *g, struct site site) {
    const struct scope *channel =
        pick_entry(g, site.scope, is_channel, chance(g, 90) ? g->sorts.io : NULL);
    const struct scope *callee = pick_entry(g, site.scope, is_callable, NULL);
    if (channel && chance(g, 40))
        return party(g, site, channel, chance(g, 45));
    if (callee && !callee->inside && chance(g, 25))
        return invoke_instance(g, site, callee, false);
    return chance(g, 25) ? generate_process(g, site) : invoke_print(g, site);
}

struct term *generate_process(struct generator *g, struct site site) {
    if (site.size <= 0)
        return ending(g, site);
    int roll = dice_roll(&g->dice, 100);
    const struct scope *entry;
    if (roll < (site.size > 5 ? 35 : 8))
        return define_group(g, site);
    if (roll < 35 && (entry = pick_entry(g, site.scope, is_callable, NULL)) &&
        (!entry->inside || chance(g, 20)))
        return invoke_instance(g, site, entry, true);
    roll = dice_roll(&g->dice, 100);
    if (roll < 22)
        return meeting(g, site);
    if (roll < (site.reply ? 55 : 40))
        return choice(g, site);
    if (chance(g, 9) && (entry = pick_entry(g, site.scope, is_channel, NULL)))
        return invoke_message(g, site, entry, true);
    int size = dice_roll(&g->dice, site.size / 3 + 1);
    struct term *beside = extra(g, aside(site, size));
    return either_order(g, beside, generate_process(g, resized(site, site.size - size - 1)));
}

/* Starts by reading a word, which gives the rest a value that no compiler can know. */
static struct term *after_input(struct generator *g, struct site site) {
    struct signature get = sort_method(&g->sorts, g->sorts.io, 2 * (int)g->words + 1);
    struct term *call = make(g, (struct term){T_MESSAGE, .name = "io", .label = get.name});
    return generate_methods(g, site, get.sorts[0], (struct term){T_BRANCH, .first = call});
}

static void add_spawns(struct generator *g, struct term *term) {
    if (!term)
        return;
    term->spawns = term->kind == T_INSTANCE && chance(g, 45);
    g->sample->spawns |= term->spawns;
    for (int i = 0; i < term->clause_count; i++)
        add_spawns(g, term->clauses[i].body);
    add_spawns(g, term->first);
    add_spawns(g, term->second);
}

void generate_sample(uint64_t seed, enum dialect dialect, struct sample *sample) {
    if (dialect == DIALECT_LOOPS) {
        generate_loops(seed, sample);
        return;
    }
    if (dialect == DIALECT_FORMS || dialect == DIALECT_DATA) {
        (dialect == DIALECT_FORMS ? generate_forms : generate_data)(seed, sample);
        return;
    }
    *sample = (struct sample){0};
    struct generator g = {sample, .dice.seed = seed};
    sort_invent_shapes(&g.sorts, &sample->arena, &g.dice);
    g.words = chance(&g, 75) ? SORT_INTEGER : SORT_BOOLEAN;
    g.risky = chance(&g, 20);
    g.spread = chance(&g, 50) ? 4 : 30;
    pick_input(&g);
    const struct scope *scope = bind_variable(&g, NULL, "io", g.sorts.io);
    struct site site = {scope, .size = 6 + dice_roll(&g.dice, 14)};
    bool reads = sample->input.length > 0 && chance(&g, 60);
    sample->program = reads ? after_input(&g, site) : generate_process(&g, site);
    if (dialect == DIALECT_SITES)
        add_spawns(&g, sample->program);
    show_program(sample->program, &sample->source);
}

void generate_free(struct sample *sample) {
    buffer_free(&sample->source);
    buffer_free(&sample->input);
    arena_free(&sample->arena);
}
