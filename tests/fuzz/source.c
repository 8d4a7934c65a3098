/* Fuzzes the whole compiler, in the language that FUZZ_LANGUAGE names. Whatever it accepts must
 * give a file that loads, at both levels. */
#include "tests/fuzz/fuzzer.h"

#include "api/tyco.h"
#include "lexer/decode.h"
#include "parser/tyco/parse.h"

#include <stdio.h>
#include <stdlib.h>

static void require(tyco *t, tyco_status status) {
    if (status != TYCO_OK) {
        fprintf(stderr, "%s\n", tyco_error(t));
        abort();
    }
}

static bool check_loads(void *context, const char *bytes, size_t length) {
    (void)context;
    tyco *t = tyco_new();
    tyco_code *code;
    require(t, tyco_load(t, "the compiler's own output", bytes, length, &code));
    require(t, tyco_start(t, code, 0, NULL));
    tyco_free(t);
    tyco_code_free(code);
    return true;
}

/* `goal` is a setting, or NULL for code. */
static bool compiles(const char *language, const char *goal, const char *level, const uint8_t *data,
                     size_t size) {
    tyco *t = tyco_new();
    tyco_code *code;
    require(t, tyco_set(t, "language", language));
    require(t, tyco_set(t, "optimise", level));
    if (goal)
        require(t, tyco_set(t, goal, NULL));
    bool accepted = tyco_compile(t, "fuzz", (const char *)data, size, &code) == TYCO_OK;
    if (code)
        require(t, tyco_save(t, code, check_loads, NULL));
    tyco_code_free(code);
    tyco_free(t);
    return accepted;
}

/* A TyCO library file has types, but is no program. */
static bool is_library(const uint8_t *data, size_t size) {
    struct session session;
    session_init(&session, (struct listener){0});
    const struct source *source = decode_source(&session, "fuzz", (const char *)data, size);
    bool library = source && tyco_is_library(&session, source);
    session_free(&session);
    return library;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *language = getenv("FUZZ_LANGUAGE");
    if (!language)
        language = "tyco";
    if (!compiles(language, "types", "1", data, size) ||
        (strcmp(language, "tyco") == 0 && is_library(data, size)))
        return 0;
    if (!compiles(language, "listing", "0", data, size) ||
        !compiles(language, NULL, "0", data, size) || !compiles(language, NULL, "1", data, size))
        abort();
    return 0;
}
