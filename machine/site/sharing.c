#include "machine/site/sharing.h"

#include "machine/memory/shared.h"
#include "machine/memory/text.h"
#include "machine/primitives/treap.h"
#include "machine/site/copying.h"

#include <string.h>

void note_crossing(const struct machine *m, value container) {
    const struct sites *sites = m->site->sites;
    const struct constructor *c = value_constructor(&m->image, container);
    bool is_record = c ? constructor_is_record(c) : value_is_treap(container);
    if (sites->shares &&
        (is_record ? sites->shares_records : value_crosses_by_copy(&m->image, container)))
        header_of(container)->flags |= FLAG_CROSSED;
}

static void *allocate(struct machine *m, struct header header) {
    heap_reserve_hold(&m->heap);
    struct header *cell = shared_new(header);
    if (!cell)
        heap_exhausted(&m->heap);
    heap_take_hold(&m->heap, cell);
    m->heap.shared_bytes += shared_bytes(cell);
    machine_burn(m, shared_bytes(cell));
    return cell;
}

value share_text(struct machine *m, value text) {
    size_t length = text_length(text);
    const char *bytes = text_bytes(&m->heap, text);
    struct string *string =
        allocate(m, (struct header){.kind = CELL_STRING, .extra = (int32_t)length});
    memcpy(string->bytes, bytes, length);
    string->bytes[length] = '\0';
    return value_of_cell(string);
}

/* For a real, or for a cell that points at nothing in the heap. */
static value share_cell(struct machine *m, value cell) {
    struct header header = *header_of(cell);
    header.extra &= ~DATA_ASKED;
    struct tuple *copy = allocate(m, header);
    memcpy(copy->items, data_items(cell), (header.words - 1U) * sizeof(value));
    shared_hold_items(&copy->header);
    return value_of_cell(copy);
}

/* The first item that points into the heap, or NULL. */
static value *own_item(value cell) {
    for (size_t i = 0; i + 1 < header_of(cell)->words; i++) {
        value *item = &data_items(cell)[i];
        if (value_is_cell(*item) && !(header_of(*item)->flags & FLAG_MARKED))
            return item;
    }
    return NULL;
}

/* Works upwards from the leaves, and replaces each item by its shared copy. So a cell that is met
 * again has nothing more below it, and only texts need a table. After a failure the cells above
 * lose their flag, so that they are not tried once each. */
value share_data(struct machine *m, value root) {
    VECTOR(value *) path = {0};
    struct table texts = {0};
    VECTOR_PUSH(&path, &root);
    while (path.count) {
        value *place = path.items[path.count - 1], *item;
        if (value_is_text(*place)) {
            union table_value *known = table_at(&texts, *place);
            *place = known->number = known->number ? known->number : share_text(m, *place);
            path.count--;
        } else if (header_of(*place)->kind != CELL_REAL && !has_crossed(*place)) {
            break;
        } else if (header_of(*place)->kind != CELL_REAL && (item = own_item(*place))) {
            VECTOR_PUSH(&path, item);
        } else {
            *place = share_cell(m, *place);
            path.count--;
        }
    }
    for (size_t i = 0; i + 1 < path.count; i++)
        header_of(*path.items[i])->flags &= (uint8_t)~FLAG_CROSSED;
    value shared = path.count ? 0 : root;
    VECTOR_FREE(&path);
    table_free(&texts);
    return shared;
}
