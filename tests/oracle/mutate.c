/* Finds the pieces of one kind in the text, then swaps two, copies one over another, or drops one.
 * It relies on the layout of show.c. */
#include "tests/oracle/mutate.h"

#include "support/vector.h"

#include <ctype.h>
#include <string.h>

struct piece {
    const char *start;
    size_t length;
};

/* Returns the length of the piece that starts at `at`, or 0. There is a character before `at`. */
typedef size_t piece_finder(const char *at);

static size_t word(const char *at) {
    size_t length = 0;
    while (isalnum((unsigned char)at[length]) || at[length] == '_' || at[length] == '\'' ||
           at[length] & 0x80)
        length++;
    return length;
}

static size_t word_before(const char *at, const char *followers) {
    size_t length = word(at - 1) || at[-1] == '!' ? 0 : word(at);
    return at[length] && strchr(followers, at[length]) ? length : 0;
}

static size_t channel(const char *at) {
    return word_before(at, "!?");
}

static size_t operand(const char *at) {
    return word_before(at, ",])");
}

static size_t definition(const char *at) {
    return word_before(at, "[");
}

static size_t label(const char *at) {
    return at[-1] == '!' ? word(at) : word_before(at, "(");
}

static size_t argument(const char *at) {
    size_t length = at[-1] == '[' || at[-1] == ',' ? strcspn(at, ",[]\n") : 0;
    return at[length] == ',' || at[length] == ']' ? length : 0;
}

/* A line that is one whole side of a bar. */
static size_t component(const char *at) {
    size_t length = at[-1] == '\n' ? strcspn(at, "\n") : 0;
    return length > 0 && at[length - 1] == '|' ? length : 0;
}

static void splice(struct buffer *text, const char *source, struct piece first,
                   struct piece new_first, struct piece second, struct piece new_second) {
    const char *between = first.start + first.length;
    buffer_add(text, source, first.start - source);
    buffer_add(text, new_first.start, new_first.length);
    buffer_add(text, between, second.start - between);
    buffer_add(text, new_second.start, new_second.length);
    buffer_add_text(text, second.start + second.length);
}

/* Returns false if there are too few pieces of this kind. */
static bool change(struct dice *dice, piece_finder *find, const char *source,
                   struct buffer *mutant) {
    VECTOR(struct piece) pieces = {0};
    for (const char *at = source + 1; *at;) {
        size_t length = find(at);
        if (length)
            VECTOR_PUSH(&pieces, (struct piece){at, length});
        at += length ? length : 1;
    }
    int count = (int)pieces.count;
    if (count > 1) {
        /* Neighbours are likelier to share a scope. */
        int i = dice_roll(dice, count - 1),
            j = i + 1 + dice_roll(dice, count - i > 3 ? 3 : count - i - 1);
        struct piece a = pieces.items[i], b = pieces.items[j], nothing = {"", 0};
        int how = dice_roll(dice, find == component || find == argument ? 4 : 3);
        struct piece new_a[] = {b, a, b, nothing}, new_b[] = {a, a, b, b};
        splice(mutant, source, a, new_a[how], b, new_b[how]);
    }
    VECTOR_FREE(&pieces);
    return count > 1;
}

void mutate_source(struct dice *dice, const char *source, struct buffer *mutant) {
    static piece_finder *const finders[] = {channel, operand,  definition,
                                            label,   argument, component};
    buffer_truncate(mutant, 0);
    for (int tries = 0; tries < 10; tries++)
        if (change(dice, DICE_PICK(dice, finders), source, mutant))
            return;
    buffer_add_text(mutant, source);
}
