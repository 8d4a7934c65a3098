#include "machine/cluster/session.h"

#include "machine/cluster/peer.h"
#include "machine/site/sites.h"
#include "machine/site/tree.h"

/* ---- Packets, as tyco-wire(7) lays them out. */

enum { PACKET_VERSION = 1, PACKET_HEAD_BYTES = 2 + SESSION_CHARS + HOST_CHARS + 3 * 8 + 4 };

enum packet_flag {
    PACKET_FROM_CALLER = 1,
    PACKET_OPENS = 2, /* the caller has heard nothing yet */
    PACKET_ENDS = 4,
    PACKET_FAILS = 8,     /* with PACKET_ENDS */
    PACKET_HAS_DATA = 16, /* the sender speaks version 2 of the records */
};

struct packet {
    unsigned flags;
    const char *session, *host;
    uint64_t offset, received, allowed;
    uint32_t patience;
    const char *bytes;
    size_t length;
};

bool is_host_name(const char *bytes, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (!(bytes[i] >= '0' && bytes[i] <= '9') && !(bytes[i] >= 'a' && bytes[i] <= 'f'))
            return false;
    return length == HOST_CHARS;
}

/* Returns false if it is malformed, or of another version. */
static bool packet_read(struct packet *packet, const char *bytes, size_t length) {
    if (length < PACKET_HEAD_BYTES || fixed_get(&bytes, 1) != PACKET_VERSION)
        return false;
    packet->flags = (unsigned)fixed_get(&bytes, 1);
    packet->session = bytes;
    packet->host = bytes + SESSION_CHARS;
    bytes += SESSION_CHARS + HOST_CHARS;
    packet->offset = fixed_get(&bytes, 8);
    packet->received = fixed_get(&bytes, 8);
    packet->allowed = fixed_get(&bytes, 8);
    packet->patience = (uint32_t)fixed_get(&bytes, 4);
    packet->bytes = bytes;
    packet->length = length - PACKET_HEAD_BYTES;
    return is_host_name(packet->host, HOST_CHARS);
}

static char *put_bytes(char *out, const char *bytes, size_t length) {
    if (length)
        memcpy(out, bytes, length);
    return out + length;
}

/* Returns false if it has certainly not gone. */
static bool packet_send(struct cluster *cluster, const char *host, const struct packet *packet) {
    char subject[sizeof HOST_SUBJECT + HOST_CHARS] = HOST_SUBJECT;
    if (!cluster->broker)
        return false;
    memcpy(subject + strlen(HOST_SUBJECT), host, HOST_CHARS);
    char *out = fixed_put(fixed_put(cluster->packet, PACKET_VERSION, 1),
                          packet->flags | PACKET_HAS_DATA, 1);
    out = put_bytes(put_bytes(out, packet->session, SESSION_CHARS), cluster->host, HOST_CHARS);
    out = fixed_put(fixed_put(fixed_put(out, packet->offset, 8), packet->received, 8),
                    packet->allowed, 8);
    out = put_bytes(fixed_put(out, cluster->patience, 4), packet->bytes, packet->length);
    return cluster->system->broker->send_packet(cluster->broker, subject, cluster->packet,
                                                (size_t)(out - cluster->packet));
}

/* ---- Sessions. */

enum {
    WINDOW_BYTES = 2 << 20,
    TELL_BYTES = WINDOW_BYTES / 8, /* so much is confirmed at once, and less at the next tick */
    KEPT_BYTES = 1 << 16,          /* of an empty spool */
    LEAST_FLIGHT_BYTES = TELL_BYTES + PACKET_BYTES,
    RATE_TICKS = 32, /* that the rate is taken over */
    LEAST_REPEAT_MS = 300,
    REPEATS = 4, /* at least, within this program's patience */
    LONGEST_SILENCE_MS = 1000,
    SIGNS_OF_LIFE = 5, /* at least, within the other's patience */
    MOST_SESSIONS = 10000,
};

static uint64_t now(const struct session *s) {
    return (uint64_t)system_milliseconds(s->cluster->system);
}

static uint64_t least(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static uint64_t greatest(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

static bool spool_add(struct spool *s, const char *bytes, size_t length) {
    size_t kept = spool_length(s);
    if (length > s->room - s->end) {
        size_t room = kept + length + kept / 2 + KEPT_BYTES / 16;
        char *larger = malloc(room);
        if (!larger)
            return false;
        if (kept)
            memcpy(larger, s->bytes + s->start, kept);
        free(s->bytes);
        *s = (struct spool){larger, 0, kept, room};
    }
    if (length)
        memcpy(s->bytes + s->end, bytes, length);
    s->end += length;
    return true;
}

static void spool_drop(struct spool *s, size_t length) {
    s->start += length;
    if (s->start < s->end)
        return;
    s->start = s->end = 0;
    if (s->room > KEPT_BYTES) {
        free(s->bytes);
        *s = (struct spool){0};
    }
}

static void end(struct session *s, enum ending ending) {
    s->ending = s->ending ? s->ending : ending;
    sites_wake(s->site);
}

void session_open(struct session *s, struct cluster *cluster) {
    s->cluster = cluster;
    s->allowed = WINDOW_BYTES;
    s->repeat_ms = LEAST_REPEAT_MS;
    s->their_patience = cluster->patience;
    s->heard_at = s->spoke_at = now(s);
    ring_append(&cluster->sessions, &s->member);
    cluster->session_count++;
}

void session_close(struct session *s) {
    struct sites *sites = s->cluster->sites;
    ring_remove(&s->member);
    s->cluster->session_count--;
    if (s->twin)
        s->twin->twin = NULL;
    free(s->in.bytes);
    free(s->out.bytes);
    sites_lock(sites);
    link_drop(&s->site->self);
    sites_unlock(sites);
}

static struct session *make_twins(struct cluster *cluster) {
    struct session *caller = peer_new(cluster), *called = caller ? peer_new(cluster) : NULL;
    if (caller)
        caller->is_local = caller->is_caller = true;
    if (!called) {
        if (caller)
            end(caller, ENDING_MEMORY);
        return NULL;
    }
    called->is_local = true;
    called->twin = caller;
    caller->twin = called;
    return caller;
}

struct session *session_to(struct cluster *cluster, const char *host) {
    char name[SESSION_CHARS];
    RING_EACH (link, &cluster->sessions) {
        struct session *s = OWNER_OF(link, struct session, member);
        if (s->is_caller && !s->ending && !site_has_ended(s->site) &&
            (host ? !s->is_local && memcmp(s->host, host, HOST_CHARS) == 0 : s->is_local))
            return s;
    }
    if (!host)
        return make_twins(cluster);
    struct session *s = cluster_make_name(cluster, name, sizeof name) ? peer_new(cluster) : NULL;
    if (s) {
        memcpy(s->name, name, sizeof name);
        memcpy(s->host, host, HOST_CHARS);
        s->is_caller = true;
    }
    return s;
}

/* Time lost to a break in contact, or to packets that were lost, says nothing about the link's
 * speed. */
static void forget_delay(struct session *s) {
    s->progress_at = now(s);
    s->repeat_ms = LEAST_REPEAT_MS;
}

/* Sends a packet with the next so many bytes, which may be none. Returns false if it has not
 * gone. */
static bool speak(struct session *s, unsigned flags, size_t length) {
    if (s->is_caller)
        flags |= PACKET_FROM_CALLER | (s->has_heard ? 0 : PACKET_OPENS);
    struct packet packet = {.flags = flags,
                            .session = s->name,
                            .offset = s->sent,
                            .received = s->received,
                            .allowed = s->taken + WINDOW_BYTES,
                            .bytes = length ? s->out.bytes + s->out.start + (s->sent - s->confirmed)
                                            : NULL,
                            .length = length};
    if (!packet_send(s->cluster, s->host, &packet)) {
        forget_delay(s);
        return false;
    }
    s->spoke_at = now(s);
    if (s->most_sent == s->confirmed)
        s->progress_at = s->spoke_at;
    if (length && s->sent == s->confirmed)
        s->waits_since = s->spoke_at;
    s->sent += length;
    s->most_sent = greatest(s->sent, s->most_sent);
    s->told_received = s->received;
    s->told_taken = s->taken;
    s->owes = false;
    return true;
}

/* Sends as much as the other end has room for, and as may be on its way at once. */
static void pump(struct session *s) {
    uint64_t last = least(s->confirmed + spool_length(&s->out), s->allowed);
    if (s->sent >= last || s->ending || !s->cluster->broker)
        return;
    size_t most =
        (size_t)least(s->cluster->system->broker->most_bytes(s->cluster->broker), PACKET_BYTES);
    uint64_t flight = s->recovery == RECOVERY_PROBING ? 1 : LEAST_FLIGHT_BYTES + s->rate;
    while (most > PACKET_HEAD_BYTES && s->sent < last && s->sent - s->confirmed < flight &&
           speak(s, 0, (size_t)least(last - s->sent, most - PACKET_HEAD_BYTES)))
        continue;
}

void session_write(struct session *s, const char *bytes, size_t length, bool has_message) {
    if (s->is_local && s->twin) {
        if (!spool_add(&s->twin->in, bytes, length))
            end(s, ENDING_MEMORY);
        sites_wake(s->twin->site);
    } else if (!s->is_local) {
        if (!spool_add(&s->out, bytes, length))
            end(s, ENDING_MEMORY);
        if (has_message)
            s->needed = s->confirmed + spool_length(&s->out);
        pump(s);
    }
}

size_t session_read(struct session *s, char *bytes, size_t room) {
    size_t length = (size_t)least(room, spool_length(&s->in));
    if (length)
        memcpy(bytes, s->in.bytes + s->in.start, length);
    spool_drop(&s->in, length);
    s->taken += length;
    if (!s->is_local && !s->ending && s->taken - s->told_taken >= TELL_BYTES)
        speak(s, 0, 0);
    return length;
}

void session_say_goodbye(struct session *s, bool is_clean) {
    if (s->twin)
        end(s->twin, is_clean ? ENDING_CLEAN : ENDING_FAILURE);
    else if (!s->is_local && s->ending != ENDING_CLEAN && s->ending != ENDING_FAILURE) {
        s->sent = greatest(s->needed, s->confirmed); /* so that a loss is seen */
        speak(s, PACKET_ENDS | (is_clean ? 0 : PACKET_FAILS), 0);
    }
    s->ending = s->ending ? s->ending : ENDING_CLEAN;
}

static void take_confirmation(struct session *s, const struct packet *packet) {
    if (packet->received > s->confirmed && packet->received <= s->most_sent) {
        spool_drop(&s->out, (size_t)(packet->received - s->confirmed));
        s->rate += packet->received - s->confirmed;
        s->confirmed = packet->received;
        uint64_t gap = now(s) - s->progress_at;
        s->repeat_ms = greatest(LEAST_REPEAT_MS, greatest(2 * gap, s->repeat_ms * 7 / 8));
        s->progress_at = s->waits_since = s->heard_at;
        bool doubts = s->recovery == RECOVERY_PROBING && s->confirmed < s->most_sent;
        s->recovery = doubts ? RECOVERY_DOUBTING : RECOVERY_NONE;
        s->sent = doubts ? s->most_sent : greatest(s->sent, s->confirmed);
    }
    if (packet->allowed > s->allowed)
        s->allowed = packet->allowed;
    pump(s);
}

/* What comes after a gap is dropped, since the sender goes back to the gap. */
static void take_bytes(struct session *s, const struct packet *packet) {
    s->owes |= packet->length > 0;
    if (packet->offset > s->received || packet->length <= s->received - packet->offset ||
        packet->offset + packet->length > s->taken + WINDOW_BYTES)
        return;
    size_t known = (size_t)(s->received - packet->offset);
    if (!spool_add(&s->in, packet->bytes + known, packet->length - known)) {
        end(s, ENDING_MEMORY);
        return;
    }
    s->received += packet->length - known;
    sites_wake(s->site);
    if (s->received - s->told_received >= TELL_BYTES)
        speak(s, 0, 0);
}

/* Finds the session that a packet belongs to, or makes it if the packet opens one. It may be
 * NULL. */
static struct session *session_of(struct cluster *cluster, const struct packet *packet) {
    bool from_caller = packet->flags & PACKET_FROM_CALLER;
    RING_EACH (link, &cluster->sessions) {
        struct session *s = OWNER_OF(link, struct session, member);
        if (memcmp(s->name, packet->session, SESSION_CHARS) == 0 && !s->is_local &&
            s->is_caller != from_caller && memcmp(s->host, packet->host, HOST_CHARS) == 0)
            return s;
    }
    bool opens = from_caller && packet->flags & PACKET_OPENS && !(packet->flags & PACKET_ENDS) &&
                 cluster->types.count && cluster->session_count < MOST_SESSIONS;
    struct session *s = opens ? peer_new(cluster) : NULL;
    if (s) {
        memcpy(s->name, packet->session, SESSION_CHARS);
        memcpy(s->host, packet->host, HOST_CHARS);
    }
    return s;
}

void sessions_receive(struct cluster *cluster, const char *bytes, size_t length) {
    struct packet packet;
    if (!packet_read(&packet, bytes, length))
        return;
    struct session *s = session_of(cluster, &packet);
    if (!s && !(packet.flags & PACKET_ENDS))
        packet_send(cluster, packet.host,
                    &(struct packet){.flags = PACKET_ENDS | PACKET_FAILS |
                                              (~packet.flags & PACKET_FROM_CALLER),
                                     .session = packet.session});
    if (!s || s->ending)
        return;
    if (now(s) - s->heard_at > 2 * LONGEST_SILENCE_MS)
        forget_delay(s);
    s->has_heard = true;
    s->has_data = packet.flags & PACKET_HAS_DATA;
    s->heard_at = now(s);
    s->their_patience = packet.patience;
    take_bytes(s, &packet);
    take_confirmation(s, &packet);
    if (packet.flags & PACKET_ENDS)
        end(s, packet.flags & PACKET_FAILS || packet.offset > s->received ? ENDING_FAILURE
                                                                          : ENDING_CLEAN);
}

/* A confirmation is overdue, so sending starts again at the first byte that is not confirmed. */
static void go_back(struct session *s) {
    s->sent = s->confirmed;
    if (s->recovery == RECOVERY_DOUBTING) {
        s->recovery = RECOVERY_NONE;
        forget_delay(s);
    } else {
        s->recovery = RECOVERY_PROBING;
        s->repeat_ms =
            greatest(LEAST_REPEAT_MS, least(2 * s->repeat_ms, s->cluster->patience / REPEATS));
    }
}

static bool has_news(const struct session *s) {
    return s->owes || s->taken > s->told_taken + TELL_BYTES;
}

static uint64_t next_sign_of_life(const struct session *s) {
    return s->spoke_at + least(s->their_patience / SIGNS_OF_LIFE, LONGEST_SILENCE_MS);
}

static void tick(struct session *s) {
    uint64_t time = now(s);
    if (time - s->heard_at > s->cluster->patience) {
        end(s, ENDING_SILENCE);
        return;
    }
    s->rate -= s->rate / RATE_TICKS;
    if (s->sent > s->confirmed && time - s->waits_since > s->repeat_ms)
        go_back(s);
    pump(s);
    if (has_news(s) || time >= next_sign_of_life(s))
        speak(s, 0, 0);
}

void sessions_tick(struct cluster *cluster) {
    RING_EACH (link, &cluster->sessions) {
        struct session *s = OWNER_OF(link, struct session, member);
        if (!s->is_local && !s->ending)
            tick(s);
    }
}

uint64_t sessions_next_tick(const struct cluster *cluster) {
    uint64_t time = UINT64_MAX;
    RING_EACH (link, &cluster->sessions) {
        const struct session *s = OWNER_OF(link, struct session, member);
        if (s->is_local || s->ending)
            continue;
        if (spool_length(&s->out) || has_news(s) || s->rate >= RATE_TICKS)
            return 0;
        time = least(time, least(next_sign_of_life(s), s->heard_at + cluster->patience));
    }
    return time;
}
