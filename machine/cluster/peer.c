#include "machine/cluster/peer.h"

#include "machine/cluster/records.h"
#include "machine/cluster/session.h"
#include "machine/outside/loop.h"
#include "machine/primitives/arrays.h"
#include "machine/primitives/function.h"
#include "machine/site/copying.h"
#include "machine/site/far.h"
#include "machine/site/garbage.h"
#include "machine/site/runqueue.h"
#include "machine/site/sites.h"
#include "machine/site/tree.h"

enum {
    READ_BYTES = 1 << 18, /* in one slice */
    KEPT_BYTES = 1 << 20, /* of an empty buffer */
    MOST_COMPLAINTS = 10,
    SHOWN_BYTES = 100, /* of a name */
};

/* Notes a name that is being imported, in either direction, by which to call the program in
 * messages. */
static void peer_note_name(struct peer *peer, struct piece name) {
    if (peer->title.length)
        return;
    buffer_add_text(&peer->title, peer->session.is_caller ? "; it exports " : "; it has imported ");
    buffer_add_quoted(&peer->title, name.bytes, name.length, SHOWN_BYTES);
}

/* Reports that something that has come is dropped. */
static void peer_complain(struct peer *peer, const char *why) {
    if (++peer->complaints <= MOST_COMPLAINTS)
        cluster_report(
            peer->session.cluster, "warning: a message from another program is dropped: %s%s", why,
            peer->complaints == MOST_COMPLAINTS ? "; no more of its faults are reported" : "");
}

/* ---- Asking the other program to collect its garbage. It learns that it no longer needs a channel
 * of this one only by collecting, and an idle program never would. There are two reasons to ask:
 * this one is short of memory or descriptors, or nothing else keeps it from ending. */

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

/* Is told of a channel's slot that the other program has let go of. */
static void asks_note_release(struct peer *peer, const struct slot *slot) {
    peer->asks.has_paid |= slot->era != peer->asks.era;
}

/* What the other program lets go of when it is asked comes too late for the collection that has
 * asked. So this one collects once more. */
static void collect_again(struct peer *peer, uint64_t now) {
    struct cluster *cluster = peer->session.cluster;
    if (peer->asks.has_paid && now < peer->asks.asked_at + cluster->patience)
        agent_tell(peer->m, cluster->hub, VERB_COLLECT, &(value){value_of_integer(1)}, 1);
    peer->asks.has_paid = false;
}

/* Whether the program would end if other programs held none of its channels. */
static bool only_peers_await(const struct peer *peer) {
    const struct cluster *cluster = peer->session.cluster;
    struct sites *sites = cluster->sites;
    sites_lock(sites);
    bool only = runqueue_is_quiet(sites, 1) && sites->awaiting < atomic_load(&cluster->awaiting);
    sites_unlock(sites);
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

/* Is called in each slice. Returns whether the other program holds anything that keeps this one
 * alive. */
static bool asks_work(struct peer *peer) {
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

/* ---- Outbound: from what this program's sites tell a peer, to records for the other program. */

enum { REACH_MS = 250 };

static const struct remote *remote_of(const struct link *link) {
    return (const struct remote *)link->entry.cell;
}

/* A label's slot is its index; see labels_sent_by_machine. Only a variant from another program
 * sends a label that the type lacks, and its selector is its constructor. */
static void put_message(struct peer *peer, enum wire_record kind, const struct remote *to,
                        const struct heading *heading) {
    struct machine *m = peer->m;
    const struct wire_node *type = &peer->types->nodes[to->type];
    uint32_t label = (uint32_t)m->image.code[heading->word].number;
    size_t unknown = m->image.program->labels.count;
    const struct wire_field *field = NULL;
    for (uint32_t i = 0; i < type->count && !field && label < unknown; i++)
        field = type->fields[i].label == label ? &type->fields[i] : NULL;
    bool is_passed_on = heading->word == m->image.reply_selector + (int32_t)unknown;
    const struct constructor *answering = field ? NULL : constructor_at(m, heading->word);
    if (!is_passed_on && !field && !answering)
        machine_fail(m, m->pc, "a message to another program does not have its recorded type");
    encode_begin(peer, kind);
    encode_number(peer, to->number);
    if (is_passed_on) {
        const struct tuple *values = cell_of(m->arguments[1]);
        encode_bytes(peer, piece_of(m, m->arguments[0]));
        encode_values(peer, values->items, NULL, (size_t)values->header.extra);
    } else if (answering) {
        encode_bytes(peer, piece_of_string(constructor_name(answering)));
        encode_values(peer, m->arguments, NULL, constructor_count(answering));
    } else {
        encode_bytes(peer, field->name);
        encode_values(peer, m->arguments, field->arguments, field->count);
    }
    encode_end(peer);
    peer->has_message = true;
}

/* The ticket is kept until the other program is done with it. */
static void put_ticket(struct peer *peer, enum wire_record kind, struct link *link, int32_t batch) {
    const struct remote *to = remote_of(link);
    struct slot slot = {.kind = kind == WIRE_WAIT ? SLOT_WAIT : SLOT_PROBE, .type = to->type};
    if (kind == WIRE_WAIT)
        slot.key = slots_add(peer->m, &peer->slots, (struct slot){.kind = SLOT_WAITED_AT},
                             far_proxy(peer->m, link));
    value ticket = peer->m->arguments[0];
    bool is_reach = kind == WIRE_PROBE && !batch;
    if (is_reach)
        slot.key = (uint64_t)system_milliseconds(peer->m->options.system) + REACH_MS;
    uint32_t number = slots_add(peer->m, &peer->slots, slot, ticket);
    if (is_reach)
        VECTOR_PUSH(&peer->reaches, {number, slot.key});
    if (kind == WIRE_WAIT)
        table_at(&peer->waits, (uintptr_t)import_of(cell_of(ticket))->link)->number = number + 1;
    encode_begin(peer, kind);
    encode_number(peer, to->number);
    encode_number(peer, number);
    encode_number(peer, (uint64_t)batch);
    encode_end(peer);
}

/* Answers the probes in `reaches` that the other program has been too slow to. */
static void outbound_end_late_reaches(struct peer *peer) {
    struct slice_result *result = &peer->m->site->result;
    uint64_t now = peer->reaches.count ? (uint64_t)system_milliseconds(peer->m->options.system) : 0;
    for (; peer->reaches_done < peer->reaches.count; peer->reaches_done++) {
        struct reach reach = peer->reaches.items[peer->reaches_done];
        const struct slot *slot = slots_find(&peer->slots, reach.slot, SLOT_PROBE);
        if (!slot || slot->key != reach.due || !slots_value(&peer->slots, reach.slot))
            continue;
        if (reach.due > now) {
            result->milliseconds = loop_sooner(result->milliseconds, (int)(reach.due - now));
            break;
        }
        import_drop(peer->m->site, import_of(cell_of(slots_value(&peer->slots, reach.slot))));
        slots_store(peer->m, &peer->slots, reach.slot, 0);
    }
    if (peer->reaches_done > peer->reaches.count / 2) {
        peer->reaches.count -= peer->reaches_done;
        memmove(peer->reaches.items, peer->reaches.items + peer->reaches_done,
                peer->reaches.count * sizeof *peer->reaches.items);
        peer->reaches_done = 0;
    }
}

static void put_cancel(struct peer *peer, const struct link *link) {
    uint64_t wait = table_get(&peer->waits, (uintptr_t)far_cancelled(peer->m)).number;
    if (wait)
        encode_pair(peer, WIRE_CANCEL, remote_of(link)->number, wait);
}

static void put_import(struct peer *peer) {
    struct machine *m = peer->m;
    value request = slots_bundle(m, m->arguments, 3);
    peer_note_name(peer, piece_of(m, m->arguments[1]));
    encode_begin(peer, WIRE_IMPORT);
    encode_number(peer, slots_add(m, &peer->slots, (struct slot){.kind = SLOT_IMPORT}, request));
    encode_bytes(peer, piece_of(m, m->arguments[1]));
    encode_end(peer);
}

/* Version 1 has no record that refuses an import with a reason. But its importer shows the text of
 * a type that does not fit, so this sends one that has no method. */
static void put_types(struct peer *peer, uint32_t root, struct piece type, struct piece printed) {
    struct buffer table = {0}, refusal = {0};
    if (peer->has_data || !wire_type_needs_data(peer->types, root)) {
        wire_types_write(peer->types, peer->has_data, &table);
    } else {
        buffer_add_text(&table, "c\n");
        buffer_add_text(&refusal, "0 a type with a record, dict or set, which this program cannot "
                                  "take since it " SPEAKS_NO_DATA ": ");
        buffer_add(&refusal, printed.bytes, printed.length);
        type = (struct piece){refusal.bytes, refusal.length};
    }
    encode_bytes(peer, (struct piece){table.bytes, table.length});
    encode_bytes(peer, type);
    buffer_free(&table);
    buffer_free(&refusal);
}

static void put_copies_wanted(struct peer *peer) {
    const struct wire_node *copies = &peer->types->nodes[peer->types->count - 1];
    if (copies->kind != WIRE_COPIES)
        return;
    encode_begin(peer, WIRE_COPIES_WANTED);
    encode_number(peer, copies->count);
    for (uint32_t i = 0; i < copies->count; i++) {
        encode_number(peer, copies->fields[i].count);
        encode_bytes(peer, copies->fields[i].name);
    }
    encode_end(peer);
}

static void put_export(struct peer *peer, bool is_found) {
    struct machine *m = peer->m;
    struct piece printed;
    uint32_t root;
    is_found =
        is_found && wire_types_root(peer->types, piece_of(m, m->arguments[2]), &root, &printed);
    encode_begin(peer, is_found ? WIRE_EXPORTED : WIRE_ABSENT);
    encode_number(peer, (uint64_t)integer_of(m->arguments[0]));
    if (is_found) {
        put_types(peer, root, piece_of(m, m->arguments[2]), printed);
        encode_values(peer, &m->arguments[1], &root, 1);
    }
    encode_end(peer);
}

static void outbound_take(struct peer *peer, const struct heading *heading) {
    struct link *link = (struct link *)heading->target;
    peer->was_busy = true;
    switch (heading->kind) {
    case RECORD_SEND:
        put_message(peer, link->kind == LINK_WAIT ? WIRE_GRANT : WIRE_SEND, remote_of(link),
                    heading);
        break;
    case RECORD_RETURN:
        put_message(peer, WIRE_RETURN, remote_of(link), heading);
        break;
    case RECORD_WAIT:
        put_ticket(peer, WIRE_WAIT, link, 0);
        break;
    case RECORD_PROBE:
        put_ticket(peer, WIRE_PROBE, link, heading->word);
        break;
    case RECORD_CANCEL:
        put_cancel(peer, link);
        break;
    case RECORD_AGENT:
        if (heading->word == VERB_FETCH)
            put_import(peer);
        else
            put_export(peer, heading->count > 1);
        break;
    default: /* nothing is launched here, and this is not the main site */
        break;
    }
}

static void release(struct peer *peer, const struct remote *remote) {
    struct holding *holding = table_get(&peer->holdings, remote->number).pointer;
    table_remove(&peer->remotes, table_pair(remote->number, remote->type));
    if (--holding->remotes)
        return;
    encode_pair(peer, WIRE_RELEASE, remote->number, holding->receipts);
    table_remove(&peer->holdings, remote->number);
    memory_free(holding);
}

/* Tells the other program that nobody here holds one of its channels or tickets any more. */
static void outbound_forget(struct peer *peer, struct link *link) {
    const struct remote *remote = remote_of(link);
    if (link->kind == LINK_WAIT && table_get(&peer->tickets, remote->number).pointer == link)
        table_remove(&peer->tickets, remote->number);
    if (link->kind == LINK_CHANNEL)
        release(peer, remote);
    else
        encode_pair(peer, WIRE_DONE, remote->number, 0);
}

/* ---- Inbound: from the other program's records, to what a peer tells this program's sites. Each
 * function that takes a record returns NULL, or why it is dropped. */

enum { SHOWN_TYPE_BYTES = 2000 }; /* of the other program's type */

static const char malformed[] = "it is malformed";
static const char not_given[] = "it is for a channel that was never given to that program";

static bool is_done(const struct reader *r) {
    return !r->malformed && r->next == r->end;
}

/* These two return NULL for a service. */
static struct import *import_in(const struct peer *peer, uint64_t slot) {
    value channel = slots_value(&peer->slots, slot);
    return value_is_proxy(channel) ? import_of(cell_of(channel)) : NULL;
}

static struct link *link_in(const struct peer *peer, uint64_t slot) {
    return import_in(peer, slot) ? import_in(peer, slot)->link : NULL;
}

/* Puts a message's arguments in the machine's, and its label in the heading. `type` is NULL if the
 * channel has not been given. */
static const char *get_message(struct peer *peer, struct reader r, struct piece name, size_t count,
                               const struct wire_node *type, struct heading *heading) {
    struct machine *m = peer->m;
    const struct wire_field *field = type ? wire_field_named(type, name) : NULL;
    uint32_t unknown = (uint32_t)m->image.program->labels.count,
             label = field ? field->label : unknown;
    if (!type || (field ? field->count != count : type->kind == WIRE_CLOSED)) {
        decode_refuse(peer, r, count);
        return !type ? not_given : field ? MISTYPED : "its channel has no method with that label";
    }
    struct wanted wanted = {count, field ? field->arguments : NULL, label == unknown};
    heading->word = m->image.reply_selector + (int32_t)label;
    heading->count = label == unknown ? 2 : count;
    if (label != unknown)
        return decode_values(peer, r, wanted, m->arguments);
    struct tuple *values = array_allocate(m, (int64_t)count);
    memset(values->items, 0, count * sizeof(value));
    m->arguments[0] = text_new(&m->heap, name.bytes, name.length);
    m->arguments[1] = value_of_cell(values);
    return decode_values(peer, r, wanted, values->items);
}

/* A service, such as `io`, is run by the main site, which therefore holds any channel to reply
 * to. */
static void ask_service(struct machine *m, const struct channel *service, struct heading heading) {
    uint32_t primitive = service_table(service)->primitives[m->image.code[heading.word].number];
    if (primitive != PRIMITIVE_host_call)
        m->far->ask_main(m, primitive_function(primitive), m->arguments, heading.count);
}

static const char *take_message(struct peer *peer, struct reader *r, enum wire_record kind) {
    uint64_t number = decode_number(r);
    struct piece name = decode_bytes(r);
    uint64_t count = decode_number(r);
    const struct slot *slot =
        slots_find(&peer->slots, number, kind == WIRE_GRANT ? SLOT_WAIT : SLOT_CHANNEL);
    if (r->malformed || count > (uint64_t)(r->end - r->next))
        return malformed;
    struct heading heading = {.kind = kind == WIRE_RETURN ? RECORD_RETURN : RECORD_SEND};
    const char *why = get_message(peer, *r, name, (size_t)count,
                                  slot ? &peer->types->nodes[slot->type] : NULL, &heading);
    if (why)
        return why;
    struct link *link = link_in(peer, number);
    if (kind == WIRE_GRANT &&
        site_has_ended(link->home)) { /* the message goes back to its channel */
        link = link_in(peer, slot->key);
        heading.kind = RECORD_RETURN;
    }
    heading.target = link;
    if (link)
        pack_record(peer->m, link->home, heading, peer->m->arguments);
    else
        ask_service(peer->m, cell_of(slots_value(&peer->slots, number)), heading);
    return NULL;
}

/* An object of the other program waits at a channel of this one, or a sender there probes it for
 * room. An object at a service, or in a site that has ended, waits for ever. */
static const char *take_ticket(struct peer *peer, struct reader *r, bool waits) {
    uint64_t number = decode_number(r), ticket = decode_number(r), batch = decode_number(r);
    const struct slot *slot = slots_find(&peer->slots, number, SLOT_CHANNEL);
    if (!is_done(r) || ticket > UINT32_MAX || batch > BACKLOG_BATCH)
        return malformed;
    if (!slot)
        return not_given;
    struct link *link = link_in(peer, number);
    if (!link || site_has_ended(link->home)) {
        if (!waits)
            encode_pair(peer, WIRE_DONE, ticket, 0);
        return NULL;
    }
    struct remote *remote = remote_new(peer, (uint32_t)ticket, slot->type);
    if (waits) {
        struct ticket *own = far_send_ticket(peer->m, import_in(peer, number), remote);
        table_at(&peer->tickets, ticket)->pointer = own;
    } else {
        pack_with_ticket(peer->m, (struct heading){RECORD_PROBE, (int32_t)batch, link, 1},
                         LINK_PROBE, remote);
    }
    return NULL;
}

/* `which` is the ticket plus one, or 0 for the newest. */
static const char *take_cancel(struct peer *peer, uint64_t number, uint64_t which) {
    if (!slots_find(&peer->slots, number, SLOT_CHANNEL))
        return not_given;
    struct import *channel = import_in(peer, number);
    if (!channel || !ring_first(&channel->tickets))
        return NULL;
    struct ticket *ticket =
        which ? table_get(&peer->tickets, which - 1).pointer : ticket_in(channel->tickets.before);
    if (ticket && ticket->member.after)
        far_cancel(peer->m, ticket);
    return NULL;
}

static const char *take_done(struct peer *peer, uint64_t number) {
    const struct slot *wait = slots_find(&peer->slots, number, SLOT_WAIT);
    if (!wait && !slots_find(&peer->slots, number, SLOT_PROBE))
        return not_given;
    if (wait) {
        slots_remove(peer->m, &peer->slots, (uint32_t)wait->key);
        table_remove(&peer->waits, (uintptr_t)link_in(peer, number));
    }
    if (import_in(peer, number))
        import_drop(peer->m->site, import_in(peer, number));
    slots_remove(peer->m, &peer->slots, (uint32_t)number);
    return NULL;
}

static const char *take_release(struct peer *peer, uint64_t number, uint64_t count) {
    struct slot *slot = slots_find(&peer->slots, number, SLOT_CHANNEL);
    if (!slot || count > slot->number)
        return not_given;
    slot->number -= count;
    if (!slot->number) {
        asks_note_release(peer, slot);
        table_remove(&peer->given, slot->key);
        slots_remove(peer->m, &peer->slots, (uint32_t)number);
    }
    return NULL;
}

static const char *take_pair(struct peer *peer, struct reader *r, enum wire_record kind) {
    uint64_t first = decode_number(r), second = decode_number(r);
    if (!is_done(r))
        return malformed;
    return kind == WIRE_CANCEL ? take_cancel(peer, first, second)
           : kind == WIRE_DONE ? take_done(peer, first)
                               : take_release(peer, first, second);
}

static const char *take_import(struct peer *peer, struct reader *r) {
    struct machine *m = peer->m;
    uint64_t ticket = decode_number(r);
    struct piece name = decode_bytes(r);
    if (!is_done(r) || ticket > UINT32_MAX)
        return malformed;
    peer_note_name(peer, name);
    value values[] = {value_of_integer((int64_t)ticket),
                      text_new(&m->heap, name.bytes, name.length), far_site_value(m, m->site)};
    agent_tell(m, peer->session.cluster->hub, VERB_LOOK_UP, values, COUNT_OF(values));
    return NULL;
}

/* Returns the channel, or says in `why` that it does not fit. */
static value get_export(struct peer *peer, struct reader *r, struct piece wanted,
                        struct buffer *why) {
    struct piece table = decode_bytes(r), type = decode_bytes(r), our_text = {"", 0}, their_text;
    struct wire_types theirs;
    struct buffer where = {0};
    uint32_t our_root = 0, their_root;
    value channel = 0;
    bool is_readable = decode_number(r) == 1 &&
                       wire_types_root(peer->types, wanted, &our_root, &our_text) &&
                       wire_types_read(&theirs, table);
    if (!is_readable || !wire_types_root(&theirs, type, &their_root, &their_text)) {
        buffer_add_text(why, "the exporter's answer is malformed");
    } else if (!peer->has_data && wire_type_needs_data(peer->types, our_root)) {
        buffer_format(why,
                      "it is imported as %.*s, which holds a record, dict or set, but its "
                      "exporter " SPEAKS_NO_DATA,
                      (int)our_text.length, our_text.bytes);
    } else if (!wire_types_fit(peer->types, our_root, &theirs, their_root, &where)) {
        buffer_format(
            why, "the types disagree: it is exported as %.*s, and imported as %.*s%s",
            (int)(their_text.length < SHOWN_TYPE_BYTES ? their_text.length : SHOWN_TYPE_BYTES),
            their_text.bytes, (int)our_text.length, our_text.bytes, buffer_text(&where));
    }
    buffer_free(&where);
    if (is_readable)
        wire_types_free(&theirs);
    if (why->length)
        decode_refuse(peer, *r, 1);
    else if (decode_values(peer, *r, (struct wanted){1, &our_root, false}, &channel))
        buffer_add_text(why, "the exporter's answer is malformed");
    return why->length ? 0 : channel;
}

static const char *take_export(struct peer *peer, struct reader *r, bool is_found) {
    struct machine *m = peer->m;
    uint64_t number = decode_number(r);
    if (r->malformed || !slots_find(&peer->slots, number, SLOT_IMPORT))
        return "it answers no Import";
    const value *request = slots_bundled(&peer->slots, number); /* as for VERB_FETCH */
    struct buffer why = {0};
    value values[] = {request[0], is_found ? get_export(peer, r, piece_of(m, request[2]), &why) : 0,
                      0};
    values[2] = text_of(&m->heap, is_found ? buffer_text(&why) : NOBODY_EXPORTS);
    agent_tell(m, peer->session.cluster->hub, VERB_FETCHED, values, COUNT_OF(values));
    slots_remove(m, &peer->slots, (uint32_t)number);
    buffer_free(&why);
    return NULL;
}

static const char *take_collect(struct peer *peer, struct reader *r) {
    uint64_t reach = is_done(r) ? 1 : decode_number(r);
    if (!is_done(r))
        return malformed;
    value wanted = value_of_integer(reach < GARBAGE_REACH ? (int64_t)reach : GARBAGE_REACH);
    agent_tell(peer->m, peer->session.cluster->hub, VERB_COLLECT, &wanted, 1);
    return NULL;
}

/* With very many exceptions it is as well to copy nothing. */
static const char *take_copies_wanted(struct peer *peer, struct reader *r) {
    struct copies_wanted wanted = {.count = decode_count(r)};
    for (size_t i = 0; i < wanted.count; i++) {
        uint64_t count = decode_number(r);
        struct piece label = decode_bytes(r);
        wanted.exceptions[i % MOST_EXCEPTIONS] = variant_hash(label.bytes, label.length, count);
    }
    if (!is_done(r) || atomic_load(&peer->m->site->copies_wanted))
        return malformed;
    struct copies_wanted *kept = wanted.count <= MOST_EXCEPTIONS ? malloc(sizeof *kept) : NULL;
    if (kept)
        *kept = wanted;
    atomic_store(&peer->m->site->copies_wanted, kept);
    return NULL;
}

static const char *take_record(struct peer *peer, struct reader *r) {
    uint64_t kind = decode_number(r);
    peer->was_busy |= kind != WIRE_COLLECT;
    switch (r->malformed ? UINT64_MAX : kind) {
    case WIRE_IMPORT:
        return take_import(peer, r);
    case WIRE_EXPORTED:
    case WIRE_ABSENT:
        return take_export(peer, r, kind == WIRE_EXPORTED);
    case WIRE_SEND:
    case WIRE_RETURN:
    case WIRE_GRANT:
        return take_message(peer, r, (enum wire_record)kind);
    case WIRE_WAIT:
    case WIRE_PROBE:
        return take_ticket(peer, r, kind == WIRE_WAIT);
    case WIRE_CANCEL:
    case WIRE_DONE:
    case WIRE_RELEASE:
        return take_pair(peer, r, (enum wire_record)kind);
    case WIRE_COLLECT:
        return take_collect(peer, r);
    case WIRE_COPIES_WANTED:
        return peer->has_data ? take_copies_wanted(peer, r) : malformed;
    default:
        return malformed;
    }
}

static void inbound_take(struct peer *peer, struct piece record) {
    const char *why =
        take_record(peer, &(struct reader){record.bytes, record.bytes + record.length, false});
    if (why)
        peer_complain(peer, why);
}

/* ---- The peer as a site's agent. */

static struct peer *peer_of(struct machine *m) {
    struct peer *peer = m->site->agency;
    peer->m = m;
    return peer;
}

static void take(struct machine *m, const struct heading *heading) {
    outbound_take(peer_of(m), heading);
}

static void forget(struct machine *m, struct link *link) {
    outbound_forget(peer_of(m), link);
}

static void empty(struct buffer *buffer) {
    if (buffer->capacity > KEPT_BYTES)
        buffer_free(buffer);
    buffer->length = 0;
}

static void take_records(struct peer *peer) {
    struct machine *m = peer->m;
    size_t most = m->options.max_heap && m->options.max_heap < MOST_RECORD_BYTES
                      ? m->options.max_heap
                      : MOST_RECORD_BYTES;
    const char *next = peer->in.bytes, *end = next + peer->in.length;
    while ((size_t)(end - next) >= RECORD_LENGTH_BYTES) {
        const char *bytes = next;
        size_t length = (size_t)fixed_get(&bytes, RECORD_LENGTH_BYTES);
        if (length > most)
            machine_fail(m, m->pc,
                         "another program has sent a message of %zu bytes, and the limit is %zu",
                         length, most);
        if (length > (size_t)(end - bytes))
            break;
        inbound_take(peer, (struct piece){bytes, length});
        scheduler_collect_if_due(&m->scheduler);
        next = bytes + length;
    }
    if (next == end) {
        empty(&peer->in);
    } else if (next > peer->in.bytes) {
        memmove(peer->in.bytes, next, (size_t)(end - next));
        peer->in.length = (size_t)(end - next);
    }
}

/* Returns how the session has ended, once all that it has brought has been read. */
static enum ending read_session(struct peer *peer) {
    struct cluster *cluster = peer->session.cluster;
    pthread_mutex_lock(&cluster->lock);
    size_t ready = spool_length(&peer->session.in);
    enum ending ending = ready > READ_BYTES ? ENDING_NONE : peer->session.ending;
    bool has_data = peer->session.has_data || peer->session.is_local;
    pthread_mutex_unlock(&cluster->lock);
    if (!ready)
        return ending;
    if (has_data && !peer->has_data)
        put_copies_wanted(peer);
    peer->has_data |= has_data;
    peer->m->site->result.runnable = ready > READ_BYTES;
    ready = ready > READ_BYTES ? READ_BYTES : ready;
    char *room = buffer_reserve(&peer->in, ready);
    pthread_mutex_lock(&cluster->lock);
    peer->in.length += session_read(&peer->session, room, ready);
    pthread_mutex_unlock(&cluster->lock);
    take_records(peer);
    return ending;
}

/* What waits to be confirmed counts against the heap limit, as this site's. */
static void write_session(struct peer *peer) {
    struct cluster *cluster = peer->session.cluster;
    pthread_mutex_lock(&cluster->lock);
    if (peer->out.length)
        session_write(&peer->session, peer->out.bytes, peer->out.length, peer->has_message);
    peer->m->site->result.usage.bytes += spool_length(&peer->session.out);
    pthread_mutex_unlock(&cluster->lock);
    empty(&peer->out);
    peer->has_message = false;
}

static void end_site(struct peer *peer, enum ending ending) {
    struct site *site = peer->m->site;
    struct buffer *why = &peer->in;
    why->length = 0;
    if (ending == ENDING_SILENCE)
        buffer_format(why, "another program has been out of reach for %u ms",
                      peer->session.cluster->patience);
    else
        buffer_add_text(why, ending == ENDING_MEMORY
                                 ? "there is no memory for the messages of another program"
                                 : "another program has failed, or has lost contact with this one");
    buffer_add_text(why, buffer_text(&peer->title));
    struct exit_reason *reason = exit_reason_new(site->sites, why, NULL, false);
    sites_lock(site->sites);
    if (ending == ENDING_CLEAN)
        tree_stop(site);
    else
        tree_fail(site, reason);
    sites_unlock(site->sites);
    exit_reason_release(reason);
}

static void set_awaits(struct peer *peer, bool awaits) {
    atomic_size_t *count = &peer->session.cluster->awaiting;
    if (awaits && !peer->awaits)
        atomic_fetch_add(count, 1);
    if (!awaits && peer->awaits)
        atomic_fetch_sub(count, 1);
    peer->awaits = awaits;
}

static bool is_watched(struct site *site) {
    sites_lock(site->sites);
    bool watched = tree_is_watched(site);
    sites_unlock(site->sites);
    return watched;
}

static void work(struct machine *m) {
    struct peer *peer = peer_of(m);
    enum ending ending = read_session(peer);
    outbound_end_late_reaches(peer);
    bool is_held = asks_work(peer);
    set_awaits(peer, !peer->session.is_local && (is_held || is_watched(m->site)));
    m->site->result.awaits = peer->awaits || m->site->result.pauses;
    write_session(peer);
    if (ending)
        end_site(peer, ending);
}

/* The peer's site has ended. Its machine collects no more, so the slots, which are roots of its
 * heap, may be freed. */
static void close_peer(struct machine *m) {
    struct peer *peer = peer_of(m);
    struct cluster *cluster = peer->session.cluster;
    set_awaits(peer, false);
    pthread_mutex_lock(&cluster->lock);
    session_say_goodbye(&peer->session,
                        m->site->agenda.exit_reason && !m->site->agenda.exit_reason->failed);
    peer_free(peer);
    pthread_mutex_unlock(&cluster->lock);
}

static const struct agent peer_agent = {take, forget, work, close_peer};

struct session *peer_new(struct cluster *cluster) {
    struct peer *peer = calloc(1, sizeof *peer);
    struct site *site = peer ? sites_add_agent(cluster->sites, NULL, &peer_agent, peer) : NULL;
    if (!site) {
        free(peer);
        return NULL;
    }
    peer->types = &cluster->types;
    peer->was_busy = true;
    peer->session.site = site;
    session_open(&peer->session, cluster);
    sites_wake(site);
    return &peer->session;
}

/* Its tables and buffers lie in its machine's pool, and go with that. */
void peer_free(struct peer *peer) {
    session_close(&peer->session);
    free(peer);
}
