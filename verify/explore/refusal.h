/* Turns away a program that has no model, and tells it which of its own calls is the cause. */
#ifndef VERIFY_EXPLORE_REFUSAL_H
#define VERIFY_EXPLORE_REFUSAL_H

#include "verify/observe/observer.h"

/* Stops the machine if the program uses the world outside. */
void refusal_check(struct observer *o);

/* Stops the machine. `at` is the instruction to blame, or NULL, and `why` is a clause. */
_Noreturn void refusal_at(struct observer *o, const struct instruction *at, const char *why);

#endif
