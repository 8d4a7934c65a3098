/* The tyco command: the compiler and the machine in one, with no file between them. */
#include "command/native.h"
#include "command/options.h"
#include "command/runner.h"
#include "command/steps.h"
#include "support/memory.h"
#include "support/suffix.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const struct usage usage = {
    FOR_TYCO,
    .before = "Usage: tyco [OPTION]... FILE [ARG]...\n"
              "  or:  tyco --test [OPTION]... [PATH]...\n"
              "Compile a program in memory and run it, with the ARGs as its arguments.\n"
              "With --check, each ARG that has a source suffix is checked too.\n"
              "With --test, run the tests of the libraries named, or under the folders named.\n",
    .after = "Exit status: 0 ended normally, 1 rejected or run-time error, 2 wrong usage or a "
             "file that\ncan't be used; with --explore or --simulate, 3 a run has a fault, "
             "4 the search is incomplete.\nSee tyco(1), tyco(7) and tyco-library(7).\n",
    .column = 23,
};

static bool is_code(const struct command *c, const char *path) {
    const char *suffix = strrchr(path, '.');
    return suffix && strcmp(suffix, ".tyb") == 0 && !c->language && !c->only_checks;
}

/* An executable takes its options from the environment. */
static int run_native(struct command *c, char **arguments) {
    if (is_code(c, arguments[0]))
        return command_misuse(c, "--native needs a source, but %s is compiled", arguments[0]);
    struct buffer text = {0};
    int status = step_translate(c, arguments[0], &text);
    if (status != STATUS_OK)
        return status;
    if ((c->max_heap && setenv("TYCO_MAX_HEAP", c->max_heap, true) != 0) ||
        (c->cores && setenv("TYCO_CORES", c->cores, true) != 0) ||
        (c->stats && setenv("TYCO_STATS", "1", true) != 0))
        memory_exhausted();
    return native_become(c, &text, arguments);
}

/* An argument without a source suffix is taken to be the program's. Returns the gravest status. */
static int check_all(struct command *c, char **arguments) {
    int gravest = step_compile(c, *arguments);
    while (*++arguments) {
        int status = suffix_language(*arguments) ? step_compile(c, *arguments) : STATUS_OK;
        gravest = status > gravest ? status : gravest;
    }
    return gravest;
}

static int run(struct command *c, int argc, char **argv) {
    int status;
    if (!options_read(c, &usage, argc, argv, &status))
        return status;
    if (optind == argc && !c->test)
        return command_misuse(c, "no source file");
    if (options_agree(c) != STATUS_OK)
        return STATUS_TROUBLE;
    status = command_status(c, tyco_set(c->tyco, "full-paths", NULL));
    if (status != STATUS_OK)
        return status;
    if (c->test)
        return runner_run(c);
    if (c->check)
        return check_all(c, argv + optind);
    if (c->native && !c->only_checks)
        return run_native(c, argv + optind);
    status = is_code(c, argv[optind]) ? step_load(c, argv[optind]) : step_compile(c, argv[optind]);
    return c->code ? step_run(c, argc - optind, argv + optind) : status;
}

int main(int argc, char **argv) {
    return command_main("tyco", run, argc, argv);
}
