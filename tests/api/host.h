/* A small host for the tests of libtyco: it gathers output, and has files and an object. */
#ifndef TESTS_API_HOST_H
#define TESTS_API_HOST_H

#include "api/tyco.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition) ((condition) ? (void)0 : failed(__FILE__, __LINE__, #condition))

_Noreturn static inline void failed(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: not so: %s\n", file, line, condition);
    exit(1);
}

/* It allocates nothing, so that only the library's allocations are counted. */
struct gathered {
    char bytes[1 << 14];
    size_t length;
};

static inline bool gather(void *context, const char *bytes, size_t length) {
    struct gathered *g = context;
    EXPECT(length < sizeof g->bytes - g->length);
    memcpy(g->bytes + g->length, bytes, length);
    g->length += length;
    g->bytes[g->length] = '\0';
    return true;
}

static inline const char *supply(void *context, const char *path, size_t *length) {
    static const char *const files[][2] = {
        {"app/double.tyco", "def Double(n, reply) = reply![2 * n]"},
        {"app/double.pi", "def double (n:Int) : Int = (* 2 n)"},
        {"app/circle.tyco", "import \"../app/./circle\" def Round() = inaction"},
        {"server.tyco", "import \"primitive\" let l, _ = tcp_listen[\"a\", 80] in "
                        "let _ = file_write[\"log\", \"up\"] in "
                        "let s, _ = tcp_accept[l] in stream_post[s, \"served\"]; inaction"},
        {"extra/far.tyco", "import \"../app/double\" def Far(reply) = Double[4, reply]"},
    };
    (void)context;
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        if (strcmp(files[i][0], path) == 0) {
            *length = strlen(files[i][1]);
            return files[i][1];
        }
    return NULL;
}

/* A test that boots the server twice, and prints what it sends. */
#define SIMULATED_PROGRAM                                                \
    "import \"primitive\" import \"world\" "                             \
    "def Up() => branch Boot[\"a\", \"server.tyco\", []] into { "        \
    "ok() = timer_start[timer_new[], 500], error(why) = io!puts[why] } " \
    "in Up[]; Crash[\"a\"]; Up[]; let s, _ = tcp_connect[\"a\", 80] in " \
    "let text, _ = stream_read_all[s, \"\"] in io!puts[text]"

#define MIRROR_TYPE "int bool string float -> float string bool int"

/* Replies with its arguments, each changed a little, in the opposite order. */
static inline void mirror(void *context, tyco_request *request) {
    size_t length;
    const char *text = tyco_get_string(request, 2, &length);
    (void)context;
    tyco_reply_float(request, tyco_get_float(request, 3) / 2);
    tyco_reply_string(request, text + 1, length - 1);
    tyco_reply_bool(request, !tyco_get_bool(request, 1));
    tyco_reply_int(request, -tyco_get_int(request, 0));
}

#define MIRROR_PROGRAM                                                \
    "let f, s, b, i = glass!mirror[7, true, \"a\" ^ \"bc\", 3.0] in " \
    "io!putb[f = 1.5] | io!puts[s] | io!putb[b] | io!puti[i]"
#define MIRROR_OUTPUT "true\nbc\nfalse\n-7\n"

#endif
