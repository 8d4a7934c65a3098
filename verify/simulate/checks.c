#include "verify/simulate/checks.h"

#include "machine/core/data.h"
#include "machine/memory/text.h"
#include "machine/primitives/primitives.h"
#include "machine/primitives/treap.h"
#include "machine/run/interpreter.h"
#include "machine/site/links.h"
#include "verify/simulate/verdict.h"

#include <string.h>

enum { MOST_STEPS = 1 << 21, NOTE_VALUES = 2, BODY_BITS = 40, MOST_SETTLED = 64 };

/* Each of these services has a tuple in place of a table. A question is a run of a test, whose
 * service takes the answer. */
enum role { ROLE_GOAL, ROLE_ALWAYS, ROLE_QUESTION };
enum {
    ITEM_ROLE,
    ITEM_STATE, /* the number of a goal while it is open, or whether an Always has new notes */
    ITEM_TEXT,
    ITEM_TEST,
    ITEM_PLACE, /* the word of code that has made the Always */
    ITEM_NOTES,
    ITEMS
};

struct goal {
    struct ring member;
    struct buffer text;
};

struct program_checks {
    struct ring goals;    /* that are open, oldest first */
    struct table numbers; /* from the number of each to its struct */
    int64_t goals_made;
};

/* What the referee keeps for one site. The lists are of messages with one argument, and are roots.
 */
struct site_checks {
    void (*serve)(struct machine *, const struct channel *, int32_t, const value *, size_t);
    const struct far_hooks *real_far;
    struct far_hooks far;
    struct queue changed; /* each Always to which the latest body has sent a note */
    struct queue due;     /* questions that are yet to be asked */
    struct queue asked;   /* those that may still lack an answer */
    struct queue aside;   /* the frames that stand still while a test runs */
    struct queue held;    /* and those of the backlog */
    value body;           /* the mark of the latest note */
    value exit_status;    /* of an Exit that waits for the tests, or 0 */
    bool is_testing;
};

static struct world_program *program_running(const struct machine *m) {
    return program_of(m->options.system);
}

static value *items_of(value service) {
    const struct channel *channel = cell_of(service);
    bool is_ours = channel->header.kind == CELL_CHANNEL &&
                   channel->header.extra == CHANNEL_SERVICE &&
                   channel->last->header.kind == CELL_TUPLE;
    return is_ours ? ((struct tuple *)channel->last)->items : NULL;
}

static void set_item(struct machine *m, value service, size_t index, value item) {
    heap_barrier(&m->heap, ((struct channel *)cell_of(service))->last);
    items_of(service)[index] = item;
}

/* An object that waits at the channel is dropped. */
static void make_service(struct machine *m, struct channel *channel, const value items[ITEMS]) {
    struct tuple *tuple = heap_allocate(&m->heap, CELL_TUPLE, 1 + ITEMS);
    memcpy(tuple->items, items, ITEMS * sizeof(value));
    heap_barrier(&m->heap, channel);
    channel->header.extra = CHANNEL_SERVICE;
    channel->last = (struct cell *)tuple;
}

static void list_add(struct machine *m, struct queue *list, value service) {
    struct message *entry = heap_allocate(&m->heap, CELL_MESSAGE, message_words(1));
    entry->next = NULL;
    entry->arguments[0] = service;
    queue_push(&m->heap, list, entry);
}

static value list_first(const struct queue *list) {
    return ((const struct message *)list->first)->arguments[0];
}

static value list_take(struct queue *list) {
    return ((const struct message *)queue_take(list))->arguments[0];
}

/* Makes the machine's failure a fault of the run, even if a site would contain it. */
_Noreturn static void convict(struct machine *m) {
    verdict_fail(program_running(m), &m->failure);
    machine_stop(m, STATUS_FAILED);
}

static void add_text(struct machine *m, value text) {
    buffer_add(&m->failure, text_bytes(&m->heap, text), text_length(text));
}

/* ---- Goals. */

/* One that has been reached before its object is there is never open. */
static void open_goal(struct machine *m, struct channel *channel, value text) {
    struct world_program *program = program_running(m);
    if (program != program->world->test || channel->header.kind != CELL_CHANNEL ||
        channel->header.extra > 0)
        return;
    const char *bytes = text_bytes(&m->heap, text);
    struct memory_pool *pool = memory_switch_pool(&program->world->pool);
    if (!program->checks)
        program->checks = memory_allocate(1, sizeof *program->checks);
    struct goal *goal = memory_allocate(1, sizeof *goal);
    value number = value_of_integer(++program->checks->goals_made);
    buffer_add(&goal->text, bytes, text_length(text));
    ring_append(&program->checks->goals, &goal->member);
    table_at(&program->checks->numbers, number)->pointer = goal;
    memory_switch_pool(pool);
    make_service(m, channel, (value[ITEMS]){value_of_integer(ROLE_GOAL), number});
}

static void meet_goal(struct machine *m, value *items) {
    if (items[ITEM_STATE] == VALUE_FALSE)
        return;
    struct program_checks *checks = program_running(m)->checks;
    struct goal *goal = table_get(&checks->numbers, items[ITEM_STATE]).pointer;
    table_remove(&checks->numbers, items[ITEM_STATE]);
    ring_remove(&goal->member);
    buffer_free(&goal->text);
    memory_free(goal);
    items[ITEM_STATE] = VALUE_FALSE;
}

const struct buffer *checks_open_goal(const struct world_program *program) {
    struct ring *first = program->checks ? ring_first(&program->checks->goals) : NULL;
    return first ? &OWNER_OF(first, struct goal, member)->text : NULL;
}

/* ---- Notes. */

static void open_always(struct machine *m, struct channel *channel, value text, value test) {
    if (channel->header.kind != CELL_CHANNEL || channel->header.extra)
        machine_fail(m, m->pc, "check_always needs a channel with nothing at it");
    make_service(m, channel,
                 (value[ITEMS]){value_of_integer(ROLE_ALWAYS), VALUE_FALSE, text, test,
                                value_of_integer(m->pc - m->image.code), EMPTY_DICT});
}

/* What tells the running body from all others of its program. */
static value body_mark(const struct machine *m) {
    uint64_t site = m->site ? m->site->number : 0;
    return value_of_integer((int64_t)((site << BODY_BITS) + scheduler_reductions(&m->scheduler)));
}

/* The body that has sent the latest notes is over, so each dict that it has changed is due a test.
 */
static void close_body(struct machine *m) {
    while (m->checks->changed.first) {
        value always = list_take(&m->checks->changed), items[ITEMS];
        items_of(always)[ITEM_STATE] = VALUE_FALSE;
        memcpy(items, items_of(always), sizeof items);
        items[ITEM_ROLE] = value_of_integer(ROLE_QUESTION);
        struct channel *question = heap_allocate(&m->heap, CELL_CHANNEL, CHANNEL_WORDS);
        make_service(m, question, items);
        list_add(m, &m->checks->due, value_of_cell(question));
    }
}

static void take_note(struct machine *m, value always, const value *arguments, size_t count) {
    if (count < NOTE_VALUES)
        machine_fail(m, m->pc, "a note needs a key and a value");
    value body = count > NOTE_VALUES ? arguments[NOTE_VALUES] : body_mark(m);
    value put[] = {items_of(always)[ITEM_NOTES], arguments[0], arguments[1]};
    if (body != m->checks->body)
        close_body(m);
    m->checks->body = body;
    m->pc = &m->image.code[integer_of(items_of(always)[ITEM_PLACE])];
    set_item(m, always, ITEM_NOTES, primitive_dict_put(m, put));
    if (items_of(always)[ITEM_STATE] == VALUE_FALSE)
        list_add(m, &m->checks->changed, always);
    items_of(always)[ITEM_STATE] = VALUE_TRUE;
    m->scheduler.world.has_answers = true;
    scheduler_recall(&m->scheduler);
}

/* ---- Tests. */

/* The message ends with the text of the Always, between those words, and then with its dict. */
_Noreturn static void fail_test(struct machine *m, value question, const char *before,
                                const char *after) {
    const value *items = items_of(question);
    m->pc = &m->image.code[integer_of(items[ITEM_PLACE])];
    value notes = primitive_value_text(m, &items[ITEM_NOTES]);
    if (!m->failure.length)
        machine_locate(m, m->pc, &m->failure);
    buffer_add_text(&m->failure, before);
    add_text(m, items[ITEM_TEXT]);
    buffer_format(&m->failure, "%s: ", after);
    add_text(m, notes);
    convict(m);
}

static void take_answer(struct machine *m, value question, value answer) {
    if (answer != VALUE_TRUE && items_of(question)[ITEM_STATE] == VALUE_FALSE)
        fail_test(m, question, "", "");
    items_of(question)[ITEM_STATE] = VALUE_TRUE;
}

static bool poll_nothing(void *context, int milliseconds) {
    (void)context, (void)milliseconds;
    return false;
}

static void serve_nothing(void *context) {
    (void)context;
}

/* Runs the frames that are ready until there are none. Returns false if one of them has failed. */
static bool run_alone(struct machine *m) {
    jmp_buf *outer = m->stop, here;
    volatile bool has_ended = false;
    m->stop = &here;
    if (setjmp(here) == 0) {
        scheduler_allow(&m->scheduler, MOST_STEPS, 0);
        interpreter_run(m);
        has_ended = true;
    }
    m->stop = outer;
    return has_ended;
}

/* A function that is busy with another caller answers later, among the program's own processes. */
static void ask(struct machine *m, value question) {
    struct site_checks *checks = m->checks;
    struct queue *asked = &checks->asked;
    while (asked->first && items_of(list_first(asked))[ITEM_STATE] == VALUE_TRUE)
        list_take(asked);
    list_add(m, asked, question);
    value call[] = {items_of(question)[ITEM_NOTES], question};
    channel_send(m, cell_of(items_of(question)[ITEM_TEST]), m->image.reply_selector, call,
                 COUNT_OF(call), FROM_BODY);
    bool has_ended = run_alone(m);
    question = ((struct message *)asked->last)->arguments[0]; /* it may have moved */
    if (!has_ended && (!m->failure.length || m->out_of_memory))
        machine_stop(m, m->status);
    if (!has_ended && program_running(m)->world->fault.length)
        machine_stop(m, m->status);
    if (!has_ended)
        fail_test(m, question, ", in the test of \"", "\"");
    if (m->scheduler.stop == STOP_PAUSED && items_of(question)[ITEM_STATE] == VALUE_FALSE)
        fail_test(m, question, "over two million steps are taken by the test of \"", "\"");
}

static void set_aside(struct machine *m) {
    struct scheduler *s = &m->scheduler;
    queue_append(&m->heap, &m->checks->aside, scheduler_take_group(s));
    queue_append(&m->heap, &m->checks->aside, s->queue);
    s->queue = (struct queue){0};
}

static bool only_waits(const struct machine *m, const struct frame *frame) {
    const struct program *program = m->image.program;
    const struct instruction *next = image_instruction(&m->image, frame->pc);
    return next->opcode == OP_WAIT &&
           next == procedure_code(program, procedure_of(program, next)) &&
           header_of(frame->registers[next->operands[WAIT_CHANNEL]])->extra <= 0;
}

/* A function of the test may be ready, and have yet to wait at its channel. Letting the first few
 * such frames do that changes nothing else. */
static void settle_functions(struct machine *m) {
    struct queue *aside = &m->checks->aside, others = {0};
    for (int i = 0; i < MOST_SETTLED && aside->first; i++) {
        struct frame *frame = queue_take(aside);
        frame->header.flags &= (uint8_t)~FLAG_JOINED;
        if (only_waits(m, frame))
            scheduler_enqueue(&m->scheduler, frame);
        else
            queue_push(&m->heap, &others, frame);
    }
    queue_append(&m->heap, &others, *aside);
    *aside = others;
    if (m->scheduler.queue.first && !run_alone(m))
        machine_stop(m, m->status);
}

/* Leaves the scheduler with nothing to run, and nothing to wait for. */
static void isolate(struct machine *m) {
    struct scheduler *s = &m->scheduler;
    m->checks->is_testing = true;
    m->checks->held = s->backlog.held;
    s->backlog = (struct backlog){.is_off = true};
    s->lottery = NULL;
    s->holding = NULL;
    s->world.poll = poll_nothing;
    s->world.serve = serve_nothing;
    set_aside(m);
}

/* This ends the turn. The tests' steps do not count towards the next pause. */
static void run_tests(struct machine *m) {
    struct site_checks *checks = m->checks;
    struct scheduler *s = &m->scheduler;
    if (s->backlog.crowded)
        backlog_hold(s);
    if (s->holding)
        queue_append(&m->heap, s->holding, scheduler_take_group(s));
    const struct scheduler before = *s;
    isolate(m);
    settle_functions(m);
    for (close_body(m); checks->due.first; close_body(m))
        ask(m, list_take(&checks->due));
    set_aside(m);
    scheduler_release(s, &checks->aside);
    s->queued = before.queued + 1;
    s->lottery = before.lottery;
    s->world = before.world;
    s->world.has_requests = true; /* a test that has an effect may have made one */
    s->backlog = before.backlog;
    s->backlog.held = checks->held;
    checks->held = (struct queue){0};
    s->next_tick = before.next_tick;
    s->wait_until = before.wait_until;
    uint64_t spent = scheduler_fuel_used(s) - scheduler_fuel_used(&before);
    if (__builtin_add_overflow(before.pause_at, spent, &s->pause_at))
        s->pause_at = UINT64_MAX;
    scheduler_interrupt(s);
    checks->is_testing = false;
}

static void miss_answers(struct machine *m) {
    while (m->checks->asked.first) {
        value question = list_take(&m->checks->asked);
        if (items_of(question)[ITEM_STATE] == VALUE_FALSE)
            fail_test(m, question, "no answer comes from the test of \"", "\"");
    }
}

void checks_finish(struct world_program *program) {
    if (program->machine->checks && program->machine->ran_out)
        machine_attempt(program->machine, miss_answers);
}

static bool has_untested_notes(const struct machine *m) {
    return m->checks && !m->checks->is_testing &&
           (m->checks->changed.first || m->checks->due.first);
}

/* ---- What stands in for the machine's own functions. */

static void serve(struct machine *m, const struct channel *service, int32_t selector,
                  const value *arguments, size_t count) {
    value *items = items_of(value_of_cell(service));
    if (!items)
        m->checks->serve(m, service, selector, arguments, count);
    else if (integer_of(items[ITEM_ROLE]) == ROLE_GOAL)
        meet_goal(m, items);
    else if (integer_of(items[ITEM_ROLE]) == ROLE_ALWAYS)
        take_note(m, value_of_cell(service), arguments, count);
    else
        take_answer(m, value_of_cell(service), count ? arguments[0] : VALUE_FALSE);
}

static void after_body(void *context) {
    struct machine *m = context;
    data_answer_all(m);
    if (!has_untested_notes(m))
        return;
    run_tests(m);
    if (m->checks->exit_status)
        primitive_exit(m, &m->checks->exit_status);
}

/* No other site is running, so this may look into the home's heap. */
static value *far_items(const struct channel *channel) {
    if (channel->header.extra != CHANNEL_FAR)
        return NULL;
    const struct link *link = import_of(channel)->link;
    const struct site *home = link->home;
    if (link->kind != LINK_CHANNEL || home->agent || site_has_ended(home) || !home->machine)
        return NULL;
    return items_of(value_of_cell(link->entry.cell));
}

static void send_far(struct machine *m, struct channel *channel, int32_t selector,
                     const value *arguments, size_t count, bool may_hold) {
    value *items = far_items(channel);
    if (items && integer_of(items[ITEM_ROLE]) == ROLE_GOAL) {
        meet_goal(m, items);
    } else if (items && integer_of(items[ITEM_ROLE]) == ROLE_ALWAYS && count == NOTE_VALUES) {
        value note[] = {arguments[0], arguments[1], body_mark(m)};
        m->checks->real_far->send(m, channel, selector, note, COUNT_OF(note), may_hold);
    } else {
        m->checks->real_far->send(m, channel, selector, arguments, count, may_hold);
    }
}

static void attach(struct machine *m) {
    if (m->checks || !program_running(m)->has_checks)
        return;
    struct site_checks *checks = m->checks = memory_allocate(1, sizeof *checks);
    heap_add_queue(&m->heap, &checks->changed);
    heap_add_queue(&m->heap, &checks->due);
    heap_add_queue(&m->heap, &checks->asked);
    heap_add_queue(&m->heap, &checks->aside);
    heap_add_queue(&m->heap, &checks->held);
    checks->serve = m->serve;
    m->serve = serve;
    m->scheduler.world.answer = after_body;
    if (m->far) {
        checks->real_far = m->far;
        checks->far = *m->far;
        checks->far.send = send_far;
        m->far = &checks->far;
    }
}

/* A program that makes no goal and no Always keeps the machine's own functions. */
static value check(struct machine *m, enum primitive primitive, const value *arguments) {
    switch (primitive) {
    case PRIMITIVE_goal_open:
    case PRIMITIVE_check_always:
        program_running(m)->has_checks = true;
        attach(m);
        if (primitive == PRIMITIVE_goal_open) {
            open_goal(m, cell_of(arguments[0]), arguments[1]);
            return 0;
        }
        open_always(m, cell_of(arguments[0]), arguments[1], arguments[2]);
        return VALUE_TRUE;
    case PRIMITIVE_check_sometimes:
        verdict_sometimes(program_running(m)->world, m, arguments);
        return 0;
    case PRIMITIVE_exit:
        if (has_untested_notes(m) && !m->checks->exit_status)
            m->checks->exit_status = arguments[0];
        return value_of_boolean(has_untested_notes(m));
    default:
        machine_locate(m, m->pc, &m->failure);
        add_text(m, arguments[0]);
        convict(m);
    }
}

const struct referee checks_referee = {attach, check};
