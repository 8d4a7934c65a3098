/* The grammar of TyCO. Its actions only record what is written, in the tree of syntax.h.
 *
 * A prefix form, such as `new x P`, ends in a process, and reaches as far right as it can. The grammar
 * says so without precedence: a process is a list of parts joined by `|`, and only the last may be a
 * prefix form. That one is called open, and the others closed.
 *
 * An expression can end in a process, and a process in an expression. There it is precedence that
 * makes each reach as far as it can: a rule marked UNFINISHED yields to any token that can go on.
 *
 * A pattern is read only where no expression can stand. Where one token ahead is too little, as for an
 * operand in brackets that starts a process, words.c tells the grammar by a token of its own.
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
    struct tyco_label label;
    struct tyco_type *type;
    struct tyco_type_row *row;
    struct { struct tyco_node *node; struct tyco_type *result; uint32_t arrow; } body;
    struct { struct tyco_field *field; struct tyco_node *value; struct tyco_binder *pattern; } entry;
    struct { struct tyco_method *cases; struct tyco_node *source; } let;
    struct { struct tyco_import *first, *last; } imports;
    struct { struct tyco_node *first, *last; } nodes;
    struct { struct tyco_binder *first, *last; } binders;
    struct { struct tyco_method *first, *last; } methods;
    struct { struct tyco_binding *first, *last; } bindings;
    struct { struct tyco_type *first, *last; } types;
    struct { struct tyco_type_row *first, *last; bool open; } rows;
    struct { struct tyco_field *first, *last; struct tyco_node *values, *last_value; } entries;
    struct { struct tyco_field *first, *last; struct tyco_binder *parts, *last_part; } field_patterns;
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
#define CODE(names, body) \
    ((struct tyco_abstraction){(names), (body).node, (body).result, .arrow = (body).arrow})
#define METHOD(label, ...) tyco_tree_method(tree, label, CODE(__VA_ARGS__))
#define CASE(label, names, node) \
    tyco_tree_method(tree, label, (struct tyco_abstraction){.parameters = (names), .body = (node)})
#define OBJECT(place, name, at, again, sign, row) \
    NODE(TYCO_OBJECT, place, .object = {(row), USE(name, at), (sign), (again)})
#define WAIT(...) tyco_tree_wait(tree, __VA_ARGS__)
#define SEQUENCE(place, source, sign, rest) WAIT(TYCO_SEQUENCE, place, source, CASE(VAL(sign), NULL, rest))
#define LABEL_OR(label, place) ((label).written ? (label) : VAL(place))
#define PATTERN(which, place, ...) tyco_tree_pattern(tree, place, (struct tyco_pattern){.kind = (which), __VA_ARGS__})
#define TYPE_OF(which, ...) tyco_tree_type(tree, (struct tyco_type){.kind = (which), .span = __VA_ARGS__})
#define ROWS(which, place, list) TYPE_OF(which, place, .rows = (list).first, .open = (list).open)
#define ROW(...) tyco_tree_type_row(tree, (struct tyco_type_row){.label = __VA_ARGS__})
#define ROWS_START(list, row) (LIST_START(list, row), (list).open = false)
#define ROWS_NONE(list, is_open) (LIST_START(list, NULL), (list).open = (is_open))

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

/* `otherwise` may be NULL. */
static struct tyco_node *let(struct tyco_tree *tree, struct span span, struct tyco_method *first,
                             struct tyco_node *source, struct tyco_method *otherwise, struct tyco_node *body) {
    first->code.body = body;
    first->next = otherwise;
    return WAIT(TYCO_LET, span, source, first);
}

static struct tyco_node *send(struct tyco_tree *tree, struct span span, struct tyco_node *receiver,
                              struct tyco_label label, struct tyco_node *arguments) {
    return NODE(TYCO_CALL, span, .call = {{.span = receiver->outer}, label, arguments, receiver, .is_message = true});
}

static struct tyco_node *field_of(struct tyco_tree *tree, struct span span, struct tyco_node *record,
                                  struct tyco_label field) {
    return OPERATION(span, TYCO_FIELD, field.span, record, .field = field.name);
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
%token SPAWN "'spawn'" AT "'at'" TYPE "'type'"
%token '.' ':' DOTS "'..'"
%token <symbol> LABEL "a label" /* a reserved word where one stands */
%token GROUP "a group" RECEIVER "a receiver" /* see lexer/tyco/tokens.h */
%token LIBRARY "a library" /* comes before a library's first token */
%token END 0 "the end of the file"

/* An `else` belongs to the nearest `if`, and an `in` to the nearest `let`, even a broken one. */
%precedence UNFINISHED
%precedence ELSE IN THEN DEF TYPE '|' '('
%precedence ';'

%left OR
%left AND
%precedence NOT
%nonassoc '=' UNEQUAL '<' LESS_EQUAL '>' GREATER_EQUAL
%left '+' '-' '^'
%left '*' '/' '%'

%type <symbol> name type_name
%type <body> body answering
%type <flag> privacy omits_in receive
%type <import> import imports
%type <imports> import_list
%type <node> beside process open closed call sent receiver enclosed instantiation group definitions type_declaration run awaited
%type <node> arguments expression operand nonconstant if_then compound branch data literal pieces piece
%type <nodes> parts groups expressions started
%type <op> comparison additive multiplicative
%type <label> label any_label
%type <binder> variable fresh parameter parameters distinct_parameters pattern subpatterns type_parameters
%type <binders> variables fresh_list parameter_list patterns
%type <method> method row case_head process_case case process_else else
%type <methods> methods process_cases cases
%type <let> let_head
%type <binding> binding declaration
%type <bindings> bindings
%type <entry> entry field_pattern
%type <entries> entries
%type <field_patterns> field_patterns
%type <type> type result round_types type_arguments square_types
%type <types> types
%type <row> variant_row answer_row field_row method_row
%type <rows> variants variant_rows answers answer_rows field_types field_rows method_types method_rows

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
| privacy type_declaration { $$ = $2; $$->def.is_private = $1; }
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
| NAME receive parameters answering {
    struct tyco_method *method = METHOD(VAL(@2), $3, $4);
    $$ = OBJECT(@$, $1, @1, $2, @2, method);
  }
| BRANCH expressions INTO '{' '}'               { $$ = WAIT(TYCO_BRANCH, @$, $2.first, NULL); }
| BRANCH expressions INTO '{' process_cases '}' { $$ = WAIT(TYCO_BRANCH, @$, $2.first, $5.first); }
| INACTION                             { $$ = NODE(TYCO_INACTION, @$); }
| broken_process                       { $$ = NODE(TYCO_INACTION, @$); }
| LET broken_process %prec UNFINISHED  { $$ = NODE(TYCO_INACTION, @$); }
| IF broken_condition %prec UNFINISHED { $$ = NODE(TYCO_INACTION, @$); }
;

/* What a `;` can follow. */
awaited:
  call
| '(' process ')'   { $$ = bracketed($2, @$); }
| GROUP process ')' { $$ = bracketed($2, @$); }
;

/* Whether the object is put back after each message. */
receive:
  '?'     { $$ = false; }
| '?' '*' { $$ = true; }
;

open:
  NEW fresh_list process           { $$ = NODE(TYCO_NEW, @$, .restriction = {$2.first, $3}); }
| run
| if_then process ELSE process     { $$ = conditional(tree, @$, $1, $2, $4); }
| if_then process %prec UNFINISHED { $$ = conditional(tree, @$, $1, $2, NULL); }
| NAME receive parameters '=' process {
    struct tyco_method *method = CASE(VAL(@2), $3, $5);
    $$ = OBJECT(@$, $1, @1, $2, @2, method);
  }
| let_head process_else IN process { $$ = let(tree, @$, $1.cases, $1.source, $2, $4); }
| awaited ';' process           { $$ = SEQUENCE(@$, $1, @2, after(@2, $3)); }
| LET broken_process IN process { $$ = $4; }
;

if_then:
  IF expression THEN       { $$ = $2; }
| IF broken_condition THEN { $$ = NULL; }
;

/* Groups of definitions with no `in` between them, and the process after the last. */
run:
  definitions IN process { $$ = $1; $$->def.body = $3; $$->span = $$->outer = @$; }
| definitions no_in run {
    $$ = $1;
    $$->def.body = $3;
    $$->def.omits_in = true;
    $$->span = $$->outer = @$;
  }
;

no_in: %empty { tyco_track_run(reader); };

definitions:
  DEF declaration { $$ = NODE(TYCO_DEF, @$, .def.bindings = $2); }
| type_declaration
;

let_head:
  LET case_head '=' expression { $$.cases = $2; $$.source = $4; }
;

process_else:
  %empty       { $$ = NULL; }
| ELSE process { $$ = CASE(VAL(@1), tyco_tree_binder(tree, NULL, @1), $2); }
;

else:
  %empty          { $$ = NULL; }
| ELSE expression { $$ = CASE(VAL(@1), tyco_tree_binder(tree, NULL, @1), $2); }
;

call:
  sent
| SPAWN instantiation AT operand {
    $$ = $2;
    $$->span = $$->outer = @$;
    $$->call.spawns = true;
    $$->call.site = $4;
  }
;

/* A call that `!` or `.` can follow. */
sent:
  NAME '!' any_label arguments {
    $$ = NODE(TYCO_CALL, @$, .call = {USE($1, @1), LABEL_OR($3, @2), $4, .is_message = true});
  }
| receiver '!' any_label arguments { $$ = send(tree, @$, $1, LABEL_OR($3, @2), $4); }
| sent '!' any_label arguments     { $$ = send(tree, @$, tyco_tree_expression($1), LABEL_OR($3, @2), $4); }
| instantiation
| SPAWN instantiation {
    $$ = $2;
    $$->span = $$->outer = @$;
    $$->call.spawns = true;
  }
;

/* Any other operand that they can follow, but for a name. */
receiver:
  RECEIVER enclosed  { $$ = $2; }
| NAME '.' label     { $$ = field_of(tree, @$, EXPRESSION(TYCO_VARIABLE, @1, .variable = USE($1, @1)), $3); }
| sent '.' label     { $$ = field_of(tree, @$, tyco_tree_expression($1), $3); }
| receiver '.' label { $$ = field_of(tree, @$, $1, $3); }
;

label:
  name  { $$ = tyco_tree_label(tree, $1, @1); }
| LABEL { $$ = tyco_tree_label(tree, $1, @1); $$.reserved = true; }
;

any_label:
  %empty { $$.written = false; }
| label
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
  variable parameters body { $$ = tyco_tree_binding(tree, $1, CODE($2, $3)); }
| broken_binding           { $$ = tyco_tree_binding(tree, NULL, (struct tyco_abstraction){0}); }
;

body:
  '=' process { $$.node = $2; $$.result = NULL; $$.arrow = 0; }
| answering
;

answering:
  ARROW expression %prec UNFINISHED            { $$.node = $2; $$.result = NULL; $$.arrow = @1.start; }
| ':' result ARROW expression %prec UNFINISHED { $$.node = $4; $$.result = $2; $$.arrow = @3.start; }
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
  label parameters body { $$ = METHOD($1, $2, $3); }
| broken_method         { $$ = CASE(VAL(@1), NULL, NULL); }
;

/* A case that has no body yet. */
case_head:
  label parameters    { $$ = CASE($1, $2, NULL); }
| distinct_parameters { $$ = CASE(VAL(@1), $1, NULL); }
;

process_cases:
  process_case                   { LIST_START($$, $1); }
| process_cases ',' process_case { LIST_EXTEND($$, $1, $3); }
;

process_case:
  case_head '=' process                { $$ = $1; $$->code.body = $3; }
| case_head IF expression THEN process { $$ = $1; $$->guard = $3; $$->code.body = $5; }
| label parameters answering           { $$ = METHOD($1, $2, $3); }
| broken_case                          { $$ = CASE(VAL(@1), NULL, NULL); }
;

cases:
  case           { LIST_START($$, $1); }
| cases ',' case { LIST_EXTEND($$, $1, $3); }
;

case:
  case_head '=' expression                { $$ = $1; $$->code.body = $3; }
| case_head IF expression THEN expression { $$ = $1; $$->guard = $3; $$->code.body = $5; }
| broken_case                             { $$ = CASE(VAL(@1), NULL, NULL); }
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
  pattern
| pattern ':' type { $$ = $1; $$->annotation = $3; }
;

pattern:
  variable
| '_'                       { $$ = tyco_tree_binder(tree, NULL, @1); }
| literal                   { $$ = PATTERN(TYCO_PATTERN_LITERAL, @$, .literal = $1); }
| '#' any_label subpatterns { $$ = PATTERN(TYCO_PATTERN_VARIANT, @$, .label = LABEL_OR($2, @1), .parts = $3); }
| subpatterns               { $$ = PATTERN(TYCO_PATTERN_LIST, @$, .parts = $1); }
| '[' DOTS pattern ']'      { $$ = PATTERN(TYCO_PATTERN_LIST, @$, .parts = $3, .spreads = true); }
| '[' patterns ',' DOTS pattern ']' {
    $2.last->next = $5;
    $$ = PATTERN(TYCO_PATTERN_LIST, @$, .parts = $2.first, .spreads = true);
  }
| '#' '{' field_patterns '}' {
    tyco_tree_check_fields(tree, $3.first);
    $$ = PATTERN(TYCO_PATTERN_RECORD, @$, .parts = $3.parts, .fields = $3.first);
  }
| '#' '{' broken_bracketed '}' { $$ = tyco_tree_binder(tree, NULL, @$); }
;

literal:
  INTEGER     { $$ = CONSTANT(@$, @1, $1, false); }
| '-' INTEGER { $$ = CONSTANT(@$, @2, $2, true); }
| TRUE        { $$ = EXPRESSION(TYCO_BOOLEAN, @$, .boolean = true); }
| FALSE       { $$ = EXPRESSION(TYCO_BOOLEAN, @$, .boolean = false); }
| STRING      { $$ = EXPRESSION(TYCO_STRING, @$, .string = $1); }
;

subpatterns:
  '[' ']'                  { $$ = NULL; }
| '[' patterns ']'         { $$ = $2.first; }
| '[' broken_bracketed ']' { $$ = NULL; }
;

patterns:
  pattern              { LIST_START($$, $1); }
| patterns ',' pattern { LIST_EXTEND($$, $1, $3); }
;

field_patterns:
  field_pattern { LIST_START($$, $1.field); $$.parts = $$.last_part = $1.pattern; }
| field_patterns ',' field_pattern {
    $$ = $1;
    LIST_EXTEND($$, $1, $3.field);
    $1.last_part->next = $$.last_part = $3.pattern;
  }
;

field_pattern:
  label ':' pattern { $$.field = tyco_tree_field(tree, $1, false); $$.pattern = $3; }
| NAME {
    $$.field = tyco_tree_field(tree, tyco_tree_label(tree, $1, @1), true);
    $$.pattern = tyco_tree_binder(tree, $1, @1);
  }
;

fresh_list:
  fresh                { LIST_START($$, $1); }
| fresh_list ',' fresh { LIST_EXTEND($$, $1, $3); }
;

fresh:
  variable
| variable ':' type {
    $$ = $1;
    $$->annotation = $3;
    tyco_words_end_new_type(reader, &tree->words, yychar != TYCO_GRAMMAR_EMPTY);
  }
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
| receiver
| enclosed
;

/* An operand that ends in a bracket, and is no call. */
enclosed:
  data                        { $$ = tyco_tree_expression($1); }
| branch                      { $$ = tyco_tree_expression($1); }
| '(' expression ')'          { $$ = bracketed($2, @$); }
| '(' expression ':' type ')' { tyco_tree_annotate(tree, $$ = bracketed($2, @$), $4); }
| '(' started expression ')' {
    $2.last->next = after((struct span){@2.end - 1, @2.end}, $3);
    $$ = bracketed(EXPRESSION(TYCO_PARALLEL, {@2.start, @3.end}, .parts = $2.first), @$);
  }
| '(' broken_bracketed ')' { $$ = EXPRESSION(TYCO_INTEGER, @$); }
;

started:
  beside '|'         { LIST_START($$, $1); }
| started beside '|' { LIST_EXTEND($$, $1, after((struct span){@1.end - 1, @1.end}, $2)); }
;

beside:
  call
| expression ';' { $$ = SEQUENCE(@$, $1, @2, NODE(TYCO_OMITTED, @2)); }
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
| let_head else IN expression %prec UNFINISHED { $$ = let(tree, @$, $1.cases, $1.source, $2, $4); }
| LET broken_process IN expression     { $$ = $4; }
| LET broken_process %prec UNFINISHED  { $$ = NODE(TYCO_INACTION, @$); }
| IF broken_condition %prec UNFINISHED { $$ = NODE(TYCO_INACTION, @$); }
| '!' any_label arguments              { $$ = NODE(TYCO_ANSWER, @$, .data = {$3, .label = LABEL_OR($2, @1)}); }
| FUN parameters body { $$ = NODE(TYCO_FUN, @$, .object.methods = METHOD(VAL(@1), $2, $3)); }
;

branch:
  BRANCH expressions INTO '{' '}'       { $$ = WAIT(TYCO_BRANCH, @$, $2.first, NULL); }
| BRANCH expressions INTO '{' cases '}' { $$ = WAIT(TYCO_BRANCH, @$, $2.first, $5.first); }
;

data:
  row                     { $$ = NODE(TYCO_ANONYMOUS, @$, .object.methods = $1); }
| '#' any_label arguments { $$ = NODE(TYCO_VARIANT, @$, .data = {$3, .label = LABEL_OR($2, @1)}); }
| arguments               { $$ = NODE(TYCO_LIST, @$, .data.values = $1); }
| '[' DOTS expression ']' { $$ = NODE(TYCO_LIST, @$, .data = {$3, .spreads = true}); }
| '[' expressions ',' DOTS expression ']' {
    $2.last->next = $5;
    $$ = NODE(TYCO_LIST, @$, .data = {$2.first, .spreads = true});
  }
| '#' '{' entries '}' {
    tyco_tree_check_fields(tree, $3.first);
    $$ = NODE(TYCO_RECORD, @$, .data = {$3.values, .fields = $3.first});
  }
| '#' '{' DOTS expression ',' entries '}' {
    tyco_tree_check_fields(tree, $6.first);
    $4->next = $6.values;
    $$ = NODE(TYCO_RECORD, @$, .data = {$4, .fields = $6.first, .spreads = true});
  }
| '#' '{' broken_bracketed '}' { $$ = NODE(TYCO_LIST, @$); }
;

entries:
  entry { LIST_START($$, $1.field); $$.values = $$.last_value = $1.value; }
| entries ',' entry {
    $$ = $1;
    LIST_EXTEND($$, $1, $3.field);
    $1.last_value->next = $$.last_value = $3.value;
  }
;

entry:
  label ':' expression { $$.field = tyco_tree_field(tree, $1, false); $$.value = $3; }
| NAME {
    $$.field = tyco_tree_field(tree, tyco_tree_label(tree, $1, @1), true);
    $$.value = EXPRESSION(TYCO_VARIABLE, @1, .variable = USE($1, @1));
  }
;

type_declaration:
  TYPE variable type_parameters '=' type {
    $$ = tyco_tree_declare(tree, @$, (struct tyco_type_declaration){$2, $3, $5});
  }
| TYPE broken_binding { $$ = NODE(TYCO_DEF, @$); }
;

type_parameters:
  %empty                   { $$ = NULL; }
| '(' variables ')'        { $$ = $2.first; }
| '(' broken_bracketed ')' { $$ = NULL; }
;

type:
  type_name %prec UNFINISHED   { $$ = TYPE_OF(TYCO_TYPE_NAME, @$, .name = USE($1, @1)); }
| type_name type_arguments     { $$ = TYPE_OF(TYCO_TYPE_NAME, @$, .name = USE($1, @1), .arguments = $2); }
| FUN round_types              { $$ = TYPE_OF(TYCO_TYPE_FUN, @$, .arguments = $2); }
| FUN round_types ':' result   { $$ = TYPE_OF(TYCO_TYPE_FUN, @$, .arguments = $2, .result = $4); }
| variants                     { $$ = ROWS(TYCO_TYPE_VARIANTS, @$, $1); }
| '|' variants                 { $$ = ROWS(TYCO_TYPE_VARIANTS, @$, $2); $$->leading_bar = true; }
| '#' '{' field_types '}'      { $$ = ROWS(TYCO_TYPE_RECORD, @$, $3); }
| '{' method_types '}'         { $$ = ROWS(TYCO_TYPE_INTERFACE, @$, $2); }
;

type_name:
  NAME
| NAME '.' NAME { $$ = tyco_tree_qualified(tree, $1, $3); }
;

result:
  type
| answers { $$ = ROWS(TYCO_TYPE_ANSWERS, @$, $1); }
;

types:
  type           { LIST_START($$, $1); }
| types ',' type { LIST_EXTEND($$, $1, $3); }
;

round_types:
  '(' ')' { $$ = NULL; }
| type_arguments
;

type_arguments:
  '(' types ')'            { $$ = $2.first; }
| '(' broken_bracketed ')' { $$ = NULL; }
;

square_types:
  '[' ']'                  { $$ = NULL; }
| '[' types ']'            { $$ = $2.first; }
| '[' broken_bracketed ']' { $$ = NULL; }
;

variants:
  variant_rows
| variant_rows '|' DOTS { $$ = $1; $$.open = true; }
;

variant_rows:
  variant_row                  { ROWS_START($$, $1); }
| variant_rows '|' variant_row { $$ = $1; LIST_EXTEND($$, $1, $3); }
;

variant_row:
  '#' any_label square_types { $$ = ROW(LABEL_OR($2, @1), .types = $3); }
;

answers:
  answer_rows
| answer_rows '|' DOTS { $$ = $1; $$.open = true; }
;

answer_rows:
  answer_row                 { ROWS_START($$, $1); }
| answer_rows '|' answer_row { $$ = $1; LIST_EXTEND($$, $1, $3); }
;

answer_row:
  '!' any_label square_types { $$ = ROW(LABEL_OR($2, @1), .types = $3); }
;

field_types:
  field_rows
| field_rows ',' DOTS { $$ = $1; $$.open = true; }
| DOTS                { ROWS_NONE($$, true); }
| broken_bracketed    { ROWS_NONE($$, true); }
;

field_rows:
  field_row                { ROWS_START($$, $1); }
| field_rows ',' field_row { $$ = $1; LIST_EXTEND($$, $1, $3); }
;

field_row:
  label ':' type { $$ = ROW($1, .types = $3); }
;

method_types:
  %empty               { ROWS_NONE($$, false); }
| method_rows
| method_rows ',' DOTS { $$ = $1; $$.open = true; }
| DOTS                 { ROWS_NONE($$, true); }
| broken_bracketed     { ROWS_NONE($$, true); }
;

method_rows:
  method_row                 { ROWS_START($$, $1); }
| method_rows ',' method_row { $$ = $1; LIST_EXTEND($$, $1, $3); }
;

method_row:
  label ':' round_types            { $$ = ROW($1, .types = $3); }
| label ':' round_types ':' result { $$ = ROW($1, .types = $3, .result = $5); }
;

broken_process:   error { RECOVER(TYCO_PHRASE_PROCESS); };
broken_condition: error { RECOVER(TYCO_PHRASE_CONDITION); };
broken_method:    error { RECOVER(TYCO_PHRASE_METHOD); };
broken_case:      error { RECOVER(TYCO_PHRASE_CASE); };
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
        [TYCO_TOKEN_TYPE] = TYPE,
        [TYCO_TOKEN_LABEL] = LABEL,
        [TYCO_TOKEN_GROUP] = GROUP,
        [TYCO_TOKEN_RECEIVER] = RECEIVER,
        [TYCO_TOKEN_DOTS] = DOTS,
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
    tree->last_fault = reader_peek(reader, 0).span.start;
    tyco_words_forget(&tree->words);
    tree->stray_process |= tyco_is_stray_process(reader, &expected);
    tyco_report_syntax_error(reader, &expected);
    return 0;
}

bool tyco_tree_parse(struct reader *r, struct tyco_tree *t) {
    return yyparse(r, t) == 0;
}
