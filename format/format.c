#include "format/format.h"

bool format_file(struct session *session, const struct tyco_file *file, struct buffer *out) {
    (void)session;
    buffer_add(out, file->source->text, file->source->length);
    return true;
}
