/* The counts behind --stuck: for each instruction, its messages that have not been taken, or its
 * waits that have not been met. Being counts, they outlive whatever the collector frees. */
#ifndef VERIFY_OBSERVE_PENDING_H
#define VERIFY_OBSERVE_PENDING_H

#include "verify/observe/observer.h"

void pending_init(struct observer *o);

/* Counts a message or a wait, which is no longer pending once its site is over. */
void pending_count(struct observer *o, value site, int32_t word, int change);

/* Adds those of the sites that are still alive to the observer's `pending`. */
void pending_gather(struct observer *o);

/* Whether a wait is for a reply that should come. One for a Watch need not. */
bool pending_is_awaited(const struct observer *o, const struct instruction *wait);

#endif
