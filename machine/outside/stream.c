#include "machine/outside/stream.h"

#include "machine/memory/text.h"
#include "machine/outside/outside.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

struct stream *stream_in_use(struct machine *m, value handle) {
    if (stream_of(handle)->moved)
        machine_fail(m, m->pc, "this handle has moved to another site");
    return stream_of(handle);
}

struct stream *stream_new(struct machine *m, enum stream_kind kind) {
    struct stream *stream = memory_allocate(1, sizeof *stream);
    *stream = (struct stream){.m = m, .kind = kind, .watch.descriptor = -1};
    ring_append(&m->outside->streams.all, &stream->link);
    heap_charge(&m->heap, (ptrdiff_t)sizeof *stream);
    struct handle *handle = heap_allocate_fixed(&m->heap, CELL_HANDLE, WORDS_FOR(sizeof *handle));
    *handle = (struct handle){.header = handle->header, .stream = stream};
    stream->handle = handle;
    return stream;
}

int stream_adopt(struct stream *stream, int descriptor) {
    struct outside *o = stream->m->outside;
    int old = stream->watch.descriptor;
    loop_forget(&o->loop, &stream->watch);
    o->streams.open += (size_t)(descriptor >= 0) - (size_t)(old >= 0);
    stream->watch.descriptor = descriptor;
    return old >= 0 ? system_of(stream)->close(system_of(stream), old) : 0;
}

int stream_shut(struct stream *stream) {
    input_free(&stream->m->heap, &stream->input);
    ring_remove(&stream->timed);
    stream->closed = true;
    return stream_adopt(stream, -1);
}

void stream_release(struct stream *stream) {
    stream_shut(stream);
    if (!stream->handle) {
        ring_remove(&stream->link);
        heap_charge(&stream->m->heap, -(ptrdiff_t)sizeof *stream);
        memory_free(stream);
    }
}

/* strerror may share one buffer among threads, and strerror_r comes in two forms. */
static value system_problem(struct machine *m, int error) {
    char text[256] = "Unknown error";
    __auto_type result = strerror_r(error, text, sizeof text);
    return text_of(&m->heap, _Generic(result, int : text, default : result));
}

static value encoding_problem(struct machine *m, const struct stream *stream) {
    char text[256];
    snprintf(text, sizeof text,
             "The encoding is neither UTF-8 nor UTF-16: line %zu has %s; save the file as UTF-8",
             stream->bad_line, stream->bad_text);
    return text_of(&m->heap, text);
}

value stream_problem(struct machine *m, const struct stream *stream, int error) {
    static const char *const own[] = {
        [0] = "",
        [-STREAM_CLOSED] = "The stream is closed",
        [-STREAM_NO_HOST] = "No such host",
        [-STREAM_LONG_LINE] = "The line is longer than 1 MiB",
        [-STREAM_NOT_READING] = "The peer is not reading",
        [-STREAM_LATE] = "The deadline has passed",
        [-STREAM_CUT_SHORT] = "The stream ends before that many bytes",
    };
    if (error == STREAM_NOT_TEXT)
        return encoding_problem(m, stream);
    if (error == STREAM_NO_HOST && stream->why_no_host)
        return text_of(&m->heap, stream->why_no_host);
    if (error == STREAM_NO_SOCKETS)
        return text_of(&m->heap, m->options.system->why_no_sockets);
    if (error == STREAM_NO_CHILDREN)
        return text_of(&m->heap, m->options.system->why_no_children);
    return error > 0 ? system_problem(m, error) : text_of(&m->heap, own[-error]);
}

int streams_soonest(const struct ring *list) {
    if (!ring_first(list))
        return WAIT_FOR_EVER;
    const struct stream *first = OWNER_OF(ring_first(list), struct stream, timed);
    int64_t left = first->due_ms - system_milliseconds(system_of(first));
    return left < 0 ? 0 : (int)left;
}

struct stream *streams_first_due(const struct ring *list) {
    return streams_soonest(list) == 0 ? OWNER_OF(ring_first(list), struct stream, timed) : NULL;
}
