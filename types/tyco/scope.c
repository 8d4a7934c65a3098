/* Resolves names with one slot a symbol and a stack of what each binding hid, and explains a name
 * that is unknown: it is of the other name space, bound somewhere else, or misspelt. */
#include "types/tyco/scope.h"

#include "support/buffer.h"
#include "support/limits.h"
#include "support/memory.h"
#include "support/suggest.h"

#include <string.h>
#include <strings.h>

struct scope_name {
    const struct tyco_binder *visible;
    const struct tyco_binder *ended; /* the last whose scope was left */
    const struct tyco_binder *first; /* in the whole program, once it is surveyed */
    bool is_label;                   /* of some method, once the program is surveyed */
    bool reported;
};

typedef VECTOR(const struct tyco_process *) process_stack;

static struct scope_name *name_of(const struct scope *scope, enum name_space space,
                                  const struct symbol *symbol) {
    return &scope->names[(size_t)symbol->id * SPACE_COUNT + space];
}

void scope_init(struct scope *scope, struct session *session, const struct tyco_program *program) {
    *scope = (struct scope){.session = session, .program = program};
    scope->names = memory_allocate(session->symbols.count, SPACE_COUNT * sizeof *scope->names);
}

void scope_bind(struct scope *scope, enum name_space space, const struct tyco_binder *binder) {
    if (!binder->name)
        return;
    struct scope_name *name = name_of(scope, space, binder->name);
    VECTOR_PUSH(&scope->entries, {binder, name->visible, space});
    name->visible = binder;
}

void scope_leave(struct scope *scope, size_t count) {
    while (scope->entries.count > count) {
        struct scope_entry entry = VECTOR_POP(&scope->entries);
        struct scope_name *name = name_of(scope, entry.space, entry.binder->name);
        name->visible = entry.shadowed;
        name->ended = entry.binder;
    }
}

static void survey_binders(struct scope *scope, enum name_space space,
                           const struct tyco_binder *binder) {
    for (; binder; binder = binder->next) {
        struct scope_name *name = binder->name ? name_of(scope, space, binder->name) : NULL;
        if (name && (!name->first || binder->span.start < name->first->span.start))
            name->first = binder;
    }
}

static void survey_process(struct scope *scope, const struct tyco_process *p, process_stack *rest) {
    const struct tyco_method *methods = NULL;
    if (p->kind == TYCO_PARALLEL) {
        for (const struct tyco_process *part = p->parts; part; part = part->next)
            VECTOR_PUSH(rest, part);
    } else if (p->kind == TYCO_NEW) {
        survey_binders(scope, SPACE_VARIABLE, p->restriction.names);
        VECTOR_PUSH(rest, p->restriction.body);
    } else if (p->kind == TYCO_DEF) {
        for (const struct tyco_binding *b = p->def.bindings; b; b = b->next) {
            survey_binders(scope, SPACE_DEFINITION, b->name);
            survey_binders(scope, SPACE_VARIABLE, b->parameters);
            VECTOR_PUSH(rest, b->body);
        }
        VECTOR_PUSH(rest, p->def.body);
    } else if (p->kind == TYCO_IF) {
        VECTOR_PUSH(rest, p->conditional.then);
        VECTOR_PUSH(rest, p->conditional.otherwise);
    } else if (p->kind == TYCO_OBJECT) {
        methods = p->object.methods;
    } else if (p->kind == TYCO_LET || p->kind == TYCO_BRANCH) {
        methods = p->branch.methods;
    }
    for (; methods; methods = methods->next) {
        name_of(scope, SPACE_DEFINITION, methods->label.name)->is_label |= p->kind == TYCO_OBJECT;
        survey_binders(scope, SPACE_VARIABLE, methods->parameters);
        VECTOR_PUSH(rest, methods->body);
    }
}

/* Finds the binders that the walk has yet to reach. Only a faulty program pays for this. */
static void survey(struct scope *scope) {
    if (scope->surveyed)
        return;
    scope->surveyed = true;
    process_stack rest = {0};
    VECTOR_PUSH(&rest, scope->program->body);
    while (rest.count)
        survey_process(scope, VECTOR_POP(&rest), &rest);
    VECTOR_FREE(&rest);
}

static const struct symbol *nearest(const struct scope *scope, enum name_space space,
                                    const struct symbol *wrong) {
    struct suggestion suggestion = {.wrong = wrong};
    size_t count = scope->entries.count;
    for (size_t i = 1; i <= count && i <= LIMIT_SUGGESTIONS; i++)
        if (scope->entries.items[count - i].space == space)
            suggestion_offer(&suggestion, scope->entries.items[count - i].binder->name);
    return suggestion.best;
}

static void report_other_space(struct scope *scope, enum name_space space,
                               const struct tyco_use *use, const struct tyco_binder *other) {
    struct diagnostics *d = &scope->session->diagnostics;
    const char *text = use->name->text;
    if (space == SPACE_VARIABLE)
        diagnostic_error(d, use->span,
                         "'%s' is a definition, not a variable; it can only be run, as '%s[...]'",
                         text, text);
    else
        diagnostic_error(d, use->span,
                         "'%s' is a variable, not a definition; to send it a message, write "
                         "'%s![...]'",
                         text, text);
    if (other != scope->program->io)
        diagnostic_note(d, other->span, "'%s' is introduced here", text);
}

static bool is_io_method(const char *text) {
    return strlen(text) == strlen("puts") && strchr("ibs", text[3]) &&
           (strncmp(text, "put", 3) == 0 || strncmp(text, "get", 3) == 0);
}

/* For a name that nothing in the program binds. */
static void advise(struct buffer *hint, enum name_space space, const char *text, bool is_label) {
    if (space == SPACE_DEFINITION && (is_label || is_io_method(text)))
        buffer_format(hint, "; a method is called through its channel, as in '%s!%s[...]'",
                      is_label ? "channel" : "io", text);
    else if (space == SPACE_DEFINITION)
        buffer_format(hint, "; define it with 'def %s(...) = ... in'", text);
    else if (strcasecmp(text, "true") == 0 || strcasecmp(text, "false") == 0)
        buffer_format(hint, "; did you mean '%s'?", strcasecmp(text, "true") ? "false" : "true");
    else
        buffer_format(hint, "; make it a parameter, or a channel with 'new %s'", text);
}

static void report_unknown(struct scope *scope, enum name_space space, const struct tyco_use *use) {
    struct diagnostics *d = &scope->session->diagnostics;
    const struct scope_name *name = name_of(scope, space, use->name);
    const struct symbol *meant = nearest(scope, space, use->name);
    const char *text = use->name->text, *what = space == SPACE_VARIABLE ? "variable" : "definition";
    struct buffer hint = {0};
    survey(scope);
    if (meant)
        buffer_format(&hint, "; did you mean '%s'?", meant->text);
    else if (!name->first)
        advise(&hint, space, text, name->is_label);
    if (name->first)
        diagnostic_error(d, use->span, "%s '%s' is not in scope here%s", what, text,
                         buffer_text(&hint));
    else
        diagnostic_error(d, use->span, "unknown %s '%s'%s", what, text, buffer_text(&hint));
    if (name->ended)
        diagnostic_note(d, name->ended->span, "the scope of this '%s' ends before that use", text);
    else if (name->first)
        diagnostic_note(d, name->first->span, "the scope of this '%s' starts after that use%s",
                        text,
                        space == SPACE_VARIABLE ? "" : "; move it up, or join the two with 'and'");
    buffer_free(&hint);
}

bool scope_resolve(struct scope *scope, enum name_space space, struct tyco_use *use) {
    struct scope_name *name = name_of(scope, space, use->name);
    use->binder = name->visible;
    if (use->binder || name->reported || diagnostics_full(&scope->session->diagnostics))
        return use->binder != NULL;
    name->reported = true;
    enum name_space other = space == SPACE_VARIABLE ? SPACE_DEFINITION : SPACE_VARIABLE;
    const struct tyco_binder *namesake = name_of(scope, other, use->name)->visible;
    if (namesake)
        report_other_space(scope, space, use, namesake);
    else
        report_unknown(scope, space, use);
    return false;
}

void scope_free(struct scope *scope) {
    free(scope->names);
    VECTOR_FREE(&scope->entries);
}
