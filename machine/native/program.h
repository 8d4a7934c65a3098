/* What the C that the compiler writes hands to the machine. */
#ifndef MACHINE_NATIVE_PROGRAM_H
#define MACHINE_NATIVE_PROGRAM_H

#include "machine/memory/cell.h"

struct native_program {
    const char *tyb; /* the .tyb file, for its constants, names and places */
    size_t tyb_length;
    /* As in a loaded image, but with the addresses of C functions in place of steps. The first
     * words stand for one instruction each, and `origins` says where the rest come from. */
    const union code *code;
    size_t length;
    const uint32_t *origins;
    const union code *start;
    struct header start_header;
    int32_t reply_selector;
    const int32_t *constructors;
    size_t constructor_count;
    /* Only executables link the C compiler's unwinder, so the machine is given it here. */
    const struct unwinder *unwinder;
};

/* Runs the program as a command, and returns its exit status. */
int native_main(const struct native_program *program, int argc, char **argv);

#endif
