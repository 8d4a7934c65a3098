#include "machine/cluster/peer.h"

#include "machine/cluster/packet.h"
#include "machine/site/family.h"
#include "machine/site/sites.h"

enum {
    READ_BYTES = 1 << 18, /* in one slice */
    KEPT_BYTES = 1 << 20, /* of an empty buffer */
    MOST_COMPLAINTS = 10,
    SHOWN_BYTES = 100, /* of a name */
};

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

void peer_note_name(struct peer *peer, struct piece name) {
    if (peer->title.length)
        return;
    buffer_add_text(&peer->title, peer->session.is_caller ? "; it exports " : "; it has imported ");
    buffer_add_quoted(&peer->title, name.bytes, name.length, SHOWN_BYTES);
}

void peer_complain(struct peer *peer, const char *why) {
    if (++peer->complaints <= MOST_COMPLAINTS)
        cluster_report(
            peer->session.cluster, "warning: a message from another program is dropped: %s%s", why,
            peer->complaints == MOST_COMPLAINTS ? "; no more of its faults are reported" : "");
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
    pthread_mutex_unlock(&cluster->lock);
    if (!ready)
        return ending;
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
    struct fate *fate = fate_new(site->sites, why, false);
    family_lock(site->sites);
    if (ending == ENDING_CLEAN)
        family_stop(site);
    else
        family_fail(site, fate);
    family_unlock(site->sites);
    fate_release(fate);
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
    family_lock(site->sites);
    bool watched = ring_first(&site->watchers);
    family_unlock(site->sites);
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

/* The machine collects no more, so its roots may go. */
static void close_peer(struct machine *m) {
    struct peer *peer = peer_of(m);
    struct cluster *cluster = peer->session.cluster;
    set_awaits(peer, false);
    pthread_mutex_lock(&cluster->lock);
    session_say_goodbye(&peer->session, m->site->fate && !m->site->fate->failed);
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
