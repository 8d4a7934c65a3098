/* Writes the missed value as a pattern, in which `_` is any value. What remains to be written waits
 * on a stack, the last part first. */
#include "types/tyco/witness.h"

#include "types/tyco/checker.h"
#include "types/tyco/phrase.h"

#include <inttypes.h>

enum { LONGEST_VALUE = 400 };

struct piece {
    const char *text; /* if there is no place */
    const struct place_in_match *place;
    bool continues_list; /* the place is a tail, and its list's bracket is open */
};

struct writer {
    struct checker *c;
    const struct finding *findings;
    bool *matters; /* by place: whether it, or a field within it, has been looked at */
    struct buffer text;
    VECTOR(struct piece) pieces;
    const struct symbol *made_up; /* a label that stands for any other, if one has been needed */
    /* A pattern for a new case has a `_` for what took no edge, where a message has an example. But
     * at the finding `named` it has `label`. */
    bool is_case;
    const struct finding *named;
    const struct type_field *label;
};

static void then_text(struct writer *w, const char *text) {
    VECTOR_PUSH(&w->pieces, {.text = text});
}

static void then_places(struct writer *w, const struct place_in_match *places, uint32_t count) {
    while (count--) {
        VECTOR_PUSH(&w->pieces, {.place = &places[count]});
        if (count)
            then_text(w, ", ");
    }
}

static struct table edges_of(const struct decision *decision) {
    struct table taken = {0};
    for (uint32_t i = 0; i < decision->count; i++)
        table_at(&taken, match_key(decision->edges[i].test))->number = true;
    return taken;
}

/* The first of `stem`, `stem` with a 2, and so on, that is not taken. */
static const struct symbol *unused_symbol(struct writer *w, const struct table *taken,
                                          const char *stem) {
    struct symbols *symbols = &w->c->scope.session->symbols;
    const struct symbol *symbol = symbol_of(symbols, stem);
    for (unsigned n = 2; table_get(taken, symbol->id).number; n++) {
        struct buffer text = {0};
        buffer_format(&text, "%s%u", stem, n);
        symbol = symbol_of(symbols, buffer_text(&text));
        buffer_free(&text);
    }
    return symbol;
}

static void write_literal(struct writer *w, struct finding found) {
    const struct tyco_node *literal =
        (found.test ? found.test : found.decision->edges->test)->literal;
    struct table taken = edges_of(found.decision);
    if (literal->kind == TYCO_BOOLEAN) {
        buffer_add_text(&w->text, literal->boolean == (found.test != NULL) ? "true" : "false");
    } else if (found.test) {
        const struct sources *sources = &w->c->scope.session->sources;
        const struct source *source = sources_locate(sources, literal->span.start).source;
        buffer_add(&w->text, source->text + (literal->span.start - source->base),
                   literal->span.end - literal->span.start);
    } else if (literal->kind == TYCO_STRING) {
        buffer_format(&w->text, "\"%s\"", unused_symbol(w, &taken, "")->text);
    } else {
        uint64_t unused = 0;
        while (table_get(&taken, unused).number)
            unused++;
        buffer_format(&w->text, "%" PRIu64, unused);
    }
    table_free(&taken);
}

/* A label of the place's type that has no edge, the oldest first; or else one that is made up. */
static struct type_field missed_label(struct writer *w, const struct decision *decision) {
    struct table taken = edges_of(decision);
    struct type_field missed = {0};
    const struct type *labels = match_labels(&w->c->graph, decision->place);
    for (const struct type_field *field = labels->fields; field; field = field->next)
        if (!table_get(&taken, field->label->id).number)
            missed = *field;
    if (!missed.label)
        missed.label = w->made_up = unused_symbol(w, &taken, "other");
    table_free(&taken);
    return missed;
}

static void write_list(struct writer *w, struct piece piece, const struct symbol *label,
                       const struct match_test *test) {
    buffer_add_text(&w->text, !piece.continues_list ? "[" : label == w->c->cons ? ", " : "");
    if (label != w->c->cons) {
        buffer_add_text(&w->text, "]");
    } else if (!test) {
        buffer_add_text(&w->text, "_, .._]");
    } else {
        VECTOR_PUSH(&w->pieces, {.place = &test->values[1], .continues_list = true});
        then_places(w, test->values, 1);
    }
}

static void write_labelled(struct writer *w, struct piece piece, struct finding found) {
    const struct place_in_match *place = piece.place;
    struct type_field field = found.test   ? (struct type_field){.label = found.test->label.name,
                                                                 .count = found.test->count}
                              : w->is_case ? *w->label
                                           : missed_label(w, found.decision);
    if (place->is_list || piece.continues_list) {
        write_list(w, piece, field.label, found.test);
        return;
    }
    bool plain = field.label == w->c->val && !(w->is_case && place->is_reply);
    if (!place->is_reply || !plain) {
        buffer_format(&w->text, place->is_reply ? "%s(" : "#%s[", plain ? "" : field.label->text);
        then_text(w, place->is_reply ? ")" : "]");
    }
    if (found.test)
        then_places(w, found.test->values, field.count);
    for (uint32_t i = 0; !found.test && i < field.count; i++)
        buffer_add_text(&w->text, i ? ", _" : "_");
}

static void write_record(struct writer *w, const struct place_in_match *record) {
    buffer_add_text(&w->text, "#{");
    const char *after = "}";
    for (const struct place_in_match *field = record->fields; field; field = field->next) {
        if (!w->matters[field->index])
            continue;
        then_text(w, after);
        then_places(w, field, 1);
        then_text(w, ": ");
        then_text(w, field->field->text);
        after = ", ";
    }
}

static void write_piece(struct writer *w, struct piece piece) {
    if (!piece.place) {
        buffer_add_text(&w->text, piece.text);
        return;
    }
    struct finding found = w->findings[piece.place->index];
    bool is_rest =
        w->is_case && found.decision && !found.test && w->named != &w->findings[piece.place->index];
    if (!w->matters[piece.place->index] || is_rest)
        buffer_add_text(&w->text, piece.continues_list ? ", .._]" : "_");
    else if (!found.decision)
        write_record(w, piece.place);
    else if (found.decision->edges->test->literal)
        write_literal(w, found);
    else
        write_labelled(w, piece, found);
}

static void add_hint(struct writer *w, const struct match *match) {
    struct diagnostics *diagnostics = w->c->diagnostics;
    const struct tyco_node *guard = NULL;
    for (uint32_t i = match->case_count; i-- > 0;)
        if (match->cases[i].written && match->cases[i].written->guard)
            guard = match->cases[i].written->guard;
    if (!match->wait)
        diagnostic_note(diagnostics, match->span,
                        "a parameter's pattern must not fail; name the value, and use 'branch'");
    else if (match->wait->kind == TYCO_LET)
        diagnostic_note(diagnostics, match->span,
                        "say what happens then with 'let ... = ... else ... in', or use 'branch'");
    else if (guard)
        diagnostic_note(diagnostics, guard->span,
                        "a guard may be false, so its case covers nothing for certain");
    else if (w->made_up)
        diagnostic_note(diagnostics, match->span,
                        "where a '_' or a name stands, any label may come, such as '%s'; add a "
                        "last case for the rest, or give the value a type",
                        w->made_up->text);
}

static void write_value(struct writer *w, const struct match *match, size_t longest) {
    const struct finding *findings = w->findings;
    w->matters = memory_allocate(match->place_count, sizeof(bool));
    for (uint32_t i = 0; i < match->place_count; i++) {
        const struct place_in_match *place =
            findings[i].decision ? findings[i].decision->place : NULL;
        for (; place && !w->matters[place->index]; place = place->holder)
            w->matters[place->index] = true;
    }
    then_places(w, match->roots, match->root_count);
    while (w->pieces.count && w->text.length < longest)
        write_piece(w, VECTOR_POP(&w->pieces));
    memory_free(w->matters);
}

static void add_pattern(struct writer w, const struct match *match, pattern_list *patterns) {
    write_value(&w, match, SIZE_MAX);
    VECTOR_PUSH(patterns, phrase(w.c, "%s", buffer_text(&w.text)));
    buffer_free(&w.text);
    VECTOR_FREE(&w.pieces);
}

void witness_cover(struct checker *c, const struct match *match, const struct finding *findings,
                   const struct finding *last, pattern_list *patterns) {
    struct writer w = {.c = c, .findings = findings, .is_case = true};
    const struct tyco_node *literal = last ? last->decision->edges->test->literal : NULL;
    if (!last || last->test || literal) {
        w.named = literal && literal->kind == TYCO_BOOLEAN ? last : NULL;
        add_pattern(w, match, patterns);
        return;
    }
    const struct type *labels = match_labels(&c->graph, last->decision->place);
    struct table taken = edges_of(last->decision);
    VECTOR(const struct type_field *) missed = {0};
    for (const struct type_field *field = labels->fields; field; field = field->next)
        if (!table_get(&taken, field->label->id).number)
            VECTOR_PUSH(&missed, field);
    for (w.named = last; missed.count;) {
        w.label = VECTOR_POP(&missed);
        add_pattern(w, match, patterns);
    }
    w.named = NULL;
    if (labels->kind != TYPE_CLOSED)
        add_pattern(w, match, patterns);
    VECTOR_FREE(&missed);
    table_free(&taken);
}

void witness_report(struct checker *c, const struct match *match, const struct finding *findings) {
    struct writer w = {.c = c, .findings = findings};
    write_value(&w, match, LONGEST_VALUE);
    diagnostic_error(c->diagnostics, match->span, "no case matches %s%s", buffer_text(&w.text),
                     w.pieces.count ? "..." : "");
    add_hint(&w, match);
    buffer_free(&w.text);
    VECTOR_FREE(&w.pieces);
}
