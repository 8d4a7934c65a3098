/* A depth-first walk, with the chain of files being loaded as its stack: meeting a file of the
 * chain again is a cycle. Files are told apart by device and inode, however their paths are spelt;
 * those that are not on disk, by their paths without any "." and "..". */
#include "compiler/imports.h"

#include "compiler/released.h"
#include "lexer/decode.h"
#include "support/file.h"
#include "support/limits.h"
#include "support/memory.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

struct unit {
    const struct source *source;
    void *tree;
    import_list imports;
    size_t next; /* import to follow */
    bool loading;
};

struct loader {
    const struct importer *importer;
    struct diagnostics *diagnostics;
    struct table by_identity;
    VECTOR(struct unit *) chain;
    struct buffer path;   /* of the file last looked for */
    const char *supplied; /* its bytes, unless it is on disk */
    size_t supplied_length;
    bool ok;
};

static const struct supplier *supplier_of(const struct loader *l, const char *file) {
    const struct search_path *path = l->importer->path;
    const char *library = path->folders[path->count - 1];
    size_t length = strlen(library);
    return strncmp(file, library, length) == 0 && file[length] == '/' ? &path->library
                                                                      : &path->others;
}

/* Turns "a/./b/../c" into "a/c". */
static void simplify(struct buffer *path) {
    size_t root = path->bytes[0] == '/', kept = root, removable = 0;
    for (size_t at = root, length; at < path->length; at += length) {
        const char *part = path->bytes + at;
        length = strcspn(part, "/");
        length += part[length] == '/';
        bool goes_up = strncmp(part, "../", 3) == 0;
        if (goes_up && removable) {
            removable--;
            for (kept--; kept > root && path->bytes[kept - 1] != '/';)
                kept--;
        } else if (*part != '/' && strncmp(part, "./", 2) != 0) {
            memmove(path->bytes + kept, part, length);
            kept += length;
            removable += !goes_up;
        }
    }
    buffer_truncate(path, kept);
}

/* The identity of the loader's path. It is 0 for a file that should be on disk, and is not. */
static uint64_t identify(struct loader *l) {
    if (supplier_of(l, l->path.bytes)->find) {
        simplify(&l->path);
        return hash_bytes(l->path.bytes, l->path.length) | 1;
    }
    struct stat status;
    if (stat(l->path.bytes, &status) != 0 || S_ISDIR(status.st_mode))
        return 0;
    return hash_number(hash_number((uint64_t)status.st_dev) ^ (uint64_t)status.st_ino) | 1;
}

static void set_path(struct loader *l, const char *folder, size_t length,
                     const struct symbol *name) {
    const char *suffix = l->importer->suffix, *dot = strrchr(name->text, '.');
    buffer_truncate(&l->path, 0);
    buffer_add(&l->path, folder, name->text[0] == '/' ? 0 : length);
    if (l->path.length && l->path.bytes[l->path.length - 1] != '/')
        buffer_add_byte(&l->path, '/');
    buffer_format(&l->path, "%s%s", name->text, dot && strcmp(dot, suffix) == 0 ? "" : suffix);
}

/* Returns the file's identity, or 0 if the folder has none of that name. */
static uint64_t look_in(struct loader *l, const char *folder, size_t length,
                        const struct symbol *name) {
    set_path(l, folder, length, name);
    const struct supplier *supplier = supplier_of(l, l->path.bytes);
    uint64_t identity = identify(l);
    l->supplied = NULL;
    if (!supplier->find || table_get(&l->by_identity, identity).pointer)
        return identity;
    l->supplied = supplier->find(supplier->context, l->path.bytes, &l->supplied_length);
    return l->supplied ? identity : 0;
}

static uint64_t look_beside(struct loader *l, const char *file, const struct symbol *name) {
    return look_in(l, file, (size_t)(file_base_name(file) - file), name);
}

/* If the file is a symbolic link, looks beside what it leads to. */
static uint64_t look_behind(struct loader *l, const char *file, const struct symbol *name) {
    struct stat status;
    char target[PATH_MAX];
    bool is_link = !supplier_of(l, file)->find && lstat(file, &status) == 0 &&
                   S_ISLNK(status.st_mode) && realpath(file, target);
    return is_link ? look_beside(l, target, name) : 0;
}

static bool is_another(const struct loader *l, uint64_t identity, const struct unit *unit) {
    return identity && table_get(&l->by_identity, identity).pointer != unit;
}

/* Leaves the path in the loader. A file finds itself only as a last resort, so that one named after
 * a part of the library can still import that part. */
static uint64_t find(struct loader *l, const struct unit *from, const struct symbol *name) {
    const struct search_path *path = l->importer->path;
    const char *library = path->folders[path->count - 1];
    if (strlen(name->text) != name->length)
        return 0;
    uint64_t beside = look_beside(l, from->source->name, name), found;
    if (is_another(l, beside, from))
        return beside;
    uint64_t itself = beside;
    for (size_t i = 0; i + 1 < path->count; i++) {
        found = look_in(l, path->folders[i], strlen(path->folders[i]), name);
        if (is_another(l, found, from))
            return found;
        itself = found ? found : itself;
    }
    uint64_t behind = look_behind(l, from->source->name, name);
    if (is_another(l, behind, from))
        return behind;
    found = look_in(l, library, strlen(library), name);
    return found ? found : itself ? itself : behind;
}

static void report_missing(struct loader *l, const struct import_request *request) {
    set_path(l, "", 0, request->name);
    const struct adviser *adviser = &l->importer->session->adviser;
    struct buffer quoted = {0}, hint = {0};
    if (adviser->suggest_module)
        adviser->suggest_module(adviser->context, request->span, request->name->text, &hint);
    buffer_add_quoted(&quoted, l->path.bytes, l->path.length, SIZE_MAX);
    diagnostic_error(l->diagnostics, request->span,
                     "cannot find %s beside this file%s or in the library%s", quoted.bytes,
                     l->importer->path->omits_advice ? "" : ", in a folder given with -I,",
                     buffer_text(&hint));
    buffer_free(&hint);
    buffer_free(&quoted);
}

static void report_cycle(struct loader *l, const struct import_request *request,
                         const struct unit *unit) {
    diagnostic_error(l->diagnostics, request->span,
                     "imports go round in a cycle: '%s' imports itself%s", unit->source->name,
                     unit == VECTOR_LAST(&l->chain) ? "" : ", through this file");
    bool within = false;
    for (size_t i = 0; i + 1 < l->chain.count; i++) {
        const struct unit *link = l->chain.items[i];
        if ((within |= link == unit))
            diagnostic_note(l->diagnostics, link->imports.items[link->next - 1].span,
                            "the cycle passes through this import");
    }
}

static struct unit *start(struct loader *l, const struct source *source, uint64_t identity) {
    struct unit *unit = ARENA_NEW(&l->importer->session->arena, struct unit);
    table_at(&l->by_identity, identity)->pointer = unit;
    unit->source = source;
    unit->tree = source ? l->importer->parse(l->importer->context, source, &unit->imports) : NULL;
    unit->loading = true;
    VECTOR_PUSH(&l->chain, unit);
    return unit;
}

static bool is_in_library(const struct loader *l, const char *name) {
    const struct search_path *path = l->importer->path;
    const char *library = path->count ? path->folders[path->count - 1] : NULL;
    return library && strncmp(name, library, strlen(library)) == 0 && name[strlen(library)] == '/';
}

/* Whether the file is one of the library's, reached by another path, such as through -I. */
static bool is_also_in_library(const struct loader *l, const char *name) {
    const struct search_path *path = l->importer->path;
    if (path->library.find || path->others.find)
        return false;
    struct buffer twin = {0};
    struct stat one, other;
    buffer_format(&twin, "%s/%s", path->folders[path->count - 1], file_base_name(name));
    bool same = stat(name, &one) == 0 && stat(twin.bytes, &other) == 0 &&
                one.st_dev == other.st_dev && one.st_ino == other.st_ino;
    buffer_free(&twin);
    return same;
}

/* Adds the frozen text of the library's file that was last looked for. */
static bool read_released(struct loader *l, struct buffer *text) {
    const struct search_path *path = l->importer->path;
    struct buffer module = {0};
    buffer_add_text(&module, is_in_library(l, l->path.bytes)
                                 ? l->path.bytes + strlen(path->folders[path->count - 1])
                                 : file_base_name(l->path.bytes));
    simplify(&module);
    bool found = released_read(path, module.bytes + (module.bytes[0] == '/'), text);
    buffer_free(&module);
    return found;
}

static const struct source *read_source(struct loader *l, const struct import_request *request) {
    struct session *session = l->importer->session;
    const struct source *last = VECTOR_LAST(&session->sources.files), *source = NULL;
    bool library = is_in_library(l, l->path.bytes) || is_also_in_library(l, l->path.bytes);
    bool frozen = library && l->importer->path->released;
    struct buffer bytes = {0};
    if (last->base > LIMIT_ALL_SOURCES_BYTES)
        diagnostic_error(l->diagnostics, request->span,
                         "the imported files pass the limit of %d MiB in all",
                         LIMIT_ALL_SOURCES_BYTES >> 20);
    else if (l->supplied && !frozen)
        source = decode_source(session, l->path.bytes, l->supplied, l->supplied_length);
    else if (frozen ? read_released(l, &bytes)
                    : file_read(l->path.bytes, LIMIT_SOURCE_BYTES, &bytes))
        source = decode_source(session, l->path.bytes, bytes.bytes, bytes.length);
    else
        diagnostic_error(l->diagnostics, request->span, "cannot read %s: %s", l->path.bytes,
                         strerror(errno));
    if (source)
        session->sources.files.items[source->index]->library = library;
    buffer_free(&bytes);
    return source;
}

static void follow(struct loader *l, const struct import_request *request) {
    uint64_t identity = find(l, VECTOR_LAST(&l->chain), request->name);
    struct unit *unit = identity ? table_get(&l->by_identity, identity).pointer : NULL;
    if (!identity)
        report_missing(l, request);
    else if (unit && unit->loading)
        report_cycle(l, request, unit);
    else
        *request->tree = (unit ? unit : start(l, read_source(l, request), identity))->tree;
    l->ok &= *request->tree != NULL;
}

bool imports_load(const struct importer *importer, const struct source *main) {
    struct loader l = {
        .importer = importer, .diagnostics = &importer->session->diagnostics, .ok = true};
    buffer_add_text(&l.path, main->name);
    start(&l, main, identify(&l));
    while (l.chain.count) {
        struct unit *unit = VECTOR_LAST(&l.chain);
        if (unit->next < unit->imports.count) {
            follow(&l, &unit->imports.items[unit->next++]);
            continue;
        }
        l.ok &= unit->tree != NULL;
        if (l.ok && importer->add)
            importer->add(importer->context, unit->tree);
        unit->loading = false;
        VECTOR_FREE(&unit->imports);
        l.chain.count--;
    }
    table_free(&l.by_identity);
    VECTOR_FREE(&l.chain);
    buffer_free(&l.path);
    return l.ok;
}
