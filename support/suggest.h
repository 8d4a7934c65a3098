/* Finds the name that a misspelt one most likely meant. Start with {.wrong = symbol}, offer each
 * candidate, then read `best`. */
#ifndef SUPPORT_SUGGEST_H
#define SUPPORT_SUGGEST_H

#include "support/symbol.h"

struct suggestion {
    const struct symbol *wrong;
    const struct symbol *best; /* NULL while no candidate is close enough */
    unsigned distance;
};

void suggestion_offer(struct suggestion *suggestion, const struct symbol *candidate);

#endif
