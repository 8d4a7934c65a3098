/* Reads a module's declarations from the comments that its tree keeps. */
#include "types/tyco/edition.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static const struct tyco_comment *comments_of(const struct tyco_file *file) {
    return file->source && file->source->library ? file->comments : NULL;
}

/* What follows the prefix, or NULL if the text is NULL or starts otherwise. */
static const char *after(const char *text, const char *prefix) {
    return text && strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

/* For "-- Edition N added", sets N and returns the rest. Returns NULL for any other comment. */
static const char *additions(const struct tyco_file *file, const struct tyco_comment *comment,
                             unsigned *edition) {
    const char *number = after(tyco_text(file, comment->span.start), "-- Edition ");
    char *end = NULL;
    if (number)
        *edition = (unsigned)strtoul(number, &end, 10);
    return after(end, " added");
}

/* Whether the additions have a word that is the mark and then the name. */
static bool lists(const char *added, const char *mark, const struct symbol *name) {
    for (const char *at = after(added, ":"); at && *at == ' '; at += strcspn(at, " \n")) {
        const char *end = after(after(++at, mark), name->text);
        if (end && strchr(" \n", *end))
            return true;
    }
    return false;
}

unsigned edition_of(const struct tyco_file *file, const struct tyco_binding *binding) {
    if (!binding->code.body)
        return primitive_has(binding->primitive, TRAIT_ORIGINAL) ? EDITION_FIRST : UINT_MAX;
    return edition_of_name(file, binding->name->name);
}

unsigned edition_of_name(const struct tyco_file *file, const struct symbol *name) {
    unsigned of_module = EDITION_FIRST, edition = 0;
    for (const struct tyco_comment *c = comments_of(file); c; c = c->next) {
        const char *added = additions(file, c, &edition);
        if (lists(added, "", name))
            return edition;
        if (after(added, " this module."))
            of_module = edition;
    }
    return of_module;
}

bool edition_added_method(const struct tyco_file *file, const struct symbol *label) {
    unsigned edition;
    for (const struct tyco_comment *c = comments_of(file); c; c = c->next)
        if (lists(additions(file, c, &edition), "!", label))
            return true;
    return false;
}

void edition_answering_form(const struct tyco_file *file, const struct symbol *name,
                            struct buffer *other) {
    for (const struct tyco_comment *c = comments_of(file); c; c = c->next) {
        const char *text = after(tyco_text(file, c->span.start), "-- Where an answer is awaited, ");
        text = after(after(text, name->text), " is: ");
        if (text)
            buffer_add(other, text, strcspn(text, " \n"));
    }
}
