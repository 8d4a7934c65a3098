/* The language server. tyco-lsp(1) says what it does. */
#ifndef LSP_SERVER_H
#define LSP_SERVER_H

#include "support/vector.h"

#include <stdbool.h>
#include <sys/types.h>

struct server_options {
    int input, output;            /* descriptors */
    pid_t editor;                 /* the process with which the server is to end, or 0 */
    const char *library;          /* its folder, with no links or dots in the path */
    VECTOR(const char *) folders; /* where else imports are looked for */
};

/* Serves one editor until it says to exit or goes away. Returns whether it asked for a shutdown
 * first. Needs a memory guard. */
bool server_run(const struct server_options *options);

#endif
