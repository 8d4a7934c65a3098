/* Growable text or bytes. A zeroed buffer is empty. */
#ifndef SUPPORT_BUFFER_H
#define SUPPORT_BUFFER_H

#include <stdarg.h>
#include <stddef.h>

struct buffer {
    char *bytes; /* NULL until something is added; then always followed by a zero byte */
    size_t length, capacity;
};

void buffer_add(struct buffer *buffer, const void *bytes, size_t length);
void buffer_add_byte(struct buffer *buffer, int byte);
void buffer_add_text(struct buffer *buffer, const char *text);
void buffer_format(struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void buffer_vformat(struct buffer *buffer, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

/* Adds bytes in double quotes, with escapes for control characters. Past `limit` bytes it cuts at
 * a character boundary and adds "...". */
void buffer_add_quoted(struct buffer *buffer, const char *bytes, size_t length, size_t limit);

/* The contents as a C string, valid until the buffer changes. */
const char *buffer_text(const struct buffer *buffer);

/* Makes room for `more` bytes and returns where they go; buffer_truncate then sets the length. */
char *buffer_reserve(struct buffer *buffer, size_t more);

void buffer_truncate(struct buffer *buffer, size_t length);
void buffer_free(struct buffer *buffer);

#endif
