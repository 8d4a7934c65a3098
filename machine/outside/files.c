/* Opening files, and what is done to paths. */
#include "machine/outside/attempts.h"

#include "machine/core/machine.h"
#include "machine/memory/text.h"
#include "machine/outside/outside.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

int files_open(struct stream *stream, value path, char mode) {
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

int files_rename(struct machine *m, value path, value new_path) {
    const struct system *system = m->options.system;
    const char *from = text_c_string(&m->heap, path), *to = text_c_string(&m->heap, new_path);
    return from && to ? system->rename(system, from, to) : EINVAL;
}

int files_make_folder(struct machine *m, value path) {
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

int files_list(struct machine *m, value path, value *names) {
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

int files_inspect(struct machine *m, value path, value *results) {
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

int files_read_link(struct machine *m, value path, value *target) {
    const struct system *system = m->options.system;
    const char *name = text_c_string(&m->heap, path);
    char bytes[PATH_MAX];
    size_t length;
    int error = name ? system->read_link(system, name, bytes, sizeof bytes, &length) : EINVAL;
    if (!error)
        *target = text_new(&m->heap, bytes, length);
    return error;
}
