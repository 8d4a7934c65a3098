/* What the machine does in C; tyb(5) describes each. Files name a primitive by its text, so rows
 * may go anywhere, but a released one keeps its name and meaning.
 *
 * A signature has a letter for each argument. After ">" comes the result, if there is one. After
 * "@" come the arguments of a reply, which is sent, perhaps much later, to one further argument.
 *
 *   i  integer    b  boolean    s  string    f  real    h  handle of a file or socket
 *   t  timer      a  any one type            A  array of that type    I  array of integers */
#ifndef BYTECODE_PRIMITIVES_H
#define BYTECODE_PRIMITIVES_H

#include <stdbool.h>
#include <stddef.h>

/* X(name, signature, reach) */
#define PRIMITIVES(X)                     \
    X(string_join, "ss>s", INSIDE)        \
    X(string_length, "s>i", INSIDE)       \
    X(string_compare, "ss>i", INSIDE)     \
    X(string_byte, "si>i", INSIDE)        \
    X(string_slice, "sii>s", INSIDE)      \
    X(string_find, "ssi>i", INSIDE)       \
    X(string_span, "ssi>i", INSIDE)       \
    X(string_break, "ssi>i", INSIDE)      \
    X(string_of_byte, "i>s", INSIDE)      \
    X(string_of_integer, "i>s", INSIDE)   \
    X(string_of_real, "f>s", INSIDE)      \
    X(string_of_fixed, "fi>s", INSIDE)    \
    X(string_is_integer, "s>b", INSIDE)   \
    X(string_is_real, "s>b", INSIDE)      \
    X(integer_of_string, "s>i", INSIDE)   \
    X(integer_of_real, "f>i", INSIDE)     \
    X(real_of_string, "s>f", INSIDE)      \
    X(real_of_integer, "i>f", INSIDE)     \
    X(real_add, "ff>f", INSIDE)           \
    X(real_subtract, "ff>f", INSIDE)      \
    X(real_multiply, "ff>f", INSIDE)      \
    X(real_divide, "ff>f", INSIDE)        \
    X(real_remainder, "ff>f", INSIDE)     \
    X(real_power, "ff>f", INSIDE)         \
    X(real_atan2, "ff>f", INSIDE)         \
    X(real_equal, "ff>b", INSIDE)         \
    X(real_less, "ff>b", INSIDE)          \
    X(real_less_equal, "ff>b", INSIDE)    \
    X(real_negate, "f>f", INSIDE)         \
    X(real_floor, "f>f", INSIDE)          \
    X(real_ceiling, "f>f", INSIDE)        \
    X(real_round, "f>f", INSIDE)          \
    X(real_sqrt, "f>f", INSIDE)           \
    X(real_exp, "f>f", INSIDE)            \
    X(real_log, "f>f", INSIDE)            \
    X(real_sin, "f>f", INSIDE)            \
    X(real_cos, "f>f", INSIDE)            \
    X(array_new, "ia>A", INSIDE)          \
    X(array_empty, ">A", INSIDE)          \
    X(array_length, "A>i", INSIDE)        \
    X(array_get, "Ai>a", INSIDE)          \
    X(array_set, "Aia>", INSIDE)          \
    X(key_hash, "a>i", INSIDE)            \
    X(key_find, "IAa>i", INSIDE)          \
    X(random_seed, "i>", INSIDE)          \
    X(random_below, "i>i", INSIDE)        \
    X(argument_count, ">i", INSIDE)       \
    X(argument, "i>s", INSIDE)            \
    X(environment_has, "s>b", INSIDE)     \
    X(environment_get, "s>s", INSIDE)     \
    X(exit, "i>", INSIDE)                 \
    X(fail, "s>", INSIDE)                 \
    X(put_boolean, "b>", INSIDE)          \
    X(put_integer, "i>", INSIDE)          \
    X(put_string, "s>", INSIDE)           \
    X(put_text, "s>", INSIDE)             \
    X(put_error, "s>", INSIDE)            \
    X(get_boolean, "@b", INSIDE)          \
    X(get_integer, "@i", INSIDE)          \
    X(get_string, "@s", INSIDE)           \
    X(get_line, "@sb", INSIDE)            \
    X(clock_elapsed, ">i", OUTSIDE)       \
    X(clock_unix, ">i", OUTSIDE)          \
    X(timer_new, ">t", OUTSIDE)           \
    X(timer_start, "ti@", OUTSIDE)        \
    X(timer_cancel, "t>", OUTSIDE)        \
    X(file_open, "ss@hs", OUTSIDE)        \
    X(file_remove, "s>s", OUTSIDE)        \
    X(tcp_listen, "si@hs", OUTSIDE)       \
    X(tcp_connect, "si@hs", OUTSIDE)      \
    X(tcp_accept, "h@hs", OUTSIDE)        \
    X(tcp_port, "h>i", OUTSIDE)           \
    X(stream_read, "h@sbs", OUTSIDE)      \
    X(stream_read_line, "h@sbs", OUTSIDE) \
    X(stream_write, "hs@s", OUTSIDE)      \
    X(stream_finish, "h@s", OUTSIDE)      \
    X(stream_close, "h@s", OUTSIDE)       \
    X(stream_abort, "h>", OUTSIDE)

enum primitive {
#define X(name, signature, reach) PRIMITIVE_##name,
    PRIMITIVES(X)
#undef X
        PRIMITIVE_COUNT
};

enum primitive_reach {
    REACH_INSIDE,  /* its effect follows from the machine's state, standard input and arguments */
    REACH_OUTSIDE, /* it touches files, the network or the clock */
};

struct primitive_info {
    const char *name, *signature;
    enum primitive_reach reach;
};

const struct primitive_info *primitive_info(enum primitive primitive);
bool primitive_find(const char *name, size_t length, enum primitive *found);

/* Whether it sends a reply rather than returning a result. */
bool primitive_replies(enum primitive primitive);

/* Counts the channel to reply to, if there is one. */
unsigned primitive_arity(enum primitive primitive);

#endif
