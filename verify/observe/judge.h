/* Runs the test of an Always, in one go and apart from the program.
 *
 * A test is a channel at which a function waits, and it may hold further functions. Those belong to
 * the program, where they may be busy, or in a site that ends. So they are copied when the Always
 * is made, and each run of the test starts its own from the copies. It has a driver of its own,
 * which lets it use those, values, and what it makes itself. Anything else is an error, so a
 * verdict depends on nothing but the notes. */
#ifndef VERIFY_OBSERVE_JUDGE_H
#define VERIFY_OBSERVE_JUDGE_H

#include "verify/observe/observer.h"

/* An Always, as values. */
enum {
    ALWAYS_TEXT,
    ALWAYS_TEST,
    ALWAYS_PLACE,     /* the word of code that has made it */
    ALWAYS_FUNCTIONS, /* from judge_copy_functions */
    ALWAYS_NOTES,     /* a dict */
    ALWAYS_VALUES
};

struct judge *judge_new(struct observer *o);

/* The channel that a frame serves for ever and unchanged, as that of a `fun` does; or 0. */
value judge_function_of(const struct observer *o, const struct frame *frame);

/* Copies the functions that the test leads to. The table gives the frame of each, by channel. */
value judge_copy_functions(struct observer *o, value test, const struct table *frames);

/* Makes the machine fail unless the test answers true. Nothing is collected meanwhile. */
void judge_test(struct judge *j, const value *always);

#endif
