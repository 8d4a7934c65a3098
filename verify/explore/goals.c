/* Meets a goal as soon as `reached` is sent to it.
 *
 * A fair run would deliver that message in the end, so no verdict changes. But while it waited, a
 * loop could send more, and the states would be endless. The goal's object stays, marked as met, to
 * take any later ones. */
#include "verify/explore/soup.h"

#include "verify/observe/narrate.h"
#include "verify/observe/stuck.h"

bool item_is_goal(struct observer *o, const struct item *item) {
    const struct frame *frame = item->cell;
    return item->kind == ITEM_OBJECT &&
           uses_wait_kind(waiting_uses(o), image_instruction(&o->m->image, frame->pc)) == WAIT_GOAL;
}

static struct item *find_goal(struct soup *soup, const struct named_channel *channel) {
    VECTOR_EACH (item, &soup->made)
        if (item->channel == channel && item_is_goal(soup->o, item))
            return item;
    VECTOR_EACH (item, &soup->items)
        if (item->channel == channel && item_is_goal(soup->o, item))
            return item;
    return NULL;
}

/* To the observers it is a meeting like any other, whose method does nothing. */
static void show(struct soup *soup, const struct item *goal, const struct item *message) {
    struct observer *o = soup->o;
    struct frame *method = soup_meet(soup, goal, message);
    o->site = frame_marks(method)->site;
    o->lane = frame_marks(method)->lane;
    if (o->narrates)
        narrate_body(o, method);
}

/* Items never change, so the mark goes in a copy of the frame. */
static void meet(struct soup *soup, struct item *goal, struct item *message) {
    show(soup, goal, message);
    struct frame *met = soup_copy_frame(soup, goal->cell);
    met->registers[goal_register(&soup->o->m->image, met)] = GOAL_MET;
    goal->cell = met;
    message->cell = NULL;
}

bool goals_are_touched(struct soup *soup) {
    VECTOR_EACH (item, &soup->made)
        if (soup->has_goals && !item_is_active(item) && find_goal(soup, item->channel))
            return true;
    return false;
}

void goals_meet(struct soup *soup) {
    VECTOR_EACH (item, &soup->made) {
        struct item *goal = item_is_active(item) ? NULL : find_goal(soup, item->channel);
        if (goal && item->kind == ITEM_MESSAGE)
            meet(soup, goal, item);
        else if (goal && goal != item)
            machine_refuse(soup->o->m,
                           "cannot explore or replay a program that puts an object at a goal");
    }
    size_t kept = 0;
    VECTOR_EACH (item, &soup->made)
        if (item->cell)
            soup->made.items[kept++] = *item;
    soup->made.count = kept;
}
