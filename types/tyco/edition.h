/* What a module of the library declares about itself, so that the checker need know no module. A
 * declaration is a comment of a fixed form, and counts only in a file of the library:
 *
 *     -- Edition 2 added this module.
 *     -- Edition 3 added: Quit Panic !update
 *     -- Where an answer is awaited, Exit is: Quit
 *
 * A word with `!` is the label of a method. What no line names is as old as its module. A name
 * gives way to an older one, so that the library can grow and leave every program's meaning alone.
 */
#ifndef TYPES_TYCO_EDITION_H
#define TYPES_TYCO_EDITION_H

#include "parser/tyco/syntax.h"

/* The user's own names count as being of the first edition. */
enum { EDITION_FIRST = 1 };

unsigned edition_of(const struct tyco_file *file, const struct tyco_binding *binding);

/* The same for a name that is no primitive's, such as a type's. */
unsigned edition_of_name(const struct tyco_file *file, const struct symbol *name);

/* Whether the file's objects gained the method after the file was released. */
bool edition_added_method(const struct tyco_file *file, const struct symbol *label);

/* Adds the name of the definition to call, in place of this one, where an answer is awaited. Adds
 * nothing if none is declared. */
void edition_answering_form(const struct tyco_file *file, const struct symbol *name,
                            struct buffer *other);

#endif
