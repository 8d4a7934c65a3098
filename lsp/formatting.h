/* The request to format a document. */
#ifndef LSP_FORMATTING_H
#define LSP_FORMATTING_H

#include "lsp/request.h"

json_t *answer_formatting(struct request *r);

#endif
