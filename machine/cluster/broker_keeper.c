/* A broker's life: which server to try, when to give one up, and the wait at the end. */
#include "machine/cluster/broker_state.h"

#include "machine/cluster/broker_socket.h"
#include "machine/outside/descriptor.h"
#include "machine/outside/thread.h"
#include "support/clock.h"

#include <string.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    TICK_MS = 100,
    LEAST_PAUSE_MS = 50, /* between rounds of attempts; as much again is added at random */
    MOST_PAUSE_MS = 400,
    SILENCE_MS = 3000,
    PROBE_MS = 2000,
    LEAST_RATE = 2000, /* bytes a second, of a link that is healthy */
    MOST_SLOWING = 16, /* how many times slower than before it may suddenly be */
    FLUSH_MS = 2000,
    PLAIN_FLUSH_MS = 10000,
    MOST_CONNECTIONS = 32,
};

void broker_wait(struct broker *b, pthread_cond_t *condition, int milliseconds) {
    struct timespec until;
#ifdef __APPLE__
    clock_gettime(CLOCK_REALTIME, &until);
#else
    clock_gettime(CLOCK_MONOTONIC, &until);
#endif
    int64_t nanoseconds = until.tv_nsec + (int64_t)milliseconds * 1000000;
    until.tv_sec += nanoseconds / 1000000000;
    until.tv_nsec = nanoseconds % 1000000000;
    pthread_cond_timedwait(condition, &b->lock, &until);
}

static void condition_init(pthread_cond_t *condition) {
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
#ifndef __APPLE__
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
#endif
    pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
}

/* Waits for a change, or a tick, and returns the milliseconds that have passed. Time for which this
 * whole program was stopped is not held against the broker. */
static int64_t tick(struct broker *b) {
    int64_t before = clock_milliseconds();
    broker_wait(b, &b->changed, TICK_MS);
    int64_t passed = clock_milliseconds() - before;
    return passed < 2 * TICK_MS ? passed : 2 * TICK_MS;
}

void broker_release(struct broker *b) {
    if (atomic_fetch_sub(&b->holds, 1) > 1)
        return;
    queue_clear(&b->renewals);
    queue_clear(&b->ordered);
    urls_free(&b->urls);
    pthread_cond_destroy(&b->changed);
    pthread_cond_destroy(&b->ping_due);
    pthread_mutex_destroy(&b->listening);
    pthread_mutex_destroy(&b->lock);
    free(b);
}

/* Whatever call of nats.c waits on the socket then returns. */
void connection_cut(struct connection *c) {
    c->is_cut = true;
    if (c->socket >= 0)
        shutdown(c->socket, SHUT_RDWR);
}

void connection_release(struct connection *c) {
    if (--c->holds)
        return;
    c->broker->connection_count--;
    free(c);
}

/* What the keeper has seen of a connection that is up. */
struct vigil {
    struct traffic traffic;
    unsigned reads;
    int64_t silence;   /* since a ping went out, or the last sign of life */
    int64_t allowance; /* for what is ahead of that ping */
    int probe;
    int64_t ungreeted; /* the part of the silence since a probe was last greeted */
};

static int64_t time_to_carry(const struct connection *c) {
    uint64_t rate = c->rate / MOST_SLOWING > LEAST_RATE ? c->rate / MOST_SLOWING : LEAST_RATE;
    return (int64_t)((c->taken.bytes - c->confirmed.bytes) * 1000 / rate);
}

/* The system of a frozen broker goes on acknowledging until its buffer is full, so that shows life
 * only while there is a backlog. */
static bool has_stirred(const struct connection *c, struct vigil *v) {
    struct traffic before = v->traffic;
    unsigned reads = v->reads;
    v->traffic = socket_traffic(c->socket);
    v->reads = atomic_load(&c->reads);
    return v->reads != reads || v->traffic.received != before.received ||
           (before.has_backlog && v->traffic.acknowledged != before.acknowledged);
}

static void end_probe(struct vigil *v) {
    if (v->probe >= 0)
        close(v->probe);
    v->probe = -1;
    v->ungreeted = 0;
}

/* A ping waits behind the data before it, and its answer behind the data coming back. So any byte
 * that comes will do for an answer, and time is allowed for the data ahead. That can be long, so
 * meanwhile a second connection shows whether the broker is there at all. */
static bool is_dead(const struct connection *c, struct vigil *v, int64_t passed) {
    if (has_stirred(c, v) || !c->is_pinging) {
        v->silence = 0;
        end_probe(v);
        return false;
    }
    if (!v->silence)
        v->allowance = time_to_carry(c);
    v->silence += passed;
    v->ungreeted += passed;
    if (socket_is_greeted(v->probe))
        end_probe(v);
    if (v->ungreeted > SILENCE_MS && v->probe < 0)
        v->probe = socket_probe(c->socket);
    return v->silence > SILENCE_MS + v->allowance || v->ungreeted > SILENCE_MS + PROBE_MS ||
           (v->silence > SILENCE_MS && v->traffic.unanswered_ms > SILENCE_MS);
}

static void watch(struct broker *b, struct connection *c) {
    struct vigil v = {.probe = -1};
    for (int64_t passed = 0; c->stage == STAGE_UP; passed = tick(b))
        if (c->socket >= 0 && (b->stops || is_dead(c, &v, passed)))
            connection_cut(c);
    end_probe(&v);
}

struct outcome {
    const char *failure; /* NULL if it has been up */
    bool is_refused;
};

/* Returns when the connection has failed or ended. A look-up of a name cannot be broken off, so a
 * thread that is overdue is left to end by itself. */
static struct outcome try_server(struct broker *b, struct server server) {
    struct connection *c = b->connection_count < MOST_CONNECTIONS ? malloc(sizeof *c) : NULL;
    struct outcome outcome = {"no thread can be started for the connection", false};
    if (!c)
        return outcome;
    *c = (struct connection){.broker = b, .server = server, .holds = 2, .socket = -1};
    if (!thread_start(connection_run, c)) {
        free(c);
        return outcome;
    }
    atomic_fetch_add(&b->holds, 1); /* for that thread, which cannot end without the lock */
    b->connection_count++;
    for (int64_t waited = 0; c->stage == STAGE_CONNECTING && !b->stops && waited < ATTEMPT_MS;)
        waited += tick(b);
    watch(b, c);
    outcome = c->stage == STAGE_OVER ? (struct outcome){c->failure, c->is_refused}
                                     : (struct outcome){OVERDUE, false};
    connection_cut(c);
    connection_release(c);
    return outcome;
}

static size_t random_below(size_t limit) {
    uint32_t number = 0;
    return getentropy(&number, sizeof number) == 0 ? number % limit : 0;
}

static struct server server_at(const struct broker *b, size_t turn) {
    size_t index = turn % (b->urls.count + b->discovered_count);
    return index < b->urls.count
               ? (struct server){b->urls.items[index].endpoint, &b->urls.items[index], false}
               : b->discovered[index - b->urls.count];
}

/* Tries each server in turn, until one has been up. A refusal says more than any other failure. */
static struct outcome try_round(struct broker *b, size_t *turn) {
    struct outcome worst = {"the program has ended", false};
    for (size_t left = b->urls.count + b->discovered_count; left && !b->stops; left--) {
        struct outcome outcome = try_server(b, server_at(b, (*turn)++));
        if (!outcome.failure)
            return outcome;
        worst = worst.is_refused ? worst : outcome;
    }
    return worst;
}

/* Programs start at different servers, and pause for different times, to spread their load. */
static void *keep(void *broker) {
    struct broker *b = broker;
    size_t turn = random_below(b->urls.count);
    int pause = LEAST_PAUSE_MS;
    const char *told = NULL;
    pthread_mutex_lock(&b->lock);
    while (!b->stops) {
        struct outcome outcome = try_round(b, &turn);
        if (!b->has_connected) {
            b->refusal = outcome.failure;
            b->stops = true;
            pthread_cond_broadcast(&b->changed);
            break;
        }
        if (!outcome.failure) {
            told = NULL;
            pause = LEAST_PAUSE_MS;
        } else if (outcome.is_refused && outcome.failure != told) {
            told = outcome.failure;
            pthread_mutex_unlock(&b->lock);
            broker_complain(b, told);
            pthread_mutex_lock(&b->lock);
        }
        int64_t until = clock_milliseconds() + pause + (int64_t)random_below((size_t)pause);
        for (int64_t left; !b->stops && (left = until - clock_milliseconds()) > 0;)
            broker_wait(b, &b->changed, (int)left);
        pause = pause < MOST_PAUSE_MS ? 2 * pause : pause;
    }
    pthread_mutex_unlock(&b->lock);
    login_forget(b);
    return NULL;
}

const char *broker_connect(const char *urls, struct broker_listener listener,
                           const atomic_bool *stops, struct broker **broker) {
    struct broker *b = malloc(sizeof *b);
    if (!b)
        return NO_MEMORY;
    *b = (struct broker){.holds = 1,
                         .listener = listener,
                         .listening = PTHREAD_MUTEX_INITIALIZER,
                         .lock = PTHREAD_MUTEX_INITIALIZER};
    condition_init(&b->changed);
    condition_init(&b->ping_due);
    const char *why = urls_read(&b->urls, urls);
    b->needs_tls = b->urls.wants_tls;
    why = why ? why : nats_load(&b->nats);
    if (!why && !descriptor_pipe(b->wake)) {
        why = "too many files are open";
    } else if (!why && !thread_start_joinable(&b->keeper, BROKER_STACK_BYTES, keep, b)) {
        why = "no thread can be started for the connection";
        close(b->wake[0]);
        close(b->wake[1]);
    }
    if (why) {
        broker_release(b);
        return why;
    }
    pthread_mutex_lock(&b->lock);
    while (!b->has_connected && !b->refusal && !atomic_load(stops))
        tick(b);
    why = b->has_connected ? NULL : b->refusal ? b->refusal : "the program has ended";
    pthread_mutex_unlock(&b->lock);
    if (why)
        broker_close(b);
    else
        *broker = b;
    return why;
}

/* Plain messages are worth a longer wait than packets, whose sessions have had their own, and are
 * worth waiting for a broker that is away. */
static bool is_worth_waiting(const struct broker *b, int64_t waited) {
    const struct connection *c = b->connection;
    if (!c)
        return b->ordered.plain && waited < FLUSH_MS;
    if (b->ordered.plain || c->taken.plain > c->confirmed.plain)
        return waited < PLAIN_FLUSH_MS + time_to_carry(c);
    return waited < FLUSH_MS &&
           (c->taken.bytes > c->confirmed.bytes || ring_first(&b->ordered.commands) ||
            ring_first(&b->packets.commands));
}

/* Waits while there is something to confirm, and the broker goes on confirming. */
static void flush(struct broker *b) {
    b->flowed_at = clock_milliseconds();
    b->hurries = true;
    pthread_cond_signal(&b->ping_due);
    while (is_worth_waiting(b, clock_milliseconds() - b->flowed_at))
        tick(b);
    b->hurries = false;
}

bool broker_has_forbidden(struct broker *b) {
    pthread_mutex_lock(&b->lock);
    flush(b);
    bool has_forbidden = b->has_forbidden;
    pthread_mutex_unlock(&b->lock);
    return has_forbidden;
}

size_t broker_close(struct broker *b) {
    pthread_mutex_lock(&b->listening);
    b->is_deaf = true;
    pthread_mutex_unlock(&b->listening);
    pthread_mutex_lock(&b->lock);
    b->closes = true;
    flush(b);
    b->stops = true;
    pthread_cond_broadcast(&b->changed);
    pthread_mutex_unlock(&b->lock);
    pthread_join(b->keeper, NULL);
    size_t doubtful = b->doubtful + b->ordered.plain;
    close(b->wake[0]);
    close(b->wake[1]);
    broker_release(b);
    return doubtful;
}

bool broker_make_name(char *name, size_t length) {
    if (getentropy(name, length) != 0)
        return false;
    for (size_t i = 0; i < length; i++)
        name[i] = "0123456789abcdef"[name[i] & 0xF];
    return true;
}
