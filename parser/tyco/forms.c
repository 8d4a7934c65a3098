/* Finds the forms that are out of place. Each rule looks at one node, and at the role that the walk
 * gives it. */
#include "parser/tyco/forms.h"

#include <stdlib.h>
#include <string.h>

/* What has no end that could be waited for, in words. NULL for any other node. */
static const char *endless(const struct tyco_node *n) {
    return n->kind == TYCO_PARALLEL && !n->is_expression ? "processes side by side"
           : n->kind == TYCO_OBJECT                      ? "an object"
           : n->kind == TYCO_NEW                         ? "'new'"
           : n->kind == TYCO_DEF                         ? "'def'"
                                                         : NULL;
}

static bool can_answer(struct diagnostics *d, const struct tyco_node *n) {
    if (endless(n)) {
        diagnostic_error(d, n->span,
                         "';' can't wait for %s, only for calls, 'if', 'let', 'branch' and ';'; "
                         "write '|' to go on without waiting",
                         endless(n));
        return false;
    }
    bool can = true;
    for (const struct tyco_method *m = tyco_is_wait(n) ? n->wait.cases : NULL; m; m = m->next) {
        if (m->code.arrow) {
            diagnostic_error(d, m->label.span,
                             "a case of a 'branch' that is waited for takes '=', not '=>'");
            can = false;
        }
    }
    return can;
}

/* Only a plain answer of one value can be an operand. */
static bool check_operand(struct diagnostics *d, const struct tyco_node *e) {
    if (e->kind != TYCO_ANSWER)
        return true;
    const char *label = e->data.label.name->text;
    bool is_plain = strcmp(label, "val") == 0;
    if (is_plain && e->data.values && !e->data.values->next)
        return true;
    if (is_plain)
        diagnostic_error(d, e->span,
                         "one value is needed here, and nothing awaits an answer; a tuple is "
                         "written '#[...]'");
    else
        diagnostic_error(d, e->span,
                         "a value is needed here, and nothing awaits an answer; write '#%s[...]' "
                         "for a variant, or 'not %s[...]' to negate a call",
                         label, label);
    return false;
}

static bool check_role(struct diagnostics *d, struct tyco_visit v) {
    bool fine = !tyco_is_shortcut(v.node) || check_operand(d, v.node->operation.right);
    if (v.role == TYCO_ANSWERS)
        return can_answer(d, v.node) && fine;
    return (v.role != TYCO_OPERAND || check_operand(d, v.node)) && fine;
}

bool tyco_check_waits(struct session *session, const struct tyco_program *program) {
    bool fine = true;
    struct tyco_walk w;
    for (const struct tyco_file *file = program->files; file; file = file->next)
        for (tyco_walk_start(&w, file); tyco_walk_next(&w);)
            fine &= check_role(&session->diagnostics, w.at);
    return fine;
}

struct extension {
    const char *name;
    struct span span;
};

struct extensions {
    const struct tyco_file *file;
    bool is_library;
    VECTOR(struct extension) first_uses;
};

static void note(struct extensions *x, const char *name, struct span span) {
    VECTOR_EACH (use, &x->first_uses) {
        if (strcmp(use->name, name) == 0) {
            if (span.start < use->span.start)
                use->span = span;
            return;
        }
    }
    VECTOR_PUSH(&x->first_uses, {name, span});
}

static void note_word(struct extensions *x, const char *name, uint32_t start, const char *word) {
    note(x, name, (struct span){start, start + (uint32_t)strlen(word)});
}

static void note_integer(struct extensions *x, struct span digits) {
    const char *text = tyco_text(x->file, digits.start);
    size_t length = digits.end - digits.start;
    int second = length > 1 ? text[1] : 0;
    const char *name = text[0] == '\''                  ? "a character in single quotes"
                       : second == 'x' || second == 'X' ? "a hexadecimal integer"
                       : second == 'b' || second == 'B' ? "a binary integer"
                       : memchr(text, '_', length)      ? "'_' in an integer"
                                                        : NULL;
    if (name)
        note(x, name, digits);
}

static void note_escapes(struct extensions *x, struct span string) {
    for (uint32_t at = string.start; at < string.end; at++) {
        const char *text = tyco_text(x->file, at);
        if (text[0] != '\\')
            continue;
        if (text[1] == 'x' || text[1] == 'u')
            note_word(x, text[1] == 'x' ? "the escape '\\x'" : "the escape '\\u'", at, "\\x");
        at++;
    }
}

/* `type` may be NULL. */
static void note_annotation(struct extensions *x, const struct tyco_type *type) {
    if (type)
        note(x, "a type annotation", type->span);
}

static void note_label(struct extensions *x, struct tyco_label label) {
    if (label.reserved)
        note(x, "a reserved word as a label", label.span);
}

static void note_binders(struct extensions *x, const struct tyco_binder *binders) {
    for (const struct tyco_binder *b = binders; b; b = b->next) {
        if (b->pattern)
            note(x, "a pattern", b->span);
        note_annotation(x, b->annotation);
    }
}

static void note_code(struct extensions *x, const struct tyco_abstraction *code) {
    note_binders(x, code->parameters);
    note_annotation(x, code->result);
    if (code->arrow)
        note_word(x, "'=>'", code->arrow, "=>");
}

static void note_match(struct extensions *x, const struct tyco_node *n) {
    const struct tyco_method *first = n->wait.cases;
    if (n->kind == TYCO_LET) {
        if (first->label.written)
            note(x, "'let' with a label", first->label.span);
        if (first->next)
            note(x, "'let' with an 'else'", first->next->label.span);
        return;
    }
    bool on_label = tyco_is_on_label(n);
    struct table seen = {0};
    for (const struct tyco_method *m = first; m; m = m->next) {
        if (!m->label.written)
            note(x, on_label ? "the case '_'" : "a case on a value", m->label.span);
        else if (table_at(&seen, m->label.name->id)->number++)
            note(x, "a second case with one label", m->label.span);
        if (m->guard)
            note(x, "a guard", m->guard->outer);
    }
    table_free(&seen);
}

static void note_wait(struct extensions *x, struct tyco_visit v) {
    const struct tyco_node *n = v.node;
    const struct tyco_method *cases = n->wait.cases;
    struct span source = tyco_source_span(n);
    if (n->kind == TYCO_SEQUENCE)
        note(x, "';'", cases->label.span);
    if (n->kind == TYCO_SEQUENCE && cases->code.body->kind == TYCO_OMITTED)
        note(x, "';' with nothing after it", cases->label.span);
    if (n->kind == TYCO_LET && n->is_expression)
        note_word(x, "'let' as an expression", n->span.start, "let");
    if (n->kind == TYCO_BRANCH && n->is_expression && cases)
        note_word(x, "'branch' as an expression", n->span.start, "branch");
    if (tyco_is_match(n))
        note_match(x, n);
    if (!tyco_is_computed(v) &&
        (tyco_source_of(n) != TYCO_CALLS || source.start != n->wait.source->span.start))
        note(x,
             n->kind == TYCO_LET      ? "'let' of an expression"
             : n->kind == TYCO_BRANCH ? "'branch' on an expression"
                                      : "';' after brackets",
             source);
}

static void note_def(struct extensions *x, const struct tyco_node *n) {
    const struct tyco_node *next = n->def.body;
    if (n->def.type)
        note_word(x, "'type'", n->span.start, "type");
    else if (n->def.omits_in && !x->is_library && next->def.bindings)
        note_word(x, "'def' with no 'in' before it", next->span.start, "def");
    for (const struct tyco_binding *b = n->def.bindings; b; b = b->next)
        note_code(x, &b->code);
}

static void note_node(struct extensions *x, struct tyco_visit v) {
    const struct tyco_node *n = v.node;
    note_annotation(x, n->annotations);
    switch (n->kind) {
    case TYCO_INTEGER:
        note_integer(x, (struct span){n->integer.digits, n->span.end});
        break;
    case TYCO_REAL:
        note(x, "a float", n->span);
        break;
    case TYCO_STRING:
        note_escapes(x, n->span);
        break;
    case TYCO_OPERATION:
        if (n->operation.op == TYCO_TEXT)
            note_word(x, "'\\(...)' in a string", n->operation.span.start, "\\(");
        if (n->operation.op == TYCO_FIELD)
            note(x, "a name after '.'", n->operation.span);
        break;
    case TYCO_ANONYMOUS:
        note(x, "an object as a value", n->span);
        break;
    case TYCO_FUN:
        note_word(x, "'fun'", n->span.start, "fun");
        break;
    case TYCO_VARIANT:
        note(x, n->data.label.written ? "a variant" : "a tuple", n->span);
        break;
    case TYCO_RECORD:
        note(x, "a record", n->span);
        break;
    case TYCO_LIST:
        note(x, n->data.spreads ? "a list with '..'" : "a list in square brackets", n->span);
        break;
    case TYCO_ANSWER:
        note(x, "an answer with '!'", n->span);
        break;
    case TYCO_CALL:
        note_label(x, n->call.label);
        if (n->call.receiver)
            note(x, "a message to an expression", n->call.receiver->outer);
        if (n->call.spawns)
            note_word(x, "'spawn'", n->span.start, "spawn");
        if (v.role == TYCO_OPERAND)
            note(x, "a call in an expression", n->span);
        break;
    case TYCO_IF:
        if (n->is_expression)
            note_word(x, "'if' as an expression", n->span.start, "if");
        break;
    case TYCO_LET:
    case TYCO_BRANCH:
    case TYCO_SEQUENCE:
        note_wait(x, v);
        break;
    case TYCO_OBJECT:
        if (n->object.replicated)
            note(x, "'?*'", n->object.sign);
        break;
    case TYCO_PARALLEL:
        if (n->is_expression)
            note_word(x, "'|' in an expression", n->parts->next->separator, "|");
        break;
    case TYCO_NEW:
        note_binders(x, n->restriction.names);
        break;
    case TYCO_DEF:
        note_def(x, n);
        break;
    default:
        break;
    }
    for (const struct tyco_method *m = tyco_methods_of(n); m; m = m->next) {
        note_label(x, m->label);
        note_code(x, &m->code);
    }
}

static int by_place(const void *left, const void *right) {
    const struct extension *a = left, *b = right;
    if (a->span.start == b->span.start)
        return strcmp(a->name, b->name);
    return a->span.start < b->span.start ? -1 : 1;
}

void tyco_report_extension(struct session *session, const char *name, struct span span) {
    diagnostic_error(&session->diagnostics, span, "%s is not in Core-TyCO, which --core asks for",
                     name);
}

bool tyco_check_core(struct session *session, const struct tyco_program *program) {
    struct extensions x = {.file = program->main, .is_library = program->is_library};
    struct tyco_walk w;
    if (program->is_library)
        note(&x, "a library, with no process to run,", program->io->span);
    for (const struct tyco_import *import = x.file->imports; import; import = import->next) {
        note(&x, "'import'", import->word);
        note_escapes(&x, import->span);
    }
    for (tyco_walk_start(&w, x.file); tyco_walk_next(&w);)
        note_node(&x, w.at);
    if (x.first_uses.count > 1)
        qsort(x.first_uses.items, x.first_uses.count, sizeof *x.first_uses.items, by_place);
    VECTOR_EACH (use, &x.first_uses)
        tyco_report_extension(session, use->name, use->span);
    bool is_core = x.first_uses.count == 0;
    VECTOR_FREE(&x.first_uses);
    return is_core;
}
