/* The tyco-lsp command. */
#include "command/library.h"
#include "command/options.h"
#include "lsp/server.h"
#include "lsp/uri.h"

#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { OPTION_STDIO = 's', OPTION_CLIENT = 'c' };

static int help(void) {
    fputs("Usage: tyco-lsp [OPTION]...\n"
          "Serve an editor with the Language Server Protocol, on standard input and output.\n\n"
          "  -I, --include=FOLDER  look for imports in FOLDER too\n"
          "      --clientProcessId=PID\n"
          "                        exit once the editor, which is that process, has ended\n"
          "      --stdio           do nothing; some editors always give it\n"
          "      --help            print this help\n"
          "      --version         print the version\n\n"
          "Exit status: 0 after a shutdown request, 1 without one, 2 wrong usage.\n"
          "See tyco-lsp(1).\n",
          stdout);
    return STATUS_OK;
}

static int serve(const struct command *c, struct server_options *options) {
    signal(SIGPIPE, SIG_IGN);
    options->library = path_identity(library_find(c->path));
    return server_run(options) ? STATUS_OK : STATUS_FAILED;
}

static bool parse_process(const char *text, pid_t *process) {
    char *end;
    long long number = strtoll(text, &end, 10);
    *process = (pid_t)number;
    return !*end && number > 0 && number <= INT_MAX;
}

/* What this allocates goes with the command's pool. */
static int run(struct command *c, int argc, char **argv) {
    static const struct option names[] = {
        {"include", required_argument, NULL, 'I'},
        {"stdio", no_argument, NULL, OPTION_STDIO},
        {"clientProcessId", required_argument, NULL, OPTION_CLIENT},
        COMMON_LONG_OPTIONS,
        {0}};
    struct server_options options = {.input = STDIN_FILENO, .output = STDOUT_FILENO};
    for (int option; (option = getopt_long(argc, argv, "I:", names, NULL)) >= 0;) {
        if (option == OPTION_HELP)
            return help();
        if (option == OPTION_VERSION)
            return command_version(c);
        if (option == 'I') {
            VECTOR_PUSH(&options.folders, optarg);
        } else if (option == OPTION_CLIENT) {
            if (!parse_process(optarg, &options.editor))
                return command_misuse(c, "'%s' is not the number of a process", optarg);
        } else if (option != OPTION_STDIO) {
            return command_misuse(c, NULL);
        }
    }
    if (optind != argc)
        return command_misuse(c, "unexpected argument '%s'", argv[optind]);
    return serve(c, &options);
}

int main(int argc, char **argv) {
    return command_main("tyco-lsp", run, argc, argv);
}
