#include "verify/explore/walk.h"

#include "verify/explore/steps.h"

enum { TRANSITION_COST = 256, LIKENESS_KNOWN = 1 };

static uint64_t mix(uint64_t hash, uint64_t more) {
    return hash_number(hash * 31 + more + 1);
}

/* A hash of what an item holds. What is known only by its address is left out. */
static uint64_t hash_contents(struct state *state, const struct item *item) {
    uint64_t hash = 0;
    for (size_t i = 0, count = item_values(item, state->places); i < count; i++) {
        value v = *state->places[i];
        if (!value_is_cell(v))
            hash = mix(hash, v);
        else if (is_plain_channel(v))
            hash = mix(hash, ((const struct named_channel *)cell_of(v))->pin);
        else if (header_of(v)->kind != CELL_CHANNEL && canon_is_kept(v))
            hash = mix(hash, canon_number(v));
    }
    return hash;
}

static uint64_t hash_label(const struct state *state, const struct item *item) {
    const union code *code = state->o->m->image.code;
    if (item_is_frame(item))
        return mix(item->kind, (uint64_t)(((const struct frame *)item->cell)->pc - code));
    return mix(item->kind, (uint64_t)((const struct message *)item->cell)->header.extra);
}

/* The participants must be on the heap. */
static struct features features_of(struct state *state, struct choice choice) {
    const struct item *actor = &state->items.items[choice.frame];
    const struct item *cause =
        choice.message < state->items.count ? &state->items.items[choice.message] : actor;
    uint64_t label = hash_label(state, cause);
    uint64_t receiver = actor->channel && actor->channel->pin
                            ? hash_number(actor->channel->pin)
                            : mix(hash_label(state, actor), hash_contents(state, actor));
    uint64_t method = mix(label, receiver);
    return (struct features){.of = {[FEATURE_LABEL] = label,
                                    [FEATURE_RECEIVER] = receiver,
                                    [FEATURE_METHOD] = method,
                                    [FEATURE_MESSAGE] = mix(method, hash_contents(state, cause))},
                             .branches = 1};
}

static void find_features(struct walk *w, struct slice steps) {
    struct cache *c = &w->e->cache;
    const struct transition *all = c->transitions.items;
    codec_clear(&c->codec);
    cache_decode(c, all[steps.first].from.first);
    if (all[steps.first].from.second != NO_COMPONENT)
        cache_decode(c, all[steps.first].from.second);
    for (uint32_t end = steps.first + steps.count, i = end; i-- > steps.first;) {
        struct features *own = &w->features.items[i];
        if (i + 1 < end && all[i].choice.frame == all[i + 1].choice.frame &&
            all[i].choice.message == all[i + 1].choice.message) {
            *own = own[1];
            own->branches++;
        } else {
            *own = features_of(c->state, all[i].choice);
        }
    }
}

void walk_start(struct walk *w) {
    struct state_vector *vector = &w->e->vector;
    *vector = (struct state_vector){.status = STATUS_RUNS, .elements = vector->elements};
    vector->elements.count = w->path.count = 0;
    VECTOR_PUSH(&vector->elements, {0, 1});
}

void walk_follow(struct walk *w, const edge_path *path, size_t count) {
    walk_start(w);
    for (size_t i = 0; i < count; i++)
        walk_take(w, path->items[i]);
}

bool walk_list(struct walk *w) {
    struct explorer *e = w->e;
    if (!steps_list(e))
        return false;
    while (w->features.count < e->cache.transitions.count)
        VECTOR_PUSH(&w->features, {.branches = w->features.count == TRANSITION_OF_ENDING});
    w->options.count = 0;
    VECTOR_EACH (steps, &e->steps) {
        if (!w->features.items[steps->first].branches)
            find_features(w, *steps);
        for (uint32_t i = steps->first; i < steps->first + steps->count;
             i += w->features.items[i].branches)
            VECTOR_PUSH(&w->options, i);
    }
    if (!w->options.count)
        VECTOR_PUSH(&w->options, TRANSITION_OF_ENDING);
    w->work += e->vector.elements.count + w->options.count;
    return true;
}

void walk_take(struct walk *w, uint32_t transition) {
    struct explorer *e = w->e;
    const struct transition *r = &e->cache.transitions.items[transition];
    VECTOR_PUSH(&w->path, transition);
    w->work += 1 + e->vector.elements.count / 4;
    if (transition == TRANSITION_OF_ENDING) {
        e->vector.faults = steps_all_faults(e);
        e->vector.status = STATUS_OK;
        w->work += 8 * e->vector.elements.count;
        return;
    }
    e->vector.faults = steps_faults_after(e, r);
    e->vector.status = r->status;
    if (r->status != STATUS_RUNS)
        return;
    steps_apply(e, transition, &e->vector);
    if (!e->vector.elements.count)
        e->vector.status = STATUS_OK;
}

/* A reply that is lost for now may yet be forgiven by an exit. */
uint32_t walk_certain_faults(struct walk *w) {
    struct explorer *e = w->e;
    uint32_t faults = steps_await_notes(&e->cache, &e->vector) ? 0 : steps_all_faults(e);
    w->work += 8 * e->vector.elements.count;
    return e->cache.exits ? faults_without(&e->cache.faults, faults, FAULT_LOST) : faults;
}

static uint64_t find_likeness(struct cache *c, uint32_t component) {
    uint64_t sum = 0;
    codec_clear(&c->codec);
    cache_decode(c, component);
    VECTOR_EACH (item, &c->state->items)
        if (item_is_frame(item))
            sum += mix(hash_label(c->state, item), hash_contents(c->state, item));
    return sum << 1 | LIKENESS_KNOWN;
}

uint64_t walk_likeness(struct walk *w) {
    struct explorer *e = w->e;
    uint64_t sum = 0;
    while (w->likenesses.count < e->cache.components.count)
        VECTOR_PUSH(&w->likenesses, 0);
    VECTOR_EACH (element, &e->vector.elements) {
        uint64_t *own = &w->likenesses.items[element->component];
        *own = *own ? *own : find_likeness(&e->cache, element->component);
        sum += (*own >> 1) * element->count;
    }
    return sum;
}

uint64_t walk_cost(const struct walk *w) {
    const struct cache *c = &w->e->cache;
    return w->work + TRANSITION_COST * (c->transitions.count + c->extra_cost);
}

size_t walk_bytes(const struct walk *w) {
    return cache_bytes(&w->e->cache) + w->e->arena_bytes +
           w->features.count * sizeof(struct features) + w->likenesses.count * sizeof(uint64_t) +
           w->path.count * sizeof(uint32_t);
}
