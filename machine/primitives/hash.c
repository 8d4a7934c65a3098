/* The hash of a value's content. A cell's is made of those of its parts, so it can be remembered.
 */
#include "machine/memory/real.h"
#include "machine/memory/text.h"
#include "machine/primitives/compare.h"
#include "machine/primitives/keys.h"
#include "machine/primitives/treap.h"
#include "machine/primitives/walk.h"

/* A cell whose parts are being hashed. */
struct sum {
    value cell;
    uint64_t hash;
    uint16_t next, count;
    bool remembers;
};

struct hashing {
    struct machine *m;
    bool identities;
    size_t steps, credit;
    struct table known; /* from a cell to its hash, which is odd */
    STACK(struct sum) open;
};

/* Hashes all but the parts, and says how many those are. */
static uint64_t hash_top(struct hashing *h, value v, size_t *parts) {
    const struct constructor *c = value_constructor(&h->m->image, v);
    *parts = c ? constructor_count(c) : 0;
    if (c && (constructor_is_record(c) || constructor_shape(c) == DATA_SHAPE_TUPLE))
        return 0;
    if (c) {
        const char *label = constructor_name(c);
        return hash_bytes(label, strlen(label));
    }
    if (value_is_text(v)) {
        machine_burn(h->m, 2 * text_length(v));
        return hash_bytes(text_bytes(&h->m->heap, v), text_length(v));
    }
    if (value_is_treap(v)) {
        *parts = treap_is_empty(v) ? 0 : cell_item_count(header_of(v));
        return treap_measure(v);
    }
    bool is_plain = value_is_integer(v) || value_is_boolean(v) || value_is_real(v);
    return is_plain || h->identities ? key_number(h->m, v) : 0;
}

/* Returns true with the hash, or else leaves the value on the stack. */
static bool start_hash(struct hashing *h, value v, uint64_t *hash) {
    size_t parts;
    if (!value_is_cell(v)) {
        *hash = hash_top(h, v, &parts);
        return true;
    }
    bool remembers = !h->credit;
    if (remembers && (*hash = table_get(&h->known, v).number))
        return true;
    h->credit = remembers ? WALK_EARNED_CREDIT : h->credit - 1;
    uint64_t top = hash_top(h, v, &parts);
    STACK_PUSH(&h->open, {v, top, 0, (uint16_t)parts, remembers});
    return false;
}

uint64_t value_hash(struct machine *m, value v, bool identities) {
    struct hashing h;
    h.m = m;
    h.identities = identities;
    h.steps = 0;
    h.credit = WALK_FIRST_CREDIT;
    h.known = (struct table){0};
    STACK_START(&h.open);
    uint64_t hash = 0;
    for (bool has_hash = start_hash(&h, value_content(v), &hash); h.open.count; h.steps++) {
        struct sum *sum = &VECTOR_LAST(&h.open);
        if (has_hash)
            sum->hash = hash_number(hash_number(sum->hash + 1) ^ hash);
        if (sum->next < sum->count) {
            has_hash = start_hash(&h, value_content(data_items(sum->cell)[sum->next++]), &hash);
            continue;
        }
        hash = sum->hash | 1;
        has_hash = true;
        if (sum->remembers)
            table_at(&h.known, sum->cell)->number = hash;
        h.open.count--;
    }
    STACK_FREE(&h.open);
    if (h.known.count)
        table_free(&h.known);
    machine_burn(m, h.steps * WALK_STEP_BYTES);
    return hash_number(hash);
}
