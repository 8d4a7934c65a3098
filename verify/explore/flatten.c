/* Copies the soup into records (see codec.h), and finds those that are garbage. */
#include "verify/explore/codec.h"

#include "machine/memory/real.h"
#include "machine/memory/text.h"
#include "machine/primitives/numbers.h"
#include "support/real.h"
#include "verify/observe/sites.h"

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

static struct token token_of(struct codec *c, value v) {
    if (value_is_real(v))
        return (struct token){TOKEN_REAL, (uint64_t)real_to_bits(real_of(v))};
    if (!value_is_cell(v))
        return (struct token){TOKEN_PLAIN, v};
    const struct header *header = header_of(v);
    if (value_is_text(value_of_cell(header)))
        return (struct token){
            TOKEN_STRING,
            catalogue_add(&c->strings, text_bytes(&c->soup->o->m->heap, v), text_length(v))};
    if (header->kind == CELL_CHANNEL && header->extra == CHANNEL_SERVICE)
        return (struct token){TOKEN_SERVICE, service_table(cell_of(v))->constant};
    if (header->kind == CELL_CHANNEL && ((const struct named_channel *)header)->pin)
        return (struct token){TOKEN_PINNED, ((const struct named_channel *)header)->pin};
    return (struct token){TOKEN_NODE, node_of(c, v)};
}

/* Starts a record, whose tokens are those added until the next. */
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
        if ((c->soup->ordered || node->internal) && record.kind < ITEM_TIMER)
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

static uint64_t detail_of(struct codec *c, const struct item *item) {
    const struct image *image = &c->soup->o->m->image;
    const struct frame *frame = item->cell;
    if (item_is_frame(item))
        return (uint64_t)(frame->pc - image->code) << 16 | frame->header.words;
    if (item->kind == ITEM_TIMER)
        return (uint64_t)frame->header.extra;
    union table_value *site =
        table_at(&c->sites, (uint64_t)image->code[frame->header.extra].number);
    site->number = site->number ? site->number : (uint64_t)frame->header.extra + 1;
    return site->number - 1;
}

static void lay_flat(struct codec *c) {
    c->tokens.count = c->records.count = c->nodes.count = c->next.count = 0;
    if (c->data.count)
        table_free(&c->data);
    VECTOR_EACH (item, &c->soup->items) {
        add_record(c, (struct record){.kind = item->kind, .detail = detail_of(c, item)},
                   value_of_cell(item->channel));
        size_t count = item_values(item, c->soup->places);
        for (size_t i = 0; i < count; i++)
            add_token(c, *c->soup->places[i]);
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
        add_record(c, (struct record){.kind = RECORD_DATA}, value_of_cell(data));
        for (size_t i = 0; i < cell_item_count(&data->header); i++)
            add_token(c, data->items[i]);
    }
}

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

/* Whatever can end a site refers to it or to one of its family, and so to the top of that. */
static bool may_yet_end(const struct codec *c, value site) {
    return site != MAIN_SITE && c->nodes.items[table_get(&c->data, site_top(site)).number - 1].live;
}

/* A reply that is lost is forgiven if the site that awaits it ends, so until then its object is
 * kept. One for each place and site is enough, or a loop could add them for ever. */
static void keep_forgivable(struct codec *c) {
    struct table kept = {0};
    for (uint32_t i = 0; i < c->soup->items.count; i++) {
        const struct item *item = &c->soup->items.items[i];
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
    for (uint32_t i = 0; i < c->soup->items.count; i++)
        if (item_is_active(&c->soup->items.items[i]) || c->soup->items.items[i].channel->pin)
            VECTOR_PUSH(&c->order, i);
    VECTOR_EACH (node, &c->nodes)
        if (node->messages && node->objects)
            revive_node(c, node);
    spread(c);
    if (sites_can_end(c->soup->o))
        keep_forgivable(c);
}

void codec_flatten(struct codec *c) {
    lay_flat(c);
    find_live(c);
}
