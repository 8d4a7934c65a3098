/* The grammar of TyCO. Its actions only record what is written, in the tree of syntax.h.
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
#include "parser/tyco/tree.h"
}

%union {
    const struct symbol *symbol;
    uint64_t magnitude;
    double real;
    bool flag;
    enum tyco_operator op;
    struct tyco_import *import;
    struct tyco_node *node;
    struct tyco_binder *binder;
    struct tyco_method *method;
    struct tyco_binding *binding;
    struct { struct tyco_node *node; uint32_t arrow; } body;
    struct { struct tyco_import *first, *last; } imports;
    struct { struct tyco_node *first, *last; } nodes;
    struct { struct tyco_binder *first, *last; } binders;
    struct { struct tyco_method *first, *last; } methods;
    struct { struct tyco_binding *first, *last; } bindings;
}

%code {
#include "lexer/tyco/tokens.h"
#include "parser/grammar.h"
#include "parser/tyco/errors.h"
#include "parser/tyco/recovery.h"
#include "support/memory.h"

static int yylex(YYSTYPE *value, struct span *span, struct reader *reader, struct tyco_tree *tree);

/* Syntax errors go to yyreport_syntax_error, which leaves only a failure to grow the stack. */
#define tyco_grammar_error(...) ((void)yynerrs, memory_exhausted())

#define NODE(which, ...) tyco_tree_node(tree, &(struct tyco_node){.kind = (which), .span = __VA_ARGS__})
#define EXPRESSION(...) tyco_tree_expression(NODE(__VA_ARGS__))
#define OPERATION(place, ...) EXPRESSION(TYCO_OPERATION, place, .operation = {.op = __VA_ARGS__})
#define CONSTANT(place, digits, magnitude, negative) \
    EXPRESSION(TYCO_INTEGER, place,                  \
               .integer = {scan_integer_value(&reader->scan, place, magnitude, negative), (digits).start})
#define USE(symbol, place) {(symbol), (place), tree->program->id_count++}
#define VAL(place) tyco_tree_label(tree, NULL, place)
#define CODE(names, node, sign) ((struct tyco_abstraction){.parameters = (names), .body = (node), .arrow = (sign)})
#define METHOD(label, ...) tyco_tree_method(tree, label, CODE(__VA_ARGS__))
#define OBJECT(place, name, at, again, sign, row) \
    NODE(TYCO_OBJECT, place, .object = {(row), USE(name, at), (sign), (again)})
#define WAIT(...) tyco_tree_wait(tree, __VA_ARGS__)
#define SEQUENCE(place, source, sign, rest) \
    WAIT(TYCO_SEQUENCE, place, source, METHOD(VAL(sign), NULL, rest, 0))

/* `otherwise` may be NULL. */
static struct tyco_node *conditional(struct tyco_tree *tree, struct span span, struct tyco_node *test,
                                     struct tyco_node *then, struct tyco_node *otherwise) {
    if (!otherwise)
        otherwise = NODE(TYCO_OMITTED, {span.start, span.start + 2});
    struct tyco_node *n = NODE(TYCO_IF, span, .conditional = {test, then, otherwise});
    tyco_layout_check(&tree->layout, n);
    return n;
}

static struct tyco_node *bracketed(struct tyco_node *n, struct span outer) {
    n->brackets++;
    n->outer = outer;
    return n;
}

static struct tyco_node *after(struct span separator, struct tyco_node *n) {
    n->separator = separator.start;
    return n;
}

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
%type <flag> privacy omits_in receive
%type <import> import imports
%type <imports> import_list
%type <node> process open closed call instantiation group awaited
%type <node> arguments expression operand nonconstant if_then compound object pieces piece
%type <nodes> parts groups expressions
%type <op> comparison additive multiplicative
%type <binder> variable parameter parameters distinct_parameters
%type <binders> variables parameter_list
%type <method> method row case
%type <methods> methods cases
%type <binding> binding declaration
%type <bindings> bindings

%%

file:
  imports process { tree->file->imports = $1; tree->file->body = $2; }
| LIBRARY imports { tree->file->imports = $2; tree->file->body = NODE(TYCO_OMITTED, @1); }
| LIBRARY imports groups {
    tree->file->imports = $2;
    tree->file->body = $3.first;
    $3.last->def.body = NODE(TYCO_OMITTED, @1);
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
  IMPORT STRING         { $$ = tyco_tree_import(tree, @1, $2, @2, NULL); }
| IMPORT STRING AS name {
    $$ = tyco_tree_import(tree, @1, $2, @2, $4);
    $$->alias_span = @4;
  }
;

/* Each group is the body of the one before. */
groups:
  group omits_in { LIST_START($$, $1); $1->def.omits_in = $2; }
| groups group omits_in {
    $2->def.omits_in = $3;
    $1.last->def.body = $2;
    $$.first = $1.first;
    $$.last = $2;
  }
;

group:
  privacy DEF declaration { $$ = NODE(TYCO_DEF, @3, .def = {$3, .is_private = $1}); }
;

privacy:
  %empty  { $$ = false; }
| PRIVATE { $$ = true; }
;

omits_in:
  %empty { $$ = true; }
| IN     { $$ = false; }
;

process:
  open
| parts %prec UNFINISHED {
    $$ = $1.first == $1.last ? $1.first : NODE(TYCO_PARALLEL, @$, .parts = $1.first);
  }
| parts '|' open {
    $1.last->next = after(@2, $3);
    $$ = NODE(TYCO_PARALLEL, @$, .parts = $1.first);
  }
;

parts:
  closed           { LIST_START($$, $1); }
| parts '|' closed { LIST_EXTEND($$, $1, after(@2, $3)); }
;

closed:
  awaited %prec UNFINISHED
| awaited ';' %prec UNFINISHED { $$ = SEQUENCE(@$, $1, @2, NODE(TYCO_OMITTED, @2)); }
| NAME receive row             { $$ = OBJECT(@$, $1, @1, $2, @2, $3); }
| NAME receive parameters ARROW expression %prec UNFINISHED {
    struct tyco_method *method = METHOD(VAL(@2), $3, $5, @4.start);
    $$ = OBJECT(@$, $1, @1, $2, @2, method);
  }
| BRANCH expression INTO row           { $$ = WAIT(TYCO_BRANCH, @$, $2, $4); }
| INACTION                             { $$ = NODE(TYCO_INACTION, @$); }
| broken_process                       { $$ = NODE(TYCO_INACTION, @$); }
| LET broken_process %prec UNFINISHED  { $$ = NODE(TYCO_INACTION, @$); }
| IF broken_condition %prec UNFINISHED { $$ = NODE(TYCO_INACTION, @$); }
;

/* What a `;` can follow. */
awaited:
  call
| '(' process ')' { $$ = bracketed($2, @$); }
;

/* Whether the object is put back after each message. */
receive:
  '?'     { $$ = false; }
| '?' '*' { $$ = true; }
;

open:
  NEW variables process            { $$ = NODE(TYCO_NEW, @$, .restriction = {$2.first, $3}); }
| DEF declaration IN process       { $$ = NODE(TYCO_DEF, @$, .def = {$2, .body = $4}); }
| if_then process ELSE process     { $$ = conditional(tree, @$, $1, $2, $4); }
| if_then process %prec UNFINISHED { $$ = conditional(tree, @$, $1, $2, NULL); }
| NAME receive parameters '=' process {
    struct tyco_method *method = METHOD(VAL(@2), $3, $5, 0);
    $$ = OBJECT(@$, $1, @1, $2, @2, method);
  }
| LET distinct_parameters '=' expression IN process {
    $$ = WAIT(TYCO_LET, @$, $4, METHOD(VAL(@2), $2, $6, 0));
  }
| awaited ';' process           { $$ = SEQUENCE(@$, $1, @2, after(@2, $3)); }
| LET broken_process IN process { $$ = $4; }
;

if_then:
  IF expression THEN       { $$ = $2; }
| IF broken_condition THEN { $$ = NULL; }
;

call:
  NAME '!' NAME arguments {
    $$ = NODE(TYCO_CALL, @$, .call = {USE($1, @1), tyco_tree_label(tree, $3, @3), $4, .is_message = true});
  }
| NAME '!' arguments {
    $$ = NODE(TYCO_CALL, @$, .call = {USE($1, @1), VAL(@2), $3, .is_message = true});
  }
| instantiation
| SPAWN instantiation {
    $$ = $2;
    $$->span = $$->outer = @$;
    $$->call.spawns = true;
  }
| SPAWN instantiation AT operand {
    $$ = $2;
    $$->span = $$->outer = @$;
    $$->call.spawns = true;
    $$->call.site = $4;
  }
;

instantiation:
  NAME arguments { $$ = NODE(TYCO_CALL, @$, .call = {USE($1, @1), VAL(@1), .arguments = $2}); }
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
  variable parameters body { $$ = tyco_tree_binding(tree, $1, CODE($2, $3.node, $3.arrow)); }
| broken_binding           { $$ = tyco_tree_binding(tree, NULL, CODE(NULL, NULL, 0)); }
;

body:
  '=' process                       { $$.node = $2; $$.arrow = 0; }
| ARROW expression %prec UNFINISHED { $$.node = $2; $$.arrow = @1.start; }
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
  name parameters body { $$ = METHOD(tyco_tree_label(tree, $1, @1), $2, $3.node, $3.arrow); }
| broken_method        { $$ = METHOD(VAL(@1), NULL, NULL, 0); }
;

/* The methods of a `branch` that is an expression. */
cases:
  case           { LIST_START($$, $1); }
| cases ',' case { LIST_EXTEND($$, $1, $3); }
;

case:
  name parameters '=' expression { $$ = METHOD(tyco_tree_label(tree, $1, @1), $2, $4, 0); }
| broken_method                  { $$ = METHOD(VAL(@1), NULL, NULL, 0); }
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
    $$ = tyco_tree_expression(SEQUENCE(@$, $1, @2, after(@2, $3)));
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
  INTEGER { $$ = CONSTANT(@$, @1, $1, false); }
| nonconstant
;

nonconstant:
  '-' INTEGER     { $$ = CONSTANT(@$, @2, $2, true); }
| '-' nonconstant { $$ = OPERATION(@$, TYCO_NEGATE, @1, $2, NULL); }
| REAL            { $$ = EXPRESSION(TYCO_REAL, @$, .real = $1); }
| TRUE            { $$ = EXPRESSION(TYCO_BOOLEAN, @$, .boolean = true); }
| FALSE           { $$ = EXPRESSION(TYCO_BOOLEAN, @$, .boolean = false); }
| STRING          { $$ = EXPRESSION(TYCO_STRING, @$, .string = $1); }
| NAME            { $$ = EXPRESSION(TYCO_VARIABLE, @$, .variable = USE($1, @1)); }
| pieces STRING   { $$ = tyco_tree_join(tree, @$, $1, tyco_tree_piece(tree, $2, @2)); }
| compound        { $$ = tyco_tree_expression($1); }
| object          { $$ = tyco_tree_expression($1); }
| '(' expression ')'       { $$ = bracketed($2, @$); }
| '(' broken_bracketed ')' { $$ = EXPRESSION(TYCO_INTEGER, @$); }
;

pieces:
  piece
| pieces piece { $$ = tyco_tree_join(tree, @$, $1, $2); }
;

piece:
  PIECE expression ')' {
    struct span hole = {@1.end - 2, @3.end};
    struct tyco_node *text = tyco_tree_piece(tree, $1, @1);
    $$ = tyco_tree_join(tree, @$, text, OPERATION(hole, TYCO_TEXT, hole, $2, NULL));
  }
| PIECE broken_bracketed ')' { $$ = EXPRESSION(TYCO_STRING, @$, .string = $1); }
;

compound:
  call
| if_then expression %prec UNFINISHED { $$ = conditional(tree, @$, $1, $2, NULL); }
| if_then expression ELSE expression  { $$ = conditional(tree, @$, $1, $2, $4); }
| LET distinct_parameters '=' expression IN expression {
    $$ = WAIT(TYCO_LET, @$, $4, METHOD(VAL(@2), $2, $6, 0));
  }
| LET broken_process IN expression     { $$ = $4; }
| LET broken_process %prec UNFINISHED  { $$ = NODE(TYCO_INACTION, @$); }
| IF broken_condition %prec UNFINISHED { $$ = NODE(TYCO_INACTION, @$); }
| BRANCH expression INTO '{' '}'       { $$ = WAIT(TYCO_BRANCH, @$, $2, NULL); }
| BRANCH expression INTO '{' cases '}' {
    tyco_tree_check_methods(tree, $5.first);
    $$ = WAIT(TYCO_BRANCH, @$, $2, $5.first);
  }
;

object:
  row { $$ = NODE(TYCO_ANONYMOUS, @$, .object.methods = $1); }
| FUN parameters body {
    $$ = NODE(TYCO_FUN, @$, .object.methods = METHOD(VAL(@1), $2, $3.node, $3.arrow));
  }
| '#' NAME arguments { $$ = NODE(TYCO_VARIANT, @$, .data = {$3, tyco_tree_label(tree, $2, @2)}); }
| '#' arguments      { $$ = NODE(TYCO_VARIANT, @$, .data = {$2, VAL(@1)}); }
| arguments          { $$ = NODE(TYCO_LIST, @$, .data.values = $1); }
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
    struct token token = tyco_tree_token(reader, tree);
    tyco_track_token(reader, token);
    *span = token.span;
    GRAMMAR_VALUE(value, token);
    return token.kind < TOKEN_NAME ? token.kind : kinds[token.kind];
}

static int yyreport_syntax_error(const yypcontext_t *context, struct reader *reader,
                                 struct tyco_tree *tree) {
    struct expected expected = {0};
    GRAMMAR_EXPECTED(&expected, context);
    if (reader->current < tree->first_fault)
        tree->first_fault = reader->current;
    tree->stray_process |= tyco_is_stray_process(reader, &expected);
    tyco_report_syntax_error(reader, &expected);
    return 0;
}

bool tyco_tree_parse(struct reader *r, struct tyco_tree *t) {
    return yyparse(r, t) == 0;
}
