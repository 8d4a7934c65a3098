/* Writes the schedule of a run that the search has found. tyco-machine(1) gives the form, naming.h
 * explains it, and replay.c reads it. Users save schedules, so what they mean is fixed. */
#ifndef VERIFY_EXPLORE_SCHEDULE_H
#define VERIFY_EXPLORE_SCHEDULE_H

#include "verify/explore/state.h"

enum entry_kind { ENTRY_STEP, ENTRY_GARBAGE, ENTRY_LOOP };

struct log_entry {
    enum entry_kind kind;
    uint32_t draws;          /* how many of the log's are this step's */
    uint32_t frame, message; /* ages; `frame` may be any item that has become garbage */
    int64_t to_stay; /* if the step has left an echo, the first draw with which its message stays */
};

/* A run as the search can tell it. The search sees only a part of the items at a time, so it knows
 * them by their ages alone. */
struct step_log {
    VECTOR(struct log_entry) entries;
    draw_list draws;
    size_t noted; /* the entries up to the last step that has taken notes */
    bool is_open; /* the program can go on after the last step */
};

/* Adds a step that has run, and is not yet committed. */
void step_log_add(struct step_log *log, const struct state *state, struct choice choice);

/* Lets just those messages stay whose echoes are taken later (unreliable.h). */
void step_log_settle_echoes(struct step_log *log);

struct found_run {
    const struct step_log *log;
    struct state *state;
    void (*restart)(void *context); /* puts the program's start in the state */
    void *context;
    struct buffer output, failure; /* of the run, which schedule_write fills in */
};

struct buffer schedule_write(struct found_run *run);

#endif
