#include "machine/outside/input.h"

#include <string.h>

enum { KEPT_BYTES = 1024 }; /* a buffer this small is not worth giving back */

/* The spare part of a buffer has never been touched, and takes no memory, so it is not charged. */
static void charge(struct heap *heap, struct input *in, size_t bytes) {
    ptrdiff_t more = (ptrdiff_t)bytes - (ptrdiff_t)in->charged;
    in->charged = bytes;
    heap_charge(heap, more);
}

static void drop_taken(struct input *in) {
    if (in->taken) {
        memmove(in->buffer.bytes, in->buffer.bytes + in->taken, input_left(in));
        buffer_truncate(&in->buffer, input_left(in));
        in->taken = 0;
    }
}

void input_add(struct heap *heap, struct input *in, const void *bytes, size_t length) {
    drop_taken(in);
    if (in->buffer.length + length > in->charged)
        charge(heap, in, in->buffer.length + length);
    buffer_add(&in->buffer, bytes, length);
}

int input_read(struct heap *heap, struct input *in, int descriptor) {
    char chunk[INPUT_READ_BYTES];
    size_t got;
    int error = heap->system->read(heap->system, descriptor, chunk, sizeof chunk, &got);
    if (error)
        return error;
    in->ended = got == 0;
    input_add(heap, in, chunk, got);
    return 0;
}

void input_trim(struct heap *heap, struct input *in) {
    if (in->charged <= KEPT_BYTES || input_left(in) > in->charged / 8)
        return;
    drop_taken(in);
    in->buffer.bytes = memory_resize(in->buffer.bytes, in->buffer.length + 1, 1);
    in->buffer.capacity = in->buffer.length + 1;
    charge(heap, in, in->buffer.length);
}

void input_free(struct heap *heap, struct input *in) {
    charge(heap, in, 0);
    buffer_free(&in->buffer);
    *in = (struct input){0};
}

static bool is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

/* Takes the bytes before `end`, or at the end of the input whatever is left, if anything. */
static bool take_until(struct input *in, const char *end, struct piece *piece) {
    in->searched = input_left(in);
    if (!end && !(in->ended && input_left(in)))
        return false;
    piece->bytes = buffer_text(&in->buffer) + in->taken;
    piece->length = end ? (size_t)(end - piece->bytes) : input_left(in);
    in->taken += piece->length;
    in->searched = 0;
    return true;
}

bool input_take_all(struct input *in, struct piece *all) {
    return input_left(in) && take_until(in, in->buffer.bytes + in->buffer.length, all);
}

bool input_take_exactly(struct input *in, size_t count, struct piece *piece) {
    return count <= input_left(in) &&
           take_until(in, buffer_text(&in->buffer) + in->taken + count, piece);
}

bool input_take_word(struct input *in, struct piece *word) {
    const char *bytes = buffer_text(&in->buffer);
    while (input_left(in) && is_space(bytes[in->taken]))
        in->taken++;
    size_t end = in->taken + in->searched;
    while (end < in->buffer.length && !is_space(bytes[end]))
        end++;
    if (!take_until(in, end < in->buffer.length ? bytes + end : NULL, word))
        return false;
    return in->after_word = true;
}

bool input_take_line(struct input *in, struct piece *line) {
    for (;;) {
        const char *from = buffer_text(&in->buffer) + in->taken + in->searched;
        const char *end = memchr(from, '\n', input_left(in) - in->searched);
        if (!take_until(in, end, line))
            return false;
        in->taken += end != NULL;
        line->length -= end && line->length && end[-1] == '\r';
        bool dropped = in->after_word;
        in->after_word = false;
        for (size_t i = 0; dropped && i < line->length; i++)
            dropped = is_space(line->bytes[i]);
        if (!dropped)
            return true;
    }
}
