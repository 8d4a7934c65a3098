#include "verify/observe/describe.h"

#include "machine/memory/real.h"
#include "machine/memory/text.h"
#include "machine/primitives/numbers.h"
#include "machine/primitives/show.h"
#include "support/real.h"

#include <inttypes.h>

enum { SHOWN_BYTES = 60, SHOWN_PARTS = 24, SHOWN_DATA_BYTES = 120 };

void describe_place(const struct observer *o, struct place place, struct buffer *out) {
    buffer_format(out, "%s:%u:%u", program_text(o->m->image.program, place.file), place.line,
                  place.column);
}

void describe_channel(const struct observer *o, uint32_t name, uint32_t number,
                      struct buffer *out) {
    const char *text = program_text(o->m->image.program, name);
    buffer_add_text(out, *text ? text : "(reply)");
    if (number > 1)
        buffer_format(out, "#%u", number);
}

static void describe_cell(const struct observer *o, value v, struct buffer *out) {
    const struct named_channel *channel = o->driver->channel_of(o, v);
    switch (header_of(v)->kind) {
    case CELL_CHANNEL:
    case CELL_PROXY:
        if (channel)
            describe_channel(o, channel->name, channel->number, out);
        else if (value_is_proxy(v))
            buffer_add_text(out, "(data of another site)");
        else
            describe_channel(o, service_table(cell_of(v))->name, 1, out);
        break;
    case CELL_STRING:
    case CELL_ROPE:
    case CELL_VIEW:
        buffer_add_quoted(out, text_bytes(&o->m->heap, v), text_length(v), SHOWN_BYTES);
        break;
    case CELL_ARRAY:
        buffer_format(out, "(array of %d)", header_of(v)->extra);
        break;
    default:
        buffer_add_text(out, header_of(v)->kind == CELL_HANDLE ? "(handle)" : "(timer)");
    }
}

static void describe_atom(const struct observer *o, value v, struct buffer *out) {
    value site;
    bool is_site = o->driver->site_of(v, &site);
    if (is_site && site == MAIN_SITE)
        buffer_add_text(out, "(main site)");
    else if (is_site)
        buffer_format(out, "(site %u)", o->driver->site_number(site));
    else if (value_is_real(v))
        buffer_add_text(out, real_format(real_of(v)).text);
    else if (value_is_cell(v))
        describe_cell(o, v, out);
    else if (v & 1)
        buffer_format(out, "%" PRId64, integer_of(v));
    else
        buffer_add_text(out, v == VALUE_TRUE ? "true" : v == VALUE_FALSE ? "false" : "[]");
}

static void name_item(void *observer, value v, struct buffer *out) {
    describe_atom(observer, v, out);
}

static bool is_shown_as_data(value v) {
    return value_is_data(value_content(v)) || value_is_treap(v);
}

/* Values that are being shown: through a form, or else as a plain tuple. */
struct open {
    const value *next, *end;
    const char *form;
    bool begun;
};

static struct open open_tuple(const struct observer *o, const struct tuple *tuple) {
    struct open open = {tuple->items, tuple->items + tuple->header.words - 1, NULL, false};
    if (value_is_form(*open.next))
        open.form = program_text(o->m->image.program, form_of(*open.next++));
    return open;
}

static bool passes(const char **form, const char *mark) {
    bool found = strncmp(*form, mark, strlen(mark)) == 0;
    *form += found ? strlen(mark) : 0;
    return found;
}

/* Adds the text that comes before the next value, and returns true. If no further value is to be
 * shown, adds the closing text and returns false. */
static bool advance(struct open *open, bool has_room, struct buffer *out) {
    if (!open->form) {
        buffer_add_text(out, !open->begun ? "[" : open->next < open->end ? " " : "");
        open->begun = true;
        if (open->next < open->end && has_room)
            return true;
        buffer_add_text(out, open->next < open->end ? "...]" : "]");
        return false;
    }
    while (*open->form)
        if (passes(&open->form, FORM_SKIP))
            open->next += open->next < open->end;
        else if (!passes(&open->form, FORM_SHOW))
            buffer_add_byte(out, *open->form++);
        else if (open->next < open->end && has_room)
            return true;
        else
            buffer_add_text(out, "...");
    return false;
}

static void describe_values(const struct observer *o, const char *form, const value *values,
                            size_t count, struct buffer *out) {
    struct open open[SHOWN_PARTS + 1] = {{values, values + count, form, false}};
    for (size_t depth = 1, parts = 0; depth > 0;) {
        if (!advance(&open[depth - 1], parts < SHOWN_PARTS, out)) {
            depth--;
            continue;
        }
        value v = *open[depth - 1].next++;
        parts++;
        if (is_shown_as_data(v))
            value_show(o->m, v, out, SHOWN_DATA_BYTES, &(struct namer){(void *)o, name_item});
        else if (value_is_cell(v) && header_of(v)->kind == CELL_TUPLE)
            open[depth++] = open_tuple(o, cell_of(v));
        else
            describe_atom(o, v, out);
    }
}

void describe_value(const struct observer *o, value v, struct buffer *out) {
    describe_values(o, FORM_SHOW, &v, 1, out);
}

const struct instruction *awaited_by(const struct observer *o, const struct instruction *call) {
    if (!call || call->count == opcode_info(call->opcode)->fixed)
        return NULL;
    const struct program *program = o->m->image.program;
    const struct instruction *wait = call + 1;
    uint32_t channel = wait->opcode == OP_WAIT ? wait->operands[WAIT_CHANNEL] : 0;
    if (wait->opcode == OP_PLACE) {
        const struct instruction *place = wait;
        wait =
            procedure_code(program, &program->procedures.items[place->operands[SPAWN_PROCEDURE]]);
        channel = place->operands[SPAWN_ARGUMENTS + wait->operands[WAIT_CHANNEL]];
    }
    if (wait->opcode != OP_WAIT || !*awaiting_form(o, wait))
        return NULL;
    for (uint32_t i = opcode_info(call->opcode)->fixed; i < call->count; i++)
        if (call->operands[i] == channel)
            return wait;
    return NULL;
}

static void describe_arguments(const struct observer *o, const struct instruction *call,
                               const value *arguments, size_t count, struct buffer *out) {
    const struct named_channel *last =
        count && awaited_by(o, call) ? o->driver->channel_of(o, arguments[count - 1]) : NULL;
    count -= last && !*program_text(o->m->image.program, last->name);
    buffer_add_byte(out, '[');
    for (size_t i = 0; i < count; i++) {
        buffer_add_text(out, i ? ", " : "");
        describe_value(o, arguments[i], out);
    }
    buffer_add_byte(out, ']');
}

static const char *label_form(const struct program *program, uint32_t label) {
    return program_optional_text(program, program->labels.items[label].form);
}

void describe_message(const struct observer *o, uint32_t label, const struct instruction *send,
                      const value *arguments, size_t count, struct buffer *out) {
    const char *form = label_form(o->m->image.program, label);
    if (form) {
        describe_values(o, form, arguments, count, out);
        return;
    }
    buffer_add_text(out, label == LABEL_REPLY ? "" : program_label(o->m->image.program, label));
    describe_arguments(o, send, arguments, count, out);
}

void describe_instantiation(const struct observer *o, const struct instruction *spawn,
                            const value *arguments, struct buffer *out) {
    const struct program *program = o->m->image.program;
    const struct procedure *procedure =
        &program->procedures.items[spawn->operands[SPAWN_PROCEDURE]];
    const char *form = program_optional_text(program, procedure->form);
    buffer_add_text(out, form ? "" : program_text(program, procedure->name));
    if (form)
        describe_values(o, form, arguments, procedure->written, out);
    else
        describe_arguments(o, spawn, arguments, procedure->written, out);
}

void describe_send(const struct observer *o, const struct instruction *send, struct buffer *out) {
    uint32_t label = send->operands[SEND_LABEL];
    if (send_source(o, send))
        buffer_add_text(out, send_source(o, send));
    else if (label_form(o->m->image.program, label))
        describe_message(o, label, send, &(value){0}, 0, out);
    else
        buffer_format(
            out, "%s[%s]", label == LABEL_REPLY ? "" : program_label(o->m->image.program, label),
            send->count > opcode_info(OP_SEND)->fixed + (awaited_by(o, send) != NULL) ? "..." : "");
}

/* A default method keeps none of the message's arguments. */
void describe_taken(const struct observer *o, const struct frame *frame,
                    const struct instruction *method, const struct instruction *send,
                    struct buffer *out) {
    if (!is_default_method(o->m->image.program, method))
        describe_message(o, method->operands[METHOD_LABEL], send,
                         &frame->registers[method->operands[METHOD_FIRST]],
                         method->operands[METHOD_COUNT], out);
    else if (send)
        describe_send(o, send, out);
    else
        buffer_add_text(out, "[...]");
}
