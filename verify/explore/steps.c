#include "verify/explore/steps.h"

uint32_t steps_all_faults(struct explorer *e) {
    explorer_decode(e, &e->vector);
    return faults_join(&e->cache.faults, e->vector.faults, codec_garbage_faults(&e->cache.codec));
}

uint32_t steps_faults_after(struct explorer *e, const struct transition *r) {
    struct faults *faults = &e->cache.faults;
    uint32_t before = e->vector.faults;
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

/* The component of the state in hand that has the Always for the pending notes of another. */
static uint32_t find_always(const struct explorer *e, uint32_t pending) {
    const struct cache *c = &e->cache;
    const struct element *element = e->vector.elements.items;
    while (element->component == pending ||
           !cache_has_port(c, element->component, c->components.items[pending].pending))
        element++;
    return element->component;
}

bool steps_list(struct explorer *e) {
    bool goes_on = true;
    e->steps.count = 0;
    for (size_t i = 0; e->cache.state->has_notes && i < e->vector.elements.count; i++) {
        uint32_t own = e->vector.elements.items[i].component,
                 pin = e->cache.components.items[own].pending;
        if (pin)
            return add(e, (struct participants){find_always(e, own), own, pin, e->vector.input});
    }
    VECTOR_EACH (element, &e->vector.elements)
        if (!add(e, (struct participants){element->component, NO_COMPONENT, 0, e->vector.input}))
            return false;
    list_senders(e, true);
    VECTOR_EACH (element, &e->vector.elements)
        goes_on = goes_on && add_meetings(e, *element);
    list_senders(e, false);
    return goes_on;
}
