/* The requests about a document. Each handler returns its result, or NULL for none. */
#ifndef LSP_REQUEST_H
#define LSP_REQUEST_H

#include "lsp/analysis.h"

enum error_code {
    PARSE_ERROR = -32700,
    INVALID_REQUEST = -32600,
    METHOD_NOT_FOUND = -32601,
    INVALID_PARAMS = -32602,
    SERVER_NOT_INITIALIZED = -32002,
    REQUEST_FAILED = -32803
};

struct request {
    const json_t *params;
    const json_t *capabilities; /* the editor's */
    struct analysis analysis;   /* of the document, inspected if the handler needs names */
    json_t *error;              /* if set, it is the reply */
    const char *warning;        /* if set, the user is shown it */
};

/* Sets the error, unless there is one. Returns NULL. */
json_t *request_fail(struct request *r, enum error_code code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

json_t *answer_hover(struct request *r);
json_t *answer_definition(struct request *r);
json_t *answer_completion(struct request *r);
json_t *answer_outline(struct request *r);

#endif
