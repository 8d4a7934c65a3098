#include "command/command.h"

#include "command/cores.h"
#include "command/library.h"
#include "command/process.h"
#include "command/signals.h"
#include "support/memory.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

__attribute__((format(printf, 2, 0))) static void complain(const struct command *c,
                                                           const char *format, va_list arguments) {
    fprintf(stderr, "%s: ", c->name);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

int command_trouble(const struct command *c, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    complain(c, format, arguments);
    va_end(arguments);
    return STATUS_TROUBLE;
}

int command_misuse(const struct command *c, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (format)
        complain(c, format, arguments);
    va_end(arguments);
    fprintf(stderr, "Try '%s --help' for more information.\n", c->name);
    return STATUS_TROUBLE;
}

int command_status(const struct command *c, tyco_status status) {
    if (status == TYCO_OK)
        return STATUS_OK;
    return status == TYCO_FAILED ? STATUS_FAILED : command_trouble(c, "%s", tyco_error(c->tyco));
}

void command_set(const struct command *c, const char *name, const char *value) {
    if (tyco_set(c->tyco, name, value) == TYCO_NO_MEMORY)
        memory_exhausted();
}

static void allow_all_cores(const struct command *c) {
    char count[sizeof "18446744073709551615"];
    snprintf(count, sizeof count, "%zu", cores_available());
    command_set(c, "cores", count);
}

static void connect_to_process(const struct command *c, const struct process *process) {
    bool terminal = process->on_terminal;
    char *library = library_find(c->path);
    command_set(c, "library", library); /* if it is missing, the copy in libtyco serves */
    memory_free(library);
    command_set(c, "command", c->name);
    command_set(c, "input-descriptor", "0");
    command_set(c, "output-descriptor", "1");
    command_set(c, "shared-output", process->shared_output ? "yes" : "no");
    command_set(c, "colour", terminal && !process_variable("NO_COLOR") ? "yes" : "no");
    command_set(c, "progress", terminal ? "yes" : "no");
    command_set(c, "warn-if-stuck", terminal ? "yes" : "no");
    command_set(c, "gc-stress", process->gc_stress ? "yes" : "no");
    allow_all_cores(c);
    tyco_on_output(c->tyco, process_write, stdout);
    tyco_on_messages(c->tyco, process_write, stderr);
    tyco_on_signals(c->tyco, signals_open, NULL);
}

struct call {
    struct command command;
    int (*run)(struct command *c, int argc, char **argv);
    int argc, status;
    char **argv;
    struct process process;
};

static void make_call(void *context) {
    struct call *call = context;
    connect_to_process(&call->command, &call->process);
    call->argv[0] = (char *)call->command.name; /* getopt_long names it in its messages */
    call->status = call->run(&call->command, call->argc, call->argv);
}

int command_main(const char *name, int (*run)(struct command *c, int argc, char **argv), int argc,
                 char **argv) {
    struct process process = process_prepare();
    struct memory_pool pool = {0};
    struct call call = {{.name = name, .path = argc ? argv[0] : name, .tyco = tyco_new()},
                        run,
                        argc,
                        STATUS_OK,
                        argv,
                        process};
    struct command *c = &call.command;
    if (!c->tyco || !memory_guard(&pool, make_call, &call))
        call.status = command_trouble(c, "out of memory");
    if ((fflush(stdout) != 0 || ferror(stdout)) && call.status == STATUS_OK)
        call.status = command_trouble(c, "cannot write to standard output: %s", strerror(errno));
    tyco_free(c->tyco);
    tyco_code_free(c->code);
    memory_release(&pool);
    return call.status;
}
