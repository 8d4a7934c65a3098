/* A greedy search that knows no grammar. Each round tries some small edits at the first error, and
 * keeps the one after which the parser gets furthest. With the place after the `!`:
 *
 *     c?{get(r) = r!        becomes        c?{get(r) = r!x[] }
 */
#include "compiler/repair.h"

#include "support/file.h"

#include <ctype.h>
#include <string.h>

enum {
    ROUNDS = 40,
    ROUNDS_FOR_PLACE = 3,
    ROUNDS_BEFORE_CUT = 16, /* then the text from the error on is given up */
    MOST_BYTES_PARSED = 16 << 20,
};

/* Blanks the span, and inserts the text at its start. */
struct edit {
    struct span span;
    const char *text;
};

struct verdict {
    const char *text; /* while it is being parsed */
    bool parses;
    bool in_import; /* the text itself parses, but not a file that it imports */
    unsigned errors;
    struct span error; /* the first; at NO_PLACE if it can't be traced to the text */
};

struct search {
    struct repair *repair;
    const struct compile_options *options;
    const struct notation *notation;
    const char *name;
    size_t bytes_parsed;
    struct verdict now;
    /* The best edit of this round, and how many bytes further on it moves the error. */
    struct edit best;
    struct verdict after_best;
    int64_t gain;
};

static bool is_in_word(const struct notation *notation, char c) {
    return isalnum((unsigned char)c) || (c & 0x80) || (c && strchr(notation->name_marks, c));
}

static struct span word_at(const struct notation *notation, const char *text, uint32_t place) {
    struct span word = {place, place};
    while (word.start && is_in_word(notation, text[word.start - 1]))
        word.start--;
    while (is_in_word(notation, text[word.end]))
        word.end++;
    return word;
}

static uint32_t offset_of(struct position at) {
    struct recorder finder = {.line = at.line, .column = at.column};
    if (!at.source || at.source->index)
        return NO_PLACE;
    recorder_find_place(&finder, at.source);
    return finder.place;
}

/* Where the text names a file, as an import does. */
static struct span mention_of(const char *text, const char *path) {
    const char *name = file_base_name(path);
    size_t length = strcspn(name, ".");
    for (const char *at = text; *at; at++)
        if ((*at == '"' || *at == '/') && strncmp(at + 1, name, length) == 0 &&
            (at[1 + length] == '"' || at[1 + length] == '.'))
            return (struct span){(uint32_t)(at - text), (uint32_t)(at + 1 + length - text)};
    return (struct span){NO_PLACE, NO_PLACE};
}

/* An error in an imported file is blamed on the import. A string that is not closed is found out
 * far from its start, to which a note then points. */
static void hear(void *context, const struct diagnostic *d) {
    struct verdict *verdict = context;
    verdict->errors += d->severity == SEVERITY_ERROR;
    if (verdict->errors != 1 || d->severity == SEVERITY_WARNING)
        return;
    struct span span = {offset_of(d->start), offset_of(d->end)};
    if (d->severity == SEVERITY_ERROR && d->start.source && d->start.source->index) {
        span = mention_of(verdict->text, d->start.source->name);
        verdict->in_import = true;
    }
    if (d->severity == SEVERITY_ERROR ||
        (span.start != NO_PLACE && d->start.source->text[span.start] == '"'))
        verdict->error = span;
}

static struct verdict judge(struct search *s, const struct buffer *text) {
    struct verdict verdict = {buffer_text(text), .error = {NO_PLACE, NO_PLACE}};
    struct compile_options options = *s->options;
    options.listener = (struct listener){hear, &verdict, false};
    verdict.parses = compile_parses(&options, s->name, buffer_text(text), text->length);
    s->bytes_parsed += text->length;
    return verdict;
}

static struct buffer edited(const struct buffer *text, struct edit edit) {
    struct buffer result = {0};
    const char *bytes = buffer_text(text);
    buffer_add(&result, bytes, edit.span.start);
    buffer_add_text(&result, edit.text);
    for (uint32_t i = edit.span.start; i < edit.span.end; i++)
        buffer_add_byte(&result, bytes[i] == '\n' ? '\n' : ' ');
    buffer_add(&result, bytes + edit.span.end, text->length - edit.span.end);
    return result;
}

static void apply(struct repair *repair, struct edit edit) {
    struct buffer text = edited(&repair->text, edit);
    uint32_t length = (uint32_t)strlen(edit.text);
    buffer_free(&repair->text);
    repair->text = text;
    VECTOR_PUSH(&repair->insertions, {edit.span.start, length});
    if (repair->word.start != NO_PLACE && edit.span.start <= repair->word.start)
        repair->word = (struct span){repair->word.start + length, repair->word.end + length};
}

/* Keeps the edit if it is the best so far, and gains at least so much. */
static void consider(struct search *s, struct edit edit, int64_t least_gain) {
    struct span word = s->repair->word;
    bool harms_word = edit.span.start < word.end && edit.span.end > word.start;
    if (s->after_best.parses || harms_word || s->bytes_parsed > MOST_BYTES_PARSED)
        return;
    struct buffer text = edited(&s->repair->text, edit);
    struct verdict verdict = judge(s, &text);
    buffer_free(&text);
    /* The end of a text is reported after its last token, so before a space that ends the edit. */
    int64_t length = (int64_t)strlen(edit.text), error = verdict.error.start;
    if (length && edit.text[length - 1] == ' ' && error == edit.span.start + length - 1)
        error++;
    int64_t gain = error - (error >= edit.span.start ? length : 0) - s->now.error.start;
    if (verdict.in_import)
        gain = INT32_MAX;
    if (verdict.parses || (gain >= least_gain && gain > s->gain)) {
        s->best = edit;
        s->after_best = verdict;
        s->gain = gain;
    }
}

static void consider_insertions(struct search *s, uint32_t at, const char *const *texts,
                                int64_t least_gain) {
    /* At the end of the text there is nothing to get past, so the first that fits will do. */
    bool at_end = s->now.error.start == s->now.error.end;
    for (; *texts && !(at_end && s->best.text); texts++)
        consider(s, (struct edit){{at, at}, *texts}, least_gain);
}

static struct span line_of_error(const struct search *s) {
    const char *text = buffer_text(&s->repair->text);
    struct span line = {s->now.error.start, s->now.error.start};
    while (line.start && text[line.start - 1] != '\n')
        line.start--;
    line.end += (uint32_t)strcspn(text + line.end, "\n");
    return line;
}

/* Tries to close a string at the end of the error's line, and to blank more and more of that. */
static void consider_line(struct search *s) {
    const char *text = buffer_text(&s->repair->text);
    struct span error = s->now.error, line = line_of_error(s);
    if (text[error.start] == '"')
        consider(s, (struct edit){{line.end, line.end}, "\""}, 1);
    consider(s, (struct edit){error, ""}, 1);
    consider(s, (struct edit){{error.start, line.end}, ""}, 1);
    consider(s, (struct edit){line, ""}, 1);
}

static void consider_edits(struct search *s, bool may_blank, bool must_cut) {
    struct span error = s->now.error, word = s->repair->word;
    if (word.start != NO_PLACE)
        consider_insertions(s, word.end, s->notation->endings, 1);
    consider_insertions(s, error.start, s->notation->patches, 0);
    if (!may_blank || error.start == error.end)
        return;
    consider_line(s);
    if (must_cut && !s->after_best.parses && word.end <= error.start)
        s->gain = INT64_MIN;
    if (s->gain == INT64_MIN)
        consider(s, (struct edit){{error.start, (uint32_t)s->repair->text.length}, ""}, INT64_MIN);
}

/* Returns false if nothing helps. */
static bool improve(struct search *s, bool may_blank, bool must_cut) {
    if (s->now.error.start > s->now.error.end || s->now.error.end > s->repair->text.length)
        return false;
    s->best.text = NULL;
    s->after_best.parses = false;
    s->gain = INT64_MIN;
    if (s->now.in_import)
        consider(s, (struct edit){line_of_error(s), ""}, INT64_MIN);
    else
        consider_edits(s, may_blank, must_cut);
    if (!s->best.text)
        return false;
    apply(s->repair, s->best);
    s->now = s->after_best;
    return true;
}

static bool search(struct repair *repair, const struct compile_options *options,
                   const struct source *source, bool only_place) {
    struct search s = {.repair = repair,
                       .options = options,
                       .notation = compile_language(options, source->name)->notation,
                       .name = source->name};
    s.now = judge(&s, &repair->text);
    for (int round = 0; !s.now.parses && round < (only_place ? ROUNDS_FOR_PLACE : ROUNDS); round++)
        if (!improve(&s, !only_place, round >= ROUNDS_BEFORE_CUT))
            break;
    return s.now.parses;
}

bool repair_source(struct repair *repair, const struct compile_options *options,
                   const struct source *source, uint32_t place, bool only_place) {
    const struct notation *notation = compile_language(options, source->name)->notation;
    *repair = (struct repair){.word = {NO_PLACE, 0}};
    buffer_add(&repair->text, source->text, source->length);
    if (place != NO_PLACE) {
        struct span word = word_at(notation, source->text, place);
        if (word.start == word.end)
            apply(repair, (struct edit){{place, place}, "x"});
        repair->word = word_at(notation, repair->text.bytes, place);
    }
    return search(repair, options, source, only_place);
}

bool repair_call(struct repair *repair, const struct compile_options *options,
                 const struct source *source, const struct open_call *call) {
    *repair = (struct repair){.word = {call->callee_end - 1, call->rest.start + 1}};
    buffer_add(&repair->text, source->text, source->length);
    apply(repair, (struct edit){call->rest, "]"});
    return search(repair, options, source, false);
}

uint32_t repair_origin(const struct repair *repair, uint32_t offset) {
    for (size_t i = repair->insertions.count; i--;) {
        struct insertion added = repair->insertions.items[i];
        if (offset > added.at)
            offset = offset - added.at > added.length ? offset - added.length : added.at;
    }
    return offset;
}

void repair_free(struct repair *repair) {
    buffer_free(&repair->text);
    VECTOR_FREE(&repair->insertions);
}
