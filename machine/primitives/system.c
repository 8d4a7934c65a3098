/* The program's arguments and environment, its ways to stop, and random numbers. */
#include "machine/core/machine.h"
#include "machine/memory/text.h"
#include "machine/primitives/primitives.h"
#include "support/table.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

value primitive_argument_count(struct machine *m, const value *arguments) {
    (void)arguments;
    return value_of_integer(m->options.argument_count);
}

value primitive_argument(struct machine *m, const value *arguments) {
    int64_t index = integer_of(arguments[0]);
    return text_of(&m->heap, index >= 0 && index < m->options.argument_count
                                 ? m->options.arguments[index]
                                 : "");
}

static const char *look_up(struct machine *m, value name) {
    const char *bytes = text_c_string(&m->heap, name);
    return bytes ? m->options.system->variable(m->options.system, bytes) : NULL;
}

value primitive_environment_has(struct machine *m, const value *arguments) {
    return value_of_boolean(look_up(m, arguments[0]));
}

value primitive_environment_get(struct machine *m, const value *arguments) {
    const char *found = look_up(m, arguments[0]);
    return text_of(&m->heap, found ? found : "");
}

value primitive_exit(struct machine *m, const value *arguments) {
    int64_t status = integer_of(arguments[0]);
    if (status < 0 || status > UINT8_MAX)
        machine_fail(m, m->pc, "an exit status is from 0 to 255, not %" PRId64, status);
    if (m->options.referee && m->options.referee->check(m, PRIMITIVE_exit, arguments) == VALUE_TRUE)
        return 0;
    if (m->secondary)
        m->far->ask_main(m, primitive_exit, arguments, 1);
    machine_stop(m, (int)status);
}

value primitive_fail(struct machine *m, const value *arguments) {
    machine_fail(m, m->pc, "%.*s", (int)text_length(arguments[0]),
                 text_bytes(&m->heap, arguments[0]));
}

value primitive_fail_assertion(struct machine *m, const value *arguments) {
    if (m->options.referee)
        return m->options.referee->check(m, PRIMITIVE_fail_assertion, arguments);
    return primitive_fail(m, arguments);
}

value primitive_fail_exit(struct machine *m, const value *arguments) {
    char text[sizeof "the test exits with status -9223372036854775808 instead of replying"];
    int length =
        snprintf(text, sizeof text, "the test exits with status %" PRId64 " instead of replying",
                 integer_of(arguments[0]));
    value message = text_new(&m->heap, text, (size_t)length);
    return primitive_fail_assertion(m, &message);
}

value primitive_random_seed(struct machine *m, const value *arguments) {
    m->random = hash_number((uint64_t)integer_of(arguments[0]));
    return 0;
}

/* A hashed counter. Drawing again above the last whole multiple of the bound keeps it even. */
value primitive_random_below(struct machine *m, const value *arguments) {
    int64_t bound = integer_of(arguments[0]);
    if (bound <= 0)
        machine_fail(m, m->pc, "a random number needs a positive bound, not %" PRId64, bound);
    uint64_t draw, fair = UINT64_MAX - UINT64_MAX % (uint64_t)bound;
    do
        draw = hash_number(hash_number(++m->random));
    while (draw >= fair);
    return value_of_integer((int64_t)(draw % (uint64_t)bound));
}

/* It counts apart from random_below, so that a choice does not change the program's own numbers. */
value primitive_choice_draw(struct machine *m, const value *arguments) {
    int64_t bound = integer_of(arguments[0]);
    uint64_t draw = hash_number(hash_number(--m->draws));
    return value_of_integer(bound > 0 ? (int64_t)(draw % (uint64_t)bound) : 0);
}
