/* The simulated world's NATS broker, and each program's connection to it.
 *
 *     program --- struct broker --- line: up ----> the server, on the host `broker`,
 *                 (its queue)             <---- down     which knows each line's interests
 *
 * A line stands for one TCP connection, and carries whole commands in order. The client follows
 * machine/system/broker.c: it gives up a line that has been silent for some seconds, dials again,
 * and renews its subscriptions. A client that is cut off costs no events until it is healed, and
 * ticks that would do nothing are left out. */
#include "verify/simulate/world.h"

#include <string.h>

#define SERVER_NAME "broker"

enum {
    PAYLOAD_BYTES = 1 << 20,
    WINDOW_BYTES = 256 << 10, /* on their way up, beyond which only packets go */
    CROWD_BYTES = 1 << 20,
    MOST_BYTES = 64 << 20, /* that wait in a client, or in the server for one */
    MOST_BYTES_WHILE_AWAY = 8 << 20,
    MOST_PACKET_BYTES = 8 << 20,
    FLUSH_MS = 2000,        /* that closing waits for a server that is away, or for packets */
    PLAIN_FLUSH_MS = 10000, /* and for plain messages that are on their way */
    COMMAND_BYTES = 64,     /* what a command counts for, besides its texts */
    SHOWN_BYTES = 40,       /* of a message, in a trace */
};

#define TICK (BROKER_TICK_MS * WORLD_MS)
#define SILENCE (3 * WORLD_SECOND) /* that a client bears at least */
#define MOST_SILENCE (5 * WORLD_SECOND)
#define LEAST_PAUSE (50 * WORLD_MS) /* between attempts; as much again is added at random */
#define MOST_PAUSE (400 * WORLD_MS)
#define MOST_REPEAT (900 * WORLD_MS) /* until what a partition has stopped is sent again */
#define MOST_ABSENCE (1900 * WORLD_MS)

enum command_kind {
    COMMAND_HELLO, /* the server sends these two back */
    COMMAND_PING,
    COMMAND_SUBSCRIBE,
    COMMAND_UNSUBSCRIBE,
    COMMAND_MESSAGE,
    COMMAND_HANG_UP,
};

/* Its texts follow it in memory. A subscription has its group where a message has its reply. */
struct command {
    struct ring member;
    enum command_kind kind;
    struct delivery delivery;
    uint64_t number; /* of a subscription */
    uint64_t due;
    size_t size;
    bool is_plain, is_packet;
};

struct commands {
    struct ring all;
    size_t count, bytes, plain;
};

/* One direction of a line. Its timer is for the first command, unless a partition stops that. */
struct way {
    struct line *line;
    struct world_host *from, *to;
    struct commands commands;
    struct world_timer timer;
    bool is_stalled;
};

struct line {
    struct ring member;
    struct broker *client; /* NULL once that has hung up */
    bool is_served;        /* the server has greeted it, and has not hung up */
    struct way up, down;
    struct commands interests;
};

struct subscription {
    struct ring member;
    struct broker *broker;
    struct command *command;
};

struct broker {
    struct ring member;
    struct world_program *program;
    struct broker_listener listener;
    struct line *line; /* NULL between attempts */
    struct commands queue;
    struct ring subscriptions;
    uint64_t numbered, announced; /* the last subscription, and the last to have left the queue */
    bool is_up, has_connected, has_joined, is_crowded, awaits_healing;
    bool is_deaf;    /* it is being closed, and its listener hears no more */
    size_t doubtful; /* plain messages lost meanwhile */
    uint64_t pause, ticked_at, tick_at;
    struct world_timer dialling, patience, flushing, ticking;
};

/* A subscription that a message matches. */
struct match {
    struct line *line;
    const struct command *interest;
};

struct world_broker {
    uint64_t back_at; /* after a crash */
    struct ring lines, clients;
    VECTOR(struct match) matches;
};

static struct world *world_of(const struct broker *b) {
    return b->program->world;
}

/* ---- Commands, and queues of them. */

static const char *copy_to(char **room, const char *bytes, size_t length) {
    const char *copy = *room;
    if (length)
        memcpy(*room, bytes, length);
    *room += length + 1;
    return copy;
}

static struct command *command_new(struct world *w, enum command_kind kind, struct delivery d) {
    size_t subject = d.subject ? strlen(d.subject) : 0, reply = d.reply ? strlen(d.reply) : 0;
    size_t texts = subject + reply + d.length + 3;
    struct command *c = world_allocate(w, 1, sizeof *c + texts);
    char *room = (char *)(c + 1);
    d.subject = copy_to(&room, d.subject, subject);
    d.reply = copy_to(&room, d.reply, reply);
    d.bytes = copy_to(&room, d.bytes, d.length);
    *c = (struct command){.kind = kind, .delivery = d, .size = COMMAND_BYTES + texts};
    return c;
}

static struct command *command_copy(struct world *w, const struct command *original) {
    struct command *c = command_new(w, original->kind, original->delivery);
    c->number = original->number;
    c->is_packet = original->is_packet;
    return c;
}

static struct command *command_at(struct ring *link) {
    return link ? OWNER_OF(link, struct command, member) : NULL;
}

static struct command *first_of(const struct commands *list) {
    return command_at(ring_first(&list->all));
}

static void add(struct commands *list, struct command *c) {
    ring_append(&list->all, &c->member);
    list->count++;
    list->bytes += c->size;
    list->plain += c->is_plain;
}

static struct command *take(struct commands *list, struct command *c) {
    ring_remove(&c->member);
    list->count--;
    list->bytes -= c->size;
    list->plain -= c->is_plain;
    return c;
}

static void keep_first(struct commands *list, size_t count) {
    while (list->count > count)
        memory_free(take(list, command_at(list->all.before)));
}

/* ---- Lines. */

static void arrive(void *context);

static void try_at(struct way *way, uint64_t time) {
    way->is_stalled = false;
    world_set(way->from->world, &way->timer, time, arrive, way);
}

static void transmit(struct way *way, struct command *c) {
    struct world *w = way->from->world;
    c->due = w->now + world_delay(w);
    add(&way->commands, c);
    if (way->commands.count == 1)
        try_at(way, c->due);
}

static void transmit_word(struct way *way, enum command_kind kind) {
    transmit(way, command_new(way->from->world, kind, (struct delivery){0}));
}

static void cut_after(struct way *way, size_t count) {
    keep_first(&way->commands, count);
    if (!count) {
        world_cancel(way->from->world, &way->timer);
        way->is_stalled = false;
    }
}

/* Only a first part of what is on its way arrives, and then the end. */
static void break_off(struct way *way) {
    cut_after(way, (size_t)world_draw(way->from->world, way->commands.count + 1));
    transmit_word(way, COMMAND_HANG_UP);
}

static void free_if_unheld(struct line *line) {
    if (line->client || line->is_served)
        return;
    cut_after(&line->up, 0);
    cut_after(&line->down, 0);
    ring_remove(&line->member);
    memory_free(line);
}

/* ---- The server. */

static void stop_serving(struct line *line) {
    line->is_served = false;
    keep_first(&line->interests, 0);
    if (line->client)
        break_off(&line->down);
}

/* A `*` stands for one word, and a last `>` for one or more. */
static bool matches(const char *pattern, const char *subject) {
    for (;;) {
        size_t wanted = strcspn(pattern, "."), length = strcspn(subject, ".");
        if (strcmp(pattern, ">") == 0)
            return true;
        if (!(wanted == 1 && *pattern == '*') &&
            (wanted != length || memcmp(pattern, subject, length) != 0))
            return false;
        if (!pattern[wanted] || !subject[length])
            return !pattern[wanted] && !subject[length];
        pattern += wanted + 1;
        subject += length + 1;
    }
}

static void add_matches(struct world_broker *server, struct line *line, const char *subject) {
    RING_EACH (link, &line->interests.all)
        if (matches(command_at(link)->delivery.subject, subject))
            VECTOR_PUSH(&server->matches, {line, command_at(link)});
}

/* Draws one of the group that starts at this match, and strikes out the others. */
static struct match draw_member(struct world *w, size_t first) {
    struct match *all = w->broker->matches.items, chosen = all[first];
    const char *group = chosen.interest->delivery.reply;
    uint64_t seen = 1;
    for (size_t i = first + 1; *group && i < w->broker->matches.count; i++)
        if (all[i].line && strcmp(all[i].interest->delivery.reply, group) == 0) {
            if (world_one_in(w, ++seen))
                chosen = all[i];
            all[i].line = NULL;
        }
    return chosen;
}

/* What is for a client that has gone, though the server does not know it yet, is lost. */
static void send_to_matches(struct world *w, struct delivery d, bool is_packet) {
    for (size_t i = 0; i < w->broker->matches.count; i++) {
        if (!w->broker->matches.items[i].line)
            continue;
        struct match match = draw_member(w, i);
        if (!match.line->client)
            continue;
        d.tag = match.interest->delivery.tag;
        struct command *c = command_new(w, COMMAND_MESSAGE, d);
        c->is_packet = is_packet;
        transmit(&match.line->down, c);
    }
}

static void route(struct world *w, struct line *from, const struct command *c) {
    struct world_broker *server = w->broker;
    server->matches.count = 0;
    RING_EACH (link, &server->lines)
        add_matches(server, OWNER_OF(link, struct line, member), c->delivery.subject);
    if (server->matches.count) {
        send_to_matches(w, c->delivery, c->is_packet);
    } else if (*c->delivery.reply) {
        add_matches(server, from, c->delivery.reply);
        send_to_matches(w, (struct delivery){.is_unheard = true, .subject = c->delivery.reply},
                        false);
    }
    VECTOR_EACH (match, &server->matches)
        if (match->line && match->line->is_served &&
            match->line->down.commands.bytes > MOST_BYTES) {
            world_tell(w, NEWS_TROUBLE, from->up.to, NULL, "drops %s, which is too slow",
                       match->line->down.to->name);
            stop_serving(match->line);
        }
}

static void serve(struct world *w, struct line *line, struct command *c) {
    if (c->kind == COMMAND_HELLO) {
        line->is_served = w->now >= w->broker->back_at;
        transmit_word(&line->down, line->is_served ? COMMAND_HELLO : COMMAND_HANG_UP);
    } else if (!line->is_served) {
        /* The server has hung up, and the client has yet to learn of it. */
    } else if (c->kind == COMMAND_SUBSCRIBE) {
        add(&line->interests, command_copy(w, c));
    } else if (c->kind == COMMAND_UNSUBSCRIBE) {
        RING_EACH (link, &line->interests.all)
            if (command_at(link)->number == c->number)
                memory_free(take(&line->interests, command_at(link)));
    } else if (c->kind == COMMAND_MESSAGE) {
        route(w, line, c);
    } else if (c->kind == COMMAND_HANG_UP) {
        stop_serving(line);
    } else if (line->client) {
        transmit_word(&line->down, COMMAND_PING);
    }
}

/* ---- A client's events. The program's own threads would do these, so a pause holds them up. */

static bool is_put_off(struct broker *b, struct world_timer *timer, void (*happen)(void *)) {
    uint64_t until = b->program->host->paused_until;
    if (until > world_of(b)->now)
        world_set(world_of(b), timer, until, happen, b);
    return until > world_of(b)->now;
}

static void tick(void *broker);

/* Ticks keep their rhythm, but only those are made that the listener has a use for. */
static void tick_after(struct broker *b, uint64_t time) {
    time = b->ticked_at + ((time - b->ticked_at) / TICK + 1) * TICK;
    if (!b->ticking.place || time < b->tick_at)
        world_set(world_of(b), &b->ticking, b->tick_at = time, tick, b);
}

static void plan_tick(struct broker *b) {
    struct world *w = world_of(b);
    if (!b->has_joined || b->is_deaf)
        return;
    uint64_t wanted = b->listener.next_tick(b->listener.context);
    if (wanted == UINT64_MAX)
        world_cancel(w, &b->ticking);
    else
        tick_after(b, wanted * WORLD_MS > w->now ? wanted * WORLD_MS : w->now);
}

static void tick(void *broker) {
    struct broker *b = broker;
    if (is_put_off(b, &b->ticking, tick))
        return;
    b->ticked_at = world_of(b)->now;
    b->listener.tick(b->listener.context);
    program_wake(b->program);
    plan_tick(b);
}

static void tell_joined(struct broker *b, const char *why_not) {
    b->has_joined = !why_not;
    b->ticked_at = world_of(b)->now;
    if (!b->is_deaf)
        b->listener.joined(b->listener.context, why_not);
    program_wake(b->program);
}

static void relieve(struct broker *b) {
    if (!b->is_crowded || (b->is_up && b->queue.bytes >= CROWD_BYTES / 2))
        return;
    b->is_crowded = false;
    if (!b->is_deaf)
        b->listener.relieve(b->listener.context);
    program_wake(b->program);
}

/* Moves commands from the queue to the line, until so many bytes are on their way. */
static void let_out(struct broker *b, size_t window) {
    while (b->is_up && b->queue.count && b->line->up.commands.bytes < window) {
        struct command *c = take(&b->queue, first_of(&b->queue));
        if (c->kind == COMMAND_SUBSCRIBE)
            b->announced = c->number;
        transmit(&b->line->up, c);
    }
}

static void flush(void *broker) {
    struct broker *b = broker;
    if (is_put_off(b, &b->flushing, flush))
        return;
    let_out(b, WINDOW_BYTES);
    relieve(b);
}

static void flush_soon(struct broker *b) {
    if (b->is_up && (b->queue.count || b->is_crowded) && !b->flushing.place)
        world_set(world_of(b), &b->flushing, 0, flush, b);
}

/* The line is left for the caller to free. */
static struct line *hang_up(struct broker *b, bool loses) {
    struct line *line = b->line;
    world_cancel(world_of(b), &b->patience);
    b->line = NULL;
    b->is_up = false;
    line->client = NULL;
    cut_after(&line->down, 0);
    if (loses)
        break_off(&line->up);
    else
        transmit_word(&line->up, COMMAND_HANG_UP);
    return line;
}

/* After this the client has no more events. */
static void stop(struct broker *b) {
    b->is_deaf = true;
    b->awaits_healing = false;
    if (b->line)
        free_if_unheld(hang_up(b, false));
    world_cancel(world_of(b), &b->dialling);
    world_cancel(world_of(b), &b->flushing);
    world_cancel(world_of(b), &b->ticking);
}

static void give_up(void *broker);

static void dial(void *broker) {
    struct broker *b = broker;
    struct world *w = world_of(b);
    struct world_host *own = b->program->host, *server = world_host(w, SERVER_NAME);
    if (is_put_off(b, &b->dialling, dial))
        return;
    b->awaits_healing = b->has_connected && !world_reaches(own, server);
    if (b->awaits_healing)
        return;
    struct line *line = b->line = world_allocate(w, 1, sizeof *line);
    *line = (struct line){.client = b,
                          .up = {.line = line, .from = own, .to = server},
                          .down = {.line = line, .from = server, .to = own}};
    ring_append(&w->broker->lines, &line->member);
    transmit_word(&line->up, COMMAND_HELLO);
    world_set(w, &b->patience, w->now + SILENCE, give_up, b);
}

static void complain_of_loss(struct broker *b) {
    size_t doubtful = b->line->up.commands.plain;
    if (b->is_deaf) {
        b->doubtful += doubtful;
        return;
    }
    bool has_listened = false;
    RING_EACH (link, &b->subscriptions)
        has_listened |= OWNER_OF(link, struct subscription, member)->command->is_plain;
    if (doubtful) {
        struct buffer warning = {0};
        buffer_format(&warning,
                      "the connection to the broker is lost, and with it up to %zu plain message%s",
                      doubtful, doubtful == 1 ? "" : "s");
        b->listener.complain(b->listener.context, buffer_text(&warning));
        buffer_free(&warning);
    }
    if (has_listened)
        b->listener.complain(b->listener.context,
                             "the connection to the broker is lost, and subscriptions miss plain "
                             "messages until it is back");
    program_wake(b->program);
}

/* Only the first attempt's failure is final. The line is left for the caller to free. */
static struct line *lose_line(struct broker *b, const char *why) {
    struct world *w = world_of(b);
    if (b->is_up) {
        world_tell(w, NEWS_TROUBLE, b->program->host, NULL, "loses the broker");
        complain_of_loss(b);
    }
    struct line *line = hang_up(b, true);
    relieve(b);
    if (!b->has_joined)
        tell_joined(b, b->has_connected ? NULL : why);
    if (b->has_connected)
        world_set(w, &b->dialling, w->now + world_between(w, b->pause, 2 * b->pause), dial, b);
    b->pause = b->pause < MOST_PAUSE ? 2 * b->pause : b->pause;
    return line;
}

/* Time for which the program itself stood still is not held against the server. */
static void give_up(void *broker) {
    struct broker *b = broker;
    uint64_t patient_until = b->program->host->paused_until + SILENCE;
    if (patient_until > world_of(b)->now)
        world_set(world_of(b), &b->patience, patient_until, give_up, b);
    else
        free_if_unheld(lose_line(b, "the broker has not answered in time"));
}

static void come_up(struct broker *b) {
    struct world *w = world_of(b);
    world_tell(w, NEWS_CONNECTION, b->program->host, b->line->up.to, "connects");
    world_cancel(w, &b->patience);
    b->is_up = b->has_connected = true;
    b->pause = LEAST_PAUSE;
    RING_EACH (link, &b->subscriptions) {
        const struct command *c = OWNER_OF(link, struct subscription, member)->command;
        if (c->number <= b->announced)
            transmit(&b->line->up, command_copy(w, c));
    }
    let_out(b, b->has_joined ? WINDOW_BYTES : SIZE_MAX);
    if (!b->has_joined)
        transmit_word(&b->line->up, COMMAND_PING);
}

static void receive(struct broker *b, const struct command *c) {
    if (c->kind == COMMAND_HELLO) {
        come_up(b);
    } else if (c->kind == COMMAND_PING) {
        tell_joined(b, NULL);
    } else if (c->kind == COMMAND_HANG_UP) {
        lose_line(b, "no broker answers at that address");
    } else if (!b->is_deaf) {
        b->listener.deliver(b->listener.context, &c->delivery);
        program_wake(b->program);
        plan_tick(b);
    }
}

static void tell_command(const struct way *way, const struct command *c) {
    const struct delivery *d = &c->delivery;
    struct buffer text = {0};
    if (c->kind == COMMAND_SUBSCRIBE) {
        buffer_format(&text, "subscribes to %s", d->subject);
    } else if (c->is_packet) {
        buffer_format(&text, "a packet of %zu bytes", d->length);
    } else if (d->is_unheard) {
        buffer_add_text(&text, "nobody subscribes");
    } else if (c->kind == COMMAND_MESSAGE) {
        buffer_format(&text, "%s: ", d->subject);
        buffer_add_quoted(&text, d->bytes, d->length, SHOWN_BYTES);
    }
    if (text.length)
        world_tell(way->from->world, NEWS_MESSAGE, way->from, way->to, "%s", buffer_text(&text));
    buffer_free(&text);
}

/* Returns whether a partition or a pause holds the first command up. A client notices that in the
 * end, unless the pause is its own. */
static bool is_held_up(struct way *way) {
    struct world *w = way->from->world;
    struct broker *b = way->line->client;
    bool is_paused = way->to->paused_until > w->now;
    way->is_stalled = !world_reaches(way->from, way->to);
    if (is_paused && !way->is_stalled)
        try_at(way, way->to->paused_until);
    if (b && b->is_up && !way->is_stalled && !is_paused)
        world_cancel(w, &b->patience);
    else if (b && !b->patience.place && (way->is_stalled || (is_paused && way == &way->line->up)))
        world_set(w, &b->patience, w->now + world_between(w, SILENCE, MOST_SILENCE), give_up, b);
    return way->is_stalled || is_paused;
}

static void arrive(void *context) {
    struct way *way = context;
    struct line *line = way->line;
    struct world *w = way->from->world;
    if (is_held_up(way))
        return;
    struct command *c = take(&way->commands, first_of(&way->commands));
    if (way->commands.count)
        try_at(way, first_of(&way->commands)->due);
    if (w->listen)
        tell_command(way, c);
    if (way == &line->up)
        serve(w, line, c);
    else
        receive(line->client, c);
    memory_free(c);
    if (line->client)
        flush_soon(line->client);
    free_if_unheld(line);
}

/* ---- The system's calls. */

static const char *open_client(const struct system *system, const char *urls,
                               struct broker_listener listener, struct broker **broker) {
    struct world_program *p = program_of(system);
    struct broker *b = *broker = p->broker = world_allocate(p->world, 1, sizeof *b);
    (void)urls;
    *b = (struct broker){.program = p, .listener = listener, .pause = LEAST_PAUSE};
    ring_append(&p->world->broker->clients, &b->member);
    return NULL;
}

static const char *join(struct broker *b) {
    world_set(world_of(b), &b->dialling, 0, dial, b);
    return NULL;
}

static size_t unsent_bytes(const struct broker *b) {
    return b->queue.bytes + (b->is_up ? b->line->up.commands.bytes : 0);
}

static size_t unsent_plain(const struct broker *b) {
    return b->queue.plain + (b->is_up ? b->line->up.commands.plain : 0);
}

static bool is_worth_waiting(const struct broker *b, int64_t waited) {
    if (b->program->is_killed || !b->has_connected)
        return false;
    if (!b->is_up)
        return b->queue.plain && waited < FLUSH_MS;
    return unsent_bytes(b) && waited < (unsent_plain(b) ? PLAIN_FLUSH_MS : FLUSH_MS);
}

static size_t close_client(struct broker *b) {
    const struct system *system = &b->program->system;
    b->is_deaf = true;
    world_cancel(world_of(b), &b->ticking);
    int64_t flowed_at = system_milliseconds(system);
    while (is_worth_waiting(b, system_milliseconds(system) - flowed_at)) {
        size_t before = unsent_bytes(b);
        system_sleep(system, 1);
        if (unsent_bytes(b) < before)
            flowed_at = system_milliseconds(system);
    }
    size_t doubtful = b->doubtful + unsent_plain(b);
    stop(b);
    keep_first(&b->queue, 0);
    RING_EACH (link, &b->subscriptions) {
        memory_free(OWNER_OF(link, struct subscription, member)->command);
        memory_free(OWNER_OF(link, struct subscription, member));
    }
    b->program->broker = NULL;
    ring_remove(&b->member);
    memory_free(b);
    return doubtful;
}

static size_t most_bytes(struct broker *b) {
    return b->has_connected ? PAYLOAD_BYTES : 0;
}

/* What stays in the queue for a moment may be overtaken by packets. */
static void enqueue(struct broker *b, struct command *c) {
    add(&b->queue, c);
    if (!b->program->is_killed && world_one_in(world_of(b), 2))
        let_out(b, WINDOW_BYTES);
    b->is_crowded |= b->is_up && b->queue.bytes > CROWD_BYTES;
    flush_soon(b);
}

static const char *publish(struct broker *b, const char *subject, const char *reply,
                           const char *bytes, size_t length) {
    if (length > most_bytes(b))
        return "the text is longer than the broker allows";
    if (!b->is_up && b->queue.bytes >= MOST_BYTES_WHILE_AWAY)
        return "the broker is out of reach, and too much waits for it";
    if (b->queue.bytes >= MOST_BYTES)
        return "too much waits for the broker";
    struct command *c = command_new(
        world_of(b), COMMAND_MESSAGE,
        (struct delivery){.subject = subject, .reply = reply, .bytes = bytes, .length = length});
    c->is_plain = b->listener.is_plain(b->listener.context, subject, bytes, length);
    enqueue(b, c);
    return NULL;
}

static bool is_crowded(struct broker *b) {
    return b->is_crowded;
}

static const char *subscribe(struct broker *b, const char *subject, const char *group, uint32_t tag,
                             struct subscription **subscription) {
    struct world *w = world_of(b);
    struct subscription *s = *subscription = world_allocate(w, 1, sizeof *s);
    s->broker = b;
    s->command = command_new(w, COMMAND_SUBSCRIBE,
                             (struct delivery){.tag = tag, .subject = subject, .reply = group});
    s->command->number = ++b->numbered;
    s->command->is_plain = b->listener.is_plain(b->listener.context, subject, "", 0);
    ring_append(&b->subscriptions, &s->member);
    enqueue(b, command_copy(w, s->command));
    return NULL;
}

static void unsubscribe(struct subscription *s) {
    s->command->kind = COMMAND_UNSUBSCRIBE;
    s->command->is_plain = false;
    enqueue(s->broker, s->command);
    ring_remove(&s->member);
    memory_free(s);
}

static bool send_packet(struct broker *b, const char *subject, const char *bytes, size_t length) {
    if (b->program->is_lingering && !b->is_deaf)
        tick_after(b, world_of(b)->now); /* since it takes no more turns, nobody will ask */
    if (!b->is_up || b->program->is_killed || b->line->up.commands.bytes >= MOST_PACKET_BYTES)
        return false;
    struct command *c =
        command_new(world_of(b), COMMAND_MESSAGE,
                    (struct delivery){.subject = subject, .bytes = bytes, .length = length});
    c->is_packet = true;
    transmit(&b->line->up, c);
    return true;
}

static const char *receive_packets(struct broker *b, const char *subject, uint32_t tag) {
    return subscribe(b, subject, NULL, tag, &(struct subscription *){NULL});
}

static const struct broker_calls calls = {.open = open_client,
                                          .join = join,
                                          .close = close_client,
                                          .most_bytes = most_bytes,
                                          .publish = publish,
                                          .is_crowded = is_crowded,
                                          .subscribe = subscribe,
                                          .unsubscribe = unsubscribe,
                                          .send_packet = send_packet,
                                          .receive_packets = receive_packets};

/* ---- The broker as a part of the world. */

static void start(struct world *w) {
    w->broker = world_allocate(w, 1, sizeof *w->broker);
}

static void equip(struct world_program *p, struct machine_options *options) {
    (void)options;
    p->system.broker = &calls;
}

static void ran(struct world_program *p, enum stop why) {
    (void)why;
    if (p->broker)
        plan_tick(p->broker);
}

/* What a host had sent may not all have left it. */
static void crash(struct world_host *host) {
    struct world *w = host->world;
    bool is_server = strcmp(host->name, SERVER_NAME) == 0;
    if (is_server)
        w->broker->back_at = w->now + world_draw(w, MOST_ABSENCE);
    RING_EACH (link, &w->broker->clients)
        if (OWNER_OF(link, struct broker, member)->program->host == host)
            stop(OWNER_OF(link, struct broker, member));
    RING_EACH (link, &w->broker->lines) {
        struct line *line = OWNER_OF(link, struct line, member);
        struct way *way = is_server ? &line->down : &line->up;
        if (!line->is_served || way->from != host)
            continue;
        if (way->is_stalled)
            cut_after(way, 0);
        if (is_server)
            stop_serving(line);
        else
            break_off(way);
        free_if_unheld(line);
    }
}

static void resume(struct way *way) {
    struct world *w = way->from->world;
    if (way->is_stalled && world_reaches(way->from, way->to))
        try_at(way, w->now + world_draw(w, MOST_REPEAT));
}

static void reroute(struct world *w) {
    RING_EACH (link, &w->broker->lines) {
        resume(&OWNER_OF(link, struct line, member)->up);
        resume(&OWNER_OF(link, struct line, member)->down);
    }
    RING_EACH (link, &w->broker->clients) {
        struct broker *b = OWNER_OF(link, struct broker, member);
        if (b->awaits_healing && !b->dialling.place)
            world_set(w, &b->dialling, w->now + world_draw(w, MOST_REPEAT), dial, b);
    }
}

const struct world_part broker_part = {.start = start,
                                       .equip = equip,
                                       .ran = ran,

                                       .crash = crash,
                                       .reroute = reroute};
