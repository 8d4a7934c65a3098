/* A value's text is written as snprintf writes: into the room that there is, while all of it is
 * counted. So a long text takes two walks, of which the first only finds its length. A cell that is
 * met again repeats the text that it had, which costs nothing where there is no room. Thus a text
 * that sharing has made too long is refused at once, with no memory spent on it. */
#include "machine/primitives/show.h"

#include "machine/memory/real.h"
#include "machine/primitives/characters.h"
#include "machine/primitives/numbers.h"
#include "machine/primitives/primitives.h"
#include "machine/primitives/treap.h"
#include "machine/primitives/walk.h"
#include "support/real.h"

#include <inttypes.h>
#include <stdio.h>

enum { SHORT_TEXT_BYTES = 1024, DELETE = 0x7F, NO_BREAK_SPACE = 0xA0, BYTE_ORDER_MARK = 0xFEFF };

enum shape {
    SHAPE_VARIANT,
    SHAPE_CHAIN, /* a `#cons` that is no list, and so neither is its tail */
    SHAPE_LIST,
    SHAPE_RECORD,
    SHAPE_SET,
    SHAPE_DICT,
    SHAPE_STRING,
};

/* A cell whose text has begun. */
struct phrase {
    value cell, rest; /* the second is what is left of a list */
    uint32_t start;   /* of its text */
    uint32_t next, count;
    enum shape shape : 8;
    bool remembers;
};

struct writer {
    struct machine *m;
    const struct namer *namer;
    char *bytes;
    size_t room;
    uint64_t length, limit; /* the walk ends once the first has passed the second */
    size_t steps, credit;
    struct table written; /* from a cell to where its text starts, and its length */
    STACK(struct phrase) open;
};

const char *identity_kind(struct machine *m, value v) {
    const struct observer_hooks *hooks = m->observer ? m->options.observation.hooks : NULL;
    const char *modelled = hooks && hooks->kind_modelled ? hooks->kind_modelled(v) : NULL;
    if (modelled)
        return modelled;
    switch (value_is_cell(v) ? header_of(v)->kind : CELL_FREE) {
    case CELL_ARRAY:
        return "array";
    case CELL_HANDLE:
        return "handle";
    case CELL_TIMER:
        return "timer";
    case CELL_PROXY:
        return m->far->is_site(v) ? "site" : "channel";
    default:
        return "channel";
    }
}

static void add(struct writer *w, const char *bytes, size_t length) {
    if (w->length < w->room) {
        size_t left = w->room - (size_t)w->length;
        memcpy(w->bytes + w->length, bytes, length < left ? length : left);
    }
    w->length += length;
}

static void add_text(struct writer *w, const char *text) {
    add(w, text, strlen(text));
}

static void add_integer(struct writer *w, int64_t number) {
    char digits[INTEGER_TEXT_BYTES], *end = digits + sizeof digits;
    const char *start = integer_format(number, end);
    add(w, start, (size_t)(end - start));
}

static bool is_plain_byte(char byte) {
    return (unsigned char)byte >= ' ' && (unsigned char)byte < DELETE && byte != '"' &&
           byte != '\\';
}

/* Returns how many bytes the character took. What can't be seen, or is no UTF-8, is escaped. */
static size_t add_character(struct writer *w, struct bytes text, size_t at) {
    static const char letters[] = "ntrabfv\\\"", meanings[] = "\n\t\r\a\b\f\v\\\"";
    const char *named = memchr(meanings, text.start[at], sizeof meanings - 1);
    uint32_t code = 0;
    size_t length = utf8_read(text, at, &code);
    char escape[sizeof "\\u{FFFFFFFF}"];
    if (named) {
        add(w, (char[]){'\\', letters[named - meanings]}, 2);
    } else if (!length || code < ASCII_END) {
        snprintf(escape, sizeof escape, "\\x%02X", (unsigned char)text.start[at]);
        add_text(w, escape);
    } else if (code <= NO_BREAK_SPACE || code == BYTE_ORDER_MARK) {
        snprintf(escape, sizeof escape, "\\u{%" PRIX32 "}", code);
        add_text(w, escape);
    } else {
        add(w, text.start + at, length);
    }
    return length ? length : 1;
}

static void add_string(struct writer *w, struct bytes text) {
    size_t at = 0;
    while (at < text.length && w->length <= w->limit) {
        size_t end = at;
        while (end < text.length && end - at <= w->limit && is_plain_byte(text.start[end]))
            end++;
        add(w, text.start + at, end - at);
        at = end > at ? end : at + add_character(w, text, at);
    }
    w->steps += at / sizeof(value);
}

static void add_identity(struct writer *w, value v) {
    if (w->namer) {
        struct buffer name = {0};
        w->namer->add(w->namer->context, v, &name);
        add_text(w, buffer_text(&name));
        buffer_free(&name);
    } else {
        add_text(w, "<");
        add_text(w, identity_kind(w->m, v));
        add_text(w, ">");
    }
}

static void open_data(struct writer *w, struct phrase *p, const struct constructor *c) {
    const struct image *image = &w->m->image;
    p->count = (uint32_t)constructor_count(c);
    if (constructor_is_record(c)) {
        p->shape = SHAPE_RECORD;
        add_text(w, "#{");
        return;
    }
    const struct phrase *outer = w->open.count ? &VECTOR_LAST(&w->open) : NULL;
    bool ends_chain = outer && outer->shape == SHAPE_CHAIN && outer->next == LIST_ITEMS;
    size_t length = 0;
    if (!ends_chain && value_has_shape(image, list_end(image, p->cell, &length), DATA_SHAPE_NIL)) {
        p->shape = SHAPE_LIST;
        p->count = (uint32_t)length;
    } else {
        p->shape = constructor_shape(c) == DATA_SHAPE_CONS ? SHAPE_CHAIN : SHAPE_VARIANT;
        add_text(w, "#");
        add_text(w, constructor_shape(c) == DATA_SHAPE_TUPLE ? "" : constructor_name(c));
    }
    w->steps += length;
    add_text(w, "[");
}

/* Repeats the text of a cell, if that is remembered. */
static bool add_again(struct writer *w, value cell) {
    uint64_t known = table_get(&w->written, cell).number;
    if (known)
        add(w, w->length < w->room ? w->bytes + (known >> 32) : "", (uint32_t)known);
    return known;
}

static void open_phrase(struct writer *w, value v, const struct constructor *c) {
    struct phrase p = {v, v, (uint32_t)w->length, .remembers = !w->credit};
    if (p.remembers && add_again(w, v))
        return;
    w->credit = p.remembers ? WALK_EARNED_CREDIT : w->credit - 1;
    if (c) {
        open_data(w, &p, c);
    } else if (value_is_text(v)) {
        p.shape = SHAPE_STRING;
        add_text(w, "\"");
        add_string(w, bytes_of(w->m, v));
    } else {
        p.shape = treap_is_dict(v) ? SHAPE_DICT : SHAPE_SET;
        p.count = treap_size(v) << treap_is_dict(v);
        add_text(w, treap_is_dict(v) ? "dict.FromList[[" : "set.FromList[[");
    }
    STACK_PUSH(&w->open, p);
}

/* Adds all of a value that has no parts, and begins any other. */
static void begin(struct writer *w, value original) {
    value v = value_content(original);
    const struct constructor *c = value_constructor(&w->m->image, v);
    if (c || value_is_text(v) || value_is_treap(v)) {
        open_phrase(w, v, c);
    } else if (value_is_integer(v)) {
        add_integer(w, integer_of(v));
    } else if (value_is_real(v)) {
        add_text(w, real_format(real_of(v)).text);
        w->steps += FORMATTING_BYTES / WALK_STEP_BYTES;
    } else if (value_is_boolean(v)) {
        add_text(w, v == VALUE_TRUE ? "true" : "false");
    } else {
        add_identity(w, v);
    }
}

/* Adds what stands before the next part, and returns that. */
static value next_part(struct writer *w, struct phrase *p) {
    uint32_t index = p->next++;
    if (p->shape == SHAPE_DICT) {
        add_text(w, index % 2 ? ", " : index ? "], #[" : "#[");
        return treap_entry(p->cell, index / 2)[index % 2];
    }
    if (index)
        add_text(w, ", ");
    if (p->shape == SHAPE_SET)
        return *treap_entry(p->cell, index);
    if (p->shape == SHAPE_LIST) {
        const value *items = data_items(p->rest);
        p->rest = value_content(items[LIST_TAIL]);
        return items[LIST_HEAD];
    }
    if (p->shape == SHAPE_RECORD) {
        const struct image *image = &w->m->image;
        add_text(w, constructor_field(value_constructor(image, p->cell), index));
        add_text(w, ": ");
    }
    return data_items(p->cell)[index];
}

static void close_phrase(struct writer *w) {
    struct phrase p = VECTOR_POP(&w->open);
    add_text(w, p.shape == SHAPE_STRING                         ? "\""
                : p.shape == SHAPE_RECORD                       ? "}"
                : p.shape == SHAPE_DICT && p.count              ? "]]]"
                : p.shape == SHAPE_DICT || p.shape == SHAPE_SET ? "]]"
                                                                : "]");
    if (p.remembers)
        table_at(&w->written, p.cell)->number =
            table_pair(p.start, (uint32_t)(w->length - p.start));
}

/* Takes a writer of which the first fields, up to `limit`, are set. */
static void write_value(struct writer *w, value v) {
    w->length = 0;
    w->steps = 0;
    w->credit = WALK_FIRST_CREDIT;
    w->written = (struct table){0};
    STACK_START(&w->open);
    for (begin(w, v); w->open.count && w->length <= w->limit; w->steps++) {
        struct phrase *p = &VECTOR_LAST(&w->open);
        if (p->next < p->count)
            begin(w, next_part(w, p));
        else
            close_phrase(w);
    }
    STACK_FREE(&w->open);
    table_free(&w->written);
}

void value_show(struct machine *m, value v, struct buffer *text, size_t limit,
                const struct namer *namer) {
    struct writer w = {m, namer, buffer_reserve(text, limit + 1), limit + 1, .limit = limit};
    write_value(&w, v);
    size_t kept = w.length < limit ? (size_t)w.length : limit;
    while (kept > 0 && kept < w.length && (w.bytes[kept] & 0xC0) == 0x80)
        kept--;
    buffer_truncate(text, text->length + kept);
    if (kept < w.length)
        buffer_add_text(text, "...");
}

value primitive_value_text(struct machine *m, const value *arguments) {
    value v = arguments[0];
    if (value_is_text(v))
        return v;
    if (value_is_integer(v))
        return primitive_string_of_integer(m, arguments);
    char bytes[SHORT_TEXT_BYTES];
    uint64_t fits = (uint64_t)m->options.max_heap;
    bool heap_is_less = fits && fits < TEXT_MAX_BYTES;
    struct writer w = {m, NULL, bytes, sizeof bytes, .limit = heap_is_less ? fits : TEXT_MAX_BYTES};
    write_value(&w, v);
    if (w.length > w.limit)
        machine_fail(m, m->pc, "the text of this value is longer than %s of %" PRIu64 " bytes",
                     heap_is_less ? "the heap limit" : "a string's limit", w.limit);
    machine_burn(m, w.steps * WALK_STEP_BYTES);
    if (w.length <= w.room)
        return text_new(&m->heap, bytes, (size_t)w.length);
    struct string *text = text_allocate(&m->heap, (size_t)w.length);
    w.bytes = text->bytes;
    w.room = (size_t)w.length;
    write_value(&w, v);
    machine_burn(m, w.steps * WALK_STEP_BYTES);
    return value_of_cell(text);
}
