/* The protocol's life cycle, and the choice of a handler for each message. An edit only marks
 * documents as stale. They are checked once no input waits, so a burst of edits costs one check. */
#include "lsp/server.h"

#include "lsp/diagnostics.h"
#include "lsp/fixes.h"
#include "lsp/folders.h"
#include "lsp/formatting.h"
#include "lsp/hints.h"
#include "lsp/json.h"
#include "lsp/references.h"

#include <string.h>

enum phase { STARTING, SERVING, SHUT_DOWN };
enum { WARNING = 2 }; /* the type of a message */

struct server {
    struct transport transport;
    struct workspace workspace;
    json_t *capabilities; /* the editor's */
    enum phase phase;
    bool exits;
};

static const struct question {
    const char *method;
    json_t *(*answer)(struct request *r);
    bool has_position, spans_documents, needs_names;
} questions[] = {
    {"textDocument/hover", answer_hover, true, false, true},
    {"textDocument/definition", answer_definition, true, false, true},
    {"textDocument/completion", answer_completion, true, false, true},
    {"textDocument/documentSymbol", answer_outline, false, false, true},
    {"textDocument/formatting", answer_formatting, false, false, false},
    {"textDocument/signatureHelp", answer_signature, true, false, false},
    {"textDocument/inlayHint", answer_hints, false, false, false},
    {"textDocument/codeAction", answer_code_action, false, false, false},
    {"textDocument/references", answer_references, true, true, true},
    {"textDocument/prepareRename", answer_prepare_rename, true, true, true},
    {"textDocument/rename", answer_rename, true, true, true},
};

static const struct notice {
    const char *method;
    bool (*apply)(struct workspace *w, const json_t *params);
} notices[] = {
    {"textDocument/didOpen", workspace_open},
    {"textDocument/didChange", workspace_change},
    {"textDocument/didSave", workspace_save},
    {"textDocument/didClose", workspace_close},
    {"workspace/didChangeWatchedFiles", workspace_change_on_disk},
};

static json_t *list_capabilities(const struct server *s) {
    enum { INCREMENTAL = 2 };
    bool prepares = json_is_true(member_at(s->capabilities, "textDocument.rename.prepareSupport"));
    json_t *all = json_pack("{ss s{sb si sb} s{s[ss]}}", "positionEncoding",
                            s->workspace.counts_bytes ? "utf-8" : "utf-16", "textDocumentSync",
                            "openClose", true, "change", INCREMENTAL, "save", true,
                            "completionProvider", "triggerCharacters", "!", ".");
    json_object_set_new(all, "codeActionProvider",
                        json_pack("{s[s]}", "codeActionKinds", "quickfix"));
    json_object_set_new(all, "hoverProvider", json_true());
    json_object_set_new(all, "documentFormattingProvider", json_true());
    json_object_set_new(all, "inlayHintProvider", json_true());
    json_object_set_new(
        all, "signatureHelpProvider",
        json_pack("{s[ss] s[s]}", "triggerCharacters", "[", ",", "retriggerCharacters", "]"));
    json_object_set_new(all, "definitionProvider", json_true());
    json_object_set_new(all, "referencesProvider", json_true());
    json_object_set_new(all, "documentSymbolProvider", json_true());
    json_object_set_new(all, "renameProvider",
                        prepares ? json_pack("{sb}", "prepareProvider", true) : json_true());
    return all;
}

static bool offers_encoding(const struct server *s, const char *name) {
    const json_t *offered = member_at(s->capabilities, "general.positionEncodings");
    for (size_t i = 0; i < json_array_size(offered); i++) {
        const char *one = json_string_value(json_array_get(offered, i));
        if (one && strcmp(one, name) == 0)
            return true;
    }
    return false;
}

static json_t *initialize(struct server *s, struct request *r) {
    if (s->phase != STARTING)
        return request_fail(r, INVALID_REQUEST, "the server is already initialized");
    if (!json_is_object(r->params))
        return request_fail(r, INVALID_PARAMS, "the params must be an object");
    s->capabilities = json_incref(json_object_get(r->params, "capabilities"));
    s->workspace.counts_bytes = offers_encoding(s, "utf-8") && !offers_encoding(s, "utf-16");
    s->workspace.folders = folders_named(r->params);
    transport_watch(&s->transport, json_integer_value(json_object_get(r->params, "processId")));
    s->phase = SERVING;
    return json_pack("{so s{ss ss}}", "capabilities", list_capabilities(s), "serverInfo", "name",
                     "tyco-lsp", "version", tyco_version());
}

/* Asks to be told when an import that is not open changes on disk. */
static void watch_files(struct server *s) {
    if (!json_is_true(
            member_at(s->capabilities, "workspace.didChangeWatchedFiles.dynamicRegistration")))
        return;
    json_t *watch =
        json_pack("{ss ss s{s[{ss}]}}", "id", "files", "method", "workspace/didChangeWatchedFiles",
                  "registerOptions", "watchers", "globPattern", "**/*.{tyco,pi,abcl}");
    transport_send(&s->transport,
                   json_pack("{si ss s{s[o]}}", "id", 1, "method", "client/registerCapability",
                             "params", "registrations", watch));
}

static json_t *shut_down(struct server *s) {
    diagnostics_refresh(&s->workspace, &s->transport);
    s->phase = SHUT_DOWN;
    return NULL;
}

static json_t *ask_about(struct server *s, struct request *r, const struct question *question,
                         const struct document *d) {
    struct point point = {0};
    if (question->has_position && !point_from_json(json_object_get(r->params, "position"), &point))
        return request_fail(r, INVALID_PARAMS, "position must have a line and a character");
    if (question->spans_documents) /* checking tells who imports what */
        diagnostics_refresh(&s->workspace, &s->transport);
    r->analysis = (struct analysis){.workspace = &s->workspace, .document = d};
    if (question->needs_names)
        analysis_inspect(&r->analysis, question->has_position ? &point : NULL);
    json_t *result = question->answer(r);
    analysis_free(&r->analysis);
    if (r->warning)
        transport_notify(&s->transport, "window/showMessage",
                         json_pack("{si ss}", "type", WARNING, "message", r->warning));
    return result;
}

/* A file may be open under another URI, and then the editor's text is the one that counts. */
static json_t *ask(struct server *s, struct request *r, const struct question *question) {
    const char *uri = string_at(r->params, "textDocument.uri");
    const struct document *open = workspace_by_uri(&s->workspace, uri);
    if (open)
        return ask_about(s, r, question, open);
    struct document *closed = uri ? document_read(uri) : NULL;
    if (!closed)
        return request_fail(
            r, INVALID_PARAMS,
            "textDocument.uri names no open document, and no file that can be read");
    closed->text.counts_bytes = s->workspace.counts_bytes;
    open = workspace_by_identity(&s->workspace, closed->identity);
    json_t *result = ask_about(s, r, question, open ? open : closed);
    document_free(closed);
    return result;
}

static json_t *answer(struct server *s, struct request *r, const char *method) {
    if (s->phase == SHUT_DOWN)
        return request_fail(r, INVALID_REQUEST, "the server has shut down");
    if (strcmp(method, "initialize") == 0)
        return initialize(s, r);
    if (s->phase == STARTING)
        return request_fail(r, SERVER_NOT_INITIALIZED, "the first request must be initialize");
    if (strcmp(method, "shutdown") == 0)
        return shut_down(s);
    for (size_t i = 0; i < COUNT_OF(questions); i++)
        if (strcmp(method, questions[i].method) == 0)
            return ask(s, r, &questions[i]);
    return request_fail(r, METHOD_NOT_FOUND, "unknown method '%s'", method);
}

/* A notification gets no reply, so the editor's log is the only place for a complaint. */
static void log_ignored(struct server *s, const char *method) {
    transport_notify(&s->transport, "window/logMessage",
                     json_pack("{si ss+}", "type", WARNING, "message", method,
                               " is ignored: it is malformed, or its document is not open"));
}

static void hear(struct server *s, const char *method, const json_t *params) {
    s->exits = strcmp(method, "exit") == 0;
    if (s->phase != SERVING)
        return;
    if (strcmp(method, "initialized") == 0)
        watch_files(s);
    for (size_t i = 0; i < COUNT_OF(notices); i++)
        if (strcmp(method, notices[i].method) == 0 && !notices[i].apply(&s->workspace, params))
            log_ignored(s, method);
}

static bool is_reply(const json_t *message) {
    return !json_object_get(message, "method") &&
           (json_object_get(message, "result") || json_object_get(message, "error"));
}

static void handle(struct server *s, const json_t *message, const char *fault) {
    const char *method = string_at(message, "method");
    json_t *id = json_object_get(message, "id"), *result = NULL;
    struct request r = {.params = json_object_get(message, "params"),
                        .capabilities = s->capabilities};
    bool has_id = json_is_number(id) || json_is_string(id);
    if (is_reply(message))
        return;
    if (method && !id) {
        hear(s, method, r.params);
        return;
    }
    if (!message)
        request_fail(&r, PARSE_ERROR, "%s", fault);
    else if (!method || !has_id)
        request_fail(&r, INVALID_REQUEST, "a request needs a method, and a number or string as id");
    else
        result = answer(s, &r, method);
    transport_reply(&s->transport, has_id ? s->transport.id.bytes : "null",
                    r.error ? "error" : "result", r.error ? r.error : result);
}

/* Returns false at the end of the input. */
static bool step(struct server *s) {
    json_t *message;
    json_error_t fault;
    if (transport_take(&s->transport, &message, &fault)) {
        handle(s, message, fault.text);
        json_decref(message);
        return true;
    }
    if (!transport_is_ready(&s->transport))
        diagnostics_refresh(&s->workspace, &s->transport);
    return !s->transport.broken && transport_read(&s->transport);
}

bool server_run(const struct server_options *options) {
    struct server s = {.transport = {.input = options->input,
                                     .output = options->output,
                                     .editor = options->editor},
                       .workspace = {.options = options, .unpublished = json_object()}};
    while (!s.exits && step(&s))
        continue;
    workspace_free(&s.workspace);
    buffer_free(&s.transport.arrived);
    buffer_free(&s.transport.id);
    json_decref(s.capabilities);
    return s.phase == SHUT_DOWN;
}
