/* A scene is one line of the trace, with the output and the waiting items after it. A body that has
 * no line of its own belongs to the scene before, so a scene is told only when the next has begun.
 */
#include "verify/explore/audience.h"

#include "support/status.h"
#include "verify/observe/cast.h"
#include "verify/observe/describe.h"
#include "verify/observe/digest.h"
#include "verify/observe/lanes.h"
#include "verify/observe/story.h"

#include <string.h>

enum { MAX_WAITERS = 100 }; /* the newest */

static const char *keep_line(struct observer *o) {
    return arena_copy(&o->story->texts, o->line.bytes, o->line.length);
}

static const char *name_lane(struct observer *o, uint32_t lane) {
    buffer_truncate(&o->line, 0);
    lanes_describe(o, lane, &o->line);
    return keep_line(o);
}

static void describe_object(struct observer *o, const struct item *item,
                            const struct instruction *wait) {
    const struct program *program = o->m->image.program;
    const struct instruction *code = procedure_code(program, procedure_of(program, wait));
    describe_channel(o, item->channel->name, item->channel->number, &o->line);
    if (lanes_is_input(o, wait)) {
        buffer_add_text(
            &o->line, code[wait->operands[WAIT_METHODS]].operands[METHOD_COUNT] ? "?(...)" : "?()");
        return;
    }
    buffer_add_text(&o->line, "?{");
    for (uint32_t i = WAIT_METHODS; i < wait->count; i++)
        buffer_format(&o->line, "%s%s", i > WAIT_METHODS ? ", " : "",
                      program_label(program, code[wait->operands[i]].operands[METHOD_LABEL]));
    buffer_add_byte(&o->line, '}');
}

bool audience_describe_item(struct observer *o, const struct item *item,
                            const struct instruction **at) {
    const struct message *message = item->cell;
    buffer_truncate(&o->line, 0);
    if (item_is_active(item) || item->channel->internal)
        return false;
    if (item->kind == ITEM_OBJECT) {
        *at = observed_instruction(o, frame_marks(item->cell)->wait);
        if (*awaiting_form(o, *at))
            buffer_add_text(&o->line, awaiting_form(o, *at));
        else
            describe_object(o, item, *at);
        return !is_of_value(o, *at) &&
               program_blame(o->m->image.program, *at).file == (*at)->place.file;
    }
    *at = message->header.extra == o->m->image.reply_selector
              ? NULL
              : observed_instruction(o, message->header.extra);
    describe_channel(o, item->channel->name, item->channel->number, &o->line);
    buffer_add_byte(&o->line, '!');
    describe_message(o, *at ? (*at)->operands[SEND_LABEL] : LABEL_REPLY, *at, message->arguments,
                     observed_arguments(message), &o->line);
    if (*at && is_in_library(o, *at) && item->channel->of_library)
        return false;
    return !is_hidden(*at) && !(*at && is_of_value(o, *at));
}

static void add_waiter(struct story *story, struct scene_waiter waiter) {
    VECTOR_EACH (known, &story->waiters)
        if (known->is_message == waiter.is_message && known->place.line == waiter.place.line &&
            strcmp(known->text, waiter.text) == 0 && strcmp(known->actor, waiter.actor) == 0) {
            known->count++;
            return;
        }
    VECTOR_PUSH(&story->waiters, waiter);
}

static void list_waiters(struct state *state) {
    struct observer *o = state->o;
    struct story *story = o->story;
    story->waiters.count = 0;
    arena_free(&story->texts);
    for (size_t i = state->items.count; i-- > 0 && story->waiters.count < MAX_WAITERS;) {
        const struct item *item = &state->items.items[i];
        const struct instruction *at;
        if (!audience_describe_item(o, item, &at))
            continue;
        struct scene_waiter waiter = {item->kind == ITEM_MESSAGE, keep_line(o), NULL,
                                      story_place(o, at), 1};
        waiter.actor = name_lane(o, waiter.is_message ? observed_sender(item->cell)
                                                      : frame_marks(item->cell)->lane);
        add_waiter(story, waiter);
    }
    VECTOR_REVERSE(&story->waiters, 0);
}

/* The caller frees the array. */
static struct scene_remark *name_remarks(struct observer *o, const struct untold *u) {
    struct scene_remark *remarks = memory_allocate(u->remarks.count, sizeof *remarks);
    for (size_t i = 0; i < u->remarks.count; i++) {
        const struct untold_remark *r = &u->remarks.items[i];
        remarks[i] = (struct scene_remark){.kind = r->kind, .text = r->text.bytes};
        remarks[i].from = name_lane(o, r->from);
        remarks[i].to = name_lane(o, r->to);
    }
    return remarks;
}

/* Tells the oldest scenes, and leaves so many. */
static void tell(struct observer *o, size_t left) {
    struct story *story = o->story;
    const struct audience *audience = &o->options->audience;
    size_t told = story->scenes.count - left;
    for (struct untold *u = story->scenes.items; u < story->scenes.items + told; u++) {
        struct scene_remark *remarks = name_remarks(o, u);
        struct scene scene = {.kind = u->kind,
                              .text = u->text.length ? u->text.bytes : "",
                              .place = u->place,
                              .cause = u->cause,
                              .output = u->output.length ? u->output.bytes : "",
                              .output_length = u->output.length,
                              .waiters = story->waiters.items,
                              .waiter_count = story->waiters.count,
                              .starts_loop = u->starts_loop,
                              .is_of_library = u->is_of_library,
                              .is_stop = u->is_stop,
                              .actor_site = lanes_site(o, u->actor),
                              .sender_site = u->sender == NO_LANE ? 0 : lanes_site(o, u->sender),
                              .ended_site = u->ended_site,
                              .remarks = remarks,
                              .remark_count = u->remarks.count};
        scene.actor = name_lane(o, u->actor);
        scene.sender = u->sender == NO_LANE ? NULL : name_lane(o, u->sender);
        if (!audience->tell(audience->context, &scene))
            machine_stop(o->m, STATUS_OK);
        memory_free(remarks);
        VECTOR_EACH (remark, &u->remarks)
            buffer_free(&remark->text);
        VECTOR_FREE(&u->remarks);
        buffer_free(&u->text);
        buffer_free(&u->output);
    }
    memmove(story->scenes.items, story->scenes.items + told, left * sizeof *story->scenes.items);
    story->scenes.count = left;
}

void audience_begin(struct state *state) {
    struct observer *o = state->o;
    const struct frame *first = state->items.items->cell;
    if (!o->options->audience.tell)
        return;
    o->m->console->output.captured = true;
    o->story = memory_allocate(1, sizeof *o->story);
    VECTOR_PUSH(&o->story->scenes,
                {.kind = SCENE_START,
                 .actor = LANE_PROGRAM,
                 .sender = NO_LANE,
                 .place = story_place(o, image_instruction(&o->m->image, first->pc))});
}

/* The first of the scenes is an earlier step's, unless this is the first step. */
void audience_step(struct state *state) {
    struct observer *o = state->o;
    if (!o->story)
        return;
    story_take_output(o);
    if (o->story->scenes.count > 1 && o->story->has_begun)
        tell(o, o->story->scenes.count - 1);
    o->story->has_begun = true;
    list_waiters(state);
    tell(o, 1);
}

void audience_end(struct state *state) {
    struct observer *o = state->o;
    if (!o->story)
        return;
    story_take_output(o);
    if (o->m->failure.length)
        story_add(
            o,
            (struct untold){.kind = SCENE_FAILURE,
                            .ended_site = observed_site_number(o),
                            .sender = NO_LANE,
                            .place = story_place(o, image_instruction(&o->m->image, o->m->pc))},
            o->m->failure.bytes);
    tell(o, 0);
}

void audience_begin_loop(struct state *state) {
    static const char line[] = "      the steps from here on can repeat for ever\n";
    state->loop_age = state->clock;
    digest_flush(state->o);
    if (state->o->story)
        state->o->story->starts_loop = true;
    if (state->o->options->trace)
        output_message(&state->o->m->console->output, line, sizeof line - 1);
}
