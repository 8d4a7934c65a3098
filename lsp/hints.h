/* The requests for what a text leaves unsaid: the head of what is being called, and the types that
 * are inferred. Each makes its own inspection of the document. */
#ifndef LSP_HINTS_H
#define LSP_HINTS_H

#include "lsp/request.h"

json_t *answer_signature(struct request *r);
json_t *answer_hints(struct request *r);

#endif
