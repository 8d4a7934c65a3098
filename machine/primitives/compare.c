/* Equality and order of any two values of one type. */
#include "machine/memory/real.h"
#include "machine/primitives/keys.h"
#include "machine/primitives/primitives.h"
#include "machine/primitives/strings.h"

value primitive_value_equal(struct machine *m, const value *arguments) {
    if (value_is_real(arguments[0]))
        return primitive_real_equal(m, arguments);
    return value_of_boolean(same_key(m, arguments[0], arguments[1]));
}

static int64_t order_of(struct machine *m, const value *arguments) {
    if (value_is_text(arguments[0]))
        return integer_of(primitive_string_compare(m, arguments));
    if (value_is_cell(arguments[0]))
        machine_fail(m, m->pc, "these values have no order");
    return integer_of(arguments[0]) - integer_of(arguments[1]);
}

value primitive_value_less(struct machine *m, const value *arguments) {
    if (value_is_real(arguments[0]))
        return primitive_real_less(m, arguments);
    return value_of_boolean(order_of(m, arguments) < 0);
}

value primitive_value_less_equal(struct machine *m, const value *arguments) {
    if (value_is_real(arguments[0]))
        return primitive_real_less_equal(m, arguments);
    return value_of_boolean(order_of(m, arguments) <= 0);
}

value primitive_value_text(struct machine *m, const value *arguments) {
    if (value_is_text(arguments[0]))
        return arguments[0];
    if (value_is_real(arguments[0]))
        return primitive_string_of_real(m, arguments);
    if (value_is_integer(arguments[0]))
        return primitive_string_of_integer(m, arguments);
    if (value_is_cell(arguments[0]))
        return text_of(&m->heap, "<channel>");
    return text_of(&m->heap, arguments[0] == VALUE_TRUE ? "true" : "false");
}

value primitive_list_onto(struct machine *m, const value *arguments) {
    (void)arguments;
    machine_fail(m, m->pc, "this is not a list that is made of data");
}
