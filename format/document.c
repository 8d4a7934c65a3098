/* Prints a document in two passes. The first goes backwards, and measures what lies ahead of each
 * group and break. The second can then decide each of them as it comes to it. */
#include "format/document.h"

#include "support/source.h"

#include <string.h>

enum {
    PAGE_WIDTH = 100,
    TOO_WIDE = UINT8_MAX,
    NARROWEST_LIST = 50, /* with less room, an aligned list would be a thin column */
    LAST_INDENT = 80,    /* without a limit, deep nesting would give quadratic output */
};

static size_t characters(const char *text, size_t length) {
    size_t count = 0;
    for (size_t i = 0; i < length; count++)
        i += (unsigned char)text[i] < 0x80 ? 1 : source_character(text + i).length;
    return count;
}

static size_t width_of(const struct item *item) {
    switch (item->kind) {
    case ITEM_TEXT:
        return memchr(item->text, '\n', item->length) ? TOO_WIDE
                                                      : characters(item->text, item->length);
    case ITEM_SPACE:
    case BREAK_LINE:
    case BREAK_FILL:
        return 1;
    case BREAK_ALWAYS:
    case BREAK_BLANK:
    case BREAK_GROUP:
        return TOO_WIDE;
    default:
        return 0;
    }
}

/* Places are distances from the end of the document. These two are how far the first line of a
 * group must reach if it is to break in place of the group round it, which hugs or hangs. */
struct head {
    uint64_t hugging, hanging;
};

/* A group that is being measured. */
struct extent {
    uint64_t end, item_end;
    struct head head; /* of its last group; 0 if it has none */
    uint8_t widest;
};

static uint8_t between(uint64_t from, uint64_t to) {
    return from - to < TOO_WIDE ? (uint8_t)(from - to) : TOO_WIDE;
}

static unsigned room_to_align(const struct item *list) {
    return list->widest > NARROWEST_LIST ? list->widest : NARROWEST_LIST;
}

static void measure(document *items) {
    VECTOR(struct extent) outer = {0};
    struct extent group = {0};
    /* The first place is not 0, so that room can be measured off beyond it. */
    uint64_t at = TOO_WIDE, next_break = at;
    VECTOR_RESERVE(&outer, 1);
    for (size_t i = items->count; i--;) {
        struct item *item = &items->items[i];
        uint64_t after = at;
        at += width_of(item);
        if (item->kind == ITEM_CLOSE) {
            VECTOR_PUSH(&outer, group);
            group = (struct extent){.end = next_break, .item_end = next_break};
        } else if (item->kind >= GROUP_PLAIN && outer.count) {

            item->reach = between(at, group.end);
            item->widest = group.item_end == at ? group.widest : TOO_WIDE;
            struct head head = {next_break, next_break};
            if (item->kind == GROUP_HUGGING)
                head = group.head;
            else if (item->kind == GROUP_LIST)
                head.hanging = at - room_to_align(item);
            item->head =
                between(at, item->kind == GROUP_HUGGING ? group.head.hugging : group.head.hanging);
            group = VECTOR_POP(&outer);
            if (!group.head.hugging)
                group.head = head;
        } else if (item->kind >= BREAK_LINE) {
            item->reach = between(after, group.item_end);
            if (item->reach > group.widest)
                group.widest = item->reach;
            group.item_end = next_break = at;
        }
    }
    VECTOR_FREE(&outer);
}

/* A group that is being printed. */
struct frame {
    size_t indent;
    size_t line; /* on which its latest item started */
    bool breaks, is_aligned;
};

/* White space is written only when text follows it, so no line ends in any. */
struct printer {
    struct buffer *out;
    struct frame group;
    size_t line, column, line_indent;
    size_t newlines, spaces; /* that are yet to be written */
    bool has_text, after_comment;
};

static bool fits(size_t column, size_t width) {
    return column + width <= PAGE_WIDTH;
}

static void new_line(struct printer *p, size_t count, size_t further) {
    size_t indent = p->group.indent + further;
    if (p->has_text && count > p->newlines)
        p->newlines = count;
    p->column = p->spaces = p->line_indent = indent < LAST_INDENT ? indent : LAST_INDENT;
    p->line++;
}

static void space(struct printer *p) {
    if (!p->newlines && !p->spaces && p->has_text) {
        p->spaces++;
        p->column++;
    }
}

static void text(struct printer *p, const struct item *item) {
    for (; p->newlines; p->newlines--)
        buffer_add_byte(p->out, '\n');
    for (; p->spaces; p->spaces--)
        buffer_add_byte(p->out, ' ');
    buffer_add(p->out, item->text, item->length);
    p->has_text = true;
    size_t start = item->length;
    while (start && item->text[start - 1] != '\n')
        start--;
    if (start) {
        p->column = 0;
        p->line++;
    }
    p->column += characters(item->text + start, item->length - start);
    p->after_comment = item->kind == ITEM_COMMENT;
    if (p->after_comment)
        p->column = TOO_WIDE; /* Nothing is to be aligned with its end. */
}

static void join(struct printer *p) {
    if (p->group.indent > LAST_INDENT && p->newlines && !p->after_comment) {
        p->newlines = 0;
        p->spaces = 1;
    }
}

static struct frame enter(const struct printer *p, const struct item *item) {
    struct frame flat = {.indent = p->group.indent, .line = p->line};
    struct frame plain = {.indent = flat.indent + item->indent, .line = p->line, .breaks = true};
    struct frame aligned = {
        .indent = p->column, .line = p->line, .breaks = true, .is_aligned = true};
    bool can_hug = fits(p->column, item->head);
    bool can_align = fits(p->column, room_to_align(item));
    if (fits(p->column, item->reach))
        return flat;
    switch (item->kind) {
    case GROUP_ANCHORED:
        if (p->line_indent > plain.indent)
            plain.indent = p->line_indent;
        return plain;
    case GROUP_ALIGNED:
        return aligned;
    case GROUP_LIST:
        return can_align ? aligned : plain;
    case GROUP_HUGGING:
        return can_hug ? flat : can_align ? aligned : plain;
    case GROUP_HANGING:
        return can_hug && !fits(plain.indent, item->widest) ? flat : plain;
    default:
        return plain;
    }
}

static void place_to_break(struct printer *p, const struct item *item) {
    bool breaks = p->group.breaks;
    if (item->kind == BREAK_FIRST)
        breaks = breaks && !p->group.is_aligned;
    else if (item->kind == BREAK_FILL)
        breaks = breaks && (p->line != p->group.line || !fits(p->column + 1, item->reach));
    if (item->kind >= BREAK_ALWAYS || breaks)
        new_line(p, item->kind == BREAK_BLANK ? 2 : 1, item->indent);
    else if (item->kind != BREAK_FIRST)
        space(p);
    p->group.line = p->line;
}

void document_print(document *items, struct buffer *out) {
    VECTOR(struct frame) outer = {0};
    struct printer p = {.out = out};
    measure(items);
    VECTOR_EACH (item, items) {
        if (item->kind >= GROUP_PLAIN) {
            VECTOR_PUSH(&outer, p.group);
            p.group = enter(&p, item);
        } else if (item->kind == ITEM_CLOSE && outer.count) {
            p.group = VECTOR_POP(&outer);
        } else if (item->kind == ITEM_SPACE) {
            space(&p);
        } else if (item->kind == ITEM_JOIN) {
            join(&p);
        } else if (item->kind < ITEM_SPACE) {
            text(&p, item);
        } else if (item->kind != BREAK_GROUP) {
            place_to_break(&p, item);
        }
    }
    if (p.has_text)
        buffer_add_byte(out, '\n');
    VECTOR_FREE(&outer);
}
