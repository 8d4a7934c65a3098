#include "verify/observe/deadlock.h"

#include "support/components.h"
#include "verify/observe/sending.h"

struct blocked deadlock_describe(struct observer *o, const struct uses *uses, struct waiter waiter,
                                 channel_numbering *number_of, channel_numbers *sends) {
    struct blocked blocked = {.channel = number_of(o, value_of_cell(waiter.channel)),
                              .first_send = sends->count,
                              .is_internal = waiter.channel->internal};
    value_list channels = {0};
    sending_list(o, uses, waiter.object, waiter.channel, &channels);
    VECTOR_EACH (channel, &channels)
        if (number_of(o, *channel))
            VECTOR_PUSH(sends, number_of(o, *channel));
    VECTOR_FREE(&channels);
    blocked.end_of_sends = sends->count;
    return blocked;
}

/* `groups` gives each object's strongly connected component. */
static void find_awaited(struct blocked *all, size_t count, const uint64_t *sends,
                         const uint32_t *groups) {
    struct table senders = {0}; /* from the last place of a channel and a group, to an object */
    struct table places = {0};
    for (size_t i = 0; i < count; i++)
        table_at(&places, all[i].channel)->number = i + 1;
    for (size_t i = 0; i < count; i++)
        for (size_t k = all[i].first_send; k < all[i].end_of_sends; k++) {
            uint32_t place = (uint32_t)table_get(&places, sends[k]).number;
            union table_value *sender = table_at(&senders, table_pair(place, groups[i] + 1));
            if (!sender->number || sends[k] != all[i].channel) /* another says more than itself */
                sender->number = i + 1;
        }
    for (size_t i = 0; i < count; i++) {
        uint32_t place = (uint32_t)table_get(&places, all[i].channel).number;
        size_t sender = table_get(&senders, table_pair(place, groups[i] + 1)).number;
        all[i].waits_for = sender ? sender - 1 : i;
    }
    table_free(&senders);
    table_free(&places);
}

/* The graph has a node for each object, and then another for each object's place in the queue of
 * its channel. That one leads to the object and to the place before it, which keeps the edges few.
 */
void deadlock_mark(struct blocked *all, size_t count, const uint64_t *sends) {
    VECTOR(uint32_t) first = {0}, targets = {0};
    struct table last = {0}; /* from a channel to the node of its last place */
    uint32_t *before = memory_allocate(count, sizeof *before);
    for (size_t i = 0; i < count; i++) {
        union table_value *place = table_at(&last, all[i].channel);
        before[i] = (uint32_t)place->number;
        place->number = count + i;
    }
    for (size_t i = 0; i < count; i++) {
        VECTOR_PUSH(&first, (uint32_t)targets.count);
        for (size_t k = all[i].first_send; k < all[i].end_of_sends; k++)
            if (table_get(&last, sends[k]).number)
                VECTOR_PUSH(&targets, (uint32_t)table_get(&last, sends[k]).number);
    }
    for (uint32_t i = 0; i < count; i++) {
        VECTOR_PUSH(&first, (uint32_t)targets.count);
        VECTOR_PUSH(&targets, i);
        if (before[i])
            VECTOR_PUSH(&targets, before[i]);
    }
    VECTOR_PUSH(&first, (uint32_t)targets.count);
    struct components components =
        components_find((struct digraph){2 * count, first.items, targets.items});
    for (size_t i = 0; i < count; i++)
        all[i].is_deadlocked = components.of[i] == components.of[count + i] && !all[i].is_internal;
    find_awaited(all, count, sends, components.of);
    components_free(&components);
    VECTOR_FREE(&first);
    VECTOR_FREE(&targets);
    table_free(&last);
    memory_free(before);
}

static uint64_t address_of(const struct observer *o, value v) {
    (void)o;
    return value_is_cell(v) && is_plain_channel(v) ? v : 0;
}

size_t deadlock_among(struct observer *o, const struct uses *uses, struct waiter *waiters,
                      size_t count) {
    if (!count)
        return 0;
    struct blocked *all = memory_allocate(count, sizeof *all);
    channel_numbers sends = {0};
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        all[i] = deadlock_describe(o, uses, waiters[i], address_of, &sends);
    deadlock_mark(all, count, sends.items);
    for (size_t i = 0; i < count; i++)
        waiters[i].waits_for = waiters[all[i].waits_for].object;
    for (size_t i = 0; i < count; i++)
        if (all[i].is_deadlocked)
            waiters[kept++] = waiters[i];
    VECTOR_FREE(&sends);
    memory_free(all);
    return kept;
}
