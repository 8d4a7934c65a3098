/* Prints types in their smallest form. The notation:
 *
 *     Name : (T1, T2)           a definition and the types of its parameters
 *     int, bool, string
 *     {get: (T), stop: ()}      a channel with exactly these methods, sorted by label
 *     {get: (T), ..}            a channel with at least these; {..} is any channel
 *     #{x: T, y: U}             a record; with `..` one that has at least these fields
 *     a, b, ... s, a1, ...      any type, chosen afresh at each use of the definition
 *     rec t. {next: (t)}        a recursive type: t (u, ... z, t1, ...) is the type it precedes
 *     rec t. array(t)           likewise
 *     {get: (T), ..} as a       names a type, so that each a in the line is this same one. Open
 *                               types written out separately are independent
 *     _1, _2, ...               a variable that is not generalised: one type for all uses, with the
 *                               same number on every line. `as _1` marks such an open type
 *     <...>                     something left out
 *
 * A closed type is written out wherever it occurs, unless that takes the line past
 * LIMIT_PRINTED_PARTS types and labels. Then repeated ones are named with `as` too, and
 * what still does not fit is left out. After LIMIT_PRINTED_TOTAL parts in all, lines are as short
 * as the types in messages.
 *
 * Whether a type needs a name is known only once all that follows it has been seen. So a type is
 * first laid out as a list of pieces, which are then named and written. */
#include "types/tyco/print.h"

#include "support/limits.h"
#include "support/memory.h"
#include "types/tyco/view.h"

enum { BRIEF_PARTS = 40, BRIEF_DEPTH = 6, VARIABLE_LETTERS = 19, RECURSION_LETTERS = 7 };

enum piece_kind { PIECE_TEXT, PIECE_VARIABLE, PIECE_OPEN, PIECE_CLOSE, PIECE_AGAIN, PIECE_END };

struct piece {
    enum piece_kind kind;
    const char *text;
    uint32_t node;
    uint32_t first; /* for PIECE_CLOSE and PIECE_AGAIN: the piece that introduced the node */
    uint32_t name;  /* from 1, once it has one */
    /* For PIECE_OPEN: whether its end has been laid out, and whether the node has turned up again
     * before that end, and after it. */
    bool finished, used_inside, used_outside;
};

/* An interface, record, constructor or parameter list that is being laid out. */
struct frame {
    uint32_t piece;
    uint32_t field, fields_left;
    uint32_t edge, arguments_left;
    bool is_node;  /* not a parameter list */
    bool bare;     /* a record, whose fields have no brackets */
    bool in_field; /* within the brackets round some arguments */
    bool started;  /* the next item needs a comma before it */
};

struct printer {
    struct view view;
    uint32_t *piece_of;     /* by node: the piece that introduced it, plus one */
    uint32_t *fixed_number; /* by node: its number if it was shown as not generalised */
    uint32_t fixed_count, variable_count, recursion_count;
    uint32_t level; /* nodes below it are not generalised */
    size_t parts_left, most_depth;
    bool name_closed, overflowed;
    VECTOR(struct piece) pieces;
    VECTOR(struct frame) frames;
};

static const struct type *type_at(const struct printer *p, uint32_t node) {
    return p->view.nodes.items[node].type;
}

static void add_text(struct printer *p, const char *text) {
    VECTOR_PUSH(&p->pieces, {.kind = PIECE_TEXT, .text = text});
}

static void leave_out(struct printer *p) {
    add_text(p, "<...>");
    p->overflowed = true;
}

/* Starts a type that has parts. It may turn up again inside itself. */
static void open_node(struct printer *p, uint32_t index) {
    const struct view_node *node = &p->view.nodes.items[index];
    struct frame frame = {.piece = p->pieces.count, .edge = node->first_edge, .is_node = true};
    VECTOR_PUSH(&p->pieces, {.kind = PIECE_OPEN, .node = index});
    p->piece_of[index] = p->pieces.count;
    if (node->type->kind == TYPE_CONSTRUCTOR) {
        add_text(p, node->type->fields->label->text);
        add_text(p, "(");
        frame.arguments_left = node->edge_count;
        frame.in_field = true;
    } else {
        add_text(p, type_is_record(node->type) ? "#{" : "{");
        frame.bare = type_is_record(node->type);
        frame.field = node->first_field;
        frame.fields_left = node->field_count;
    }
    VECTOR_PUSH(&p->frames, frame);
}

static void lay_out_node(struct printer *p, uint32_t index) {
    const struct view_node *node = &p->view.nodes.items[index];
    if (p->piece_of[index]) {
        struct piece *first = &p->pieces.items[p->piece_of[index] - 1];
        *(first->finished ? &first->used_outside : &first->used_inside) = true;
        VECTOR_PUSH(&p->pieces, {.kind = PIECE_AGAIN, .first = p->piece_of[index] - 1});
    } else if (node->type->kind == TYPE_VARIABLE) {
        VECTOR_PUSH(&p->pieces, {.kind = PIECE_VARIABLE, .node = index});
        p->piece_of[index] = p->pieces.count;
    } else if (node->edge_count && p->frames.count >= p->most_depth) {
        leave_out(p);
    } else if (type_is_base(node->type)) {
        add_text(p, node->type->fields->label->text);
    } else {
        open_node(p, index);
    }
}

static void close_node(struct printer *p, struct frame frame) {
    uint32_t index = p->pieces.items[frame.piece].node;
    const struct view_node *node = &p->view.nodes.items[index];
    if (frame.fields_left || node->cut) {
        add_text(p, frame.started ? ", " : "");
        leave_out(p);
        frame.started = true;
    }
    if (node->open)
        add_text(p, frame.started ? ", .." : "..");
    else if (!p->name_closed)
        p->piece_of[index] = 0;
    if (node->type->kind != TYPE_CONSTRUCTOR)
        add_text(p, "}");
    p->pieces.items[frame.piece].finished = true;
    VECTOR_PUSH(&p->pieces, {.kind = PIECE_CLOSE, .first = frame.piece});
}

static void next_argument(struct printer *p, struct frame *frame) {
    if (!frame->arguments_left) {
        add_text(p, frame->bare ? "" : ")");
        frame->in_field = false;
        frame->started = true;
        return;
    }
    if (frame->started)
        add_text(p, ", ");
    frame->started = true;
    if (!p->parts_left) {
        frame->arguments_left = 0;
        leave_out(p);
        return;
    }
    p->parts_left--;
    frame->arguments_left--;
    lay_out_node(p, p->view.edges.items[frame->edge++]);
}

static void next_field(struct printer *p, struct frame *frame) {
    const struct type_field *field = p->view.fields.items[frame->field++];
    p->parts_left--;
    if (frame->started)
        add_text(p, ", ");
    add_text(p, field->label->text);
    add_text(p, frame->bare ? ": " : ": (");
    frame->fields_left--;
    frame->arguments_left = field->count;
    frame->in_field = true;
    frame->started = false;
}

static void finish_frames(struct printer *p) {
    while (p->frames.count) {
        struct frame *frame = &VECTOR_LAST(&p->frames);
        if (frame->in_field)
            next_argument(p, frame);
        else if (frame->fields_left && p->parts_left)
            next_field(p, frame);
        else if (frame->is_node)
            close_node(p, VECTOR_POP(&p->frames));
        else
            p->frames.count--;
    }
    VECTOR_PUSH(&p->pieces, {.kind = PIECE_END});
}

static bool is_fixed(const struct printer *p, const struct piece *piece) {
    const struct type *type = type_at(p, piece->node);
    return (type->kind == TYPE_VARIABLE || type_is_open(type)) && type->level < p->level;
}

static bool needs_as(const struct printer *p, const struct piece *piece) {
    return piece->used_outside || is_fixed(p, piece);
}

static void write_name(struct printer *p, struct buffer *out, struct piece *piece) {
    if (is_fixed(p, piece)) {
        uint32_t *number = &p->fixed_number[piece->node];
        *number = *number ? *number : ++p->fixed_count;
        buffer_format(out, "_%u", *number);
        return;
    }
    bool recursion = piece->kind == PIECE_OPEN && !piece->used_outside;
    if (!piece->name)
        piece->name = recursion ? ++p->recursion_count : ++p->variable_count;
    uint32_t letters = recursion ? RECURSION_LETTERS : VARIABLE_LETTERS, n = piece->name - 1;
    buffer_add_byte(out, (recursion ? 't' : 'a') + (int)(n % letters));
    if (n >= letters)
        buffer_format(out, "%u", n / letters);
}

static void write_piece(struct printer *p, struct buffer *out, struct piece *piece) {
    struct piece *first = &p->pieces.items[piece->first];
    switch (piece->kind) {
    case PIECE_TEXT:
        buffer_add_text(out, piece->text);
        break;
    case PIECE_VARIABLE:
        write_name(p, out, piece);
        break;
    case PIECE_AGAIN:
        write_name(p, out, first);
        break;
    case PIECE_OPEN:
        if (piece->used_inside && !needs_as(p, piece)) {
            buffer_add_text(out, "rec ");
            write_name(p, out, piece);
            buffer_add_text(out, ". ");
        }
        break;
    case PIECE_CLOSE:
        if (needs_as(p, first)) {
            buffer_add_text(out, " as ");
            write_name(p, out, first);
        }
        break;
    case PIECE_END:
        break;
    }
}

/* Moves on to the next buffer at each PIECE_END. */
static void write_pieces(struct printer *p, struct buffer *out) {
    p->variable_count = p->recursion_count = 0;
    VECTOR_EACH (piece, &p->pieces) {
        write_piece(p, out, piece);
        out += piece->kind == PIECE_END;
    }
}

static void clear_pieces(struct printer *p) {
    VECTOR_EACH (piece, &p->pieces)
        if (piece->kind == PIECE_VARIABLE || piece->kind == PIECE_OPEN)
            p->piece_of[piece->node] = 0;
    p->pieces.count = 0;
    p->overflowed = false;
}

static void printer_init(struct printer *p, struct type_graph *graph, struct type **roots,
                         size_t count, size_t most_fields) {
    *p = (struct printer){.most_depth = SIZE_MAX};
    view_build(&p->view, graph, roots, count, most_fields);
    p->piece_of = memory_allocate(p->view.nodes.count, sizeof(uint32_t));
    p->fixed_number = memory_allocate(p->view.nodes.count, sizeof(uint32_t));
}

static void printer_free(struct printer *p) {
    view_free(&p->view);
    memory_free(p->piece_of);
    memory_free(p->fixed_number);
    VECTOR_FREE(&p->pieces);
    VECTOR_FREE(&p->frames);
}

/* Returns the parts used. */
static size_t lay_out_list(struct printer *p, uint32_t edge, uint32_t count, size_t parts) {
    clear_pieces(p);
    p->parts_left = parts;
    VECTOR_PUSH(&p->frames, {.edge = edge, .arguments_left = count, .in_field = true});
    finish_frames(p);
    return parts - p->parts_left;
}

/* Likewise. If it does not fit, it is laid out again with names for its closed types. */
static size_t lay_out_signature(struct printer *p, const struct signature *s, uint32_t edge,
                                size_t parts) {
    p->level = s->level;
    p->name_closed = false;
    size_t used = lay_out_list(p, edge, s->count, parts);
    p->name_closed = p->overflowed;
    return p->overflowed ? used + lay_out_list(p, edge, s->count, parts) : used;
}

void print_signatures(const struct sink *stream, struct type_graph *graph,
                      const struct signature *signatures, size_t count) {
    VECTOR(struct type *) roots = {0};
    for (size_t s = 0; s < count; s++)
        for (uint32_t i = 0; i < signatures[s].count; i++)
            VECTOR_PUSH(&roots, signatures[s].types[i]);
    struct printer p;
    printer_init(&p, graph, roots.items, roots.count, SIZE_MAX);
    struct buffer line = {0};
    size_t edge = 0, total = 0;
    for (const struct signature *s = signatures; count; edge += s->count, s++, count--) {
        size_t parts = total < LIMIT_PRINTED_TOTAL ? LIMIT_PRINTED_PARTS : BRIEF_PARTS;
        total += lay_out_signature(&p, s, edge, parts);
        buffer_truncate(&line, 0);
        write_pieces(&p, &line);
        sink_format(stream, "%s : (%s\n", s->name->text, buffer_text(&line));
    }
    buffer_free(&line);
    printer_free(&p);
    VECTOR_FREE(&roots);
}

void print_types(struct buffer *texts, struct type_graph *graph, struct type **types,
                 size_t count) {
    struct printer p;
    printer_init(&p, graph, types, count, BRIEF_PARTS * count);
    p.most_depth = BRIEF_DEPTH;
    for (size_t i = 0; i < count; i++) {
        p.parts_left = BRIEF_PARTS;
        lay_out_node(&p, p.view.edges.items[i]);
        finish_frames(&p);
    }
    write_pieces(&p, texts);
    printer_free(&p);
}
