#include "verify/observe/digest.h"

#include "support/status.h"
#include "verify/observe/cast.h"
#include "verify/observe/describe.h"
#include "verify/observe/diagram.h"
#include "verify/observe/story.h"

#include <inttypes.h>

enum { MOST_DRAWS_A_LINE = 12 };

void digest_flush(struct observer *o) {
    struct held_line *held = &o->held;
    if (!held->text.length)
        return;
    buffer_add_byte(&held->text, '\n');
    size_t length = held->text.length;
    held->text.length = 0;
    if (o->options->trace)
        o->print(o, held->text.bytes, length);
}

static void release_unless_replaying(struct observer *o) {
    if (!observer_replays(o))
        digest_flush(o);
}

/* Writes the line whose text is the observer's. `from` may be NO_LANE, and `at` may be NULL. */
static void write_line(struct observer *o, uint32_t from, uint32_t to,
                       const struct instruction *at) {
    digest_flush(o);
    struct buffer *out = &o->held.text;
    buffer_format(out, "%4" PRIu64 "  ", ++o->reductions);
    if (from != NO_LANE) {
        lanes_describe(o, from, out);
        buffer_add_text(out, " -> ");
    }
    lanes_describe(o, to, out);
    buffer_format(out, "  %s", o->line.bytes);
    if (at) {
        buffer_add_text(out, "  at ");
        describe_place(o, program_blame(o->m->image.program, at), out);
    }
    o->held.lane = lanes_owner(o, to);
    o->held.draws = 0;
    release_unless_replaying(o);
}

static const struct instruction *running_instruction(const struct observer *o) {
    return image_instruction(&o->m->image, o->m->pc);
}

/* A reply that a process gives itself is a call's return, and the library's own messages are its
 * business. A message that is hidden, or that opens a value, is no step in any trace. */
static bool is_folded(const struct observer *o, const struct marks *marks,
                      const struct instruction *send, const struct instruction *wait) {
    if (is_hidden(send) || is_of_value(o, wait) || (send && is_of_value(o, send)) ||
        cast_is_function(o, marks))
        return true;
    if (is_in_library(o, wait) && (!send || is_in_library(o, send)))
        return true;
    const char *channel = program_text(o->m->image.program, marks->name);
    return lanes_owner(o, marks->sender) == lanes_owner(o, marks->lane) &&
           (!*channel || (*awaiting_form(o, wait) && *channel != '('));
}

void digest_meeting(struct observer *o, const struct frame *frame, const struct instruction *send) {
    const struct marks *marks = frame_marks(frame);
    const struct instruction *method = image_instruction(&o->m->image, frame->pc + CODE_ARGUMENTS);
    const struct instruction *wait = observed_instruction(o, marks->wait);
    const struct instruction *answered = *awaiting_form(o, wait) ? wait : NULL;
    if (is_folded(o, marks, send, wait)) {
        if (o->diagram && answered)
            diagram_count(o, (struct loose_end){wait, o->lane, .count = -1});
        return;
    }
    buffer_truncate(&o->line, 0);
    if (!answered) {
        describe_channel(o, marks->name, marks->number, &o->line);
        buffer_add_byte(&o->line, '!');
    }
    size_t call = method->operands[METHOD_LABEL] == LABEL_REPLY || lanes_is_input(o, wait)
                      ? 0
                      : o->line.length;
    describe_taken(o, frame, method, send, &o->line);
    story_add(o,
              (struct untold){.kind = answered ? SCENE_REPLY : SCENE_MESSAGE,
                              .sender = marks->sender,
                              .place = story_place(o, method),
                              .cause = story_place(o, send)},
              o->line.bytes + call);
    if (o->diagram)
        diagram_arrow(o, marks->sender, o->lane, o->line.bytes + call, answered);
    if (answered)
        buffer_format(&o->line, "  answers `%s`", awaiting_form(o, wait));
    write_line(o, marks->sender, o->lane, send && !is_in_library(o, send) ? send : method);
}

void digest_request(struct observer *o, const struct instruction *send) {
    write_line(o, NO_LANE, o->lane, send);
    digest_flush(o);
}

static void tell_draw(struct observer *o, int64_t drawn) {
    struct held_line *held = &o->held;
    if (held->text.length && held->lane == lanes_owner(o, o->lane) &&
        held->draws < MOST_DRAWS_A_LINE) {
        buffer_format(&held->text, "%s%" PRId64, held->draws++ ? ", " : "  then draws ", drawn);
        return;
    }
    buffer_truncate(&o->line, 0);
    buffer_format(&o->line, "draws %" PRId64, drawn);
    write_line(o, NO_LANE, o->lane, NULL);
    held->draws = 1;
}

/* Pict and ABCL/ST print by primitives, with no message to `io`. */
static void tell_output(struct observer *o) {
    const struct instruction *at = running_instruction(o);
    buffer_truncate(&o->line, 0);
    buffer_add_text(&o->line, "prints ");
    describe_value(o, o->m->arguments[0], &o->line);
    story_add(
        o, (struct untold){.kind = SCENE_OUTSIDE, .sender = NO_LANE, .place = story_place(o, at)},
        o->line.bytes);
    if (o->diagram)
        diagram_arrow(o, o->lane, LANE_OUTSIDE, o->line.bytes, NULL);
    write_line(o, NO_LANE, o->lane, at);
}

bool digest_primitive(struct observer *o, enum primitive primitive, value *result) {
    bool draws = primitive == PRIMITIVE_random_below && integer_of(o->m->arguments[0]) > 1;
    if (primitive == PRIMITIVE_put_string || primitive == PRIMITIVE_put_text)
        tell_output(o);
    if (primitive == PRIMITIVE_timer_start)
        cast_set_timer(o, o->m->arguments[2]);
    if (!draws && primitive_has(primitive, TRAIT_SHARED))
        digest_flush(o);
    bool has_run = o->driver->primitive(o, primitive, result);
    if (draws && has_run)
        tell_draw(o, integer_of(*result));
    return has_run;
}

void digest_goal(struct observer *o, uint32_t lane, const struct instruction *wait) {
    buffer_truncate(&o->line, 0);
    buffer_add_text(&o->line, "sets ");
    lanes_describe(o, lane, &o->line);
    write_line(o, NO_LANE, o->lane, wait);
}

void digest_finish(struct observer *o) {
    if (o->options->folds && o->narrates && o->m->failure.length &&
        o->m->status != STATUS_TROUBLE) {
        buffer_truncate(&o->line, 0);
        buffer_add_text(&o->line, "fails");
        write_line(o, NO_LANE, o->lane, NULL);
    }
    digest_flush(o);
}
