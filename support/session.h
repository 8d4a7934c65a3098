/* What every stage of one compilation shares. */
#ifndef SUPPORT_SESSION_H
#define SUPPORT_SESSION_H

#include "support/arena.h"
#include "support/buffer.h"
#include "support/diagnostic.h"
#include "support/recorder.h"
#include "support/sink.h"
#include "support/source.h"
#include "support/symbol.h"

struct session;

/* Knows what the library has. If it can help, it adds to a hint, and offers fixes for the error
 * that is to be reported at `span`. */
struct adviser {
    /* The imports that would supply `name`, or `qualifier`.`name`. */
    void (*suggest_import)(const void *context, struct span span, const char *qualifier,
                           const char *name, struct buffer *hint);
    void (*suggest_module)(const void *context, struct span span, const char *misspelt,
                           struct buffer *hint);
    /* The edit that adds an import, given as it is written, where it belongs. */
    struct fix_edit (*place_import)(struct session *session, const struct source *source,
                                    const char *import);
    const void *context;
};

struct session {
    struct adviser adviser;    /* may be zeroed */
    struct recorder *recorder; /* NULL unless the names are wanted */
    struct arena arena;
    struct symbols symbols;
    struct sources sources;
    struct diagnostics diagnostics;
};

void session_init(struct session *session, struct listener listener);
void session_free(struct session *session);

#endif
