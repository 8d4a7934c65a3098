/* A state's bytes are these numbers:
 *
 *   status + 1, faults, and while it runs: input, elements...
 *   element: twice the rise in its component's number, plus one if a count follows
 */
#include "verify/explore/graph.h"

#include "support/varint.h"

#include <string.h>

enum { FIRST_SLOTS = 1 << 10, HEAD_NUMBERS = 3 };

/* The bytes must be followed by a word of zeros. */
static uint64_t hash_padded(const char *bytes, size_t length) {
    uint64_t hash = length, chunk;
    for (size_t i = 0; i < length; i += sizeof chunk) {
        memcpy(&chunk, bytes + i, sizeof chunk);
        hash = (hash ^ chunk) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 32;
    }
    return hash * 0xD6E8FEB86659FD93U >> 32;
}

static char *start_proposal(struct graph *g, size_t numbers, int status, uint32_t faults) {
    char *out = buffer_reserve(&g->pending, VARINT_BYTES * (HEAD_NUMBERS + numbers + 1));
    return varint_put(varint_put(out, (uint64_t)status + 1), faults);
}

/* The table is too large for any cache, so its slots are fetched ahead, many at a time. */
static void end_proposal(struct graph *g, char *end, uint32_t transition) {
    const char *start = g->pending.bytes + g->pending.length;
    size_t length = (size_t)(end - start);
    memset(end, 0, sizeof(uint64_t));
    uint64_t hash = hash_padded(start, length);
    __builtin_prefetch(&g->slots[hash & (g->slot_count - 1)]);
    g->pending.length += length;
    VECTOR_PUSH(&g->proposals, {hash, (uint32_t)length, transition});
}

void graph_propose_end(struct graph *g, uint32_t transition, int status, uint32_t faults) {
    end_proposal(g, start_proposal(g, 0, status, faults), transition);
}

static char *put_element(char *out, struct element element, uint32_t *last) {
    out = varint_put(out, (uint64_t)(element.component - *last) << 1 | (element.count > 1));
    *last = element.component;
    return element.count > 1 ? varint_put(out, element.count) : out;
}

/* Merges two sorted lists: the state's components less the participants, and the results. A
 * state with no component left is the end of a run. */
void graph_propose(struct graph *g, const struct state_vector *from, const struct cache *c,
                   uint32_t transition, uint32_t faults) {
    const struct transition *r = &c->transitions.items[transition];
    const struct element *old = from->elements.items, *old_end = old + from->elements.count;
    const uint32_t *made = c->results.items + r->results.first, *made_end = made + r->results.count;
    char *out =
        start_proposal(g, 2 * (from->elements.count + r->results.count), STATUS_RUNS, faults);
    char *first = out = varint_put(out, r->input);
    for (uint32_t last = 0; old < old_end || made < made_end;) {
        struct element next = old < old_end && (made == made_end || old->component <= *made)
                                  ? *old++
                                  : (struct element){*made, 0};
        for (; made < made_end && *made == next.component; made++)
            next.count++;
        next.count -=
            (uint32_t)(next.component == r->from.first) + (next.component == r->from.second);
        if (next.count > 1 && c->components.items[next.component].is_single)
            next.count = 1;
        if (next.count)
            out = put_element(out, next, &last);
    }
    if (out == first)
        graph_propose_end(g, transition, 0, faults);
    else
        end_proposal(g, out, transition);
}

void graph_propose_state(struct graph *g, uint32_t transition, const struct state_vector *to) {
    char *out = start_proposal(g, 2 * to->elements.count, STATUS_RUNS, to->faults);
    uint32_t last = 0;
    out = varint_put(out, to->input);
    VECTOR_EACH (element, &to->elements)
        out = put_element(out, *element, &last);
    end_proposal(g, out, transition);
}

static void grow_table(struct graph *g) {
    uint64_t *old = g->slots;
    size_t old_count = g->slot_count;
    g->slot_count = old_count ? 2 * old_count : FIRST_SLOTS;
    g->slots = memory_allocate(g->slot_count, sizeof *g->slots);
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
    g->slots[at] = proposal.hash << 32 | graph_states(g);
    if (graph_states(g) > g->slot_count / 2)
        grow_table(g);
    return graph_states(g) - 1;
}

void graph_accept(struct graph *g) {
    const char *bytes = g->pending.bytes;
    VECTOR_EACH (proposal, &g->proposals) {
        VECTOR_PUSH(&g->targets, find_state(g, bytes, *proposal));
        VECTOR_PUSH(&g->labels, proposal->transition);
        bytes += proposal->length;
    }
    g->pending.length = g->proposals.count = 0;
    VECTOR_PUSH(&g->first_edge, (uint32_t)g->targets.count);
}

void graph_init(struct graph *g, uint32_t component) {
    graph_restart(g, &(struct state_vector){.elements = {&(struct element){component, 1}, 1, 1}});
}

void graph_restart(struct graph *g, const struct state_vector *start) {
    uint32_t last = 0;
    g->bytes.length = g->pending.length = g->proposals.count = g->slot_count = 0;
    g->starts.count = g->way_in.count = g->first_edge.count = 0;
    g->targets.count = g->labels.count = 0;
    grow_table(g);
    VECTOR_PUSH(&g->starts, 0);
    VECTOR_PUSH(&g->first_edge, 0);
    char *out = start_proposal(g, 2 * start->elements.count, STATUS_RUNS, start->faults);
    out = varint_put(out, start->input);
    VECTOR_EACH (element, &start->elements)
        out = put_element(out, *element, &last);
    end_proposal(g, out, 0);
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
