#include "command/suite.h"

#include "command/process.h"
#include "command/steps.h"
#include "support/file.h"
#include "support/limits.h"
#include "support/suffix.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef VECTOR(const char *) path_list;

/* Adds a failure that is no test's, and returns where its reason goes. */
static struct buffer *add_failure(struct suite *s, const char *path) {
    VECTOR_PUSH(&s->tests, {.path = path, .verdict = VERDICT_FAILED});
    return &s->tests.items[s->tests.count - 1].output;
}

static void add_unreadable(struct suite *s, const char *path) {
    const char *why = strerror(errno);
    buffer_format(add_failure(s, path), "cannot read %s: %s\n", path, why);
}

void suite_add_errors(const struct command *c, struct buffer *text) {
    const tyco_diagnostic *d;
    bool is_error = false;
    for (size_t i = 0; (d = tyco_diagnostic_at(c->tyco, i)); i++) {
        is_error = d->severity == TYCO_NOTE ? is_error : d->severity == TYCO_ERROR;
        if (is_error)
            buffer_add_text(text, d->text);
    }
    if (!text->length)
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
    if (status != TYCO_OK)
        suite_add_errors(c, add_failure(s, file->path));
    command_set(c, setting, "no");
    return status == TYCO_OK;
}

static bool is_picked(const struct command *c, const char *name) {
    return (!*c->test || strcmp(name, c->test) == 0) && (!c->only || strstr(name, c->only));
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
    }
}

static void add_file(struct suite *s, const struct command *c, const char *path, bool is_named) {
    struct test file = {.path = path};
    if (!file_read(path, LIMIT_SOURCE_BYTES, &file.source)) {
        add_unreadable(s, path);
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
            s->tests.items[before] = s->tests.items[after];
            s->tests.count = before + 1;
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

/* Two paths, or a link, may lead to the same file or folder. */
static bool is_new(struct suite *s, const struct stat *about) {
    uint64_t key = hash_number((uint64_t)about->st_dev) ^ (uint64_t)about->st_ino;
    return !table_at(&s->seen, key)->number++;
}

static int last_first(const void *a, const void *b) {
    return strcmp(*(const char *const *)b, *(const char *const *)a);
}

/* Pushes the entries that are not hidden, with the first in the order of bytes on top. */
static void push_entries(struct suite *s, const char *path, path_list *ahead) {
    DIR *folder = opendir(path);
    if (!folder) {
        add_unreadable(s, path);
        return;
    }
    size_t before = ahead->count;
    struct buffer whole = {0};
    for (const struct dirent *entry; (entry = readdir(folder));) {
        buffer_truncate(&whole, 0);
        if (strcmp(path, ".") != 0 || entry->d_name[0] == '-')
            buffer_format(&whole, "%s%s", path, path[strlen(path) - 1] == '/' ? "" : "/");
        buffer_add_text(&whole, entry->d_name);
        if (entry->d_name[0] != '.')
            VECTOR_PUSH(ahead, arena_copy(&s->arena, whole.bytes, whole.length));
    }
    closedir(folder);
    buffer_free(&whole);
    if (ahead->count > before)
        qsort(ahead->items + before, ahead->count - before, sizeof *ahead->items, last_first);
}

static bool has_tyco_suffix(const char *path) {
    const char *language = suffix_language(path);
    return language && strcmp(language, "tyco") == 0;
}

/* A link to a folder is not followed, so the search stays under the folder that was named. */
static void add_folder(struct suite *s, const struct command *c, const char *top) {
    path_list ahead = {0};
    push_entries(s, top, &ahead);
    while (ahead.count) {
        const char *path = VECTOR_POP(&ahead);
        struct stat about;
        if (lstat(path, &about) != 0)
            add_unreadable(s, path);
        else if (S_ISDIR(about.st_mode) && is_new(s, &about))
            push_entries(s, path, &ahead);
        else if (has_tyco_suffix(path) && stat(path, &about) == 0 && S_ISREG(about.st_mode) &&
                 is_new(s, &about))
            add_file(s, c, path, false);
    }
    VECTOR_FREE(&ahead);
}

void suite_add(struct suite *s, const struct command *c, const char *path) {
    struct stat about;
    if (stat(path, &about) != 0) {
        add_unreadable(s, path);
        return;
    }
    if (!is_new(s, &about))
        return;
    if (*path == '-') { /* a replay command must not take it for an option */
        struct buffer whole = {0};
        buffer_format(&whole, "./%s", path);
        path = whole.bytes;
    }
    if (S_ISDIR(about.st_mode))
        add_folder(s, c, path);
    else
        add_file(s, c, path, true);
}
