/* Makes an object that never changes in one step, as a cell that holds only its values. Such an
 * object has one method, which answers with the definition's parameters or constants, and puts the
 * object back as it was. Its definition is called a constructor.
 *
 *     def Pair(self, h, t) = self?(r) = r!cons[h, t] | Pair[self, h, t]
 *
 *     new x                            x := data cons[1, rest]
 *     out![x] |             becomes    out![x]
 *     Pair[x, 1, rest]
 *
 * The object is then at its channel before the channel is first used. That is the same as a
 * schedule in which it starts first, unless this very body puts an object there: that one must be
 * ahead in the queue. */
#include "compiler/passes/passes.h"

#include "compiler/ir/survey.h"
#include "support/memory.h"

#include <stdlib.h>

/* Statements are numbered from 1 in the order of the text, so each arm covers a range of positions.
 * What is known of a variable: */
struct facts {
    uint32_t assigned; /* the latest position; 0 for a parameter */
    uint32_t first_use, last_use;
    uint32_t parameter; /* its index plus one, among those of its definition */
    bool waited_at;
    enum { UNMOVED, PLANNED, MAKING, MADE_CHANNEL, MADE_DATA } state;
    const struct ir_statement *call; /* the constructor's, once planned */
    uint32_t values_seen;            /* while making */
};

struct region {
    struct ir_arm *arm;
    size_t body;         /* the region that its body starts with */
    size_t positions;    /* where its statements' positions are listed, followed by its end */
    uint32_t last_alias; /* of a body: see note_object */
};

/* The one definition that stands for all constructors with the same labels and count. */
struct canonical {
    struct ir_definition *definition;
    const struct canonical *next;
};

struct maker {
    struct ir_program *ir;
    struct facts *facts;                 /* by variable */
    const struct ir_statement **answers; /* by definition: its send, if it is a constructor */
    struct table canonicals;
    VECTOR(struct region) regions;
    VECTOR(uint32_t) positions;
    VECTOR(struct facts *) planned, making;
};

static struct facts *facts_of(const struct maker *m, const struct ir_value *variable) {
    return &m->facts[variable->id];
}

static bool is_parameter(const struct maker *m, const struct ir_value *value) {
    return value->kind == IR_VARIABLE && facts_of(m, value)->parameter;
}

static bool puts_back(const struct ir_statement *s, const struct ir_definition *definition) {
    return s->kind == IR_INSTANTIATE && s->definition == definition &&
           ir_passes_parameters(s, &definition->body);
}

/* The definition's answer, or NULL if it is no constructor. */
static const struct ir_statement *find_answer(const struct maker *m,
                                              const struct ir_definition *definition) {
    const struct ir_statement *object = definition->body.first;
    if (!object || object->kind != IR_OBJECT || object->next || object->arm_count != 1 ||
        object->arms->count != 1 || !is_parameter(m, object->operands[IR_CHANNEL]))
        return NULL;
    const struct ir_statement *first = object->arms->first, *second = first ? first->next : NULL;
    if (!second || second->next)
        return NULL;
    const struct ir_statement *send = puts_back(first, definition)    ? second
                                      : puts_back(second, definition) ? first
                                                                      : NULL;
    if (!send || send->kind != IR_SEND || send->count > SURVEY_LIMIT ||
        send->operands[IR_CHANNEL] != object->arms->parameters[0])
        return NULL;
    for (uint32_t i = IR_SENT_VALUES; i < send->count; i++)
        if (send->operands[i] == send->operands[IR_CHANNEL])
            return NULL;
    return send;
}

/* What a constant or a parameter of the called definition is, in this call. */
static struct ir_value *argument_for(const struct maker *m, const struct ir_statement *call,
                                     struct ir_value *value) {
    return is_parameter(m, value) ? call->operands[facts_of(m, value)->parameter - 1] : value;
}

static const struct ir_arm *method_of(const struct ir_definition *constructor) {
    return constructor->body.first->arms;
}

static union table_value *canonicals_like(struct maker *m, const struct ir_statement *answer) {
    return table_at(&m->canonicals, table_pair(answer->label->name->id, answer->count));
}

static void add_canonical(struct maker *m, struct ir_definition *definition) {
    union table_value *list = canonicals_like(m, method_of(definition)->first);
    struct canonical entry = {definition, list->pointer};
    list->pointer = arena_copy(&m->ir->session->arena, &entry, sizeof entry);
}

static struct ir_definition *canonical_for(struct maker *m, const struct ir_definition *model) {
    const struct ir_statement *answer = m->answers[model->index];
    for (const struct canonical *c = canonicals_like(m, answer)->pointer; c; c = c->next)
        if (method_of(c->definition)->label == method_of(model)->label &&
            method_of(c->definition)->first->label == answer->label)
            return c->definition;
    struct ir_definition *made =
        ir_define_constructor(m->ir, method_of(model)->span, DATA_OBJECT, method_of(model)->label,
                              answer->label, answer->count - IR_SENT_VALUES);
    method_of(made)->first->name = answer->name;
    method_of(made)->first->span = answer->span;
    add_canonical(m, made);
    return made;
}

static void note_alias(struct region *body, uint32_t position) {
    body->last_alias = position > body->last_alias ? position : body->last_alias;
}

/* A channel that is fetched or chosen may be any that has been used by then. A cell that is made
 * after the last such channel of its body is safe from them all. */
static void note_object(struct maker *m, struct region *body, const struct ir_value *channel) {
    if (ir_is_assigned_by(channel, IR_NEW) || ir_is_assigned_by(channel, IR_DATA))
        facts_of(m, channel)->waited_at = true;
    else if (channel->kind == IR_VARIABLE)
        note_alias(body, facts_of(m, channel)->assigned);
}

static bool looks_at_queues(const struct ir_statement *s) {
    return s->kind == IR_PRIMITIVE && primitive_has(s->primitive, TRAIT_QUEUES);
}

static void note_statement(struct maker *m, struct region *body, const struct ir_statement *s,
                           uint32_t position) {
    for (uint32_t i = 0; i < s->count; i++) {
        if (s->operands[i]->kind != IR_VARIABLE)
            continue;
        struct facts *facts = facts_of(m, s->operands[i]);
        facts->first_use = facts->first_use ? facts->first_use : position;
        facts->last_use = position;
        if (s->kind == IR_OBJECT || s->kind == IR_PLACE)
            note_object(m, body, s->operands[i]);
    }
    if (s->result)
        facts_of(m, s->result)->assigned = position;
    if (looks_at_queues(s))
        note_alias(body, position);
}

/* The part of an arm that has yet to be numbered. */
struct cursor {
    const struct ir_statement *statement;
    size_t body, position_at;
};

static struct cursor add_region(struct maker *m, struct ir_arm *arm, size_t body) {
    struct cursor start = {arm->first, body, m->positions.count};
    VECTOR_PUSH(&m->regions, {arm, body, m->positions.count, 0});
    IR_EACH (s, arm)
        VECTOR_PUSH(&m->positions, 0);
    VECTOR_PUSH(&m->positions, 0);
    return start;
}

static void number_statements(struct maker *m, struct ir_definition *definition) {
    VECTOR(struct cursor) pending = {0};
    m->regions.count = m->positions.count = 0;
    struct cursor root = add_region(m, &definition->body, 0);
    VECTOR_PUSH(&pending, root);
    for (uint32_t position = 1; pending.count;) {
        struct cursor at = VECTOR_POP(&pending);
        const struct ir_statement *s = at.statement;
        m->positions.items[at.position_at] = position;
        if (!s)
            continue;
        note_statement(m, &m->regions.items[at.body], s, position++);
        VECTOR_PUSH(&pending, {s->next, at.body, at.position_at + 1});
        for (uint32_t i = s->arm_count; i-- > 0;) {
            struct cursor inner =
                add_region(m, &s->arms[i], s->kind == IR_OBJECT ? m->regions.count : at.body);
            VECTOR_PUSH(&pending, inner);
        }
    }
    VECTOR_FREE(&pending);
}

/* The channel at which the statement starts a constructor, or NULL if it does not. */
static struct ir_value *constructed(const struct maker *m, const struct ir_statement *s) {
    if (s->kind != IR_INSTANTIATE || !m->answers[s->definition->index])
        return NULL;
    struct ir_value *channel = argument_for(m, s, s->definition->body.first->operands[IR_CHANNEL]);
    return channel->kind == IR_VARIABLE ? channel : NULL;
}

static int by_first_use(const void *a, const void *b) {
    const struct facts *x = *(struct facts *const *)a, *y = *(struct facts *const *)b;
    if (x->first_use != y->first_use)
        return x->first_use < y->first_use ? -1 : 1;
    return (x > y) - (x < y);
}

/* Lists the new channels that get a constructor in this arm, and are used nowhere outside it. */
static void plan(struct maker *m, const struct region *region) {
    const uint32_t *start = &m->positions.items[region->positions], *end = start;
    IR_EACH (s, region->arm)
        end++;
    m->planned.count = 0;
    IR_EACH (s, region->arm) {
        const struct ir_value *channel = constructed(m, s);
        if (!channel || !ir_is_assigned_by(channel, IR_NEW))
            continue;
        struct facts *facts = facts_of(m, channel);
        if (facts->state == UNMOVED && !facts->waited_at && facts->first_use >= *start &&
            facts->last_use < *end) {
            facts->state = PLANNED;
            facts->call = s;
            VECTOR_PUSH(&m->planned, facts);
        }
    }
    if (m->planned.count)
        qsort(m->planned.items, m->planned.count, sizeof(struct facts *), by_first_use);
}

static bool is_defined(const struct maker *m, const struct ir_value *value, uint32_t position) {
    if (value->kind != IR_VARIABLE)
        return true;
    const struct facts *facts = facts_of(m, value);
    return facts->state == UNMOVED ? facts->assigned < position : facts->state >= MADE_CHANNEL;
}

static struct ir_value *item_of(const struct maker *m, const struct ir_statement *call,
                                uint32_t index) {
    return argument_for(m, call,
                        m->answers[call->definition->index]->operands[IR_SENT_VALUES + index]);
}

static uint32_t item_count(const struct maker *m, const struct ir_statement *call) {
    return m->answers[call->definition->index]->count - IR_SENT_VALUES;
}

/* Appends the cell to the arm, or else the plain channel that it was. */
static void make_one(struct maker *m, const struct region *region, struct facts *facts,
                     uint32_t position) {
    const struct ir_statement *call = facts->call;
    struct ir_value *channel = constructed(m, call);
    uint32_t count = item_count(m, call);
    bool can = m->regions.items[region->body].last_alias < position;
    for (uint32_t i = 0; i < count; i++)
        can = can && is_defined(m, item_of(m, call, i), position);
    facts->state = can ? MADE_DATA : MADE_CHANNEL;
    struct ir_statement *s =
        ir_append(region->arm, can ? ir_statement(m->ir, IR_DATA, call->span, count)
                                   : ir_statement(m->ir, IR_NEW, channel->source->span, 0));
    s->result = channel;
    s->name = channel->source->name;
    for (uint32_t i = 0; i < s->count; i++)
        s->operands[i] = item_of(m, call, i);
    if (can)
        s->definition = canonical_for(m, call->definition);
}

static void start_making(struct maker *m, struct facts *facts) {
    if (facts->state != PLANNED)
        return;
    facts->state = MAKING;
    VECTOR_PUSH(&m->making, facts);
}

/* Makes a planned cell, after those that it holds. In a cycle, one stays a plain channel. */
static void make(struct maker *m, const struct region *region, struct facts *wanted,
                 uint32_t position) {
    start_making(m, wanted);
    while (m->making.count) {
        struct facts *facts = VECTOR_LAST(&m->making);
        if (facts->values_seen == item_count(m, facts->call)) {
            make_one(m, region, VECTOR_POP(&m->making), position);
            continue;
        }
        const struct ir_value *item = item_of(m, facts->call, facts->values_seen++);
        if (item->kind == IR_VARIABLE)
            start_making(m, facts_of(m, item));
    }
}

static bool is_replaced(const struct maker *m, const struct ir_statement *s) {
    if (s->kind == IR_NEW)
        return facts_of(m, s->result)->state != UNMOVED && s->result->source == s;
    const struct ir_value *channel = constructed(m, s);
    return channel && facts_of(m, channel)->call == s && facts_of(m, channel)->state == MADE_DATA;
}

/* Puts each planned cell before the statement of this arm that holds its first use. */
static void make_cells(struct maker *m, const struct region *region) {
    const uint32_t *position = &m->positions.items[region->positions];
    struct ir_statement *s = region->arm->first;
    region->arm->first = region->arm->last = NULL;
    for (size_t next = 0; s; position++) {
        struct ir_statement *following = s->next;
        while (next < m->planned.count && m->planned.items[next]->first_use < position[1])
            make(m, region, m->planned.items[next++], *position);
        ir_append(region->arm, s)->next = NULL;
        s = following;
    }
}

static void drop_replaced(const struct maker *m, struct ir_arm *arm) {
    for (struct ir_statement **link = &arm->first; *link;)
        if (is_replaced(m, *link))
            *link = (*link)->next;
        else
            link = &(*link)->next;
}

static void make_in_definition(struct maker *m, struct ir_definition *definition) {
    number_statements(m, definition);
    VECTOR_EACH (region, &m->regions) {
        plan(m, region);
        if (m->planned.count)
            make_cells(m, region);
    }
    VECTOR_EACH (region, &m->regions)
        drop_replaced(m, region->arm);
}

/* Returns whether there is any. */
static bool find_constructors(struct maker *m) {
    bool any = false;
    VECTOR_EACH (each, &m->ir->definitions) {
        struct ir_definition *definition = *each;
        for (uint32_t i = 0; i < definition->body.count; i++)
            facts_of(m, definition->body.parameters[i])->parameter = i + 1;
        if (definition->constructs == DATA_OBJECT)
            add_canonical(m, definition);
        else if (!definition->constructs)
            m->answers[definition->index] = find_answer(m, definition);
        any |= m->answers[definition->index] != NULL;
    }
    return any;
}

void ir_make_data(struct ir_program *ir) {
    ir_count(ir);
    size_t count = ir->definitions.count;
    struct maker m = {.ir = ir};
    m.facts = memory_allocate(ir->value_count, sizeof *m.facts);
    m.answers = memory_allocate(count, sizeof(struct ir_statement *));
    bool any = find_constructors(&m);
    for (size_t i = 0; any && i < count; i++)
        make_in_definition(&m, ir->definitions.items[i]);
    memory_free(m.facts);
    memory_free(m.answers);
    table_free(&m.canonicals);
    VECTOR_FREE(&m.regions);
    VECTOR_FREE(&m.positions);
    VECTOR_FREE(&m.planned);
    VECTOR_FREE(&m.making);
}
