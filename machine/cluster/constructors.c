#include "machine/cluster/constructors.h"

enum { MOST_NAME_BYTES = 1 << 20 }; /* of all that are learnt */

static size_t name_count(struct signature s) {
    return s.is_record ? s.count : 1;
}

static bool matches(const struct constructor *c, struct signature s) {
    const char *const *names = c->names.body;
    bool same = constructor_is_record(c) == s.is_record && constructor_count(c) == s.count;
    for (size_t i = 0; same && i < name_count(s); i++)
        same = pieces_equal(piece_of_string(names[i]), s.names[i]);
    return same;
}

static const struct constructor *learnt_at(const struct cluster *cluster, const struct image *image,
                                           size_t index) {
    return (const struct constructor *)&image->code[cluster->learnt.places[index]];
}

/* What has come as a copy goes on as one, so a constructor that does not stay is preferred. */
static const struct constructor *find(const struct cluster *cluster, const struct image *image,
                                      struct signature s) {
    const struct constructor *found = NULL;
    for (size_t i = 0; i < image->constructor_count && (!found || constructor_stays(found)); i++)
        if (matches(image_constructor(image, i), s))
            found = image_constructor(image, i);
    for (size_t i = 0; i < cluster->learnt.count && !found; i++)
        if (matches(learnt_at(cluster, image, i), s))
            found = learnt_at(cluster, image, i);
    return found;
}

/* Returns the array and its strings in one block from malloc, or NULL. */
static const char **copy_names(struct learnt *learnt, struct signature s) {
    size_t bytes = name_count(s) * sizeof(char *) + 1;
    for (size_t i = 0; i < name_count(s); i++)
        bytes += s.names[i].length + 1;
    const char **names = bytes <= MOST_NAME_BYTES - learnt->name_bytes ? calloc(1, bytes) : NULL;
    if (!names)
        return NULL;
    learnt->name_bytes += bytes;
    char *next = (char *)(names + name_count(s));
    for (size_t i = 0; i < name_count(s); next += s.names[i++].length + 1)
        names[i] = memcpy(next, s.names[i].bytes, s.names[i].length);
    return names;
}

/* Returns how many offsets a record needs. Fills them in, unless `offsets` is NULL. */
static size_t place_fields(const struct program *program, const struct field_place *fields,
                           struct signature s, union code *offsets) {
    size_t length = 0;
    for (uint32_t text = 0; s.is_record && text < program->texts.count; text++)
        for (uint32_t i = 0; fields[text].is_used && i < s.count; i++) {
            if (!pieces_equal(piece_of_string(program_text(program, text)), s.names[i]))
                continue;
            if (offsets)
                offsets[fields[text].index].number = item_offset(i);
            length = fields[text].index < length ? length : fields[text].index + 1;
        }
    return length;
}

/* In a program with a cluster, each label is its own slot. Those that it lacks share the next slot,
 * and each gets a number of its own beyond. */
static const struct constructor *learn(struct cluster *cluster, const struct image *image,
                                       const struct field_place *fields, struct signature s) {
    struct learnt *learnt = &cluster->learnt;
    size_t words = CONSTRUCTOR_WORDS + place_fields(image->program, fields, s, NULL);
    const char **names = words <= SPARE_CODE_WORDS - learnt->words ? copy_names(learnt, s) : NULL;
    if (!names)
        return NULL;
    size_t place = image->length - SPARE_CODE_WORDS + learnt->words;
    size_t unknown = image->program->labels.count;
    size_t slot = s.is_record ? unknown : wire_label_named(image->program, s.names[0]);
    struct constructor *c = (struct constructor *)&image->code[place];
    *c = (struct constructor){
        .slot.number = (intptr_t)slot,
        .label.number = (intptr_t)(slot < unknown ? slot : unknown + 1 + learnt->count),
        .count.number = (intptr_t)s.count,
        .kind.number = s.is_record ? DATA_RECORD : DATA_VARIANT,
        .shape.number =
            s.is_record ? DATA_SHAPE_RECORD : variant_shape(names[0], (unsigned)s.count),
        .names.body = names};
    place_fields(image->program, fields, s, c->offsets);
    learnt->places[learnt->count++] = (int32_t)place;
    learnt->words += words;
    return c;
}

const struct constructor *constructor_for(struct machine *m, struct constructor_cache *cache,
                                          struct signature s) {
    struct cluster *cluster = cluster_of(m);
    uint64_t hash = 2 * s.count + s.is_record;
    for (size_t i = 0; i < name_count(s); i++)
        hash = hash_number(hash) + hash_bytes(s.names[i].bytes, s.names[i].length);
    const struct constructor *c = table_get(&cache->by_hash, hash).pointer;
    if (c && matches(c, s))
        return c;
    if (!cache->fields)
        cache->fields = fields_place(m->image.program);
    pthread_mutex_lock(&cluster->lock);
    c = find(cluster, &m->image, s);
    c = c ? c : learn(cluster, &m->image, cache->fields, s);
    pthread_mutex_unlock(&cluster->lock);
    if (c)
        table_at(&cache->by_hash, hash)->pointer = (void *)c;
    return c;
}

const struct constructor *constructor_at(const struct machine *m, int32_t selector) {
    bool is_one = (size_t)selector >= m->image.length - SPARE_CODE_WORDS;
    for (size_t i = 0; i < m->image.constructor_count && !is_one; i++)
        is_one = m->image.constructors[i] == selector;
    return is_one ? (const struct constructor *)&m->image.code[selector] : NULL;
}

void constructors_free(struct cluster *cluster, const struct image *image) {
    for (size_t i = 0; i < cluster->learnt.count; i++)
        free((void *)learnt_at(cluster, image, i)->names.body);
}
