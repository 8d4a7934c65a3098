/* The tyco-lsp command. */
#include "command/library.h"
#include "command/options.h"
#include "lsp/server.h"
#include "lsp/uri.h"

#include <signal.h>
#include <unistd.h>

static const struct usage usage = {
    FOR_SERVER,
    .before = "Usage: tyco-lsp [OPTION]...\n"
              "Serve an editor with the Language Server Protocol, on standard input and output.\n",
    .after = "Exit status: 0 after a shutdown request, 1 without one, 2 wrong usage.\n"
             "See tyco-lsp(1).\n",
    .column = 24,
};

/* What this allocates goes with the command's pool. */
static int run(struct command *c, int argc, char **argv) {
    int status;
    if (!options_read(c, &usage, argc, argv, &status))
        return status;
    if (optind != argc)
        return command_misuse(c, "unexpected argument '%s'", argv[optind]);
    signal(SIGPIPE, SIG_IGN);
    struct server_options options = {.input = STDIN_FILENO,
                                     .output = STDOUT_FILENO,
                                     .editor = c->editor,
                                     .library = path_identity(library_find(c->path))};
    VECTOR_EACH (folder, &c->folders)
        VECTOR_PUSH(&options.folders, *folder);
    return server_run(&options) ? STATUS_OK : STATUS_FAILED;
}

int main(int argc, char **argv) {
    return command_main("tyco-lsp", run, argc, argv);
}
