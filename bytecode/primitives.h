/* What the machine does in C; tyb(5) describes each. Files name a primitive by its text, so rows
 * may go anywhere, but a released one keeps its name and meaning.
 *
 * A signature has a letter for each argument. After ">" comes the result, if there is one. After
 * "@" come the arguments of a reply, which is sent, perhaps much later, to one further argument.
 *
 *   i  integer    b  boolean    s  string    f  real    h  handle of a file or socket
 *   t  timer      a  any one type            A  array of that type    I  array of integers
 *   c  channel for plain messages, each with one value of that type      S  array of strings
 *   p  site       o  channel of any type       m  channel for plain messages of three strings */
#ifndef BYTECODE_PRIMITIVES_H
#define BYTECODE_PRIMITIVES_H

#include <stdbool.h>
#include <stddef.h>

/* X(name, signature, reach) */
#define PRIMITIVES(X)                         \
    X(string_join, "ss>s", LOCAL)             \
    X(string_length, "s>i", LOCAL)            \
    X(string_compare, "ss>i", LOCAL)          \
    X(string_byte, "si>i", LOCAL)             \
    X(string_slice, "sii>s", LOCAL)           \
    X(string_find, "ssi>i", LOCAL)            \
    X(string_span, "ssi>i", LOCAL)            \
    X(string_break, "ssi>i", LOCAL)           \
    X(string_starts_with, "ss>b", LOCAL)      \
    X(string_ends_with, "ss>b", LOCAL)        \
    X(string_upper, "s>s", LOCAL)             \
    X(string_lower, "s>s", LOCAL)             \
    X(string_replace, "sss>s", LOCAL)         \
    X(string_split, "ss>S", LOCAL)            \
    X(string_words, "s>S", LOCAL)             \
    X(string_of_parts, "Sis>s", SHARED)       \
    X(string_code_points, "s>I", LOCAL)       \
    X(string_character_count, "s>i", LOCAL)   \
    X(string_is_utf8, "s>b", LOCAL)           \
    X(string_of_code_point, "i>s", LOCAL)     \
    X(string_of_hex, "i>s", LOCAL)            \
    X(string_is_hex, "s>b", LOCAL)            \
    X(string_of_byte, "i>s", LOCAL)           \
    X(string_of_integer, "i>s", LOCAL)        \
    X(string_of_real, "f>s", LOCAL)           \
    X(string_of_fixed, "fi>s", LOCAL)         \
    X(string_is_integer, "s>b", LOCAL)        \
    X(string_is_real, "s>b", LOCAL)           \
    X(integer_of_string, "s>i", LOCAL)        \
    X(integer_of_hex, "s>i", LOCAL)           \
    X(integer_of_real, "f>i", LOCAL)          \
    X(real_of_string, "s>f", LOCAL)           \
    X(real_of_integer, "i>f", LOCAL)          \
    X(real_add, "ff>f", LOCAL)                \
    X(real_subtract, "ff>f", LOCAL)           \
    X(real_multiply, "ff>f", LOCAL)           \
    X(real_divide, "ff>f", LOCAL)             \
    X(real_remainder, "ff>f", LOCAL)          \
    X(real_power, "ff>f", LOCAL)              \
    X(real_atan2, "ff>f", LOCAL)              \
    X(real_equal, "ff>b", LOCAL)              \
    X(real_less, "ff>b", LOCAL)               \
    X(real_less_equal, "ff>b", LOCAL)         \
    X(real_negate, "f>f", LOCAL)              \
    X(real_floor, "f>f", LOCAL)               \
    X(real_ceiling, "f>f", LOCAL)             \
    X(real_round, "f>f", LOCAL)               \
    X(real_sqrt, "f>f", LOCAL)                \
    X(real_exp, "f>f", LOCAL)                 \
    X(real_log, "f>f", LOCAL)                 \
    X(real_sin, "f>f", LOCAL)                 \
    X(real_cos, "f>f", LOCAL)                 \
    X(bits_and, "ii>i", LOCAL)                \
    X(bits_or, "ii>i", LOCAL)                 \
    X(bits_xor, "ii>i", LOCAL)                \
    X(bits_not, "i>i", LOCAL)                 \
    X(bits_shift_left, "ii>i", LOCAL)         \
    X(bits_shift_right, "ii>i", LOCAL)        \
    X(bits_wrap_add, "ii>i", LOCAL)           \
    X(bits_wrap_multiply, "ii>i", LOCAL)      \
    X(bits_count, "i>i", LOCAL)               \
    X(json_scan, "s>I", LOCAL)                \
    X(json_fault, "s>s", LOCAL)               \
    X(json_string, "si>s", LOCAL)             \
    X(json_integer, "si>i", LOCAL)            \
    X(json_real, "si>f", LOCAL)               \
    X(json_quote, "s>s", LOCAL)               \
    X(array_new, "ia>A", LOCAL)               \
    X(array_empty, ">A", LOCAL)               \
    X(array_length, "A>i", LOCAL)             \
    X(array_get, "Ai>a", SHARED)              \
    X(array_set, "Aia>", SHARED)              \
    X(array_resize, "Aia>A", SHARED)          \
    X(array_slice, "Aii>A", SHARED)           \
    X(key_hash, "a>i", LOCAL)                 \
    X(key_find, "IAa>i", SHARED)              \
    X(table_find, "IAa>i", SHARED)            \
    X(table_add, "IAia>i", SHARED)            \
    X(table_remove, "IAia>i", SHARED)         \
    X(table_spread, "Ii>I", SHARED)           \
    X(placeholder_for, "a>a", LOCAL)          \
    X(channel_reach, "c@", LOCAL)             \
    X(channel_withdraw, "ct>b", OUTSIDE)      \
    X(channel_move, "cc>", LOCAL)             \
    X(channel_make_internal, "c>", LOCAL)     \
    X(goal_met, "s>", LOCAL)                  \
    X(choice_draw, "i>i", LOCAL)              \
    X(random_seed, "i>", SHARED)              \
    X(random_below, "i>i", SHARED)            \
    X(argument_count, ">i", LOCAL)            \
    X(argument, "i>s", LOCAL)                 \
    X(environment_has, "s>b", LOCAL)          \
    X(environment_get, "s>s", LOCAL)          \
    X(exit, "i>", SHARED)                     \
    X(fail, "s>", SHARED)                     \
    X(fail_assertion, "s>", SHARED)           \
    X(put_boolean, "b>", SHARED)              \
    X(put_integer, "i>", SHARED)              \
    X(put_string, "s>", SHARED)               \
    X(put_text, "s>", SHARED)                 \
    X(put_error, "s>", SHARED)                \
    X(get_boolean, "@b", SHARED)              \
    X(get_integer, "@i", SHARED)              \
    X(get_string, "@s", SHARED)               \
    X(get_line, "@sb", SHARED)                \
    X(host_call, ">", OUTSIDE)                \
    X(site_new, ">p", SHARED)                 \
    X(site_child, ">p", SHARED)               \
    X(site_watch, "p@bs", SHARED)             \
    X(site_stop, "p@", SHARED)                \
    X(site_home, "o>p", LOCAL)                \
    X(site_cores, ">i", LOCAL)                \
    X(site_share, "i>i", LOCAL)               \
    X(cluster_join, "s@s", OUTSIDE)           \
    X(cluster_export, "soss@s", OUTSIDE)      \
    X(cluster_import, "sss@os", OUTSIDE)      \
    X(cluster_publish, "ss@s", OUTSIDE)       \
    X(cluster_subscribe, "sm@s", OUTSIDE)     \
    X(cluster_request, "ssi@ss", OUTSIDE)     \
    X(clock_elapsed, ">i", OUTSIDE)           \
    X(clock_unix, ">i", OUTSIDE)              \
    X(timer_new, ">t", OUTSIDE)               \
    X(timer_start, "ti@", OUTSIDE)            \
    X(timer_cancel, "t>", OUTSIDE)            \
    X(file_open, "ss@hs", OUTSIDE)            \
    X(file_read, "ss@ss", OUTSIDE)            \
    X(file_write, "ss@s", OUTSIDE)            \
    X(file_delete, "s@s", OUTSIDE)            \
    X(file_remove, "s>s", OUTSIDE)            \
    X(file_read_text, "ss@ss", OUTSIDE)       \
    X(file_rename, "ss@s", OUTSIDE)           \
    X(file_inspect, "s@iiis", OUTSIDE)        \
    X(file_read_link, "s@ss", OUTSIDE)        \
    X(folder_make, "s@s", OUTSIDE)            \
    X(folder_list, "s@ss", OUTSIDE)           \
    X(child_start, "si@hhhhs", OUTSIDE)       \
    X(child_wait, "h@is", OUTSIDE)            \
    X(child_signal, "hi@s", OUTSIDE)          \
    X(tcp_listen, "si@hs", OUTSIDE)           \
    X(tcp_connect, "si@hs", OUTSIDE)          \
    X(tcp_accept, "h@hs", OUTSIDE)            \
    X(tcp_port, "h>i", OUTSIDE)               \
    X(stream_read, "h@sbs", OUTSIDE)          \
    X(stream_read_line, "h@sbs", OUTSIDE)     \
    X(stream_read_all, "hs@ss", OUTSIDE)      \
    X(stream_read_exactly, "hi@sbs", OUTSIDE) \
    X(stream_deadline, "hi>", OUTSIDE)        \
    X(stream_no_deadline, "h>", OUTSIDE)      \
    X(stream_written, "h>i", OUTSIDE)         \
    X(stream_write, "hs@s", OUTSIDE)          \
    X(stream_post, "hs>", OUTSIDE)            \
    X(stream_finish, "h@s", OUTSIDE)          \
    X(stream_close, "h@s", OUTSIDE)           \
    X(stream_abort, "h>", OUTSIDE)            \
    X(json_scan_exact, "s>I", LOCAL)          \
    X(json_fault_exact, "s>s", LOCAL)

enum primitive {
#define X(name, signature, reach) PRIMITIVE_##name,
    PRIMITIVES(X)
#undef X
        PRIMITIVE_COUNT
};

enum primitive_reach {
    REACH_LOCAL,   /* no other process can tell when it runs, unless it fails */
    REACH_SHARED,  /* it uses what processes share: an array, the console, the machine's state */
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

/* Whether it replies about a file or a socket. */
bool primitive_is_stream_request(enum primitive primitive);

/* Whether it is about sites. */
bool primitive_uses_sites(enum primitive primitive);

/* Whether it asks how many sites can run at once, which needs no site. */
static inline bool primitive_counts_cores(enum primitive primitive) {
    return primitive == PRIMITIVE_site_cores || primitive == PRIMITIVE_site_share;
}

/* Whether it is about other programs. */
bool primitive_uses_cluster(enum primitive primitive);

/* Whether its last two arguments are for the compiler to fill in, with a type; see tyco-wire(7). */
static inline bool primitive_takes_type(enum primitive primitive) {
    return primitive == PRIMITIVE_cluster_export || primitive == PRIMITIVE_cluster_import;
}

/* Whether it changes an array that it is given. */
bool primitive_writes_array(enum primitive primitive);

/* Counts the channel to reply to, if there is one. */
unsigned primitive_arity(enum primitive primitive);

#endif
