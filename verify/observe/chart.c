/* The font is monospaced, so widths are known without measuring, and lanes are spread just enough
 * for each label to fit beside the lane that it leaves. */
#include "verify/observe/chart.h"

#include "support/file.h"
#include "support/memory.h"
#include "support/source.h"

#include <stdio.h>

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

struct drawing {
    const struct chart *chart;
    struct buffer svg, text;
    int *x, width; /* `x` is by lane */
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

static void draw_text(struct drawing *c, int x, int y, const char *style, const char *text,
                      int limit) {
    buffer_format(&c->svg, "<text x=\"%d\" y=\"%d\" %s>", x, y, style);
    add_text(&c->svg, text, limit);
    buffer_add_text(&c->svg, "</text>\n");
}

static const char *row_text(struct drawing *c, const struct row *row) {
    buffer_truncate(&c->text, 0);
    buffer_format(&c->text, "%s%s", row->kind == ROW_STUCK ? "stuck: " : "", row->text);
    return c->text.bytes;
}

static int larger(int a, int b) {
    return a > b ? a : b;
}

/* gaps[i] is left of lane i. */
static void lay_out(struct drawing *c) {
    const struct chart *chart = c->chart;
    size_t count = chart->lanes.count;
    int *gaps = memory_allocate(count + 1, sizeof *gaps), before = 0, stamps = 0;
    for (size_t i = 0; i <= count; i++) {
        int half =
            i < count ? add_text(NULL, chart->lanes.items[i].name, MAX_LETTERS) / 2 + PAD : 0;
        gaps[i] = i > 0 && i < count ? larger(before + half + PAD, MIN_GAP) : before + half;
        before = half;
    }
    VECTOR_EACH (row, &chart->rows) {
        size_t gap = row->to < row->from ? row->from : row->from + 1;
        int needed = add_text(NULL, row_text(c, row), MAX_LETTERS) + 2 * PAD +
                     (row->to == row->from ? 2 * PAD : 0);
        gaps[gap] = larger(gaps[gap], needed);
        if (row->stamp)
            stamps = larger(stamps, add_text(NULL, row->stamp, MAX_LETTERS));
    }
    c->width = MARGIN + stamps;
    c->x = memory_allocate(count, sizeof *c->x);
    for (size_t i = 0; i < count; i++)
        c->x[i] = c->width += gaps[i];
    c->width += gaps[count] + MARGIN;
    memory_free(gaps);
}

static void draw_lane(struct drawing *c, size_t i, int bottom) {
    const char *name = c->chart->lanes.items[i].name;
    enum lane_look look = c->chart->lanes.items[i].look;
    int width = add_text(NULL, name, MAX_LETTERS) + 2 * PAD;
    const char *fill = look == LOOK_OUTSIDE   ? "#e5e7eb"
                       : look == LOOK_CHANNEL ? "#dbeafe"
                                              : "#fef3c7";
    buffer_format(
        &c->svg,
        "<path d=\"M%d %dV%d\" stroke=\"#c4c9d1\" stroke-width=\"2\"/>\n"
        "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" rx=\"%d\" fill=\"%s\" stroke=\"" INK
        "\"/>\n",
        c->x[i], MARGIN + HEAD, bottom, c->x[i] - width / 2, MARGIN, width, HEAD,
        look == LOOK_CHANNEL ? 3 : HEAD / 2, fill);
    draw_text(c, c->x[i], MARGIN + HEAD / 2 + FONT / 3,
              "text-anchor=\"middle\" font-weight=\"bold\"", name, MAX_LETTERS);
}

static void draw_arrow(struct drawing *c, const struct row *row, int y) {
    int from = c->x[row->from], to = c->x[row->to], back = to > from ? -10 : 10;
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

static void draw_alarm(struct drawing *c, const struct row *row, int y) {
    int x = c->x[row->from];
    buffer_format(&c->svg,
                  "<path d=\"M%d %dl14 14m0 -14l-14 14\" stroke=\"" ALARM
                  "\" stroke-width=\"3.5\"/>\n",
                  x - 7, y - 12);
    draw_text(c, x + PAD + 4, y, "fill=\"" ALARM "\" font-weight=\"bold\"", row_text(c, row),
              MAX_LETTERS);
}

static void draw_event(struct drawing *c, const struct row *row, int y) {
    int x = c->x[row->from];
    buffer_format(&c->svg, "<circle cx=\"%d\" cy=\"%d\" r=\"5\"/>\n", x, y - 5);
    draw_text(c, x + PAD, y, "font-style=\"italic\"", row->text, MAX_LETTERS);
}

static int row_y(size_t row) {
    return MARGIN + HEAD + ROW * (int)(row + 1);
}

/* The line of the chart on which a row is drawn. Each arrow has its own. The marks that follow the
 * arrows share a line if they are in different lanes. */
static size_t line_of(const struct chart *d, size_t index) {
    const struct row *rows = d->rows.items;
    size_t line = 0;
    for (size_t i = 0; i < index; i++)
        line += rows[i].kind < ROW_STUCK || rows[i].from == rows[index].from;
    return line + (d->is_cut && index >= d->notice_at);
}

static void draw_row(struct drawing *c, size_t index) {
    const struct chart *chart = c->chart;
    const struct row *row = &chart->rows.items[index];
    int y = row_y(row->kind < ROW_STUCK ? index + (chart->is_cut && !chart->notice_at)
                                        : line_of(chart, index));
    if (row->stamp)
        draw_text(c, MARGIN, y, "fill=\"#6b7280\"", row->stamp, MAX_LETTERS);
    if (row->kind == ROW_EVENT)
        draw_event(c, row, y);
    else if (row->kind < ROW_STUCK)
        draw_arrow(c, row, y);
    else
        draw_alarm(c, row, y);
}

bool chart_write(const struct chart *chart, const char *path) {
    struct drawing c = {.chart = chart};
    const struct buffer *notice = &chart->notice;
    lay_out(&c);
    size_t lines = chart->notice_at + (notice->length > 0);
    for (size_t i = 0; i < chart->rows.count; i++)
        lines = line_of(chart, i) < lines ? lines : line_of(chart, i) + 1;
    int width = larger(c.width, (int)notice->length * LETTER + 2 * MARGIN);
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
    for (size_t i = 0; i < chart->lanes.count; i++)
        draw_lane(&c, i, bottom);
    for (size_t i = 0; i < chart->rows.count; i++)
        draw_row(&c, i);
    if (notice->length) {
        int y = row_y(chart->notice_at);
        buffer_format(&c.svg, "<rect y=\"%d\" width=\"100%%\" height=\"26\" fill=\"#f3f4f6\"/>\n",
                      y - 18);
        draw_text(&c, MARGIN, y, "font-style=\"italic\"", notice->bytes, INT32_MAX);
    }
    buffer_add_text(&c.svg, "</svg>\n");
    bool ok = file_replace(path, c.svg.bytes, c.svg.length);
    buffer_free(&c.svg);
    buffer_free(&c.text);
    memory_free(c.x);
    return ok;
}

void chart_free(struct chart *chart) {
    arena_free(&chart->arena);
    VECTOR_FREE(&chart->lanes);
    VECTOR_FREE(&chart->rows);
    buffer_free(&chart->notice);
}
