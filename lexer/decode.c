/* Removes the differences between ways of saving a file: the byte-order mark, UTF-16 and line
 * ends. Bytes that are not UTF-8 stay, because only a scanner knows whether they are in a
 * comment. */
#include "lexer/decode.h"

#include "support/buffer.h"
#include "support/limits.h"

#include <string.h>

/* Stands for damaged UTF-16. It is never part of UTF-8. */
enum { INVALID_BYTE = 0xFF };

static bool starts_with(const char *bytes, size_t length, const char *mark, size_t mark_length) {
    return length >= mark_length && memcmp(bytes, mark, mark_length) == 0;
}

static void add_utf8(struct buffer *text, uint32_t code) {
    static const unsigned char leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    int following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    buffer_add_byte(text, (int)(leads[following] | code >> (6 * following)));
    while (following-- > 0)
        buffer_add_byte(text, (int)(0x80 | (code >> (6 * following) & 0x3F)));
}

static uint32_t unit_at(const char *bytes, bool big_endian) {
    return (uint32_t)(unsigned char)bytes[!big_endian] << 8 | (unsigned char)bytes[big_endian];
}

static void add_utf16(struct buffer *text, const char *bytes, size_t length, bool big_endian) {
    for (size_t i = 0; i + 1 < length; i += 2) {
        uint32_t unit = unit_at(bytes + i, big_endian);
        uint32_t next = i + 3 < length ? unit_at(bytes + i + 2, big_endian) : 0;
        if ((unit & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00) {
            add_utf8(text, 0x10000 + ((unit & 0x3FF) << 10 | (next & 0x3FF)));
            i += 2;
        } else if ((unit & 0xF800) == 0xD800) {
            buffer_add_byte(text, INVALID_BYTE);
        } else {
            add_utf8(text, unit);
        }
    }
    if (length % 2)
        buffer_add_byte(text, INVALID_BYTE);
}

static void unify_line_ends(struct buffer *text) {
    size_t kept = 0;
    for (size_t i = 0; i < text->length; i++) {
        if (text->bytes[i] != '\r')
            text->bytes[kept++] = text->bytes[i];
        else if (text->bytes[i + 1] != '\n')
            text->bytes[kept++] = '\n';
    }
    buffer_truncate(text, kept);
}

/* Names the file's encoding if it is one that would otherwise look like a run of zero bytes. */
static const char *unreadable_encoding(const char *bytes, size_t length) {
    if (starts_with(bytes, length, "\xFF\xFE\0\0", 4) ||
        starts_with(bytes, length, "\0\0\xFE\xFF", 4))
        return "UTF-32";
    if (length >= 4 && !bytes[0] == !bytes[2] && !bytes[1] == !bytes[3] && !bytes[0] != !bytes[1])
        return "UTF-16 without a byte-order mark";
    return NULL;
}

/* A place for an error about a file whose text can't be shown. */
static struct span whole_file(struct session *session, const char *name) {
    uint32_t base = sources_add(&session->sources, name, "", 0)->base;
    return (struct span){base, base};
}

const struct source *decode_source(struct session *session, const char *name, const char *bytes,
                                   size_t length) {
    if (length > LIMIT_SOURCE_BYTES) {
        diagnostic_error(&session->diagnostics, whole_file(session, name),
                         "the source is larger than the limit of %d MiB", LIMIT_SOURCE_BYTES >> 20);
        return NULL;
    }
    const char *encoding = unreadable_encoding(bytes, length);
    if (encoding) {
        diagnostic_error(&session->diagnostics, whole_file(session, name),
                         "the file's encoding seems to be %s; save it as UTF-8", encoding);
        return NULL;
    }
    struct buffer text = {0};
    bool big_endian = starts_with(bytes, length, "\xFE\xFF", 2);
    if (big_endian || starts_with(bytes, length, "\xFF\xFE", 2))
        add_utf16(&text, bytes + 2, length - 2, big_endian);
    else if (starts_with(bytes, length, "\xEF\xBB\xBF", 3))
        buffer_add(&text, bytes + 3, length - 3);
    else
        buffer_add(&text, bytes, length);
    unify_line_ends(&text);
    const struct source *source =
        sources_add(&session->sources, name, buffer_text(&text), text.length);
    buffer_free(&text);
    return source;
}
