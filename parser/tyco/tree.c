/* Turns the scanner's tokens into the grammar's, and builds the tree in the session's arena.
 *
 * Some words mean something only in their place: `import`, `as`, `private`, `fun`, `spawn`, `at`,
 * and a qualifier before a dot. None is reserved, since in those places Core-TyCO 0.1 allows no
 * name. The tokens on either side tell them from names. */
#include "parser/tyco/tree.h"

#include "lexer/tyco/tokens.h"
#include "parser/tyco/parse.h"
#include "parser/tyco/recovery.h"
#include "support/file.h"

#include <string.h>

/* What qualifies the names from a file: "list" for "data/list.tyco". */
static const struct symbol *qualifier_of(struct tyco_tree *t, const struct symbol *path) {
    const char *base = file_base_name(path->text);
    return symbol_intern(&t->session->symbols, base, strcspn(base, "."));
}

static bool is_import(struct reader *r, int distance) {
    return reader_is_word(r, distance, "import") && reader_kind(r, distance + 1) == TOKEN_STRING &&
           !reader_peek(r, distance).depth;
}

static bool is_private(struct reader *r) {
    return reader_is_word(r, 0, "private") && reader_kind(r, 1) == TYCO_TOKEN_DEF &&
           reader_kind(r, -1) != TYCO_TOKEN_NEW && reader_kind(r, -1) != ',';
}

static bool is_qualified(struct reader *r, const struct tyco_tree *tree) {
    struct token first = reader_peek(r, 0), dot = reader_peek(r, 1), last = reader_peek(r, 2);
    return dot.kind == TOKEN_FOREIGN && *scan_text(&r->scan, dot.span.start) == '.' &&
           last.kind == TOKEN_NAME && last.span.start == first.span.end + 1 &&
           reader_kind(r, 3) == '[' && table_get(&tree->qualifiers, first.symbol->id).number;
}

/* Elsewhere one name follows another only where the first is being bound, or ends a library's
 * definition before `private def`. */
static bool is_spawn(struct reader *r, bool is_bound) {
    return reader_is_word(r, 0, "spawn") && reader_kind(r, 1) == TOKEN_NAME && !is_bound &&
           !(reader_is_word(r, -1, "as") && is_import(r, -3)) &&
           reader_kind(r, 2) != TYCO_TOKEN_DEF;
}

static bool is_channel(struct reader *r) {
    return reader_kind(r, 1) == '!' || reader_kind(r, 1) == '?';
}

/* Whether the current token is one of the names after a `new`. */
static bool is_bound_by_new(struct reader *r, struct tyco_tree *tree) {
    int before = reader_kind(r, -1);
    bool is_bound = before == TYCO_TOKEN_NEW ||
                    (before == ',' && tree->last_new_name && tree->last_new_name + 2 == r->current);
    if (is_bound)
        tree->last_new_name = r->current;
    return is_bound;
}

/* The kind of the current token, which is a name to the scanner. */
static int kind_of_word(struct reader *r, const struct symbol *word, bool is_bound) {
    switch (word->text[0]) {
    case 'a':
        if (reader_is_word(r, 0, "at") && reader_kind(r, -1) == ']' && !is_channel(r))
            return TYCO_TOKEN_AT;
        return reader_is_word(r, 0, "as") && is_import(r, -2) && reader_kind(r, 1) == TOKEN_NAME
                   ? TYCO_TOKEN_AS
                   : TOKEN_NAME;
    case 'f':
        return reader_is_word(r, 0, "fun") && reader_kind(r, 1) == '(' ? TYCO_TOKEN_FUN
                                                                       : TOKEN_NAME;
    case 'i':
        return is_import(r, 0) ? TYCO_TOKEN_IMPORT : TOKEN_NAME;
    case 'p':
        return is_private(r) ? TYCO_TOKEN_PRIVATE : TOKEN_NAME;
    case 's':
        return is_spawn(r, is_bound) ? TYCO_TOKEN_SPAWN : TOKEN_NAME;
    default:
        return TOKEN_NAME;
    }
}

/* The next token, with those words told from names, and a qualified name as one. */
static struct token next_token(struct reader *r, struct tyco_tree *tree) {
    struct token token = reader_next(r);
    if (token.kind == TYCO_TOKEN_AND && reader_kind(r, 1) == TOKEN_NAME && reader_kind(r, 2) == '(')
        token.kind = TYCO_TOKEN_AND_BINDING;
    if (token.kind != TOKEN_NAME)
        return token;
    token.kind = kind_of_word(r, token.symbol, is_bound_by_new(r, tree));
    if (token.kind == TOKEN_NAME && tree->qualifiers.count && is_qualified(r, tree)) {
        reader_next(r);
        token.span.end = reader_next(r).span.end;
        token.symbol = symbol_intern(&tree->session->symbols, scan_text(&r->scan, token.span.start),
                                     token.span.end - token.span.start);
    }
    /* The parser reads a token ahead, so the qualifier must be known before the import is reduced.
     */
    if (token.kind == TYCO_TOKEN_IMPORT || token.kind == TYCO_TOKEN_AS)
        table_at(&tree->qualifiers, qualifier_of(tree, reader_peek(r, 1).symbol)->id)->number =
            true;
    return token;
}

/* Between two tokens there are only blanks and comments, and a comment ends with its line. */
static void keep_comments(struct tyco_tree *t, struct span gap) {
    const struct source *source = t->file->source;
    for (uint32_t at = gap.start; at < gap.end; at++) {
        const char *text = source->text + (at - source->base);
        if (*text != '-' && *text != '#')
            continue;
        struct tyco_comment *comment = ARENA_NEW(&t->session->arena, struct tyco_comment);
        const char *end = memchr(text, '\n', gap.end - at);
        comment->span = (struct span){at, end ? at + (uint32_t)(end - text) : gap.end};
        comment->tokens_before = t->tokens;
        *t->comments_end = comment;
        t->comments_end = &comment->next;
        at = comment->span.end;
    }
}

struct token tyco_tree_token(struct reader *r, struct tyco_tree *t) {
    struct token token = next_token(r, t);
    const struct source *source = t->file->source;
    uint32_t start = token.kind == TOKEN_END ? source->base + source->length : token.span.start;
    keep_comments(t, (struct span){t->tokens_end, start});
    t->tokens_end = token.kind == TOKEN_END ? start : token.span.end;
    t->tokens++;
    return token;
}

struct tyco_import *tyco_tree_import(struct tyco_tree *t, struct span word,
                                     const struct symbol *name, struct span span,
                                     const struct symbol *alias) {
    struct tyco_import *import = ARENA_NEW(&t->session->arena, struct tyco_import);
    *import = (struct tyco_import){.name = name,
                                   .qualifier = alias ? alias : qualifier_of(t, name),
                                   .word = word,
                                   .span = span,
                                   .qualified_only = alias != NULL};
    return import;
}

struct tyco_binder *tyco_tree_binder(struct tyco_tree *t, const struct symbol *name,
                                     struct span span) {
    struct tyco_binder *binder = ARENA_NEW(&t->session->arena, struct tyco_binder);
    *binder = (struct tyco_binder){.name = name, .span = span, .id = t->program->id_count++};
    return binder;
}

struct tyco_label tyco_tree_label(struct tyco_tree *t, const struct symbol *name,
                                  struct span span) {
    return (struct tyco_label){.name = name ? name : t->val, .span = span, .written = name != NULL};
}

struct tyco_method *tyco_tree_method(struct tyco_tree *t, struct tyco_label label,
                                     struct tyco_abstraction code) {
    struct tyco_method *method = ARENA_NEW(&t->session->arena, struct tyco_method);
    code.id = t->program->id_count++;
    *method = (struct tyco_method){.label = label, .code = code};
    return method;
}

struct tyco_binding *tyco_tree_binding(struct tyco_tree *t, const struct tyco_binder *name,
                                       struct tyco_abstraction code) {
    struct tyco_binding *binding = ARENA_NEW(&t->session->arena, struct tyco_binding);
    code.id = t->program->id_count++;
    *binding = (struct tyco_binding){.name = name, .code = code};
    return binding;
}

struct tyco_node *tyco_tree_node(struct tyco_tree *t, const struct tyco_node *node) {
    struct tyco_node *n = ARENA_NEW(&t->session->arena, struct tyco_node);
    *n = *node;
    n->id = t->program->id_count++;
    n->outer = n->span;
    return n;
}

/* The part is NULL where it has a syntax error. */
static void include(struct tyco_node *whole, const struct tyco_node *part) {
    whole->expands |= part && part->expands;
    whole->waits |= part && part->waits;
}

struct tyco_node *tyco_tree_expression(struct tyco_node *e) {
    e->is_expression = true;
    if (e->kind == TYCO_OPERATION) {
        include(e, e->operation.left);
        include(e, e->operation.right);
    } else if (e->kind == TYCO_VARIANT || e->kind == TYCO_LIST) {
        for (const struct tyco_node *value = e->data.values; value; value = value->next)
            include(e, value);
    } else if (e->kind == TYCO_IF) {
        e->waits = e->conditional.otherwise->kind == TYCO_OMITTED;
        include(e, e->conditional.test);
        include(e, e->conditional.then);
        include(e, e->conditional.otherwise);
    } else if (e->kind == TYCO_LET) {
        e->waits = e->wait.cases->code.parameters->next != NULL;
        include(e, e->wait.source);
        include(e, e->wait.cases->code.body);
    } else {
        e->waits = e->kind >= TYCO_CALL;
    }
    e->expands |= e->waits || tyco_is_object_value(e);
    return e;
}

/* `seen` maps each name so far to the span of its first occurrence. */
static void check_unique(struct tyco_tree *t, struct table *seen, const struct symbol *name,
                         const struct span *span, const char *role, const char *list) {
    union table_value *first = table_at(seen, name->id);
    if (!first->pointer) {
        first->pointer = (void *)span;
        return;
    }
    struct diagnostics *d = &t->session->diagnostics;
    diagnostic_error(d, *span, "the %s '%s' appears twice in this %s", role, name->text, list);
    diagnostic_note(d, *(const struct span *)first->pointer, "the first '%s' is here", name->text);
}

void tyco_tree_check_methods(struct tyco_tree *t, const struct tyco_method *methods) {
    struct table seen = {0};
    for (const struct tyco_method *m = methods; m; m = m->next)
        if (m->label.written)
            check_unique(t, &seen, m->label.name, &m->label.span, "label", "row of methods");
    table_free(&seen);
}

void tyco_tree_check_parameters(struct tyco_tree *t, const struct tyco_binder *parameters) {
    struct table seen = {0};
    for (const struct tyco_binder *p = parameters; p; p = p->next)
        if (p->name)
            check_unique(t, &seen, p->name, &p->span, "parameter", "list");
    table_free(&seen);
}

void tyco_tree_check_bindings(struct tyco_tree *t, const struct tyco_binding *bindings) {
    struct table seen = {0};
    for (const struct tyco_binding *b = bindings; b; b = b->next)
        if (b->name)
            check_unique(t, &seen, b->name->name, &b->name->span, "definition", "'def'");
    table_free(&seen);
}

static void refuse_value(struct tyco_tree *t, enum tyco_kind kind, const struct tyco_node *source) {
    struct diagnostics *d = &t->session->diagnostics;
    const char *name = source->kind == TYCO_VARIABLE ? source->variable.name->text : "v";
    if (kind == TYCO_SEQUENCE)
        diagnostic_error(d, source->span,
                         "';' waits for a call, but this is a value; write ',' between values");
    else if (kind == TYCO_BRANCH)
        diagnostic_error(d, source->span,
                         "'branch' waits for a call, but this is a value; open a variant or a "
                         "list with '%s![]'",
                         name);
    else
        diagnostic_error(d, source->span,
                         "'let' has several names, but this is one value; open a tuple with "
                         "'%s![]'",
                         name);
    t->refused = true;
}

struct tyco_node *tyco_tree_wait(struct tyco_tree *t, enum tyco_kind kind, struct span span,
                                 const struct tyco_node *source, const struct tyco_method *cases) {
    struct tyco_node *wait =
        tyco_tree_node(t, &(struct tyco_node){.kind = kind, .span = span, .wait = {source, cases}});
    if (tyco_source_of(wait) == TYCO_NAMES && (kind != TYCO_LET || cases->code.parameters->next))
        refuse_value(t, kind, source);
    return wait;
}

struct tyco_node *tyco_tree_piece(struct tyco_tree *t, const struct symbol *text,
                                  struct span span) {
    struct tyco_node piece = {.kind = TYCO_STRING, .span = span, .string = text};
    return text->length ? tyco_tree_expression(tyco_tree_node(t, &piece)) : NULL;
}

struct tyco_node *tyco_tree_join(struct tyco_tree *t, struct span span, struct tyco_node *left,
                                 struct tyco_node *right) {
    struct tyco_node both = {.kind = TYCO_OPERATION,
                             .span = span,
                             .operation = {TYCO_CONCATENATE, span, left, right, .in_string = true}};
    if (left && right)
        return tyco_tree_expression(tyco_tree_node(t, &both));
    struct tyco_node *only = left ? left : right;
    only->span = only->outer = span;
    return only;
}

static const struct tyco_binder *predefine(struct tyco_tree *t, const char *name,
                                           struct span span) {
    struct tyco_binder *binder = tyco_tree_binder(t, symbol_of(&t->session->symbols, name), span);
    binder->predefined = true;
    return binder;
}

struct tyco_program *tyco_program_new(struct session *session, const struct source *main,
                                      offer_list offers) {
    struct tyco_program *program = ARENA_NEW(&session->arena, struct tyco_program);
    struct tyco_tree t = {.session = session, .program = program};
    program->id_count = 1;
    program->io = predefine(&t, "io", (struct span){main->base, main->base});
    program->offers = offers;
    program->offered = ARENA_ARRAY(&session->arena, const struct tyco_binder *, offers.count);
    for (size_t i = 0; i < offers.count; i++)
        program->offered[i] = predefine(&t, offers.items[i].name, program->io->span);
    return program;
}

const struct tyco_file *tyco_primitives(struct session *session, struct tyco_program *program,
                                        struct span span) {
    if (program->primitives)
        return program->primitives;
    struct tyco_tree t = {.session = session, .program = program};
    struct tyco_node def = {.kind = TYCO_DEF, .span = span};
    def.def.body = tyco_tree_node(&t, &(struct tyco_node){.kind = TYCO_OMITTED, .span = span});
    for (enum primitive primitive = 0; primitive < PRIMITIVE_COUNT; primitive++) {
        if (primitive == PRIMITIVE_host_call)
            continue;
        struct tyco_binding *binding = tyco_tree_binding(
            &t, predefine(&t, primitive_info(primitive)->name, span), (struct tyco_abstraction){0});
        binding->primitive = primitive;
        binding->next = def.def.bindings;
        def.def.bindings = binding;
    }
    struct tyco_file *file = ARENA_NEW(&session->arena, struct tyco_file);
    file->body = tyco_tree_node(&t, &def);
    return program->primitives = file;
}

/* Returns the state in which the parse ended. It has no file unless the tree is whole. */
static struct tyco_tree parse(struct session *session, struct tyco_program *program,
                              const struct source *source, bool is_library) {
    struct reader reader;
    struct tyco_tree t = {.session = session,
                          .program = program,
                          .file = ARENA_NEW(&session->arena, struct tyco_file),
                          .val = symbol_of(&session->symbols, "val"),
                          .layout = {.session = session, .source = source},
                          .tokens_end = source->base,
                          .first_fault = UINT32_MAX};
    t.file->source = source;
    t.comments_end = &t.file->comments;
    reader_init(&reader, &tyco_scanner, session, source);
    if (is_library)
        tyco_recover_as_library(&reader);
    bool ended;
    do {
        t.library_due = is_library;
        ended = tyco_tree_parse(&reader, &t);
    } while (!ended && reader_restart(&reader));
    if (ended && reader_is_whole(&reader) && !t.refused)
        tyco_layout_warn(&t.layout);
    else
        t.file = NULL;
    tyco_layout_free(&t.layout);
    table_free(&t.qualifiers);
    reader_free(&reader);
    return t;
}

struct tyco_file *tyco_parse(struct session *session, struct tyco_program *program,
                             const struct source *source, bool is_library) {
    return parse(session, program, source, is_library).file;
}

/* A program that lacks an `in` also ends inside a definition, so the parser must decide. A file
 * with syntax errors is a library only if it has no process of its own, and reading it as a library
 * gets as far as reading it as a program. */
static bool parses_as_library(struct session *session, const struct source *source) {
    struct diagnostics before = session->diagnostics;
    struct tyco_program *program = tyco_program_new(session, source, (offer_list){0});
    struct tyco_tree library = parse(session, program, source, true);
    session->diagnostics = before;
    if (library.first_fault == UINT32_MAX)
        return true;
    return !library.stray_process &&
           library.first_fault >= parse(session, program, source, false).first_fault;
}

/* Most programs are told quickly, by a token that is past the `in` of every `def` and `let`. */
bool tyco_is_library(struct session *session, const struct source *source) {
    struct diagnostics audible = session->diagnostics;
    struct reader r;
    session->diagnostics.listener.hear = NULL;
    reader_init(&r, &tyco_scanner, session, source);
    bool defines = false;
    int kind;
    for (long open = 0; (kind = reader_next(&r).kind) != TOKEN_END;) {
        bool in_import = is_import(&r, 0) || is_import(&r, -1) ||
                         (is_import(&r, -2) && reader_is_word(&r, 0, "as")) ||
                         (is_import(&r, -3) && reader_is_word(&r, -1, "as"));
        if (!open && kind != TYCO_TOKEN_DEF && !in_import && !is_private(&r))
            break;
        defines |= kind == TYCO_TOKEN_DEF;
        open += (kind == TYCO_TOKEN_DEF || kind == TYCO_TOKEN_LET) - (kind == TYCO_TOKEN_IN);
    }
    reader_free(&r);
    bool is_library = defines && kind == TOKEN_END && parses_as_library(session, source);
    session->diagnostics = audible;
    return is_library;
}
