/* Writes the whole C file: prototypes, the program's data with the array of code, and the
 * functions. A long file is marked out in pieces (support/pieces.h). */
#include "compiler/native/native.h"

#include "bytecode/tyb.h"
#include "compiler/native/heat.h"
#include "compiler/native/writer.h"
#include "support/pieces.h"

enum {
    NUMBERS_PER_LINE = 20,
    PIECE_BYTES = 64 << 10, /* of hot functions, which take about half a second */
    COLD_PIECE_BYTES = 2 * PIECE_BYTES,
    MOST_PIECES = 12, /* of each sort, since every piece reads all the prototypes */
};

/* The text of some functions, and where each of them ends. */
struct functions {
    struct buffer text;
    VECTOR(size_t) ends;
};

struct file {
    struct writer blank;
    struct buffer *c; /* takes the prototypes at once */
    struct functions copied_in, hot, cold;
};

static void add_function(struct file *f, enum heat heat, enum function_kind kind, uint32_t start) {
    struct writer w = f->blank;
    w.kind = kind;
    w.cold = heat < (kind == FUNCTION_RUN ? HEAT_ALL : HEAT_CALLS);
    w.c = f->c;
    write_prototype(&w, start);
    buffer_add_text(f->c, " MAYBE_UNUSED;\n");
    struct functions *to = is_copied_in(&w, start) ? &f->copied_in : w.cold ? &f->cold : &f->hot;
    w.c = &to->text;
    write_function(&w, start);
    VECTOR_PUSH(&to->ends, to->text.length);
}

static void add_functions(struct file *f, const struct plan *plan) {
    enum heat *heat = heat_find(plan);
    for (uint32_t i = 0; i < plan->program->procedures.count; i++) {
        const struct unit u = f->blank.u = plan_unit(plan, i);
        add_function(f, heat[i], FUNCTION_RUN, 0);
        if (u.plan->reply != NO_REGISTER)
            add_function(f, heat[i], FUNCTION_CALL, 0);
        for (uint32_t at = 1; at < u.procedure->count; at++)
            if (u.facts[at].called || u.facts[at].told)
                add_function(f, heat[i], FUNCTION_METHOD, at);
    }
    memory_free(heat);
}

/* Adds the functions in so many pieces of about one length, with the mark between them, and frees
 * them. */
static void add_pieces(struct buffer *c, struct functions *functions, size_t pieces,
                       const char *mark) {
    size_t share = functions->text.length / (pieces < MOST_PIECES ? pieces : MOST_PIECES) + 1;
    for (size_t i = 0, from = 0, piece = 0; i < functions->ends.count; i++) {
        size_t to = functions->ends.items[i], middle = from + (to - from) / 2;
        if (i > 0 && middle / share > piece)
            buffer_add_text(c, mark);
        piece = middle / share;
        buffer_add(c, functions->text.bytes + from, to - from);
        from = to;
    }
    buffer_free(&functions->text);
    VECTOR_FREE(&functions->ends);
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
                  "    constructors, COUNT_OF(constructors) - 1, &native_unwinder};\n\n"
                  "int main(int argc, char **argv) {\n"
                  "    return native_main(&program, argc, argv);\n"
                  "}\n\n",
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
    size_t words = program->instructions.count + layout.origins.count + spare;
    struct file f = {.blank = {.layout = &layout, .excerpts = &excerpts}, .c = c};
    buffer_add_text(c, PIECES_BANNER "#include \"machine/native/native.h\"\n\n");
    add_functions(&f, &plan);
    buffer_format(c, "\nextern %sunion code code[%zu] HIDDEN;\n\n", spare ? "" : "const ", words);
    add_pieces(c, &f.copied_in, 1, "");
    size_t hot = f.hot.text.length, cold = f.cold.text.length;
    bool cuts = cold > 0 || hot > PIECE_BYTES;
    buffer_format(c, "%s%sunion code code[%zu] = {\n%s};\n\n", cuts ? PIECE_MARK_HOT : "",
                  spare ? "" : "const ", words, layout.words.bytes);
    write_data(c, &plan, &layout);
    add_pieces(c, &f.hot, hot / PIECE_BYTES + 1, PIECE_MARK_HOT);
    buffer_add_text(c, cold > 0 ? PIECE_MARK_COLD : "");
    add_pieces(c, &f.cold, cold / COLD_PIECE_BYTES + 1, PIECE_MARK_COLD);
    excerpts_free(&excerpts);
    layout_free(&layout);
    plan_free(&plan);
}
