/* Writes heads that the checker accepts in place of the program's own.
 *
 * A head may say less than was inferred, since the body tells the rest again. So two places that
 * share an open type each get one of their own. It must not say more: a variable that belongs to
 * something outside the definition can't be written, and a parameter whose type has one goes
 * without an annotation. So does one whose type is too large. */
#include "types/tyco/signature.h"

#include "support/limits.h"
#include "types/tyco/annotation.h"
#include "types/tyco/notation.h"
#include "types/tyco/sketch.h"

enum { MOST_VARIABLES = 200 };

/* Where a declared name can be written, and how. */
struct reach {
    const char *text;
    struct span span;
    bool everywhere;
};

/* A variable that has a name in the current head or in one round it. */
struct variable {
    const struct type *type;
    const struct symbol *name;
    uint32_t level;
};

typedef VECTOR(uint32_t) indices;

struct printer {
    struct checker *c;
    struct sketch sketch;
    struct table reaches;  /* by binder */
    struct table declared; /* how often the file declares each name */
    struct buffer declarations, heads;
    uint32_t made_up;
    size_t work; /* against LIMIT_PRINTED_TOTAL */

    VECTOR(struct variable) variables;
    struct table names, taken; /* those variables by type, and by name */
    struct table written;      /* the names of variables in the current outermost definition */

    const struct definition *current;
    uint32_t place, level; /* of what is being written */
    bool only_global,
        has_local; /* whether names that reach only some places may be used, and are */
    uint32_t letters;
    struct table aliases; /* made up for the current head, by part */
    indices owed;         /* the parts that have one, and no declaration yet */
    struct table own;     /* the parameters of the declaration being written, by type */
};

/* Declared names. */

static const char *keep(struct printer *p, struct buffer *text) {
    const char *kept = arena_copy(&p->c->phrases, buffer_text(text), text->length);
    buffer_free(text);
    return kept;
}

static void add_reach(struct printer *p, const struct tyco_binder *name, struct reach reach) {
    struct reach *kept = ARENA_NEW(&p->c->phrases, struct reach);
    *kept = reach;
    table_at(&p->reaches, name->id)->pointer = kept;
}

static void take_import(struct printer *p, const struct tyco_import *import) {
    for (const struct tyco_node *n = import->file->body; n->kind == TYCO_DEF; n = n->def.body) {
        struct buffer text = {0};
        if (!n->def.type || n->def.is_private)
            continue;
        buffer_format(&text, "%s.%s", import->qualifier->text, n->def.type->name->name->text);
        table_at(&p->declared, symbol_of(&p->c->scope.session->symbols, text.bytes)->id)->number++;
        add_reach(p, n->def.type->name, (struct reach){keep(p, &text), .everywhere = true});
    }
}

/* The run with which the file starts reaches everywhere, the new declarations above it included. */
static void take_file(struct printer *p, const struct tyco_file *file) {
    for (const struct tyco_import *import = file->imports; import; import = import->next)
        take_import(p, import);
    const struct tyco_node *opening = file->body;
    struct tyco_walk w;
    for (tyco_walk_start(&w, file); tyco_walk_next(&w);) {
        const struct tyco_node *n = w.at.node;
        if (n->kind != TYCO_DEF)
            continue;
        if (n->def.type) {
            const struct tyco_binder *name = n->def.type->name;
            table_at(&p->declared, name->name->id)->number++;
            add_reach(p, name, (struct reach){name->name->text, n->span, n == opening});
        }
        if (n == opening && n->def.omits_in)
            opening = n->def.body;
    }
}

static const char *spell(void *context, const struct alias *alias, bool written) {
    struct printer *p = context;
    (void)written;
    const struct reach *reach = table_get(&p->reaches, alias->binder->id).pointer;
    if (!reach ||
        table_get(&p->declared, symbol_of(&p->c->scope.session->symbols, reach->text)->id).number >
            1)
        return NULL;
    if (reach->everywhere)
        return reach->text;
    if (p->only_global || p->place < reach->span.start || p->place >= reach->span.end)
        return NULL;
    p->has_local = true;
    return reach->text;
}

/* Variables. */

static void name_variable(struct printer *p, const struct type *type, const struct symbol *name) {
    VECTOR_PUSH(&p->variables, {type, name, p->level});
    table_at(&p->names, (uintptr_t)type)->pointer = (void *)name;
    table_at(&p->taken, name->id)->number++;
}

/* Those that the program writes keep their names, since its bodies may use them. */
static void enter_definition(struct printer *p, size_t index) {
    struct checker *c = p->c;
    p->current = c->definitions.items[index];
    p->letters = 0;
    p->place = p->current->binding->name->span.start;
    uint32_t level = p->level = p->current->signature.level;
    while (p->variables.count && VECTOR_LAST(&p->variables).level >= level) {
        struct variable last = VECTOR_POP(&p->variables);
        table_remove(&p->names, (uintptr_t)last.type);
        table_at(&p->taken, last.name->id)->number--;
    }
    if (level == 1)
        table_free(&p->written);
    for (size_t i = index; level == 1 && i < c->definitions.count; i++) {
        const struct definition *inner = c->definitions.items[i];
        if (i > index && inner->signature.level == 1)
            break;
        for (const struct written_variable *v = annotation_variables(c, inner->binding); v;
             v = v->next)
            table_at(&p->written, v->binder.name->id)->number = 1;
    }
    for (const struct written_variable *v = annotation_variables(c, p->current->binding); v;
         v = v->next)
        if (v->in_head)
            name_variable(p, type_find(&c->graph, v->type), v->binder.name);
}

static const struct symbol *next_letter(struct printer *p, uint32_t *letters, bool in_head) {
    for (;; p->work++) {
        const struct symbol *name = notation_letter(p->c, (*letters)++);
        if (!aliases_have(&p->c->aliases, name) &&
            !(in_head &&
              (table_get(&p->taken, name->id).number || table_get(&p->written, name->id).number)))
            return name;
    }
}

/* Lists the variables that a part reaches, in written order, as parts. Returns false if some of it
 * is left out. */
static bool list_variables(struct printer *p, uint32_t root, indices *variables) {
    const struct sketch *s = &p->sketch;
    struct table seen = {0};
    indices stack = {0};
    bool whole = true;
    VECTOR_PUSH(&stack, root);
    while (stack.count) {
        uint32_t index = VECTOR_POP(&stack);
        const struct part *part = &s->parts.items[index];
        if (table_at(&seen, index)->number++)
            continue;
        if (part->type && part->type->kind == TYPE_VARIABLE)
            VECTOR_PUSH(variables, index);
        p->work += part->count;
        for (uint32_t i = part->count; i--;) {
            struct piece piece = s->pieces.items[part->first + i];
            whole &= !piece.text || *piece.text;
            if (!piece.text)
                VECTOR_PUSH(&stack, piece.part);
        }
    }
    table_free(&seen);
    VECTOR_FREE(&stack);
    return whole;
}

static bool can_write(struct printer *p, uint32_t root) {
    indices variables = {0};
    bool can = p->work < LIMIT_PRINTED_TOTAL && p->sketch.parts.items[root].count &&
               list_variables(p, root, &variables) && variables.count <= MOST_VARIABLES;
    VECTOR_EACH (index, &variables) {
        const struct type *type = p->sketch.parts.items[*index].type;
        can &= !type->range &&
               (type->level >= p->level || table_get(&p->names, (uintptr_t)type).pointer);
    }
    VECTOR_FREE(&variables);
    return can;
}

static const char *variable_name(struct printer *p, const struct type *type) {
    const struct symbol *name = table_get(&p->own, (uintptr_t)type).pointer;
    if (!name)
        name = table_get(&p->names, (uintptr_t)type).pointer;
    if (!name)
        name_variable(p, type, name = next_letter(p, &p->letters, true));
    return name->text;
}

/* Names that are made up. Later heads use them too, where they fit. */

static const struct alias *make_alias(struct printer *p, uint32_t index) {
    struct checker *c = p->c;
    struct buffer name = {0};
    do {
        buffer_truncate(&name, 0);
        buffer_format(&name, "T%u", ++p->made_up);
    } while (aliases_have(&c->aliases, symbol_of(&c->scope.session->symbols, name.bytes)));
    indices variables = {0};
    list_variables(p, index, &variables);
    struct alias *alias = ARENA_NEW(&c->phrases, struct alias);
    *alias = (struct alias){.name = keep(p, &name),
                            .type = p->sketch.parts.items[index].type,
                            .parameters = type_list(&c->graph, variables.count)};
    VECTOR_EACH (variable, &variables)
        alias->parameters[alias->count++] = p->sketch.parts.items[*variable].type;
    VECTOR_FREE(&variables);
    aliases_add(&p->sketch.made_up, &c->graph, alias);
    table_at(&p->aliases, index)->pointer = alias;
    VECTOR_PUSH(&p->owed, index);
    return alias;
}

static const char *name_of(void *context, uint32_t index) {
    struct printer *p = context;
    const struct part *part = &p->sketch.parts.items[index];
    if (!part->needs_name)
        return variable_name(p, part->type);
    const struct alias *alias = table_get(&p->aliases, index).pointer;
    if (!alias)
        alias = make_alias(p, index);
    struct buffer text = {0};
    buffer_add_text(&text, alias->name);
    for (uint32_t i = 0; i < alias->count; i++)
        buffer_format(&text, "%s%s%s", i ? ", " : "(", variable_name(p, alias->parameters[i]),
                      i + 1 == alias->count ? ")" : "");
    p->work += alias->count;
    return keep(p, &text);
}

static void add_declarations(struct printer *p) {
    for (size_t i = 0; i < p->owed.count; i++) {
        uint32_t index = p->owed.items[i], letters = 0;
        const struct alias *alias = table_get(&p->aliases, index).pointer;
        for (uint32_t k = 0; k < alias->count; k++)
            table_at(&p->own, (uintptr_t)alias->parameters[k])->pointer =
                (void *)next_letter(p, &letters, false);
        buffer_format(&p->declarations, "type %s = ", name_of(p, index));
        sketch_write(&p->sketch, index, &p->declarations, SIZE_MAX, name_of, p);
        buffer_add_byte(&p->declarations, '\n');
        table_free(&p->own);
    }
    p->owed.count = 0;
    table_free(&p->aliases);
}

/* Heads. */

static void lay_out(struct printer *p, bool only_global) {
    const struct signature *s = &p->current->signature;
    p->only_global = only_global;
    p->has_local = false;
    sketch_types(&p->sketch, s->types, s->count, p->current->binding->code.arrow);
    p->work += p->sketch.view.edges.count;
}

static bool needs_declarations(const struct sketch *s) {
    VECTOR_EACH (part, &s->parts)
        if (part->needs_name)
            return true;
    return false;
}

static void add_annotation(struct printer *p, uint32_t position) {
    uint32_t root = p->sketch.first_root + position;
    if (!can_write(p, root))
        return;
    buffer_add_text(&p->heads, ": ");
    sketch_write(&p->sketch, root, &p->heads, SIZE_MAX, name_of, p);
}

static void add_head(struct printer *p) {
    enum { DEEPEST = 20 };
    const struct tyco_binding *binding = p->current->binding;
    uint32_t position = 0, depth = p->current->signature.level - 1;
    if (p->work < LIMIT_PRINTED_TOTAL)
        lay_out(p, false);
    if (p->work < LIMIT_PRINTED_TOTAL && p->has_local && needs_declarations(&p->sketch))
        lay_out(p, true);
    buffer_format(&p->heads, "%*s%s(", 2 * (depth < DEEPEST ? (int)depth : DEEPEST), "",
                  binding->name->name->text);
    for (const struct tyco_binder *b = binding->code.parameters; b; b = b->next) {
        notation_parameter(p->c, &p->heads, b);
        add_annotation(p, position++);
        buffer_add_text(&p->heads, b->next ? ", " : "");
    }
    buffer_add_byte(&p->heads, ')');
    if (binding->code.arrow)
        add_annotation(p, position);
    buffer_add_byte(&p->heads, '\n');
    add_declarations(p);
}

static void printer_free(struct printer *p) {
    sketch_free(&p->sketch);
    VECTOR_FREE(&p->variables);
    VECTOR_FREE(&p->owed);
    table_free(&p->reaches);
    table_free(&p->declared);
    table_free(&p->names);
    table_free(&p->taken);
    table_free(&p->written);
    buffer_free(&p->declarations);
    buffer_free(&p->heads);
}

void signatures_print(struct checker *c, const struct sink *output) {
    struct printer p = {.c = c, .sketch = {.c = c, .exact = true, .spell = spell, .context = &p}};
    take_file(&p, c->facts->program->main);
    for (size_t i = 0; i < c->definitions.count; i++) {
        enter_definition(&p, i);
        add_head(&p);
    }
    sink_format(output, "%s%s", buffer_text(&p.declarations), buffer_text(&p.heads));
    printer_free(&p);
}

/* Hints. Each must be accepted with no other written, so it can rely on no made-up declaration, and
 * on no name for an outer variable unless the program has given that name. */

enum { BRIEF_HINT = 30, LONGEST_HINT = 2000 }; /* in bytes */

enum written_in { NOWHERE, IN_BODY, IN_HEAD };

static const char *name_in_hint(void *context, uint32_t index) {
    struct printer *p = context;
    const struct part *part = &p->sketch.parts.items[index];
    return part->needs_name    ? LEFT_OUT
           : part->type->range ? "number"
                               : variable_name(p, part->type);
}

/* `written` says where the program names each variable. */
static bool stands_alone(struct printer *p, const struct blank *blank, struct table *written) {
    indices variables = {0};
    bool can = list_variables(p, p->sketch.first_root, &variables);
    VECTOR_EACH (index, &variables) {
        const struct type *type = p->sketch.parts.items[*index].type;
        uint64_t where = table_get(written, (uintptr_t)type).number;
        bool is_own = p->level && type->level >= p->level;
        can &=
            !type->range && (where == IN_HEAD || (is_own && !(where == IN_BODY && blank->in_head)));
    }
    VECTOR_FREE(&variables);
    /* Only a definition's result is left open to the labels that its callers await. */
    if (blank->is_result && !blank->in_head)
        can &= !sketch_is_widened(&p->sketch, type_find(&p->c->graph, blank->type));
    return can && !needs_declarations(&p->sketch);
}

static void fill(struct printer *p, const struct blank *blank, struct table *written,
                 struct recorder *recorder) {
    const struct sketch *s = &p->sketch;
    struct type *type = blank->type;
    p->place = blank->at;
    sketch_types(&p->sketch, &type, 1, blank->is_result);
    p->work += s->view.edges.count;
    uint32_t root = s->first_root;
    if (!s->parts.items[root].count)
        return;
    /* A recursive type with no name is unfolded once. */
    struct piece first = s->pieces.items[s->parts.items[root].first];
    if (!first.text && s->parts.items[first.part].needs_name)
        root = first.part;
    struct buffer text = {0}, brief = {0};
    buffer_add_text(&text, ": ");
    buffer_add_text(&brief, ": ");
    sketch_write(s, root, &text, LONGEST_HINT, name_in_hint, p);
    sketch_write(s, root, &brief, BRIEF_HINT, name_in_hint, p);
    recorder_hint(recorder,
                  (struct hint){blank->at, text.bytes,
                                brief.length < text.length ? brief.bytes : text.bytes,
                                text.length <= LONGEST_HINT && stands_alone(p, blank, written)});
    buffer_free(&text);
    buffer_free(&brief);
}

/* A name that the body gives a variable is the only one that its definition may use for it. */
static void note_written(struct printer *p, struct table *written) {
    for (const struct written_variable *v = annotation_variables(p->c, p->current->binding); v;
         v = v->next) {
        const struct type *type = type_find(&p->c->graph, v->type);
        table_at(written, (uintptr_t)type)->number = v->in_head ? IN_HEAD : IN_BODY;
        if (!v->in_head)
            name_variable(p, type, v->binder.name);
    }
}

void signatures_fill(struct checker *c, const struct blank *blanks, size_t count,
                     struct recorder *recorder) {
    struct printer p = {.c = c, .sketch = {.c = c, .exact = true, .spell = spell, .context = &p}};
    struct table written = {0};
    size_t entered = 0;
    take_file(&p, c->facts->program->main);
    for (size_t i = 0; i < count && p.work < LIMIT_PRINTED_TOTAL; i++) {
        while (entered < blanks[i].owner) {
            enter_definition(&p, entered++);
            if (p.level == 1)
                table_free(&written);
            note_written(&p, &written);
        }
        fill(&p, &blanks[i], &written, recorder);
    }
    table_free(&written);
    printer_free(&p);
}
