/* Which forms may stand where: the rules that neither the grammar nor the types can state. */
#ifndef PARSER_TYCO_FORMS_H
#define PARSER_TYCO_FORMS_H

#include "parser/tyco/syntax.h"

/* Reports what is waited for but has no end. If this returns false, the tree must not be checked.
 */
bool tyco_check_waits(struct session *session, const struct tyco_program *program);

/* For --core: reports the first use in the main file of each form that the language of the
 * Core-TyCO report lacks, and returns whether there is none. */
bool tyco_check_core(struct session *session, const struct tyco_program *program);

/* Reports one such form. Its name is as a message would have it: "a tuple", "'=>'". */
void tyco_report_extension(struct session *session, const char *name, struct span span);

#endif
