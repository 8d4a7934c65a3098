/* Renders messages, each with an excerpt of the source. Source text is never echoed raw: each
 * character goes through `show`, which knows how wide it is on a terminal, so that the underline
 * lands below it, and which spells out whatever a terminal would obey or garble. */
#include "support/diagnostic.h"

#include "support/buffer.h"
#include "support/limits.h"
#include "support/memory.h"

#include <stdlib.h>
#include <string.h>

/* The window on a long line, in characters. */
enum { WINDOW_BEFORE = 80, WINDOW_AFTER = 80, TAB_WIDTH = 4 };

struct range {
    uint32_t first, last;
};

static const struct range unprintable[] = {
    {0x00, 0x1F},     {0x7F, 0x9F},     {0xAD, 0xAD},     {0x61C, 0x61C},   {0x200B, 0x200F},
    {0x2028, 0x202E}, {0x2060, 0x206F}, {0xFEFF, 0xFEFF}, {0xFFF9, 0xFFFB}, {0xE0000, 0xE007F},
};

static const struct range combining[] = {
    {0x300, 0x36F},   {0x483, 0x489},   {0x591, 0x5BD},   {0x64B, 0x65F},   {0x1AB0, 0x1AFF},
    {0x1DC0, 0x1DFF}, {0x20D0, 0x20FF}, {0x3099, 0x309A}, {0xFE00, 0xFE0F}, {0xFE20, 0xFE2F},
};

static const struct range wide[] = {
    {0x1100, 0x115F},   {0x2E80, 0x303E},   {0x3041, 0xA4CF},   {0xAC00, 0xD7A3},
    {0xF900, 0xFAFF},   {0xFE30, 0xFE6F},   {0xFF01, 0xFF60},   {0xFFE0, 0xFFE6},
    {0x1F300, 0x1F64F}, {0x1F680, 0x1F6FF}, {0x1F900, 0x1FAFF}, {0x20000, 0x3FFFD},
};

static bool among(uint32_t code, const struct range *ranges, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (code >= ranges[i].first && code <= ranges[i].last)
            return true;
    return false;
}

/* Adds the character at `*text`, steps over it, and returns the columns that it takes. */
static size_t show(struct buffer *out, const char **text) {
    struct character c = source_character(*text);
    size_t before = out->length;
    *text += c.length;
    if (!c.valid)
        buffer_format(out, "<%02X>", c.code);
    else if (c.code == '\t')
        buffer_format(out, "%*s", TAB_WIDTH, "");
    else if (among(c.code, unprintable, COUNT_OF(unprintable)))
        buffer_format(out, "<U+%04X>", c.code);
    if (out->length > before)
        return out->length - before;
    buffer_add(out, *text - c.length, c.length);
    if (among(c.code, combining, COUNT_OF(combining)))
        return 0;
    return among(c.code, wide, COUNT_OF(wide)) ? 2 : 1;
}

static void show_text(struct buffer *out, const char *text) {
    while (*text) {
        if (*text == '\n')
            buffer_add_byte(out, *text++);
        else
            show(out, &text);
    }
}

static void paint(const struct diagnostics *d, struct buffer *out, const char *colour) {
    if (d->listener.colour)
        buffer_format(out, "\033[%sm", colour);
}

static const char *window_start(const char *text, const char *place) {
    for (int shown = 0; shown < WINDOW_BEFORE && place > text && place[-1] != '\n'; shown++) {
        ptrdiff_t length = 1;
        for (ptrdiff_t back = 2; back <= 4 && back <= place - text; back++)
            if (source_character(place - back).length == (uint32_t)back)
                length = back;
        place -= length;
    }
    return place;
}

static void add_excerpt(const struct diagnostics *d, struct buffer *out, struct position at,
                        struct span span, const char *colour) {
    const char *text = at.source->text, *end = text + at.source->length;
    uint32_t offset = span.start - at.source->base;
    const char *place = offset < at.source->length ? text + offset : end;
    const char *next = window_start(text, place);
    size_t line_start = out->length;
    buffer_format(out, "%5u ", at.line);
    int margin = (int)(out->length - line_start);
    bool cut = next > text && next[-1] != '\n';
    buffer_add_text(out, cut ? "| ..." : "| ");
    size_t indent = cut ? strlen("...") : 0, marked = 0;
    while (next < place)
        indent += show(out, &next);
    for (int shown = 0; shown < WINDOW_AFTER && next < end && *next != '\n'; shown++) {
        bool inside = span.start + (uint32_t)(next - place) < span.end;
        size_t width = show(out, &next);
        marked += inside ? width : 0;
    }
    buffer_add_text(out, next < end && *next != '\n' ? "...\n" : "\n");
    buffer_format(out, "%*s| %*s", margin, "", (int)indent, "");
    paint(d, out, colour);
    buffer_add_byte(out, '^');
    for (size_t i = 1; i < marked; i++)
        buffer_add_byte(out, '~');
    paint(d, out, "0");
    buffer_add_byte(out, '\n');
}

static void tell(const struct diagnostics *d, struct diagnostic diagnostic) {
    if (d->listener.hear)
        d->listener.hear(d->listener.context, &diagnostic);
}

__attribute__((format(printf, 4, 0))) static void report(const struct diagnostics *d,
                                                         enum severity severity, struct span span,
                                                         const char *format, va_list arguments) {
    static const struct {
        const char *word, *colour;
    } styles[] = {[SEVERITY_ERROR] = {"error", "1;31"},
                  [SEVERITY_WARNING] = {"warning", "1;35"},
                  [SEVERITY_NOTE] = {"note", "1;36"}};
    const char *word = styles[severity].word, *colour = styles[severity].colour;
    struct position at = sources_locate(d->sources, span.start);
    struct buffer out = {0}, message = {0};
    buffer_vformat(&message, format, arguments);
    paint(d, &out, "1");
    show_text(&out, at.source->name);
    buffer_format(&out, ":%u:%u: ", at.line, at.column);
    paint(d, &out, colour);
    buffer_format(&out, "%s: ", word);
    paint(d, &out, "0");
    show_text(&out, buffer_text(&message));
    buffer_add_byte(&out, '\n');
    add_excerpt(d, &out, at, span, colour);
    struct position end = sources_locate(d->sources, span.end);
    if (span.end < span.start || end.source != at.source)
        end = at;
    tell(d, (struct diagnostic){severity, at, end, buffer_text(&message), buffer_text(&out),
                                d->fixes, d->sources});
    buffer_free(&out);
    buffer_free(&message);
}

static void report_too_many(const struct diagnostics *d, const char *what) {
    struct buffer message = {0}, text = {0};
    buffer_format(&message, "too many %s the first %d", what, LIMIT_ERRORS);
    buffer_format(&text, "%s\n", message.bytes);
    tell(d, (struct diagnostic){SEVERITY_NOTE, .message = message.bytes, .text = text.bytes});
    buffer_free(&text);
    buffer_free(&message);
}

static void drop_fixes(struct diagnostics *d) {
    arena_free(&d->fix_arena);
    d->fix_arena = (struct arena){0};
    d->fixes = NULL;
}

bool diagnostics_full(const struct diagnostics *d) {
    return d->errors > LIMIT_ERRORS + d->extra_errors;
}

void diagnostic_error(struct diagnostics *d, struct span span, const char *format, ...) {
    if (diagnostics_full(d))
        return;
    d->errors++;
    if (diagnostics_full(d)) {
        report_too_many(d, "errors; stopping after");
        drop_fixes(d);
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    report(d, SEVERITY_ERROR, span, format, arguments);
    va_end(arguments);
    drop_fixes(d);
}

bool diagnostic_warning(struct diagnostics *d, struct span span, const char *format, ...) {
    if (diagnostics_full(d) || d->warnings > LIMIT_ERRORS)
        return false;
    if (++d->warnings > LIMIT_ERRORS) {
        report_too_many(d, "warnings; showing only");
        return false;
    }
    va_list arguments;
    va_start(arguments, format);
    report(d, SEVERITY_WARNING, span, format, arguments);
    va_end(arguments);
    drop_fixes(d);
    return true;
}

void diagnostic_note(struct diagnostics *d, struct span span, const char *format, ...) {
    if (diagnostics_full(d))
        return;
    va_list arguments;
    va_start(arguments, format);
    report(d, SEVERITY_NOTE, span, format, arguments);
    va_end(arguments);
}
