/* Formatting a source. */
#include "format/format.h"
#include "api/handle.h"
#include "lexer/decode.h"
#include "parser/tyco/parse.h"

#include <errno.h>
#include <string.h>

struct formatting {
    const char *name, *bytes;
    size_t length;
    struct host_writer writer;
};

static const struct tyco_file *parse(struct session *session, const struct source *source) {
    struct tyco_program *program = tyco_program_new(session, source, (offer_list){0});
    const struct tyco_file *file =
        tyco_parse(session, program, source, tyco_is_library(session, source));
    return session->diagnostics.errors ? NULL : file;
}

static tyco_status format(tyco *t, void *context) {
    struct formatting *f = context;
    struct session session;
    struct buffer text = {0};
    session_init(&session, report_listener(t));
    const struct source *source = decode_source(&session, f->name, f->bytes, f->length);
    const struct tyco_file *file = source ? parse(&session, source) : NULL;
    if (!file || !format_file(&session, file, &text))
        return report_reject(t);
    struct sink host = handle_sink(&f->writer);
    return sink_write(&host, buffer_text(&text), text.length)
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
