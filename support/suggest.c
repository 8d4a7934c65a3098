/* Measures how far apart two names are, in slips of the hand: a byte added, dropped or replaced,
 * or two neighbours swapped. A change of case alone is the smallest slip. */
#include "support/suggest.h"

#include <stdlib.h>

enum { LONGEST_NAME = 64, CASE_COST = 1, SLIP_COST = 4, MOST_SLIPS = 3 };

static unsigned smaller(unsigned a, unsigned b) {
    return a < b ? a : b;
}

static int lower(char byte) {
    return byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte;
}

static unsigned replacement_cost(char a, char b) {
    if (a == b)
        return 0;
    return lower(a) == lower(b) ? CASE_COST : SLIP_COST;
}

static unsigned distance_between(const struct symbol *a, const struct symbol *b) {
    unsigned cost[LONGEST_NAME + 1][LONGEST_NAME + 1];
    for (unsigned i = 0; i <= a->length; i++) {
        for (unsigned j = 0; j <= b->length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = (i + j) * SLIP_COST;
                continue;
            }
            char x = a->text[i - 1], y = b->text[j - 1];
            unsigned best = smaller(cost[i - 1][j], cost[i][j - 1]) + SLIP_COST;
            best = smaller(best, cost[i - 1][j - 1] + replacement_cost(x, y));
            if (i > 1 && j > 1 && x == b->text[j - 2] && y == a->text[i - 2])
                best = smaller(best, cost[i - 2][j - 2] + SLIP_COST);
            cost[i][j] = best;
        }
    }
    return cost[a->length][b->length];
}

void suggestion_offer(struct suggestion *suggestion, const struct symbol *candidate) {
    const struct symbol *wrong = suggestion->wrong;
    if (!candidate || candidate == wrong || wrong->length > LONGEST_NAME ||
        candidate->length > LONGEST_NAME)
        return;
    /* One slip in three letters: any more, and short names would all resemble each other. */
    unsigned longer = wrong->length > candidate->length ? wrong->length : candidate->length;
    unsigned slips = smaller(longer / 3, MOST_SLIPS);
    if ((unsigned)abs((int)wrong->length - (int)candidate->length) > slips)
        return;
    unsigned distance = distance_between(wrong, candidate);
    if (distance / SLIP_COST > slips || (suggestion->best && distance >= suggestion->distance))
        return;
    suggestion->best = candidate;
    suggestion->distance = distance;
}
