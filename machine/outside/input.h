/* Bytes read from a descriptor and not yet taken by the program. They count against the heap's
 * limit. A zeroed struct is empty. */
#ifndef MACHINE_OUTSIDE_INPUT_H
#define MACHINE_OUTSIDE_INPUT_H

#include "machine/memory/heap.h"
#include "support/buffer.h"

#include <stdbool.h>

enum { INPUT_READ_BYTES = 1 << 16 };

struct input {
    struct buffer buffer;
    size_t charged; /* to the heap */
    size_t taken;
    size_t searched; /* bytes after those taken, known not to end the line or word wanted */
    bool ended;
    bool after_word; /* so a blank rest of the line is to be dropped */
    bool fell_short; /* a request has gone unanswered, since the input had ended */
};

/* Valid until the input is read, added to or trimmed. */
struct piece {
    const char *bytes;
    size_t length;
};

/* Reads once. Returns 0, or the error; EAGAIN means that nothing has arrived yet. */
int input_read(struct heap *heap, struct input *input, int descriptor);

/* Adds bytes that have come some other way. */
void input_add(struct heap *heap, struct input *input, const void *bytes, size_t length);

/* Gives back the memory of a buffer that has grown large, and is nearly empty again. */
void input_trim(struct heap *heap, struct input *input);

/* Leaves it empty. */
void input_free(struct heap *heap, struct input *input);

static inline size_t input_left(const struct input *input) {
    return input->buffer.length - input->taken;
}

/* These return false if more must be read first, or the input has ended. A line comes without its
 * LF or CRLF, and the last needs neither. */
bool input_take_line(struct input *input, struct piece *line);
bool input_take_word(struct input *input, struct piece *word);
bool input_take_all(struct input *input, struct piece *all);
bool input_take_exactly(struct input *input, size_t count, struct piece *piece);

#endif
