/* The C for sending, spawning, waiting and looping. */
#ifndef COMPILER_NATIVE_PROCESS_H
#define COMPILER_NATIVE_PROCESS_H

#include "compiler/native/text.h"

/* The rare way out of a function with no `next`: one call of the machine, which fills a frame. */
void write_suspension(struct writer *w, uint32_t word, const char *channel, register_set live);

/* Saves the process in a frame that is ready at a word of `code`, and leaves the function. */
void write_pause(struct writer *w, uint32_t word, register_set live);

/* Records where the main process awaits a reply. */
void write_note(struct writer *w, const struct unit *u, uint32_t wait);

void write_wait(struct writer *w, uint32_t wait, const char *channel);

/* Goes on in a method, whose arguments are in the array `rest`, but for the `first` if it is given.
 */
void write_arrival(struct writer *w, uint32_t method, const char *first, const char *rest);

/* The arguments of a spawn become the parameters, all at once. */
void write_next_arguments(struct writer *w, const struct instruction *spawn);

void write_loop(struct writer *w, const struct instruction *spawn);

/* Writes the current instruction, and returns whether the next one can follow. */
bool write_process_step(struct writer *w, const struct instruction *instruction);

#endif
