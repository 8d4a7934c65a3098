/* From a soup to molecules. */
#include "verify/explore/codec.h"

#include "support/varint.h"

static uint32_t faults_of_garbage(struct codec *c) {
    for (size_t i = 0; i < c->soup->items.count; i++)
        if (!c->records.items[i].live && !c->records.items[i].forgivable)
            faults_add_stranded(c->faults, &c->soup->items.items[i]);
    return faults_take(c->faults);
}

uint32_t codec_census(struct codec *c) {
    codec_flatten(c);
    return faults_of_garbage(c);
}

static uint64_t shape_of(const struct node *node) {
    const struct header *header = header_of(node->cell);
    if (header->kind == CELL_CHANNEL)
        return node->internal ? SHAPE_INTERNAL : SHAPE_CHANNEL;
    return (uint64_t)cell_item_count(header) << SHAPE_BITS |
           (header->kind == CELL_ARRAY ? SHAPE_ARRAY : SHAPE_TUPLE);
}

static char *put_token(const struct codec *c, char *out, const struct token *token) {
    if (token->kind == TOKEN_PLAIN || token->kind == TOKEN_REAL)
        return varint_put(varint_put(out, token->kind), token->number);
    uint64_t number =
        token->kind == TOKEN_NODE ? c->nodes.items[token->number].number - 1 : token->number;
    return varint_put(out, number << TOKEN_KIND_BITS | token->kind);
}

static char *put_record(const struct codec *c, char *out, const struct record *record) {
    out = varint_put(varint_put(varint_put(out, record->kind), record->detail), record->count);
    for (uint32_t i = 0; i < record->count; i++)
        out = put_token(c, out, &c->tokens.items[record->first + i]);
    return out;
}

/* The items of an ordered queue must be decoded oldest first. */
static void sort_by_rank(struct codec *c, uint32_t *order, size_t count) {
    bool ranked = false;
    for (size_t i = 0; i < count; i++)
        ranked |= c->records.items[order[i]].rank > 0;
    if (!ranked)
        return;
    c->starts.count = 0;
    for (uint32_t i = 0; i < count; i++)
        VECTOR_PUSH(&c->starts, {table_pair(c->records.items[order[i]].rank, i), order[i]});
    uses_sort(c->starts.items, count);
    for (size_t i = 0; i < count; i++)
        order[i] = c->starts.items[i].record;
}

static char *put_part(struct codec *c, char *out, struct part start, struct part end) {
    out = varint_put(out, end.numbered - start.numbered);
    for (uint32_t i = start.numbered; i < end.numbered; i++)
        out = varint_put(out, shape_of(&c->nodes.items[c->numbered.items[i]]));
    sort_by_rank(c, c->order.items + start.order, end.order - start.order);
    out = varint_put(out, end.order - start.order);
    for (uint32_t i = start.order; i < end.order; i++) {
        out = put_record(c, out, &c->records.items[c->order.items[i]]);
        if (c->order.items[i] < c->soup->items.count)
            VECTOR_PUSH(&c->items, c->order.items[i]);
    }
    return out;
}

uint32_t codec_encode(struct codec *c, enum division division) {
    codec_flatten(c);
    if (division == ENCODE_PINNING) {
        codec_pin(c);
        codec_flatten(c);
    }
    uint32_t faults = faults_of_garbage(c);
    codec_order(c, division == ENCODE_WHOLE);
    c->items.count = 0;
    buffer_truncate(&c->bytes, 0);
    size_t numbers = c->nodes.count + 6 * c->records.count + c->tokens.count;
    char *first = buffer_reserve(&c->bytes, (VARINT_BYTES + 1) * numbers), *out = first;
    struct part start = {0};
    VECTOR_EACH (part, &c->parts) {
        *out++ = (char)(division == ENCODE_WHOLE);
        out = put_part(c, out, start, *part);
        part->items = (uint32_t)c->items.count;
        part->bytes = (size_t)(out - first);
        start = *part;
    }
    buffer_truncate(&c->bytes, (size_t)(out - first));
    return faults;
}
