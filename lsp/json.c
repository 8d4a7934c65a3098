#include "lsp/json.h"

#include "support/buffer.h"
#include "support/source.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { ESCAPE_BYTES = sizeof "\\uD800" - 1, MOST_KEY_BYTES = 64, MOST_DEPTH = 200 };

#define BLANKS " \t\r\n"

/* A zero byte must come at or after the end of the bytes. */
static void add_mended(struct buffer *mended, const char *bytes, size_t length) {
    for (size_t at = 0; at < length;) {
        struct character c = source_character(bytes + at);
        if (c.valid)
            buffer_add(mended, bytes + at, c.length);
        else
            buffer_add_text(mended, "\xEF\xBF\xBD");
        at += c.length;
    }
}

static bool starts_surrogate(const char *text, const char *third_digits) {
    return strncmp(text, "\\u", 2) == 0 && (text[2] == 'd' || text[2] == 'D') && text[3] &&
           strchr(third_digits, text[3]) && isxdigit((unsigned char)text[4]) &&
           isxdigit((unsigned char)text[5]);
}

static void mend_surrogates(struct buffer *json) {
    for (size_t at = 0; at < json->length; at++) {
        char *text = json->bytes + at;
        bool is_high = starts_surrogate(text, "89abAB");
        if (is_high && starts_surrogate(text + ESCAPE_BYTES, "cdefCDEF"))
            at += ESCAPE_BYTES;
        else if (is_high || starts_surrogate(text, "cdefCDEF"))
            memcpy(text + 2, (char[]){'F', 'F', 'F', 'D'}, 4);
        at += json->bytes[at] == '\\';
    }
}

/* The length of the string or number that starts the text, or else 1. */
static size_t token_length(const char *text) {
    if (*text == '-' || isdigit((unsigned char)*text))
        return strspn(text, "0123456789+-.eE");
    size_t length = 1;
    if (*text != '"')
        return length;
    while (text[length] && text[length] != '"')
        length += text[length] == '\\' && text[length + 1] ? 2 : 1;
    return length + (text[length] == '"');
}

static void add_key(struct buffer *tamed, const char *key, size_t length) {
    buffer_add(tamed, key, length);
    for (char *at = tamed->bytes + tamed->length - length; *at; at++) {
        if (strncmp(at, "\\u0000", ESCAPE_BYTES) == 0)
            memcpy(at + 2, (char[]){'F', 'F', 'F', 'D'}, 4);
        at += *at == '\\' && at[1];
    }
}

static void add_number(struct buffer *tamed, const char *number, size_t length) {
    json_error_t fault;
    json_t *value = json_loadb(number, length, JSON_DECODE_ANY, &fault);
    bool is_integer = strspn(number, "-0123456789") == length;
    if (!value && json_error_code(&fault) == json_error_numeric_overflow &&
        (size_t)fault.position == length)
        buffer_format(tamed, "%s%s", *number == '-' ? "-" : "",
                      is_integer ? "9223372036854775807" : "1e308");
    else
        buffer_add(tamed, number, length);
    json_decref(value);
}

/* A key may be spelt with escapes. */
static bool is_id_key(const char *key, size_t length) {
    json_t *value = json_loadb(key, length, JSON_DECODE_ANY, NULL);
    bool is_id = json_is_string(value) && strcmp(json_string_value(value), "id") == 0;
    json_decref(value);
    return is_id;
}

static void keep_id(struct buffer *id, const char *after_colon) {
    const char *value = after_colon + strspn(after_colon, BLANKS);
    buffer_truncate(id, 0);
    buffer_add(id, value, token_length(value));
}

/* Copies JSON, without the numbers, keys and depths that Jansson refuses. */
static void add_tamed(struct buffer *tamed, const struct buffer *json, struct buffer *id) {
    size_t depth = 0;
    for (size_t at = 0, length; at < json->length; at += length) {
        const char *token = json->bytes + at;
        bool opens = *token == '[' || *token == '{';
        length = token_length(token);
        const char *next = *token == '"' ? token + length + strspn(token + length, BLANKS) : "";
        depth += opens;
        if (depth > MOST_DEPTH)
            buffer_add_text(tamed, opens && depth == MOST_DEPTH + 1 ? "null" : "");
        else if (*next == ':')
            add_key(tamed, token, length);
        else if (*token != '"' && length > 1)
            add_number(tamed, token, length);
        else
            buffer_add(tamed, token, length);
        if (depth == 1 && *next == ':' && is_id_key(token, length))
            keep_id(id, next + 1);
        depth -= depth && (*token == ']' || *token == '}');
    }
}

json_t *parse_json(const char *bytes, size_t length, struct buffer *id, json_error_t *fault) {
    struct buffer mended = {0}, tamed = {0};
    add_mended(&mended, bytes, length);
    add_tamed(&tamed, &mended, id);
    mend_surrogates(&tamed);
    json_t *value =
        json_loadb(buffer_text(&tamed), tamed.length, JSON_ALLOW_NUL | JSON_DECODE_ANY, fault);
    buffer_free(&mended);
    buffer_free(&tamed);
    return value;
}

json_t *string_of(const char *text) {
    struct buffer mended = {0};
    add_mended(&mended, text, strlen(text));
    json_t *string = json_string(buffer_text(&mended));
    buffer_free(&mended);
    return string;
}

json_t *member_at(const json_t *object, const char *path) {
    for (;;) {
        char key[MOST_KEY_BYTES];
        size_t length = strcspn(path, ".");
        snprintf(key, sizeof key, "%.*s", (int)length, path);
        json_t *value = json_object_get(object, key);
        if (!path[length])
            return value;
        object = value;
        path += length + 1;
    }
}

const char *string_at(const json_t *object, const char *path) {
    const json_t *value = member_at(object, path);
    const char *text = json_string_value(value);
    return text && strlen(text) == json_string_length(value) ? text : NULL;
}
