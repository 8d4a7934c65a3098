/* A state's bytes are these numbers:
 *
 *   status + 1, faults, and while it runs: input, elements...
 *   element: twice the rise in its component's number, plus one if a count follows
 */
#include "verify/explore/graph.h"

#include "support/varint.h"

#include <string.h>

enum { FIRST_SLOTS = 1 << 10, HEAD_NUMBERS = 3, HUGE_PAGE = 1 << 21 };

/* A state that is being written. It is hashed by its numbers, since a processor is slow to read
 * words whose bytes it has only just stored. */
struct draft {
    char *out;
    uint64_t hash;
    uint32_t last; /* component */
};

static inline void put(struct draft *d, uint64_t number) {
    d->out = varint_put(d->out, number);
    d->hash = (d->hash + number + 1) * 0x9E3779B97F4A7C15U;
}

static inline struct draft start_proposal(struct graph *g, size_t numbers, int status,
                                          uint32_t faults) {
    struct draft d = {.out = buffer_reserve(&g->pending, VARINT_BYTES * (HEAD_NUMBERS + numbers))};
    put(&d, (uint64_t)status + 1);
    put(&d, faults);
    return d;
}

/* The table is too large for any cache, so its slots are fetched ahead, many at a time. */
static inline void end_proposal(struct graph *g, struct draft d, uint32_t transition) {
    size_t length = (size_t)(d.out - (g->pending.bytes + g->pending.length));
    uint32_t hash = (uint32_t)((d.hash ^ d.hash >> 32) * 0xD6E8FEB86659FD93U >> 32);
    __builtin_prefetch(&g->slots[hash & (g->slot_count - 1)]);
    g->pending.length += length;
    VECTOR_PUSH(&g->proposals, {hash, transition, (uint32_t)length});
}

void graph_propose_end(struct graph *g, uint32_t transition, int status, uint32_t faults) {
    end_proposal(g, start_proposal(g, 0, status, faults), transition);
}

static inline void put_element(struct draft *d, struct element element) {
    put(d, (uint64_t)(element.component - d->last) << 1 | (element.count > 1));
    d->last = element.component;
    if (element.count > 1)
        put(d, element.count);
}

/* Where the state that a transition makes may wait. */
static pin_set waits_after(const struct state_vector *from, const struct cache *c,
                           const struct transition *r) {
    const struct component *components = c->components.items;
    pin_set waits = 0;
    VECTOR_EACH (old, &from->elements)
        if (old->count >
            (uint32_t)(old->component == r->from.first) + (old->component == r->from.second))
            waits |= components[old->component].listening.waits;
    for (uint32_t i = 0; i < r->results.count; i++)
        waits |= components[c->results.items[r->results.first + i]].listening.waits;
    return waits;
}

/* Merges two sorted lists: the state's components less the participants, and the results. It leaves
 * out the messages that are unheard (listening.h). A state with no component left is the end of a
 * run. */
void graph_propose(struct graph *g, const struct state_vector *from, const struct cache *c,
                   uint32_t transition, uint32_t faults) {
    const struct transition r = c->transitions.items[transition];
    if (r.is_idle && faults == from->faults) {
        VECTOR_PUSH(&g->proposals, {.transition = transition});
        return;
    }
    const struct component *components = c->components.items;
    const struct element *old = from->elements.items, *old_end = old + from->elements.count;
    const uint32_t *made = c->results.items + r.results.first, *made_end = made + r.results.count;
    pin_set unheard = r.unlistens || r.needs ? ~waits_after(from, c, &r) : 0;
    struct draft d =
        start_proposal(g, 2 * (from->elements.count + r.results.count), STATUS_RUNS, faults);
    put(&d, r.input);
    const char *first = d.out;
    while (old < old_end || made < made_end) {
        struct element next = old < old_end && (made == made_end || old->component <= *made)
                                  ? *old++
                                  : (struct element){*made, 0};
        for (; made < made_end && *made == next.component; made++)
            next.count++;
        next.count -=
            (uint32_t)(next.component == r.from.first) + (next.component == r.from.second);
        if (next.count && !(components[next.component].listening.needs & unheard))
            put_element(&d, next);
    }
    if (d.out == first)
        graph_propose_end(g, transition, 0, faults);
    else
        end_proposal(g, d, transition);
}

/* The table is read all over, so with small pages most look-ups would miss the TLB too. */
static void prefer_huge_pages(const struct graph *g) {
    size_t bytes = g->slot_count * sizeof *g->slots, skipped = -(uintptr_t)g->slots % HUGE_PAGE;
    if (bytes >= skipped + HUGE_PAGE)
        g->system->prefer_huge_pages(g->system, (char *)g->slots + skipped, bytes - skipped);
}

void graph_propose_state(struct graph *g, uint32_t transition, const struct state_vector *to) {
    struct draft d = start_proposal(g, 2 * to->elements.count, STATUS_RUNS, to->faults);
    put(&d, to->input);
    VECTOR_EACH (element, &to->elements)
        put_element(&d, *element);
    end_proposal(g, d, transition);
}

static void grow_table(struct graph *g) {
    uint64_t *old = g->slots;
    size_t old_count = g->slot_count;
    g->slot_count = old_count ? 2 * old_count : FIRST_SLOTS;
    g->slots = memory_allocate(g->slot_count, sizeof *g->slots);
    prefer_huge_pages(g);
    for (size_t i = 0, mask = g->slot_count - 1; i < old_count; i++) {
        size_t at = (size_t)(old[i] >> 32) & mask;
        while (old[i] && g->slots[at])
            at = (at + 1) & mask;
        if (old[i])
            g->slots[at] = old[i];
    }
    memory_free(old);
}

static uint32_t find_state(struct graph *g, const char *bytes, struct proposal proposal) {
    size_t mask = g->slot_count - 1, at = (size_t)proposal.hash & mask;
    for (; g->slots[at]; at = (at + 1) & mask) {
        uint32_t state = (uint32_t)g->slots[at] - 1;
        if (g->slots[at] >> 32 == proposal.hash &&
            g->starts.items[state + 1] - g->starts.items[state] == proposal.length &&
            memcmp(g->bytes.bytes + g->starts.items[state], bytes, proposal.length) == 0)
            return state;
    }
    buffer_add(&g->bytes, bytes, proposal.length);
    VECTOR_PUSH(&g->starts, g->bytes.length);
    VECTOR_PUSH(&g->way_in, (uint32_t)g->targets.count);
    g->slots[at] = (uint64_t)proposal.hash << 32 | graph_states(g);
    if (graph_states(g) > g->slot_count / 2)
        grow_table(g);
    return graph_states(g) - 1;
}

void graph_accept(struct graph *g) {
    const char *bytes = g->pending.bytes;
    VECTOR_EACH (proposal, &g->proposals) {
        VECTOR_PUSH(&g->targets,
                    proposal->length ? find_state(g, bytes, *proposal) : graph_expanded(g));
        VECTOR_PUSH(&g->labels, proposal->transition);
        bytes += proposal->length;
    }
    g->pending.length = g->proposals.count = 0;
    VECTOR_PUSH(&g->first_edge, (uint32_t)g->targets.count);
}

void graph_init(struct graph *g, const struct system *system, uint32_t component) {
    g->system = system;
    graph_restart(g, &(struct state_vector){.elements = {&(struct element){component, 1}, 1, 1}});
}

void graph_restart(struct graph *g, const struct state_vector *start) {
    g->bytes.length = g->pending.length = g->proposals.count = g->slot_count = 0;
    g->starts.count = g->way_in.count = g->first_edge.count = 0;
    g->targets.count = g->labels.count = 0;
    grow_table(g);
    VECTOR_PUSH(&g->starts, 0);
    VECTOR_PUSH(&g->first_edge, 0);
    struct draft d = start_proposal(g, 2 * start->elements.count, STATUS_RUNS, start->faults);
    put(&d, start->input);
    VECTOR_EACH (element, &start->elements)
        put_element(&d, *element);
    end_proposal(g, d, 0);
    find_state(g, g->pending.bytes, VECTOR_POP(&g->proposals));
    g->pending.length = 0;
}

size_t graph_bytes(const struct graph *g) {
    return g->bytes.length + g->pending.length + g->slot_count * sizeof *g->slots +
           graph_states(g) * (sizeof(size_t) + 2 * sizeof(uint32_t)) +
           g->targets.count * 2 * sizeof(uint32_t);
}

static const char *get_summary(const struct graph *g, uint32_t state, struct state_vector *vector) {
    const char *in = g->bytes.bytes + g->starts.items[state];
    vector->status = (int)varint_get(&in) - 1;
    vector->faults = (uint32_t)varint_get(&in);
    return in;
}

struct state_vector graph_summary(const struct graph *g, uint32_t state) {
    struct state_vector summary = {0};
    get_summary(g, state, &summary);
    return summary;
}

void graph_unpack(const struct graph *g, uint32_t state, struct state_vector *vector) {
    const char *in = get_summary(g, state, vector),
               *end = g->bytes.bytes + g->starts.items[state + 1];
    vector->input = in < end ? (uint32_t)varint_get(&in) : 0;
    vector->elements.count = 0;
    for (uint32_t component = 0; in < end;) {
        uint64_t rise = varint_get(&in);
        component += (uint32_t)(rise >> 1);
        VECTOR_PUSH(&vector->elements, {component, rise & 1 ? (uint32_t)varint_get(&in) : 1});
    }
}

/* The state that an edge leaves. */
static uint32_t graph_source(const struct graph *g, uint32_t edge) {
    uint32_t low = 0, high = graph_expanded(g);
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        *(g->first_edge.items[middle] <= edge ? &low : &high) = middle;
    }
    return low;
}

void graph_add_way_in(const struct graph *g, uint32_t state, edge_path *path) {
    size_t from = path->count;
    for (; state != 0; state = graph_source(g, g->way_in.items[state]))
        VECTOR_PUSH(path, g->way_in.items[state]);
    VECTOR_REVERSE(path, from);
}

struct digraph graph_digraph(struct graph *g) {
    VECTOR_RESERVE(&g->first_edge, graph_states(g) - graph_expanded(g));
    for (size_t i = g->first_edge.count; i <= graph_states(g); i++)
        g->first_edge.items[i] = (uint32_t)g->targets.count;
    return (struct digraph){graph_states(g), g->first_edge.items, g->targets.items};
}
