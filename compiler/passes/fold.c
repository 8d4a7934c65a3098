/* Does at compile time what needs no run. It replaces a variable by the value moved into it,
 * computes with constants, reuses a recent result, takes the arm of a conditional whose test is
 * known, reads a field of a known record, compares plainly where the type has become known, and
 * turns a message to a known service into its primitive. An operation that would fail is left
 * alone, to fail when it is reached.
 *
 *     x := 2 * 3
 *     if x > 5 then io!puti[x]    becomes    put_integer(6)
 *     else P
 */
#include "compiler/passes/passes.h"

#include "support/limits.h"
#include "support/memory.h"

#include <string.h>

enum { RECENT = 8 }; /* results kept for reuse; more would keep too many registers busy */

struct results {
    const struct ir_statement *recent[RECENT];
    size_t computed;
};

struct pending {
    struct ir_arm *arm;
    struct results before;
};

struct folder {
    struct ir_program *ir;
    struct ir_value **replacements; /* by variable */
    uint32_t value_count;           /* of those; folding makes more */
    VECTOR(struct pending) pending;
    struct results results;
};

static bool is_number(const struct ir_value *value) {
    return value->kind == IR_INTEGER || value->kind == IR_BOOLEAN;
}

static bool holds(enum opcode comparison, int64_t a, int64_t b) {
    switch (comparison) {
    case OP_EQ:
    case OP_NE:
        return (a == b) == (comparison == OP_EQ);
    case OP_LT:
    case OP_GE:
        return (a < b) == (comparison == OP_LT);
    default:
        return (a > b) == (comparison == OP_GT);
    }
}

static struct ir_value *compute(struct ir_program *ir, enum opcode opcode, int64_t a, int64_t b) {
    if (opcode_is_comparison(opcode))
        return ir_boolean(ir, holds(opcode, a, b));
    int64_t result = opcode == OP_ADD ? a + b : a - b;
    if (opcode == OP_MUL && __builtin_mul_overflow(a, b, &result))
        return NULL;
    if (opcode == OP_DIV || opcode == OP_REM) {
        if (b == 0)
            return NULL;
        result = opcode == OP_DIV ? a / b : a % b;
    }
    bool fits = result >= LIMIT_INTEGER_MIN && result <= LIMIT_INTEGER_MAX;
    return fits ? ir_integer(ir, result) : NULL;
}

/* Swaps the operands if the left one is a constant, because instructions take a constant only on
 * the right. */
static void put_constant_last(struct ir_statement *s) {
    bool compares = opcode_is_comparison(s->opcode);
    struct ir_value *left = s->operands[IR_LEFT];
    if (left->kind == IR_VARIABLE || !(compares || s->opcode == OP_ADD || s->opcode == OP_MUL))
        return;
    s->opcode = compares ? comparison_mirrored(s->opcode) : s->opcode;
    s->operands[IR_LEFT] = s->operands[IR_RIGHT];
    s->operands[IR_RIGHT] = left;
}

static bool same_value(const struct ir_value *a, const struct ir_value *b) {
    return a == b || (is_number(a) && a->kind == b->kind && a->number == b->number);
}

/* The operation's result, if that is known already. */
static struct ir_value *known_result(struct folder *f, struct ir_statement *s) {
    if (is_number(s->operands[IR_LEFT]) && is_number(s->operands[IR_RIGHT]))
        return compute(f->ir, s->opcode, s->operands[IR_LEFT]->number,
                       s->operands[IR_RIGHT]->number);
    put_constant_last(s);
    for (size_t i = 0; i < RECENT && i < f->results.computed; i++) {
        const struct ir_statement *r = f->results.recent[i];
        if (r->kind == IR_OPERATE && r->opcode == s->opcode &&
            same_value(r->operands[IR_LEFT], s->operands[IR_LEFT]) &&
            same_value(r->operands[IR_RIGHT], s->operands[IR_RIGHT]))
            return r->result;
    }
    f->results.recent[f->results.computed++ % RECENT] = s;
    return NULL;
}

static struct ir_value *known_item(const struct ir_statement *select) {
    const struct ir_value *tuple = select->operands[IR_SUBJECT];
    bool made_here = ir_is_assigned_by(tuple, IR_TUPLE);
    /* The index can be out of range, in an arm of a switch that is never taken for this tuple. */
    return made_here && select->index < tuple->source->count
               ? tuple->source->operands[select->index]
               : NULL;
}

/* A record never changes, so a recent reading of its field holds. */
static struct ir_value *known_reading(struct folder *f, const struct ir_statement *s) {
    for (size_t i = 0; i < RECENT && i < f->results.computed; i++) {
        const struct ir_statement *r = f->results.recent[i];
        if (r->kind == IR_FIELD && r->operands[IR_SUBJECT] == s->operands[IR_SUBJECT] &&
            r->field == s->field)
            return r->result;
    }
    f->results.recent[f->results.computed++ % RECENT] = s;
    return NULL;
}

static struct ir_value *known_field(struct folder *f, const struct ir_statement *s) {
    const struct ir_value *record = s->operands[IR_SUBJECT];
    if (!ir_is_assigned_by(record, IR_RECORD) && !ir_is_assigned_by(record, IR_WITH))
        return known_reading(f, s);
    const struct ir_statement *maker = record->source;
    uint32_t index = ir_field_index(maker->fields, s->field), count = maker->fields->count;
    return index < count ? maker->operands[maker->count - count + index] : NULL;
}

static bool is_empty_string(const struct ir_value *value) {
    return value->kind == IR_STRING && value->string->length == 0;
}

/* Programs join a value to "" to say that it is a string. */
static struct ir_value *known_primitive(const struct ir_statement *s) {
    if (s->primitive != PRIMITIVE_string_join)
        return NULL;
    return is_empty_string(s->operands[IR_RIGHT])  ? s->operands[IR_LEFT]
           : is_empty_string(s->operands[IR_LEFT]) ? s->operands[IR_RIGHT]
                                                   : NULL;
}

/* A copy of a record that has no other use is made in one step. */
static void absorb_record(struct ir_program *ir, struct ir_statement *with) {
    const struct ir_value *record = with->operands[IR_SUBJECT];
    if (!ir_is_assigned_by(record, IR_RECORD) || record->uses != 1)
        return;
    const struct ir_fields *fields = record->source->fields;
    struct ir_value **items = ir_values(ir, fields->count);
    for (uint32_t i = 0; i < fields->count; i++) {
        uint32_t index = ir_field_index(with->fields, fields->names[i]);
        items[i] = index < with->fields->count ? with->operands[IR_NEW_FIELDS + index]
                                               : record->source->operands[i];
    }
    with->kind = IR_RECORD;
    with->fields = fields;
    with->operands = items;
    with->count = fields->count;
}

/* A value's type, as a letter of a primitive's signature, or 0. A boolean counts as an integer. */
static char known_type(const struct ir_value *value) {
    if (is_number(value) || ir_is_assigned_by(value, IR_OPERATE))
        return 'i';
    if (value->kind == IR_STRING || value->kind == IR_REAL)
        return value->kind == IR_STRING ? 's' : 'f';
    const char *result = ir_is_assigned_by(value, IR_PRIMITIVE)
                             ? strchr(primitive_info(value->source->primitive)->signature, '>')
                             : NULL;
    if (!result || !result[1] || !strchr("ibsf", result[1]))
        return 0;
    return result[1] == 'b' ? 'i' : result[1];
}

/* For a call of a primitive. Returns the statement, or a new one that is to come before it. */
static struct ir_statement *specialise_comparison(struct ir_program *ir, struct ir_statement *s) {
    static const struct {
        enum primitive any, real;
        enum opcode opcode;
    } rows[] = {{PRIMITIVE_value_equal, PRIMITIVE_real_equal, OP_EQ},
                {PRIMITIVE_value_less, PRIMITIVE_real_less, OP_LT},
                {PRIMITIVE_value_less_equal, PRIMITIVE_real_less_equal, OP_LE}};
    size_t row = 0;
    while (row < COUNT_OF(rows) && rows[row].any != s->primitive)
        row++;
    if (row == COUNT_OF(rows))
        return s;
    char type = known_type(s->operands[IR_LEFT]);
    if (!type)
        type = known_type(s->operands[IR_RIGHT]);
    if (type == 'f')
        s->primitive = rows[row].real;
    if (type != 'i' && type != 's')
        return s;
    struct ir_arm before = {0};
    if (type == 's') {
        s->operands[IR_LEFT] =
            ir_primitive(ir, &before, s->span, PRIMITIVE_string_compare, s->operands);
        s->operands[IR_RIGHT] = ir_integer(ir, 0);
    }
    s->kind = IR_OPERATE;
    s->opcode = rows[row].opcode;
    ir_append(&before, s);
    return before.first;
}

/* Turns `t := a < b; if t` into `if a < b`. */
static void absorb_comparison(struct ir_statement *s) {
    while (s->opcode == OP_EQ || s->opcode == OP_NE) {
        const struct ir_value *test = s->operands[IR_LEFT], *against = s->operands[IR_RIGHT];
        if (against->kind != IR_BOOLEAN || test->kind != IR_VARIABLE || test->uses != 1 ||
            test->assignments != 1 || test->source->kind != IR_OPERATE)
            return;
        bool negated = (s->opcode == OP_EQ) != (against->number != 0);
        s->opcode = negated ? comparison_opposite(test->source->opcode) : test->source->opcode;
        s->operands[IR_LEFT] = test->source->operands[IR_LEFT];
        s->operands[IR_RIGHT] = test->source->operands[IR_RIGHT];
    }
}

/* Returns the statements that stand for a decided conditional or switch, and what follows it. */
static struct ir_statement *take_arm(const struct ir_statement *s, uint32_t taken) {
    struct ir_statement **link = &s->arms[taken].first;
    while (*link)
        link = &(*link)->next;
    *link = s->next;
    return s->arms[taken].first;
}

static void call_service(struct ir_program *ir, struct ir_statement *send) {
    const struct ir_service *service = send->operands[IR_CHANNEL]->service;
    if (service->offer) /* the host is told its method by the send itself */
        return;
    for (uint32_t i = 0; i < service->count; i++)
        if (strcmp(service->methods[i].label, send->label->name->text) == 0) {
            send->kind = IR_PRIMITIVE;
            send->primitive = service->methods[i].primitive;
            send->result = ir_variable(ir);
            send->operands += IR_SENT_VALUES;
            send->count -= IR_SENT_VALUES;
            return;
        }
}

/* Returns the statement itself if it stays, or else what comes in its place. */
static struct ir_statement *fold_statement(struct folder *f, struct ir_statement *s) {
    for (uint32_t i = 0; i < s->count; i++)
        if (s->operands[i]->id < f->value_count && f->replacements[s->operands[i]->id])
            s->operands[i] = f->replacements[s->operands[i]->id];
    struct ir_statement *first = s->kind == IR_PRIMITIVE ? specialise_comparison(f->ir, s) : s;
    if (first != s)
        return first;
    if (s->kind == IR_WITH)
        absorb_record(f->ir, s);
    struct ir_value *known = s->kind == IR_OPERATE     ? known_result(f, s)
                             : s->kind == IR_SELECT    ? known_item(s)
                             : s->kind == IR_FIELD     ? known_field(f, s)
                             : s->kind == IR_PRIMITIVE ? known_primitive(s)
                                                       : NULL;
    if (known) {
        s->kind = IR_MOVE;
        s->operands[IR_MOVED] = known;
        s->count = 1;
    }
    if (s->kind == IR_MOVE && s->result->assignments == 1) {
        f->replacements[s->result->id] = s->result->became = s->operands[IR_MOVED];
        return s->next;
    }
    if (s->kind == IR_SEND && s->operands[IR_CHANNEL]->kind == IR_SERVICE)
        call_service(f->ir, s);
    if (s->kind == IR_SWITCH && s->operands[IR_SUBJECT]->kind == IR_INTEGER &&
        (uint64_t)s->operands[IR_SUBJECT]->number < s->table->count)
        return take_arm(s, s->table->arms[s->operands[IR_SUBJECT]->number]);
    if (s->kind == IR_IF) {
        absorb_comparison(s);
        if (is_number(s->operands[IR_LEFT]) && is_number(s->operands[IR_RIGHT]))
            return take_arm(
                s, holds(s->opcode, s->operands[IR_LEFT]->number, s->operands[IR_RIGHT]->number)
                       ? IR_THEN
                       : IR_ELSE);
        put_constant_last(s);
    }
    return s;
}

static void fold_arm(struct folder *f, struct pending next) {
    f->results = next.before;
    for (struct ir_statement **link = &next.arm->first, *s; (s = *link);) {
        *link = fold_statement(f, s);
        if (*link != s)
            continue;
        for (uint32_t i = 0; i < s->arm_count; i++)
            VECTOR_PUSH(
                &f->pending,
                {&s->arms[i], ir_branches(s) ? f->results : (struct results){.computed = 0}});
        link = &s->next;
    }
}

void ir_fold(struct ir_program *ir) {
    ir_count(ir);
    struct folder f = {.ir = ir, .value_count = ir->value_count};
    f.replacements = memory_allocate(ir->value_count, sizeof(struct ir_value *));
    VECTOR_EACH (definition, &ir->definitions)
        VECTOR_PUSH(&f.pending, {.arm = &(*definition)->body});
    while (f.pending.count)
        fold_arm(&f, VECTOR_POP(&f.pending));
    memory_free(f.replacements);
    VECTOR_FREE(&f.pending);
}
