/* Follows the unifier's path down to the mismatch, and names each step as a program would. A reply
 * channel on the way is no step of its own: it is the cases of a variant, or a function's answer.
 */
#include "types/tyco/clash.h"

#include "support/fix.h"
#include "types/tyco/notation.h"
#include "types/tyco/phrase.h"
#include "types/tyco/shape.h"
#include "types/tyco/stub.h"

#include <string.h>

enum { MOST_STEPS = 3 };

/* Where the difference is. Of each pair of types, the subject's comes first. */
struct spot {
    const char *words;       /* for the value there, or for what gives the answer there */
    uint32_t steps;          /* from the top */
    struct type *values[2];  /* NULL for the two replies at the top */
    struct type *replies[2]; /* if the path has gone on into their reply channels; else NULL */
    enum shape shape;        /* of the values; SHAPE_FUNCTION for any answer */
    bool unlike;             /* the values are different kinds of thing */
};

static bool is_data(enum shape shape) {
    return shape != SHAPE_OTHER && shape != SHAPE_FUNCTION;
}

/* A side may have been a variable before the unification, and then the other stands for it. */
static void take_pair(struct checker *c, uint32_t index, bool swapped, struct type **types) {
    const struct mismatch *m = &c->unifier.mismatch;
    const struct type_pair *pair = &c->unifier.pairs.items[index];
    types[swapped] = index == m->pair ? m->found : type_find(&c->graph, pair->found);
    types[!swapped] = index == m->pair ? m->expected : type_find(&c->graph, pair->expected);
    for (int side = 0; side < 2; side++)
        if (types[side]->kind == TYPE_VARIABLE && !types[side]->range)
            types[side] = types[!side];
}

static const struct type_field *field_of(struct type *const *types, const struct symbol *label) {
    const struct type_field *field = type_field(types[0], label);
    return field ? field : type_field(types[1], label);
}

static const char *ordinal(struct checker *c, const char *noun, const struct type_pair *step,
                           uint32_t count) {
    return count == 1 ? phrase(c, "the %s", noun) : phrase(c, "%s %u", noun, step->position + 1);
}

/* These give the words that come before those for the whole. NULL if the part is as the whole. */

static const char *within_reply(struct checker *c, const struct spot *at,
                                const struct type_pair *step, uint32_t count) {
    const char *value = ordinal(c, "value", step, count);
    if (at->shape == SHAPE_LIST)
        return step->position ? NULL : "an item of";
    if (is_data(at->shape))
        return step->label == c->val ? phrase(c, "%s of", value)
                                     : phrase(c, "%s in '#%s' of", value, step->label->text);
    if (step->label != c->val)
        return phrase(c, "%s in the answer '%s' of", value, step->label->text);
    return count == 1 ? "the answer of" : phrase(c, "%s in the answer of", value);
}

static const char *within_value(struct checker *c, const struct spot *at,
                                const struct type_pair *step, uint32_t count) {
    if (type_is_record(at->values[0]))
        return phrase(c, "field '%s' of", step->label->text);
    if (at->values[0]->kind == TYPE_CONSTRUCTOR)
        return count == 1 ? "an item of" : step->position ? "a value of" : "a key of";
    if (step->label != c->val)
        return phrase(c, "argument %u of method '%s' of", step->position + 1, step->label->text);
    if (at->shape == SHAPE_FUNCTION)
        return phrase(c, "argument %u of", step->position + 1);
    return phrase(c, "%s sent on", ordinal(c, "value", step, count));
}

static void arrive(struct checker *c, struct spot *at, struct type *const *types) {
    enum shape own = shape_of(&c->graph, types[0]), other = shape_of(&c->graph, types[1]);
    for (int side = 0; side < 2; side++) {
        at->values[side] = types[side];
        at->replies[side] = NULL;
    }
    at->shape = own == SHAPE_OTHER || (own == SHAPE_FUNCTION && is_data(other)) ? other : own;
    at->unlike = own != other;
}

static void step_down(struct checker *c, struct spot *at, uint32_t index, struct sides sides) {
    const struct type_pair *step = &c->unifier.pairs.items[index];
    struct type *types[2];
    take_pair(c, index, sides.swapped, types);
    const struct type_field *field =
        field_of(at->replies[0] ? at->replies : at->values, step->label);
    uint32_t count = field ? field->count : 1;
    bool is_reply = !at->replies[0] && field && type_is_interface(at->values[0]) &&
                    step->position + 1 == count && type_is_interface(types[0]) &&
                    type_is_interface(types[1]) &&
                    (at->shape != SHAPE_OTHER || shape_reply(&c->graph, field));
    const char *part = !is_reply
                           ? (at->replies[0] ? within_reply : within_value)(c, at, step, count)
                       : step->label != c->val ? phrase(c, "method '%s' of", step->label->text)
                                               : NULL;
    /* The steps nearest the difference say most, so those further up are dropped. */
    if (part && at->steps++ && at->steps % MOST_STEPS == 1)
        at->words = phrase(c, "something deep in %s", sides.subject);
    if (part)
        at->words = phrase(c, "%s %s", part, at->words);
    if (!is_reply) {
        arrive(c, at, types);
        return;
    }
    at->replies[0] = types[0];
    at->replies[1] = types[1];
    if (!is_data(at->shape))
        at->shape = SHAPE_FUNCTION;
}

static struct spot find_spot(struct checker *c, struct sides sides) {
    VECTOR(uint32_t) path = {0};
    for (uint32_t i = c->unifier.mismatch.pair; i; i = c->unifier.pairs.items[i].parent)
        VECTOR_PUSH(&path, i);
    struct spot at = {.words = sides.subject, .shape = SHAPE_FUNCTION};
    struct type *top[2];
    take_pair(c, 0, sides.swapped, sides.are_replies ? at.replies : top);
    if (!sides.are_replies)
        arrive(c, &at, top);
    while (path.count)
        step_down(c, &at, VECTOR_POP(&path), sides);
    VECTOR_FREE(&path);
    /* An object that a function is wanted for, or a list for a variant, differs in more than
     * labels. But two plain channels are told apart by their numbers of arguments. */
    const struct mismatch *m = &c->unifier.mismatch;
    at.unlike = at.values[0] && (m->kind == MISMATCH_KIND || at.unlike) &&
                (m->kind != MISMATCH_ARITY || is_data(at.shape));
    return at;
}

/* The mismatch's two fields. One is NULL if its side lacks the label. */
struct fields {
    const struct type_field *own, *other;
    const char *label, *hint;
};

static struct fields fields_of(struct checker *c, struct sides sides) {
    const struct mismatch *m = &c->unifier.mismatch;
    const struct type_field *field = m->found_field ? m->found_field : m->expected_field;
    const struct symbol *meant =
        m->kind == MISMATCH_LABEL
            ? nearest_label(field->label, m->found_field ? m->expected : m->found)
            : NULL;
    const char *hint = meant ? phrase(c, "; did you mean '%s'?", meant->text) : "";
    return (struct fields){sides.swapped ? m->expected_field : m->found_field,
                           sides.swapped ? m->found_field : m->expected_field, field->label->text,
                           hint};
}

static const char *cases_differ(struct checker *c, const struct spot *at, const char *other,
                                struct fields f) {
    if (f.own && f.other && at->shape == SHAPE_TUPLE)
        return phrase(c, "%s has %s, %s a tuple of %u", at->words,
                      phrase_count(c, f.own->count, "value"), other, f.other->count);
    if (f.own && f.other)
        return phrase(c, "%s has '#%s' with %s, %s it with %u", at->words, f.label,
                      phrase_count(c, f.own->count, "value"), other, f.other->count);
    if (f.own)
        return phrase(c, "%s can be '#%s', %s %s, which has no such label%s", at->words, f.label,
                      other, phrase_type(c, at->values[1]), f.hint);
    return phrase(c, "%s is %s, which can't be '#%s', %s one that can%s", at->words,
                  phrase_type(c, at->values[0]), f.label, other, f.hint);
}

static const char *methods_differ(struct checker *c, const struct spot *at, const char *other,
                                  struct fields f) {
    if (f.own && f.other && f.own->count + 1 == f.other->count &&
        f.own->origin.cause == CAUSE_OBJECT && f.other->origin.cause == CAUSE_CALL &&
        !shape_reply(&c->graph, f.own))
        return phrase(c, "%s%s sends no answer, %s one that does; write '=>' for its '='",
                      f.own->label == c->val ? "" : phrase(c, "method '%s' of ", f.label),
                      at->words, other);
    if (f.own && f.other) {
        uint32_t reply = shape_reply(&c->graph, f.own) && shape_reply(&c->graph, f.other);
        return phrase(
            c, "%s%s %s, %s one that takes %u%s",
            f.own->label == c->val ? "" : phrase(c, "method '%s' of ", f.label), at->words,
            reply ? phrase(c, "takes %s", phrase_count(c, f.own->count - 1, "argument"))
                  : phrase_arity(c, f.own),
            other, f.other->count - reply,
            !reply && shape_reply(&c->graph, f.other) ? ", the last a reply channel" : "");
    }
    if (!f.own)
        return phrase(c, "%s has no method '%s', %s a channel with it%s", at->words, f.label, other,
                      f.hint);
    return phrase(c, "%s %s '%s', %s %s, which has no such method%s", at->words,
                  field_is_sent(f.own) ? "is sent" : "has a method", f.label, other,
                  phrase_type(c, at->values[1]), f.hint);
}

/* Where one side lacks a label, either that is misspelt or the side is incomplete. */
static void offer_fixes(struct checker *c) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (m->kind != MISMATCH_LABEL)
        return;
    const struct type_field *field = m->found_field ? m->found_field : m->expected_field;
    struct type *lacking = m->found_field ? m->expected : m->found;
    const struct symbol *meant = nearest_label(field->label, lacking);
    if (meant)
        fix_spelling(c->diagnostics, field->origin.span, field->label->text, meant->text);
    stub_labels(c, lacking, m->found_field ? m->found : m->expected);
}

const char *clash_words(struct checker *c, struct sides sides) {
    struct spot at = find_spot(c, sides);
    if (at.unlike)
        return phrase(c, "%s is %s, %s %s%s", at.words, phrase_type(c, at.values[0]), sides.other,
                      phrase_type(c, at.values[1]), at.steps ? " there" : "");
    offer_fixes(c);
    if (at.replies[0] && !is_data(at.shape))
        return phrase(c, "%s answers with %s, %s %s%s", at.words, phrase_result(c, at.replies[0]),
                      sides.other, at.values[0] ? "one that answers with " : "",
                      phrase_result(c, at.replies[1]));
    struct fields f = fields_of(c, sides);
    if (at.replies[0])
        return cases_differ(c, &at, sides.other, f);
    if (!type_is_record(at.values[0]))
        return methods_differ(c, &at, sides.other, f);
    return phrase(c, "%s %s field '%s', %s a record %s it%s", at.words,
                  !f.own                       ? "has no"
                  : type_is_open(at.values[0]) ? "must have a"
                                               : "has a",
                  f.label, sides.other, f.own ? "without" : "with", f.hint);
}

bool clash_is_plain(struct checker *c) {
    struct spot at = find_spot(c, (struct sides){"", .other = ""});
    return at.unlike && !at.steps;
}

static void note_whole_types(struct checker *c, struct sides sides, struct span error) {
    struct type *whole[2];
    struct buffer texts[2] = {0};
    take_pair(c, 0, sides.swapped, whole);
    notation_types(c, texts, whole, 2);
    if (strcmp(buffer_text(&texts[0]), buffer_text(&texts[1])) != 0)
        diagnostic_note(c->diagnostics, error, "%s has type %s, %s %s", sides.subject,
                        buffer_text(&texts[0]), sides.other, buffer_text(&texts[1]));
    buffer_free(&texts[0]);
    buffer_free(&texts[1]);
}

void clash_notes(struct checker *c, struct sides sides, struct span error) {
    const struct mismatch *m = &c->unifier.mismatch;
    struct spot at = find_spot(c, sides);
    if (at.steps && !sides.are_replies)
        note_whole_types(c, sides, error);
    /* A note on a function's arguments would count its reply channel, which the error does not. */
    if (at.unlike || (m->kind == MISMATCH_ARITY && !at.replies[0] && at.shape == SHAPE_FUNCTION)) {
        note_elsewhere(c, at.values[0], error);
        note_elsewhere(c, at.values[1], error);
        return;
    }
    if (m->kind == MISMATCH_KIND)
        return;
    struct fields f = fields_of(c, sides);
    const struct type_field *both[] = {f.own, f.other};
    for (int side = 0; side < 2; side++)
        if (both[side] && !lies_within(both[side]->origin.span, error))
            (f.own && f.other ? note_arity : note_field)(c, both[side]);
    if (!f.own || !f.other)
        note_labels(c, m->found_field ? m->expected : m->found, error);
}
