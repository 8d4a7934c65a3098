/* The primitives: what the machine does in C. tyb(5) describes each. Files name a primitive by its
 * text, so rows may go anywhere, but a released one keeps its name and meaning.
 *
 * A signature has a letter for each argument. After ">" comes the result, if there is one. After
 * "@" come the arguments of a reply, which is sent, perhaps much later, to one further argument.
 *
 *   i  integer    b  boolean    s  string    f  real    h  handle of a file or socket
 *   t  timer      a  any one type            A  array of that type    I  array of integers
 *   c  channel for plain messages, each with one value of that type      S  array of strings
 *   p  site       o  channel of any type       m  channel for plain messages of three strings
 *   k  any one type of key       D  dict from those keys to the type `a`      E  set of them
 *   K  array of them */
#ifndef BYTECODE_PRIMITIVES_H
#define BYTECODE_PRIMITIVES_H

#include <stdbool.h>
#include <stddef.h>

/* What the compilers, the machine and the explorer must know of a primitive besides its types. They
 * ask for a trait, and keep no lists of their own. Most primitives have none: no other process can
 * tell when one of those runs, unless it fails. */
enum primitive_trait {
    /* It uses what processes share: an array, the console, the timers or the machine's state. So
     * the explorer may not try it ahead of its turn, unless it has a model to run in its place. */
    TRAIT_SHARED = 1 << 0,
    TRAIT_MODELLED = 1 << 1,
    /* It uses files, sockets, other programs or the time, so the explorer refuses the program. */
    TRAIT_OUTSIDE = 1 << 2,
    /* It replies later, and the compilers must keep calls of it in their written order. */
    TRAIT_IN_ORDER = 1 << 3,
    TRAIT_MAKES_STREAM = 1 << 4,  /* it works on a stream of its own, which is shut if it fails */
    TRAIT_READS_INPUT = 1 << 5,   /* it reads standard input */
    TRAIT_WRITES_ARRAY = 1 << 6,  /* it changes an array that it is given */
    TRAIT_QUEUES = 1 << 7,        /* it changes a channel's queue, so it needs a real channel */
    TRAIT_CANCELS = 1 << 8,       /* it takes back a timer or a waiting object */
    TRAIT_STOPS = 1 << 9,         /* it ends other processes, and is no failure */
    TRAIT_GOAL = 1 << 10,         /* it meets a goal that a search looks for */
    TRAIT_SITES = 1 << 11,        /* a program that calls it needs sites */
    TRAIT_SITE_CAN_END = 1 << 12, /* with it, a site can end while the program goes on */
    TRAIT_CORES = 1 << 13,        /* it asks how many sites can run at once, which needs no site */
    TRAIT_CLUSTER = 1 << 14,      /* a program that calls it needs a broker */
    /* The compiler fills in its last two arguments, with a type; see tyco-wire(7). */
    TRAIT_TAKES_TYPE = 1 << 15,
    /* Pict programs are not given it. It could look into or forge a value whose type is hidden, or
     * it has an `I` or an `S` in its signature, which serve only TyCO's library. */
    TRAIT_NOT_PICT = 1 << 16,
    /* All that it shares is its first argument, an array. If it writes, its second says where. */
    TRAIT_ONE_ARRAY = 1 << 17,
    /* It was in the library's first edition. Any other gives way to a program's own name. */
    TRAIT_ORIGINAL = 1 << 18,
    /* It compares, hashes or prints by content values of its type `k`, or of its type `a` if its
     * signature has no `k`. So it can tell data from an object that answers as data does. */
    TRAIT_READS_CONTENT = 1 << 19,
    /* It can tell a value of its type `a` or `o` from a copy, even if that is data. */
    TRAIT_SEES_IDENTITY = 1 << 20,
    /* Only a compiler's own code calls it, since its signature allows more than is safe. */
    TRAIT_UNNAMED = 1 << 21,
    /* It does nothing in an ordinary run, so optimised code may leave it out. */
    TRAIT_CHECK = 1 << 22,
    TRAIT_NOTES = 1 << 23,      /* it makes an Always */
    TRAIT_UNRELIABLE = 1 << 24, /* it lets a channel lose or duplicate messages */
    TRAIT_DUPLICATES = 1 << 25, /* it lets one duplicate them */

    TRAITS_REQUEST = TRAIT_OUTSIDE | TRAIT_IN_ORDER,
    TRAITS_CLUSTER = TRAITS_REQUEST | TRAIT_SITES | TRAIT_CLUSTER,
    TRAITS_CONTENT = TRAIT_READS_CONTENT | TRAIT_NOT_PICT,
    TRAITS_CHECK = TRAIT_CHECK | TRAIT_NOT_PICT,
    TRAITS_IDENTITY = TRAIT_SEES_IDENTITY | TRAIT_NOT_PICT,
};

/* X(name, signature, traits). The machine defines a function primitive_NAME for each row. */
#define PRIMITIVES(X)                                                                          \
    X(string_join, "ss>s", TRAIT_ORIGINAL)                                                     \
    X(string_join_3, "sss>s", TRAIT_UNNAMED | TRAIT_NOT_PICT)                                  \
    X(string_join_4, "ssss>s", TRAIT_UNNAMED | TRAIT_NOT_PICT)                                 \
    X(string_join_5, "sssss>s", TRAIT_UNNAMED | TRAIT_NOT_PICT)                                \
    X(string_trim, "s>s", 0)                                                                   \
    X(string_length, "s>i", TRAIT_ORIGINAL)                                                    \
    X(string_compare, "ss>i", TRAIT_ORIGINAL)                                                  \
    X(string_byte, "si>i", TRAIT_ORIGINAL)                                                     \
    X(string_slice, "sii>s", TRAIT_ORIGINAL)                                                   \
    X(string_find, "ssi>i", TRAIT_ORIGINAL)                                                    \
    X(string_span, "ssi>i", TRAIT_ORIGINAL)                                                    \
    X(string_break, "ssi>i", TRAIT_ORIGINAL)                                                   \
    X(string_starts_with, "ss>b", 0)                                                           \
    X(string_ends_with, "ss>b", 0)                                                             \
    X(string_upper, "s>s", 0)                                                                  \
    X(string_lower, "s>s", 0)                                                                  \
    X(string_replace, "sss>s", 0)                                                              \
    X(string_split, "ss>S", TRAIT_NOT_PICT)                                                    \
    X(string_words, "s>S", TRAIT_NOT_PICT)                                                     \
    X(string_of_parts, "Sis>s", TRAIT_SHARED | TRAIT_ONE_ARRAY | TRAIT_NOT_PICT)               \
    X(string_code_points, "s>I", TRAIT_NOT_PICT)                                               \
    X(string_character_count, "s>i", 0)                                                        \
    X(string_is_utf8, "s>b", 0)                                                                \
    X(string_of_code_point, "i>s", 0)                                                          \
    X(string_of_hex, "i>s", 0)                                                                 \
    X(string_is_hex, "s>b", 0)                                                                 \
    X(string_of_byte, "i>s", TRAIT_ORIGINAL)                                                   \
    X(string_of_integer, "i>s", TRAIT_ORIGINAL)                                                \
    X(string_of_real, "f>s", TRAIT_ORIGINAL)                                                   \
    X(string_of_fixed, "fi>s", TRAIT_ORIGINAL)                                                 \
    X(string_is_integer, "s>b", TRAIT_ORIGINAL)                                                \
    X(string_is_real, "s>b", TRAIT_ORIGINAL)                                                   \
    X(integer_of_string, "s>i", TRAIT_ORIGINAL)                                                \
    X(integer_of_hex, "s>i", 0)                                                                \
    X(integer_of_real, "f>i", TRAIT_ORIGINAL)                                                  \
    X(real_of_string, "s>f", TRAIT_ORIGINAL)                                                   \
    X(real_of_integer, "i>f", TRAIT_ORIGINAL)                                                  \
    X(real_add, "ff>f", TRAIT_ORIGINAL)                                                        \
    X(real_subtract, "ff>f", TRAIT_ORIGINAL)                                                   \
    X(real_multiply, "ff>f", TRAIT_ORIGINAL)                                                   \
    X(real_divide, "ff>f", TRAIT_ORIGINAL)                                                     \
    X(real_remainder, "ff>f", TRAIT_ORIGINAL)                                                  \
    X(real_power, "ff>f", TRAIT_ORIGINAL)                                                      \
    X(real_atan2, "ff>f", TRAIT_ORIGINAL)                                                      \
    X(real_equal, "ff>b", TRAIT_ORIGINAL)                                                      \
    X(real_less, "ff>b", TRAIT_ORIGINAL)                                                       \
    X(real_less_equal, "ff>b", TRAIT_ORIGINAL)                                                 \
    X(real_negate, "f>f", TRAIT_ORIGINAL)                                                      \
    X(real_floor, "f>f", TRAIT_ORIGINAL)                                                       \
    X(real_ceiling, "f>f", TRAIT_ORIGINAL)                                                     \
    X(real_round, "f>f", TRAIT_ORIGINAL)                                                       \
    X(real_sqrt, "f>f", TRAIT_ORIGINAL)                                                        \
    X(real_exp, "f>f", TRAIT_ORIGINAL)                                                         \
    X(real_log, "f>f", TRAIT_ORIGINAL)                                                         \
    X(real_sin, "f>f", TRAIT_ORIGINAL)                                                         \
    X(real_cos, "f>f", TRAIT_ORIGINAL)                                                         \
    X(bits_and, "ii>i", 0)                                                                     \
    X(bits_or, "ii>i", 0)                                                                      \
    X(bits_xor, "ii>i", 0)                                                                     \
    X(bits_not, "i>i", 0)                                                                      \
    X(bits_shift_left, "ii>i", 0)                                                              \
    X(bits_shift_right, "ii>i", 0)                                                             \
    X(bits_wrap_add, "ii>i", 0)                                                                \
    X(bits_wrap_multiply, "ii>i", 0)                                                           \
    X(bits_count, "i>i", 0)                                                                    \
    X(json_scan, "s>I", TRAIT_NOT_PICT)                                                        \
    X(json_fault, "s>s", 0)                                                                    \
    X(json_string, "si>s", 0)                                                                  \
    X(json_integer, "si>i", 0)                                                                 \
    X(json_real, "si>f", 0)                                                                    \
    X(json_quote, "s>s", 0)                                                                    \
    X(array_new, "ia>A", TRAIT_ORIGINAL)                                                       \
    X(array_empty, ">A", TRAIT_ORIGINAL)                                                       \
    X(array_length, "A>i", TRAIT_ORIGINAL)                                                     \
    X(array_get, "Ai>a", TRAIT_SHARED | TRAIT_ONE_ARRAY | TRAIT_ORIGINAL)                      \
    X(array_set, "Aia>", TRAIT_SHARED | TRAIT_ONE_ARRAY | TRAIT_WRITES_ARRAY | TRAIT_ORIGINAL) \
    X(array_resize, "Aia>A", TRAIT_SHARED | TRAIT_ONE_ARRAY)                                   \
    X(array_slice, "Aii>A", TRAIT_SHARED | TRAIT_ONE_ARRAY)                                    \
    X(key_hash, "a>i", TRAITS_IDENTITY | TRAIT_ORIGINAL)                                       \
    X(key_find, "IAa>i", TRAIT_SHARED | TRAITS_IDENTITY | TRAIT_ORIGINAL)                      \
    X(table_find, "IAa>i", TRAIT_SHARED | TRAITS_IDENTITY)                                     \
    X(table_add, "IAia>i", TRAIT_SHARED | TRAIT_WRITES_ARRAY | TRAITS_IDENTITY)                \
    X(table_remove, "IAia>i", TRAIT_SHARED | TRAIT_WRITES_ARRAY | TRAITS_IDENTITY)             \
    X(map_by_content, "A>I", TRAITS_CONTENT)                                                   \
    X(map_by_identity, "A>I", TRAITS_IDENTITY)                                                 \
    X(map_find, "IAa>i", TRAIT_SHARED | TRAIT_NOT_PICT)                                        \
    X(map_add, "IAia>i", TRAIT_SHARED | TRAIT_WRITES_ARRAY | TRAIT_NOT_PICT)                   \
    X(map_remove, "IAia>i", TRAIT_SHARED | TRAIT_WRITES_ARRAY | TRAIT_NOT_PICT)                \
    X(map_spread, "IAi>I", TRAIT_SHARED | TRAIT_NOT_PICT)                                      \
    X(table_spread, "Ii>I", TRAIT_SHARED | TRAIT_NOT_PICT)                                     \
    X(value_equal, "aa>b", TRAITS_CONTENT)                                                     \
    X(value_less, "aa>b", TRAITS_CONTENT)                                                      \
    X(value_less_equal, "aa>b", TRAITS_CONTENT)                                                \
    X(value_text, "a>s", TRAITS_CONTENT)                                                       \
    X(list_onto, "aa>a", TRAIT_UNNAMED | TRAIT_NOT_PICT)                                       \
    X(dict_empty, ">D", TRAIT_NOT_PICT)                                                        \
    X(dict_size, "D>i", TRAIT_NOT_PICT)                                                        \
    X(dict_find, "Dk>D", TRAITS_CONTENT)                                                       \
    X(dict_found, "D>a", TRAIT_NOT_PICT)                                                       \
    X(dict_put, "Dka>D", TRAITS_CONTENT)                                                       \
    X(dict_remove, "Dk>D", TRAITS_CONTENT)                                                     \
    X(dict_key, "Di>k", TRAIT_NOT_PICT)                                                        \
    X(dict_value, "Di>a", TRAIT_NOT_PICT)                                                      \
    X(dict_keys, "D>K", TRAIT_NOT_PICT)                                                        \
    X(dict_values, "D>A", TRAIT_NOT_PICT)                                                      \
    X(set_items, "E>K", TRAIT_NOT_PICT)                                                        \
    X(set_empty, ">E", TRAIT_NOT_PICT)                                                         \
    X(set_size, "E>i", TRAIT_NOT_PICT)                                                         \
    X(set_has, "Ek>b", TRAITS_CONTENT)                                                         \
    X(set_add, "Ek>E", TRAITS_CONTENT)                                                         \
    X(set_remove, "Ek>E", TRAITS_CONTENT)                                                      \
    X(set_item, "Ei>k", TRAIT_NOT_PICT)                                                        \
    X(placeholder_for, "a>a", TRAIT_NOT_PICT)                                                  \
    X(channel_reach, "c@", 0)                                                                  \
    X(channel_withdraw, "ct>b", TRAIT_SHARED | TRAIT_MODELLED | TRAIT_QUEUES | TRAIT_CANCELS)  \
    X(channel_overtake, "o>", TRAIT_QUEUES | TRAIT_NOT_PICT)                                   \
    X(channel_move, "cc>", TRAIT_QUEUES)                                                       \
    X(channel_make_internal, "c>", 0)                                                          \
    X(goal_met, "s>", TRAIT_GOAL)                                                              \
    X(wait_selective, ">", TRAIT_UNNAMED | TRAIT_NOT_PICT)                                     \
    X(goal_open, "os>", TRAIT_NOT_PICT | TRAIT_UNNAMED)                                        \
    X(check_always, "oso>b", TRAITS_CHECK | TRAIT_NOTES)                                       \
    X(check_sometimes, "bs>", TRAITS_CHECK)                                                    \
    X(check_lossy, "o>", TRAITS_CHECK | TRAIT_UNRELIABLE)                                      \
    X(check_duplicating, "o>", TRAITS_CHECK | TRAIT_UNRELIABLE | TRAIT_DUPLICATES)             \
    X(choice_draw, "i>i", 0)                                                                   \
    X(random_seed, "i>", TRAIT_SHARED | TRAIT_ORIGINAL)                                        \
    X(random_below, "i>i", TRAIT_SHARED | TRAIT_MODELLED | TRAIT_ORIGINAL)                     \
    X(argument_count, ">i", TRAIT_ORIGINAL)                                                    \
    X(argument, "i>s", TRAIT_ORIGINAL)                                                         \
    X(environment_has, "s>b", TRAIT_ORIGINAL)                                                  \
    X(environment_get, "s>s", TRAIT_ORIGINAL)                                                  \
    X(exit, "i>", TRAIT_SHARED | TRAIT_STOPS | TRAIT_ORIGINAL)                                 \
    X(fail, "s>", TRAIT_SHARED | TRAIT_ORIGINAL)                                               \
    X(fail_assertion, "s>", TRAIT_SHARED)                                                      \
    X(fail_exit, "i>", TRAIT_SHARED | TRAIT_UNNAMED)                                           \
    X(put_boolean, "b>", TRAIT_SHARED | TRAIT_ORIGINAL)                                        \
    X(put_integer, "i>", TRAIT_SHARED | TRAIT_ORIGINAL)                                        \
    X(put_string, "s>", TRAIT_SHARED | TRAIT_ORIGINAL)                                         \
    X(put_text, "s>", TRAIT_SHARED | TRAIT_ORIGINAL)                                           \
    X(put_error, "s>", TRAIT_SHARED | TRAIT_ORIGINAL)                                          \
    X(get_boolean, "@b", TRAIT_SHARED | TRAIT_READS_INPUT | TRAIT_ORIGINAL)                    \
    X(get_integer, "@i", TRAIT_SHARED | TRAIT_READS_INPUT | TRAIT_ORIGINAL)                    \
    X(get_string, "@s", TRAIT_SHARED | TRAIT_READS_INPUT | TRAIT_ORIGINAL)                     \
    X(get_line, "@sb", TRAIT_SHARED | TRAIT_READS_INPUT | TRAIT_ORIGINAL)                      \
    X(host_call, ">", TRAIT_OUTSIDE | TRAIT_UNNAMED | TRAIT_NOT_PICT)                          \
    X(site_new, ">p", TRAIT_SHARED | TRAIT_SITES | TRAIT_SITE_CAN_END)                         \
    X(site_child, ">p", TRAIT_SHARED | TRAIT_SITES)                                            \
    X(site_watch, "p@bs", TRAIT_SHARED | TRAIT_SITES)                                          \
    X(site_stop, "p@", TRAIT_SHARED | TRAIT_STOPS | TRAIT_SITES | TRAIT_SITE_CAN_END)          \
    X(site_home, "o>p", TRAIT_SITES | TRAIT_SEES_IDENTITY)                                     \
    X(site_cores, ">i", TRAIT_CORES)                                                           \
    X(site_share, "i>i", TRAIT_CORES)                                                          \
    X(cluster_join, "s@s", TRAITS_CLUSTER)                                                     \
    X(cluster_export, "soss@s", TRAITS_CLUSTER | TRAIT_TAKES_TYPE)                             \
    X(cluster_import, "sss@os", TRAITS_CLUSTER | TRAIT_TAKES_TYPE)                             \
    X(cluster_publish, "ss@s", TRAITS_CLUSTER)                                                 \
    X(cluster_subscribe, "sm@s", TRAITS_CLUSTER)                                               \
    X(cluster_request, "ssi@ss", TRAITS_CLUSTER)                                               \
    X(world_boot, "ssi>s", TRAIT_OUTSIDE | TRAIT_NOT_PICT)                                     \
    X(world_crash, "s>", TRAIT_OUTSIDE | TRAIT_NOT_PICT)                                       \
    X(world_terminate, "s>", TRAIT_OUTSIDE | TRAIT_NOT_PICT)                                   \
    X(world_pause, "si>", TRAIT_OUTSIDE | TRAIT_NOT_PICT)                                      \
    X(world_partition, "sii>", TRAIT_OUTSIDE | TRAIT_NOT_PICT)                                 \
    X(world_heal, ">", TRAIT_OUTSIDE | TRAIT_NOT_PICT)                                         \
    X(world_delay, "ii>", TRAIT_OUTSIDE | TRAIT_NOT_PICT)                                      \
    X(world_skew, "si>", TRAIT_OUTSIDE | TRAIT_NOT_PICT)                                       \
    X(world_limit_disk, "si>", TRAIT_OUTSIDE | TRAIT_NOT_PICT)                                 \
    X(clock_elapsed, ">i", TRAIT_OUTSIDE | TRAIT_ORIGINAL)                                     \
    X(clock_restarts, ">i", TRAIT_SHARED | TRAIT_MODELLED | TRAIT_NOT_PICT)                    \
    X(clock_unix, ">i", TRAIT_OUTSIDE | TRAIT_ORIGINAL)                                        \
    X(timer_new, ">t", TRAIT_SHARED | TRAIT_MODELLED | TRAIT_ORIGINAL)                         \
    X(timer_start, "ti@", TRAIT_SHARED | TRAIT_MODELLED | TRAIT_ORIGINAL)                      \
    X(timer_cancel, "t>", TRAIT_SHARED | TRAIT_MODELLED | TRAIT_CANCELS | TRAIT_ORIGINAL)      \
    X(file_open, "ss@hs", TRAITS_REQUEST | TRAIT_MAKES_STREAM | TRAIT_ORIGINAL)                \
    X(file_read, "ss@ss", TRAITS_REQUEST | TRAIT_MAKES_STREAM)                                 \
    X(file_write, "ss@s", TRAITS_REQUEST | TRAIT_MAKES_STREAM)                                 \
    X(file_delete, "s@s", TRAITS_REQUEST | TRAIT_MAKES_STREAM)                                 \
    X(file_remove, "s>s", TRAIT_OUTSIDE | TRAIT_ORIGINAL)                                      \
    X(file_read_text, "ss@ss", TRAITS_REQUEST | TRAIT_MAKES_STREAM)                            \
    X(file_rename, "ss@s", TRAITS_REQUEST | TRAIT_MAKES_STREAM)                                \
    X(file_inspect, "s@iiis", TRAITS_REQUEST | TRAIT_MAKES_STREAM)                             \
    X(file_read_link, "s@ss", TRAITS_REQUEST | TRAIT_MAKES_STREAM)                             \
    X(file_truncate, "si@s", TRAITS_REQUEST | TRAIT_MAKES_STREAM)                              \
    X(file_lock, "s@hs", TRAITS_REQUEST | TRAIT_MAKES_STREAM)                                  \
    X(folder_sync, "s@s", TRAITS_REQUEST | TRAIT_MAKES_STREAM)                                 \
    X(folder_make, "s@s", TRAITS_REQUEST | TRAIT_MAKES_STREAM)                                 \
    X(folder_list, "s@ss", TRAITS_REQUEST | TRAIT_MAKES_STREAM)                                \
    X(child_start, "si@hhhhs", TRAITS_REQUEST | TRAIT_MAKES_STREAM)                            \
    X(child_wait, "h@is", TRAITS_REQUEST)                                                      \
    X(child_signal, "hi@s", TRAITS_REQUEST)                                                    \
    X(signal_await, "@is", TRAITS_REQUEST | TRAIT_MAKES_STREAM)                                \
    X(tcp_listen, "si@hs", TRAITS_REQUEST | TRAIT_MAKES_STREAM | TRAIT_ORIGINAL)               \
    X(tcp_connect, "si@hs", TRAITS_REQUEST | TRAIT_MAKES_STREAM | TRAIT_ORIGINAL)              \
    X(tcp_accept, "h@hs", TRAITS_REQUEST | TRAIT_ORIGINAL)                                     \
    X(tcp_port, "h>i", TRAIT_OUTSIDE | TRAIT_ORIGINAL)                                         \
    X(stream_read, "h@sbs", TRAITS_REQUEST | TRAIT_ORIGINAL)                                   \
    X(stream_read_line, "h@sbs", TRAITS_REQUEST | TRAIT_ORIGINAL)                              \
    X(stream_read_all, "hs@ss", TRAITS_REQUEST)                                                \
    X(stream_read_exactly, "hi@sbs", TRAITS_REQUEST)                                           \
    X(stream_deadline, "hi>", TRAIT_OUTSIDE)                                                   \
    X(stream_no_deadline, "h>", TRAIT_OUTSIDE)                                                 \
    X(stream_written, "h>i", TRAIT_OUTSIDE)                                                    \
    X(stream_write, "hs@s", TRAITS_REQUEST | TRAIT_ORIGINAL)                                   \
    X(stream_post, "hs>", TRAIT_OUTSIDE)                                                       \
    X(stream_sync, "h@s", TRAITS_REQUEST)                                                      \
    X(stream_finish, "h@s", TRAITS_REQUEST | TRAIT_ORIGINAL)                                   \
    X(stream_close, "h@s", TRAITS_REQUEST | TRAIT_ORIGINAL)                                    \
    X(stream_abort, "h>", TRAIT_OUTSIDE | TRAIT_ORIGINAL)                                      \
    X(json_scan_exact, "s>I", TRAIT_NOT_PICT)                                                  \
    X(json_fault_exact, "s>s", 0)

enum primitive {
#define X(name, signature, traits) PRIMITIVE_##name,
    PRIMITIVES(X)
#undef X
        PRIMITIVE_COUNT
};

struct primitive_info {
    const char *name, *signature;
    unsigned traits;
};

const struct primitive_info *primitive_info(enum primitive primitive);
bool primitive_find(const char *name, size_t length, enum primitive *found);

/* Whether it has any of these traits. */
bool primitive_has(enum primitive primitive, unsigned traits);

/* Whether it sends a reply rather than returning a result. */
bool primitive_replies(enum primitive primitive);

/* Counts the channel to reply to, if there is one. */
unsigned primitive_arity(enum primitive primitive);

#endif
