/* What stands behind the opaque types of tyco.h.
 *
 * Running out of memory abandons a call half way, so things that end together share a pool, which
 * can be released whatever state they are in: the settings, the report of one compilation, one
 * program, and one run. */
#ifndef API_HANDLE_H
#define API_HANDLE_H

#include "api/settings.h"
#include "api/tyco.h"
#include "verify/simulate/simulation.h"

#include <locale.h>

struct tyco_code {
    struct memory_pool pool;
    struct program program;
    const char *name;
    const char *test; /* the setting that it was compiled with, or NULL */
    bool loaded;      /* from a .tyb file, so no setting of the compiler has shaped it */
};

struct host_writer {
    tyco *t;
    tyco_writer *write;
    void *context;
};

/* What the last compilation has left for the host to read. */
struct report {
    struct memory_pool pool;
    struct arena arena;
    VECTOR(tyco_diagnostic) diagnostics;
    VECTOR(const char *) imports;
    tyco_name *names, *here;
    size_t name_count;
    VECTOR(tyco_name) completions;
    tyco_signature *signature;
    VECTOR(tyco_hint) hints;
};

enum { NO_EXIT_STATUS = -1 };

struct signal_source {
    tyco_signal_source *open;
    void *context;
};

struct run {
    struct system system; /* the real one, with the host's signals */
    struct signal_source signals;
    struct memory_pool pool;
    struct arena arena;      /* the arguments */
    struct arena replies;    /* the strings of the host's last reply */
    struct machine *machine; /* NULL before the start and after the end */
    struct watch_options watch;
    struct program specification;             /* for the setting `refines` */
    struct watch_options specification_watch; /* likewise */
    struct simulation simulation; /* its `program` is NULL unless one is yet to be run */
    int exit_status;
};

struct tyco {
    struct memory_pool pool;
    struct settings settings;
    offer_list offers;
    struct host_writer output, messages;
    tyco_reader *reader;
    tyco_importer *importer;
    tyco_listener *listener;
    void *reader_context, *importer_context, *listener_context;
    tyco_witness *witness;
    void *witness_context;
    struct report report;
    struct signal_source signals;
    struct run run;
    const char *error;
    struct buffer complaint; /* holds the error, unless that is a constant */
    bool busy;               /* in a call, so only a callback could make another */
    /* Numbers are read and written alike in every host, but callbacks get the host's locale. */
    locale_t plain_locale, host_locale;
};

typedef tyco_status handle_work(tyco *t, void *context);

/* Does the work of a public function, allocating from the pool. */
tyco_status handle_call(tyco *t, struct memory_pool *pool, handle_work *work, void *context);

/* If so, it also sets the error. */
bool handle_is_busy(tyco *t);

/* Within a call, does some work that allocates from another pool. */
void handle_allocate_in(struct memory_pool *pool, void (*work)(void *context), void *context);

/* Sets the error, and returns `status`. */
tyco_status handle_fail(tyco *t, tyco_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

const char *handle_copy(struct arena *arena, const char *text);
struct sink handle_sink(struct host_writer *writer);

/* A call that reads a source clears the report, has the listener fill it, and fails with its first
 * error if there is one. */
void report_clear(tyco *t);
struct listener report_listener(tyco *t);
tyco_status report_reject(tyco *t);

/* Within a call, compiles or loads the file that the setting `refines` names. */
tyco_status code_read_specification(tyco *t, struct program *program);

/* Compiles or loads a file for Boot, as in struct code_source. `handle` is a tyco. */
enum finding code_find(void *handle, const char *path, struct program *program,
                       struct buffer *why_not);

/* Frees the machine, if there is one. */
void run_discard(struct run *run);

/* Tells the host's listener a step of a replay. `handle` is a tyco. */
bool steps_tell(void *handle, const struct scene *scene);

/* Tells the host's witness an event of a simulation. `handle` is a tyco. */
void events_tell(void *handle, const struct news *news);

/* Hands a message to the host's handler. `handle` is a tyco. */
void offer_answer(void *handle, struct host_call *call);

#endif
