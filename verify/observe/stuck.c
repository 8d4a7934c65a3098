#include "verify/observe/stuck.h"

#include "verify/observe/describe.h"
#include "verify/observe/narrate.h"
#include "verify/observe/sites.h"
#include "verify/observe/waiting.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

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

/* Counts are kept by instruction, so they outlive whatever the collector frees. A procedure that
 * has a caller belongs to the library, and is left out. */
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

static struct remark remark_on(struct observer *o, const struct frame *object, enum wait_kind kind,
                               struct arena *arena) {
    const struct instruction *wait = observed_instruction(o, frame_marks(object)->wait);
    struct place caller = procedure_of(o->m->image.program, wait)->caller;
    if (kind == WAIT_PART_WAY)
        return (struct remark){caller.line ? caller : wait->place,
                               "deadlock: this waits for another that waits for it"};
    buffer_truncate(&o->line, 0);
    buffer_add_text(&o->line, "unmet goal: ");
    describe_value(o, object->registers[goal_register(&o->m->image, object)], &o->line);
    return (struct remark){caller, arena_copy(arena, o->line.bytes, o->line.length)};
}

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

static void tell_waiting(struct observer *o, enum wait_kind kind) {
    waiter_list waiters = {0};
    VECTOR(struct remark) remarks = {0};
    struct arena arena = {0};
    waiting_find(o, kind, &waiters);
    if (kind == WAIT_PART_WAY)
        waiters.count = deadlock_among(waiting_uses(o), waiters.items, waiters.count);
    VECTOR_EACH (waiter, &waiters)
        VECTOR_PUSH(&remarks, remark_on(o, waiter->object, kind, &arena));
    if (remarks.count)
        print_remarks(o, remarks.items, remarks.count);
    arena_free(&arena);
    VECTOR_FREE(&remarks);
    VECTOR_FREE(&waiters);
}

/* A run that has failed or exited was cut short, and what waits then might have been served. */
void stuck_report(struct observer *o) {
    tell_all_pending(o);
    if (o->m->ran_out)
        tell_waiting(o, WAIT_PART_WAY);
    tell_waiting(o, WAIT_GOAL);
}
