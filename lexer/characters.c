/* Tells letters from other characters, and names those that come with text pasted from a paper.
 * The C library's idea of a letter depends on the locale, so it is not used: everything counts as
 * a letter outside the blocks of spaces, punctuation and symbols. */
#include "lexer/characters.h"

#include "support/memory.h"

#include <string.h>

static const struct {
    uint32_t first, last;
} not_letters[] = {
    {0x80, 0xA9},       {0xAB, 0xB4},       {0xB6, 0xB9},        {0xBB, 0xBF},     {0xD7, 0xD7},
    {0xF7, 0xF7},       {0x2C2, 0x2C5},     {0x2D2, 0x2DF},      {0x37E, 0x37E},   {0x387, 0x387},
    {0x589, 0x58A},     {0x600, 0x60F},     {0x61B, 0x61F},      {0x6D4, 0x6D4},   {0x964, 0x965},
    {0x115F, 0x1160},   {0x1680, 0x1680},   {0x180E, 0x180E},    {0x2000, 0x206F}, {0x207A, 0x207E},
    {0x208A, 0x208E},   {0x20A0, 0x20FF},   {0x2116, 0x2118},    {0x2120, 0x2123}, {0x2140, 0x2144},
    {0x2150, 0x215F},   {0x2190, 0x2BFF},   {0x2E00, 0x2E7F},    {0x3000, 0x3004}, {0x3008, 0x3020},
    {0x3030, 0x3030},   {0x30FB, 0x30FB},   {0x3164, 0x3164},    {0x3200, 0x33FF}, {0xE000, 0xF8FF},
    {0xFE00, 0xFE6F},   {0xFEFF, 0xFF20},   {0xFF3B, 0xFF40},    {0xFF5B, 0xFF65}, {0xFFE0, 0xFFFF},
    {0x1D000, 0x1D3FF}, {0x1F000, 0x1FBFF}, {0xE0000, 0x10FFFF},
};

static const struct lookalike {
    uint32_t first, last;
    const char *name, *instead;
} lookalikes[] = {
    {0xAB, 0xAB, "an angle quote", "'\"'"},
    {0xBB, 0xBB, "an angle quote", "'\"'"},
    {0xD7, 0xD7, "a multiplication sign", "'*'"},
    {0xF7, 0xF7, "a division sign", "'/'"},
    {0x2000, 0x200A, "a typographic space", "an ordinary space"},
    {0x2010, 0x2012, "a typographic hyphen", "'-'"},
    {0x2013, 0x2013, "an en dash", "'-' (or '--' for a comment)"},
    {0x2014, 0x2015, "an em dash", "'-' (or '--' for a comment)"},
    {0x2018, 0x201B, "a curly quote", "'\"' (or ' in a name)"},
    {0x201C, 0x201F, "a curly quote", "'\"'"},
    {0x2032, 0x2032, "a prime", "an apostrophe (')"},
    {0x2212, 0x2212, "a minus sign", "'-'"},
    {0x2217, 0x2217, "a mathematical asterisk", "'*'"},
    {0x2223, 0x2223, "a mathematical bar", "'|'"},
    {0x2260, 0x2260, "a not-equal sign", "'<>'"},
    {0x2264, 0x2264, "a less-or-equal sign", "'<='"},
    {0x2265, 0x2265, "a greater-or-equal sign", "'>='"},
    {0x3000, 0x3000, "a wide space", "an ordinary space"},
};

static int class_of(struct character c) {
    if (!c.valid)
        return CHARACTER_INVALID;
    if (c.code < 0x80)
        return c.code ? (int)c.code : CHARACTER_OTHER;
    if (c.code == 0xA0 || c.code == 0x2007 || c.code == 0x202F)
        return ' ';
    if (c.code >= 0x201C && c.code <= 0x201F)
        return CHARACTER_CURLY_QUOTE;
    for (size_t i = 0; i < COUNT_OF(not_letters) && not_letters[i].first <= c.code; i++)
        if (c.code <= not_letters[i].last)
            return CHARACTER_OTHER;
    return CHARACTER_LETTER;
}

char *characters_classify(const struct source *source) {
    char *classes = memory_allocate((size_t)source->length + 2, 1);
    memcpy(classes, source->text, source->length);
    for (uint32_t i = 0; i < source->length;) {
        if ((signed char)classes[i] > 0) {
            i++;
            continue;
        }
        struct character c = source_character(source->text + i);
        memset(classes + i, class_of(c), c.length);
        i += c.length;
    }
    return classes;
}

static const struct lookalike *lookalike_of(uint32_t code) {
    for (size_t i = 0; i < COUNT_OF(lookalikes); i++)
        if (code >= lookalikes[i].first && code <= lookalikes[i].last)
            return &lookalikes[i];
    return NULL;
}

void characters_report_stray(struct session *session, const struct source *source,
                             uint32_t offset) {
    struct diagnostics *d = &session->diagnostics;
    const char *text = source->text + (offset - source->base);
    struct character c = source_character(text);
    struct span span = {offset, offset + c.length};
    const struct lookalike *lookalike = lookalike_of(c.code);
    if (!c.valid)
        diagnostic_error(d, span, "byte 0x%02X is not UTF-8; save the file with the UTF-8 encoding",
                         c.code);
    else if (lookalike)
        diagnostic_error(d, span, "'%.*s' is %s (U+%04X); type %s instead", (int)c.length, text,
                         lookalike->name, c.code, lookalike->instead);
    else if (c.code == 0)
        diagnostic_error(d, span, "unexpected zero byte; is this a text file?");
    else if (c.code < ' ' || (c.code >= 0x7F && c.code < 0xA0))
        diagnostic_error(d, span, "unexpected control character U+%04X", c.code);
    else if (c.code < 0x80)
        diagnostic_error(d, span, "unexpected character '%c'", *text);
    else
        diagnostic_error(d, span, "unexpected character '%.*s' (U+%04X)", (int)c.length, text,
                         c.code);
}
