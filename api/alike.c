#include "api/alike.h"

#include "lexer/tyco/tokens.h"
#include "parser/reader.h"

#include <string.h>

static bool spelt_alike(const struct tyco_file *old, struct span a, const struct tyco_file *new,
                        struct span b) {
    return a.end - a.start == b.end - b.start &&
           memcmp(tyco_text(old, a.start), tyco_text(new, b.start), a.end - a.start) == 0;
}

static bool same_tokens(struct session *session, const struct tyco_file *old,
                        const struct tyco_file *new, struct span *where) {
    struct reader one, other;
    struct token a, b;
    bool same;
    reader_init(&one, &tyco_scanner, session, old->source);
    reader_init(&other, &tyco_scanner, session, new->source);
    do {
        a = reader_next(&one);
        b = reader_next(&other);
        same = a.kind == b.kind && spelt_alike(old, a.span, new, b.span);
    } while (same && a.kind != TOKEN_END);
    reader_free(&one);
    reader_free(&other);
    *where = a.span;
    return same;
}

static struct span trimmed(const struct tyco_file *file, struct span span) {
    for (char last; (last = *tyco_text(file, span.end - 1)) && strchr(" \t\f\v", last);)
        span.end--;
    return span;
}

static bool same_comments(const struct tyco_file *old, const struct tyco_file *new,
                          struct span *where) {
    const struct tyco_comment *a = old->comments, *b = new->comments;
    while (a && b && spelt_alike(old, trimmed(old, a->span), new, trimmed(new, b->span))) {
        a = a->next;
        b = b->next;
    }
    if (a)
        *where = a->span;
    return !a && !b;
}

/* The same tokens can make another tree, since a blank counts in `list.Map[` and in `new c: T (P)`.
 * The ids tell how many names and nodes the parser had made before each node. */
static bool same_tree(const struct tyco_file *old, const struct tyco_file *new,
                      struct span *where) {
    struct tyco_walk one, other;
    bool same = true;
    tyco_walk_start(&one, old);
    tyco_walk_start(&other, new);
    while (same && tyco_walk_next(&one)) {
        const struct tyco_node *a = one.at.node;
        const struct tyco_node *b = tyco_walk_next(&other) ? other.at.node : NULL;
        same = b && a->kind == b->kind && a->id == b->id && a->brackets == b->brackets;
        *where = a->span;
    }
    same = same && !tyco_walk_next(&other);
    VECTOR_FREE(&one.ahead);
    VECTOR_FREE(&other.ahead);
    return same;
}

bool files_are_alike(struct session *session, const struct tyco_file *old,
                     const struct tyco_file *new, struct span *where) {
    return same_tokens(session, old, new, where) && same_comments(old, new, where) &&
           same_tree(old, new, where);
}
