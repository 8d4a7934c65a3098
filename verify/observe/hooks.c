/* What the observed interpreter calls to make channels and processes, to send and to wait. The
 * effects are those of the normal steps. In addition, each frame is marked with why it will run,
 * and each instruction's pending messages and objects are counted, for --stuck. */
#include "machine/primitives/function.h"
#include "machine/primitives/host.h"
#include "machine/run/compute.h"
#include "verify/observe/diagram.h"
#include "verify/observe/narrate.h"
#include "verify/observe/sites.h"
#include "verify/observe/waiting.h"

#include <string.h>

_Static_assert(sizeof(struct marks) <= OBSERVED_FRAME_WORDS * sizeof(value), "marks must fit");

void observe_count_message(struct observer *o, const struct message *message,
                           const struct channel *channel, int change) {
    const struct named_channel *to = (const struct named_channel *)channel;
    int32_t selector = message->header.extra;
    if (selector == o->m->image.reply_selector || to->internal)
        return;
    pending_count(o, to->home, selector, change);
    if (o->diagram)
        diagram_count(o, (struct loose_end){observed_instruction(o, selector),
                                            observed_sender(message), to->name, to->number, change,
                                            to->home});
}

value observe_new(struct observer *o, uint32_t name) {
    struct named_channel *made = heap_allocate(&o->m->heap, CELL_CHANNEL, WORDS_FOR(sizeof *made));
    *made = (struct named_channel){.channel.header = made->channel.header,
                                   .name = name,
                                   .number = ++o->names[name],
                                   .home = o->site};
    return value_of_cell(made);
}

struct frame *observe_new_frame(struct observer *o, size_t words, const union code *pc) {
    struct frame *frame = heap_allocate(&o->m->heap, CELL_FRAME, words);
    memset(&frame->next, 0, (words - 1) * sizeof(value));
    frame->pc = pc;
    return frame;
}

struct message *observe_new_message(struct observer *o, int32_t selector, size_t count) {
    struct message *message = heap_allocate(&o->m->heap, CELL_MESSAGE, MESSAGE_WORDS + count + 1);
    message->header.extra = selector;
    message->next = NULL;
    message->arguments[count] =
        value_of_integer(selector == o->m->image.reply_selector ? LANE_OUTSIDE : o->lane);
    return message;
}

void observe_meeting(struct observer *o, struct frame *object, const struct message *message,
                     struct channel *channel) {
    const struct named_channel *named = (struct named_channel *)channel;
    struct marks *marks = frame_marks(object);
    size_t count = observed_arguments(message);
    object->pc = object->pc[o->m->image.code[message->header.extra].number].to;
    memcpy(frame_register(object, object->pc[CODE_ARGUMENTS].number), message->arguments,
           count * sizeof(value));
    if (marks->site != named->home)
        sites_cross(o, marks->site, frame_register(object, object->pc[CODE_ARGUMENTS].number),
                    count);
    marks->cause = message->header.extra;
    marks->sender = observed_sender(message);
    marks->name = named->name;
    marks->number = named->number;
    observe_count_message(o, message, channel, -1);
    pending_count(o, marks->site, marks->wait, -1);
}

static void make_ready(struct observer *o, struct frame *frame) {
    frame->next = o->m->scheduler.stack;
    o->m->scheduler.stack = (struct cell *)frame;
}

/* Whether the channel still takes messages. It loses the objects at its front whose site is over.
 */
static bool reaches(struct observer *o, struct channel *channel) {
    if (site_is_over(o, channel_home(channel)))
        return false;
    while (!o->soup && channel->header.extra < 0 &&
           site_is_over(o, frame_marks((struct frame *)channel_first(channel))->site))
        channel_take_object(&o->m->heap, channel);
    return true;
}

static void deliver(struct observer *o, struct channel *channel, struct message *message,
                    bool from_outside) {
    struct machine *m = o->m;
    if (o->sites && !reaches(o, channel))
        return;
    observe_count_message(o, message, channel, 1);
    if (o->soup) {
        o->hooks.add(o->soup, ITEM_MESSAGE, channel, message);
    } else if (channel->header.extra >= 0) {
        if (channel->header.extra >= BACKLOG_BATCH && !from_outside && !o->options->seeded)
            backlog_note(&m->scheduler, channel);
        channel_append(&m->heap, channel, message, QUEUED_MESSAGE);
    } else {
        struct frame *object = channel_take_object(&m->heap, channel);
        observe_meeting(o, object, message, channel);
        if (from_outside)
            scheduler_enqueue(&m->scheduler, object);
        else
            make_ready(o, object);
    }
}

void observer_reply(struct observer *o, value to, const value *arguments, size_t count) {
    struct message *message = observe_new_message(o, o->m->image.reply_selector, count);
    for (size_t i = 0; i < count; i++)
        message->arguments[i] = arguments[i];
    sites_give_handles(channel_home(cell_of(to)), arguments, count);
    deliver(o, cell_of(to), message, true);
}

bool observe_primitive(struct observer *o, enum primitive primitive, value *result) {
    if (primitive == PRIMITIVE_channel_make_internal) {
        struct named_channel *named = cell_of(o->m->arguments[0]);
        if (named->channel.header.extra != CHANNEL_SERVICE)
            named->internal = true;
    }
    if (o->trial && primitive_has(primitive, TRAIT_SHARED) &&
        !primitive_has(primitive, TRAIT_MODELLED))
        return false;
    if ((o->sites || primitive_has(primitive, TRAIT_CORES)) &&
        sites_primitive(o, primitive, result))
        return true;
    if (o->soup)
        return o->hooks.primitive(o->soup, primitive, result);
    *result = primitive_function(primitive)(o->m, o->m->arguments);
    return true;
}

bool observe_send(struct observer *o, struct frame *fp, const union code *pc) {
    struct machine *m = o->m;
    struct channel *channel = cell_of(REG(THIS(send)->channel));
    intptr_t count = THIS(send)->count.number;
    m->pc = pc;
    if (channel->header.extra != CHANNEL_SERVICE) {
        struct message *message =
            observe_new_message(o, THIS(send)->header.header.extra, (size_t)count);
        COPY_ARGUMENTS(message->arguments, THIS(send)->arguments, count)
        if (channel_home(channel) != o->site)
            sites_cross(o, channel_home(channel), message->arguments, (size_t)count);
        deliver(o, channel, message, false);
        return true;
    }
    value unused;
    COPY_ARGUMENTS(m->arguments, THIS(send)->arguments, count)
    if (o->narrates)
        narrate_request(o, channel, pc);
    enum primitive primitive = service_table(channel)->primitives[THIS(send)->slot.number];
    if (primitive != PRIMITIVE_host_call)
        return observe_primitive(o, primitive, &unused);
    host_send(m, channel, m->arguments);
    return true;
}

void observe_wait(struct observer *o, struct frame *frame, const union code *wait) {
    struct channel *channel = cell_of(*frame_register(frame, STEP_AT(wait, wait)->channel.number));
    if (channel->header.extra == CHANNEL_SERVICE)
        return;
    frame->pc = STEP_AT(wait, wait)->table.to;
    frame_marks(frame)->wait = (int32_t)(frame->pc - o->m->image.code);
    pending_count(o, frame_marks(frame)->site, frame_marks(frame)->wait, 1);
    if (lanes_are_kept(o))
        lanes_wait(o, frame, (struct named_channel *)channel);
    /* At a channel whose site is over it waits for nothing, but can still be withdrawn. */
    while (!o->soup && site_is_over(o, channel_home(channel)) && channel_has_message(channel))
        channel_take_message(channel);
    if (o->soup) {
        o->hooks.add(o->soup, ITEM_OBJECT, channel, frame);
    } else if (channel_has_message(channel)) {
        observe_meeting(o, frame, channel_take_message(channel), channel);
        make_ready(o, frame);
    } else {
        channel_append(&o->m->heap, channel, frame, QUEUED_OBJECT);
        if (o->options->stuck)
            waiting_note(o, frame, channel);
    }
}

void observe_spawn(struct observer *o, struct frame *fp, const union code *pc, bool places) {
    struct frame *child =
        observe_new_frame(o, THIS(spawn)->header.header.words, THIS(spawn)->entry.to);
    COPY_ARGUMENTS(child->registers, THIS(spawn)->arguments, THIS(spawn)->count.number)
    frame_marks(child)->cause = (int32_t)(pc - o->m->image.code);
    frame_marks(child)->site = o->site;
    frame_marks(child)->lane = lanes_are_kept(o) && !places ? lanes_spawn(o, pc) : o->lane;
    if (places)
        observe_wait(o, child, child->pc);
    else if (o->soup)
        o->hooks.add(o->soup, ITEM_READY, NULL, child);
    else
        make_ready(o, child);
}

void observe_launch(struct observer *o, struct frame *fp, const union code *pc) {
    struct frame *child =
        observe_new_frame(o, THIS(launch)->header.header.words, THIS(launch)->entry.to);
    COPY_ARGUMENTS(child->registers, THIS(launch)->arguments, THIS(launch)->count.number)
    frame_marks(child)->cause = (int32_t)(pc - o->m->image.code);
    frame_marks(child)->lane = lanes_are_kept(o) ? lanes_launch(o, pc) : o->lane;
    value site = frame_marks(child)->site = site_named(REG(THIS(launch)->site));
    if (site != o->site)
        sites_cross(o, site, child->registers, (size_t)THIS(launch)->count.number);
    if (o->soup)
        o->hooks.add(o->soup, ITEM_READY, NULL, child);
    else
        make_ready(o, child);
}
