#include "machine/core/data.h"

const struct constructor *image_find_variant(const struct image *image, uint32_t label,
                                             size_t count) {
    const struct constructor *found = NULL;
    for (size_t i = 0; i < image->constructor_count && (!found || constructor_stays(found)); i++) {
        const struct constructor *c = image_constructor(image, i);
        if (!constructor_is_record(c) && constructor_label(c) == label &&
            constructor_count(c) == count)
            found = c;
    }
    return found;
}

const struct constructor *image_find_record(const struct image *image, const char *const *names,
                                            size_t count) {
    for (size_t i = 0; i < image->constructor_count; i++) {
        const struct constructor *c = image_constructor(image, i);
        bool same = constructor_is_record(c) && constructor_count(c) == count;
        for (size_t k = 0; same && k < count; k++)
            same = strcmp(constructor_field(c, k), names[k]) == 0;
        if (same)
            return c;
    }
    return NULL;
}

value data_new(struct heap *heap, const struct image *image, const struct constructor *c) {
    size_t words = data_words(constructor_count(c));
    if (image->is_observed && constructor_stays(c)) /* see verify/observe/values.h */
        words = words < OBSERVED_CHANNEL_WORDS ? OBSERVED_CHANNEL_WORDS : words + 1;
    struct tuple *data = heap_allocate(heap, CELL_DATA, words);
    data->header.extra = CHANNEL_DATA + (int32_t)((const union code *)c - image->code);
    memset(data->items, 0, (words - 1) * sizeof(value));
    return value_of_cell(data);
}
