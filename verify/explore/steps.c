#include "verify/explore/steps.h"

#include "verify/explore/unreliable.h"

uint32_t steps_all_faults(struct explorer *e) {
    explorer_decode(e, &e->vector);
    unreliable_drop_echoes(e->cache.state);
    return faults_join(&e->cache.faults, e->vector.faults, codec_garbage_faults(&e->cache.codec));
}

uint32_t steps_faults_after(struct explorer *e, const struct transition *r) {
    struct faults *faults = &e->cache.faults;
    uint32_t before = e->vector.faults;
    if (!before && r->status == STATUS_RUNS)
        return r->faults;
    if (r->ends_site && faults_include(faults, before, FAULT_AMONG_SITES))
        before = faults_without(faults, before, FAULT_DEADLOCK);
    uint32_t all = faults_join(faults, before, r->faults);
    if (r->status == STATUS_RUNS)
        return all;
    return r->status
               ? r->faults
               : faults_without(faults, faults_without(faults, all, FAULT_LOST), FAULT_DEADLOCK);
}

static bool add(struct explorer *e, struct participants from) {
    struct slice transitions;
    if (!cache_transitions(&e->cache, from, &transitions))
        return false;
    if (transitions.count)
        VECTOR_PUSH(&e->steps, transitions);
    return true;
}

/* Lists the messages at each pinned channel, or empties those lists again. */
static void list_senders(struct explorer *e, bool lists) {
    const struct cache *c = &e->cache;
    e->senders.count = 0;
    while (e->first_sender.count < c->codec.canon.pinned.count)
        VECTOR_PUSH(&e->first_sender, 0);
    for (uint32_t i = 0; i < e->vector.elements.count; i++) {
        struct slice ports = c->components.items[e->vector.elements.items[i].component].ports;
        for (uint32_t k = ports.first; k < ports.first + ports.count; k++) {
            uint32_t *first = &e->first_sender.items[c->ports.items[k].pin];
            if (lists && c->ports.items[k].sends)
                VECTOR_PUSH(&e->senders, {i, *first});
            if (c->ports.items[k].sends)
                *first = (uint32_t)e->senders.count;
        }
    }
}

/* Adds the steps of the objects that one component has at pinned channels, with every other that
 * has a message there. */
static bool add_meetings(struct explorer *e, struct element own) {
    struct slice ports = e->cache.components.items[own.component].ports;
    for (uint32_t k = ports.first; k < ports.first + ports.count; k++) {
        struct port port = e->cache.ports.items[k];
        for (uint32_t at = port.sends ? 0 : e->first_sender.items[port.pin]; at;
             at = e->senders.items[at - 1].next) {
            uint32_t other = e->vector.elements.items[e->senders.items[at - 1].element].component;
            if ((other != own.component || own.count > 1) &&
                !add(e, (struct participants){own.component, other, port.pin, e->vector.input}))
                return false;
        }
    }
    return true;
}

/* Whether the state has pending notes, and if so who takes them in. */
static bool find_pending(const struct cache *c, const struct state_vector *vector,
                         struct participants *from) {
    for (size_t i = vector->elements.count; c->state->has_notes && i-- > 0;) {
        uint32_t own = vector->elements.items[i].component, pin = c->components.items[own].pending;
        if (!pin)
            continue;
        const struct element *always = vector->elements.items;
        while (always->component == own || !cache_has_port(c, always->component, pin))
            always++;
        *from = (struct participants){always->component, own, pin, vector->input};
        return true;
    }
    return false;
}

bool steps_await_notes(const struct cache *c, const struct state_vector *vector) {
    return find_pending(c, vector, &(struct participants){0});
}

/* Whether it is an echo, whose message the transition sends afresh. */
static bool is_replaced(const struct cache *c, uint32_t component, const struct transition *r) {
    const struct component *own = &c->components.items[component];
    for (uint32_t i = r->results.first; own->is_echo && i < r->results.first + r->results.count;
         i++)
        if (c->results.items[i] != component &&
            c->components.items[c->results.items[i]].single == own->single)
            return true;
    return false;
}

/* Merges two sorted lists, as graph_propose does: the components less the participants, and the
 * results. */
static void replace_participants(struct explorer *e, const struct state_vector *from,
                                 const struct transition *r, struct state_vector *to) {
    struct state_vector next = e->spare;
    const struct element *old = from->elements.items, *old_end = old + from->elements.count;
    const uint32_t *made = e->cache.results.items + r->results.first;
    const uint32_t *made_end = made + r->results.count;
    next.elements.count = 0;
    VECTOR_RESERVE(&next.elements, from->elements.count + r->results.count);
    while (old < old_end || made < made_end) {
        struct element own = old < old_end && (made == made_end || old->component <= *made)
                                 ? *old++
                                 : (struct element){*made, 0};
        for (; made < made_end && *made == own.component; made++)
            own.count++;
        own.count -= (uint32_t)(own.component == r->from.first) + (own.component == r->from.second);
        if (r->leaves_single && own.count && e->cache.components.items[own.component].single)
            own.count = !is_replaced(&e->cache, own.component, r);
        if (own.count)
            next.elements.items[next.elements.count++] = own;
    }
    e->spare.elements = to->elements;
    to->elements = next.elements;
    to->input = r->input;
}

/* The searches follow items along edges, and know only an edge's own transition. So taking in notes
 * is left out of the graph only if it succeeds, and moves no process. */
void steps_apply(struct explorer *e, uint32_t transition, struct state_vector *to) {
    struct cache *c = &e->cache;
    struct participants from;
    struct slice taking;
    const struct transition *r = &c->transitions.items[transition];
    replace_participants(e, &e->vector, r, to);
    while (r->leaves_notes && find_pending(c, to, &from) &&
           c->components.items[from.first].has_only_notes &&
           c->components.items[from.second].has_only_notes && cache_transitions(c, from, &taking)) {
        r = &c->transitions.items[taking.first];
        if (r->status != STATUS_RUNS)
            return;
        replace_participants(e, to, r, to);
    }
}

/* If one of the steps takes an ignored message (listening.h), the others can wait. Such a step
 * makes the state smaller, so they never wait for ever. */
static void keep_only_ignored(struct explorer *e) {
    VECTOR_EACH (step, &e->steps)
        if (step->count == 1 && e->cache.transitions.items[step->first].is_ignored) {
            e->steps.items[0] = *step;
            e->steps.count = 1;
            return;
        }
}

bool steps_list(struct explorer *e) {
    bool goes_on = true;
    e->steps.count = 0;
    struct participants pending;
    if (find_pending(&e->cache, &e->vector, &pending))
        return add(e, pending);
    VECTOR_EACH (element, &e->vector.elements) {
        if (!add(e, (struct participants){element->component, NO_COMPONENT, 0, e->vector.input}))
            return false;
        if (e->cache.components.items[element->component].is_urgent) {
            e->steps.items[0] = VECTOR_LAST(&e->steps);
            e->steps.count = 1;
            return true;
        }
    }
    list_senders(e, true);
    VECTOR_EACH (element, &e->vector.elements)
        goes_on = goes_on && add_meetings(e, *element);
    list_senders(e, false);
    keep_only_ignored(e);
    return goes_on;
}
