/* Explains a syntax error to a newcomer. The tokens that the parser expected say where in the
 * grammar it stands, and the tokens around the error say what the writer probably meant. Each
 * explain_ function knows one family of mistakes, and returns false if this is not one of them. */
#include "parser/tyco/errors.h"

#include "lexer/tyco/tokens.h"
#include "parser/tyco/recovery.h"
#include "support/bytes.h"

#include <ctype.h>
#include <string.h>

/* What is known where parsing has failed, and the words in which the rules below ask about it
 * and report it. A distance counts tokens from the one found, so -1 is the one before. The `say`
 * functions return true, so that a rule can report and end in one statement. */
struct failure {
    struct reader *reader;
    const struct expected *expected;
    int found, previous; /* kinds of token */
    bool wants_process, wants_expression, after_process, after_expression;
};

static bool expects(const struct failure *f, const char *name) {
    return expected_has(f->expected, name);
}

static int kind_at(const struct failure *f, int distance) {
    return reader_kind(f->reader, distance);
}

static bool text_is(const struct failure *f, int distance, const char *text) {
    struct span span = reader_peek(f->reader, distance).span;
    return bytes_are(scan_text(&f->reader->scan, span.start), span.end - span.start, text);
}

static bool found_text(const struct failure *f, const char *text) {
    return text_is(f, 0, text);
}

/* Reports at the token at that distance from the one found, and names it between the two texts. */
static bool say_about(const struct failure *f, int distance, const char *before,
                      const char *after) {
    diagnostic_error(&f->reader->scan.session->diagnostics, reader_peek(f->reader, distance).span,
                     "%s%s%s", before, reader_describe(f->reader, distance), after);
    return true;
}

static bool say(const struct failure *f, const char *message) {
    diagnostic_error(&f->reader->scan.session->diagnostics, reader_peek(f->reader, 0).span, "%s",
                     message);
    return true;
}

static bool is_prefix_word(int kind) {
    return kind == TYCO_TOKEN_NEW || kind == TYCO_TOKEN_DEF || kind == TYCO_TOKEN_LET ||
           kind == TYCO_TOKEN_IF || kind == TYCO_TOKEN_BRANCH || kind == TYCO_TOKEN_INACTION;
}

static bool starts_process(int kind) {
    return kind == TOKEN_NAME || kind == '(' || is_prefix_word(kind);
}

static bool ends_process(int kind) {
    return kind == TOKEN_END || reader_is_closer(kind) || kind == ',' || kind == TYCO_TOKEN_IN ||
           kind == TYCO_TOKEN_AND || kind == TYCO_TOKEN_ELSE;
}

static bool is_value(int kind) {
    return kind == TOKEN_NAME || kind == TOKEN_INTEGER || kind == TOKEN_REAL ||
           kind == TOKEN_STRING || kind == TYCO_TOKEN_PIECE || kind == TYCO_TOKEN_TRUE ||
           kind == TYCO_TOKEN_FALSE;
}

/* Whether "NAME ( PARAMETERS ) =", as of a method or a definition, starts at that distance. */
static bool is_head(const struct failure *f, int distance) {
    return kind_at(f, distance) == TOKEN_NAME && tyco_parameters_start(f->reader, distance + 1);
}

/* Mistakes that come of writing as in another language. */

/* A colon or an arrow. */
static bool explain_pointer(const struct failure *f) {
    if (expects(f, "'then'"))
        return say_about(f, 0, "write 'then' instead of ", "");
    if (found_text(f, ":") && f->previous == TOKEN_NAME && expects(f, "','") &&
        !f->after_expression)
        return say(f, "types are inferred, never written; remove the ':' and the type");
    if (found_text(f, "->") && expects(f, "'=>'"))
        return say(f, "write '=' or '=>' instead of '->'");
    return expects(f, "'='") && !f->after_expression &&
           say_about(f, 0, "write '=' instead of ", "");
}

/* What other languages write for the operations of the library "bits". */
static const char *bits_call(const struct failure *f) {
    static const struct {
        const char *call, *spellings[5];
    } operations[] = {
        {"And[a, b]", {"&", "band", "land", "bitand"}},
        {"Or[a, b]", {"|", "bor", "lor", "bitor"}},
        {"Xor[a, b]", {"xor", "bxor", "lxor", "bitxor"}},
        {"Not[a]", {"~"}},
        {"ShiftLeft[a, n]", {"<<", "shl", "lsl"}},
        {"ShiftRight[a, n]", {">>", ">>>", "shr", "lsr", "asr"}},
    };
    for (size_t i = 0; i < COUNT_OF(operations); i++)
        for (size_t j = 0; j < COUNT_OF(operations[i].spellings); j++)
            if (operations[i].spellings[j] && found_text(f, operations[i].spellings[j]))
                return operations[i].call;
    return NULL;
}

/* Whether a value starts after the token found, and not a process. */
static bool value_follows(const struct failure *f) {
    int next = kind_at(f, 1), after = kind_at(f, 2);
    if (found_text(f, "|") && (after == '!' || after == '?'))
        return false;
    if (expects(f, "']'") || expects(f, "'then'"))
        return is_value(next) || next == '(' || next == '-' || text_is(f, 1, "~");
    bool may_be_process = next == '(' || after == '[';
    return (is_value(next) || next == '(') && !(may_be_process && found_text(f, "|"));
}

/* Operators on bits, such as `<<` and `xor`. */
static bool explain_bits(const struct failure *f) {
    const char *call = bits_call(f);
    if (!call ||
        !(found_text(f, "~") ? f->wants_expression : f->after_expression && value_follows(f)))
        return false;
    const char *logical = found_text(f, "&")     ? "for booleans write 'and', and "
                          : found_text(f, "|")   ? "for booleans write 'or', and "
                          : found_text(f, "~")   ? "for a boolean write 'not', and "
                          : found_text(f, "xor") ? "for booleans write '<>', and "
                                                 : "";
    diagnostic_error(&f->reader->scan.session->diagnostics, reader_peek(f->reader, 0).span,
                     "%s is not an operator; %sfor bits import \"bits\" and write '%s'",
                     reader_describe(f->reader, 0), logical, call);
    return true;
}

/* For `string.Length` with no such import. The token found is the dot. */
static bool explain_qualifier(const struct failure *f) {
    const struct adviser *adviser = &f->reader->scan.session->adviser;
    struct buffer hint = {0};
    if (adviser->suggest_import)
        adviser->suggest_import(adviser->context, reader_peek(f->reader, -1).symbol->text,
                                reader_peek(f->reader, 1).symbol->text, &hint);
    say_about(f, -1, "no import has the name ", buffer_text(&hint));
    buffer_free(&hint);
    return true;
}

/* Marks, such as `==`, `&&`, `.` and `:`. */
static bool explain_foreign(const struct failure *f) {
    if (f->found == '!' && f->wants_expression && kind_at(f, 1) != '[')
        return say(f, "write 'not' instead of '!'");
    if ((f->found != TOKEN_FOREIGN && f->found != ';') || (bits_call(f) && !found_text(f, "&")))
        return false;
    if (found_text(f, ":") || found_text(f, ":=") || found_text(f, "->"))
        return explain_pointer(f);
    if (found_text(f, "=="))
        return say(f, "write '=' instead of '=='");
    if (found_text(f, "!="))
        return say(f, "write '<>' instead of '!='");
    if (found_text(f, ".") && kind_at(f, 1) == TOKEN_NAME &&
        isupper((unsigned char)reader_peek(f->reader, 1).symbol->text[0]) &&
        f->previous == TOKEN_NAME)
        return explain_qualifier(f);
    if (found_text(f, "."))
        return expects(f, "'!'") && say(f, "write '!' instead of '.' to send a message");
    if (f->after_process && ends_process(kind_at(f, 1)))
        return say_about(f, 0, "nothing marks the end of a process; remove the ", "");
    if (f->after_process && is_head(f, 1))
        return false;
    if (f->after_process)
        return say_about(f, 0, "write '|' instead of ", " to run processes side by side");
    if (found_text(f, ";"))
        return expects(f, "','") && say(f, "write ',' instead of ';'");
    return f->after_expression &&
           say_about(f, 0,
                     found_text(f, "||") ? "write 'or' instead of " : "write 'and' instead of ",
                     "");
}

/* Statements, such as `return` and assignment. */
static bool explain_statement(const struct failure *f) {
    bool after_first_name = f->previous == TOKEN_NAME && expects(f, "'?'");
    if (f->after_process && (found_text(f, "elif") || found_text(f, "elsif")))
        return say_about(f, 0, "write 'else if' instead of ", "");
    if (after_first_name && text_is(f, -1, "return"))
        return say_about(f, -1, "there is no ",
                         "; answer with '=>', as in 'def Twice(n) => 2 * n', or send the result to "
                         "a reply channel");
    if (f->after_expression && text_is(f, -1, "return") && is_value(f->found))
        return say_about(f, -1, "there is no ", "; what follows '=>' is the answer itself");
    if (after_first_name && (f->found == '=' || found_text(f, ":=")) && kind_at(f, -2) != ',' &&
        kind_at(f, -2) != TYCO_TOKEN_AND)
        return say_about(f, -1, "",
                         " can't be assigned to; name the new value with 'let ... in', or pass it "
                         "as an argument, as in 'Cell[self, n + 1]'");
    if (f->wants_process && !expects(f, "','") && is_value(f->found))
        return say_about(f, 0, "expected a process, found ",
                         "; to give a result, start the body with '=>' instead of '=', or send it, "
                         "as in 'reply![...]'");
    return false;
}

/* Mistakes in the use of TyCO's own forms. */

static bool is_comparison(int kind) {
    return kind == '=' || kind == '<' || kind == '>' || kind == TYCO_TOKEN_UNEQUAL ||
           kind == TYCO_TOKEN_LESS_EQUAL || kind == TYCO_TOKEN_GREATER_EQUAL;
}

/* Not `=`, which after a name is more likely meant to assign. */
static bool is_operator(int kind) {
    return (is_comparison(kind) && kind != '=') ||
           (kind > 0 && kind < TOKEN_NAME && strchr("+-^*/%", kind));
}

/* Whether "[ PARAMETERS ] =" starts at the token found. */
static bool is_square_head(const struct failure *f) {
    int distance = 1;
    while (distance < READER_REACH - 1 && kind_at(f, distance) != ']')
        distance++;
    return kind_at(f, distance + 1) == '=';
}

/* In "a\(x", the quote that was meant to end the string starts another. */
static bool explain_open_hole(const struct failure *f) {
    struct token found = reader_peek(f->reader, 0);
    if ((f->found != TOKEN_STRING && f->found != TYCO_TOKEN_PIECE) || !f->after_expression ||
        reader_open_bracket(f->reader) != '(' || found.opening == f->reader->scan.source->base ||
        *scan_text(&f->reader->scan, found.opening - 1) != '\\')
        return false;
    f->reader->stopped = true;
    return say(f, "missing ')' to close the '\\(' of this string");
}

static bool explain_trailing(const struct failure *f) {
    if (f->previous == '|' && ends_process(f->found))
        return say_about(f, -1, "no process follows this ", "; add one or remove it");
    if (f->previous == ';' && ends_process(f->found))
        return say_about(f, -1, "nothing marks the end of a process; remove the ", "");
    if (f->previous == ',' && reader_is_closer(f->found))
        return say_about(f, -1, "nothing follows this ", "; remove it");
    if (f->previous == TYCO_TOKEN_AND && f->found == TYCO_TOKEN_IN && !f->wants_expression &&
        !tyco_parameters_start(f->reader, 1))
        return say_about(f, -1, "no definition follows this ", "; add one or remove it");
    if (f->found == TYCO_TOKEN_ELSE && f->after_process && !reader_open_bracket(f->reader) &&
        !expects(f, "'in'"))
        return say(f, "this 'else' belongs to no 'if'");
    if (f->previous == TOKEN_END && f->found == TOKEN_END)
        return say(f, "the file holds no program; the smallest one is 'inaction'");
    if (f->previous == TYCO_TOKEN_IN && f->found == TOKEN_END)
        return say_about(f, -1, "no process follows this ", "; add the one to run, or 'inaction'");
    return false;
}

/* '?' where '!' was meant, or the reverse. */
static bool explain_direction(const struct failure *f) {
    static const char send[] = " waits for a message; write '!' to send one";
    bool labelled = f->found == TOKEN_NAME && kind_at(f, 1) == '[';
    if (f->previous == '?' && (labelled || (f->found == '[' && !is_square_head(f))))
        return say_about(f, -1, "", send);
    if (f->found == '?' && expects(f, "'!'"))
        return say_about(f, 0, "", send);
    if (f->previous == '!' && (f->found == '{' || tyco_parameters_start(f->reader, 0)))
        return say_about(f, -1, "", " sends a message; write '?' to wait for one");
    return false;
}

/* Whether the token found is the first of one of a library's groups of definitions. */
static bool starts_next_group(const struct failure *f) {
    if (found_text(f, "private") && kind_at(f, 1) == TYCO_TOKEN_DEF)
        return f->reader->is_fresh_start && tyco_at_margin(f->reader);
    return reader_at_fresh_start(f->reader);
}

static bool explain_file(const struct failure *f) {
    if (found_text(f, "import") && kind_at(f, 1) == TOKEN_STRING)
        return say(f, "imports come first in a file, before any definition or process");
    if (text_is(f, -1, "import") && f->found == TOKEN_NAME)
        return say(f, "the name of an imported file goes in double quotes");
    if (found_text(f, "private") && kind_at(f, 1) == TYCO_TOKEN_DEF && !starts_next_group(f))
        return say(f, "only a library's own groups of definitions can be private");
    if (expects(f, "'private'") && !f->after_process && starts_process(f->found) &&
        (!f->after_expression || tyco_at_margin(f->reader)))
        return say(f, "an imported file is a library: it has definitions, but no process to run");
    return false;
}

static bool explain_spawn(const struct failure *f) {
    if (text_is(f, -2, "spawn") && f->previous == TOKEN_NAME && !expects(f, "'!'") &&
        expects(f, "'['") && f->found != '(' && f->found != TOKEN_FOREIGN)
        return say_about(f, -2, "", " starts a definition, as in 'spawn Work[1]'");
    if (found_text(f, "at") && f->previous == ']' && !expects(f, "'at'") &&
        (kind_at(f, 1) == TOKEN_NAME || kind_at(f, 1) == '(') && !is_head(f, 0))
        return say(f, "'at' belongs to a 'spawn', as in 'spawn Work[1] at s'");
    return false;
}

/* Whether a `=` that must be followed by a process stands at that distance. */
static bool is_body_sign(const struct failure *f, int distance) {
    return kind_at(f, distance) == '=' && kind_at(f, distance - 1) == ')';
}

/* A process where an expression must stand, or the reverse. */
static bool explain_answer(const struct failure *f) {
    bool after_first_name = f->previous == TOKEN_NAME && expects(f, "'?'");
    if (f->found == TYCO_TOKEN_ARROW && f->previous == ')' && expects(f, "'='") &&
        !f->after_expression)
        return say(f, "a case of this 'branch' takes '=', not '=>'; it answers all the same");
    if (f->previous == TYCO_TOKEN_ARROW && ends_process(f->found))
        return say_about(f, -1, "no expression follows this ", "");
    if (f->wants_process && is_body_sign(f, -1) &&
        (is_value(f->found) || f->found == '#' || f->found == '[' || f->found == '-'))
        return say_about(f, -1, "a process follows ", "; to answer with a value, write '=>'");
    if (after_first_name && is_body_sign(f, -2) &&
        (is_operator(f->found) || ends_process(f->found)))
        return say_about(f, -2, "a process follows ", "; to answer with a value, write '=>'");
    if (f->wants_expression &&
        (f->found == TYCO_TOKEN_NEW || f->found == TYCO_TOKEN_DEF ||
         f->found == TYCO_TOKEN_INACTION) &&
        !ends_process(kind_at(f, 1)))
        return say_about(f, 0, "",
                         " starts a process, which can't stand in an expression or after '=>'; "
                         "use '=' and a reply channel in place of '=>'");
    if (f->wants_expression && f->found == TYCO_TOKEN_INACTION)
        return say(f,
                   "'inaction' never answers, so it can't stand in an expression; to do nothing, "
                   "leave out the 'else', or call a 'def Skip(reply) = reply![]'");
    if (f->found == '|' && f->after_expression && !expects(f, "']'") && !expects(f, "'then'"))
        return say(f, "an expression can't hold '|'; write ';' to do one thing after another, or "
                      "use '=' and a reply channel in place of '=>'");
    if (f->found == ';' && f->previous == '}' && f->after_process && !ends_process(kind_at(f, 1)) &&
        !is_head(f, 1))
        return say(f, "write '|' instead of ';' to run processes side by side; to wait for a "
                      "'branch', put it in round brackets");
    return false;
}

static bool explain_function(const struct failure *f) {
    if (f->found == TYCO_TOKEN_AND && f->after_expression && kind_at(f, 2) == '(')
        return text_is(f, 1, "fun")
                   ? say(f, "'and fun(' starts a definition; put the 'fun' in brackets")
                   : say_about(f, 2, "arguments go in square brackets; write '[...]' instead of ",
                               "");
    if (f->after_expression && text_is(f, -1, "fun") &&
        (f->found == TOKEN_NAME || f->found == TYCO_TOKEN_ARROW))
        return say(f, "the parameters of 'fun' go in round brackets, as in 'fun(x) => x + 1'");
    if (f->found == TYCO_TOKEN_ARROW && f->after_expression && !expects(f, "'then'"))
        return say(f, "write '>=' to compare, or 'fun(x) => ...' for a function");
    if (f->found == TYCO_TOKEN_ARROW && f->after_expression)
        return say(f, "write '>=' instead of '=>'");
    if (f->found == '!' && f->after_expression && reader_is_closer(f->previous))
        return say(f, "only a variable can be sent a message; name this value first, with 'let'");
    if (f->previous == '#' && tyco_is_reserved(f->found))
        return say_about(f, 0, "", " is a reserved word, so it can't be a label");
    return false;
}

static bool explain_reserved(const struct failure *f) {
    static const char reserved[] = " is a reserved word, so it can't be a name";
    bool after_name = f->found == '!' || f->found == '?' || f->found == '[';
    if (after_name && is_prefix_word(f->previous))
        return say_about(f, -1, "", reserved);
    if (!tyco_is_reserved(f->found) || !expects(f, "a name"))
        return false;
    int next = kind_at(f, 1);
    if (f->wants_process && next != '!' && next != '?' && next != '[')
        return false;
    if (f->wants_expression && next != ',' && !reader_is_closer(next))
        return false;
    reader_drop(f->reader);
    return say_about(f, 0, "", reserved);
}

/* `_ =` or `_(` where a label must stand. */
static bool starts_default_case(const struct failure *f) {
    return f->found == '_' && !f->wants_expression && (f->previous == ',' || f->previous == '{') &&
           reader_open_bracket(f->reader) == '{' &&
           (kind_at(f, 1) == '=' || kind_at(f, 1) == TYCO_TOKEN_ARROW || kind_at(f, 1) == '(');
}

static bool explain_shape(const struct failure *f) {
    bool wants_parameters = expects(f, "'('") && !f->wants_process && !f->wants_expression;
    if (f->found == '(' && expects(f, "'?'") && f->previous == TOKEN_NAME && is_head(f, -1))
        return say_about(f, -1,
                         reader_open_bracket(f->reader) == '{' ? "expected ',' before the method "
                                                               : "expected 'def' or 'and' before ",
                         "");
    if (starts_default_case(f))
        return say(f, "there is no case or method for all other labels; write one for each");
    if (f->found == '(' && expects(f, "'['"))
        return say(f, "arguments go in square brackets; write '[...]' instead of '(...)'");
    if (f->found == '[' && wants_parameters)
        return say(f, "parameters go in round brackets; write '(...)' instead of '[...]'");
    if ((f->found == '=' || f->found == TYCO_TOKEN_ARROW) && wants_parameters)
        return say_about(f, 0, "missing parameters before ", "; write '()' if there are none");
    if (f->previous == ')' && expects(f, "'='") && !f->after_expression && starts_process(f->found))
        return say_about(f, 0, "missing '=' before ", "");
    if (f->found == '{' && f->wants_process)
        return say(f, "processes are grouped by round brackets; write '(...)' instead of '{...}'");
    return false;
}

static bool explain_expression(const struct failure *f) {
    struct token before = reader_peek(f->reader, -1);
    if (f->found == '_' && f->wants_expression)
        return say(f, "'_' stands for an unused parameter, so it has no value");
    if (!f->after_expression)
        return false;
    if (is_comparison(f->found))
        return say(f,
                   "comparisons can't be chained; join them with 'and', as in 'a < b and b < c'");
    if (before.kind == TOKEN_INTEGER && f->found == TOKEN_NAME &&
        before.span.end == reader_peek(f->reader, 0).span.start)
        return say_about(f, 0, "unexpected ",
                         " in a number; write one as in 255, 0xFF, 0b101 or 1_000");
    if (expects(f, "'then'") && (starts_process(f->found) || is_value(f->found)))
        return say_about(f, 0, "missing 'then' before ", "");
    return false;
}

void tyco_track_token(struct reader *r, struct token token) {
    if (token.kind == TYCO_TOKEN_DEF || token.kind == TYCO_TOKEN_TYPE || token.kind == TYCO_TOKEN_LET)
        VECTOR_PUSH(&r->unfinished, token.span);
    else if (token.kind == TYCO_TOKEN_IN && r->unfinished.count)
        r->unfinished.count--;
}

void tyco_track_run(struct reader *r) {
    if (r->unfinished.count)
        r->unfinished.count--;
}

static bool say_missing_in(const struct failure *f) {
    struct reader *r = f->reader;
    bool bar_fits = f->after_process && f->found != TOKEN_END;
    if (f->found == TYCO_TOKEN_DEF && expects(f, "'and'"))
        say(f, "missing 'in' before 'def'; or write 'and' for 'def', to join the definitions");
    else
        say_about(f, 0, bar_fits ? "missing 'in' or '|' before " : "missing 'in' before ", "");
    /* The token found may be such a word itself, and after a recovery the count is unsure. */
    size_t count = r->unfinished.count - (f->found == TYCO_TOKEN_DEF || f->found == TYCO_TOKEN_LET);
    if (r->failures == 1 && count > 0) {
        struct span word = r->unfinished.items[count - 1];
        diagnostic_note(&r->scan.session->diagnostics, word, "this '%.*s' has no 'in' yet",
                        (int)(word.end - word.start), scan_text(&r->scan, word.start));
    }
    return true;
}

/* The separator with which the parser can go on, if a whole phrase plainly starts here. */
static int lacking_separator(const struct failure *f) {
    int next = kind_at(f, 1);
    if (!f->after_process)
        return 0;
    if (is_head(f, 0))
        return expects(f, "','") ? ',' : expects(f, "'and'") ? TYCO_TOKEN_AND : 0;
    bool after_name = next == '!' || next == '?' || next == '[';
    return (f->found == TOKEN_NAME ? after_name : starts_process(f->found)) ? '|' : 0;
}

static bool explain_missing_separator(const struct failure *f) {
    f->reader->lacking = lacking_separator(f);
    if ((f->after_process || f->after_expression) && is_head(f, 0) &&
        (expects(f, "','") || expects(f, "'and'")))
        return say_about(f, 0,
                         expects(f, "','") ? "missing ',' before the method "
                                           : "missing 'and' before the definition of ",
                         "");
    if (expects(f, "'in'") && (starts_process(f->found) || f->found == TOKEN_END))
        return say_missing_in(f);
    if (f->after_process && starts_process(f->found))
        return say_about(f, 0, "missing '|' before ", "");
    if (!f->after_process && !f->wants_process && expects(f, "','") && is_value(f->found))
        return say_about(f, 0, "missing ',' before ", "");
    if (f->wants_process && expects(f, "','") && f->found == TYCO_TOKEN_IN)
        return say(f, "'new' takes no 'in'; the process follows the names directly");
    return false;
}

/* A name starts a process, and neither '!', '?' nor '[' follows it. */
static bool explain_lone_name(const struct failure *f) {
    if (!expects(f, "'!'"))
        return false;
    if (f->found == TOKEN_NAME && kind_at(f, 1) == '[')
        return say_about(f, 0, "missing '!' before the label ", "");
    if (f->found == '{' && expects(f, "'?'"))
        return say(f, "missing '?' before the methods of an object");
    if (kind_at(f, -2) == TOKEN_NAME && (starts_process(f->found) || f->found == ','))
        return say_about(f, -1, "missing ',' before ", "");
    return false;
}

static void report_expected(const struct failure *f) {
    static const char *const process[] = {"a name", "'('",      "'new'",      "'def'", "'let'",
                                          "'if'",   "'branch'", "'inaction'", NULL};
    static const char *const operand[] = {"a name",  "an integer", "a float", "a string", "'true'",
                                          "'false'", "'('",        "'-'",     NULL};
    static const char *const negation[] = {"an expression", "'not'", NULL};
    static const char *const piece[] = {"an expression", "a string with an expression", NULL};
    static const char *const arithmetic[] = {"'+'", "'-'",   "'^'",  "'*'", "'/'",
                                             "'%'", "'and'", "'or'", NULL};
    static const char *const comparison[] = {"an operator", "'='", "'<>'", "'<'",
                                             "'<='",        "'>'", "'>='", NULL};
    struct expected expected = *f->expected;
    static const char *const start[] = {"a process", "'import'", NULL};
    static const char *const first[] = {"a process", "a library", NULL};
    static const char *const separator[] = {"'|'", "';'", NULL};
    static const char *const name[] = {"a name", "'fun'", NULL};
    static const char *const and[] = {"'and'", "another definition", NULL};
    static const char *const compound[] = {"an expression", "'if'", "'let'", "'branch'",
                                           "'['",           "'{'",  "'#'",   NULL};
    static const char *const sequence[] = {"an operator", "';'", NULL};
    static const char *const call[] = {"an operator", "'!'", "'['", NULL};
    static const char *const spawn[] = {"a name", "'spawn'", NULL};
    expected_group(&expected, "a name", name);
    expected_group(&expected, "a name", spawn);
    expected_group(&expected, "'and'", and);
    expected_group(&expected, "'|'", separator);
    expected_group(&expected, "a process", process);
    expected_group(&expected, "a process", start);
    expected_group(&expected, "a process", first);
    expected_group(&expected, "an expression", operand);
    expected_group(&expected, "an expression", negation);
    expected_group(&expected, "an expression", piece);
    expected_group(&expected, "an expression", compound);
    expected_group(&expected, "an operator", arithmetic);
    expected_group(&expected, "an operator", sequence);
    expected_group(&expected, "an operator", call);
    expected_group(&expected, "an operator", comparison);
    reader_report_expected(f->reader, &expected);
    if (f->found == '|' || (ends_process(f->found) && f->found != ','))
        reader_note_bracket(f->reader, f->expected);
}

bool tyco_is_stray_process(struct reader *r, const struct expected *expected) {
    return expected_has(expected, "'private'") && starts_process(reader_kind(r, 0)) &&
           (reader_kind(r, -1) == TYCO_TOKEN_IN || tyco_at_margin(r));
}

/* A library's next group starts, so the mistake is that the last one is not finished. */
static bool explain_unfinished_group(const struct failure *f) {
    if (!starts_next_group(f))
        return false;
    if (expects(f, "'in'"))
        return say_missing_in(f);
    report_expected(f);
    reader_note_bracket(f->reader, f->expected);
    return true;
}

void tyco_report_syntax_error(struct reader *r, const struct expected *expected) {
    const struct failure f = {
        .reader = r,
        .expected = expected,
        .found = reader_kind(r, 0),
        .previous = reader_kind(r, -1),
        .wants_process = expected_has(expected, "'inaction'"),
        .wants_expression = expected_has(expected, "an integer"),
        .after_process = expected_has(expected, "'|'"),
        .after_expression = expected_has(expected, "'/'"),
    };
    /* A recovery may have skipped or dropped the start of what such a token ends. */
    bool may_echo =
        r->damaged &&
        ((f.after_process && ends_process(f.found)) ||
         (expects(&f, "'in'") && starts_next_group(&f)) ||
         (f.wants_expression && f.previous == TYCO_TOKEN_IN && r->current == r->resumed + 1));
    if (!reader_fail(r) || may_echo)
        return;
    if (explain_file(&f) || explain_spawn(&f) || explain_open_hole(&f) || explain_bits(&f) ||
        reader_report_runaway_string(r) || explain_unfinished_group(&f) || explain_answer(&f) ||
        explain_function(&f) || explain_foreign(&f) || explain_trailing(&f) ||
        reader_report_bracket(r) || explain_direction(&f) || explain_statement(&f) ||
        explain_reserved(&f) || explain_shape(&f) || explain_expression(&f) ||
        explain_missing_separator(&f) || explain_lone_name(&f))
        return;
    report_expected(&f);
}
