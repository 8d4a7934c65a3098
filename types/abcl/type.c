/* Making, comparing and printing the types that type.h describes. */
#include "types/abcl/type.h"

#include "support/limits.h"

#include <string.h>

static struct abcl_type *make(struct abcl_types *t, enum abcl_form form, const char *name) {
    struct abcl_type *type = ARENA_NEW(&t->effort.session->arena, struct abcl_type);
    *type = (struct abcl_type){.form = form, .id = t->count++, .name = name};
    type->slots = abcl_is_tagged(type);
    type->width = type->slots + (form > SHAPE_TOP && form != SHAPE_TUPLE);
    type->weight = 1 + type->slots;
    return type;
}

void abcl_types_init(struct abcl_types *t) {
    static const char *const names[] = {"(unknown)", "(never)", "(no value)", "int",
                                        "real",      "bool",    "string"};
    for (enum abcl_form form = SHAPE_ERROR; form <= SHAPE_STRING; form++)
        t->basic[form] = make(t, form, names[form]);
}

void abcl_types_free(struct abcl_types *t) {
    symbols_free(&t->keys);
    table_free(&t->by_key);
    table_free(&t->offsets);
    table_free(&t->tags);
    buffer_free(&t->text);
}

struct abcl_type **abcl_parts(struct abcl_types *t, uint32_t count) {
    effort_make(&t->effort, count);
    return ARENA_ARRAY(&t->effort.session->arena, struct abcl_type *, count);
}

static void measure(struct abcl_types *t, struct abcl_type *type) {
    type->indices = type->form == SHAPE_KEYWORD;
    for (uint32_t i = 0; !type->indices && i < type->count; i++) {
        const struct abcl_type *part = type->parts[i];
        type->slots += part->slots;
        type->width += type->form == SHAPE_TUPLE ? part->width : part->slots;
        if ((type->weight += part->weight) > LIMIT_REGISTERS)
            effort_give_up(&t->effort, "the size of this type", LIMIT_REGISTERS, "parts");
    }
}

struct abcl_type *abcl_type(struct abcl_types *t, enum abcl_form form, const struct symbol *tag,
                            struct abcl_type **parts, uint32_t count) {
    buffer_truncate(&t->text, 0);
    buffer_add(&t->text, (uint32_t[]){form, tag ? tag->id : 0}, 2 * sizeof(uint32_t));
    for (uint32_t i = 0; i < count; i++) {
        if (parts[i]->form == SHAPE_ERROR)
            return parts[i];
        buffer_add(&t->text, &parts[i]->id, sizeof parts[i]->id);
    }
    union table_value *known =
        table_at(&t->by_key, symbol_intern(&t->keys, t->text.bytes, t->text.length)->id);
    if (known->pointer)
        return known->pointer;
    struct abcl_type *type = known->pointer = make(t, form, NULL);
    type->tag = tag;
    type->count = count;
    type->parts = count == 1 ? arena_copy(&t->effort.session->arena, parts, sizeof *parts) : parts;
    measure(t, type);
    return type;
}

struct abcl_type *abcl_named_type(struct abcl_types *t, enum abcl_form form,
                                  const struct abcl_node *definition, const char *name) {
    struct abcl_type *type = make(t, form, name);
    type->definition = definition;
    return type;
}

/* ---- The layout of a union ----
 *
 * It says which keyword type each index stands for. A union's indices are those of its members, one
 * range after another. So a keyword type that is in two of its members has two indices. */

/* `first` is the lowest index that the keyword type has in the union. */
static void add_keyword(struct abcl_types *t, struct abcl_type *whole, struct abcl_type *keyword,
                        uint32_t index, uint32_t first) {
    struct abcl_layout *layout = whole->layout;
    struct arena *arena = &t->effort.session->arena;
    if (first < index) {
        layout->table[index] = layout->table[first];
        return;
    }
    union table_value *known = table_at(&t->tags, table_pair(whole->id, keyword->tag->id));
    if (!known->pointer) {
        known->pointer = arena_copy(arena, &(struct abcl_tag){.number = layout->tag_count},
                                    sizeof(struct abcl_tag));
        layout->tags[layout->tag_count++] = known->pointer;
    }
    struct abcl_tag *tag = known->pointer;
    struct abcl_variant variant = {keyword, index, layout->variant_count, tag, tag->variants};
    tag->variants = arena_copy(arena, &variant, sizeof variant);
    layout->table[index] = layout->variants[layout->variant_count++] = tag->variants;
}

static void add_member(struct abcl_types *t, struct abcl_type *whole, struct abcl_type *member,
                       uint32_t index) {
    union table_value *known = table_at(&t->offsets, table_pair(whole->id, member->id));
    bool seen = known->number;
    if (!seen)
        known->number = index + 1;
    uint32_t first = (uint32_t)known->number - 1;
    effort_make(&t->effort, seen ? 1 : 4);
    effort_enter(&t->effort);
    if (member->form == SHAPE_KEYWORD)
        add_keyword(t, whole, member, index, first);
    else if (seen)
        for (uint32_t i = 0; i < member->indices; i++)
            whole->layout->table[index + i] = whole->layout->table[first + i];
    else
        for (uint32_t i = 0; i < member->count; index += member->parts[i++]->indices)
            add_member(t, whole, member->parts[i], index);
    effort_leave(&t->effort);
}

const struct abcl_layout *abcl_layout(struct abcl_types *t, struct abcl_type *type) {
    if (!type->layout) {
        struct arena *arena = &t->effort.session->arena;
        effort_make(&t->effort, type->indices);
        type->layout = ARENA_NEW(arena, struct abcl_layout);
        type->layout->table = ARENA_ARRAY(arena, struct abcl_variant *, type->indices);
        type->layout->variants = ARENA_ARRAY(arena, struct abcl_variant *, type->indices);
        type->layout->tags = ARENA_ARRAY(arena, struct abcl_tag *, type->indices);
        add_member(t, type, type, 0);
    }
    return type->layout;
}

struct abcl_tag *abcl_find_tag(struct abcl_types *t, struct abcl_type *type,
                               const struct symbol *tag) {
    abcl_layout(t, type);
    return table_get(&t->tags, table_pair(type->id, tag->id)).pointer;
}

/* What to add to an index of `member` to get one of `whole`; negative if it is not in that union.
 */
static int64_t offset_within(struct abcl_types *t, struct abcl_type *member,
                             struct abcl_type *whole) {
    abcl_layout(t, whole);
    return (int64_t)table_get(&t->offsets, table_pair(whole->id, member->id)).number - 1;
}

struct abcl_variant *abcl_greatest(struct abcl_types *t, struct abcl_tag *tag) {
    if (tag->greatest)
        return tag->greatest;
    struct abcl_variant *greatest = tag->variants;
    for (struct abcl_variant *v = tag->variants; v; v = v->next)
        if (abcl_is_subtype(t, greatest->keyword, v->keyword))
            greatest = v;
    for (struct abcl_variant *v = tag->variants; v; v = v->next)
        if (!abcl_is_subtype(t, v->keyword, greatest->keyword))
            return NULL;
    return tag->greatest = greatest;
}

struct abcl_variant *abcl_variant_for(struct abcl_types *t, struct abcl_type *keyword,
                                      struct abcl_type *whole) {
    int64_t offset = offset_within(t, keyword, whole);
    if (offset >= 0)
        return whole->layout->table[offset];
    struct abcl_tag *tag = abcl_find_tag(t, whole, keyword->tag);
    struct abcl_variant *v = tag ? tag->variants : NULL;
    while (v && !abcl_is_subtype(t, keyword->parts[0], v->keyword->parts[0]))
        v = v->next;
    return v;
}

/* ---- Subtyping ----
 *
 * There are two relations. Declared subtyping puts a union above its members, and a value moves up
 * by adding to its indices. The wider relation also allows coercions, such as int to real. Inside
 * `obj` and `@` only the first holds, since a reference can add to a message but can't convert
 * it. */

static bool adjusts(struct abcl_types *t, struct abcl_type *lower, struct abcl_type *upper,
                    int64_t *adjustments) {
    if (lower == upper || lower->form == SHAPE_ERROR || upper->form == SHAPE_ERROR) {
        for (uint32_t i = 0; adjustments && i < lower->slots; i++)
            adjustments[i] = 0;
        return true;
    }
    if (abcl_is_tagged(lower) && upper->form == SHAPE_UNION) {
        int64_t offset = offset_within(t, lower, upper);
        if (adjustments)
            *adjustments = offset;
        return offset >= 0;
    }
    if (lower->form != upper->form || lower->count != upper->count)
        return false;
    if (lower->form == SHAPE_OBJ || lower->form == SHAPE_REPLY)
        return abcl_adjusts(t, upper->parts[0], lower->parts[0], adjustments);
    bool holds = lower->form == SHAPE_TUPLE;
    for (uint32_t i = 0, slot = 0; holds && i < lower->count; slot += lower->parts[i++]->slots)
        holds = abcl_adjusts(t, lower->parts[i], upper->parts[i],
                             adjustments ? adjustments + slot : NULL);
    return holds;
}

bool abcl_adjusts(struct abcl_types *t, struct abcl_type *lower, struct abcl_type *upper,
                  int64_t *adjustments) {
    effort_enter(&t->effort);
    bool holds = adjusts(t, lower, upper, adjustments);
    effort_leave(&t->effort);
    return holds;
}

static bool is_subtype(struct abcl_types *t, struct abcl_type *lower, struct abcl_type *upper) {
    if (lower == upper || lower->form <= SHAPE_BOTTOM || upper->form == SHAPE_ERROR ||
        upper->form == SHAPE_TOP)
        return true;
    switch (lower->form) {
    case SHAPE_INT:
        return upper->form == SHAPE_REAL || upper->form == SHAPE_BOOL;
    case SHAPE_KEYWORD:
        return abcl_is_tagged(upper) && abcl_variant_for(t, lower, upper);
    case SHAPE_TUPLE: {
        bool holds = upper->form == SHAPE_TUPLE && upper->count == lower->count;
        for (uint32_t i = 0; holds && i < lower->count; i++)
            holds = abcl_is_subtype(t, lower->parts[i], upper->parts[i]);
        return holds;
    }
    case SHAPE_OBJ:
    case SHAPE_CLASS:
        return (upper->form == SHAPE_OBJ || upper->form == SHAPE_REPLY) &&
               abcl_adjusts(t, upper->parts[0], lower->parts[0], NULL);
    default:
        return adjusts(t, lower, upper, NULL);
    }
}

bool abcl_is_subtype(struct abcl_types *t, struct abcl_type *lower, struct abcl_type *upper) {
    effort_enter(&t->effort);
    bool holds = is_subtype(t, lower, upper);
    effort_leave(&t->effort);
    return holds;
}

/* ---- Printing ----
 *
 * Types are shown in the syntax that a program writes them in. */

enum { MESSAGE_PARTS = 30 }; /* an error message shortens a type to this many parts */

bool abcl_is_bracketed(const struct abcl_type *keyword, int *length) {
    const struct abcl_type *carried = keyword->parts[0];
    if (abcl_tag_arity(keyword->tag, length) == carried->count && carried->form == SHAPE_TUPLE)
        return true;
    *length = (int)keyword->tag->length;
    return false;
}

static void print(struct buffer *out, const struct abcl_type *type, bool by_name, int *parts) {
    if (by_name && type->name) {
        buffer_add_text(out, type->name);
        return;
    }
    bool square = type->form == SHAPE_TUPLE, spaced = !square;
    int length;
    if (type->form == SHAPE_KEYWORD) {
        square = abcl_is_bracketed(type, &length);
        buffer_format(out, "%c%.*s", square ? '[' : '(', length, type->tag->text);
        type = square ? type->parts[0] : type;
    } else {
        buffer_add_text(out, square                      ? "["
                             : type->form == SHAPE_UNION ? "(union"
                             : type->form == SHAPE_REPLY ? "(@"
                                                         : "(obj");
    }
    for (uint32_t i = 0; i < type->count && *parts >= 0; i++) {
        buffer_add_text(out, spaced || i ? " " : "");
        if ((*parts)-- > 0)
            print(out, type->parts[i], true, parts);
        else
            buffer_add_text(out, "...");
    }
    buffer_add_byte(out, square ? ']' : ')');
}

static const char *show(struct abcl_types *t, const struct abcl_type *type, bool by_name,
                        int parts) {
    buffer_truncate(&t->text, 0);
    print(&t->text, type, by_name || type->form < SHAPE_TUPLE, &parts);
    effort_make(&t->effort, t->text.length / 16);
    return arena_copy(&t->effort.session->arena, t->text.bytes, t->text.length);
}

const char *abcl_show(struct abcl_types *t, const struct abcl_type *type) {
    return show(t, type, true, MESSAGE_PARTS);
}

const char *abcl_show_meaning(struct abcl_types *t, const struct abcl_type *type, int parts) {
    return show(t, type, false, parts);
}
