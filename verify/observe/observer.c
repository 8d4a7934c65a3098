/* The interpreter for observed runs. It shares the code for arithmetic and jumps with the normal
 * one, does channels and processes by the functions here, and returns after each body. */
#include "verify/observe/observer.h"

#include "machine/outside/console.h"
#include "machine/run/compute.h"
#include "verify/observe/diagram.h"
#include "verify/observe/narrate.h"
#include "verify/observe/pending.h"
#include "verify/observe/stuck.h"

#include <errno.h>
#include <string.h>

_Static_assert(sizeof(struct marks) <= OBSERVED_FRAME_WORDS * sizeof(value), "marks must fit");

void observe_count(struct observer *o, const struct named_channel *to, int32_t selector,
                   uint32_t sender, int change) {
    if (selector == o->m->image.reply_selector || to->internal)
        return;
    pending_count(o, to->home, selector, change);
    if (o->diagram)
        diagram_count(o, (struct loose_end){observed_instruction(o, selector), sender, to->name,
                                            to->number, change, to->home});
}

value observe_new(struct observer *o, uint32_t name) {
    struct named_channel *made = heap_allocate(&o->m->heap, CELL_CHANNEL, WORDS_FOR(sizeof *made));
    *made = (struct named_channel){.channel.header = made->channel.header,
                                   .name = name,
                                   .number = ++o->names[name],
                                   .home = o->site,
                                   .of_library = o->in_library};
    return value_of_cell(made);
}

struct frame *observe_new_frame(struct observer *o, size_t words, const union code *pc) {
    struct frame *frame = heap_allocate(&o->m->heap, CELL_FRAME, words);
    memset(&frame->next, 0, (words - 1) * sizeof(value));
    frame->pc = pc;
    return frame;
}

void observe_meet(struct observer *o, struct frame *object, const struct meeting *meeting) {
    const struct named_channel *channel = o->driver->channel_of(o, value_of_cell(meeting->channel));
    struct marks *marks = frame_marks(object);
    size_t count = meeting->count - 1;
    object->pc = object->pc[o->m->image.code[meeting->selector].number].to;
    memcpy(frame_register(object, object->pc[CODE_ARGUMENTS].number), meeting->arguments,
           count * sizeof(value));
    marks->cause = meeting->selector;
    marks->sender = (uint32_t)integer_of(meeting->arguments[count]);
    marks->name = channel->name;
    marks->number = channel->number;
    observe_count(o, channel, meeting->selector, marks->sender, -1);
    pending_count(o, marks->site, marks->wait, -1);
}

/* The values are copied, since the primitive that replies may still need the machine's arguments.
 */
void observer_reply(struct observer *o, value to, const value *arguments, size_t count) {
    for (size_t i = 0; i < count; i++)
        o->answers[i] = arguments[i];
    o->answers[count] = value_of_integer(LANE_OUTSIDE);
    o->driver->send(
        o, (struct meeting){cell_of(to), o->m->image.reply_selector, o->answers, count + 1},
        FROM_OUTSIDE);
}

static bool observe_primitive(struct observer *o, enum primitive primitive, value *result) {
    struct named_channel *named = primitive == PRIMITIVE_channel_make_internal
                                      ? o->driver->channel_of(o, o->m->arguments[0])
                                      : NULL;
    if (named)
        named->internal = true;
    return o->driver->primitive(o, primitive, result);
}

static bool observe_request(struct observer *o, const struct channel *service,
                            const union code *pc) {
    enum primitive primitive = service_table(service)->primitives[THIS(send)->slot.number];
    value unused;
    if (o->narrates)
        narrate_request(o, service, pc);
    if (primitive != PRIMITIVE_host_call)
        return o->driver->primitive(o, primitive, &unused);
    o->driver->send(o,
                    (struct meeting){(struct channel *)service, THIS(send)->header.header.extra,
                                     o->m->arguments, (size_t)THIS(send)->count.number},
                    FROM_BODY);
    return true;
}

static bool observe_send(struct observer *o, struct frame *fp, const union code *pc) {
    struct machine *m = o->m;
    struct channel *channel = cell_of(REG(THIS(send)->channel));
    size_t count = (size_t)THIS(send)->count.number;
    int32_t selector = THIS(send)->header.header.extra;
    m->pc = pc;
    COPY_ARGUMENTS(m->arguments, THIS(send)->arguments, THIS(send)->count.number)
    if (channel->header.extra == CHANNEL_SERVICE)
        return observe_request(o, channel, pc);
    m->arguments[count] = value_of_integer(o->lane);
    o->driver->send(o, (struct meeting){channel, selector, m->arguments, count + 1}, FROM_BODY);
    return true;
}

static void observe_wait(struct observer *o, struct frame *frame, const union code *wait) {
    value channel = *frame_register(frame, STEP_AT(wait, wait)->channel.number);
    if (header_of(channel)->extra == CHANNEL_SERVICE)
        return;
    frame->pc = STEP_AT(wait, wait)->table.to;
    frame_marks(frame)->wait = (int32_t)(frame->pc - o->m->image.code);
    pending_count(o, frame_marks(frame)->site, frame_marks(frame)->wait, 1);
    if (lanes_are_kept(o))
        lanes_wait(o, frame, o->driver->channel_of(o, channel));
    o->driver->wait(o, frame, cell_of(channel));
}

static void observe_spawn(struct observer *o, struct frame *fp, const union code *pc, bool places) {
    struct frame *child =
        observe_new_frame(o, THIS(spawn)->header.header.words, THIS(spawn)->entry.to);
    COPY_ARGUMENTS(child->registers, THIS(spawn)->arguments, THIS(spawn)->count.number)
    frame_marks(child)->cause = (int32_t)(pc - o->m->image.code);
    frame_marks(child)->site = o->site;
    frame_marks(child)->lane = lanes_are_kept(o) && !places ? lanes_spawn(o, pc) : o->lane;
    if (places)
        observe_wait(o, child, child->pc);
    else
        o->driver->start(o, child);
}

static void observe_launch(struct observer *o, struct frame *fp, const union code *pc) {
    COPY_ARGUMENTS(o->m->arguments, THIS(launch)->arguments, THIS(launch)->count.number)
    o->driver->launch(o, pc, REG(THIS(launch)->site),
                      lanes_are_kept(o) ? lanes_launch(o, pc) : o->lane);
}

#define DISPATCH goto * pc->body
#define MACHINE o->m
#define BURN(amount) scheduler_burn(&o->m->scheduler, amount)
#define FAIL(message) machine_fail(o->m, pc, message)

/* With no observer, only gives out the addresses of its labels. Otherwise it returns them if the
 * body has ended, and NULL if it was stopped. */
__attribute__((noinline)) static const void *const *interpret(struct observer *o,
                                                              struct frame *fp) {
#define X(name) [STEP_##name] = &&step_##name,
    static const void *const bodies[STEP_COUNT] = {COMPUTING_STEPS(X) X(PRIMITIVE) X(TUPLEN) X(
        NEW) X(END) X(WAIT_N) X(SENDN) X(SPAWNN) X(PLACEN) X(LAUNCH)};
#undef X
    if (!o)
        return bodies;
    const union code *pc = fp->pc;
    value latest = 0;
    DISPATCH;

#define X(name) step_##name : DO_##name DISPATCH;
    COMPUTING_STEPS(X)
#undef X

step_PRIMITIVE:
    o->m->pc = pc;
    COPY_ARGUMENTS(o->m->arguments, THIS(primitive)->arguments, THIS(primitive)->count.number)
    if (!observe_primitive(o, (enum primitive)THIS(primitive)->primitive.number,
                           &REG(THIS(primitive)->result)))
        return NULL;
    NEXT(primitive, THIS(primitive)->count.number)
    DISPATCH;
step_TUPLEN : {
    struct tuple *tuple = heap_allocate(&o->m->heap, CELL_TUPLE, THIS(tuple)->header.header.words);
    COPY_ARGUMENTS(tuple->items, THIS(tuple)->items, THIS(tuple)->count.number)
    REG(THIS(tuple)->result) = value_of_cell(tuple);
    NEXT(tuple, THIS(tuple)->count.number)
    DISPATCH;
}
step_NEW:
    REG(THIS(new)->result) =
        observe_new(o, image_instruction(&o->m->image, pc)->operands[NEW_NAME]);
    NEXT(new, 0)
    DISPATCH;
step_SENDN:
    if (!observe_send(o, fp, pc))
        return NULL;
    NEXT(send, THIS(send)->count.number)
    DISPATCH;
step_SPAWNN:
step_PLACEN:
    observe_spawn(o, fp, pc, image_instruction(&o->m->image, pc)->opcode == OP_PLACE);
    NEXT(spawn, THIS(spawn)->count.number)
    DISPATCH;
step_LAUNCH:
    o->m->pc = pc;
    observe_launch(o, fp, pc);
    NEXT(launch, THIS(launch)->count.number)
    DISPATCH;
step_WAIT_N:
    observe_wait(o, fp, pc);
step_END:
    return bodies;

    ARITHMETIC_FAILURES
}

const void *const *observer_bodies(void) {
    return interpret(NULL, NULL);
}

bool observer_interpret(struct observer *o, struct frame *frame) {
    o->site = frame_marks(frame)->site;
    o->m->pc = frame->pc;
    o->lane = frame_marks(frame)->lane;
    o->spawned = 0;
    if (o->narrates)
        narrate_body(o, frame);
    return interpret(o, frame) != NULL;
}

static void print(struct observer *o, const char *bytes, size_t length) {
    output_message(&o->m->console->output, bytes, length);
}

struct observer *observer_new(struct machine *m, const struct driver *driver, struct frame *first) {
    const struct watch_options *options = m->options.observation.options;
    const struct program *program = m->image.program;
    struct observer *o = memory_allocate(1, sizeof *o);
    *o = (struct observer){.m = m,
                           .driver = driver,
                           .options = options,
                           .first = first,
                           .narrates = watch_narrates(options),
                           .print = print};
    o->names = memory_allocate(program->texts.count, sizeof *o->names);
    o->answers = memory_allocate(MACHINE_ARGUMENTS, sizeof *o->answers);
    o->diagram = options->diagram ? diagram_new() : NULL;
    pending_init(o);
    narrate_restart(o);
    *frame_marks(first) = (struct marks){.lane = LANE_PROGRAM};
    return o;
}

void observer_finish(struct observer *o) {
    pending_gather(o);
    if (o->options->stuck && o->m->status != STATUS_TROUBLE)
        stuck_report(o);
    if (o->diagram && !diagram_finish(o))
        machine_refuse(o->m, "cannot write %s: %s", o->options->diagram, strerror(errno));
}
