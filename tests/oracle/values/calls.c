/* Writes calls: of the program's own definitions, and of the library's lists, dicts, sets and
 * tables. */
#include "tests/oracle/values/author.h"

static struct shape *instance_of(struct author *a, struct shape *shape, struct shape *chosen) {
    const struct shape *unknown = a->basic[K_UNKNOWN];
    return shape == unknown ? chosen : shape == unknown->list ? shape_of_list(a, chosen) : shape;
}

static const struct phrase *write_count(struct author *a, const struct definition *d) {
    struct shape *integer = a->basic[K_INT];
    int count = d == a->recursion ? -1 : roll(a, 4);
    const struct phrase *p = PHRASE(a, O_CONSTANT, integer, spelt(a, "%d", count),
                                    .constant = MAKE(a, struct datum, K_INT, .number = count));
    if (count >= 0)
        return p;
    note(a, TRAIT_COUNTDOWN);
    return PHRASE(a, O_ADD, integer, spelt(a, "%s - 1", a->counter), .count = 2,
                  .operands = {spell_variable(a, a->counter, integer), p});
}

/* `chosen` is what the definition's type variable stands for. */
static const struct phrase *write_call(struct author *a, struct spot spot,
                                       const struct definition *d, struct shape *chosen) {
    const struct row *row = d->code.shape->rows;
    const struct phrase *parts[MOST_PARTS];
    for (int i = 0; i < row->count; i++)
        parts[i] = d->countdown && i == 0 ? write_count(a, d)
                                          : write_typed(a, share(spot, row->count),
                                                        instance_of(a, row->parts[i], chosen));
    const struct phrase *arguments = spell_row(a, d->code.shape, 0, parts);
    const char *text = spelt(a, "%s[%s]", d->name, arguments->text);
    if (a->spawns && chance(a, 40)) {
        text = spelt(a, "(spawn %s)", text);
        a->sample->spawns = true;
    } else if (d->result->kind < K_ANSWER && chance(a, 10)) {
        text = spelt(a, "(let f = %s in f![%s])", d->name, arguments->text);
        note(a, TRAIT_DEFINITION_AS_FUNCTION);
    }
    a->sample->traits[TRAIT_GENERIC_CALL] |= d->generic;
    return PHRASE(a, O_MATCH, instance_of(a, d->result, chosen), text, .count = 1,
                  .operands = {arguments}, .match = &d->code);
}

const struct phrase *write_call_of(struct author *a, struct spot spot, const struct definition *d) {
    return write_call(a, spot, d, any_shape(a, spot.scope));
}

const struct phrase *write_call_for(struct author *a, struct spot spot, struct shape *result) {
    if (a->recursion && a->recursion->result == result)
        return write_call_of(a, spot, a->recursion);
    for (size_t tries = 0; tries < a->definitions.count; tries++) {
        const struct definition *d = ONE_OF(a, a->definitions);
        if (d->result == a->basic[K_UNKNOWN] && result->kind < K_ANSWER)
            return write_call(a, spot, d, result);
        if (d->result == result)
            return write_call(a, spot, d,
                              result == a->basic[K_UNKNOWN]->list ? a->basic[K_UNKNOWN]
                                                                  : any_shape(a, spot.scope));
    }
    return NULL;
}

static const char *module(struct author *a, const char *name) {
    add_once(&a->imports, spelt(a, "import \"%s\" as %s", name, name));
    return name;
}

/* A call into the module of a dict or a set, with at most one more argument. */
static struct phrase *write_use(struct author *a, struct spot spot, struct shape *collection,
                                const char *name, enum operation operation, struct shape *argument,
                                struct shape *result) {
    struct phrase *p = PHRASE(a, operation, result, .count = argument ? 2 : 1);
    p->operands[0] = write_typed(a, share(spot, 1), collection);
    const char *text = p->operands[0]->text;
    if (argument) {
        p->operands[1] = write_typed(a, share(spot, 3), argument);
        text = spelt(a, "%s, %s", text, p->operands[1]->text);
    }
    p->text =
        spelt(a, "%s.%s[%s]", module(a, collection->kind == K_SET ? "set" : "dict"), name, text);
    return p;
}

static struct shape *item_of(const struct shape *collection) {
    return collection->rows[0].parts[0];
}

static struct shape *column_of(const struct shape *dict, int column) {
    return item_of(dict)->rows[0].parts[column];
}

static const struct phrase *write_put(struct author *a, struct spot spot, struct shape *shape) {
    const struct phrase *dict = write_typed(a, share(spot, 1), shape);
    const struct phrase *item =
        write_row(a, share(spot, 3), shape_of_row(a, K_SEVERAL, item_of(shape)->rows[0]), 0);
    return PHRASE(a, O_PUT, shape, spelt(a, "dict.Put[%s, %s]", dict->text, item->text), .count = 2,
                  .operands = {dict, item});
}

const struct phrase *write_collection(struct author *a, struct spot spot, struct shape *shape) {
    static const char *const combinations[] = {"Union", "Intersection", "Difference"};
    bool set = shape->kind == K_SET;
    struct shape *item = item_of(shape), *key = set ? item : column_of(shape, 0);
    const char *prefix = module(a, set ? "set" : "dict");
    note(a, set ? TRAIT_SET : TRAIT_DICT);
    if (spot.size < 0)
        return PHRASE(a, O_CONSTANT, shape, spelt(a, "%s.Empty[]", prefix),
                      .constant = MAKE(a, struct datum, .kind = shape->kind));
    int form = roll(a, 7);
    if (form < 3 && set)
        return write_use(a, share(spot, 2), shape, combinations[form], O_UNION + form, shape,
                         shape);
    if (form == 3)
        return write_use(a, spot, shape, "Remove", O_REMOVE, key, shape);
    if (form == 4 && set)
        return write_use(a, spot, shape, "Add", O_PUT, key, shape);
    if (form < 5)
        return write_put(a, spot, shape);
    const struct phrase *items = write_row(a, spot, shape_of_list(a, item), 1);
    return PHRASE(a, O_FROM_LIST, shape, spelt(a, "%s.FromList[%s]", prefix, items->text),
                  .count = 1, .operands = {items});
}

static const struct phrase *write_query(struct author *a, struct spot spot, struct shape *shape) {
    int form = roll(a, 4);
    if (form == 0)
        return write_use(a, spot, shape, "Size", O_SIZE, NULL, a->basic[K_INT]);
    if (form == 1)
        return write_use(a, spot, shape, "Items", O_ITEMS, NULL, shape_of_list(a, item_of(shape)));
    if (shape->kind == K_SET)
        return write_use(a, spot, shape, "Has", O_HAS, item_of(shape), a->basic[K_BOOL]);
    struct phrase *p = write_use(a, spot, shape, form == 2 ? "Keys" : "Values", O_COLUMN, NULL,
                                 shape_of_list(a, column_of(shape, form - 2)));
    p->slots[0] = form - 2;
    return p;
}

static const struct phrase *write_tally(struct author *a, struct spot spot, struct shape *key) {
    add_once(&a->lines,
             spelt(a,
                   "def Tally(keys) => let t = %s.Table[] in %s.Map[keys, fun(k) =>\n"
                   "  let n = (let some(seen) = t!get[k] else 0 in seen) in t!put[k, n + 1]; n]",
                   module(a, "map"), module(a, "list")));
    const struct phrase *keys = write_row(a, spot, shape_of_list(a, key), 1);
    note(a, TRAIT_TABLE);
    return PHRASE(a, O_TALLY, shape_of_list(a, a->basic[K_INT]), spelt(a, "Tally[%s]", keys->text),
                  .count = 1, .operands = {keys});
}

static const struct phrase *write_map(struct author *a, struct spot spot,
                                      const struct definition *d) {
    struct shape *chosen = ONE_OF(a, a->shapes);
    struct shape *item = instance_of(a, d->code.shape->rows[0].parts[0], chosen);
    const struct phrase *items = write_typed(a, share(spot, 1), shape_of_list(a, item));
    note(a, TRAIT_DEFINITION_AS_FUNCTION);
    return PHRASE(a, O_MAP, shape_of_list(a, instance_of(a, d->result, chosen)),
                  spelt(a, "%s.Map[%s, %s]", module(a, "list"), items->text, d->name), .count = 1,
                  .operands = {items}, .match = &d->code);
}

const struct phrase *write_answer(struct author *a, struct spot spot) {
    struct shape *shape = any_shape(a, spot.scope);
    if (shape->kind == K_DICT)
        return write_use(a, spot, shape, "Get", O_GET, column_of(shape, 0),
                         shape_of_option(a, column_of(shape, 1)));
    for (size_t tries = 0; tries < 2 * a->definitions.count; tries++) {
        const struct definition *d = ONE_OF(a, a->definitions);
        if (d->result->kind == K_ANSWER)
            return write_call_of(a, spot, d);
    }
    return NULL;
}

const struct phrase *write_any(struct author *a, struct spot spot) {
    struct shape *shape = any_shape(a, spot.scope);
    if (spot.size <= 1)
        return write_typed(a, spot, shape);
    if ((shape->kind == K_DICT || shape->kind == K_SET) && chance(a, 60))
        return write_query(a, spot, shape);
    if (chance(a, 2))
        return write_tally(a, share(spot, 2), shape);
    const struct definition *d = a->definitions.count ? ONE_OF(a, a->definitions) : NULL;
    if (d && d->result->kind < K_ANSWER && chance(a, 30))
        return d->code.shape->rows[0].count == 1 && !d->countdown && chance(a, 30)
                   ? write_map(a, spot, d)
                   : write_call_of(a, spot, d);
    return write_typed(a, spot, chance(a, 20) ? a->basic[K_BOOL] : shape);
}
