/* `tyco --test`: runs the tests side by side, and reports on them in their written order. */
#ifndef COMMAND_RUNNER_H
#define COMMAND_RUNNER_H

#include "command/command.h"

/* Returns an exit status. */
int runner_run(struct command *c);

#endif
