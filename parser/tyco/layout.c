/* Warns of an `if` that swallows what its writer meant to run beside it or after it:
 *
 *     if c then P else Q          if c then P[];
 *     | R                         R
 *
 * R is part of the last branch, and such a program usually passes the type checker. The sign is a
 * part after a `|` or `;` that starts a line no further right than the line of the `if`. Each
 * conditional looks only as far as the next one inside it, so the work is linear. */
#include "parser/tyco/layout.h"

enum { TAB_STOP = 8, NO_BREAK_SPACE = 0xA0 };

static const char *text_at(const struct source *source, uint32_t offset) {
    return source->text + (offset - source->base);
}

/* Steps over blanks, and returns their width. */
static uint32_t skip_indent(const char **text) {
    for (uint32_t width = 0;;) {
        struct character c = source_character(*text);
        if (c.code != ' ' && c.code != '\t' && c.code != NO_BREAK_SPACE)
            return width;
        width += c.code == '\t' ? TAB_STOP - width % TAB_STOP : 1;
        *text += c.length;
    }
}

static uint32_t indent_of_line(struct tyco_layout *l, uint32_t offset) {
    struct position at = sources_locate(&l->session->sources, offset);
    if (at.line != l->line) {
        const char *text = text_at(l->source, offset) - (at.column - 1);
        while (text > l->source->text && text[-1] != '\n')
            text--;
        l->line = at.line;
        l->indent = skip_indent(&text);
    }
    return l->indent;
}

int64_t tyco_layout_indent(const struct source *source, uint32_t offset) {
    const char *token = text_at(source, offset), *text = token;
    while (text > source->text &&
           (text[-1] == ' ' || text[-1] == '\t' || (unsigned char)text[-1] >= 0x80))
        text--;
    if (text > source->text && text[-1] != '\n')
        return TYCO_NOT_FIRST;
    int64_t indent = skip_indent(&text);
    return text == token ? indent : TYCO_NOT_FIRST;
}

static bool is_outside(struct tyco_layout *l, const struct tyco_node *conditional, int64_t indent) {
    return indent != TYCO_NOT_FIRST && indent <= indent_of_line(l, conditional->span.start);
}

/* The process with which a prefix form ends, or NULL. */
static const struct tyco_node *body_of(const struct tyco_node *p) {
    switch (p->kind) {
    case TYCO_NEW:
        return p->restriction.body;
    case TYCO_DEF:
        return p->def.body;
    case TYCO_LET:
    case TYCO_SEQUENCE:
        return p->wait.cases->code.body;
    case TYCO_OBJECT:
        return p->object.methods ? p->object.methods->code.body : NULL;
    default:
        return NULL;
    }
}

/* Notes the part, and returns true, if it or its separator starts a line outside the conditional.
 */
static bool is_swallowed(struct tyco_layout *l, const struct tyco_node *conditional,
                         const struct tyco_node *part, bool by_else) {
    if (!part->separator)
        return false;
    int64_t indent = tyco_layout_indent(l->source, part->separator);
    if (indent == TYCO_NOT_FIRST)
        indent = tyco_layout_indent(l->source, part->outer.start);
    if (!is_outside(l, conditional, indent))
        return false;
    VECTOR_PUSH(&l->swallowed, {conditional, part->separator, (uint32_t)indent, by_else});
    return true;
}

/* The process with which `p` ends. NULL if there is none, or once a part is found swallowed. */
static const struct tyco_node *check_parts(struct tyco_layout *l,
                                           const struct tyco_node *conditional,
                                           const struct tyco_node *p, bool by_else) {
    if (p->kind != TYCO_PARALLEL) {
        p = body_of(p);
        return p && !is_swallowed(l, conditional, p, by_else) ? p : NULL;
    }
    for (p = p->parts; p->next; p = p->next)
        if (is_swallowed(l, conditional, p->next, by_else))
            return NULL;
    return p;
}

void tyco_layout_check(struct tyco_layout *l, const struct tyco_node *conditional) {
    bool by_else = conditional->conditional.otherwise->kind != TYCO_OMITTED;
    const struct tyco_node *last =
        by_else ? conditional->conditional.otherwise : conditional->conditional.then;
    /* A writer who does not indent the part at all means the rest to be in it. */
    if (is_outside(l, conditional, tyco_layout_indent(l->source, last->outer.start)))
        return;
    /* What ends earlier than the conditional is closed by a bracket. */
    for (const struct tyco_node *p = last; p && p->span.end == conditional->span.end;) {
        /* In a chain of conditionals, the brackets belong round all that the part is outside of. */
        struct tyco_swallowed *inner = l->swallowed.count ? &VECTOR_LAST(&l->swallowed) : NULL;
        if (inner && inner->conditional == p && is_outside(l, conditional, inner->indent))
            inner->conditional = conditional;
        p = check_parts(l, conditional, p, by_else);
    }
}

void tyco_layout_check_binding(struct tyco_layout *l, const struct tyco_binding *binding) {
    const struct tyco_node *p = binding->code.body;
    while (p && p->kind != TYCO_DEF && !p->brackets) {
        if (p->kind == TYCO_PARALLEL)
            for (p = p->parts; p->next;)
                p = p->next;
        else if (p->kind == TYCO_IF)
            p = p->conditional.otherwise->kind == TYCO_OMITTED ? p->conditional.then
                                                               : p->conditional.otherwise;
        else
            p = body_of(p);
    }
    if (!p || p->brackets || !p->separator || *text_at(l->source, p->separator) != ';')
        return;
    int64_t indent = tyco_layout_indent(l->source, p->span.start);
    if (indent != TYCO_NOT_FIRST && indent <= indent_of_line(l, binding->name->span.start))
        VECTOR_PUSH(&l->unended, p->separator);
}

void tyco_layout_warn(const struct tyco_layout *l) {
    struct diagnostics *d = &l->session->diagnostics;
    VECTOR_EACH (at, &l->unended)
        diagnostic_warning(d, (struct span){*at, *at + 1},
                           "after this ';' the next definition is local to this one; end this "
                           "one with '; inaction', or indent what follows");
    VECTOR_EACH (s, &l->swallowed) {
        uint32_t word = s->conditional->span.start;
        char sign = *text_at(l->source, s->separator);
        if (!diagnostic_warning(d, (struct span){s->separator, s->separator + 1},
                                "what follows this '%c' runs only in the '%s' part; to run it in "
                                "both cases, put '(' before the 'if' and ')' before this '%c'",
                                sign, s->by_else ? "else" : "then", sign))
            return;
        diagnostic_note(d, (struct span){word, word + 2},
                        "the '(' goes before this 'if'; if the grouping is right, indent the part "
                        "further than this line");
    }
}

void tyco_layout_free(struct tyco_layout *l) {
    VECTOR_FREE(&l->swallowed);
    VECTOR_FREE(&l->unended);
}
