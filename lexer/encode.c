#include "lexer/encode.h"

#include <string.h>

#define MARK "\xEF\xBB\xBF"

/* Where line ends are mixed, the first LF decides, so that a script's "#!" line still works. */
static const char *line_end_of(const struct buffer *text) {
    const char *start = buffer_text(text), *feed = memchr(start, '\n', text->length);
    if (feed)
        return feed > start && feed[-1] == '\r' ? "\r\n" : "\n";
    return memchr(start, '\r', text->length) ? "\r" : "\n";
}

bool saved_form_of(struct session *session, const struct source *source, const char *bytes,
                   size_t length, struct saved_form *form) {
    struct buffer text = {0};
    struct decoder decoder = {0};
    decoder_add(&decoder, bytes, length, &text);
    decoder_end(&decoder, &text);
    *form =
        (struct saved_form){.encoding = decoder.encoding,
                            .has_mark = decoder.encoding != ENCODING_BYTES || text.length < length,
                            .line_end = line_end_of(&text)};
    buffer_free(&text);
    const char *damage = memchr(source->text, UNICODE_DAMAGE, source->length);
    if (!damage || form->encoding == ENCODING_BYTES)
        return true;
    uint32_t at = source->base + (uint32_t)(damage - source->text);
    diagnostic_error(&session->diagnostics, (struct span){at, at + 1},
                     "the file's UTF-16 is damaged here, and could not be written back; "
                     "delete this character");
    return false;
}

static void add_unit(struct buffer *bytes, enum encoding encoding, uint32_t unit) {
    bool big = encoding == ENCODING_UTF16_BIG;
    buffer_add_byte(bytes, (int)(big ? unit >> 8 : unit & 0xFF));
    buffer_add_byte(bytes, (int)(big ? unit & 0xFF : unit >> 8));
}

static void add_text(struct buffer *bytes, enum encoding encoding, const char *text,
                     size_t length) {
    if (encoding == ENCODING_BYTES) {
        buffer_add(bytes, text, length);
        return;
    }
    for (size_t at = 0; at < length;) {
        struct character c = source_character(text + at);
        if (c.code >= 0x10000)
            add_unit(bytes, encoding, 0xD800 | (c.code - 0x10000) >> 10);
        add_unit(bytes, encoding, c.code >= 0x10000 ? 0xDC00 | (c.code & 0x3FF) : c.code);
        at += c.length;
    }
}

void encode_source(const struct saved_form *form, const struct buffer *text, struct buffer *bytes) {
    if (form->has_mark)
        add_text(bytes, form->encoding, MARK, strlen(MARK));
    const char *line = buffer_text(text), *end = line + text->length;
    for (const char *feed; (feed = memchr(line, '\n', (size_t)(end - line))); line = feed + 1) {
        add_text(bytes, form->encoding, line, (size_t)(feed - line));
        add_text(bytes, form->encoding, form->line_end, strlen(form->line_end));
    }
    add_text(bytes, form->encoding, line, (size_t)(end - line));
}
