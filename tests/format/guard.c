/* Usage: tyco-misformat SOURCE OUTPUT
 *
 * Calls tyco_format with a formatter that always gives OUTPUT. This format_file stands in for the
 * real one, which the linker then leaves in its archive. */
#include "api/tyco.h"
#include "format/format.h"

#include <stdio.h>
#include <string.h>

/* The file's name carries the text to give. */
bool format_file(struct session *session, const struct tyco_file *file, struct buffer *out) {
    (void)session;
    buffer_add_text(out, file->source->name);
    return true;
}

static bool print(void *stream, const char *bytes, size_t length) {
    return fwrite(bytes, 1, length, stream) == length;
}

int main(int argc, char **argv) {
    tyco *t = argc == 3 ? tyco_new() : NULL;
    if (!t)
        return 2;
    tyco_status status = tyco_format(t, argv[2], argv[1], strlen(argv[1]), print, stdout);
    fputs(tyco_error(t), stderr);
    tyco_free(t);
    return status != TYCO_OK;
}
