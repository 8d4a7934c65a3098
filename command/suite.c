#include "command/suite.h"

#include "command/find.h"
#include "command/process.h"
#include "command/steps.h"
#include "support/file.h"
#include "support/limits.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

/* Adds a failure that is no test's, and returns where its reason goes. */
static struct buffer *add_failure(struct suite *s, const char *path) {
    VECTOR_PUSH(&s->tests, {.path = path, .verdict = VERDICT_FAILED});
    return &s->tests.items[s->tests.count - 1].output;
}

/* An error in an imported file comes again with each file that imports it. */
static bool is_new_error(struct suite *s, const char *text) {
    text += strncmp(text, "./", 2) == 0 ? 2 : 0;
    VECTOR_EACH (old, &s->errors)
        if (strcmp(*old, text) == 0)
            return false;
    VECTOR_PUSH(&s->errors, arena_copy(&s->arena, text, strlen(text)));
    return true;
}

void suite_add_errors(struct suite *s, const struct command *c, struct buffer *text) {
    const tyco_diagnostic *d;
    bool is_shown = false, has_errors = false;
    for (size_t i = 0; (d = tyco_diagnostic_at(c->tyco, i)); i++) {
        has_errors |= d->severity == TYCO_ERROR;
        if (d->severity != TYCO_NOTE)
            is_shown = d->severity == TYCO_ERROR && is_new_error(s, d->text);
        if (is_shown)
            buffer_add_text(text, d->text);
    }
    if (!has_errors)
        buffer_format(text, "%s\n", tyco_error(c->tyco));
}

/* Compiles the file with a setting that asks for no code. Returns whether it is accepted. */
static bool examine(struct suite *s, const struct command *c, const struct test *file,
                    const char *setting) {
    tyco_code *none;
    command_set(c, setting, "yes");
    tyco_status status =
        tyco_compile(c->tyco, file->path, file->source.bytes, file->source.length, &none);
    const tyco_diagnostic *d;
    for (size_t i = 0; status == TYCO_OK && (d = tyco_diagnostic_at(c->tyco, i)); i++)
        fputs(d->text, stderr);
    struct buffer errors = {0};
    if (status != TYCO_OK)
        suite_add_errors(s, c, &errors);
    if (errors.length)
        *add_failure(s, file->path) = errors;
    command_set(c, setting, "no");
    return status == TYCO_OK;
}

static bool is_picked(const struct command *c, const char *name) {
    return (!*c->test || strcmp(name, c->test) == 0) && (!c->only || strstr(name, c->only));
}

static bool holds_in_any_case(const char *name, const char *text) {
    for (; *name; name++)
        if (strncasecmp(name, text, strlen(text)) == 0)
            return true;
    return false;
}

/* Each line of the list is "LINE COLUMN NAME". */
static void add_listed(struct suite *s, const struct command *c, struct test test, char *list) {
    while (list && *list) {
        test.line = (unsigned)strtoul(list, &list, 10);
        test.column = (unsigned)strtoul(list, &list, 10);
        size_t length = strcspn(++list, "\n");
        test.name = arena_copy(&s->arena, list, length);
        list += length + 1;
        if (is_picked(c, test.name))
            VECTOR_PUSH(&s->tests, test);
        else if (!s->near_name && holds_in_any_case(test.name, *c->test ? c->test : c->only))
            s->near_name = test.name;
    }
}

static void add_file(struct suite *s, const struct command *c, const char *path, bool is_named) {
    struct test file = {.path = path};
    if (!file_read(path, LIMIT_SOURCE_BYTES, &file.source)) {
        const char *why = strerror(errno);
        buffer_format(add_failure(s, path), "cannot read %s: %s\n", path, why);
        return;
    }
    struct buffer list = {0};
    tyco_on_output(c->tyco, step_keep,
                   &(struct keeping){.pool = memory_current_pool(), .text = &list});
    bool parses = examine(s, c, &file, "list-tests");
    tyco_on_output(c->tyco, process_write, stdout);
    size_t before = s->tests.count;
    if (parses && strcmp(buffer_text(&list), "program\n") != 0) {
        add_listed(s, c, file, list.bytes);
        size_t after = s->tests.count;
        bool is_wanted = after > before || (is_named && !list.length);
        if (is_wanted && !examine(s, c, &file, "check")) { /* one failure stands for them all */
            bool has_failure = s->tests.count > after;
            if (has_failure)
                s->tests.items[before] = s->tests.items[after];
            s->tests.count = before + has_failure;
        } else if (is_named && !list.length) {
            fprintf(stderr, "%s: %s has no tests\n", c->name, path);
        }
    } else if (parses && is_named) {
        buffer_format(add_failure(s, path),
                      "%s is a program, since it has a main process; tests belong in a library, "
                      "which has only definitions\n",
                      path);
    }
    if (s->tests.count == before)
        buffer_free(&file.source);
    buffer_free(&list);
}

/* Two paths, or a link, may lead to the same file. */
static bool is_new(struct suite *s, const char *path) {
    struct stat about;
    return stat(path, &about) != 0 ||
           !table_at(&s->seen, hash_number((uint64_t)about.st_dev) ^ (uint64_t)about.st_ino)
                ->number++;
}

/* The shortest spelling that a replay command cannot take for an option. */
static const char *tidy_path(const char *path) {
    while (strncmp(path, "./", 2) == 0 && path[2] != '/')
        path += 2;
    struct buffer tidy = {0};
    buffer_format(&tidy, "%s%s", *path == '-' ? "./" : "", path);
    return tidy.bytes;
}

void suite_add(struct suite *s, const struct command *c, const char *path) {
    path_list found = {0};
    if (find_sources(c, path, &found) != STATUS_OK)
        buffer_add_text(add_failure(s, path), "some of this folder cannot be read\n");
    VECTOR_EACH (file, &found)
        if (is_new(s, *file))
            add_file(s, c, tidy_path(*file), *file == path);
    VECTOR_FREE(&found);
}
