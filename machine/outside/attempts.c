/* From each kind of request to the work that it needs. */
#include "machine/outside/attempts.h"

#include "machine/memory/text.h"
#include "machine/outside/deadline.h"

#include <errno.h>
#include <string.h>

/* The text so far is kept in the request, from one attempt to the next. */
static int read_all(struct stream *stream, struct request *request, value *text) {
    heap_barrier(&stream->m->heap, request);
    int error = transfer_read_all(stream, &request->arguments[TEXT]);
    *text = request->arguments[TEXT];
    return error;
}

static int read_file(struct stream *stream, struct request *request, value *text) {
    int error = files_open(stream, request->arguments[SUBJECT], 'r');
    error = error ? error : read_all(stream, request, text);
    return error ? error : stream_shut(stream);
}

static int read_text(struct stream *stream, struct request *request, value *text) {
    value bytes = 0;
    int error = read_file(stream, request, &bytes);
    return error ? error : encoding_normalise(stream, bytes, text);
}

static int write_file(struct stream *stream, const struct request *request) {
    int error = files_open(stream, request->arguments[SUBJECT], 'w');
    error = error ? error : transfer_write(stream, request);
    return error ? error : stream_shut(stream);
}

static int open_file(struct stream *stream, const struct request *request) {
    value mode = request->arguments[MODE];
    if (text_length(mode) != 1)
        return EINVAL;
    return files_open(stream, request->arguments[SUBJECT], *text_bytes(&stream->m->heap, mode));
}

/* What stream_read_all has gathered goes back, for a later read to find. */
static int miss_deadline(struct stream *stream, const struct request *request) {
    if (request_kind(request) == PRIMITIVE_stream_read_all) {
        struct heap *heap = &stream->m->heap;
        value text = request->arguments[TEXT];
        input_add(heap, &stream->input, text_bytes(heap, text), text_length(text));
    }
    return STREAM_LATE;
}

/* The requests that a deadline applies to. */
static int attempt_in_time(struct stream *stream, struct request *request, value *results) {
    enum primitive kind = request_kind(request);
    if (deadline_has_passed(stream))
        return miss_deadline(stream, request);
    if (stream->kind == STREAM_CHILD && kind != PRIMITIVE_child_wait)
        return EBADF;
    switch (kind) {
    case PRIMITIVE_child_wait:
        return children_wait(stream, results);
    case PRIMITIVE_tcp_accept:
        return network_accept(stream, results);
    case PRIMITIVE_stream_write:
        return transfer_write(stream, request);
    case PRIMITIVE_stream_read_all:
        return read_all(stream, request, results);
    case PRIMITIVE_stream_read_exactly:
        return transfer_read(stream, kind, integer_of(request->arguments[COUNT]), results);
    default:
        return transfer_read(stream, kind, 0, results);
    }
}

int attempt_request(struct stream *stream, struct request *request, value *results) {
    struct machine *m = stream->m;
    const value *arguments = request->arguments;
    switch (request_kind(request)) {
    case PRIMITIVE_file_open:
        return open_file(stream, request);
    case PRIMITIVE_file_read:
        return read_file(stream, request, results);
    case PRIMITIVE_file_read_text:
        return read_text(stream, request, results);
    case PRIMITIVE_file_write:
        return write_file(stream, request);
    case PRIMITIVE_file_delete:
        return files_remove(m, arguments[SUBJECT]);
    case PRIMITIVE_file_rename:
        return files_rename(m, arguments[SUBJECT], arguments[NEW_PATH]);
    case PRIMITIVE_file_inspect:
        return files_inspect(m, arguments[SUBJECT], results);
    case PRIMITIVE_file_read_link:
        return files_read_link(m, arguments[SUBJECT], results);
    case PRIMITIVE_folder_make:
        return files_make_folder(m, arguments[SUBJECT]);
    case PRIMITIVE_folder_list:
        return files_list(m, arguments[SUBJECT], results);
    case PRIMITIVE_tcp_listen:
    case PRIMITIVE_tcp_connect:
        return network_open(stream, arguments[SUBJECT], integer_of(arguments[PORT]),
                            request_kind(request) == PRIMITIVE_tcp_listen);
    case PRIMITIVE_child_start:
        return children_start(stream, arguments[SUBJECT], integer_of(arguments[COUNT]),
                              results + 1);
    case PRIMITIVE_child_signal:
        return children_signal(stream, integer_of(arguments[SIGNAL]));
    case PRIMITIVE_stream_finish:
        return network_shut_writing(stream);
    default:
        return attempt_in_time(stream, request, results);
    }
}

/* A request that makes its own stream replies with that, open or not. */
static value missing_handle(struct stream *stream, const struct request *request) {
    if (request_kind(request) == PRIMITIVE_tcp_accept) {
        stream = stream_new(stream->m, STREAM_UNCONNECTED);
        stream_shut(stream);
    }
    return value_of_cell(stream->handle);
}

size_t attempt_complete(struct stream *stream, const struct request *request, value *results) {
    const char *types = strchr(primitive_info(request_kind(request))->signature, '@') + 1;
    size_t count = 0;
    for (; types[count + 1]; count++)
        if (!results[count])
            results[count] = types[count] == 'h'   ? missing_handle(stream, request)
                             : types[count] == 's' ? text_of(&stream->m->heap, "")
                             : types[count] == 'b' ? value_of_boolean(false)
                                                   : value_of_integer(0);
    return count;
}
