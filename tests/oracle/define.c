/* Generates a def and its first uses. Its bindings may be polymorphic, may call each other while
 * their fuel lasts, and may serve a channel. */
#include "tests/oracle/site.h"

static void invent_definition(struct generator *g, const struct scope *scope, struct group *group,
                              const struct sort *served, const struct sort *reply, bool recursive) {
    struct definition *definition = &group->definitions[group->count++];
    struct signature *s = &definition->signature;
    s->name = group->count == 1 && chance(g, 20) ? "F" : pick_unique_name(g, "P");
    if (served)
        s->sorts[s->count++] = served;
    if (group->variable)
        s->sorts[s->count++] = group->variable;
    int first = s->count;
    for (int left = sort_arity(&g->dice, MOST_ARGUMENTS - first - !!reply - recursive) + recursive;
         left > 0; left--) {
        bool alike = s->count > 0 && chance(g, 35);
        const struct sort *sort = alike ? s->sorts[s->count - 1] : pick_sort(g, scope);
        s->sorts[s->count++] = sort;
    }
    definition->fuel = recursive ? first + dice_roll(&g->dice, s->count - first) : -1;
    if (recursive)
        s->sorts[definition->fuel] = &g->sorts.basic[SORT_INTEGER];
    if (reply)
        s->sorts[s->count++] = reply;
}

static struct group *invent_group(struct generator *g, const struct scope *scope,
                                  const struct sort *served) {
    struct group *group = ARENA_NEW(&g->sample->arena, struct group);
    if (!served && chance(g, 30)) {
        struct sort variable = {SORT_VARIABLE,
                                .shape = chance(g, 25) ? &g->sorts.shapes[SHAPE_GETTER] : NULL};
        group->variable = arena_copy(&g->sample->arena, &variable, sizeof variable);
    }
    const struct sort *reply = !served && chance(g, 70) ? pick_channel_sort(g, scope) : NULL;
    if (reply && group->variable && chance(g, 80))
        reply = sort_channel(&g->sorts, reply->shape, group->variable);
    bool recursive = chance(g, served ? 55 : 40);
    for (int left = chance(g, 25) ? 2 : 1; left > 0; left--)
        invent_definition(g, scope, group, served, reply, recursive);
    return group;
}

static const struct scope *bind_group(struct generator *g, const struct scope *scope,
                                      struct group *group, bool inside, const char *fuel) {
    for (int i = 0; i < group->count; i++) {
        struct definition *definition = &group->definitions[i];
        scope = pick_bind(g, scope,
                          (struct scope){.name = definition->signature.name,
                                         .group = group,
                                         .definition = definition,
                                         .inside = inside,
                                         .fuel = fuel});
    }
    return scope;
}

static void define(struct generator *g, struct site site, struct group *group, int index,
                   bool server, struct clause *clause) {
    const struct definition *definition = &group->definitions[index];
    site.scope = bind_group(g, site.scope, group, true, NULL);
    const struct scope *outer = site.scope;
    site = generate_entry(g, site, &definition->signature, definition->fuel, clause);
    for (const struct scope *entry = site.scope; server && entry != outer; entry = entry->outer)
        site.self = entry->name == clause->parameters[0] ? entry : NULL;
    if (definition->fuel < 0) {
        clause->body = site.self ? generate_object(g, aside(site, site.size), site.self)
                                 : generate_process(g, site);
        return;
    }
    struct term *stop = generate_process(g, resized(site, site.size / 4));
    const char *fuel = clause->parameters[definition->fuel];
    site.scope = bind_group(g, site.scope, group, true, fuel);
    site.again = group->count > 1 && index == 1 ? site.scope->outer : site.scope;
    note(g, group->count > 1 ? TRAIT_MUTUAL_RECURSION : TRAIT_SELF_RECURSION, true);
    note(g, TRAIT_SERVER, site.self);
    if (site.self)
        site.reply = NULL;
    struct term *go = site.self ? generate_object(g, site, site.self) : generate_process(g, site);
    const struct formula *spent =
        pick_operation(g, F_AT_MOST, pick_named(g, fuel), pick_integer(g, 0));
    clause->body = make(g, (struct term){T_IF, .condition = spent, .first = stop, .second = go});
}

/* Starts a server on a new channel, beside some clients and perhaps a rival object. */
static struct term *serve(struct generator *g, struct site site, const struct scope *server,
                          const struct sort *served) {
    const struct scope *outer = site.scope;
    const struct scope *channel = site.scope = bind_variable(g, outer, pick_name(g), served);
    struct term *term = invoke_instance(g, (struct site){channel, .self = channel}, server, false);
    if (chance(g, 40)) {
        note(g, TRAIT_RIVAL, true);
        term = either_order(g, term, generate_object(g, aside(site, 0), channel));
        term = either_order(g, invoke_message(g, aside(site, 0), channel, false), term);
    }
    while (chance(g, 35))
        term = either_order(g, term, invoke_message(g, aside(site, 0), channel, chance(g, 50)));
    return restrict_to(
        g, channel, outer,
        either_order(g, term,
                     invoke_message(g, site, channel, site.reply || site.again || chance(g, 70))));
}

struct term *define_group(struct generator *g, struct site site) {
    const struct sort *served = chance(g, 25) ? pick_channel_sort(g, site.scope) : NULL;
    struct group *group = invent_group(g, site.scope, served);
    struct term term = {T_DEF, .clause_count = group->count};
    term.clauses = ARENA_ARRAY(&g->sample->arena, struct clause, group->count);
    int size = dice_roll(&g->dice, site.size / 2 + 1);
    g->depth++;
    for (int i = 0; i < group->count; i++)
        define(g, aside(site, size), group, i, served, &term.clauses[i]);
    g->depth--;
    const struct scope *callee = site.scope = bind_group(g, site.scope, group, false, NULL);
    site.size -= size + 1;
    term.first = served ? serve(g, site, callee, served) : invoke_instance(g, site, callee, true);
    if (group->variable && chance(g, 50))
        term.first = either_order(g, term.first, invoke_instance(g, aside(site, 0), callee, true));
    return make(g, term);
}
