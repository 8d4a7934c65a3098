/* Builds the syntax tree in the session's arena, and reports what the grammar alone lets pass. */
#include "parser/tyco/tree.h"

#include "lexer/tyco/tokens.h"
#include "parser/tyco/cases.h"
#include "parser/tyco/parse.h"
#include "parser/tyco/recovery.h"

#include <string.h>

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
    struct token token = tyco_words_next(r, &t->words);
    if (token.kind == TYCO_TOKEN_RECEIVER)
        return token;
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
                                   .qualifier = alias ? alias : tyco_qualifier_of(t->session, name),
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
    if (code.body && !code.arrow && t->first_fault == UINT32_MAX)
        tyco_layout_check_binding(&t->layout, binding);
    return binding;
}

struct tyco_node *tyco_tree_node(struct tyco_tree *t, const struct tyco_node *node) {
    struct tyco_node *n = ARENA_NEW(&t->session->arena, struct tyco_node);
    *n = *node;
    n->id = t->program->id_count++;
    n->outer = n->span;
    return n;
}

struct tyco_binder *tyco_tree_pattern(struct tyco_tree *t, struct span span,
                                      struct tyco_pattern pattern) {
    struct tyco_pattern *copy = ARENA_NEW(&t->session->arena, struct tyco_pattern);
    struct tyco_binder *binder = tyco_tree_binder(t, NULL, span);
    *copy = pattern;
    binder->pattern = copy;
    return binder;
}

struct tyco_field *tyco_tree_field(struct tyco_tree *t, struct tyco_label label, bool alone) {
    struct tyco_field *field = ARENA_NEW(&t->session->arena, struct tyco_field);
    *field = (struct tyco_field){.label = label, .alone = alone};
    return field;
}

struct tyco_type_row *tyco_tree_type_row(struct tyco_tree *t, struct tyco_type_row row) {
    struct tyco_type_row *copy = ARENA_NEW(&t->session->arena, struct tyco_type_row);
    *copy = row;
    return copy;
}

struct tyco_node *tyco_tree_declare(struct tyco_tree *t, struct span span,
                                    struct tyco_type_declaration declaration) {
    struct tyco_type_declaration *copy =
        ARENA_NEW(&t->session->arena, struct tyco_type_declaration);
    *copy = declaration;
    tyco_tree_check_parameters(t, declaration.parameters);
    return tyco_tree_node(t, &(struct tyco_node){.kind = TYCO_DEF, .span = span, .def.type = copy});
}

const struct symbol *tyco_tree_qualified(struct tyco_tree *t, const struct symbol *qualifier,
                                         const struct symbol *name) {
    struct buffer text = {0};
    buffer_format(&text, "%s.%s", qualifier->text, name->text);
    const struct symbol *whole = symbol_of(&t->session->symbols, buffer_text(&text));
    buffer_free(&text);
    return whole;
}

/* A type holds no expression, so nothing is annotated between two annotations of one node. */
void tyco_tree_annotate(struct tyco_tree *t, struct tyco_node *e, struct tyco_type *type) {
    type->brackets = e->brackets;
    if (e->annotations)
        t->last_annotation->next = type;
    else
        e->annotations = type;
    t->last_annotation = type;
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
    } else if (e->kind >= TYCO_VARIANT && e->kind <= TYCO_LIST) {
        for (const struct tyco_node *value = e->data.values; value; value = value->next)
            include(e, value);
    } else if (e->kind == TYCO_IF) {
        e->waits = e->conditional.otherwise->kind == TYCO_OMITTED;
        include(e, e->conditional.test);
        include(e, e->conditional.then);
        include(e, e->conditional.otherwise);
    } else if (e->kind == TYCO_LET) {
        e->waits = tyco_is_match(e) || e->wait.cases->code.parameters->next;
        include(e, e->wait.source);
        include(e, e->wait.cases->code.body);
    } else {
        e->waits = e->kind >= TYCO_CALL;
    }
    e->expands |= e->waits || tyco_is_object_value(e);
    return e;
}

/* `seen` maps each name so far to the span of its first occurrence. */
static bool check_unique(struct tyco_tree *t, struct table *seen, const struct symbol *name,
                         const struct span *span, const char *role, const char *list) {
    union table_value *first = table_at(seen, name->id);
    if (!first->pointer) {
        first->pointer = (void *)span;
        return true;
    }
    struct diagnostics *d = &t->session->diagnostics;
    diagnostic_error(d, *span, "the %s '%s' appears twice in this %s", role, name->text, list);
    diagnostic_note(d, *(const struct span *)first->pointer, "the first '%s' is here", name->text);
    return false;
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
    tyco_binder_list all = {0};
    tyco_binders(&all, parameters);
    bool has_patterns = tyco_has_pattern(parameters);
    VECTOR_EACH (p, &all)
        if ((*p)->name)
            check_unique(t, &seen, (*p)->name, &(*p)->span, has_patterns ? "name" : "parameter",
                         has_patterns ? "pattern" : "list");
    VECTOR_FREE(&all);
    table_free(&seen);
}

void tyco_tree_check_bindings(struct tyco_tree *t, const struct tyco_binding *bindings) {
    struct table seen = {0};
    for (const struct tyco_binding *b = bindings; b; b = b->next)
        if (b->name)
            check_unique(t, &seen, b->name->name, &b->name->span, "definition", "'def'");
    table_free(&seen);
}

void tyco_tree_check_fields(struct tyco_tree *t, const struct tyco_field *fields) {
    struct table seen = {0};
    for (const struct tyco_field *f = fields; f; f = f->next)
        t->refused |= !check_unique(t, &seen, f->label.name, &f->label.span, "field", "record");
    table_free(&seen);
}

struct tyco_type *tyco_tree_type(struct tyco_tree *t, struct tyco_type type) {
    struct tyco_type *copy = ARENA_NEW(&t->session->arena, struct tyco_type);
    const char *role = type.kind == TYCO_TYPE_RECORD ? "field" : "label";
    struct table seen = {0};
    *copy = type;
    for (const struct tyco_type_row *row = type.rows; row; row = row->next)
        t->refused |= !check_unique(t, &seen, row->label.name, &row->label.span, role, "type");
    table_free(&seen);
    return copy;
}

struct tyco_node *tyco_tree_wait(struct tyco_tree *t, enum tyco_kind kind, struct span span,
                                 const struct tyco_node *source, const struct tyco_method *cases) {
    struct diagnostics *d = &t->session->diagnostics;
    struct tyco_node *wait = tyco_tree_node(
        t, &(struct tyco_node){.kind = kind, .span = span, .wait = {source, .cases = cases}});
    wait->wait.is_match = tyco_cases_match(wait);
    /* A recovery leaves cases that nobody wrote. */
    if (t->last_fault >= span.start && t->first_fault != UINT32_MAX)
        return wait;
    size_t errors = d->errors;
    tyco_cases_check(d, wait);
    t->refused |= d->errors != errors;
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
        if (primitive_has(primitive, TRAIT_UNNAMED))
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
    tyco_words_init(&t.words, session, source);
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
    tyco_words_free(&t.words);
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
        bool in_import = tyco_is_import(&r, 0) || tyco_is_import(&r, -1) ||
                         (tyco_is_import(&r, -2) && reader_is_word(&r, 0, "as")) ||
                         (tyco_is_import(&r, -3) && reader_is_word(&r, -1, "as"));
        bool is_def = tyco_starts_definition(&r, 0);
        if (!open && !is_def && !in_import && !tyco_is_private(&r, 0))
            break;
        defines |= is_def;
        open += (is_def || kind == TYCO_TOKEN_LET) - (kind == TYCO_TOKEN_IN);
    }
    reader_free(&r);
    bool is_library = defines && kind == TOKEN_END && parses_as_library(session, source);
    session->diagnostics = audible;
    return is_library;
}
