/* From what this program's sites tell a peer, to records for the other program. */
#include "machine/cluster/encode.h"
#include "machine/outside/loop.h"
#include "machine/site/far.h"

enum { REACH_MS = 250 };

static const struct remote *remote_of(const struct link *link) {
    return (const struct remote *)link->entry.cell;
}

/* A label's slot is its index; see labels_sent_by_machine. */
static void put_message(struct peer *peer, enum wire_record kind, const struct remote *to,
                        const struct heading *heading) {
    struct machine *m = peer->m;
    const struct wire_node *type = &peer->types->nodes[to->type];
    uint32_t label = (uint32_t)m->image.code[heading->word].number;
    const struct wire_field *field = NULL;
    for (uint32_t i = 0; i < type->count && !field; i++)
        field = type->fields[i].label == label ? &type->fields[i] : NULL;
    bool is_unknown = label == m->image.program->labels.count;
    if (!is_unknown && !field)
        machine_fail(m, m->pc, "a message to another program does not have its recorded type");
    encode_begin(peer, kind);
    encode_number(peer, to->number);
    if (is_unknown) {
        const struct tuple *values = cell_of(m->arguments[1]);
        encode_bytes(peer, piece_of(m, m->arguments[0]));
        encode_values(peer, values->items, NULL, (size_t)values->header.extra);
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

void outbound_end_late_reaches(struct peer *peer) {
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

static void put_export(struct peer *peer, bool is_found) {
    struct machine *m = peer->m;
    struct piece printed;
    uint32_t root;
    is_found =
        is_found && wire_types_root(peer->types, piece_of(m, m->arguments[2]), &root, &printed);
    encode_begin(peer, is_found ? WIRE_EXPORTED : WIRE_ABSENT);
    encode_number(peer, (uint64_t)integer_of(m->arguments[0]));
    if (is_found) {
        encode_bytes(peer, (struct piece){peer->types->text, peer->types->length});
        encode_bytes(peer, piece_of(m, m->arguments[2]));
        encode_values(peer, &m->arguments[1], &root, 1);
    }
    encode_end(peer);
}

void outbound_take(struct peer *peer, const struct heading *heading) {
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

void outbound_forget(struct peer *peer, struct link *link) {
    const struct remote *remote = remote_of(link);
    if (link->kind == LINK_CHANNEL)
        table_remove(&peer->remotes, table_pair(remote->number, remote->type));
    if (link->kind == LINK_WAIT && table_get(&peer->tickets, remote->number).pointer == link)
        table_remove(&peer->tickets, remote->number);
    encode_pair(peer, link->kind == LINK_CHANNEL ? WIRE_RELEASE : WIRE_DONE, remote->number,
                remote->receipts);
}
