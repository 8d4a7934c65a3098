#include "support/recorder.h"

#include <string.h>

static void add(struct recorder *r, struct occurrence name) {
    if (name.span.end <= name.span.start)
        return;
    uint64_t *number = &table_at(&r->by_start, name.span.start)->number;
    if (*number) {
        name.body_end = r->names.items[*number - 1].body_end;
        r->names.items[*number - 1] = name;
    } else {
        VECTOR_PUSH(&r->names, name);
        *number = r->names.count;
    }
}

void recorder_name(struct recorder *r, enum name_kind kind, struct span span, struct span binder) {
    add(r, (struct occurrence){.kind = kind, .span = span, .binder = binder});
}

void recorder_label(struct recorder *r, struct span span, struct span binder, bool fixed) {
    add(r, (struct occurrence){.kind = NAME_LABEL, .span = span, .binder = binder, .fixed = fixed});
}

void recorder_module(struct recorder *r, struct span span, const struct source *file) {
    add(r, (struct occurrence){.kind = NAME_MODULE, .span = span, .file = file});
}

void recorder_body(struct recorder *r, struct span name, uint32_t end) {
    uint64_t number = table_get(&r->by_start, name.start).number;
    if (number && r->names.items[number - 1].span.end == name.end)
        r->names.items[number - 1].body_end = end;
}

void recorder_shorthand(struct recorder *r, struct span name) {
    uint64_t number = table_get(&r->by_start, name.start).number;
    if (number)
        r->names.items[number - 1].shorthand = true;
}

bool recorder_is_here(const struct recorder *r, struct span span) {
    return r && span.start < span.end && span.start <= r->place && r->place <= span.end;
}

static const char *copy(struct recorder *r, const char *text) {
    return text ? arena_copy(&r->arena, text, strlen(text)) : NULL;
}

void recorder_type(struct recorder *r, const char *type) {
    r->type = copy(r, type);
}

void recorder_completion(struct recorder *r, enum name_kind kind, const char *text,
                         const char *type, struct span binder) {
    VECTOR_PUSH(&r->completions, {kind, copy(r, text), copy(r, type), binder});
}

void recorder_hint(struct recorder *r, struct hint hint) {
    VECTOR_PUSH(&r->hints, {hint.at, copy(r, hint.text), copy(r, hint.brief), hint.can_be_written});
}

void recorder_find_place(struct recorder *r, const struct source *main) {
    uint32_t at = 0, line = 1;
    for (; line < r->line && at < main->length; at++)
        line += main->text[at] == '\n';
    for (unsigned column = 1; column < r->column && at < main->length && main->text[at] != '\n';
         column++)
        at += source_character(main->text + at).length;
    r->place = line == r->line && r->column ? at : NO_PLACE;
}

void recorder_free(struct recorder *r) {
    VECTOR_FREE(&r->names);
    VECTOR_FREE(&r->hints);
    VECTOR_FREE(&r->callee.parameters);
    buffer_free(&r->callee.text);
    VECTOR_FREE(&r->completions);
    table_free(&r->by_start);
    arena_free(&r->arena);
    sources_free(&r->sources);
}
