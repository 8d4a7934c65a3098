/* Orders a state's records and numbers its nodes (see codec.h), so that soups with the same shape
 * get the same bytes wherever their cells lie in memory.
 *
 * Each record is hashed by its contents, and each node gets a hash, its colour, from the records
 * that refer to it. Repeating this spreads knowledge of the neighbours into every hash. A walk
 * through the graph then starts at the record with the least hash, and visits neighbours in order
 * of hash. Equal hashes are taken in any order, which at worst counts one state as several. */
#include "verify/explore/codec.h"

enum { ROUNDS = 2, SHORT_SORT = 12 };

static uint64_t mix(uint64_t hash, uint64_t more) {
    hash = (hash ^ more) * 0x9E3779B97F4A7C15U;
    return hash ^ hash >> 29;
}

static void hash_records(struct codec *c) {
    VECTOR_EACH (record, &c->records) {
        uint64_t hash = mix(mix(record->kind + 1, record->detail), record->rank);
        for (uint32_t i = 0; record->live && i < record->count; i++) {
            const struct token *token = &c->tokens.items[record->first + i];
            hash = mix(hash + token->kind, token->kind == TOKEN_NODE
                                               ? c->nodes.items[token->number].colour
                                               : token->number);
        }
        record->hash = hash;
    }
}

/* The node that a live record's token stands for, or NULL. */
static struct node *node_at(const struct codec *c, const struct record *record, uint32_t i) {
    const struct token *token = &c->tokens.items[record->first + i];
    return record->live && token->kind == TOKEN_NODE ? &c->nodes.items[token->number] : NULL;
}

static void colour_nodes(struct codec *c) {
    VECTOR_EACH (node, &c->nodes)
        node->count = 0;
    VECTOR_EACH (record, &c->records)
        for (uint32_t i = 0; i < record->count; i++) {
            struct node *node = node_at(c, record, i);
            if (node) {
                node->colour += mix(record->hash, i);
                node->count++;
            }
        }
}

static int by_key(const void *left, const void *right) {
    const struct use *a = left, *b = right;
    return a->key != b->key ? (a->key < b->key ? -1 : 1) : a->record < b->record ? -1 : 1;
}

void uses_sort(struct use *uses, size_t count) {
    if (count > SHORT_SORT) {
        qsort(uses, count, sizeof *uses, by_key);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        struct use moved = uses[i];
        size_t at = i;
        for (; at > 0 && uses[at - 1].key > moved.key; at--)
            uses[at] = uses[at - 1];
        uses[at] = moved;
    }
}

static void list_uses(struct codec *c) {
    uint32_t total = 0;
    VECTOR_EACH (node, &c->nodes) {
        node->uses = total;
        total += node->count;
        node->count = 0;
    }
    c->uses.count = 0;
    VECTOR_RESERVE(&c->uses, total);
    for (uint32_t r = 0; r < c->records.count; r++)
        for (uint32_t i = 0; i < c->records.items[r].count; i++) {
            struct node *node = node_at(c, &c->records.items[r], i);
            if (node)
                c->uses.items[node->uses + node->count++] =
                    (struct use){mix(c->records.items[r].hash, i), r};
        }
}

static void list_record(struct codec *c, uint32_t index) {
    if (!c->records.items[index].listed)
        VECTOR_PUSH(&c->order, index);
    c->records.items[index].listed = true;
}

/* A whole soup is one part, however many walks it takes. */
static void walk_from(struct codec *c, uint32_t start, bool whole) {
    size_t next = c->order.count, unnumbered = whole ? 0 : c->numbered.count;
    if (c->records.items[start].listed)
        return;
    for (list_record(c, start); next < c->order.count; next++) {
        const struct record *record = &c->records.items[c->order.items[next]];
        for (uint32_t i = 0; i < record->count; i++) {
            struct node *node = node_at(c, record, i);
            if (!node || node->number)
                continue;
            VECTOR_PUSH(&c->numbered, (uint32_t)(node - c->nodes.items));
            node->number = (uint32_t)(c->numbered.count - unnumbered);
            uses_sort(&c->uses.items[node->uses], node->count);
            for (uint32_t k = 0; k < node->count; k++)
                list_record(c, c->uses.items[node->uses + k].record);
        }
    }
    if (whole)
        c->parts.count = 0;
    VECTOR_PUSH(&c->parts,
                {.order = (uint32_t)c->order.count, .numbered = (uint32_t)c->numbered.count});
}

void codec_refine(struct codec *c) {
    hash_records(c);
    colour_nodes(c);
}

/* The first walk often reaches every record, so finding its start needs no sort. Only the records
 * that it misses are sorted, to start further walks. */
void codec_order(struct codec *c, bool whole) {
    c->parts.count = c->order.count = c->numbered.count = 0;
    for (int round = 0; round < ROUNDS; round++)
        codec_refine(c);
    hash_records(c);
    list_uses(c);
    const struct record *least = NULL;
    VECTOR_EACH (record, &c->records)
        if (record->live && (!least || record->hash < least->hash))
            least = record;
    if (least)
        walk_from(c, (uint32_t)(least - c->records.items), whole);
    c->starts.count = 0;
    for (uint32_t i = 0; i < c->records.count; i++)
        if (c->records.items[i].live && !c->records.items[i].listed)
            VECTOR_PUSH(&c->starts, {c->records.items[i].hash, i});
    uses_sort(c->starts.items, c->starts.count);
    VECTOR_EACH (start, &c->starts)
        walk_from(c, start->record, whole);
}
