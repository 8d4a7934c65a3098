#include "machine/native/native.h"

#include <stdarg.h>

static void start_or_wait(struct machine *m, struct frame *frame, const union code *pc,
                          value channel) {
    if (channel == NO_CHANNEL)
        start(m, NULL, frame, pc);
    else
        native_wait(m, frame, channel, pc);
}

struct answer native_suspend(struct machine *m, struct frame *fp, size_t words,
                             const union code *pc, value channel, ...) {
    value reply = new_channel(m);
    va_list values;
    if (!fp)
        fp = new_frame(m, (uint16_t)words);
    va_start(values, channel);
    for (uint64_t live = pc[CODE_LIVE].constant; live; live &= live - 1) {
        value v = va_arg(values, value);
        fp->registers[__builtin_ctzll(live)] = v == NEW_REPLY ? reply : v;
    }
    va_end(values);
    start_or_wait(m, fp, pc, channel);
    return (struct answer){reply, AWAITED};
}

#define SENDER(count, parameters, ...)                                                     \
    void native_send##count parameters {                                                   \
        send_in_line(m, NULL, m->image.code, (int32_t)(selector - m->image.code), channel, \
                     (value[]){__VA_ARGS__}, count, ends_body, NULL, NULL, 0);             \
    }
SENDER(0, (SEND_PARAMETERS), 0)
SENDER(1, (SEND_PARAMETERS, value a), a)
SENDER(2, (SEND_PARAMETERS, value a, value b), a, b)
SENDER(3, (SEND_PARAMETERS, value a, value b, value c), a, b, c)
SENDER(4, (SEND_PARAMETERS, value a, value b, value c, value d), a, b, c, d)

void native_send(SEND_PARAMETERS, unsigned count, ...) {
    va_list values;
    va_start(values, count);
    for (unsigned i = 0; i < count; i++)
        m->arguments[i] = va_arg(values, value);
    va_end(values);
    send_in_line(m, NULL, m->image.code, (int32_t)(selector - m->image.code), channel, m->arguments,
                 count, ends_body, NULL, NULL, 0);
}

void native_spawn(struct machine *m, size_t words, const union code *pc, value channel,
                  unsigned count, ...) {
    struct frame *frame = new_frame(m, words);
    va_list values;
    va_start(values, count);
    for (unsigned i = 0; i < count; i++)
        frame->registers[i] = va_arg(values, value);
    va_end(values);
    start_or_wait(m, frame, pc, channel);
}

void native_wait(struct machine *m, struct frame *frame, value channel, const union code *table) {
    frame->pc = table;
    if (header_of(channel)->extra <= 0)
        channel_append(&m->heap, cell_of(channel), frame, QUEUED_OBJECT);
    else if (channel_has_message(cell_of(channel)))
        start(m, NULL, frame,
              frame_accept(frame, table, channel_take_message(cell_of(channel)), m->image.code));
    else
        channel_wait(m, frame, cell_of(channel));
}

struct answer native_question(struct machine *m, int32_t selector, value channel) {
    return ask(m, m->image.code, selector, channel, (value[]){0}, 0);
}

struct answer native_ask(struct machine *m, const union code *selector, value channel,
                         size_t count) {
    if (data_is_ready(header_of(channel)) && !m->scheduler.world.has_answers) {
        const struct constructor *constructor = data_constructor(m->image.code, header_of(channel));
        for (intptr_t i = 1; i < constructor->count.number; i++)
            m->arguments[i] = items_of(channel)[i];
        return (struct answer){items_of(channel)[0], (uintptr_t)constructor->label.number};
    }
    value reply = m->arguments[count] = new_channel(m);
    channel_send(m, cell_of(channel), (int32_t)(selector - m->image.code), m->arguments, count + 1,
                 FROM_END_OF_BODY);
    return (struct answer){reply, AWAITED};
}

value native_compare_strings(struct machine *m, const union code *at, value a, value b) {
    return strings_are_short(a, b) ? short_strings_order(a, b)
                                   : primitive(m, at, primitive_string_compare, (value[]){a, b}, 2);
}

/* A cell that is made in the old generation gets scanned even if it is dropped half filled. */
void *native_allocate(struct machine *m, struct header header) {
    struct header *cell = heap_allocate(&m->heap, header.kind, header.words);
    memset(cell + 1, 0, (header.words - 1U) * sizeof(value));
    cell->extra = header.extra;
    if (heap_is_due(&m->heap))
        scheduler_recall(&m->scheduler);
    return cell;
}

struct frame *native_run_pieces(struct machine *m, struct frame *fp, native_piece *const *pieces,
                                int instructions_each) {
    for (int at = (int)entry_of(fp)->at.number; at != ENDED;) {
        at = pieces[at / instructions_each](m, fp, at);
        scheduler_burn(&m->scheduler, 1);
    }
    return NULL;
}
