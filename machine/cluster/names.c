/* Export and Import. A name's subject spells it in hexadecimal, so no name is special to NATS. Its
 * exporters subscribe as one group, and whichever is asked answers with its host. */
#include "machine/cluster/hub.h"

#include "machine/cluster/packet.h"
#include "machine/site/family.h"
#include "machine/site/far.h"

enum { MOST_NAME_BYTES = 1000 };
enum { EXPORT_NAME, EXPORT_CHANNEL, EXPORT_TYPES, EXPORT_TYPE, EXPORT_REPLY };
enum { IMPORT_NAME, IMPORT_TYPES, IMPORT_TYPE, IMPORT_REPLY };
enum { KEPT_REPLY, KEPT_NAME, KEPT_TYPE }; /* by an errand */

#define GROUP "tyco"

static const char *subject_of(struct hub *hub, value name) {
    struct piece text = piece_of(hub->m, name);
    buffer_truncate(&hub->subject, 0);
    buffer_add_text(&hub->subject, NAME_SUBJECT "x");
    for (size_t i = 0; i < text.length && i <= MOST_NAME_BYTES; i++)
        buffer_format(&hub->subject, "%02x", (unsigned char)text.bytes[i]);
    return hub->subject.bytes;
}

/* The compiler gives every call the same table. */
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

void names_announce(struct hub *hub) {
    RING_EACH (link, &hub->offerings) {
        const char *why = announce(hub, OWNER_OF(link, struct offering, member));
        if (why)
            cluster_report(hub->cluster, "warning: a name cannot be exported: %s", why);
    }
}

/* A site that is restarted may export another's channel each time, and that outlives it. */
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

void names_export(struct hub *hub, const value *arguments) {
    const char *why =
        check(hub, arguments[EXPORT_NAME], arguments[EXPORT_TYPES], arguments[EXPORT_TYPE]);
    why = why ? why : add_export(hub, arguments);
    if (why || !hub->broker)
        hub_answer(hub, arguments[EXPORT_REPLY], why);
    else
        hub_confirm(hub, arguments[EXPORT_REPLY]);
}

void names_withdraw(struct hub *hub, uint32_t slot) {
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

/* A question that this program can no longer answer goes back to the broker, for another. */
void names_answer(struct hub *hub, const struct delivery *question) {
    if (!*question->reply)
        return;
    if (find_offering(hub, question->subject))
        hub->calls->publish(hub->broker, question->reply, NULL, hub->cluster->host, HOST_CHARS);
    else
        hub->calls->publish(hub->broker, question->subject, question->reply, "", 0);
}

void names_look_up(struct hub *hub, const value *arguments) {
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
    family_lock(cluster->sites);
    if (site)
        link_hold(&site->self);
    family_unlock(cluster->sites);
    pthread_mutex_unlock(&cluster->lock);
    if (!site)
        return NULL;
    far_site_value(hub->m, site);
    family_lock(cluster->sites);
    link_drop(&site->self);
    family_unlock(cluster->sites);
    return site;
}

static void fetch_from(struct hub *hub, uint32_t errand, const char *host) {
    struct site *peer = peer_for(hub, host);
    struct slot *slot = &hub->slots.all.items[errand];
    const value *kept = slots_bundled(&hub->slots, errand);
    value values[] = {value_of_integer((int64_t)slot->key), kept[KEPT_NAME], kept[KEPT_TYPE]};
    slot->kind = ERRAND_FETCH;
    if (peer)
        agent_tell(hub->m, peer, VERB_FETCH, values, COUNT_OF(values));
    else
        hub_end_errand(hub, errand, 0, "there is no memory");
}

void names_fetch(struct hub *hub, uint32_t errand, const struct delivery *answer) {
    if (answer->is_unheard)
        hub_end_errand(hub, errand, 0, NOBODY_EXPORTS);
    else if (is_host_name(answer->bytes, answer->length))
        fetch_from(hub, errand, answer->bytes);
}

void names_import(struct hub *hub, const value *arguments) {
    const char *why =
        check(hub, arguments[IMPORT_NAME], arguments[IMPORT_TYPES], arguments[IMPORT_TYPE]);
    if (why) {
        hub_answer_with(hub, arguments[IMPORT_REPLY], 0, why);
        return;
    }
    const value kept[] = {[KEPT_REPLY] = arguments[IMPORT_REPLY],
                          [KEPT_NAME] = arguments[IMPORT_NAME],
                          [KEPT_TYPE] = arguments[IMPORT_TYPE]};
    uint32_t errand =
        hub_add_errand(hub, ERRAND_FIND, kept, COUNT_OF(kept), hub->cluster->patience);
    if (hub->broker)
        hub_ask(hub, errand, subject_of(hub, kept[KEPT_NAME]), (struct piece){"", 0});
    else
        fetch_from(hub, errand, NULL);
}
