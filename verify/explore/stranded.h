/* What --stuck needs from a replay. */
#ifndef VERIFY_EXPLORE_STRANDED_H
#define VERIFY_EXPLORE_STRANDED_H

#include "verify/observe/stuck.h"

/* Adds every object of a replay that will never get a message. */
void stranded_find(const struct observer *o, const struct uses *uses, waiter_list *found);

#endif
