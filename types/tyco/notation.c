/* Writes sketchs for a reader, with a letter for each variable and a `where` for each part that
 * needs a name. */
#include "types/tyco/notation.h"

#include "types/tyco/shape.h"
#include "types/tyco/sketch.h"

#include <string.h>

/* In bytes, of one type and of all the rest of a text. */
enum { BRIEF_TYPE = 200, BRIEF_TEXT = 600 };

struct writer {
    struct sketch sketch;
    struct table names; /* by part */
    struct table taken; /* the symbols that name something */
    uint32_t letters, made_up;
    VECTOR(uint32_t) owed; /* parts that have a name, and no `where` yet */
};

const struct symbol *notation_letter(struct checker *c, uint32_t index) {
    enum { LETTERS = 26 };
    char text[16] = {(char)('a' + index % LETTERS)};
    if (index >= LETTERS)
        snprintf(text + 1, sizeof text - 1, "%u", index / LETTERS);
    return symbol_of(&c->scope.session->symbols, text);
}

/* A name from another file may be unknown here, so it is used only for a type written with it. */
static const char *spell(void *context, const struct alias *alias, bool written) {
    const struct checker *c = context;
    return written || alias->file == c->scope.file ? alias->name : NULL;
}

static const char *name_of(void *context, uint32_t index) {
    struct writer *w = context;
    struct checker *c = w->sketch.c;
    const struct part *part = &w->sketch.parts.items[index];
    const struct symbol *name = table_get(&w->names, index).pointer;
    if (name)
        return name->text;
    do {
        char text[16];
        snprintf(text, sizeof text, "T%u", w->made_up += part->needs_name);
        name = part->needs_name ? symbol_of(&c->scope.session->symbols, text)
                                : notation_letter(c, w->letters++);
    } while (table_get(&w->taken, name->id).number || aliases_have(&c->aliases, name));
    if (part->needs_name)
        VECTOR_PUSH(&w->owed, index);
    table_at(&w->names, index)->pointer = (void *)name;
    return name->text;
}

static void start(struct writer *w, struct checker *c, struct type **types, uint32_t count,
                  bool answers) {
    *w = (struct writer){.sketch = {.c = c, .spell = spell, .context = c}};
    sketch_types(&w->sketch, types, count, answers);
    for (uint32_t i = 0; i < w->sketch.first_root; i++) {
        const struct type *type = w->sketch.parts.items[i].type;
        if (type->kind != TYPE_VARIABLE)
            continue;
        if (type->range)
            table_at(&w->names, i)->pointer =
                (void *)symbol_of(&c->scope.session->symbols, "number");
        else if (type->name && !table_at(&w->taken, type->name->name->id)->number++)
            table_at(&w->names, i)->pointer = (void *)type->name->name;
    }
}

static void add_root(struct writer *w, struct buffer *text, uint32_t root) {
    sketch_write(&w->sketch, w->sketch.first_root + root, text, BRIEF_TYPE, name_of, w);
}

static void add_where(struct writer *w, struct buffer *text) {
    size_t end = text->length + BRIEF_TEXT;
    for (size_t i = 0; i < w->owed.count && text->length < end; i++) {
        buffer_format(text, " %s %s = ", i ? "and" : "where", name_of(w, w->owed.items[i]));
        sketch_write(&w->sketch, w->owed.items[i], text, BRIEF_TYPE, name_of, w);
    }
    w->owed.count = 0;
}

static void finish(struct writer *w) {
    sketch_free(&w->sketch);
    table_free(&w->names);
    table_free(&w->taken);
    VECTOR_FREE(&w->owed);
}

void notation_types(struct checker *c, struct buffer *texts, struct type **types, uint32_t count) {
    struct writer w;
    start(&w, c, types, count, false);
    for (uint32_t i = 0; i < count; i++) {
        add_root(&w, &texts[i], i);
        add_where(&w, &texts[i]);
    }
    finish(&w);
}

void notation_result(struct checker *c, struct buffer *text, struct type *reply) {
    struct writer w;
    start(&w, c, &reply, 1, true);
    add_root(&w, text, 0);
    add_where(&w, text);
    finish(&w);
}

void notation_parameter(struct checker *c, struct buffer *text,
                        const struct tyco_binder *parameter) {
    struct span span = parameter->span;
    const struct source *source = sources_locate(&c->scope.session->sources, span.start).source;
    if (parameter->pattern)
        buffer_add(text, source->text + (span.start - source->base), span.end - span.start);
    else
        buffer_add_text(text, parameter->name ? parameter->name->text : "_");
}

void notation_call(struct checker *c, struct buffer *text, struct head head, span_list *places) {
    const struct tyco_binder *names = head.names;
    uint32_t count = head.count;
    bool answers = head.answers && !head.spells_reply;
    struct writer w;
    start(&w, c, head.types, count, answers);
    size_t end = text->length + BRIEF_TEXT;
    buffer_add_byte(text, '(');
    for (uint32_t i = 0; i < count - answers; i++) {
        buffer_add_text(text, i ? ", " : "");
        if (text->length > end) {
            buffer_add_text(text, LEFT_OUT);
            break;
        }
        uint32_t first = (uint32_t)text->length;
        if (names) {
            notation_parameter(c, text, names);
            buffer_add_text(text, ": ");
            names = names->next;
        } else if (head.answers && i + 1 == count) {
            buffer_add_text(text, "reply: ");
        }
        add_root(&w, text, i);
        if (places)
            VECTOR_PUSH(places, {first, (uint32_t)text->length});
    }
    buffer_add_byte(text, ')');
    if (answers && VECTOR_LAST(&w.sketch.parts).count) {
        buffer_add_text(text, ": ");
        add_root(&w, text, count - 1);
    }
    add_where(&w, text);
    finish(&w);
}

struct head notation_head_of_method(struct checker *c, const struct type_field *method) {
    return (struct head){.types = method->arguments,
                         .count = method->count,
                         .answers = shape_reply(&c->graph, method) != NULL};
}

void notation_method(struct checker *c, struct buffer *text, const struct type_field *method) {
    notation_call(c, text, notation_head_of_method(c, method), NULL);
}

struct head notation_head_of(const struct definition *definition) {
    const struct tyco_abstraction *code = &definition->binding->code;
    const struct signature *s = &definition->signature;
    const struct tyco_binder *last = code->parameters;
    while (last && last->next)
        last = last->next;
    /* The library's manual shows a reply channel as a result, however the head is written. */
    bool answers = code->arrow || !code->body ||
                   (definition->file->source->library && last && last->name &&
                    strcmp(last->name->text, "reply") == 0);
    return (struct head){
        .types = s->types, .count = s->count, .names = code->parameters, .answers = answers};
}

void notation_head(struct checker *c, struct buffer *text, const struct definition *definition) {
    notation_call(c, text, notation_head_of(definition), NULL);
}
