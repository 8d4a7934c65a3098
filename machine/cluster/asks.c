/* Asking the other program to collect its garbage. It learns that it no longer needs a channel of
 * this one only by collecting, and an idle program never would. There are two reasons to ask: this
 * one is short of memory or descriptors, or nothing else keeps it from ending. */
#include "machine/cluster/encode.h"
#include "machine/outside/loop.h"
#include "machine/site/family.h"
#include "machine/site/garbage.h"

enum {
    FIRST_INTERVAL_MS = 20,
    LAST_INTERVAL_MS = 10000,
    LOOK_AGAIN_MS = 250,
    ASK_AGAIN_MS = 100, /* in a shortage */
    SHORTAGE_SHARE = 5, /* of the patience with a silent program is given to one that collects */
};

static void ask(struct peer *peer, unsigned reach) {
    encode_begin(peer, WIRE_COLLECT);
    encode_number(peer, reach);
    encode_end(peer);
}

static void wake_at(struct peer *peer, uint64_t time, uint64_t now) {
    struct slice_result *result = &peer->m->site->result;
    result->milliseconds = loop_sooner(result->milliseconds, (int)(time - now));
}

/* The other program does not say when it has collected, so a shortage waits a fixed time for it.
 * Once that has been in vain for descriptors it is not done again soon, since a server that really
 * has too few must go on serving. */
static void ask_for_collection(struct peer *peer, uint64_t now) {
    const struct collection_orders *orders = &peer->m->site->agenda.collection;
    struct asks *asks = &peer->asks;
    uint32_t patience = peer->session.cluster->patience;
    bool is_new = asks->era != orders->number;
    if (is_new) {
        asks->era = orders->number;
        asks->asked_at = now;
    }
    bool waits = orders->pauses && !(orders->lacks_descriptors && now < asks->rests_until);
    if (waits && now >= asks->asked_at + patience / SHORTAGE_SHARE) {
        asks->rests_until = now + patience;
        return;
    }
    if (is_new || (waits && now >= asks->again_at)) {
        ask(peer, orders->reach);
        asks->again_at = now + ASK_AGAIN_MS;
    }
    peer->m->site->result.pauses = waits;
    if (waits)
        wake_at(peer, asks->again_at, now);
}

void asks_note_release(struct peer *peer, const struct slot *slot) {
    peer->asks.has_paid |= slot->era != peer->asks.era;
}

/* What the other program lets go of when asked comes too late for the collection that has asked. */
static void collect_again(struct peer *peer, uint64_t now) {
    struct cluster *cluster = peer->session.cluster;
    if (peer->asks.has_paid && now < peer->asks.asked_at + cluster->patience)
        agent_tell(peer->m, cluster->hub, VERB_COLLECT, &(value){value_of_integer(1)}, 1);
    peer->asks.has_paid = false;
}

static bool only_peers_await(const struct peer *peer) {
    const struct cluster *cluster = peer->session.cluster;
    struct sites *sites = cluster->sites;
    family_lock(sites);
    bool only = sites->running == 1 && !ring_first(&sites->ready) &&
                sites->main->state == SITE_IDLE &&
                sites->awaiting < atomic_load(&cluster->awaiting);
    family_unlock(sites);
    return only;
}

static bool holds_only_dead(const struct peer *peer) {
    for (uint32_t i = 0; i < peer->slots.all.count; i++) {
        uint32_t kind = peer->slots.all.items[i].kind;
        if (kind && kind != SLOT_WAITED_AT &&
            !site_has_ended(site_of(peer->m, slots_value(&peer->slots, i))))
            return false;
    }
    return true;
}

/* The first request is for the nurseries alone, which is cheap and usually enough. Later ones come
 * ever less often, and in the end are no longer passed on to third programs. */
static void ask_in_order_to_end(struct peer *peer, uint64_t now) {
    struct asks *asks = &peer->asks;
    if (peer->was_busy) {
        asks->holds_only_dead = false;
        asks->interval = FIRST_INTERVAL_MS;
        asks->next_at = now + FIRST_INTERVAL_MS;
    } else if (asks->holds_only_dead) {
        return;
    } else if (now >= asks->next_at && only_peers_await(peer)) {
        asks->holds_only_dead = holds_only_dead(peer);
        ask(peer, asks->interval == FIRST_INTERVAL_MS  ? 0
                  : asks->interval == LAST_INTERVAL_MS ? 1
                                                       : GARBAGE_REACH);
        asks->interval =
            asks->interval < LAST_INTERVAL_MS / 2 ? 2 * asks->interval : LAST_INTERVAL_MS;
        asks->next_at = now + asks->interval;
    } else if (now >= asks->next_at) {
        asks->next_at = now + LOOK_AGAIN_MS;
    }
    peer->was_busy = false;
    wake_at(peer, asks->next_at, now);
}

bool asks_work(struct peer *peer) {
    const struct collection_orders *orders = &peer->m->site->agenda.collection;
    bool is_held = slots_used(&peer->slots);
    if (!is_held && !peer->asks.has_paid)
        return false;
    uint64_t now = (uint64_t)system_milliseconds(peer->m->options.system);
    collect_again(peer, now);
    if (is_held && orders->extent == COLLECT_ALL && orders->reach)
        ask_for_collection(peer, now);
    if (is_held && !peer->session.is_local)
        ask_in_order_to_end(peer, now);
    return is_held && !peer->asks.holds_only_dead;
}
