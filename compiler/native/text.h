/* The lines of a C function, its operands and its jumps. */
#ifndef COMPILER_NATIVE_TEXT_H
#define COMPILER_NATIVE_TEXT_H

#include "compiler/native/writer.h"

/* A short piece of C. */
struct piece_of_c {
    char text[80];
};

/* The word of `code` for the current instruction, or for a later one. */
uint32_t code_word(const struct writer *w, uint32_t ahead);

const char *phase_name(enum phase phase);

void start_line(struct writer *w);

__attribute__((format(printf, 2, 3))) void write_line(struct writer *w, const char *format, ...);

__attribute__((format(printf, 2, 3))) void open_block(struct writer *w, const char *format, ...);

void close_block(struct writer *w);

/* Adds text to a C comment, whatever it holds. Nothing in it may open or close a comment, make a
 * trigraph, continue the line, or change the direction of writing. */
void add_comment_text(struct buffer *c, const char *text);

__attribute__((format(printf, 1, 2))) struct piece_of_c piece(const char *format, ...);

/* The register as a C variable. */
struct piece_of_c register_name(const struct writer *w, uint32_t index);

/* What an operand holds, as a value. */
struct piece_of_c value_in(const struct writer *w, uint32_t operand);

/* What an operand holds, as a double. */
struct piece_of_c real_in(const struct writer *w, uint32_t operand);

/* Adds ", v" for each of the registers. */
void add_values(struct writer *w, const uint32_t *registers, uint32_t count);

/* Adds the registers as an array and its length. */
void add_array(struct writer *w, const uint32_t *registers, uint32_t count);

/* Makes values of those among the registers that are doubles. */
void write_boxing(struct writer *w, register_set registers);

/* Goes to an instruction. `reals` stays as it is, for what follows a conditional jump. */
void write_goto(struct writer *w, enum phase phase, uint32_t target);

#endif
