/* Whatever comes before "Content-Length:" is skipped. That passes over the other headers, and also
 * finds the next message after a damaged one. */
#include "lsp/transport.h"

#include "lsp/json.h"
#include "support/limits.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define LENGTH_HEADER "Content-Length:"

enum {
    NAME_BYTES = sizeof LENGTH_HEADER - 1,
    MOST_HEADER_BYTES = 1024,
    MOST_BODY_BYTES = 4 * LIMIT_SOURCE_BYTES,
    READ_BYTES = 65536,
    WATCH_MS = 500
};

static bool skip_to_header(struct transport *t) {
    for (; t->taken + NAME_BYTES <= t->arrived.length; t->taken++)
        if (strncasecmp(t->arrived.bytes + t->taken, LENGTH_HEADER, NAME_BYTES) == 0)
            return true;
    return false;
}

/* The size of the headers with the empty line after them, or 0 if that is not among the bytes. */
static size_t measure_headers(const char *bytes, size_t count) {
    for (size_t i = 2; i < count && i < MOST_HEADER_BYTES; i++)
        if (bytes[i] == '\n' && bytes[i - 1 - (bytes[i - 1] == '\r')] == '\n')
            return i + 1;
    return 0;
}

static bool parse_length(const char *text, size_t *length) {
    text += strspn(text, " \t");
    size_t digits = strspn(text, "0123456789");
    unsigned long long number = digits ? strtoull(text, NULL, 10) : 0;
    char after = text[digits + strspn(text + digits, " \t")];
    *length = (size_t)number;
    return digits && number <= MOST_BODY_BYTES && (after == '\r' || after == '\n');
}

bool transport_take(struct transport *t, json_t **message, json_error_t *fault) {
    if (!skip_to_header(t))
        return false;
    const char *start = t->arrived.bytes + t->taken;
    size_t count = t->arrived.length - t->taken, headers = measure_headers(start, count), length;
    if (!headers && count < MOST_HEADER_BYTES)
        return false;
    if (!headers || !parse_length(start + NAME_BYTES, &length)) {
        snprintf(fault->text, sizeof fault->text, "the header gives no usable length");
        t->taken += NAME_BYTES;
        *message = NULL;
        return true;
    }
    if (count - headers < length)
        return false;
    *message = parse_json(start + headers, length, &t->id, fault);
    /* A length that is too great takes in the next header, so bad JSON is searched for one. */
    t->taken += headers + (*message ? length : 0);
    return true;
}

static bool await(int descriptor, short event, int milliseconds) {
    return poll(&(struct pollfd){descriptor, event, 0}, 1, milliseconds) > 0;
}

bool transport_is_ready(const struct transport *t) {
    return await(t->input, POLLIN, 0);
}

/* After a failed call. An editor may hand over descriptors that do not block. */
static bool can_retry(int descriptor, short event) {
    if (errno != EAGAIN)
        return errno == EINTR;
    await(descriptor, event, -1);
    return true;
}

static void drop_taken(struct transport *t) {
    size_t kept = t->arrived.length - t->taken;
    if (t->taken)
        memmove(t->arrived.bytes, t->arrived.bytes + t->taken, kept);
    buffer_truncate(&t->arrived, kept);
    t->taken = 0;
}

static bool is_alive(pid_t process) {
    return kill(process, 0) == 0 || errno != ESRCH;
}

void transport_watch(struct transport *t, json_int_t process) {
    if (!t->editor && process > 0 && process <= INT_MAX && is_alive((pid_t)process))
        t->editor = (pid_t)process;
}

/* The input of an editor that has crashed stays open if another of its children holds it. */
bool transport_read(struct transport *t) {
    while (t->editor && !await(t->input, POLLIN, WATCH_MS))
        if (!is_alive(t->editor))
            return false;
    drop_taken(t);
    char *room = buffer_reserve(&t->arrived, READ_BYTES);
    ssize_t got;
    do
        got = read(t->input, room, READ_BYTES);
    while (got < 0 && can_retry(t->input, POLLIN));
    buffer_truncate(&t->arrived, t->arrived.length + (got > 0 ? (size_t)got : 0));
    return got > 0;
}

static void write_all(struct transport *t, const char *bytes, size_t length) {
    for (size_t done = 0; done < length && !t->broken;) {
        ssize_t put = write(t->output, bytes + done, length - done);
        if (put >= 0)
            done += (size_t)put;
        else
            t->broken = !can_retry(t->output, POLLOUT);
    }
}

static int gather(const char *bytes, size_t length, void *body) {
    buffer_add(body, bytes, length);
    return 0;
}

/* Jansson cannot write every id, so a reply's is put in after the opening brace. */
static void send_with_id(struct transport *t, const char *id, json_t *message) {
    struct buffer dumped = {0}, body = {0}, whole = {0};
    json_object_set_new(message, "jsonrpc", json_string("2.0"));
    if (json_dump_callback(message, gather, &dumped, JSON_COMPACT | JSON_EMBED) == 0) {
        buffer_add_byte(&body, '{');
        if (id)
            buffer_format(&body, "\"id\":%s,", id);
        buffer_format(&body, "%s}", dumped.bytes);
        buffer_format(&whole, LENGTH_HEADER " %zu\r\n\r\n%s", body.length, body.bytes);
        write_all(t, whole.bytes, whole.length);
    }
    buffer_free(&dumped);
    buffer_free(&body);
    buffer_free(&whole);
    json_decref(message);
}

void transport_send(struct transport *t, json_t *message) {
    send_with_id(t, NULL, message);
}

void transport_notify(struct transport *t, const char *method, json_t *params) {
    transport_send(t, json_pack("{ss so}", "method", method, "params", params));
}

void transport_reply(struct transport *t, const char *id, const char *member, json_t *value) {
    send_with_id(t, id, json_pack("{so?}", member, value));
}
