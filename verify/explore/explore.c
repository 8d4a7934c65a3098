#include "verify/explore/explore.h"

#include "support/clock.h"
#include "support/status.h"

enum {
    PORTIONS_PER_STATE = 256, /* a large state counts as several, so --max-states bounds time */
    CENSUS_PERIOD = 256,      /* in states */
    FIRST_REVIEW = 1 << 10,   /* with --first: states expanded before a look at the endless runs */
    REVIEW_GROWTH = 4,
    PROGRESS_NS = 250000000,
    GRACE_NS = 1000000000,
};

static bool is_interrupted(const struct explorer *e) {
    const volatile sig_atomic_t *interrupted = e->o->options->interrupted;
    return interrupted && *interrupted;
}

/* Whether a limit has been met, or the user wants no more. */
static bool must_stop(void *explorer) {
    struct explorer *e = explorer;
    const struct watch_options *options = e->o->options;
    if (options->first && e->bad)
        e->cut_off = e->cut_off ? e->cut_off : CUT_FIRST;
    else if (is_interrupted(e))
        e->cut_off = CUT_INTERRUPTED;
    else if (graph_bytes(&e->graph) + chemistry_bytes(&e->chemistry) > e->max_bytes ||
             e->graph.targets.count >= INT32_MAX || e->chemistry.products.count >= INT32_MAX)
        e->cut_off = CUT_MEMORY;
    else if (graph_states(&e->graph) + e->chemistry.surcharge > options->max_states)
        e->cut_off =
            e->chemistry.surcharge > graph_states(&e->graph) ? CUT_LARGE_STATES : CUT_STATES;
    return e->cut_off != CUT_NOT;
}

/* After an interrupt, what has been found is still looked through, but not for long. */
bool explorer_must_give_up(struct explorer *e, size_t bytes) {
    if (is_interrupted(e) && !e->deadline)
        e->deadline = clock_nanoseconds() + GRACE_NS;
    bool late = e->deadline && clock_nanoseconds() > e->deadline;
    if (!late && bytes + e->arena_bytes <= e->max_bytes)
        return false;
    e->cut_off = e->cut_off ? e->cut_off : late ? CUT_INTERRUPTED : CUT_MEMORY;
    return true;
}

void explorer_decode(struct explorer *e, const struct mixture *mixture) {
    codec_clear(&e->chemistry.codec);
    VECTOR_EACH (portion, &mixture->portions)
        chemistry_decode(&e->chemistry, portion->molecule);
    codec_unpin(&e->chemistry.codec);
}

/* The faults of the state in hand, with those of any garbage at pinned channels. */
static uint32_t take_census(struct explorer *e) {
    explorer_decode(e, &e->mixture);
    return faults_join(&e->chemistry.faults, e->mixture.faults, codec_census(&e->chemistry.codec));
}

/* A run that fails or exits awaits nothing, but one that exits leaves its goals unmet. A deadlock
 * may end with the program or a site, so it is reported at the states before. */
static uint32_t faults_after(struct explorer *e, const struct reaction *r) {
    struct faults *faults = &e->chemistry.faults;
    uint32_t before = e->mixture.faults;
    if (r->ends_site && faults_include(faults, before, FAULT_AMONG_SITES))
        before = faults_without(faults, before, FAULT_DEADLOCK);
    uint32_t all = faults_join(faults, before, r->faults);
    if (r->status == STATUS_RUNS)
        return all;
    return r->status
               ? r->faults
               : faults_without(faults, faults_without(faults, all, FAULT_LOST), FAULT_DEADLOCK);
}

/* Returns false if the search must stop. */
static bool propose(struct explorer *e, struct reactants from, bool *halts) {
    struct slice reactions;
    if (!chemistry_react(&e->chemistry, from, &reactions))
        return false;
    for (uint32_t i = reactions.first; i < reactions.first + reactions.count; i++) {
        const struct reaction *r = &e->chemistry.reactions.items[i];
        if (r->status == STATUS_RUNS)
            graph_propose(&e->graph, &e->mixture, &e->chemistry, i, faults_after(e, r));
        else
            graph_propose_end(&e->graph, i, r->status, faults_after(e, r));
        *halts |= r->status != STATUS_RUNS;
    }
    e->chemistry.surcharge += reactions.count * (e->mixture.portions.count / PORTIONS_PER_STATE);
    return true;
}

/* Lists the messages at each pinned channel, or empties those lists again. */
static void list_senders(struct explorer *e, bool lists) {
    const struct chemistry *c = &e->chemistry;
    e->senders.count = 0;
    while (e->first_sender.count < c->codec.pinned.count)
        VECTOR_PUSH(&e->first_sender, 0);
    for (uint32_t i = 0; i < e->mixture.portions.count; i++) {
        struct slice ports = c->molecules.items[e->mixture.portions.items[i].molecule].ports;
        for (uint32_t k = ports.first; k < ports.first + ports.count; k++) {
            uint32_t *first = &e->first_sender.items[c->ports.items[k].pin];
            if (lists && c->ports.items[k].sends)
                VECTOR_PUSH(&e->senders, {i, *first});
            if (c->ports.items[k].sends)
                *first = (uint32_t)e->senders.count;
        }
    }
}

static bool propose_meetings(struct explorer *e, struct portion own, bool *halts) {
    struct slice ports = e->chemistry.molecules.items[own.molecule].ports;
    for (uint32_t k = ports.first; k < ports.first + ports.count; k++) {
        struct port port = e->chemistry.ports.items[k];
        for (uint32_t at = port.sends ? 0 : e->first_sender.items[port.pin]; at;
             at = e->senders.items[at - 1].next) {
            uint32_t other = e->mixture.portions.items[e->senders.items[at - 1].portion].molecule;
            if ((other != own.molecule || own.count > 1) &&
                !propose(e, (struct reactants){own.molecule, other, port.pin, e->mixture.input},
                         halts))
                return false;
        }
    }
    return true;
}

/* Returns false if the search must stop. */
static bool propose_all(struct explorer *e, uint32_t state) {
    bool halts = false, goes_on = true;
    VECTOR_EACH (portion, &e->mixture.portions)
        if (!propose(e, (struct reactants){portion->molecule, NO_MOLECULE, 0, e->mixture.input},
                     &halts))
            return false;
    list_senders(e, true);
    VECTOR_EACH (portion, &e->mixture.portions)
        goes_on = goes_on && propose_meetings(e, *portion, &halts);
    list_senders(e, false);
    if (!goes_on)
        return false;
    if (!e->graph.proposals.count) {
        graph_propose_end(&e->graph, REACTION_OF_ENDING, STATUS_OK, take_census(e));
    } else if (e->first_sender.count && (halts || state % CENSUS_PERIOD == 0)) {
        uint32_t faults = take_census(e);
        if (faults != e->mixture.faults)
            VECTOR_PUSH(&e->sightings, {state, faults});
    }
    return true;
}

/* A run that ends badly is reported at once, by the shortest way there. */
static void expand_next(struct explorer *e) {
    uint32_t state = graph_expanded(&e->graph), known = graph_states(&e->graph);
    graph_unpack(&e->graph, state, &e->mixture);
    if (e->mixture.status == STATUS_RUNS && !propose_all(e, state))
        return;
    graph_accept(&e->graph);
    for (; known < graph_states(&e->graph); known++) {
        struct mixture found = graph_summary(&e->graph, known);
        if (found.status != STATUS_RUNS && (found.status || found.faults) &&
            !(e->bad && e->o->options->first))
            explorer_add_shortest(e, known, found.faults);
    }
}

static struct survey take_survey(struct explorer *e) {
    struct survey s = {.digraph = graph_digraph(&e->graph)};
    s.components = components_find(s.digraph);
    s.can_end = memory_allocate(s.components.count, 3 * sizeof(bool));
    s.can_leave = s.can_end + s.components.count;
    s.has_cycle = s.can_leave + s.components.count;
    for (size_t i = 0; i < s.digraph.count; i++) {
        uint32_t state = s.components.order[i], own = s.components.of[state];
        if (s.digraph.first[state] == s.digraph.first[state + 1])
            s.can_end[own] = graph_summary(&e->graph, state).status != STATUS_RUNS;
        for (uint32_t edge = s.digraph.first[state]; edge < s.digraph.first[state + 1]; edge++) {
            uint32_t other = s.components.of[s.digraph.targets[edge]];
            s.can_end[own] |= s.can_end[other];
            (other == own ? s.has_cycle : s.can_leave)[own] = true;
        }
    }
    return s;
}

static void review(struct explorer *e, bool is_last) {
    struct survey survey = take_survey(e);
    if (is_last)
        explorer_find_outcomes(e, &survey);
    /* A reply that is lost for now may yet be forgiven by an exit. */
    if (is_last || !e->chemistry.exits)
        explorer_find_endless(e, &survey);
    if (e->chemistry.soup->has_goals)
        explorer_find_starved(e, &survey);
    components_free(&survey.components);
    memory_free(survey.can_end);
}

static void search(struct explorer *e) {
    const struct machine_options *options = &e->o->m->options;
    struct graph *g = &e->graph;
    uint64_t due = clock_nanoseconds() + PROGRESS_NS, next_review = FIRST_REVIEW;
    for (uint32_t level_end = 1; graph_expanded(g) < graph_states(g) && !must_stop(e);) {
        if (graph_expanded(g) == level_end) {
            level_end = graph_states(g);
            e->depth++;
        }
        expand_next(e);
        if (e->o->options->first && !e->bad &&
            graph_expanded(g) + e->chemistry.surcharge >= next_review) {
            next_review = REVIEW_GROWTH * (graph_expanded(g) + e->chemistry.surcharge);
            review(e, false);
        }
        if (options->shows_progress && clock_nanoseconds() > due) {
            report_progress(e);
            due = clock_nanoseconds() + PROGRESS_NS;
        }
    }
}

void explore(struct observer *o, struct frame *first) {
    struct machine *m = o->m;
    const struct watch_options *options = o->options;
    uint64_t started = clock_nanoseconds();
    struct explorer *e = memory_allocate(1, sizeof *e);
    e->o = o;
    e->max_bytes = m->options.max_heap ? m->options.max_heap : (size_t)1 << 31;
    e->chemistry = (struct chemistry){.must_stop = must_stop, .context = e};
    o->searches = m->console->output.captured = true;
    o->narrates = false;
    o->diagram = NULL;
    struct soup *soup = soup_new(o, options->fifo || m->image.program->ordered, first);
    graph_init(&e->graph, chemistry_init(&e->chemistry, soup, !options->plain));
    search(e);
    if (!(options->first && e->bad))
        review(e, true);
    if (!e->cut_off && options->first && e->bad)
        e->cut_off = CUT_FIRST;
    if (!e->cut_off && (soup->sampled || e->chemistry.overdrawn))
        e->cut_off = CUT_RANDOM;
    report_end(e, clock_nanoseconds() - started);
    m->console->output.captured = false;
    m->failure.length = 0;
    m->status = e->bad ? STATUS_FOUND : e->cut_off ? STATUS_CUT_OFF : STATUS_OK;
}
