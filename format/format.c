/* TyCO's one style: where each form may break, and how far its parts are indented.
 *
 * Whatever reaches to the right, as `if`, `let` and `;` do, reaches to the end of the lines that
 * are indented as far as its body. The bodies of `let`, `;`, `new` and `def` are not indented, so a
 * chain of them is one block.
 *
 * A tree can be as deep as its source is long. So the function for a form only lists its steps, in
 * written order, and a part of the form is one step, which is replaced by its own when its turn
 * comes. */
#include "format/format.h"

#include "format/copier.h"

#include <string.h>

enum {
    INDENT = 2,
    NESTED_OBJECTS = 3, /* of a chain of `x?() = ...`, only so many at the end are indented */
};

enum step_kind {
    STEP_TOKEN,
    STEP_ITEM,
    STEP_BREAK,
    STEP_PARAGRAPH,
    STEP_OPEN,
    STEP_CLOSE,
    STEP_BRACKET,
    STEP_NODE,
    STEP_SPREAD, /* a block that has a line for each statement, however short they are */
    STEP_BINDER,
    STEP_TYPE,
};

struct step {
    const void *what; /* text, or a part of the tree */
    uint32_t number;  /* a token's length, a group's indent, or whether a bracket is spaced */
    uint8_t kind, item;
};

struct formatter {
    const struct tyco_file *file;
    VECTOR(struct step) steps;
};

static void step(struct formatter *f, enum step_kind kind, const void *what, size_t number,
                 enum item_kind item) {
    VECTOR_PUSH(&f->steps, {what, (uint32_t)number, (uint8_t)kind, (uint8_t)item});
}

static void token(struct formatter *f, const char *text) {
    step(f, STEP_TOKEN, text, strlen(text), ITEM_TEXT);
}

static void spelling(struct formatter *f, uint32_t start, uint32_t end) {
    step(f, STEP_TOKEN, tyco_text(f->file, start), end - start, ITEM_TEXT);
}

static void space(struct formatter *f) {
    step(f, STEP_ITEM, NULL, 0, ITEM_SPACE);
}

static void may_break(struct formatter *f, enum item_kind kind) {
    step(f, STEP_BREAK, NULL, 0, kind);
}

static void paragraph(struct formatter *f, enum item_kind kind) {
    step(f, STEP_PARAGRAPH, NULL, 0, kind);
}

static void open_group(struct formatter *f, enum item_kind kind, unsigned indent) {
    step(f, STEP_OPEN, NULL, indent, kind);
}

static void close_group(struct formatter *f) {
    step(f, STEP_CLOSE, NULL, 0, ITEM_CLOSE);
}

static void close_bracket(struct formatter *f, const char *text, bool spaced) {
    step(f, STEP_BRACKET, text, spaced, ITEM_CLOSE);
}

static void node(struct formatter *f, const struct tyco_node *n) {
    step(f, STEP_NODE, n, 0, ITEM_TEXT);
}

static void binder(struct formatter *f, const struct tyco_binder *b) {
    step(f, STEP_BINDER, b, 0, ITEM_TEXT);
}

static void type(struct formatter *f, const struct tyco_type *t) {
    step(f, STEP_TYPE, t, 0, ITEM_TEXT);
}

static void before(struct formatter *f, const char *text) {
    token(f, text);
    space(f);
}

static void after(struct formatter *f, const char *text) {
    space(f);
    token(f, text);
}

static void label(struct formatter *f, struct tyco_label l) {
    if (l.written)
        token(f, l.name->text);
}

/* `t` may be NULL. */
static void annotation(struct formatter *f, const struct tyco_type *t) {
    if (t) {
        before(f, ":");
        type(f, t);
    }
}

/* Lists in brackets fill their lines. */

static void open_list(struct formatter *f, const char *bracket, enum item_kind kind) {
    token(f, bracket);
    /* Parameters must not line up with the body that follows them. */
    open_group(f, kind, *bracket == '(' ? 2 * INDENT : INDENT);
    may_break(f, BREAK_FIRST);
}

static void comma_if(struct formatter *f, bool more) {
    if (more) {
        token(f, ",");
        may_break(f, BREAK_FILL);
    }
}

static void empty_list(struct formatter *f, const char *open, const char *close) {
    token(f, open);
    token(f, close);
}

/* Types. */

static void types(struct formatter *f, const char *open, const struct tyco_type *t,
                  const char *close) {
    if (!t) {
        empty_list(f, open, close);
        return;
    }
    open_list(f, open, GROUP_LIST);
    for (; t; t = t->next) {
        type(f, t);
        comma_if(f, t->next);
    }
    close_bracket(f, close, false);
}

static void choice_type(struct formatter *f, const struct tyco_type *t) {
    open_group(f, GROUP_ALIGNED, 0);
    if (t->leading_bar)
        before(f, "|");
    for (const struct tyco_type_row *r = t->rows; r; r = r->next) {
        token(f, t->kind == TYCO_TYPE_VARIANTS ? "#" : "!");
        label(f, r->label);
        types(f, "[", r->types, "]");
        if (!r->next && !t->open)
            break;
        if (t->leading_bar) {
            may_break(f, BREAK_ALWAYS);
            before(f, "|");
        } else {
            may_break(f, ITEM_SPACE);
            token(f, "|");
            may_break(f, BREAK_FILL);
        }
    }
    if (t->open)
        token(f, "..");
    close_group(f);
}

static void braced_type(struct formatter *f, const struct tyco_type *t) {
    if (t->kind == TYCO_TYPE_RECORD)
        token(f, "#");
    open_list(f, "{", GROUP_LIST);
    for (const struct tyco_type_row *r = t->rows; r; r = r->next) {
        label(f, r->label);
        before(f, ":");
        if (t->kind == TYCO_TYPE_RECORD)
            type(f, r->types);
        else
            types(f, "(", r->types, ")");
        annotation(f, r->result);
        comma_if(f, r->next || t->open);
    }
    if (t->open)
        token(f, "..");
    close_bracket(f, "}", false);
}

static void named_type(struct formatter *f, const struct tyco_type *t) {
    const char *name = t->kind == TYCO_TYPE_FUN ? "fun" : t->name.name->text;
    const char *dot = strchr(name, '.');
    if (dot) {
        step(f, STEP_TOKEN, name, (size_t)(dot - name), ITEM_TEXT);
        token(f, ".");
    }
    token(f, dot ? dot + 1 : name);
    if (t->arguments || t->kind == TYCO_TYPE_FUN)
        types(f, "(", t->arguments, ")");
    annotation(f, t->result);
}

static void expand_type(struct formatter *f, const struct tyco_type *t) {
    if (t->kind == TYCO_TYPE_NAME || t->kind == TYCO_TYPE_FUN)
        named_type(f, t);
    else if (t->kind == TYCO_TYPE_VARIANTS || t->kind == TYCO_TYPE_ANSWERS)
        choice_type(f, t);
    else
        braced_type(f, t);
}

/* Parameters and patterns. */

/* Gives the field's name, if one is written, and returns the next field. */
static const struct tyco_field *field(struct formatter *f, const struct tyco_field *name) {
    if (name && !name->alone) {
        label(f, name->label);
        before(f, ":");
    }
    return name ? name->next : NULL;
}

static void pattern(struct formatter *f, const struct tyco_pattern *p) {
    const struct tyco_field *name = p->fields;
    if (p->kind != TYCO_PATTERN_LIST)
        token(f, "#");
    if (p->kind == TYCO_PATTERN_VARIANT)
        label(f, p->label);
    if (!p->parts) {
        empty_list(f, "[", "]");
        return;
    }
    open_list(f, p->fields ? "{" : "[", GROUP_LIST);
    for (const struct tyco_binder *part = p->parts; part; part = part->next) {
        if (p->spreads && !part->next)
            token(f, "..");
        name = field(f, name);
        binder(f, part);
        comma_if(f, part->next);
    }
    close_bracket(f, p->fields ? "}" : "]", false);
}

static void expand_binder(struct formatter *f, const struct tyco_binder *b) {
    if (!b->pattern)
        token(f, b->name ? b->name->text : "_");
    else if (b->pattern->kind == TYCO_PATTERN_LITERAL)
        node(f, b->pattern->literal);
    else
        pattern(f, b->pattern);
    annotation(f, b->annotation);
}

static void binders(struct formatter *f, const struct tyco_binder *b) {
    for (; b; b = b->next) {
        binder(f, b);
        comma_if(f, b->next);
    }
}

static void bare_binders(struct formatter *f, const struct tyco_binder *b) {
    open_group(f, GROUP_ALIGNED, 0);
    binders(f, b);
    close_group(f);
}

/* `result` may be NULL. It is in the list's group so that the list breaks before it does. */
static void parameters(struct formatter *f, const struct tyco_binder *b,
                       const struct tyco_type *result) {
    if (!b) {
        empty_list(f, "(", ")");
        annotation(f, result);
        return;
    }
    open_list(f, "(", GROUP_LIST);
    binders(f, b);
    if (result) {
        token(f, ")");
        annotation(f, result);
        close_group(f);
    } else {
        close_bracket(f, ")", false);
    }
}

/* The shapes of nodes. Brackets hide a shape, since they show where it ends. */

static bool is_bare(const struct tyco_node *n, enum tyco_kind kind) {
    return n->kind == kind && !n->brackets;
}

static bool has_else(const struct tyco_node *n) {
    return n->conditional.otherwise->kind != TYCO_OMITTED;
}

static bool has_braces(const struct tyco_node *object) {
    return !object->object.methods || object->object.methods->label.written;
}

/* Whether it is `x?(...) = P`. */
static bool is_receipt(const struct tyco_node *n) {
    return is_bare(n, TYCO_OBJECT) && !has_braces(n);
}

/* What follows a `let`, a `;`, a `new` or a `def`. NULL for any other node. */
static const struct tyco_node *rest_of(const struct tyco_node *n) {
    switch (n->kind) {
    case TYCO_LET:
    case TYCO_SEQUENCE:
        return n->wait.cases->code.body;
    case TYCO_NEW:
        return n->restriction.body;
    case TYCO_DEF:
        return n->def.body;
    default:
        return NULL;
    }
}

static bool is_statement(const struct tyco_node *n) {
    return !n->brackets && rest_of(n);
}

static const struct tyco_node *last_of(const struct tyco_node *n) {
    while (n->next)
        n = n->next;
    return n;
}

/* The next link in a chain of statements and parallel parts, or NULL. */
static const struct tyco_node *next_link(const struct tyco_node *n) {
    return n->brackets ? NULL : n->kind == TYCO_PARALLEL ? last_of(n->parts) : rest_of(n);
}

/* Whether it holds a `|` or a `;` that, on one line, would seem to end it. */
static bool has_separator(const struct tyco_node *n) {
    for (; n; n = next_link(n))
        if (is_bare(n, TYCO_PARALLEL) ||
            (is_bare(n, TYCO_SEQUENCE) && rest_of(n)->kind != TYCO_OMITTED))
            return true;
    return false;
}

/* Whether it ends in a block of its own, which can start on the line of what comes before. */
static bool ends_in_block(const struct tyco_node *n) {
    if (is_bare(n, TYCO_BRANCH))
        return n->wait.cases;
    return (is_bare(n, TYCO_FUN) || is_bare(n, TYCO_ANONYMOUS) ||
            (is_bare(n, TYCO_OBJECT) && has_braces(n))) &&
           n->object.methods;
}

static bool is_collection(const struct tyco_node *n) {
    return (is_bare(n, TYCO_LIST) || is_bare(n, TYCO_RECORD)) && n->data.values;
}

/* A lone collection is hugged too, even under a label, as in `!ok[#entry[#{...}]]`. */
static bool hugs_last(const struct tyco_node *values) {
    if (values && !values->next && is_bare(values, TYCO_VARIANT))
        values = values->data.values;
    return values && (ends_in_block(last_of(values)) || (!values->next && is_collection(values)));
}

static bool can_hang(const struct tyco_node *n) {
    if (is_bare(n, TYCO_CALL))
        return !n->call.site && hugs_last(n->call.arguments);
    if (is_bare(n, TYCO_ANSWER) || is_bare(n, TYCO_VARIANT))
        return hugs_last(n->data.values);
    return ends_in_block(n) || is_collection(n);
}

/* What follows a `=`, a `then` or an `else`: on the same line, or else indented below it. */
static void body(struct formatter *f, const struct tyco_node *n) {
    open_group(f, can_hang(n) ? GROUP_HANGING : GROUP_PLAIN, INDENT);
    may_break(f, BREAK_LINE);
    node(f, n);
    close_group(f);
}

/* The same, but always below. */
static void body_below(struct formatter *f, const struct tyco_node *n) {
    open_group(f, GROUP_PLAIN, INDENT);
    may_break(f, BREAK_ALWAYS);
    step(f, next_link(n) ? STEP_SPREAD : STEP_NODE, n, 0, ITEM_TEXT);
    close_group(f);
}

/* The body of a form that has no mark at its end, so that only indentation can show its reach. */
static void open_body(struct formatter *f, const struct tyco_node *n) {
    if (has_separator(n))
        body_below(f, n);
    else
        body(f, n);
}

/* Data, calls and operators. */

static void nodes(struct formatter *f, const struct tyco_node *n) {
    for (; n; n = n->next) {
        node(f, n);
        comma_if(f, n->next);
    }
}

static void arguments(struct formatter *f, const struct tyco_node *values) {
    if (!values) {
        empty_list(f, "[", "]");
        return;
    }
    open_list(f, "[", hugs_last(values) ? GROUP_HUGGING : GROUP_LIST);
    nodes(f, values);
    close_bracket(f, "]", false);
}

static void collection(struct formatter *f, const struct tyco_node *n) {
    bool is_record = n->kind == TYCO_RECORD;
    const struct tyco_field *name = n->data.fields;
    if (!n->data.values) {
        empty_list(f, "[", "]");
        return;
    }
    if (is_record)
        token(f, "#");
    open_list(f, is_record ? "{" : "[", GROUP_LIST);
    for (const struct tyco_node *e = n->data.values; e; e = e->next) {
        if (n->data.spreads && (is_record ? e == n->data.values : !e->next))
            token(f, "..");
        else
            name = field(f, name);
        node(f, e);
        comma_if(f, e->next);
    }
    close_bracket(f, is_record ? "}" : "]", false);
}

static void call(struct formatter *f, const struct tyco_call *c) {
    if (c->spawns)
        before(f, "spawn");
    if (c->receiver)
        node(f, c->receiver);
    else
        token(f, c->target.name->text);
    if (c->is_message)
        token(f, "!");
    label(f, c->label);
    arguments(f, c->arguments);
    if (c->site) {
        after(f, "at");
        space(f);
        node(f, c->site);
    }
}

static bool is_string(const struct tyco_node *n) {
    return n->operation.in_string || n->operation.op == TYCO_TEXT;
}

/* Operators of one precedence give the same one. */
static enum tyco_operator level_of(enum tyco_operator op) {
    if (op >= TYCO_ADD && op <= TYCO_CONCATENATE)
        return TYCO_ADD;
    return op >= TYCO_MULTIPLY && op <= TYCO_REMAINDER ? TYCO_MULTIPLY : op;
}

/* The terms of a sum fill their lines. The tree has the last on top, so the steps are listed
 * backwards. */
static void terms(struct formatter *f, const struct tyco_node *n) {
    enum tyco_operator level = level_of(n->operation.op);
    open_group(f, GROUP_ALIGNED, 0);
    size_t first = f->steps.count;
    do {
        node(f, n->operation.right);
        may_break(f, BREAK_FILL);
        token(f, tyco_operator_text(n->operation.op));
        may_break(f, ITEM_SPACE);
        n = n->operation.left;
    } while (is_bare(n, TYCO_OPERATION) && !is_string(n) && level_of(n->operation.op) == level);
    node(f, n);
    VECTOR_REVERSE(&f->steps, first);
    close_group(f);
}

static void operation(struct formatter *f, const struct tyco_node *n) {
    if (is_string(n)) {
        spelling(f, n->span.start, n->span.end);
    } else if (n->operation.op == TYCO_FIELD) {
        node(f, n->operation.left);
        token(f, ".");
        token(f, n->operation.field->text);
    } else if (n->operation.right) {
        terms(f, n);
    } else {
        token(f, tyco_operator_text(n->operation.op));
        if (n->operation.op == TYCO_NOT)
            space(f);
        node(f, n->operation.left);
    }
}

/* Objects and cases. */

static void signature(struct formatter *f, const struct tyco_abstraction *code) {
    parameters(f, code->parameters, code->result);
    after(f, code->arrow ? "=>" : "=");
}

static void case_head(struct formatter *f, const struct tyco_method *m) {
    label(f, m->label);
    if (m->label.written)
        parameters(f, m->code.parameters, m->code.result);
    else
        bare_binders(f, m->code.parameters);
}

static void methods(struct formatter *f, const struct tyco_method *m, enum item_kind gap) {
    if (!m) {
        empty_list(f, "{", "}");
        return;
    }
    token(f, "{");
    open_group(f, GROUP_PLAIN, INDENT);
    may_break(f, BREAK_LINE);
    for (; m; m = m->next) {
        case_head(f, m);
        if (m->guard) {
            after(f, "if");
            space(f);
            node(f, m->guard);
        }
        after(f, m->guard ? "then" : m->code.arrow ? "=>" : "=");
        body(f, m->code.body);
        if (m->next) {
            token(f, ",");
            paragraph(f, gap);
        }
    }
    close_bracket(f, "}", true);
}

static void branch(struct formatter *f, const struct tyco_node *n) {
    before(f, "branch");
    open_group(f, GROUP_ALIGNED, 0);
    nodes(f, n->wait.source);
    close_group(f);
    after(f, "into");
    may_break(f, ITEM_SPACE);
    /* On one line, the commas between patterns would hide those between cases. */
    methods(f, n->wait.cases, n->wait.source->next ? BREAK_ALWAYS : BREAK_LINE);
}

static void channel(struct formatter *f, const struct tyco_node *n) {
    token(f, n->object.channel.name->text);
    token(f, "?");
    if (n->object.replicated)
        token(f, "*");
}

static bool leads_to_many_receipts(const struct tyco_node *n) {
    unsigned count = 0;
    while (n && count < NESTED_OBJECTS) {
        count += is_receipt(n);
        n = is_receipt(n) ? n->object.methods->code.body : next_link(n);
    }
    return count == NESTED_OBJECTS;
}

/* `x?() = y?() = P` has one indented body. */
static void receipts(struct formatter *f, const struct tyco_node *n) {
    open_group(f, GROUP_PLAIN, 0);
    for (;;) {
        channel(f, n);
        signature(f, &n->object.methods->code);
        n = n->object.methods->code.body;
        if (!is_receipt(n))
            break;
        may_break(f, BREAK_FILL);
    }
    close_group(f);
    if (leads_to_many_receipts(n)) {
        open_group(f, GROUP_PLAIN, 0);
        may_break(f, BREAK_ALWAYS);
        node(f, n);
        close_group(f);
    } else {
        open_body(f, n);
    }
}

/* Conditionals. */

static void test_and_then(struct formatter *f, const struct tyco_node *n) {
    const struct tyco_node *then = n->conditional.then;
    /* On one line, either `if` might seem to own the inner one's `else`. */
    bool below = has_separator(then) || (is_bare(then, TYCO_IF) && has_else(then));
    before(f, "if");
    open_group(f, GROUP_PLAIN, INDENT);
    node(f, n->conditional.test);
    may_break(f, ITEM_SPACE);
    token(f, "then");
    if (below) {
        close_group(f);
        body_below(f, then);
    } else if (can_hang(then)) {
        close_group(f);
        body(f, then);
    } else {
        /* In the test's group, the part goes below a test of several lines. */
        may_break(f, BREAK_LINE);
        node(f, then);
        close_group(f);
    }
}

/* A chain of `else if` is all on one line, or has a line for each `else`. */
static void conditional(struct formatter *f, const struct tyco_node *n) {
    open_group(f, GROUP_ANCHORED, 0);
    for (;;) {
        test_and_then(f, n);
        if (!has_else(n))
            break;
        n = n->conditional.otherwise;
        may_break(f, BREAK_LINE);
        token(f, "else");
        if (!is_bare(n, TYCO_IF)) {
            open_body(f, n);
            break;
        }
        may_break(f, ITEM_SPACE);
    }
    close_group(f);
}

/* Statements. */

static bool is_open_ended(const struct tyco_node *n) {
    return is_statement(n) || is_bare(n, TYCO_IF) || is_bare(n, TYCO_PARALLEL);
}

static void let(struct formatter *f, const struct tyco_node *n) {
    const struct tyco_method *first = n->wait.cases;
    const struct tyco_node *last = first->next ? first->next->code.body : n->wait.source;
    open_group(f, GROUP_PLAIN, 0);
    before(f, "let");
    case_head(f, first);
    after(f, "=");
    body(f, n->wait.source);
    if (first->next) {
        may_break(f, BREAK_LINE);
        token(f, "else");
        body(f, last);
    }
    /* At the end of an inner block's last line, the `in` would seem to be part of that. */
    may_break(f, is_open_ended(last) ? BREAK_LINE : ITEM_SPACE);
    token(f, "in");
    close_group(f);
}

static void type_declaration(struct formatter *f, const struct tyco_type_declaration *d) {
    bool is_braced = d->type->kind == TYCO_TYPE_RECORD || d->type->kind == TYCO_TYPE_INTERFACE;
    before(f, "type");
    binder(f, d->name);
    if (d->parameters)
        parameters(f, d->parameters, NULL);
    after(f, "=");
    open_group(f, is_braced ? GROUP_HANGING : GROUP_PLAIN, INDENT);
    may_break(f, d->type->leading_bar ? BREAK_ALWAYS : BREAK_LINE);
    type(f, d->type);
    close_group(f);
}

static void definitions(struct formatter *f, const struct tyco_node *n) {
    if (n->def.is_private)
        before(f, "private");
    if (n->def.type)
        type_declaration(f, n->def.type);
    for (const struct tyco_binding *b = n->def.bindings; b; b = b->next) {
        before(f, b == n->def.bindings ? "def" : "and");
        open_group(f, GROUP_ANCHORED, 0);
        binder(f, b->name);
        signature(f, &b->code);
        body(f, b->code.body);
        close_group(f);
        if (b->next)
            paragraph(f, BREAK_ALWAYS);
    }
    if (!n->def.omits_in) {
        paragraph(f, BREAK_ALWAYS);
        token(f, "in");
    }
}

/* Lists the parts, but returns the last instead if it is a statement, which carries on the block.
 */
static const struct tyco_node *parallel(struct formatter *f, const struct tyco_node *part) {
    open_group(f, GROUP_PLAIN, 0);
    for (; part->next; part = part->next) {
        node(f, part);
        may_break(f, ITEM_SPACE);
        token(f, "|");
        if (!part->next->next && is_statement(part->next)) {
            close_group(f);
            /* On one line, `P | Q; R` would seem to wait for P too. */
            bool waits = part->next->kind == TYCO_SEQUENCE && has_separator(part->next);
            paragraph(f, waits ? BREAK_ALWAYS : BREAK_LINE);
            return part->next;
        }
        paragraph(f, BREAK_FILL);
    }
    node(f, part);
    close_group(f);
    return NULL;
}

/* Lists a statement, and returns what follows it in the block, if that is still to be listed. */
static const struct tyco_node *statement(struct formatter *f, const struct tyco_node *n,
                                         enum item_kind gap) {
    const struct tyco_node *rest = rest_of(n);
    if (n->kind == TYCO_LET) {
        let(f, n);

    } else if (n->kind == TYCO_SEQUENCE) {
        node(f, n->wait.source);
        token(f, ";");
    } else if (n->kind == TYCO_NEW) {
        before(f, "new");
        bare_binders(f, n->restriction.names);
    } else {
        definitions(f, n);
        gap = !n->def.omits_in && is_bare(rest, TYCO_DEF) ? ITEM_SPACE : BREAK_ALWAYS;
    }
    if (rest->kind == TYCO_OMITTED)
        return NULL;
    if (n->kind == TYCO_DEF && !is_statement(rest) &&
        !(is_bare(rest, TYCO_PARALLEL) && is_statement(next_link(rest)))) {
        open_group(f, GROUP_PLAIN, 0);
        paragraph(f, BREAK_LINE);
        node(f, rest);
        close_group(f);
        return NULL;
    }
    paragraph(f, gap);
    /* Level with the definition that it is in, a local one would seem to follow that. */
    if (n->kind == TYCO_SEQUENCE && is_bare(rest, TYCO_DEF))
        step(f, STEP_ITEM, NULL, 0, ITEM_JOIN);
    return rest;
}

/* A chain of statements has a line for each, unless it fits on one and waits at most once. */
static void block(struct formatter *f, const struct tyco_node *n, bool spread) {
    unsigned waits = 0;
    open_group(f, GROUP_ANCHORED, 0);
    do {
        waits += tyco_is_wait(n);
        enum item_kind gap = spread || waits > 1 ? BREAK_ALWAYS : BREAK_LINE;
        n = n->kind == TYCO_PARALLEL ? parallel(f, n->parts) : statement(f, n, gap);
    } while (n && next_link(n));
    if (n)
        node(f, n);
    close_group(f);
}

static void unbracketed(struct formatter *f, const struct tyco_node *n) {
    switch (n->kind) {
    case TYCO_INTEGER:
        if (n->integer.digits != n->span.start)
            token(f, "-");
        spelling(f, n->integer.digits, n->span.end);
        break;
    case TYCO_REAL:
    case TYCO_STRING:
    case TYCO_BOOLEAN:
    case TYCO_VARIABLE:
    case TYCO_INACTION:
        spelling(f, n->span.start, n->span.end);
        break;
    case TYCO_OPERATION:
        operation(f, n);
        break;
    case TYCO_ANONYMOUS:
        methods(f, n->object.methods, BREAK_LINE);
        break;
    case TYCO_FUN:
        token(f, "fun");
        signature(f, &n->object.methods->code);
        body(f, n->object.methods->code.body);
        break;
    case TYCO_VARIANT:
    case TYCO_ANSWER:
        token(f, n->kind == TYCO_ANSWER ? "!" : "#");
        label(f, n->data.label);
        arguments(f, n->data.values);
        break;
    case TYCO_RECORD:
    case TYCO_LIST:
        collection(f, n);
        break;
    case TYCO_CALL:
        call(f, &n->call);
        break;
    case TYCO_IF:
        conditional(f, n);
        break;
    case TYCO_BRANCH:
        branch(f, n);
        break;
    case TYCO_OBJECT:
        if (has_braces(n)) {
            channel(f, n);
            methods(f, n->object.methods, BREAK_LINE);
        } else {
            receipts(f, n);
        }
        break;
    case TYCO_LET:
    case TYCO_SEQUENCE:
    case TYCO_PARALLEL:
    case TYCO_NEW:
    case TYCO_DEF:
        block(f, n, false);
        break;
    case TYCO_OMITTED:
        break;
    }
}

static void expand_node(struct formatter *f, const struct tyco_node *n) {
    const struct tyco_type *t = n->annotations;
    for (unsigned i = 0; i < n->brackets; i++) {
        token(f, "(");
        open_group(f, GROUP_ALIGNED, 0);
    }
    unbracketed(f, n);
    for (unsigned i = 1; i <= n->brackets; i++) {
        if (t && t->brackets == i) {
            annotation(f, t);
            t = t->next;
        }
        close_bracket(f, ")", false);
    }
}

static void whole_file(struct formatter *f) {
    for (const struct tyco_import *import = f->file->imports; import; import = import->next) {
        before(f, "import");
        spelling(f, import->span.start, import->span.end);
        if (import->qualified_only) {
            after(f, "as");
            space(f);
            spelling(f, import->alias_span.start, import->alias_span.end);
        }
        paragraph(f, BREAK_ALWAYS);
    }
    node(f, f->file->body);
    may_break(f, BREAK_ALWAYS);
}

static void take(struct formatter *f, struct copier *c, struct step s) {
    switch ((enum step_kind)s.kind) {
    case STEP_TOKEN:
        copier_token(c, s.what, s.number);
        break;
    case STEP_ITEM:
        VECTOR_PUSH(&c->items, {.kind = s.item});
        break;
    case STEP_BREAK:
        copier_break(c, s.item);
        break;
    case STEP_PARAGRAPH:
        copier_paragraph(c, s.item);
        break;
    case STEP_OPEN:
        copier_open(c, s.item, s.number);
        break;
    case STEP_CLOSE:
        copier_close(c);
        break;
    case STEP_BRACKET:
        copier_bracket(c, s.what, s.number);
        break;
    case STEP_NODE:
        expand_node(f, s.what);
        break;
    case STEP_SPREAD:
        block(f, s.what, true);
        break;
    case STEP_BINDER:
        expand_binder(f, s.what);
        break;
    case STEP_TYPE:
        expand_type(f, s.what);
        break;
    }
}

bool format_file(struct session *session, const struct tyco_file *file, struct buffer *out) {
    const struct source *source = file->source;
    struct formatter f = {.file = file};
    struct copier c;
    copier_start(&c, source->text, source->length);
    whole_file(&f);
    VECTOR_REVERSE(&f.steps, 0);
    while (f.steps.count && !c.lost) {
        struct step s = VECTOR_POP(&f.steps);
        size_t first = f.steps.count;
        take(&f, &c, s);
        VECTOR_REVERSE(&f.steps, first);
    }
    bool is_whole = !c.lost && c.next == c.end;
    uint32_t at = source->base + (uint32_t)(c.next - source->text);
    if (is_whole)
        document_print(&c.items, out);
    else
        diagnostic_error(&session->diagnostics, (struct span){at, at},
                         "the formatter lost its place here, which is a fault in the formatter");
    VECTOR_FREE(&f.steps);
    VECTOR_FREE(&c.items);
    return is_whole;
}
