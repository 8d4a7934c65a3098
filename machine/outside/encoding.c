#include "machine/outside/encoding.h"

#include "machine/memory/text.h"
#include "support/bytes.h"
#include "support/unicode.h"

#include <errno.h>
#include <string.h>

/* The length of the character that starts with a byte over 127, or 0 if it is malformed. */
static size_t sequence_length(const unsigned char *bytes, size_t left) {
    unsigned lead = bytes[0];
    size_t length = lead < 0xC2 || lead > 0xF4 ? 0 : 2U + (lead >= 0xE0) + (lead >= 0xF0);
    unsigned low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;  /* or it is overlong */
    unsigned high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF; /* or it is no character */
    if (!length || length > left || bytes[1] < low || bytes[1] > high)
        return 0;
    for (size_t i = 2; i < length; i++)
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
    return length;
}

static bool starts_with_ascii_word(const char *bytes, size_t left) {
    uint64_t word;
    if (left < sizeof word)
        return false;
    memcpy(&word, bytes, sizeof word);
    return !(word & UINT64_C(0x8080808080808080));
}

/* How many bytes from the start are UTF-8. */
static size_t valid_length(struct piece text) {
    const unsigned char *bytes = (const unsigned char *)text.bytes;
    size_t at = 0;
    for (size_t step = 1; step && at < text.length; at += step)
        step = starts_with_ascii_word(text.bytes + at, text.length - at) ? sizeof(uint64_t)
               : bytes[at] < 0x80                                        ? 1
                                  : sequence_length(bytes + at, text.length - at);
    return at;
}

static bool starts_with(struct piece text, const char *mark) {
    return bytes_start_with(text.bytes, text.length, mark);
}

/* Scores the pairs of bytes that would be ASCII in UTF-16 with its high byte at this offset. A
 * space or a line end counts for more, since text in any script has those. */
static size_t ascii_score(struct piece text, size_t high) {
    size_t score = 0;
    for (size_t at = 0; at + 1 < text.length; at += 2) {
        unsigned char low = (unsigned char)text.bytes[at + 1 - high];
        if (text.bytes[at + high] == 0 && low > 0 && low < 0x80)
            score += low <= ' ' ? 4 : 1;
    }
    return score;
}

/* Whether most characters would be below U+2000, where the alphabets are. */
static bool is_alphabetic(struct piece text, size_t high) {
    size_t count = 0;
    for (size_t at = high; at < text.length; at += 2)
        count += (unsigned char)text.bytes[at] < 0x20;
    return count > text.length / 4;
}

/* UTF-16 without a mark shows by its zero bytes. Bytes that are UTF-8 as well need more proof, so
 * that a stray zero does not turn them into Chinese. */
static enum encoding guess_unmarked(struct piece text) {
    enum { MOST_BYTES_PER_POINT = 512 };
    if (!memchr(text.bytes, 0, text.length))
        return ENCODING_BYTES;
    size_t scores[] = {ascii_score(text, 0), ascii_score(text, 1)}, high = scores[1] > scores[0];
    if (scores[0] == scores[1] || scores[high] <= text.length / MOST_BYTES_PER_POINT ||
        (valid_length(text) == text.length && !is_alphabetic(text, high)))
        return ENCODING_BYTES;
    return high ? ENCODING_UTF16_LITTLE : ENCODING_UTF16_BIG;
}

/* Returns ENCODING_UNKNOWN if there is a mark, which the decoder reads for itself. */
static enum encoding encoding_of(struct piece text) {
    bool marked = starts_with(text, "\xEF\xBB\xBF") || starts_with(text, "\xFF\xFE") ||
                  starts_with(text, "\xFE\xFF");
    return marked ? ENCODING_UNKNOWN : guess_unmarked(text);
}

static void unify_line_ends(struct buffer *text) {
    size_t kept = 0;
    for (size_t at = 0; at < text->length; at++) {
        char byte = text->bytes[at];
        at += byte == '\r' && text->bytes[at + 1] == '\n';
        text->bytes[kept++] = (char)(byte == '\r' ? '\n' : byte);
    }
    buffer_truncate(text, kept);
}

static int check(struct stream *stream, struct piece text, enum encoding encoding) {
    size_t good = valid_length(text);
    const char *zero = memchr(text.bytes, 0, good);
    if (!zero && good == text.length)
        return 0;
    stream->bad_line = 1;
    for (const char *at = text.bytes; at < (zero ? zero : text.bytes + good); at++)
        stream->bad_line += *at == '\n';
    stream->bad_text = zero                         ? "a zero character"
                       : encoding == ENCODING_BYTES ? "a byte that is not UTF-8"
                                                    : "damaged UTF-16";
    return STREAM_NOT_TEXT;
}

int encoding_normalise(struct stream *stream, value bytes, value *text) {
    struct heap *heap = &stream->m->heap;
    struct piece saved = {text_bytes(heap, bytes), text_length(bytes)};
    struct decoder decoder = {.encoding = encoding_of(saved)};
    if (decoder.encoding == ENCODING_BYTES && !memchr(saved.bytes, '\r', saved.length)) {
        *text = bytes;
        return check(stream, saved, decoder.encoding);
    }
    struct buffer decoded = {0};
    decoder_add(&decoder, saved.bytes, saved.length, &decoded);
    decoder_end(&decoder, &decoded);
    unify_line_ends(&decoded);
    struct piece result = {buffer_text(&decoded), decoded.length};
    int error =
        result.length > TEXT_MAX_BYTES ? EOVERFLOW : check(stream, result, decoder.encoding);
    if (!error)
        *text = text_new(heap, result.bytes, result.length);
    buffer_free(&decoded);
    return error;
}
