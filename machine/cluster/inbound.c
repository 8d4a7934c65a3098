/* From the other program's records, to what a peer tells this program's sites. Each function that
 * takes a record returns NULL, or why it is dropped. */
#include "machine/cluster/decode.h"
#include "machine/cluster/encode.h"
#include "machine/primitives/arrays.h"
#include "machine/primitives/function.h"
#include "machine/site/far.h"
#include "machine/site/garbage.h"

enum { SHOWN_BYTES = 2000 }; /* of the other program's type */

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

/* Puts a message's arguments in the machine's, and its label in the heading. */
static const char *get_message(struct peer *peer, struct reader r, struct piece name, size_t count,
                               uint32_t type, struct heading *heading) {
    struct machine *m = peer->m;
    const struct wire_field *field = wire_field_named(&peer->types->nodes[type], name);
    uint32_t unknown = (uint32_t)m->image.program->labels.count,
             label = field ? field->label : unknown;
    if (!field && peer->types->nodes[type].kind == WIRE_CLOSED)
        return "its channel has no method with that label";
    if ((field && field->count != count) ||
        !decode_check(peer, r, field ? field->arguments : NULL, count) ||
        (label == unknown && !decode_check(peer, r, NULL, count)))
        return "its values do not have the types that its channel takes";
    heading->word = m->image.reply_selector + (int32_t)label;
    heading->count = label == unknown ? 2 : count;
    if (label != unknown) {
        decode_make(peer, r, field->arguments, count, m->arguments);
        return NULL;
    }
    struct tuple *values = array_allocate(m, (int64_t)count);
    decode_make(peer, r, NULL, count, values->items);
    m->arguments[0] = text_new(&m->heap, name.bytes, name.length);
    m->arguments[1] = value_of_cell(values);
    return NULL;
}

/* The main site does the work, and so holds any channel to reply to. */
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
    const char *why =
        slot ? get_message(peer, *r, name, (size_t)count, slot->type, &heading) : not_given;
    if (why) {
        decode_refuse(peer, *r, (size_t)count);
        return why;
    }
    struct link *link = link_in(peer, number);
    if (kind == WIRE_GRANT && site_has_ended(link->home)) { /* its objects take nothing with them */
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

/* An object at a service, or in a site that has ended, waits for ever. */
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
                       decode_check(peer, *r, &our_root, 1) && wire_types_read(&theirs, table);
    if (!is_readable || !wire_types_root(&theirs, type, &their_root, &their_text)) {
        buffer_add_text(why, "the exporter's answer is malformed");
    } else if (!wire_types_fit(peer->types, our_root, &theirs, their_root, &where)) {
        buffer_format(why, "the types disagree: it is exported as %.*s, and imported as %.*s%s",
                      (int)(their_text.length < SHOWN_BYTES ? their_text.length : SHOWN_BYTES),
                      their_text.bytes, (int)our_text.length, our_text.bytes, buffer_text(&where));
    }
    buffer_free(&where);
    if (is_readable)
        wire_types_free(&theirs);
    if (why->length)
        decode_refuse(peer, *r, 1);
    else
        decode_make(peer, *r, &our_root, 1, &channel);
    return channel;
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
    default:
        return malformed;
    }
}

void inbound_take(struct peer *peer, struct piece record) {
    const char *why =
        take_record(peer, &(struct reader){record.bytes, record.bytes + record.length, false});
    if (why)
        peer_complain(peer, why);
}
