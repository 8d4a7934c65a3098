/* The interpreter for observed runs. It shares the code for arithmetic and jumps with the normal
 * one, does channels and processes by the functions here, and returns after each body. */
#include "verify/observe/observer.h"

#include "machine/outside/console.h"
#include "machine/run/compute.h"
#include "verify/observe/cast.h"
#include "verify/observe/describe.h"
#include "verify/observe/diagram.h"
#include "verify/observe/digest.h"
#include "verify/observe/narrate.h"
#include "verify/observe/pending.h"
#include "verify/observe/receipts.h"
#include "verify/observe/stuck.h"

#include <errno.h>
#include <string.h>

_Static_assert(sizeof(struct marks) <= OBSERVED_FRAME_WORDS * sizeof(value), "marks must fit");
_Static_assert(WORDS_FOR(sizeof(struct named_channel)) <= OBSERVED_CHANNEL_WORDS,
               "a value must have room to thaw");

bool is_of_value(const struct observer *o, const struct instruction *instruction) {
    return o->m->image.constructor_count &&
           procedure_of(o->m->image.program, instruction)->constructs;
}

void observe_count(struct observer *o, const struct named_channel *to, int32_t selector,
                   uint32_t sender, int change) {
    if (o->searches || selector == o->m->image.reply_selector || to->internal ||
        has_thawed(&to->channel) || is_of_value(o, observed_instruction(o, selector)))
        return;
    pending_count(o, to->home, selector, change);
    if (o->diagram)
        diagram_count(o, (struct loose_end){observed_instruction(o, selector), sender, to->name,
                                            to->number, change, to->home});
}

void *observe_allocate(struct observer *o, enum cell_kind kind, size_t words) {
    struct spare_cells *spare = o->spare;
    if (spare && words < COUNT_OF(spare->by_words) && spare->by_words[words].count) {
        struct header *cell = VECTOR_POP(&spare->by_words[words]);
        cell->kind = (uint8_t)kind;
        cell->extra = 0;
        return cell;
    }
    if (spare)
        spare->allocated += words;
    return heap_allocate(&o->m->heap, kind, words);
}

value observe_new(struct observer *o, uint32_t name) {
    struct named_channel *made = observe_allocate(o, CELL_CHANNEL, WORDS_FOR(sizeof *made));
    *made = (struct named_channel){.channel.header = made->channel.header,
                                   .name = name,
                                   .number = ++o->names[name],
                                   .home = o->site,
                                   .of_library = o->in_library};
    return value_of_cell(made);
}

static void unnumber(struct observer *o, value newest) {
    o->names[((const struct named_channel *)cell_of(newest))->name]--;
}

value observe_new_unnumbered(struct observer *o) {
    value made = observe_new(o, 0);
    unnumber(o, made);
    return made;
}

void observe_constructed(struct observer *o, struct frame *object, value site, bool waits) {
    int32_t wait = waits ? (int32_t)(object->pc - o->m->image.code) : 0;
    *frame_marks(object) = (struct marks){.wait = wait, .lane = o->lane, .site = site};
    if (waits)
        pending_count(o, site, wait, 1);
}

/* The channel is named after the value's label. */
void observe_thaw(struct observer *o, struct channel *cell, const struct frame *object) {
    const struct image *image = &o->m->image;
    uint32_t name = procedure_of(image->program, image_instruction(image, object->pc))->name;
    *(struct named_channel *)cell =
        (struct named_channel){.channel.header = {CELL_CHANNEL, cell->header.flags | FLAG_THAWED,
                                                  OBSERVED_CHANNEL_WORDS, 0},
                               .name = name,
                               .number = ++o->names[name],
                               .home = frame_marks(object)->site};
}

struct frame *observe_new_frame(struct observer *o, size_t words, const union code *pc) {
    struct frame *frame = observe_allocate(o, CELL_FRAME, words);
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
           arguments_taken(object, object->pc, count, OBSERVED_FRAME_WORDS) * sizeof(value));
    marks->cause = meeting->selector;
    marks->sender = (uint32_t)integer_of(meeting->arguments[count]);
    marks->name = channel->name;
    marks->number = channel->number;
    if (o->narrates)
        receipts_note_message(o, object, meeting->arguments, count);
    observe_count(o, channel, meeting->selector, marks->sender, -1);
    pending_count(o, marks->site, marks->wait, -1);
}

/* The values are copied, since the primitive that replies may still need the machine's arguments.
 */
void observer_reply(struct observer *o, value to, const value *arguments, size_t count) {
    for (size_t i = 0; i < count; i++)
        o->answers[i] = arguments[i];
    o->answers[count] =
        value_of_integer(o->narrates && o->options->folds ? cast_answerer(o, to) : LANE_OUTSIDE);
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
    if (primitive == PRIMITIVE_placeholder_for && value_is_data(o->m->arguments[0])) {
        *result = observe_new_unnumbered(o);
        return true;
    }
    if (o->narrates && o->options->folds)
        return digest_primitive(o, primitive, result);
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

/* Whether it is the channel that the body has just made for a call, which the source does not name.
 */
static bool is_unnamed_reply(const struct observer *o, value v) {
    return v && v == o->newest &&
           !*program_text(o->m->image.program, ((const struct named_channel *)cell_of(v))->name);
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
    if (value_is_data(value_of_cell(channel)) && is_unnamed_reply(o, m->arguments[0]))
        unnumber(o, o->newest);
    m->arguments[count] = value_of_integer(o->lane);
    o->driver->send(o, (struct meeting){channel, selector, m->arguments, count + 1}, FROM_BODY);
    return true;
}

static void observe_wait(struct observer *o, struct frame *frame, const union code *wait) {
    value channel = *frame_register(frame, STEP_AT(wait, wait)->channel.number);
    if (header_of(channel)->extra == CHANNEL_SERVICE)
        return;
    if (value_is_data(channel) && !value_stays(&o->m->image, channel))
        machine_refuse(o->m, "cannot watch or steer a program that puts an object in plain data");
    frame->pc = STEP_AT(wait, wait)->table.to;
    frame_marks(frame)->wait = (int32_t)(frame->pc - o->m->image.code);
    pending_count(o, frame_marks(frame)->site, frame_marks(frame)->wait, 1);
    if (lanes_are_kept(o))
        lanes_wait(o, frame, o->driver->channel_of(o, channel));
    o->driver->wait(o, frame, cell_of(channel));
}

/* If a value answers the wait at once, returns the entry of the method, with its parameters filled
 * in. Otherwise returns NULL. */
static const union code *observe_answer(struct observer *o, struct frame *fp,
                                        const union code *pc) {
    value reply = REG(THIS(wait)->channel);
    value asked =
        o->driver->take_answer && reply == o->newest ? o->driver->take_answer(o, reply) : 0;
    if (!asked)
        return NULL;
    const struct constructor *c = value_constructor(&o->m->image, asked);
    const union code *entry = THIS(wait)->table.to[c->slot.number].to;
    memcpy(frame_register(fp, entry[CODE_ARGUMENTS].number), data_items(asked),
           arguments_taken(fp, entry, constructor_count(c), OBSERVED_FRAME_WORDS) * sizeof(value));
    o->newest = 0;
    return entry;
}

/* Patterns jump to what their cases share by starting a procedure that has no name. */
static bool is_jump(struct observer *o, const struct instruction *spawn) {
    const struct program *program = o->m->image.program;
    const struct instruction *next = spawn + 1;
    if (next->opcode == OP_JUMP)
        next = procedure_code(program, procedure_of(program, next)) + next->operands[JUMP_TARGET];
    return o->driver->runs_on && next->opcode == OP_END &&
           !*program_text(program,
                          program->procedures.items[spawn->operands[SPAWN_PROCEDURE]].name) &&
           o->driver->runs_on(o);
}

/* Returns the new frame if the body is to run on in it, and otherwise NULL. */
static struct frame *observe_spawn(struct observer *o, struct frame *fp, const union code *pc) {
    const struct instruction *spawn = image_instruction(&o->m->image, pc);
    bool places = spawn->opcode == OP_PLACE;
    struct frame *child =
        observe_new_frame(o, THIS(spawn)->header.header.words, THIS(spawn)->entry.to);
    COPY_ARGUMENTS(child->registers, THIS(spawn)->arguments, THIS(spawn)->count.number)
    frame_marks(child)->cause = (int32_t)(pc - o->m->image.code);
    frame_marks(child)->site = o->site;
    frame_marks(child)->lane =
        lanes_are_kept(o) && !places ? lanes_spawn(o, pc, child->registers) : o->lane;
    if (o->narrates && awaited_by(o, spawn))
        receipts_note_start(o, child, list_length(spawn));
    if (places)
        observe_wait(o, child, child->pc);
    else if (is_jump(o, spawn))
        return child;
    else
        o->driver->start(o, child);
    return NULL;
}

/* A zeroed cell of the kind that the header says. */
static value observe_data(struct observer *o, const struct header *like) {
    const struct constructor *c = data_constructor(o->m->image.code, like);
    if (o->spare)
        o->spare->allocated += like->words;
    return data_new(&o->m->heap, &o->m->image, c);
}

static void observe_launch(struct observer *o, struct frame *fp, const union code *pc) {
    COPY_ARGUMENTS(o->m->arguments, THIS(launch)->arguments, THIS(launch)->count.number)
    o->driver->launch(o, pc, REG(THIS(launch)->site),
                      lanes_are_kept(o) ? lanes_launch(o, pc) : o->lane);
}

#define DISPATCH goto * pc->body
#define MACHINE o->m
#define BURN(amount) scheduler_burn(&o->m->scheduler, amount)
#define FAIL(message) machine_fail(o->m, o->m->pc = pc, message)

/* With no observer, only gives out the addresses of its labels. Otherwise it returns them if the
 * body has ended, and NULL if it was stopped. */
__attribute__((noinline)) static const void *const *interpret(struct observer *o,
                                                              struct frame *fp) {
#define X(name) [STEP_##name] = &&step_##name,
    static const void *const bodies[STEP_COUNT] = {COMPUTING_STEPS(X) X(PRIMITIVE) X(TUPLEN) X(
        DATAN) X(COPY) X(NEW) X(END) X(WAIT_N) X(SENDN) X(SPAWNN) X(PLACEN) X(LAUNCH)};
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
    struct tuple *tuple = observe_allocate(o, CELL_TUPLE, THIS(tuple)->header.header.words);
    COPY_ARGUMENTS(tuple->items, THIS(tuple)->items, THIS(tuple)->count.number)
    REG(THIS(tuple)->result) = value_of_cell(tuple);
    NEXT(tuple, THIS(tuple)->count.number)
    DISPATCH;
}
step_DATAN : {
    value data = observe_data(o, &THIS(tuple)->header.header);
    COPY_ARGUMENTS(data_items(data), THIS(tuple)->items, THIS(tuple)->count.number)
    REG(THIS(tuple)->result) = data;
    NEXT(tuple, THIS(tuple)->count.number)
    DISPATCH;
}
step_COPY : {
    value record = REG(THIS(move)->source), copy = observe_data(o, header_of(record));
    memcpy(data_items(copy), data_items(record), held_count(copy) * sizeof(value));
    REG(THIS(move)->result) = copy;
    NEXT(move, 0)
    DISPATCH;
}
step_NEW:
    REG(THIS(new)->result) = o->newest =
        observe_new(o, image_instruction(&o->m->image, pc)->operands[NEW_NAME]);
    NEXT(new, 0)
    DISPATCH;
step_SENDN:
    if (!observe_send(o, fp, pc))
        return NULL;
    NEXT(send, THIS(send)->count.number)
    DISPATCH;
step_SPAWNN:
step_PLACEN : {
    struct frame *next = observe_spawn(o, fp, pc);
    NEXT(spawn, THIS(spawn)->count.number)
    if (next) {
        o->m->frame = fp = next;
        pc = next->pc;
    }
    DISPATCH;
}
step_LAUNCH:
    o->m->pc = pc;
    observe_launch(o, fp, pc);
    NEXT(launch, THIS(launch)->count.number)
    DISPATCH;
step_WAIT_N : {
    const union code *method = observe_answer(o, fp, pc);
    if (method) {
        pc = method;
        DISPATCH;
    }
    observe_wait(o, fp, pc);
}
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
    if (o->narrates && o->options->folds && frame_marks(frame)->wait)
        cast_meet(o, frame);
    o->lane = frame_marks(frame)->lane;
    o->spawned = 0;
    o->newest = 0;
    if (o->narrates && !o->is_in_call)
        narrate_body(o, frame);
    o->m->frame = frame;
    bool has_ended = interpret(o, frame) != NULL;
    o->m->frame = NULL;
    return has_ended;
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
    digest_finish(o);
    pending_gather(o);
    if (o->options->stuck && o->m->status != STATUS_TROUBLE)
        stuck_report(o);
    if (o->diagram && !diagram_finish(o))
        machine_refuse(o->m, "cannot write %s: %s", o->options->diagram, strerror(errno));
}
