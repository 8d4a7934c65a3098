/* The one way to the outside. The rest of machine/ reads no clock, makes no system call, starts no
 * thread and never sleeps, except through a `struct system`. So a program can be run in a made-up
 * world by giving its machine another one.
 *
 *     memory, process, site      outside: requests, streams, loop       cluster: hub, sessions
 *               |                             |                                  |
 *     ----------+------- struct system -------+------- .reactor ------- .broker -+--------------
 *                             |                            |                |
 *     the real one:        posix.c                      libuv.c          broker.c, over nats.c
 *
 * An operation that can fail returns 0 or an errno, and hands back its results through pointers,
 * which it leaves alone if it fails. EAGAIN means "not yet". Only `wait`, `join_thread`, a
 * reactor's `wait` and a broker's `close` may block. A descriptor is any number from 0 up that the
 * system likes. Operations may be called from any thread that the system has started.
 *
 * No fast path calls an operation: a send, a reduction and an allocation do not know of this. */
#ifndef MACHINE_SYSTEM_SYSTEM_H
#define MACHINE_SYSTEM_SYSTEM_H

#include "support/buffer.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { NO_DESCRIPTOR = -1, WAIT_FOR_EVER = -1 };

/* What a descriptor can be ready for. An error or a hang-up counts as both. */
enum { WATCH_READ = 1, WATCH_WRITE = 2 };

struct readiness {
    int descriptor;
    unsigned wanted, happened;
};

/* A system that sends no signals can treat these alike. */
enum write_mode {
    WRITE_FILE,   /* a reader that has gone, or a limit on size, gives an error and no signal */
    WRITE_SOCKET, /* the same, more cheaply */
    WRITE_PLAIN,  /* SIGPIPE has its effect, as users expect of the standard output */
};

/* The first four have the numbers that the primitive file_inspect answers with. */
enum file_kind {
    FILE_ABSENT,
    FILE_REGULAR,
    FILE_FOLDER,
    FILE_OTHER,
    FILE_PIPE, /* a FIFO or a character device, which can make its user wait */
};

struct file_status {
    enum file_kind kind;
    int64_t size, modified_ms;
};

/* A host and a port. Only the system that has looked it up knows what the bytes mean. */
struct address {
    _Alignas(uint32_t) unsigned char bytes[32];
};

enum { LOOKUP_MAX_ADDRESSES = 32 };

/* A host's addresses, in the order in which to try them. */
struct lookup {
    size_t count;
    struct address addresses[LOOKUP_MAX_ADDRESSES];
    const char *why_none; /* a constant text, or NULL if there simply is no such host */
};

/* POSIX gives them these numbers. */
enum signal_number { SIGNAL_HANGUP = 1, SIGNAL_INTERRUPT = 2, SIGNAL_TERMINATE = 15 };

struct thread;

struct system {
    void *context; /* the system's own; each operation reaches it through its first argument */

    /* Nanoseconds on a clock that never runs backwards and never reads 0, and microseconds since
     * 1970. */
    uint64_t (*now)(const struct system *);
    int64_t (*unix_time)(const struct system *);

    /* Waits until a descriptor is ready, for at most so long, or WAIT_FOR_EVER. Returns whether one
     * is, and if so has set every `happened`. It may return early. All timers, sleeps and waits
     * come down to this, unless there is a reactor. */
    bool (*wait)(const struct system *, struct readiness *items, size_t count, int milliseconds);

    /* Any descriptor. Reading 0 bytes is the end of the stream. Those that the system has opened do
     * not block; the standard streams may, so they are used only once they are ready. */
    int (*read)(const struct system *, int descriptor, void *bytes, size_t room, size_t *got);
    int (*write)(const struct system *, int descriptor, enum write_mode mode, const void *bytes,
                 size_t length, size_t *put);
    int (*close)(const struct system *, int descriptor);
    enum file_kind (*kind_of)(const struct system *, int descriptor);

    /* The end to read, and then the end to write. Those in `nonblocking` do not block. */
    int (*open_pipe)(const struct system *, unsigned nonblocking, int ends[2]);

    /* Files. The mode is 'r', 'w' or 'a'; EAGAIN is a FIFO with no reader yet. A path that leads
     * nowhere can be inspected, and one that is no link is read as an empty one. `list_folder` adds
     * each name and a zero byte, in any order. */
    int (*open)(const struct system *, const char *path, char mode, int *descriptor);
    int (*remove)(const struct system *, const char *path);
    int (*rename)(const struct system *, const char *path, const char *new_path);
    int (*make_folder)(const struct system *, const char *path);
    int (*list_folder)(const struct system *, const char *path, struct buffer *names);
    int (*inspect)(const struct system *, const char *path, struct file_status *status);
    int (*read_link)(const struct system *, const char *path, char *bytes, size_t room,
                     size_t *length);

    /* Both of these give the file, open. `lock` makes it if need be, and answers EBUSY if it is
     * locked already. The lock lasts until the descriptor is closed. */
    int (*truncate)(const struct system *, const char *path, int64_t size, int *descriptor);
    int (*lock)(const struct system *, const char *path, int *descriptor);

    /* Has the disk keep all that was written to a file, or the names in a folder. `sync` may answer
     * EAGAIN and give a job, which has then taken the file over. The job becomes readable when it
     * is done. Unless `finish_sync` answers EAGAIN, it gives the file back, even with an error, and
     * the job is then to be closed. Closing it earlier closes the file. */
    int (*sync)(const struct system *, int file, int *job);
    int (*finish_sync)(const struct system *, int job, int *file);

    /* Gives a descriptor from which each `enum signal_number` that comes is read as one byte. While
     * any is open, those signals do not end the program. NULL if no signal ever comes. */
    int (*open_signals)(const struct system *, int *descriptor);

    /* TCP; NULL in a system that has none. `look_up` and `connect` may answer EAGAIN and give a
     * descriptor all the same. That becomes readable, or writable, once there is something for the
     * next operation here to finish. Closing it gives the attempt up. */
    const struct socket_calls {
        int (*look_up)(const struct system *, const char *host, int port, struct lookup *result,
                       int *descriptor);
        int (*finish_look_up)(const struct system *, int descriptor, struct lookup *result);
        int (*connect)(const struct system *, const struct address *address, int *socket);
        int (*finish_connect)(const struct system *, int socket);
        int (*listen)(const struct system *, const struct address *address, int *socket);
        int (*accept)(const struct system *, int listener, int *socket);
        int (*shut_writing)(const struct system *, int socket);
        int (*local_port)(const struct system *, int socket); /* 0 if it has none */
        /* The bytes written that the peer has yet to acknowledge; 1 if the system cannot tell. */
        size_t (*undelivered)(const struct system *, int socket);
    } * sockets;

    const struct world_calls *world;     /* NULL unless it is simulated */
    const struct reactor_calls *reactor; /* may be NULL, and then there are no child processes */
    const struct broker_calls *broker;   /* may be NULL */

    /* What a program is told when it asks for what one of those three would have done. */
    const char *why_no_sockets, *why_no_children, *why_no_broker;

    /* Returns NULL if there is no thread to be had, and the machine then does without. */
    struct thread *(*start_thread)(const struct system *, size_t stack_bytes,
                                   void *(*work)(void *context), void *context);
    void (*join_thread)(const struct system *, struct thread *thread);

    const char *(*variable)(const struct system *, const char *name); /* NULL if it is not set */
    int (*random)(const struct system *, void *bytes, size_t length); /* that nobody can guess */
    size_t (*stack_limit)(const struct system *);                     /* SIZE_MAX for none */
    void (*prefer_huge_pages)(const struct system *, void *memory, size_t bytes); /* a hint */
};

static inline uint64_t system_nanoseconds(const struct system *system) {
    return system->now(system);
}

static inline int64_t system_milliseconds(const struct system *system) {
    return (int64_t)(system->now(system) / 1000000);
}

static inline bool system_is_ready(const struct system *system, int descriptor, unsigned wanted,
                                   int milliseconds) {
    return system->wait(system, &(struct readiness){descriptor, wanted, 0}, 1, milliseconds);
}

static inline void system_sleep(const struct system *system, int milliseconds) {
    system->wait(system, NULL, 0, milliseconds);
}

/* A reactor is a set of descriptors that the system remembers from one wait to the next, so that an
 * idle one costs nothing. It also learns of the ends of child processes. It serves one thread at a
 * time, and allocates from the current pool. */
struct reactor;
struct registration;

/* What a reactor and its owner share. */
struct reactor_owner {
    /* Is told what has happened to the descriptor that was watched with this key, and returns the
     * events that are still wanted of it. It must only take notes. */
    unsigned (*on_event)(struct reactor_owner *owner, void *key, unsigned events);
    uint64_t changes; /* grows when a thread that is waiting would have to begin its wait again */
    size_t children;  /* that have not been reaped, which takes a wait */
};

enum { STANDARD_STREAMS = 3 };

struct launch {
    char **words; /* the program and its arguments, and then NULL */
    int streams[STANDARD_STREAMS];
    int report; /* is sent an int: the exit status, or minus the signal's number */
};

struct reactor_calls {
    /* Takes any descriptor that is open. Returns NULL if too few others are free. */
    struct reactor *(*open)(const struct system *, struct reactor_owner *owner, int descriptor);
    /* Children that still run are left to run, and are reaped when they end. */
    void (*close)(struct reactor *);

    /* `*registration` is NULL the first time. Returns false if it cannot take the descriptor. */
    bool (*watch)(struct reactor *, struct registration **registration, int descriptor,
                  unsigned events, void *key);
    void (*forget)(struct reactor *, struct registration *registration);
    void (*wait)(struct reactor *, int milliseconds);
    /* A descriptor that is readable when `wait` would find something. */
    int (*descriptor)(struct reactor *);

    /* The rest are NULL in a system that starts no child process. */

    /* Opens a pair of sockets, one of which is for a launch's `report`. */
    int (*open_report)(const struct system *, int ends[2]);
    /* The descriptors stay the caller's. */
    int (*spawn)(struct reactor *, const struct launch *launch, int *pid);
    int (*signal)(const struct system *, int pid, int number);
};

/* A connection to NATS. It mends itself for as long as it takes, but what is on its way when it
 * breaks is lost. Any thread may use it, under any lock, since all calls but `close` only add to
 * queues. One that can fail returns NULL, or why it has: a constant text, which never shows the
 * URL. */
struct broker;
struct subscription;

struct delivery {
    uint32_t tag;    /* of its subscription */
    bool is_unheard; /* it only says that nobody has subscribed to a request's subject */
    const char *subject, *reply;
    const char *bytes;
    size_t length;
};

enum { BROKER_TICK_MS = 25 };

struct broker_listener {
    /* These are called one at a time, on any thread, until `close` is called; but never from within
     * a call to the broker, whose caller may hold a lock that they need. */
    void (*joined)(void *context, const char *why_not); /* once; see `join` */
    void (*tick)(void *context);                        /* every BROKER_TICK_MS after joining */
    void (*deliver)(void *context, const struct delivery *delivery);
    void (*complain)(void *context, const char *why);
    void (*relieve)(void *context); /* `is_crowded` has become false */

    /* The millisecond before which ticks would do nothing, or UINT64_MAX. A broker may leave them
     * out, if it asks again whenever it has called the listener or the program has run. */
    uint64_t (*next_tick)(void *context);

    /* Whether a message or subscription is the program's own, so that its loss needs a warning.
     * It is called by the thread that publishes or subscribes. */
    bool (*is_plain)(void *context, const char *subject, const char *bytes, size_t length);
    void *context;
};

struct broker_calls {
    /* `urls` may be several, with commas between them. Nothing is connected yet. */
    const char *(*open)(const struct system *, const char *urls, struct broker_listener listener,
                        struct broker **broker);

    /* Starts to connect. The listener is told once the broker has accepted all that was queued
     * before this call, or has refused some of it, or cannot be reached. */
    const char *(*join)(struct broker *);

    /* Waits for what is left to write, while that goes on arriving, and frees the broker and its
     * subscriptions. Returns the number of plain messages that may not have arrived. */
    size_t (*close)(struct broker *);

    size_t (*most_bytes)(struct broker *); /* in one message; 0 before it has joined */

    /* Messages and subscriptions reach the broker in order, and are kept for it while it is away,
     * up to a limit. `reply` may be NULL. */
    const char *(*publish)(struct broker *, const char *subject, const char *reply,
                           const char *bytes, size_t length);

    /* Whether publishers are outrunning the connection, and should be held back. */
    bool (*is_crowded)(struct broker *);

    /* Of the subscribers in one `group`, only one gets each message. It may be NULL. */
    const char *(*subscribe)(struct broker *, const char *subject, const char *group, uint32_t tag,
                             struct subscription **subscription);

    /* Frees it. Messages that are on their way may still be delivered with its tag. */
    void (*unsubscribe)(struct subscription *);

    /* Packets are messages whose sender repeats them if they are lost. They overtake others, so
     * that signs of life are not held up, and none is kept while the broker is away. The first
     * returns false if the packet has certainly not gone. The second may be called once. */
    bool (*send_packet)(struct broker *, const char *subject, const char *bytes, size_t length);
    const char *(*receive_packets)(struct broker *, const char *subject, uint32_t tag);
};

/* So many texts in a row, each ended by a zero byte. */
struct words {
    const char *first;
    size_t count;
};

/* What the world module asks of a simulation; see tyco-simulate(7). Times are in milliseconds. */
struct world_calls {
    /* The words are a program and its arguments. Returns NULL, or why it cannot be started. */
    const char *(*boot)(const struct system *, const char *host, struct words words);
    bool (*crash)(const struct system *, const char *host); /* false for the test's own */
    void (*terminate)(const struct system *, const char *host);
    void (*pause)(const struct system *, const char *host, int64_t time);
    /* Parts the first so many hosts from the rest. */
    void (*partition)(const struct system *, struct words hosts, size_t on_one_side);
    void (*heal)(const struct system *);
    void (*delay)(const struct system *, int64_t least, int64_t most);
    void (*skew)(const struct system *, const char *host, int64_t time);
    void (*limit_disk)(const struct system *, const char *host, int64_t bytes);
};

/* The operating system, with libuv and nats.c if this build has them. It has no
 * `open_signals`, since signals belong to the host, which may add that to a copy. */
extern const struct system real_system;

#endif
