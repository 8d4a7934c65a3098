/* Chooses the channels to pin (see codec.h). Any choice is sound; this one is for speed.
 *
 * Nothing at a pinned channel is ever quiet, so only a channel that has several senders or several
 * receivers is worth pinning. One with a single holder is mostly a reply's, whose pin would only
 * tell the first round of a loop from the later ones. And a pin tells a channel from its twins, so
 * one that has twins is left alone, or the states that differ only by a symmetry would all be
 * explored. */
#include "verify/explore/codec.h"

#include "verify/explore/rivals.h"
#include "verify/observe/sites.h"

enum { MAX_ROUNDS = 256 };

struct demand {
    uint32_t holders, senders, receivers;
};

static void count_item(struct codec *c, uint32_t index, struct demand *demands) {
    const struct item *item = &c->soup->items.items[index];
    const struct token *tokens = &c->tokens.items[c->records.items[index].first];
    if (item->kind == ITEM_OBJECT)
        demands[tokens->number].receivers++;
    tokens += item->channel != NULL;
    for (size_t i = item_values(item, c->soup->places); i-- > 0;) {
        if (tokens[i].kind != TOKEN_NODE)
            continue;
        const value *place = c->soup->places[i];
        unsigned uses = item_uses(c->faults->uses, item, place);
        bool is_own = item->kind == ITEM_OBJECT && *place == value_of_cell(item->channel);
        demands[tokens[i].number].holders++;
        demands[tokens[i].number].senders += (uses & USE_SEND) != 0;
        demands[tokens[i].number].receivers += uses & USE_WAIT && !is_own;
    }
}

/* There is no telling who will use what a tuple or an array holds. */
static struct demand *find_demands(struct codec *c) {
    struct demand *demands = memory_allocate(c->nodes.count, sizeof *demands);
    for (uint32_t i = 0; i < c->records.count; i++) {
        const struct record *record = &c->records.items[i];
        if (record->live && i < c->soup->items.count)
            count_item(c, i, demands);
        for (uint32_t k = 0; record->live && record->kind == RECORD_DATA && k < record->count; k++)
            if (c->tokens.items[record->first + k].kind == TOKEN_NODE)
                demands[c->tokens.items[record->first + k].number] = (struct demand){2, 2, 2};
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
    return header_of(node->cell)->kind == CELL_CHANNEL && !node->internal &&
           channel_home(cell_of(node->cell)) == MAIN_SITE && demand.holders > 1 &&
           (demand.senders > 1 || demand.receivers > 1);
}

void codec_pin(struct codec *c) {
    struct demand *demands = find_demands(c);
    for (size_t round = 0, before = SIZE_MAX, colours = 0; round < MAX_ROUNDS && colours != before;
         round++) {
        before = colours;
        codec_refine(c);
        colours = sort_by_colour(c);
    }
    uint32_t pins = 0;
    VECTOR_EACH (at, &c->starts) {
        const struct node *node = &c->nodes.items[at->record];
        bool has_twin = (at > c->starts.items && at[-1].key == at->key) ||
                        (at < &VECTOR_LAST(&c->starts) && at[1].key == at->key);
        if (!has_twin && is_worth_pinning(node, demands[at->record]))
            ((struct named_channel *)cell_of(node->cell))->pin = ++pins;
    }
    c->soup->changed = true;
    memory_free(demands);
}
