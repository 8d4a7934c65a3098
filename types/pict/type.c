/* Making types, substituting in them, reducing them and printing them. A substitution renames every
 * binder that it passes, so nothing is ever captured. */
#include "types/pict/type.h"

#include <string.h>

bool pict_same_kind(const struct type_kind *a, const struct type_kind *b) {
    for (; a && b && a != b; a = a->to, b = b->to)
        if (!pict_same_kind(a->from, b->from))
            return false;
    return a == b;
}

struct pict_type **pict_parts(struct pict_types *t, uint32_t count) {
    return ARENA_ARRAY(&t->effort.session->arena, struct pict_type *, count);
}

struct pict_type *pict_type(struct pict_types *t, enum pict_form form, uint32_t count,
                            struct pict_type *const *parts) {
    effort_make(&t->effort, 1 + (size_t)count);
    struct pict_type *type =
        arena_allocate(&t->effort.session->arena, sizeof *type + count * sizeof *type->parts);
    type->form = form;
    type->age = ++t->age;
    type->count = count;
    if (count)
        memcpy(type->parts, parts, count * sizeof *type->parts);
    return type;
}

struct pict_type *pict_variable(struct pict_types *t, const struct symbol *name,
                                const struct type_kind *kind, struct pict_type *bound) {
    struct pict_type *variable = pict_type(t, FORM_VARIABLE, 0, NULL);
    variable->name = name;
    variable->kind = kind;
    variable->link = bound;
    return variable;
}

struct pict_type *pict_unknown(struct pict_types *t, const struct type_kind *kind) {
    struct pict_type *unknown = pict_type(t, FORM_UNKNOWN, 0, NULL);
    unknown->number = unknown->age;
    unknown->kind = kind;
    return unknown;
}

struct pict_type *pict_channel(struct pict_types *t, int mode, struct pict_type *carried) {
    struct pict_type *channel = pict_type(t, FORM_CHANNEL, 1, &carried);
    channel->number = (uint32_t)mode;
    return channel;
}

struct pict_type *pict_pair(struct pict_types *t, enum pict_form form, struct pict_type *left,
                            struct pict_type *right) {
    struct pict_type *type = pict_type(t, form, 2, (struct pict_type *[]){left, right});
    if (form == FORM_APPLY && left->kind)
        type->kind = left->kind->to;
    if (form == FORM_OPERATOR)
        type->kind = arena_copy(&t->effort.session->arena,
                                &(struct type_kind){left->kind, right->kind}, sizeof *type->kind);
    return type;
}

uint32_t pict_field_index(const struct pict_type *record, const struct symbol *label) {
    uint32_t index = 0;
    while (index < record->count && record->labels[index] != label)
        index++;
    return index;
}

struct pict_type *pict_with_field(struct pict_types *t, const struct pict_type *record,
                                  const struct symbol *label, struct pict_type *content) {
    uint32_t index = pict_field_index(record, label),
             count = record->count + (index == record->count);
    const struct symbol **labels =
        ARENA_ARRAY(&t->effort.session->arena, const struct symbol *, count);
    struct pict_type **parts = pict_parts(t, count);
    for (uint32_t i = 0; i < count; i++) {
        labels[i] = i == index ? label : record->labels[i];
        parts[i] = i == index ? content : record->parts[i];
    }
    struct pict_type *type = pict_type(t, FORM_RECORD, count, parts);
    type->labels = labels;
    return type;
}

uint32_t pict_binder_count(const struct pict_type *type) {
    return type->form >= FORM_PACKAGE ? type->count / 2 : 0;
}

/* A copy of the type that has `parts` in place of its own. */
static struct pict_type *rebuild(struct pict_types *t, const struct pict_type *type,
                                 struct pict_type *const *parts) {
    struct pict_type *copy = pict_type(t, type->form, type->count, parts);
    copy->number = type->number;
    copy->span = type->span;
    copy->kind = type->kind;
    copy->labels = type->labels;
    return copy;
}

struct substitution {
    struct pict_types *types;
    uint32_t walk;
    uint32_t oldest; /* the age of the oldest variable to replace; no older node can hold one */
};

static struct pict_type *substitute(const struct substitution *s, struct pict_type *type);

static struct pict_type *substitute_parts(const struct substitution *s, struct pict_type *type) {
    struct pict_type *few[2], **parts = type->count <= 2 ? few : pict_parts(s->types, type->count);
    bool changed = false;
    for (uint32_t i = 0; i < type->count; i++) {
        struct pict_type *part = type->parts[i];
        if (i < pict_binder_count(type) && part->mark != s->walk) {
            part->image = pict_variable(s->types, part->name, part->kind,
                                        part->link ? substitute(s, part->link) : NULL);
            part->mark = s->walk;
        }
        parts[i] = substitute(s, part);
        changed |= parts[i] != part;
    }
    return changed ? rebuild(s->types, type, parts) : type;
}

static struct pict_type *substitute(const struct substitution *s, struct pict_type *type) {
    if (type->mark == s->walk)
        return type->image;
    if (type->age < s->oldest || type->form == FORM_VARIABLE)
        return type;
    effort_enter(&s->types->effort);
    struct pict_type *image = type;
    if (type->link) {
        struct pict_type *link = substitute(s, type->link);
        image = link == type->link ? type : link;
    } else if (type->form != FORM_UNKNOWN) {
        image = substitute_parts(s, type);
    } else if (type->number > s->oldest) {
        /* If this unknown later came to hold a replaced variable, the copy would keep it. */
        type->number = s->oldest;
    }
    effort_leave(&s->types->effort);
    type->mark = s->walk;
    return type->image = image;
}

struct pict_type *pict_open(struct pict_types *t, struct pict_type *binder, uint32_t index,
                            struct pict_type *const *images) {
    struct substitution s = {t, ++t->walks, binder->parts[0]->age};
    for (uint32_t i = 0; i < pict_binder_count(binder); i++) {
        binder->parts[i]->mark = s.walk;
        binder->parts[i]->image = images[i];
    }
    return substitute(&s, binder->parts[index]);
}

struct pict_type *pict_peel(struct pict_type *type) {
    while (type->link && type->form != FORM_VARIABLE)
        type = type->link;
    return type;
}

struct pict_type *pict_reduce(struct pict_types *t, struct pict_type *type) {
    type = pict_peel(type);
    if (type->form != FORM_APPLY)
        return type;
    effort_enter(&t->effort);
    struct pict_type *head = pict_reduce(t, type->parts[0]);
    if (head->form == FORM_OPERATOR) {
        type = pict_reduce(t, pict_open(t, head, 1, &type->parts[1]));
    } else if (head->form == FORM_ERROR) {
        type = head;
    } else if (head->form == FORM_TOP) {
        type = pict_type(t, FORM_TOP, 0, NULL);
        type->kind = head->kind ? head->kind->to : NULL;
    } else if (head != pict_peel(type->parts[0])) {
        type = pict_pair(t, FORM_APPLY, head, type->parts[1]);
    }
    effort_leave(&t->effort);
    return type;
}

/* Given a reduced application (F A B), returns (step(F) A B), or NULL if `step` does. */
static struct pict_type *at_head(struct pict_types *t, struct pict_type *type,
                                 struct pict_type *(*step)(struct pict_types *,
                                                           struct pict_type *)) {
    if (type->form != FORM_APPLY)
        return NULL;
    effort_enter(&t->effort);
    struct pict_type *head = step(t, pict_peel(type->parts[0]));
    effort_leave(&t->effort);
    return head ? pict_pair(t, FORM_APPLY, head, type->parts[1]) : NULL;
}

struct pict_type *pict_promote(struct pict_types *t, struct pict_type *type) {
    return type->form == FORM_VARIABLE ? type->link : at_head(t, type, pict_promote);
}

struct pict_type *pict_expose(struct pict_types *t, struct pict_type *type) {
    effort_enter(&t->effort);
    type = pict_reduce(t, type);
    struct pict_type *bound = pict_promote(t, type);
    type = bound ? pict_expose(t, bound) : type;
    effort_leave(&t->effort);
    return type;
}

struct pict_type *pict_unfold(struct pict_types *t, struct pict_type *type) {
    if (type->form != FORM_REC)
        return at_head(t, type, pict_unfold);
    uint32_t count = pict_binder_count(type);
    struct pict_type **images = pict_parts(t, count);
    for (uint32_t i = 0; i < count; i++) {
        images[i] = i == type->number ? type : rebuild(t, type, type->parts);
        images[i]->number = i;
        images[i]->kind = type->parts[i]->kind;
    }
    return pict_open(t, type, count + type->number, images);
}

/* ---- Printing ----
 *
 * Types as a program would write them, with its own abbreviations. An unknown is AnyN. */

struct printer {
    struct pict_types *types;
    struct buffer *out;
    int parts; /* left to print */
};

static bool spend(struct printer *p) {
    if (p->parts-- > 0)
        return true;
    buffer_add_text(p->out, "...");
    return false;
}

static void print_kind(struct printer *p, const struct type_kind *kind) {
    if (!kind) {
        buffer_add_text(p->out, "Type");
    } else if (spend(p)) {
        buffer_add_byte(p->out, '(');
        print_kind(p, kind->from);
        buffer_add_text(p->out, "->");
        print_kind(p, kind->to);
        buffer_add_byte(p->out, ')');
    }
}

static void print_named(struct printer *p, const char *name, const struct type_kind *kind) {
    buffer_format(p->out, "%s%s", name, kind ? ":" : "");
    if (kind)
        print_kind(p, kind);
}

static void print(struct printer *p, struct pict_type *type);

static void print_binder(struct printer *p, struct pict_type *variable, const char *after,
                         struct pict_type *body) {
    print_named(p, variable->name->text, variable->kind);
    if (variable->link) {
        buffer_add_text(p->out, " < ");
        print(p, variable->link);
    }
    buffer_add_text(p->out, after);
    print(p, body);
}

static void print_list(struct printer *p, struct pict_type *type) {
    uint32_t binders = pict_binder_count(type);
    for (uint32_t i = binders; i < type->count && p->parts >= 0; i++) {
        if (i > 0 || type->form == FORM_RECORD)
            buffer_add_byte(p->out, ' ');
        if (type->form == FORM_RECORD)
            buffer_format(p->out, "%s:", type->labels[i]->text);
        if (binders)
            print_binder(p, type->parts[i - binders], " = ", type->parts[i]);
        else
            print(p, type->parts[i]);
    }
    buffer_add_byte(p->out, type->form == FORM_TUPLE ? ']' : ')');
}

static void print_application(struct printer *p, struct pict_type *type) {
    if (type->parts[0]->form != FORM_APPLY)
        print(p, type->parts[0]);
    else if (spend(p))
        print_application(p, type->parts[0]);
    buffer_add_byte(p->out, ' ');
    print(p, type->parts[1]);
}

static void print_unknown(struct printer *p, struct pict_type *unknown) {
    union table_value *number = table_at(&p->types->shown, unknown->age);
    if (!number->number)
        number->number = p->types->shown.count;
    buffer_format(p->out, "Any%u", (unsigned)number->number);
}

static void print(struct printer *p, struct pict_type *type) {
    while (type->form == FORM_UNKNOWN && type->link)
        type = type->link;
    if (!spend(p))
        return;
    switch (type->form) {
    case FORM_ERROR:
        buffer_add_text(p->out, "Any");
        break;
    case FORM_TOP:
        print_named(p, "Top", type->kind);
        break;
    case FORM_VARIABLE:
    case FORM_ALIAS:
        buffer_add_text(p->out, type->name->text);
        break;
    case FORM_UNKNOWN:
        print_unknown(p, type);
        break;
    case FORM_CHANNEL:
        buffer_add_byte(p->out, (int)type->number);
        print(p, type->parts[0]);
        break;
    case FORM_TUPLE:
    case FORM_RECORD:
        buffer_add_text(p->out, type->form == FORM_TUPLE ? "[" : "(record");
        print_list(p, type);
        break;
    case FORM_REC:
        buffer_format(p->out, "(rec %s where", type->parts[type->number]->name->text);
        print_list(p, type);
        break;
    case FORM_APPLY:
        buffer_add_byte(p->out, '(');
        print_application(p, type);
        buffer_add_byte(p->out, ')');
        break;
    case FORM_PACKAGE:
    case FORM_OPERATOR:
        buffer_add_text(p->out, type->form == FORM_PACKAGE ? "{|" : "fun ");
        print_binder(p, type->parts[0], type->form == FORM_PACKAGE ? "|}" : " = ", type->parts[1]);
        break;
    }
}

void pict_print(struct pict_types *t, struct pict_type *type, int parts, struct buffer *out) {
    print(&(struct printer){t, out, parts}, type);
}

void pict_print_kind(const struct type_kind *kind, int parts, struct buffer *out) {
    print_kind(&(struct printer){NULL, out, parts}, kind);
}
