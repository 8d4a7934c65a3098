#include "verify/explore/refine.h"

#include "verify/explore/explore.h"

#include <string.h>

enum { PAIR_BYTES = 96, MOVE_BYTES = 48 };

/* The specification is about to print a byte of one of its outputs, on its way to a state. */
struct position {
    uint32_t state, output, offset;
};

/* A subset is kept as these flags, and then its positions in order. */
enum {
    SUBSET_ENDS = 1,     /* a run of the specification can end here */
    SUBSET_PARTIAL = 2,  /* some members may be missing */
    SUBSET_MID_LINE = 4, /* the last byte was no newline */
};

struct specification {
    struct explorer *program, *e;
    struct catalogue subsets; /* the first is the one for no output */
    struct table moves;       /* from a subset and a byte to a subset, plus one */

    /* The subset that is being made. */
    uint32_t flags;
    VECTOR(struct position) positions;
    VECTOR(uint32_t) reached; /* states */
    VECTOR(uint32_t) stamps;  /* by state: the last round that has reached it */
    uint32_t round;
};

/* Does work on the specification's machine. If that stops, it is the program's that must say so. */
static void attempt(struct specification *s, void (*work)(struct specification *s)) {
    struct machine *own = s->program->o->options->specification, *m = s->program->o->m;
    jmp_buf here;
    own->stop = &here;
    if (setjmp(here) != 0)
        machine_refuse(m, "--refines=%s: %s", own->name,
                       own->failure.length ? own->failure.bytes : "it cannot be explored");
    work(s);
    own->stop = NULL;
}

static const struct symbol *output_of(const struct explorer *e, uint32_t edge) {
    return catalogue_at(&e->cache.outputs,
                        e->cache.transitions.items[e->graph.labels.items[edge]].output);
}

/* The subset construction. */

static void reach(struct specification *s, uint32_t state) {
    while (s->stamps.count <= state)
        VECTOR_PUSH(&s->stamps, 0);
    if (s->stamps.items[state] != s->round)
        VECTOR_PUSH(&s->reached, state);
    s->stamps.items[state] = s->round;
}

/* Adds all that the states which have been reached lead to in silence. */
static void follow_silence(struct specification *s) {
    struct explorer *e = s->e;
    const struct graph *g = &e->graph;
    while (s->reached.count) {
        uint32_t state = VECTOR_POP(&s->reached);
        if (graph_summary(g, state).status != STATUS_RUNS) {
            s->flags |= SUBSET_ENDS;
            continue;
        }
        while (graph_expanded(g) <= state && !explorer_must_stop(e))
            explore_expand(e);
        if (graph_expanded(g) <= state) {
            s->flags |= SUBSET_PARTIAL;
            continue;
        }
        for (uint32_t edge = g->first_edge.items[state]; edge < g->first_edge.items[state + 1];
             edge++) {
            const struct symbol *output = output_of(e, edge);
            if (output->length)
                VECTOR_PUSH(&s->positions, {g->targets.items[edge], output->id, 0});
            else
                reach(s, g->targets.items[edge]);
        }
    }
    if (e->cache.state->sampled || e->cache.skipped_branches)
        s->flags |= SUBSET_PARTIAL;
}

static void begin_subset(struct specification *s, uint32_t flags) {
    s->flags = flags;
    s->positions.count = 0;
    s->round++;
}

static int by_bytes(const void *left, const void *right) {
    return memcmp(left, right, sizeof(struct position));
}

static uint32_t end_subset(struct specification *s) {
    struct buffer bytes = {0};
    attempt(s, follow_silence);
    if (s->positions.count > 1)
        qsort(s->positions.items, s->positions.count, sizeof *s->positions.items, by_bytes);
    buffer_add_byte(&bytes, (char)s->flags);
    VECTOR_EACH (position, &s->positions)
        if (position == s->positions.items || by_bytes(position - 1, position))
            buffer_add(&bytes, (const char *)position, sizeof *position);
    uint32_t subset = catalogue_add(&s->subsets, bytes.bytes, bytes.length);
    buffer_free(&bytes);
    return subset;
}

static uint32_t flags_of(const struct specification *s, uint32_t subset) {
    return (unsigned char)catalogue_at(&s->subsets, subset)->text[0];
}

/* The end of a run also ends a line that has no newline. */
static uint32_t make_move(struct specification *s, uint32_t subset, char byte) {
    const struct symbol *from = catalogue_at(&s->subsets, subset);
    uint32_t flags = flags_of(s, subset);
    begin_subset(s, flags & SUBSET_PARTIAL);
    if (byte != '\n')
        s->flags |= SUBSET_MID_LINE;
    else if (flags & SUBSET_MID_LINE)
        s->flags |= flags & SUBSET_ENDS;
    for (size_t at = 1; at < from->length; at += sizeof(struct position)) {
        struct position position;
        memcpy(&position, from->text + at, sizeof position);
        const struct symbol *output = catalogue_at(&s->e->cache.outputs, position.output);
        if (output->text[position.offset++] != byte)
            continue;
        if (position.offset < output->length)
            VECTOR_PUSH(&s->positions, position);
        else
            reach(s, position.state);
    }
    return end_subset(s);
}

static uint32_t move(struct specification *s, uint32_t subset, char byte) {
    uint64_t key = table_pair(subset, (unsigned char)byte),
             known = table_get(&s->moves, key).number;
    if (!known) {
        known = make_move(s, subset, byte) + 1;
        table_at(&s->moves, key)->number = known;
    }
    return (uint32_t)known - 1;
}

/* A member that falls silent for ever is not kept. So this is asked before a newline, and not
 * whether the subset after it is empty. */
static bool can_end_line(const struct specification *s, uint32_t subset) {
    const struct symbol *from = catalogue_at(&s->subsets, subset);
    for (size_t at = 1; at < from->length; at += sizeof(struct position)) {
        struct position position;
        memcpy(&position, from->text + at, sizeof position);
        if (catalogue_at(&s->e->cache.outputs, position.output)->text[position.offset] == '\n')
            return true;
    }
    return flags_of(s, subset) & SUBSET_ENDS && flags_of(s, subset) & SUBSET_MID_LINE;
}

static void start_exploring(struct specification *s) {
    struct observer *o = s->program->o->options->specification->observer;
    s->e = explorer_new(o, o->first);
    s->e->cache.state->reader = s->program->cache.state;
}

struct specification *refine_start(struct explorer *e) {
    struct specification *s = memory_allocate(1, sizeof *s);
    s->program = e;
    attempt(s, start_exploring);
    return s;
}

/* The search through pairs. It takes them in order of how many lines have been printed. */

struct pair {
    uint32_t state, subset;
    uint32_t lines;
    uint32_t before, edge; /* an earlier pair, and the program's edge from it */
};

typedef VECTOR(uint32_t) pair_list;

struct comparison {
    struct explorer *e;
    struct specification *s;
    VECTOR(struct pair) pairs;
    struct table fewest;  /* from a state and a subset to the fewest lines so far, plus one */
    pair_list now, later; /* to be followed */
    struct pair wrong;    /* the last of its lines is not allowed; it has none until one is found */
    bool is_unsure;
};

/* Returns false if the byte ends a line that is not known to be allowed. */
static bool print_byte(struct comparison *c, struct pair *pair, char byte) {
    pair->lines += byte == '\n';
    if (byte != '\n' || can_end_line(c->s, pair->subset)) {
        pair->subset = move(c->s, pair->subset, byte);
        return true;
    }
    if (flags_of(c->s, pair->subset) & SUBSET_PARTIAL)
        c->is_unsure = true;
    else if (!c->wrong.lines || pair->lines < c->wrong.lines)
        c->wrong = *pair;
    return false;
}

static void follow_edge(struct comparison *c, uint32_t before, uint32_t edge) {
    const struct graph *g = &c->e->graph;
    const struct symbol *output = output_of(c->e, edge);
    struct pair from = c->pairs.items[before],
                pair = {g->targets.items[edge], from.subset, from.lines, before, edge};
    for (size_t i = 0; i < output->length; i++)
        if (!print_byte(c, &pair, output->text[i]))
            return;
    if (flags_of(c->s, pair.subset) & SUBSET_MID_LINE &&
        graph_summary(g, pair.state).status != STATUS_RUNS && !print_byte(c, &pair, '\n'))
        return;
    union table_value *fewest = table_at(&c->fewest, table_pair(pair.state, pair.subset));
    if (fewest->number && fewest->number <= pair.lines + 1)
        return;
    fewest->number = pair.lines + 1;
    VECTOR_PUSH(pair.lines == from.lines ? &c->now : &c->later, (uint32_t)c->pairs.count);
    VECTOR_PUSH(&c->pairs, pair);
}

/* Returns false if the search has had to give up. */
static bool follow_level(struct comparison *c, uint32_t lines) {
    const struct graph *g = &c->e->graph;
    size_t kept = 0;
    c->now.count = 0;
    VECTOR_EACH (index, &c->later)
        if (c->pairs.items[*index].lines == lines)
            VECTOR_PUSH(&c->now, *index);
        else
            c->later.items[kept++] = *index;
    c->later.count = kept;
    for (size_t next = 0; next < c->now.count && c->wrong.lines != lines + 1; next++) {
        uint32_t index = c->now.items[next], state = c->pairs.items[index].state;
        if (state >= graph_expanded(g))
            continue;
        for (uint32_t edge = g->first_edge.items[state]; edge < g->first_edge.items[state + 1];
             edge++)
            follow_edge(c, index, edge);
        if (explorer_must_give_up(c->e, c->pairs.count * PAIR_BYTES + c->s->subsets.bytes +
                                            c->s->moves.count * MOVE_BYTES))
            return false;
    }
    return true;
}

/* The text of the first so many lines that the path prints, each with its newline. */
static struct buffer first_lines(const struct explorer *e, const edge_path *path, uint32_t lines) {
    struct buffer text = {0};
    VECTOR_EACH (edge, path) {
        const struct symbol *output = output_of(e, *edge);
        for (size_t i = 0; i < output->length && lines; i++) {
            buffer_add_byte(&text, output->text[i]);
            lines -= output->text[i] == '\n';
        }
    }
    if (lines)
        buffer_add_byte(&text, '\n');
    return text;
}

static void report_wrong(struct comparison *c) {
    struct explorer *e = c->e;
    struct faults *faults = &e->cache.faults;
    struct state_vector last = graph_summary(&e->graph, c->wrong.state);
    edge_path path = {0};
    VECTOR_PUSH(&path, c->wrong.edge);
    for (uint32_t at = c->wrong.before; at != 0; at = c->pairs.items[at].before)
        VECTOR_PUSH(&path, c->pairs.items[at].edge);
    VECTOR_REVERSE(&path, 0);
    struct buffer text = first_lines(e, &path, c->wrong.lines);
    faults_add_set(faults, last.status == STATUS_RUNS ? 0 : last.faults);
    faults_add(faults, (struct fault){FAULT_UNREFINED,
                                      catalogue_add(&faults->texts, text.bytes, text.length)});
    uint32_t set = faults_take(faults);
    if (explorer_is_new_fault(e, set))
        explorer_add_outcome(e, &path, path.count, set);
    buffer_free(&text);
    VECTOR_FREE(&path);
}

bool refine_check(struct explorer *e) {
    struct specification *s = e->specification;
    struct comparison c = {.e = e, .s = s};
    if (!s->subsets.entries.count) {
        begin_subset(s, 0);
        reach(s, 0);
        end_subset(s);
    }
    VECTOR_PUSH(&c.pairs, {0});
    VECTOR_PUSH(&c.later, 0);
    for (uint32_t lines = 0; c.later.count && (!c.wrong.lines || lines + 1 < c.wrong.lines);
         lines++)
        if (!follow_level(&c, lines))
            break;
    if (c.wrong.lines)
        report_wrong(&c);
    VECTOR_FREE(&c.pairs);
    VECTOR_FREE(&c.now);
    VECTOR_FREE(&c.later);
    table_free(&c.fewest);
    return c.wrong.lines || !c.is_unsure;
}
