#include "lsp/places.h"

#include "lsp/uri.h"

#include <string.h>

void places_add(struct places *places, const char *identity, const char *uri, struct range range,
                enum place_half half, const char *text) {
    VECTOR_PUSH(&places->all, {copy_of(identity), copy_of(uri), range, half, text});
}

static void free_place(struct place *place) {
    memory_free(place->identity);
    memory_free(place->uri);
}

static void share_uri(const struct place *before, struct place *place) {
    if (strcmp(before->identity, place->identity) != 0)
        return;
    memory_free(place->uri);
    place->uri = copy_of(before->uri);
}

static int compare(const void *one, const void *other) {
    const struct place *a = one, *b = other;
    int order = strcmp(a->identity, b->identity);
    return order ? order : point_compare(a->range.start, b->range.start);
}

void places_sort(struct places *places) {
    struct place *items = places->all.items;
    if (!places->all.count)
        return;
    qsort(items, places->all.count, sizeof *items, compare);
    size_t kept = 1;
    for (size_t i = 1; i < places->all.count; i++)
        if (compare(&items[kept - 1], &items[i]) == 0)
            free_place(&items[i]);
        else
            items[kept++] = items[i];
    places->all.count = kept;
    for (size_t i = 1; i < kept; i++)
        share_uri(&items[i - 1], &items[i]);
}

bool places_have(const struct places *places, const char *identity, struct range range) {
    const struct place key = {.identity = (char *)identity, .range = range};
    return places->all.count &&
           bsearch(&key, places->all.items, places->all.count, sizeof key, compare);
}

void place_respell(const struct place *place, const char *word, struct buffer *out) {
    if (place->half == HALF_VARIABLE)
        buffer_format(out, "%s: ", place->text);
    buffer_add_text(out, word);
    if (place->half == HALF_FIELD)
        buffer_format(out, ": %s", place->text);
}

void places_overwrite(const struct places *places, const char *word, const char *identity,
                      struct text *text) {
    struct buffer changed = {0};
    size_t done = 0;
    VECTOR_EACH (place, &places->all) {
        size_t start = text_offset(text, place->range.start);
        if (strcmp(place->identity, identity) != 0 || start < done)
            continue;
        buffer_add(&changed, text->contents.bytes + done, start - done);
        place_respell(place, word, &changed);
        done = text_offset(text, place->range.end);
    }
    text_replace(text, 0, done, buffer_text(&changed), changed.length);
    buffer_free(&changed);
}

void places_free(struct places *places) {
    VECTOR_EACH (place, &places->all)
        free_place(place);
    VECTOR_FREE(&places->all);
}

json_t *location_to_json(const char *uri, struct range range) {
    return json_pack("{ss so}", "uri", uri, "range", range_to_json(range));
}
