/* The simulated world's TCP, which answers as Linux does.
 *
 * A connection is two sides. Each keeps the bytes that it has written until the other has read
 * them, and a queue of the segments that are on their way, with one timer for the first:
 *
 *     taken ................. arrived ................. written
 *        the receiver's buffer          the sender's buffer
 *
 * A segment that cannot arrive holds up those behind it. It waits for the receiver to read, or for
 * a partition to heal, and costs no events meanwhile. All of this is the work of the hosts'
 * kernels, so it goes on while their programs are paused, and after those have ended. */
#include "verify/simulate/world.h"

#include "support/table.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

enum {
    FIRST_FREE_PORT = 32768,
    FREE_PORTS = 28232,
    LEAST_BUFFER_BYTES = 16 << 10,
    BUFFER_DOUBLINGS = 8,
    MOST_CUTS = 16,        /* in one write */
    SHOWN_BYTES = 40,      /* of a segment, in a trace */
    WITNESSED_BYTES = 256, /* of a write */
    KNOCKS = 3,            /* at a host that is down, a second apart */
};

#define MOST_GAP (50 * WORLD_US) /* between the pieces of one write */
#define MOST_REPEAT (900 * WORLD_MS)

/* This run's character, and its connections. */
struct world_network {
    uint64_t cuts;    /* one write in so many is cut; 0 for none */
    bool crumbles;    /* a write that is cut loses a few bytes at a time from its front */
    bool is_uneven;   /* most segments take the least delay or the most, and not one between */
    bool reboots;     /* a crashed host refuses connections, as opposed to being silent */
    uint64_t repeat;  /* the longest until what a partition has stopped is sent again */
    uint64_t silence; /* the longest until a crash is noticed */
    size_t send_bytes, receive_bytes, backlog;
    struct ring connections;
};

struct host_network {
    struct ring listeners;
    unsigned next_port; /* from FIRST_FREE_PORT */
    bool is_down;       /* it has crashed, and nothing has been booted since */
};

/* What the bytes of a struct address are here. */
struct berth {
    uint32_t host; /* its number, or NO_HOST */
    uint32_t port;
    uint32_t interface; /* tells a host's addresses apart, or is ANY_INTERFACE */
};

_Static_assert(sizeof(struct berth) <= sizeof(struct address), "an address must fit");

#define NO_HOST UINT32_MAX
enum { ANY_INTERFACE };

struct listener {
    struct endpoint endpoint;
    struct ring member;
    struct berth berth;
    struct ring waiting; /* sides that have not been accepted */
    size_t waiting_count;
};

enum segment_kind {
    SEGMENT_SYN,
    SEGMENT_SYN_ACK,
    SEGMENT_ACK,
    SEGMENT_DATA,
    SEGMENT_FIN,
    SEGMENT_RST
};

struct segment {
    enum segment_kind kind;
    uint64_t due;
    uint64_t end; /* of its data, in the stream */
};

/* Why the first segment has no timer. */
enum hindrance { HINDRANCE_NONE, HINDRANCE_PARTITION, HINDRANCE_FULL };

enum stage { STAGE_UNAWARE, STAGE_OPENING, STAGE_OPEN, STAGE_RESET };

/* A write that a witness is yet to be shown. It is shown whole, however the network cuts it. */
struct unshown {
    struct ring link;
    uint64_t start, end; /* in the stream */
    char head[WITNESSED_BYTES];
};

struct side {
    struct endpoint endpoint;
    struct connection *connection;
    struct side *peer;
    struct world_host *host;
    struct ring waiting; /* at a listener */
    int port;
    enum stage stage;
    int error; /* for the next call to report */
    bool has_shut, has_heard_end, is_closed;

    /* Counts of bytes are from the start of the stream that this side writes. */
    struct buffer bytes;
    uint64_t first, taken, arrived; /* `first` is where `bytes` begins */
    VECTOR(struct segment) segments;
    size_t next; /* the first of them that has not arrived */
    struct world_timer timer;
    enum hindrance hindrance;
    struct ring unshown;
};

struct connection {
    struct ring member;
    struct berth berth;
    unsigned knocks;
    struct side client, server;
};

static struct world *world_of(const struct side *s) {
    return s->host->world;
}

static uint64_t written(const struct side *s) {
    return s->first + s->bytes.length;
}

static uint64_t least(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static struct host_network *network_of(struct world_host *host) {
    if (!host->network) {
        host->network = world_allocate(host->world, 1, sizeof *host->network);
        host->network->next_port = (unsigned)world_draw(host->world, FREE_PORTS);
    }
    return host->network;
}

/* ---- Sending segments. */

static void arrive(void *side);

static uint64_t draw_due(struct world *w) {
    if (w->network->is_uneven && !world_one_in(w, 4))
        return w->now + (world_one_in(w, 4) ? w->most_delay : w->least_delay);
    return w->now + world_delay(w);
}

static void try_at(struct side *s, uint64_t time) {
    s->hindrance = HINDRANCE_NONE;
    world_set(world_of(s), &s->timer, time, arrive, s);
}

static struct segment *last_segment(const struct side *s) {
    return s->next < s->segments.count ? &VECTOR_LAST(&s->segments) : NULL;
}

/* No segment overtakes another, so data that would is joined to the data before it. */
static void send_segment(struct side *s, struct segment segment) {
    struct segment *last = last_segment(s);
    if (!last) {
        try_at(s, segment.due);
    } else if (last->kind == SEGMENT_DATA && segment.kind == SEGMENT_DATA &&
               (segment.due <= last->due || s->hindrance)) {
        last->end = segment.end;
        return;
    }
    if (s->next && s->next >= s->segments.count / 2) {
        s->segments.count -= s->next;
        memmove(s->segments.items, s->segments.items + s->next, s->segments.count * sizeof segment);
        s->next = 0;
    }
    struct memory_pool *before = memory_switch_pool(&world_of(s)->pool);
    VECTOR_PUSH(&s->segments, segment);
    memory_switch_pool(before);
}

static void send_signal(struct side *s, enum segment_kind kind) {
    send_segment(s, (struct segment){kind, draw_due(world_of(s)), 0});
}

/* Sends what has been written from there on, whole or in pieces. */
static void send_data(struct side *s, uint64_t from) {
    struct world *w = world_of(s);
    const struct world_network *n = w->network;
    uint64_t end = written(s), due = draw_due(w);
    bool cuts = world_one_in(w, n->cuts);
    for (int left = MOST_CUTS; cuts && left && end - from > 1; left--) {
        from += world_between(w, 1, least(end - from - 1, n->crumbles ? 3 : UINT64_MAX));
        send_segment(s, (struct segment){SEGMENT_DATA, due, from});
        uint64_t later = draw_due(w);
        due += world_between(w, 1, MOST_GAP);
        due = later > due ? later : due;
        cuts = !world_one_in(w, n->crumbles ? 6 : 2);
    }
    send_segment(s, (struct segment){SEGMENT_DATA, due, end});
}

static void keep_segments(struct side *s, size_t count) {
    s->segments.count = s->next + count;
    if (!count) {
        world_cancel(world_of(s), &s->timer);
        s->hindrance = HINDRANCE_NONE;
    }
}

/* The side's kernel forgets the connection, and the peer hears so after a silence. Nothing is
 * repeated any more, so of what is on its way only a first part may arrive. */
static void reset(struct side *s, uint64_t silence) {
    struct world *w = world_of(s);
    if (s->stage == STAGE_RESET)
        return;
    size_t count = s->hindrance ? 0 : s->segments.count - s->next;
    keep_segments(s, world_one_in(w, 2) ? count : (size_t)world_draw(w, count + 1));
    s->stage = STAGE_RESET;
    send_segment(s, (struct segment){SEGMENT_RST, draw_due(w) + silence, 0});
}

/* Once neither side has a holder, nobody can tell what becomes of the connection. */
static void free_if_unheld(struct connection *c) {
    if (!c->client.is_closed || !c->server.is_closed)
        return;
    struct side *sides[] = {&c->client, &c->server};
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        world_cancel(world_of(sides[i]), &sides[i]->timer);
        buffer_free(&sides[i]->bytes);
        VECTOR_FREE(&sides[i]->segments);
        RING_EACH (link, &sides[i]->unshown)
            memory_free(OWNER_OF(link, struct unshown, link));
    }
    ring_remove(&c->member);
    memory_free(c);
}

/* Resets a side that no program has been given. */
static void abandon(struct side *s, uint64_t silence) {
    ring_remove(&s->waiting);
    s->is_closed = true;
    reset(s, silence);
}

static uint64_t draw_silence(struct world *w) {
    return world_between(w, 0, w->network->silence);
}

/* ---- Receiving them. Each of these returns whether the segment has arrived. If it has not, it has
 * been given a hindrance or another time. */

/* Any listener on the port will do, but one at the very address is better. */
static struct listener *find_listener(struct world_host *host, struct berth berth) {
    struct listener *found = NULL;
    RING_EACH (link, &network_of(host)->listeners) {
        struct listener *l = OWNER_OF(link, struct listener, member);
        if (l->berth.port == berth.port && (!found || l->berth.interface == berth.interface))
            found = l;
    }
    return found;
}

static void fail(struct side *s, int error) {
    keep_segments(s, 0);
    s->stage = STAGE_RESET;
    s->error = error;
    endpoint_wake(&s->endpoint);
}

/* Takes the first or the last step of a handshake. A listener that is full ignores them. */
static bool receive_opening(struct connection *c, enum segment_kind kind) {
    struct side *client = &c->client, *server = &c->server;
    struct world *w = world_of(server);
    struct listener *l = find_listener(server->host, c->berth);
    bool is_silent = kind == SEGMENT_SYN && server->host->network->is_down && !w->network->reboots;
    if (is_silent && c->knocks++ == KNOCKS) {
        world_tell(w, NEWS_CONNECTION, client->host, NULL, "cannot reach %s", server->host->name);
        server->is_closed = true;
        fail(client, EHOSTUNREACH);
        return false;
    }
    if (is_silent || (l && l->waiting_count > w->network->backlog)) {
        try_at(client, w->now + WORLD_SECOND);
        return false;
    }
    if (!l) {
        abandon(server, 0);
    } else if (kind == SEGMENT_SYN) {
        server->stage = STAGE_OPENING;
        send_signal(server, SEGMENT_SYN_ACK);
    } else {
        world_tell(w, NEWS_CONNECTION, client->host, server->host, "connects to port %d",
                   server->port);
        server->stage = STAGE_OPEN;
        ring_append(&l->waiting, &server->waiting);
        l->waiting_count++;
        endpoint_wake(&l->endpoint);
    }
    return true;
}

static void tell_data(const struct side *s, size_t length) {
    struct buffer shown = {0};
    buffer_add_quoted(&shown, s->bytes.bytes + (s->arrived - s->first), length, SHOWN_BYTES);
    world_tell(world_of(s), NEWS_TRACE_ONLY, s->host, s->peer->host, "port %d: %s",
               s->connection->server.port, buffer_text(&shown));
    buffer_free(&shown);
}

static void keep_for_witness(struct side *s, const void *bytes, size_t length) {
    struct unshown *u = world_allocate(world_of(s), 1, sizeof *u);
    u->start = written(s);
    u->end = u->start + length;
    memcpy(u->head, bytes, (size_t)least(length, sizeof u->head));
    ring_append(&s->unshown, &u->link);
}

/* Shows the writes that have arrived, and with `is_cut_off` as much as has of the next. */
static void show_writes(struct side *s, bool is_cut_off) {
    RING_EACH (link, &s->unshown) {
        struct unshown *u = OWNER_OF(link, struct unshown, link);
        if (s->arrived < (is_cut_off ? u->start + 1 : u->end))
            return;
        uint64_t length = least(least(s->arrived, u->end) - u->start, sizeof u->head);
        world_show(world_of(s), NEWS_MESSAGE, s->host, s->peer->host, u->head, (size_t)length);
        ring_remove(link);
        memory_free(u);
    }
}

static bool receive_data(struct side *from, uint64_t end) {
    struct side *to = from->peer;
    struct world *w = world_of(from);
    if (to->is_closed) {
        reset(to, 0);
        return true;
    }
    uint64_t reach = least(end, from->taken + w->network->receive_bytes);
    if (w->listen && reach > from->arrived)
        tell_data(from, (size_t)(reach - from->arrived));
    from->arrived = reach;
    show_writes(from, false);
    endpoint_wake(&to->endpoint);
    endpoint_wake(&from->endpoint);
    if (reach == end)
        return true;
    if (from->stage == STAGE_RESET) {
        from->next = from->segments.count - 1; /* the rest was never sent */
        try_at(from, last_segment(from)->due);
    } else {
        from->hindrance = HINDRANCE_FULL;
    }
    return false;
}

static void receive_reset(struct side *to) {
    bool is_client = to == &to->connection->client, is_open = to->stage == STAGE_OPEN;
    show_writes(to->peer, true);
    if (is_client || is_open)
        world_tell(world_of(to), NEWS_CONNECTION, to->peer->host, to->host, "port %d: %s",
                   to->connection->server.port, is_open ? "reset" : "refused");
    to->is_closed |= !is_client && !is_open;
    fail(to, !is_open ? ECONNREFUSED : to->has_heard_end ? EPIPE : ECONNRESET);
}

static bool receive(struct side *from, struct segment segment) {
    struct side *to = from->peer;
    if (to->stage == STAGE_RESET)
        return true;
    switch (segment.kind) {
    case SEGMENT_SYN:
    case SEGMENT_ACK:
        return receive_opening(from->connection, segment.kind);
    case SEGMENT_DATA:
        return receive_data(from, segment.end);
    case SEGMENT_SYN_ACK:
        to->stage = STAGE_OPEN;
        send_signal(to, SEGMENT_ACK);
        break;
    case SEGMENT_FIN:
        world_tell(world_of(to), NEWS_CONNECTION, from->host, to->host, "port %d: end",
                   to->connection->server.port);
        to->has_heard_end = true;
        break;
    case SEGMENT_RST:
        receive_reset(to);
        break;
    }
    endpoint_wake(&to->endpoint);
    return true;
}

static void arrive(void *side) {
    struct side *s = side;
    if (!world_reaches(s->host, s->peer->host)) {
        if (s->stage == STAGE_RESET)
            s->next = s->segments.count - 1; /* nobody will repeat the rest */
        s->hindrance = HINDRANCE_PARTITION;
        return;
    }
    while (receive(s, s->segments.items[s->next]) && ++s->next < s->segments.count)
        if (s->segments.items[s->next].due > world_of(s)->now) {
            try_at(s, s->segments.items[s->next].due);
            break;
        }
    free_if_unheld(s->connection);
}

/* ---- A connected socket. */

static struct side *side_of(struct endpoint *endpoint) {
    return OWNER_OF(endpoint, struct side, endpoint);
}

static int take_error(struct side *s) {
    int error = s->error;
    s->error = 0;
    return error;
}

static size_t unread(const struct side *s) {
    return (size_t)(s->peer->arrived - s->peer->taken);
}

static size_t unarrived(const struct side *s) {
    return (size_t)(written(s) - s->arrived);
}

static int read_socket(struct endpoint *endpoint, void *bytes, size_t room, size_t *got) {
    struct side *s = side_of(endpoint), *from = s->peer;
    size_t length = (size_t)least(room, unread(s));
    if (!length && !s->has_heard_end && (s->error || s->stage != STAGE_RESET))
        return s->error ? take_error(s) : EAGAIN;
    *got = length;
    if (!length)
        return 0;
    memcpy(bytes, from->bytes.bytes + (from->taken - from->first), length);
    from->taken += length;
    if (from->hindrance == HINDRANCE_FULL)
        try_at(from, draw_due(world_of(s)));
    return 0;
}

/* Drops the bytes that have been read, once that is worth moving the others. */
static void compact(struct side *s) {
    size_t spent = (size_t)(s->taken - s->first), kept = s->bytes.length - spent;
    if (!spent || spent < kept)
        return;
    memmove(s->bytes.bytes, s->bytes.bytes + spent, kept);
    buffer_truncate(&s->bytes, kept);
    s->first = s->taken;
}

static int write_socket(struct endpoint *endpoint, const void *bytes, size_t length, size_t *put) {
    struct side *s = side_of(endpoint);
    size_t room = world_of(s)->network->send_bytes - unarrived(s);
    if (s->stage == STAGE_RESET || s->has_shut)
        return s->error ? take_error(s) : EPIPE;
    if (s->stage != STAGE_OPEN || !room)
        return EAGAIN;
    uint64_t from = written(s);
    *put = (size_t)least(length, room);
    if (!*put)
        return 0;
    compact(s);
    if (world_of(s)->listen)
        keep_for_witness(s, bytes, *put);
    world_append(world_of(s), &s->bytes, bytes, *put);
    send_data(s, from);
    return 0;
}

/* A writer is woken only when a third of its buffer is free. */
static unsigned socket_readiness(struct endpoint *endpoint) {
    const struct side *s = side_of(endpoint);
    if (s->stage != STAGE_OPEN)
        return s->stage == STAGE_RESET ? WATCH_READ | WATCH_WRITE : 0;
    bool has_room = unarrived(s) <= world_of(s)->network->send_bytes / 3 * 2;
    return (unread(s) || s->has_heard_end ? WATCH_READ : 0) |
           (has_room || s->has_shut ? WATCH_WRITE : 0);
}

static void shut(struct side *s) {
    if (!s->has_shut && s->stage == STAGE_OPEN)
        send_signal(s, SEGMENT_FIN);
    s->has_shut = true;
}

static int close_socket(struct endpoint *endpoint, bool power_failed) {
    struct side *s = side_of(endpoint);
    s->is_closed = true;
    if (s->stage == STAGE_OPENING)
        s->peer->is_closed = true;
    else if (power_failed)
        reset(s, draw_silence(world_of(s)));
    else if (unread(s))
        reset(s, 0);
    else
        shut(s);
    free_if_unheld(s->connection);
    return 0;
}

static const struct endpoint_calls socket_endpoint = {.read = read_socket,
                                                      .write = write_socket,
                                                      .readiness = socket_readiness,
                                                      .close = close_socket,
                                                      .kind = FILE_OTHER};

/* ---- A listening socket. */

static struct listener *listener_of(struct endpoint *endpoint) {
    return OWNER_OF(endpoint, struct listener, endpoint);
}

static int read_listener(struct endpoint *endpoint, void *bytes, size_t room, size_t *got) {
    (void)endpoint, (void)bytes, (void)room, (void)got;
    return ENOTCONN;
}

static int write_listener(struct endpoint *endpoint, const void *bytes, size_t length,
                          size_t *put) {
    (void)endpoint, (void)bytes, (void)length, (void)put;
    return EPIPE;
}

static unsigned listener_readiness(struct endpoint *endpoint) {
    return listener_of(endpoint)->waiting_count ? WATCH_READ : 0;
}

static int close_listener(struct endpoint *endpoint, bool power_failed) {
    struct listener *l = listener_of(endpoint);
    ring_remove(&l->member);
    RING_EACH (link, &l->waiting) {
        struct side *s = OWNER_OF(link, struct side, waiting);
        abandon(s, power_failed ? draw_silence(world_of(s)) : 0);
        free_if_unheld(s->connection);
    }
    memory_free(l);
    return 0;
}

static const struct endpoint_calls listener_endpoint = {.read = read_listener,
                                                        .write = write_listener,
                                                        .readiness = listener_readiness,
                                                        .close = close_listener,
                                                        .kind = FILE_OTHER};

/* ---- The system's calls. */

static bool is_numeric(const char *name) {
    return strchr(name, ':') || (*name && !name[strspn(name, "0123456789.")]);
}

/* A host's name is its address too. Any other that is written in numbers leads nowhere, but may be
 * listened at. */
static int look_up(const struct system *system, const char *name, int port, struct lookup *result,
                   int *descriptor) {
    const struct world_program *p = program_of(system);
    (void)descriptor;
    if (strcmp(name, "localhost") == 0)
        name = "127.0.0.1";
    bool is_any = strcmp(name, "0.0.0.0") == 0 || strcmp(name, "::") == 0;
    bool is_own = is_any || strcmp(name, "::1") == 0 ||
                  (strncmp(name, "127.", strlen("127.")) == 0 && is_numeric(name));
    const struct world_host *host = is_own ? p->host : world_find_host(p->world, name);
    struct berth berth = {host ? (uint32_t)host->number : NO_HOST, (uint32_t)port,
                          is_any ? ANY_INTERFACE : (uint32_t)hash_bytes(name, strlen(name)) | 1};
    *result = (struct lookup){.count = host || is_numeric(name)};
    memcpy(result->addresses, &berth, sizeof berth);
    return 0;
}

static struct berth berth_of(const struct address *address) {
    struct berth berth;
    memcpy(&berth, address, sizeof berth);
    return berth;
}

/* Returns 0 if there is none. */
static uint32_t free_port(struct world_host *host) {
    struct host_network *n = network_of(host);
    for (int left = FREE_PORTS; left; left--) {
        uint32_t port = FIRST_FREE_PORT + (n->next_port = (n->next_port + 1) % FREE_PORTS);
        if (!find_listener(host, (struct berth){.port = port}))
            return port;
    }
    return 0;
}

static int start_connect(const struct system *system, const struct address *address, int *socket) {
    struct world_program *p = program_of(system);
    struct world *w = p->world;
    struct berth berth = berth_of(address);
    if (berth.host == NO_HOST)
        return ENETUNREACH;
    uint32_t port = free_port(p->host);
    if (!port)
        return EADDRNOTAVAIL;
    struct connection *c = world_allocate(w, 1, sizeof *c);
    c->berth = berth;
    c->client = (struct side){.connection = c,
                              .peer = &c->server,
                              .host = p->host,
                              .port = (int)port,
                              .stage = STAGE_OPENING};
    c->server = (struct side){.connection = c,
                              .peer = &c->client,
                              .host = w->hosts.items[berth.host],
                              .port = (int)berth.port};
    ring_append(&w->network->connections, &c->member);
    send_signal(&c->client, SEGMENT_SYN);
    *socket = endpoint_open(p, &c->client.endpoint, &socket_endpoint);
    return EAGAIN;
}

/* These two return NULL if the descriptor is anything else. */
static struct side *find_socket(const struct system *system, int descriptor) {
    struct endpoint *e = endpoint_find(program_of(system), descriptor);
    return e && e->calls == &socket_endpoint ? side_of(e) : NULL;
}

static struct listener *find_listening(const struct system *system, int descriptor) {
    struct endpoint *e = endpoint_find(program_of(system), descriptor);
    return e && e->calls == &listener_endpoint ? listener_of(e) : NULL;
}

static int why_no_socket(const struct system *system, int descriptor) {
    return endpoint_find(program_of(system), descriptor) ? ENOTSOCK : EBADF;
}

static int finish_connect(const struct system *system, int socket) {
    struct side *s = find_socket(system, socket);
    return !s ? why_no_socket(system, socket) : s->stage == STAGE_OPENING ? EAGAIN : take_error(s);
}

static bool is_in_use(struct world_host *host, struct berth berth) {
    const struct listener *l = find_listener(host, berth);
    return l && (l->berth.interface == berth.interface || l->berth.interface == ANY_INTERFACE ||
                 berth.interface == ANY_INTERFACE);
}

static int listen_at(const struct system *system, const struct address *address, int *socket) {
    struct world_program *p = program_of(system);
    struct berth berth = berth_of(address);
    if (berth.host != NO_HOST && berth.host != p->host->number)
        return EADDRNOTAVAIL;
    berth.port = berth.port ? berth.port : free_port(p->host);
    if (!berth.port || is_in_use(p->host, berth))
        return EADDRINUSE;
    struct listener *l = world_allocate(p->world, 1, sizeof *l);
    l->berth = berth;
    ring_append(&p->host->network->listeners, &l->member);
    world_tell(p->world, NEWS_CONNECTION, p->host, NULL, "listens at port %" PRIu32, berth.port);
    *socket = endpoint_open(p, &l->endpoint, &listener_endpoint);
    return 0;
}

static int accept_one(const struct system *system, int listener, int *socket) {
    struct listener *l = find_listening(system, listener);
    if (!l)
        return find_socket(system, listener) ? EINVAL : why_no_socket(system, listener);
    if (!l->waiting_count)
        return EAGAIN;
    struct side *s = OWNER_OF(ring_first(&l->waiting), struct side, waiting);
    ring_remove(&s->waiting);
    l->waiting_count--;
    *socket = endpoint_open(program_of(system), &s->endpoint, &socket_endpoint);
    return 0;
}

static int shut_writing(const struct system *system, int socket) {
    struct side *s = find_socket(system, socket);
    if (!s)
        return find_listening(system, socket) ? 0 : why_no_socket(system, socket);
    if (s->stage != STAGE_OPEN)
        return ENOTCONN;
    shut(s);
    return 0;
}

static int local_port(const struct system *system, int socket) {
    const struct side *s = find_socket(system, socket);
    const struct listener *l = find_listening(system, socket);
    return s ? s->port : l ? (int)l->berth.port : 0;
}

static size_t undelivered(const struct system *system, int socket) {
    const struct side *s = find_socket(system, socket);
    return s ? unarrived(s) : 0;
}

/* A look-up is always answered at once, so there is none to finish. */
static const struct socket_calls sockets = {.look_up = look_up,
                                            .connect = start_connect,
                                            .finish_connect = finish_connect,
                                            .listen = listen_at,
                                            .accept = accept_one,
                                            .shut_writing = shut_writing,
                                            .local_port = local_port,
                                            .undelivered = undelivered};

/* ---- The network as a part of the world. */

static void start(struct world *w) {
    static const uint64_t cuts[] = {0, 0, 64, 64, 16, 8, 4, 1};
    struct world_network *n = w->network = world_allocate(w, 1, sizeof *n);
    n->cuts = cuts[world_draw(w, COUNT_OF(cuts))];
    n->crumbles = world_one_in(w, 4);
    n->is_uneven = world_one_in(w, 3);
    n->reboots = !world_one_in(w, 4);
    n->repeat = world_one_in(w, 2) ? MOST_REPEAT : MOST_REPEAT / 20;
    n->silence = world_one_in(w, 4) ? MOST_REPEAT : 0;
    n->send_bytes = (size_t)LEAST_BUFFER_BYTES << world_between(w, 0, BUFFER_DOUBLINGS);
    n->receive_bytes = (size_t)LEAST_BUFFER_BYTES << world_between(w, 0, BUFFER_DOUBLINGS);
    n->backlog = world_one_in(w, 4) ? 128 : 4096; /* Linux's limits, before and since 5.4 */
}

static void equip(struct world_program *p, struct machine_options *options) {
    (void)options;
    p->system.sockets = &sockets;
    network_of(p->host)->is_down = false;
}

/* Its programs have gone, but its kernel still had the connections that they had closed, and those
 * that were being opened. */
static void crash(struct world_host *host) {
    struct world *w = host->world;
    network_of(host)->is_down = true;
    RING_EACH (link, &w->network->connections) {
        struct connection *c = OWNER_OF(link, struct connection, member);
        if (c->client.host == host)
            abandon(&c->client, draw_silence(w));
        if (c->server.host == host && c->server.stage != STAGE_UNAWARE)
            abandon(&c->server, draw_silence(w));
        free_if_unheld(c);
    }
}

static void resume(struct side *s) {
    struct world *w = world_of(s);
    if (s->hindrance == HINDRANCE_PARTITION && world_reaches(s->host, s->peer->host))
        try_at(s, w->now + world_between(w, 0, w->network->repeat));
}

static void reroute(struct world *w) {
    RING_EACH (link, &w->network->connections) {
        resume(&OWNER_OF(link, struct connection, member)->client);
        resume(&OWNER_OF(link, struct connection, member)->server);
    }
}

const struct world_part network_part = {
    .start = start, .equip = equip, .crash = crash, .reroute = reroute};
