/* Keeps a wait-for from looking at the same long backlog again each time that it runs.
 *
 * Patterns test only tags and constants, so a wait-for that has passed over a message would always
 * do so. Whenever it has passed over BUNDLE_CELLS cells, it wraps them in one cell, a bundle:
 *
 *     m1, m2, ... m32, rest    becomes    (m1, (m2, ... m32)), rest
 *
 * A message gets a stamp when it first goes into a bundle, and stamps rise from the oldest message
 * to the newest. For each of its wait-fors, the object remembers the highest stamp that this one
 * has bundled. A bundle with no higher stamp is passed over in one step. Any other is opened, and
 * no more can be opened than have been made.
 *
 * Nothing here is changed in place, and a short backlog gets no stamps. So --explore sees no shared
 * data, and no counter that would make every state a new one. */
#include "compiler/abcl/backlog.h"

/* Saved schedules count the steps of a scan, so they depend on this number. */
enum { BUNDLE_CELLS = 32 };

enum { OLDER_HALF, NEWER_HALF, HALVES };

static struct ir_value *none(struct lowering *l) {
    return ir_boolean(l->ir, false);
}

static struct ir_value *operate(struct lowering *l, enum opcode opcode, struct ir_value *left,
                                struct ir_value *right) {
    return ir_operate(l->ir, l->arm, l->span, opcode, left, right);
}

static struct ir_value *plus(struct lowering *l, struct ir_value *value, int amount) {
    return operate(l, OP_ADD, value, ir_integer(l->ir, amount));
}

static struct ir_value *item(struct lowering *l, struct ir_value *tuple, uint32_t index) {
    return ir_select(l->ir, l->arm, l->span, tuple, index);
}

static struct ir_value *pair(struct lowering *l, struct ir_value *left, struct ir_value *right) {
    return ir_tuple(l->ir, l->arm, l->span, (struct ir_value *[]){left, right}, 2);
}

/* The stamps that an object remembers are the leaves of a binary tree of pairs, so that the code to
 * change one stays short however many wait-fors there are. Leaf N belongs to wait-for N. The leaf
 * after those is the clock: the highest stamp given out. */
static uint32_t clock_leaf(const struct lowering *l) {
    return (uint32_t)l->class->number;
}

static struct ir_value *get_stamp(struct lowering *l, struct ir_value *tree, uint32_t leaf) {
    for (uint32_t last = clock_leaf(l); last > 0; last /= 2, leaf /= 2)
        tree = item(l, tree, leaf % 2);
    return tree;
}

/* Returns a changed copy of a tree whose last leaf in use is `last`. */
static struct ir_value *with_stamp(struct lowering *l, struct ir_value *tree, uint32_t last,
                                   uint32_t leaf, struct ir_value *stamp) {
    if (last == 0)
        return stamp;
    struct ir_value *left = item(l, tree, 0), *right = item(l, tree, 1);
    struct ir_value **side = leaf % 2 ? &right : &left;
    *side = with_stamp(l, *side, last / 2, leaf / 2, stamp);
    return pair(l, left, right);
}

flat backlog_empty(struct lowering *l) {
    flat backlog = abcl_values(l, BACKLOG_WIDTH);
    backlog[BACKLOG_LIST] = none(l);
    backlog[BACKLOG_STAMPS] = ir_integer(l->ir, 0);
    for (uint32_t last = clock_leaf(l); last > 0; last /= 2)
        backlog[BACKLOG_STAMPS] = pair(l, backlog[BACKLOG_STAMPS], backlog[BACKLOG_STAMPS]);
    return backlog;
}

struct abcl_type *backlog_message_type(const struct lowering *l) {
    return l->class->facts->type->parts[0];
}

uint32_t backlog_cell_width(const struct lowering *l) {
    return CELL_MESSAGE + backlog_message_type(l)->width + l->watched;
}

struct ir_arm *backlog_if_none(struct lowering *l, struct ir_value *value) {
    return abcl_if(l, operate(l, OP_EQ, value, none(l)));
}

flat backlog_blank_cell(struct lowering *l) {
    flat cell = abcl_values(l, backlog_cell_width(l));
    for (uint32_t i = 0; i < backlog_cell_width(l); i++)
        cell[i] = i == CELL_STAMP ? ir_integer(l->ir, 0) : none(l);
    return cell;
}

flat backlog_read_cell(struct lowering *l, struct ir_value *list) {
    flat cell = abcl_values(l, backlog_cell_width(l));
    effort_make(&l->types->effort, backlog_cell_width(l));
    for (uint32_t i = 0; i < backlog_cell_width(l); i++)
        cell[i] = item(l, list, i);
    return cell;
}

/* The list of what the cell holds, and then `rest`. */
static struct ir_value *prepend(struct lowering *l, flat cell, struct ir_value *rest) {
    flat copy = abcl_values(l, backlog_cell_width(l));
    abcl_copy(copy, cell, backlog_cell_width(l));
    copy[CELL_REST] = rest;
    return ir_tuple(l->ir, l->arm, l->span, copy, backlog_cell_width(l));
}

struct ir_value *backlog_open_bundle(struct lowering *l, flat cell) {
    struct ir_value *list = cell[CELL_REST];
    for (uint32_t half = HALVES; half-- > 0;)
        list = prepend(l, backlog_read_cell(l, item(l, cell[CELL_BUNDLE], half)), list);
    return list;
}

/* Reads the list's first cell, and gives it the stamp `fresh` unless it has one. */
static flat read_stamped(struct lowering *l, struct ir_value *list, struct ir_value *fresh) {
    flat cell = backlog_read_cell(l, list);
    struct ir_value *lacks = operate(l, OP_EQ, cell[CELL_STAMP], ir_integer(l->ir, 0));
    cell[CELL_STAMP] = abcl_pick(l, lacks, fresh, cell[CELL_STAMP]);
    return cell;
}

/* Wraps the cell `newest`, and the older ones in its rest, in a bundle. Returns a list of just that
 * bundle. Older cells that lack stamps get those below `clock`. */
static struct ir_value *wrap(struct lowering *l, flat newest, struct ir_value *clock) {
    enum { OLDER, WRAPPED, LAST_STAMP, WIDTH };
    struct ir_value *at[] = {
        [OLDER] = newest[CELL_REST], [WRAPPED] = prepend(l, newest, none(l)), [LAST_STAMP] = clock};
    struct ir_definition *loop = abcl_enter(l, at, WIDTH);
    struct ir_arm *done = backlog_if_none(l, at[OLDER]);
    l->arm = &done[IR_ELSE];
    struct ir_value *stamp = plus(l, at[LAST_STAMP], -1);
    flat cell = read_stamped(l, at[OLDER], stamp), bundle = backlog_blank_cell(l);
    bundle[CELL_BUNDLE] = pair(l, prepend(l, cell, none(l)), at[WRAPPED]);
    bundle[CELL_STAMP] = newest[CELL_STAMP];
    struct ir_value *next[] = {
        [OLDER] = cell[CELL_REST], [WRAPPED] = prepend(l, bundle, none(l)), [LAST_STAMP] = stamp};
    ir_instantiate(l->ir, l->arm, l->span, loop, next);
    l->arm = &done[IR_THEN];
    return at[WRAPPED];
}

/* Goes round the loop again, with all that has been passed over in one bundle. */
static void bundle_passed(struct lowering *l, const struct scan *scan) {
    struct ir_value *stamps = scan->at[SCAN_STAMPS];
    struct ir_value *clock = plus(l, get_stamp(l, stamps, clock_leaf(l)), BUNDLE_CELLS);
    flat newest = read_stamped(l, scan->at[SCAN_PASSED], clock);
    struct ir_value *known = get_stamp(l, stamps, scan->number);
    known = abcl_pick(l, operate(l, OP_LT, known, newest[CELL_STAMP]), newest[CELL_STAMP], known);
    stamps = with_stamp(l, stamps, clock_leaf(l), clock_leaf(l), clock);
    stamps = with_stamp(l, stamps, clock_leaf(l), scan->number, known);
    struct ir_value *next[] = {[SCAN_AHEAD] = scan->at[SCAN_AHEAD],
                               [SCAN_PASSED] = wrap(l, newest, clock),
                               [SCAN_COUNT] = ir_integer(l->ir, 1),
                               [SCAN_STAMPS] = stamps};
    ir_instantiate(l->ir, l->arm, l->span, scan->loop, next);
}

struct scan backlog_start_scan(struct lowering *l, const struct abcl_node *wait_for, flat backlog) {
    struct scan scan = {.number = (uint32_t)wait_for->number,
                        .at = {[SCAN_AHEAD] = backlog[BACKLOG_LIST],
                               [SCAN_PASSED] = none(l),
                               [SCAN_COUNT] = ir_integer(l->ir, 0),
                               [SCAN_STAMPS] = backlog[BACKLOG_STAMPS]}};
    scan.loop = abcl_enter(l, scan.at, SCAN_WIDTH);
    struct ir_arm *full =
        abcl_if(l, operate(l, OP_EQ, scan.at[SCAN_COUNT], ir_integer(l->ir, BUNDLE_CELLS)));
    l->arm = &full[IR_THEN];
    bundle_passed(l, &scan);
    l->arm = &full[IR_ELSE];
    return scan;
}

void backlog_pass_over(struct lowering *l, const struct scan *scan, flat cell) {
    struct ir_value *next[SCAN_WIDTH] = {
        [SCAN_AHEAD] = cell[CELL_REST], [SCAN_STAMPS] = scan->at[SCAN_STAMPS]};
    next[SCAN_PASSED] = prepend(l, cell, scan->at[SCAN_PASSED]);
    next[SCAN_COUNT] = plus(l, scan->at[SCAN_COUNT], 1);
    ir_instantiate(l->ir, l->arm, l->span, scan->loop, next);
}

void backlog_meet_bundle(struct lowering *l, const struct scan *scan, flat cell) {
    struct ir_value *known = get_stamp(l, scan->at[SCAN_STAMPS], scan->number);
    struct ir_arm *seen = abcl_if(l, operate(l, OP_LE, cell[CELL_STAMP], known));
    l->arm = &seen[IR_THEN];
    backlog_pass_over(l, scan, cell);
    l->arm = &seen[IR_ELSE];
    struct scan next = *scan;
    next.at[SCAN_AHEAD] = backlog_open_bundle(l, cell);
    ir_instantiate(l->ir, l->arm, l->span, scan->loop, next.at);
}

/* Moves the cells that were passed over, one a step, back to the front of the list. */
flat backlog_end_scan(struct lowering *l, const struct scan *scan, flat cell) {
    enum { PASSED, LIST, WIDTH };
    struct ir_value *at[] = {[PASSED] = scan->at[SCAN_PASSED], [LIST] = cell[CELL_REST]};
    struct ir_definition *loop = abcl_enter(l, at, WIDTH);
    struct ir_arm *done = backlog_if_none(l, at[PASSED]);
    l->arm = &done[IR_ELSE];
    flat moved = backlog_read_cell(l, at[PASSED]);
    struct ir_value *next[] = {[PASSED] = moved[CELL_REST], [LIST] = prepend(l, moved, at[LIST])};
    ir_instantiate(l->ir, l->arm, l->span, loop, next);
    l->arm = &done[IR_THEN];
    flat backlog = abcl_values(l, BACKLOG_WIDTH);
    backlog[BACKLOG_LIST] = at[LIST];
    backlog[BACKLOG_STAMPS] = scan->at[SCAN_STAMPS];
    return backlog;
}
