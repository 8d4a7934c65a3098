/* Prints a desugared file. Each function prints the start of its phrase, and leaves the rest on a
 * stack, the last part first, so depth costs no C stack.
 *
 * A prefix form reaches as far right as it can, so before a `|` it needs brackets. A `new`, `def`
 * or call-free `let` of a made-up name does without, since it can capture nothing.
 *
 * A conditional that makes objects but calls nothing has an `immediate` reply channel, which the
 * machine never sees. Printed, it would end the body. So the conditional is printed twice, as a
 * process that starts the objects, and as an expression that picks the value:
 *
 *     new t1, t2 (if c then START t1 else START t2) | let x = if c then t1 else t2 in P
 */
#include "compiler/tyco/print.h"

#include "support/limits.h"
#include "support/real.h"

#include <inttypes.h>
#include <string.h>

/* The text being printed: its lines, its brackets and the spelling of strings. */
struct page {
    const struct desugared *program;
    struct buffer text;
    uint32_t depth;    /* of open brackets */
    struct span place; /* of the phrase being printed; it stays put once a limit is passed */
    bool too_deep, too_long;
};

enum { WIDEST_INDENT = 48, DELETE = 0x7F, NO_BREAK_SPACE = 0xA0, BYTE_ORDER_MARK = 0xFEFF };

/* Adds names, words and marks, but not the text of a string: it counts the brackets. */
static void page_add(struct page *page, const char *text) {
    for (const char *c = text; *c; c++) {
        if (strchr("([{", *c) && ++page->depth > LIMIT_BRACKET_DEPTH)
            page->too_deep = true;
        else if (strchr(")]}", *c))
            page->depth--;
    }
    buffer_add_text(&page->text, text);
    page->too_long = page->text.length > LIMIT_SOURCE_BYTES;
}

/* Adds a piece of the source, as it is. */
static void page_add_written(struct page *page, struct span span) {
    buffer_add(&page->text, tyco_text(page->program->main, span.start), span.end - span.start);
}

static void page_add_types(struct page *page, const struct tyco_type *types, bool all) {
    page_add(page, "(");
    for (const struct tyco_type *t = types; t; t = all ? t->next : NULL) {
        page_add_written(page, t->span);
        page_add(page, all && t->next ? ", " : "");
    }
    page_add(page, "), ");
}

/* Adds the annotation for a reply channel that gets what the type says. */
static void page_add_answers(struct page *page, const struct tyco_type *type) {
    page_add(page, ": {");
    for (const struct tyco_type_row *row = type->rows; row && type->kind == TYCO_TYPE_ANSWERS;
         row = row->next) {
        buffer_format(&page->text, "%s: ", row->label.name->text);
        page_add_types(page, row->types, true);
    }
    if (type->kind != TYCO_TYPE_ANSWERS) {
        page_add(page, "val: ");
        page_add_types(page, type, false);
    }
    page_add(page, "..}");
}

/* Adds the names or patterns, with commas between them. */
static void page_add_binders(struct page *page, const struct tyco_binder *binders) {
    for (const struct tyco_binder *b = binders; b; b = b->next) {
        const struct made_up *made = made_up_of(page->program, b->id);
        if (b->pattern)
            page_add_written(page, b->span);
        else
            page_add(page, b->name ? b->name->text : "_");
        if (b->annotation) {
            page_add(page, ": ");
            page_add_written(page, b->annotation->span);
        } else if (made && made->answers) {
            page_add_answers(page, made->answers);
        }
        page_add(page, b->next ? ", " : "");
    }
}

/* Adds what goes between the quotes of a string with these bytes. */
static void page_add_escaped(struct page *page, const struct symbol *string) {
    static const char letters[] = "ntrabfv\\\"", meanings[] = "\n\t\r\a\b\f\v\\\"";
    for (uint32_t at = 0, length; at < string->length; at += length) {
        const char *bytes = string->text + at, *named = *bytes ? strchr(meanings, *bytes) : NULL;
        struct character c = source_character(bytes);
        length = c.valid && c.length ? c.length : 1;
        if (named)
            buffer_format(&page->text, "\\%c", letters[named - meanings]);
        else if (!c.valid || c.code < ' ' || c.code == DELETE)
            buffer_format(&page->text, "\\x%02X", (unsigned char)*bytes);
        else if ((c.code > DELETE && c.code <= NO_BREAK_SPACE) || c.code == BYTE_ORDER_MARK)
            buffer_format(&page->text, "\\u{%X}", (unsigned)c.code);
        else
            buffer_add(&page->text, bytes, length);
    }
}

/* Indentation stops growing at some width, or the text would grow as the square of the depth. */
static void page_new_line(struct page *page, uint32_t indent) {
    buffer_format(&page->text, "\n%*s", indent < WIDEST_INDENT ? (int)indent : WIDEST_INDENT, "");
}

static void page_locate(struct page *page, struct span place) {
    if (!page->too_deep && !page->too_long)
        page->place = place;
}

/* Expressions. Each goes on one line, with only the brackets that it needs. */

/* How tightly a phrase holds together. One that is looser than its place allows gets brackets. */
enum tightness { PREFIX, OR, AND, NOT, COMPARISON, SUM, PRODUCT, NEGATION, ATOM, INSIDE_STRING };

struct piece {
    const char *text; /* if there is no expression */
    const struct tyco_node *expression;
    enum tightness least;
    bool last;      /* no operator follows it, which an `if` or `let` would take in */
    bool annotated; /* its annotation has been seen to */
    const struct tyco_type *annotation; /* if there is neither a text nor an expression */
};

struct line {
    struct page *page;
    VECTOR(struct piece) pieces;
};

static void then_mark(struct line *l, const char *text) {
    VECTOR_PUSH(&l->pieces, {.text = text});
}

static void then_expression(struct line *l, const struct tyco_node *e, enum tightness least) {
    VECTOR_PUSH(&l->pieces, {.expression = e, .least = least});
}

static void then_whole(struct line *l, const struct tyco_node *e) {
    VECTOR_PUSH(&l->pieces, {.expression = e, .least = PREFIX, .last = true});
}

static bool is_quoted(const struct tyco_node *e) {
    return e->kind == TYCO_STRING ||
           (e->kind == TYCO_OPERATION && (e->operation.op == TYCO_TEXT || e->operation.in_string));
}

static enum tightness tightness_of(const struct tyco_node *e) {
    static const enum tightness operators[] = {
        [TYCO_OR] = OR,
        [TYCO_AND] = AND,
        [TYCO_NOT] = NOT,
        [TYCO_EQUAL] = COMPARISON,
        [TYCO_UNEQUAL] = COMPARISON,
        [TYCO_LESS] = COMPARISON,
        [TYCO_LESS_EQUAL] = COMPARISON,
        [TYCO_GREATER] = COMPARISON,
        [TYCO_GREATER_EQUAL] = COMPARISON,
        [TYCO_ADD] = SUM,
        [TYCO_SUBTRACT] = SUM,
        [TYCO_CONCATENATE] = SUM,
        [TYCO_MULTIPLY] = PRODUCT,
        [TYCO_DIVIDE] = PRODUCT,
        [TYCO_REMAINDER] = PRODUCT,
        [TYCO_NEGATE] = NEGATION,
        [TYCO_FIELD] = ATOM,
    };
    if (e->kind == TYCO_IF || e->kind == TYCO_LET)
        return PREFIX;
    if (e->kind == TYCO_INTEGER && e->integer.value < 0)
        return NEGATION;
    return e->kind != TYCO_OPERATION || is_quoted(e) ? ATOM : operators[e->operation.op];
}

static void print_inside_string(struct line *l, const struct tyco_node *e) {
    if (e->kind == TYCO_STRING) {
        page_add_escaped(l->page, e->string);
    } else if (is_quoted(e) && e->operation.right) {
        then_expression(l, e->operation.right, INSIDE_STRING);
        then_expression(l, e->operation.left, INSIDE_STRING);
    } else {
        page_add(l->page, "\\(");
        then_mark(l, ")");
        then_whole(l, is_quoted(e) ? e->operation.left : e);
    }
}

static void print_operation(struct line *l, const struct tyco_node *e, bool last) {
    enum tightness own = tightness_of(e);
    const char *text = tyco_operator_text(e->operation.op);
    if (e->operation.op == TYCO_FIELD) {
        then_mark(l, e->operation.field->text);
        then_mark(l, text);
        then_expression(l, e->operation.left, ATOM);
        return;
    }
    if (!e->operation.right) {
        page_add(l->page, text);
        /* Two minus signs together would start a comment. */
        if (own == NOT || tightness_of(e->operation.left) == NEGATION)
            page_add(l->page, " ");
        VECTOR_PUSH(&l->pieces, {NULL, e->operation.left, own, .last = last && own == NOT});
        return;
    }
    VECTOR_PUSH(&l->pieces, {NULL, e->operation.right, own + 1, .last = last});
    then_mark(l, " ");
    then_mark(l, text);
    then_mark(l, " ");
    then_expression(l, e->operation.left, own == COMPARISON ? SUM : own);
}

static void print_choice(struct line *l, const struct tyco_node *e) {
    page_add(l->page, "if ");
    then_whole(l, e->conditional.otherwise);
    then_mark(l, " else ");
    then_whole(l, e->conditional.then);
    then_mark(l, " then ");
    then_whole(l, e->conditional.test);
}

static void print_local(struct line *l, const struct tyco_node *e) {
    page_add(l->page, "let ");
    page_add_binders(l->page, e->wait.cases->code.parameters);
    page_add(l->page, " = ");
    then_whole(l, e->wait.cases->code.body);
    then_mark(l, " in ");
    then_whole(l, e->wait.source);
}

static void print_data(struct line *l, const struct tyco_node *e) {
    bool is_record = e->kind == TYCO_RECORD;
    page_add(l->page, e->kind == TYCO_LIST ? "" : "#");
    page_add(l->page, e->data.label.written ? e->data.label.name->text : "");
    page_add(l->page, is_record ? "{" : "[");
    size_t first = l->pieces.count;
    const struct tyco_field *field = e->data.fields;
    for (const struct tyco_node *value = e->data.values; value; value = value->next) {
        if (e->data.spreads && (is_record ? value == e->data.values : !value->next)) {
            then_mark(l, "..");
        } else if (is_record) {
            then_mark(l, field->label.name->text);
            then_mark(l, ": ");
            field = field->next;
        }
        then_whole(l, value);
        then_mark(l, value->next ? ", " : "");
    }
    then_mark(l, is_record ? "}" : "]");
    VECTOR_REVERSE(&l->pieces, first);
}

static bool needs_brackets(struct piece piece) {
    enum tightness own = tightness_of(piece.expression);
    return own == PREFIX ? !piece.last : own < piece.least;
}

static void print_bare(struct line *l, const struct tyco_node *e, bool last) {
    if (is_quoted(e)) {
        page_add(l->page, "\"");
        then_mark(l, "\"");
        then_expression(l, e, INSIDE_STRING);
    } else if (e->kind == TYCO_INTEGER) {
        buffer_format(&l->page->text, "%" PRId64, e->integer.value);
    } else if (e->kind == TYCO_REAL) {
        page_add(l->page, real_format(e->real).text);
    } else if (e->kind == TYCO_BOOLEAN) {
        page_add(l->page, e->boolean ? "true" : "false");
    } else if (e->kind == TYCO_VARIABLE) {
        page_add(l->page, e->variable.name->text);
    } else if (e->kind == TYCO_IF) {
        print_choice(l, e);
    } else if (e->kind == TYCO_LET) {
        print_local(l, e);
    } else if (tyco_is_object_value(e)) {
        print_data(l, e);
    } else {
        print_operation(l, e, last);
    }
}

static void print_expression(struct page *page, const struct tyco_node *e) {
    struct line l = {.page = page};
    then_whole(&l, e);
    while (l.pieces.count) {
        struct piece piece = VECTOR_POP(&l.pieces);
        if (piece.annotation) {
            page_add_written(page, piece.annotation->span);
        } else if (!piece.expression) {
            page_add(page, piece.text);
        } else if (piece.least == INSIDE_STRING) {
            print_inside_string(&l, piece.expression);
        } else if (piece.expression->annotations && !piece.annotated) {
            page_add(page, "(");
            then_mark(&l, ")");
            VECTOR_PUSH(&l.pieces, {.annotation = piece.expression->annotations});
            then_mark(&l, ": ");
            VECTOR_PUSH(&l.pieces, {NULL, piece.expression, .last = true, .annotated = true});
        } else if (needs_brackets(piece)) {
            page_add(page, "(");
            then_mark(&l, ")");
            then_whole(&l, piece.expression);
        } else {
            print_bare(&l, piece.expression, piece.last);
        }
    }
    VECTOR_FREE(&l.pieces);
}

/* Processes. */

enum { INDENT = 2 };

/* Where a process stands. */
struct spot {
    uint32_t indent;
    bool before_bar, before_else;
    bool in_branch; /* for a method: it is a case, and so need have no label */
};

struct step {
    enum {
        STEP_TEXT,
        STEP_LINE,
        STEP_PROCESS,
        STEP_PARTS,
        STEP_METHODS,
        STEP_GROUP,
        STEP_BINDINGS,
        STEP_VALUE, /* what a process answers on an immediate channel, as an expression */
    } kind;
    struct spot spot;
    union {
        const char *text; /* a STEP_LINE starts a line with it */
        const struct tyco_node *process;
        const struct tyco_method *method;
        const struct tyco_binding *binding;
    };
};

struct printer {
    const struct desugared *program;
    struct page page;
    VECTOR(struct step) steps;
    struct table last_items; /* from a list to the name of its item printed last */
    struct table hoisted;    /* from each binder that hoist_channels has met to its `new` */
};

static void add(struct printer *p, const char *text) {
    page_add(&p->page, text);
}

/* What desugaring says of a binder or a use. All is zero for one that is written. */
static struct made_up about(const struct printer *p, uint32_t id) {
    const struct made_up *made = made_up_of(p->program, id);
    return made ? *made : (struct made_up){0};
}

static void then(struct printer *p, struct step step) {
    VECTOR_PUSH(&p->steps, step);
}

static void then_text(struct printer *p, const char *text) {
    then(p, (struct step){STEP_TEXT, .text = text});
}

static void then_line(struct printer *p, uint32_t indent, const char *text) {
    then(p, (struct step){STEP_LINE, {.indent = indent}, .text = text});
}

static void then_process(struct printer *p, const struct tyco_node *process, struct spot spot) {
    then(p, (struct step){STEP_PROCESS, spot, .process = process});
}

/* What a prefix form ends in goes under it, so that a long chain of them keeps to the left. */
static void then_rest(struct printer *p, const struct tyco_node *rest, struct spot spot) {
    then_process(p, rest, spot);
    then_line(p, spot.indent, "");
}

static bool is_short(const struct tyco_node *process) {
    return process->kind == TYCO_CALL || process->kind == TYCO_INACTION;
}

/* A body follows its head on the same line, or else is indented under it. */
static void then_body(struct printer *p, const struct tyco_node *body, struct spot spot) {
    spot.indent += INDENT;
    then_process(p, body, spot);
    if (is_short(body))
        then_text(p, " ");
    else
        then_line(p, spot.indent, "");
}

static void print_parameters(struct printer *p, const struct tyco_binder *parameters) {
    add(p, "(");
    page_add_binders(&p->page, parameters);
    add(p, ") =");
}

static void print_expressions(struct printer *p, const struct tyco_node *list) {
    for (const struct tyco_node *e = list; e; e = e->next) {
        print_expression(&p->page, e);
        add(p, e->next ? ", " : "");
    }
}

static void print_call(struct printer *p, const struct tyco_call *call) {
    add(p, call->spawns ? "spawn " : "");
    add(p, call->target.name->text);
    if (call->is_message) {
        add(p, "!");
        add(p, call->label.written ? call->label.name->text : "");
    }
    add(p, "[");
    print_expressions(p, call->arguments);
    add(p, "]");
    if (call->site) {
        add(p, call->site->kind == TYCO_VARIABLE ? " at " : " at (");
        print_expression(&p->page, call->site);
        add(p, call->site->kind == TYCO_VARIABLE ? "" : ")");
    }
}

static void print_row(struct printer *p, const struct tyco_method *methods, uint32_t indent,
                      bool in_branch) {
    add(p, methods ? "{" : "{}");
    if (!methods)
        return;
    then_line(p, indent, "}");
    then(p,
         (struct step){STEP_METHODS, {indent + INDENT, .in_branch = in_branch}, .method = methods});
}

static void print_methods(struct printer *p, const struct tyco_method *method, struct spot spot) {
    if (method->next) {
        then(p, (struct step){STEP_METHODS, spot, .method = method->next});
        then_text(p, ",");
    }
    page_new_line(&p->page, spot.indent);
    bool has_label = method->label.written || !spot.in_branch;
    add(p, has_label ? method->label.name->text : "");
    add(p, has_label ? "(" : "");
    page_add_binders(&p->page, method->code.parameters);
    add(p, has_label ? ")" : "");
    if (method->guard) {
        add(p, " if ");
        page_add_written(&p->page, method->guard->outer);
    }
    add(p, method->guard ? " then" : " =");
    spot.in_branch = false;
    then_body(p, method->code.body, spot);
}

static void print_bindings(struct printer *p, const struct tyco_binding *binding,
                           struct spot spot) {
    if (binding->next) {
        then(p, (struct step){STEP_BINDINGS, spot, .binding = binding->next});
        then_line(p, spot.indent, "and ");
    }
    add(p, binding->name->name->text);
    print_parameters(p, binding->code.parameters);
    then_body(p, binding->code.body, spot);
}

/* Whether a name in the run that starts here may come from a later definition, as a type may. */
static bool needs_run(const struct printer *p, const struct tyco_node *def) {
    if (def->def.omits_in && p->program->facts->by_id[def->id].looks_ahead)
        return true;
    while (!def->def.type && def->def.omits_in)
        def = def->def.body;
    return def->def.type != NULL;
}

static void print_group(struct printer *p, const struct tyco_node *def, uint32_t indent) {
    add(p, def->def.is_private ? "private " : "");
    add(p, def->def.type ? "type " : "def ");
    if (def->def.type)
        page_add_written(&p->page, (struct span){def->def.type->name->span.start,
                                                 def->def.type->type->span.end});
    else
        then(p, (struct step){STEP_BINDINGS, {.indent = indent}, .binding = def->def.bindings});
}

/* Core-TyCO has an `in` after each group, so one is added unless that would hide a name. */
static void print_run(struct printer *p, const struct tyco_node *def, struct spot spot) {
    bool whole = needs_run(p, def);
    size_t first = p->steps.count;
    for (bool goes_on = true; goes_on; def = def->def.body) {
        goes_on = def->def.omits_in;
        then(p, (struct step){STEP_GROUP, spot, .process = def});
        if (!whole || !goes_on)
            then_line(p, spot.indent, "in");
        then_line(p, spot.indent, "");
    }
    then_process(p, def, spot);
    VECTOR_REVERSE(&p->steps, first);
}

/* Whether it can be written `a?(x) = P`. */
static bool is_plain_object(const struct tyco_node *object) {
    const struct tyco_method *methods = object->object.methods;
    return methods && !methods->next && !methods->label.written;
}

static void print_object(struct printer *p, const struct tyco_node *object, struct spot spot) {
    const struct tyco_method *methods = object->object.methods;
    add(p, object->object.channel.name->text);
    add(p, "?");
    if (!is_plain_object(object)) {
        print_row(p, methods, spot.indent, false);
        return;
    }
    print_parameters(p, methods->code.parameters);
    if (about(p, object->object.channel.id).wait)
        then_rest(p, methods->code.body, spot);
    else
        then_body(p, methods->code.body, spot);
}

static void print_if(struct printer *p, const struct tyco_node *conditional, struct spot spot) {
    const struct tyco_node *otherwise = conditional->conditional.otherwise;
    bool has_else = spot.before_else || otherwise->kind != TYCO_INACTION;
    add(p, "if ");
    print_expression(&p->page, conditional->conditional.test);
    add(p, " then");
    if (otherwise->kind == TYCO_IF) {
        then_process(p, otherwise, spot);
        then_line(p, spot.indent, "else ");
    } else if (has_else) {
        then_body(p, otherwise, spot);
        then_line(p, spot.indent, "else");
    }
    then_body(p, conditional->conditional.then,
              (struct spot){spot.indent, .before_else = has_else});
}

static void print_source(struct printer *p, const struct tyco_node *source) {
    if (source->kind == TYCO_CALL)
        print_call(p, &source->call);
    else
        print_expressions(p, source);
}

/* A `let` with two cases is printed as the `branch` that it stands for. */
static bool is_branch(const struct tyco_node *wait) {
    return wait->kind == TYCO_BRANCH || wait->wait.cases->next;
}

static void print_await(struct printer *p, const struct tyco_node *await, struct spot spot) {
    const struct tyco_method *methods = await->wait.cases;
    if (is_branch(await)) {
        add(p, "branch ");
        print_source(p, await->wait.source);
        add(p, " into ");
        print_row(p, methods, spot.indent, true);
        return;
    }
    if (await->kind == TYCO_LET) {
        add(p, "let ");
        add(p, methods->label.written ? methods->label.name->text : "");
        add(p, methods->label.written ? "(" : "");
        page_add_binders(&p->page, methods->code.parameters);
        add(p, methods->label.written ? ") = " : " = ");
    }
    print_source(p, await->wait.source);
    add(p, await->kind == TYCO_LET ? " in" : ";");
    then_rest(p, methods->code.body, spot);
}

/* The items of a list have one type, and that may be all that says what an operator takes. Written
 * out, the cells don't tie them, so then each item is put in an `if` with the one before. */
static const struct tyco_binder *item_to_tie(struct printer *p, const struct tyco_binder *name) {
    uint32_t list = about(p, name->id).list;
    if (!list || !p->program->facts->by_id[list].settles_types)
        return NULL;
    union table_value *last = table_at(&p->last_items, list);
    const struct tyco_binder *before = last->pointer;
    last->pointer = (void *)name;
    return before;
}

static void print_naming(struct printer *p, const struct tyco_node *let, struct spot spot) {
    add(p, "let ");
    page_add_binders(&p->page, let->wait.cases->code.parameters);
    add(p, " = ");
    const struct tyco_binder *tied = item_to_tie(p, let->wait.cases->code.parameters);
    if (tied)
        buffer_format(&p->page.text, "if false then %s else ", tied->name->text);
    print_expression(&p->page, let->wait.source);
    add(p, " in");
    then_rest(p, let->wait.cases->code.body, spot);
}

static bool is_immediate_answer(const struct printer *p, const struct tyco_node *process) {
    return process->kind == TYCO_CALL && about(p, process->call.target.id).immediate;
}

/* The process that answers on an immediate channel, given that channel's `new`. */
static const struct tyco_node *source_of(const struct tyco_node *restriction) {
    return restriction->restriction.body->parts;
}

/* Prints one `new` for all the channels that the source of an immediate channel can make. The
 * inner cells of a list stay where they are, as there may be more than a process has registers. */
static void hoist_channels(struct printer *p, const struct tyco_node *restriction) {
    VECTOR(const struct tyco_node *) left = {0};
    const char *before = "new ";
    table_at(&p->hoisted, restriction->restriction.names->id)->pointer = (void *)restriction;
    VECTOR_PUSH(&left, source_of(restriction));
    while (left.count) {
        const struct tyco_node *next = VECTOR_POP(&left);
        if (next->kind == TYCO_NEW) {
            const struct tyco_binder *name = next->restriction.names;
            if (!about(p, name->id).inner_cell)
                table_at(&p->hoisted, name->id)->pointer = (void *)next;
            if (!about(p, name->id).inner_cell && !about(p, name->id).immediate) {
                add(p, before);
                add(p, name->name->text);
                before = ", ";
            }
            VECTOR_PUSH(&left, next->restriction.body);
        } else if (next->kind == TYCO_IF) {
            VECTOR_PUSH(&left, next->conditional.otherwise);
            VECTOR_PUSH(&left, next->conditional.then);
        } else if (next->kind == TYCO_PARALLEL) {
            VECTOR_PUSH(&left, next->parts->next);
            VECTOR_PUSH(&left, next->parts);
        } else if (next->kind != TYCO_CALL) {
            VECTOR_PUSH(&left, next->kind == TYCO_LET   ? next->wait.cases->code.body
                               : next->kind == TYCO_DEF ? next->def.body
                                                        : next->object.methods->code.body);
        }
    }
    VECTOR_FREE(&left);
}

static void print_new(struct printer *p, const struct tyco_node *restriction, struct spot spot) {
    const struct tyco_binder *names = restriction->restriction.names;
    if (made_up_of(p->program, names->id) && table_at(&p->hoisted, names->id)->pointer) {
        then_process(p, restriction->restriction.body, spot);
        return;
    }
    if (about(p, names->id).immediate) {
        hoist_channels(p, restriction);
    } else {
        add(p, "new ");
        page_add_binders(&p->page, names);
    }
    then_rest(p, restriction->restriction.body, spot);
}

static void then_value(struct printer *p, const struct tyco_node *process) {
    then(p, (struct step){STEP_VALUE, .process = process});
}

/* Prints `let x = VALUE in` for the object that waits on an immediate channel. */
static void print_picked(struct printer *p, const struct tyco_node *object) {
    add(p, "let ");
    page_add_binders(&p->page, object->object.methods->code.parameters);
    add(p, " = ");
    then_text(p, " in");
    then_value(p, source_of(table_at(&p->hoisted, object->object.channel.id)->pointer));
}

static void print_value(struct printer *p, const struct tyco_node *process) {
    switch (process->kind) {
    case TYCO_IF:
        add(p, "if ");
        print_expression(&p->page, process->conditional.test);
        add(p, " then ");
        then_value(p, process->conditional.otherwise);
        then_text(p, " else ");
        then_value(p, process->conditional.then);
        break;
    case TYCO_LET:
        then_value(p, process->wait.cases->code.body);
        if (about(p, process->wait.cases->code.parameters->id)
                .list) /* only its cell needs an item */
            break;
        add(p, "let ");
        page_add_binders(&p->page, process->wait.cases->code.parameters);
        add(p, " = ");
        print_expression(&p->page, process->wait.source);
        add(p, " in ");
        break;
    case TYCO_OBJECT:
        then_value(p, process->object.methods->code.body);
        then_text(p, " ");
        print_picked(p, process);
        break;
    case TYCO_NEW:
        then_value(p, process->restriction.body);
        break;
    case TYCO_DEF:
        then_value(p, process->def.body);
        break;
    case TYCO_PARALLEL:
        then_value(p, process->parts->next);
        break;
    default:
        print_expression(&p->page, process->call.arguments);
        break;
    }
}

static void print_parts(struct printer *p, const struct tyco_node *part, struct spot spot) {
    if (part->next && !is_immediate_answer(p, part->next)) {
        then(p, (struct step){STEP_PARTS, spot, .process = part->next});
        then_line(p, spot.indent, "");
        then_text(p, " |");
        spot = (struct spot){spot.indent, .before_bar = true};
    }
    then_process(p, part, spot);
}

static bool would_swallow_bar(const struct desugared *d, const struct tyco_node *process) {
    switch (process->kind) {
    case TYCO_INACTION:
    case TYCO_PARALLEL:
    case TYCO_CALL:
    case TYCO_BRANCH:
        return false;
    case TYCO_OBJECT:
        return is_plain_object(process);
    case TYCO_NEW:
        return !made_up_of(d, process->restriction.names->id);
    case TYCO_DEF:
        return process->def.type || !made_up_of(d, process->def.bindings->name->id);
    case TYCO_LET:
        return !desugared_is_naming(process) ||
               !made_up_of(d, process->wait.cases->code.parameters->id);
    default:
        return true;
    }
}

static void print_process(struct printer *p, const struct tyco_node *process, struct spot spot) {
    page_locate(&p->page, process->span);
    if (spot.before_bar && would_swallow_bar(p->program, process)) {
        add(p, "(");
        then_text(p, ")");
        spot = (struct spot){.indent = spot.indent + 1};
    }
    switch (process->kind) {
    case TYCO_PARALLEL:
        print_parts(p, process->parts, spot);
        break;
    case TYCO_CALL:
        if (is_immediate_answer(p, process))
            add(p, "inaction");
        else
            print_call(p, &process->call);
        break;
    case TYCO_OBJECT:
        if (about(p, process->object.channel.id).immediate) {
            then_rest(p, process->object.methods->code.body, spot);
            print_picked(p, process);
        } else {
            print_object(p, process, spot);
        }
        break;
    case TYCO_NEW:
        print_new(p, process, spot);
        break;
    case TYCO_DEF:
        print_run(p, process, spot);
        break;
    case TYCO_IF:
        print_if(p, process, spot);
        break;
    case TYCO_BRANCH:
    case TYCO_LET:
    case TYCO_SEQUENCE:
        if (desugared_is_naming(process))
            print_naming(p, process, spot);
        else
            print_await(p, process, spot);
        break;
    default:
        add(p, "inaction");
        break;
    }
}

static void take_step(struct printer *p, struct step step) {
    switch (step.kind) {
    case STEP_LINE:
        page_new_line(&p->page, step.spot.indent);
        add(p, step.text);
        break;
    case STEP_TEXT:
        add(p, step.text);
        break;
    case STEP_PROCESS:
        print_process(p, step.process, step.spot);
        break;
    case STEP_PARTS:
        print_parts(p, step.process, step.spot);
        break;
    case STEP_METHODS:
        print_methods(p, step.method, step.spot);
        break;
    case STEP_VALUE:
        print_value(p, step.process);
        break;
    case STEP_GROUP:
        print_group(p, step.process, step.spot.indent);
        break;
    case STEP_BINDINGS:
        print_bindings(p, step.binding, step.spot);
        break;
    }
}

/* Prints what is left of a phrase that starts at the margin, and ends its last line. */
static void finish(struct printer *p) {
    while (p->steps.count)
        take_step(p, VECTOR_POP(&p->steps));
    add(p, "\n");
}

static void print_imports(struct printer *p, const struct tyco_import *import) {
    for (; import; import = import->next) {
        add(p, "import \"");
        page_add_escaped(&p->page, import->name);
        add(p, import->qualified_only ? "\" as " : "\"");
        add(p, import->qualified_only ? import->qualifier->text : "");
        add(p, import->next ? "\n" : "\n\n");
    }
}

static void print_file(struct printer *p, const struct tyco_file *file, bool is_library) {
    print_imports(p, file->imports);
    if (!is_library) {
        then_process(p, file->body, (struct spot){0});
        finish(p);
        return;
    }
    for (const struct tyco_node *def = file->body; def->kind == TYCO_DEF; def = def->def.body) {
        add(p, def == file->body ? "" : "\n");
        print_group(p, def, 0);
        finish(p);
    }
}

void desugar_print(struct session *session, const struct desugared *program,
                   const struct sink *output) {
    const struct tyco_file *file = program->main;
    struct printer p = {program, .page = {program, .place = file->body->span}};
    print_file(&p, file, program->facts->program->is_library);
    if (p.page.too_deep)
        diagnostic_error(&session->diagnostics, p.page.place,
                         "written out, this would nest brackets deeper than the limit of %d",
                         LIMIT_BRACKET_DEPTH);
    else if (p.page.too_long)
        diagnostic_error(&session->diagnostics, p.page.place,
                         "written out, the program would pass the limit of %d MiB here",
                         LIMIT_SOURCE_BYTES >> 20);
    else
        sink_write(output, p.page.text.bytes, p.page.text.length);
    buffer_free(&p.page.text);
    VECTOR_FREE(&p.steps);
    table_free(&p.last_items);
    table_free(&p.hoisted);
}
