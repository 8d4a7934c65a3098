#include "command/steps.h"

#include "command/process.h"
#include "support/clock.h"
#include "support/file.h"
#include "support/limits.h"
#include "support/memory.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

/* How every .tyb file starts. Reading stops early in a file that does not, such as /dev/zero. */
#define CODE_MARK "\177TYB"

int step_compile(struct command *c, const char *path) {
    const char *name = strcmp(path, "-") == 0 ? "<stdin>" : path;
    struct buffer source = {0};
    if (!file_read(path, LIMIT_SOURCE_BYTES, &source))
        return command_trouble(c, "cannot read %s: %s", name, strerror(errno));
    tyco_status status = tyco_compile(c->tyco, name, source.bytes, source.length, &c->code);
    buffer_free(&source);
    const tyco_diagnostic *diagnostic;
    for (size_t i = 0; (diagnostic = tyco_diagnostic_at(c->tyco, i)); i++)
        fputs(diagnostic->text, stderr);
    return command_status(c, status);
}

static void add_kept(void *context) {
    const struct keeping *k = context;
    buffer_add(k->text, k->bytes, k->length);
}

bool step_keep(void *context, const char *bytes, size_t length) {
    struct keeping *k = context;
    k->bytes = bytes;
    k->length = length;
    if (!memory_guard(k->pool, add_kept, k))
        memory_exhausted();
    return true;
}

int step_translate(struct command *c, const char *path, struct buffer *text) {
    tyco_on_output(c->tyco, step_keep,
                   &(struct keeping){.pool = memory_current_pool(), .text = text});
    int status = step_compile(c, path);
    tyco_on_output(c->tyco, process_write, stdout);
    return status;
}

int step_load(struct command *c, const char *path) {
    struct buffer file = {0};
    if (!file_read_marked(path, CODE_MARK, INT32_MAX, &file))
        return command_trouble(c, "%s: %s", path, strerror(errno));
    tyco_status status = tyco_load(c->tyco, path, file.bytes, file.length, &c->code);
    buffer_free(&file);
    return command_status(c, status);
}

int step_spare_inputs(const struct command *c, const char *source, const char *output,
                      const char *what) {
    if (file_is_same(source, output))
        return command_trouble(c, "%s is the source; name another %s", output, what);
    const char *import;
    for (size_t i = 0; (import = tyco_import_at(c->tyco, i)); i++)
        if (file_is_same(import, output))
            return command_trouble(c, "%s is imported; name another %s", output, what);
    return STATUS_OK;
}

/* timeout(1) and the like signal both a process and its group, so one request can arrive twice. */
enum { SAME_REQUEST_NS = 100000000 };

static volatile sig_atomic_t interrupted;

static void on_interrupt(int number) {
    static uint64_t first_ns;
    if (!interrupted) {
        interrupted = 1;
        first_ns = clock_nanoseconds();
    } else if (clock_nanoseconds() - first_ns > SAME_REQUEST_NS) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

/* Returns a flag that the first Ctrl-C sets, which ends a search. A later one ends the process. */
static const volatile sig_atomic_t *catch_interrupt(void) {
    struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    return &interrupted;
}

int step_run(const struct command *c, int count, char **arguments) {
    if (c->diagram &&
        step_spare_inputs(c, arguments[0], c->diagram, "file with --diagram") != STATUS_OK)
        return STATUS_TROUBLE;
    if (c->explore)
        tyco_on_interrupt(c->tyco, catch_interrupt());
    fflush(stdout); /* the machine writes to the descriptor */
    tyco_status status = tyco_start(c->tyco, c->code, count, (const char *const *)arguments);
    if (status == TYCO_OK)
        status = tyco_run(c->tyco, TYCO_NO_STEP_LIMIT, TYCO_NO_TIME_LIMIT);
    /* A machine that has ended has written its own messages. */
    int exit_status = tyco_exit_status(c->tyco);
    return exit_status < 0 ? command_status(c, status) : exit_status;
}
