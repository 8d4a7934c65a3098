/* Turns what a recorder holds into the tyco_names of a report. */
#ifndef API_NAMES_H
#define API_NAMES_H

#include "api/handle.h"

/* Adds to the report all that tyco_inspect finds, given the recorder of the first check. */
void inspect_further(struct report *report, const struct compile_options *options,
                     struct recorder *first);

#endif
