/* Reading and writing. Nothing is read ahead of a request, and a write is answered only once the
 * system has it all, so a peer's pace is the program's. */
#include "machine/outside/attempts.h"

#include "machine/core/machine.h"
#include "machine/memory/text.h"
#include "machine/outside/outside.h"
#include "machine/primitives/primitives.h"

#include <errno.h>
#include <string.h>

enum {
    MAX_LINE_BYTES = 1 << 20, /* from a socket */
    GATHERED_BYTES = 1 << 15,
};

static void count_moved(struct stream *stream, size_t bytes) {
    stream->m->outside->streams.moved += bytes;
    machine_burn(stream->m, bytes);
}

static bool is_worth_reading(const struct stream *stream) {
    /* A FIFO that nobody has opened for writing yet reads as ended, but does not poll as ready. */
    if (stream->kind == STREAM_PIPE)
        return system_is_ready(system_of(stream), stream->watch.descriptor, WATCH_READ, 0);
    /* Another errand may be to close the stream, which makes this the last chance to read. */
    return stream->kind != STREAM_SOCKET || !stream->drained || stream->errands > 1;
}

/* Reads once, and adds the number of bytes to `*total`, unless that is enough for one attempt. */
static int read_more(struct stream *stream, size_t *total) {
    if (*total >= ATTEMPT_BYTES)
        return STREAM_UNFINISHED;
    if (!is_worth_reading(stream))
        return EAGAIN;
    size_t before = input_left(&stream->input);
    int error = input_read(&stream->m->heap, &stream->input, stream->watch.descriptor);
    size_t got = input_left(&stream->input) - before;
    stream->drained = error == EAGAIN || (got > 0 && got < INPUT_READ_BYTES);
    count_moved(stream, got);
    *total += got;
    return error;
}

static bool is_count(int64_t count) {
    return count >= 0 && count <= TEXT_MAX_BYTES;
}

bool transfer_take(struct stream *stream, enum primitive kind, int64_t count, value *results) {
    struct input *input = &stream->input;
    struct piece piece;
    if (!(kind == PRIMITIVE_stream_read_line ? input_take_line(input, &piece)
          : kind == PRIMITIVE_stream_read
              ? input_take_all(input, &piece)
              : is_count(count) && input_take_exactly(input, (size_t)count, &piece)))
        return false;
    results[0] = text_new(&stream->m->heap, piece.bytes, piece.length);
    results[1] = VALUE_TRUE;
    return true;
}

int transfer_read(struct stream *stream, enum primitive kind, int64_t count, value *results) {
    const struct input *input = &stream->input;
    if (!is_count(count))
        return EINVAL;
    for (size_t total = 0; !transfer_take(stream, kind, count, results);) {
        if (input->ended)
            return input_left(input) ? STREAM_CUT_SHORT : 0;
        if (kind == PRIMITIVE_stream_read_line && stream->kind == STREAM_SOCKET &&
            input_left(input) > MAX_LINE_BYTES)
            return STREAM_LONG_LINE;
        if (input_left(input) > TEXT_MAX_BYTES - INPUT_READ_BYTES)
            return EOVERFLOW;
        int error = read_more(stream, &total);
        if (error)
            return error;
    }
    return 0;
}

int transfer_read_all(struct stream *stream, value *text) {
    struct heap *heap = &stream->m->heap;
    for (size_t total = 0;;) {
        struct piece piece;
        if (input_left(&stream->input) > TEXT_MAX_BYTES - text_length(*text))
            return EOVERFLOW;
        if (input_take_all(&stream->input, &piece))
            *text = text_join(heap, *text, text_new(heap, piece.bytes, piece.length));
        if (stream->input.ended)
            return 0;
        int error = read_more(stream, &total);
        if (error)
            return error;
    }
}

static bool fits(const struct request *request, size_t room) {
    return request && request_kind(request) == PRIMITIVE_stream_write &&
           text_length(request->arguments[TEXT]) <= room;
}

/* A system call costs far more than a copy, so small writes that are queued together go as one. */
static struct piece gather(struct heap *heap, const struct request *request, char *bytes) {
    size_t length = 0;
    for (; fits(request, GATHERED_BYTES - length); request = (struct request *)request->next) {
        value text = request->arguments[TEXT];
        memcpy(bytes + length, text_bytes(heap, text), text_length(text));
        length += text_length(text);
    }
    return (struct piece){bytes, length};
}

int transfer_write(struct stream *stream, const struct request *request) {
    struct heap *heap = &stream->m->heap;
    value text = request->arguments[TEXT];
    if (stream->written >= text_length(text))
        return 0;
    char gathered[GATHERED_BYTES];
    bool gathers = stream->kind == STREAM_SOCKET && !stream->aborting && request->next &&
                   fits(request, GATHERED_BYTES);
    struct piece all = gathers ? gather(heap, request, gathered)
                               : (struct piece){text_bytes(heap, text), text_length(text)};
    size_t left = all.length - stream->written;
    const struct system *system = system_of(stream);
    size_t put;
    int error = system->write(
        system, stream->watch.descriptor, stream->kind == STREAM_SOCKET ? WRITE_SOCKET : WRITE_FILE,
        all.bytes + stream->written, left < ATTEMPT_BYTES ? left : ATTEMPT_BYTES, &put);
    if (error)
        return error;
    stream->written += put;
    stream->sent += put;
    count_moved(stream, put);
    return stream->written >= text_length(text) ? 0 : STREAM_UNFINISHED;
}

value primitive_stream_written(struct machine *m, const value *arguments) {
    return value_of_integer((int64_t)stream_in_use(m, arguments[0])->sent);
}
