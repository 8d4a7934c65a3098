/* Listening, connecting and accepting. A host's addresses are gathered in the stream's input buffer
 * and tried in turn. */
#include "machine/outside/attempts.h"

#include "machine/core/machine.h"
#include "machine/memory/text.h"
#include "machine/outside/outside.h"
#include "machine/primitives/primitives.h"

#include <errno.h>
#include <string.h>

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

int network_open(struct stream *stream, value host, int64_t port, bool listens) {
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
int network_accept(struct stream *listener, value *accepted) {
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

int network_shut_writing(const struct stream *stream) {
    const struct system *system = system_of(stream);
    return system->sockets ? system->sockets->shut_writing(system, stream->watch.descriptor)
                           : ENOTSOCK;
}

value primitive_tcp_port(struct machine *m, const value *arguments) {
    const struct system *system = m->options.system;
    const struct stream *stream = stream_in_use(m, arguments[0]);
    if (stream->closed || !system->sockets)
        return value_of_integer(0);
    return value_of_integer(system->sockets->local_port(system, stream->watch.descriptor));
}
