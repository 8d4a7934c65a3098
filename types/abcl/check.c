/* ABCL/ST's checker. Types go from the top down: each expression is checked against a demand, the
 * type that its place needs. Where there is none, the expression's tips settle on a type. */
#include "types/check.h"

#include "support/limits.h"
#include "types/abcl/decide.h"
#include "types/abcl/report.h"

#include <string.h>

static struct abcl_type *written_type(struct abcl_checker *c, struct abcl_node *node);
static void check_expression(struct abcl_checker *c, struct abcl_node *node,
                             struct abcl_demand demand);

static struct abcl_facts *facts_of(struct abcl_checker *c, struct abcl_node *node) {
    if (!node->facts)
        node->facts = ARENA_NEW(&c->session->arena, struct abcl_facts);
    return node->facts;
}

static void bind_name(struct abcl_checker *c, struct names *names, struct abcl_node *variable,
                      struct abcl_type *type) {
    facts_of(c, variable)->type = type;
    variable->facts->age = c->age++;
    if (strcmp(variable->name->text, "_") == 0)
        return;
    names_bind(names, variable->name, variable);
    /* A hidden variable has the span of its class's name. */
    if (!c->class || variable->span.start != c->class->span.start)
        abcl_note_binder(c, names, variable);
}

/* Like bind_name, but reports an error if a variable no older than `age` has the same name. */
static void bind_once(struct abcl_checker *c, struct abcl_node *variable, struct abcl_type *type,
                      uint32_t age) {
    const struct abcl_node *other = names_find(&c->variables, variable->name);
    if (other && other->facts->age >= age) {
        diagnostic_error(c->diagnostics, variable->span, "'%s' is bound twice here",
                         variable->name->text);
        diagnostic_note(c->diagnostics, other->span, "the first is here");
    }
    bind_name(c, &c->variables, variable, type);
}

/* ---- Definitions ----
 *
 * They are visible throughout the file. Unions and classes get their nodes first, so that all else
 * can refer to them; then each name is resolved when it is first needed. */

static struct abcl_type *report_cycle(struct abcl_checker *c, const struct abcl_node *use,
                                      const char *why) {
    diagnostic_error(c->diagnostics, use->span, "'%s' is defined in terms of itself; %s",
                     use->name->text, why);
    return abcl_basic(c, SHAPE_ERROR);
}

static struct abcl_type *resolve(struct abcl_checker *c, struct abcl_node *definition,
                                 const struct abcl_node *use) {
    struct abcl_facts *facts = definition->facts;
    if (facts->type)
        return facts->type;
    if (facts->resolving)
        return report_cycle(c, use, "a recursive type must pass through a union or a class");
    facts->resolving = true;
    facts->type = written_type(c, definition->type);
    if (facts->type->form == SHAPE_OBJ && !facts->type->name)
        facts->type->name = definition->name->text;
    return facts->type;
}

/* The type of a class's messages. */
static struct abcl_type *messages_of(struct abcl_checker *c, struct abcl_type *class,
                                     const struct abcl_node *use) {
    if (class->count)
        return class->parts[0];
    struct abcl_node *written = class->definition->type;
    if (class->parts)
        return report_cycle(c, use, "give the class an interface");
    class->parts = abcl_parts(c->types, 1);
    struct abcl_type *interface = facts_of(c, written)->type = written_type(c, written);
    if (interface->form != SHAPE_OBJ && interface->form != SHAPE_ERROR)
        diagnostic_error(c->diagnostics, written->span,
                         "a class's type is an interface or '(obj TYPE)', not %s",
                         abcl_show(c->types, interface));
    class->count = 1;
    return class->parts[0] =
               interface->form == SHAPE_OBJ ? interface->parts[0] : abcl_basic(c, SHAPE_ERROR);
}

static struct abcl_type *named(struct abcl_checker *c, const struct abcl_node *node) {
    if (c->class && strcmp(node->name->text, "mymsgtype") == 0) {
        abcl_note_own_messages(c, node->span);
        return c->class->facts->type->parts[0];
    }
    abcl_note_use(c, &c->definitions, node->name, node->span, false);
    struct abcl_node *definition =
        names_resolve(&c->definitions, c->diagnostics, "type", node->name, node->span);
    return definition ? resolve(c, definition, node) : abcl_basic(c, SHAPE_ERROR);
}

static struct abcl_type *convert(struct abcl_checker *c, struct abcl_node *node) {
    if (node->kind == ABCL_NAME)
        return named(c, node);
    if (node->kind == ABCL_TUPLE) {
        uint32_t count = 0;
        struct abcl_type **parts = abcl_parts(c->types, abcl_count(node->items));
        for (struct abcl_node *item = node->items; item; item = item->next)
            parts[count++] = written_type(c, item);
        c->effort->here = node->span;
        return abcl_type(c->types, SHAPE_TUPLE, NULL, parts, count);
    }
    struct abcl_type *part =
        written_type(c, node->kind == ABCL_TAGGED ? node->carried : node->type);
    if (node->kind != ABCL_MESSAGE_TYPE)
        return abcl_type(c->types,
                         node->kind == ABCL_TAGGED     ? SHAPE_KEYWORD
                         : node->kind == ABCL_OBJ_TYPE ? SHAPE_OBJ
                                                       : SHAPE_REPLY,
                         node->name, &part, 1);
    if (part->form == SHAPE_CLASS)
        return messages_of(c, part, node->type);
    if (part->form != SHAPE_OBJ && part->form != SHAPE_ERROR)
        diagnostic_error(c->diagnostics, node->type->span,
                         "'obj-msg' needs an interface or a class, not %s",
                         abcl_show(c->types, part));
    return part->form == SHAPE_OBJ ? part->parts[0] : abcl_basic(c, SHAPE_ERROR);
}

static struct abcl_type *written_type(struct abcl_checker *c, struct abcl_node *node) {
    if (!facts_of(c, node)->type) {
        effort_nest(c->effort, node->span);
        node->facts->type = convert(c, node);
        if (node->kind == ABCL_TAGGED)
            abcl_note_tag(c, node, node->facts->type, NULL);
        effort_unnest(c->effort);
    }
    return node->facts->type;
}

/* Fills in a union's members, and counts its indices. A member at fault is left out. */
static void fill_union(struct abcl_checker *c, struct abcl_type *type) {
    const struct abcl_node *definition = type->definition;
    if (type->parts)
        return;
    effort_nest(c->effort, definition->span);
    type->parts = abcl_parts(c->types, abcl_count(definition->type->items) + 1);
    definition->facts->resolving = true;
    for (struct abcl_node *item = definition->type->items; item; item = item->next) {
        struct abcl_type *member = written_type(c, item);
        if (member->form == SHAPE_UNION && member->definition->facts->resolving) {
            diagnostic_error(c->diagnostics, item->span,
                             "%s would be a member of itself; it may only recur under a tag",
                             member->name);
        } else if (abcl_is_tagged(member)) {
            if (member->form == SHAPE_UNION)
                fill_union(c, member);
            type->parts[type->count++] = member;
            c->effort->here = definition->span;
            if ((type->indices += member->indices) > LIMIT_TABLE_ENTRIES)
                effort_give_up(c->effort, "this union", LIMIT_TABLE_ENTRIES, "indices");
        } else if (member->form != SHAPE_ERROR) {
            diagnostic_error(c->diagnostics, item->span,
                             "a member of a union is '[:tag ...]' or another union, not %s%s",
                             abcl_show(c->types, member),
                             member->form == SHAPE_OBJ
                                 ? "; '(obj-msg NAME)' gives an interface's messages"
                                 : "");
        }
    }
    definition->facts->resolving = false;
    effort_unnest(c->effort);
}

static void check_tags(struct abcl_checker *c, struct abcl_type *type) {
    c->effort->here = type->definition->span;
    const struct abcl_layout *layout = abcl_layout(c->types, type);
    for (uint32_t i = 0; i < layout->tag_count; i++) {
        struct abcl_variant *first = layout->tags[i]->variants, *other = first->next;
        if (abcl_greatest(c->types, layout->tags[i]))
            continue;
        while (other->next && abcl_is_subtype(c->types, other->keyword, first->keyword))
            other = other->next;
        diagnostic_error(c->diagnostics, type->definition->span,
                         "%s holds %s and %s, and no type with that tag is above all the others",
                         type->name, abcl_show(c->types, other->keyword),
                         abcl_show(c->types, first->keyword));
        layout->tags[i]->greatest = first;
    }
}

static const char *union_name(struct abcl_checker *c, const struct abcl_node *definition) {
    if (!definition->type->name)
        return definition->name->text;
    struct buffer *text = &c->types->text;
    buffer_truncate(text, 0);
    buffer_format(text, "(obj-msg %s)", definition->type->name->text);
    return arena_copy(&c->session->arena, text->bytes, text->length);
}

static void add_definition(struct abcl_checker *c, struct abcl_node *form) {
    const struct abcl_node *other = names_find(&c->definitions, form->name);
    struct abcl_facts *facts = facts_of(c, form);
    if (form->kind == ABCL_CLASS)
        facts->type = abcl_named_type(c->types, SHAPE_CLASS, form, form->name->text);
    else if (form->type->kind == ABCL_UNION)
        facts->type = abcl_named_type(c->types, SHAPE_UNION, form, union_name(c, form));
    abcl_note_binder(c, &c->definitions, form);
    if (!other) {
        names_bind(&c->definitions, form->name, form);
    } else if (!other->type) {
        diagnostic_error(c->diagnostics, form->span, "'%s' is built in, and can't be redefined",
                         form->name->text);
    } else if (!(other->type->kind == ABCL_UNION && other->type->name &&
                 form->type->kind == ABCL_UNION && form->type->name)) {
        diagnostic_error(c->diagnostics, form->span, "'%s' is defined twice", form->name->text);
        diagnostic_note(c->diagnostics, other->span, "the first is here");
    }
}

static void complete(struct abcl_checker *c, struct abcl_node *form) {
    struct abcl_type *type = resolve(c, form, form);
    if (type->definition == form && type->form == SHAPE_UNION)
        fill_union(c, type);
    if (form->kind != ABCL_CLASS)
        return;
    messages_of(c, type, form);
    for (struct abcl_node *parameter = form->items; parameter; parameter = parameter->next)
        facts_of(c, parameter)->type = written_type(c, parameter->type);
}

static void declare_all(struct abcl_checker *c) {
    for (enum abcl_form form = SHAPE_INT; form <= SHAPE_STRING; form++) {
        struct abcl_node node = {.kind = ABCL_DEFTYPE,
                                 .name =
                                     symbol_of(&c->session->symbols, abcl_basic(c, form)->name)};
        struct abcl_node *basic = abcl_node_new(c->session, c->program, node);
        facts_of(c, basic)->type = abcl_basic(c, form);
        names_bind(&c->definitions, node.name, basic);
    }
    for (struct abcl_node *form = c->program->forms; form; form = form->next)
        if (form->kind >= ABCL_DEFTYPE)
            add_definition(c, form);
    for (struct abcl_node *form = c->program->forms; form; form = form->next)
        if (form->kind >= ABCL_DEFTYPE)
            complete(c, form);
    for (struct abcl_node *form = c->program->forms; form; form = form->next)
        if (form->kind == ABCL_DEFTYPE && form->type->kind == ABCL_UNION)
            check_tags(c, form->facts->type);
}

/* ---- Tips ----
 *
 * Finds the type of an expression whose place demands none, such as an operand or a printed value.
 *
 * Its value may come from several branches. The expression at the end of each is called a tip:
 *
 *     (if c 1 (progn (print "half") 0.5))    has the tips 1 and 0.5
 *
 * Checking collects the tips. Settling then picks the one whose type is above all the others', here
 * real, and has the rest coerced to it. If there is no such tip, the program must name a type with
 * `the`. The forms that lead to the tips are collected too, with no type, and get the one picked.
 * Yasugi's paper, cited in abcl(7), calls these approximate minimum types. */

/* The greatest type of the tips since `from`. If there is none, returns NULL if `quiet`, and
 * otherwise reports an error. */
static struct abcl_type *greatest(struct abcl_checker *c, size_t from, bool quiet) {
    const struct abcl_node *best = NULL;
    for (size_t i = from; i < c->tips.count; i++) {
        const struct abcl_node *tip = c->tips.items[i];
        if (tip->facts->type &&
            (!best || abcl_is_subtype(c->types, best->facts->type, tip->facts->type)))
            best = tip;
        if (tip->facts->type == abcl_basic(c, SHAPE_ERROR))
            return tip->facts->type;
    }
    for (size_t i = from; best && i < c->tips.count; i++) {
        const struct abcl_node *tip = c->tips.items[i];
        if (!tip->facts->type || abcl_is_subtype(c->types, tip->facts->type, best->facts->type))
            continue;
        if (quiet)
            return NULL;
        diagnostic_error(c->diagnostics, tip->span,
                         "this has type %s, and another value here has type %s; if both fit some "
                         "type, name it with '(the TYPE ...)'",
                         abcl_show(c->types, tip->facts->type),
                         abcl_show(c->types, best->facts->type));
        diagnostic_note(c->diagnostics, best->span, "the other is here");
        return abcl_basic(c, SHAPE_ERROR);
    }
    return best ? best->facts->type : abcl_basic(c, SHAPE_BOTTOM);
}

/* Gives the tips from index `from` on the greatest of their types, and returns it. If none
 * is greatest they get `fallback`; if that is NULL, it is an error. */
static struct abcl_type *settle_tips(struct abcl_checker *c, size_t from,
                                     struct abcl_type *fallback) {
    struct abcl_type *type = greatest(c, from, fallback != NULL);
    type = type ? type : fallback;
    while (c->tips.count > from) {
        struct abcl_node *tip = VECTOR_POP(&c->tips);
        if (tip->facts->type)
            abcl_require(c, tip, tip->facts->type, (struct abcl_demand){.type = type});
        else
            tip->facts->type = type;
        tip->facts->wanted = type;
    }
    return type;
}

/* Replaces `*inner` by a copy of the `part` or `out` form, applied to it. */
static void wrap(struct abcl_checker *c, const struct abcl_node *selection,
                 struct abcl_node **inner) {
    struct abcl_node copy = {.kind = selection->kind,
                             .span = (*inner)->span,
                             .number = selection->number,
                             .subject = *inner};
    effort_make(c->effort, 4);
    *inner = abcl_node_new(c->session, c->program, copy);
}

/* Turns (part n (if c a b)) into (if c (part n a) (part n b)), and likewise for `out` and for the
 * other forms that have tips. Then only the selected parts need a common type. */
static void push_selection(struct abcl_checker *c, struct abcl_node *node) {
    if ((node->kind != ABCL_PART && node->kind != ABCL_OUT) || node->facts)
        return;
    struct abcl_node *inner = node->subject, **last = &inner->items;
    push_selection(c, inner);
    if (inner->kind < ABCL_WAIT || (inner->kind == ABCL_PROGN && !inner->items)) {
        facts_of(c, node); /* having facts marks it as done */
        return;
    }
    if (inner->kind == ABCL_PROGN) {
        while ((*last)->next)
            last = &(*last)->next;
        wrap(c, node, last);
    }
    if (inner->kind == ABCL_IF) {
        wrap(c, node, &inner->otherwise);
        wrap(c, node, &inner->then);
    }
    if (inner->kind == ABCL_LET)
        wrap(c, node, &inner->body);
    for (struct abcl_node *clause = inner->items; clause && clause->kind == ABCL_CLAUSE;
         clause = clause->next)
        wrap(c, node, &clause->body);
    inner->next = node->next;
    *node = *inner;
}

/* ---- Forms that give no value ----
 *
 * Finds a form that gives no value, in a place that takes a value of any type.
 *
 * Subtyping can't do it. Such a form has the top type, which is also what is demanded of a value
 * that goes unused, such as the items of a tuple that is written as a statement. */

static const struct abcl_node *valueless(const struct abcl_node *node);

static const struct abcl_node *valueless_clause(const struct abcl_node *clauses) {
    const struct abcl_node *found = NULL;
    for (; clauses && !found; clauses = clauses->next)
        found = valueless(clauses->body);
    return found;
}

/* The items of a written tuple, and what a written tag carries, have been checked already. */
static const struct abcl_node *valueless_selection(const struct abcl_node *node) {
    const struct abcl_node *subject = node->subject;
    if (subject->kind == ABCL_SYNC)
        return node->number == 2 ? valueless(subject->body) : NULL;
    return subject->kind == ABCL_TUPLE || subject->kind == ABCL_TAGGED ? NULL : node;
}

/* The part of a checked expression that may end it without a value, or NULL. */
static const struct abcl_node *valueless(const struct abcl_node *node) {
    if (node->facts->type->form != SHAPE_TOP)
        return NULL;
    const struct abcl_node *part;
    switch (node->kind) {
    case ABCL_IF:
        part = valueless(node->otherwise);
        return part ? part : valueless(node->then);
    case ABCL_LET:
        return valueless(node->body);
    case ABCL_PROGN:
        for (part = node->items; part && part->next;)
            part = part->next;
        return part ? valueless(part) : node;
    case ABCL_MATCH:
    case ABCL_WAIT:
        return valueless_clause(node->items);
    case ABCL_PART:
    case ABCL_OUT:
        return valueless_selection(node);
    case ABCL_REPLY_TO:
        return NULL;
    default:
        return node;
    }
}

/* Returns `type`, the type of a checked expression. If the expression may give no
 * value, reports "this gives no value, but NEED" and returns the error type instead. */
static struct abcl_type *need_value(struct abcl_checker *c, const struct abcl_node *node,
                                    struct abcl_type *type, const char *need) {
    const struct abcl_node *culprit = type->form == SHAPE_TOP ? valueless(node) : NULL;
    if (!culprit)
        return type;
    diagnostic_error(c->diagnostics, culprit->span, "%s gives no value, but %s",
                     abcl_valueless_subject(culprit), need);
    return abcl_basic(c, SHAPE_ERROR);
}

/* ---- Patterns and clauses ----
 *
 * The patterns are checked first, then the decision is made, and only then the bodies, because the
 * type of a catch-all variable depends on what can reach it. */

static struct abcl_type *constant_type(const struct abcl_checker *c,
                                       const struct abcl_node *constant) {
    static const enum abcl_form forms[] = {[ABCL_INTEGER] = SHAPE_INT,
                                           [ABCL_BOOLEAN] = SHAPE_BOOL,
                                           [ABCL_REAL] = SHAPE_REAL,
                                           [ABCL_STRING] = SHAPE_STRING};
    return abcl_basic(c, forms[constant->kind]);
}

/* What a tagged expression or pattern carries at that type, or the error type after a report. Also
 * puts its reply destination, if it has one, in its place. */
static struct abcl_type *carried_by(struct abcl_checker *c, struct abcl_node *tagged,
                                    struct abcl_demand demand) {
    struct abcl_tag *tag =
        abcl_is_tagged(demand.type) ? abcl_find_tag(c->types, demand.type, tagged->name) : NULL;
    struct abcl_type *keyword = tag ? abcl_greatest(c->types, tag)->keyword : NULL;
    struct abcl_type *carried = tag ? keyword->parts[0] : abcl_basic(c, SHAPE_ERROR);
    abcl_note_tag(c, tagged, keyword, demand.type);
    if (!tag && demand.type->form != SHAPE_ERROR)
        abcl_report_tag(c, tagged, demand);
    if (tagged->reply) {
        bool goes_first = carried->form == SHAPE_TUPLE && carried->count &&
                          carried->parts[0]->form == SHAPE_REPLY;
        struct abcl_node **link = &tagged->carried->items;
        while (*link && !goes_first)
            link = &(*link)->next;
        tagged->reply->next = *link;
        *link = tagged->reply;
    }
    return carried;
}

static struct abcl_place *new_place(struct abcl_checker *c, struct abcl_place place) {
    place.id = c->place_count++;
    return arena_copy(&c->session->arena, &place, sizeof place);
}

static const struct abcl_place *place_within(struct abcl_checker *c, const struct abcl_place *outer,
                                             uint32_t key, struct abcl_place place) {
    union table_value *known = table_at(&c->places, table_pair(outer->id, key));
    if (!known->pointer)
        known->pointer = new_place(c, place);
    return known->pointer;
}

static void pattern(struct abcl_checker *c, struct abcl_node *node, const struct abcl_place *place,
                    struct span origin);

static void tuple_pattern(struct abcl_checker *c, struct abcl_node *node,
                          const struct abcl_place *place, struct span origin) {
    struct abcl_type *type = place->type;
    uint32_t count = abcl_count(node->items), i = 0, offset = 0;
    bool fits = type->form == SHAPE_TUPLE && type->count == count;
    if (!fits && type->form != SHAPE_ERROR)
        diagnostic_error(c->diagnostics, node->span,
                         "this pattern is for a tuple of %u, but the value has type %s", count,
                         abcl_show(c->types, type));
    for (struct abcl_node *item = node->items; item; item = item->next, i++) {
        struct abcl_place inner = {fits ? type->parts[i] : abcl_basic(c, SHAPE_ERROR), place,
                                   offset, 0};
        pattern(c, item, fits ? place_within(c, place, i, inner) : new_place(c, inner), origin);
        offset += inner.type->width;
    }
}

static void pattern(struct abcl_checker *c, struct abcl_node *node, const struct abcl_place *place,
                    struct span origin) {
    struct abcl_demand demand = {place->type, origin};
    facts_of(c, node)->place = place;
    if (node->kind == ABCL_VARIABLE) {
        node->facts->type = place->type;
        VECTOR_PUSH(&c->bound, node);
    } else if (node->kind == ABCL_TUPLE) {
        tuple_pattern(c, node, place, origin);
    } else if (node->kind == ABCL_TAGGED) {
        struct abcl_place inner = {.type = carried_by(c, node, demand)};
        pattern(c, node->carried,
                inner.type->form == SHAPE_ERROR ? new_place(c, inner)
                                                : place_within(c, place, node->name->id, inner),
                origin);
    } else if (place->type->form == SHAPE_TOP) {
        diagnostic_error(c->diagnostics, node->span,
                         "there is no value here to compare with this constant");
    } else {
        abcl_require(c, node, node->facts->type = constant_type(c, node), demand);
    }
}

/* A search for the smallest type that holds some keyword types. */
struct narrowing {
    struct abcl_type **keywords; /* that are left unmatched */
    uint32_t count, tags;
    uint64_t pass;
    struct abcl_type *best;
};

static void narrow(struct abcl_checker *c, struct narrowing *n, struct abcl_type *type) {
    union table_value *seen = table_at(&c->seen, table_pair(1, type->id));
    if (type->indices < n->tags || seen->number == n->pass)
        return;
    seen->number = n->pass;
    for (uint32_t i = 0; i < n->count; i++)
        if (!abcl_is_subtype(c->types, n->keywords[i], type))
            return;
    if (type->indices <= n->best->indices)
        n->best = type;
    effort_nest(c->effort, c->effort->here);
    for (uint32_t i = 0; type->form == SHAPE_UNION && i < type->count; i++)
        narrow(c, n, type->parts[i]);
    effort_unnest(c->effort);
}

/* The type of a variable that catches the tags which the cases leave: the smallest that holds them
 * all, among the union and the types that it is built from. */
static struct abcl_type *left_unmatched(struct abcl_checker *c, struct abcl_type *type,
                                        const struct abcl_decision *decision) {
    const struct abcl_layout *layout = abcl_layout(c->types, type);
    struct narrowing n = {abcl_parts(c->types, layout->variant_count), 0, layout->tag_count,
                          ++c->passes, type};
    bool *matched = ARENA_ARRAY(&c->session->arena, bool, layout->tag_count);
    for (uint32_t i = 0; i < decision->count; i++) {
        matched[abcl_find_tag(c->types, type, decision->cases[i].pattern->name)->number] =
            !decision->cases[i].then->catches;
        n.tags -= !decision->cases[i].then->catches;
    }
    for (uint32_t i = 0; i < layout->variant_count; i++)
        if (!matched[layout->variants[i]->tag->number])
            n.keywords[n.count++] = layout->variants[i]->keyword;
    narrow(c, &n, type);
    return n.best;
}

static void decide(struct abcl_checker *c, struct abcl_node *form) {
    struct abcl_facts *facts = form->facts;
    struct abcl_type *type = facts->place->type;
    facts->decision = abcl_decide(c, form->items);
    for (struct abcl_node *clause = form->items; clause; clause = clause->next) {
        struct abcl_node *variable = clause->pattern;
        if (!clause->facts->reached)
            diagnostic_warning(
                c->diagnostics, clause->pattern->span,
                "this clause can never match: those before it take all that it would");
        else if (variable->kind == ABCL_VARIABLE && type->form == SHAPE_UNION && type->indices)
            variable->facts->type = left_unmatched(c, type, facts->decision);
    }
}

/* Checks the clauses of a form that matches values of the type. */
static void check_clauses(struct abcl_checker *c, struct abcl_node *form,
                          struct abcl_demand matched, struct abcl_demand demand) {
    unsigned errors = c->diagnostics->errors;
    uint32_t number = 0;
    form->facts->place = new_place(c, (struct abcl_place){.type = matched.type});
    for (struct abcl_node *clause = form->items; clause; clause = clause->next) {
        c->bound.count = 0;
        pattern(c, clause->pattern, form->facts->place, matched.origin);
        facts_of(c, clause)->number = number++;
        if (c->bound.count)
            clause->facts->variables =
                (struct abcl_nodes){arena_copy(&c->session->arena, c->bound.items,
                                               c->bound.count * sizeof(struct abcl_node *)),
                                    c->bound.count};
    }
    bool sound = errors == c->diagnostics->errors && matched.type->form != SHAPE_ERROR;
    if (sound)
        decide(c, form);
    for (struct abcl_node *clause = form->items; clause; clause = clause->next) {
        size_t scope = c->variables.entries.count;
        uint32_t age = c->age;
        for (size_t i = 0; i < clause->facts->variables.count; i++) {
            struct abcl_node *variable = clause->facts->variables.items[i];
            bind_once(c, variable,
                      sound || variable != clause->pattern ? variable->facts->type
                                                           : abcl_basic(c, SHAPE_ERROR),
                      age);
        }
        check_expression(c, clause->body, demand);
        names_leave(&c->variables, scope);
    }
}

/* ---- Expressions ----
 *
 * The function for each form returns the form's own type, and check_expression compares that with
 * the demand. A form such as `if`, whose value is that of a part, hands the demand on to that part
 * instead, and returns the demanded type, or NULL if nothing is demanded. */

static const struct abcl_demand nothing_said = {0};

static void expect(struct abcl_checker *c, struct abcl_node *node, enum abcl_form form) {
    check_expression(c, node, (struct abcl_demand){.type = abcl_basic(c, form)});
}

static struct abcl_type *least_type(struct abcl_checker *c, struct abcl_node *node) {
    size_t from = c->tips.count;
    check_expression(c, node, nothing_said);
    return settle_tips(c, from, NULL);
}

/* Checks a part against `type`, or with none finds its least type. */
static struct abcl_type *part_type(struct abcl_checker *c, struct abcl_node *node,
                                   struct abcl_type *type, struct span origin) {
    if (!type)
        return least_type(c, node);
    check_expression(c, node, (struct abcl_demand){type, origin});
    return type;
}

/* What the demand says of an item of a tuple of `count`, or NULL. */
static struct abcl_type *item_demand(struct abcl_demand demand, uint32_t count, uint32_t index) {
    struct abcl_type *type = demand.type;
    if (type && type->form == SHAPE_TUPLE)
        return type->count == count ? type->parts[index] : NULL;
    return type && (type->form == SHAPE_TOP || type->form == SHAPE_ERROR) ? type : NULL;
}

static struct abcl_type *tuple(struct abcl_checker *c, struct abcl_node *node,
                               struct abcl_demand demand) {
    uint32_t count = abcl_count(node->items), i = 0;
    struct abcl_type **parts = abcl_parts(c->types, count);
    for (struct abcl_node *item = node->items; item; item = item->next, i++) {
        struct abcl_type *type = part_type(c, item, item_demand(demand, count, i), demand.origin);
        parts[i] = need_value(c, item, type, "an item in square brackets needs one");
    }
    c->effort->here = node->span;
    return abcl_type(c->types, SHAPE_TUPLE, NULL, parts, count);
}

static struct abcl_type *tagged(struct abcl_checker *c, struct abcl_node *node,
                                struct abcl_demand demand) {
    bool is_demanded = demand.type && demand.type->form != SHAPE_TOP;
    struct abcl_type *carried = is_demanded ? carried_by(c, node, demand) : demand.type;
    carried = part_type(c, node->carried, carried, demand.origin);
    carried = need_value(c, node->carried, carried, "a tag needs one to carry");
    struct abcl_type *type = abcl_type(c->types, SHAPE_KEYWORD, node->name, &carried, 1);
    if (!is_demanded)
        abcl_note_tag(c, node, demand.type ? NULL : type, NULL);
    return type;
}

static struct abcl_type *name(struct abcl_checker *c, struct abcl_node *node) {
    const char *text = node->name->text;
    bool unbound = !names_find(&c->variables, node->name);
    abcl_note_use(c, &c->variables, node->name, node->span, false);
    if (unbound && strcmp(text, ABCL_REPLY_NAME) == 0)
        diagnostic_error(c->diagnostics, node->span, "'!' replies only within a '==>' clause");
    else if (unbound && names_find(&c->replies, node->name))
        diagnostic_error(c->diagnostics, node->span,
                         "the reply destination of this 'sync2' is written '(@ %s)'", text);
    else if (unbound && strcmp(text, "=") == 0)
        diagnostic_error(c->diagnostics, node->span,
                         "an assignment is '[x := 1]', and a comparison '(= x 1)'");
    else if (unbound && strcmp(text, "self") == 0)
        diagnostic_error(c->diagnostics, node->span, "'self' has a meaning only within a class");
    else
        node->facts->binder =
            names_resolve(&c->variables, c->diagnostics, "variable", node->name, node->span);
    return node->facts->binder ? node->facts->binder->facts->type : abcl_basic(c, SHAPE_ERROR);
}

static struct abcl_type *item_of(struct abcl_checker *c, const struct abcl_node *node,
                                 struct abcl_type *type) {
    if (type->form != SHAPE_TUPLE)
        return abcl_misfit(c, node->subject, type, "'part' needs a tuple");
    if (node->number >= 1 && node->number <= type->count)
        return type->parts[node->number - 1];
    diagnostic_error(c->diagnostics, node->span, "%s has no part %lld; parts count from 1",
                     abcl_show(c->types, type), (long long)node->number);
    return abcl_basic(c, SHAPE_ERROR);
}

/* Where the tuple is written on the spot, the demand is handed on to the item that is selected. */
static struct abcl_type *part(struct abcl_checker *c, struct abcl_node *node,
                              struct abcl_demand demand) {
    const struct abcl_node *whole = node->subject;
    uint32_t count = whole->kind == ABCL_SYNC    ? 2
                     : whole->kind == ABCL_TUPLE ? abcl_count(whole->items)
                                                 : 0;
    struct abcl_type *type = NULL;
    if (demand.type && node->number >= 1 && node->number <= count) {
        struct abcl_type **parts = abcl_parts(c->types, count);
        for (uint32_t i = 0; i < count; i++)
            parts[i] = i + 1 == node->number ? demand.type : abcl_basic(c, SHAPE_TOP);
        type = abcl_type(c->types, SHAPE_TUPLE, NULL, parts, count);
    }
    return item_of(c, node, part_type(c, node->subject, type, demand.origin));
}

static struct abcl_type *out(struct abcl_checker *c, struct abcl_node *node,
                             struct abcl_demand demand) {
    struct abcl_type *type =
        demand.type && node->subject->kind == ABCL_TAGGED
            ? abcl_type(c->types, SHAPE_KEYWORD, node->subject->name, &demand.type, 1)
            : NULL;
    type = part_type(c, node->subject, type, demand.origin);
    return type->form == SHAPE_KEYWORD
               ? type->parts[0]
               : abcl_misfit(c, node->subject, type,
                             "'out' needs a single keyword type; use 'match' on a union");
}

static struct abcl_type *equality(struct abcl_checker *c, struct abcl_node *node) {
    size_t from = c->tips.count;
    for (struct abcl_node *item = node->items; item; item = item->next)
        check_expression(c, item, nothing_said);
    struct abcl_type *type = settle_tips(c, from, NULL);
    if (type->form == SHAPE_TOP)
        diagnostic_error(c->diagnostics, node->span, "'%s' needs a value on each side",
                         node->name->text);
    return abcl_basic(c, SHAPE_BOOL);
}

static struct abcl_type *operation(struct abcl_checker *c, struct abcl_node *node) {
    enum opcode opcode = (enum opcode)node->number;
    uint32_t count = abcl_count(node->items);
    bool binary = opcode_is_comparison(opcode) || opcode == OP_REM;
    if (binary ? count != 2 : count < 2 && opcode == OP_DIV)
        diagnostic_error(c->diagnostics, node->span, "'%s' takes %stwo operands, but is given %u",
                         node->name->text, binary ? "" : "at least ", count);
    if (opcode == OP_EQ || opcode == OP_NE)
        return equality(c, node);
    struct abcl_type *type = abcl_basic(c, SHAPE_INT);
    for (struct abcl_node *item = node->items; item; item = item->next) {
        struct abcl_type *own = least_type(c, item);
        if (own->form == SHAPE_REAL)
            type = own;
        else if (own->form != SHAPE_INT && own->form != SHAPE_BOTTOM)
            abcl_misfit(c, item, own,
                        opcode_is_comparison(opcode) ? "only numbers are ordered"
                                                     : "arithmetic needs an int or a real");
    }
    return opcode_is_comparison(opcode) ? abcl_basic(c, SHAPE_BOOL) : type;
}

/* The type of what stands before `:=`. */
static struct abcl_type *left_side(struct abcl_checker *c, struct abcl_node *node) {
    struct abcl_facts *facts = facts_of(c, node);
    facts->type = abcl_basic(c, SHAPE_ERROR);
    if (node->kind == ABCL_NAME) {
        facts->type = name(c, node);
        if (c->class && facts->binder == c->class->self)
            diagnostic_error(c->diagnostics, node->span, "'self' can't be assigned");
        else if (facts->binder)
            VECTOR_PUSH(&c->assigned, facts->binder);
    } else if (node->kind == ABCL_PART) {
        facts->type = item_of(c, node, left_side(c, node->subject));
    } else if (node->kind == ABCL_TUPLE) {
        uint32_t count = 0;
        struct abcl_type **parts = abcl_parts(c->types, abcl_count(node->items));
        for (struct abcl_node *item = node->items; item; item = item->next)
            parts[count++] = left_side(c, item);
        facts->type = abcl_type(c->types, SHAPE_TUPLE, NULL, parts, count);
    } else {
        diagnostic_error(c->diagnostics, node->span,
                         "only a variable, a part of one, or a tuple of these can be assigned");
    }
    effort_make(c->effort, facts->type->width);
    return facts->type;
}

/* Where the type of an expression was declared, as well as can be told. */
static struct span origin_of(const struct abcl_node *node) {
    const struct abcl_node *variable = node->kind == ABCL_NAME ? node->facts->binder : NULL;
    return !variable ? node->span : variable->type ? variable->type->span : variable->span;
}

static struct abcl_type *send(struct abcl_checker *c, struct abcl_node *node) {
    struct abcl_type *target = least_type(c, node->target);
    struct abcl_type *message =
        abcl_is_target(target) ? target->parts[0]
                               : abcl_misfit(c, node->target, target,
                                             "a message goes to an object or a reply destination");
    part_type(c, node->message, message, origin_of(node->target));
    return abcl_basic(c, SHAPE_TOP);
}

static struct abcl_type *creation(struct abcl_checker *c, struct abcl_node *node) {
    const struct symbol *name = node->class_name->name;
    abcl_note_use(c, &c->definitions, name, node->class_name->span, true);
    struct abcl_node *class =
        names_resolve(&c->definitions, c->diagnostics, "class", name, node->class_name->span);
    if (class && class->kind != ABCL_CLASS) {
        diagnostic_error(c->diagnostics, node->class_name->span,
                         "'%s' is a type, but 'new' needs a class", name->text);
        class = NULL;
    }
    const struct abcl_node *parameter = class ? class->items : NULL;
    uint32_t given = abcl_count(node->items), taken = class ? abcl_count(parameter) : given;
    if (given != taken) {
        diagnostic_error(c->diagnostics, node->span, "'%s' takes %u argument%s, but is given %u",
                         name->text, taken, taken == 1 ? "" : "s", given);
        diagnostic_note(c->diagnostics, class->span, "'%s' is defined here", name->text);
        parameter = NULL;
    }
    for (struct abcl_node *item = node->items; item;
         item = item->next, parameter = parameter ? parameter->next : NULL)
        if (parameter)
            part_type(c, item, parameter->facts->type, parameter->type->span);
        else
            expect(c, item, SHAPE_ERROR);
    node->facts->binder = class;
    return class ? class->facts->type : abcl_basic(c, SHAPE_ERROR);
}

/* A sync2 has the type [REPLY BODY]. Each (@ x) in the body adds a node to the `items` of the
 * variable x, with the type of the reply that it takes. REPLY is the greatest of those. */
static struct abcl_type *synchronisation(struct abcl_checker *c, struct abcl_node *node,
                                         struct abcl_demand demand) {
    struct abcl_type **parts = abcl_parts(c->types, 2);
    bind_name(c, &c->replies, node->variable, NULL);
    size_t scope = c->replies.entries.count - (strcmp(node->variable->name->text, "_") != 0);
    parts[1] = part_type(c, node->body, item_demand(demand, 2, 1), demand.origin);
    names_leave(&c->replies, scope);
    size_t from = c->tips.count;
    for (struct abcl_node *reply = node->variable->items; reply; reply = reply->next)
        VECTOR_PUSH(&c->tips, reply);
    parts[0] = node->variable->facts->type = settle_tips(c, from, item_demand(demand, 2, 0));
    for (const struct abcl_node *reply = node->variable->items; reply; reply = reply->next)
        if (!abcl_adjusts(c->types, reply->facts->type, parts[0], NULL))
            node->variable->facts->coerces_replies = c->program->coerces_replies = true;
    return abcl_type(c->types, SHAPE_TUPLE, NULL, parts, 2);
}

static struct abcl_type *reply_to(struct abcl_checker *c, struct abcl_node *node,
                                  struct abcl_demand demand) {
    abcl_note_use(c, &c->replies, node->name, node->name_span, false);
    struct abcl_node *variable = node->facts->binder =
        names_resolve(&c->replies, c->diagnostics, "'sync2' name", node->name, node->span);
    struct abcl_type *type = demand.type;
    if (type && type->form == SHAPE_TOP)
        return type;
    if (!type)
        diagnostic_error(
            c->diagnostics, node->span,
            "the type of this reply destination is not known; write '(the (@ TYPE) ...)'");
    else if (type->form != SHAPE_REPLY && type->form != SHAPE_ERROR)
        diagnostic_error(c->diagnostics, node->span, "%s is needed here, not a reply destination%s",
                         abcl_show(c->types, type),
                         node->name->text[0] == '('
                             ? "; '<==' needs a message with an '(@ TYPE)' first or last"
                             : "");
    type = type && type->form == SHAPE_REPLY ? type : abcl_basic(c, SHAPE_ERROR);
    if (variable) {
        variable->items = abcl_node_new(
            c->session, c->program,
            (struct abcl_node){.kind = ABCL_REPLY_TO, .span = node->span, .next = variable->items});
        facts_of(c, variable->items)->type = type->count ? type->parts[0] : type;
    }
    return type;
}

static void waiting(struct abcl_checker *c, struct abcl_node *node, struct abcl_demand demand) {
    struct abcl_demand messages = {.type = abcl_basic(c, SHAPE_ERROR)};
    if (c->class) {
        messages = (struct abcl_demand){c->class->facts->type->parts[0], c->class->type->span};
        if (c->class->facts->backlog)
            VECTOR_PUSH(&c->assigned, c->class->facts->backlog);
    } else {
        diagnostic_error(c->diagnostics, (struct span){node->span.start, node->span.start + 1},
                         "only an object of a class has messages to wait for");
    }
    check_clauses(c, node, messages, demand);
}

static void let(struct abcl_checker *c, struct abcl_node *node, struct abcl_demand demand) {
    size_t scope = c->variables.entries.count;
    for (struct abcl_node *variable = node->items; variable; variable = variable->next)
        bind_name(
            c, &c->variables, variable,
            part_type(c, variable->value, written_type(c, variable->type), variable->type->span));
    check_expression(c, node->body, demand);
    names_leave(&c->variables, scope);
}

/* The forms that branch or loop. Each records the outer variables that it may assign, because
 * lowering must pass those on to where the branches meet, or round the loop. */
static struct abcl_type *control(struct abcl_checker *c, struct abcl_node *node,
                                 struct abcl_demand demand) {
    size_t from = c->assigned.count, kept = from;
    uint32_t age = c->age;
    struct abcl_type *type = demand.type;
    if (node->kind == ABCL_IF) {
        expect(c, node->test, SHAPE_BOOL);
        check_expression(c, node->then, demand);
        check_expression(c, node->otherwise, demand);
    } else if (node->kind == ABCL_WHILE) {
        expect(c, node->test, SHAPE_BOOL);
        expect(c, node->body, SHAPE_TOP);
        type = abcl_basic(c, SHAPE_TOP);
    } else if (node->kind == ABCL_MATCH) {
        struct abcl_type *matched = least_type(c, node->subject);
        matched = need_value(c, node->subject, matched, "'match' needs one");
        check_clauses(c, node, (struct abcl_demand){matched, origin_of(node->subject)}, demand);
    } else if (node->kind == ABCL_WAIT) {
        waiting(c, node, demand);
    } else if (node->kind == ABCL_SCRIPT) {
        waiting(c, node, (struct abcl_demand){.type = abcl_basic(c, SHAPE_TOP)});
        type = abcl_basic(c, SHAPE_BOTTOM);
    } else {
        for (struct abcl_node *item = node->items; item; item = item->next)
            expect(c, item, SHAPE_BOOL);
        type = abcl_basic(c, SHAPE_BOOL);
    }
    uint64_t pass = ++c->passes;
    for (size_t i = from; i < c->assigned.count; i++) {
        struct abcl_node *variable = c->assigned.items[i];
        union table_value *seen = table_at(&c->seen, variable->id);
        if (variable->facts->age < age && seen->number != pass)
            c->assigned.items[kept++] = variable;
        seen->number = pass;
    }
    c->assigned.count = kept;
    effort_make(c->effort, kept - from);
    if (kept > from)
        node->facts->variables =
            (struct abcl_nodes){arena_copy(&c->session->arena, &c->assigned.items[from],
                                           (kept - from) * sizeof(struct abcl_node *)),
                                kept - from};
    return type;
}

static struct abcl_type *own_type(struct abcl_checker *c, struct abcl_node *node,
                                  struct abcl_demand demand) {
    switch (node->kind) {
    case ABCL_INTEGER:
    case ABCL_BOOLEAN:
    case ABCL_REAL:
    case ABCL_STRING:
        return constant_type(c, node);
    case ABCL_NAME:
        return name(c, node);
    case ABCL_TUPLE:
        return tuple(c, node, demand);
    case ABCL_TAGGED:
        return tagged(c, node, demand);
    case ABCL_PART:
        return part(c, node, demand);
    case ABCL_OUT:
        return out(c, node, demand);
    case ABCL_THE:
        return part_type(c, node->value, written_type(c, node->type), node->type->span);
    case ABCL_OPERATION:
        return operation(c, node);
    case ABCL_PRINT:
        for (struct abcl_node *item = node->items; item; item = item->next)
            if (least_type(c, item)->form == SHAPE_TOP)
                diagnostic_error(c->diagnostics, item->span, "this gives no value to print");
        return abcl_basic(c, SHAPE_TOP);
    case ABCL_ASSERT:
        expect(c, node->test, SHAPE_BOOL);
        expect(c, node->value, SHAPE_STRING);
        return abcl_basic(c, SHAPE_TOP);
    case ABCL_GOAL:
        expect(c, node->value, SHAPE_STRING);
        return written_type(c, node->type);
    case ABCL_NEW:
        return creation(c, node);
    case ABCL_ASSIGN: {
        struct abcl_type *type = left_side(c, node->target);
        return part_type(c, node->value, type, origin_of(node->target));
    }
    case ABCL_SEND:
        return send(c, node);
    case ABCL_SYNC:
        return synchronisation(c, node, demand);
    case ABCL_REPLY_TO:
        return reply_to(c, node, demand);
    case ABCL_LET:
        let(c, node, demand);
        return demand.type;
    case ABCL_PROGN:
        for (struct abcl_node *item = node->items; item; item = item->next)
            check_expression(c, item,
                             item->next ? (struct abcl_demand){.type = abcl_basic(c, SHAPE_TOP)}
                                        : demand);
        return node->items ? demand.type : abcl_basic(c, SHAPE_TOP);
    default:
        return control(c, node, demand);
    }
}

static void check_expression(struct abcl_checker *c, struct abcl_node *node,
                             struct abcl_demand demand) {
    effort_nest(c->effort, node->span);
    push_selection(c, node);
    struct abcl_facts *facts = facts_of(c, node);
    facts->type = own_type(c, node, demand);
    facts->wanted = demand.type;
    if (demand.type)
        abcl_require(c, node, facts->type, demand);
    else
        VECTOR_PUSH(&c->tips, node);
    effort_unnest(c->effort);
}

/* ---- The program as a whole ----
 *
 * Its definitions come first, and then its classes and expressions in order. */

static struct abcl_node *hidden_variable(struct abcl_checker *c, const char *name,
                                         struct abcl_type *type) {
    struct abcl_node node = {.kind = ABCL_VARIABLE,
                             .span = c->class->span,
                             .name = symbol_of(&c->session->symbols, name)};
    struct abcl_node *variable = abcl_node_new(c->session, c->program, node);
    bind_name(c, &c->variables, variable, type);
    return variable;
}

/* Only its width matters: lowering keeps two values there. */
static struct abcl_type *backlog_type(struct abcl_checker *c) {
    struct abcl_type **parts = abcl_parts(c->types, 2);
    parts[0] = parts[1] = abcl_basic(c, SHAPE_INT);
    return abcl_type(c->types, SHAPE_TUPLE, NULL, parts, 2);
}

static void check_class(struct abcl_checker *c, struct abcl_node *class) {
    c->class = class;
    class->self = hidden_variable(c, "self", class->facts->type);
    if (class->number)
        class->facts->backlog = hidden_variable(c, "(backlog)", backlog_type(c));
    uint32_t age = c->age;
    for (struct abcl_node *parameter = class->items; parameter; parameter = parameter->next)
        bind_once(c, parameter, parameter->facts->type, age);
    check_expression(c, class->body, (struct abcl_demand){.type = abcl_basic(c, SHAPE_TOP)});
    names_leave(&c->variables, 0);
    c->class = NULL;
}

static void print_definition(struct abcl_checker *c, const struct abcl_node *form,
                             const struct sink *output) {
    struct abcl_types *t = c->types;
    struct abcl_type *type = form->facts->type;
    if (form->kind == ABCL_CLASS) {
        sink_format(output, "%s : (", form->name->text);
        for (const struct abcl_node *p = form->items; p; p = p->next)
            sink_format(output, "%s%s", abcl_show(t, p->facts->type), p->next ? " " : "");
        sink_format(output, ") %s\n", abcl_show(t, form->type->facts->type));
    } else if (type->definition == form) {
        sink_format(output, "%s = %s\n", type->name,
                    abcl_show_meaning(t, type, LIMIT_PRINTED_PARTS));
    } else {
        sink_format(output, "%s = %s\n", form->name->text,
                    type->definition ? type->name
                                     : abcl_show_meaning(t, type, LIMIT_PRINTED_PARTS));
    }
}

static void check_program(void *checker) {
    struct abcl_checker *c = checker;
    declare_all(c);
    for (struct abcl_node *form = c->program->forms; form; form = form->next) {
        if (form->kind == ABCL_CLASS)
            check_class(c, form);
        else if (form->kind != ABCL_DEFTYPE)
            check_expression(c, form, (struct abcl_demand){.type = abcl_basic(c, SHAPE_TOP)});
        c->assigned.count = 0;
    }
    for (const struct abcl_node *form = c->program->forms; form; form = form->next)
        if (c->output && !c->diagnostics->errors && form->kind >= ABCL_DEFTYPE)
            print_definition(c, form, c->output);
    abcl_report_place(c);
}

static void checker_free(struct abcl_checker *c) {
    names_free(&c->variables);
    names_free(&c->replies);
    names_free(&c->definitions);
    VECTOR_FREE(&c->tips);
    VECTOR_FREE(&c->assigned);
    VECTOR_FREE(&c->bound);
    table_free(&c->places);
    table_free(&c->seen);
    table_free(&c->cases);
    VECTOR_FREE(&c->here.scope);
    buffer_free(&c->here.text);
}

void abcl_check(const struct check_request *request, void *tree) {
    struct session *session = request->session;
    struct abcl_program *program = tree;
    program->types = ARENA_NEW(&session->arena, struct abcl_types);
    program->types->effort.session = session;
    abcl_types_init(program->types);
    struct abcl_checker c = {.types = program->types,
                             .effort = &program->types->effort,
                             .session = session,
                             .diagnostics = &session->diagnostics,
                             .program = program,
                             .output = request->print_types ? request->output : NULL};
    effort_run(c.effort, check_program, &c);
    checker_free(&c);
}
