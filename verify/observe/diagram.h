/* Recording a run as a message sequence chart. A lane is drawn only if an arrow touches it. */
#ifndef VERIFY_OBSERVE_DIAGRAM_H
#define VERIFY_OBSERVE_DIAGRAM_H

#include "support/table.h"
#include "verify/observe/chart.h"
#include "verify/observe/lanes.h"

enum { DIAGRAM_MAX_ROWS = 60, DIAGRAM_MAX_COLUMNS = 16, DIAGRAM_MAX_LANES = 1 << 20 };

/* Waits or messages of one instruction, from one lane, that have not met their partner. */
struct loose_end {
    const struct instruction *instruction;
    uint32_t lane;
    uint32_t name, number; /* of a message's channel */
    int64_t count;
    value site;
};

struct diagram {
    struct arena arena;
    VECTOR(uint32_t) columns; /* their lanes */
    VECTOR(struct row) rows;
    VECTOR(struct loose_end) loose_ends;
    struct table loose_index; /* from a hash of each to its place, plus one */
    uint64_t arrows;          /* in the whole run */
    size_t shown;             /* of those */
    size_t marks;             /* other rows that have a line to themselves */
    bool cut, ended;
};

struct diagram *diagram_new(void);

/* Forgets all that has been recorded. */
void diagram_clear(struct diagram *d);

/* Whether one more lane could be drawn. If there are too many, the chart is cut. */
bool diagram_takes_lane(struct observer *o);

/* Draws what is no message taken: a site's end, a note or a mishap. */
void diagram_mark(struct observer *o, struct row row);

/* Adds `change.count`, which may be negative, to the count of the loose end that it describes. */
void diagram_count(struct observer *o, struct loose_end change);

/* `answered` is the wait that the message answers, if it is a reply. */
void diagram_arrow(struct observer *o, uint32_t from, uint32_t to, const char *text,
                   const struct instruction *answered);

/* Writes the file, and leaves the observer without a diagram. Returns false, with errno set, if
 * writing fails. */
bool diagram_finish(struct observer *o);

#endif
