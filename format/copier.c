/* Keeps each comment between the same two tokens: after the first if it was on that token's line,
 * and otherwise on a line of its own. */
#include "format/copier.h"

#include <string.h>

/* How far a line is indented when only a comment made it start. */
enum { CONTINUATION = 2 };

static void add(struct copier *c, enum item_kind kind, unsigned indent) {
    VECTOR_PUSH(&c->items, {.kind = (uint8_t)kind, .indent = (uint8_t)indent});
}

static void skip_blanks(struct copier *c) {
    for (c->newlines = 0; c->next < c->end; c->next++) {
        if (*c->next == '\n')
            c->newlines++;
        else if (strncmp(c->next, "\xC2\xA0", 2) == 0)
            c->next++;
        else if (!strchr(" \t\r\f\v", *c->next))
            return;
    }
}

static bool at_comment(const struct copier *c) {
    return c->next[0] == '-' && c->next[1] == '-';
}

static void copy(struct copier *c, enum item_kind kind, size_t length) {
    VECTOR_PUSH(&c->items, {.text = c->next, .length = (uint32_t)length, .kind = (uint8_t)kind});
    c->next += length;
    c->after_comment = kind == ITEM_COMMENT;
    skip_blanks(c);
}

static void comment(struct copier *c) {
    const char *end = memchr(c->next, '\n', (size_t)(c->end - c->next));
    if (!end)
        end = c->end;
    while (end[-1] == ' ' || end[-1] == '\t')
        end--;
    copy(c, ITEM_COMMENT, (size_t)(end - c->next));
}

static void new_line(struct copier *c, bool keeps_blank, unsigned indent) {
    add(c, keeps_blank && c->newlines > 1 ? BREAK_BLANK : BREAK_ALWAYS, indent);
    c->after_comment = false;
}

static void comment_lines(struct copier *c, unsigned indent) {
    while (at_comment(c)) {
        new_line(c, true, indent);
        comment(c);
    }
}

/* Returns whether there were comments, after which it has started a line. */
static bool pass_comments(struct copier *c, unsigned indent) {
    comment_lines(c, indent);
    if (!c->after_comment)
        return false;
    new_line(c, true, indent);
    return true;
}

void copier_start(struct copier *c, const char *text, size_t length) {
    *c = (struct copier){.next = text, .end = text + length};
    if (strncmp(text, "#!", 2) == 0)
        comment(c);
    else
        skip_blanks(c);
    pass_comments(c, 0);
}

void copier_token(struct copier *c, const char *text, size_t length) {
    bool is_comma = length == 1 && *text == ',';
    c->leading_comma = pass_comments(c, is_comma ? 0 : CONTINUATION) && is_comma;
    if (length > (size_t)(c->end - c->next) || memcmp(c->next, text, length) != 0) {
        c->lost = true;
        return;
    }
    bool is_minus = length == 1 && *text == '-';
    c->leading_bar = *text == '|' && c->items.count &&
                     VECTOR_LAST(&c->items).kind >= BREAK_ALWAYS &&
                     VECTOR_LAST(&c->items).kind <= BREAK_BLANK;
    copy(c, ITEM_TEXT, length);
    if (at_comment(c) && !c->newlines) {
        /* The space is no part of the line's width, any more than the comment is. */
        VECTOR_PUSH(&c->items, {.text = " ", .length = 1, .kind = ITEM_COMMENT});
        comment(c);
    } else if (is_minus && *c->next == '-' && !at_comment(c)) {
        add(c, ITEM_SPACE, 0); /* Two together would start a comment. */
    }
}

void copier_break(struct copier *c, enum item_kind kind) {
    if (!pass_comments(c, 0))
        add(c, c->leading_comma ? ITEM_SPACE : kind, 0);
}

void copier_paragraph(struct copier *c, enum item_kind kind) {
    bool stays = c->leading_bar || c->leading_comma;
    if (!pass_comments(c, 0))
        add(c, stays ? ITEM_SPACE : c->newlines > 1 ? BREAK_BLANK : kind, 0);
}

void copier_open(struct copier *c, enum item_kind kind, unsigned indent) {
    /* These depend on where their first token is. */
    if (kind == GROUP_ANCHORED || kind == GROUP_ALIGNED)
        pass_comments(c, CONTINUATION);
    add(c, kind, indent);
}

void copier_close(struct copier *c) {
    add(c, ITEM_CLOSE, 0);
}

void copier_bracket(struct copier *c, const char *text, bool spaced) {
    comment_lines(c, 0);
    if (c->after_comment)
        add(c, BREAK_GROUP, 0);
    if (c->after_comment && !spaced) /* The bracket of a list stands with the items. */
        new_line(c, false, 0);
    copier_close(c);
    if (c->after_comment)
        new_line(c, false, 0);
    else if (spaced)
        add(c, ITEM_SPACE, 0);
    copier_token(c, text, strlen(text));
}
