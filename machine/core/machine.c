/* The ways in which a run stops early. They record the message, and leave by a longjmp to
 * machine_attempt; machine/machine.c prints it. */
#include "machine/core/machine.h"

#include <stdarg.h>

void machine_stop(struct machine *m, int status) {
    m->status = status;
    longjmp(*m->stop, 1);
}

void machine_locate(const struct machine *m, const union code *pc, struct buffer *text) {
    buffer_truncate(text, 0);
    if (pc) {
        struct place place = program_blame(m->image.program, image_instruction(&m->image, pc));
        buffer_format(text,
                      "%s:%u:%u: run-time error: ", program_text(m->image.program, place.file),
                      place.line, place.column);
    } else {
        buffer_format(text, "%s: ", m->options.command);
    }
}

void machine_fail(struct machine *m, const union code *pc, const char *format, ...) {
    machine_locate(m, pc, &m->failure);
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&m->failure, format, arguments);
    va_end(arguments);
    callers_begin(m, pc);
    machine_fail_owing(m, pc && m->unwinder ? m->unwinder->failing(m, pc) : 0);
}

void machine_fail_owing(struct machine *m, value reply) {
    callers_follow(&m->callers, m, reply);
    machine_stop(m, STATUS_FAILED);
}

void machine_refuse(struct machine *m, const char *format, ...) {
    buffer_truncate(&m->failure, 0);
    buffer_format(&m->failure, "%s: ", m->options.command);
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&m->failure, format, arguments);
    va_end(arguments);
    machine_stop(m, STATUS_TROUBLE);
}

#define HEAP_LIMIT "the heap has outgrown its limit of %zu bytes; "

void machine_fail_heap_limit(struct machine *m, const struct channel *longest) {
    size_t limit = m->options.max_heap;
    int32_t count = longest ? longest->header.extra : 0;
    if (count < -1)
        machine_fail(m, ((struct frame *)longest->last)->pc - 1,
                     HEAP_LIMIT "the longest queue holds %d objects, and is fed here", limit,
                     -count);
    if (count <= 1)
        machine_fail(m, m->pc,
                     HEAP_LIMIT "no queue is long, so processes or data like this fill it", limit);
    const union code *selector = &m->image.code[longest->last->header.extra];
    const struct instruction *send = image_instruction(&m->image, selector);
    if (selector == &m->image.code[m->image.reply_selector])
        machine_fail(m, m->pc, HEAP_LIMIT "the longest queue holds %d replies from outside", limit,
                     count);
    machine_fail(m, selector,
                 HEAP_LIMIT "the longest queue, `%s`, holds %d messages, and is fed here", limit,
                 program_text(m->image.program, send->operands[SEND_NAME]), count);
}

struct attempt {
    struct machine *m;
    void (*work)(struct machine *m);
    bool finished;
};

static void run_attempt(void *context) {
    struct attempt *attempt = context;
    jmp_buf stop;
    attempt->m->stop = &stop;
    if (setjmp(stop) == 0) {
        attempt->work(attempt->m);
        attempt->finished = true;
    }
}

static void report_exhaustion(struct machine *m) {
    machine_fail(m, m->pc, HEAP_EXHAUSTED);
}

bool machine_attempt(struct machine *m, void (*work)(struct machine *m)) {
    struct attempt attempt = {m, work, false};
    if (!memory_guard(&m->pool, run_attempt, &attempt)) {
        m->out_of_memory = true;
        m->status = STATUS_FAILED;
        memory_guard(&m->pool, run_attempt, &(struct attempt){m, report_exhaustion, false});
    }
    return attempt.finished;
}
