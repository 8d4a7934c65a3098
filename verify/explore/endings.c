/* What can be under way between sites when one ends. */
#include "verify/explore/soup.h"

#include "verify/observe/sites.h"

enum { STOP_REPLY, STOP_SITE, STOP_VALUES };

/* The site may run on a little, and is stopped even if the caller's ends first. So the request is
 * an item of no site, which takes effect at any moment, as a timer does. */
void endings_ask_stop(struct soup *soup, value site, value reply) {
    struct observer *o = soup->o;
    struct named_channel *own = cell_of(observe_new(o, 0));
    struct message *request = observe_new_message(o, o->m->image.reply_selector, STOP_VALUES);
    own->internal = true;
    own->home = MAIN_SITE;
    request->arguments[STOP_REPLY] = reply;
    request->arguments[STOP_SITE] = site;
    soup_add(soup, ITEM_TIMER, &own->channel, request);
}

bool endings_stop(struct soup *soup, const struct item *timer) {
    const struct message *request = timer->cell;
    if (observed_arguments(request) != STOP_VALUES)
        return false;
    sites_stop(soup->o, request->arguments[STOP_SITE], request->arguments[STOP_REPLY]);
    return true;
}

/* Whether the two could meet across sites, and the ending would drop one of them. */
static bool meet_in_time(const struct observer *o, const struct item *one,
                         const struct item *other) {
    const struct item *object = one->kind == ITEM_OBJECT ? one : other;
    const struct item *message = one->kind == ITEM_OBJECT ? other : one;
    return one->channel == other->channel && !one->withdrawn && !other->withdrawn &&
           message->kind == ITEM_MESSAGE && item_is_foreign(object) &&
           (site_is_over(o, frame_marks(object->cell)->site) ||
            site_is_over(o, one->channel->home));
}

/* The partners of an item that has been made, counted from the oldest. NULL if they are too few. */
static struct item *partner_of(struct soup *soup, struct choice step, struct item *made,
                               int64_t rank) {
    for (uint32_t i = 0; i < soup->items.count; i++)
        if (i != step.frame && i != step.message &&
            meet_in_time(soup->o, made, &soup->items.items[i]) && rank-- == 0)
            return &soup->items.items[i];
    for (struct item *earlier = soup->made.items; earlier < made; earlier++)
        if (meet_in_time(soup->o, made, earlier) && rank-- == 0)
            return earlier;
    return NULL;
}

/* With queues in order, the oldest partner is met. Otherwise a draw says which is, if any. */
void endings_meet(struct soup *soup, struct choice step) {
    for (size_t i = 0; i < soup->made.count; i++) {
        struct item *made = &soup->made.items[i];
        int64_t count = 0;
        while (partner_of(soup, step, made, count))
            count++;
        int64_t drawn = count && !soup->ordered ? effects_draw(soup, count + 1) : count > 0;
        struct item *partner = drawn ? partner_of(soup, step, made, drawn - 1) : NULL;
        if (partner && made->kind == ITEM_OBJECT)
            soup_meet_now(soup, made, partner);
        else if (partner)
            soup_meet_now(soup, partner, made);
    }
}
