/* Types as a program would write them, with its own abbreviations. An unknown is AnyN. */
#include "types/pict/type.h"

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
