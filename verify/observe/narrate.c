/* Writes the lines of --trace. A reduction is printed when its body starts, not when
 * its message and object meet, so that each line is followed by what it causes. */
#include "verify/observe/narrate.h"

#include "verify/observe/cast.h"
#include "verify/observe/describe.h"
#include "verify/observe/diagram.h"
#include "verify/observe/digest.h"
#include "verify/observe/receipts.h"
#include "verify/observe/story.h"

#include <inttypes.h>
#include <string.h>

void narrate_restart(struct observer *o) {
    o->reductions = 0;
    lanes_restart(o);
    table_free(&o->receipts);
    if (o->diagram)
        diagram_clear(o->diagram);
    memset(o->names, 0, o->m->image.program->texts.count * sizeof *o->names);
}

void narrate_print_line(struct observer *o) {
    digest_flush(o);
    buffer_add_byte(&o->line, '\n');
    o->print(o, o->line.bytes, o->line.length);
}

static void start_line(struct observer *o, const struct instruction *cause) {
    buffer_truncate(&o->line, 0);
    buffer_format(&o->line, "%4" PRIu64 "  ", ++o->reductions);
    if (cause)
        describe_place(o, cause->place, &o->line);
    buffer_add_text(&o->line, cause ? "  " : "(outside)  ");
}

static void end_line(struct observer *o, const struct instruction *cause) {
    const struct instruction *wait = awaited_by(o, cause);
    if (wait)
        buffer_format(&o->line, "  in `%s`", awaiting_form(o, wait));
    if (observer_replays(o)) {
        buffer_add_text(&o->line, "  by ");
        lanes_describe(o, o->lane, &o->line);
    }
    if (o->site != MAIN_SITE)
        buffer_format(&o->line, "  (site %u)", o->driver->site_number(o->site));
    if (o->options->trace)
        narrate_print_line(o);
}

static const char *unindented(const struct observer *o) {
    return o->line.bytes + strspn(o->line.bytes, " ");
}

void narrate_ending(struct observer *o, value site, const struct buffer *why) {
    if (!o->narrates)
        return;
    buffer_truncate(&o->line, 0);
    buffer_format(&o->line, "      site %u %s", o->driver->site_number(site),
                  why ? "fails: " : "is stopped");
    if (why)
        buffer_add(&o->line, why->bytes, why->length);
    story_add(o,
              (struct untold){.kind = SCENE_FAILURE,
                              .sender = NO_LANE,
                              .is_stop = !why,
                              .ended_site = o->driver->site_number(site)},
              unindented(o));
    if (o->diagram)
        diagram_mark(
            o, (struct row){why ? ROW_FAILURE : ROW_EVENT, o->lane, o->lane, unindented(o), NULL});
    if (o->options->trace)
        narrate_print_line(o);
}

void narrate_note(struct observer *o, value text, value key, value noted) {
    buffer_truncate(&o->line, 0);
    buffer_add_text(&o->line, "      note[");
    describe_value(o, key, &o->line);
    buffer_add_text(&o->line, ", ");
    describe_value(o, noted, &o->line);
    buffer_add_text(&o->line, "] for ");
    describe_value(o, text, &o->line);
    story_remark(o, (struct untold_remark){.kind = REMARK_NOTE, .from = o->lane, .to = o->lane},
                 unindented(o));
    if (o->diagram)
        diagram_mark(o, (struct row){ROW_EVENT, o->lane, o->lane, unindented(o), NULL});
    if (o->options->trace)
        narrate_print_line(o);
}

void narrate_mishap(struct observer *o, const struct named_channel *channel,
                    const struct message *message, const struct frame *taker, bool is_lost) {
    const struct instruction *send = message->header.extra == o->m->image.reply_selector
                                         ? NULL
                                         : observed_instruction(o, message->header.extra);
    buffer_truncate(&o->line, 0);
    buffer_add_text(&o->line, "      ");
    describe_channel(o, channel->name, channel->number, &o->line);
    buffer_add_byte(&o->line, '!');
    describe_message(o, send ? send->operands[SEND_LABEL] : LABEL_REPLY, send, message->arguments,
                     observed_arguments(message), &o->line);
    uint32_t from = observed_sender(message), to = frame_marks(taker)->lane;
    story_remark(o,
                 (struct untold_remark){
                     .kind = is_lost ? REMARK_LOST : REMARK_DUPLICATED, .from = from, .to = to},
                 unindented(o));
    buffer_add_text(&o->line, is_lost ? " is lost" : " is duplicated");
    if (o->diagram)
        diagram_mark(o, (struct row){is_lost ? ROW_NEVER_TAKEN : ROW_EVENT, from,
                                     is_lost ? to : from, unindented(o), NULL});
    if (is_lost)
        receipts_note_message(o, NULL, message->arguments, observed_arguments(message));
    if (o->options->trace)
        narrate_print_line(o);
}

static void narrate_instantiation(struct observer *o, const struct frame *frame,
                                  const struct instruction *spawn) {
    const struct program *program = o->m->image.program;
    if (!*program_text(program, program->procedures.items[spawn->operands[SPAWN_PROCEDURE]].name) ||
        is_of_value(o, spawn))
        return; /* the compiler's own, such as a loop */
    start_line(o, spawn);
    size_t call = o->line.length;
    buffer_add_text(&o->line, spawn->opcode == OP_LAUNCH ? "spawn " : "");
    describe_instantiation(o, spawn, frame->registers, &o->line);
    story_add(o,
              (struct untold){.kind = SCENE_CALL,
                              .is_of_library =
                                  is_in_library(o, image_instruction(&o->m->image, frame->pc)),
                              .sender = NO_LANE,
                              .place = story_place(o, image_instruction(&o->m->image, frame->pc)),
                              .cause = story_place(o, spawn)},
              o->line.bytes + call);
    end_line(o, spawn);
}

/* Whether the meeting is a value's being asked, or its answer to a call. */
static bool is_asking(const struct observer *o, const struct marks *marks,
                      const struct instruction *send, const struct instruction *wait) {
    return is_of_value(o, wait) ||
           (send && is_of_value(o, send) &&
            (*awaiting_form(o, wait) || !*program_text(o->m->image.program, marks->name)));
}

/* Whether the library talks to itself, or returns to or calls back the process that has called it.
 */
static bool is_of_library(const struct observer *o, const struct marks *marks,
                          const struct instruction *send, const struct instruction *wait) {
    if (marks->sender == marks->lane)
        return is_in_library(o, wait) || (send && is_in_library(o, send));
    return is_in_library(o, wait) && send && is_in_library(o, send);
}

static void narrate_meeting(struct observer *o, const struct frame *frame) {
    const struct image *image = &o->m->image;
    const struct marks *marks = frame_marks(frame);
    const struct instruction *send =
        marks->cause == image->reply_selector ? NULL : observed_instruction(o, marks->cause);
    if (o->options->folds) {
        digest_meeting(o, frame, send);
        return;
    }
    const struct instruction *method = image_instruction(image, frame->pc + CODE_ARGUMENTS);
    const struct instruction *wait = observed_instruction(o, marks->wait);
    if (is_hidden(send) || is_asking(o, marks, send, wait)) {
        if (o->diagram && *awaiting_form(o, wait))
            diagram_arrow(o, marks->lane, marks->lane, "", wait);
        return;
    }
    start_line(o, send);
    size_t channel = o->line.length;
    describe_channel(o, marks->name, marks->number, &o->line);
    buffer_add_byte(&o->line, '!');
    /* An arrow must name the channel if its lane does not. */
    size_t call = lanes_is_input(o, wait) ? channel : o->line.length;
    describe_taken(o, frame, method, send, &o->line);
    bool is_inner = is_of_library(o, marks, send, wait);
    story_add(o,
              (struct untold){.kind = *awaiting_form(o, wait) ? SCENE_REPLY : SCENE_MESSAGE,
                              .sender = marks->sender,
                              .is_of_library = is_inner,
                              .place = story_place(o, method),
                              .cause = story_place(o, send)},
              o->line.bytes + call);
    if (o->diagram && (!is_inner || *awaiting_form(o, wait)))
        diagram_arrow(o, is_inner ? marks->lane : marks->sender, marks->lane, o->line.bytes + call,
                      *awaiting_form(o, wait) ? wait : NULL);
    if (*awaiting_form(o, wait))
        buffer_format(&o->line, "  answers `%s` at ", awaiting_form(o, wait));
    else
        buffer_add_text(&o->line, "  taken at ");
    describe_place(o, method->place, &o->line);
    end_line(o, send);
}

void narrate_body(struct observer *o, const struct frame *frame) {
    const struct marks *marks = frame_marks(frame);
    if (lanes_are_kept(o) && o->lane >= LANE_FIRST_MADE && !lane_at(o, o->lane)->site)
        lane_at(o, o->lane)->site = observed_site_number(o);
    if (marks->wait)
        narrate_meeting(o, frame);
    else if (marks->cause && !o->options->folds)
        narrate_instantiation(o, frame, observed_instruction(o, marks->cause));
}

void narrate_request(struct observer *o, const struct channel *service, const union code *pc) {
    const struct instruction *send = image_instruction(&o->m->image, pc);
    if (o->options->folds)
        buffer_truncate(&o->line, 0);
    else
        start_line(o, send);
    describe_value(o, value_of_cell(service), &o->line);
    buffer_add_byte(&o->line, '!');
    size_t call = o->line.length;
    describe_message(o, send->operands[SEND_LABEL], send, o->m->arguments,
                     (size_t)STEP_AT(send, pc)->count.number, &o->line);
    story_add(
        o, (struct untold){.kind = SCENE_OUTSIDE, .sender = NO_LANE, .place = story_place(o, send)},
        o->line.bytes + call);
    if (o->diagram)
        diagram_arrow(o, o->lane, LANE_OUTSIDE, o->line.bytes + call, NULL);
    if (o->options->folds)
        digest_request(o, send);
    else
        end_line(o, send);
}
