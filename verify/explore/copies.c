/* When an array is copied, if another site's object takes it from the channel's own site.
 *
 * The machine copies it as the message and the object meet. That is in the middle of the sender's
 * body if the object was waiting already, and always before the method runs. The sender's site
 * may change the array meanwhile, so a search must keep those moments apart. */
#include "verify/explore/soup.h"

#include "verify/observe/sites.h"

bool copies_matter(const struct soup *soup, const struct item *item) {
    const struct message *message = item->cell;
    if (!soup->copies || item->kind != ITEM_MESSAGE)
        return false;
    for (size_t i = 0; i < observed_arguments(message); i++)
        if (sites_copies(message->arguments[i]))
            return true;
    return false;
}

bool item_is_foreign(const struct item *item) {
    return item->kind == ITEM_OBJECT && frame_marks(item->cell)->site != item->channel->home;
}

struct item *soup_object_at(struct soup *soup, const struct named_channel *channel, size_t rank,
                            bool only_foreign) {
    VECTOR_EACH (item, &soup->items)
        if (item->kind == ITEM_OBJECT && item->channel == channel && !item->withdrawn &&
            (!only_foreign || item_is_foreign(item)) && rank-- == 0)
            return item;
    return NULL;
}

/* The meeting comes when the step is committed, after those of the step's earlier messages. */
static void copy_in_order(struct soup *soup, struct item *sent) {
    struct message *message = sent->cell;
    size_t earlier = 0;
    for (const struct item *item = soup->made.items; item < sent; item++)
        earlier += item->kind == ITEM_MESSAGE && item->channel == sent->channel;
    const struct item *taker = soup_object_at(soup, sent->channel, earlier, false);
    if (taker && item_is_foreign(taker))
        sites_cross(soup->o, frame_marks(taker->cell)->site, message->arguments,
                    observed_arguments(message));
}

/* A draw says which object takes it at once, if any does. */
static void copy_in_any_order(struct soup *soup, struct item *sent) {
    size_t count = 0;
    while (soup_object_at(soup, sent->channel, count, true))
        count++;
    if (count && soup->o->trial)
        soup->o->sites->changed = true;
    int64_t drawn = count && !soup->o->trial ? effects_draw(soup, (int64_t)count + 1) : 0;
    if (drawn)
        soup_meet_now(soup, soup_object_at(soup, sent->channel, (size_t)drawn - 1, true), sent);
}

void copies_note_send(struct soup *soup) {
    struct item *sent = &VECTOR_LAST(&soup->made);
    if (!copies_matter(soup, sent) || sent->channel->home != soup->o->site)
        return;
    if (soup->ordered)
        copy_in_order(soup, sent);
    else
        copy_in_any_order(soup, sent);
}
