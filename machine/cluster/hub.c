#include "machine/cluster/hub.h"

#include "machine/site/family.h"
#include "machine/site/far.h"
#include "machine/site/garbage.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>

enum { LETTERS_PER_SLICE = 1024, ANSWER_CHARS = sizeof ANSWER_SUBJECT + HOST_CHARS + 24 };

/* Between two collections for other programs' sake. */
enum { YOUNG_GAP_MS = 5, FULL_GAP_MS = 20, GAP_PER_COLLECTING = 6 };

static uint64_t now(const struct hub *hub) {
    return (uint64_t)system_milliseconds(hub->cluster->system);
}

static struct hub *hub_of(struct machine *m) {
    if (!m->site->agency) {
        struct hub *hub = m->site->agency = memory_allocate(1, sizeof *hub);
        *hub = (struct hub){.m = m,
                            .cluster = cluster_of(m),
                            .calls = m->options.system->broker,
                            .soonest = UINT64_MAX};
    }
    return m->site->agency;
}

void hub_answer(struct hub *hub, value reply, const char *why) {
    channel_reply(hub->m, reply, &(value){text_of(&hub->m->heap, why ? why : "")}, 1);
}

void hub_answer_with(struct hub *hub, value reply, value result, const char *why) {
    struct heap *heap = &hub->m->heap;
    channel_reply(hub->m, reply,
                  (value[]){why ? text_of(heap, "") : result, text_of(heap, why ? why : "")}, 2);
}

/* The main site ends only with the program. The ticket's cell tells which tie it is. */
void hub_tie(struct hub *hub, uint32_t slot, enum tie tie, value channel) {
    struct site *site = site_of(hub->m, channel);
    if (site_is_main(site) || site == hub->m->site)
        return;
    uint64_t key = table_pair(tie, slot);
    value cell = slots_bundle(hub->m, &(value){value_of_integer((int64_t)key)}, 1);
    struct link *ticket = link_export(hub->m, LINK_TIE, cell_of(cell));
    table_at(&hub->ties, key)->pointer = ticket;
    family_lock(site->sites);
    family_obey((struct order){site, ticket});
    family_unlock(site->sites);
}

void hub_remove(struct hub *hub, uint32_t slot) {
    for (enum tie tie = 0; tie < TIES && hub->ties.count; tie++) {
        struct link *ticket = table_get(&hub->ties, table_pair(tie, slot)).pointer;
        if (!ticket)
            continue;
        table_remove(&hub->ties, table_pair(tie, slot));
        family_lock(hub->cluster->sites);
        family_take_back(ticket_of(ticket));
        family_unlock(hub->cluster->sites);
    }
    slots_remove(hub->m, &hub->slots, slot);
}

static void remove_errand(struct hub *hub, uint32_t errand) {
    table_remove(&hub->errands, hub->slots.all.items[errand].key);
    hub_remove(hub, errand);
}

/* A site that has merely run out of work leaves what it has asked for. */
static void forget(struct machine *m, struct link *link) {
    struct hub *hub = m->site->agency;
    if (link->kind == LINK_PROBE)
        far_answer(m, (struct proxy *)link->entry.cell, link->kind);
    if (link->kind != LINK_TIE)
        return;
    uint64_t key = (uint64_t)integer_of(((const struct tuple *)link->entry.cell)->items[0]);
    uint32_t slot = (uint32_t)key;
    if (table_get(&hub->ties, key).pointer != link)
        return;
    table_remove(&hub->ties, key);
    if (!ticket_of(link)->fate)
        return;
    uint32_t kind = hub->slots.all.items[slot].kind;
    if (kind == SLOT_EXPORT)
        names_withdraw(hub, slot);
    else if (kind == SLOT_SUBSCRIPTION)
        plain_unsubscribe(hub, slot);
    else
        remove_errand(hub, slot);
}

uint32_t hub_add_errand(struct hub *hub, enum hub_slot kind, const value *values, size_t count,
                        int64_t milliseconds) {
    struct slot errand = {.kind = kind,
                          .key = ++hub->numbered,
                          .number = now(hub) + 1 + (uint64_t)(milliseconds > 0 ? milliseconds : 0)};
    uint32_t slot = slots_add(hub->m, &hub->slots, errand, slots_bundle(hub->m, values, count));
    table_at(&hub->errands, errand.key)->number = slot + 1;
    hub_tie(hub, slot, TIE_CALLER, values[0]);
    hub->soonest = errand.number < hub->soonest ? errand.number : hub->soonest;
    return slot;
}

/* A subscription stands even if the broker is away: it is made again when that is back. */
void hub_end_errand(struct hub *hub, uint32_t errand, value result, const char *why) {
    const struct slot *slot = &hub->slots.all.items[errand];
    value reply = slots_bundled(&hub->slots, errand)[0];
    if (slot->kind == ERRAND_CONFIRM)
        hub_answer(hub, reply, NULL);
    else
        hub_answer_with(hub, reply, result, why);
    remove_errand(hub, errand);
}

/* `subject` is NULL to send the answer itself. */
void hub_ask(struct hub *hub, uint32_t errand, const char *subject, struct piece text) {
    char answer[ANSWER_CHARS];
    snprintf(answer, sizeof answer, ANSWER_SUBJECT "%s.%" PRIu64, hub->cluster->host,
             hub->slots.all.items[errand].key);
    const char *why = hub->calls->publish(hub->broker, subject ? subject : answer,
                                          subject ? answer : NULL, text.bytes, text.length);
    if (why)
        hub_end_errand(hub, errand, 0, why);
}

void hub_confirm(struct hub *hub, value reply) {
    hub_ask(hub, hub_add_errand(hub, ERRAND_CONFIRM, &reply, 1, hub->cluster->patience / 2), NULL,
            (struct piece){"", 0});
}

/* The slot of the errand with that number, plus one; 0 if it has ended. */
static uint32_t find_errand(const struct hub *hub, uint64_t number) {
    return (uint32_t)table_get(&hub->errands, number).number;
}

static void take_join(struct hub *hub, const value *arguments) {
    const char *urls = text_c_string(&hub->m->heap, arguments[0]);
    const char *why = hub->broker || hub->joining ? "the program has joined a cluster already"
                      : !urls                     ? "the URL is malformed"
                                                  : cluster_join(hub->cluster, urls);
    if (why)
        hub_answer(hub, arguments[1], why);
    else
        hub->joining =
            1 + slots_add(hub->m, &hub->slots, (struct slot){.kind = SLOT_JOINING}, arguments[1]);
}

static void finish_joining(struct hub *hub) {
    struct cluster *cluster = hub->cluster;
    pthread_mutex_lock(&cluster->lock);
    const char *why = cluster->refusal;
    cluster->refusal = NULL;
    hub->broker = cluster->broker;
    pthread_mutex_unlock(&cluster->lock);
    if (!why && !hub->broker)
        return;
    value reply = slots_value(&hub->slots, hub->joining - 1);
    slots_remove(hub->m, &hub->slots, hub->joining - 1);
    hub->joining = 0;
    if (why) {
        cluster_leave(cluster);
        hub_answer(hub, reply, why);
    } else {
        names_announce(hub);
        hub_confirm(hub, reply);
    }
}

static void take_fetched(struct hub *hub, const value *arguments) {
    uint32_t errand = find_errand(hub, (uint64_t)integer_of(arguments[0]));
    if (errand)
        hub_end_errand(hub, errand - 1, arguments[1],
                       text_length(arguments[2]) ? piece_of(hub->m, arguments[2]).bytes : NULL);
}

static void take_collect(struct hub *hub, const value *arguments) {
    unsigned reach = (unsigned)integer_of(arguments[0]);
    hub->wanted.is_young |= reach == 0;
    hub->wanted.reach = reach > hub->wanted.reach ? reach : hub->wanted.reach;
}

static void take(struct machine *m, const struct heading *heading) {
    static void (*const verbs[])(struct hub *, const value *) = {[VERB_JOIN] = take_join,
                                                                 [VERB_EXPORT] = names_export,
                                                                 [VERB_IMPORT] = names_import,
                                                                 [VERB_PUBLISH] = plain_publish,
                                                                 [VERB_SUBSCRIBE] = plain_subscribe,
                                                                 [VERB_REQUEST] = plain_request,
                                                                 [VERB_FETCHED] = take_fetched,
                                                                 [VERB_LOOK_UP] = names_look_up,
                                                                 [VERB_COLLECT] = take_collect};
    verbs[heading->word](hub_of(m), m->arguments);
}

static void take_answer(struct hub *hub, const struct delivery *answer) {
    const char *dot = strrchr(answer->subject, '.');
    uint32_t errand = dot ? find_errand(hub, strtoull(dot + 1, NULL, 10)) : 0;
    uint32_t kind = errand ? hub->slots.all.items[errand - 1].kind : 0;
    if (kind == ERRAND_FIND)
        names_fetch(hub, errand - 1, answer);
    else if (kind == ERRAND_REQUEST || kind == ERRAND_CONFIRM)
        hub_end_errand(hub, errand - 1, text_new(&hub->m->heap, answer->bytes, answer->length),
                       answer->is_unheard ? "nobody subscribes to that subject" : NULL);
}

static void take_answers(struct hub *hub) {
    struct cluster *cluster = hub->cluster;
    for (int left = LETTERS_PER_SLICE; left > 0; left--) {
        const struct letter *letter =
            letters_next(cluster, &cluster->answers, left < LETTERS_PER_SLICE);
        if (!letter)
            return;
        if (letter->delivery.tag == TAG_NAMES)
            names_answer(hub, &letter->delivery);
        else
            take_answer(hub, &letter->delivery);
        scheduler_collect_if_due(&hub->m->scheduler);
    }
    hub->m->site->result.runnable = letters_next(cluster, &cluster->answers, true) != NULL;
}

static void end_late_errands(struct hub *hub) {
    uint64_t time = now(hub);
    if (time < hub->soonest)
        return;
    hub->soonest = UINT64_MAX;
    for (uint32_t i = 0; i < hub->slots.all.count; i++) {
        struct slot slot = hub->slots.all.items[i];
        if (slot.kind >= ERRAND_CONFIRM && slot.number <= time)
            hub_end_errand(hub, i, 0,
                           slot.kind == ERRAND_REQUEST ? "timed out"
                                                       : "no exporter has answered in time");
        else if (slot.kind >= ERRAND_CONFIRM && slot.number < hub->soonest)
            hub->soonest = slot.number;
    }
}

/* Returns when to look again, or UINT64_MAX. */
static uint64_t collect_if_wanted(struct hub *hub) {
    struct wanted_collection *wanted = &hub->wanted;
    struct sites *sites = hub->cluster->sites;
    if (!wanted->is_young && !wanted->reach)
        return UINT64_MAX;
    uint64_t time = now(hub);
    family_lock(sites);
    if (wanted->is_young && time >= wanted->young_at + YOUNG_GAP_MS) {
        garbage_collect_young(sites);
        wanted->is_young = false;
        wanted->young_at = time;
    }
    uint64_t gap = FULL_GAP_MS + GAP_PER_COLLECTING * sites->garbage.nanoseconds / 1000000;
    if (wanted->reach && time >= wanted->full_at + gap && !sites->garbage.is_running) {
        garbage_collect_all(sites, wanted->reach - 1);
        wanted->reach = 0;
        wanted->full_at = time;
    }
    family_unlock(sites);
    return wanted->is_young || wanted->reach ? time + YOUNG_GAP_MS : UINT64_MAX;
}

static void work(struct machine *m) {
    struct hub *hub = hub_of(m);
    struct slice_result *result = &m->site->result;
    if (hub->joining)
        finish_joining(hub);
    if (hub->broker) {
        take_answers(hub);
        plain_deliver(hub);
        plain_release_publishers(hub);
    }
    end_late_errands(hub);
    result->awaits = hub->joining || hub->errands.count || hub->publishers.count ||
                     (hub->broker && hub->anchors);
    uint64_t next = collect_if_wanted(hub);
    if (hub->errands.count && hub->soonest < next)
        next = hub->soonest;
    if (next != UINT64_MAX) {
        uint64_t time = now(hub), left = next > time ? next - time : 0;
        result->milliseconds = left < INT_MAX ? (int)left : INT_MAX;
    }
}

const struct agent hub_agent = {.take = take, .forget = forget, .work = work};
