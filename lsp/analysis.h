/* One run of the compiler on a document, with the texts that it read. Nothing of it outlives the
 * message that called for it, so an editing session's memory does not grow. */
#ifndef LSP_ANALYSIS_H
#define LSP_ANALYSIS_H

#include "api/tyco.h"
#include "lsp/places.h"
#include "lsp/workspace.h"

struct file {
    char *path; /* as the compiler spells it */
    char *identity;
    char *uri; /* NULL if the file is not to be had, as when the library is the built-in copy */
    struct text text;
    bool is_library;
};

/* The caller fills in the first two, and for a trial of a new name the next two. */
struct analysis {
    const struct workspace *workspace;
    const struct document *document;
    const struct places *renamed;
    const char *new_name;

    tyco *tyco;
    tyco_status status;
    VECTOR(struct file *) files;     /* the document's own, and all that were looked for */
    VECTOR(const tyco_name *) names; /* by file and place, and one for each place */
    struct memory_pool *pool;
};

/* Makes the handle, for a caller that has its own question for it. Returns the source. */
const struct buffer *analysis_prepare(struct analysis *a);

void analysis_check(struct analysis *a);

/* `point` may be NULL, which saves the search for completions. */
void analysis_inspect(struct analysis *a, const struct point *point);

void analysis_free(struct analysis *a);

/* The file that a diagnostic or a name is in. Never NULL. */
const struct file *analysis_file(struct analysis *a, const char *path);

struct range analysis_range(struct analysis *a, const tyco_name *name);

/* Where the name is among `names`; SIZE_MAX if it is NULL or not there. */
size_t analysis_index(const struct analysis *a, const tyco_name *name);

/* Adds to a document's `needs` the files that were looked for. */
void analysis_note_needs(const struct analysis *a, json_t *needs);

/* The first error's message, or NULL if the program is accepted. */
const char *analysis_error(const struct analysis *a);

bool name_is_binding(const tyco_name *name);

#endif
