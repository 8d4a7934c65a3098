/* What a checker tells tyco_inspect about names. The session has a recorder only then, so each
 * report starts with `if (session->recorder)`.
 *
 * A checker reports every name that is written in a source, in any order. For the one that
 * recorder_is_here picks, it also reports the type and what else could be written there. */
#ifndef SUPPORT_RECORDER_H
#define SUPPORT_RECORDER_H

#include "support/buffer.h"
#include "support/source.h"
#include "support/table.h"

/* In the order of tyco_name_kind. */
enum name_kind { NAME_VARIABLE, NAME_DEFINITION, NAME_LABEL, NAME_TYPE, NAME_MODULE };

#define NO_BINDER ((struct span){0, 0})
#define NO_PLACE UINT32_MAX

struct occurrence {
    enum name_kind kind;
    struct span span, binder;
    const struct source *file; /* the file that a module stands for, in place of a binder */
    uint32_t body_end;         /* of a definition; 0 for any other */
    bool fixed;                /* a label that must match one which the program does not write */
    bool shorthand;            /* a variable that also names a record's field */
};

struct completion {
    enum name_kind kind;
    const char *text, *type;
    struct span binder;
};

/* The call whose arguments a place is among. */
struct open_call {
    uint32_t callee_end; /* of the name, label or mark before its bracket */
    struct span rest;    /* all after that bracket, with the closing one if there is one */
    uint32_t argument;   /* the one at the place, from 0 */
    bool has_arguments;  /* something is written before the place */
};

typedef VECTOR(struct span) span_list;

/* The head of what is called there. */
struct callee {
    struct buffer text;
    span_list parameters; /* in that text */
    struct span binder;   /* which leads to its comment */
    bool ends_in_reply;
};

/* An annotation that is not written. */
struct hint {
    uint32_t at;
    const char *text, *brief;
    bool can_be_written;
};

enum topic { TOPIC_NAMES, TOPIC_CALL, TOPIC_TYPES };

struct recorder {
    enum topic topic;
    const struct open_call *call; /* once it is found; the place is then the end of its callee */
    struct callee callee;
    unsigned first_line, last_line; /* of the hints that are wanted */
    VECTOR(struct hint) hints;

    unsigned line, column; /* of the place in the main source; 0 for none */
    uint32_t place;        /* its offset, or NO_PLACE */
    /* This check is only for the completions. The name at the place may be half written or a mere
     * placeholder, so a checker that infers types should draw no conclusion from it. */
    bool completing;
    bool cut_short; /* by too many errors */
    bool parsed;    /* so the checker has run */
    VECTOR(struct occurrence) names;
    struct table by_start; /* the index of each, plus one */
    const char *type;
    VECTOR(struct completion) completions;
    struct arena arena;
    struct sources sources; /* taken over from the session when that ends */
};

/* Reports the name that is written at `span`. `binder` is the same span if the name is bound here,
 * and else the span of another reported name, or NO_BINDER. A second report replaces the first. */
void recorder_name(struct recorder *r, enum name_kind kind, struct span span, struct span binder);

/* The same for a label that may be fixed. */
void recorder_label(struct recorder *r, struct span span, struct span binder, bool fixed);

/* Reports a name that stands for a file, or for something in no file if that is NULL. */
void recorder_module(struct recorder *r, struct span span, const struct source *file);

/* Makes a name that has been reported the parent of those after it, up to the offset `end`. */
void recorder_body(struct recorder *r, struct span name, uint32_t end);

/* Says that a variable which has been reported also names a field, as in `#{x}`. */
void recorder_shorthand(struct recorder *r, struct span name);

/* Whether the place is inside the span or just past its end. False if `r` is NULL. */
bool recorder_is_here(const struct recorder *r, struct span span);

/* These copy their texts. A completion's type may be NULL; its binder leads to its comment. */
void recorder_type(struct recorder *r, const char *type);
void recorder_completion(struct recorder *r, enum name_kind kind, const char *text,
                         const char *type, struct span binder);
void recorder_hint(struct recorder *r, struct hint hint);

/* Sets `place` from the line and the column. A column past the end of its line means that end. */
void recorder_find_place(struct recorder *r, const struct source *main);

void recorder_free(struct recorder *r);

#endif
