/* The steps that the commands are made of. Each reports its own faults, and returns an exit status.
 */
#ifndef COMMAND_STEPS_H
#define COMMAND_STEPS_H

#include "command/command.h"
#include "support/buffer.h"
#include "support/memory.h"

/* These two set the command's code, if all is well and there is any. "-" is standard input. */
int step_compile(struct command *c, const char *path);
int step_load(struct command *c, const char *path);

struct keeping {
    struct memory_pool *pool;
    struct buffer *text;
    const char *bytes;
    size_t length;
};

/* A writer, whose context is a struct keeping. The text must outlast the library's call, so it goes
 * in the command's own pool. */
bool step_keep(void *context, const char *bytes, size_t length);

/* With the setting emit-c, compiles and adds the C to `text`. */
int step_translate(struct command *c, const char *path, struct buffer *text);

/* Refuses an output that is the source, or a file that it has imported. The complaint ends with
 * "name another" and `what`. */
int step_spare_inputs(const struct command *c, const char *source, const char *output,
                      const char *what);

/* The first argument is the file that the code came from. */
int step_run(const struct command *c, int count, char **arguments);

#endif
