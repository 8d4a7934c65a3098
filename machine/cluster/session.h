/* A stream of bytes each way between two programs, delivered once and in order.
 *
 * Each packet says where its bytes belong in the stream, how much of the other stream has come, and
 * how much more there is room for. A sender keeps its bytes until they have come, and repeats them
 * if they seem not to. A packet with no bytes is a sign of life.
 *
 *     out:  confirmed ......... sent ......... end of the spool       and `allowed` bounds `sent`
 *                 on their way        not sent yet
 *     in:   taken ............. received
 *                 for the peer to read
 *
 * A slow link looks like one that loses packets, and repeats would only slow it further. So a
 * sender has little more than a second's worth of bytes on their way, waits longer if confirmations
 * have been far apart, and repeats one packet before it repeats all.
 *
 * A program that has not joined a broker imports from itself, through two sessions that are twins.
 *
 * Unless it says otherwise, each function needs the cluster's lock. */
#ifndef MACHINE_CLUSTER_SESSION_H
#define MACHINE_CLUSTER_SESSION_H

#include "machine/cluster/cluster.h"

enum { PACKET_BYTES = 1 << 16, SESSION_CHARS = 32 };

enum ending {
    ENDING_NONE,
    ENDING_CLEAN,   /* the other program has ended well, or has stopped the session */
    ENDING_FAILURE, /* it has failed, or has given this one up */
    ENDING_SILENCE,
    ENDING_MEMORY,
};

/* What a sender does after a confirmation has failed to come. */
enum recovery {
    RECOVERY_NONE,
    RECOVERY_PROBING,  /* only the first packet is repeated, until that is confirmed */
    RECOVERY_DOUBTING, /* the rest may be on their way, and are repeated unless one comes */
};

/* A queue of bytes. It uses malloc and no pool, since the broker's listener adds to it. */
struct spool {
    char *bytes;
    size_t start, end, room;
};

struct session {
    struct ring member;
    struct cluster *cluster;
    struct site *site; /* its peer, which it holds */
    char name[SESSION_CHARS], host[HOST_CHARS];
    bool is_caller;       /* this end has begun it */
    bool is_local;        /* it is one of two twins, and uses no broker */
    struct session *twin; /* NULL once that has closed */
    enum ending ending;

    /* Counts of bytes are from the start of their stream. */
    struct spool out;
    uint64_t confirmed, sent, most_sent, allowed;
    uint64_t needed; /* up to the end of the last message, as opposed to housekeeping */
    enum recovery recovery;
    uint64_t rate;      /* the bytes that were confirmed in about the last second */
    uint64_t repeat_ms; /* how long it waits for a confirmation before it repeats */
    struct spool in;
    uint64_t received, taken, told_received, told_taken;
    bool owes; /* the other end a confirmation */

    bool has_heard;
    bool has_data; /* the other end speaks version 2; it is known once that has been heard */
    uint32_t their_patience;
    uint64_t heard_at, spoke_at, progress_at, waits_since; /* in milliseconds */
};

/* Lists a session whose site has been made. */
void session_open(struct session *session, struct cluster *cluster);

/* Takes it off the list, and lets go of its site. */
void session_close(struct session *session);

/* The session in which this program calls that host, or itself if `host` is NULL. It is made if
 * need be; NULL if it can't be. */
struct session *session_to(struct cluster *cluster, const char *host);

/* `has_message` is whether the bytes hold a message, which is worth waiting for at the end. */
void session_write(struct session *session, const char *bytes, size_t length, bool has_message);

/* Moves up to so many of the bytes that have come, and returns their count. */
size_t session_read(struct session *session, char *bytes, size_t room);

static inline size_t spool_length(const struct spool *spool) {
    return spool->end - spool->start;
}

static inline bool session_is_behind(const struct session *session) {
    return !session->is_local && session->confirmed < session->needed;
}

/* Tells the other end that the session is over. */
void session_say_goodbye(struct session *session, bool is_clean);

/* Takes a packet, which may come from anyone and is not trusted. */
void sessions_receive(struct cluster *cluster, const char *bytes, size_t length);

/* Sends what is due, and gives up the sessions that have been silent too long. */
void sessions_tick(struct cluster *cluster);

/* The millisecond before which that would do nothing, as things stand; or UINT64_MAX. */
uint64_t sessions_next_tick(const struct cluster *cluster);

/* Whether these are HOST_CHARS hexadecimal digits, and so safe in a subject. */
bool is_host_name(const char *bytes, size_t length);

/* Numbers of a fixed width have their lowest byte first. */
static inline char *fixed_put(char *out, uint64_t number, size_t width) {
    for (size_t i = 0; i < width; i++)
        *out++ = (char)(number >> 8 * i);
    return out;
}

static inline uint64_t fixed_get(const char **in, size_t width) {
    uint64_t number = 0;
    for (size_t i = 0; i < width; i++)
        number |= (uint64_t)(unsigned char)*(*in)++ << 8 * i;
    return number;
}

#endif
