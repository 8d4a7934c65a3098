/* The lines of a C function, its operands and its jumps. */
#include "compiler/native/text.h"

#include <inttypes.h>
#include <stdio.h>

uint32_t code_word(const struct writer *w, uint32_t ahead) {
    return w->u.procedure->first + w->at + ahead;
}

const char *phase_name(enum phase phase) {
    return phase == PHASE_OWING ? "owing" : phase == PHASE_FREE ? "at" : "again";
}

void start_line(struct writer *w) {
    buffer_format(w->c, "%*s", (int)(4 * w->depth), "");
}

void write_line(struct writer *w, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    start_line(w);
    buffer_vformat(w->c, format, arguments);
    buffer_add_byte(w->c, '\n');
    va_end(arguments);
}

void open_block(struct writer *w, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    start_line(w);
    buffer_vformat(w->c, format, arguments);
    buffer_add_text(w->c, "{\n");
    va_end(arguments);
    w->depth++;
}

void close_block(struct writer *w) {
    w->depth--;
    write_line(w, "}");
}

void add_comment_text(struct buffer *c, const char *text) {
    for (char before = ' '; *text; before = *text++) {
        if ((before == '*' && *text == '/') || (before == '/' && *text == '*') ||
            (before == '?' && *text == '?'))
            buffer_add_byte(c, ' ');
        if (*text >= ' ' && *text <= '~')
            buffer_add_byte(c, *text);
        else if ((*text & 0xC0) != 0x80)
            buffer_add_byte(c, *text == '\t' ? ' ' : '.');
    }
}

struct piece_of_c piece(const char *format, ...) {
    struct piece_of_c out;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(out.text, sizeof out.text, format, arguments);
    va_end(arguments);
    return out;
}

struct piece_of_c register_name(const struct writer *w, uint32_t index) {
    return w->u.plan->large ? piece("fp->registers[%u]", index) : piece("r%u", index);
}

struct piece_of_c value_in(const struct writer *w, uint32_t operand) {
    if (!(operand & OPERAND_CONSTANT))
        return w->reals & register_bit(operand) ? piece("real_new(&m->heap, f%u)", operand)
                                                : register_name(w, operand);
    const struct constant *constant = &w->u.program->constants.items[operand & ~OPERAND_CONSTANT];
    if (constant->kind == CONSTANT_INTEGER)
        return piece("INTEGER(%" PRId64 ")", constant->number);
    if (constant->kind == CONSTANT_BOOLEAN)
        return piece("%s", constant->number ? "VALUE_TRUE" : "VALUE_FALSE");
    return piece("m->image.constants[%u]", operand & ~OPERAND_CONSTANT);
}

struct piece_of_c real_in(const struct writer *w, uint32_t operand) {
    if (operand & OPERAND_CONSTANT)
        return piece("REAL(0x%" PRIx64 ")",
                     (uint64_t)w->u.program->constants.items[operand & ~OPERAND_CONSTANT].number);
    return w->reals & register_bit(operand) ? piece("f%u", operand)
                                            : piece("real_of(%s)", register_name(w, operand).text);
}

void add_values(struct writer *w, const uint32_t *registers, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        buffer_format(w->c, ", %s", value_in(w, registers[i]).text);
}

void add_array(struct writer *w, const uint32_t *registers, uint32_t count) {
    buffer_format(w->c, "(value[]){%s", count ? value_in(w, registers[0]).text : "0");
    add_values(w, registers + (count > 0), count - (count > 0));
    buffer_format(w->c, "}, %u", count);
}

void write_boxing(struct writer *w, register_set registers) {
    for (register_set left = registers & w->reals; left; left &= left - 1) {
        uint32_t index = (uint32_t)__builtin_ctzll(left);
        write_line(w, "r%u = %s;", index, value_in(w, index).text);
    }
    w->reals &= ~registers;
}

void write_goto(struct writer *w, enum phase phase, uint32_t target) {
    register_set reals = w->reals;
    write_boxing(w, w->u.facts[target].live & ~w->u.facts[target].reals);
    w->reals = reals;
    if (target < w->from || target >= w->to) {
        write_line(w, "return %u;", target);
        return;
    }
    w->labelled[phase][target] = true;
    write_line(w, "goto %s%u;", phase_name(phase), target);
}
