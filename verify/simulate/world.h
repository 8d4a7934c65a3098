/* One run of a simulation: a clock, hosts, and the programs on them, all driven by one seed.
 *
 *     world --- host --- program --- machine
 *       |        |          +------- struct system --- descriptors --- endpoints
 *     events     +--- what each part keeps: a disk, ports                  |
 *       +------------------ parts: the network, the broker, disks ---------+
 *
 * A run uses one thread, and is always under a memory guard. Nothing may reach it but the seed: no
 * real clock, no address, and no order of evaluation that C leaves open, such as that of two draws
 * in one expression. Times are in nanoseconds.
 *
 * All that outlives a call lies in the world's pool, which is released when the run ends. That is
 * the current pool in an event and in the calls of a part. In an operation of a system or of an
 * endpoint it may be the machine's, so those use world_allocate and world_append. */
#ifndef VERIFY_SIMULATE_WORLD_H
#define VERIFY_SIMULATE_WORLD_H

#include "machine/machine.h"
#include "support/ring.h"
#include "support/vector.h"
#include "verify/news.h"

#define WORLD_US UINT64_C(1000)
#define WORLD_MS UINT64_C(1000000)
#define WORLD_SECOND UINT64_C(1000000000)
#define WORLD_START WORLD_SECOND /* `now` when a run begins */

struct world;
struct world_host;
struct world_program;
struct shelf;
struct simulation;

/* An event that can be moved or called off. A zeroed one is not set. */
struct world_timer {
    size_t place; /* in the heap, from 1 */
};

struct world_event {
    uint64_t time, order;
    void (*happen)(void *context);
    void *context;
    struct world_timer *timer; /* may be NULL */
    bool is_background;
};

/* What a descriptor stands for. A part embeds one in a struct of its own. */
struct endpoint {
    const struct endpoint_calls *calls;
    struct world_program *program;
    int descriptor; /* NO_DESCRIPTOR once it is closed */

    /* The reactor's. */
    unsigned awaited;
    void *key;
    struct ring ready;
};

/* The first two are as in struct system, and may be NULL for EBADF. */
struct endpoint_calls {
    int (*read)(struct endpoint *, void *bytes, size_t room, size_t *got);
    int (*write)(struct endpoint *, const void *bytes, size_t length, size_t *put);
    unsigned (*readiness)(struct endpoint *); /* WATCH_READ and WATCH_WRITE; it must not draw */
    /* The descriptor has gone already. It may free the endpoint. */
    int (*close)(struct endpoint *, bool power_failed);
    enum file_kind kind;
};

struct world_program {
    struct world *world;
    struct world_host *host;
    struct system system; /* whose context is this */
    struct machine *machine;
    const char *name; /* of its file */
    size_t number;    /* in the order of booting; the test's is 0 */
    bool has_ended;   /* the record itself lasts as long as the run */
    bool is_killed;   /* it is being ended from outside, and nothing that it does has any effect */
    VECTOR(struct endpoint *) descriptors;

    /* The driver's. */
    struct ring member;
    struct world_timer turn;
    uint64_t turn_at, busy_until;
    uint64_t ahead;  /* how long it has blocked while ending, which only its own clock shows */
    uint64_t streak; /* the steps that it has taken since it last waited */
    bool is_woken, has_lost_power;
    bool is_lingering; /* it takes no more turns, and its machine is being freed, or has been */
    struct reactor_owner *reactor_owner;
    struct ring ready; /* the endpoints that may be ready for what it awaits */

    /* Each part's own. */
    struct program_network *network;
    struct broker *broker;
    struct program_disk *disk;
    struct program_signals *signals;
    struct program_checks *checks;
    bool has_checks; /* it has made a goal or an Always */
};

struct world_host {
    struct world *world;
    const char *name;
    size_t number; /* in the order of naming; the test's is 0 */
    int64_t skew_ms;
    uint64_t paused_until;
    unsigned slowness;                       /* 1, or how many times longer it takes to compute */
    uint64_t crashes;                        /* so far */
    int64_t disk_limit;                      /* in bytes, or -1 */
    VECTOR(struct world_program *) programs; /* that have not ended */
    VECTOR(struct world_host *) cut_off;     /* from this one */

    /* Each part's own, and NULL until it sets them. */
    struct host_network *network;
    struct host_disk *disk;
};

/* What sets a run apart from the average, drawn from its seed. Parts draw more of their own. */
struct world_character {
    uint64_t step_ns;    /* what a step of computing takes */
    uint64_t turn_steps; /* the most that a program takes in one turn */
    uint64_t latency;    /* the longest that a program takes to notice that it can run */
    uint64_t slow_hosts; /* one host in so many is slow; 0 for none */
    size_t cores;        /* that each program believes its host to have */
};

struct world {
    const struct simulation *simulation; /* what all runs share */
    struct memory_pool pool;
    uint64_t seed, dice;
    uint64_t now;
    int64_t epoch_us; /* the time of day when `now` was 0 */
    struct world_character character;
    uint64_t least_delay, most_delay; /* of the network */
    VECTOR(struct world_event) events;
    uint64_t events_made;
    size_t foreground; /* events that are not in the background */
    VECTOR(struct world_host *) hosts;
    struct world_program *test;
    struct world_program *running; /* or NULL */
    struct ring programs;          /* whose machines are yet to be freed */
    size_t programs_made;
    size_t blocked;        /* programs within whose waits the world is going on */
    struct shelf *shelf;   /* the code for Boot */
    struct buffer why_not; /* the last Boot has failed */
    bool is_over, lacks_memory;
    struct buffer fault;              /* empty if there has been none */
    const struct world_host *culprit; /* where that has been; NULL stands for the test's */
    struct tally *tally;              /* which outlasts the run */

    /* Hears of what happens, if it is set. `to` is NULL unless something passes between hosts. */
    void (*listen)(struct world *, enum news_kind, const struct world_host *at,
                   const struct world_host *to, const char *text);

    /* Each part's own. */
    struct world_network *network;
    struct world_broker *broker;
    struct world_disks *disks;
    struct world_order *order;
    struct world_tale *tale;
};

/* How the network, the broker, disks and the verdict take part in a run; parts.c lists them. Any
 * call may be NULL. */
struct world_part {
    void (*start)(struct world *); /* before there is any host */
    /* Fills in its share of a new program's system, and of the options of its machine. */
    void (*equip)(struct world_program *, struct machine_options *options);
    void (*booted)(struct world_program *); /* it has a machine now, which has not run */
    /* A program's turn is over. Its machine is still there, even if it has ended. */
    void (*ran)(struct world_program *, enum stop why);
    /* A program has gone, with its machine and its descriptors, and the run goes on. */
    void (*release)(struct world_program *, bool power_failed);
    /* Offers SIGTERM, which ends the program unless a part returns true. */
    bool (*terminate)(struct world_program *);
    void (*crash)(struct world_host *); /* after its programs have gone */
    void (*reroute)(struct world *);    /* after Partition or Heal */
    /* Only background events are left, so nothing more can happen. The run is over after this. */
    void (*stall)(struct world *);
    void (*finish)(struct world *); /* the run is over, and its programs are about to go */
};

extern const struct world_part *const world_parts[]; /* ends with NULL */

#define WORLD_TELL_PARTS(call, ...)                                         \
    for (const struct world_part *const *part = world_parts; *part; part++) \
        if ((*part)->call)                                                  \
    (*part)->call(__VA_ARGS__)

static inline struct world_program *program_of(const struct system *system) {
    return system->context;
}

/* ---- Chance. */

uint64_t world_draw(struct world *, uint64_t bound); /* below the bound; any number if that is 0 */
uint64_t world_between(struct world *, uint64_t least, uint64_t most);
bool world_one_in(struct world *, uint64_t count); /* never, if that is 0 */

/* ---- Events. Those of one time happen in the order in which they were made, and a time that has
 * passed means now. None happens within a program's turn. */

void world_at(struct world *, uint64_t time, void (*happen)(void *context), void *context);

/* Sets or moves a timer, which must be cancelled before it is freed. */
void world_set(struct world *, struct world_timer *timer, uint64_t time,
               void (*happen)(void *context), void *context);
/* The same, for an event that is no reason for a run to go on, such as a tick. */
void world_set_background(struct world *, struct world_timer *timer, uint64_t time,
                          void (*happen)(void *context), void *context);
void world_cancel(struct world *, struct world_timer *timer);

/* Moves the clock to the first event, of which there must be one, and has it happen. */
void world_advance(struct world *);

/* ---- Memory in the world's pool. memory_free and memory_resize work on it. */

void *world_allocate(struct world *, size_t count, size_t size); /* zeroed */
char *world_copy(struct world *, const char *text);
void world_append(struct world *, struct buffer *buffer, const void *bytes, size_t length);

/* ---- Hosts. */

struct world_host *world_find_host(const struct world *, const char *name); /* or NULL */
struct world_host *world_host(struct world *, const char *name); /* makes it if need be */
bool world_reaches(const struct world_host *from, const struct world_host *to);
uint64_t world_delay(struct world *);                   /* draws one within the network's range */
int64_t world_unix_time(const struct world_host *host); /* in microseconds, with its skew */

/* ---- Descriptors. */

/* Returns the lowest descriptor that is free, which now stands for the endpoint. */
int endpoint_open(struct world_program *, struct endpoint *, const struct endpoint_calls *calls);
struct endpoint *endpoint_find(const struct world_program *, int descriptor); /* or NULL */
int endpoint_close(struct endpoint *, bool power_failed);

/* Says that it may have become ready. That costs little, and does nothing if it is closed. */
void endpoint_wake(struct endpoint *);

/* Has a program take a turn soon, or once its host's pause is over. */
void program_wake(struct world_program *);

/* ---- Telling. */

void world_say(struct world *, enum news_kind, const struct world_host *at,
               const struct world_host *to, const char *format, ...)
    __attribute__((format(printf, 5, 6)));

/* Tells only the witness, if there is one. The text may hold any bytes. */
void world_show(const struct world *, enum news_kind, const struct world_host *at,
                const struct world_host *to, const char *text, size_t length);

/* For --trace, --diagram and a witness: (world, kind, at, to, format, ...). The rest is worked out
 * only if somebody listens, so it must not draw. */
#define world_tell(world, ...) ((world)->listen ? world_say(world, __VA_ARGS__) : (void)0)

/* Notes a fault, unless there has been one, and ends the run after this event or turn. */
void world_fail(struct world *, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
