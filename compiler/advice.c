/* Reads the library's own files, so the advice is never out of date. Only a faulty program pays. */
#include "compiler/advice.h"

#include "compiler/header.h"
#include "support/file.h"
#include "support/fix.h"
#include "support/limits.h"
#include "support/suggest.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

enum { LISTING_BYTES = 16384 };

struct advice {
    struct library library;
    struct session *session; /* the program's */
};

struct search {
    const struct library *library;
    const char *folder;
    struct session session; /* a silent one, apart from the program's */
    VECTOR(const char *) modules;
};

static void add_module(struct search *s, const char *file) {
    const char *dot = strrchr(file, '.');
    if (dot && strcmp(dot, s->library->suffix) == 0)
        VECTOR_PUSH(&s->modules, arena_copy(&s->session.arena, file, (size_t)(dot - file)));
}

/* Nothing is allocated while the folder is open, since running out of memory would leave it so. */
static void list_folder(struct search *s) {
    char names[LISTING_BYTES];
    size_t used = 0;
    DIR *folder = opendir(s->folder);
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        size_t size = strlen(entry->d_name) + 1;
        if (size <= sizeof names - used) {
            memcpy(names + used, entry->d_name, size);
            used += size;
        }
    }
    closedir(folder);
    for (size_t at = 0; at < used; at += strlen(names + at) + 1)
        add_module(s, names + at);
}

static int by_name(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

/* Lists the modules. */
static void begin(struct search *s, const struct library *library) {
    const struct supplier *files = &library->path->library;
    *s = (struct search){.library = library,
                         .folder = library->path->folders[library->path->count - 1]};
    session_init(&s->session, (struct listener){0});
    if (!files->find)
        list_folder(s);
    for (size_t i = 0; files->find && files->path_at && files->path_at(i); i++)
        add_module(s, file_base_name(files->path_at(i)));
    if (s->modules.count)
        qsort((void *)s->modules.items, s->modules.count, sizeof *s->modules.items, by_name);
}

static void end(struct search *s) {
    VECTOR_FREE(&s->modules);
    session_free(&s->session);
}

/* Returns NULL if the module can't be read, or does not even hold the word. */
static const struct source *read_module(struct search *s, const char *module, const char *word) {
    const struct supplier *files = &s->library->path->library;
    struct buffer path = {0}, contents = {0};
    const char *bytes = NULL;
    size_t length = 0;
    buffer_format(&path, "%s/%s%s", s->folder, module, s->library->suffix);
    if (files->find) {
        bytes = files->find(files->context, path.bytes, &length);
    } else if (file_read(path.bytes, LIMIT_SOURCE_BYTES, &contents)) {
        bytes = contents.bytes;
        length = contents.length;
    }
    const struct source *source = bytes && memmem(bytes, length, word, strlen(word))
                                      ? sources_add(&s->session.sources, module, bytes, length)
                                      : NULL;
    buffer_free(&path);
    buffer_free(&contents);
    return source;
}

static bool exports(struct search *s, const char *module, const char *name) {
    const struct source *source = read_module(s, module, name);
    return source && s->library->defines(&s->session, source, name);
}

/* A qualifier that is the name of a module settles which is meant. */
static void keep_suppliers(struct search *s, const char *qualifier, const char *name) {
    size_t kept = 0;
    VECTOR_EACH (module, &s->modules) {
        if (qualifier && strcmp(*module, qualifier) == 0) {
            s->modules.items[0] = *module;
            kept = 1;
            break;
        }
        if (exports(s, *module, name))
            s->modules.items[kept++] = *module;
    }
    s->modules.count = kept;
}

static struct fix_edit place_import(struct session *session, const struct source *source,
                                    const char *import) {
    struct header h = header_read(source, &session->symbols);
    struct buffer text = {0};
    buffer_format(&text, "%s%s%s", h.before, import, h.after);
    struct fix_edit edit = {{h.place, h.place},
                            arena_copy(&session->arena, text.bytes, text.length)};
    buffer_free(&text);
    VECTOR_FREE(&h.qualifiers);
    return edit;
}

/* The qualifier may be a slip for that of an import that the file has. */
static void offer_qualifier(struct session *session, const struct source *source, struct span span,
                            const char *qualifier) {
    struct header h = header_read(source, &session->symbols);
    struct suggestion suggestion = {.wrong = symbol_of(&session->symbols, qualifier)};
    VECTOR_EACH (known, &h.qualifiers)
        suggestion_offer(&suggestion, *known);
    if (suggestion.best && suggestion.best != suggestion.wrong)
        fix_spelling(&session->diagnostics, span, qualifier, suggestion.best->text);
    VECTOR_FREE(&h.qualifiers);
}

static void suggest_import(const void *context, struct span span, const char *qualifier,
                           const char *name, struct buffer *hint) {
    const struct advice *advice = context;
    struct session *session = advice->session;
    const struct source *source = sources_locate(&session->sources, span.start).source;
    struct search s;
    begin(&s, &advice->library);
    keep_suppliers(&s, qualifier, name);
    if (qualifier && !(s.modules.count && strcmp(qualifier, s.modules.items[0]) == 0))
        offer_qualifier(session, source, span, qualifier);
    for (size_t i = 0; i < s.modules.count; i++) {
        bool renames = qualifier && strcmp(qualifier, s.modules.items[i]) != 0;
        const char *before = i + 1 < s.modules.count ? ", " : " or ";
        struct buffer import = {0}, title = {0};
        buffer_format(&import, "import \"%s\"%s%s", s.modules.items[i], renames ? " as " : "",
                      renames ? qualifier : "");
        buffer_format(hint, "%s'%s'", i ? before : "; start the file with ", import.bytes);
        buffer_format(&title, "Add %s", import.bytes);
        struct fix_edit edit = place_import(session, source, import.bytes);
        fix_offer(&session->diagnostics, title.bytes, &edit, 1);
        buffer_free(&import);
        buffer_free(&title);
    }
    end(&s);
}

static void suggest_module(const void *context, struct span span, const char *wrong,
                           struct buffer *hint) {
    const struct advice *advice = context;
    struct search s;
    begin(&s, &advice->library);
    struct suggestion suggestion = {.wrong = symbol_of(&s.session.symbols, wrong)};
    VECTOR_EACH (module, &s.modules)
        suggestion_offer(&suggestion, symbol_of(&s.session.symbols, *module));
    if (suggestion.best) {
        buffer_format(hint, "; did you mean \"%s\"?", suggestion.best->text);
        fix_spelling(&advice->session->diagnostics, span, wrong, suggestion.best->text);
    }
    end(&s);
}

void advice_offer(struct session *session, struct library library) {
    struct advice advice = {library, session};
    if (library.path->count)
        session->adviser = (struct adviser){suggest_import, suggest_module, place_import,
                                            arena_copy(&session->arena, &advice, sizeof advice)};
}
