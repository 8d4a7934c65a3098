#include "verify/explore/state.h"

#include "machine/load/operands.h"
#include "machine/memory/live.h"
#include "support/limits.h"
#include "support/memory.h"
#include "support/status.h"
#include "verify/explore/asking.h"
#include "verify/explore/computing.h"
#include "verify/explore/notes.h"
#include "verify/explore/primitives.h"
#include "verify/explore/refusal.h"
#include "verify/explore/sites.h"
#include "verify/explore/transit.h"
#include "verify/explore/unreliable.h"
#include "verify/observe/lanes.h"
#include "verify/observe/narrate.h"
#include "verify/observe/pending.h"
#include "verify/observe/stuck.h"

#include <string.h>

/* A loop of procedures with no name could otherwise make a step endless. */
enum { MOST_JUMPS = 1024 };

/* Fills in the newest of the items that the step has made. */
static void finish_item(struct state *state) {
    struct item *item = &VECTOR_LAST(&state->made);
    item->serial = state->last_serial + (uint32_t)state->made.count;
    item->from = item->to = item->channel ? item->channel->home : frame_marks(item->cell)->site;
}

void state_add_as_is(struct state *state, struct item item) {
    VECTOR_PUSH(&state->made, item);
    finish_item(state);
}

void state_add(struct state *state, enum item_kind kind, struct channel *channel, void *cell) {
    struct named_channel *named = (struct named_channel *)channel;
    VECTOR_PUSH(&state->made, {.kind = (uint8_t)kind, .channel = named, .cell = cell});
    finish_item(state);
    if (kind != ITEM_TIMER)
        VECTOR_LAST(&state->made).from =
            kind == ITEM_OBJECT ? frame_marks(cell)->site : state->o->site;
    if (state->lists_accesses && named && named->mark & MARK_DUPLICATING)
        VECTOR_PUSH(&state->accesses, {ACCESS_WITHDRAWAL, value_of_cell(named), true});
    if (kind == ITEM_TIMER)
        VECTOR_PUSH(&state->timer_words, (int32_t)(state->o->m->pc - state->o->m->image.code));
    if (channel && has_thawed(channel) && state->lists_accesses)
        VECTOR_PUSH(&state->accesses, {ACCESS_ARRAY, value_of_cell(channel), false});
    if (state->copies)
        sites_note_send(state);
}

struct state *state_new(struct observer *o, bool ordered, struct frame *first) {
    const struct program *program = o->m->image.program;
    refusal_check(o);
    struct site_model *sites = program_uses(program, TRAIT_SITES) ? sites_new(o) : NULL;
    struct state *state = memory_allocate(1, sizeof *state);
    *state = (struct state){.o = o,
                            .ordered = ordered,
                            .has_goals = program_uses(program, TRAIT_GOAL),
                            .has_notes = program_uses(program, TRAIT_NOTES),
                            .has_unreliable = program_uses(program, TRAIT_UNRELIABLE),
                            .sites = sites,
                            .copies = sites && program_uses(program, TRAIT_WRITES_ARRAY),
                            .cancels = program_uses(program, TRAIT_CANCELS)};
    state->defers_notes = state->has_notes && !notes_may_precede_exit(program);
    state->has_timers = state->cancels || program_uses(program, TRAIT_READS_CONTENT);
    VECTOR_EACH (procedure, &program->procedures)
        state->has_staying |= procedure->constructs == DATA_STAYING;
    state->computing = computing_new(o);
    state->places = memory_allocate(LIMIT_REGISTERS, sizeof *state->places);
    VECTOR_PUSH(&state->items, {.kind = ITEM_READY, .cell = first});
    o->state = state;
    return state;
}

void state_index(struct state *state) {
    state->queues.count = state->links.count = 0;
    VECTOR_RESERVE(&state->links, state->items.count);
    for (uint32_t i = 0; i < state->items.count; i++) {
        const struct item *item = &state->items.items[i];
        if (item_is_active(item))
            continue;
        if (!state_queue_at(state, item->channel)) {
            item->channel->scratch = (uint32_t)state->queues.count;
            VECTOR_PUSH(&state->queues, {item->channel, NO_ITEM, NO_ITEM});
        }
        struct state_queue *queue = &state->queues.items[item->channel->scratch];
        uint32_t *newest = item->kind == ITEM_OBJECT ? &queue->object : &queue->message;
        state->links.items[i] = *newest;
        *newest = i;
    }
}

void state_list_choices(struct state *state) {
    state_index(state);
    state->choices.count = 0;
    for (uint32_t i = 0; i < state->items.count; i++) {
        const struct item *item = &state->items.items[i];
        if (item_is_active(item))
            VECTOR_PUSH(&state->choices, {i, NO_ITEM});
        if (item->kind == ITEM_OBJECT)
            for (uint32_t k = state->queues.items[item->channel->scratch].message; k != NO_ITEM;
                 k = state->links.items[k])
                VECTOR_PUSH(&state->choices, {i, k});
    }
}

bool state_overtakes(const struct state *state, struct choice choice) {
    return choice.message != NO_ITEM &&
           (state->ordered || state->items.items[choice.frame].channel->internal) &&
           (state->links.items[choice.frame] != NO_ITEM ||
            state->links.items[choice.message] != NO_ITEM);
}

struct message *message_new(struct observer *o, int32_t selector, size_t count) {
    struct message *message = observe_allocate(o, CELL_MESSAGE, MESSAGE_WORDS + count + 1);
    message->header.extra = selector;
    message->next = NULL;
    message->arguments[count] =
        value_of_integer(selector == o->m->image.reply_selector ? LANE_OUTSIDE : o->lane);
    return message;
}

void message_count(struct observer *o, const struct message *message, const struct channel *channel,
                   int change) {
    observe_count(o, (const struct named_channel *)channel, message->header.extra,
                  observed_sender(message), change);
}

/* If the object is in another site than the channel, it gets copies of the message's arrays. */
static void meet_message(struct observer *o, struct frame *object, const struct message *message,
                         struct channel *channel) {
    size_t count = observed_arguments(message);
    value site = frame_marks(object)->site;
    observe_meet(o, object,
                 &(struct meeting){channel, message->header.extra, message->arguments, count + 1});
    if (site != channel_home(channel))
        sites_cross(o, channel_home(channel),
                    frame_register(object, object->pc[CODE_ARGUMENTS].number),
                    arguments_taken(object, object->pc, count, OBSERVED_FRAME_WORDS));
}

static struct frame *state_copy_frame(struct state *state, const struct frame *frame) {
    struct frame *copy = heap_allocate(&state->o->m->heap, CELL_FRAME, frame->header.words);
    memcpy(&copy->next, &frame->next, (frame->header.words - 1U) * sizeof(value));
    return copy;
}

/* The frame that runs the method which the message selects. */
static struct frame *state_meet(struct state *state, const struct item *object,
                                const struct item *message) {
    struct frame *frame = state_copy_frame(state, object->cell);
    meet_message(state->o, frame, message->cell, &object->channel->channel);
    return frame;
}

/* The meeting counts the object's wait as over, and so will the commit when it drops the
 * withdrawn object. One is added here to make up for that. */
void state_meet_now(struct state *state, struct item *object, struct item *message) {
    pending_count(state->o, frame_marks(object->cell)->site, frame_marks(object->cell)->wait, 1);
    object->withdrawn = message->withdrawn = state->withdrew = true;
    state_add(state, ITEM_READY, NULL, state_meet(state, object, message));
}

/* A message takes time to reach another site's object. Meanwhile an array that it has copied may
 * change, or that site or the channel's may end. Where that could show, the meeting is one step,
 * and running the method is another. */
static bool is_two_steps(const struct state *state, const struct item *object,
                         const struct item *message) {
    return state->sites && item_is_foreign(object) &&
           (transit_is_on(state) || sites_can_end(state->o) || message_is_copied(state, message));
}

static bool run(struct state *state, struct choice choice) {
    const struct item *item = &state->items.items[choice.frame];
    if (transit_is_on(state) && item->kind != ITEM_READY)
        state->o->site = item->channel->home;
    if (item->kind == ITEM_TIMER && transit_deliver(state, item))
        return true;
    if (item->kind == ITEM_TIMER) {
        if (!sites_take_stop(state, item))
            observer_reply(state->o, ((struct message *)item->cell)->arguments[0], NULL, 0);
        return true;
    }
    if (item->kind == ITEM_MESSAGE) {
        notes_resume(state, item);
        return true;
    }
    if (choice.message == NO_ITEM)
        return computing_run(state, state_copy_frame(state, item->cell), false);
    const struct item *message = &state->items.items[choice.message];
    if (item->channel->mark && !unreliable_meet(state, choice))
        return true;
    if (!is_two_steps(state, item, message))
        return computing_run(state, state_meet(state, item, message), true);
    state->sites->changed = true; /* which keeps it from being independent */
    state_add(state, ITEM_READY, NULL, state_meet(state, item, message));
    VECTOR_LAST(&state->made).from = item->channel->home;
    return true;
}

static bool run_to_end(struct state *state, struct choice choice) {
    bool goes_on = run(state, choice);
    computing_end(state);
    if (state->kept.cell)
        unreliable_add_kept(state);
    if (goes_on && state->questions.count && !site_is_over(state->o, state->o->site))
        asking_answer_all(state);
    if (goes_on && state->sites && state->sites->ended && !state->trial.is_on)
        sites_meet_before_ending(state, choice);
    if (goes_on && state->notes.count)
        notes_take_in(state);
    return goes_on && !state->trial.is_spoilt;
}

/* A failure or an exit stops the machine by a longjmp, which lands here, so that it ends only
 * this run. */
bool state_run(struct state *state, struct choice choice) {
    struct machine *m = state->o->m;
    jmp_buf *outer = m->stop, here;
    volatile bool ended = false;
    state->made.count = state->drawn.count = state->accesses.count = state->timer_words.count = 0;
    state->trial.bound = 0;
    if (state->kept.cell)
        state->kept = (struct item){0};
    state->questions.count = state->notes.count = state->markings.count = 0;
    state->jumps_left = state->takes_every_step ? 0 : MOST_JUMPS;
    state->asserted = state->has_acted = state->has_read = state->trial.is_spoilt = false;
    if (state->sites)
        state->sites->changed = state->sites->ended = false;
    m->stop = &here;
    m->status = STATUS_OK;
    m->failure.length = m->callers.count = 0;
    m->frame = NULL;
    if (setjmp(here) == 0)
        ended = run_to_end(state, choice);
    m->stop = outer;
    computing_end(state);
    if (state->refusal)
        refusal_at(state->o, state->refused, state->refusal);
    if (m->out_of_memory || (state->has_input && !m->console->input.ended))
        machine_stop(m, m->status);           /* the trouble is not the program's */
    m->console->requests = (struct queue){0}; /* a read that failed leaves its request behind */
    return ended;
}

void state_give(struct state *state, const int64_t *draws, size_t count) {
    state->given.count = 0;
    for (size_t i = 0; i < count; i++)
        VECTOR_PUSH(&state->given, draws[i]);
}

void state_remove(struct state *state, size_t index) {
    struct item *item = &state->items.items[index];
    memmove(item, item + 1, (--state->items.count - index) * sizeof *item);
}

/* Goals. A goal is met as soon as `reached` is sent to it. A fair run would deliver that message in
 * the end, so no verdict changes; but while it waited, a loop could send more, and the states would
 * be endless. The goal's object stays, marked as met, to take any later messages. */

/* Whether it is a goal's object, open or met. */
static bool item_is_goal(struct observer *o, const struct item *item) {
    const struct frame *frame = item->cell;
    return item->kind == ITEM_OBJECT &&
           uses_wait_kind(waiting_uses(o), image_instruction(&o->m->image, frame->pc)) == WAIT_GOAL;
}

static struct item *find_goal(struct state *state, const struct named_channel *channel) {
    VECTOR_EACH (item, &state->made)
        if (item->channel == channel && item_is_goal(state->o, item))
            return item;
    VECTOR_EACH (item, &state->items)
        if (item->channel == channel && item_is_goal(state->o, item))
            return item;
    return NULL;
}

/* Tells the trace and the chart. To them it is a meeting like any other, whose method does
 * nothing. */
static void show(struct state *state, const struct item *goal, const struct item *message) {
    struct observer *o = state->o;
    struct frame *method = state_meet(state, goal, message);
    o->site = frame_marks(method)->site;
    o->lane = frame_marks(method)->lane;
    if (o->narrates)
        narrate_body(o, method);
}

/* Items never change, so the mark goes in a copy of the frame. */
static void meet(struct state *state, struct item *goal, struct item *message) {
    show(state, goal, message);
    struct frame *met = state_copy_frame(state, goal->cell);
    met->registers[goal_register(&state->o->m->image, met)] = GOAL_MET;
    goal->cell = met;
    message->cell = NULL;
}

bool state_has_goal_at(struct state *state, const struct named_channel *channel) {
    return state->has_goals && find_goal(state, channel);
}

bool state_touches_goal(struct state *state) {
    VECTOR_EACH (item, &state->made)
        if (state->has_goals && !item_is_active(item) && find_goal(state, item->channel))
            return true;
    return false;
}

/* Takes the messages to goals out of `made`, and marks those goals as met. */
static void goals_meet(struct state *state) {
    VECTOR_EACH (item, &state->made) {
        struct item *goal = item_is_active(item) ? NULL : find_goal(state, item->channel);
        if (goal && item->kind == ITEM_MESSAGE)
            meet(state, goal, item);
        else if (goal && goal != item)
            machine_refuse(state->o->m,
                           "cannot explore or replay a program that puts an object at a goal");
    }
    size_t kept = 0;
    VECTOR_EACH (item, &state->made)
        if (item->cell)
            state->made.items[kept++] = *item;
    state->made.count = kept;
}

/* Committing a step. */

/* Puts the newest item before the others at its channel. */
static void move_to_head(struct state *state) {
    struct item item = VECTOR_LAST(&state->items), *head = state->items.items;
    while (head->channel != item.channel)
        head++;
    memmove(head + 1, head, (size_t)(&VECTOR_LAST(&state->items) - head) * sizeof item);
    *head = item;
}

static bool is_posted(struct state *state, struct item *item, const struct item *met) {
    return transit_is_on(state) && transit_is_far(item) && transit_post(state, item, met);
}

/* With ordered queues, an item meets the oldest partner at its channel, if there is one. A
 * channel then never has both objects and messages, so the first item there tells. At an unreliable
 * channel a meeting is a step of its own, which draws what becomes of the message. */
static void add_item(struct state *state, struct item item) {
    struct item met = {0};
    if (is_posted(state, &item, NULL))
        return;
    for (size_t i = 0;
         state->ordered && !item_is_active(&item) && !item.channel->mark && i < state->items.count;
         i++) {
        const struct item *other = &state->items.items[i];
        if (other->channel != item.channel)
            continue;
        if (other->kind == item.kind)
            break;
        const struct item *object = item.kind == ITEM_OBJECT ? &item : other,
                          *message = item.kind == ITEM_OBJECT ? other : &item;
        met = *message;
        item = (struct item){.kind = ITEM_READY,
                             .serial = object->serial,
                             .met = message->serial,
                             .from = object->channel->home,
                             .to = frame_marks(object->cell)->site,
                             .cell = state_meet(state, object, message)};
        state_remove(state, i);
    }
    if (is_posted(state, &item, met.cell ? &met : NULL))
        return;
    if (!item.keeps_place || item.kind != ITEM_MESSAGE) /* so whether one stays changes no age */
        item.age = ++state->clock;
    VECTOR_PUSH(&state->items, item);
    if (item.keeps_place)
        move_to_head(state);
    else if (state->has_unreliable)
        unreliable_merge(state, state->items.count - 1);
}

/* Drops what has been withdrawn, and what belongs to a site that has ended. That site's goals
 * stay, since one that is open will never be met, and must be reported. */
static void drop_gone(struct observer *o, item_list *items) {
    size_t kept = 0;
    VECTOR_EACH (item, items) {
        value site = item_is_frame(item) ? frame_marks(item->cell)->site : item->channel->home;
        if (item->withdrawn && item->kind == ITEM_OBJECT)
            pending_count(o, site, frame_marks(item->cell)->wait, -1);
        if (!item->withdrawn &&
            (!site_is_over(o, site) || (o->state->has_goals && item_is_goal(o, item))))
            items->items[kept++] = *item;
    }
    items->count = kept;
}

void state_commit(struct state *state, struct choice choice) {
    bool sites_changed = state->sites && state->sites->changed;
    state->last_serial += (uint32_t)state->made.count;
    state_remove(state, choice.frame);
    if (choice.message != NO_ITEM)
        state_remove(state, choice.message - (choice.message > choice.frame));
    if (state->has_goals)
        goals_meet(state);
    if (sites_changed || state->withdrew) {
        drop_gone(state->o, &state->items);
        drop_gone(state->o, &state->made);
    }
    state->changed |= sites_changed;
    state->withdrew = false;
    if (state->markings.count)
        unreliable_commit_marks(state);
    VECTOR_EACH (item, &state->made)
        add_item(state, *item);
}

uint32_t state_fork(struct state *state, uint32_t count) {
    if (state->forks_passed == state->forks.count)
        VECTOR_PUSH(&state->forks, {.count = count});
    return state->forks.items[state->forks_passed++].taken;
}

bool state_next_branch(struct state *state) {
    while (state->forks.count &&
           ++VECTOR_LAST(&state->forks).taken == VECTOR_LAST(&state->forks).count)
        state->forks.count--;
    return state->forks.count;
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

/* The driver: what becomes of the messages, objects and processes that a running body makes. */

static void driver_send(struct observer *o, struct meeting sent, enum send_origin origin) {
    if (sent.channel->header.kind == CELL_DATA) {
        asking_send(o->state, sent);
        return;
    }
    if (((struct named_channel *)sent.channel)->mark == MARK_NOTES) {
        notes_send(o->state, sent);
        return;
    }
    size_t count = sent.count - 1;
    value home = channel_home(sent.channel);
    struct message *message = message_new(o, sent.selector, count);
    memcpy(message->arguments, sent.arguments, count * sizeof(value));
    if (o->narrates && sent.selector == o->m->image.reply_selector)
        message->arguments[count] = sent.arguments[count]; /* it may be from a timer's lane */
    if (origin != FROM_OUTSIDE && home != o->site)
        sites_cross(o, o->site, message->arguments, count);
    if (site_is_over(o, home))
        return;
    message_count(o, message, sent.channel, 1);
    state_add(o->state, ITEM_MESSAGE, sent.channel, message);
}

static void driver_wait(struct observer *o, struct frame *frame, struct channel *channel) {
    if (channel->header.kind == CELL_DATA)
        asking_thaw(o->state, value_of_cell(channel), false);
    else if (((struct named_channel *)channel)->mark == MARK_NOTES)
        machine_fail(o->m, frame->pc, "no object may wait at the channel of an Always");
    if (!o->state->trial.is_spoilt)
        state_add(o->state, ITEM_OBJECT, channel, frame);
}

static value driver_take_answer(struct observer *o, value reply) {
    return asking_take(o->state, reply);
}

static bool driver_runs_on(struct observer *o) {
    struct state *state = o->state;
    bool runs_on =
        state->jumps_left && !state->made.count && !state->questions.count && !state->has_acted;
    state->jumps_left -= runs_on;
    return runs_on;
}

static void driver_start(struct observer *o, struct frame *frame) {
    state_add(o->state, ITEM_READY, NULL, frame);
}

static void driver_launch(struct observer *o, const union code *pc, value place, uint32_t lane) {
    const struct launch_step *launch = STEP_AT(launch, pc);
    struct frame *child = observe_new_frame(o, launch->header.header.words, launch->entry.to);
    size_t count = (size_t)launch->count.number;
    value site = site_named(place);
    memcpy(child->registers, o->m->arguments, count * sizeof(value));
    *frame_marks(child) =
        (struct marks){.cause = (int32_t)(pc - o->m->image.code), .lane = lane, .site = site};
    if (site != o->site)
        sites_cross(o, o->site, child->registers, count);
    driver_start(o, child);
}

static struct named_channel *driver_channel_of(const struct observer *o, value v) {
    (void)o;
    return value_is_cell(v) && is_plain_channel(v) ? cell_of(v) : NULL;
}

static void driver_list_queued(const struct observer *o, const struct named_channel *channel,
                               enum cell_kind kind, value_list *cells) {
    VECTOR_EACH (item, &o->state->items)
        if (item->channel == channel &&
            item->kind == (kind == CELL_FRAME ? ITEM_OBJECT : ITEM_MESSAGE))
            VECTOR_PUSH(cells, value_of_cell(item->cell));
}

const struct driver state_driver = {
    .send = driver_send,
    .wait = driver_wait,
    .start = driver_start,
    .launch = driver_launch,
    .primitive = primitives_run,
    .take_answer = driver_take_answer,
    .runs_on = driver_runs_on,
    .channel_of = driver_channel_of,
    .list_queued = driver_list_queued,
    .site_of = site_of_value,
    .site_number = site_number,
    .site_is_over = site_has_ended,
};
