#include "command/native.h"

#include "command/cores.h"
#include "command/library.h"
#include "command/process.h"
#include "command/scratch.h"
#include "support/arena.h"
#include "support/file.h"
#include "support/pieces.h"
#include "support/vector.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define BLANKS " \t\r\n"

enum { MOST_FLAG_BYTES = 1 << 16 };

struct job {
    const struct command *command;
    const struct buffer *text;
    struct buffer *executable; /* NULL to leave it in the scratch folder */
    struct scratch scratch;
    struct arena arena;
    const char *compiler;
    char *runtime, *output;
    struct buffer cflags, libs;
    VECTOR(char *) words;     /* of the command that is being put together */
    VECTOR(char **) commands; /* that are ready to run */
    VECTOR(char *) inputs;    /* of the last command: the one C file, or the pieces' objects */
    int status;
};

static char *joined(struct job *j, const char *first, const char *second) {
    struct buffer text = {0};
    buffer_format(&text, "%s%s", first, second);
    char *copy = arena_copy(&j->arena, text.bytes, text.length);
    buffer_free(&text);
    return copy;
}

static void add_words(struct job *j, const char *text) {
    for (text += strspn(text, BLANKS); *text; text += strspn(text, BLANKS)) {
        size_t length = strcspn(text, BLANKS);
        VECTOR_PUSH(&j->words, arena_copy(&j->arena, text, length));
        text += length;
    }
}

static bool read_flags(struct job *j, const char *name, struct buffer *text) {
    const char *path = joined(j, j->runtime, name);
    if (file_read(path, MOST_FLAG_BYTES, text))
        return true;
    command_trouble(j->command, "cannot read %s, which --native needs: %s", path, strerror(errno));
    return false;
}

/* $CC is a command and its first arguments, unless all of it is the path of one file. */
static void add_compiler(struct job *j) {
    const char *given = process_variable("CC");
    j->compiler = given && given[strspn(given, BLANKS)] ? given : "cc";
    if (strchr(j->compiler, '/') && access(j->compiler, X_OK) == 0)
        VECTOR_PUSH(&j->words, joined(j, j->compiler, ""));
    else
        add_words(j, j->compiler);
}

/* The flags are those of command/runtime/local.mk, then these, then the user's. Every path is
 * absolute. */
static void begin_command(struct job *j, const char *flags, char *output) {
    add_compiler(j);
    add_words(j, buffer_text(&j->cflags));
    add_words(j, flags);
    const char *more = process_variable("TYCO_CFLAGS");
    add_words(j, more ? more : "");
    char *const paths[] = {"-I", joined(j, j->runtime, "/include"), "-o", output};
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        VECTOR_PUSH(&j->words, paths[i]);
}

static void end_command(struct job *j) {
    VECTOR_PUSH(&j->words, NULL);
    size_t bytes = j->words.count * sizeof *j->words.items;
    VECTOR_PUSH(&j->commands, memcpy(arena_allocate(&j->arena, bytes), j->words.items, bytes));
    j->words.count = 0;
}

static int run_commands(struct job *j) {
    const struct command *c = j->command;
    int status = scratch_run(&j->scratch, j->commands.items, j->commands.count, cores_available());
    j->commands.count = 0;
    if (j->scratch.interruption)
        return STATUS_TROUBLE;
    if (status < 0)
        return command_trouble(c, "cannot run the C compiler '%s': %s; set CC to GCC or Clang",
                               j->compiler, strerror(errno));
    if (WIFSIGNALED(status))
        return command_trouble(c, "the C compiler '%s' has failed: %s", j->compiler,
                               strsignal(WTERMSIG(status)));
    if (WEXITSTATUS(status) != 0)
        return command_trouble(c, "the C compiler '%s' has failed, with status %d", j->compiler,
                               WEXITSTATUS(status));
    return STATUS_OK;
}

static int write_c(struct job *j, const char *path, const char *text, size_t length) {
    if (!file_replace(path, text, length))
        return command_trouble(j->command, "cannot write %s: %s", path, strerror(errno));
    return STATUS_OK;
}

/* Writes a piece after what all pieces share, and adds the command that compiles it. */
static int add_piece(struct job *j, size_t shared, const char *piece, size_t length) {
    struct buffer text = {0};
    buffer_format(&text, "%s/piece%zu", j->scratch.folder, j->inputs.count);
    char *source = joined(j, text.bytes, ".c"), *object = joined(j, text.bytes, ".o");
    buffer_free(&text);
    bool cold = strncmp(piece, PIECE_MARK_COLD, strlen(PIECE_MARK_COLD)) == 0;
    begin_command(j, cold ? "-c -DPIECE -DCOLD_PIECE -Og" : "-c -DPIECE", object);
    VECTOR_PUSH(&j->words, source);
    end_command(j);
    VECTOR_PUSH(&j->inputs, object);
    buffer_add(&text, j->text->bytes, shared);
    buffer_add(&text, piece, length);
    int status = write_c(j, source, text.bytes, text.length);
    buffer_free(&text);
    return status;
}

/* A text that is not in pieces is left for the command that links. */
static int make_inputs(struct job *j) {
    const char *text = j->text->bytes;
    const char *first =
        strncmp(text, PIECES_BANNER, strlen(PIECES_BANNER)) == 0 ? strstr(text, PIECE_MARK) : NULL;
    if (!first) {
        VECTOR_PUSH(&j->inputs, joined(j, j->scratch.folder, "/program.c"));
        return write_c(j, j->inputs.items[0], text, j->text->length);
    }
    for (const char *piece = first, *next; piece; piece = next) {
        next = strstr(piece + 1, PIECE_MARK);
        int status = add_piece(j, (size_t)(first - text), piece,
                               next ? (size_t)(next - piece) : strlen(piece));
        if (status != STATUS_OK)
            return status;
    }
    return run_commands(j);
}

static int link_inputs(struct job *j) {
    begin_command(j, "", j->output);
    for (size_t i = 0; i < j->inputs.count; i++)
        VECTOR_PUSH(&j->words, j->inputs.items[i]);
    VECTOR_PUSH(&j->words, joined(j, j->runtime, "/libtyco-runtime.a"));
    add_words(j, buffer_text(&j->libs));
    end_command(j);
    int status = run_commands(j);
    if (status == STATUS_OK && access(j->output, R_OK) != 0)
        return command_trouble(j->command, "the C compiler '%s' has made no executable",
                               j->compiler);
    return status;
}

static int compile(struct job *j) {
    j->output = joined(j, j->scratch.folder, "/program");
    j->runtime = library_find_runtime(j->command->path);
    if (!read_flags(j, "/cflags", &j->cflags) || !read_flags(j, "/libs", &j->libs))
        return STATUS_TROUBLE;
    int status = make_inputs(j);
    if (status == STATUS_OK)
        status = link_inputs(j);
    if (status == STATUS_OK && j->executable && !file_read(j->output, SIZE_MAX, j->executable))
        return command_trouble(j->command, "cannot read %s: %s", j->output, strerror(errno));
    return status;
}

static void compile_guarded(void *context) {
    struct job *j = context;
    j->status = compile(j);
}

/* Runs the executable if there are arguments. The guard is there to remove the folder if memory
 * runs out. */
static int carry_out(struct job *j, char *const *arguments) {
    const struct command *c = j->command;
    if (!scratch_open(&j->scratch))
        return command_trouble(c, "cannot make a temporary folder in %s: %s", scratch_parent(),
                               strerror(errno));
    if (!memory_guard(memory_current_pool(), compile_guarded, j))
        j->status = command_trouble(c, "out of memory");
    if (j->status == STATUS_OK && arguments) {
        scratch_become(&j->scratch, j->output, arguments);
        j->status = command_trouble(c, "cannot run the executable that was made in %s: %s",
                                    scratch_parent(), strerror(errno));
    } else {
        scratch_close(&j->scratch);
    }
    memory_free(j->runtime);
    buffer_free(&j->cflags);
    buffer_free(&j->libs);
    VECTOR_FREE(&j->words);
    VECTOR_FREE(&j->commands);
    VECTOR_FREE(&j->inputs);
    arena_free(&j->arena);
    return j->status;
}

int native_build(const struct command *c, const struct buffer *text, struct buffer *executable) {
    return carry_out(&(struct job){.command = c, .text = text, .executable = executable}, NULL);
}

int native_become(const struct command *c, const struct buffer *text, char *const *arguments) {
    return carry_out(&(struct job){.command = c, .text = text}, arguments);
}
