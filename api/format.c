/* Formatting a source: from its bytes to a tree, and from the formatter's text back to bytes that
 * are saved in the same way and are known to mean the same. */
#include "format/format.h"
#include "api/alike.h"
#include "api/handle.h"
#include "lexer/decode.h"
#include "lexer/encode.h"
#include "parser/tyco/parse.h"
#include "support/limits.h"

#include <errno.h>
#include <string.h>

struct formatting {
    const char *name, *bytes;
    size_t length;
    struct host_writer writer;
};

static bool verify(struct session *session, const struct tyco_file *old, bool is_library,
                   const struct buffer *result) {
    struct span where = {old->source->base, old->source->base};
    if (result->length > LIMIT_SOURCE_BYTES) {
        diagnostic_error(&session->diagnostics, where,
                         "once formatted, the source would be larger than the limit of %d MiB",
                         LIMIT_SOURCE_BYTES >> 20);
        return false;
    }
    struct session second;
    session_init(&second, (struct listener){0});
    const struct source *source = decode_source(&second, "", buffer_text(result), result->length);
    const struct tyco_file *new = source ? tyco_parse_as(&second, source, is_library) : NULL;
    bool alike = new &&files_are_alike(&second, old, new, &where);
    session_free(&second);
    if (!alike)
        diagnostic_error(&session->diagnostics, where,
                         "formatting would change the program, so it is left as it is; "
                         "this is a fault in the formatter");
    return alike;
}

static tyco_status format(tyco *t, void *context) {
    struct formatting *f = context;
    const struct language *language =
        t->settings.language ? t->settings.language : language_of(f->name, !t->importer);
    if (language != &tyco_language)
        return handle_fail(t, TYCO_REFUSED, "only TyCO can be formatted, but %s is read as %s",
                           f->name, language->name);
    struct session session;
    struct buffer text = {0}, result = {0};
    bool is_library = false;
    session_init(&session, report_listener(t));
    const struct source *source = decode_source(&session, f->name, f->bytes, f->length);
    const struct tyco_file *file = source ? tyco_parse_either(&session, source, &is_library) : NULL;
    struct saved_form form;
    if (!file || !saved_form_of(&session, source, f->bytes, f->length, &form) ||
        !format_file(&session, file, &text))
        return report_reject(t);
    encode_source(&form, &text, &result);
    if (!verify(&session, file, is_library, &result))
        return report_reject(t);
    struct sink host = handle_sink(&f->writer);
    return sink_write(&host, buffer_text(&result), result.length)
               ? TYCO_OK
               : handle_fail(t, TYCO_REFUSED, "%s", strerror(errno));
}

tyco_status tyco_format(tyco *t, const char *name, const char *source, size_t length,
                        tyco_writer *writer, void *context) {
    if (handle_is_busy(t))
        return TYCO_REFUSED;
    report_clear(t);
    struct memory_pool pool = {0};
    struct formatting f = {name, length ? source : "", length, {t, writer, context}};
    tyco_status status = handle_call(t, &pool, format, &f);
    memory_release(&pool);
    return status;
}
