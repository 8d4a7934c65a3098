/* The documents that the editor has open, and which of them must be checked again. */
#ifndef LSP_WORKSPACE_H
#define LSP_WORKSPACE_H

#include "lsp/server.h"
#include "lsp/text.h"

struct document {
    char *uri, *path, *identity;
    const char *named_language; /* by the editor; NULL if it names none that is known */
    struct text text;
    json_int_t version;
    bool stale; /* it or an import has changed since it was checked */
    /* From that check. The keys of `needs` are the identities of the files looked for, whether or
     * not they were found. `diagnostics` has an array for each URI that was found fault with. */
    json_t *needs, *diagnostics;
    bool rejected; /* and so `needs` may be incomplete */
};

struct workspace {
    const struct server_options *options;
    VECTOR(struct document *) documents;
    json_t *folders;     /* the paths of the editor's workspace folders */
    json_t *unpublished; /* its keys are the URIs whose diagnostics may have changed */
    bool counts_bytes;   /* as in struct text */
};

/* Each is NULL if no such document is open. */
struct document *workspace_by_uri(const struct workspace *w, const char *uri);
struct document *workspace_by_identity(const struct workspace *w, const char *identity);

/* A document for a file that is not open. NULL unless the URI names a file that can be read. */
struct document *document_read(const char *uri);
void document_free(struct document *d);

/* The name of its language, which can change as its first line is edited. */
const char *document_language(const struct document *d);

/* Whether the file is the document's own, or one that it imports. */
bool document_uses(const struct document *d, const char *identity);

/* Each acts on the params of a notification. If they are malformed, it returns false and changes
 * nothing. */
bool workspace_open(struct workspace *w, const json_t *params);
bool workspace_change(struct workspace *w, const json_t *params);
bool workspace_save(struct workspace *w, const json_t *params);
bool workspace_close(struct workspace *w, const json_t *params);
bool workspace_change_on_disk(struct workspace *w, const json_t *params);

void workspace_free(struct workspace *w);

#endif
