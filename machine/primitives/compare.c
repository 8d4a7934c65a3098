/* Two values are walked side by side, depth first, up to their first difference. All that the walk
 * has left behind is therefore equal, so it remembers cells as classes, by union and find. It joins
 * two cells as it opens them, which is safe: no value is a part of itself, so a pair that is still
 * open can never be what links two of its own parts.
 *
 * Two values that another program has sent may be of different kinds, if this one takes them at a
 * type variable. They are then unequal, and have no order. */
#include "machine/primitives/compare.h"

#include "machine/memory/real.h"
#include "machine/primitives/primitives.h"
#include "machine/primitives/show.h"
#include "machine/primitives/strings.h"
#include "machine/primitives/treap.h"
#include "machine/primitives/walk.h"

#include <math.h>

/* A longer string is left to the walk, which may know it to be equal without reading it. */
enum { FLAT_TEXT_BYTES = 256 };

/* Two cells whose parts are being compared. */
struct pair {
    value a, b;
    uint32_t next, last;
};

struct comparison {
    struct machine *m;
    bool orders; /* if not, any answer but ORDER_SAME only says that the values differ */
    size_t steps, credit;
    struct table classes; /* from a cell to another of its class, or to itself */
    STACK(struct pair) open;
};

/* The cell that stands for this one's class, or 0 if it is not remembered. */
static value class_of(struct table *classes, value cell) {
    for (;;) {
        value parent = table_get(classes, cell).number;
        if (!parent || parent == cell)
            return parent;
        value grandparent = table_get(classes, parent).number;
        cell = table_at(classes, cell)->number = grandparent;
    }
}

/* If not, the caller must go on to compare them. */
static bool are_known_equal(struct comparison *c, value a, value b) {
    if (c->credit) {
        c->credit--;
        return false;
    }
    value of_a = class_of(&c->classes, a), of_b = class_of(&c->classes, b);
    if (of_a && of_a == of_b)
        return true;
    value both = of_a ? of_a : a;
    table_at(&c->classes, both)->number = both;
    table_at(&c->classes, of_b ? of_b : b)->number = both;
    c->credit = WALK_EARNED_CREDIT;
    return false;
}

static enum order open_pair(struct comparison *c, value a, value b, size_t parts) {
    if (parts && !are_known_equal(c, a, b))
        STACK_PUSH(&c->open, {a, b, 0, (uint32_t)(parts - 1)});
    return ORDER_SAME;
}

static enum order order_of_reals(double a, double b) {
    return a < b ? ORDER_LESS : a > b ? ORDER_GREATER : order_of_integers(!!isnan(a), !!isnan(b));
}

static enum order order_of_texts(struct machine *m, value a, value b) {
    return order_of_integers(integer_of(primitive_string_compare(m, (value[]){a, b})), 0);
}

/* A chain that ends in an object counts, since that may be a list written by hand. */
static bool is_list(struct comparison *c, value cons) {
    value end = list_end(&c->m->image, cons, &c->steps);
    const struct constructor *k = value_constructor(&c->m->image, end);
    if (k)
        return constructor_shape(k) == DATA_SHAPE_NIL;
    enum cell_kind kind = value_is_cell(end) ? header_of(end)->kind : CELL_FREE;
    return kind == CELL_CHANNEL || kind == CELL_DATA || kind == CELL_PROXY;
}

static bool is_cons(const struct comparison *c, value v) {
    return value_has_shape(&c->m->image, v, DATA_SHAPE_CONS);
}

/* Among other variants every list sorts as the empty one does, so the order is total. */
static const char *sorting_label(struct comparison *c, value v, const struct constructor *k) {
    return is_cons(c, v) && is_list(c, v) ? "nil" : constructor_name(k);
}

static enum order open_data(struct comparison *c, value a, value b, const struct constructor *of_a,
                            const struct constructor *of_b) {
    if (constructors_are_same(of_a, of_b))
        return open_pair(c, a, b, constructor_count(of_a));
    if (!c->orders || constructor_is_record(of_a) || constructor_is_record(of_b))
        return ORDER_NONE;
    int labels = strcmp(sorting_label(c, a, of_a), sorting_label(c, b, of_b));
    return labels ? order_of_integers(labels, 0)
                  : order_of_integers((int64_t)constructor_count(of_a),
                                      (int64_t)constructor_count(of_b));
}

/* Equal treaps have one shape, so for equality their nodes are just tuples. For order their parts
 * are the keys and values of the entries that both have, and then their sizes. */
static enum order open_treaps(struct comparison *c, value a, value b) {
    if (!c->orders)
        return treap_measure(a) == treap_measure(b)
                   ? open_pair(c, a, b, cell_item_count(header_of(a)))
                   : ORDER_NONE;
    size_t common = treap_size(a) < treap_size(b) ? treap_size(a) : treap_size(b);
    if (!common)
        return order_of_integers(treap_size(a), treap_size(b));
    return open_pair(c, a, b, (common << treap_is_dict(a)) + 1);
}

static value part_of(const struct comparison *c, const struct pair *pair, value cell) {
    if (!c->orders || header_of(cell)->kind == CELL_DATA)
        return value_content(data_items(cell)[pair->next]);
    if (pair->next == pair->last)
        return value_of_integer(treap_size(cell));
    unsigned is_dict = treap_is_dict(cell);
    return value_content(treap_entry(cell, pair->next >> is_dict)[pair->next & is_dict]);
}

/* Compares all but the parts, which it leaves on the stack. A cell is ordered even against itself,
 * since meeting an identity in it must not depend on sharing. */
static enum order compare_tops(struct comparison *c, value a, value b) {
    if (value_is_integer(a & b) || (value_is_boolean(a) && value_is_boolean(b)))
        return order_of_integers((int64_t)a, (int64_t)b);
    if (a == b && !c->orders)
        return ORDER_SAME;
    const struct constructor *of_a = value_constructor(&c->m->image, a);
    const struct constructor *of_b = value_constructor(&c->m->image, b);
    if (of_a && of_b)
        return open_data(c, a, b, of_a, of_b);
    if (value_is_text(a) && value_is_text(b)) {
        if (!c->orders && text_length(a) != text_length(b))
            return ORDER_NONE;
        return a == b || are_known_equal(c, a, b) ? ORDER_SAME : order_of_texts(c->m, a, b);
    }
    if (value_is_real(a) && value_is_real(b))
        return order_of_reals(real_of(a), real_of(b));
    return value_is_treap(a) && value_is_treap(b) ? open_treaps(c, a, b) : ORDER_NONE;
}

/* Takes the next two parts, or returns false if there are none. A pair gives way to its last parts
 * if that is all that settle_lists needs, so a long list makes no deep stack. */
static bool take_parts(struct comparison *c, value *a, value *b) {
    while (c->open.count && VECTOR_LAST(&c->open).next > VECTOR_LAST(&c->open).last)
        c->open.count--;
    if (!c->open.count)
        return false;
    struct pair *pair = &VECTOR_LAST(&c->open);
    *a = part_of(c, pair, pair->a);
    *b = part_of(c, pair, pair->b);
    if (pair->next++ == pair->last &&
        (!c->orders || !is_cons(c, pair->a) || (is_cons(c, *a) && is_cons(c, *b))))
        c->open.count--;
    return true;
}

/* A list and a `#cons` that is no list sort apart, whatever their heads are. Only their ends tell
 * which is which, so this is looked at once, when a difference has been found within them. */
static enum order settle_lists(struct comparison *c, enum order within) {
    VECTOR_EACH (pair, &c->open) {
        enum order order = is_cons(c, pair->a)
                               ? order_of_integers(is_list(c, pair->a), is_list(c, pair->b))
                               : ORDER_SAME;
        if (order != ORDER_SAME)
            return order;
    }
    return within;
}

/* Most values that are sorted or looked up are tuples or records of integers and strings, which
 * need no stack. Returns ORDER_NONE if it meets anything else. */
static enum order order_of_flat(struct machine *m, value a, value b) {
    const struct constructor *k = value_constructor(&m->image, a);
    if (!k || k != value_constructor(&m->image, b) || constructor_shape(k) == DATA_SHAPE_CONS)
        return ORDER_NONE;
    enum order order = ORDER_SAME;
    size_t i = 0;
    for (; order == ORDER_SAME && i < constructor_count(k); i++) {
        value x = data_items(a)[i], y = data_items(b)[i];
        order = value_is_integer(x & y) ? order_of_integers((int64_t)x, (int64_t)y)
                : value_is_text(x) && value_is_text(y) && text_length(x) <= FLAT_TEXT_BYTES
                    ? order_of_texts(m, x, y)
                    : ORDER_NONE;
    }
    machine_burn(m, i * WALK_STEP_BYTES);
    return order;
}

/* `last` gets the two parts at which the comparison has ended. */
static enum order compare(struct machine *m, value a, value b, bool orders, value last[2]) {
    struct comparison c;
    c.m = m;
    c.orders = orders;
    c.steps = 0;
    c.credit = WALK_FIRST_CREDIT;
    c.classes = (struct table){0};
    STACK_START(&c.open);
    a = value_content(a);
    b = value_content(b);
    enum order order;
    while ((order = compare_tops(&c, a, b)) == ORDER_SAME && take_parts(&c, &a, &b))
        c.steps++;
    if (orders && order != ORDER_NONE)
        order = settle_lists(&c, order);
    last[0] = a;
    last[1] = b;
    STACK_FREE(&c.open);
    if (c.classes.count)
        table_free(&c.classes);
    machine_burn(m, c.steps * WALK_STEP_BYTES);
    return order;
}

bool values_equal(struct machine *m, value a, value b) {
    if (value_is_text(a) && value_is_text(b))
        return text_length(a) == text_length(b) && order_of_texts(m, a, b) == ORDER_SAME;
    if (a == b || value_is_integer(a))
        return a == b;
    enum order order = order_of_flat(m, a, b);
    return (order == ORDER_NONE ? compare(m, a, b, false, (value[2]){0}) : order) == ORDER_SAME;
}

enum order values_order(struct machine *m, value a, value b) {
    return compare(m, a, b, true, (value[2]){0});
}

enum order values_order_or_fail(struct machine *m, value a, value b) {
    if (value_is_text(a) && value_is_text(b))
        return order_of_texts(m, a, b);
    value last[2];
    enum order order = order_of_flat(m, a, b);
    if (order == ORDER_NONE)
        order = compare(m, a, b, true, last);
    if (order == ORDER_NONE) {
        const char *kind = identity_kind(m, last[value_constructor(&m->image, last[0]) != NULL]);
        machine_fail(m, m->pc, "%ss have no order; one can only be equal to itself", kind);
    }
    return order;
}

static bool are_reals(const value *arguments) {
    return value_is_real(arguments[0]) && value_is_real(arguments[1]);
}

value primitive_value_equal(struct machine *m, const value *arguments) {
    if (are_reals(arguments))
        return primitive_real_equal(m, arguments);
    return value_of_boolean(values_equal(m, arguments[0], arguments[1]));
}

value primitive_value_less(struct machine *m, const value *arguments) {
    if (value_is_integer(arguments[0] & arguments[1]))
        return value_of_boolean((int64_t)arguments[0] < (int64_t)arguments[1]);
    if (are_reals(arguments))
        return primitive_real_less(m, arguments);
    return value_of_boolean(values_order_or_fail(m, arguments[0], arguments[1]) == ORDER_LESS);
}

value primitive_value_less_equal(struct machine *m, const value *arguments) {
    if (value_is_integer(arguments[0] & arguments[1]))
        return value_of_boolean((int64_t)arguments[0] <= (int64_t)arguments[1]);
    if (are_reals(arguments))
        return primitive_real_less_equal(m, arguments);
    return value_of_boolean(values_order_or_fail(m, arguments[0], arguments[1]) != ORDER_GREATER);
}
