/* Judges a match by brute force: it tries every case on every value that the patterns could tell
 * from another. NULL stands for a value that only `_` matches: an integer, string or label that no
 * case has, or anything at a place that no case looks at. */
#include "tests/oracle/values/model.h"

#include <ctype.h>
#include <stdlib.h>

enum { MOST_VALUES = 3000 };

/* A position in the matched value, with what all the cases have there. */
struct place {
    const struct shape *shape;
    bool open; /* a `_` or a name stands here or above */
    bool examined;
    int literal_count;
    const struct datum *literals[MOST_CASES];
    bool written[MOST_ROWS];
    struct place *parts[MOST_ROWS][MOST_PARTS];
};

struct survey {
    struct arena *arena;
    enum labels labels;
    bool lacks_label;
};

static bool is_any(const struct pattern *pattern) {
    return !pattern->literal && !pattern->row;
}

static struct place *survey(struct survey *s, const struct shape *shape, bool open,
                            const struct pattern *const *patterns, int count) {
    struct place *place = ARENA_NEW(s->arena, struct place);
    *place = (struct place){shape, .open = open};
    for (int i = 0; i < count; i++) {
        place->open |= is_any(patterns[i]);
        place->examined |= !is_any(patterns[i]);
        bool known = !patterns[i]->literal;
        for (int j = 0; !known && j < place->literal_count; j++)
            known = pattern_matches(patterns[i], place->literals[j]);
        if (!known)
            place->literals[place->literal_count++] = patterns[i]->literal;
    }
    for (int r = 0; place->examined && r < shape->count; r++) {
        const struct row *row = &shape->rows[r];
        for (int i = 0; i < count; i++)
            place->written[r] |= patterns[i]->row == row;
        s->lacks_label |= !place->written[r] && !place->open && shape->kind != K_LIST;
        for (int part = 0; part < row->count; part++) {
            const struct pattern *below[MOST_CASES];
            int found = 0;
            for (int i = 0; i < count; i++)
                if (patterns[i]->row == row)
                    below[found++] = patterns[i]->parts[part];
            place->parts[r][part] = survey(s, row->parts[part], place->open, below, found);
        }
    }
    return place;
}

static struct place *survey_match(struct survey *s, const struct match *match) {
    const struct pattern *patterns[MOST_CASES];
    for (int i = 0; i < match->count; i++)
        patterns[i] = match->cases[i].pattern;
    return survey(s, match->shape, false, patterns, match->count);
}

static bool has_labels(const struct place *place) {
    return place->shape->kind == K_VARIANT || place->shape->kind == K_ANSWER;
}

static bool has_row(const struct survey *s, const struct place *place, int row) {
    return place->written[row] || !has_labels(place) || s->labels != LABELS_WRITTEN;
}

static bool has_other(const struct survey *s, const struct place *place) {
    return !place->examined || place->shape->kind == K_INT || place->shape->kind == K_STRING ||
           (has_labels(place) && place->open && s->labels != LABELS_TYPED);
}

static int count_values(const struct survey *s, const struct place *place);

static int count_in_row(const struct survey *s, const struct place *place, int row) {
    int count = has_row(s, place, row);
    for (int i = 0; count <= MOST_VALUES && i < place->shape->rows[row].count; i++)
        count *= count_values(s, place->parts[row][i]);
    return count;
}

/* Any number above MOST_VALUES only means too many. */
static int count_values(const struct survey *s, const struct place *place) {
    if (!place->examined)
        return 1;
    if (place->shape->kind == K_BOOL)
        return 2;
    int count = place->literal_count + has_other(s, place);
    for (int row = 0; row < place->shape->count; row++)
        count += count_in_row(s, place, row);
    return count > MOST_VALUES ? MOST_VALUES + 1 : count;
}

static const struct datum *nth_value(const struct survey *s, const struct place *place, int n) {
    static const struct datum booleans[] = {{K_BOOL, 0, .text = "false"},
                                            {K_BOOL, 1, .text = "true"}};
    if (!place->examined)
        return NULL;
    if (place->shape->kind == K_BOOL)
        return &booleans[n];
    if (n < place->literal_count)
        return place->literals[n];
    int r = 0;
    for (int count; r < place->shape->count && n >= (count = count_in_row(s, place, r)); r++)
        n -= count;
    if (r == place->shape->count)
        return NULL;
    const struct row *row = &place->shape->rows[r];
    struct datum *d = ARENA_NEW(s->arena, struct datum);
    *d = (struct datum){place->shape->kind, .text = row->label, .count = row->count};
    d->parts = ARENA_ARRAY(s->arena, const struct datum *, MOST_PARTS);
    for (int i = 0; i < row->count; i++) {
        int count = count_values(s, place->parts[r][i]);
        d->parts[i] = nth_value(s, place->parts[r][i], n % count);
        n /= count;
    }
    return d;
}

struct coverage coverage_of(struct arena *arena, const struct match *match, enum labels labels) {
    struct survey s = {arena, .labels = labels};
    const struct place *top = survey_match(&s, match);
    int count = count_values(&s, top);
    struct coverage coverage = {count > MOST_VALUES, .lacks_label = s.lacks_label};
    for (int n = 0; !coverage.too_large && n < count; n++) {
        const struct datum *value = nth_value(&s, top, n);
        bool taken = false;
        for (int i = 0; !taken && i < match->count; i++)
            if (pattern_matches(match->cases[i].pattern, value)) {
                coverage.runs[i] = true;
                taken = !match->cases[i].guard;
            }
        if (!taken && !coverage.misses) {
            coverage.misses = true;
            coverage.missed = value;
        }
    }
    return coverage;
}

/* Reads the value that an error shows, as a pattern. */
struct reader {
    struct survey survey;
    const char *at;
    bool wrong; /* it is no pattern, or no value that the match could meet */
};

static bool take(struct reader *r, const char *text) {
    bool there = strncmp(r->at, text, strlen(text)) == 0;
    r->at += there ? strlen(text) : 0;
    return there;
}

static void expect(struct reader *r, const char *text) {
    r->wrong |= !take(r, text);
}

static const char *read_word(struct reader *r) {
    const char *start = r->at;
    while (isalnum((unsigned char)*r->at) || *r->at == '_')
        r->at++;
    return arena_copy(r->survey.arena, start, (size_t)(r->at - start));
}

/* One that the program has, as it is spelt there, or else a plain integer or string. */
static const struct datum *read_literal(struct reader *r, enum kind kind) {
    const struct datum *known = take_constant(&r->at, kind);
    if (known)
        return known;
    struct datum *d = ARENA_NEW(r->survey.arena, struct datum);
    d->kind = kind;
    if (kind == K_INT) {
        char *end;
        d->number = strtoll(r->at, &end, 10);
        r->wrong |= end == r->at;
        r->at = end;
    } else {
        char *text = arena_allocate(r->survey.arena, strlen(r->at) + 1);
        d->text = text;
        for (expect(r, "\""); *r->at && !strchr("\"\\", *r->at); r->at++)
            *text++ = *r->at;
        expect(r, "\"");
    }
    return d;
}

static const struct pattern *read_pattern(struct reader *r, const struct shape *shape,
                                          const struct place *place);

static const struct pattern *read_part(struct reader *r, const struct shape *shape,
                                       const struct place *place, int row, int part) {
    return read_pattern(r, shape->rows[row].parts[part], place ? place->parts[row][part] : NULL);
}

/* From just after the `[`, or after an item. */
static const struct pattern *read_list(struct reader *r, const struct shape *shape,
                                       const struct place *place) {
    take(r, ", ");
    if (take(r, "..")) {
        const struct pattern *rest = read_pattern(r, shape, place);
        expect(r, "]");
        return rest;
    }
    struct pattern *p = ARENA_NEW(r->survey.arena, struct pattern);
    p->row = &shape->rows[!r->wrong && !take(r, "]")];
    if (p->row->count) {
        p->parts[0] = read_part(r, shape, place, 1, 0);
        p->parts[1] = read_list(r, shape, place ? place->parts[1][1] : NULL);
    }
    return p;
}

static void read_fields(struct reader *r, const struct shape *shape, const struct place *place,
                        struct pattern *p) {
    static const struct pattern any;
    expect(r, "#{");
    p->row = shape->rows;
    for (int i = 0; i < p->row->count; i++)
        p->parts[i] = &any;
    while (!r->wrong && !take(r, "}")) {
        take(r, ", ");
        const char *name = read_word(r);
        expect(r, ": ");
        int i = 0;
        while (i < p->row->count && strcmp(shape->fields[i], name) != 0)
            i++;
        r->wrong |= i == p->row->count;
        if (!r->wrong)
            p->parts[i] = read_part(r, shape, place, 0, i);
    }
}

static void read_row(struct reader *r, const struct shape *shape, const struct place *place,
                     struct pattern *p) {
    static const struct row other = {.label = "other"};
    const char *brackets = shape->kind == K_ANSWER ? "()" : "[]", *label = "val";
    bool bare = shape->kind == K_SEVERAL;
    if (shape->kind == K_VARIANT || shape->kind == K_TUPLE)
        expect(r, "#");
    if (shape->kind == K_VARIANT || shape->kind == K_ANSWER)
        label = read_word(r);
    int row = 0;
    while (row < shape->count && strcmp(shape->rows[row].label, label) != 0)
        row++;
    if (!bare)
        expect(r, (char[]){brackets[0], 0});
    if (row < shape->count && (!place || has_row(&r->survey, place, row))) {
        p->row = &shape->rows[row];
    } else {
        r->wrong |= place && !has_other(&r->survey, place);
        p->row = &other;
        r->at += strspn(r->at, ".");
    }
    for (int i = 0; i < p->row->count; i++) {
        expect(r, i ? ", " : "");
        p->parts[i] = read_part(r, shape, place, row, i);
    }
    if (!bare)
        expect(r, (char[]){brackets[1], 0});
}

/* The place is NULL below any that a case looks at. */
static const struct pattern *read_pattern(struct reader *r, const struct shape *shape,
                                          const struct place *place) {
    struct pattern *p = ARENA_NEW(r->survey.arena, struct pattern);
    if (r->wrong || (shape->kind != K_SEVERAL && take(r, "_")))
        return p;
    if (shape->kind == K_LIST) {
        expect(r, "[");
        return read_list(r, shape, place);
    }
    if (shape->kind <= K_STRING)
        p->literal = read_literal(r, shape->kind);
    else if (shape->kind == K_RECORD)
        read_fields(r, shape, place, p);
    else if (shape->kind > K_RECORD)
        read_row(r, shape, place, p);
    else
        r->wrong = true;
    return p;
}

static bool overlap(const struct pattern *a, const struct pattern *b) {
    if (is_any(a) || is_any(b))
        return true;
    if (a->literal)
        return pattern_matches(a, b->literal);
    bool all = a->row == b->row;
    for (int i = 0; all && i < a->row->count; i++)
        all = overlap(a->parts[i], b->parts[i]);
    return all;
}

bool coverage_confirms(const struct match *match, enum labels labels, const char *text) {
    struct arena arena = {0};
    struct reader r = {{&arena, .labels = labels}, .at = text};
    const struct pattern *shown = read_pattern(&r, match->shape, survey_match(&r.survey, match));
    bool right = !r.wrong;
    for (int i = 0; right && i < match->count; i++)
        right = match->cases[i].guard || !overlap(shown, match->cases[i].pattern);
    arena_free(&arena);
    return right;
}
