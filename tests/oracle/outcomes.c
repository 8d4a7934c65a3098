/* A depth-first search that remembers the hashes of the states it has seen. It makes no attempt to
 * skip orders that can't matter. */
#include "tests/oracle/outcomes.h"

#include "support/table.h"
#include "tests/oracle/body.h"

#include <string.h>

struct search {
    const struct outcomes_query *query;
    struct outcomes found;
    struct world world;
    struct table states, endings;
};

static bool first_time(struct table *seen, uint64_t hash) {
    return table_at(seen, hash)->number++ == 0;
}

static uint64_t hash_output(const struct search *s) {
    return hash_bytes(buffer_text(&s->world.output), s->world.output.length);
}

static bool is_queued(const struct agent *agent) {
    return agent->kind == AGENT_MESSAGE || agent->kind == AGENT_OBJECT;
}

/* The order of agents counts only within an ordered queue, and among the parcels of one site. */
static uint64_t hash_state(const struct search *s, const struct soup *soup) {
    uint64_t hash = hash_number(hash_output(s) + (uintptr_t)soup->input) + soup->failed;
    for (int i = 0; i < soup->count; i++) {
        const struct agent *agent = soup->agents[i];
        uint64_t ahead = 0;
        for (int j = 0; j < i; j++) {
            const struct agent *other = soup->agents[j];
            if (agent->kind == AGENT_PARCEL)
                ahead += other->kind == AGENT_PARCEL && other->site == agent->site;
            else if (is_queued(agent) && !s->query->unordered)
                ahead += is_queued(other) && other->channel == agent->channel;
        }
        hash += hash_number(agent->identity + ahead);
    }
    return hash;
}

static void list_awaited(const struct soup *soup, struct buffer *text) {
    for (uint64_t last = 0;;) {
        uint64_t next = UINT64_MAX;
        for (int i = 0; i < soup->count; i++) {
            const struct agent *agent = soup->agents[i];
            if (agent->kind != AGENT_OBJECT || agent->term->kind != T_BRANCH)
                continue;
            uint64_t position = table_pair(agent->term->line, agent->term->column);
            if (position > last && position < next)
                next = position;
        }
        if (next == UINT64_MAX)
            return;
        buffer_format(text, "%s%u:%u", last ? " " : "", (unsigned)(next >> 32), (unsigned)next);
        last = next;
    }
}

static bool alike(const struct outcome *a, const struct outcome *b) {
    return a->status == b->status && strcmp(a->output, b->output) == 0;
}

static void record(struct search *s, const struct soup *soup) {
    struct buffer awaited = {0};
    if (!soup->failed)
        list_awaited(soup, &awaited);
    struct outcome outcome = {buffer_text(&s->world.output), soup->failed, buffer_text(&awaited)};
    uint64_t hash =
        hash_number(hash_output(s) + soup->failed) + hash_bytes(outcome.awaited, awaited.length);
    if ((!s->query->wanted || alike(&outcome, s->query->wanted)) && first_time(&s->endings, hash)) {
        outcome.output = arena_copy(&s->found.arena, outcome.output, s->world.output.length);
        outcome.awaited = arena_copy(&s->found.arena, outcome.awaited, awaited.length);
        VECTOR_PUSH(&s->found.list, outcome);
    }
    buffer_free(&awaited);
}

static void visit(struct search *s, const struct soup *soup);

/* Runs the body or delivers the parcel at `index`. If `object` is not negative, a message is there
 * instead, and meets that object first. To let other steps come between the two would add no
 * outcome. */
static void follow(struct search *s, struct soup soup, int index, int object) {
    if (!s->found.complete || (s->query->wanted && s->found.list.count > 0))
        return;
    size_t printed = s->world.output.length;
    if (object >= 0) {
        body_meet(&s->world, &soup, index, object);
        index = soup.count - 1;
    }
    if (soup.agents[index]->kind == AGENT_PARCEL)
        body_deliver(&s->world, &soup, index);
    else
        body_run(&s->world, &soup, index);
    visit(s, &soup);
    buffer_truncate(&s->world.output, printed);
}

/* Returns whether any step was possible. */
static bool follow_all(struct search *s, const struct soup *soup) {
    bool any = false;
    for (int i = 0; i < soup->count; i++) {
        const struct agent *agent = soup->agents[i];
        if (body_can_go(soup, i)) {
            follow(s, *soup, i, -1);
            any = true;
        }
        for (int j = 0; agent->kind == AGENT_MESSAGE && j < soup->count; j++)
            if (soup->agents[j]->kind == AGENT_OBJECT &&
                soup->agents[j]->channel == agent->channel) {
                follow(s, *soup, i, j);
                any = true;
            }
    }
    return any;
}

static void visit(struct search *s, const struct soup *soup) {
    const struct outcome *wanted = s->query->wanted;
    if (wanted &&
        strncmp(wanted->output, buffer_text(&s->world.output), s->world.output.length) != 0)
        return;
    if (soup->overfull || s->states.count >= s->query->most_states)
        s->found.complete = false;
    else if (first_time(&s->states, hash_state(s, soup)) && (soup->failed || !follow_all(s, soup)))
        record(s, soup);
}

struct outcomes outcomes_find(const struct outcomes_query *query) {
    struct search s = {query, .found.complete = true,
                       .world = {.unordered = query->unordered, .sites = query->sites}};
    if (query->known) {
        VECTOR_PUSH(&s.found.list, *query->known);
        return s.found;
    }
    struct soup soup = body_start(&s.world, query->program, query->input);
    visit(&s, &soup);
    table_free(&s.states);
    table_free(&s.endings);
    buffer_free(&s.world.output);
    arena_free(&s.world.arena);
    return s.found;
}

bool outcomes_allow(const struct outcomes *outcomes, const struct outcome *outcome) {
    VECTOR_EACH (allowed, &outcomes->list)
        if (alike(allowed, outcome))
            return true;
    return false;
}

void outcomes_free(struct outcomes *outcomes) {
    VECTOR_FREE(&outcomes->list);
    arena_free(&outcomes->arena);
}
