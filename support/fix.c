#include "support/fix.h"

#include "support/buffer.h"

#include <ctype.h>
#include <string.h>

void fix_offer(struct diagnostics *d, const char *title, const struct fix_edit *edits,
               size_t count) {
    if (diagnostics_full(d))
        return;
    struct fix *fix = ARENA_NEW(&d->fix_arena, struct fix), **end = &d->fixes;
    struct fix_edit *copies = arena_copy(&d->fix_arena, edits, count * sizeof *edits);
    for (size_t i = 0; i < count; i++)
        copies[i].text = arena_copy(&d->fix_arena, edits[i].text, strlen(edits[i].text));
    *fix = (struct fix){
        .title = arena_copy(&d->fix_arena, title, strlen(title)), .edits = copies, .count = count};
    while (*end)
        end = &(*end)->next;
    *end = fix;
}

static bool is_in_word(char c) {
    return isalnum((unsigned char)c) || c == '_' || (unsigned char)c > 0x7F;
}

void fix_spelling(struct diagnostics *d, struct span span, const char *wrong, const char *meant) {
    if (!wrong || !meant || span.end <= span.start)
        return;
    const struct source *source = sources_locate(d->sources, span.start).source;
    uint32_t length = (uint32_t)strlen(wrong), found = 0;
    struct fix_edit edit = {.text = meant};
    for (uint32_t at = span.start; at + length <= span.end; at++) {
        const char *text = source->text + (at - source->base);
        if (at - source->base + length > source->length)
            break;
        if (memcmp(text, wrong, length) == 0 && (at == span.start || !is_in_word(text[-1])) &&
            !is_in_word(text[length])) {
            edit.span = (struct span){at, at + length};
            found++;
        }
    }
    if (found != 1)
        return;
    struct buffer title = {0};
    buffer_format(&title, "Change '%s' to '%s'", wrong, meant);
    fix_offer(d, buffer_text(&title), &edit, 1);
    buffer_free(&title);
}
