/* Orders the groups of a run by Tarjan's algorithm, which finishes each strongly connected
 * component after all that it reaches. The path of its search is kept on the heap. */
#include "types/tyco/run.h"

struct dependency {
    struct dependency *next;
    struct group *group;
};

static bool goes_on(const struct tyco_node *def) {
    return def->def.omits_in && def->def.body->kind == TYCO_DEF;
}

struct run *run_new(struct arena *arena, const struct tyco_node *first) {
    struct run *run = ARENA_NEW(arena, struct run);
    run->count = 1;
    for (const struct tyco_node *def = first; goes_on(def); def = def->def.body)
        run->count++;
    run->groups = ARENA_ARRAY(arena, struct group, run->count);
    run->body = first;
    for (uint32_t i = 0; i < run->count; i++, run->body = run->body->def.body)
        run->groups[i] = (struct group){.node = run->body, .run = run};
    return run;
}

void run_note_use(struct arena *arena, struct group *used) {
    struct group *user = used->run->current;
    if (!user || user == used)
        return;
    struct dependency *dependency = ARENA_NEW(arena, struct dependency);
    *dependency = (struct dependency){user->uses, used};
    user->uses = dependency;
}

struct search {
    VECTOR(struct group *) path, unplaced;
    uint32_t reached;
    const struct group **end; /* of the order so far */
};

static void enter(struct search *s, struct group *group) {
    group->reached = group->lowest = ++s->reached;
    VECTOR_PUSH(&s->path, group);
    VECTOR_PUSH(&s->unplaced, group);
}

static int as_written(const void *left, const void *right) {
    const struct group *a = *(struct group *const *)left, *b = *(struct group *const *)right;
    return (a > b) - (a < b);
}

/* The component is `root` and the unplaced groups that were reached after it. */
static void place_component(struct search *s, const struct group *root) {
    size_t count = 1;
    while (s->unplaced.items[s->unplaced.count - count] != root)
        count++;
    s->unplaced.count -= count;
    struct group **members = s->unplaced.items + s->unplaced.count;
    qsort(members, count, sizeof *members, as_written);
    for (size_t i = 0; i < count; i++) {
        members[i]->is_placed = true;
        members[i]->with = i + 1 < count ? members[i + 1] : NULL;
    }
    *s->end = members[0];
    s->end = &members[0]->then;
}

/* Follows one dependency of the group at the end of the path, or leaves it if it has no more. */
static void step(struct search *s) {
    struct group *group = VECTOR_LAST(&s->path);
    struct group *used = group->uses ? group->uses->group : NULL;
    if (!used) {
        s->path.count--;
        if (group->lowest == group->reached)
            place_component(s, group);
    } else if (!used->reached) {
        enter(s, used);
    } else {
        if (!used->is_placed && used->lowest < group->lowest)
            group->lowest = used->lowest;
        group->uses = group->uses->next;
    }
}

void run_order(struct run *run) {
    struct search s = {.end = &run->first};
    for (uint32_t i = 0; i < run->count; i++) {
        if (!run->groups[i].reached)
            enter(&s, &run->groups[i]);
        while (s.path.count)
            step(&s);
    }
    VECTOR_FREE(&s.path);
    VECTOR_FREE(&s.unplaced);
}
