#include "verify/observe/judge.h"

#include "machine/core/send.h"
#include "machine/load/operands.h"
#include "machine/memory/text.h"
#include "machine/primitives/function.h"
#include "support/status.h"
#include "verify/observe/sometimes.h"

#include <string.h>

enum { MOST_BODIES = 1 << 21 };

/* The copy of a function is a tuple, in a list of such. It starts with the word of code at which
 * the function starts itself again. */
enum { COPY_RESTART, COPY_NEXT, COPY_ARGUMENTS };

/* The test runs as if in a site of its own, which tells its channels from the program's. */
#define TEST_SITE VALUE_TRUE

/* The messages, or the objects, that wait at one channel. */
struct waiting_cells {
    struct cell *first, *last;
};

struct judge {
    struct observer inner; /* comes first, so that the driver can find the rest */
    struct observer *outer;
    VECTOR(struct frame *) ready;
    VECTOR(struct question) questions;
    VECTOR(struct waiting_cells) queues;
    struct table owned; /* from a channel or an array to its queue, plus one */
    value reply, answer;
    bool has_answered;
};

/* Functions. */

static bool spawns_as_it_was(const struct instruction *spawn, uint32_t unwritten) {
    for (uint32_t i = 0; i < list_length(spawn); i++)
        if (spawn->operands[SPAWN_ARGUMENTS + i] != i || i >= unwritten)
            return false;
    return true;
}

/* A function is one method, which starts its procedure again with the same arguments. Returns the
 * instruction that does so, or NULL for any other procedure. */
static const struct instruction *restart_of(const struct program *program,
                                            const struct procedure *procedure) {
    const struct instruction *code = procedure_code(program, procedure);
    uint32_t unwritten = UINT32_MAX; /* the registers below this one are as they came */
    const struct instruction *restart = NULL;
    if (code->opcode != OP_WAIT || code->count != WAIT_METHODS + 1)
        return NULL;
    for (const struct instruction *at = code; at < code + procedure->count; at++) {
        if ((at->opcode == OP_SPAWN || at->opcode == OP_PLACE) &&
            &program->procedures.items[at->operands[SPAWN_PROCEDURE]] == procedure) {
            if (!spawns_as_it_was(at, unwritten))
                return NULL;
            restart = at;
        }
        for (uint32_t i = 0; i < at->count; i++)
            if (operand_writes(at, i) && at->operands[i] < unwritten)
                unwritten = at->operands[i];
    }
    return restart;
}

static const struct procedure *procedure_running(const struct observer *o,
                                                 const struct frame *frame) {
    return procedure_of(o->m->image.program, image_instruction(&o->m->image, frame->pc));
}

/* The frame may be about to wait, waiting, or about to run the method. */
value judge_function_of(const struct observer *o, const struct frame *frame) {
    const struct program *program = o->m->image.program;
    const struct procedure *procedure = procedure_running(o, frame);
    const struct instruction *code = procedure_code(program, procedure);
    return image_instruction(&o->m->image, frame->pc) <= code + 1 && restart_of(program, procedure)
               ? frame->registers[code->operands[WAIT_CHANNEL]]
               : 0;
}

static value copy_function(struct observer *o, const struct frame *frame, value next) {
    const struct procedure *procedure = procedure_running(o, frame);
    struct tuple *copy =
        heap_allocate(&o->m->heap, CELL_TUPLE, 1 + COPY_ARGUMENTS + procedure->arity);
    const struct instruction *restart = restart_of(o->m->image.program, procedure);
    int32_t word = 0;
    while (observed_instruction(o, word) != restart)
        word++;
    copy->items[COPY_RESTART] = value_of_integer(word);
    copy->items[COPY_NEXT] = next;
    memcpy(copy->items + COPY_ARGUMENTS, frame->registers, procedure->arity * sizeof(value));
    return value_of_cell(copy);
}

value judge_copy_functions(struct observer *o, value test, const struct table *frames) {
    VECTOR(value) pending = {0};
    struct table seen = {0};
    value copies = VALUE_FALSE;
    VECTOR_PUSH(&pending, test);
    while (pending.count) {
        value v = VECTOR_POP(&pending);
        if (value_is_closed(&o->m->image, v) || table_at(&seen, v)->number++)
            continue;
        const struct frame *frame = table_get(frames, v).pointer;
        if (frame)
            v = copies = copy_function(o, frame, copies);
        for (size_t i = frame ? COPY_ARGUMENTS : 0;
             (frame || value_is_compound(v)) && i < held_count(v); i++)
            VECTOR_PUSH(&pending, data_items(v)[i]);
    }
    VECTOR_FREE(&pending);
    table_free(&seen);
    return copies;
}

/* The driver. */

_Noreturn static void forbid(struct observer *o, const char *deed) {
    machine_fail(o->m, o->m->pc, "a test may only compute, but this %s", deed);
}

static void own(struct judge *j, value cell) {
    VECTOR_PUSH(&j->queues, {0});
    table_at(&j->owned, cell)->number = j->queues.count;
}

static struct waiting_cells *queue_of(struct judge *j, struct channel *channel) {
    value v = value_of_cell(channel);
    if (!table_get(&j->owned, v).number) {
        if (!is_plain_channel(v) || ((struct named_channel *)channel)->home != TEST_SITE)
            forbid(&j->inner, "uses a channel that the test has not made, and that is no function");
        own(j, v);
    }
    return &j->queues.items[table_get(&j->owned, v).number - 1];
}

/* Queues a message or an object, or lets it meet the oldest partner. */
static void add_cell(struct judge *j, struct channel *channel, struct cell *cell) {
    struct waiting_cells *queue = queue_of(j, channel);
    struct cell *other = queue->first;
    cell->next = NULL;
    if (!other || other->header.kind == cell->header.kind) {
        *(other ? &queue->last->next : &queue->first) = cell;
        queue->last = cell;
        return;
    }
    queue->first = other->next;
    bool is_object = cell->header.kind == CELL_FRAME;
    struct frame *object = (struct frame *)(is_object ? cell : other);
    struct message *message = (struct message *)(is_object ? other : cell);
    observe_meet(&j->inner, object,
                 &(struct meeting){channel, message->header.extra, message->arguments,
                                   observed_arguments(message) + 1});
    VECTOR_PUSH(&j->ready, object);
}

static void driver_send(struct observer *o, struct meeting sent, enum send_origin origin) {
    struct judge *j = (struct judge *)o;
    (void)origin;
    if (value_of_cell(sent.channel) == j->reply) {
        j->answer = j->has_answered ? j->answer : sent.arguments[0];
        j->has_answered = true;
    } else if (sent.channel->header.kind == CELL_DATA) {
        VECTOR_PUSH(&j->questions,
                    {sent.channel, sent.selector, 2, {sent.arguments[0], sent.arguments[1]}});
    } else {
        struct message *message =
            heap_allocate(&o->m->heap, CELL_MESSAGE, MESSAGE_WORDS + sent.count);
        message->header.extra = sent.selector;
        memcpy(message->arguments, sent.arguments, sent.count * sizeof(value));
        add_cell(j, sent.channel, (struct cell *)message);
    }
}

static void answer(struct observer *o, struct question question) {
    struct machine *m = o->m;
    const struct constructor *c = value_constructor(&m->image, value_of_cell(question.cell));
    size_t count = constructor_count(c);
    memcpy(m->arguments, data_items(value_of_cell(question.cell)), count * sizeof(value));
    m->arguments[count] = question.arguments[1];
    driver_send(o,
                (struct meeting){cell_of(question.arguments[0]),
                                 (int32_t)(&c->slot - m->image.code), m->arguments, count + 1},
                FROM_BODY);
}

static void driver_wait(struct observer *o, struct frame *frame, struct channel *channel) {
    add_cell((struct judge *)o, channel, (struct cell *)frame);
}

static void driver_start(struct observer *o, struct frame *frame) {
    VECTOR_PUSH(&((struct judge *)o)->ready, frame);
}

static void driver_launch(struct observer *o, const union code *pc, value site, uint32_t lane) {
    (void)pc, (void)site, (void)lane;
    forbid(o, "spawns a process");
}

/* A primitive that is shared only for the sake of its arrays may use those of the test. */
static void check_sharing(struct judge *j, enum primitive primitive) {
    const value *arguments = j->inner.m->arguments;
    const char *letters = primitive_info(primitive)->signature;
    bool has_array = false;
    for (size_t i = 0; i < strcspn(letters, ">@"); i++) {
        if (!strchr("AKIS", letters[i]))
            continue;
        has_array = true;
        if (!table_get(&j->owned, arguments[i]).number)
            forbid(&j->inner, "uses an array that the test has not made");
    }
    if (!has_array && primitive != PRIMITIVE_fail && primitive != PRIMITIVE_fail_assertion)
        forbid(&j->inner, "has an effect");
}

static bool driver_primitive(struct observer *o, enum primitive primitive, value *result) {
    struct judge *j = (struct judge *)o;
    const char *answers = strchr(primitive_info(primitive)->signature, '>');
    if (primitive == PRIMITIVE_check_sometimes)
        sometimes_note(j->outer);
    else if (!answers || primitive_has(primitive, TRAIT_OUTSIDE | TRAIT_QUEUES | TRAIT_SITES |
                                                      TRAIT_CORES | TRAIT_CHECK))
        forbid(o, "has an effect");
    if (primitive_has(primitive, TRAIT_SHARED))
        check_sharing(j, primitive);
    *result = primitive_function(primitive)(o->m, o->m->arguments);
    if (answers[1] && strchr("AKIS", answers[1]))
        own(j, *result);
    return true;
}

static struct named_channel *driver_channel_of(const struct observer *o, value v) {
    (void)o;
    return value_is_cell(v) && is_plain_channel(v) ? cell_of(v) : NULL;
}

static const struct driver driver = {.send = driver_send,
                                     .wait = driver_wait,
                                     .start = driver_start,
                                     .launch = driver_launch,
                                     .primitive = driver_primitive,
                                     .channel_of = driver_channel_of};

/* Running a test. */

/* The inner observer keeps books of its own, which nobody reads. */
struct judge *judge_new(struct observer *o) {
    const struct program *program = o->m->image.program;
    struct judge *j = memory_allocate(1, sizeof *j);
    j->outer = o;
    j->inner = (struct observer){
        .m = o->m,
        .driver = &driver,
        .options = o->options,
        .searches = true,
        .names = memory_allocate(program->texts.count, sizeof *o->names),
        .pending = memory_allocate(program->instructions.count, sizeof *o->pending)};
    return j;
}

static void start_function(struct judge *j, value copy) {
    const struct image *image = &j->inner.m->image;
    const value *items = data_items(copy);
    const union code *pc = &image->code[integer_of(items[COPY_RESTART])];
    struct frame *frame = observe_new_frame(&j->inner, STEP_AT(spawn, pc)->header.header.words,
                                            STEP_AT(spawn, pc)->entry.to);
    memcpy(frame->registers, items + COPY_ARGUMENTS,
           (held_count(copy) - COPY_ARGUMENTS) * sizeof(value));
    frame_marks(frame)->site = TEST_SITE;
    own(j, judge_function_of(&j->inner, frame));
    VECTOR_PUSH(&j->ready, frame);
}

static void run(struct judge *j, const value *always) {
    struct observer *o = &j->inner;
    j->ready.count = j->questions.count = j->queues.count = 0;
    j->has_answered = false;
    table_free(&j->owned);
    o->site = TEST_SITE;
    for (value copy = always[ALWAYS_FUNCTIONS]; copy != VALUE_FALSE;
         copy = data_items(copy)[COPY_NEXT])
        start_function(j, copy);
    j->reply = observe_new(o, 0);
    value call[] = {always[ALWAYS_NOTES], j->reply, value_of_integer(0)};
    driver_send(o,
                (struct meeting){cell_of(always[ALWAYS_TEST]), o->m->image.reply_selector, call,
                                 COUNT_OF(call)},
                FROM_BODY);
    for (size_t next = 0; j->ready.count || j->questions.count; next++) {
        if (next == MOST_BODIES)
            machine_fail(o->m, o->m->pc, "a test must end within %d steps", MOST_BODIES);
        if (j->questions.count)
            answer(o, VECTOR_POP(&j->questions));
        else
            observer_interpret(o, VECTOR_POP(&j->ready));
    }
}

/* Returns false if the test has failed. */
static bool attempt(struct judge *j, const value *always) {
    struct machine *m = j->inner.m;
    jmp_buf *outer = m->stop, here;
    volatile bool has_ended = false;
    m->stop = &here;
    if (setjmp(here) == 0) {
        run(j, always);
        has_ended = true;
    }
    m->stop = outer;
    return has_ended;
}

void judge_test(struct judge *j, const value *always) {
    struct machine *m = j->inner.m;
    const union code *place = m->pc = &m->image.code[integer_of(always[ALWAYS_PLACE])];
    bool has_ended = attempt(j, always);
    if (has_ended && j->has_answered && j->answer == VALUE_TRUE)
        return;
    if (!has_ended && (m->out_of_memory || m->status != STATUS_FAILED))
        machine_stop(m, m->status);
    m->pc = place;
    value notes = primitive_value_text(m, &always[ALWAYS_NOTES]), text = always[ALWAYS_TEXT];
    if (!has_ended) {
        buffer_add_text(&m->failure, ", in the test of ");
    } else {
        machine_locate(m, place, &m->failure);
        buffer_add_text(&m->failure, j->has_answered ? "" : "no answer comes from the test of ");
    }
    j->outer->broke_invariant = has_ended && j->has_answered;
    const char *quote = j->outer->broke_invariant ? "" : "\"";
    buffer_format(&m->failure, "%s%.*s%s: %.*s", quote, (int)text_length(text),
                  text_bytes(&m->heap, text), quote, (int)text_length(notes),
                  text_bytes(&m->heap, notes));
    machine_stop(m, STATUS_FAILED);
}
