/* What waits to go to the broker, and the order in which it goes. */
#include "machine/cluster/broker_state.h"

#include "machine/outside/descriptor.h"

#include <string.h>

enum {
    CROWD_BYTES = 1 << 20,
    MOST_BYTES = 64 << 20,
    MOST_BYTES_WHILE_AWAY = 8 << 20,
    MOST_PACKET_BYTES = 8 << 20,
    SMALL_PACKET_BYTES = 256, /* these have as much room again, since they keep sessions alive */
    WINDOW_BYTES = 128 << 10,
};

void broker_wake(struct broker *b) {
    if (atomic_exchange(&b->sleeps, false))
        descriptor_write(b->wake[1], "", 1);
}

static void queue_add(struct queue *queue, struct command *command) {
    ring_append(&queue->commands, &command->member);
    if (!command->subscription) {
        queue->bytes += command->size;
        queue->plain += command->is_plain;
    }
}

static struct command *queue_take(struct queue *queue) {
    struct ring *first = ring_first(&queue->commands);
    if (!first)
        return NULL;
    struct command *command = OWNER_OF(first, struct command, member);
    ring_remove(first);
    if (!command->subscription) {
        queue->bytes -= command->size;
        queue->plain -= command->is_plain;
    }
    return command;
}

/* A subscription starts with its command. */
void queue_clear(struct queue *queue) {
    RING_EACH (link, &queue->commands)
        free(OWNER_OF(link, struct command, member));
    *queue = (struct queue){0};
}

/* Buffers along the way can hold minutes of a slow link's traffic, and no packet can overtake what
 * is in them. So only about a second's worth of other messages is let out. */
static bool has_window(const struct connection *c) {
    return c->taken.ordered_bytes - c->confirmed.ordered_bytes < WINDOW_BYTES + c->rate;
}

bool queues_are_due(const struct broker *b, const struct connection *c) {
    return !c->is_cut && (ring_first(&b->renewals.commands) || ring_first(&b->packets.commands) ||
                          (ring_first(&b->ordered.commands) && has_window(c)));
}

struct command *queues_take(struct broker *b, struct connection *c) {
    if (!queues_are_due(b, c))
        return NULL;
    struct command *command = queue_take(&b->renewals);
    command = command ? command : queue_take(&b->packets);
    if (!command && (command = queue_take(&b->ordered)))
        c->taken.ordered_bytes += command->size;
    if (!command)
        return NULL;
    struct subscription *s = command->subscription;
    c->taken.bytes += command->size;
    c->taken.plain += !s && command->is_plain;
    if (s && s->is_dropped)
        ring_remove(&s->made);
    else if (s)
        ring_append(&b->made, &s->made);
    return command;
}

bool queues_relieve(struct broker *b) {
    bool is_relieved = b->is_crowded && (!b->connection || b->ordered.bytes < CROWD_BYTES / 2);
    b->is_crowded &= !is_relieved;
    return is_relieved;
}

void queues_renew(struct subscription *s) {
    ring_remove(&s->made);
    if (s->is_dropped) {
        ring_remove(&s->command.member);
        free(s);
    } else {
        queue_add(&s->broker->renewals, &s->command);
    }
}

static const char *copy_text(char **room, const char *text) {
    const char *copy = text ? *room : NULL;
    if (text)
        *room = stpcpy(*room, text) + 1;
    return copy;
}

/* Makes a struct of `head` bytes that starts with a command, and is followed by its texts. */
static void *command_new(size_t head, const char *subject, const char *reply, const char *bytes,
                         size_t length) {
    size_t size = head + strlen(subject) + (reply ? strlen(reply) : 0) + 2 + length;
    struct command *command = malloc(size);
    if (!command)
        return NULL;
    memset(command, 0, head);
    char *room = (char *)command + head;
    command->subject = copy_text(&room, subject);
    command->reply = copy_text(&room, reply);
    command->bytes = length ? memcpy(room, bytes, length) : "";
    command->length = length;
    command->size = size;
    return command;
}

size_t broker_most_bytes(struct broker *b) {
    return atomic_load(&b->most_bytes);
}

const char *broker_publish(struct broker *b, const char *subject, const char *reply,
                           const char *bytes, size_t length) {
    if (length > broker_most_bytes(b))
        return "the text is longer than the broker allows";
    struct command *command = command_new(sizeof *command, subject, reply, bytes, length);
    if (!command)
        return NO_MEMORY;
    command->is_plain = b->listener.is_plain(b->listener.context, subject, bytes, length);
    const char *why = NULL;
    pthread_mutex_lock(&b->lock);
    if (!b->connection && b->ordered.bytes >= MOST_BYTES_WHILE_AWAY)
        why = "the broker is out of reach, and too much waits for it";
    else if (b->ordered.bytes >= MOST_BYTES)
        why = "too much waits for the broker";
    else
        queue_add(&b->ordered, command);
    b->is_crowded |= b->connection && b->ordered.bytes > CROWD_BYTES;
    pthread_mutex_unlock(&b->lock);
    if (why)
        free(command);
    broker_wake(b);
    return why;
}

bool broker_is_crowded(struct broker *b) {
    pthread_mutex_lock(&b->lock);
    bool is_crowded = b->is_crowded;
    pthread_mutex_unlock(&b->lock);
    return is_crowded;
}

bool broker_send_packet(struct broker *b, const char *subject, const char *bytes, size_t length) {
    struct command *command = command_new(sizeof *command, subject, NULL, bytes, length);
    size_t room = MOST_PACKET_BYTES * (length > SMALL_PACKET_BYTES ? 1 : 2);
    pthread_mutex_lock(&b->lock);
    bool goes = command && b->connection && b->packets.bytes < room;
    if (goes)
        queue_add(&b->packets, command);
    pthread_mutex_unlock(&b->lock);
    if (!goes)
        free(command);
    broker_wake(b);
    return goes;
}

/* The group is kept where a message has its reply. */
static struct subscription *subscribe(struct broker *b, const char *subject, const char *group,
                                      uint32_t tag, bool is_for_packets) {
    struct subscription *s = command_new(sizeof *s, subject, group, NULL, 0);
    if (!s)
        return NULL;
    s->command.subscription = s;
    s->command.is_plain = b->listener.is_plain(b->listener.context, subject, "", 0);
    s->broker = b;
    s->group = s->command.reply;
    s->tag = tag;
    s->is_for_packets = is_for_packets;
    pthread_mutex_lock(&b->lock);
    queue_add(&b->ordered, &s->command);
    pthread_mutex_unlock(&b->lock);
    broker_wake(b);
    return s;
}

const char *broker_subscribe(struct broker *b, const char *subject, const char *group, uint32_t tag,
                             struct subscription **subscription) {
    *subscription = subscribe(b, subject, group, tag, false);
    return *subscription ? NULL : NO_MEMORY;
}

const char *broker_receive_packets(struct broker *b, const char *subject, uint32_t tag) {
    return subscribe(b, subject, NULL, tag, true) ? NULL : NO_MEMORY;
}

void broker_unsubscribe(struct subscription *s) {
    struct broker *b = s->broker;
    pthread_mutex_lock(&b->lock);
    s->is_dropped = true;
    if (ring_first(&s->made)) {
        queue_add(&b->ordered, &s->command);
    } else {
        ring_remove(&s->command.member);
        free(s);
    }
    pthread_mutex_unlock(&b->lock);
    broker_wake(b);
}
