#include "machine/site/far.h"

#include "machine/site/callers.h"
#include "machine/site/home.h"
#include "machine/site/parcel.h"
#include "machine/site/tree.h"

enum {
    MOST_PROBES = 8,
    WORDS_PER_WEIGHT = 32, /* so a large message counts as several */
    OVERFLOWS_BEFORE_HOLDING = 4,
    MOST_SHORTAGES = 16, /* that one request waits through, while others take what is freed */
};

/* For a body that has sent to a crowded channel. The scheduler can hold back only a whole turn's
 * processes together, bystanders included. So the first few times it splits them into turns of
 * their own, and only those that go on sending are held. */
static void hold_sender(struct machine *m, struct import *import) {
    entries_make_young(&m->site->imports, &import->entry);
    if (++import->overflows > OVERFLOWS_BEFORE_HOLDING)
        scheduler_hold(&m->scheduler, &import->held);
    else
        scheduler_scatter(&m->scheduler);
}

static void send_probe(struct machine *m, struct proxy *proxy, int32_t batch) {
    pack_with_ticket(m, (struct heading){RECORD_PROBE, batch, proxy->import->link, 1}, LINK_PROBE,
                     proxy);
    proxy->import->probes++;
}

/* Counts a record of so many words, and after each batch sends a probe. `may_hold` is whether a
 * body is running, which can be held back. */
ALWAYS_INLINE void note_sent(struct machine *m, struct proxy *proxy, size_t words, bool may_hold) {
    struct import *import = proxy->import;
    size_t weight = import->weight + 1 + words / WORDS_PER_WEIGHT;
    import->weight = weight < BACKLOG_BATCH ? (uint32_t)weight : 0;
    import->batch++;
    if (weight >= BACKLOG_BATCH) {
        send_probe(m, proxy, (int32_t)import->batch);
        import->batch = 0;
    }
    if (far_is_crowded(proxy) && may_hold && !m->scheduler.backlog.is_off)
        hold_sender(m, import);
}

static void send_record(struct machine *m, struct proxy *proxy, struct heading heading,
                        const value *values, bool may_hold) {
    note_sent(m, proxy, pack_record(m, proxy->import->link->home, heading, values), may_hold);
}

static void send_message(struct machine *m, struct proxy *proxy, int32_t selector,
                         const value *arguments, size_t count, bool may_hold) {
    const struct link *link = proxy->import->link;
    size_t words = pack_plain_send(m->site, link, selector, arguments, count);
    if (words)
        note_sent(m, proxy, words, may_hold);
    else
        send_record(m, proxy, (struct heading){RECORD_SEND, selector, link, count}, arguments,
                    may_hold);
}

/* For data whose content is here. The answer to a RECORD_QUESTION counts on that content, so a
 * probe follows, which keeps it alive until the answer has come. */
__attribute__((noinline)) static void ask_data(struct machine *m, struct proxy *proxy,
                                               int32_t selector, const value *arguments,
                                               size_t count, bool may_hold) {
    enum record_kind kind = value_is_proxy(arguments[0]) ? RECORD_SEND : RECORD_QUESTION;
    send_record(m, proxy, (struct heading){kind, selector, proxy->import->link, count}, arguments,
                may_hold);
    if (kind == RECORD_QUESTION)
        send_probe(m, proxy, 0);
}

/* A message for a site that has ended is packed all the same, so that the handles in it leave this
 * site and are closed. */
static void far_send(struct machine *m, struct channel *channel, int32_t selector,
                     const value *arguments, size_t count, bool may_hold) {
    struct proxy *proxy = (struct proxy *)channel;
    if (channel->header.extra == CHANNEL_MIXED)
        home_deliver(m, channel, selector, arguments, count);
    else if (UNLIKELY(proxy->content))
        ask_data(m, proxy, selector, arguments, count, may_hold);
    else
        send_message(m, proxy, selector, arguments, count, may_hold);
}

struct ticket *far_send_ticket(struct machine *m, struct import *channel, void *cell) {
    struct ticket *ticket =
        pack_with_ticket(m, (struct heading){RECORD_WAIT, 0, channel->link, 1}, LINK_WAIT, cell);
    ticket->channel = channel->link;
    ring_append(&channel->tickets, &ticket->member);
    return ticket;
}

/* The home only looks the address up among its imports. No other link can have come to have it by
 * then, since this ticket is not freed before the record has been posted. */
void far_cancel(struct machine *m, struct ticket *ticket) {
    ring_remove(&ticket->member);
    pack_record(m, ticket->channel->home, (struct heading){RECORD_CANCEL, 0, ticket->channel, 1},
                &(value){value_of_integer((intptr_t)&ticket->link)});
}

void far_cancel_all(struct machine *m) {
    ENTRIES_EACH (entry, &m->site->imports)
        RING_EACH (member, &import_at(entry)->tickets)
            far_cancel(m, ticket_in(member));
}

/* Sends a ticket for each waiting object that has none. No message will come from a site that has
 * ended, so objects that wait there are dropped instead. */
static void ask_for_messages(struct machine *m, struct proxy *proxy) {
    struct import *import = proxy->import;
    if (site_has_ended(import->link->home) && !import->asked) {
        waiters_clear(&import->objects);
        import->waiting = 0;
    }
    for (; import->asked < import->waiting && !site_has_ended(import->link->home); import->asked++)
        far_send_ticket(m, import, proxy);
}

static void far_wait(struct machine *m, struct frame *frame, struct channel *channel) {
    if (channel->header.extra == CHANNEL_MIXED) {
        home_wait(m, frame, channel);
        return;
    }
    struct import *import = import_of(channel);
    entries_make_young(&m->site->imports, &import->entry);
    queue_push(&m->heap, &import->objects.queue, frame);
    import->waiting++;
    ask_for_messages(m, (struct proxy *)channel);
}

void far_receive(struct machine *m, struct proxy *proxy, int32_t selector, size_t count) {
    struct import *import = proxy->import;
    if (!import->waiting) {
        pack_record(m, import->link->home,
                    (struct heading){RECORD_RETURN, selector, import->link, count}, m->arguments);
        return;
    }
    import->waiting--;
    entries_make_young(&m->site->imports, &import->entry);
    channel_wake(m, waiters_take(m, &import->objects),
                 (struct meeting){(struct channel *)proxy, selector, m->arguments, count},
                 FROM_OUTSIDE);
}

void far_answer(struct machine *m, struct proxy *proxy, enum link_kind ticket) {
    struct import *import = proxy->import;
    if (ticket == LINK_WAIT) {
        import->asked--;
        ask_for_messages(m, proxy);
    } else if (--import->probes <= MOST_PROBES) {
        import->overflows = 0;
        scheduler_release(&m->scheduler, &import->held);
    }
}

value far_proxy(struct machine *m, struct link *link) {
    struct proxy *known = link_proxy(m, link);
    if (known)
        return value_of_cell(known);
    struct import *import = import_prepare(m);
    sites_lock(m->site->sites);
    link_hold(link);
    sites_unlock(m->site->sites);
    return import_complete(m, import, link);
}

bool far_is_crowded(const struct proxy *proxy) {
    return proxy->import->probes > MOST_PROBES;
}

void far_launch(struct machine *m, value site, const union code *entry, size_t words,
                const value *arguments, size_t count) {
    if (site_of(m, site)->agent)
        machine_fail(m, m->pc, "cannot spawn at a site of another program");
    if (site_of(m, site) == m->site)
        home_launch(m, entry, words, arguments, count);
    else
        send_record(m, cell_of(site), (struct heading){RECORD_LAUNCH, (int32_t)words, entry, count},
                    arguments, true);
}

static void send_to_main(struct machine *m, enum record_kind kind, const void *target,
                         const value *arguments, size_t count) {
    struct site *site = m->site;
    if (!site->main_proxy)
        site->main_proxy = cell_of(far_site_value(m, site->sites->main));
    send_record(m, (struct proxy *)site->main_proxy,
                (struct heading){kind, (int32_t)(m->pc - m->image.code), target, count}, arguments,
                true);
}

void far_send_to_host(struct machine *m, const struct channel *service, const value *arguments,
                      size_t count) {
    send_to_main(m, RECORD_HOST, service, arguments, count);
}

static void ask_main(struct machine *m, value (*primitive)(struct machine *, const value *),
                     const value *arguments, size_t count) {
    send_to_main(m, RECORD_PRIMITIVE, (const void *)primitive, arguments, count);
}

/* For Within. The home may have sent a message for the object already; far_receive then finds no
 * object for it, and sends it back. */
static bool withdraw(struct machine *m, struct channel *channel, value token) {
    if (channel->header.extra == CHANNEL_MIXED)
        return home_withdraw(m, channel, token);
    struct import *import = import_of(channel);
    entries_make_young(&m->site->imports, &import->entry);
    if (!waiters_withdraw(m, &import->objects, token))
        return site_has_ended(import->link->home);
    import->waiting--;
    if (ring_first(&import->tickets))
        far_cancel(m, ticket_in(import->tickets.before));
    return true;
}

static void reach(struct machine *m, struct channel *channel, value reply) {
    pack_with_ticket(m, (struct heading){RECORD_PROBE, 0, import_of(channel)->link, 1}, LINK_REACH,
                     cell_of(reply));
}

static void fail_home(struct machine *m, value proxy, const struct buffer *why) {
    callers_begin(m, m->pc);
    struct callers callers = m->callers;
    callers.far_reply = proxy;
    sites_lock(m->site->sites);
    callers_follow_far(&callers, m->site);
    sites_unlock(m->site->sites);
    struct exit_reason *reason = exit_reason_new(m->site->sites, why, &callers, false);
    sites_lock(m->site->sites);
    tree_fail(site_of(m, proxy), reason);
    sites_unlock(m->site->sites);
    exit_reason_release(reason);
}

/* Ends the slice after the running body, and has the site wait until a shortage is over. An agent
 * does not wait: it runs no code, and what it reads from another program may end the shortage. */
static void end_slice(struct machine *m) {
    m->site->result.pauses |= !m->site->agent;
    scheduler_allow(&m->scheduler, 0, 0);
}

static bool await_descriptors(struct machine *m, unsigned waits) {
    const struct slice_agenda *agenda = &m->site->agenda;
    if (m->ended || agenda->closes || agenda->sites == 1 || waits == MOST_SHORTAGES ||
        (waits && !agenda->collection.has_helped))
        return false;
    m->site->result.starves = true;
    end_slice(m);
    return true;
}

static bool await_memory(struct machine *m) {
    if (!m->site->exports.count || m->site->agenda.collection.is_victim || m->ended)
        return false;
    end_slice(m);
    return true;
}

static bool is_site(value proxy) {
    return import_of(cell_of(proxy))->link->kind == LINK_SITE;
}

const struct far_hooks far_hooks = {far_send,  far_wait,          withdraw,     reach,  ask_main,
                                    fail_home, await_descriptors, await_memory, is_site};
