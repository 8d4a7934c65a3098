#include "machine/observe/describe.h"

#include "machine/numbers.h"
#include "machine/text.h"
#include "support/real.h"

#include <inttypes.h>

enum { SHOWN_BYTES = 60, SHOWN_PARTS = 24 };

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
    const struct named_channel *channel = cell_of(v);
    switch (header_of(v)->kind) {
    case CELL_CHANNEL:
        if (header_of(v)->extra == CHANNEL_SERVICE)
            describe_channel(o, service_table(&channel->channel)->name, 1, out);
        else
            describe_channel(o, channel->name, channel->number, out);
        break;
    case CELL_STRING:
    case CELL_ROPE:
        buffer_add_quoted(out, text_bytes(o->m, v), text_length(v), SHOWN_BYTES);
        break;
    case CELL_REAL:
        buffer_add_text(out, real_format(real_of(v)).text);
        break;
    case CELL_ARRAY:
        buffer_format(out, "(array of %d)", header_of(v)->extra);
        break;
    default:
        buffer_add_text(out, header_of(v)->kind == CELL_HANDLE ? "(handle)" : "(timer)");
    }
}

static void describe_atom(const struct observer *o, value v, struct buffer *out) {
    if (value_is_cell(v))
        describe_cell(o, v, out);
    else if (v & 1)
        buffer_format(out, "%" PRId64, integer_of(v));
    else
        buffer_add_text(out, v == VALUE_TRUE ? "true" : v == VALUE_FALSE ? "false" : "[]");
}

void describe_value(const struct observer *o, value v, struct buffer *out) {
    struct {
        const struct tuple *tuple;
        size_t next;
    } open[SHOWN_PARTS];
    size_t depth = 0;
    for (int parts = 1;; parts++) {
        if (value_is_cell(v) && header_of(v)->kind == CELL_TUPLE) {
            buffer_add_byte(out, '[');
            open[depth].tuple = cell_of(v);
            open[depth++].next = 0;
        } else {
            describe_atom(o, v, out);
        }
        for (; depth > 0; depth--) {
            bool more = open[depth - 1].next + 1 < open[depth - 1].tuple->header.words;
            if (more && parts < SHOWN_PARTS)
                break;
            buffer_add_text(out, more ? " ...]" : "]");
        }
        if (depth == 0)
            return;
        buffer_add_text(out, open[depth - 1].next ? " " : "");
        v = open[depth - 1].tuple->items[open[depth - 1].next++];
    }
}

const struct instruction *awaited_by(const struct observer *o, const struct instruction *call) {
    if (!call || call->count == opcode_info(call->opcode)->fixed)
        return NULL;
    const struct program *program = o->m->image.program;
    const struct instruction *wait = call + 1;
    uint32_t channel = wait->count ? wait->operands[0] : 0;
    if (wait->opcode == OP_PLACE) {
        const struct instruction *place = wait;
        wait = procedure_code(program, &program->procedures.items[place->operands[0]]);
        channel = place->operands[1 + wait->operands[0]];
    }
    if (wait->opcode != OP_WAIT || !*awaiting_form(o, wait))
        return NULL;
    for (uint32_t i = opcode_info(call->opcode)->fixed; i < call->count; i++)
        if (call->operands[i] == channel)
            return wait;
    return NULL;
}

void describe_call(const struct observer *o, const char *label, const struct instruction *call,
                   const value *arguments, size_t count, struct buffer *out) {
    if (count && awaited_by(o, call) && value_is_cell(arguments[count - 1])) {
        const struct named_channel *last = cell_of(arguments[count - 1]);
        count -= last->channel.header.kind == CELL_CHANNEL &&
                 last->channel.header.extra != CHANNEL_SERVICE &&
                 !*program_text(o->m->image.program, last->name);
    }
    buffer_format(out, "%s[",
                  label == program_label(o->m->image.program, LABEL_REPLY) ? "" : label);
    for (size_t i = 0; i < count; i++) {
        buffer_add_text(out, i ? ", " : "");
        describe_value(o, arguments[i], out);
    }
    buffer_add_byte(out, ']');
}

void describe_send(const struct observer *o, const struct instruction *send, struct buffer *out) {
    uint32_t label = send->operands[1];
    buffer_format(
        out, "%s[%s]", label == LABEL_REPLY ? "" : program_label(o->m->image.program, label),
        send->count > opcode_info(OP_SEND)->fixed + (awaited_by(o, send) != NULL) ? "..." : "");
}
