/* Plain NATS messages, for programs in other languages. */
#include "machine/cluster/hub.h"

#include "machine/site/far.h"

enum { MOST_SUBJECT_BYTES = 1000, LETTERS_PER_SLICE = 1024 };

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
void plain_publish(struct hub *hub, const value *arguments) {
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

void plain_release_publishers(struct hub *hub) {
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
    while (hub->last_tag < TAG_OF_SLOT || table_get(&hub->listeners, hub->last_tag).number);
    return hub->last_tag;
}

void plain_subscribe(struct hub *hub, const value *arguments) {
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

void plain_unsubscribe(struct hub *hub, uint32_t slot) {
    hub->calls->unsubscribe(table_get(&hub->subscriptions, slot).pointer);
    table_remove(&hub->subscriptions, slot);
    table_remove(&hub->listeners, hub->slots.all.items[slot].key);
    hub_remove(hub, slot);
    hub->anchors--;
}

void plain_request(struct hub *hub, const value *arguments) {
    const char *why = take_subject(hub, arguments[0], false);
    if (why)
        hub_answer_with(hub, arguments[3], 0, why);
    else
        hub_ask(hub,
                hub_add_errand(hub, ERRAND_REQUEST, &arguments[3], 1, integer_of(arguments[2])),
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

void plain_deliver(struct hub *hub) {
    const struct letter *letter = letters_next(hub->cluster, &hub->cluster->plain, false);
    for (int left = LETTERS_PER_SLICE; letter && left > 0; left--) {
        if (!deliver(hub, &letter->delivery))
            return;
        letter = letters_next(hub->cluster, &hub->cluster->plain, true);
    }
    hub->m->site->result.runnable |= letter != NULL;
}
