/* The C for calls and their answers. */
#ifndef COMPILER_NATIVE_CALLS_H
#define COMPILER_NATIVE_CALLS_H

#include "compiler/native/process.h"

/* Data answers with the values in its own cell, so the call is a switch on its constructor. */
void write_data_cases(struct writer *w, const struct instruction *send,
                      const struct instruction *wait);

/* Writes the three instructions of a call. */
void write_c_call(struct writer *w);

void write_reply_use(struct writer *w, enum reply_use use);

#endif
