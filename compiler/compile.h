/* The compiler as one call: from the bytes of a source to a program in memory. */
#ifndef COMPILER_COMPILE_H
#define COMPILER_COMPILE_H

#include "bytecode/program.h"
#include "compiler/language.h"

enum compile_goal {
    COMPILE_CODE,
    COMPILE_CHECK,
    COMPILE_TYPES,
    COMPILE_SIGNATURES,
    COMPILE_LISTING,
    COMPILE_DESUGAR,
    COMPILE_TESTS,
    COMPILE_C
};

struct compile_options {
    const struct language *language; /* NULL to go by the file's suffix */
    struct search_path path;
    offer_list offers;
    enum compile_goal goal;
    const char *test; /* TyCO: the test of a library that is to be the program, or NULL */
    bool optimise;
    bool keeps_checks;   /* optimised code keeps its notes, and the other calls of check.tyco */
    bool core_only;      /* TyCO: reject what the Core-TyCO report lacks */
    bool keep_folders;   /* in the file names that run-time errors show */
    bool wants_released; /* make the program's `released` even if its steps are the same */
    struct sink output;  /* for types, listings, sources and C */
    struct sink imports; /* gets the path of each imported file, in one piece */
    struct listener listener;  /* for diagnostics */
    struct recorder *recorder; /* gets the names, and at the end the sources; may be NULL */
};

/* The language that a source of that name is read as. */
const struct language *compile_language(const struct compile_options *options, const char *name);

/* Returns false if the program is rejected. Free it either way. The sinks and the listener may be
 * called on another thread, while this one waits. */
bool compile_bytes(const struct compile_options *options, const char *name, const char *bytes,
                   size_t length, struct program *program);

/* Only parses the source and its imports. Returns whether they could be checked. */
bool compile_parses(const struct compile_options *options, const char *name, const char *bytes,
                    size_t length);

/* Only parses and checks, for a recorder whose `place` is set. */
void compile_names(const struct compile_options *options, const char *name, const char *bytes,
                   size_t length);

#endif
