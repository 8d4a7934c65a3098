/* A set of ranges in files, such as the occurrences of a name. A zeroed set is empty. */
#ifndef LSP_PLACES_H
#define LSP_PLACES_H

#include "lsp/text.h"

/* `#{x}` is short for `#{x: x}`, and a place there stands for one of the two. */
enum place_half { HALF_NONE, HALF_FIELD, HALF_VARIABLE };

struct place {
    char *identity, *uri;
    struct range range;
    enum place_half half;
    const char *text; /* what is written there; not owned */
};

struct places {
    VECTOR(struct place) all;
};

void places_add(struct places *places, const char *identity, const char *uri, struct range range,
                enum place_half half, const char *text);

/* Puts them in order, and drops those that are there twice. A file is left with one URI. */
void places_sort(struct places *places);

/* The places must be sorted. */
bool places_have(const struct places *places, const char *identity, struct range range);

/* Adds what is to be written at the place once it is renamed. */
void place_respell(const struct place *place, const char *word, struct buffer *out);

/* Writes a word over each of the sorted places that is in this file. */
void places_overwrite(const struct places *places, const char *word, const char *identity,
                      struct text *text);

void places_free(struct places *places);

json_t *location_to_json(const char *uri, struct range range);

#endif
