/* The one interface to the type checkers of all three languages. */
#ifndef TYPES_CHECK_H
#define TYPES_CHECK_H

#include "support/session.h"

struct check_request {
    struct session *session;   /* errors go to its diagnostics */
    const struct sink *output; /* for types, whether the user or the program asks for them */
    bool print_types;          /* those of the main file's definitions, unless there is an error */
    bool core_only;            /* the rules are those of the Core-TyCO report */
    bool print_signatures;     /* the same, as TyCO writes the heads of definitions */
};

/* Resolves the names of a program and checks its types. Reports each independent error, and keeps
 * in `tree` what lowering needs to know.
 *
 * `tree` is the language's own struct tyco_facts, pict_program or abcl_program, with all its
 * imports loaded. */
typedef void type_checker(const struct check_request *request, void *tree);

type_checker tyco_check, pict_check, abcl_check;

#endif
