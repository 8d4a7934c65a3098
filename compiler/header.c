/* No file of either language can start with the other's kind of comment, so both are skipped. */
#include "compiler/header.h"

#include <string.h>

#define BLANKS " \t\n\f\v"

static bool starts(const char *text, const char *with) {
    return strncmp(text, with, strlen(with)) == 0;
}

/* Returns `text` itself if no comment starts there. */
static const char *past_comment(const char *text) {
    if (starts(text, "--"))
        return text + strcspn(text, "\n");
    if (!starts(text, "{-"))
        return text;
    size_t depth = 0;
    do {
        bool opens = starts(text, "{-"), closes = starts(text, "-}");
        depth = depth + opens - closes;
        text += opens || closes ? 2 : 1;
    } while (depth && *text);
    return text;
}

static const char *next_token(const char *text) {
    for (;;) {
        text += strspn(text, BLANKS);
        if (past_comment(text) == text)
            return text;
        text = past_comment(text);
    }
}

/* Returns NULL if no import starts there. */
static const char *past_import(struct header *h, const char *text, struct symbols *symbols) {
    if (!starts(text, "import") || *(text = next_token(text + strlen("import"))) != '"')
        return NULL;
    const char *name = ++text;
    for (; *text && *text != '"'; text++)
        if (*text == '/')
            name = text + 1;
    size_t length = (size_t)(text - name);
    text += *text == '"';
    const char *word = next_token(text);
    if (starts(word, "as") && next_token(word + 2) > word + 2 &&
        !strchr("![?.", *next_token(word + 2))) {
        name = next_token(word + 2);
        length = strcspn(name, BLANKS "-(");
        text = name + length;
    }
    VECTOR_PUSH(&h->qualifiers, symbol_intern(symbols, name, length));
    return text;
}

/* The first paragraph of comments is about the file. So is a later one, unless code follows it at
 * once. Returns the end of the last of those, or `text` if there is none. */
static const char *past_opening(const char *text) {
    const char *end = text;
    for (bool is_first = true;;) {
        const char *start = text + strspn(text, BLANKS);
        if (past_comment(start) == start)
            return end;
        text = past_comment(start);
        size_t lines = 0;
        for (size_t i = strspn(text, BLANKS); i-- > 0;)
            lines += text[i] == '\n';
        if (is_first || lines > 1)
            end = text;
        is_first &= lines <= 1;
    }
}

struct header header_read(const struct source *source, struct symbols *symbols) {
    struct header h = {.before = "\n", .after = ""};
    const char *text = source->text, *end = text + (starts(text, "#!") ? strcspn(text, "\n") : 0);
    for (const char *past; (past = past_import(&h, next_token(end), symbols));)
        end = past;
    if (!h.qualifiers.count)
        end = past_opening(end);
    const char *rest = past_comment(end + strspn(end, " \t"));
    if (end == text) {
        h.before = "";
        h.after = "\n";
    } else if (*rest && *rest != '\n') {
        h.after = "\n";
    } else {
        end = rest;
    }
    h.place = source->base + (uint32_t)(end - text);
    return h;
}
