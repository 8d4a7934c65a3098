#include "machine/outside/output.h"

#include "machine/memory/text.h"
#include "machine/outside/console.h"
#include "machine/outside/outside.h"
#include "machine/primitives/primitives.h"

#include <errno.h>
#include <limits.h>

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

void output_init(struct machine *m, struct output *o) {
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

/* The processes of one turn can be held back only together. So the first few overflows part them,
 * and those that do not print escape. */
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
