#include "machine/cluster/types.h"

#include "support/limits.h"

#define ASKED "val" /* the label that a variant takes */

/* ---- Reading types. The text may come from another program, so nothing in it is trusted. */

struct scanner {
    const char *next, *end;
    struct wire_field *field;
    uint32_t *argument;
};

static bool skip(struct scanner *s, char wanted) {
    bool found = s->next < s->end && *s->next == wanted;
    s->next += found;
    return found;
}

static bool at_digit(const struct scanner *s) {
    return s->next < s->end && *s->next >= '0' && *s->next <= '9';
}

static bool scan_node_number(struct scanner *s, uint32_t count, uint32_t *number) {
    const char *first = s->next;
    for (*number = 0; at_digit(s) && *number < count; s->next++)
        *number = *number * 10 + (uint32_t)(*s->next - '0');
    return s->next > first && *number < count;
}

static bool scan_field(struct scanner *s, uint32_t nodes) {
    struct wire_field *field = s->field++;
    *field = (struct wire_field){.name.bytes = s->next, .arguments = s->argument};
    while (s->next < s->end && !strchr(": \n", *s->next))
        s->next++;
    field->name.length = (size_t)(s->next - field->name.bytes);
    if (!skip(s, ':'))
        return false;
    for (bool more = at_digit(s); more; more = skip(s, ','), field->count++)
        if (!scan_node_number(s, nodes, s->argument++))
            return false;
    return field->count <= LIMIT_REGISTERS;
}

static bool scan_node(struct scanner *s, uint32_t nodes, struct wire_node *node) {
    char kind = *s->next++;
    *node = (struct wire_node){.kind = (enum wire_kind)kind, .fields = s->field};
    if (!kind || !strchr("ibsfavocrpmed", kind))
        return false;
    for (; skip(s, ' '); node->count++)
        if (!scan_field(s, nodes))
            return false;
    bool fits =
        wire_is_channel(node) || wire_is_record(node) || kind == WIRE_COPIES || !node->count;
    if (kind == WIRE_ARRAY || kind == WIRE_SET || kind == WIRE_DICT)
        fits = node->count == 1 && node->fields->count == (kind == WIRE_DICT ? 2 : 1);
    for (uint32_t i = 0; wire_is_record(node) && i < node->count; i++)
        fits &= node->fields[i].count == 1;
    return fits && skip(s, '\n');
}

static size_t count_of(struct piece text, char wanted) {
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++)
        count += text.bytes[i] == wanted;
    return count;
}

static bool scan_all(struct wire_types *types) {
    struct scanner s = {types->text, types->text + types->length, types->fields, types->arguments};
    for (uint32_t i = 0; i < types->count; i++)
        if (s.next == s.end || !scan_node(&s, types->count, &types->nodes[i]))
            return false;
    types->nodes[wire_unknown(types)].kind = WIRE_VARIABLE;
    types->nodes[wire_unknown_channel(types)].kind = WIRE_OPEN;
    *s.argument = wire_unknown_channel(types);
    *s.field =
        (struct wire_field){.name = piece_of_string(ASKED), .count = 1, .arguments = s.argument};
    types->nodes[wire_unknown_data(types)] = (struct wire_node){WIRE_CLOSED, 1, s.field};
    return s.next == s.end;
}

bool wire_types_read(struct wire_types *types, struct piece text) {
    enum { MOST_BYTES = 16 << 20 };
    size_t nodes = count_of(text, '\n'), fields = count_of(text, ' ');
    *types = (struct wire_types){.length = text.length, .count = (uint32_t)nodes};
    if (nodes && nodes <= LIMIT_WIRE_TYPES + 1 && text.length <= MOST_BYTES) {
        types->text = malloc(text.length);
        types->nodes = calloc(nodes + WIRE_ADDED_NODES, sizeof *types->nodes);
        types->fields = calloc(fields + 1, sizeof *types->fields);
        types->arguments = calloc(fields + count_of(text, ',') + 1, sizeof *types->arguments);
    }
    if (types->text && types->nodes && types->fields && types->arguments) {
        memcpy(types->text, text.bytes, text.length);
        if (scan_all(types))
            return true;
    }
    wire_types_free(types);
    return false;
}

void wire_types_free(struct wire_types *types) {
    free(types->text);
    free(types->nodes);
    free(types->fields);
    free(types->arguments);
    *types = (struct wire_types){0};
}

uint32_t wire_label_named(const struct program *program, struct piece name) {
    uint32_t label = 0;
    for (; label < program->labels.count; label++) {
        struct text text = program->texts.items[program->labels.items[label].name];
        if (pieces_equal(name, (struct piece){text.bytes, text.length}))
            break;
    }
    return label;
}

void wire_types_bind(struct wire_types *types, const struct program *program) {
    for (uint32_t i = 0; i < types->count + WIRE_ADDED_NODES; i++)
        for (uint32_t k = 0; k < types->nodes[i].count; k++)
            types->nodes[i].fields[k].label =
                wire_label_named(program, types->nodes[i].fields[k].name);
}

bool wire_types_root(const struct wire_types *types, struct piece text, uint32_t *root,
                     struct piece *printed) {
    struct scanner s = {.next = text.bytes, .end = text.bytes + text.length};
    if (!scan_node_number(&s, types->count, root) || !skip(&s, ' '))
        return false;
    *printed = (struct piece){s.next, (size_t)(s.end - s.next)};
    return wire_is_channel(&types->nodes[*root]);
}

const struct wire_field *wire_field_named(const struct wire_node *node, struct piece name) {
    for (uint32_t i = 0; i < node->count; i++)
        if (pieces_equal(node->fields[i].name, name))
            return &node->fields[i];
    return NULL;
}

uint32_t wire_field_type(const struct wire_types *types, uint32_t record, struct piece name) {
    const struct wire_node *node = &types->nodes[record];
    const struct wire_field *field = wire_is_record(node) ? wire_field_named(node, name) : NULL;
    return field ? field->arguments[0] : wire_unknown(types);
}

/* A variant is a channel with the one method `val`, whose argument takes the variant's label. */
bool wire_variant_fits(const struct wire_types *types, uint32_t type, struct piece label,
                       size_t count, const uint32_t **items) {
    const struct wire_node *node = &types->nodes[type];
    *items = NULL;
    if (!wire_is_channel(node) || node->count != 1 || node->fields->count != 1 ||
        !pieces_equal(node->fields->name, piece_of_string(ASKED)))
        return node->kind == WIRE_VARIABLE;
    const struct wire_node *reply = &types->nodes[node->fields->arguments[0]];
    const struct wire_field *field = wire_is_channel(reply) ? wire_field_named(reply, label) : NULL;
    if (field && field->count == count)
        *items = field->arguments;
    return field ? field->count == count : reply->kind == WIRE_OPEN;
}

static bool needs_data(const struct wire_node *node) {
    return wire_is_record(node) || node->kind == WIRE_DICT || node->kind == WIRE_SET;
}

bool wire_type_needs_data(const struct wire_types *types, uint32_t root) {
    bool *seen = memory_allocate(types->count, sizeof *seen), needs = false;
    VECTOR(uint32_t) work = {0};
    VECTOR_PUSH(&work, root);
    while (work.count && !needs) {
        const struct wire_node *node = &types->nodes[VECTOR_POP(&work)];
        needs = needs_data(node);
        for (const struct wire_field *f = node->fields; f < node->fields + node->count; f++)
            for (uint32_t i = 0; i < f->count; i++)
                if (!seen[f->arguments[i]]) {
                    seen[f->arguments[i]] = true;
                    VECTOR_PUSH(&work, f->arguments[i]);
                }
    }
    VECTOR_FREE(&work);
    memory_free(seen);
    return needs;
}

void wire_types_write(const struct wire_types *types, bool has_data, struct buffer *text) {
    const char *line = types->text, *end = line + types->length;
    for (uint32_t i = 0; i < types->count && types->nodes[i].kind != WIRE_COPIES; i++) {
        const char *next = (const char *)memchr(line, '\n', (size_t)(end - line)) + 1;
        if (has_data || !needs_data(&types->nodes[i]))
            buffer_add(text, line, (size_t)(next - line));
        else
            buffer_add_text(text, "v\n");
        line = next;
    }
}

/* ---- Unifying two programs' types, as the checker would if they were one program. Nodes are
 * merged before their arguments are, so cycles end. */

enum { MOST_STEPS = 50000000 }; /* another program's type is not worth more */
enum { SHOWN_LABEL_BYTES = 100 };

/* A field whose arguments count from `base`, in the joint list of nodes. */
struct member {
    const struct wire_field *field;
    uint32_t base;
};

/* A set of nodes that have been unified, as in union-find. */
struct class {
    uint32_t parent;
    enum wire_kind kind;
    VECTOR(struct member) members;
};

/* Two nodes to unify. Unless they are the roots, they are that argument of a field. */
struct pair {
    uint32_t one, other;
    const struct wire_field *field;
    uint32_t argument;
};

struct fitter {
    struct class *classes;
    VECTOR(struct pair) pairs;
    struct buffer *where;
    size_t steps;
};

static void add_classes(struct fitter *f, const struct wire_types *types, uint32_t base) {
    for (uint32_t i = 0; i < types->count; i++) {
        struct class *class = &f->classes[base + i];
        *class = (struct class){.parent = base + i, .kind = types->nodes[i].kind};
        for (uint32_t k = 0; k < types->nodes[i].count; k++)
            VECTOR_PUSH(&class->members, {&types->nodes[i].fields[k], base});
    }
}

static struct class *find(struct fitter *f, uint32_t node) {
    while (f->classes[node].parent != node)
        node = f->classes[node].parent = f->classes[f->classes[node].parent].parent;
    return &f->classes[node];
}

static const struct member *member_like(struct fitter *f, const struct class *class,
                                        struct piece name) {
    f->steps += class->members.count * (1 + name.length / 64);
    VECTOR_EACH (member, &class->members)
        if (pieces_equal(member->field->name, name))
            return member;
    return NULL;
}

/* Says where the types differ, and returns false. */
static bool differ(struct fitter *f, const char *how, const struct wire_field *field) {
    buffer_add_text(f->where, how);
    buffer_add_quoted(f->where, field->name.bytes, field->name.length, SHOWN_LABEL_BYTES);
    return false;
}

static bool is_open(const struct class *class) {
    return class->kind == WIRE_OPEN || class->kind == WIRE_OPEN_RECORD;
}

/* Gives `into` the member, or asks for their arguments to be unified if it has the like. */
static bool merge_member(struct fitter *f, struct class *into, struct member member) {
    const struct member *known = member_like(f, into, member.field->name);
    if (!known && is_open(into))
        VECTOR_PUSH(&into->members, member);
    if (!known)
        return is_open(into) || differ(f, "; only one has ", member.field);
    if (known->field->count != member.field->count)
        return differ(f, "; they differ in the number of arguments of ", member.field);
    for (uint32_t i = 0; i < member.field->count; i++)
        VECTOR_PUSH(&f->pairs, {known->base + known->field->arguments[i],
                                member.base + member.field->arguments[i], member.field, i});
    return true;
}

/* Makes two classes one. `into` must be the more specific, or as specific. */
static bool merge(struct fitter *f, struct class *from, struct class *into) {
    from->parent = into->parent;
    if (from->kind == WIRE_VARIABLE)
        return true;
    enum wire_kind closed = from->kind == WIRE_OPEN ? WIRE_CLOSED : WIRE_RECORD;
    if (is_open(from) ? into->kind != from->kind && into->kind != closed
                      : from->kind != into->kind || from->members.count != into->members.count)
        return false;
    VECTOR_EACH (member, &from->members)
        if (!merge_member(f, into, *member) || f->steps > MOST_STEPS)
            return false;
    return true;
}

bool wire_types_fit(const struct wire_types *one, uint32_t one_root, const struct wire_types *other,
                    uint32_t other_root, struct buffer *where) {
    uint32_t count = one->count + other->count;
    struct fitter f = {.classes = memory_allocate(count, sizeof *f.classes), .where = where};
    bool fits = true;
    add_classes(&f, one, 0);
    add_classes(&f, other, one->count);
    VECTOR_PUSH(&f.pairs, {.one = one_root, .other = one->count + other_root});
    while (fits && f.pairs.count) {
        struct pair pair = VECTOR_POP(&f.pairs);
        struct class *a = find(&f, pair.other), *b = find(&f, pair.one);
        bool a_says_less = a->kind == WIRE_VARIABLE || (is_open(a) && b->kind != WIRE_VARIABLE);
        fits = a == b || (a_says_less ? merge(&f, a, b) : merge(&f, b, a));
        if (!fits && !where->length && pair.field) {
            buffer_format(where, "; they differ in argument %u", pair.argument + 1);
            differ(&f, " of ", pair.field);
        }
    }
    for (uint32_t i = 0; i < count; i++)
        VECTOR_FREE(&f.classes[i].members);
    memory_free(f.classes);
    VECTOR_FREE(&f.pairs);
    return fits;
}
