/* Who else could use a channel before a given step is taken.
 *
 * That is anything that holds the channel and is awake: it can take a step already, or something
 * awake could give it a partner. A caller that waits for the very step in question is not awake,
 * so it is no rival. The soup may be part of a larger one, whose other parts can use any pinned
 * channel. */
#ifndef VERIFY_EXPLORE_RIVALS_H
#define VERIFY_EXPLORE_RIVALS_H

#include "verify/explore/soup.h"
#include "verify/observe/uses.h"

struct rivals {
    struct soup *soup;
    const struct uses *uses;
    bool indexed; /* the soup has not changed since soup_index */
    uint64_t work;
    VECTOR(uint8_t) woken; /* by queue: the uses that something awake has for its channel */
    VECTOR(uint32_t) awake;
};

/* What an item may do with the value at one of its places. */
unsigned item_uses(const struct uses *uses, const struct item *item, const value *place);

void rivals_index(struct rivals *r);

/* Whether anything could use the channel in one of these ways while the frame does not run. If that
 * is an object, nothing at its channel runs. */
bool rivals_exist(struct rivals *r, uint32_t frame, const struct named_channel *channel,
                  unsigned uses);

/* Whether any item but those of the step holds the array, however deep in its data. Arrays are
 * never pinned, so no other part of a larger soup can. */
bool rivals_hold(struct rivals *r, struct choice step, value array);

/* Whether two items wait at the channel or could come to, awake or not. */
bool rivals_may_receive(struct rivals *r, const struct named_channel *channel);

#endif
