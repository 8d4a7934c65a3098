/* Gathers and prints the calls that await a failing process. It allocates nothing on the way, so it
 * works however deep the recursion is, and however little memory is left. */
#include "machine/core/callers.h"

#include "machine/core/machine.h"
#include "machine/process/channel.h"

#include <inttypes.h>

static bool is_same_place(struct place a, struct place b) {
    return a.file == b.file && a.line == b.line && a.column == b.column;
}

static void add_place(struct callers *c, struct place place) {
    bool is_left_out = c->bypasses || !place.line;
    c->bypasses = !place.line;
    if (is_left_out)
        return;
    /* An error in the library is reported at the user's call, which needs no note as well. */
    bool is_told = is_same_place(place, c->error);
    c->error = (struct place){0};
    if (is_told)
        return;
    uint32_t i = 0;
    while (i < c->count && !is_same_place(c->calls[i].place, place))
        i++;
    if (i == LIMIT_CALLERS) {
        c->others++;
        return;
    }
    c->count += i == c->count;
    c->calls[i].place = place;
    c->calls[i].times++;
}

static void add_calls(struct callers *c, const struct program *program,
                      const struct instruction *instruction) {
    for (uint32_t call = instruction->callers; call; call = program->calls.items[call - 1].outer)
        add_place(c, program->calls.items[call - 1].place);
}

void callers_add(struct machine *m, const struct instruction *instruction) {
    add_calls(&m->callers, m->image.program, instruction);
}

/* A reply is a channel, or the caller's frame in the place of one. */
static const struct frame *waiter_at(value reply) {
    const struct header *cell = value_is_cell(reply) ? header_of(reply) : NULL;
    if (cell && cell->kind == CELL_FRAME)
        return cell_of(reply);
    bool is_awaited = cell && cell->kind == CELL_CHANNEL && cell->extra < 0;
    return is_awaited ? (const struct frame *)channel_first(cell_of(reply)) : NULL;
}

/* Brent's test: the frame that was met at the last power of two is remembered. */
static bool comes_round(struct callers *c, const struct frame *frame) {
    if (frame == c->landmark)
        return true;
    c->frames++;
    if (!(c->frames & (c->frames - 1)))
        c->landmark = frame;
    return false;
}

value callers_pass(struct callers *c, const struct machine *m, const struct frame *frame) {
    value reply = 0;
    const struct instruction *wait =
        comes_round(c, frame) ? NULL : m->unwinder->waiting(m, frame, &reply);
    if (wait)
        add_calls(c, m->image.program, wait);
    return reply;
}

void callers_follow(struct callers *c, const struct machine *m, value reply) {
    if (!m->unwinder)
        return;
    if (m->unwinder->follow) {
        m->unwinder->follow(c, m, reply);
        return;
    }
    for (const struct frame *frame; (frame = waiter_at(reply));)
        reply = callers_pass(c, m, frame);
    c->far_reply = value_is_proxy(reply) ? reply : 0;
}

void callers_begin(struct machine *m, const union code *pc) {
    m->callers = (struct callers){0};
    if (pc)
        m->callers.error = program_blame(m->image.program, image_instruction(&m->image, pc));
}

void callers_print(const struct callers *c, const struct program *program, struct buffer *text) {
    for (uint32_t i = 0; i < c->count; i++) {
        struct place place = c->calls[i].place;
        buffer_format(text, "%s:%u:%u: note: called from here", program_text(program, place.file),
                      place.line, place.column);
        if (c->calls[i].times > 1)
            buffer_format(text, ", %" PRIu64 " times", c->calls[i].times);
        if (c->others && i + 1 == c->count)
            buffer_format(text, ", and from %" PRIu64 " more further out", c->others);
        buffer_add_byte(text, '\n');
    }
}
