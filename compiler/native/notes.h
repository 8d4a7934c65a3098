/* The C by which a run-time error finds its callers; see machine/native/unwind.h. */
#ifndef COMPILER_NATIVE_NOTES_H
#define COMPILER_NATIVE_NOTES_H

#include "compiler/native/text.h"

/* Comes before the C of the current instruction, which must not jump. Returns whether close_note
 * must follow. */
bool open_note(struct writer *w);

/* The current instruction, for C that fails in line and so needs no note. */
struct piece_of_c step_owing(const struct writer *w);

/* Comes before the C call that starts at the current instruction. */
void open_call_note(struct writer *w);

void close_note(struct writer *w);

#endif
