/* Starting the C compiler and linking cost more than a small program does. So many programs share
 * one file of C, in which macros give each its own names, and an argument picks the one to run. */
#include "tests/oracle/native.h"

#include "command/native.h"
#include "command/scratch.h"
#include "compiler/compile.h"
#include "support/file.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_OUTPUT = 1 << 20, HANG_SECONDS = 60 };

static bool is_name_byte(char byte) {
    return isalnum((unsigned char)byte) || byte == '_';
}

static bool starts_declaration(const char *line) {
    static const char *const words[] = {"static ", "extern ", "SHARED ", "IN_LANES "};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strncmp(line, words[i], strlen(words[i])) == 0)
            return true;
    return false;
}

/* Defines or undefines a macro for each name that the C declares. Each name has a line that starts
 * with a word for its linkage, and comes just before the first bracket, `=` or `;`. */
static void for_each_name(const char *c, bool define, uint64_t seed, struct buffer *all) {
    for (const char *at = c; (at = strchr(at, '\n')); at++) {
        if (!starts_declaration(at + 1))
            continue;
        const char *end = at + strcspn(at, "([=;");
        while (!is_name_byte(end[-1]))
            end--;
        const char *name = end;
        while (is_name_byte(name[-1]))
            name--;
        int length = (int)(end - name);
        if (define)
            buffer_format(all, "#define %.*s %.*s_of_%" PRIu64 "\n", length, name, length, name,
                          seed);
        else
            buffer_format(all, "#undef %.*s\n", length, name);
    }
}

/* The array named `code` gets a macro, which must not reach the tag of `union code`. */
static void add_without_tag(const char *c, struct buffer *all) {
    static const char tag[] = "union code";
    for (const char *at; (at = strstr(c, tag)); c = at + strlen(tag)) {
        buffer_add(all, c, (size_t)(at - c));
        buffer_add_text(all, "union_code");
    }
    buffer_add_text(all, c);
}

static void add_program(struct trial *trial, struct buffer *all) {
    struct sample sample;
    generate_sample(trial->seed, trial->dialect, &sample);
    struct buffer c = {0};
    struct compile_options options = {.path = {(const char *[]){SOURCE_LIBRARY}, .count = 1},
                                      .goal = COMPILE_C,
                                      .optimise = trial->seed % 5 != 0,
                                      .output = sink_to_buffer(&c)};
    struct program program = {0};
    if (!compile_bytes(&options, "sample.tyco", sample.source.bytes, sample.source.length,
                       &program)) {
        if (!sample.refusal)
            trial_fault(trial, "native", "a well-typed program was rejected");
        buffer_add_text(&c, "int main(int argc, char **argv) { return 2; }\n");
    }
    for_each_name(c.bytes, true, trial->seed, all);
    buffer_format(all, "#define main main_of_%" PRIu64 "\n", trial->seed);
    add_without_tag(c.bytes, all);
    buffer_add_text(all, "#undef main\n");
    for_each_name(c.bytes, false, trial->seed, all);
    buffer_free(&c);
    program_free(&program);
    generate_free(&sample);
}

static void add_main(uint64_t first, uint64_t end, struct buffer *all) {
    buffer_add_text(all, "int main(int argc, char **argv) {\n    switch (atoll(argv[1])) {\n");
    for (uint64_t seed = first; seed < end; seed++)
        buffer_format(all, "    case %" PRIu64 ": return main_of_%" PRIu64 "(argc, argv);\n", seed,
                      seed);
    buffer_add_text(all, "    }\n    return 2;\n}\n");
}

static _Noreturn void become(const struct trial *trial, const struct scratch *scratch,
                             const char *path, bool stress, FILE *output) {
    char seed[24];
    snprintf(seed, sizeof seed, "%" PRIu64, trial->seed);
    sigprocmask(SIG_SETMASK, &scratch->mask_before, NULL);
    lseek(fileno(trial->input), 0, SEEK_SET);
    dup2(fileno(trial->input), STDIN_FILENO);
    dup2(fileno(output), STDOUT_FILENO);
    dup2(fileno(trial->discard), STDERR_FILENO);
    setenv("TYCO_GC_STRESS", stress ? "1" : "", true);
    alarm(HANG_SECONDS);
    execl(path, path, seed, (char *)NULL);
    _exit(STATUS_TROUBLE);
}

/* A signal counts as it does in a shell. The outcome's output is in `text`. */
static struct outcome observe(const struct trial *trial, const struct scratch *scratch,
                              const char *path, bool stress, struct buffer *text) {
    FILE *output = tmpfile();
    pid_t child = output ? fork() : -1;
    if (child == 0)
        become(trial, scratch, path, stress, output);
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) < 0)
        exit(trouble(strerror(errno)));
    rewind(output);
    for (int byte; text->length < MOST_OUTPUT && (byte = getc(output)) != EOF;)
        buffer_add_byte(text, byte);
    fclose(output);
    return (struct outcome){buffer_text(text),
                            WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status), ""};
}

static void try_program(struct trial *trial, const struct scratch *scratch, const char *path) {
    static const char *const ways[] = {"native", "native, collecting at every chance"};
    struct sample sample;
    trial_begin(trial, &sample);
    struct buffer texts[COUNT_OF(ways)] = {0};
    struct outcome runs[COUNT_OF(ways)];
    for (size_t i = 0; !sample.refusal && i < COUNT_OF(ways); i++)
        runs[i] = observe(trial, scratch, path, i == 1, &texts[i]);
    if (!sample.refusal)
        trial_judge(trial, &sample, runs, ways, COUNT_OF(ways));
    for (size_t i = 0; i < COUNT_OF(ways); i++)
        buffer_free(&texts[i]);
    generate_free(&sample);
}

static void try_programs(struct trial *trial, uint64_t end, const struct buffer *executable) {
    struct scratch scratch;
    if (!scratch_open(&scratch))
        exit(trouble(strerror(errno)));
    struct buffer path = {0};
    buffer_format(&path, "%s/samples", scratch.folder);
    if (!file_replace_executable(path.bytes, executable->bytes, executable->length))
        trial_fault(trial, path.bytes, strerror(errno));
    else
        for (; trial->seed < end; trial->seed++)
            try_program(trial, &scratch, path.bytes);
    buffer_free(&path);
    scratch_close(&scratch);
}

void native_try(struct trial *trial, uint64_t end, const char *command) {
    uint64_t first = trial->seed;
    struct buffer all = {0}, executable = {0};
    /* The header comes first, so that no macro renames what it declares. */
    buffer_add_text(&all, "#include \"machine/native/native.h\"\n#include <stdlib.h>\n"
                          "typedef union code union_code;\n");
    for (; trial->seed < end; trial->seed++)
        add_program(trial, &all);
    add_main(first, end, &all);
    trial->seed = first;
    if (native_build(&(struct command){.name = "tyco-oracle", .path = command}, &all,
                     &executable) == STATUS_OK)
        try_programs(trial, end, &executable);
    else
        trial_fault(trial, "native",
                    "the C of this seed and the rest of its batch does not compile");
    trial->seed = end;
    buffer_free(&executable);
    buffer_free(&all);
}
