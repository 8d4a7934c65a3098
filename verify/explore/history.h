/* A run that the search has found, and which of its steps must come before which.
 *
 * The search interleaves the inner steps of library calls in any way, but a schedule wants each
 * call to act all at once (naming.h). So the run is first taken as it was found, to learn its
 * happens-before order: a step follows those that made its items, and those with which it conflicts
 * over an array, the console or an ordered queue. Any order of the steps that respects this has the
 * same outcome. The one that is chosen keeps each named step together with its inner ones:
 *
 *     found    A  B  a1  b1  a2  b2         if a2 and b1 print, and nothing else conflicts
 *     chosen   B  b1  b2  A  a1  a2
 */
#ifndef VERIFY_EXPLORE_HISTORY_H
#define VERIFY_EXPLORE_HISTORY_H

#include "verify/explore/soup.h"

enum entry_kind { ENTRY_STEP, ENTRY_GARBAGE, ENTRY_LOOP };

struct diary_entry {
    enum entry_kind kind;
    uint32_t draws;          /* how many of the diary's are this step's */
    uint32_t frame, message; /* ages; `frame` may be any item that has become garbage */
};

/* A run as the search can tell it. The search sees only a part of the items at a time, so it knows
 * them by their ages alone. */
struct diary {
    VECTOR(struct diary_entry) entries;
    draw_list draws;
    bool is_open; /* the program can go on after the last step */
};

/* Adds a step that has run, and is not yet committed. */
void diary_add_step(struct diary *diary, const struct soup *soup, struct choice choice);

/* A step of the run, or with no frame the start of its loop. Events are numbered as found. */
struct event {
    uint32_t frame, message; /* serials */
    uint32_t last_serial;    /* before it */
    const int64_t *draws;
    uint32_t draw_count;
    uint64_t shape;       /* see history_shape */
    uint32_t arrays;      /* its causes from here up to `needs_end` are conflicts over arrays */
    uint32_t garbage_end; /* of the history's `garbage`, after it */
    uint32_t head;      /* the named step to which it belongs: itself, unless it is an inner one */
    uint32_t needs_end; /* its causes up to here give it something; the rest merely come first */
    bool has_effect;    /* for a head: one of its events does what an outcome may show */
    bool is_idle;       /* it is part of a call that is cut short before it has done anything */
};

/* What has become of an item. */
struct lifetime {
    uint32_t maker, taker; /* events, plus one; 0 for none */
};

/* The events of one head are linked in a ring. So are a step and the calls that it has made. The
 * maker of an item is linked to the last inner meeting that has passed the item over. */
enum { LINK_MEMBER, LINK_CALL, LINK_PASSED_OVER, LINKS };

/* What to do about two calls whose steps conflict both ways, as when one writes to an array in the
 * middle of the other's reading. Often the outcome would be the same if they came in turn. The last
 * two orders are guesses to that effect, and whoever takes them must check the outcome. */
enum ordering {
    ORDER_EXACT,
    ORDER_INTERRUPTED_LAST,
    ORDER_INTERRUPTED_FIRST,
};

struct history {
    VECTOR(struct event) events;
    VECTOR(struct lifetime) items; /* by serial */
    VECTOR(uint32_t) garbage;      /* serials, as they become so */

    /* From causes[first_cause[e]] on, event e has its links, and then its causes. */
    VECTOR(uint32_t) first_cause, causes;
    VECTOR(uint32_t) order; /* the chosen one */
    bool runs;              /* the last step has not failed or exited */
};

/* Takes the diary's steps in a soup that is at the program's start. */
struct history history_record(const struct diary *diary, struct soup *soup, enum ordering ordering);
void history_free(struct history *h);

/* A hash of where in the code the step that has run has made its items. */
uint64_t history_shape(const struct soup *soup);

_Noreturn void history_refuse(const struct soup *soup);

#endif
