/* Turns the formatted text into small edits, so that an editor's cursors and marks stay where they
 * are. Formatting changes little but spaces. So the other characters of the two texts are paired
 * off in one pass, and each edit replaces what lies between two pairs. */
#include "lsp/formatting.h"

#include "lsp/json.h"
#include "support/source.h"

#include <string.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

/* Where the texts differ, up to REACH characters are skipped to find RUN that are alike again. */
enum { REACH = 64, RUN = 4 };

struct side {
    const char *bytes;
    VECTOR(size_t) marks; /* where each character but a space starts, and then the text's end */
    size_t next;          /* the first mark that is not paired or skipped */
    size_t done;          /* the offset just past the last pair */
};

struct comparison {
    const struct text *document;
    struct side old, fresh;
    size_t offset; /* in the old text, of `point`; it only moves forward */
    struct point point;
    json_t *edits;
};

static size_t length_at(const struct side *s, size_t offset) {
    return s->bytes[offset] & 0x80 ? source_character(s->bytes + offset).length : 1;
}

static bool is_space(char c) {
    return c == ' ' || c == '\t' || c == '\n' || c == '\r';
}

/* A byte-order mark is passed over, so the document keeps its own. */
static struct side side_of(const struct buffer *text) {
    struct side s = {.bytes = buffer_text(text)};
    s.done = strncmp(s.bytes, BYTE_ORDER_MARK, 3) == 0 ? 3 : 0;
    for (size_t i = s.done; i < text->length; i += length_at(&s, i))
        if (!is_space(s.bytes[i]))
            VECTOR_PUSH(&s.marks, i);
    VECTOR_PUSH(&s.marks, text->length);
    return s;
}

static size_t left_in(const struct side *s) {
    return s->marks.count - 1 - s->next;
}

/* Whether so many characters are alike after skipping some, or all are up to both ends. */
static bool are_alike(const struct comparison *c, size_t old, size_t fresh, size_t count) {
    for (; count && old < left_in(&c->old) && fresh < left_in(&c->fresh); count--) {
        size_t a = c->old.marks.items[c->old.next + old++];
        size_t b = c->fresh.marks.items[c->fresh.next + fresh++];
        size_t length = length_at(&c->old, a);
        if (length != length_at(&c->fresh, b) ||
            memcmp(c->old.bytes + a, c->fresh.bytes + b, length) != 0)
            return false;
    }
    return !count || (old == left_in(&c->old) && fresh == left_in(&c->fresh));
}

static void skip(struct side *s, size_t count) {
    s->next += count < left_in(s) ? count : left_in(s);
}

static void skip_difference(struct comparison *c) {
    for (size_t both = 1; both <= REACH; both++)
        for (size_t old = 0; old <= both; old++)
            if (are_alike(c, old, both - old, RUN)) {
                skip(&c->old, old);
                skip(&c->fresh, both - old);
                return;
            }
    skip(&c->old, REACH / 2);
    skip(&c->fresh, REACH / 2);
}

static struct point point_at(struct comparison *c, size_t offset) {
    for (; c->offset < offset; c->offset += length_at(&c->old, c->offset)) {
        const char *at = c->old.bytes + c->offset;
        if (*at == '\n' || (*at == '\r' && at[1] != '\n'))
            c->point = (struct point){c->point.line + 1, 0};
        else
            c->point.unit += text_units(c->document, length_at(&c->old, c->offset));
    }
    return c->point;
}

/* The length of the space or line end at an offset, if both texts have that one; else 0. */
static size_t shared_space(const char *old, const char *fresh) {
    if (!is_space(*old) || *old != *fresh ||
        (*old == '\r' && (old[1] == '\n') != (fresh[1] == '\n')))
        return 0;
    return *old == '\r' && old[1] == '\n' ? 2 : 1;
}

/* Replaces what lies before the next marks, but for the spaces with which both sides start. */
static void add_edit(struct comparison *c) {
    size_t old = c->old.done, old_end = c->old.marks.items[c->old.next];
    size_t fresh = c->fresh.done, new_end = c->fresh.marks.items[c->fresh.next];
    for (size_t n; (n = shared_space(c->old.bytes + old, c->fresh.bytes + fresh)); fresh += n)
        old += n;
    if (old == old_end && fresh == new_end)
        return;
    struct range range = {.start = point_at(c, old)};
    range.end = point_at(c, old_end);
    json_array_append_new(c->edits, json_pack("{so ss%}", "range", range_to_json(range), "newText",
                                              c->fresh.bytes + fresh, new_end - fresh));
}

static void pass_pair(struct side *s) {
    size_t offset = s->marks.items[s->next++];
    s->done = offset + length_at(s, offset);
}

static json_t *edits_between(const struct text *old, const struct buffer *fresh) {
    struct comparison c = {.document = old,
                           .old = side_of(&old->contents),
                           .fresh = side_of(fresh),
                           .edits = json_array()};
    while (left_in(&c.old) && left_in(&c.fresh)) {
        if (!are_alike(&c, 0, 0, 1)) {
            skip_difference(&c);
            continue;
        }
        add_edit(&c);
        pass_pair(&c.old);
        pass_pair(&c.fresh);
    }
    skip(&c.old, SIZE_MAX);
    skip(&c.fresh, SIZE_MAX);
    add_edit(&c);
    VECTOR_FREE(&c.old.marks);
    VECTOR_FREE(&c.fresh.marks);
    return c.edits;
}

struct output {
    struct memory_pool *pool;
    struct buffer text;
    const char *bytes;
    size_t length;
};

static void add_output(void *context) {
    struct output *out = context;
    buffer_add(&out->text, out->bytes, out->length);
}

/* Without a guard of its own, the text would join the formatter's pool and be freed with that. */
static bool take_output(void *context, const char *bytes, size_t length) {
    struct output *out = context;
    out->bytes = bytes;
    out->length = length;
    return memory_guard(out->pool, add_output, out);
}

/* A document with mixed line ends gets those of its first line. */
static struct buffer with_line_ends_of(const struct buffer *model, const struct buffer *text) {
    const char *first = strpbrk(model->bytes, "\r\n");
    const char *end = !first || *first == '\n' ? "\n" : first[1] == '\n' ? "\r\n" : "\r";
    struct buffer result = {0};
    for (size_t i = 0; i < text->length; i++) {
        char c = text->bytes[i];
        if (c != '\r' && c != '\n')
            buffer_add_byte(&result, c);
        else if (c == '\n' || text->bytes[i + 1] != '\n')
            buffer_add_text(&result, end);
    }
    return result;
}

json_t *answer_formatting(struct request *r) {
    struct analysis *a = &r->analysis;
    if (strcmp(document_language(a->document), "tyco") != 0)
        return NULL;
    const struct buffer *source = analysis_prepare(a);
    struct output out = {.pool = a->pool};
    json_t *edits = NULL;
    if (tyco_format(a->tyco, a->document->path, source->bytes, source->length, take_output, &out) ==
        TYCO_OK) {
        struct buffer formatted = with_line_ends_of(source, &out.text);
        edits = edits_between(&a->document->text, &formatted);
        buffer_free(&formatted);
    }
    buffer_free(&out.text);
    return edits;
}
