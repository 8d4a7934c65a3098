/* Finds the replies that are lost, and the deadlocks, in runs that go on for ever.
 *
 * Most such objects become garbage, which a state records. The rest wait at a channel that a live
 * process holds, and never sends to. An object that no run wakes is still there, unwoken, when the
 * run has sunk into a component that it can't leave; and there, every state leads to every other.
 * So it is enough to follow the objects of one state of each such component. */
#include "verify/explore/explore.h"

enum { VISIT_BYTES = 96 };

struct visit {
    uint32_t state;
    struct spot spot;
};

/* An object that awaits a reply or waits part-way, with its index in the soup. */
struct suspect {
    struct spot spot;
    uint32_t index;
};

typedef VECTOR(struct suspect) suspect_list;

struct follower {
    struct explorer *e;
    const struct survey *survey;
    VECTOR(struct visit) visits;
    struct table seen;  /* (state, number of a spot) */
    struct table spots; /* to their numbers */
    struct mixture mixture;
};

static void visit(struct follower *f, uint32_t state, struct spot spot) {
    union table_value *number = table_at(&f->spots, table_pair(spot.molecule, spot.item));
    number->number = number->number ? number->number : f->spots.count;
    if (!table_at(&f->seen, table_pair(state, (uint32_t)number->number))->number++)
        VECTOR_PUSH(&f->visits, {state, spot});
}

/* The object may be in either reactant, or in another copy of its molecule. Returns whether the
 * edge can wake it. */
static bool follow_edge(struct follower *f, struct spot spot, uint32_t copies, uint32_t edge) {
    struct explorer *e = f->e;
    uint32_t reaction = e->graph.reasons.items[edge], to = e->graph.targets.items[edge];
    struct reactants from = e->chemistry.reactions.items[reaction].from;
    const uint32_t reactants[] = {from.first, from.second};
    for (size_t i = 0; i < COUNT_OF(reactants); i++) {
        if (reactants[i] != spot.molecule)
            continue;
        uint32_t before = i ? e->chemistry.molecules.items[from.first].items : 0;
        struct spot moved = explorer_moves(e, reaction)[before + spot.item];
        if (moved.molecule == NO_MOLECULE)
            return true;
        visit(f, to, moved);
        copies--;
    }
    if (copies)
        visit(f, to, spot);
    return false;
}

static uint32_t copies_in(struct follower *f, struct visit at) {
    graph_unpack(&f->e->graph, at.state, &f->mixture);
    const struct portion *portion = f->mixture.portions.items;
    while (portion->molecule != at.spot.molecule)
        portion++;
    return portion->count;
}

static bool is_never_woken(struct follower *f, uint32_t state, struct spot spot) {
    const uint32_t *first = f->survey->digraph.first;
    table_free(&f->seen);
    f->visits.count = 0;
    visit(f, state, spot);
    for (size_t next = 0; next < f->visits.count; next++) {
        struct visit at = f->visits.items[next];
        uint32_t copies = copies_in(f, at);
        if (explorer_must_give_up(f->e, f->visits.count * VISIT_BYTES))
            return false;
        for (uint32_t edge = first[at.state]; edge < first[at.state + 1]; edge++)
            if (follow_edge(f, at.spot, copies, edge))
                return false;
    }
    return true;
}

static void list_suspects(struct explorer *e, suspect_list *suspects) {
    struct chemistry *c = &e->chemistry;
    uint32_t index = 0;
    explorer_decode(e, &e->mixture);
    VECTOR_EACH (portion, &e->mixture.portions)
        for (uint32_t item = 0; item < c->molecules.items[portion->molecule].items;
             item++, index++) {
            enum wait_kind kind = faults_wait_kind(&c->faults, &c->soup->items.items[index]);
            if (kind == WAIT_REPLY || kind == WAIT_PART_WAY)
                VECTOR_PUSH(suspects, {{portion->molecule, item}, index});
        }
}

static bool any_awaits(const struct explorer *e) {
    VECTOR_EACH (portion, &e->mixture.portions)
        if (e->chemistry.molecules.items[portion->molecule].awaits)
            return true;
    return false;
}

static void look_at_trap(struct follower *f, uint32_t state) {
    struct explorer *e = f->e;
    struct chemistry *c = &e->chemistry;
    suspect_list suspects = {0};
    size_t kept = 0;
    graph_unpack(&e->graph, state, &e->mixture);
    if (any_awaits(e))
        list_suspects(e, &suspects);
    VECTOR_EACH (suspect, &suspects)
        if (is_never_woken(f, state, suspect->spot))
            suspects.items[kept++] = *suspect;
    if (kept) {
        explorer_decode(e, &e->mixture);
        faults_add_set(&c->faults, e->mixture.faults);
        for (size_t i = 0; i < kept; i++)
            faults_add_stranded(&c->faults, &c->soup->items.items[suspects.items[i].index]);
        uint32_t faults = faults_take(&c->faults);
        if (explorer_is_news(e, faults))
            explorer_add_shortest(e, state, faults);
    }
    VECTOR_FREE(&suspects);
}

/* If the run can still end, a lost reply is either reported with that ending or forgiven by it. */
static void add_if_news(struct explorer *e, const struct survey *survey, uint32_t state,
                        uint32_t faults) {
    if (faults && survey->can_end[survey->components.of[state]])
        faults = faults_without(&e->chemistry.faults, faults, FAULT_LOST);
    if (faults && explorer_is_news(e, faults))
        explorer_add_shortest(e, state, faults);
}

void explorer_find_endless(struct explorer *e, const struct survey *survey) {
    struct follower f = {.e = e, .survey = survey};
    const struct sighting *sighting = e->sightings.items;
    bool *looked_at = memory_allocate(survey->components.count, sizeof *looked_at);
    /* With values left out, there is no telling that none of them wakes an object. */
    bool knows_all = !e->chemistry.soup->sampled && !e->chemistry.overdrawn;
    for (uint32_t state = 0, sighted = 0; state < survey->digraph.count; state++) {
        uint32_t own = survey->components.of[state];
        struct mixture summary = graph_summary(&e->graph, state);
        if (sighted < e->sightings.count && sighting[sighted].state == state)
            summary.faults = sighting[sighted++].faults;
        if (summary.status == STATUS_RUNS)
            add_if_news(e, survey, state, summary.faults);
        if (knows_all && survey->has_cycle[own] && !survey->can_leave[own] && !looked_at[own])
            look_at_trap(&f, state);
        looked_at[own] = true;
    }
    memory_free(looked_at);
    VECTOR_FREE(&f.visits);
    VECTOR_FREE(&f.mixture.portions);
    table_free(&f.seen);
    table_free(&f.spots);
}
