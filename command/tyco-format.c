/* The tyco-format command. */
#include "command/find.h"
#include "command/options.h"
#include "support/file.h"
#include "support/limits.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct usage usage = {
    FOR_FORMATTER,
    .before = "Usage: tyco-format [OPTION]... [FILE]...\n"
              "Lay TyCO files out in the standard way, in place.\n"
              "A folder stands for the .tyco files under it.\n"
              "With no FILE, or for -, format standard input to standard output.\n",
    .after = "Exit status: 0 done, 1 a file does not parse or --check has named one,\n"
             "2 wrong usage or a file that can't be used.\n"
             "See tyco-format(1).\n",
    .column = 17,
};

struct job {
    const struct command *command;
    const char *name;
    bool is_stream; /* from standard input to standard output */
    struct buffer source;
    int status;
};

/* The mode is looked at because root may write to anything. The path is resolved because
 * file_replace would write to a name such as /dev/stdin wherever its descriptor stands. */
static int rewrite(const struct job *job, const char *bytes, size_t length) {
    const struct command *c = job->command;
    char path[PATH_MAX];
    struct stat status;
    bool exists = stat(job->name, &status) == 0;
    if (exists && !(status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)))
        return command_trouble(c, "cannot write %s: it is read-only", job->name);
    if (!exists || !realpath(job->name, path) || !file_replace(path, bytes, length))
        return command_trouble(c, "cannot write %s: %s", job->name, strerror(errno));
    return STATUS_OK;
}

/* Standard output is checked at exit. */
static bool take_result(void *context, const char *bytes, size_t length) {
    struct job *job = context;
    bool differs = length != job->source.length || memcmp(bytes, job->source.bytes, length) != 0;
    if (job->command->check) {
        if (differs)
            puts(job->name);
        job->status = differs ? STATUS_FAILED : STATUS_OK;
    } else if (job->is_stream) {
        fwrite(bytes, 1, length, stdout);
    } else if (differs) {
        job->status = rewrite(job, bytes, length);
    }
    return true;
}

/* A file that is formatted gets no warnings: their places would be out of date, and an editor that
 * runs the command as a filter would paste them into the text. */
static int format_source(struct job *job) {
    const struct command *c = job->command;
    tyco_status status =
        tyco_format(c->tyco, job->name, job->source.bytes, job->source.length, take_result, job);
    if (status == TYCO_OK)
        return job->status;
    const tyco_diagnostic *diagnostic;
    for (size_t i = 0; status == TYCO_FAILED && (diagnostic = tyco_diagnostic_at(c->tyco, i)); i++)
        fputs(diagnostic->text, stderr);
    return command_status(c, status);
}

static int format_path(const struct command *c, const char *path) {
    bool is_stream = strcmp(path, "-") == 0;
    struct job job = {.command = c, .name = is_stream ? "<stdin>" : path, .is_stream = is_stream};
    struct stat kind;
    if (!is_stream && !c->check && stat(path, &kind) == 0 && !S_ISREG(kind.st_mode))
        return command_trouble(c, "cannot format %s in place: it is not a regular file", path);
    int status = file_read(path, LIMIT_SOURCE_BYTES, &job.source)
                     ? format_source(&job)
                     : command_trouble(c, "cannot read %s: %s", job.name, strerror(errno));
    buffer_free(&job.source);
    return status;
}

static int worse(int status, int other) {
    return status > other ? status : other;
}

static int run(struct command *c, int argc, char **argv) {
    int status;
    if (!options_read(c, &usage, argc, argv, &status))
        return status;
    if (optind == argc)
        return format_path(c, "-");
    path_list paths = {0};
    for (int i = optind; i < argc; i++)
        status = worse(status, find_sources(c, argv[i], &paths));
    VECTOR_EACH (path, &paths)
        status = worse(status, format_path(c, *path));
    return status;
}

int main(int argc, char **argv) {
    return command_main("tyco-format", run, argc, argv);
}
