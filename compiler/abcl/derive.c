/* Makes the code that compares or prints a value, from its type. A union may be recursive, so the
 * code for one is a definition, made when it is first needed, that sends its result to a channel.
 */
#include "compiler/abcl/derive.h"

static struct ir_value *text_of(struct lowering *l, const char *text) {
    return ir_string(l->ir, symbol_of(&l->ir->session->symbols, text));
}

static struct ir_value *primitive(struct lowering *l, enum primitive which, struct ir_value *a,
                                  struct ir_value *b) {
    effort_make(&l->types->effort, 1);
    return ir_primitive(l->ir, l->arm, l->span, which, (struct ir_value *[]){a, b});
}

struct ir_value *abcl_concatenate(struct lowering *l, struct ir_value *text, const char *between,
                                  struct ir_value *more) {
    text = *between ? primitive(l, PRIMITIVE_string_join, text, text_of(l, between)) : text;
    return more ? primitive(l, PRIMITIVE_string_join, text, more) : text;
}

static void answer(struct lowering *l, struct ir_value *reply, struct ir_value *value) {
    ir_send(l->ir, l->arm, l->span, reply, ir_plain_label(l->ir, NULL), &value, 1)->hidden = true;
}

/* The arms of a switch: one for each variant, or with `by_tag` for each tag. */
static struct ir_arm *spread(struct lowering *l, struct abcl_type *type, struct ir_value *index,
                             bool by_tag) {
    const struct abcl_layout *layout = type->layout;
    uint32_t *arms = ARENA_ARRAY(l->arena, uint32_t, layout->variant_count);
    for (uint32_t i = 0; i < layout->variant_count; i++)
        arms[i] = by_tag ? layout->variants[i]->tag->number : i;
    return abcl_switch(l, type, index, arms, by_tag ? layout->tag_count : layout->variant_count);
}

/* One tag may have several variants and indices in a union. Converts the value to the greatest
 * variant, at its lowest index, so that equal values look alike. */
static flat canonical(struct lowering *l, struct abcl_type *type, flat value) {
    if (type->indices == type->layout->tag_count)
        return value;
    struct ir_arm *start = l->arm, *arms = spread(l, type, value[0], false);
    flat result = abcl_values(l, 2);
    result[0] = ir_variable(l->ir);
    result[1] = ir_variable(l->ir);
    for (uint32_t i = 0; i < type->layout->variant_count; i++) {
        const struct abcl_variant *variant = type->layout->variants[i],
                                  *greatest = variant->tag->greatest;
        l->arm = &arms[i];
        struct ir_value *box = abcl_inject(l, value[1], variant->keyword, greatest->keyword)[1];
        ir_append(l->arm, ir_move(l->ir, l->span, result[0], ir_integer(l->ir, greatest->index)));
        ir_append(l->arm, ir_move(l->ir, l->span, result[1], box));
    }
    l->arm = start;
    return result;
}

static void print_union(struct lowering *l, struct abcl_type *type, flat parameters) {
    flat value = canonical(l, type, parameters);
    struct ir_arm *arms = spread(l, type, value[0], true);
    for (uint32_t i = 0; i < type->layout->tag_count; i++) {
        l->arm = &arms[i];
        struct ir_value *text = abcl_text(l, type->layout->tags[i]->greatest->keyword, value);
        answer(l, parameters[2], text);
    }
}

static void compare_unions(struct lowering *l, struct abcl_type *type, flat parameters) {
    flat a = canonical(l, type, parameters), b = canonical(l, type, parameters + 2);
    struct ir_arm *same = abcl_if(l, ir_operate(l->ir, l->arm, l->span, OP_EQ, a[0], b[0]));
    l->arm = &same[1];
    answer(l, parameters[4], ir_boolean(l->ir, false));
    l->arm = &same[0];
    struct ir_arm *arms = spread(l, type, a[0], true);
    for (uint32_t i = 0; i < type->layout->tag_count; i++) {
        l->arm = &arms[i];
        struct ir_value *truth = abcl_equal(l, type->layout->tags[i]->greatest->keyword, a, b);
        answer(l, parameters[4], truth);
    }
}

/* Calls the union's definition that compares `a` and `b`, or if `b` is NULL the one that prints
 * `a`, and waits for the result. */
static struct ir_value *ask(struct lowering *l, struct abcl_type *type, flat a, flat b) {
    uint64_t key = table_pair(b ? FOR_EQUALITY : FOR_PRINTING, type->id);
    struct ir_definition *definition = table_get(&l->made, key).pointer;
    struct ir_arm *arm = l->arm;
    if (!definition) {
        definition = table_at(&l->made, key)->pointer = ir_define(l->ir, NULL, l->span, b ? 5 : 3);
        l->arm = &definition->body;
        (b ? compare_unions : print_union)(l, type, definition->body.parameters);
    }
    struct ir_value *reply = ir_new(l->ir, arm, l->span, NULL);
    ir_instantiate(l->ir, arm, l->span, definition,
                   (struct ir_value *[]){a[0], a[1], b ? b[0] : reply, b ? b[1] : NULL, reply});
    l->arm = ir_receive(l->ir, arm, l->span, reply, ir_plain_label(l->ir, NULL), 1, NULL);
    return l->arm->parameters[0];
}

static struct ir_value *equal(struct lowering *l, struct abcl_type *type, flat a, flat b) {
    struct ir_value *truth = ir_boolean(l->ir, true);
    switch (type->form) {
    case SHAPE_UNION:
        return ask(l, type, a, b);
    case SHAPE_KEYWORD:
        a = abcl_unbox(l, type, a[1]);
        return abcl_equal(l, type->parts[0], a, abcl_unbox(l, type, b[1]));
    case SHAPE_TUPLE:
        for (uint32_t i = 0, at = 0; i < type->count; at += type->parts[i++]->width) {
            struct ir_value *item = abcl_equal(l, type->parts[i], a + at, b + at);
            truth = i ? abcl_pick(l, item, truth, item) : item;
        }
        return truth;
    case SHAPE_REAL:
        return primitive(l, PRIMITIVE_real_equal, a[0], b[0]);
    case SHAPE_STRING:
        return ir_operate(l->ir, l->arm, l->span, OP_EQ,
                          primitive(l, PRIMITIVE_string_compare, a[0], b[0]), ir_integer(l->ir, 0));
    case SHAPE_REPLY: {
        struct ir_value *channel = abcl_channel(l, type, a[0]);
        return ir_operate(l->ir, l->arm, l->span, OP_EQ, channel, abcl_channel(l, type, b[0]));
    }
    default:
        return type->width ? ir_operate(l->ir, l->arm, l->span, OP_EQ, a[0], b[0]) : truth;
    }
}

struct ir_value *abcl_equal(struct lowering *l, struct abcl_type *type, flat a, flat b) {
    effort_nest(&l->types->effort, l->span);
    effort_make(&l->types->effort, 4);
    struct ir_value *truth = equal(l, type, a, b);
    effort_unnest(&l->types->effort);
    return truth;
}

static struct ir_value *items_text(struct lowering *l, struct ir_value *text,
                                   struct abcl_type *type, flat value, const char *closer) {
    for (uint32_t i = 0; i < type->count; value += type->parts[i++]->width) {
        bool spaced = i || text->string->length > 1;
        text = abcl_concatenate(l, text, spaced ? " " : "", abcl_text(l, type->parts[i], value));
    }
    return abcl_concatenate(l, text, closer, NULL);
}

static struct ir_value *keyword_text(struct lowering *l, struct abcl_type *type,
                                     struct ir_value *box) {
    int length;
    bool square = abcl_is_bracketed(type, &length);
    flat carried = abcl_unbox(l, type, box);
    buffer_truncate(&l->text, 0);
    buffer_format(&l->text, "%c%.*s", square ? '[' : '(', length, type->tag->text);
    return items_text(l, text_of(l, l->text.bytes), square ? type->parts[0] : type, carried,
                      square ? "]" : ")");
}

static struct ir_value *text(struct lowering *l, struct abcl_type *type, flat value) {
    switch (type->form) {
    case SHAPE_INT:
        return primitive(l, PRIMITIVE_string_of_integer, value[0], NULL);
    case SHAPE_REAL:
        return primitive(l, PRIMITIVE_string_of_real, value[0], NULL);
    case SHAPE_BOOL:
        return abcl_pick(l, value[0], text_of(l, "true"), text_of(l, "false"));
    case SHAPE_STRING:
        return value[0];
    case SHAPE_TUPLE:
        return items_text(l, text_of(l, "["), type, value, "]");
    case SHAPE_KEYWORD:
        return keyword_text(l, type, value[1]);
    case SHAPE_UNION:
        return ask(l, type, value, NULL);
    default:
        return text_of(l, type->form == SHAPE_REPLY ? "(reply destination)"
                          : abcl_is_target(type)    ? "(object)"
                                                    : type->name);
    }
}

struct ir_value *abcl_text(struct lowering *l, struct abcl_type *type, flat value) {
    effort_nest(&l->types->effort, l->span);
    effort_make(&l->types->effort, 1);
    struct ir_value *result = text(l, type, value);
    effort_unnest(&l->types->effort);
    return result;
}
