/* Encoding has four stages, which come in this order here: flatten the state into records and find
 * the garbage; order the records canonically; if asked to, choose channels to pin; and write the
 * bytes. Decoding comes last. */
#include "verify/explore/codec.h"

#include "machine/memory/real.h"
#include "machine/memory/text.h"
#include "machine/primitives/numbers.h"
#include "support/real.h"
#include "support/varint.h"
#include "verify/explore/notes.h"
#include "verify/explore/reduce.h"
#include "verify/explore/sites.h"
#include "verify/explore/unreliable.h"

#include <string.h>

/* The node for a cell, made if it is new. A channel remembers its node in `scratch`. That may be
 * left over from another state, so it counts only if the node points back at the channel. */
static uint32_t node_of(struct codec *c, value cell) {
    uint32_t fresh = (uint32_t)c->nodes.count, node;
    bool internal = false;
    if (header_of(cell)->kind == CELL_CHANNEL) {
        struct named_channel *channel = cell_of(cell);
        if (channel->scratch >= fresh || c->nodes.items[channel->scratch].cell != cell)
            channel->scratch = fresh;
        node = channel->scratch;
        internal = channel->internal;
    } else {
        union table_value *known = table_at(&c->data, cell);
        known->number = known->number ? known->number : fresh + 1;
        node = (uint32_t)known->number - 1;
    }
    if (node == fresh)
        VECTOR_PUSH(&c->nodes, {.cell = cell, .internal = internal});
    return node;
}

/* Reals and what is kept are saved by their contents, and services by their constant. None of them
 * is a node, so none connects two records. */
static struct token token_of(struct codec *c, value v) {
    if (value_is_real(v))
        return (struct token){TOKEN_REAL, (uint64_t)real_to_bits(real_of(v))};
    if (!value_is_cell(v))
        return (struct token){TOKEN_PLAIN, v};
    v = header_of(v)->kind == CELL_CHANNEL ? v : canon_of(&c->canon, v);
    const struct header *header = header_of(v);
    if (canon_is_kept(v))
        return (struct token){TOKEN_KEPT, canon_number(v)};
    if (header->kind == CELL_CHANNEL && header->extra == CHANNEL_SERVICE)
        return (struct token){TOKEN_SERVICE, service_table(cell_of(v))->constant};
    if (header->kind == CELL_CHANNEL && ((const struct named_channel *)header)->pin)
        return (struct token){TOKEN_PINNED, ((const struct named_channel *)header)->pin};
    return (struct token){TOKEN_NODE, node_of(c, v)};
}

/* Starts a record, whose tokens are those added until the next. `own` is the node that it
 * belongs to: an item's channel, or the tuple or array whose contents it is. */
static void add_record(struct codec *c, struct record record, value own) {
    record.first = (uint32_t)c->tokens.count;
    uint32_t next = 0;
    record.count = own != 0;
    if (own)
        VECTOR_PUSH(&c->tokens, token_of(c, own));
    if (own && VECTOR_LAST(&c->tokens).kind == TOKEN_NODE) {
        struct node *node = &c->nodes.items[VECTOR_LAST(&c->tokens).number];
        next = node->own;
        node->own = (uint32_t)c->records.count + 1;
        if ((c->state->ordered || node->internal) && record.kind < ITEM_TIMER)
            record.rank = record.kind == ITEM_MESSAGE ? node->messages : node->objects;
        node->messages += record.kind == ITEM_MESSAGE;
        node->objects += record.kind == ITEM_OBJECT;
    }
    VECTOR_PUSH(&c->next, next);
    VECTOR_PUSH(&c->records, record);
}

static void add_token(struct codec *c, value v) {
    VECTOR_PUSH(&c->tokens, token_of(c, v));
    VECTOR_LAST(&c->records).count++;
}

/* Messages with the same label behave alike, whichever instruction has sent them. So the first
 * selector seen for a label stands for all, and their states are equal. */
static uint64_t detail_of(struct codec *c, const struct item *item) {
    const struct image *image = &c->state->o->m->image;
    const struct frame *frame = item->cell;
    if (item_is_frame(item))
        return (uint64_t)(frame->pc - image->code) << 16 | frame->header.words;
    if (item->kind == ITEM_TIMER)
        return (uint64_t)frame->header.extra;
    union table_value *selector =
        table_at(&c->selectors, (uint64_t)image->code[frame->header.extra].number);
    selector->number = selector->number ? selector->number : (uint64_t)frame->header.extra + 1;
    return (selector->number - 1) | (item->is_echo ? DETAIL_ECHO : 0);
}

static unsigned shape_of_channel(const struct named_channel *channel) {
    if (channel->internal)
        return channel->is_timer ? SHAPE_TIMER : SHAPE_INTERNAL;
    return has_thawed(&channel->channel) ? SHAPE_THAWED : SHAPE_CHANNEL;
}

static uint8_t mark_of(const struct node *node) {
    return is_plain_channel(node->cell) ? ((struct named_channel *)cell_of(node->cell))->mark : 0;
}

static uint64_t shape_of(const struct node *node) {
    enum cell_kind kind = header_of(node->cell)->kind;
    if (kind == CELL_CHANNEL)
        return (uint64_t)mark_of(node) << SHAPE_BITS | shape_of_channel(cell_of(node->cell));
    return (uint64_t)held_count(node->cell) << SHAPE_BITS | (kind == CELL_ARRAY  ? SHAPE_ARRAY
                                                             : kind == CELL_DATA ? SHAPE_DATA
                                                                                 : SHAPE_TUPLE);
}

/* Lists the items, and then each node that they lead to. */
static void lay_flat(struct codec *c) {
    c->tokens.count = c->records.count = c->nodes.count = c->next.count = 0;
    if (c->data.count)
        table_free(&c->data);
    canon_forget(&c->canon);
    VECTOR_EACH (item, &c->state->items) {
        add_record(c, (struct record){.kind = item->kind, .detail = detail_of(c, item)},
                   value_of_cell(item->channel));
        size_t count = item_values(item, c->state->places);
        for (size_t i = 0; i < count; i++)
            add_token(c, *c->state->places[i]);
        if (item_is_frame(item) && frame_marks(item->cell)->site != MAIN_SITE)
            add_token(c, frame_marks(item->cell)->site);
    }
    for (size_t node = 0; node < c->nodes.count; node++) {
        const struct tuple *data = cell_of(c->nodes.items[node].cell);
        if (data->header.kind == CELL_CHANNEL && channel_home(data) != MAIN_SITE) {
            add_record(c, (struct record){.kind = RECORD_HOME}, value_of_cell(data));
            add_token(c, channel_home(data));
        }
        if (data->header.kind == CELL_CHANNEL)
            continue;
        uint64_t detail = data->header.kind == CELL_DATA ? (uint64_t)data->header.extra : 0;
        add_record(c, (struct record){.kind = RECORD_DATA, .detail = detail}, value_of_cell(data));
        for (size_t i = 0; i < held_count(value_of_cell(data)); i++)
            add_token(c, data->items[i]);
    }
}

/* A node that is in use keeps the records that belong to it. `order` is the stack of those to be
 * marked. */
static void revive_node(struct codec *c, struct node *node) {
    for (uint32_t own = node->live ? 0 : node->own; own; own = c->next.items[own - 1])
        VECTOR_PUSH(&c->order, own - 1);
    node->live = true;
}

static void spread(struct codec *c) {
    while (c->order.count) {
        struct record *record = &c->records.items[VECTOR_POP(&c->order)];
        record->live = true;
        for (uint32_t i = record->first; i < record->first + record->count; i++)
            if (c->tokens.items[i].kind == TOKEN_NODE)
                revive_node(c, &c->nodes.items[c->tokens.items[i].number]);
    }
}

/* Whatever can end a site holds that site or a relative, and each of those leads to their
 * topmost ancestor. So if that is garbage, the site can't end. */
static bool may_yet_end(const struct codec *c, value site) {
    return site != MAIN_SITE && c->nodes.items[table_get(&c->data, site_top(site)).number - 1].live;
}

/* A reply that can't come is no fault if the site that awaits it ends. While that may yet
 * happen, the waiting object is kept, though it is garbage. One for each place and site is
 * enough, or a loop could add them for ever. */
static void keep_forgivable(struct codec *c) {
    struct table kept = {0};
    for (uint32_t i = 0; i < c->state->items.count; i++) {
        const struct item *item = &c->state->items.items[i];
        if (c->records.items[i].live || faults_wait_kind(c->faults, item) != WAIT_REPLY ||
            !may_yet_end(c, frame_marks(item->cell)->site))
            continue;
        uint64_t key = table_pair((uint32_t)(c->records.items[i].detail >> 16),
                                  node_of(c, frame_marks(item->cell)->site));
        c->records.items[i].forgivable = true;
        if (!table_at(&kept, key)->number++)
            VECTOR_PUSH(&c->order, i);
    }
    table_free(&kept);
    spread(c);
}

/* Marks the records that are not garbage: those that can take a step or are at a pinned channel,
 * and all that belongs to a node that a marked record refers to. */
static void find_live(struct codec *c) {
    c->order.count = 0;
    for (uint32_t i = 0; i < c->state->items.count; i++)
        if (item_is_active(&c->state->items.items[i]) || c->state->items.items[i].channel->pin)
            VECTOR_PUSH(&c->order, i);
    VECTOR_EACH (node, &c->nodes)
        if (node->messages && node->objects)
            revive_node(c, node);
    spread(c);
    if (sites_can_end(c->state->o))
        keep_forgivable(c);
}

static void codec_flatten(struct codec *c) {
    lay_flat(c);
    find_live(c);
}

/* Canonical order, so that states of one shape get the same bytes wherever their cells lie in
 * memory. This is colour refinement. Each record is hashed by its contents, and each node gets a
 * hash, its colour, from the records that refer to it. Repeating that spreads knowledge of the
 * neighbours into every hash. A walk through the graph then starts at the record with the least
 * hash, and visits neighbours in order of hash. Equal hashes are taken in any order, which at worst
 * counts one state as several. */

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

static void uses_sort(struct use *uses, size_t count) {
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

/* Lists, for each node, the records that refer to it. */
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

/* Numbers the records and nodes that are connected to one record, breadth first, as a part of
 * their own. But a state that is encoded whole is one part, however many walks it takes. */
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

/* One round, after which colours tell more nodes apart. */
static void codec_refine(struct codec *c) {
    hash_records(c);
    colour_nodes(c);
}

/* Fills in `order` and `numbered`, with a part for each group of records that are connected. The
 * first walk often reaches every record, so finding its start needs no sort. Only the records
 * that it misses are sorted, to start further walks. */
static void codec_order(struct codec *c, bool whole) {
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

/* Which channels to pin. Any choice is sound; this one is for speed. No step at a pinned channel is
 * ever independent, so only a channel that has several senders or several receivers is worth
 * pinning. One with a single holder is mostly a reply's, whose pin would only tell the first round
 * of a loop from the later ones. And a pin tells a channel from others of the same colour, its
 * twins. So one that has twins is left alone, or the states that differ only by a symmetry would
 * all be explored. */

enum { MAX_ROUNDS = 256 };

/* How many items hold a channel, and how many of them may send to it or wait at it. */
struct demand {
    uint32_t holders, senders, receivers;
    bool has_any_use; /* for one of them, as when it goes to a primitive */
    bool is_function;
};

static void count_item(struct codec *c, uint32_t index, struct demand *demands) {
    const struct item *item = &c->state->items.items[index];
    const struct token *tokens = &c->tokens.items[c->records.items[index].first];
    if (item->kind == ITEM_OBJECT)
        demands[tokens->number].receivers++;
    value function =
        c->state->has_notes && item_is_frame(item) ? judge_function_of(c->state->o, item->cell) : 0;
    tokens += item->channel != NULL;
    for (size_t i = item_values(item, c->state->places); i-- > 0;) {
        if (tokens[i].kind != TOKEN_NODE)
            continue;
        const value *place = c->state->places[i];
        unsigned uses = item_uses(c->faults->uses, item, place);
        bool is_own = item->kind == ITEM_OBJECT && *place == value_of_cell(item->channel);
        demands[tokens[i].number].holders++;
        demands[tokens[i].number].has_any_use |= uses == USE_ANY;
        demands[tokens[i].number].is_function |= *place == function;
        demands[tokens[i].number].senders += (uses & USE_SEND) != 0;
        demands[tokens[i].number].receivers += uses & USE_WAIT && !is_own;
    }
}

/* There is no telling who will use what a tuple or an array holds. */
static struct demand *find_demands(struct codec *c) {
    struct demand *demands = memory_allocate(c->nodes.count, sizeof *demands);
    for (uint32_t i = 0; i < c->records.count; i++) {
        const struct record *record = &c->records.items[i];
        if (record->live && i < c->state->items.count)
            count_item(c, i, demands);
        for (uint32_t k = 0; record->live && record->kind == RECORD_DATA && k < record->count; k++)
            if (c->tokens.items[record->first + k].kind == TOKEN_NODE) {
                struct demand *demand = &demands[c->tokens.items[record->first + k].number];
                *demand = (struct demand){2, 2, 2, true, demand->is_function};
            }
    }
    return demands;
}

/* Leaves the live nodes in `starts`, sorted by colour, and returns the count of colours. */
static size_t sort_by_colour(struct codec *c) {
    c->starts.count = 0;
    for (uint32_t i = 0; i < c->nodes.count; i++)
        if (c->nodes.items[i].live)
            VECTOR_PUSH(&c->starts, {c->nodes.items[i].colour, i});
    uses_sort(c->starts.items, c->starts.count);
    size_t colours = 0;
    VECTOR_EACH (node, &c->starts)
        colours += node == c->starts.items || node[-1].key != node->key;
    return colours;
}

static bool is_worth_pinning(const struct node *node, struct demand demand) {
    return shape_of(node) % (1 << SHAPE_BITS) == SHAPE_CHANNEL &&
           channel_home(cell_of(node->cell)) == MAIN_SITE && demand.holders > 1 &&
           (demand.senders > 1 || demand.receivers > 1);
}

static bool may_yet_mark(const struct codec *c) {
    for (size_t i = 0; i < c->state->items.count; i++) {
        const struct item *item = &c->state->items.items[i];
        if (c->records.items[i].live && item_is_frame(item) &&
            unreliable_may_mark(c->state, item->cell))
            return true;
    }
    return false;
}

/* A pin's mark never changes, and a later Always must find the functions of its test at hand. */
static bool may_be_pinned(struct demand demand, bool may_mark) {
    return !(may_mark && demand.has_any_use) && !demand.is_function;
}

/* Pins are numbered in order of colour, so that equal states get equal pins. It spoils the flat
 * lists. */
static void codec_pin(struct codec *c) {
    struct demand *demands = find_demands(c);
    for (size_t round = 0, before = SIZE_MAX, colours = 0; round < MAX_ROUNDS && colours != before;
         round++) {
        before = colours;
        codec_refine(c);
        colours = sort_by_colour(c);
    }
    uint32_t pin = 0;
    bool may_mark = may_yet_mark(c);
    VECTOR_EACH (at, &c->starts) {
        const struct node *node = &c->nodes.items[at->record];
        bool has_twin = (at > c->starts.items && at[-1].key == at->key) ||
                        (at < &VECTOR_LAST(&c->starts) && at[1].key == at->key);
        if (mark_of(node) == MARK_NOTES
                ? c->state->defers_notes
                : !has_twin && is_worth_pinning(node, demands[at->record]) &&
                      may_be_pinned(demands[at->record], may_mark) &&
                      !state_has_goal_at(c->state, cell_of(node->cell)))
            ((struct named_channel *)cell_of(node->cell))->pin = pin =
                canon_next_pin(&c->canon, pin, mark_of(node));
    }
    c->state->changed = true;
    memory_free(demands);
}

/* From records to bytes. */

/* An object that has become garbage will never get its message. */
static uint32_t faults_of_garbage(struct codec *c) {
    for (size_t i = 0; i < c->state->items.count; i++)
        if (!c->records.items[i].live && !c->records.items[i].forgivable)
            faults_add_stranded(c->faults, &c->state->items.items[i]);
    return faults_take(c->faults);
}

uint32_t codec_garbage_faults(struct codec *c) {
    codec_flatten(c);
    return faults_of_garbage(c);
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
        if (c->order.items[i] < c->state->items.count)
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

/* From bytes back to items on the heap. */

void codec_clear(struct codec *c) {
    struct heap *heap = &c->state->o->m->heap;
    c->state->items.count = 0;
    c->state->changed = c->state->withdrew = false;
    canon_renew_pins(&c->canon);
    if (heap_is_due(heap))
        heap_collect(heap, false);
}

void codec_unpin(struct codec *c) {
    canon_unpin(&c->canon);
}

static value make_node(struct observer *o, uint64_t shape) {
    unsigned kind = shape & ((1 << SHAPE_BITS) - 1);
    size_t count = (size_t)(shape >> SHAPE_BITS);
    if (kind != SHAPE_TUPLE && kind != SHAPE_ARRAY && kind != SHAPE_DATA) {
        struct named_channel *channel = cell_of(observe_new(o, 0));
        channel->channel.header.flags |= kind == SHAPE_THAWED ? FLAG_THAWED : 0;
        channel->internal = kind == SHAPE_INTERNAL || kind == SHAPE_TIMER;
        channel->mark = (uint8_t)count;
        channel->is_timer = kind == SHAPE_TIMER;
        return value_of_cell(channel);
    }
    struct header *data = heap_allocate(&o->m->heap,
                                        kind == SHAPE_ARRAY  ? CELL_ARRAY
                                        : kind == SHAPE_DATA ? CELL_DATA
                                                             : CELL_TUPLE,
                                        data_words(count));
    data->extra = kind == SHAPE_ARRAY ? (int32_t)count : 0;
    return value_of_cell(data);
}

static value get_value(struct codec *c, const char **in) {
    struct machine *m = c->state->o->m;
    uint64_t head = varint_get(in);
    uint32_t number = (uint32_t)(head >> TOKEN_KIND_BITS);
    switch (head & ((1 << TOKEN_KIND_BITS) - 1)) {
    case TOKEN_NODE:
        return c->cells.items[number];
    case TOKEN_PINNED:
        return canon_pinned(&c->canon, number);
    case TOKEN_KEPT:
        return c->canon.kept.items[number];
    case TOKEN_REAL:
        return real_new(&m->heap, real_from_bits((int64_t)varint_get(in)));
    case TOKEN_SERVICE:
        return m->image.constants[number];
    default:
        return varint_get(in);
    }
}

static void get_item(struct codec *c, const char **in, struct record record) {
    struct observer *o = c->state->o;
    struct item item = {.kind = record.kind,
                        .is_echo = record.kind == ITEM_MESSAGE && record.detail & DETAIL_ECHO};
    if (item.kind != ITEM_READY) {
        item.channel = cell_of(get_value(c, in));
        record.count--;
    }
    if (item_is_frame(&item))
        item.cell = observe_new_frame(o, record.detail & UINT16_MAX,
                                      &o->m->image.code[record.detail >> 16]);
    else
        item.cell = message_new(o, (int32_t)record.detail, record.count);
    size_t count = item_values(&item, c->state->places);
    for (size_t i = 0; i < count; i++)
        *c->state->places[i] = get_value(c, in);
    if (count < record.count)
        frame_marks(item.cell)->site = get_value(c, in);
    VECTOR_PUSH(&c->state->items, item);
}

static void get_record(struct codec *c, const char **in) {
    struct record record = {.kind = (uint32_t)varint_get(in)};
    record.detail = varint_get(in);
    record.count = (uint32_t)varint_get(in);
    if (record.kind == RECORD_HOME) {
        struct named_channel *channel = cell_of(get_value(c, in));
        channel->home = get_value(c, in);
    } else if (record.kind == RECORD_DATA) {
        struct tuple *data = cell_of(get_value(c, in));
        if (data->header.kind == CELL_DATA)
            data->header.extra = (int32_t)record.detail;
        for (uint32_t i = 0; i + 1 < record.count; i++)
            data->items[i] = get_value(c, in);
    } else {
        get_item(c, in, record);
    }
}

void codec_decode(struct codec *c, const char *in) {
    c->state->o->site = 0;
    c->cells.count = 0;
    in++;
    for (uint64_t left = varint_get(&in); left > 0; left--)
        VECTOR_PUSH(&c->cells, make_node(c->state->o, varint_get(&in)));
    for (uint64_t left = varint_get(&in); left > 0; left--)
        get_record(c, &in);
}
