#include "compiler/released.h"

#include "support/file.h"
#include "support/limits.h"

#include <string.h>

static bool read_file(const struct search_path *path, const char *name, const char *suffix,
                      struct buffer *text) {
    struct buffer file = {0};
    buffer_format(&file, "%s/released/%s%s", path->folders[path->count - 1], name, suffix);
    bool found;
    if (path->library.find) {
        size_t length = 0;
        const char *bytes = path->library.find(path->library.context, file.bytes, &length);
        found = bytes != NULL;
        buffer_add(text, found ? bytes : "", length);
    } else {
        found = file_read(file.bytes, LIMIT_SOURCE_BYTES, text);
    }
    buffer_free(&file);
    return found;
}

bool released_read(const struct search_path *path, const char *module, struct buffer *text) {
    return read_file(path, module, ".frozen", text);
}

/* Whether the list has a line for the definition, or if that is NULL, for the whole module. */
static bool lists(const struct buffer *list, const struct source *module,
                  const struct symbol *definition) {
    if (!module->library)
        return false;
    struct buffer line = {0};
    buffer_format(&line, "\n%s%s%s\n", file_base_name(module->name), definition ? " " : "",
                  definition ? definition->text : "");
    bool found = strstr(buffer_text(list), line.bytes) != NULL;
    buffer_free(&line);
    return found;
}

static bool makes_data(const struct ir_program *ir) {
    ir_arm_list arms = {0};
    bool found = false;
    for (size_t i = 0; !found && i < ir->definitions.count; i++) {
        ir_arms(&ir->definitions.items[i]->body, &arms);
        VECTOR_EACH (arm, &arms)
            IR_EACH (statement, *arm)
                found |= statement->kind == IR_DATA;
    }
    VECTOR_FREE(&arms);
    return found;
}

bool released_differs(const struct search_path *path, const struct ir_program *ir) {
    const struct sources *sources = &ir->session->sources;
    struct buffer list = {0};
    bool differs = makes_data(ir);
    if (!differs && sources->files.count > 1 && read_file(path, "superseded", "", &list)) {
        VECTOR_EACH (source, &sources->files)
            differs |= lists(&list, *source, NULL);
        for (size_t i = 0; !differs && i < ir->definitions.count; i++) {
            const struct ir_definition *d = ir->definitions.items[i];
            differs = d->name &&
                      lists(&list, sources_locate(sources, d->body.span.start).source, d->name);
        }
    }
    buffer_free(&list);
    return differs;
}
