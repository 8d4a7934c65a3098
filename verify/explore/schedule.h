/* Schedules as text, which tyco-machine(1) specifies. Users save them, so their meaning is fixed.
 *
 * A step is two numbers, both counted from the newest: which of the frames that can take a step it
 * runs, and which of the messages at that frame's channel it takes. Garbage can take no step, so
 * the numbers are the same whether or not it has been collected.
 *
 * The search sees only a part of the soup at a time, and can't count. So it writes a diary, which
 * knows items by their ages, and the diary is then followed in a whole soup. */
#ifndef VERIFY_EXPLORE_SCHEDULE_H
#define VERIFY_EXPLORE_SCHEDULE_H

#include "verify/explore/soup.h"

enum entry_kind { ENTRY_STEP, ENTRY_GARBAGE, ENTRY_LOOP };

struct diary_entry {
    enum entry_kind kind;
    uint32_t draws;          /* how many of the diary's are this step's */
    uint64_t frame, message; /* ages; `frame` may be any item that has become garbage */
};

struct diary {
    VECTOR(struct diary_entry) entries;
    draw_list draws;
};

/* Adds a step that has run, and is not yet committed. */
void diary_add_step(struct diary *diary, const struct soup *soup, struct choice choice);

/* Takes the diary's steps in a soup that is at the program's start, and writes their schedule.
 * `open` says that the program can go on after the last. */
void schedule_write(const struct diary *diary, struct soup *soup, bool open, struct buffer *out);

/* Takes a schedule's steps likewise. Returns false if the program has failed or exited. */
bool schedule_follow(struct soup *soup, const char *text);

/* Runs the schedule in the machine's options. */
void schedule_replay(struct observer *o, struct frame *first);

#endif
