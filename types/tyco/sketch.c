/* Chooses the short form of each type, and the parts that need a name. */
#include "types/tyco/sketch.h"

#include "support/limits.h"
#include "types/tyco/shape.h"

#include <string.h>

enum { LONG_PART = 16, MOST_ALIASES = 16 };

static const struct view_node *node_at(const struct sketch *s, uint32_t index) {
    return &s->view.nodes.items[index];
}

static const struct type_field *field_at(const struct sketch *s, const struct view_node *node,
                                         uint32_t i) {
    return s->view.fields.items[node->first_field + i];
}

static const uint32_t *edges_of(const struct sketch *s, const struct view_node *node) {
    return s->view.edges.items + node->first_edge;
}

bool sketch_is_widened(struct sketch *s, struct type *type) {
    VECTOR(struct type *) met = {0};
    bool widened = false;
    if (!table_at(&s->narrow, (uintptr_t)type)->number++)
        VECTOR_PUSH(&met, type);
    for (size_t i = 0; i < met.count && !widened; i++) {
        for (struct type *copy = met.items[i]->copies; copy; copy = copy->next_copy) {
            struct type *now = type_find(&s->c->graph, copy);
            widened |= now->field_count > type->field_count;
            if (now->copies && !table_at(&s->narrow, (uintptr_t)now)->number++)
                VECTOR_PUSH(&met, now);
        }
    }
    for (size_t i = 0; i < met.count && widened; i++)
        table_remove(&s->narrow, (uintptr_t)met.items[i]);
    VECTOR_FREE(&met);
    return widened;
}

static bool may_close(struct sketch *s, const struct view_node *node) {
    return node->open && !(s->exact && sketch_is_widened(s, node->type));
}

static void show_closed(struct sketch *s, struct view_node *node) {
    if (!may_close(s, node))
        return;
    node->open = false;
    table_at(&s->closed, (uintptr_t)node->type)->number = 1;
}

/* This comes before equal nodes are merged, since it makes more of them equal. */
static void close_short_forms(struct sketch *s) {
    struct type_graph *graph = &s->c->graph;
    VECTOR_EACH (node, &s->view.nodes) {
        node->name = node->type->name;
        if (table_get(&s->closed, (uintptr_t)node->type).number)
            node->open = false;
        if (!type_is_interface(node->type))
            continue;
        const uint32_t *edge = edges_of(s, node);
        for (uint32_t f = 0; f < node->field_count; f++) {
            edge += field_at(s, node, f)->count;
            struct type *reply = shape_reply(graph, field_at(s, node, f));
            if (!reply)
                continue;
            struct view_node *row = &s->view.nodes.items[edge[-1]];
            if (shape_plain(graph, reply) || shape_is_cell(graph, reply))
                show_closed(s, row);
            row->may_close = may_close(s, row);
            if ((reply->fields || !s->exact) && shape_plain(graph, node->type))
                show_closed(s, node);
        }
    }
}

static void add_text(struct sketch *s, const char *text) {
    VECTOR_PUSH(&s->pieces, {.text = text});
}

static void add_parts(struct sketch *s, const char *before, const uint32_t *parts, uint32_t count,
                      const char *after) {
    if (*before)
        add_text(s, before);
    for (uint32_t i = 0; i < count; i++) {
        if (i)
            add_text(s, ", ");
        VECTOR_PUSH(&s->pieces, {.part = parts[i]});
    }
    if (*after)
        add_text(s, after);
}

static void add_rest(struct sketch *s, const struct view_node *node, bool open,
                     const char *separator) {
    if (!node->cut && !open)
        return;
    if (node->field_count)
        add_text(s, separator);
    add_text(s, node->cut ? "" : "..");
}

/* `#a[T] | #b[]`, or the same with `!`. */
static void add_cases(struct sketch *s, const struct view_node *row, const char *mark, bool open) {
    const uint32_t *edge = edges_of(s, row);
    for (uint32_t f = 0; f < row->field_count; f++) {
        const struct type_field *field = field_at(s, row, f);
        if (f)
            add_text(s, " | ");
        add_text(s, mark);
        if (open || !shape_plain(&s->c->graph, row->type))
            add_text(s, field->label->text);
        add_parts(s, "[", edge, field->count, "]");
        edge += field->count;
    }
    add_rest(s, row, open, " | ");
}

/* Whether the reply channel can be written as a result. If nothing is known of it, a variable in
 * its place reads well, but would not mean the same. */
static bool is_result(const struct sketch *s, uint32_t reply) {
    const struct type *type = node_at(s, reply)->type;
    return type_may_be_channel(type) && (type->fields || (!s->exact && type->kind != TYPE_CLOSED));
}

static void add_result(struct sketch *s, uint32_t reply, bool open) {
    const struct view_node *row = node_at(s, reply);
    if (!row->type->fields)
        add_parts(s, "", &reply, 1, "");
    else if (!open && shape_plain(&s->c->graph, row->type) && row->edge_count == 1)
        add_parts(s, "", edges_of(s, row), 1, "");
    else
        add_cases(s, row, "!", open);
}

/* `(T, U): R`. */
static void add_method(struct sketch *s, const struct type_field *field, const uint32_t *edge) {
    bool answers = shape_reply(&s->c->graph, field) && is_result(s, edge[field->count - 1]);
    add_parts(s, "(", edge, field->count - answers, answers ? "): " : ")");
    if (answers)
        add_result(s, edge[field->count - 1], s->exact && node_at(s, edge[field->count - 1])->open);
}

static void add_fields(struct sketch *s, const struct view_node *node) {
    const uint32_t *edge = edges_of(s, node);
    add_text(s, type_is_record(node->type) ? "#{" : "{");
    for (uint32_t f = 0; f < node->field_count; f++) {
        const struct type_field *field = field_at(s, node, f);
        if (f)
            add_text(s, ", ");
        add_text(s, field->label->text);
        add_text(s, ": ");
        if (type_is_record(node->type))
            add_parts(s, "", edge, 1, "");
        else
            add_method(s, field, edge);
        edge += field->count;
    }
    add_rest(s, node, node->open, ", ");
    add_text(s, "}");
}

static bool add_alias(struct sketch *s, const struct alias *alias, uint32_t index) {
    bool written = alias->binder == node_at(s, index)->name;
    const char *name = alias->binder ? s->spell(s->context, alias, written) : alias->name;
    uint32_t *arguments = memory_allocate(alias->count, sizeof *arguments);
    bool fits = name && alias_fits(alias, &s->c->graph, &s->closed, &s->view, index, arguments);
    if (fits)
        add_text(s, name);
    if (fits && alias->count)
        add_parts(s, "(", arguments, alias->count, ")");
    memory_free(arguments);
    return fits;
}

/* Tries the name that the type was written with, and then any with the same labels. */
static bool add_name(struct sketch *s, uint32_t index) {
    const struct view_node *node = node_at(s, index);
    const struct alias *alias = alias_named(&s->c->aliases, node->name);
    if (alias && add_alias(s, alias, index))
        return true;
    const struct aliases *lists[] = {&s->c->aliases, &s->made_up};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        alias = aliases_like(lists[i], &s->c->graph, node->type);
        for (int left = MOST_ALIASES; alias && left--; alias = alias->next)
            if (add_alias(s, alias, index))
                return true;
    }
    return false;
}

static void add_node(struct sketch *s, uint32_t index) {
    const struct view_node *node = node_at(s, index);
    if (node->type->kind == TYPE_VARIABLE || add_name(s, index))
        return;
    if (node->type->kind == TYPE_CONSTRUCTOR) {
        add_text(s, node->type->fields->label->text);
        if (node->edge_count)
            add_parts(s, "(", edges_of(s, node), node->edge_count, ")");
        return;
    }
    enum shape shape = node->open || node->cut ? SHAPE_OTHER : shape_of(&s->c->graph, node->type);
    if (shape == SHAPE_OTHER) {
        add_fields(s, node);
    } else if (shape == SHAPE_FUNCTION) {
        add_text(s, "fun");
        add_method(s, field_at(s, node, 0), edges_of(s, node));
    } else {
        const struct view_node *row = node_at(s, edges_of(s, node)[0]);
        s->parts.items[index].is_list =
            shape == SHAPE_LIST && !row->open && !row->cut && edges_of(s, row)[1] == index;
        if (s->parts.items[index].is_list)
            add_parts(s, "list(", edges_of(s, row), 1, ")");
        else
            add_cases(s, row, "#", row->open);
    }
}

/* A part that is being looked through, and its next piece. */
struct frame {
    uint32_t part, piece;
};

typedef VECTOR(uint32_t) indices;

static void meet(struct sketch *s, uint32_t index) {
    uint32_t first = s->pieces.count;
    add_node(s, index);
    struct part *part = &s->parts.items[index];
    part->met = true;
    part->first = first;
    part->count = s->pieces.count - first;
}

/* Lays out all that the root reaches, and cuts each cycle. `done` gets each part after those in it.
 */
static void survey(struct sketch *s, uint32_t root, indices *done) {
    VECTOR(struct frame) frames = {0};
    VECTOR_PUSH(&frames, {root, 0});
    while (frames.count) {
        struct frame *frame = &VECTOR_LAST(&frames);
        struct part *part = &s->parts.items[frame->part];
        if (frame->piece == part->count) {
            part->finished = true;
            VECTOR_PUSH(done, VECTOR_POP(&frames).part);
            continue;
        }
        struct piece piece = s->pieces.items[part->first + frame->piece++];
        if (piece.text)
            continue;
        struct part *inner = &s->parts.items[piece.part];
        inner->uses++;
        if (!inner->met) {
            meet(s, piece.part);
            VECTOR_PUSH(&frames, {piece.part, 0});
        } else if (!inner->finished) {
            /* A cycle through a list goes through its item too, which is the better one to name. */
            s->parts.items[inner->is_list ? s->pieces.items[inner->first + 1].part : piece.part]
                .needs_name = true;
        }
    }
    VECTOR_FREE(&frames);
}

static void name_if_long(struct sketch *s, struct part *part) {
    part->size = 1;
    for (uint32_t i = 0; i < part->count; i++) {
        const struct piece *piece = &s->pieces.items[part->first + i];
        const struct part *inner = &s->parts.items[piece->part];
        if (!piece->text && part->size <= LONG_PART)
            part->size += inner->needs_name ? 1 : inner->size;
    }
    part->needs_name |= part->uses > 1 && part->size > LONG_PART;
}

void sketch_types(struct sketch *s, struct type **types, uint32_t count, bool answers) {
    view_free(&s->view);
    s->parts.count = s->pieces.count = 0;
    view_copy(&s->view, &s->c->graph, types, count, LIMIT_WRITTEN_PARTS);
    close_short_forms(s);
    view_minimise(&s->view);
    VECTOR_EACH (node, &s->view.nodes)
        VECTOR_PUSH(&s->parts, {.type = node->type});
    s->first_root = s->parts.count;
    indices done = {0};
    for (uint32_t i = 0; i < count; i++) {
        uint32_t first = s->pieces.count, node = s->view.edges.items[i];
        if (!answers || i + 1 < count)
            add_parts(s, "", &node, 1, "");
        else if (is_result(s, node))
            add_result(s, node, false);
        VECTOR_PUSH(&s->parts, {.first = first, .count = s->pieces.count - first, .met = true});
        survey(s, s->first_root + i, &done);
    }
    VECTOR_EACH (index, &done)
        name_if_long(s, &s->parts.items[*index]);
    VECTOR_FREE(&done);
}

/* Ends the text, and closes the brackets that have been opened since `start`. */
static void cut_short(struct buffer *out, size_t start) {
    static const char opening[] = "([{", closing[] = ")]}";
    size_t end = out->length, closed = 0;
    buffer_add_text(out, LEFT_OUT);
    while (end-- > start) {
        const char *bracket = strchr(opening, out->bytes[end]);
        if (strchr(closing, out->bytes[end]))
            closed++;
        else if (bracket && closed)
            closed--;
        else if (bracket)
            buffer_add_byte(out, closing[bracket - opening]);
    }
}

void sketch_write(const struct sketch *s, uint32_t part, struct buffer *out, size_t most,
                  part_namer *name_of, void *context) {
    VECTOR(struct frame) frames = {0};
    size_t start = out->length;
    VECTOR_PUSH(&frames, {part, 0});
    while (frames.count) {
        struct frame *frame = &VECTOR_LAST(&frames);
        const struct part *outer = &s->parts.items[frame->part];
        if (frame->piece == outer->count) {
            frames.count--;
            continue;
        }
        struct piece piece = s->pieces.items[outer->first + frame->piece++];
        const struct part *inner = &s->parts.items[piece.part];
        if (out->length - start > most && (!piece.text || out->bytes[out->length - 1] == ' ')) {
            cut_short(out, start);
            break;
        }
        if (piece.text)
            buffer_add_text(out, *piece.text ? piece.text : LEFT_OUT);
        else if (inner->needs_name || !inner->count)
            buffer_add_text(out, name_of(context, piece.part));
        else
            VECTOR_PUSH(&frames, {piece.part, 0});
    }
    VECTOR_FREE(&frames);
}

void sketch_free(struct sketch *s) {
    table_free(&s->narrow);
    table_free(&s->closed);
    aliases_free(&s->made_up);
    view_free(&s->view);
    VECTOR_FREE(&s->parts);
    VECTOR_FREE(&s->pieces);
}
