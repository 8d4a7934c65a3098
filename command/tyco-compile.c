/* The tyco-compile command. */
#include "command/native.h"
#include "command/options.h"
#include "command/steps.h"
#include "support/file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const struct usage usage = {
    FOR_COMPILER,
    .before = "Usage: tyco-compile [OPTION]... FILE\n"
              "Check a program and compile it to a .tyb file for tyco-machine.\n"
              "FILE may be - for standard input.\n",
    .after = "Exit status: 0 accepted, 1 rejected, 2 wrong usage or a file that can't be used.\n"
             "See tyco-compile(1), and tyco(7), pict(7) and abcl(7) for the languages.\n",
    .column = 23,
};

static void add_default_output(const struct command *c, struct buffer *output, const char *source) {
    const char *suffix = c->emit_c ? ".c" : c->native ? "" : ".tyb";
    if (strcmp(source, "-") == 0) {
        buffer_format(output, "a%s", *suffix ? suffix : ".out");
        return;
    }
    const char *base = file_base_name(source), *dot = strrchr(base, '.');
    buffer_add(output, source, dot && dot > base ? (size_t)(dot - source) : strlen(source));
    buffer_add_text(output, suffix);
    if (strcmp(output->bytes, "-") == 0) { /* not standard output */
        buffer_truncate(output, 0);
        buffer_add_text(output, "./-");
    }
}

static bool write_output(void *output, const char *bytes, size_t length) {
    if (strcmp(output, "-") != 0)
        return file_replace(output, bytes, length);
    fwrite(bytes, 1, length, stdout); /* the stream is checked at exit */
    return true;
}

static int save_code(const struct command *c, char *output) {
    tyco_status saved = tyco_save(c->tyco, c->code, write_output, output);
    return saved == TYCO_REFUSED
               ? command_trouble(c, "cannot write %s: %s", output, tyco_error(c->tyco))
               : command_status(c, saved);
}

static int judge_writing(const struct command *c, const char *output, bool written) {
    return written ? STATUS_OK : command_trouble(c, "cannot write %s: %s", output, strerror(errno));
}

static int save_executable(const struct command *c, const struct buffer *text, char *output) {
    struct buffer file = {0};
    int status = native_build(c, text, &file);
    if (status == STATUS_OK)
        status = judge_writing(c, output,
                               strcmp(output, "-") == 0
                                   ? write_output(output, file.bytes, file.length)
                                   : file_replace_executable(output, file.bytes, file.length));
    buffer_free(&file);
    return status;
}

static int spare_inputs(const struct command *c, const char *source, const char *output) {
    return strcmp(output, "-") == 0 ? STATUS_OK
                                    : step_spare_inputs(c, source, output, "output with -o");
}

static int compile(struct command *c, const char *source, char *output) {
    if (c->only_checks)
        return step_compile(c, source);
    struct buffer text = {0};
    int status =
        c->native || c->emit_c ? step_translate(c, source, &text) : step_compile(c, source);
    if (status == STATUS_OK) /* only here are the imports known */
        status = spare_inputs(c, source, output);
    if (status == STATUS_OK)
        status = c->emit_c ? judge_writing(c, output, write_output(output, text.bytes, text.length))
                 : c->native ? save_executable(c, &text, output)
                             : save_code(c, output);
    buffer_free(&text);
    return status;
}

static int run(struct command *c, int argc, char **argv) {
    int status;
    if (!options_read(c, &usage, argc, argv, &status))
        return status;
    if (optind + 1 != argc)
        return command_misuse(c, optind == argc ? "no source file" : "more than one source file");
    struct buffer beside = {0};
    add_default_output(c, &beside, argv[optind]);
    status = compile(c, argv[optind], c->output ? (char *)c->output : beside.bytes);
    buffer_free(&beside);
    return status;
}

int main(int argc, char **argv) {
    return command_main("tyco-compile", run, argc, argv);
}
