#include "support/unicode.h"

#include "support/memory.h"

#include <string.h>

static void add_utf8(struct buffer *text, uint32_t code) {
    static const unsigned char leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    int following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    buffer_add_byte(text, (int)(leads[following] | code >> (6 * following)));
    while (following-- > 0)
        buffer_add_byte(text, (int)(0x80 | (code >> (6 * following) & 0x3F)));
}

static void pass_held(struct decoder *d, struct buffer *text) {
    d->encoding = ENCODING_BYTES;
    buffer_add(text, d->held, d->count);
    d->count = 0;
}

/* Decides as soon as it can, since the next byte may be long in coming. */
static void look_for_mark(struct decoder *d, struct buffer *text) {
    static const struct {
        const char *bytes;
        enum encoding encoding;
    } marks[] = {{"\xEF\xBB\xBF", ENCODING_BYTES},
                 {"\xFF\xFE", ENCODING_UTF16_LITTLE},
                 {"\xFE\xFF", ENCODING_UTF16_BIG}};
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (d->count > strlen(marks[i].bytes) || memcmp(d->held, marks[i].bytes, d->count) != 0)
            continue;
        if (d->count == strlen(marks[i].bytes))
            *d = (struct decoder){.encoding = marks[i].encoding};
        return;
    }
    pass_held(d, text);
}

static uint32_t unit_at(const struct decoder *d, size_t at) {
    bool big = d->encoding == ENCODING_UTF16_BIG;
    return (uint32_t)d->held[at + !big] << 8 | d->held[at + big];
}

static bool is_high_surrogate(uint32_t unit) {
    return (unit & 0xFC00) == 0xD800;
}

static bool is_low_surrogate(uint32_t unit) {
    return (unit & 0xFC00) == 0xDC00;
}

static void take_units(struct decoder *d, struct buffer *text) {
    if (d->count == 4 && is_low_surrogate(unit_at(d, 2))) {
        add_utf8(text, 0x10000 + ((unit_at(d, 0) & 0x3FF) << 10 | (unit_at(d, 2) & 0x3FF)));
        d->count = 0;
    } else if (d->count == 4) {
        buffer_add_byte(text, UNICODE_DAMAGE);
        memcpy(d->held, d->held + 2, 2);
        d->count = 2;
    }
    if (d->count != 2 || is_high_surrogate(unit_at(d, 0)))
        return;
    if (is_low_surrogate(unit_at(d, 0)))
        buffer_add_byte(text, UNICODE_DAMAGE);
    else
        add_utf8(text, unit_at(d, 0));
    d->count = 0;
}

void decoder_add(struct decoder *d, const char *bytes, size_t length, struct buffer *text) {
    for (; length > 0 && d->encoding != ENCODING_BYTES; length--) {
        d->held[d->count++] = (unsigned char)*bytes++;
        if (d->encoding == ENCODING_UNKNOWN)
            look_for_mark(d, text);
        else
            take_units(d, text);
    }
    buffer_add(text, bytes, length);
}

void decoder_end(struct decoder *d, struct buffer *text) {
    if (d->encoding == ENCODING_UNKNOWN)
        pass_held(d, text);
    else if (d->count)
        buffer_add_byte(text, UNICODE_DAMAGE);
    d->count = 0;
}
