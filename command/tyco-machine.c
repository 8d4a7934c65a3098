/* The tyco-machine command. */
#include "command/options.h"
#include "command/steps.h"

#include <unistd.h>

static const struct usage usage = {
    FOR_MACHINE,
    .before = "Usage: tyco-machine [OPTION]... FILE.tyb [ARG]...\n"
              "Run a program that tyco-compile has compiled.\n",
    .after =
        "Exit status: 0 ended normally, 1 run-time error, 2 wrong usage or not a loadable file;\n"
        "with --explore or --simulate, 3 a run has a fault, 4 the search is incomplete.\n"
        "See tyco-machine(1).\n",
    .column = 23,
};

static int run(struct command *c, int argc, char **argv) {
    int status;
    if (!options_read(c, &usage, argc, argv, &status))
        return status;
    if (options_agree(c) != STATUS_OK)
        return STATUS_TROUBLE;
    if (optind == argc)
        return command_misuse(c, "no .tyb file");
    status = step_load(c, argv[optind]);
    return c->code ? step_run(c, argc - optind, argv + optind) : status;
}

int main(int argc, char **argv) {
    return command_main("tyco-machine", run, argc, argv);
}
