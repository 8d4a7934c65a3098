/* Usage: tyco-stand-in SOURCE-TEXT
 * Runs a program on a made-up `struct system`, with no thread and no real descriptor. Its clock
 * jumps over each wait, its disk holds one file, its sockets lead to one listener, and its broker
 * has one client. Afterwards it prints what the program has printed and what the file holds. */
#include "api/handle.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#define WORLD ((struct world_state *)system->context)
#define IGNORED __attribute__((unused))

enum { FIRST = 1000, MOST = 64, ROOM = 4096, PORT = 4242, SUBJECT_CHARS = 200 };

/* Bytes that can be read, and the one to which writes are added. A listener's bytes are the numbers
 * of the connections that wait. */
struct end {
    char bytes[ROOM];
    size_t length, taken;
    struct end *peer;
    bool is_open, has_ended, is_file;
};

struct subscription {
    char subject[SUBJECT_CHARS];
    uint32_t tag;
};

struct published {
    char subject[SUBJECT_CHARS], reply[SUBJECT_CHARS], bytes[ROOM];
    size_t length;
};

struct broker {
    struct broker_listener listener;
    bool is_joining, has_joined;
    struct subscription subscriptions[MOST];
    struct published messages[MOST];
    size_t subscription_count, sent, delivered;
};

struct world_state {
    uint64_t now;
    unsigned char draws;
    struct end ends[MOST], file, output, *listener;
    int count;
    struct broker broker;
};

static void require(bool condition, const char *what) {
    if (!condition) {
        fprintf(stderr, "tyco-stand-in: %s\n", what);
        exit(EXIT_FAILURE);
    }
}

static struct end *end_of(const struct system *system, int descriptor) {
    require(descriptor >= FIRST && descriptor < FIRST + WORLD->count &&
                WORLD->ends[descriptor - FIRST].is_open,
            "that descriptor is not open");
    return &WORLD->ends[descriptor - FIRST];
}

static int open_end(const struct system *system, struct end *peer) {
    require(WORLD->count < MOST, "too many descriptors");
    WORLD->ends[WORLD->count] = (struct end){.is_open = true, .peer = peer};
    return FIRST + WORLD->count++;
}

static void add(struct end *end, const void *bytes, size_t length) {
    if (end->taken == end->length)
        end->taken = end->length = 0;
    require(length <= ROOM - end->length, "too many bytes");
    memcpy(end->bytes + end->length, bytes, length);
    end->length += length;
}

/* The broker. Of NATS's wildcards, it knows only a `*` at the end. */

static const char *open_broker(const struct system *system, const char *urls IGNORED,
                               struct broker_listener listener, struct broker **broker) {
    *broker = &WORLD->broker;
    (*broker)->listener = listener;
    return NULL;
}

static const char *join(struct broker *b) {
    b->is_joining = true;
    return NULL;
}

static size_t close_broker(struct broker *b) {
    b->is_joining = b->has_joined = false;
    return 0;
}

static size_t most_bytes(struct broker *b IGNORED) {
    return ROOM;
}

static bool is_crowded(struct broker *b IGNORED) {
    return false;
}

static const char *publish(struct broker *b, const char *subject, const char *reply,
                           const char *bytes, size_t length) {
    require(b->sent - b->delivered < MOST && length < ROOM, "too much for the broker");
    struct published *message = &b->messages[b->sent++ % MOST];
    *message = (struct published){.length = length};
    snprintf(message->subject, SUBJECT_CHARS, "%s", subject);
    snprintf(message->reply, SUBJECT_CHARS, "%s", reply ? reply : "");
    memcpy(message->bytes, bytes, length);
    return NULL;
}

static bool send_packet(struct broker *b, const char *subject, const char *bytes, size_t length) {
    return !publish(b, subject, NULL, bytes, length);
}

static const char *subscribe(struct broker *b, const char *subject, const char *group IGNORED,
                             uint32_t tag, struct subscription **subscription) {
    require(b->subscription_count < MOST, "too many subscriptions");
    *subscription = &b->subscriptions[b->subscription_count++];
    (*subscription)->tag = tag;
    snprintf((*subscription)->subject, SUBJECT_CHARS, "%s", subject);
    return NULL;
}

static void unsubscribe(struct subscription *subscription) {
    *subscription->subject = '\0';
}

static const char *receive_packets(struct broker *b, const char *subject, uint32_t tag) {
    return subscribe(b, subject, NULL, tag, &(struct subscription *){NULL});
}

static bool matches(const char *pattern, const char *subject) {
    const char *star = strchr(pattern, '*');
    return !(star ? strncmp(pattern, subject, (size_t)(star - pattern)) : strcmp(pattern, subject));
}

static void serve_broker(struct broker *b) {
    if (b->is_joining && !b->has_joined) {
        b->has_joined = true;
        b->listener.joined(b->listener.context, NULL);
    }
    for (; b->has_joined && b->delivered < b->sent; b->delivered++) {
        const struct published *m = &b->messages[b->delivered % MOST];
        for (size_t i = 0; i < b->subscription_count; i++)
            if (matches(b->subscriptions[i].subject, m->subject))
                b->listener.deliver(b->listener.context,
                                    &(struct delivery){b->subscriptions[i].tag, false, m->subject,
                                                       m->reply, m->bytes, m->length});
    }
}

/* Time, which passes only in a wait for which nothing is ready. */

static uint64_t now(const struct system *system) {
    return WORLD->now;
}

static int64_t unix_time(const struct system *system) {
    return (int64_t)(WORLD->now / 1000);
}

static bool wait_for(const struct system *system, struct readiness *items, size_t count,
                     int milliseconds) {
    struct broker *b = &WORLD->broker;
    bool found = false;
    if (milliseconds)
        serve_broker(b);
    for (struct readiness *item = items; count--; item++) {
        const struct end *end = end_of(system, item->descriptor);
        bool is_readable = end->taken < end->length || end->has_ended;
        item->happened = item->wanted & (WATCH_WRITE | (is_readable ? WATCH_READ : 0));
        found |= item->happened != 0;
    }
    if (found || !milliseconds)
        return found;
    if (b->has_joined && (milliseconds < 0 || milliseconds > BROKER_TICK_MS))
        milliseconds = BROKER_TICK_MS;
    require(milliseconds > 0, "the program would wait for ever");
    WORLD->now += (uint64_t)milliseconds * 1000000;
    if (b->has_joined)
        b->listener.tick(b->listener.context);
    return false;
}

/* Descriptors. */

static int read_bytes(const struct system *system, int descriptor, void *bytes, size_t room,
                      size_t *got) {
    struct end *end = end_of(system, descriptor);
    size_t left = end->length - end->taken;
    if (!left && !end->has_ended)
        return EAGAIN;
    *got = left < room ? left : room;
    memcpy(bytes, end->bytes + end->taken, *got);
    end->taken += *got;
    return 0;
}

static int write_bytes(const struct system *system, int descriptor, enum write_mode mode IGNORED,
                       const void *bytes, size_t length, size_t *put) {
    add(end_of(system, descriptor)->peer, bytes, length);
    *put = length;
    return 0;
}

static int shut_writing(const struct system *system, int descriptor) {
    struct end *peer = end_of(system, descriptor)->peer;
    if (peer)
        peer->has_ended = true;
    return 0;
}

static int close_end(const struct system *system, int descriptor) {
    shut_writing(system, descriptor);
    end_of(system, descriptor)->is_open = false;
    return 0;
}

static enum file_kind kind_of(const struct system *system, int descriptor) {
    return end_of(system, descriptor)->is_file ? FILE_REGULAR : FILE_PIPE;
}

static int open_pipe(const struct system *system, unsigned nonblocking IGNORED, int ends[2]) {
    ends[0] = open_end(system, NULL);
    ends[1] = open_end(system, end_of(system, ends[0]));
    end_of(system, ends[0])->peer = end_of(system, ends[1]);
    return 0;
}

static int open_file(const struct system *system, const char *path, char mode, int *descriptor) {
    if (strcmp(path, "notes") != 0)
        return ENOENT;
    if (mode == 'w')
        WORLD->file.length = 0;
    *descriptor = open_end(system, &WORLD->file);
    struct end *end = end_of(system, *descriptor);
    add(end, WORLD->file.bytes, WORLD->file.length);
    end->is_file = end->has_ended = true;
    return 0;
}

static int look_up(const struct system *system IGNORED, const char *host, int port IGNORED,
                   struct lookup *result, int *descriptor IGNORED) {
    *result = (struct lookup){.count = strcmp(host, "made.up.invalid") == 0};
    return 0;
}

static int listen_at(const struct system *system, const struct address *address IGNORED,
                     int *socket) {
    *socket = open_end(system, NULL);
    WORLD->listener = end_of(system, *socket);
    return 0;
}

static int connect_to(const struct system *system, const struct address *address IGNORED,
                      int *socket) {
    int ends[2];
    if (!WORLD->listener || !WORLD->listener->is_open)
        return ECONNREFUSED;
    open_pipe(system, 0, ends);
    add(WORLD->listener, &ends[1], sizeof *ends);
    *socket = ends[0];
    return EAGAIN;
}

static int finish_connect(const struct system *system IGNORED, int socket IGNORED) {
    return 0;
}

static int accept_one(const struct system *system, int listener, int *socket) {
    return read_bytes(system, listener, socket, sizeof *socket, &(size_t){0});
}

static int local_port(const struct system *system IGNORED, int socket IGNORED) {
    return PORT;
}

static size_t undelivered(const struct system *system IGNORED, int socket IGNORED) {
    return 0;
}

/* The rest. */

static struct thread *refuse_thread(const struct system *system IGNORED, size_t stack IGNORED,
                                    void *(*work)(void *)IGNORED, void *context IGNORED) {
    return NULL;
}

static const char *variable(const struct system *system IGNORED, const char *name) {
    return strcmp(name, "HOME") == 0 ? "nowhere" : NULL;
}

static int draw_random(const struct system *system, void *bytes, size_t length) {
    memset(bytes, ++WORLD->draws, length);
    return 0;
}

static void ignore_hint(const struct system *system IGNORED, void *memory IGNORED,
                        size_t bytes IGNORED) {}

static const struct socket_calls sockets = {.look_up = look_up,
                                            .connect = connect_to,
                                            .finish_connect = finish_connect,
                                            .listen = listen_at,
                                            .accept = accept_one,
                                            .shut_writing = shut_writing,
                                            .local_port = local_port,
                                            .undelivered = undelivered};

static const struct broker_calls broker = {open_broker, join,           close_broker, most_bytes,
                                           publish,     is_crowded,     subscribe,    unsubscribe,
                                           send_packet, receive_packets};

static bool write_to_stderr(void *context IGNORED, const char *bytes, size_t length) {
    return fwrite(bytes, 1, length, stderr) == length;
}

static int run(const struct system *system, const struct program *program) {
    int input = open_end(system, NULL), output = open_end(system, &WORLD->output);
    add(end_of(system, input), "typed\n", strlen("typed\n"));
    struct machine_options options = {.system = system,
                                      .command = "tyco-stand-in",
                                      .cores = 4,
                                      .input_descriptor = input,
                                      .output_descriptor = output,
                                      .messages = {write_to_stderr, NULL}};
    struct machine *m = machine_new(&options, "the program", program);
    require(m, "out of memory");
    machine_run(m, UINT64_MAX, WAIT_FOR_EVER);
    int status = m->status;
    machine_free(m);
    for (int i = output + 1 - FIRST; i < WORLD->count; i++)
        require(!WORLD->ends[i].is_open, "a descriptor is left open");
    return status;
}

int main(int argc, char **argv) {
    static struct world_state state = {.now = 1000000000};
    const struct system system = {.context = &state,
                                  .now = now,
                                  .unix_time = unix_time,
                                  .wait = wait_for,
                                  .read = read_bytes,
                                  .write = write_bytes,
                                  .close = close_end,
                                  .kind_of = kind_of,
                                  .open_pipe = open_pipe,
                                  .open = open_file,
                                  .sockets = &sockets,
                                  .broker = &broker,
                                  .why_no_children = "The stand-in starts no program",
                                  .start_thread = refuse_thread,
                                  .variable = variable,
                                  .random = draw_random,
                                  .prefer_huge_pages = ignore_hint};
    tyco *t = tyco_new();
    tyco_code *code = NULL;
    require(t && argc == 2, "needs the text of a program");
    tyco_on_messages(t, write_to_stderr, NULL);
    tyco_compile(t, "p.tyco", argv[1], strlen(argv[1]), &code);
    require(code, "cannot compile");

    /* While the program runs, the process cannot open a real descriptor. */
    struct rlimit limit;
    require(getrlimit(RLIMIT_NOFILE, &limit) == 0 &&
                setrlimit(RLIMIT_NOFILE, &(struct rlimit){0, limit.rlim_max}) == 0,
            "cannot limit descriptors");
    int status = run(&system, &code->program);
    setrlimit(RLIMIT_NOFILE, &limit);

    printf("%.*sfile: %.*s\n", (int)state.output.length, state.output.bytes, (int)state.file.length,
           state.file.bytes);
    tyco_code_free(code);
    tyco_free(t);
    return status;
}
