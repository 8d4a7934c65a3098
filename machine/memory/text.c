#include "machine/memory/text.h"

#include <string.h>

/* Up to this length, copying is cheaper than a rope. */
enum { SHORT_BYTES = 96 };

static void check_length(struct heap *heap, size_t length) {
    if (length > TEXT_MAX_BYTES)
        heap_fail(heap, "a string can be no longer than %d bytes", TEXT_MAX_BYTES);
}

static struct string *with_length(struct string *string, size_t length) {
    string->header.extra = (int32_t)length;
    string->bytes[length] = '\0';
    return string;
}

/* Most strings are a few bytes long, and calling memcpy would cost more than copying them. The
 * second copy of each pair overlaps the first. */
ALWAYS_INLINE void copy_bytes(char *to, const char *from, size_t length) {
    if (length > 16) {
        memcpy(to, from, length);
    } else if (length >= 8) {
        memcpy(to, from, 8);
        memcpy(to + length - 8, from + length - 8, 8);
    } else if (length >= 4) {
        memcpy(to, from, 4);
        memcpy(to + length - 4, from + length - 4, 4);
    } else if (length) {
        to[0] = from[0];
        to[length / 2] = from[length / 2];
        to[length - 1] = from[length - 1];
    }
}

struct string *text_allocate(struct heap *heap, size_t length) {
    check_length(heap, length);
    return with_length(heap_allocate(heap, CELL_STRING, string_words(length)), length);
}

value text_new(struct heap *heap, const char *bytes, size_t length) {
    struct string *string = text_allocate(heap, length);
    copy_bytes(string->bytes, bytes, length);
    return value_of_cell(string);
}

value text_of(struct heap *heap, const char *c_string) {
    return text_new(heap, c_string, strlen(c_string));
}

static struct rope *as_rope(value text) {
    return header_of(text)->kind == CELL_ROPE ? cell_of(text) : NULL;
}

/* Short texts are always strings. */
static value join_short(struct heap *heap, value left, value right) {
    const struct string *a = cell_of(left), *b = cell_of(right);
    struct string *both = text_allocate(heap, text_length(left) + text_length(right));
    copy_bytes(both->bytes, a->bytes, text_length(left));
    copy_bytes(both->bytes + text_length(left), b->bytes, text_length(right));
    return value_of_cell(both);
}

static bool fit_together(value left, value right) {
    return text_length(left) + text_length(right) <= SHORT_BYTES;
}

value text_join(struct heap *heap, value left, value right) {
    size_t length = text_length(left) + text_length(right);
    if (!text_length(left) || !text_length(right))
        return text_length(left) ? left : right;
    if (length <= SHORT_BYTES)
        return join_short(heap, left, right);
    check_length(heap, length);
    /* A short piece merges with the rope's end that it touches, which keeps the leaves full. */
    const struct rope *before = as_rope(left), *after = as_rope(right);
    if (before && fit_together(before->right, right)) {
        right = join_short(heap, before->right, right);
        left = before->left;
    } else if (after && fit_together(left, after->left)) {
        left = join_short(heap, left, after->left);
        right = after->right;
    }
    struct rope *rope = heap_allocate(heap, CELL_ROPE, WORDS_FOR(sizeof *rope));
    rope->header.extra = (int32_t)length;
    rope->left = left;
    rope->right = right;
    return value_of_cell(rope);
}

/* Neighbours that are short together are copied once, into one string. */
value text_join_all(struct heap *heap, const value *texts, size_t count) {
    value all = 0;
    for (size_t from = 0, to = 1; from < count; from = to++) {
        value run = texts[from];
        size_t length = text_length(run);
        for (; to < count && length + text_length(texts[to]) <= SHORT_BYTES; to++)
            length += text_length(texts[to]);
        if (length > text_length(run)) {
            struct string *string = text_allocate(heap, length);
            for (char *out = string->bytes; from < to; out += text_length(texts[from++]))
                copy_bytes(out, text_leaf_bytes(texts[from]), text_length(texts[from]));
            run = value_of_cell(string);
        }
        all = all ? text_join(heap, all, run) : run;
    }
    return all;
}

value text_slice(struct heap *heap, value text, size_t from, size_t length) {
    if (length == text_length(text))
        return text;
    const char *bytes = text_bytes(heap, text) + from;
    value whole = header_of(text)->kind == CELL_VIEW ? ((struct view *)cell_of(text))->whole : text;
    /* A view keeps the whole alive, so only a large part of it is worth one. */
    if (length <= SHORT_BYTES || length < text_length(whole) / 4)
        return text_new(heap, bytes, length);
    struct view *view = heap_allocate(heap, CELL_VIEW, WORDS_FOR(sizeof *view));
    view->header.extra = (int32_t)length;
    view->whole = whole;
    view->offset = value_of_integer(bytes - ((struct string *)cell_of(whole))->bytes);
    return value_of_cell(view);
}

/* Fills the bytes from the end backwards, with the collector's stack, which is idle in a body. A
 * leaf that is in its place already is left there. */
static void copy_leaves(struct heap *heap, struct rope *root, char *end) {
    struct cell_stack *pending = &heap->work;
    cell_stack_push(heap, pending, root);
    while (pending->count) {
        value text = value_of_cell(pending->items[--pending->count]);
        const struct rope *rope = as_rope(text);
        if (rope) {
            cell_stack_push(heap, pending, cell_of(rope->left));
            cell_stack_push(heap, pending, cell_of(rope->right));
            continue;
        }
        end -= text_length(text);
        const char *bytes = text_leaf_bytes(text);
        if (bytes != end)
            memcpy(end, bytes, text_length(text));
    }
}

static void become_view(struct heap *heap, void *text, struct string *whole, size_t offset) {
    struct view *view = text;
    heap_barrier(heap, view);
    view->header.kind = CELL_VIEW;
    view->whole = value_of_cell(whole);
    view->offset = value_of_integer((int64_t)offset);
}

/* What a roomy string starts with: the part of its bytes that views may be using. */
struct in_use {
    size_t start, end;
};

/* Returns the view that is most of the rope, if there is one, and how many bytes come before it. */
static const struct view *main_view(const struct rope *root, size_t *before) {
    value text = value_of_cell(root);
    size_t half = text_length(text) / 2;
    *before = 0;
    for (const struct rope *rope; text_length(text) > half && (rope = as_rope(text));) {
        bool goes_right = text_length(rope->left) <= half;
        *before += goes_right ? text_length(rope->left) : 0;
        text = goes_right ? rope->right : rope->left;
    }
    return text_length(text) > half && header_of(text)->kind == CELL_VIEW ? cell_of(text) : NULL;
}

/* Claims so many bytes before and after the view, if its string has them to spare. */
static bool claim_room(const struct view *view, size_t before, size_t after) {
    struct string *whole = cell_of(view->whole);
    struct in_use *used = (struct in_use *)whole->bytes;
    size_t start = (size_t)integer_of(view->offset), end = start + (size_t)view->header.extra;
    if (!(whole->header.flags & FLAG_ROOMY) ||
        (before && (start != used->start || start - sizeof *used < before)) ||
        (after && (end != used->end || text_length(view->whole) - end < after)))
        return false;
    used->start -= before;
    used->end += after;
    return true;
}

static struct string *allocate_roomy(struct heap *heap, size_t length, size_t *offset) {
    *offset = sizeof(struct in_use) + length / 4;
    struct string *whole = text_allocate(heap, *offset + length + length / 4);
    whole->header.flags |= FLAG_ROOMY;
    *(struct in_use *)whole->bytes = (struct in_use){*offset, *offset + length};
    return whole;
}

void text_flatten(struct heap *heap, struct rope *rope) {
    size_t length = (size_t)rope->header.extra, before, offset = 0;
    const struct view *view = main_view(rope, &before);
    struct string *whole;
    if (view && claim_room(view, before, length - before - (size_t)view->header.extra)) {
        whole = cell_of(view->whole);
        offset = (size_t)integer_of(view->offset) - before;
        heap->owner.worked(heap->owner.context, length - (size_t)view->header.extra);
    } else if (view && length < TEXT_MAX_BYTES / 2 &&
               length / sizeof(value) < heap->max_words / 8) {
        whole = allocate_roomy(heap, length, &offset);
    } else {
        whole = text_allocate(heap, length);
    }
    copy_leaves(heap, rope, whole->bytes + offset + length);
    become_view(heap, rope, whole, offset);
}

const char *text_c_string(struct heap *heap, value text) {
    const char *bytes = text_bytes(heap, text);
    if (header_of(text)->kind == CELL_VIEW)
        bytes = text_bytes(heap, text_new(heap, bytes, text_length(text)));
    heap->owner.worked(heap->owner.context, text_length(text));
    return strlen(bytes) == text_length(text) ? bytes : NULL;
}
