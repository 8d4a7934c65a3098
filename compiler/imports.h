/* Finding and loading the files that a program imports, in any language. */
#ifndef COMPILER_IMPORTS_H
#define COMPILER_IMPORTS_H

#include "support/session.h"

/* The name under which every language imports the machine's primitives. It is no file. */
#define IMPORT_PRIMITIVES "primitive"

/* Stands in for the file system. `find` returns the file's bytes, which need only last until its
 * next call, or NULL if there is no such file. */
struct supplier {
    const char *(*find)(void *context, const char *path, size_t *length);
    void *context;
    const char *(*path_at)(size_t index); /* lists the files, and then NULL; may be NULL */
};

/* Where to look after the importing file's own folder: the -I folders, then the library. */
struct search_path {
    const char *const *folders;
    size_t count;
    struct supplier library, others; /* zeroed, for files that are on disk */
    bool released;                   /* whether to read the library as released.h keeps it */
    bool omits_advice;               /* the user has no command line, and so no -I */
};

struct import_request {
    const struct symbol *name;
    struct span span;
    void **tree; /* gets the tree of the file found */
};

typedef VECTOR(struct import_request) import_list;

/* What loading needs from a language. */
struct importer {
    struct session *session;
    const struct search_path *path;
    const char *suffix;
    /* Parses a file, lists its imports and returns its tree; or returns NULL after an error. */
    void *(*parse)(void *context, const struct source *source, import_list *imports);
    /* Is called once for each file, after those that it imports. May be NULL. */
    void (*add)(void *context, void *tree);
    void *context;
};

/* Loads the source and, once each, all that it imports. Returns false after reporting an error. */
bool imports_load(const struct importer *importer, const struct source *main);

#endif
