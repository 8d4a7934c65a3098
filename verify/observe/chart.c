/* Draws a diagram as SVG. The font is monospaced, so widths are known without measuring, and lanes
 * are spread just enough for each label to fit beside the lane that it leaves. */
#include "support/file.h"
#include "support/source.h"
#include "verify/observe/diagram.h"

#include <stdio.h>

#include <inttypes.h>

enum {
    FONT = 15,
    LETTER = 9, /* the width of one, at that size */
    PAD = 12,
    MARGIN = 20,
    HEAD = 34,
    ROW = 32,
    MIN_GAP = 110,
    MAX_LETTERS = 44,
    WIDE_FROM = 0x2E80, /* East Asian scripts take two columns */
};

#define INK "#1f2937"
#define REPLY_INK "#1d4ed8"
#define ALARM "#b91c1c"

struct chart {
    const struct observer *o;
    const struct diagram *d;
    struct buffer svg, text;
    uint32_t lanes[DIAGRAM_MAX_COLUMNS]; /* from left to right */
    int x[DIAGRAM_MAX_COLUMNS], count, width;
};

/* Returns its width, and adds it escaped if `out` is not NULL. A long text is cut. */
static int add_text(struct buffer *out, const char *text, int limit) {
    int letters = 0;
    for (; *text && letters < limit; letters++) {
        struct character c = source_character(text);
        bool allowed = c.valid && c.code >= ' ' && c.code != 0xFFFE && c.code != 0xFFFF;
        if (out && (!allowed || *text == '<' || *text == '>' || *text == '&'))
            buffer_format(out, "&#%d;", allowed ? *text : 0xFFFD);
        else if (out)
            buffer_add(out, text, c.length);
        letters += c.valid && c.code >= WIDE_FROM;
        text += c.length;
    }
    if (out && *text)
        buffer_add_text(out, "&#8230;");
    return (letters + (*text != 0)) * LETTER;
}

static void draw_text(struct chart *c, int x, int y, const char *style, const char *text,
                      int limit) {
    buffer_format(&c->svg, "<text x=\"%d\" y=\"%d\" %s>", x, y, style);
    add_text(&c->svg, text, limit);
    buffer_add_text(&c->svg, "</text>\n");
}

static const char *lane_name(struct chart *c, uint32_t index) {
    buffer_truncate(&c->text, 0);
    lanes_describe(c->o, index, &c->text);
    return c->text.bytes;
}

static const char *row_text(struct chart *c, const struct row *row) {
    buffer_truncate(&c->text, 0);
    buffer_format(&c->text, "%s%s", row->kind == ROW_STUCK ? "stuck: " : "", row->text);
    return c->text.bytes;
}

static int position(const struct chart *c, uint32_t lane) {
    int i = 0;
    while (i + 1 < c->count && c->lanes[i] != lane)
        i++;
    return i;
}

static int larger(int a, int b) {
    return a > b ? a : b;
}

/* Lanes stand in order of first use, with the outside last. gaps[i] is left of lane i. */
static void lay_out(struct chart *c) {
    int gaps[DIAGRAM_MAX_COLUMNS + 1] = {0}, before = 0;
    VECTOR_EACH (lane, &c->d->columns)
        if (*lane != LANE_OUTSIDE)
            c->lanes[c->count++] = *lane;
    if (lane_at(c->o, LANE_OUTSIDE)->column)
        c->lanes[c->count++] = LANE_OUTSIDE;
    for (int i = 0; i <= c->count; i++) {
        int half =
            i < c->count ? add_text(NULL, lane_name(c, c->lanes[i]), MAX_LETTERS) / 2 + PAD : 0;
        gaps[i] = i > 0 && i < c->count ? larger(before + half + PAD, MIN_GAP) : before + half;
        before = half;
    }
    VECTOR_EACH (row, &c->d->rows) {
        int from = position(c, row->from), gap = position(c, row->to) < from ? from : from + 1;
        int needed = add_text(NULL, row_text(c, row), MAX_LETTERS) + 2 * PAD +
                     (row->to == row->from ? 2 * PAD : 0);
        gaps[gap] = larger(gaps[gap], needed);
    }
    c->width = MARGIN;
    for (int i = 0; i < c->count; i++)
        c->x[i] = c->width += gaps[i];
    c->width += gaps[c->count] + MARGIN;
}

static void draw_lane(struct chart *c, int i, int bottom) {
    const char *name = lane_name(c, c->lanes[i]);
    int width = add_text(NULL, name, MAX_LETTERS) + 2 * PAD;
    bool is_channel = lane_at(c->o, c->lanes[i])->is_channel;
    const char *fill = c->lanes[i] == LANE_OUTSIDE ? "#e5e7eb" : is_channel ? "#dbeafe" : "#fef3c7";
    buffer_format(
        &c->svg,
        "<path d=\"M%d %dV%d\" stroke=\"#c4c9d1\" stroke-width=\"2\"/>\n"
        "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" rx=\"%d\" fill=\"%s\" stroke=\"" INK
        "\"/>\n",
        c->x[i], MARGIN + HEAD, bottom, c->x[i] - width / 2, MARGIN, width, HEAD,
        is_channel ? 3 : HEAD / 2, fill);
    draw_text(c, c->x[i], MARGIN + HEAD / 2 + FONT / 3,
              "text-anchor=\"middle\" font-weight=\"bold\"", name, MAX_LETTERS);
}

static void draw_arrow(struct chart *c, const struct row *row, int y) {
    int from = c->x[position(c, row->from)], to = c->x[position(c, row->to)],
        back = to > from ? -10 : 10;
    const char *ink = row->kind == ROW_MESSAGE ? INK : row->kind == ROW_REPLY ? REPLY_INK : ALARM;
    const char *dashes = row->kind == ROW_MESSAGE ? "none" : row->kind == ROW_REPLY ? "6 4" : "2 4";
    if (from == to)
        buffer_format(&c->svg, "<path d=\"M%d %dh%dV%dH%d\"", from, y - 14, 2 * PAD, y, to + back);
    else
        buffer_format(&c->svg, "<path d=\"M%d %dH%d\"", from, y, to + back);
    buffer_format(&c->svg,
                  " fill=\"none\" stroke=\"%s\" stroke-width=\"1.6\" stroke-dasharray=\"%s\"/>\n"
                  "<path d=\"M%d %dl%d -5v10z\" fill=\"%s\"/>\n",
                  ink, dashes, to, y, back, ink);
    char style[64];
    snprintf(style, sizeof style, "text-anchor=\"%s\" fill=\"%s\"", to < from ? "end" : "start",
             ink);
    int x = to < from ? from - PAD : to > from ? from + PAD : from + 3 * PAD;
    draw_text(c, x, y - (from == to ? 2 : 7), style, row->text, MAX_LETTERS);
}

static void draw_alarm(struct chart *c, const struct row *row, int y) {
    int x = c->x[position(c, row->from)];
    buffer_format(&c->svg,
                  "<path d=\"M%d %dl14 14m0 -14l-14 14\" stroke=\"" ALARM
                  "\" stroke-width=\"3.5\"/>\n",
                  x - 7, y - 12);
    draw_text(c, x + PAD + 4, y, "fill=\"" ALARM "\" font-weight=\"bold\"", row_text(c, row),
              MAX_LETTERS);
}

static void add_notice(const struct diagram *d, struct buffer *notice) {
    if (d->cut && d->ended)
        buffer_format(notice, "The run is cut here: %zu of its %" PRIu64 " messages are shown.",
                      d->shown, d->arrows);
    else if (d->cut)
        buffer_format(notice, "The run is cut here, after %zu messages.", d->shown);
    else if (!d->rows.count)
        buffer_add_text(notice, "No message was passed.");
}

static int row_y(size_t row) {
    return MARGIN + HEAD + ROW * (int)(row + 1);
}

/* The line of the chart on which a row is drawn. Each arrow has its own. The marks that follow the
 * arrows share a line if they are in different lanes. */
static size_t line_of(const struct diagram *d, size_t index) {
    const struct row *rows = d->rows.items;
    size_t line = 0;
    for (size_t i = 0; i < index; i++)
        line += rows[i].kind < ROW_STUCK || rows[i].from == rows[index].from;
    return line + (d->cut && index >= d->shown);
}

bool diagram_write(const struct observer *o) {
    struct chart c = {.o = o, .d = o->diagram};
    struct buffer notice = {0};
    add_notice(c.d, &notice);
    lay_out(&c);
    size_t lines = c.d->shown + (notice.length > 0);
    for (size_t i = 0; i < c.d->rows.count; i++)
        lines = line_of(c.d, i) < lines ? lines : line_of(c.d, i) + 1;
    int width = larger(c.width, (int)notice.length * LETTER + 2 * MARGIN);
    int bottom = row_y(lines) - ROW / 2;
    buffer_format(
        &c.svg,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d "
        "%d\" "
        "font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"%d\" fill=\"" INK
        "\">\n"
        "<title>Message sequence chart</title>\n<rect width=\"100%%\" height=\"100%%\" "
        "fill=\"white\"/>\n",
        width, bottom + MARGIN, width, bottom + MARGIN, FONT);
    for (int i = 0; i < c.count; i++)
        draw_lane(&c, i, bottom);
    for (size_t i = 0; i < c.d->rows.count; i++)
        if (c.d->rows.items[i].kind < ROW_STUCK)
            draw_arrow(&c, &c.d->rows.items[i], row_y(i));
        else
            draw_alarm(&c, &c.d->rows.items[i], row_y(line_of(c.d, i)));
    if (notice.length) {
        buffer_format(&c.svg, "<rect y=\"%d\" width=\"100%%\" height=\"26\" fill=\"#f3f4f6\"/>\n",
                      row_y(c.d->shown) - 18);
        draw_text(&c, MARGIN, row_y(c.d->shown), "font-style=\"italic\"", notice.bytes, INT32_MAX);
    }
    buffer_add_text(&c.svg, "</svg>\n");
    bool ok = file_replace(o->options->diagram, c.svg.bytes, c.svg.length);
    buffer_free(&c.svg);
    buffer_free(&c.text);
    buffer_free(&notice);
    return ok;
}
