#include "verify/explore/soup.h"

#include "machine/memory/live.h"
#include "support/limits.h"
#include "support/memory.h"
#include "support/status.h"
#include "verify/observe/sites.h"

#include <string.h>

void soup_add(struct soup *soup, enum item_kind kind, struct channel *channel, void *cell) {
    VECTOR_PUSH(&soup->made, {.kind = (uint8_t)kind,
                              .serial = soup->last_serial + 1 + (uint32_t)soup->made.count,
                              .channel = (struct named_channel *)channel,
                              .cell = cell});
    if (kind == ITEM_TIMER)
        VECTOR_PUSH(&soup->timer_words, (int32_t)(soup->o->m->pc - soup->o->m->image.code));
    if (soup->copies)
        copies_note_send(soup);
}

struct soup *soup_new(struct observer *o, bool ordered, struct frame *first) {
    const struct program *program = o->m->image.program;
    effects_check(o);
    struct soup *soup = memory_allocate(1, sizeof *soup);
    *soup = (struct soup){.o = o,
                          .ordered = ordered,
                          .has_goals = program_uses(program, TRAIT_GOAL),
                          .copies = o->sites && program_uses(program, TRAIT_WRITES_ARRAY),
                          .cancels = program_uses(program, TRAIT_CANCELS)};
    soup->places = memory_allocate(LIMIT_REGISTERS, sizeof *soup->places);
    VECTOR_PUSH(&soup->items, {.kind = ITEM_READY, .cell = first});
    o->hooks = (struct soup_hooks){soup_add, effects_primitive};
    o->soup = soup;
    return soup;
}

void soup_index(struct soup *soup) {
    soup->queues.count = soup->links.count = 0;
    VECTOR_RESERVE(&soup->links, soup->items.count);
    for (uint32_t i = 0; i < soup->items.count; i++) {
        const struct item *item = &soup->items.items[i];
        if (item_is_active(item))
            continue;
        if (!soup_queue_at(soup, item->channel)) {
            item->channel->scratch = (uint32_t)soup->queues.count;
            VECTOR_PUSH(&soup->queues, {item->channel, NO_ITEM, NO_ITEM});
        }
        struct soup_queue *queue = &soup->queues.items[item->channel->scratch];
        uint32_t *newest = item->kind == ITEM_OBJECT ? &queue->object : &queue->message;
        soup->links.items[i] = *newest;
        *newest = i;
    }
}

void soup_list_choices(struct soup *soup) {
    soup_index(soup);
    soup->choices.count = 0;
    for (uint32_t i = 0; i < soup->items.count; i++) {
        const struct item *item = &soup->items.items[i];
        if (item_is_active(item))
            VECTOR_PUSH(&soup->choices, {i, NO_ITEM});
        if (item->kind == ITEM_OBJECT)
            for (uint32_t k = soup->queues.items[item->channel->scratch].message; k != NO_ITEM;
                 k = soup->links.items[k])
                VECTOR_PUSH(&soup->choices, {i, k});
    }
}

bool soup_overtakes(const struct soup *soup, struct choice choice) {
    return choice.message != NO_ITEM && soup->items.items[choice.frame].channel->internal &&
           (soup->links.items[choice.frame] != NO_ITEM ||
            soup->links.items[choice.message] != NO_ITEM);
}

struct frame *soup_copy_frame(struct soup *soup, const struct frame *frame) {
    struct frame *copy = heap_allocate(&soup->o->m->heap, CELL_FRAME, frame->header.words);
    memcpy(&copy->next, &frame->next, (frame->header.words - 1U) * sizeof(value));
    return copy;
}

struct frame *soup_meet(struct soup *soup, const struct item *object, const struct item *message) {
    struct frame *frame = soup_copy_frame(soup, object->cell);
    observe_meeting(soup->o, frame, message->cell, &object->channel->channel);
    return frame;
}

/* Dropping a withdrawn object counts its wait as over, as the meeting has too. */
void soup_meet_now(struct soup *soup, struct item *object, struct item *message) {
    pending_count(soup->o, frame_marks(object->cell)->site, frame_marks(object->cell)->wait, 1);
    object->withdrawn = message->withdrawn = soup->withdrew = true;
    soup_add(soup, ITEM_READY, NULL, soup_meet(soup, object, message));
}

/* A message takes time to reach another site's object. Meanwhile an array that it has copied may
 * change, or that site or the channel's may end. */
static bool is_two_steps(const struct soup *soup, const struct item *object,
                         const struct item *message) {
    return soup->o->sites && item_is_foreign(object) &&
           (sites_can_end(soup->o) || copies_matter(soup, message));
}

static bool run(struct soup *soup, struct choice choice) {
    const struct item *item = &soup->items.items[choice.frame];
    if (item->kind == ITEM_TIMER) {
        if (!endings_stop(soup, item))
            observer_reply(soup->o, ((struct message *)item->cell)->arguments[0], NULL, 0);
        return true;
    }
    if (choice.message == NO_ITEM)
        return observer_run_body(soup->o, soup_copy_frame(soup, item->cell));
    const struct item *message = &soup->items.items[choice.message];
    if (!is_two_steps(soup, item, message))
        return observer_run_body(soup->o, soup_meet(soup, item, message));
    soup->o->sites->changed = true; /* which keeps it from being quiet */
    soup_add(soup, ITEM_READY, NULL, soup_meet(soup, item, message));
    return true;
}

static bool run_to_end(struct soup *soup, struct choice choice) {
    bool goes_on = run(soup, choice);
    if (goes_on && soup->o->sites && soup->o->sites->ended && !soup->o->trial)
        endings_meet(soup, choice);
    return goes_on;
}

bool soup_run(struct soup *soup, struct choice choice) {
    struct machine *m = soup->o->m;
    jmp_buf *outer = m->stop, here;
    volatile bool ended = false;
    soup->made.count = soup->drawn.count = soup->accesses.count = soup->timer_words.count = 0;
    soup->trial_bound = 0;
    soup->asserted = false;
    if (soup->o->sites)
        soup->o->sites->changed = soup->o->sites->ended = false;
    m->stop = &here;
    m->status = STATUS_OK;
    m->failure.length = 0;
    if (setjmp(here) == 0)
        ended = run_to_end(soup, choice);
    m->stop = outer;
    if (m->out_of_memory || (soup->has_input && !m->console->input.ended))
        machine_stop(m, m->status);           /* the trouble is not the program's */
    m->console->requests = (struct queue){0}; /* a read that failed leaves its request behind */
    return ended;
}

void soup_give(struct soup *soup, const int64_t *draws, size_t count) {
    soup->given.count = 0;
    for (size_t i = 0; i < count; i++)
        VECTOR_PUSH(&soup->given, draws[i]);
}

void soup_remove(struct soup *soup, size_t index) {
    struct item *item = &soup->items.items[index];
    memmove(item, item + 1, (--soup->items.count - index) * sizeof *item);
}

/* With ordered queues, the list holds each channel's items oldest first. */
static void add_item(struct soup *soup, struct item item) {
    for (size_t i = 0; soup->ordered && !item_is_active(&item) && i < soup->items.count; i++) {
        const struct item *other = &soup->items.items[i];
        if (other->channel != item.channel)
            continue;
        if (other->kind == item.kind)
            break;
        const struct item *object = item.kind == ITEM_OBJECT ? &item : other,
                          *message = item.kind == ITEM_OBJECT ? other : &item;
        item = (struct item){.kind = ITEM_READY,
                             .serial = object->serial,
                             .met = message->serial,
                             .cell = soup_meet(soup, object, message)};
        soup_remove(soup, i);
    }
    item.age = ++soup->clock;
    VECTOR_PUSH(&soup->items, item);
}

/* Drops what has been withdrawn, and what belongs to a site that has ended. Its goals stay,
 * since one that is open will never be met. */
static void drop_gone(struct observer *o, item_list *items) {
    size_t kept = 0;
    VECTOR_EACH (item, items) {
        value site = item_is_frame(item) ? frame_marks(item->cell)->site : item->channel->home;
        if (item->withdrawn && item->kind == ITEM_OBJECT)
            pending_count(o, site, frame_marks(item->cell)->wait, -1);
        if (!item->withdrawn &&
            (!site_is_over(o, site) || (o->soup->has_goals && item_is_goal(o, item))))
            items->items[kept++] = *item;
    }
    items->count = kept;
}

void soup_commit(struct soup *soup, struct choice choice) {
    bool sites_changed = soup->o->sites && soup->o->sites->changed;
    soup->last_serial += (uint32_t)soup->made.count;
    soup_remove(soup, choice.frame);
    if (choice.message != NO_ITEM)
        soup_remove(soup, choice.message - (choice.message > choice.frame));
    if (soup->has_goals)
        goals_meet(soup);
    if (sites_changed || soup->withdrew) {
        drop_gone(soup->o, &soup->items);
        drop_gone(soup->o, &soup->made);
    }
    soup->changed |= sites_changed;
    soup->withdrew = false;
    VECTOR_EACH (item, &soup->made)
        add_item(soup, *item);
}

uint32_t soup_fork(struct soup *soup, uint32_t count) {
    if (soup->forks_passed == soup->forks.count)
        VECTOR_PUSH(&soup->forks, {0, count});
    return soup->forks.items[soup->forks_passed++].taken;
}

bool soup_next_way(struct soup *soup) {
    while (soup->forks.count &&
           ++VECTOR_LAST(&soup->forks).taken == VECTOR_LAST(&soup->forks).count)
        soup->forks.count--;
    return soup->forks.count;
}

size_t item_values(const struct item *item, value **places) {
    size_t count = 0;
    if (!item_is_frame(item)) {
        struct message *message = item->cell;
        for (; count < observed_arguments(message); count++)
            places[count] = &message->arguments[count];
        return count;
    }
    struct frame *frame = item->cell;
    FRAME_EACH_LIVE (i, frame)
        places[count++] = &frame->registers[i];
    return count;
}
