/* Primitives on strings. Positions and lengths count bytes, from 0, and are clamped to the string.
 */
#include "machine/primitives/strings.h"

#include "machine/primitives/inline.h"
#include "machine/primitives/primitives.h"

#include <string.h>

value primitive_string_join(struct machine *m, const value *arguments) {
    return text_join(&m->heap, arguments[0], arguments[1]);
}

value primitive_string_join_3(struct machine *m, const value *arguments) {
    return text_join_all(&m->heap, arguments, 3);
}

value primitive_string_join_4(struct machine *m, const value *arguments) {
    return text_join_all(&m->heap, arguments, 4);
}

value primitive_string_join_5(struct machine *m, const value *arguments) {
    return text_join_all(&m->heap, arguments, 5);
}

value primitive_string_length(struct machine *m, const value *arguments) {
    (void)m;
    return inline_string_length(arguments[0]);
}

value primitive_string_compare(struct machine *m, const value *arguments) {
    struct bytes a = bytes_of(m, arguments[0]), b = bytes_of(m, arguments[1]);
    size_t common = a.length < b.length ? a.length : b.length;
    int order = memcmp(a.start, b.start, common);
    machine_burn(m, common / 4);
    if (order == 0)
        order = (a.length > b.length) - (a.length < b.length);
    return value_of_integer((order > 0) - (order < 0));
}

value primitive_string_byte(struct machine *m, const value *arguments) {
    return inline_string_byte(&m->heap, arguments[0], arguments[1]);
}

value primitive_string_of_byte(struct machine *m, const value *arguments) {
    int64_t number = integer_of(arguments[0]);
    if (number < 0 || number > UINT8_MAX)
        machine_fail(m, m->pc, "a byte is from 0 to 255, not %lld", (long long)number);
    char byte = (char)number;
    return text_new(&m->heap, &byte, 1);
}

value primitive_string_slice(struct machine *m, const value *arguments) {
    size_t length = text_length(arguments[0]);
    size_t from = clamp(arguments[1], length), to = clamp(arguments[2], length);
    return text_slice(&m->heap, arguments[0], from, to > from ? to - from : 0);
}

value primitive_string_find(struct machine *m, const value *arguments) {
    struct bytes text = bytes_of(m, arguments[0]), wanted = bytes_of(m, arguments[1]);
    size_t from = clamp(arguments[2], text.length);
    const char *found = text.start + from;
    if (wanted.length)
        found = memmem(found, text.length - from, wanted.start, wanted.length);
    machine_burn(m, (found ? (size_t)(found - text.start) : text.length) - from + wanted.length);
    return value_of_integer(found ? found - text.start : -1);
}

/* The first position from the one given whose byte is not, or else is, one of a set. */
static value skip(struct machine *m, const value *arguments, bool members) {
    struct bytes text = bytes_of(m, arguments[0]), set = bytes_of(m, arguments[1]);
    uint64_t bits[4] = {0};
    for (size_t i = 0; i < set.length; i++)
        bits[(unsigned char)set.start[i] / 64] |= UINT64_C(1) << (set.start[i] & 63);
    size_t from = clamp(arguments[2], text.length), at = from;
    while (at < text.length &&
           (bits[(unsigned char)text.start[at] / 64] >> (text.start[at] & 63) & 1) == members)
        at++;
    machine_burn(m, 4 * (at - from + set.length));
    return value_of_integer((int64_t)at);
}

value primitive_string_span(struct machine *m, const value *arguments) {
    return skip(m, arguments, true);
}

value primitive_string_break(struct machine *m, const value *arguments) {
    return skip(m, arguments, false);
}

static value has_at_end(struct machine *m, const value *arguments, bool at_start) {
    if (text_length(arguments[1]) > text_length(arguments[0]))
        return VALUE_FALSE;
    struct bytes text = bytes_of(m, arguments[0]), part = bytes_of(m, arguments[1]);
    size_t at = at_start ? 0 : text.length - part.length;
    machine_burn(m, part.length / 4);
    return value_of_boolean(memcmp(text.start + at, part.start, part.length) == 0);
}

value primitive_string_starts_with(struct machine *m, const value *arguments) {
    return has_at_end(m, arguments, true);
}

value primitive_string_ends_with(struct machine *m, const value *arguments) {
    return has_at_end(m, arguments, false);
}

/* Changes the case of the 26 letters from `first` on. */
static value change_case(struct machine *m, value original, char first) {
    struct bytes text = bytes_of(m, original);
    struct string *changed = text_allocate(&m->heap, text.length);
    for (size_t i = 0; i < text.length; i++) {
        char c = text.start[i];
        changed->bytes[i] = (char)((unsigned char)(c - first) <= 'z' - 'a' ? c ^ ('a' - 'A') : c);
    }
    machine_burn(m, text.length);
    return value_of_cell(changed);
}

value primitive_string_upper(struct machine *m, const value *arguments) {
    return change_case(m, arguments[0], 'a');
}

value primitive_string_lower(struct machine *m, const value *arguments) {
    return change_case(m, arguments[0], 'A');
}
