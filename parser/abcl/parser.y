/* The grammar of ABCL/ST. A word is special only at the head of a form, and even there it can be
 * the name that a declaration binds. */

%require "3.6"
%define api.pure full
%define api.prefix {abcl_grammar_}
%define api.location.type {struct span}
%define parse.error custom
%define parse.lac full
%locations
%expect 0
%param {struct reader *reader}
%parse-param {struct abcl_program *program}

%code requires {
#include "parser/abcl/syntax.h"
#include "parser/reader.h"
}

%union {
    const struct symbol *symbol;
    uint64_t magnitude;
    double real;
    struct abcl_node *node;
    struct abcl_list { struct abcl_node *first, *last; } list;
}

%code {
#include "lexer/abcl/tokens.h"
#include "parser/abcl/errors.h"
#include "parser/grammar.h"
#include "support/memory.h"

#include <string.h>

static int yylex(YYSTYPE *value, struct span *span, struct reader *reader);

#define abcl_grammar_error(...) ((void)yynerrs, memory_exhausted())

#define SESSION reader->scan.session
#define SYMBOL(text) symbol_of(&SESSION->symbols, text)
#define NODE(which, place, ...) \
    abcl_node_new(SESSION, program, (struct abcl_node){.kind = ABCL_##which, .span = (place), __VA_ARGS__})
#define INTEGER_NODE(place, magnitude, negative) \
    NODE(INTEGER, place, .number = scan_integer_value(&reader->scan, place, magnitude, negative))
#define TAGGED(place, keyword, at, list, reply) tagged(reader, program, place, keyword, at, list, reply)

static struct abcl_node *tagged(struct reader *reader, struct abcl_program *program, struct span span,
                                const struct symbol *keyword, struct span at, struct abcl_node *items,
                                struct abcl_node *reply);
static struct abcl_list interface(struct reader *reader, struct abcl_program *program, struct span span,
                                  const struct symbol *name, struct abcl_node *messages);
static struct abcl_list typed(struct abcl_list variables, struct abcl_node *type);
static struct abcl_list joined(struct abcl_list before, struct abcl_list after);
static int operator_of(const char *text);
}

%token <symbol> NAME "a name" STRING "a string" KEYWORD "a tag" OPERATOR "an operator"
%token <magnitude> INTEGER "an integer" NEGATIVE "a negative integer"
%token <real> REAL "a real"
%token TRUE "'true'" FALSE "'false'" ASSIGN "':='" PAST "'<='" NOW "'<=='"
%token CLAUSE "'=>'" NOW_CLAUSE "'==>'" CLASS "'class'" INTERFACE "'interface'"
%token <symbol> AND "'and'" DEFTYPE "'deftype'" IF "'if'" LET "'let'" MATCH "'match'" NEW "'new'"
%token <symbol> NOT "'not'" OBJ "'obj'" OBJ_MSG "'obj-msg'" OR "'or'" OUT "'out'" PART "'part'"
%token <symbol> PRINT "'print'" PROGN "'progn'" SCRIPT "'script'" STATE "'state'" SYNC "'sync2'"
%token <symbol> THE "'the'" UNION "'union'" WAIT "'wait-for'" WHILE "'while'"
%token <symbol> ASSERT "'assert'" GOAL "'goal'"
%token END 0 "the end of the file"

%type <symbol> word operator
%type <node> name type head_type compound_type meaning expression constant body pattern clause binding
%type <list> forms form definitions definition types parameters names variables bindings
%type <list> expressions any_expressions patterns clauses

%%

file: forms { program->forms = $1.first; };

forms:
  %empty      { LIST_START($$, NULL); }
| forms form  { $$ = joined($1, $2); program->waits = 0; }
| forms error { if (!abcl_recover(reader)) YYABORT; yyclearin; yyerrok; $$ = $1; }
;

form:
  expression                   { LIST_START($$, $1); }
| '(' DEFTYPE definitions ')'  { $$ = $3; }
| '[' INTERFACE NAME types ']' { $$ = interface(reader, program, @3, $3, NODE(UNION, @3, .items = $4.first)); }
| '[' CLASS NAME type '(' parameters ')' body ']' {
    LIST_START($$, NODE(CLASS, @3, .name = $3, .type = $4, .items = $6.first, .body = $8, .number = program->waits));
  }
| '[' CLASS NAME type '(' parameters ')' '(' STATE variables ')' body ']' {
    LIST_START($$, NODE(CLASS, @3, .name = $3, .type = $4, .items = $6.first, .number = program->waits,
                        .body = NODE(LET, @9, .items = $10.first, .body = $12)));
  }
;

definitions: definition | definitions definition { $$ = joined($1, $2); };

definition:
  NAME meaning                 { LIST_START($$, NODE(DEFTYPE, @1, .name = $1, .type = $2)); }
| '(' OBJ_MSG NAME ')' meaning { $$ = interface(reader, program, @3, $3, $5); }
;

meaning: type | '(' UNION types ')' { $$ = NODE(UNION, @$, .items = $3.first); };

word: NAME | OPERATOR | AND | DEFTYPE | IF | LET | MATCH | NEW | NOT | OBJ | OBJ_MSG | OR | OUT | PART | PRINT
    | PROGN | SCRIPT | STATE | SYNC | THE | UNION | WAIT | WHILE | ASSERT | GOAL;

name: NAME { $$ = NODE(NAME, @$, .name = $1); };

type: name | compound_type;

head_type: word { $$ = NODE(NAME, @$, .name = $1); } | compound_type;

compound_type:
  '[' types ']'         { $$ = NODE(TUPLE, @$, .items = $2.first); }
| '[' KEYWORD types ']' { $$ = TAGGED(@$, $2, @2, $3.first, NULL); }
| '(' KEYWORD type ')'  { $$ = NODE(TAGGED, @$, .name = $2, .name_span = @2, .carried = $3); }
| '(' OBJ type ')'      { $$ = NODE(OBJ_TYPE, @$, .type = $3); }
| '(' '@' type ')'      { $$ = NODE(REPLY_TYPE, @$, .type = $3); }
| '(' OBJ_MSG name ')'  { $$ = NODE(MESSAGE_TYPE, @$, .type = $3); }
;

types:
  %empty     { LIST_START($$, NULL); }
| types type { LIST_ADD($$, $1, $2); }
;

parameters:
  %empty                             { LIST_START($$, NULL); }
| parameters '(' head_type names ')' { $$ = joined($1, typed($4, $3)); }
;

names:
  NAME       { LIST_START($$, NODE(VARIABLE, @1, .name = $1)); }
| names NAME { LIST_EXTEND($$, $1, NODE(VARIABLE, @2, .name = $2)); }
;

variables:
  %empty                               { LIST_START($$, NULL); }
| variables '(' head_type bindings ')' { $$ = joined($1, typed($4, $3)); }
;

bindings:
  binding          { LIST_START($$, $1); }
| bindings binding { LIST_EXTEND($$, $1, $2); }
;

binding: '(' word expression ')' { $$ = NODE(VARIABLE, @2, .name = $2, .value = $3); };

constant:
  INTEGER  { $$ = INTEGER_NODE(@$, $1, false); }
| NEGATIVE { $$ = INTEGER_NODE(@$, $1, true); }
| REAL     { $$ = NODE(REAL, @$, .real = $1); }
| STRING   { $$ = NODE(STRING, @$, .name = $1); }
| TRUE     { $$ = NODE(BOOLEAN, @$, .number = true); }
| FALSE    { $$ = NODE(BOOLEAN, @$, .number = false); }
;

expression:
  constant
| name
| '[' any_expressions ']'              { $$ = NODE(TUPLE, @$, .items = $2.first); }
| '[' KEYWORD any_expressions ']'      { $$ = TAGGED(@$, $2, @2, $3.first, NULL); }
| '(' KEYWORD expression ')'           { $$ = NODE(TAGGED, @$, .name = $2, .name_span = @2, .carried = $3); }
| '[' expression ASSIGN expression ']' { $$ = NODE(ASSIGN, @$, .target = $2, .value = $4); }
| '[' expression PAST expression ']'   { $$ = NODE(SEND, @$, .target = $2, .message = $4); }
| '[' expression NOW '[' KEYWORD any_expressions ']' ']' {
    struct span message = {@4.start, @7.end};
    struct abcl_node *reply = NODE(REPLY_TO, message, .name = SYMBOL("(reply)"));
    struct abcl_node *send = NODE(SEND, @$, .target = $2, .message = TAGGED(message, $5, @5, $6.first, reply));
    $$ = NODE(SYNC, @$, .variable = NODE(VARIABLE, @$, .name = reply->name), .body = send);
    $$ = NODE(PART, @$, .number = 1, .subject = $$);
  }
| '!' expression { $$ = NODE(SEND, @$, .target = NODE(NAME, @1, .name = SYMBOL(ABCL_REPLY_NAME)), .message = $2); }
| '(' SYNC NAME expression ')' { $$ = NODE(SYNC, @$, .variable = NODE(VARIABLE, @3, .name = $3), .body = $4); }
| '(' '@' NAME ')'             { $$ = NODE(REPLY_TO, @$, .name = $3, .name_span = @3); }
| '(' PART INTEGER expression ')' { $$ = NODE(PART, @$, .subject = $4, .number = INTEGER_NODE(@3, $3, false)->number); }
| '(' OUT expression ')'          { $$ = NODE(OUT, @$, .subject = $3); }
| '(' THE type expression ')'     { $$ = NODE(THE, @$, .type = $3, .value = $4); }
| '(' operator expressions ')' { $$ = NODE(OPERATION, @$, .name = $2, .number = operator_of($2->text), .items = $3.first); }
| '(' AND any_expressions ')'      { $$ = NODE(AND, @$, .items = $3.first); }
| '(' OR any_expressions ')'       { $$ = NODE(OR, @$, .items = $3.first); }
| '(' NOT expression ')'           { $$ = NODE(NOT, @$, .items = $3); }
| '(' PRINT any_expressions ')'    { $$ = NODE(PRINT, @$, .items = $3.first); }
| '(' ASSERT expression expression ')' { $$ = NODE(ASSERT, @$, .test = $3, .value = $4); }
| '(' GOAL expression ')' {
    struct abcl_node *message = TAGGED(@$, SYMBOL(":reached"), @2, NULL, NULL);
    $$ = NODE(GOAL, @$, .type = NODE(OBJ_TYPE, @$, .type = message), .value = $3);
  }
| '(' NEW name any_expressions ')' { $$ = NODE(NEW, @$, .class_name = $3, .items = $4.first); }
| '(' IF expression expression ')' { $$ = NODE(IF, @$, .test = $3, .then = $4, .otherwise = NODE(PROGN, @$, .name = $2)); }
| '(' IF expression expression expression ')' { $$ = NODE(IF, @$, .test = $3, .then = $4, .otherwise = $5); }
| '(' PROGN body ')'                 { $$ = $3; $$->span = @$; }
| '(' WHILE expression body ')'      { $$ = NODE(WHILE, @$, .test = $3, .body = $4); }
| '(' LET '(' variables ')' body ')' { $$ = NODE(LET, @$, .items = $4.first, .body = $6); }
| '(' MATCH expression clauses ')'   { $$ = NODE(MATCH, @$, .subject = $3, .items = $4.first); }
| '(' WAIT clauses ')'               { $$ = NODE(WAIT, @$, .items = $3.first, .number = program->waits++); }
| '(' SCRIPT clauses ')'             { $$ = NODE(SCRIPT, @$, .items = $3.first); }
;

operator: OPERATOR | PAST { $$ = SYMBOL("<="); };

body: any_expressions { $$ = NODE(PROGN, @$, .items = $1.first); };

expressions:
  expression             { LIST_START($$, $1); }
| expressions expression { LIST_EXTEND($$, $1, $2); }
;

any_expressions: %empty { LIST_START($$, NULL); } | expressions;

clauses:
  %empty         { LIST_START($$, NULL); }
| clauses clause { LIST_ADD($$, $1, $2); }
;

clause:
  '(' CLAUSE pattern body ')' { $$ = NODE(CLAUSE, @$, .pattern = $3, .body = $4); }
| '(' NOW_CLAUSE '[' KEYWORD patterns ']' body ')' {
    struct abcl_node *reply = NODE(VARIABLE, @2, .name = SYMBOL(ABCL_REPLY_NAME));
    $$ = NODE(CLAUSE, @$, .pattern = TAGGED(((struct span){@3.start, @6.end}), $4, @4, $5.first, reply), .body = $7);
  }
;

pattern:
  constant
| NAME                     { $$ = NODE(VARIABLE, @$, .name = $1); }
| '[' patterns ']'         { $$ = NODE(TUPLE, @$, .items = $2.first); }
| '[' KEYWORD patterns ']' { $$ = TAGGED(@$, $2, @2, $3.first, NULL); }
| '(' KEYWORD pattern ')'  { $$ = NODE(TAGGED, @$, .name = $2, .name_span = @2, .carried = $3); }
;

patterns:
  %empty           { LIST_START($$, NULL); }
| patterns pattern { LIST_ADD($$, $1, $2); }
;

%%

static struct abcl_node *tagged(struct reader *reader, struct abcl_program *program, struct span span,
                                const struct symbol *keyword, struct span at, struct abcl_node *items,
                                struct abcl_node *reply) {
    return NODE(TAGGED, span, .name = abcl_tag(SESSION, keyword, abcl_count(items) + (reply != NULL)),
                .name_span = at, .carried = NODE(TUPLE, span, .items = items), .reply = reply);
}

/* Defines obj-msg-NAME as the messages, and NAME as the objects that take them. */
static struct abcl_list interface(struct reader *reader, struct abcl_program *program, struct span span,
                                  const struct symbol *name, struct abcl_node *messages) {
    struct buffer text = {0};
    buffer_format(&text, "obj-msg-%s", name->text);
    const struct symbol *inner = SYMBOL(text.bytes);
    buffer_free(&text);
    if (messages->kind == ABCL_UNION)
        messages->name = name;
    struct abcl_node *last = NODE(DEFTYPE, span, .name = inner, .type = messages);
    struct abcl_node *type = NODE(OBJ_TYPE, span, .type = NODE(NAME, span, .name = inner));
    return (struct abcl_list){NODE(DEFTYPE, span, .name = name, .type = type, .next = last), last};
}

static struct abcl_list typed(struct abcl_list variables, struct abcl_node *type) {
    for (struct abcl_node *variable = variables.first; variable; variable = variable->next)
        variable->type = type;
    return variables;
}

static struct abcl_list joined(struct abcl_list before, struct abcl_list after) {
    if (before.last)
        before.last->next = after.first;
    return (struct abcl_list){before.first ? before.first : after.first, after.last};
}

/* OP_END if there is none. */
static int operator_of(const char *text) {
    static const char *const texts[] = {
        [OP_ADD] = "+", [OP_SUB] = "-", [OP_MUL] = "*", [OP_DIV] = "/", [OP_REM] = "mod", [OP_EQ] = "=",
        [OP_NE] = "/=", [OP_LT] = "<",  [OP_GE] = ">=", [OP_GT] = ">",  [OP_LE] = "<="};
    for (int opcode = OP_ADD; opcode <= OP_LE; opcode++)
        if (strcmp(texts[opcode], text) == 0)
            return opcode;
    return OP_END;
}

static int classify(struct reader *reader, struct token name) {
    const char *text = name.symbol->text;
    if (reader_kind(reader, -1) == '[' && name.depth == 1)
        return strcmp(text, "class") == 0 ? CLASS : strcmp(text, "interface") == 0 ? INTERFACE : NAME;
    if (reader_kind(reader, -1) != '(')
        return NAME;
#define X(token, word, shape) if (strcmp(text, word) == 0) return token;
    ABCL_WORDS(X)
#undef X
    return operator_of(text) == OP_END ? NAME : OPERATOR;
}

static int yylex(YYSTYPE *value, struct span *span, struct reader *reader) {
    static const short kinds[] = {
        [TOKEN_INTEGER] = INTEGER,
        [TOKEN_REAL] = REAL,
        [TOKEN_STRING] = STRING,
        [TOKEN_FAULT] = ABCL_GRAMMAR_UNDEF,
#define X(name) [ABCL_TOKEN_##name] = name,
        ABCL_TOKENS(X)
#undef X
    };
    struct token token = reader_next(reader);
    *span = token.span;
    GRAMMAR_VALUE(value, token);
    return token.kind == TOKEN_NAME ? classify(reader, token) : token.kind < TOKEN_NAME ? token.kind : kinds[token.kind];
}

static int yyreport_syntax_error(const yypcontext_t *context, struct reader *reader,
                                 struct abcl_program *program __attribute__((unused))) {
    struct expected expected = {0};
    GRAMMAR_EXPECTED(&expected, context);
    abcl_report_syntax_error(reader, &expected);
    return 0;
}

bool abcl_parse(struct session *session, struct abcl_program *program, const struct source *source) {
    struct reader reader;
    program->start = (struct span){source->base, source->base};
    reader_init(&reader, &abcl_scanner, session, source);
    bool whole = yyparse(&reader, program) == 0 && reader_is_whole(&reader);
    reader_free(&reader);
    return whole;
}
