/* The channels that a waiting object would send to, if it got a message.
 *
 * For a channel that it holds in a register, uses.h knows. For one inside a value, the value is
 * followed through the object's code, so that holding a record is not taken for sending to each of
 * its fields. Where the value goes out of sight, as in a message, uses.h again has the answer. */
#ifndef VERIFY_OBSERVE_SENDING_H
#define VERIFY_OBSERVE_SENDING_H

#include "verify/observe/uses.h"

typedef VECTOR(value) value_list;

/* Adds them to the list, perhaps several times, among cells that are no channels. */
void sending_list(const struct image *image, const struct uses *uses, const struct frame *object,
                  value_list *channels);

#endif
