/* Writes the schedule of a run that the search has found. tyco-machine(1) gives the form, naming.h
 * explains it, and replay.c reads it. Users save schedules, so what they mean is fixed. */
#ifndef VERIFY_EXPLORE_SCHEDULE_H
#define VERIFY_EXPLORE_SCHEDULE_H

#include "verify/explore/history.h"

struct found_run {
    const struct diary *diary;
    struct soup *soup;
    void (*restart)(void *context); /* puts the program's start in the soup */
    void *context;
    struct buffer output, failure; /* of the run, which schedule_write fills in */
};

struct buffer schedule_write(struct found_run *run);

#endif
