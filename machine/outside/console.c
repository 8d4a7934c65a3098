#include "machine/outside/console.h"

#include "machine/core/request.h"
#include "machine/memory/text.h"
#include "machine/outside/outside.h"
#include "machine/primitives/numbers.h"
#include "machine/primitives/primitives.h"
#include "machine/process/channel.h"
#include "support/bytes.h"

#include <errno.h>
#include <limits.h>
#include <string.h>

/* ---- Standard output and standard error. */

enum {
    ENOUGH_BYTES = 1 << 16,
    PATIENCE_MS = 200,
    PATIENCE_BESIDE_TIMERS_MS = 5, /* or sockets: such a run can't be repeated anyway */
    OVERFLOWS_BEFORE_HOLDING = 4,
    BYTES_PER_CALL = 4096, /* a system call takes about as long as copying so many */
};

static size_t bytes_left(const struct output *o) {
    return o->text.length - o->written;
}

bool output_is_full(const struct output *o) {
    return bytes_left(o) >= ENOUGH_BYTES;
}

_Noreturn static void fail_to_write(struct output *o, int error) {
    o->text.length = o->written = 0;
    machine_fail(o->m, o->last_put, "cannot write to standard output: %s", strerror(error));
}

/* The descriptor is shared with other programs, so it is left blocking. A pipe that polls as ready
 * takes PIPE_BUF bytes without blocking. Returns false if it was not ready in time. */
static bool write_some(struct output *o, int milliseconds) {
    const struct system *system = o->m->options.system;
    size_t length = bytes_left(o), put = 0;
    if (!o->never_waits) {
        if (!system_is_ready(system, o->watch.descriptor, WATCH_WRITE, milliseconds))
            return false;
        length = length < PIPE_BUF ? length : PIPE_BUF;
    }
    int error = system->write(system, o->watch.descriptor, WRITE_PLAIN, o->text.bytes + o->written,
                              length, &put);
    if (error && error != EAGAIN)
        fail_to_write(o, error);
    o->written += put;
    machine_burn(o->m, BYTES_PER_CALL);
    return true;
}

/* Writes until all is written, or the reader has taken so long. */
static void write_within(struct output *o, int milliseconds) {
    if (o->watch.descriptor == NO_DESCRIPTOR) {
        size_t length = o->text.length;
        o->text.length = 0;
        if (!sink_write(&o->m->options.output, o->text.bytes, length))
            fail_to_write(o, errno);
        return;
    }
    int64_t end = system_milliseconds(o->m->options.system) + milliseconds;
    for (int left = milliseconds; bytes_left(o) && (write_some(o, left) || left != 0);)
        if (left > 0 && (left = (int)(end - system_milliseconds(o->m->options.system))) < 0)
            left = 0;
    if (o->written >= bytes_left(o)) {
        memmove(o->text.bytes, o->text.bytes + o->written, bytes_left(o));
        o->text.length -= o->written;
        o->written = 0;
    }
}

static void write_and_review(struct output *o, int milliseconds) {
    if (o->captured || !bytes_left(o))
        return;
    write_within(o, milliseconds);
    o->congested = bytes_left(o) > 0;
    if (bytes_left(o) < ENOUGH_BYTES / 2) {
        o->overflows = 0;
        scheduler_release(&o->m->scheduler, &o->held);
    }
    loop_watch(&o->m->outside->loop, &o->watch, o->congested ? WATCH_WRITE : 0);
}

static void on_writable(struct watch *watch, unsigned events) {
    (void)events;
    write_and_review(OWNER_OF(watch, struct output, watch), 0);
}

static void output_init(struct machine *m, struct output *o) {
    const struct system *system = m->options.system;
    int descriptor = m->options.output_descriptor;
    enum file_kind kind =
        descriptor == NO_DESCRIPTOR ? FILE_ABSENT : system->kind_of(system, descriptor);
    o->m = m;
    o->watch = (struct watch){.descriptor = descriptor, .shared = true, .on_ready = on_writable};
    o->never_waits = kind == FILE_ABSENT || kind == FILE_REGULAR;
    heap_add_queue(&m->heap, &o->held);
}

void output_send(struct output *o) {
    if (!o->congested && bytes_left(o))
        write_and_review(o, outside_is_pending(o->m) ? PATIENCE_BESIDE_TIMERS_MS : PATIENCE_MS);
}

void output_flush(struct output *o) {
    write_and_review(o, WAIT_FOR_EVER);
}

/* The scheduler can hold back only all the processes of a turn together. So the first few overflows
 * give each process a turn of its own, and those that do not print are never held. */
static void add(struct output *o, const char *bytes, size_t length, bool newline) {
    buffer_add(&o->text, bytes, length);
    if (newline)
        buffer_add_byte(&o->text, '\n');
    machine_burn(o->m, length);
    if (bytes_left(o) < ENOUGH_BYTES || o->captured)
        return;
    if (o->m->observer)
        output_flush(o);
    output_send(o);
    if (!output_is_full(o) || o->relaying)
        return;
    if (++o->overflows > OVERFLOWS_BEFORE_HOLDING)
        scheduler_hold(&o->m->scheduler, &o->held);
    else
        scheduler_scatter(&o->m->scheduler);
}

void output_message(struct output *o, const char *bytes, size_t length) {
    if (o->traced)
        sink_write(&o->m->options.messages, bytes, length);
    if (o->captured)
        return;
    if (o->m->observer)
        output_flush(o);
    output_send(o);
    machine_burn(o->m, BYTES_PER_CALL + length);
    if (o->congested && o->m->options.shared_output)
        add(o, bytes, length, false);
    else
        sink_write(&o->m->options.messages, bytes, length);
}

static value put(struct machine *m, value text, bool newline) {
    if (m->secondary) {
        m->far->ask_main(m, newline ? primitive_put_string : primitive_put_text, &text, 1);
        return 0;
    }
    m->console->output.last_put = m->pc;
    add(&m->console->output, text_bytes(&m->heap, text), text_length(text), newline);
    return 0;
}

value primitive_put_boolean(struct machine *m, const value *arguments) {
    return put(m, text_of(&m->heap, arguments[0] == VALUE_TRUE ? "true" : "false"), true);
}

value primitive_put_integer(struct machine *m, const value *arguments) {
    return put(m, primitive_string_of_integer(m, arguments), true);
}

value primitive_put_string(struct machine *m, const value *arguments) {
    return put(m, arguments[0], true);
}

value primitive_put_text(struct machine *m, const value *arguments) {
    return put(m, arguments[0], false);
}

value primitive_put_error(struct machine *m, const value *arguments) {
    if (m->secondary)
        m->far->ask_main(m, primitive_put_error, arguments, 1);
    else
        output_message(&m->console->output, text_bytes(&m->heap, arguments[0]),
                       text_length(arguments[0]));
    return 0;
}

/* ---- Standard input. */

enum {
    QUOTED_BYTES = 60,
    READS_AT_A_TIME = 4, /* so that an endless line holds up nobody */
    FEED_RETRY_MS = 10,  /* a host's feed can't be waited on, only asked again */
};

void console_init(struct machine *m) {
    m->console = memory_allocate(1, sizeof *m->console);
    output_init(m, &m->console->output);
    heap_add_queue(&m->heap, &m->console->requests);
}

void console_mark(struct machine *m) {
    heap_mark(&m->heap, m->console->requests.first);
    heap_mark(&m->heap, m->console->output.held.first);
}

/* The descriptor is shared with other programs, so it is left blocking, and is read only once it is
 * ready. Returns 0 or an errno. */
static int read_bytes(struct machine *m, char *bytes, size_t room, int milliseconds, size_t *got) {
    const struct system *system = m->options.system;
    const struct feed *feed = &m->options.feed;
    int descriptor = m->options.input_descriptor;
    if (descriptor == NO_DESCRIPTOR) {
        ptrdiff_t count = feed->read ? feed->read(feed->context, bytes, room) : 0;
        if (count < 0)
            return errno == EINTR ? EAGAIN : errno;
        *got = (size_t)count;
        return 0;
    }
    if (!system_is_ready(system, descriptor, WATCH_READ, milliseconds))
        return EAGAIN;
    int error = system->read(system, descriptor, bytes, room, got);
    return error == EBADF ? 0 : error; /* a closed standard input is an empty one */
}

int console_read(struct machine *m, int milliseconds) {
    struct console *c = m->console;
    char bytes[INPUT_READ_BYTES];
    size_t got = 0;
    if (m->options.input_descriptor == NO_DESCRIPTOR)
        output_send(&c->output); /* the host may block until it has an answer to a prompt */
    int error = read_bytes(m, bytes, sizeof bytes, milliseconds, &got);
    if (error)
        return error;
    c->scratch.length = 0;
    decoder_add(&c->decoder, bytes, got, &c->scratch);
    if (got == 0)
        decoder_end(&c->decoder, &c->scratch);
    input_add(&m->heap, &c->input, c->scratch.bytes, c->scratch.length);
    c->input.ended = got == 0;
    machine_burn(m, got);
    return 0;
}

/* The message is ready. A request that is served in the body that makes it has no waiter yet. */
_Noreturn static void fail_request(struct machine *m, value reply, bool in_body) {
    callers_begin(m, m->pc);
    machine_fail_owing(m, in_body && m->unwinder ? m->unwinder->failing(m, m->pc) : reply);
}

static bool read_more(struct machine *m, bool in_body) {
    int error = console_read(m, 0);
    if (error && error != EAGAIN) {
        machine_locate(m, m->pc, &m->failure);
        buffer_format(&m->failure, "cannot read standard input: %s", strerror(error));
        fail_request(m, request_front(m, &m->console->requests)->reply, in_body);
    }
    return !error;
}

/* Fails the site that has asked for the word, which need not be this one. */
static void reject(struct machine *m, value reply, const char *expected, struct piece word,
                   bool in_body) {
    bool is_far = header_of(reply)->kind == CELL_PROXY;
    struct buffer *why = is_far ? &m->console->scratch : &m->failure;
    machine_locate(m, m->pc, why);
    buffer_format(why, "expected %s in the input, found ", expected);
    buffer_add_quoted(why, word.bytes, word.length, QUOTED_BYTES);
    if (!is_far)
        fail_request(m, reply, in_body);
    m->far->fail_home(m, reply, why);
}

/* These two return NULL, or what was expected. */
static const char *parse_boolean(struct piece word, value *boolean) {
    const char *expected = word.bytes[0] == 't' ? "true" : "false";
    *boolean = value_of_boolean(word.bytes[0] == 't');
    return bytes_are(word.bytes, word.length, expected) ? NULL : "true or false";
}

static const char *parse_integer(struct piece word, value *integer) {
    enum integer_syntax syntax = integer_parse(word.bytes, word.length, integer);
    return syntax == INTEGER_OK          ? NULL
           : syntax == INTEGER_MALFORMED ? "an integer"
                                         : "an integer from -2^62 to 2^62-1";
}

/* Returns false if more must be read first. At the end of the input, only get_line is answered. */
static bool serve(struct machine *m, const struct request *request, bool in_body) {
    struct input *input = &m->console->input;
    int64_t kind = integer_of(request->primitive);
    bool wants_line = kind == PRIMITIVE_get_string || kind == PRIMITIVE_get_line;
    struct piece piece = {"", 0};
    bool found = wants_line ? input_take_line(input, &piece) : input_take_word(input, &piece);
    if (!found && !(input->ended && kind == PRIMITIVE_get_line)) {
        input->fell_short = input->ended;
        return input->ended;
    }
    value answer[] = {wants_line ? text_new(&m->heap, piece.bytes, found ? piece.length : 0) : 0,
                      value_of_boolean(found)};
    const char *expected = wants_line                      ? NULL
                           : kind == PRIMITIVE_get_integer ? parse_integer(piece, answer)
                                                           : parse_boolean(piece, answer);
    if (expected)
        reject(m, request->reply, expected, piece, in_body);
    else
        channel_reply(m, request->reply, answer, kind == PRIMITIVE_get_line ? 2 : 1);
    return true;
}

static void serve_all(struct machine *m, bool in_body) {
    struct queue *requests = &m->console->requests;
    for (int reads = 0; requests->first;)
        if (serve(m, request_front(m, requests), in_body))
            queue_take(requests);
        else if (reads++ == READS_AT_A_TIME || !read_more(m, in_body))
            break;
    if (!m->console->output.captured && !m->options.observation.chooses_steps)
        input_trim(&m->heap, &m->console->input);
}

void console_serve(struct machine *m) {
    serve_all(m, false);
}

void console_forget_ended(struct machine *m,
                          bool (*has_ended)(const struct machine *m, value channel)) {
    struct queue all = m->console->requests;
    m->console->requests = (struct queue){0};
    while (all.first) {
        struct request *request = queue_take(&all);
        if (!has_ended(m, request->reply))
            queue_push(&m->heap, &m->console->requests, request);
    }
}

static bool awaits_feed(const struct machine *m) {
    return m->options.input_descriptor == NO_DESCRIPTOR && m->console->requests.first;
}

int console_longest_wait(const struct machine *m, int milliseconds) {
    return awaits_feed(m) ? loop_sooner(milliseconds, FEED_RETRY_MS) : milliseconds;
}

int console_before_waiting(struct machine *m, int milliseconds) {
    output_send(&m->console->output);
    milliseconds = console_longest_wait(m, milliseconds);
    if (awaits_feed(m))
        console_serve(m);
    return m->scheduler.queue.first ? 0 : milliseconds;
}

static value request(struct machine *m, primitive_body *body, enum primitive kind,
                     const value *arguments) {
    if (m->secondary) {
        m->far->ask_main(m, body, arguments, 1);
        return 0;
    }
    bool first = !m->console->requests.first;
    queue_push(&m->heap, &m->console->requests, request_new(m, kind, arguments));
    if (first)
        serve_all(m, true);
    return 0;
}

value primitive_get_boolean(struct machine *m, const value *arguments) {
    return request(m, primitive_get_boolean, PRIMITIVE_get_boolean, arguments);
}

value primitive_get_integer(struct machine *m, const value *arguments) {
    return request(m, primitive_get_integer, PRIMITIVE_get_integer, arguments);
}

value primitive_get_string(struct machine *m, const value *arguments) {
    return request(m, primitive_get_string, PRIMITIVE_get_string, arguments);
}

value primitive_get_line(struct machine *m, const value *arguments) {
    return request(m, primitive_get_line, PRIMITIVE_get_line, arguments);
}
