/* The channels that a waiting object would send to, if it got a message.
 *
 * For a channel that it holds in a register, uses.h knows. Any other it must first fetch: from a
 * value, an array or a map, or by asking a server. So its code is rehearsed, with no effect, on the
 * values that it holds. What a message would bring is unknown, and a test of that goes both ways.
 * Where a value goes out of sight, or the rehearsal grows long, uses.h again has the answer. */
#ifndef VERIFY_OBSERVE_SENDING_H
#define VERIFY_OBSERVE_SENDING_H

#include "verify/observe/uses.h"

/* Adds them to the list, perhaps several times, among cells that are no channels. `own` is the
 * channel at which the object waits. */
void sending_list(struct observer *o, const struct uses *uses, const struct frame *object,
                  const struct named_channel *own, value_list *channels);

#endif
