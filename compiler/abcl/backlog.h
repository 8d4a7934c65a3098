/* The backlog of an object: the messages that its wait-fors have received but not matched, oldest
 * first. These functions make the code that keeps it; backlog.c says why that code is fast.
 *
 * A list is false if it is empty, and otherwise a tuple, called a cell, with the items below. The
 * functions pass a cell around as the flat list of those items. */
#ifndef COMPILER_ABCL_BACKLOG_H
#define COMPILER_ABCL_BACKLOG_H

#include "compiler/abcl/lowering.h"

enum {
    CELL_REST,    /* of the list */
    CELL_BUNDLE,  /* false, or two cells whose messages this one stands for */
    CELL_STAMP,   /* that of its newest message; 0 for a message that was never in a bundle */
    CELL_MESSAGE, /* its values start here. If the run may be traced, a marker ends the cell */
};

/* The values of the hidden variable in which an object keeps its backlog. */
enum { BACKLOG_LIST, BACKLOG_STAMPS, BACKLOG_WIDTH };

/* The parameters of the loop in which a wait-for looks for a message. */
enum {
    SCAN_AHEAD,  /* the list that it has yet to look at */
    SCAN_PASSED, /* the list that it has passed over, newest first */
    SCAN_COUNT,  /* the length of that */
    SCAN_STAMPS,
    SCAN_WIDTH
};

struct scan {
    uint32_t number; /* of the wait-for, within its class */
    struct ir_definition *loop;
    struct ir_value *at[SCAN_WIDTH];
};

/* What a new object of the current class starts with. */
flat backlog_empty(struct lowering *l);

struct abcl_type *backlog_message_type(const struct lowering *l);
uint32_t backlog_cell_width(const struct lowering *l);

/* Appends a test of whether the value is false, and returns its two arms. */
struct ir_arm *backlog_if_none(struct lowering *l, struct ir_value *value);

/* A cell that has no rest, bundle, stamp or marker, and whose message is yet to be filled in. */
flat backlog_blank_cell(struct lowering *l);
flat backlog_read_cell(struct lowering *l, struct ir_value *list);

/* The list of a cell that is a bundle, with that bundle's two halves in its place. */
struct ir_value *backlog_open_bundle(struct lowering *l, flat cell);

/* Goes on inside a new scanning loop, which starts at the oldest message. */
struct scan backlog_start_scan(struct lowering *l, const struct abcl_node *wait_for, flat backlog);

/* Each of these two ends the arm, and goes round the loop again. The second passes over the whole
 * bundle if the wait-for is known to match nothing in it, and otherwise opens it. */
void backlog_pass_over(struct lowering *l, const struct scan *scan, flat cell);
void backlog_meet_bundle(struct lowering *l, const struct scan *scan, flat cell);

/* The backlog that is left once the scan has taken the cell's message. */
flat backlog_end_scan(struct lowering *l, const struct scan *scan, flat cell);

#endif
