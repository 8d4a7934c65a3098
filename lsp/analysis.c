#include "lsp/analysis.h"

#include "lsp/script.h"
#include "lsp/uri.h"
#include "support/file.h"

#include <string.h>
#include <sys/stat.h>

static bool is_in_library(const struct analysis *a, const char *identity) {
    const char *library = a->workspace->options->library;
    size_t length = strlen(library);
    return strncmp(identity, library, length) == 0 && identity[length] == '/';
}

/* The compiler reads the library from disk, even if the editor has a part of it open. */
static const struct document *buffer_of(const struct analysis *a, const struct file *file) {
    if (strcmp(file->identity, a->document->identity) == 0)
        return a->document;
    return file->is_library ? NULL : workspace_by_identity(a->workspace, file->identity);
}

/* Such a path is kept, links and all, as it is likely to be the editor's own spelling. */
static bool is_plain(const char *path) {
    return *path == '/' && !strstr(path, "/../") && !strstr(path, "/./");
}

static struct file *load(const struct analysis *a, const char *path) {
    struct file *file = memory_allocate(1, sizeof *file);
    file->path = copy_of(path);
    file->text.counts_bytes = a->workspace->counts_bytes;
    file->identity = path_identity(path);
    file->is_library = is_in_library(a, file->identity);
    const struct document *open = buffer_of(a, file);
    if (open) {
        text_replace(&file->text, 0, 0, open->text.contents.bytes, open->text.contents.length);
        file->uri = copy_of(open->uri);
    } else if (text_read(&file->text, file->identity)) {
        file->uri = uri_from_path(is_plain(path) ? path : file->identity);
    } else {
        file->is_library = true;
    }
    if (a->renamed && file->uri)
        places_overwrite(a->renamed, a->new_name, file->identity, &file->text);
    return file;
}

const struct file *analysis_file(struct analysis *a, const char *path) {
    path = path ? path : "";
    VECTOR_EACH (file, &a->files)
        if (strcmp((*file)->path, path) == 0)
            return *file;
    VECTOR_PUSH(&a->files, load(a, path));
    return VECTOR_LAST(&a->files);
}

struct import {
    struct analysis *analysis;
    const char *path;
    const struct file *file;
};

static void find_import(void *context) {
    struct import *import = context;
    import->file = analysis_file(import->analysis, import->path);
}

/* Without a guard of its own, the file would join the compiler's pool and be freed with that. */
static const char *supply_import(void *context, const char *path, size_t *length) {
    struct import import = {context, path, NULL};
    if (!memory_guard(import.analysis->pool, find_import, &import) || !import.file->uri)
        return NULL;
    *length = import.file->text.contents.length;
    return import.file->text.contents.bytes;
}

/* The commands also look for imports beside the target of a symbolic link. */
static void include_link_target(const struct analysis *a) {
    const struct document *d = a->document;
    struct stat status;
    if (lstat(d->path, &status) != 0 || !S_ISLNK(status.st_mode))
        return;
    struct buffer folder = {0};
    buffer_add(&folder, d->identity, (size_t)(file_base_name(d->identity) - d->identity));
    tyco_set(a->tyco, "include", folder.bytes);
    buffer_free(&folder);
}

/* Where a script will be run from is not known, so its own folder stands for that. */
static void include_script_folders(const struct analysis *a) {
    const struct document *d = a->document;
    struct script script = script_read(d->text.contents.bytes);
    VECTOR_EACH (given, &script.folders) {
        struct buffer folder = {0};
        int base = **given == '/' ? 0 : (int)(file_base_name(d->path) - d->path);
        buffer_format(&folder, "%.*s%s", base, d->path, *given);
        tyco_set(a->tyco, "include", folder.bytes);
        buffer_free(&folder);
    }
    script_free(&script);
}

/* The handle gets no writers, so whatever a program prints while it is compiled is dropped. */
const struct buffer *analysis_prepare(struct analysis *a) {
    const struct server_options *options = a->workspace->options;
    a->pool = memory_current_pool();
    a->tyco = tyco_new();
    if (!a->tyco)
        memory_exhausted();
    tyco_set(a->tyco, "check", NULL);
    tyco_set(a->tyco, "library", options->library); /* if it is missing, libtyco's copy serves */
    tyco_set(a->tyco, "language", document_language(a->document));
    include_script_folders(a);
    VECTOR_EACH (folder, &options->folders)
        tyco_set(a->tyco, "include", *folder);
    include_link_target(a);
    tyco_on_import(a->tyco, supply_import, a);
    return &analysis_file(a, a->document->path)->text.contents;
}

void analysis_check(struct analysis *a) {
    const struct buffer *source = analysis_prepare(a);
    tyco_code *code;
    a->status = tyco_compile(a->tyco, a->document->path, source->bytes, source->length, &code);
    tyco_code_free(code);
}

static int compare_names(const void *one, const void *other) {
    const tyco_name *a = *(const tyco_name *const *)one, *b = *(const tyco_name *const *)other;
    int order = strcmp(a->file, b->file);
    return order ? order
                 : point_compare((struct point){a->line, a->column},
                                 (struct point){b->line, b->column});
}

static void gather_names(struct analysis *a) {
    const tyco_name *name;
    VECTOR_RESERVE(&a->names, 1);
    for (size_t i = 0; (name = tyco_name_at(a->tyco, i)); i++)
        VECTOR_PUSH(&a->names, name);
    qsort(a->names.items, a->names.count, sizeof *a->names.items, compare_names);
    size_t kept = 0;
    VECTOR_EACH (next, &a->names)
        if (!kept || compare_names(&a->names.items[kept - 1], next) != 0)
            a->names.items[kept++] = *next;
    a->names.count = kept;
}

void analysis_inspect(struct analysis *a, const struct point *point) {
    const struct buffer *source = analysis_prepare(a);
    a->status = tyco_inspect(a->tyco, a->document->path, source->bytes, source->length,
                             point ? (unsigned)point->line + 1 : 0,
                             point ? text_column(&a->document->text, *point) : 0);
    gather_names(a);
}

void analysis_free(struct analysis *a) {
    VECTOR_EACH (file, &a->files) {
        memory_free((*file)->path);
        memory_free((*file)->identity);
        memory_free((*file)->uri);
        text_free(&(*file)->text);
        memory_free(*file);
    }
    VECTOR_FREE(&a->files);
    VECTOR_FREE(&a->names);
    tyco_free(a->tyco);
}

struct range analysis_range(struct analysis *a, const tyco_name *name) {
    const struct text *text = &analysis_file(a, name->file)->text;
    return (struct range){text_point(text, name->line, name->column),
                          text_point(text, name->end_line, name->end_column)};
}

size_t analysis_index(const struct analysis *a, const tyco_name *name) {
    const tyco_name **found =
        name ? bsearch(&name, a->names.items, a->names.count, sizeof name, compare_names) : NULL;
    return found ? (size_t)(found - a->names.items) : SIZE_MAX;
}

/* The library's files are not asked of the host, so only the list of imports has them. */
void analysis_note_needs(const struct analysis *a, json_t *needs) {
    const char *path;
    for (size_t i = 0; (path = tyco_import_at(a->tyco, i)); i++)
        json_object_set_new_nocheck(needs, path, json_true());
    VECTOR_EACH (file, &a->files)
        json_object_set_new_nocheck(needs, (*file)->identity, json_true());
}

const char *analysis_error(const struct analysis *a) {
    const tyco_diagnostic *d;
    for (size_t i = 0; (d = tyco_diagnostic_at(a->tyco, i)); i++)
        if (d->severity == TYCO_ERROR)
            return d->message;
    return a->status == TYCO_OK ? NULL : tyco_error(a->tyco);
}

bool name_is_binding(const tyco_name *name) {
    return name->definition && compare_names(&name, &name->definition) == 0;
}
