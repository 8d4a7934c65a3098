/* Turns a path through the graph into a run that anyone can replay.
 *
 * States don't hold the ages of items, which a schedule needs. So each reaction of the path is done
 * again, on molecules whose items carry their ages along. */
#include "verify/explore/explore.h"

#include "verify/explore/replay.h"
#include "verify/explore/schedule.h"
#include "verify/observe/diagram.h"
#include "verify/observe/narrate.h"
#include "verify/observe/sites.h"

#include <errno.h>
#include <string.h>

/* One molecule of the state that the run has come to. */
struct instance {
    uint32_t molecule;
    uint32_t *ages;
};

struct witness {
    struct chemistry *c;
    VECTOR(struct instance) instances;
    VECTOR(uint32_t) ages; /* of the reactants */
    struct diary diary;
};

static void take_instance(struct witness *w, uint32_t molecule) {
    for (size_t i = w->instances.count; molecule != NO_MOLECULE && i-- > 0;) {
        struct instance *instance = &w->instances.items[i];
        if (instance->molecule != molecule)
            continue;
        for (uint32_t k = 0; k < w->c->molecules.items[molecule].items; k++)
            VECTOR_PUSH(&w->ages, instance->ages[k]);
        memory_free(instance->ages);
        *instance = VECTOR_LAST(&w->instances);
        w->instances.count--;
        return;
    }
}

static void add_products(struct witness *w) {
    const struct codec *codec = &w->c->codec;
    const item_list *items = &w->c->soup->items;
    for (uint32_t part = 0, next = 0; part < codec->parts.count; part++) {
        uint32_t count = codec->parts.items[part].items - next;
        uint32_t *ages = memory_allocate(count, sizeof *ages);
        for (uint32_t i = 0; i < count; i++)
            ages[i] = items->items[codec->items.items[next++]].age;
        VECTOR_PUSH(&w->instances, {chemistry_product(w->c, part), ages});
    }
    for (size_t i = items->count; i-- > 0;)
        if (!codec->records.items[i].live)
            VECTOR_PUSH(&w->diary.entries, {.kind = ENTRY_GARBAGE, .frame = items->items[i].age});
}

static void write_diary(struct witness *w, const struct graph *g, const edge_path *path,
                        size_t loop) {
    VECTOR_PUSH(&w->instances, {0, memory_allocate(1, sizeof(uint32_t))});
    w->c->soup->clock = 0;
    w->c->settler.diary = &w->diary;
    for (size_t i = 0; i < path->count; i++) {
        uint32_t reaction = g->reasons.items[path->items[i]];
        const struct reaction *r = &w->c->reactions.items[reaction];
        if (i == loop)
            VECTOR_PUSH(&w->diary.entries, {.kind = ENTRY_LOOP});
        if (reaction == REACTION_OF_ENDING)
            continue;
        w->ages.count = 0;
        take_instance(w, r->from.first);
        take_instance(w, r->from.second);
        chemistry_repeat(w->c, r, w->ages.items);
        if (r->status == STATUS_RUNS)
            add_products(w);
    }
    w->c->settler.diary = NULL;
    VECTOR_EACH (instance, &w->instances)
        memory_free(instance->ages);
    VECTOR_FREE(&w->instances);
    VECTOR_FREE(&w->ages);
}

/* Puts the program's start in the soup. */
static void start_afresh(void *explorer) {
    struct explorer *e = explorer;
    struct console *console = e->o->m->console;
    codec_clear(&e->chemistry.codec);
    chemistry_decode(&e->chemistry, 0);
    e->chemistry.soup->clock = 0;
    console->input.taken = console->input.searched = 0;
    console->input.after_word = false;
    console->output.text.length = 0;
}

/* For --trace and --diagram. */
static void tell(struct explorer *e, const struct outcome *outcome) {
    struct observer *o = e->o;
    struct machine *m = o->m;
    bool draws = e->o->options->diagram && e->bad == 1;
    if (!draws && !e->o->options->trace)
        return;
    start_afresh(e);
    o->diagram = draws ? diagram_new() : NULL;
    o->searches = false;
    o->narrates = m->console->output.traced = true;
    narrate_restart(o);
    replay_follow(e->chemistry.soup, outcome->schedule.bytes);
    o->searches = true;
    o->narrates = m->console->output.traced = false;
    m->console->output.text.length = 0;
    if (draws && !diagram_finish(o))
        machine_refuse(m, "cannot write %s: %s", e->o->options->diagram, strerror(errno));
    if (o->sites) {
        o->sites->count = 0;
        o->sites->all = NULL;
    }
}

static uint64_t key_of(struct fault fault) {
    return table_pair(fault.kind, fault.what);
}

bool explorer_is_news(const struct explorer *e, uint32_t faults) {
    struct fault_list list = faults_of(&e->chemistry.faults, faults);
    VECTOR_EACH (fault, &list)
        if (!table_get(&e->shown, key_of(*fault)).number)
            return !(e->bad && e->o->options->first);
    return false;
}

void explorer_add_outcome(struct explorer *e, const edge_path *path, size_t loop, uint32_t faults) {
    struct witness w = {.c = &e->chemistry};
    uint32_t state = path->count ? e->graph.targets.items[VECTOR_LAST(path)] : 0;
    struct outcome outcome = {.state = state,
                              .status = graph_summary(&e->graph, state).status,
                              .faults = faults,
                              .loops = loop < path->count};
    write_diary(&w, &e->graph, path, loop);
    w.diary.is_open = outcome.status == STATUS_RUNS;
    struct found_run run = {
        .diary = &w.diary, .soup = e->chemistry.soup, .restart = start_afresh, .context = e};
    outcome.schedule = schedule_write(&run);
    outcome.output = run.output;
    outcome.failure = run.failure;
    VECTOR_FREE(&w.diary.entries);
    VECTOR_FREE(&w.diary.draws);
    struct fault_list list = faults_of(&e->chemistry.faults, faults);
    VECTOR_EACH (fault, &list)
        table_at(&e->shown, key_of(*fault))->number = 1;
    e->bad += outcome_is_bad(&outcome);
    VECTOR_PUSH(&e->outcomes, outcome);
    report_outcome(e, &outcome);
    if (outcome_is_bad(&outcome))
        tell(e, &outcome);
}

void explorer_add_shortest(struct explorer *e, uint32_t state, uint32_t faults) {
    edge_path path = {0};
    graph_add_way_in(&e->graph, state, &path);
    explorer_add_outcome(e, &path, path.count, faults);
    VECTOR_FREE(&path);
}

/* The items are given their indices for ages, and are looked for among the products. */
static const struct spot *find_moves(struct explorer *e, const struct reaction *r) {
    struct chemistry *c = &e->chemistry;
    uint32_t count = c->molecules.items[r->from.first].items +
                     (r->from.second == NO_MOLECULE ? 0 : c->molecules.items[r->from.second].items);
    uint32_t *ages = memory_allocate(count, sizeof *ages);
    struct spot *moves = arena_allocate(&e->arena, count * sizeof *moves);
    e->arena_bytes += count * sizeof *moves + CATALOGUE_ENTRY_BYTES;
    for (uint32_t i = 0; i < count; i++) {
        ages[i] = i;
        moves[i].molecule = NO_MOLECULE;
    }
    c->soup->clock = count;
    chemistry_repeat(c, r, ages);
    for (uint32_t part = 0, next = 0; part < c->codec.parts.count; part++) {
        struct spot spot = {r->products.count == 1 ? c->products.items[r->products.first]
                                                   : chemistry_product(c, part),
                            0};
        for (; next < c->codec.parts.items[part].items; next++, spot.item++) {
            uint32_t age = c->soup->items.items[c->codec.items.items[next]].age;
            if (age < count)
                moves[age] = spot;
        }
    }
    memory_free(ages);
    return moves;
}

const struct spot *explorer_moves(struct explorer *e, uint32_t reaction) {
    const struct spot *moves = table_get(&e->moves, reaction).pointer;
    if (!moves) {
        moves = find_moves(e, &e->chemistry.reactions.items[reaction]);
        table_at(&e->moves, reaction)->pointer = (void *)moves;
    }
    return moves;
}
