/* The grammar of Core-TyCO, with its derived forms.
 *
 * A prefix form, such as `new x P`, ends in a process, and reaches as far right as it can. The grammar
 * says so without precedence: a process is a list of parts joined by `|`, and only the last may be a
 * prefix form. That one is called open, and the others closed.
 *
 * An expression can end in a process, and a process in an expression. There it is precedence that
 * makes each reach as far as it can: a rule marked UNFINISHED yields to any token that can go on.
 *
 * The `broken_` rules stand in for a phrase with a syntax error. They only let the parser go on to find
 * further errors; the tree is thrown away. In a library, a recovery that reaches the next group of
 * definitions ends the parse, and another starts there. */

%require "3.6"
%define api.pure full
%define api.prefix {tyco_grammar_}
%define api.location.type {struct span}
%define parse.error custom
/* Makes the set of expected tokens exact, which the wording of errors relies on. */
%define parse.lac full
%locations
%expect 0
%param {struct reader *reader} {struct tyco_tree *tree}

%code requires {
#include "parser/reader.h"
#include "parser/tyco/tree.h"
}

%union {
    const struct symbol *symbol;
    uint64_t magnitude;
    double real;
    bool flag;
    struct tyco_import *import;
    struct { struct tyco_import *first, *last; } imports;
    enum tyco_operator op;
    struct tyco_process *process;
    struct tyco_expression *expression;
    struct tyco_binder *binder;
    struct tyco_method *method;
    struct tyco_binding *binding;
    struct { struct tyco_process *process; bool answers; } body;
    struct { struct tyco_process *first, *last; } processes;
    struct { struct tyco_expression *first, *last; } expressions;
    struct { struct tyco_binder *first, *last; } binders;
    struct { struct tyco_method *first, *last; } methods;
    struct { struct tyco_binding *first, *last; } bindings;
}

%code {
#include "lexer/tyco/tokens.h"
#include "parser/grammar.h"
#include "parser/tyco/context.h"
#include "parser/tyco/core.h"
#include "parser/tyco/errors.h"
#include "parser/tyco/forms.h"
#include "parser/tyco/recovery.h"
#include "support/memory.h"

static int yylex(YYSTYPE *value, struct span *span, struct reader *reader, struct tyco_tree *tree);

/* Syntax errors go to yyreport_syntax_error, which leaves only a failure to grow the stack. */
#define tyco_grammar_error(...) ((void)yynerrs, memory_exhausted())

#define PROCESS(...) tyco_tree_process(tree, (struct tyco_process){__VA_ARGS__})
#define EXPRESSION(...) tyco_tree_expression(tree, (struct tyco_expression){__VA_ARGS__})
#define INACTION_AT(place) PROCESS(.kind = TYCO_INACTION, .span = (place))
#define OPERATION(place, ...) \
    EXPRESSION(.kind = TYCO_OPERATION, .span = (place), .operation = {.op = __VA_ARGS__})
#define CONSTANT(place, magnitude, negative)          \
    EXPRESSION(.kind = TYCO_INTEGER, .span = (place), \
               .integer = scan_integer_value(&reader->scan, place, magnitude, negative))
#define USE(symbol, place) {.name = (symbol), .span = (place)}
#define VAL(place) tyco_tree_label(tree, NULL, place)
#define COMPOUND(process) tyco_form_compound(tree, process)
#define ANSWER(expression) tyco_form_answer(tree, expression)
#define METHOD(label, parameters, body) tyco_tree_method(tree, label, parameters, body)
#define OBJECT(place, name, at, row, again)          \
    PROCESS(.kind = TYCO_OBJECT, .span = (place), \
            .object = {.channel = USE(name, at), .methods = (row), .replicated = (again)})
#define SEQUENCE(place, source, written, separator, rest) \
    tyco_form_wait(tree, TYCO_SEQUENCE, place, source, written, METHOD(VAL(separator), NULL, rest))

#define RECOVER(phrase)                    \
    do {                                   \
        if (!tyco_recover(reader, phrase)) \
            YYABORT;                       \
        yyclearin;                         \
        yyerrok;                           \
    } while (0)
}

/* A message lists the expected tokens in this order. */
%token <symbol> NAME "a name" STRING "a string" PIECE "a string with an expression"
%token <magnitude> INTEGER "an integer"
%token <real> REAL "a float"
%token <symbol> FUN "'fun'" /* the name `fun` before a `(` */
%token '!' '?' '|' ';' ',' '_' '(' '[' '{' ')' ']' '}'
%token AND "'and'" BRANCH "'branch'" DEF "'def'" ELSE "'else'" FALSE "'false'" IF "'if'" IN "'in'"
%token INACTION "'inaction'" INTO "'into'" LET "'let'" NEW "'new'" NOT "'not'" OR "'or'"
%token THEN "'then'" TRUE "'true'"
%token UNEQUAL "'<>'" LESS_EQUAL "'<='" GREATER_EQUAL "'>='"
%token ARROW "'=>'" '#'
%token AND_BINDING "another definition" /* `and` before a name and a `(` */
%token IMPORT "'import'" AS "'as'" PRIVATE "'private'"
%token SPAWN "'spawn'" AT "'at'"
%token LIBRARY "a library" /* comes before a library's first token */
%token END 0 "the end of the file"

/* An `else` belongs to the nearest `if`, and an `in` to the nearest `let`, even a broken one. */
%precedence UNFINISHED
%precedence ELSE IN THEN DEF '|'
%precedence ';'

%left OR
%left AND
%precedence NOT
%nonassoc '=' UNEQUAL '<' LESS_EQUAL '>' GREATER_EQUAL
%left '+' '-' '^'
%left '*' '/' '%'

%type <symbol> name
%type <body> body
%type <flag> privacy receive
%type <import> import imports
%type <imports> import_list
%type <process> process open closed call instantiation group awaited
%type <processes> parts groups
%type <expression> arguments expression operand nonconstant if_then compound object pieces piece
%type <expressions> expressions
%type <op> comparison additive multiplicative
%type <binder> variable parameter parameters distinct_parameters
%type <binders> variables parameter_list
%type <method> method row case
%type <methods> methods cases
%type <binding> binding declaration
%type <bindings> bindings

%%

file:
  imports process { tyco_tree_file(tree, $1, $2); }
| LIBRARY imports { tyco_tree_file(tree, $2, INACTION_AT(@1)); }
| LIBRARY imports groups {
    tyco_tree_file(tree, $2, $3.first);
    $3.last->def.body = INACTION_AT(@1);
  }
;

imports:
  %empty      { $$ = NULL; }
| import_list { $$ = $1.first; }
;

import_list:
  import             { LIST_START($$, $1); }
| import_list import { LIST_EXTEND($$, $1, $2); }
;

import:
  IMPORT STRING         { $$ = tyco_tree_import(tree, $2, @2, NULL); }
| IMPORT STRING AS name {
    $$ = tyco_tree_import(tree, $2, @2, $4);
    $$->alias_span = @4;
  }
;

/* Each group is the body of the one before. */
groups:
  group optional_in        { LIST_START($$, $1); }
| groups group optional_in { $$.first = $1.first; $$.last = $1.last->def.body = $2; }
;

group:
  privacy DEF declaration { $$ = PROCESS(.kind = TYCO_DEF, .span = @3, .def = {$3, NULL, $1}); }
;

privacy:
  %empty  { $$ = false; }
| PRIVATE { $$ = true; }
;

optional_in: %empty | IN;

process:
  open
| parts %prec UNFINISHED {
    $$ = $1.first == $1.last ? $1.first
                             : PROCESS(.kind = TYCO_PARALLEL, .span = @$, .parts = $1.first);
  }
| parts '|' open {
    $1.last->next = $3;
    $3->separator = (struct span){@2.start, @3.start};
    $$ = PROCESS(.kind = TYCO_PARALLEL, .span = @$, .parts = $1.first);
  }
;

parts:
  closed { LIST_START($$, $1); }
| parts '|' closed {
    $3->separator = (struct span){@2.start, @3.start};
    LIST_EXTEND($$, $1, $3);
  }
;

closed:
  awaited %prec UNFINISHED
| awaited ';' %prec UNFINISHED {
    tyco_form_note(tree, "';' with nothing after it", @2);
    $$ = SEQUENCE(@$, COMPOUND($1), @1, @2, INACTION_AT(@2));
  }
| NAME receive row { $$ = OBJECT(@$, $1, @1, $3, $2); }
| NAME receive parameters ARROW expression %prec UNFINISHED {
    tyco_form_note(tree, "'=>'", @4);
    $$ = OBJECT(@$, $1, @1, METHOD(VAL(@2), $3, ANSWER($5)), $2);
    $$->object.methods->answers = true;
  }
| BRANCH expression INTO row { $$ = tyco_form_wait(tree, TYCO_BRANCH, @$, $2, @2, $4); }
| INACTION             { $$ = INACTION_AT(@$); }
| broken_process       { $$ = INACTION_AT(@$); }
| LET broken_process %prec UNFINISHED { $$ = INACTION_AT(@$); }
| IF broken_condition %prec UNFINISHED { $$ = INACTION_AT(@$); }
;

/* What a `;` can follow. */
awaited:
  call
| '(' process ')' { $$ = $2; }
;

/* Whether the object is put back after each message. */
receive:
  '?'     { $$ = false; }
| '?' '*' { $$ = true; tyco_form_note(tree, "'?*'", @$); }
;

open:
  NEW variables process {
    $$ = PROCESS(.kind = TYCO_NEW, .span = @$, .restriction = {$2.first, $3});
  }
| DEF declaration IN process {
    $$ = PROCESS(.kind = TYCO_DEF, .span = @$, .def = {$2, .body = $4});
  }
| if_then process ELSE process {
    $$ = PROCESS(.kind = TYCO_IF, .span = @$, .conditional = {$1, $2, $4});
    tyco_layout_check(&tree->layout, $$, $4, @4.start);
  }
| if_then process %prec UNFINISHED {
    struct span word = {@1.start, @1.start + 2};
    $$ = PROCESS(.kind = TYCO_IF, .span = @$, .conditional = {$1, $2, INACTION_AT(word)});
    tyco_layout_check(&tree->layout, $$, $2, @2.start);
  }
| NAME receive parameters '=' process { $$ = OBJECT(@$, $1, @1, METHOD(VAL(@2), $3, $5), $2); }
| LET distinct_parameters '=' expression IN process {
    $$ = tyco_form_wait(tree, TYCO_LET, @$, $4, @4, METHOD(VAL(@2), $2, $6));
  }
| awaited ';' process {
    $3->separator = (struct span){@2.start, @3.start};
    $$ = SEQUENCE(@$, COMPOUND($1), @1, @2, $3);
  }
| LET broken_process IN process { $$ = $4; }
;

if_then:
  IF expression THEN       { $$ = $2; }
| IF broken_condition THEN { $$ = NULL; }
;

call:
  NAME '!' NAME arguments {
    $$ = PROCESS(.kind = TYCO_CALL, .span = @$,
                 .call = {true, @$, USE($1, @1), tyco_tree_label(tree, $3, @3), .arguments = $4});
  }
| NAME '!' arguments {
    $$ = PROCESS(.kind = TYCO_CALL, .span = @$,
                 .call = {true, @$, USE($1, @1), VAL(@2), .arguments = $3});
  }
| instantiation
| SPAWN instantiation            { $$ = tyco_form_spawn(tree, @$, $2, NULL); }
| SPAWN instantiation AT operand { $$ = tyco_form_spawn(tree, @$, $2, $4); }
;

instantiation:
  NAME arguments {
    $$ = PROCESS(.kind = TYCO_CALL, .span = @$,
                 .call = {false, @$, USE($1, @1), VAL(@1), .arguments = $2});
  }
;

declaration:
  bindings { tyco_tree_check_bindings(tree, $$ = $1.first); }
;

bindings:
  binding              { LIST_START($$, $1); }
| bindings and binding { LIST_EXTEND($$, $1, $3); }
;

and: AND | AND_BINDING;

binding:
  variable parameters body {
    $$ = tyco_tree_binding(tree, $1, $2, $3.process);
    $$->answers = $3.answers;
    $$->end = @3.end;
  }
| broken_binding { $$ = tyco_tree_binding(tree, NULL, NULL, NULL); }
;

body:
  '=' process { $$.process = $2; $$.answers = false; }
| ARROW expression %prec UNFINISHED {
    tyco_form_note(tree, "'=>'", @1);
    $$.process = ANSWER($2);
    $$.answers = true;
  }
;

row:
  '{' '}'         { $$ = NULL; }
| '{' methods '}' { tyco_tree_check_methods(tree, $$ = $2.first); }
;

methods:
  method             { LIST_START($$, $1); }
| methods ',' method { LIST_EXTEND($$, $1, $3); }
;

method:
  name parameters body {
    $$ = METHOD(tyco_tree_label(tree, $1, @1), $2, $3.process);
    $$->answers = $3.answers;
  }
| broken_method { $$ = METHOD(VAL(@1), NULL, NULL); }
;

/* The methods of a `branch` that is an expression. */
cases:
  case           { LIST_START($$, $1); }
| cases ',' case { LIST_EXTEND($$, $1, $3); }
;

case:
  name parameters '=' expression { $$ = METHOD(tyco_tree_label(tree, $1, @1), $2, ANSWER($4)); }
| broken_method                  { $$ = METHOD(VAL(@1), NULL, NULL); }
;

parameters:
  '(' ')'                     { $$ = NULL; }
| '(' distinct_parameters ')' { $$ = $2; }
| '(' broken_bracketed ')'    { $$ = NULL; }
;

distinct_parameters:
  parameter_list { tyco_tree_check_parameters(tree, $$ = $1.first); }
;

parameter_list:
  parameter                    { LIST_START($$, $1); }
| parameter_list ',' parameter { LIST_EXTEND($$, $1, $3); }
;

parameter:
  variable
| '_' { $$ = tyco_tree_binder(tree, NULL, @1); }
;

variables:
  variable               { LIST_START($$, $1); }
| variables ',' variable { LIST_EXTEND($$, $1, $3); }
;

variable:
  name { $$ = tyco_tree_binder(tree, $1, @1); }
;

name: NAME | FUN;

arguments:
  '[' ']'                  { $$ = NULL; }
| '[' expressions ']'      { $$ = $2.first; }
| '[' broken_bracketed ']' { $$ = NULL; }
;

expressions:
  expression                 { LIST_START($$, $1); }
| expressions ',' expression { LIST_EXTEND($$, $1, $3); }
;

expression:
  operand
| expression ';' expression %prec UNFINISHED {
    struct tyco_process *rest = ANSWER($3);
    rest->separator = (struct span){@2.start, @3.start};
    $$ = COMPOUND(SEQUENCE(@$, $1, @1, @2, rest));
  }
| expression OR expression                       { $$ = OPERATION(@$, TYCO_OR, @2, $1, $3); }
| expression AND expression                      { $$ = OPERATION(@$, TYCO_AND, @2, $1, $3); }
| NOT expression                                 { $$ = OPERATION(@$, TYCO_NOT, @1, $2, NULL); }
| expression comparison expression %prec '='     { $$ = OPERATION(@$, $2, @2, $1, $3); }
| expression additive expression %prec '+'       { $$ = OPERATION(@$, $2, @2, $1, $3); }
| expression multiplicative expression %prec '*' { $$ = OPERATION(@$, $2, @2, $1, $3); }
;

comparison:
  '='           { $$ = TYCO_EQUAL; }
| UNEQUAL       { $$ = TYCO_UNEQUAL; }
| '<'           { $$ = TYCO_LESS; }
| LESS_EQUAL    { $$ = TYCO_LESS_EQUAL; }
| '>'           { $$ = TYCO_GREATER; }
| GREATER_EQUAL { $$ = TYCO_GREATER_EQUAL; }
;

additive:
  '+' { $$ = TYCO_ADD; }
| '-' { $$ = TYCO_SUBTRACT; }
| '^' { $$ = TYCO_CONCATENATE; }
;

multiplicative:
  '*' { $$ = TYCO_MULTIPLY; }
| '/' { $$ = TYCO_DIVIDE; }
| '%' { $$ = TYCO_REMAINDER; }
;

/* A prefix `-` is part of the digits after it, since the smallest integer is one further from zero than the largest. */
operand:
  INTEGER { $$ = CONSTANT(@$, $1, false); }
| nonconstant
;

nonconstant:
  '-' INTEGER     { $$ = CONSTANT(@$, $2, true); }
| '-' nonconstant { $$ = OPERATION(@$, TYCO_NEGATE, @1, $2, NULL); }
| REAL            { $$ = EXPRESSION(.kind = TYCO_REAL, .span = @$, .real = $1); }
| TRUE            { $$ = EXPRESSION(.kind = TYCO_BOOLEAN, .span = @$, .boolean = true); }
| FALSE           { $$ = EXPRESSION(.kind = TYCO_BOOLEAN, .span = @$, .boolean = false); }
| STRING          { $$ = EXPRESSION(.kind = TYCO_STRING, .span = @$, .string = $1); }
| NAME            { $$ = EXPRESSION(.kind = TYCO_VARIABLE, .span = @$, .variable = USE($1, @1)); }
| pieces STRING   { $$ = tyco_tree_join(tree, @$, $1, tyco_tree_piece(tree, $2, @2)); }
| compound
| object
| '(' expression ')'       { $$ = $2; }
| '(' broken_bracketed ')' { $$ = EXPRESSION(.kind = TYCO_INTEGER, .span = @$); }
;

/* "a\(x)b" is "a" ^ TEXT(x) ^ "b". */
pieces:
  piece
| pieces piece { $$ = tyco_tree_join(tree, @$, $1, $2); }
;

piece:
  PIECE expression ')' {
    struct span hole = {@1.end - 2, @3.end};
    $$ = tyco_tree_join(tree, @$, tyco_tree_piece(tree, $1, @1),
                        OPERATION(hole, TYCO_TEXT, hole, $2, NULL));
  }
| PIECE broken_bracketed ')' { $$ = EXPRESSION(.kind = TYCO_STRING, .span = @$, .string = $1); }
;

compound:
  call { $$ = COMPOUND($1); }
| if_then expression %prec UNFINISHED {
    $$ = tyco_form_if(tree, @$, $1, $2, NULL);
    tyco_layout_check(&tree->layout, $$->compound, $$->compound->conditional.then, @2.start);
  }
| if_then expression ELSE expression {
    $$ = tyco_form_if(tree, @$, $1, $2, $4);
    if ($$->kind == TYCO_COMPOUND)
        tyco_layout_check(&tree->layout, $$->compound, $$->compound->conditional.otherwise, @4.start);
  }
| LET distinct_parameters '=' expression IN expression { $$ = tyco_form_let(tree, @$, $2, $4, $6); }
| LET broken_process IN expression    { $$ = $4; }
| LET broken_process %prec UNFINISHED  { $$ = COMPOUND(INACTION_AT(@$)); }
| IF broken_condition %prec UNFINISHED { $$ = COMPOUND(INACTION_AT(@$)); }
| BRANCH expression INTO '{' '}' { $$ = COMPOUND(tyco_form_wait(tree, TYCO_BRANCH, @$, $2, @2, NULL)); }
| BRANCH expression INTO '{' cases '}' {
    tyco_form_note(tree, "'branch' as an expression", @1);
    tyco_tree_check_methods(tree, $5.first);
    $$ = COMPOUND(tyco_form_wait(tree, TYCO_BRANCH, @$, $2, @2, $5.first));
  }
;

object:
  row {
    tyco_form_note(tree, "an object as a value", @$);
    $$ = tyco_form_object(tree, @$, "(object)", $1);
  }
| FUN parameters body {
    tyco_form_note(tree, "'fun'", @1);
    $$ = tyco_form_object(tree, @$, "(fun)", METHOD(VAL(@1), $2, $3.process));
    $$->made.methods->answers = $3.answers;
  }
| '#' NAME arguments { $$ = tyco_form_variant(tree, @$, tyco_tree_label(tree, $2, @2), $3); }
| '#' arguments      { $$ = tyco_form_variant(tree, @$, VAL(@1), $2); }
| arguments          { $$ = tyco_form_list(tree, @$, $1); }
;

broken_process:   error { RECOVER(TYCO_PHRASE_PROCESS); };
broken_condition: error { RECOVER(TYCO_PHRASE_CONDITION); };
broken_method:    error { RECOVER(TYCO_PHRASE_METHOD); };
broken_binding:   error { RECOVER(TYCO_PHRASE_BINDING); };
broken_bracketed: error { RECOVER(TYCO_PHRASE_BRACKETED); };

%%

/* The scanner has its own kinds of token, so that it does not depend on the grammar. */
static int yylex(YYSTYPE *value, struct span *span, struct reader *reader, struct tyco_tree *tree) {
    static const short kinds[] = {
        [TOKEN_NAME] = NAME,
        [TOKEN_INTEGER] = INTEGER,
        [TOKEN_REAL] = REAL,
        [TYCO_TOKEN_IMPORT] = IMPORT,
        [TYCO_TOKEN_AS] = AS,
        [TYCO_TOKEN_PRIVATE] = PRIVATE,
        [TYCO_TOKEN_SPAWN] = SPAWN,
        [TYCO_TOKEN_AT] = AT,
        [TOKEN_STRING] = STRING,
        [TYCO_TOKEN_PIECE] = PIECE,
        [TOKEN_FOREIGN] = TYCO_GRAMMAR_UNDEF,
        [TOKEN_FAULT] = TYCO_GRAMMAR_UNDEF,
        [TYCO_TOKEN_UNEQUAL] = UNEQUAL,
        [TYCO_TOKEN_LESS_EQUAL] = LESS_EQUAL,
        [TYCO_TOKEN_GREATER_EQUAL] = GREATER_EQUAL,
        [TYCO_TOKEN_ARROW] = ARROW,
        [TYCO_TOKEN_AND_BINDING] = AND_BINDING,
        [TYCO_TOKEN_FUN] = FUN,
        [TYCO_TOKEN_AND] = AND,
        [TYCO_TOKEN_BRANCH] = BRANCH,
        [TYCO_TOKEN_DEF] = DEF,
        [TYCO_TOKEN_ELSE] = ELSE,
        [TYCO_TOKEN_FALSE] = FALSE,
        [TYCO_TOKEN_IF] = IF,
        [TYCO_TOKEN_IN] = IN,
        [TYCO_TOKEN_INACTION] = INACTION,
        [TYCO_TOKEN_INTO] = INTO,
        [TYCO_TOKEN_LET] = LET,
        [TYCO_TOKEN_NEW] = NEW,
        [TYCO_TOKEN_NOT] = NOT,
        [TYCO_TOKEN_OR] = OR,
        [TYCO_TOKEN_THEN] = THEN,
        [TYCO_TOKEN_TRUE] = TRUE,
    };
    if (tree->library_due) {
        tree->library_due = false;
        *span = (struct span){reader->scan.source->base, reader->scan.source->base};
        return LIBRARY;
    }
    struct token token = tyco_next_token(reader, tree);
    tyco_track_token(reader, token);
    tyco_core_note_token(tree, &reader->scan, token);
    *span = token.span;
    GRAMMAR_VALUE(value, token);
    return token.kind < TOKEN_NAME ? token.kind : kinds[token.kind];
}

static int yyreport_syntax_error(const yypcontext_t *context, struct reader *reader,
                                 struct tyco_tree *tree) {
    struct expected expected = {0};
    GRAMMAR_EXPECTED(&expected, context);
    if (reader->current < tree->faults.first)
        tree->faults.first = reader->current;
    tree->faults.stray_process |= tyco_is_stray_process(reader, &expected);
    tyco_report_syntax_error(reader, &expected);
    return 0;
}

static struct tyco_file *parse(struct session *session, struct tyco_program *program,
                               const struct source *source, bool is_library,
                               struct tyco_faults *faults) {
    struct reader reader;
    struct tyco_tree tree;
    reader_init(&reader, &tyco_scanner, session, source);
    tyco_tree_init(&tree, session, program, source);
    tree.faults.first = UINT32_MAX;
    if (is_library)
        tyco_recover_as_library(&reader);
    bool ended;
    do {
        tree.library_due = is_library;
        ended = yyparse(&reader, &tree) == 0;
    } while (!ended && reader_restart(&reader));
    bool whole = ended && reader_is_whole(&reader) && !tree.refused;
    if (whole)
        tyco_layout_warn(&tree.layout);
    *faults = tree.faults;
    tyco_tree_free(&tree);
    reader_free(&reader);
    return whole ? tree.file : NULL;
}

struct tyco_file *tyco_parse(struct session *session, struct tyco_program *program,
                             const struct source *source, bool is_library) {
    struct tyco_faults faults;
    return parse(session, program, source, is_library, &faults);
}

struct tyco_faults tyco_try_parse(struct session *session, const struct source *source,
                                  bool is_library) {
    struct tyco_faults faults;
    struct tyco_program *program = tyco_program_new(session, source, (offer_list){0});
    parse(session, program, source, is_library, &faults);
    return faults;
}
