/* Writes definitions as TyCO, and notes where each node that can fail has come to stand. */
#include "tests/oracle/loops/model.h"

#include <inttypes.h>
#include <math.h>

#define SPELLING_OF(name, spelling) spelling,

struct page {
    struct buffer *text;
    size_t read, line_start;
    int line;
};

static void locate(struct page *page, struct node *node) {
    for (; page->read < page->text->length; page->read++)
        if (page->text->bytes[page->read] == '\n') {
            page->line++;
            page->line_start = page->read + 1;
        }
    node->line = page->line;
    node->column = (int)(page->read - page->line_start) + 1;
}

static void show_constant(const struct node *node, struct buffer *text) {
    if (node->genus == G_INTEGER)
        buffer_format(text, "%" PRId64, node->constant.integer);
    else if (isnan(node->constant.real))
        buffer_add_text(text, "(0.0 / 0.0)");
    else if (isinf(node->constant.real))
        buffer_format(text, "(%s1.0 / 0.0)", node->constant.real < 0 ? "-" : "");
    else
        buffer_format(text, "%.16e", node->constant.real);
}

static void show(struct page *page, struct node *node) {
    static const char *const spellings[] = {OPERATIONS(SPELLING_OF)};
    struct node **operand = node->operands;
    if (node->operation == DO_CONSTANT)
        show_constant(node, page->text);
    for (const char *at = spellings[node->operation]; *at; at++)
        if (*at == '$')
            show(page, *operand++);
        else if (*at == '#')
            buffer_format(page->text, "v%d", node->variable);
        else if (*at == '&')
            buffer_format(page->text, "D%d", node->routine->number);
        else if (*at == '@')
            locate(page, node);
        else if (*at == '*' && at[-1] == '[')
            for (; *operand; operand++) {
                buffer_add_text(page->text, operand == node->operands ? "" : ", ");
                show(page, *operand);
            }
        else
            buffer_add_byte(page->text, *at);
}

/* Floats are annotated, since an operator takes integers where nothing says otherwise. */
void routine_show(const struct routine *routine, struct buffer *text) {
    buffer_format(text, "def D%d(", routine->number);
    for (int i = 0; i < routine->count; i++) {
        enum genus genus = routine->parameters[i];
        buffer_format(text, "%sv%d%s", i ? ", " : "", i,
                      genus == G_FLOAT    ? ": float"
                      : genus == G_FLOATS ? ": array(float)"
                                          : "");
    }
    buffer_add_text(text, ") =>\n  ");
    show(&(struct page){.text = text, .line = 1}, routine->body);
    buffer_add_byte(text, '\n');
}
