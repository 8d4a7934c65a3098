/* libtyco compiles and runs TyCO, Pict and ABCL/ST programs inside another program, the host.
 * tyco(3) is the manual. Later versions only add to this file. */
#ifndef TYCO_H
#define TYCO_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

/* Settings, callbacks and one machine. It serves one thread at a time. */
typedef struct tyco tyco;

/* A compiled program. It never changes, so machines on any threads may share it. */
typedef struct tyco_code tyco_code;

/* A message to one of the host's objects, while it is being answered. */
typedef struct tyco_request tyco_request;

typedef enum tyco_status {
    TYCO_OK = 0,
    TYCO_PAUSED = 1,  /* the steps are used up, and the program can go on */
    TYCO_WAITING = 2, /* the time is up, and the program waits for input, a timer or a socket */
    TYCO_FAILED = 3,  /* the program is rejected, or has stopped with a run-time error */
    TYCO_REFUSED = 4, /* a setting, a file or the call itself is wrong */
    TYCO_NO_MEMORY = 5
} tyco_status;

const char *tyco_version(void);

/* Returns NULL if there is no memory. */
tyco *tyco_new(void);
void tyco_free(tyco *t);

/* Why the last call that returned a status has failed; "" if it has not. */
const char *tyco_error(const tyco *t);

/* Settings are named like the commands' long options. A switch takes "yes", "no", or NULL for yes.
 * tyco_validate checks that they go together. */
tyco_status tyco_set(tyco *t, const char *name, const char *value);
tyco_status tyco_validate(tyco *t);

/* Returns false, with errno set, if the bytes are lost. */
typedef bool tyco_writer(void *context, const char *bytes, size_t length);

/* Returns how many bytes it has stored, 0 at the end of the input, or -1 with errno set:
 * EAGAIN if there are none yet. */
typedef ptrdiff_t tyco_reader(void *context, char *bytes, size_t size);

/* Returns the file's bytes, which must last until its next call, or NULL if there is none such. */
typedef const char *tyco_importer(void *context, const char *path, size_t *length);

/* Without these, output and messages are dropped, input is empty, and imports come from disk. */
void tyco_on_output(tyco *t, tyco_writer *writer, void *context);
void tyco_on_messages(tyco *t, tyco_writer *writer, void *context);
void tyco_on_input(tyco *t, tyco_reader *reader, void *context);
void tyco_on_import(tyco *t, tyco_importer *importer, void *context);

/* From the next tyco_start, a search ends early once the flag is set, as by a signal handler. */
void tyco_on_interrupt(tyco *t, const volatile sig_atomic_t *flag);

/* Is called, on any thread, for each AwaitSignal. Returns a new descriptor that does not block, or
 * -1 with errno set. The library reads a signal's number from it, as one byte, and closes it when
 * the wait is over. Without a source, no signal ever comes. It serves from the next tyco_start. */
typedef int tyco_signal_source(void *context);
void tyco_on_signals(tyco *t, tyco_signal_source *source, void *context);

/* `file` is NULL if there is no place. */
typedef struct tyco_place {
    const char *file;
    unsigned line, column;
} tyco_place;

/* Messages that nobody has taken, or objects that have no message, all alike. */
typedef struct tyco_waiting {
    bool is_message;
    const char *text;
    const char *actor; /* who has sent them, or who waits */
    tyco_place place;
    size_t count;
} tyco_waiting;

typedef enum tyco_step_kind {
    TYCO_STEP_START = 0,
    TYCO_STEP_CALL = 1,
    TYCO_STEP_MESSAGE = 2,
    TYCO_STEP_REPLY = 3,
    TYCO_STEP_OUTSIDE = 4, /* a request to `io` or its like */
    TYCO_STEP_FAILURE = 5
} tyco_step_kind;

typedef enum tyco_remark_kind {
    TYCO_REMARK_NOTE = 0, /* for an Always */
    TYCO_REMARK_LOST = 1,
    TYCO_REMARK_DUPLICATED = 2
} tyco_remark_kind;

/* What happens between one step and the next. A note is from and to the same actor. */
typedef struct tyco_remark {
    tyco_remark_kind kind;
    const char *from, *to;
    const char *text;
} tyco_remark;

/* Only the library makes these, and it may add members at the end. */
typedef struct tyco_step {
    tyco_step_kind kind;
    const char *actor;
    const char *sender; /* of the message or reply; NULL for other kinds */
    const char *text;
    tyco_place place, cause; /* the code that runs, and the send or call that has made it run */
    const char *output;
    size_t output_length;
    const tyco_waiting *waiting; /* after the step */
    size_t waiting_count;
    bool starts_loop;
    bool is_of_library;               /* it is the library's own business */
    bool is_stop;                     /* the "failure" is that the actor has stopped a site */
    unsigned actor_site, sender_site; /* 0 is the main site */
    unsigned ended_site;              /* the one that fails or is stopped */
    const tyco_remark *remarks;       /* after the step */
    size_t remark_count;
} tyco_step;

/* Is told each step of a run with the setting `replay`. It returns false to end the run. */
typedef bool tyco_listener(void *context, const tyco_step *step);
void tyco_on_step(tyco *t, tyco_listener *listener, void *context);

typedef enum tyco_event_kind {
    TYCO_EVENT_PROGRAM = 0, /* one is booted, or ends */
    TYCO_EVENT_TROUBLE = 1, /* such as a pause, a partition or a lost write */
    TYCO_EVENT_CRASH = 2,
    TYCO_EVENT_CONNECTION = 3,
    TYCO_EVENT_MESSAGE = 4,
    TYCO_EVENT_DISK = 5,
    TYCO_EVENT_PRINT = 6,
    TYCO_EVENT_FAULT = 7
} tyco_event_kind;

/* Only the library makes these, and it may add members at the end. */
typedef struct tyco_event {
    tyco_event_kind kind;
    uint64_t nanoseconds;  /* of simulated time */
    const char *host, *to; /* `to` is NULL unless something passes between hosts */
    const char *text;      /* any bytes, which need not end in a zero */
    size_t length;
} tyco_event;

/* Is told each event of a simulation that has one run. */
typedef void tyco_witness(void *context, const tyco_event *event);
void tyco_on_event(tyco *t, tyco_witness *witness, void *context);

/* Offers programs a method of an object, with a type such as "int string -> bool". */
typedef void tyco_handler(void *context, tyco_request *request);
tyco_status tyco_offer(tyco *t, const char *object, const char *method, const char *type,
                       tyco_handler *handler, void *context);

/* A handler reads its arguments by index, from 0. Then it gives each value of the reply in turn,
 * or stops the program with a run-time error. */
int64_t tyco_get_int(tyco_request *request, size_t index);
bool tyco_get_bool(tyco_request *request, size_t index);
double tyco_get_float(tyco_request *request, size_t index);
const char *tyco_get_string(tyco_request *request, size_t index, size_t *length);
void tyco_reply_int(tyco_request *request, int64_t value);
void tyco_reply_bool(tyco_request *request, bool value);
void tyco_reply_float(tyco_request *request, double value);
void tyco_reply_string(tyco_request *request, const char *bytes, size_t length);
void tyco_fail(tyco_request *request, const char *message);

/* The suffix of `name` picks the language. `*code` is NULL unless there is code to run. */
tyco_status tyco_compile(tyco *t, const char *name, const char *source, size_t length,
                         tyco_code **code);

typedef enum tyco_severity { TYCO_ERROR = 0, TYCO_WARNING = 1, TYCO_NOTE = 2 } tyco_severity;

/* Text to put in place of what lies between two places, which are counted as in a diagnostic. Its
 * lines end in LF. Only the library makes these, and it may add members at the end. */
typedef struct tyco_edit {
    const struct tyco_edit *next; /* further on in the file, or NULL */
    unsigned line, column, end_line, end_column;
    const char *text;
} tyco_edit;

/* One way to mend an error. Only the library makes these, and it may add members at the end. */
typedef struct tyco_fix {
    const struct tyco_fix *next; /* another way, or NULL */
    const char *title;
    const char *file;
    const tyco_edit *edits; /* all their places are in the file as it was compiled */
} tyco_fix;

/* Only the library makes these, and it may add members at the end. */
typedef struct tyco_diagnostic {
    tyco_severity severity;
    const char *file;
    unsigned line, column;         /* from 1, in characters; 0 if it is about no one place */
    unsigned end_line, end_column; /* just past the place */
    const char *message;
    const char *text;      /* as the commands print it, with an excerpt of the source */
    const tyco_fix *fixes; /* or NULL */
} tyco_diagnostic;

/* What the last tyco_compile has reported, and the files that it has imported. Each counts from 0,
 * and is NULL past the last. */
const tyco_diagnostic *tyco_diagnostic_at(const tyco *t, size_t index);
const char *tyco_import_at(const tyco *t, size_t index);

/* For editors. tyco_inspect checks the source, as tyco_compile does with the setting `check`, and
 * notes its names and what is known at one place. It makes the best of a source that has errors. */
tyco_status tyco_inspect(tyco *t, const char *name, const char *source, size_t length,
                         unsigned line, unsigned column);

typedef enum tyco_name_kind {
    TYCO_NAME_VARIABLE = 0,
    TYCO_NAME_DEFINITION = 1, /* of a process, a function or an object */
    TYCO_NAME_LABEL = 2,      /* of a method or a field */
    TYCO_NAME_TYPE = 3,
    TYCO_NAME_MODULE = 4
} tyco_name_kind;

/* One occurrence of a name. Only the library makes these, and it may add members at the end. */
typedef struct tyco_name {
    tyco_name_kind kind;
    const char *text;
    const char *file;
    unsigned line, column, end_line, end_column; /* as in a diagnostic */
    /* Where it is bound: itself if that is here, and NULL if that is in no file or is not known. */
    const struct tyco_name *definition;
    /* For an outline: the definition in whose body this one is bound, or NULL. */
    const struct tyco_name *parent;
    /* NULL if there is none. Only the name at the place, and completions, have these two. */
    const char *type, *comment;
    /* Not 0 for a TyCO label that must match one of the language's or the library's. */
    int fixed;
    /* Not 0 for a TyCO variable that also names a record's field, as in `#{x}`. */
    int shorthand;
} tyco_name;

/* What the last tyco_inspect has found: the names in the source and its imports, the one at the
 * place, and those that could be written there, which have no position. Each is NULL if there is
 * none such. */
const tyco_name *tyco_name_at(const tyco *t, size_t index);
const tyco_name *tyco_name_here(const tyco *t);
const tyco_name *tyco_completion_at(const tyco *t, size_t index);

/* Lays a TyCO source out in the standard way, and keeps its encoding and its line ends. The writer
 * gets the whole result in one piece, or nothing. Syntax errors are reported as by tyco_compile. */
tyco_status tyco_format(tyco *t, const char *name, const char *source, size_t length,
                        tyco_writer *writer, void *context);

/* These two check the source as tyco_inspect does, but note no names. The first notes the TyCO call
 * among whose arguments the place is, and the second the types left unwritten in some lines. */
tyco_status tyco_inspect_call(tyco *t, const char *name, const char *source, size_t length,
                              unsigned line, unsigned column);
tyco_status tyco_inspect_types(tyco *t, const char *name, const char *source, size_t length,
                               unsigned first_line, unsigned last_line);

/* Where a parameter is in the text of a signature, in bytes. */
typedef struct tyco_parameter {
    size_t start, end;
} tyco_parameter;

/* Only the library makes these, and it may add members at the end. */
typedef struct tyco_signature {
    const char *text;    /* such as "Add(a: int, b: int): int" */
    const char *comment; /* or NULL */
    const tyco_parameter *parameters;
    size_t parameter_count;
    size_t argument;    /* the one at the place, from 0; there may be no parameter for it */
    bool ends_in_reply; /* the last parameter is the reply channel, in place of a result */
} tyco_signature;

/* Only the library makes these, and it may add members at the end. */
typedef struct tyco_hint {
    unsigned line, column; /* where the annotation would go */
    const char *text;      /* such as ": list(int)" */
    const char *brief;     /* the same, shortened if it is long */
    bool can_be_written;   /* the checker would accept `text` there */
} tyco_hint;

/* What those two have found. Each is NULL if there is none such. Hints are in written order. */
const tyco_signature *tyco_signature_here(const tyco *t);
const tyco_hint *tyco_hint_at(const tyco *t, size_t index);

/* To and from the bytes of a .tyb file. The writer gets them in one piece. */
tyco_status tyco_save(tyco *t, const tyco_code *code, tyco_writer *writer, void *context);
tyco_status tyco_load(tyco *t, const char *name, const void *bytes, size_t length,
                      tyco_code **code);
void tyco_code_free(tyco_code *code);

/* Makes a machine for the code, in place of any earlier one. The code must last as long as it is
 * run. The first argument is the program's name. */
tyco_status tyco_start(tyco *t, const tyco_code *code, int count, const char *const *arguments);

#define TYCO_NO_STEP_LIMIT UINT64_MAX
#define TYCO_NO_TIME_LIMIT (-1)

/* Runs the machine until the program ends, or has taken about so many steps, or can only wait and
 * so many milliseconds have passed. */
tyco_status tyco_run(tyco *t, uint64_t steps, int milliseconds);

/* The status with which tyco-machine would exit; -1 until the machine has ended. */
int tyco_exit_status(const tyco *t);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif

#ifdef __cplusplus
}
#endif

#endif
