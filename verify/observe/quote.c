#include "verify/observe/quote.h"

#include "support/source.h"

#include <string.h>

void quote_json(struct buffer *out, const struct buffer *text) {
    buffer_add_byte(out, '"');
    for (size_t at = 0; at < text->length;) {
        struct character c = source_character(text->bytes + at);
        if (c.valid && (c.code == '"' || c.code == '\\' || c.code == '\n'))
            buffer_format(out, "\\%c", c.code == '\n' ? 'n' : (int)c.code);
        else if (!c.valid || c.code < ' ' || c.code == 0x7F)
            buffer_format(out, "\\u%04x", c.valid ? c.code : 0xFFFD);
        else
            buffer_add(out, text->bytes + at, c.length);
        at += c.length;
    }
    buffer_add_byte(out, '"');
}

static void add_shell_word(struct buffer *out, const char *word) {
    bool plain =
        *word &&
        !word[strspn(word,
                     "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./=+,:")];
    buffer_add_text(out, plain ? " " : " '");
    for (; *word; word++)
        buffer_add(out, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    buffer_add_text(out, plain ? "" : "'");
}

void quote_arguments(struct buffer *out, const struct machine_options *options) {
    for (int i = 0; i < options->leading_count; i++)
        add_shell_word(out, options->leading[i]);
    for (int i = 0; i < options->argument_count; i++)
        add_shell_word(out, options->arguments[i]);
}
