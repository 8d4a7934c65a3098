#include "verify/observe/stuck.h"

#include "verify/observe/describe.h"
#include "verify/observe/narrate.h"
#include "verify/observe/pending.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* An open goal, or an object that waits part-way. */
struct note {
    const struct instruction *wait;
    value site, home;       /* of the object, and of its channel */
    const char *goal;       /* what to say, or NULL */
    struct blocked blocked; /* unless it is a goal */
};

struct waiting {
    struct uses *uses;
    VECTOR(struct note) notes;
    channel_numbers sends;
    struct arena texts;
};

const struct uses *waiting_uses(struct observer *o) {
    if (!o->waiting) {
        o->waiting = memory_allocate(1, sizeof *o->waiting);
        o->waiting->uses = uses_find(o);
    }
    return o->waiting->uses;
}

bool stuck_follows(struct observer *o, const struct frame *object) {
    enum wait_kind kind = uses_object_kind(waiting_uses(o), object);
    return kind == WAIT_PART_WAY || kind == WAIT_GOAL;
}

static uint64_t number_of(const struct observer *o, value v) {
    const struct named_channel *channel = o->driver->channel_of(o, v);
    return channel ? table_pair(channel->name, channel->number) : 0;
}

void stuck_note(struct observer *o, struct waiter waiter) {
    const struct frame *object = waiter.object;
    enum wait_kind kind = uses_object_kind(waiting_uses(o), object);
    struct waiting *w = o->waiting;
    struct note note = {.wait = observed_instruction(o, frame_marks(object)->wait),
                        .site = frame_marks(object)->site,
                        .home = waiter.channel->home};
    if (kind == WAIT_PART_WAY) {
        note.blocked = deadlock_describe(o, w->uses, waiter, number_of, &w->sends);
        VECTOR_PUSH(&w->notes, note);
    } else if (kind == WAIT_GOAL && !waiter.channel->is_sent_to) {
        buffer_truncate(&o->line, 0);
        buffer_add_text(&o->line, "unmet goal: ");
        describe_value(o, object->registers[goal_register(&o->m->image, object)], &o->line);
        note.goal = arena_copy(&w->texts, o->line.bytes, o->line.length);
        VECTOR_PUSH(&w->notes, note);
    }
}

static void print_times(struct observer *o, int64_t count) {
    if (count > 1)
        buffer_format(&o->line, " (%" PRId64 " times)", count);
    narrate_print_line(o);
}

static void tell_pending(struct observer *o, const struct instruction *instruction, int64_t count) {
    const struct program *program = o->m->image.program;
    bool sends = instruction->opcode == OP_SEND;
    if (count <= 0 || (sends ? is_hidden(instruction) : !pending_is_awaited(o, instruction)))
        return;
    buffer_truncate(&o->line, 0);
    describe_place(o, instruction->place, &o->line);
    if (sends && send_source(o, instruction)) {
        buffer_format(&o->line, ": never taken: the message `%s`", send_source(o, instruction));
    } else if (sends) {
        buffer_format(&o->line, ": never taken: the message `%s!",
                      program_text(program, instruction->operands[SEND_NAME]));
        describe_send(o, instruction, &o->line);
        buffer_add_byte(&o->line, '`');
    } else {
        buffer_format(&o->line, ": stuck: `%s` still awaits its reply",
                      awaiting_form(o, instruction));
    }
    print_times(o, count);
}

/* A procedure that has a caller belongs to the library, and is left out. */
static void tell_all_pending(struct observer *o) {
    const struct program *program = o->m->image.program;
    for (int sends = 0; sends < 2; sends++)
        VECTOR_EACH (procedure, &program->procedures)
            for (size_t i = procedure->first; i < procedure->first + procedure->count; i++)
                if (!procedure->caller.line &&
                    (program->instructions.items[i].opcode == OP_SEND) == sends)
                    tell_pending(o, &program->instructions.items[i], o->pending[i]);
}

/* What is to be said about one object. */
struct remark {
    struct place place; /* line 0 if it is not known */
    const char *text;
};

typedef VECTOR(struct remark) remark_list;

static int compare_remarks(const void *one, const void *other) {
    const struct remark *a = one, *b = other;
    if (a->place.file != b->place.file)
        return a->place.file < b->place.file ? -1 : 1;
    if (a->place.line != b->place.line)
        return a->place.line < b->place.line ? -1 : 1;
    if (a->place.column != b->place.column)
        return a->place.column < b->place.column ? -1 : 1;
    return strcmp(a->text, b->text);
}

/* Prints them in the order of the source, with one line for those that are the same. */
static void print_remarks(struct observer *o, struct remark *remarks, size_t count) {
    qsort(remarks, count, sizeof *remarks, compare_remarks);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && compare_remarks(&remarks[first], &remarks[end]) == 0)
            end++;
        buffer_truncate(&o->line, 0);
        if (remarks[first].place.line) {
            describe_place(o, remarks[first].place, &o->line);
            buffer_add_text(&o->line, ": ");
        }
        buffer_add_text(&o->line, remarks[first].text);
        print_times(o, (int64_t)(end - first));
    }
}

/* Those of a site that has ended are left out. */
static void find_deadlocks(struct observer *o, remark_list *remarks) {
    VECTOR(struct blocked) all = {0};
    VECTOR(const struct instruction *) waits = {0};
    VECTOR_EACH (note, &o->waiting->notes)
        if (!note->goal && !site_is_over(o, note->site) && !site_is_over(o, note->home)) {
            VECTOR_PUSH(&all, note->blocked);
            VECTOR_PUSH(&waits, note->wait);
        }
    if (all.count)
        deadlock_mark(all.items, all.count, o->waiting->sends.items);
    for (size_t i = 0; i < all.count; i++) {
        struct place caller = procedure_of(o->m->image.program, waits.items[i])->caller;
        if (all.items[i].is_deadlocked)
            VECTOR_PUSH(remarks, {caller.line ? caller : waits.items[i]->place,
                                  "deadlock: this waits for another that waits for it"});
    }
    VECTOR_FREE(&all);
    VECTOR_FREE(&waits);
}

/* A goal stays open when its site ends. */
static void find_goals(struct observer *o, remark_list *remarks) {
    VECTOR_EACH (note, &o->waiting->notes)
        if (note->goal)
            VECTOR_PUSH(remarks, {program_blame(o->m->image.program, note->wait), note->goal});
}

static void tell(struct observer *o, void (*find)(struct observer *o, remark_list *remarks)) {
    remark_list remarks = {0};
    if (o->waiting)
        find(o, &remarks);
    if (remarks.count)
        print_remarks(o, remarks.items, remarks.count);
    VECTOR_FREE(&remarks);
}

static bool has_open_goal(const struct observer *o) {
    if (o->waiting)
        VECTOR_EACH (note, &o->waiting->notes)
            if (note->goal)
                return true;
    return false;
}

/* A run that has failed or exited was cut short, and what waits then might have been served. The
 * replay of a test is judged as the search has judged it. */
void stuck_report(struct observer *o) {
    bool is_judged = o->options->is_test && o->options->replay;
    if (is_judged && o->m->status == STATUS_OK && has_open_goal(o))
        o->m->status = STATUS_FAILED;
    if (!is_judged || o->m->ran_out)
        tell_all_pending(o);
    if (o->m->ran_out)
        tell(o, find_deadlocks);
    tell(o, find_goals);
}
