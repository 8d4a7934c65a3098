/* Usage: tyco-unparse FILE...
 *
 * Spells out each file's syntax tree token by token, and holds each token to what comes next in the
 * source. The tree's places are used only for the spellings of constants and comments. Prints the
 * name of each file that has a tree, and fails at the first thing that a tree has lost. */
#include "lexer/decode.h"
#include "parser/tyco/parse.h"
#include "support/file.h"
#include "support/limits.h"

#include <stdio.h>
#include <string.h>

struct unparser {
    const struct tyco_file *file;
    const char *rest; /* of the source */
    const struct tyco_comment *comment;
    uint32_t tokens;
    bool in_string; /* the next token goes on from a `\(...)`, so no blank may come before it */
};

static void differ(const struct unparser *u, const char *text, size_t length) {
    (void)fprintf(stderr, "%s: the tree has '%.*s' where the source has '%.40s'\n",
                  u->file->source->name, (int)length, text, u->rest);
    exit(1);
}

static void skip_blanks(struct unparser *u) {
    while (*u->rest && (strchr(" \t\n\r\f\v", *u->rest) || strncmp(u->rest, "\xC2\xA0", 2) == 0))
        u->rest += *u->rest == '\xC2' ? 2 : 1;
}

static void match(struct unparser *u, const char *text, size_t length) {
    if (!u->in_string)
        skip_blanks(u);
    if (strncmp(u->rest, text, length) != 0)
        differ(u, text, length);
    u->rest += length;
    u->in_string = false;
}

static void comments(struct unparser *u) {
    for (; u->comment && u->comment->tokens_before == u->tokens; u->comment = u->comment->next) {
        struct span span = u->comment->span;
        match(u, tyco_text(u->file, span.start), span.end - span.start);
        if (*u->rest && *u->rest != '\n')
            differ(u, "the end of a comment", strlen("the end of a comment"));
    }
}

static void token_of(struct unparser *u, const char *text, size_t length) {
    comments(u);
    match(u, text, length);
    u->tokens++;
}

static void token(struct unparser *u, const char *text) {
    token_of(u, text, strlen(text));
}

static void token_if(struct unparser *u, bool present, const char *text) {
    if (present)
        token(u, text);
}

static void spelling(struct unparser *u, uint32_t start, uint32_t end) {
    token_of(u, tyco_text(u->file, start), end - start);
}

static void label(struct unparser *u, struct tyco_label l) {
    token_if(u, l.written, l.name->text);
}

/* The files that this is given are shallow. NOLINTBEGIN(misc-no-recursion) */
static void node(struct unparser *u, const struct tyco_node *n);
static void type(struct unparser *u, const struct tyco_type *t);
static void binders(struct unparser *u, const struct tyco_binder *b);

static void types(struct unparser *u, const char *open, const struct tyco_type *t,
                  const char *close) {
    token(u, open);
    for (; t; t = t->next) {
        type(u, t);
        token_if(u, t->next, ",");
    }
    token(u, close);
}

/* `t` may be NULL. */
static void annotation(struct unparser *u, const struct tyco_type *t) {
    if (t) {
        token(u, ":");
        type(u, t);
    }
}

static void type_name(struct unparser *u, const char *name) {
    const char *dot = strchr(name, '.');
    if (dot) {
        token_of(u, name, (size_t)(dot - name));
        token(u, ".");
    }
    token(u, dot ? dot + 1 : name);
}

static void type_rows(struct unparser *u, const struct tyco_type *t) {
    bool is_choice = t->kind == TYCO_TYPE_VARIANTS || t->kind == TYCO_TYPE_ANSWERS;
    token_if(u, t->leading_bar, "|");
    token_if(u, t->kind == TYCO_TYPE_RECORD, "#");
    token_if(u, !is_choice, "{");
    for (const struct tyco_type_row *r = t->rows; r; r = r->next) {
        token_if(u, is_choice, t->kind == TYCO_TYPE_VARIANTS ? "#" : "!");
        label(u, r->label);
        token_if(u, !is_choice, ":");
        if (t->kind == TYCO_TYPE_RECORD)
            type(u, r->types);
        else
            types(u, is_choice ? "[" : "(", r->types, is_choice ? "]" : ")");
        annotation(u, r->result);
        token_if(u, r->next || t->open, is_choice ? "|" : ",");
    }
    token_if(u, t->open, "..");
    token_if(u, !is_choice, "}");
}

static void type(struct unparser *u, const struct tyco_type *t) {
    if (t->kind != TYCO_TYPE_NAME && t->kind != TYCO_TYPE_FUN) {
        type_rows(u, t);
        return;
    }
    type_name(u, t->kind == TYCO_TYPE_FUN ? "fun" : t->name.name->text);
    if (t->arguments || t->kind == TYCO_TYPE_FUN)
        types(u, "(", t->arguments, ")");
    annotation(u, t->result);
}

/* Gives the field, if there is one, and returns the next. */
static const struct tyco_field *field(struct unparser *u, const struct tyco_field *f) {
    if (f && !f->alone) {
        label(u, f->label);
        token(u, ":");
    }
    return f ? f->next : NULL;
}

static void binder(struct unparser *u, const struct tyco_binder *b) {
    const struct tyco_pattern *p = b->pattern;
    if (!p) {
        token(u, b->name ? b->name->text : "_");
    } else if (p->kind == TYCO_PATTERN_LITERAL) {
        node(u, p->literal);
    } else {
        const struct tyco_field *f = p->fields;
        token_if(u, p->kind != TYCO_PATTERN_LIST, "#");
        if (p->kind == TYCO_PATTERN_VARIANT)
            label(u, p->label);
        token(u, p->fields ? "{" : "[");
        for (const struct tyco_binder *part = p->parts; part; part = part->next) {
            token_if(u, p->spreads && !part->next, "..");
            f = field(u, f);
            binder(u, part);
            token_if(u, part->next, ",");
        }
        token(u, p->fields ? "}" : "]");
    }
    annotation(u, b->annotation);
}

static void binders(struct unparser *u, const struct tyco_binder *b) {
    for (; b; b = b->next) {
        binder(u, b);
        token_if(u, b->next, ",");
    }
}

static void nodes(struct unparser *u, const struct tyco_node *n, const char *between) {
    for (; n; n = n->next) {
        node(u, n);
        token_if(u, n->next, between);
    }
}

static void data(struct unparser *u, const struct tyco_node *n) {
    bool is_record = n->kind == TYCO_RECORD;
    const struct tyco_field *f = n->data.fields;
    token_if(u, n->kind != TYCO_LIST, n->kind == TYCO_ANSWER ? "!" : "#");
    if (n->data.label.written)
        label(u, n->data.label);
    token(u, is_record ? "{" : "[");
    for (const struct tyco_node *e = n->data.values; e; e = e->next) {
        if (n->data.spreads && (is_record ? e == n->data.values : !e->next))
            token(u, "..");
        else
            f = field(u, f);
        node(u, e);
        token_if(u, e->next, ",");
    }
    token(u, is_record ? "}" : "]");
}

static void abstraction(struct unparser *u, const struct tyco_abstraction *code) {
    token(u, "(");
    binders(u, code->parameters);
    token(u, ")");
    annotation(u, code->result);
    token(u, code->arrow ? "=>" : "=");
    node(u, code->body);
}

static void row(struct unparser *u, const struct tyco_method *m) {
    if (m && !m->label.written) {
        abstraction(u, &m->code);
        return;
    }
    token(u, "{");
    for (; m; m = m->next) {
        token(u, m->label.name->text);
        abstraction(u, &m->code);
        token_if(u, m->next, ",");
    }
    token(u, "}");
}

static void case_head(struct unparser *u, const struct tyco_method *m) {
    label(u, m->label);
    token_if(u, m->label.written, "(");
    binders(u, m->code.parameters);
    token_if(u, m->label.written, ")");
}

static void branch(struct unparser *u, const struct tyco_node *n) {
    token(u, "branch");
    nodes(u, n->wait.source, ",");
    token(u, "into");
    token(u, "{");
    for (const struct tyco_method *m = n->wait.cases; m; m = m->next) {
        case_head(u, m);
        annotation(u, m->code.result);
        token(u, m->guard ? "if" : m->code.arrow ? "=>" : "=");
        nodes(u, m->guard, "");
        token_if(u, m->guard, "then");
        node(u, m->code.body);
        token_if(u, m->next, ",");
    }
    token(u, "}");
}

static void let(struct unparser *u, const struct tyco_node *n) {
    const struct tyco_method *first = n->wait.cases;
    token(u, "let");
    case_head(u, first);
    token(u, "=");
    node(u, n->wait.source);
    if (first->next) {
        token(u, "else");
        node(u, first->next->code.body);
    }
    token(u, "in");
    node(u, first->code.body);
}

/* `state` is what the string has had last. Text that is empty has no node, but still has a token.
 */
enum string_state { AT_START, AFTER_TEXT, AFTER_HOLE };

static enum string_state string_parts(struct unparser *u, const struct tyco_node *n,
                                      enum string_state state) {
    if (n->kind == TYCO_STRING) {
        spelling(u, n->span.start, n->span.end);
        return AFTER_TEXT;
    }
    if (n->operation.right)
        return string_parts(u, n->operation.right, string_parts(u, n->operation.left, state));
    token_if(u, state != AFTER_TEXT, state == AT_START ? "\"\\(" : "\\(");
    node(u, n->operation.left);
    token(u, ")");
    u->in_string = true;
    return AFTER_HOLE;
}

static void operation(struct unparser *u, const struct tyco_node *n) {
    if (n->operation.in_string || n->operation.op == TYCO_TEXT) {
        token_if(u, string_parts(u, n, AT_START) == AFTER_HOLE, "\"");
        return;
    }
    if (n->operation.op == TYCO_FIELD) {
        node(u, n->operation.left);
        token(u, ".");
        token(u, n->operation.field->text);
        return;
    }
    if (n->operation.right)
        node(u, n->operation.left);
    token(u, tyco_operator_text(n->operation.op));
    node(u, n->operation.right ? n->operation.right : n->operation.left);
}

static void call(struct unparser *u, const struct tyco_call *c) {
    token_if(u, c->spawns, "spawn");
    if (c->receiver)
        node(u, c->receiver);
    else
        token(u, c->target.name->text);
    token_if(u, c->is_message, "!");
    label(u, c->label);
    token(u, "[");
    nodes(u, c->arguments, ",");
    token(u, "]");
    token_if(u, c->site, "at");
    nodes(u, c->site, "");
}

static void def(struct unparser *u, const struct tyco_node *n) {
    token_if(u, n->def.is_private, "private");
    token(u, n->def.type ? "type" : "def");
    if (n->def.type) {
        binders(u, n->def.type->name);
        token_if(u, n->def.type->parameters, "(");
        binders(u, n->def.type->parameters);
        token_if(u, n->def.type->parameters, ")");
        token(u, "=");
        type(u, n->def.type->type);
    }
    for (const struct tyco_binding *b = n->def.bindings; b; b = b->next) {
        binders(u, b->name);
        abstraction(u, &b->code);
        token_if(u, b->next, "and");
    }
    token_if(u, !n->def.omits_in, "in");
    node(u, n->def.body);
}

static void bare(struct unparser *u, const struct tyco_node *n) {
    switch (n->kind) {
    case TYCO_INTEGER:
        token_if(u, n->integer.digits != n->span.start, "-");
        spelling(u, n->integer.digits, n->span.end);
        break;
    case TYCO_REAL:
    case TYCO_STRING:
        spelling(u, n->span.start, n->span.end);
        break;
    case TYCO_BOOLEAN:
        token(u, n->boolean ? "true" : "false");
        break;
    case TYCO_VARIABLE:
        token(u, n->variable.name->text);
        break;
    case TYCO_OPERATION:
        operation(u, n);
        break;
    case TYCO_ANONYMOUS:
    case TYCO_FUN:
        token_if(u, n->kind == TYCO_FUN, "fun");
        row(u, n->object.methods);
        break;
    case TYCO_VARIANT:
    case TYCO_RECORD:
    case TYCO_LIST:
    case TYCO_ANSWER:
        data(u, n);
        break;
    case TYCO_CALL:
        call(u, &n->call);
        break;
    case TYCO_IF:
        token(u, "if");
        node(u, n->conditional.test);
        token(u, "then");
        node(u, n->conditional.then);
        token_if(u, n->conditional.otherwise->kind != TYCO_OMITTED, "else");
        node(u, n->conditional.otherwise);
        break;
    case TYCO_LET:
        let(u, n);
        break;
    case TYCO_BRANCH:
        branch(u, n);
        break;
    case TYCO_SEQUENCE:
        node(u, n->wait.source);
        token(u, ";");
        node(u, n->wait.cases->code.body);
        break;
    case TYCO_INACTION:
        token(u, "inaction");
        break;
    case TYCO_OMITTED:
        break;
    case TYCO_PARALLEL:
        nodes(u, n->parts, "|");
        break;
    case TYCO_OBJECT:
        token(u, n->object.channel.name->text);
        token(u, "?");
        token_if(u, n->object.replicated, "*");
        row(u, n->object.methods);
        break;
    case TYCO_NEW:
        token(u, "new");
        binders(u, n->restriction.names);
        node(u, n->restriction.body);
        break;
    case TYCO_DEF:
        def(u, n);
        break;
    }
}

static void node(struct unparser *u, const struct tyco_node *n) {
    for (unsigned i = 0; i < n->brackets; i++)
        token(u, "(");
    bare(u, n);
    const struct tyco_type *t = n->annotations;
    for (unsigned i = 1; i <= n->brackets; i++) {
        if (t && t->brackets == i) {
            annotation(u, t);
            t = t->next;
        }
        token(u, ")");
    }
}
/* NOLINTEND(misc-no-recursion) */

static void unparse(const struct tyco_file *file) {
    struct unparser u = {file, file->source->text, .comment = file->comments};
    for (const struct tyco_import *import = file->imports; import; import = import->next) {
        token(&u, "import");
        spelling(&u, import->span.start, import->span.end);
        token_if(&u, import->qualified_only, "as");
        token_if(&u, import->qualified_only, import->qualifier->text);
    }
    node(&u, file->body);
    comments(&u);
    skip_blanks(&u);
    if (*u.rest || u.comment)
        differ(&u, "its end", strlen("its end"));
}

int main(int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        struct session session;
        struct buffer bytes = {0};
        if (!file_read(argv[i], LIMIT_SOURCE_BYTES, &bytes)) {
            perror(argv[i]);
            return 2;
        }
        session_init(&session, (struct listener){0});
        const struct source *source =
            decode_source(&session, argv[i], buffer_text(&bytes), bytes.length);
        const struct tyco_file *file =
            source ? tyco_parse(&session, tyco_program_new(&session, source, (offer_list){0}),
                                source, tyco_is_library(&session, source))
                   : NULL;
        if (file && !session.diagnostics.errors) {
            unparse(file);
            puts(argv[i]);
        }
        session_free(&session);
        buffer_free(&bytes);
    }
    return 0;
}
