/* Stretches of the run are left out, first long ones and then short ones, and the rest is walked
 * again. A later step may then be impossible, and is skipped. Or it may find its receiver in
 * another state, and so the most similar step is taken in its place. */
#include "verify/explore/shrink.h"

enum {
    MOST_COST = 1 << 24,
    MOST_FOR_PAIRS = 64, /* steps in a run, for any two to be left out together */
};

struct shrinker {
    struct walk *w;
    struct route *run;
    uint64_t limit; /* on the walk's cost */
};

/* 0 if one transition can't stand in for the other. */
static unsigned similarity(const struct walk *w, uint32_t one, uint32_t other) {
    const struct features *a = &w->features.items[one], *b = &w->features.items[other];
    if (one <= other && other < one + a->branches)
        return 4;
    if (a->of[FEATURE_MESSAGE] == b->of[FEATURE_MESSAGE])
        return 3;
    if (a->of[FEATURE_METHOD] == b->of[FEATURE_METHOD])
        return 2;
    /* A receiver that is not pinned is known only by its state, which may have changed. */
    return a->of[FEATURE_LABEL] == b->of[FEATURE_LABEL] &&
           w->e->cache.transitions.items[other].from.second == NO_COMPONENT;
}

static void take_similar(struct walk *w, uint32_t wanted) {
    uint32_t best = 0;
    unsigned most = 0;
    VECTOR_EACH (option, &w->options) {
        unsigned own = similarity(w, *option, wanted);
        best = own > most ? *option : best;
        most = own > most ? own : most;
    }
    if (!most)
        return;
    uint32_t branches = w->features.items[best].branches, left = w->features.items[wanted].branches;
    walk_take(w, best + (branches > left ? branches - left : 0));
}

static bool is_in(struct slice gap, size_t index) {
    return index >= gap.first && index - gap.first < gap.count;
}

static bool has_the_fault(struct shrinker *s) {
    const struct state_vector *vector = &s->w->e->vector;
    return vector->status == s->run->status &&
           (walk_has_ended(s->w) ? vector->faults : walk_certain_faults(s->w)) == s->run->faults;
}

/* Walks the run without the steps in two gaps, of which the first is the earlier. Keeps the result
 * if it is shorter and has the fault. A run that must end takes any steps that it has left. */
static bool try_without(struct shrinker *s, struct slice gap, struct slice later_gap) {
    struct walk *w = s->w;
    edge_path *steps = &s->run->steps;
    walk_follow(w, steps, gap.first);
    for (size_t i = gap.first + gap.count; !walk_has_ended(w) && w->path.count < steps->count;
         i++) {
        if (i >= steps->count && s->run->status != STATUS_OK)
            break;
        if (is_in(later_gap, i))
            continue;
        if (!walk_list(w))
            return false;
        if (i < steps->count)
            take_similar(w, steps->items[i]);
        else
            walk_take(w, w->options.items[0]);
    }
    if (w->path.count >= steps->count || !has_the_fault(s))
        return false;
    steps->count = 0;
    VECTOR_EACH (step, &w->path)
        VECTOR_PUSH(steps, *step);
    return true;
}

static bool may_go_on(const struct shrinker *s) {
    return walk_cost(s->w) < s->limit && !s->w->e->cut_off;
}

static bool drop_stretches(struct shrinker *s) {
    const edge_path *steps = &s->run->steps;
    size_t before = steps->count;
    for (uint32_t size = (uint32_t)before / 2; size; size /= 2)
        for (size_t end = steps->count; end >= size && may_go_on(s);) {
            try_without(s, (struct slice){(uint32_t)end - size, size}, (struct slice){0});
            end = end - size < steps->count ? end - size : steps->count;
        }
    return steps->count < before;
}

static bool drop_pair(struct shrinker *s) {
    size_t count = s->run->steps.count;
    for (uint32_t first = 0; count <= MOST_FOR_PAIRS && first < count; first++)
        for (uint32_t second = first + 1; second < count && may_go_on(s); second++)
            if (try_without(s, (struct slice){first, 1}, (struct slice){second, 1}))
                return true;
    return false;
}

void shrink(struct walk *w, struct route *run) {
    struct shrinker s = {w, run, walk_cost(w) + MOST_COST};
    /* Steps that a search has taken may have no features yet. */
    walk_start(w);
    VECTOR_EACH (step, &run->steps) {
        if (!walk_list(w))
            return;
        walk_take(w, *step);
    }
    while (drop_stretches(&s) || drop_pair(&s)) {
    }
}
