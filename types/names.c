#include "types/names.h"

#include "support/fix.h"
#include "support/limits.h"
#include "support/suggest.h"

void names_bind(struct names *names, const struct symbol *name, void *meaning) {
    union table_value *visible = table_at(&names->visible, name->id);
    VECTOR_PUSH(&names->entries, {name, meaning, visible->pointer});
    visible->pointer = meaning;
}

void *names_find(const struct names *names, const struct symbol *name) {
    return table_get(&names->visible, name->id).pointer;
}

void *names_resolve(struct names *names, struct diagnostics *d, const char *noun,
                    const struct symbol *name, struct span span) {
    void *meaning = names_find(names, name);
    if (meaning || diagnostics_full(d) || table_at(&names->reported, name->id)->number++)
        return meaning;
    struct suggestion suggestion = {.wrong = name};
    for (size_t i = 1; i <= names->entries.count && i <= LIMIT_SUGGESTIONS; i++)
        suggestion_offer(&suggestion, names->entries.items[names->entries.count - i].name);
    struct buffer hint = {0};
    if (names->adviser && names->adviser->suggest_import)
        names->adviser->suggest_import(names->adviser->context, span, NULL, name->text, &hint);
    if (suggestion.best)
        fix_spelling(d, span, name->text, suggestion.best->text);
    if (!hint.length && suggestion.best)
        buffer_format(&hint, "; did you mean '%s'?", suggestion.best->text);
    diagnostic_error(d, span, "unknown %s '%s'%s", noun, name->text, buffer_text(&hint));
    buffer_free(&hint);
    return NULL;
}

void names_leave(struct names *names, size_t count) {
    while (names->entries.count > count) {
        struct name_entry entry = VECTOR_POP(&names->entries);
        table_at(&names->visible, entry.name->id)->pointer = entry.hidden;
    }
}

/* Unbinds all from `from` on, and then binds the later ones again. They are still in the vector,
 * past its count, and each is read before anything overwrites it. */
void names_hide(struct names *names, size_t from, size_t to) {
    size_t end = names->entries.count;
    names_leave(names, from);
    for (; to < end; to++)
        names_bind(names, names->entries.items[to].name, names->entries.items[to].meaning);
}

void names_free(struct names *names) {
    table_free(&names->visible);
    table_free(&names->reported);
    VECTOR_FREE(&names->entries);
}
