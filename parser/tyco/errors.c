/* Explains a syntax error to a newcomer. The tokens that the parser expected say where in the
 * grammar it stands, and the tokens around the error say what the writer probably meant. Each
 * explain_ function knows one family of mistakes, and returns false if this is not one of them. */
#include "parser/tyco/errors.h"

#include "lexer/tyco/tokens.h"
#include "parser/tyco/layout.h"
#include "parser/tyco/recovery.h"
#include "parser/tyco/words.h"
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
    bool wants_pattern, wants_type;
    bool after_name; /* one that `!` or `[` would make the start of a call */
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
    if (found_text(f, "->") && expects(f, "'=>'"))
        return say(f,
                   "write '=' or '=>' instead of '->'; the type of a result follows a ':', as in "
                   "'def Twice(n: int): int => 2 * n'");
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
    bool may_be_process = next == '(' || after == '[' || f->previous == ']';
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

/* For `string.Length[` with no such import. The token found is the bracket. */
static bool explain_qualifier(const struct failure *f) {
    const struct adviser *adviser = &f->reader->scan.session->adviser;
    struct buffer hint = {0};
    if (adviser->suggest_import)
        adviser->suggest_import(adviser->context, reader_peek(f->reader, -3).span,
                                reader_peek(f->reader, -3).symbol->text,
                                reader_peek(f->reader, -1).symbol->text, &hint);
    if (!hint.length)
        buffer_format(&hint, "; to call the function in a record's field, write '%s.%s![...]'",
                      reader_peek(f->reader, -3).symbol->text,
                      reader_peek(f->reader, -1).symbol->text);
    say_about(f, -3, "no import has the name ", buffer_text(&hint));
    buffer_free(&hint);
    return true;
}

static bool explain_dot(const struct failure *f) {
    bool after_field = kind_at(f, -2) == '.' && expects(f, "'!'") && !f->wants_process;
    if (after_field && (f->found == '[' || f->found == '(')) {
        if (f->previous != TOKEN_NAME || kind_at(f, -3) != TOKEN_NAME ||
            !isupper((unsigned char)reader_peek(f->reader, -1).symbol->text[0]))
            return say_about(f, -2, "write '!' instead of ",
                             " to send a message; a function in a field is called as 'p.f![...]'");
        return f->found == '(' ? say(f, "arguments go in square brackets; write '[...]' instead of "
                                        "'(...)'")
                               : explain_qualifier(f);
    }
    if (after_field && !f->after_expression && (f->found == '=' || found_text(f, ":=")))
        return say(f, "a field can't be assigned to; make a copy, as in '#{..p, x: 1}'");
    if (after_field && f->found == '?')
        return say(f, "only a variable can stand before '?'; name this channel first, with 'let'");
    if ((f->found == '.' || f->found == '!') && f->after_expression && is_value(f->previous))
        return say(f, f->found == '.' ? "only a record has fields, and this is a constant"
                                      : "only a channel can be sent a message, and this is a "
                                        "constant");
    return false;
}

static bool ends_operand(int kind) {
    return kind == TOKEN_NAME || reader_is_closer(kind);
}

/* A `!` with nothing before it. */
static bool explain_bang(const struct failure *f) {
    int distance = f->previous == TOKEN_NAME ? -2 : -1;
    if (f->found == '!' && f->wants_process && !is_prefix_word(f->previous))
        return say(f, "nothing awaits an answer here; start the body with '=>' instead of '=', or "
                      "send to a channel, as in 'reply!ok[...]'");
    if (kind_at(f, distance) != '!' || ends_operand(kind_at(f, distance - 1)) ||
        kind_at(f, distance - 2) == '.' || kind_at(f, distance - 1) == ':' || !expects(f, "'['"))
        return false;
    if (distance == -2 && (text_is(f, -1, "ok") || text_is(f, -1, "error") ||
                           text_is(f, -1, "some") || text_is(f, -1, "none")))
        return say(f, "an answer has its values in square brackets, as in '!ok[1]' or '!none[]'");
    return say_about(f, distance, "write 'not' instead of ", "");
}

/* Marks, such as `==`, `&&` and `:`. */
static bool explain_foreign(const struct failure *f) {
    if ((f->found != TOKEN_FOREIGN && f->found != ';' && f->found != ':') ||
        (bits_call(f) && !found_text(f, "&")))
        return false;
    if (found_text(f, "..."))
        return say(f, "write '..' instead of '...'");
    if (found_text(f, "::"))
        return say(f, "write '[x, ..rest]' for a list that starts with x, and ':' before a type");
    if (f->found == ':' && f->after_expression && !expects(f, "'then'"))
        return say(f, "an expression with a type goes in round brackets, as in '([]: list(int))'");
    if (found_text(f, ":") || found_text(f, ":=") || found_text(f, "->"))
        return explain_pointer(f);
    if (found_text(f, "=="))
        return say(f, "write '=' instead of '=='");
    if (found_text(f, "!="))
        return say(f, "write '<>' instead of '!='");
    if (f->after_process && ends_process(kind_at(f, 1)))
        return say_about(f, 0, "nothing marks the end of a process; remove the ", "");
    if (f->after_process && is_head(f, 1))
        return false;
    if (f->after_process && !(f->after_expression && expects(f, "':'")))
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
    if (f->after_name && text_is(f, -1, "match") && f->found == TOKEN_NAME)
        return say_about(f, -1, "there is no ", "; write 'branch v into { pattern = ..., ... }'");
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
    if (f->found == '?' && f->after_name)
        return say_about(f, 0, "", send);
    if (f->previous == '!' && (f->found == '{' || tyco_parameters_start(f->reader, 0)))
        return say_about(f, -1, "", " sends a message; write '?' to wait for one");
    return false;
}

/* Whether the token found is the first of one of a library's groups of definitions. */
static bool starts_next_group(const struct failure *f) {
    if (tyco_is_private(f->reader, 0))
        return f->reader->is_fresh_start && tyco_at_margin(f->reader);
    return reader_at_fresh_start(f->reader);
}

static bool explain_file(const struct failure *f) {
    if (found_text(f, "import") && kind_at(f, 1) == TOKEN_STRING)
        return say(f, "imports come first in a file, before any definition or process");
    if (text_is(f, -1, "import") && f->found == TOKEN_NAME)
        return say(f, "the name of an imported file goes in double quotes");
    if (tyco_is_private(f->reader, 0) && !starts_next_group(f))
        return say(f, "only a library's own groups of definitions can be private");
    if (expects(f, "'private'") && !f->after_process && starts_process(f->found) &&
        (!expects(f, "'in'") || tyco_at_margin(f->reader)))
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
    bool after_head = f->found == TYCO_TOKEN_ARROW && expects(f, "'='") && !f->after_expression;
    if (after_head && !expects(f, "'if'") && f->previous == ')')
        return say(f, "'let' takes '=', not '=>'; name a function with 'let f = fun(x) => ...'");
    if (after_head && expects(f, "'if'"))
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
        !ends_process(kind_at(f, 1)) && !(f->found == TYCO_TOKEN_DEF && tyco_at_margin(f->reader)))
        return say_about(f, 0, "",
                         " starts a process, which can't stand in an expression or after '=>'; "
                         "use '=' and a reply channel in place of '=>'");
    if (f->wants_expression && f->found == TYCO_TOKEN_INACTION)
        return say(f,
                   "'inaction' never answers, so it can't stand in an expression; to do nothing, "
                   "leave out the 'else', or write '![]'");
    if (f->found == '|' && f->after_expression && !expects(f, "']'") && !expects(f, "'then'"))
        return say(f, "an expression holds '|' only in round brackets and after a call, as in "
                      "'(log!add[x] | x)'; if the call answers, ';' waits for that");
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
    return false;
}

/* Whether the innermost open bracket is that of a `#{`. */
static bool in_record(const struct failure *f) {
    uint32_t opening = reader_peek(f->reader, 0).opening;
    return reader_open_bracket(f->reader) == '{' && opening > f->reader->scan.source->base &&
           *scan_text(&f->reader->scan, opening - 1) == '#';
}

static bool explain_record(const struct failure *f) {
    bool after_first =
        f->previous == TOKEN_NAME && (kind_at(f, -2) == '{' || kind_at(f, -2) == ',');
    if (!in_record(f)) {
        bool wants_head = expects(f, "'('") && !expects(f, "'='") && !expects(f, "','");
        if (f->found == ':' && after_first && wants_head && reader_open_bracket(f->reader) == '{')
            return say(f, "a record starts with '#{', as in '#{x: 1}'");
        return false;
    }
    if (f->found == '=' && after_first && expects(f, "':'") && !f->after_expression)
        return say(f, "write ':' instead of '=' after a field");
    if (f->found == '}' && f->previous == '{')
        return say(f, "a record has at least one field; '#[]' is the value with nothing in it");
    if (f->found == '}' && !expects(f, "'}'") && expects(f, "','"))
        return say(f, "a copy of a record replaces some field, as in '#{..p, x: 1}'");
    if (f->found == TYCO_TOKEN_DOTS && (f->previous == ',' || f->previous == '{'))
        return say(f, kind_at(f, 1) == '}' || f->previous == '{'
                          ? "a pattern may leave fields out, so it needs no '..'"
                          : "the record to copy comes first, as in '#{..p, x: 1}'");
    return false;
}

static bool explain_spread(const struct failure *f) {
    if (f->previous == TYCO_TOKEN_DOTS && f->wants_pattern && f->found == ']')
        return say_about(f, -1, "a pattern follows ", "; write '.._' to ignore the rest");
    if (reader_open_bracket(f->reader) == '[' && f->found == ',' && expects(f, "']'"))
        return say(f, "what follows '..' is the rest of the list, so it comes last");
    if (f->found != TYCO_TOKEN_DOTS || f->wants_type)
        return false;
    if (f->after_expression && !expects(f, "']'"))
        return say(f, "'..' makes no range; import \"list\" and write 'Range[from, to]'");
    if (expects(f, "','") && expects(f, "']'"))
        return say(f, "missing ',' before '..'; for a range, import \"list\" and write "
                      "'Range[from, to]'");
    return (f->wants_expression || f->wants_pattern) &&
           say(f, "'..' stands only in a list or a record, as in '[x, ..rest]' or '#{..p, x: 1}'");
}

/* Whether the token found plainly starts a case on a value. */
static bool starts_pattern(const struct failure *f) {
    bool is_whole = kind_at(f, 1) == '=' || kind_at(f, 1) == TYCO_TOKEN_IF;
    return f->found == '#' || f->found == '_' || (f->found == '[' && is_square_head(f)) ||
           (is_value(f->found) && f->found != TOKEN_NAME && is_whole);
}

static bool explain_pattern(const struct failure *f) {
    bool after_pattern = !f->after_expression && !f->after_process && !f->wants_process &&
                         !f->wants_expression && !f->wants_pattern;
    bool in_braces = reader_open_bracket(f->reader) == '{';
    bool in_case = after_pattern && expects(f, "'if'");
    if (f->wants_pattern && (f->found == TOKEN_REAL || f->found == TYCO_TOKEN_PIECE))
        return say_about(f, 0, "",
                         " can't be a pattern; compare in a guard, as in 'x if x = ... then'");
    if (f->wants_pattern && f->found == '(')
        return say(f, "a tuple is written '#[a, b]', and a pattern needs no round brackets");
    if (f->wants_pattern && f->found == '{')
        return say(f, "the pattern for a record starts with '#{', as in '#{x, y}'");
    if (f->wants_pattern && f->found == TYCO_TOKEN_ELSE && in_braces)
        return say(f, "the case for all else is written '_ = ...'");
    if (in_case && (found_text(f, "when") || found_text(f, "where")))
        return say(f, "a guard is written 'pattern if test then ...'");
    if (in_case && (f->found == '|' || f->found == TYCO_TOKEN_OR))
        return say(f, "a case has no choice of patterns; write a case for each, or use a guard");
    if (in_case && f->found == TYCO_TOKEN_THEN)
        return say(f, "write '=' instead of 'then', unless the case has a guard");
    if (in_case && f->previous == '_' && f->found == '(')
        return say(f, "the case for all other labels has no parameters; write '_ = ...'");
    if (after_pattern && f->found == '|' && expects(f, "']'"))
        return say(f, "write '[x, ..rest]' for a list that starts with x");
    if (expects(f, "'then'") && in_braces && f->found == '=')
        return say(f, "write 'then' instead of '=' after a guard; comparisons can't be chained");
    if (expects(f, "'then'") && in_braces && (f->found == ',' || f->found == '}'))
        return say_about(f, 0, "missing 'then' before ",
                         "; a case with a guard has it in place of '=', as in 'n if n > 0 then n'");
    /* Only a name in a type is followed by '.', and by neither '!' nor an operator. */
    if (after_pattern && f->previous == TOKEN_NAME && expects(f, "','") && !expects(f, "'.'") &&
        !in_record(f) && (f->found == '[' || f->found == '('))
        return say_about(f, -1, "", " names a value here; match a variant with '#label[...]'");
    if (in_braces && !in_record(f) && starts_pattern(f)) {
        if (f->previous == '|' && f->wants_process)
            return say_about(f, -1, "write ',' instead of ", " between cases");
        if (expects(f, "'}'") && (f->after_process || f->after_expression))
            return say_about(f, 0, "missing ',' before ", "");
    }
    if (f->found == ',' && f->after_expression && expects(f, "':'") && !expects(f, "'in'"))
        return say(f, "a tuple is written '#[a, b]'");
    return false;
}

static bool explain_type(const struct failure *f) {
    bool after_type_name = f->previous == TOKEN_NAME && expects(f, "'.'") && expects(f, "'('");
    bool after_result = expects(f, "'=>'") && !expects(f, "'='");
    if (f->wants_type && f->found == '[')
        return say(f, "the type of a list is written 'list(T)'");
    if (f->wants_type && f->found == '(')
        return say(f, "the type of a tuple is written '#[T, U]', and of a function 'fun(T): U'");
    if (f->wants_type && f->found == '!')
        return say(f, "answers are a type only as a result; a variant's is written '#ok[T]'");
    if (after_result && f->found == '=')
        return say(f, "a result has a type only before '=>'; a body after '=' gives no result");
    if (after_type_name && (f->found == '[' || f->found == '<'))
        return say(f, "a type's arguments go in round brackets, as in 'list(int)', and a variant "
                      "starts with '#'");
    if (after_type_name && found_text(f, "->"))
        return say(f, "the type of a function is written 'fun(T): U'");
    if (after_type_name && f->found == '|')
        return say(f, "only variants are joined by '|', as in '#red[] | #green[]'");
    if (f->previous == ':' && expects(f, "'('") && !f->wants_expression)
        return say(f, "a method's types go in round brackets, as in '{get: (int)}', and a record's "
                      "type starts with '#{'");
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
    if (f->previous == '.' || (f->wants_type && next != ',' && !reader_is_closer(next)) ||
        (f->wants_pattern && f->previous == TYCO_TOKEN_DOTS))
        return false;
    if (f->wants_expression && next != ',' && !reader_is_closer(next))
        return false;
    reader_drop(f->reader);
    return say_about(f, 0, "", reserved);
}

/* `_ =` or `_(` where a label must stand. */
static bool starts_default_case(const struct failure *f) {
    return f->found == '_' && !f->wants_expression && !f->wants_pattern &&
           (f->previous == ',' || f->previous == '{') && reader_open_bracket(f->reader) == '{' &&
           (kind_at(f, 1) == '=' || kind_at(f, 1) == TYCO_TOKEN_ARROW || kind_at(f, 1) == '(');
}

/* Whether the bracket round the token found lacks its partner, as far as the reader can see. */
static bool is_unclosed(const struct failure *f) {
    struct token found = reader_peek(f->reader, 0);
    int partner = reader_open_bracket(f->reader) == '[' ? ']' : ')';
    for (int distance = 1; distance < READER_REACH; distance++) {
        struct token token = reader_peek(f->reader, distance);
        if (token.kind == TOKEN_END ||
            (reader_is_closer(token.kind) && token.opening == found.opening))
            return token.kind != partner;
    }
    return true;
}

/* `A[s, get(r) = ...`. If the bracket is closed later, `get(r) = ...` is a comparison. */
static bool explain_head_in_list(const struct failure *f) {
    int opener = reader_open_bracket(f->reader);
    if ((opener != '[' && opener != '(') || !is_head(f, -1) || !is_unclosed(f))
        return false;
    uint32_t opening = reader_peek(f->reader, 0).opening;
    say_about(f, -1, opener == '[' ? "a '[' is not closed before " : "a '(' is not closed before ",
              "");
    diagnostic_note(&f->reader->scan.session->diagnostics, (struct span){opening, opening + 1},
                    "the '%c' is opened here", opener);
    return true;
}

static bool explain_shape(const struct failure *f) {
    bool wants_parameters = expects(f, "'('") && !f->wants_process && !f->wants_expression;
    if (explain_head_in_list(f))
        return true;
    if (f->found == '(' && expects(f, "'?'") && f->previous == TOKEN_NAME && is_head(f, -1))
        return say_about(f, -1,
                         reader_open_bracket(f->reader) == '{' ? "expected ',' before the method "
                                                               : "expected 'def' or 'and' before ",
                         "");
    if (starts_default_case(f))
        return say(
            f, "an object has no method for all other labels; only a 'branch' has the case '_'");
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
    if (token.kind == TYCO_TOKEN_DEF && reader_peek(r, -1).kind == ';' && r->unfinished.count &&
        tyco_layout_indent(r->scan.source, token.span.start) == 0)
        r->suspect = reader_peek(r, -1).span;
    if (token.kind == TYCO_TOKEN_DEF || token.kind == TYCO_TOKEN_TYPE ||
        token.kind == TYCO_TOKEN_LET)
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
    say_about(f, 0, bar_fits ? "missing 'in' or '|' before " : "missing 'in' before ", "");
    /* The token found may be such a word itself, and after a recovery the count is unsure. */
    size_t count =
        r->unfinished.count - (tyco_starts_definition(r, 0) || f->found == TYCO_TOKEN_LET);
    if (r->suspect.end) {
        diagnostic_note(&r->scan.session->diagnostics, r->suspect,
                        "after this ';' the next definition is local to the one before; end that "
                        "with '; inaction'");
    } else if (r->failures == 1 && count > 0 && count <= r->unfinished.count) {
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
    if (!f->after_name)
        return false;
    if (f->found == TOKEN_NAME && text_is(f, -1, "type") && kind_at(f, 1) != '[')
        return say_about(f, -1, "a ", " has a '=' after its name, as in 'type Id = int'");
    if (f->found == TOKEN_NAME && kind_at(f, 1) == '[')
        return say_about(f, 0, "missing '!' before the label ", "");
    if (f->found == '{' && expects(f, "'?'"))
        return say(f, "missing '?' before the methods of an object");
    if (kind_at(f, -2) == TOKEN_NAME && (starts_process(f->found) || f->found == ','))
        return say_about(f, -1, "missing ',' before ", "");
    return false;
}

static void report_expected(const struct failure *f) {
    static const struct {
        const char *phrase, *members[20];
    } groups[] = {
        {"a name", {"a name", "'fun'"}},
        {"a name", {"a name", "'spawn'"}},
        {"a name", {"a name", "a label"}},
        {"'and'", {"'and'", "another definition"}},
        {"'def'", {"'def'", "'type'"}},
        {"'|'", {"'|'", "';'"}},
        {"a process",
         {"a name", "'('", "a group", "a receiver", "'new'", "'def'", "'let'", "'if'", "'branch'",
          "'inaction'"}},
        {"a process", {"a process", "'import'"}},
        {"a process", {"a process", "a library"}},
        {"an expression",
         {"a name", "an integer", "a float", "a string", "a string with an expression", "'true'",
          "'false'", "'('", "'-'", "'if'", "'let'", "'branch'", "'['", "'{'", "'#'", "'!'",
          "a receiver"}},
        {"an expression", {"an expression", "'not'"}},
        {"an expression", {"an expression", "'..'"}},
        {"a pattern",
         {"a name", "an integer", "a string", "'true'", "'false'", "'-'", "'_'", "'['", "'#'"}},
        {"a type", {"a name", "'#'", "'{'", "'|'"}},
        {"a type", {"a type", "'!'"}},
        {"an operator", {"'+'", "'-'", "'^'", "'*'", "'/'", "'%'", "'and'", "'or'"}},
        {"an operator", {"an operator", "';'"}},
        {"an operator", {"an operator", "'!'", "'.'"}},
        {"an operator", {"an operator", "'['"}},
        {"an operator", {"an operator", "'='", "'<>'", "'<'", "'<='", "'>'", "'>='"}},
        {"'|'", {"'|'", "'!'", "'.'"}},
    };
    struct expected expected = *f->expected;
    for (size_t i = 0; i < COUNT_OF(groups); i++)
        expected_group(&expected, groups[i].phrase, groups[i].members);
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
    bool wants_type = expected_has(expected, "'|'") && expected_has(expected, "'#'");
    bool after_variant_type = reader_kind(r, -1) == ']' && !expected_has(expected, "'.'") &&
                              !expected_has(expected, "'/'");
    const struct failure f = {
        .reader = r,
        .expected = expected,
        .found = reader_kind(r, 0),
        .previous = reader_kind(r, -1),
        .wants_process = expected_has(expected, "'inaction'"),
        .wants_expression = expected_has(expected, "a float"),
        .wants_pattern = expected_has(expected, "'_'"),
        .wants_type = wants_type,
        .after_process = expected_has(expected, "'|'") && !wants_type && !after_variant_type,
        .after_expression = expected_has(expected, "'/'"),
        .after_name = reader_kind(r, -1) == TOKEN_NAME && expected_has(expected, "'!'") &&
                      expected_has(expected, "'['") && expected_has(expected, "'.'"),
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
        reader_report_runaway_string(r) || explain_unfinished_group(&f) || explain_dot(&f) ||
        explain_bang(&f) || explain_type(&f) || explain_record(&f) || explain_spread(&f) ||
        explain_pattern(&f) || explain_answer(&f) || explain_function(&f) || explain_foreign(&f) ||
        explain_trailing(&f) || reader_report_bracket(r) || explain_direction(&f) ||
        explain_statement(&f) || explain_reserved(&f) || explain_shape(&f) ||
        explain_expression(&f) || explain_missing_separator(&f) || explain_lone_name(&f))
        return;
    report_expected(&f);
}
