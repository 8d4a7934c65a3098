#include "support/session.h"

void session_init(struct session *session, FILE *messages) {
    *session = (struct session){0};
    diagnostics_init(&session->diagnostics, &session->sources, messages);
}

void session_free(struct session *session) {
    arena_free(&session->arena);
    symbols_free(&session->symbols);
    sources_free(&session->sources);
}
