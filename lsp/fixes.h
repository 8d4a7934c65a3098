/* Quick fixes: those that the compiler attaches to its diagnostics, as the protocol's actions. */
#ifndef LSP_FIXES_H
#define LSP_FIXES_H

#include "lsp/request.h"

json_t *answer_code_action(struct request *r);

#endif
