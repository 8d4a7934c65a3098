/* Writes the whole C file: prototypes, the array of code, the functions, and the program's data. */
#include "compiler/native/native.h"

#include "bytecode/tyb.h"
#include "compiler/native/writer.h"

enum { NUMBERS_PER_LINE = 20 };

typedef void function_writer(struct writer *w, uint32_t start);

static void each_function(struct writer blank, const struct plan *plan, function_writer *write) {
    for (uint32_t i = 0; i < plan->program->procedures.count; i++) {
        const struct unit u = blank.u = plan_unit(plan, i);
        struct writer w = blank;
        write(&w, 0);
        for (uint32_t at = 0; at < plan->program->procedures.items[i].count; at++) {
            if (at ? !u.facts[at].called : u.plan->reply == NO_REGISTER)
                continue;
            w = blank;
            w.kind = at ? FUNCTION_METHOD : FUNCTION_CALL;
            write(&w, at);
        }
    }
}

static void declare_function(struct writer *w, uint32_t start) {
    write_prototype(w, start);
    buffer_add_text(w->c, " MAYBE_UNUSED;\n");
}

static void add_number(struct buffer *c, size_t index, uint32_t number) {
    buffer_format(c, "%s%u,", index % NUMBERS_PER_LINE ? " " : "\n    ", number);
}

static void write_data(struct buffer *c, const struct plan *plan, const struct layout *layout) {
    struct buffer file = {0};
    tyb_write(plan->program, &file);
    buffer_add_text(c, "static const char tyb[] = \"");
    for (size_t i = 0; i < file.length; i++)
        buffer_format(c, "%s\\%o", i % NUMBERS_PER_LINE ? "" : "\"\n    \"",
                      (unsigned char)file.bytes[i]);
    buffer_add_text(c, "\";\n\nstatic const uint32_t origins[] = {");
    for (size_t i = 0; i < layout->origins.count; i++)
        add_number(c, i, layout->origins.items[i]);
    buffer_add_text(c, "\n};\n\nstatic const int32_t constructors[] = {");
    for (size_t i = 0; i < layout->values.count; i++)
        add_number(c, i, layout->values.items[i]);
    buffer_format(c,
                  "\n    0 /* since no array may be empty */\n};\n\n"
                  "static const struct native_program program = {\n"
                  "    tyb, sizeof tyb - 1, code, COUNT_OF(code), origins,\n"
                  "    &code[%u], FRAME_HEADER(%u), %zu,\n"
                  "    constructors, COUNT_OF(constructors) - 1};\n\n"
                  "int main(int argc, char **argv) {\n"
                  "    return native_main(&program, argc, argv);\n"
                  "}\n",
                  layout->entries[0], plan->procedures->frame_words,
                  plan->program->instructions.count);
    buffer_free(&file);
}

void native_write(const struct program *program, const struct sources *sources, struct buffer *c) {
    struct plan plan;
    struct layout layout;
    struct excerpts excerpts = {.program = program, .sources = sources};
    plan_program(program, &plan);
    layout_program(&plan, &layout);
    uint32_t spare = labels_spare_words(program);
    struct writer blank = {.c = c, .layout = &layout, .excerpts = &excerpts};
    buffer_add_text(c, "/* Written by the TyCO compiler. tyco-compile(1) says how to build it. */\n"
                       "#include \"machine/native/native.h\"\n\n");
    each_function(blank, &plan, declare_function);
    buffer_format(c, "\nstatic %sunion code code[%zu] = {\n%s};\n\n", spare ? "" : "const ",
                  program->instructions.count + layout.origins.count + spare, layout.words.bytes);
    each_function(blank, &plan, write_function);
    write_data(c, &plan, &layout);
    excerpts_free(&excerpts);
    layout_free(&layout);
    plan_free(&plan);
}
