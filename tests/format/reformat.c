/* Usage: tyco-reformat files FIRST-SEED COUNT FILE...
 *        tyco-reformat generated FIRST-SEED COUNT
 *
 * Formats each file, or the oracle's program for each seed, as it is and with comments and blanks
 * put between its tokens. The result must have the same tokens, tree and comments, and formatting
 * it again must change nothing. The first failures are cut down and printed. This does not rely on
 * the guard in tyco_format, but compares in a way of its own. */
#include "api/tyco.h"
#include "lexer/decode.h"
#include "lexer/tyco/tokens.h"
#include "parser/reader.h"
#include "parser/tyco/parse.h"
#include "support/file.h"
#include "support/limits.h"
#include "tests/oracle/dice.h"
#include "tests/oracle/generate.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { FAILURES_SHOWN = 5, LONGEST_FINE_CUT = 12 };

struct trials {
    tyco *tyco;
    unsigned long sources, scrambled, comments, failures;
};

/* A text, as the front end sees it. `file` is NULL if it does not parse. */
struct reading {
    struct session session;
    const struct source *source;
    const struct tyco_file *file;
    VECTOR(struct token) tokens;
};

static void read_text(struct reading *r, const struct buffer *text) {
    *r = (struct reading){0};
    struct session *s = &r->session;
    session_init(s, (struct listener){0});
    r->source = decode_source(s, "a.tyco", buffer_text(text), text->length);
    if (!r->source)
        return;
    const struct tyco_file *file = tyco_parse(s, tyco_program_new(s, r->source, (offer_list){0}),
                                              r->source, tyco_is_library(s, r->source));
    if (!file || s->diagnostics.errors)
        return;
    r->file = file;
    struct reader reader;
    reader_init(&reader, &tyco_scanner, s, r->source);
    for (struct token token; (token = reader_next(&reader)).kind != TOKEN_END;)
        VECTOR_PUSH(&r->tokens, token);
    reader_free(&reader);
}

static void reading_free(struct reading *r) {
    VECTOR_FREE(&r->tokens);
    session_free(&r->session);
}

static void add_span(struct buffer *out, const struct reading *r, uint32_t start, uint32_t end) {
    buffer_add(out, tyco_text(r->file, start), end - start);
}

static uint32_t end_of(const struct reading *r) {
    return r->source->base + r->source->length;
}

static size_t tokens_before(const struct reading *r, uint32_t offset) {
    size_t low = 0, high = r->tokens.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (r->tokens.items[middle].span.start < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* All that formatting must keep. A node is known by its kind, its role and the tokens it covers. */
static void describe(const struct reading *r, struct buffer *out) {
    VECTOR_EACH (token, &r->tokens) {
        add_span(out, r, token->span.start, token->span.end);
        buffer_add_byte(out, '\r');
    }
    for (const struct tyco_comment *c = r->file->comments; c; c = c->next) {
        uint32_t end = c->span.end;
        while (isspace((unsigned char)*tyco_text(r->file, end - 1)))
            end--;
        add_span(out, r, c->span.start, end);
        buffer_add_byte(out, '\r');
    }
    struct tyco_walk w;
    for (tyco_walk_start(&w, r->file); tyco_walk_next(&w);) {
        const struct tyco_node *n = w.at.node;
        size_t facts[] = {n->kind, w.at.role, tokens_before(r, n->span.start),
                          tokens_before(r, n->span.end)};
        buffer_add(out, facts, n->kind == TYCO_OMITTED ? sizeof *facts : sizeof facts);
    }
}

static bool equal(const struct buffer *a, const struct buffer *b) {
    return a->length == b->length && memcmp(buffer_text(a), buffer_text(b), a->length) == 0;
}

static bool keeps_all(const struct reading *old, const struct buffer *text) {
    struct reading new;
    struct buffer before = {0}, after = {0};
    read_text(&new, text);
    describe(old, &before);
    if (new.file)
        describe(&new, &after);
    bool same = equal(&before, &after);
    buffer_free(&before);
    buffer_free(&after);
    reading_free(&new);
    return same;
}

struct gathering {
    struct memory_pool *pool;
    struct buffer *text;
};

/* The text must outlast the library's call, and so its pool. */
static bool gather(void *context, const char *bytes, size_t length) {
    const struct gathering *g = context;
    struct memory_pool *inner = memory_switch_pool(g->pool);
    buffer_add(g->text, bytes, length);
    memory_switch_pool(inner);
    return true;
}

static bool format(tyco *t, const struct buffer *text, struct buffer *out) {
    return tyco_format(t, "a.tyco", buffer_text(text), text->length, gather,
                       &(struct gathering){memory_current_pool(), out}) == TYCO_OK;
}

enum verdict { UNPARSED, GOOD, REFUSED, CHANGED, UNSTABLE };

static enum verdict judge(tyco *t, const struct buffer *text) {
    struct reading r;
    struct buffer once = {0}, twice = {0};
    read_text(&r, text);
    enum verdict verdict = !r.file                                              ? UNPARSED
                           : !format(t, text, &once)                            ? REFUSED
                           : !keeps_all(&r, &once)                              ? CHANGED
                           : !format(t, &once, &twice) || !equal(&once, &twice) ? UNSTABLE
                                                                                : GOOD;
    buffer_free(&once);
    buffer_free(&twice);
    reading_free(&r);
    return verdict;
}

/* Where a cut may start or end: at either side of each token, and at the ends of the text. */
static uint32_t edge(const struct reading *r, size_t index) {
    if (index == 0 || index > 2 * r->tokens.count)
        return index ? end_of(r) : r->source->base;
    struct span span = r->tokens.items[(index - 1) / 2].span;
    return index % 2 ? span.start : span.end;
}

/* Puts a space in place of each run of so many edges whose loss leaves the verdict as it is. */
static void cut_runs(tyco *t, struct buffer *text, enum verdict verdict, size_t length) {
    struct reading r;
    read_text(&r, text);
    for (size_t at = 0; at <= 2 * r.tokens.count;) {
        struct buffer shorter = {0};
        add_span(&shorter, &r, edge(&r, 0), edge(&r, at));
        buffer_add_byte(&shorter, ' ');
        add_span(&shorter, &r, edge(&r, at + length), end_of(&r));
        if (shorter.length < text->length && judge(t, &shorter) == verdict) {
            buffer_truncate(text, 0);
            buffer_add(text, shorter.bytes, shorter.length);
            reading_free(&r);
            read_text(&r, text);
        } else {
            at += 1 + length / LONGEST_FINE_CUT;
        }
        buffer_free(&shorter);
    }
    reading_free(&r);
}

static void show_failure(tyco *t, const struct buffer *text, enum verdict verdict) {
    struct buffer small = {0}, once = {0}, twice = {0};
    buffer_add(&small, text->bytes, text->length);
    for (size_t before = SIZE_MAX; small.length < before;) {
        before = small.length;
        for (size_t length = before / 2; length; length -= 1 + length / 4)
            cut_runs(t, &small, verdict, length);
    }
    printf("%s\n", buffer_text(&small));
    if (format(t, &small, &once) && format(t, &once, &twice))
        printf("--- once\n%s--- twice\n%s", buffer_text(&once), buffer_text(&twice));
    else
        printf("--- %s\n", tyco_error(t));
    buffer_free(&small);
    buffer_free(&once);
    buffer_free(&twice);
}

static bool try_text(struct trials *trials, const struct buffer *text, const char *name,
                     uint64_t seed) {
    static const char *const complaints[] = {
        [REFUSED] = "is refused", [CHANGED] = "is changed", [UNSTABLE] = "does not settle"};
    enum verdict verdict = judge(trials->tyco, text);
    if (verdict > GOOD) {
        printf("=== %s, seed %" PRIu64 ", %s\n", name, seed, complaints[verdict]);
        if (trials->failures++ < FAILURES_SHOWN)
            show_failure(trials->tyco, text, verdict);
        fflush(stdout);
    }
    return verdict != UNPARSED;
}

/* Whether a comment before that token would be part of a string, or would split a `#label[`. */
static bool is_joined(const struct reading *r, size_t index) {
    const struct token *tokens = r->tokens.items;
    if (index == 0)
        return false;
    struct token last = tokens[index - 1];
    if (last.kind == ')')
        return last.opening > r->source->base && *tyco_text(r->file, last.opening - 1) == '\\';
    return last.kind == '#' ||
           (index > 1 && tokens[index - 2].kind == '#' && last.kind != '[' && last.kind != '{');
}

/* Returns how many comments it has added. */
static unsigned add_noise(struct buffer *out, struct dice *dice) {
    static const char *const blanks[] = {" ", "    ", "\t", "\n", "\n\n", "\n\n\n  ", "\xC2\xA0"};
    static const char *const remarks[] = {
        "",
        " a",
        " a ",
        "- \"b\" -- ) \\(",
        " caf\xC3\xA9",
        " caf\xE9",
        " a remark that is so long that it does not fit on the line beside very much of the code"};
    unsigned comments = 0;
    do {
        buffer_add_text(out, DICE_PICK(dice, blanks));
        if (dice_chance(dice, 50)) {
            buffer_format(out, "--%s\n", DICE_PICK(dice, remarks));
            comments++;
        }
    } while (dice_chance(dice, 30));
    return comments;
}

/* A blank beside a dot may change the meaning, which is no harm, but it seldom leaves a program. */
static unsigned scramble(const struct reading *r, uint64_t seed, struct buffer *out) {
    static const int densities[] = {1, 3, 10, 30, 100};
    struct dice dice = {.seed = seed};
    int density = DICE_PICK(&dice, densities);
    bool splits_dots = dice_chance(&dice, 15), flattens = dice_chance(&dice, 30);
    unsigned comments = 0;
    for (size_t i = 0; i <= r->tokens.count; i++) {
        uint32_t gap = edge(r, 2 * i), start = edge(r, 2 * i + 1);
        bool is_last = i == r->tokens.count;
        bool at_dot = (i && r->tokens.items[i - 1].kind == '.') ||
                      (!is_last && r->tokens.items[i].kind == '.');
        if (flattens && start > gap)
            buffer_add_byte(out, ' ');
        else
            add_span(out, r, gap, start);
        if (!is_joined(r, i) && (splits_dots || !at_dot) && dice_chance(&dice, density))
            comments += add_noise(out, &dice);
        add_span(out, r, start, edge(r, 2 * i + 2));
    }
    return comments;
}

static void try_source(struct trials *trials, const struct buffer *text, const char *name,
                       uint64_t first, uint64_t count) {
    if (!try_text(trials, text, name, first))
        return;
    trials->sources++;
    struct reading r;
    read_text(&r, text);
    for (uint64_t seed = first; seed < first + count; seed++) {
        struct buffer noisy = {0};
        unsigned comments = scramble(&r, hash_number(seed) + r.tokens.count, &noisy);
        if (try_text(trials, &noisy, name, seed)) {
            trials->scrambled++;
            trials->comments += comments;
        }
        buffer_free(&noisy);
    }
    reading_free(&r);
}

static void try_generated(struct trials *trials, uint64_t seed) {
    static const char *const names[] = {[DIALECT_CORE] = "plain",
                                        [DIALECT_FORMS] = "--forms",
                                        [DIALECT_SITES] = "--sites",
                                        [DIALECT_DATA] = "--data",
                                        [DIALECT_LOOPS] = "--loops"};
    enum dialect dialect = (enum dialect)(seed % COUNT_OF(names));
    struct sample sample;
    generate_sample(seed, dialect, &sample);
    try_source(trials, &sample.source, names[dialect], seed, 1);
    generate_free(&sample);
}

int main(int argc, char **argv) {
    bool generates = argc == 4 && strcmp(argv[1], "generated") == 0;
    if (!generates && (argc < 5 || strcmp(argv[1], "files") != 0)) {
        fputs("Usage: tyco-reformat files FIRST-SEED COUNT FILE...\n"
              "       tyco-reformat generated FIRST-SEED COUNT\n",
              stderr);
        return 2;
    }
    uint64_t first = strtoull(argv[2], NULL, 10), count = strtoull(argv[3], NULL, 10);
    struct trials trials = {.tyco = tyco_new()};
    for (uint64_t seed = first; generates && seed < first + count; seed++)
        try_generated(&trials, seed);
    for (int i = 4; i < argc; i++) {
        struct buffer text = {0};
        if (!file_read(argv[i], LIMIT_SOURCE_BYTES, &text)) {
            perror(argv[i]);
            return 2;
        }
        try_source(&trials, &text, argv[i], first, count);
        buffer_free(&text);
    }
    printf("%lu sources\n%lu scrambled\n%lu comments put in\n%lu failures\n", trials.sources,
           trials.scrambled, trials.comments, trials.failures);
    tyco_free(trials.tyco);
    return trials.failures != 0;
}
