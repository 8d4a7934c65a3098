/* The compiler as one call: from a source file to a program in memory. */
#ifndef COMPILER_COMPILE_H
#define COMPILER_COMPILE_H

#include "bytecode/program.h"
#include "compiler/language.h"

enum compile_goal { COMPILE_CODE, COMPILE_CHECK, COMPILE_TYPES, COMPILE_LISTING };

struct compile_options {
    const char *command;             /* for messages */
    const struct language *language; /* NULL to go by the file's suffix */
    const char *argv0;               /* to find the library by; may be NULL */
    VECTOR(const char *) folders;    /* to look for imports in */
    enum compile_goal goal;
    bool optimise;
    bool keep_folders; /* in the file names that run-time errors show */
    FILE *output, *messages;
};

/* Returns a command's status. The program is whole only if that is STATUS_OK; free it either way.
 */
int compile_file(const struct compile_options *options, const char *path, struct program *program);

/* The same, for a source that has already been read. */
int compile_bytes(const struct compile_options *options, const char *name, const char *bytes,
                  size_t length, struct program *program);

#endif
