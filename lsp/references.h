/* The requests about all the occurrences of a name, in every file that can see it and in their
 * imports. The files are the open documents, and those of the workspace folders. */
#ifndef LSP_REFERENCES_H
#define LSP_REFERENCES_H

#include "lsp/request.h"

json_t *answer_references(struct request *r);
json_t *answer_prepare_rename(struct request *r);
json_t *answer_rename(struct request *r);

#endif
