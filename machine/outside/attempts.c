#include "machine/outside/attempts.h"

#include "machine/core/machine.h"
#include "machine/memory/text.h"
#include "machine/outside/children.h"
#include "machine/outside/encoding.h"
#include "machine/outside/outside.h"
#include "machine/outside/requests.h"
#include "machine/outside/stream.h"
#include "machine/primitives/primitives.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

/* ---- Reading and writing. Nothing is read ahead of a request, and a write is answered only once
 * the system has it all, so a peer's pace is the program's. */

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
    /* Another task may be to close the stream, which makes this the last chance to read. */
    return stream->kind != STREAM_SOCKET || !stream->drained || stream->tasks > 1;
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

static int transfer_read(struct stream *stream, enum primitive kind, int64_t count,
                         value *results) {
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

/* Joins the rest of the stream to `*text`. */
static int transfer_read_all(struct stream *stream, value *text) {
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

/* It may also send the writes that are queued behind this one, which `written` then counts. */
static int transfer_write(struct stream *stream, const struct request *request) {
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

/* ---- Opening files, and what is done to paths. */

/* The mode is 'r', 'w' or 'a'. A stream that is open already is left so. */
static int files_open(struct stream *stream, value path, char mode) {
    const struct system *system = system_of(stream);
    if (stream->watch.descriptor >= 0)
        return 0;
    const char *name = text_c_string(&stream->m->heap, path);
    if (!name || (mode != 'r' && mode != 'w' && mode != 'a'))
        return EINVAL;
    int descriptor, error = system->open(system, name, mode, &descriptor);
    if (error)
        return error;
    enum file_kind kind = system->kind_of(system, descriptor);
    stream->kind = kind == FILE_PIPE || kind == FILE_ABSENT ? STREAM_PIPE : STREAM_DISK;
    return stream_adopt(stream, descriptor);
}

int files_remove(struct machine *m, value path) {
    const struct system *system = m->options.system;
    const char *name = text_c_string(&m->heap, path);
    return name ? system->remove(system, name) : EINVAL;
}

static int files_rename(struct machine *m, value path, value new_path) {
    const struct system *system = m->options.system;
    const char *from = text_c_string(&m->heap, path), *to = text_c_string(&m->heap, new_path);
    return from && to ? system->rename(system, from, to) : EINVAL;
}

static int files_make_folder(struct machine *m, value path) {
    const struct system *system = m->options.system;
    const char *name = text_c_string(&m->heap, path);
    return name ? system->make_folder(system, name) : EINVAL;
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Takes names that each end with a zero byte, and gives them in order, each ended by a slash. */
static value sorted_names(struct machine *m, const struct buffer *found) {
    VECTOR(const char *) names = {0};
    for (size_t at = 0; at < found->length; at += strlen(found->bytes + at) + 1)
        VECTOR_PUSH(&names, found->bytes + at);
    if (names.count)
        qsort(names.items, names.count, sizeof *names.items, compare_names);
    struct string *text = text_allocate(&m->heap, found->length);
    char *end = text->bytes;
    VECTOR_EACH (name, &names) {
        end = stpcpy(end, *name);
        *end++ = '/';
    }
    VECTOR_FREE(&names);
    return value_of_cell(text);
}

static int files_list(struct machine *m, value path, value *names) {
    const struct system *system = m->options.system;
    const char *name = text_c_string(&m->heap, path);
    struct buffer found = {0};
    int error = name ? system->list_folder(system, name, &found) : EINVAL;
    if (found.length > TEXT_MAX_BYTES)
        error = EOVERFLOW;
    if (!error)
        *names = sorted_names(m, &found);
    buffer_free(&found);
    return error;
}

static int files_inspect(struct machine *m, value path, value *results) {
    const struct system *system = m->options.system;
    const char *name = text_c_string(&m->heap, path);
    struct file_status status;
    int error = name ? system->inspect(system, name, &status) : EINVAL;
    if (error)
        return error;
    results[0] = value_of_integer(status.kind == FILE_PIPE ? FILE_OTHER : status.kind);
    results[1] = value_of_integer(status.size);
    results[2] = value_of_integer(status.modified_ms);
    return 0;
}

static int files_read_link(struct machine *m, value path, value *target) {
    const struct system *system = m->options.system;
    const char *name = text_c_string(&m->heap, path);
    char bytes[PATH_MAX];
    size_t length;
    int error = name ? system->read_link(system, name, bytes, sizeof bytes, &length) : EINVAL;
    if (!error)
        *target = text_new(&m->heap, bytes, length);
    return error;
}

static int files_lock(struct stream *stream, value path) {
    const struct system *system = system_of(stream);
    const char *name = text_c_string(&stream->m->heap, path);
    int descriptor, error = name ? system->lock(system, name, &descriptor) : EINVAL;
    if (error)
        return error == EBUSY ? STREAM_LOCKED : error;
    stream->is_lock = true;
    return stream_adopt(stream, descriptor);
}

/* ---- Syncing. While the system's job has the file, the stream has the job. */

static int start_sync(struct stream *stream) {
    const struct system *system = system_of(stream);
    int job, error = system->sync(system, stream->watch.descriptor, &job);
    if (error == EAGAIN) {
        stream_exchange(stream, job);
        stream->kind = STREAM_SYNCING;
    }
    return error;
}

static int finish_sync(struct stream *stream) {
    const struct system *system = system_of(stream);
    int file, error = system->finish_sync(system, stream->watch.descriptor, &file);
    if (error != EAGAIN) {
        stream_adopt(stream, file);
        stream->kind = STREAM_DISK;
        requests_wake(stream); /* a read may have come in the meantime */
    }
    return error;
}

static int sync_stream(struct stream *stream) {
    if (stream->kind != STREAM_DISK && stream->kind != STREAM_SYNCING)
        return EINVAL;
    if (stream->sync_error)
        return stream->sync_error;
    int error = stream->kind == STREAM_SYNCING ? finish_sync(stream) : start_sync(stream);
    if (error != EAGAIN)
        stream->sync_error = error;
    return error;
}

static int sync_and_shut(struct stream *stream) {
    int error = sync_stream(stream);
    return error ? error : stream_shut(stream);
}

static int sync_folder(struct stream *stream, value path) {
    const struct system *system = system_of(stream);
    if (stream->kind != STREAM_SYNCING) {
        int error = files_open(stream, path, 'r');
        if (error)
            return error;
        if (system->kind_of(system, stream->watch.descriptor) != FILE_FOLDER)
            return ENOTDIR;
    }
    return sync_and_shut(stream);
}

static int truncate_file(struct stream *stream, value path, int64_t size) {
    const struct system *system = system_of(stream);
    if (stream->kind != STREAM_SYNCING) {
        const char *name = text_c_string(&stream->m->heap, path);
        int file, error = name && size >= 0 ? system->truncate(system, name, size, &file) : EINVAL;
        if (error)
            return error;
        stream_adopt(stream, file);
    }
    return sync_and_shut(stream);
}

/* ---- Signals. Of several that come together, the highest number is the most pressing. */

static int await_signal(struct stream *stream, value *number) {
    const struct system *system = system_of(stream);
    if (stream->watch.descriptor < 0) {
        int descriptor, error = system->open_signals(system, &descriptor);
        if (error)
            return error;
        stream_adopt(stream, descriptor);
    }
    unsigned char numbers[256], highest = 0;
    size_t count;
    int error = system->read(system, stream->watch.descriptor, numbers, sizeof numbers, &count);
    if (error || !count)
        return error ? error : STREAM_CLOSED;
    for (size_t i = 0; i < count; i++)
        highest = numbers[i] > highest ? numbers[i] : highest;
    *number = value_of_integer(highest);
    return stream_shut(stream);
}

/* ---- Listening, connecting and accepting. A host's addresses are gathered in the stream's input
 * buffer and tried in turn. */

static void keep_addresses(struct stream *stream, const struct lookup *found) {
    stream->kind = STREAM_CONNECTING;
    stream->error = STREAM_NO_HOST;
    stream->why_no_host = found->why_none;
    input_add(&stream->m->heap, &stream->input, found->addresses,
              found->count * sizeof *found->addresses);
}

static int start_looking_up(struct stream *stream, value host, int64_t port) {
    const struct system *system = system_of(stream);
    const char *name = text_c_string(&stream->m->heap, host);
    if (!name || port < 0 || port > UINT16_MAX)
        return EINVAL;
    struct lookup found;
    int descriptor, error = system->sockets->look_up(system, name, (int)port, &found, &descriptor);
    if (!error)
        keep_addresses(stream, &found);
    if (error == EAGAIN) {
        stream->kind = STREAM_LOOKING_UP;
        stream_adopt(stream, descriptor);
    }
    return error;
}

/* After an error the look-up can be started again, which is of use if descriptors had run out. */
static int finish_looking_up(struct stream *stream) {
    const struct system *system = system_of(stream);
    struct lookup found;
    int error = system->sockets->finish_look_up(system, stream->watch.descriptor, &found);
    if (error == EAGAIN)
        return error;
    stream_adopt(stream, NO_DESCRIPTOR);
    stream->kind = STREAM_UNCONNECTED;
    if (!error)
        keep_addresses(stream, &found);
    return error;
}

/* A listener passes over an address only if this machine does not have it. If it is busy, the
 * name's clients would go there, and not to a listener on the next one. */
static bool calls_for_next_address(int error, bool listens) {
    if (listens)
        return error == STREAM_NO_HOST || error == EADDRNOTAVAIL || error == EAFNOSUPPORT;
    return error && error != EAGAIN;
}

static int try_addresses(struct stream *stream, bool listens) {
    const struct system *system = system_of(stream);
    struct input *list = &stream->input;
    if (stream->watch.descriptor >= 0)
        stream->error = system->sockets->finish_connect(system, stream->watch.descriptor);
    while (calls_for_next_address(stream->error, listens) && input_left(list)) {
        struct address address;
        memcpy(&address, list->buffer.bytes + list->taken, sizeof address);
        stream_adopt(stream, -1);
        int socket = NO_DESCRIPTOR;
        int error = listens ? system->sockets->listen(system, &address, &socket)
                            : system->sockets->connect(system, &address, &socket);
        if (error == EMFILE || error == ENFILE)
            return error; /* the same address is tried again, once there is a descriptor */
        stream->error = error;
        stream_adopt(stream, socket);
        list->taken += sizeof address;
    }
    return stream->error;
}

static int network_open(struct stream *stream, value host, int64_t port, bool listens) {
    if (!system_of(stream)->sockets)
        return STREAM_NO_SOCKETS;
    int error = stream->kind == STREAM_UNCONNECTED  ? start_looking_up(stream, host, port)
                : stream->kind == STREAM_LOOKING_UP ? finish_looking_up(stream)
                                                    : 0;
    if (!error)
        error = try_addresses(stream, listens);
    if (!error) {
        input_free(&stream->m->heap, &stream->input);
        stream->kind = listens ? STREAM_LISTENER : STREAM_SOCKET;
    }
    return error;
}

/* The stream is made first, so that running out of memory cannot lose the descriptor. It is kept
 * for the next attempt if nobody has connected. */
static int network_accept(struct stream *listener, value *accepted) {
    const struct system *system = system_of(listener);
    struct streams *streams = &listener->m->outside->streams;
    if (!system->sockets)
        return ENOTSOCK;
    if (!streams->spare)
        streams->spare = stream_new(listener->m, STREAM_SOCKET);
    int socket, error = system->sockets->accept(system, listener->watch.descriptor, &socket);
    if (error)
        return error;
    struct stream *stream = streams->spare;
    streams->spare = NULL;
    *accepted = value_of_cell(stream->handle);
    return stream_adopt(stream, socket);
}

static int network_shut_writing(const struct stream *stream) {
    const struct system *system = system_of(stream);
    return system->sockets ? system->sockets->shut_writing(system, stream->watch.descriptor)
                           : ENOTSOCK;
}

value primitive_tcp_port(struct machine *m, const value *arguments) {
    const struct system *system = m->options.system;
    const struct stream *stream = stream_in_use(m, arguments[0]);
    if (stream->closed || stream->kind == STREAM_SYNCING || !system->sockets)
        return value_of_integer(0);
    return value_of_integer(system->sockets->local_port(system, stream->watch.descriptor));
}

/* ---- From each kind of request to the work that it needs. */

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
    if (stream->kind == STREAM_SYNCING)
        return EAGAIN;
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
    case PRIMITIVE_file_truncate:
        return truncate_file(stream, arguments[SUBJECT], integer_of(arguments[COUNT]));
    case PRIMITIVE_file_lock:
        return files_lock(stream, arguments[SUBJECT]);
    case PRIMITIVE_folder_sync:
        return sync_folder(stream, arguments[SUBJECT]);
    case PRIMITIVE_stream_sync:
        return sync_stream(stream);
    case PRIMITIVE_signal_await:
        return await_signal(stream, results);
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
