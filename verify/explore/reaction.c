#include "verify/explore/reaction.h"

#include "verify/observe/sites.h"
#include "verify/observe/stuck.h"

#include <string.h>

enum {
    ITEM_WORK = 32,
    MAX_FORKING_ITEMS = 16,
    MAX_WAYS_OF_STEP = 1 << 16,
    PAIR_BYTES = 64, /* in the table, at most */
};

static void add_port(struct chemistry *c, struct slice *ports, struct port port) {
    for (uint32_t i = ports->first; i < c->ports.count; i++)
        if (c->ports.items[i].pin == port.pin && c->ports.items[i].sends == port.sends)
            return;
    VECTOR_PUSH(&c->ports, port);
    ports->count++;
}

uint32_t chemistry_product(struct chemistry *c, size_t part) {
    const struct codec *codec = &c->codec;
    struct part end = codec->parts.items[part];
    struct part start = part ? codec->parts.items[part - 1] : (struct part){0};
    uint32_t number =
        catalogue_add(&c->formulas, codec->bytes.bytes + start.bytes, end.bytes - start.bytes);
    if (number < c->molecules.count)
        return number;
    struct molecule molecule = {.items = end.items - start.items,
                                .ports.first = (uint32_t)c->ports.count};
    for (uint32_t i = start.items; i < end.items; i++) {
        const struct item *item = &c->soup->items.items[codec->items.items[i]];
        if (!item_is_active(item) && item->channel->pin)
            add_port(c, &molecule.ports,
                     (struct port){item->channel->pin, item->kind == ITEM_MESSAGE});
        molecule.awaits |= faults_wait_kind(&c->faults, item) != WAIT_IDLE;
    }
    VECTOR_PUSH(&c->molecules, molecule);
    return number;
}

uint32_t chemistry_init(struct chemistry *c, struct soup *soup, bool reduces) {
    const struct program *program = soup->o->m->image.program;
    const struct uses *uses = waiting_uses(soup->o);
    c->soup = soup;
    c->exits = program_uses(program, TRAIT_STOPS);
    c->splits = reduces && !c->soup->has_goals;
    /* An exit can come between a goal and the quiet step that would meet it. */
    c->settles = reduces && !(c->soup->has_goals && c->exits);
    faults_init(&c->faults, soup->o, uses);
    c->codec = (struct codec){.soup = soup, .faults = &c->faults};
    c->settler = (struct settler){
        .rivals = {.soup = soup, .uses = uses}, .fair = c->soup->has_goals, .codec = &c->codec};
    catalogue_add(&c->outputs, NULL, 0);
    VECTOR_PUSH(&c->reactions, {.from = {.first = NO_MOLECULE, .second = NO_MOLECULE}});
    codec_encode(&c->codec, ENCODE_WHOLE);
    return chemistry_product(c, 0);
}

size_t chemistry_bytes(const struct chemistry *c) {
    return c->formulas.bytes + c->outputs.bytes + c->codec.strings.bytes + c->faults.sets.bytes +
           c->molecules.count * sizeof(struct molecule) + c->ports.count * sizeof(struct port) +
           c->reactions.count * sizeof(struct reaction) + c->products.count * sizeof(uint32_t) +
           c->forks.count * sizeof(struct fork) + c->memos.count * sizeof(struct memo) +
           c->pairs.count * PAIR_BYTES;
}

void chemistry_decode(struct chemistry *c, uint32_t molecule) {
    codec_decode(&c->codec, catalogue_at(&c->formulas, molecule)->text);
}

static void decode_reactants(struct chemistry *c, struct reactants from) {
    codec_clear(&c->codec);
    chemistry_decode(c, from.first);
    if (from.second != NO_MOLECULE)
        chemistry_decode(c, from.second);
}

static void copy_items(item_list *to, const item_list *from) {
    to->count = 0;
    VECTOR_RESERVE(to, from->count);
    memcpy(to->items, from->items, from->count * sizeof *from->items);
    to->count = from->count;
}

/* Puts the soup back as it was saved. */
static void restore(struct chemistry *c, struct reactants from) {
    if (c->soup->changed || c->soup->withdrew || heap_is_due(&c->soup->o->m->heap)) {
        decode_reactants(c, from);
        copy_items(&c->saved, &c->soup->items);
    } else {
        copy_items(&c->soup->items, &c->saved);
    }
}

static bool has_message(const item_list *items, const struct named_channel *channel) {
    VECTOR_EACH (item, items)
        if (item->kind == ITEM_MESSAGE && item->channel == channel)
            return true;
    return false;
}

static void add_open_goals(struct chemistry *c, const item_list *items) {
    VECTOR_EACH (item, items)
        if (faults_wait_kind(&c->faults, item) == WAIT_GOAL &&
            !has_message(&c->soup->items, item->channel) &&
            !has_message(&c->soup->made, item->channel))
            faults_add_stranded(&c->faults, item);
}

static void note_ending(struct chemistry *c, struct reaction *r) {
    r->status = (int16_t)c->soup->o->m->status;
    c->codec.parts.count = 0;
    if (c->soup->has_goals && r->status == 0) {
        add_open_goals(c, &c->soup->items);
        add_open_goals(c, &c->soup->made);
    }
    if (c->soup->asserted)
        faults_add_assertion(&c->faults);
    r->faults = faults_take(&c->faults);
}

static bool is_whole(const struct chemistry *c, uint32_t molecule) {
    return molecule_is_whole(catalogue_at(&c->formulas, molecule)->text);
}

/* A pin hides from a molecule what else is at the channel. A step needs to know that if queues keep
 * their order or arrays are copied, and a deadlock must be seen before its site ends. */
static bool can_pin(const struct soup *soup) {
    return !soup->ordered && !soup->copies && !sites_can_end(soup->o);
}

static enum division division_after(struct chemistry *c, const struct reaction *r) {
    if (!is_whole(c, r->from.first))
        return ENCODE_SPLIT;
    if (c->splits)
        soup_list_choices(c->soup);
    if (!c->splits || c->soup->choices.count <= 1)
        return ENCODE_WHOLE;
    return can_pin(c->soup) ? ENCODE_PINNING : ENCODE_SPLIT;
}

/* Forks save states, but each way is run and encoded from the start. That pays for a small
 * molecule, whose reactions are mostly looked up. The ways of one that is yet to be split would be
 * pinned differently, and so each would get its own copy of all later states. */
static bool is_worth_forking(const struct chemistry *c, const struct reaction *r) {
    return !c->splits || (!is_whole(c, r->from.first) && c->soup->items.count <= MAX_FORKING_ITEMS);
}

/* Runs the reaction in the soup, and encodes its products. Returns false if it has been patient in
 * vain. */
static bool perform(struct chemistry *c, struct reaction *r) {
    struct soup *soup = c->soup;
    struct console *console = soup->o->m->console;
    console->input.taken = r->from.input >> 1;
    console->input.after_word = r->from.input & 1;
    console->input.searched = 0;
    console->output.text.length = 0;
    soup->forks_passed = 0;
    bool runs = soup_run(soup, r->choice);
    if (c->settler.diary)
        diary_add_step(c->settler.diary, soup, r->choice);
    r->output = console->output.text.length ? catalogue_add(&c->outputs, console->output.text.bytes,
                                                            console->output.text.length)
                                            : 0;
    r->input = (uint32_t)console->input.taken << 1 | console->input.after_word;
    if (!runs) {
        note_ending(c, r);
        return true;
    }
    r->ends_site = soup->o->sites && soup->o->sites->ended;
    soup_commit(soup, r->choice);
    c->settler.forks = is_worth_forking(c, r);
    if (c->settles && !settle(&c->settler, r->patient) && r->patient)
        return false;
    r->status = STATUS_RUNS;
    r->faults = codec_encode(&c->codec, division_after(c, r));
    return true;
}

void chemistry_repeat(struct chemistry *c, const struct reaction *reaction, const uint32_t *ages) {
    struct reaction again = *reaction;
    decode_reactants(c, again.from);
    VECTOR_EACH (item, &c->soup->items)
        item->age = *ages++;
    c->soup->forks.count = 0;
    for (uint32_t i = 0; i < again.forks.count; i++)
        VECTOR_PUSH(&c->soup->forks, c->forks.items[again.forks.first + i]);
    perform(c, &again);
}

static int by_number(const void *left, const void *right) {
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static void add_reaction(struct chemistry *c, struct reaction r) {
    r.products = (struct slice){(uint32_t)c->products.count, (uint32_t)c->codec.parts.count};
    for (size_t i = 0; i < r.products.count; i++)
        VECTOR_PUSH(&c->products, chemistry_product(c, i));
    if (r.products.count > 1)
        qsort(c->products.items + r.products.first, r.products.count, sizeof(uint32_t), by_number);
    r.forks = (struct slice){(uint32_t)c->forks.count, (uint32_t)c->soup->forks.count};
    VECTOR_EACH (fork, &c->soup->forks)
        VECTOR_PUSH(&c->forks, *fork);
    VECTOR_PUSH(&c->reactions, r);
    c->surcharge += (c->settler.rivals.work + ITEM_WORK * c->soup->items.count) / WORK_PER_STATE;
    c->settler.rivals.work = 0;
}

/* Adds a reaction for each way that the step can go. */
static bool add_ways(struct chemistry *c, struct reactants from, struct choice choice) {
    struct soup *soup = c->soup;
    soup->forks.count = 0;
    for (uint32_t ways = 0; ways < MAX_WAYS_OF_STEP; ways++) {
        struct reaction r = {.from = from, .choice = choice, .patient = !c->restless};
        size_t known_forks = soup->forks.count;
        restore(c, from);
        if (!perform(c, &r)) {
            c->restless = true;
            soup->forks.count = known_forks;
            continue;
        }
        add_reaction(c, r);
        if (c->must_stop(c->context))
            return false;
        if (!soup_next_way(soup))
            return true;
    }
    c->overdrawn = true;
    return true;
}

static bool are_alike(const struct item *a, const struct item *b) {
    const struct frame *x = a->cell, *y = b->cell;
    size_t skipped =
        item_is_frame(a) ? offsetof(struct frame, pc) : offsetof(struct message, arguments);
    return a->kind == b->kind && a->channel == b->channel && x->header.words == y->header.words &&
           (item_is_frame(a) || x->header.extra == y->header.extra) &&
           memcmp((const char *)x + skipped, (const char *)y + skipped,
                  x->header.words * sizeof(value) - skipped) == 0;
}

/* Whether a choice differs from the one before only in taking an equal message or ready frame, and
 * so leads to the same state. The encoding puts equal items next to each other. Fairness is owed to
 * each frame, though. */
static bool repeats(struct chemistry *c, struct choice choice, struct choice before) {
    const struct item *items = c->soup->items.items;
    if (choice.message != NO_ITEM)
        return choice.frame == before.frame &&
               are_alike(&items[choice.message], &items[before.message]);
    return !c->soup->has_goals && are_alike(&items[choice.frame], &items[before.frame]);
}

static void list_choices(struct chemistry *c, struct reactants from) {
    struct soup *soup = c->soup;
    uint32_t own = c->molecules.items[from.first].items;
    soup_list_choices(soup);
    c->surcharge += soup->choices.count / WORK_PER_STATE;
    c->choices.count = 0;
    VECTOR_EACH (choice, &soup->choices) {
        bool joins = choice->frame < own && choice->message != NO_ITEM && choice->message >= own &&
                     soup->items.items[choice->frame].channel->pin == from.pin;
        if ((joins || from.second == NO_MOLECULE) && !soup_overtakes(soup, *choice) &&
            !(c->choices.count && repeats(c, *choice, VECTOR_LAST(&c->choices))))
            VECTOR_PUSH(&c->choices, *choice);
    }
}

static uint32_t first_memo(const struct chemistry *c, struct reactants from) {
    return from.second == NO_MOLECULE
               ? c->molecules.items[from.first].memo
               : (uint32_t)table_get(&c->pairs, table_pair(from.first, from.second)).number;
}

static bool work_out(struct chemistry *c, struct reactants from, struct slice *reactions) {
    reactions->first = (uint32_t)c->reactions.count;
    decode_reactants(c, from);
    copy_items(&c->saved, &c->soup->items);
    list_choices(c, from);
    VECTOR_EACH (choice, &c->choices)
        if (!add_ways(c, from, *choice))
            return false;
    reactions->count = (uint32_t)c->reactions.count - reactions->first;
    VECTOR_PUSH(&c->memos, {from.pin, from.input, *reactions, first_memo(c, from)});
    if (from.second == NO_MOLECULE)
        c->molecules.items[from.first].memo = (uint32_t)c->memos.count;
    else
        table_at(&c->pairs, table_pair(from.first, from.second))->number = c->memos.count;
    return true;
}

/* Only the newest memos are looked at: older ones are for input that has mostly been left behind.
 */
bool chemistry_react(struct chemistry *c, struct reactants from, struct slice *reactions) {
    enum { MOST_MEMOS = 64 };
    for (uint32_t at = first_memo(c, from), left = MOST_MEMOS; at && left; left--) {
        const struct memo *memo = &c->memos.items[at - 1];
        if (memo->pin == from.pin && memo->input == from.input) {
            *reactions = memo->reactions;
            return true;
        }
        at = memo->next;
    }
    return work_out(c, from, reactions);
}
