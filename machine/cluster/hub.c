#include "machine/cluster/hub.h"

#include "machine/cluster/cluster.h"
#include "machine/cluster/session.h"
#include "machine/cluster/slots.h"
#include "machine/site/far.h"
#include "machine/site/garbage.h"
#include "machine/site/tree.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>

/* What the hub keeps in a slot. The kinds from REQUEST_CONFIRM on are requests that await an
 * answer. The `key` of such a slot is the request's number, which is part of the subject that the
 * answer comes to; its `number` is its deadline; and its value is a bundle that starts with the
 * channel to reply to. */
enum hub_slot {
    SLOT_JOINING = 1,
    SLOT_PUBLISHER, /* the reply to a Publish, until the broker has caught up */
    SLOT_EXPORT,    /* the primitive's arguments; `number` is its place in its offering's `slots` */
    SLOT_SUBSCRIPTION, /* the channel; the key is its tag */
    REQUEST_CONFIRM,   /* a message to itself, which shows that the broker has all before it */
    REQUEST_PLAIN,     /* the program's own Request */
    REQUEST_FIND,      /* who exports a name; the bundle goes on with that name, and the type */
    REQUEST_FETCH,     /* the same Import, once a peer has been asked for the channel */
};

/* A slot can be tied to a site, so that it is removed when that site ends: the site that has asked
 * for it, or the home of the channel that it keeps. */
enum tie { TIE_CALLER, TIE_CHANNEL, TIES };

/* A name that is exported. */
struct offering {
    struct ring member;
    struct offering *next; /* with the same hash */
    VECTOR(uint32_t) slots;
    size_t turn;                       /* importers get the channels of one name in rotation */
    struct subscription *subscription; /* NULL unless the broker has been told */
    char subject[];
};

/* Other programs' requests for a collection, which are put off so that they take little time. */
struct wanted_collection {
    bool is_young;
    unsigned reach;             /* 0 if no full one is wanted */
    uint64_t young_at, full_at; /* when the last ones were started */
};

struct hub {
    struct machine *m;
    struct cluster *cluster;
    const struct broker_calls *calls;
    struct broker *broker; /* NULL until it has joined */
    struct slots slots;
    uint32_t joining;           /* the slot of the reply to JoinCluster, plus one */
    struct table requests;      /* from a number to its slot, plus one */
    uint64_t numbered, soonest; /* the last request's number, and the earliest deadline */
    struct table ties;          /* from a slot and a tie to its ticket */
    struct ring offerings;
    struct table by_subject;    /* from a hash to the first offering that has it */
    struct table listeners;     /* from a subscription's tag to its slot, plus one */
    struct table subscriptions; /* from that slot to the broker's subscription */
    uint32_t last_tag;
    VECTOR(uint32_t) publishers; /* their slots, oldest first */
    size_t anchors;              /* exports and subscriptions, which keep the program alive */
    struct wanted_collection wanted;
    struct buffer subject;
};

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

/* These two answer a primitive whose reply is only why it has failed, and one that has a value
 * before that. `why` is NULL if it has not failed. */
static void hub_answer(struct hub *hub, value reply, const char *why) {
    channel_reply(hub->m, reply, &(value){text_of(&hub->m->heap, why ? why : "")}, 1);
}

static void hub_answer_with(struct hub *hub, value reply, value result, const char *why) {
    struct heap *heap = &hub->m->heap;
    channel_reply(hub->m, reply,
                  (value[]){why ? text_of(heap, "") : result, text_of(heap, why ? why : "")}, 2);
}

/* Has the slot removed when the home of that channel ends. The main site needs no tie, since it
 * ends only with the program. The hub gives the site a ticket, which comes back to `forget`, and
 * whose cell tells which tie it is. */
static void hub_tie(struct hub *hub, uint32_t slot, enum tie tie, value channel) {
    struct site *site = site_of(hub->m, channel);
    if (site_is_main(site) || site == hub->m->site)
        return;
    uint64_t key = table_pair(tie, slot);
    value cell = slots_bundle(hub->m, &(value){value_of_integer((int64_t)key)}, 1);
    struct link *ticket = link_export(hub->m, LINK_TIE, cell_of(cell));
    table_at(&hub->ties, key)->pointer = ticket;
    sites_lock(site->sites);
    tree_watch((struct watch_request){site, ticket});
    sites_unlock(site->sites);
}

/* Removes a slot, with its ties. */
static void hub_remove(struct hub *hub, uint32_t slot) {
    for (enum tie tie = 0; tie < TIES && hub->ties.count; tie++) {
        struct link *ticket = table_get(&hub->ties, table_pair(tie, slot)).pointer;
        if (!ticket)
            continue;
        table_remove(&hub->ties, table_pair(tie, slot));
        sites_lock(hub->cluster->sites);
        tree_take_back(ticket_of(ticket));
        sites_unlock(hub->cluster->sites);
    }
    slots_remove(hub->m, &hub->slots, slot);
}

static void remove_request(struct hub *hub, uint32_t request) {
    table_remove(&hub->requests, hub->slots.all.items[request].key);
    hub_remove(hub, request);
}

/* Starts a request that awaits an answer, and returns its slot. */
static uint32_t hub_add_request(struct hub *hub, enum hub_slot kind, const value *values,
                                size_t count, int64_t milliseconds) {
    struct slot request = {.kind = kind,
                           .key = ++hub->numbered,
                           .number =
                               now(hub) + 1 + (uint64_t)(milliseconds > 0 ? milliseconds : 0)};
    uint32_t slot = slots_add(hub->m, &hub->slots, request, slots_bundle(hub->m, values, count));
    table_at(&hub->requests, request.key)->number = slot + 1;
    hub_tie(hub, slot, TIE_CALLER, values[0]);
    hub->soonest = request.number < hub->soonest ? request.number : hub->soonest;
    return slot;
}

/* A confirmation that times out is no error: its subscription is made anyway, once the broker is
 * back. */
static void hub_end_request(struct hub *hub, uint32_t request, value result, const char *why) {
    const struct slot *slot = &hub->slots.all.items[request];
    value reply = slots_bundled(&hub->slots, request)[0];
    if (slot->kind == REQUEST_CONFIRM)
        hub_answer(hub, reply, NULL);
    else
        hub_answer_with(hub, reply, result, why);
    remove_request(hub, request);
}

/* Publishes a message whose answer is for that request, and ends the request if it cannot. If
 * `subject` is NULL, the message is that answer itself. */
static void hub_ask(struct hub *hub, uint32_t request, const char *subject, struct piece text) {
    char answer[ANSWER_CHARS];
    snprintf(answer, sizeof answer, ANSWER_SUBJECT "%s.%" PRIu64, hub->cluster->host,
             hub->slots.all.items[request].key);
    const char *why = hub->calls->publish(hub->broker, subject ? subject : answer,
                                          subject ? answer : NULL, text.bytes, text.length);
    if (why)
        hub_end_request(hub, request, 0, why);
}

/* Replies once the broker has all that it has been told, so that others can count on it. */
static void hub_confirm(struct hub *hub, value reply) {
    hub_ask(hub, hub_add_request(hub, REQUEST_CONFIRM, &reply, 1, hub->cluster->patience / 2), NULL,
            (struct piece){"", 0});
}

/* The slot of the request with that number, plus one; 0 if it has ended. */
static uint32_t find_request(const struct hub *hub, uint64_t number) {
    return (uint32_t)table_get(&hub->requests, number).number;
}

/* ---- Export and Import. A name's subject spells it in hexadecimal, so no name is special to NATS.
 * Its exporters subscribe as one group, and whichever is asked answers with its host. */

enum { MOST_NAME_BYTES = 1000 };
enum { EXPORT_NAME, EXPORT_CHANNEL, EXPORT_TYPES, EXPORT_TYPE, EXPORT_REPLY };
enum { IMPORT_NAME, IMPORT_TYPES, IMPORT_TYPE, IMPORT_REPLY };
enum { KEPT_REPLY, KEPT_NAME, KEPT_TYPE }; /* by a request */

#define GROUP "tyco"

static const char *subject_of(struct hub *hub, value name) {
    struct piece text = piece_of(hub->m, name);
    buffer_truncate(&hub->subject, 0);
    buffer_add_text(&hub->subject, NAME_SUBJECT "x");
    for (size_t i = 0; i < text.length && i <= MOST_NAME_BYTES; i++)
        buffer_format(&hub->subject, "%02x", (unsigned char)text.bytes[i]);
    return hub->subject.bytes;
}

/* Reads the program's table of types. The compiler gives every Export and Import the same one, so
 * later calls only compare. */
static bool learn_types(struct hub *hub, struct piece table) {
    struct cluster *cluster = hub->cluster;
    struct wire_types types;
    if (cluster->types.count)
        return pieces_equal(table, (struct piece){cluster->types.text, cluster->types.length});
    if (!wire_types_read(&types, table))
        return false;
    wire_types_bind(&types, hub->m->image.program);
    pthread_mutex_lock(&cluster->lock);
    cluster->types = types;
    pthread_mutex_unlock(&cluster->lock);
    return true;
}

static const char *check(struct hub *hub, value name, value table, value type) {
    struct piece printed;
    uint32_t root;
    if (text_length(name) > MOST_NAME_BYTES)
        return "a name can have no more than 1000 bytes";
    return learn_types(hub, piece_of(hub->m, table)) &&
                   wire_types_root(&hub->cluster->types, piece_of(hub->m, type), &root, &printed)
               ? NULL
               : "the compiler has recorded no type for this call";
}

static uint64_t hash_of(const char *subject) {
    return hash_bytes(subject, strlen(subject));
}

/* NULL if the name is not exported. */
static struct offering *find_offering(const struct hub *hub, const char *subject) {
    struct offering *offering = table_get(&hub->by_subject, hash_of(subject)).pointer;
    while (offering && strcmp(offering->subject, subject) != 0)
        offering = offering->next;
    return offering;
}

static struct offering *add_offering(struct hub *hub, const char *subject) {
    size_t size = strlen(subject) + 1;
    struct offering *offering = memory_allocate(1, sizeof *offering + size);
    union table_value *first = table_at(&hub->by_subject, hash_of(subject));
    memcpy(offering->subject, subject, size);
    offering->next = first->pointer;
    first->pointer = offering;
    ring_append(&hub->offerings, &offering->member);
    return offering;
}

static void remove_if_empty(struct hub *hub, struct offering *offering) {
    if (offering->slots.count)
        return;
    uint64_t hash = hash_of(offering->subject);
    struct offering *first = table_get(&hub->by_subject, hash).pointer, **at = &first;
    while (*at != offering)
        at = &(*at)->next;
    *at = offering->next;
    if (first)
        table_at(&hub->by_subject, hash)->pointer = first;
    else
        table_remove(&hub->by_subject, hash);
    if (offering->subscription)
        hub->calls->unsubscribe(offering->subscription);
    ring_remove(&offering->member);
    VECTOR_FREE(&offering->slots);
    memory_free(offering);
}

static const char *announce(struct hub *hub, struct offering *offering) {
    return offering->subscription ? NULL
                                  : hub->calls->subscribe(hub->broker, offering->subject, GROUP,
                                                          TAG_NAMES, &offering->subscription);
}

/* Subscribes to the names that were exported before the program joined. */
static void names_announce(struct hub *hub) {
    RING_EACH (link, &hub->offerings) {
        const char *why = announce(hub, OWNER_OF(link, struct offering, member));
        if (why)
            cluster_report(hub->cluster, "warning: a name cannot be exported: %s", why);
    }
}

/* Whether this very export is there already. A site that is restarted may export another site's
 * channel each time, and those exports would outlive it and pile up. */
static bool is_repeated(struct hub *hub, const struct offering *offering, const value *arguments) {
    value channel = arguments[EXPORT_CHANNEL];
    if (site_of(hub->m, channel) == site_of(hub->m, arguments[EXPORT_REPLY]))
        return false;
    VECTOR_EACH (slot, &offering->slots) {
        const value *kept = slots_bundled(&hub->slots, *slot);
        if (kept[EXPORT_CHANNEL] == channel &&
            pieces_equal(piece_of(hub->m, kept[EXPORT_TYPE]),
                         piece_of(hub->m, arguments[EXPORT_TYPE])))
            return true;
    }
    return false;
}

static const char *add_export(struct hub *hub, const value *arguments) {
    const char *subject = subject_of(hub, arguments[EXPORT_NAME]);
    struct offering *offering = find_offering(hub, subject);
    offering = offering ? offering : add_offering(hub, subject);
    const char *why = hub->broker ? announce(hub, offering) : NULL;
    if (!why && !is_repeated(hub, offering, arguments)) {
        uint32_t slot =
            slots_add(hub->m, &hub->slots,
                      (struct slot){.kind = SLOT_EXPORT, .number = offering->slots.count},
                      slots_bundle(hub->m, arguments, EXPORT_REPLY));
        VECTOR_PUSH(&offering->slots, slot);
        hub_tie(hub, slot, TIE_CHANNEL, arguments[EXPORT_CHANNEL]);
        hub->anchors++;
    }
    remove_if_empty(hub, offering);
    return why;
}

static void names_export(struct hub *hub, const value *arguments) {
    const char *why =
        check(hub, arguments[EXPORT_NAME], arguments[EXPORT_TYPES], arguments[EXPORT_TYPE]);
    why = why ? why : add_export(hub, arguments);
    if (why || !hub->broker)
        hub_answer(hub, arguments[EXPORT_REPLY], why);
    else
        hub_confirm(hub, arguments[EXPORT_REPLY]);
}

static void names_withdraw(struct hub *hub, uint32_t slot) {
    struct offering *offering =
        find_offering(hub, subject_of(hub, slots_bundled(&hub->slots, slot)[EXPORT_NAME]));
    uint64_t place = hub->slots.all.items[slot].number;
    uint32_t last = VECTOR_POP(&offering->slots);
    offering->slots.items[place] = last;
    hub->slots.all.items[last].number = place;
    hub_remove(hub, slot);
    hub->anchors--;
    remove_if_empty(hub, offering);
}

/* Answers a question of who exports a name. One for a name that this program has withdrawn goes
 * back to the broker, for another exporter. */
static void names_answer(struct hub *hub, const struct delivery *question) {
    if (!*question->reply)
        return;
    if (find_offering(hub, question->subject))
        hub->calls->publish(hub->broker, question->reply, NULL, hub->cluster->host, HOST_CHARS);
    else
        hub->calls->publish(hub->broker, question->subject, question->reply, "", 0);
}

static void names_look_up(struct hub *hub, const value *arguments) {
    struct offering *offering = find_offering(hub, subject_of(hub, arguments[1]));
    value found[] = {arguments[0], 0, 0};
    if (offering) {
        const value *kept = slots_bundled(
            &hub->slots, offering->slots.items[offering->turn++ % offering->slots.count]);
        found[1] = kept[EXPORT_CHANNEL];
        found[2] = kept[EXPORT_TYPE];
    }
    agent_tell(hub->m, site_of(hub->m, arguments[2]), VERB_FOUND, found,
               offering ? COUNT_OF(found) : 1);
}

/* The peer for a host, or for this program if that is NULL; NULL if memory has run out. The hub
 * holds it until its next collection. */
static struct site *peer_for(struct hub *hub, const char *host) {
    struct cluster *cluster = hub->cluster;
    pthread_mutex_lock(&cluster->lock);
    const struct session *session = session_to(cluster, host);
    struct site *site = session ? session->site : NULL;
    sites_lock(cluster->sites);
    if (site)
        link_hold(&site->self);
    sites_unlock(cluster->sites);
    pthread_mutex_unlock(&cluster->lock);
    if (!site)
        return NULL;
    far_site_value(hub->m, site);
    sites_lock(cluster->sites);
    link_drop(&site->self);
    sites_unlock(cluster->sites);
    return site;
}

static void fetch_from(struct hub *hub, uint32_t request, const char *host) {
    struct site *peer = peer_for(hub, host);
    struct slot *slot = &hub->slots.all.items[request];
    const value *kept = slots_bundled(&hub->slots, request);
    value values[] = {value_of_integer((int64_t)slot->key), kept[KEPT_NAME], kept[KEPT_TYPE]};
    slot->kind = REQUEST_FETCH;
    if (peer)
        agent_tell(hub->m, peer, VERB_FETCH, values, COUNT_OF(values));
    else
        hub_end_request(hub, request, 0, "there is no memory");
}

static void names_fetch(struct hub *hub, uint32_t request, const struct delivery *answer) {
    if (answer->is_unheard)
        hub_end_request(hub, request, 0, NOBODY_EXPORTS);
    else if (is_host_name(answer->bytes, answer->length))
        fetch_from(hub, request, answer->bytes);
}

static void names_import(struct hub *hub, const value *arguments) {
    const char *why =
        check(hub, arguments[IMPORT_NAME], arguments[IMPORT_TYPES], arguments[IMPORT_TYPE]);
    if (why) {
        hub_answer_with(hub, arguments[IMPORT_REPLY], 0, why);
        return;
    }
    const value kept[] = {[KEPT_REPLY] = arguments[IMPORT_REPLY],
                          [KEPT_NAME] = arguments[IMPORT_NAME],
                          [KEPT_TYPE] = arguments[IMPORT_TYPE]};
    uint32_t request =
        hub_add_request(hub, REQUEST_FIND, kept, COUNT_OF(kept), hub->cluster->patience);
    if (hub->broker)
        hub_ask(hub, request, subject_of(hub, kept[KEPT_NAME]), (struct piece){"", 0});
    else
        fetch_from(hub, request, NULL);
}

/* ---- Plain NATS messages, for programs in other languages. */

enum { MOST_SUBJECT_BYTES = 1000 };

/* A subject goes into a line of the broker's protocol, so a space or a line's end in it would be
 * read as something else. */
static const char *check_subject(struct piece subject, bool has_wildcards) {
    if (subject.length > MOST_SUBJECT_BYTES)
        return "a subject can have no more than 1000 bytes";
    for (size_t start = 0, end = 0; start <= subject.length; start = ++end) {
        for (; end < subject.length && subject.bytes[end] != '.'; end++)
            if ((unsigned char)subject.bytes[end] <= ' ' || subject.bytes[end] == 0x7F)
                return "a subject can have no space or control character";
        if (end == start)
            return "a subject is made of words with single dots between them";
        bool is_rest = end == start + 1 && subject.bytes[start] == '>';
        if (!has_wildcards && (is_rest || (end == start + 1 && subject.bytes[start] == '*')))
            return "only a subscription's subject can have a wildcard";
        if (is_rest && end < subject.length)
            return "the wildcard > can only end a subject";
    }
    return NULL;
}

/* Leaves the subject in the hub's buffer. */
static const char *take_subject(struct hub *hub, value text, bool has_wildcards) {
    struct piece subject = piece_of(hub->m, text);
    const char *why = check_subject(subject, has_wildcards);
    buffer_truncate(&hub->subject, 0);
    if (!why)
        buffer_add(&hub->subject, subject.bytes, subject.length);
    return why ? why : hub->broker ? NULL : "the program has not joined a cluster";
}

/* A publisher that outruns the link to the broker is held back. */
static void plain_publish(struct hub *hub, const value *arguments) {
    const char *why = take_subject(hub, arguments[0], false);
    struct piece text = piece_of(hub->m, arguments[1]);
    why = why ? why
              : hub->calls->publish(hub->broker, hub->subject.bytes, NULL, text.bytes, text.length);
    if (why || !(hub->publishers.count || hub->calls->is_crowded(hub->broker)))
        hub_answer(hub, arguments[2], why);
    else
        VECTOR_PUSH(
            &hub->publishers,
            slots_add(hub->m, &hub->slots, (struct slot){.kind = SLOT_PUBLISHER}, arguments[2]));
}

static void plain_release_publishers(struct hub *hub) {
    if (!hub->publishers.count || hub->calls->is_crowded(hub->broker))
        return;
    VECTOR_EACH (slot, &hub->publishers) {
        hub_answer(hub, slots_value(&hub->slots, *slot), NULL);
        hub_remove(hub, *slot);
    }
    hub->publishers.count = 0;
}

/* Tags are not used again soon, since messages for a subscription that has ended may still come. */
static uint32_t new_tag(struct hub *hub) {
    do
        hub->last_tag++;
    while (hub->last_tag < TAG_FIRST_PLAIN || table_get(&hub->listeners, hub->last_tag).number);
    return hub->last_tag;
}

static void plain_subscribe(struct hub *hub, const value *arguments) {
    const char *why = take_subject(hub, arguments[0], true);
    struct subscription *subscription;
    uint32_t tag = new_tag(hub);
    why = why ? why
              : hub->calls->subscribe(hub->broker, hub->subject.bytes, NULL, tag, &subscription);
    if (why) {
        hub_answer(hub, arguments[2], why);
        return;
    }
    uint32_t slot = slots_add(hub->m, &hub->slots,
                              (struct slot){.kind = SLOT_SUBSCRIPTION, .key = tag}, arguments[1]);
    table_at(&hub->listeners, tag)->number = slot + 1;
    table_at(&hub->subscriptions, slot)->pointer = subscription;
    hub_tie(hub, slot, TIE_CALLER, arguments[2]);
    hub_tie(hub, slot, TIE_CHANNEL, arguments[1]);
    hub->anchors++;
    hub_confirm(hub, arguments[2]);
}

static void plain_unsubscribe(struct hub *hub, uint32_t slot) {
    hub->calls->unsubscribe(table_get(&hub->subscriptions, slot).pointer);
    table_remove(&hub->subscriptions, slot);
    table_remove(&hub->listeners, hub->slots.all.items[slot].key);
    hub_remove(hub, slot);
    hub->anchors--;
}

static void plain_request(struct hub *hub, const value *arguments) {
    const char *why = take_subject(hub, arguments[0], false);
    if (why)
        hub_answer_with(hub, arguments[3], 0, why);
    else
        hub_ask(hub,
                hub_add_request(hub, REQUEST_PLAIN, &arguments[3], 1, integer_of(arguments[2])),
                hub->subject.bytes, piece_of(hub->m, arguments[1]));
}

/* Returns false if the receiver is behind. It then gets no more until it answers a probe, which
 * gives the hub a slice. */
static bool deliver(struct hub *hub, const struct delivery *d) {
    struct machine *m = hub->m;
    uint64_t slot = table_get(&hub->listeners, d->tag).number;
    if (!slot || d->is_unheard)
        return true;
    value channel = slots_value(&hub->slots, slot - 1);
    if (far_is_crowded(cell_of(channel)))
        return false;
    value texts[] = {text_of(&m->heap, d->subject), text_new(&m->heap, d->bytes, d->length),
                     text_of(&m->heap, d->reply)};
    channel_reply(m, channel, texts, COUNT_OF(texts));
    scheduler_collect_if_due(&m->scheduler);
    return true;
}

static void plain_deliver(struct hub *hub) {
    const struct letter *letter = letters_next(hub->cluster, &hub->cluster->plain, false);
    for (int left = LETTERS_PER_SLICE; letter && left > 0; left--) {
        if (!deliver(hub, &letter->delivery))
            return;
        letter = letters_next(hub->cluster, &hub->cluster->plain, true);
    }
    hub->m->site->result.runnable |= letter != NULL;
}

/* ---- The hub as a site's agent. */

/* A ticket has come back, because the site that held it has ended. If that site has merely run out
 * of work, what it has asked for stands. */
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
    if (!ticket_of(link)->exit_reason)
        return;
    uint32_t kind = hub->slots.all.items[slot].kind;
    if (kind == SLOT_EXPORT)
        names_withdraw(hub, slot);
    else if (kind == SLOT_SUBSCRIPTION)
        plain_unsubscribe(hub, slot);
    else
        remove_request(hub, slot);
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
    uint32_t request = find_request(hub, (uint64_t)integer_of(arguments[0]));
    if (request)
        hub_end_request(hub, request - 1, arguments[1],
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
    uint32_t request = dot ? find_request(hub, strtoull(dot + 1, NULL, 10)) : 0;
    uint32_t kind = request ? hub->slots.all.items[request - 1].kind : 0;
    if (kind == REQUEST_FIND)
        names_fetch(hub, request - 1, answer);
    else if (kind == REQUEST_PLAIN || kind == REQUEST_CONFIRM)
        hub_end_request(hub, request - 1, text_new(&hub->m->heap, answer->bytes, answer->length),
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

static void end_late_requests(struct hub *hub) {
    uint64_t time = now(hub);
    if (time < hub->soonest)
        return;
    hub->soonest = UINT64_MAX;
    for (uint32_t i = 0; i < hub->slots.all.count; i++) {
        struct slot slot = hub->slots.all.items[i];
        if (slot.kind >= REQUEST_CONFIRM && slot.number <= time)
            hub_end_request(hub, i, 0,
                            slot.kind == REQUEST_PLAIN ? "timed out"
                                                       : "no exporter has answered in time");
        else if (slot.kind >= REQUEST_CONFIRM && slot.number < hub->soonest)
            hub->soonest = slot.number;
    }
}

/* Starts the collections that other programs have asked for, if the last was long enough ago.
 * Returns when to look again, or UINT64_MAX. */
static uint64_t collect_if_wanted(struct hub *hub) {
    struct wanted_collection *wanted = &hub->wanted;
    struct sites *sites = hub->cluster->sites;
    if (!wanted->is_young && !wanted->reach)
        return UINT64_MAX;
    uint64_t time = now(hub);
    sites_lock(sites);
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
    sites_unlock(sites);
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
    end_late_requests(hub);
    result->awaits = hub->joining || hub->requests.count || hub->publishers.count ||
                     (hub->broker && hub->anchors);
    uint64_t next = collect_if_wanted(hub);
    if (hub->requests.count && hub->soonest < next)
        next = hub->soonest;
    if (next != UINT64_MAX) {
        uint64_t time = now(hub), left = next > time ? next - time : 0;
        result->milliseconds = left < INT_MAX ? (int)left : INT_MAX;
    }
}

const struct agent hub_agent = {.take = take, .forget = forget, .work = work};
