/* Arithmetic on reals, which follows IEEE 754 and never fails, and conversions, which can. */
#include "machine/primitives/numbers.h"

#include "machine/memory/real.h"
#include "machine/primitives/primitives.h"
#include "machine/primitives/strings.h"
#include "support/limits.h"
#include "support/real.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define A real_of(arguments[0])
#define B real_of(arguments[1])
#define ON_REALS(name, result)                                               \
    value primitive_real_##name(struct machine *m, const value *arguments) { \
        (void)m;                                                             \
        return result;                                                       \
    }

ON_REALS(add, real_new(&m->heap, A + B))
ON_REALS(subtract, real_new(&m->heap, A - B))
ON_REALS(multiply, real_new(&m->heap, (A) * (B)))
ON_REALS(divide, real_new(&m->heap, A / B))
ON_REALS(remainder, real_new(&m->heap, fmod(A, B)))
ON_REALS(power, real_new(&m->heap, pow(A, B)))
ON_REALS(atan2, real_new(&m->heap, atan2(A, B)))
ON_REALS(equal, value_of_boolean(A == B))
ON_REALS(less, value_of_boolean(A < B))
ON_REALS(less_equal, value_of_boolean(A <= B))
ON_REALS(negate, real_new(&m->heap, -A))
ON_REALS(floor, real_new(&m->heap, floor(A)))
ON_REALS(ceiling, real_new(&m->heap, ceil(A)))
ON_REALS(round, real_new(&m->heap, round(A)))
ON_REALS(sqrt, real_new(&m->heap, sqrt(A)))
ON_REALS(exp, real_new(&m->heap, exp(A)))
ON_REALS(log, real_new(&m->heap, log(A)))
ON_REALS(sin, real_new(&m->heap, sin(A)))
ON_REALS(cos, real_new(&m->heap, cos(A)))
ON_REALS(of_integer, real_new(&m->heap, (double)integer_of(arguments[0])))

value primitive_integer_of_real(struct machine *m, const value *arguments) {
    if (!(A >= (double)LIMIT_INTEGER_MIN && A < -(double)LIMIT_INTEGER_MIN))
        machine_fail(m, m->pc, "%s has no integer from -2^62 to 2^62-1", real_format(A).text);
    return value_of_integer((int64_t)A);
}

value primitive_string_of_integer(struct machine *m, const value *arguments) {
    char digits[INTEGER_TEXT_BYTES], *end = digits + sizeof digits;
    const char *start = integer_format(integer_of(arguments[0]), end);
    return text_new(&m->heap, start, (size_t)(end - start));
}

value primitive_string_of_real(struct machine *m, const value *arguments) {
    machine_burn(m, FORMATTING_BYTES);
    return text_of(&m->heap, real_format(A).text);
}

value primitive_string_of_fixed(struct machine *m, const value *arguments) {
    int64_t decimals = integer_of(arguments[1]);
    if (decimals < 0 || decimals > REAL_MAX_DECIMALS)
        machine_fail(m, m->pc, "decimal places are from 0 to %d, not %" PRId64, REAL_MAX_DECIMALS,
                     decimals);
    machine_burn(m, FORMATTING_BYTES);
    return text_of(&m->heap, real_format_fixed(A, (int)decimals).text);
}

enum integer_syntax integer_parse(const char *bytes, size_t length, value *integer) {
    size_t sign = length && bytes[0] == '-';
    uint64_t size = 0, most = (uint64_t)LIMIT_INTEGER_MAX + sign;
    for (size_t i = sign; i < length; i++) {
        if (bytes[i] < '0' || bytes[i] > '9')
            return INTEGER_MALFORMED;
        size = size > most / 10 ? UINT64_MAX : 10 * size + (uint64_t)(bytes[i] - '0');
    }
    if (length == sign || size > most)
        return length == sign ? INTEGER_MALFORMED : INTEGER_TOO_LARGE;
    *integer = value_of_integer(sign ? -(int64_t)size : (int64_t)size);
    return INTEGER_OK;
}

static bool parse_integer(struct machine *m, value text, value *integer) {
    machine_burn(m, 4 * text_length(text));
    return integer_parse(text_bytes(&m->heap, text), text_length(text), integer) == INTEGER_OK;
}

value primitive_string_is_integer(struct machine *m, const value *arguments) {
    value integer;
    return value_of_boolean(parse_integer(m, arguments[0], &integer));
}

value primitive_integer_of_string(struct machine *m, const value *arguments) {
    value integer = value_of_integer(0);
    parse_integer(m, arguments[0], &integer);
    return integer;
}

static bool parse_real(struct machine *m, value text, double *real) {
    machine_burn(m, 4 * text_length(text));
    return real_parse(text_bytes(&m->heap, text), text_length(text), real);
}

value primitive_string_is_real(struct machine *m, const value *arguments) {
    double real;
    return value_of_boolean(parse_real(m, arguments[0], &real));
}

value primitive_real_of_string(struct machine *m, const value *arguments) {
    double real;
    return real_new(&m->heap, parse_real(m, arguments[0], &real) ? real : 0);
}

value primitive_string_of_hex(struct machine *m, const value *arguments) {
    char digits[24];
    int64_t number = integer_of(arguments[0]);
    snprintf(digits, sizeof digits, "%s%" PRIx64, number < 0 ? "-" : "",
             (uint64_t)(number < 0 ? -number : number));
    return text_of(&m->heap, digits);
}

static bool parse_hex(struct machine *m, value string, value *integer) {
    struct bytes text = bytes_of(m, string);
    size_t sign = text.length && text.start[0] == '-';
    uint64_t size = 0, most = (uint64_t)LIMIT_INTEGER_MAX + sign;
    machine_burn(m, 4 * text.length);
    for (size_t i = sign; i < text.length; i++) {
        int digit = hex_digit(text.start[i]);
        if (digit < 0 || size > (most - (uint64_t)digit) / 16)
            return false;
        size = 16 * size + (uint64_t)digit;
    }
    *integer = value_of_integer(sign ? -(int64_t)size : (int64_t)size);
    return text.length > sign;
}

value primitive_string_is_hex(struct machine *m, const value *arguments) {
    value integer;
    return value_of_boolean(parse_hex(m, arguments[0], &integer));
}

value primitive_integer_of_hex(struct machine *m, const value *arguments) {
    value integer = value_of_integer(0);
    parse_hex(m, arguments[0], &integer);
    return integer;
}
