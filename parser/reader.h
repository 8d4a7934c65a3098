/* Stands between a scanner and a parser, in any language. It keeps the tokens around the current
 * one, so that an error can be explained from its surroundings, skips to where parsing can resume,
 * and words the errors that all languages share. */
#ifndef PARSER_READER_H
#define PARSER_READER_H

#include "lexer/scan.h"
#include "parser/expected.h"

enum { READER_REACH = 30, READER_WINDOW = 64 };

struct reader {
    struct scan scan;
    void *lexer;
    const struct scanner *scanner;
    struct token window[READER_WINDOW]; /* token N, from 1, is at N % READER_WINDOW */
    uint32_t scanned, current;          /* numbers of tokens */
    uint32_t resumed;                   /* the token at which the last recovery ended */
    uint32_t failures;                  /* syntax errors, reported or not */
    VECTOR(struct span) unfinished;     /* for the language: words that await their partner */
    struct span suspect; /* a token that fits, but is the likely cause of a later error; or empty */
    int lacking;         /* for the language: a separator that an error asked for */
    int missing;         /* a kind of token to supply before the next, or 0 */
    /* Whether parsing can start afresh at the current token, whatever is open. May be NULL. */
    bool (*is_fresh_start)(struct reader *r);
    int64_t margin; /* for the language: the indent of the first token */
    bool damaged;   /* there has been a syntax error since the last fresh start */
    bool stopped;
    struct buffer found;
};

void reader_init(struct reader *r, const struct scanner *scanner, struct session *session,
                 const struct source *source);
void reader_free(struct reader *r);

/* Whether the parser has seen all of the source, with no syntax error. */
bool reader_is_whole(const struct reader *r);

/* Moves on by one token and returns it. */
struct token reader_next(struct reader *r);

/* The token at a distance of at most READER_REACH, either way, from the current one. Outside the
 * file it is TOKEN_END. */
struct token reader_peek(struct reader *r, int distance);
int reader_kind(struct reader *r, int distance);

/* Whether that token is a name, spelt so. */
bool reader_is_word(struct reader *r, int distance, const char *word);

bool reader_is_closer(int kind);

/* The innermost bracket that is open before the current token, or 0. */
int reader_open_bracket(struct reader *r);

/* A token in words, for a message. The text lasts until the next call. */
const char *reader_describe(struct reader *r, int distance);

/* Counts a syntax error at the current token. False if it only echoes an earlier error. */
bool reader_fail(struct reader *r);

/* Each of these two reports the error, and returns true, if it is of that kind. */
bool reader_report_runaway_string(struct reader *r);
bool reader_report_bracket(struct reader *r);

/* Reports "expected X, found Y". */
void reader_report_expected(struct reader *r, const struct expected *expected);

/* Adds a note at the innermost open bracket, if the parser could have taken its partner. */
void reader_note_bracket(struct reader *r, const struct expected *expected);

/* Keeps the coming recovery from resuming at the current token. */
void reader_drop(struct reader *r);

/* Recovers from an error at the current token: arranges that reader_next returns a token of that
 * kind, as if it had been written, and then the current one again. */
void reader_insert(struct reader *r, int kind);

/* Recovers from an error at the current token: arranges that reader_next returns the first token,
 * from that one on, that closes the enclosing bracket or that `can_resume` accepts as the current
 * one. What is in further brackets is not offered. Returns false if parsing should end, as it
 * does at a fresh start. */
bool reader_skip(struct reader *r, bool (*can_resume)(struct reader *r, void *context),
                 void *context);

/* The same, but resumes only outside all brackets, at a kind of token that `starts_phrase` accepts.
 */
bool reader_skip_to_top(struct reader *r, bool (*starts_phrase)(int kind));

bool reader_at_fresh_start(struct reader *r);

/* After parsing has ended at an error: arranges that reader_next returns the next fresh start, and
 * forgets the brackets that are open there. Returns false if there is none. */
bool reader_restart(struct reader *r);

#endif
