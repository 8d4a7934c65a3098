/* The words of ABCL/ST, and its syntax errors. */
#ifndef PARSER_ABCL_ERRORS_H
#define PARSER_ABCL_ERRORS_H

#include "parser/reader.h"

/* The words that are special after '(': X(token, text, the form's shape). */
#define ABCL_WORDS(X)                                        \
    X(AND, "and", "(and E ...)")                             \
    X(ASSERT, "assert", "(assert TEST TEXT)")                \
    X(DEFTYPE, "deftype", "(deftype NAME TYPE ...)")         \
    X(GOAL, "goal", "(goal TEXT)")                           \
    X(IF, "if", "(if TEST THEN ELSE)")                       \
    X(LET, "let", "(let ((TYPE (NAME E)) ...) E ...)")       \
    X(MATCH, "match", "(match E (=> PATTERN E ...) ...)")    \
    X(NEW, "new", "(new CLASS E ...)")                       \
    X(NOT, "not", "(not E)")                                 \
    X(OBJ, "obj", "(obj TYPE)")                              \
    X(OBJ_MSG, "obj-msg", "(obj-msg NAME)")                  \
    X(OR, "or", "(or E ...)")                                \
    X(OUT, "out", "(out E)")                                 \
    X(PART, "part", "(part N E)")                            \
    X(PRINT, "print", "(print E ...)")                       \
    X(PROGN, "progn", "(progn E ...)")                       \
    X(SCRIPT, "script", "(script (=> PATTERN E ...) ...)")   \
    X(STATE, "state", "(state (TYPE (NAME E)) ...)")         \
    X(SYNC, "sync2", "(sync2 NAME E)")                       \
    X(THE, "the", "(the TYPE E)")                            \
    X(UNION, "union", "(union TYPE ...)")                    \
    X(WAIT, "wait-for", "(wait-for (=> PATTERN E ...) ...)") \
    X(WHILE, "while", "(while TEST E ...)")

void abcl_report_syntax_error(struct reader *r, struct expected *expected);

/* Skips to the next top-level form. Returns false if parsing should end. */
bool abcl_recover(struct reader *r);

#endif
