/* Draws a message sequence chart as SVG. Any text may hold any bytes. */
#ifndef VERIFY_OBSERVE_CHART_H
#define VERIFY_OBSERVE_CHART_H

#include "support/arena.h"
#include "support/buffer.h"
#include "support/vector.h"

#include <stdint.h>

/* The first three are arrows, and the others are marks in one lane. */
enum row_kind { ROW_MESSAGE, ROW_REPLY, ROW_NEVER_TAKEN, ROW_EVENT, ROW_STUCK, ROW_FAILURE };

struct row {
    enum row_kind kind;
    uint32_t from, to; /* lanes */
    const char *text;
    const char *stamp; /* for the margin; may be NULL */
};

enum lane_look { LOOK_ACTOR, LOOK_CHANNEL, LOOK_OUTSIDE };

struct chart_lane {
    const char *name;
    enum lane_look look;
};

struct chart {
    struct arena arena;              /* for any texts that need a home */
    VECTOR(struct chart_lane) lanes; /* from left to right; rows name them by their places here */
    VECTOR(struct row) rows;
    struct buffer notice; /* a line across the chart, unless it is empty */
    size_t notice_at;     /* how many rows come before that */
    bool is_cut;          /* rows are left out there */
};

/* Returns false, with errno set, if writing fails. */
bool chart_write(const struct chart *chart, const char *path);

void chart_free(struct chart *chart);

#endif
