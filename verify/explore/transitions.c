#include "verify/explore/transitions.h"

#include "verify/explore/computing.h"
#include "verify/explore/notes.h"
#include "verify/explore/schedule.h"
#include "verify/explore/sites.h"
#include "verify/observe/stuck.h"

#include <string.h>

enum {
    ITEM_WORK = 32,
    MAX_FORKING_ITEMS = 16,
    MAX_BRANCHES = 1 << 16,
    SLOT_BYTES = 24, /* in a table */
};

static void add_port(struct cache *c, struct slice *ports, struct port port) {
    for (uint32_t i = ports->first; i < c->ports.count; i++)
        if (c->ports.items[i].pin == port.pin && c->ports.items[i].sends == port.sends)
            return;
    VECTOR_PUSH(&c->ports, port);
    ports->count++;
}

static uint32_t number_single(struct cache *c, const struct record *message) {
    VECTOR(uint64_t) key = {0};
    VECTOR_PUSH(&key, message->detail & ~DETAIL_ECHO);
    for (uint32_t i = message->first; i < message->first + message->count; i++) {
        VECTOR_PUSH(&key, c->codec.tokens.items[i].kind);
        VECTOR_PUSH(&key, c->codec.tokens.items[i].number);
    }
    uint32_t number = catalogue_add(&c->singles, key.items, key.count * sizeof *key.items);
    VECTOR_FREE(&key);
    return number + 1;
}

uint32_t cache_result(struct cache *c, size_t part) {
    const struct codec *codec = &c->codec;
    struct part end = codec->parts.items[part];
    struct part start = part ? codec->parts.items[part - 1] : (struct part){0};
    uint32_t number =
        catalogue_add(&c->encodings, codec->bytes.bytes + start.bytes, end.bytes - start.bytes);
    if (number < c->components.count)
        return number;
    struct component component = {.items = end.items - start.items,
                                  .has_only_notes = c->state->has_notes,
                                  .ports.first = (uint32_t)c->ports.count};
    for (uint32_t i = start.items; i < end.items; i++) {
        const struct item *item = &c->state->items.items[codec->items.items[i]];
        if (!item_is_active(item) && item->channel->pin)
            add_port(c, &component.ports,
                     (struct port){item->channel->pin, item->kind == ITEM_MESSAGE});
        component.has_only_notes = component.has_only_notes && item_serves_notes(c->state, item);
        if (item_is_pending_notes(item))
            component.pending = item->channel->pin;
        component.is_echo = item->is_echo;
        if (component.items == 1 && end.numbered == start.numbered && item->kind == ITEM_MESSAGE &&
            item->channel->mark & MARK_DUPLICATING)
            component.single = number_single(c, &codec->records.items[codec->items.items[i]]);
        listening_add(&component.listening, c->state, item, component.items == 1, c->exits);
        component.is_active |= item_is_active(item);
        component.awaits |= faults_wait_kind(&c->faults, item) != WAIT_IDLE;
    }
    VECTOR_PUSH(&c->components, component);
    VECTOR_PUSH(&c->pairs, {0});
    return number;
}

uint32_t cache_init(struct cache *c, struct state *state, bool reduces) {
    const struct program *program = state->o->m->image.program;
    const struct uses *uses = waiting_uses(state->o);
    c->state = state;
    c->exits = program_uses(program, TRAIT_STOPS);
    c->splits = reduces && !c->state->has_goals;
    c->reduces = reduces;
    faults_init(&c->faults, state->o, uses);
    c->codec = (struct codec){.state = state, .faults = &c->faults, .canon.m = state->o->m};
    c->reducer = (struct reducer){
        .rivals = {.state = state, .uses = uses}, .fair = c->state->has_goals, .codec = &c->codec};
    c->reducer.goals_race = c->exits || sites_can_end(state->o);
    catalogue_add(&c->outputs, NULL, 0);
    VECTOR_PUSH(&c->transitions, {.from = {.first = NO_COMPONENT, .second = NO_COMPONENT}});
    codec_encode(&c->codec, ENCODE_WHOLE);
    return cache_result(c, 0);
}

void cache_stop_echoes(struct cache *c) {
    c->echoes = false;
    VECTOR_EACH (component, &c->components)
        component->memo = 0;
    VECTOR_EACH (table, &c->pairs)
        table_free(table);
}

size_t cache_bytes(const struct cache *c) {
    return c->encodings.bytes + c->singles.bytes + c->outputs.bytes + c->codec.canon.bytes +
           c->faults.sets.bytes + c->components.count * sizeof(struct component) +
           c->ports.count * sizeof(struct port) + c->transitions.count * sizeof(struct transition) +
           c->results.count * sizeof(uint32_t) + c->forks.count * sizeof(struct fork) +
           c->memos.count * sizeof(struct memo) + c->pairs.count * sizeof(struct table) +
           c->pair_bytes;
}

bool cache_has_port(const struct cache *c, uint32_t component, uint32_t pin) {
    struct slice ports = c->components.items[component].ports;
    for (uint32_t i = ports.first; i < ports.first + ports.count; i++)
        if (c->ports.items[i].pin == pin)
            return true;
    return false;
}

void cache_decode(struct cache *c, uint32_t component) {
    codec_decode(&c->codec, catalogue_at(&c->encodings, component)->text);
}

static void decode_participants(struct cache *c, struct participants from) {
    codec_clear(&c->codec);
    cache_decode(c, from.first);
    if (from.second != NO_COMPONENT)
        cache_decode(c, from.second);
}

static void copy_items(item_list *to, const item_list *from) {
    to->count = 0;
    VECTOR_RESERVE(to, from->count);
    memcpy(to->items, from->items, from->count * sizeof *from->items);
    to->count = from->count;
}

/* Puts the participants back on the heap. The saved list of their items will do, unless a step
 * has changed a cell, or it is time to collect. */
static void restore(struct cache *c, struct participants from) {
    if (c->state->changed || c->state->withdrew || heap_is_due(&c->state->o->m->heap)) {
        decode_participants(c, from);
        copy_items(&c->saved, &c->state->items);
    } else {
        copy_items(&c->state->items, &c->saved);
    }
}

static bool has_message(const item_list *items, const struct named_channel *channel) {
    VECTOR_EACH (item, items)
        if (item->kind == ITEM_MESSAGE && item->channel == channel)
            return true;
    return false;
}

/* A goal is unmet at an exit, unless a message to it is on its way. */
static void add_open_goals(struct cache *c, const item_list *items) {
    VECTOR_EACH (item, items)
        if (faults_wait_kind(&c->faults, item) == WAIT_GOAL &&
            !has_message(&c->state->items, item->channel) &&
            !has_message(&c->state->made, item->channel))
            faults_add_stranded(&c->faults, item);
}

/* For a step that has failed or exited. It leaves no components. */
static void note_ending(struct cache *c, struct transition *r) {
    r->status = (int16_t)c->state->o->m->status;
    c->codec.parts.count = 0;
    if (c->state->has_goals && r->status == 0) {
        add_open_goals(c, &c->state->items);
        add_open_goals(c, &c->state->made);
    }
    if (c->state->asserted)
        faults_add_assertion(&c->faults);
    r->faults = faults_take(&c->faults);
}

static bool is_whole(const struct cache *c, uint32_t component) {
    return component_is_whole(catalogue_at(&c->encodings, component)->text);
}

/* A pin hides from a component what else is at the channel. A step needs to know that if queues
 * keep their order or arrays are copied, and a deadlock must be seen before its site ends. */
static bool can_pin(const struct state *state) {
    return !state->ordered && !state->copies && !sites_can_end(state->o);
}

/* How to encode what a step has left. Components stay split once they are. */
static enum division division_after(struct cache *c, const struct transition *r) {
    if (!is_whole(c, r->from.first))
        return ENCODE_SPLIT;
    if (c->splits)
        state_list_choices(c->state);
    if (!c->splits || c->state->choices.count <= 1)
        return ENCODE_WHOLE;
    return can_pin(c->state) ? ENCODE_PINNING : ENCODE_SPLIT;
}

/* A fork within a transition saves the states that its branches would start from, but each
 * branch is run and encoded from the transition's start. That pays for a small component, whose
 * transitions are mostly looked up. The branches of a state that is yet to be split would be
 * pinned differently, and so each would get its own copy of all later states.
 *
 * With fair luck it matters whether the scheduler chooses before a draw or after it, so neither
 * may be taken early. */
static bool is_worth_forking(const struct cache *c, const struct transition *r) {
    if (c->state->has_goals && c->state->o->options->fair_luck)
        return false;
    return !c->splits ||
           (!is_whole(c, r->from.first) && c->state->items.count <= MAX_FORKING_ITEMS);
}

/* Runs the transition, and encodes its results. Returns false if its independent steps have used
 * up even the long budget; the caller then tries again with the short one, and keeps to that. */
static bool perform(struct cache *c, struct transition *r) {
    struct state *state = c->state;
    struct console *console = state->o->m->console;
    console->input.taken = r->from.input >> 1;
    console->input.after_word = r->from.input & 1;
    console->input.searched = 0;
    console->output.text.length = 0;
    state->forks_passed = state->computing->work = 0;
    state->computing->was_cut = false;
    state->leaves_echoes = c->echoes;
    r->takes_echo = r->choice.message != NO_ITEM && state->items.items[r->choice.message].is_echo;
    bool runs = state_run(state, r->choice);
    if (c->reducer.log)
        step_log_add(c->reducer.log, state, r->choice);
    r->output = console->output.text.length ? catalogue_add(&c->outputs, console->output.text.bytes,
                                                            console->output.text.length)
                                            : 0;
    r->input = (uint32_t)console->input.taken << 1 | console->input.after_word;
    if (!runs) {
        note_ending(c, r);
        return true;
    }
    r->ends_site = state->sites && state->sites->ended;
    state_commit(state, r->choice);
    c->reducer.forks = is_worth_forking(c, r);
    if (c->reduces && !reduce(&c->reducer, r->has_long_budget) && r->has_long_budget)
        return false;
    r->status = STATUS_RUNS;
    r->faults = codec_encode(&c->codec, division_after(c, r));
    return true;
}

void cache_repeat(struct cache *c, const struct transition *transition, const uint32_t *ages) {
    struct transition again = *transition;
    decode_participants(c, again.from);
    VECTOR_EACH (item, &c->state->items)
        item->age = *ages++;
    c->state->forks.count = 0;
    for (uint32_t i = 0; i < again.forks.count; i++)
        VECTOR_PUSH(&c->state->forks, c->forks.items[again.forks.first + i]);
    perform(c, &again);
}

static int by_number(const void *left, const void *right) {
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

/* Most transitions have two results, which are not worth a call of qsort. */
static void sort_results(uint32_t *results, size_t count) {
    if (count > 2) {
        qsort(results, count, sizeof *results, by_number);
    } else if (count == 2 && results[0] > results[1]) {
        uint32_t first = results[0];
        results[0] = results[1];
        results[1] = first;
    }
}

/* A computation that has come to its end counts for nothing, however many steps it has taken. */
static uint64_t work_charged(const struct cache *c) {
    const struct computing *computing = c->state->computing;
    if (!computing->was_cut)
        return c->reducer.rivals.work;
    return c->reducer.has_settled ? 0 : c->reducer.rivals.work + computing->work;
}

/* Works out once what graph_propose asks of the transition in every state. */
static void summarise(const struct cache *c, struct transition *r) {
    const struct component *components = c->components.items;
    const uint32_t *results = c->results.items + r->results.first;
    uint32_t low = r->from.first < r->from.second ? r->from.first : r->from.second,
             high = r->from.first < r->from.second ? r->from.second : r->from.first;
    bool is_pair = high != NO_COMPONENT;
    pin_set waits =
        components[low].listening.waits | (is_pair ? components[high].listening.waits : 0);
    for (uint32_t i = 0; i < r->results.count; i++) {
        waits &= ~components[results[i]].listening.waits;
        r->needs |= components[results[i]].listening.needs != 0;
    }
    r->is_ignored = r->is_ignored && r->status == STATUS_RUNS && !r->faults &&
                    r->results.count == 1 && results[0] == r->from.first &&
                    components[r->from.second].items == 1;
    r->unlistens = waits != 0;
    r->is_idle = r->input == r->from.input && r->results.count == 1U + is_pair &&
                 results[0] == low && (!is_pair || results[1] == high);
}

static void add_transition(struct cache *c, struct transition r) {
    r.results = (struct slice){(uint32_t)c->results.count, (uint32_t)c->codec.parts.count};
    for (size_t i = 0; i < r.results.count; i++)
        VECTOR_PUSH(&c->results, cache_result(c, i));
    for (size_t i = r.results.first; i < c->results.count; i++) {
        r.leaves_notes |= c->components.items[c->results.items[i]].pending != 0;
        r.leaves_single |= c->components.items[c->results.items[i]].single != 0;
    }
    sort_results(c->results.items + r.results.first, r.results.count);
    summarise(c, &r);
    r.forks = (struct slice){(uint32_t)c->forks.count, (uint32_t)c->state->forks.count};
    VECTOR_EACH (fork, &c->state->forks)
        VECTOR_PUSH(&c->forks, *fork);
    VECTOR_PUSH(&c->transitions, r);
    c->extra_cost += (work_charged(c) + ITEM_WORK * c->state->items.count) / WORK_PER_STATE;
    c->reducer.rivals.work = 0;
}

/* Adds a transition for each combination of the step's forks. Returns false if the search must
 * stop. */
static bool add_branches(struct cache *c, struct participants from, struct choice choice) {
    struct state *state = c->state;
    state->forks.count = 0;
    for (uint32_t branches = 0; branches < MAX_BRANCHES; branches++) {
        struct transition r = {.from = from, .choice = choice, .has_long_budget = !c->diverges};
        size_t known_forks = state->forks.count;
        restore(c, from);
        r.is_ignored =
            c->reduces && from.second != NO_COMPONENT && listening_ignores(state, choice);
        if (!perform(c, &r)) {
            c->diverges = true;
            state->forks.count = known_forks;
            continue;
        }
        add_transition(c, r);
        if (c->must_stop(c->context))
            return false;
        if (!state_next_branch(state))
            return true;
    }
    c->skipped_branches = true;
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
static bool repeats(struct cache *c, struct choice choice, struct choice before) {
    const struct item *items = c->state->items.items;
    if (choice.message != NO_ITEM)
        return choice.frame == before.frame &&
               are_alike(&items[choice.message], &items[before.message]);
    return !c->state->has_goals && are_alike(&items[choice.frame], &items[before.frame]);
}

/* Lists the steps of one component; or of two, the meetings at the pinned channel between an
 * object of the first and a message of the second. But pending notes come before all else. */
static void list_choices(struct cache *c, struct participants from) {
    struct state *state = c->state;
    uint32_t own = c->components.items[from.first].items;
    state_list_choices(state);
    c->extra_cost += state->choices.count / WORK_PER_STATE;
    c->choices.count = 0;
    for (uint32_t i = own; i < state->items.count; i++)
        if (item_is_pending_notes(&state->items.items[i])) {
            VECTOR_PUSH(&c->choices, {i, NO_ITEM});
            return;
        }
    VECTOR_EACH (choice, &state->choices) {
        bool joins = choice->frame < own && choice->message != NO_ITEM && choice->message >= own &&
                     state->items.items[choice->frame].channel->pin == from.pin;
        if ((joins || from.second == NO_COMPONENT) && !state_overtakes(state, *choice) &&
            !(c->choices.count && repeats(c, *choice, VECTOR_LAST(&c->choices))))
            VECTOR_PUSH(&c->choices, *choice);
    }
}

/* A pair's memos are in a table of its later component. A search mostly meets the components that
 * it has found last, so their small tables stay in the processor's cache, as one for all would not.
 */
static struct table *pair_table(const struct cache *c, struct participants from) {
    return &c->pairs.items[from.first > from.second ? from.first : from.second];
}

static uint32_t first_memo(const struct cache *c, struct participants from) {
    return from.second == NO_COMPONENT
               ? c->components.items[from.first].memo
               : (uint32_t)table_get(pair_table(c, from), table_pair(from.first, from.second))
                     .number;
}

static void set_first_memo(struct cache *c, struct participants from, uint32_t memo) {
    if (from.second == NO_COMPONENT) {
        c->components.items[from.first].memo = memo;
        return;
    }
    struct table *table = pair_table(c, from);
    size_t before = table->capacity;
    table_at(table, table_pair(from.first, from.second))->number = memo;
    c->pair_bytes += (table->capacity - before) * SLOT_BYTES;
}

static bool is_urgent(struct cache *c, struct participants from, struct slice transitions) {
    const struct component *own = &c->components.items[from.first];
    if (!c->splits || c->choices.count != 1 || !own->is_active || is_whole(c, from.first))
        return false;
    for (uint32_t i = transitions.first; i < transitions.first + transitions.count; i++) {
        struct slice results = c->transitions.items[i].results;
        for (uint32_t k = results.first; k < results.first + results.count; k++)
            if (c->components.items[c->results.items[k]].is_active)
                return false;
    }
    decode_participants(c, from);
    uint32_t frame = c->choices.items->frame;
    return c->state->items.items[frame].kind == ITEM_READY && reduce_could_take(&c->reducer, frame);
}

/* Computes the participants' transitions, and remembers them. */
static bool compute(struct cache *c, struct participants from, struct slice *transitions) {
    transitions->first = (uint32_t)c->transitions.count;
    decode_participants(c, from);
    copy_items(&c->saved, &c->state->items);
    list_choices(c, from);
    VECTOR_EACH (choice, &c->choices)
        if (!add_branches(c, from, *choice))
            return false;
    transitions->count = (uint32_t)c->transitions.count - transitions->first;
    if (from.second == NO_COMPONENT)
        c->components.items[from.first].is_urgent = is_urgent(c, from, *transitions);
    VECTOR_PUSH(&c->memos, {from.pin, from.input, *transitions, first_memo(c, from)});
    set_first_memo(c, from, (uint32_t)c->memos.count);
    return true;
}

/* Only the newest memos are looked at: older ones are for positions in the input that most runs
 * have left behind. */
bool cache_transitions(struct cache *c, struct participants from, struct slice *transitions) {
    enum { MOST_MEMOS = 64 };
    for (uint32_t at = first_memo(c, from), left = MOST_MEMOS; at && left; left--) {
        const struct memo *memo = &c->memos.items[at - 1];
        if (memo->pin == from.pin && memo->input == from.input) {
            *transitions = memo->transitions;
            return true;
        }
        at = memo->next;
    }
    return compute(c, from, transitions);
}
