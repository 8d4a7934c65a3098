/* A request is a cell shaped like a message, whose site is that of the instruction that made it. */
#include "machine/console.h"

#include "machine/channel.h"
#include "machine/primitives.h"
#include "machine/text.h"
#include "support/limits.h"

#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum { REQUEST_KIND, REQUEST_REPLY, REQUEST_FIELDS };
enum { READ_BYTES = 1 << 16, QUOTED_BYTES = 60 };

struct piece {
    const char *bytes;
    size_t length;
};

void console_init(struct machine *m) {
    heap_add_queue(&m->heap, &m->console.requests);
    buffer_add(&m->console.input, "", 0);
}

void console_free(struct console *console) {
    buffer_free(&console->input);
    buffer_free(&console->complaint);
}

_Noreturn static void fail_to_write(struct machine *m) {
    machine_fail(m, m->console.last_put, "cannot write to standard output: %s", strerror(errno));
}

void console_flush(struct machine *m) {
    if (fflush(m->options.output) != 0)
        fail_to_write(m);
}

static value put_line(struct machine *m, const char *bytes, size_t length) {
    m->console.last_put = m->pc;
    if (fwrite(bytes, 1, length, m->options.output) != length || putc('\n', m->options.output) < 0)
        fail_to_write(m);
    return 0;
}

value primitive_put_boolean(struct machine *m, const value *arguments) {
    const char *word = arguments[0] == VALUE_TRUE ? "true" : "false";
    return put_line(m, word, strlen(word));
}

value primitive_put_integer(struct machine *m, const value *arguments) {
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%" PRId64, integer_of(arguments[0]));
    return put_line(m, digits, (size_t)length);
}

value primitive_put_string(struct machine *m, const value *arguments) {
    return put_line(m, text_bytes(m, arguments[0]), text_length(arguments[0]));
}

/* Returns whether anything came of it: more input, or its end. */
static bool read_more(struct machine *m, bool wait) {
    struct console *c = &m->console;
    struct pollfd input = {.fd = m->options.input, .events = POLLIN};
    if (poll(&input, 1, wait ? -1 : 0) <= 0)
        return false;
    char chunk[READ_BYTES];
    ssize_t got = read(input.fd, chunk, sizeof chunk);
    if (got < 0 && (errno == EINTR || errno == EAGAIN))
        return false;
    if (got < 0 && errno != EBADF) /* a closed standard input is an empty one */
        machine_fail(m, m->pc, "cannot read standard input: %s", strerror(errno));
    if (c->taken) {
        memmove(c->input.bytes, c->input.bytes + c->taken, c->input.length - c->taken);
        buffer_truncate(&c->input, c->input.length - c->taken);
        c->taken = 0;
    }
    c->ended = got <= 0;
    buffer_add(&c->input, chunk, c->ended ? 0 : (size_t)got);
    return true;
}

static bool is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

/* Takes the bytes before `end`, or at the end of the input whatever is left, if anything. */
static bool take_until(struct console *c, const char *end, struct piece *piece) {
    size_t left = c->input.length - c->taken;
    c->searched = left;
    if (!end && !(c->ended && left))
        return false;
    piece->bytes = c->input.bytes + c->taken;
    piece->length = end ? (size_t)(end - piece->bytes) : left;
    c->taken += piece->length;
    c->searched = 0;
    return true;
}

static bool take_word(struct console *c, struct piece *word) {
    const char *bytes = c->input.bytes;
    while (c->taken < c->input.length && is_space(bytes[c->taken]))
        c->taken++;
    size_t end = c->taken + c->searched;
    while (end < c->input.length && !is_space(bytes[end]))
        end++;
    if (!take_until(c, end < c->input.length ? bytes + end : NULL, word))
        return false;
    return c->after_word = true;
}

static bool take_line(struct console *c, struct piece *line) {
    for (;;) {
        size_t from = c->taken + c->searched;
        const char *end = memchr(c->input.bytes + from, '\n', c->input.length - from);
        if (!take_until(c, end, line))
            return false;
        c->taken += end != NULL;
        line->length -= end && line->length && end[-1] == '\r';
        bool dropped = c->after_word;
        c->after_word = false;
        for (size_t i = 0; dropped && i < line->length; i++)
            dropped = is_space(line->bytes[i]);
        if (!dropped)
            return true;
    }
}

_Noreturn static void reject(struct machine *m, const char *expected, struct piece word) {
    buffer_add_quoted(&m->console.complaint, word.bytes, word.length, QUOTED_BYTES);
    machine_fail(m, m->pc, "expected %s in the input, found %s", expected,
                 m->console.complaint.bytes);
}

static value parse_boolean(struct machine *m, struct piece word) {
    const char *expected = word.bytes[0] == 't' ? "true" : "false";
    if (word.length != strlen(expected) || memcmp(word.bytes, expected, word.length) != 0)
        reject(m, "true or false", word);
    return value_of_boolean(word.bytes[0] == 't');
}

static value parse_integer(struct machine *m, struct piece word) {
    size_t sign = word.bytes[0] == '-';
    if (word.length == sign || strspn(word.bytes + sign, "0123456789") != word.length - sign)
        reject(m, "an integer", word);
    long long integer = strtoll(word.bytes, NULL, 10);
    if (integer < LIMIT_INTEGER_MIN || integer > LIMIT_INTEGER_MAX)
        reject(m, "an integer from -2^62 to 2^62-1", word);
    return value_of_integer(integer);
}

static bool serve_front(struct machine *m) {
    struct console *c = &m->console;
    const struct message *request = (struct message *)c->requests.first;
    int64_t kind = integer_of(request->arguments[REQUEST_KIND]);
    struct piece piece;
    m->pc = &m->image.code[request->header.extra];
    if (!(kind == PRIMITIVE_get_string ? take_line(c, &piece) : take_word(c, &piece)))
        return false;
    value answer = kind == PRIMITIVE_get_string    ? text_new(m, piece.bytes, piece.length)
                   : kind == PRIMITIVE_get_integer ? parse_integer(m, piece)
                                                   : parse_boolean(m, piece);
    queue_take(&c->requests);
    channel_reply(m, request->arguments[REQUEST_REPLY], &answer, 1);
    return true;
}

static void serve(struct machine *m, bool wait) {
    struct console *c = &m->console;
    while (c->requests.first) {
        if (serve_front(m))
            wait = false;
        else if (c->ended)
            c->requests = (struct queue){0}; /* they are never answered */
        else if (!read_more(m, wait))
            break;
    }
}

bool console_poll(struct machine *m, bool wait) {
    bool awaited = m->console.requests.first != NULL;
    console_flush(m);
    serve(m, wait);
    return awaited;
}

static value request(struct machine *m, enum primitive kind, value reply) {
    struct message *request = heap_allocate(m, CELL_MESSAGE, message_words(REQUEST_FIELDS));
    request->header.extra = (int32_t)(m->pc - m->image.code);
    request->arguments[REQUEST_KIND] = value_of_integer(kind);
    request->arguments[REQUEST_REPLY] = reply;
    bool first = !m->console.requests.first;
    queue_push(m, &m->console.requests, request);
    if (first)
        serve(m, false);
    return 0;
}

value primitive_get_boolean(struct machine *m, const value *arguments) {
    return request(m, PRIMITIVE_get_boolean, arguments[0]);
}

value primitive_get_integer(struct machine *m, const value *arguments) {
    return request(m, PRIMITIVE_get_integer, arguments[0]);
}

value primitive_get_string(struct machine *m, const value *arguments) {
    return request(m, PRIMITIVE_get_string, arguments[0]);
}
