/* Goes through the text with a stack of the brackets that are open. The real scanner is of no use
 * here, since it takes an unfinished string or bracket for an error. */
#include "compiler/tyco/open_call.h"

#include "support/bytes.h"

#include <ctype.h>
#include <string.h>

/* What a token means for a `[` that follows it. */
enum before {
    OTHER,
    OPERAND, /* its end, so a `!` after it sends a message */
    NAME,
    SEND,  /* the `!` of a message */
    LABEL, /* of a message */
    MARK,  /* the `#` of a variant, or the `!` of an answer */
};

/* The `let`, `branch` or `new` whose own list a comma belongs to. */
enum list { NO_LIST, LET_LIST, BRANCH_LIST, NEW_LIST };

struct bracket {
    char closer; /* '"' for the hole in a string */
    bool is_call;
    enum list list;
    struct open_call call;
};

struct scan {
    const char *text;
    uint32_t at, last_end; /* `last_end` is that of the last token */
    enum before before;
    VECTOR(struct bracket) open; /* the first stands for the whole text */
};

static bool is_in_word(char c) {
    return isalnum((unsigned char)c) || (c & 0x80) || c == '_' || c == '\'';
}

static bool is_keyword(const char *word, size_t length) {
    static const char *const words[] = {"and",  "branch", "def", "else", "if", "in",  "inaction",
                                        "into", "let",    "new", "not",  "or", "then"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (bytes_are(word, length, words[i]))
            return true;
    return false;
}

static enum before take_word(struct scan *s) {
    const char *word = s->text + s->at - 1;
    while (is_in_word(s->text[s->at]))
        s->at++;
    size_t length = (size_t)(s->text + s->at - word);
    enum list *list = &VECTOR_LAST(&s->open).list;
    if (s->before == SEND || s->before == MARK)
        return s->before == SEND ? LABEL : OTHER;
    if (!is_keyword(word, length))
        return isdigit((unsigned char)*word) ? OPERAND : NAME;
    /* A definition at the margin is taken to be past any call that was left unfinished. */
    if (bytes_are(word, length, "def") && word > s->text && word[-1] == '\n')
        s->open.count = 1;
    else if (bytes_are(word, length, "let"))
        *list = LET_LIST;
    else if (bytes_are(word, length, "branch"))
        *list = BRANCH_LIST;
    else if (bytes_are(word, length, "new"))
        *list = NEW_LIST;
    else if (*list == NEW_LIST || bytes_are(word, length, "into"))
        *list = NO_LIST;
    return OTHER;
}

/* Goes past the closing quote or into a hole, or else to the end of the line. */
static enum before take_quoted(struct scan *s, char quote) {
    for (char c; (c = s->text[s->at]) && c != '\n';) {
        s->at++;
        if (c == quote)
            break;
        if (c != '\\' || !s->text[s->at])
            continue;
        if (s->text[s->at++] == '(' && quote == '"') {
            VECTOR_PUSH(&s->open, {.closer = '"'});
            return OTHER;
        }
    }
    return OPERAND;
}

/* A wrong closer ends the bracket all the same, since that one has been left unfinished. */
static enum before take_closer(struct scan *s, char c) {
    while (s->open.count > 1) {
        char closer = VECTOR_POP(&s->open).closer;
        if (closer == '"')
            return take_quoted(s, '"');
        if (closer == c)
            break;
    }
    return OPERAND;
}

static enum before take_token(struct scan *s) {
    char c = s->text[s->at++];
    struct bracket *top = &VECTOR_LAST(&s->open);
    bool calls = c == '[' && (s->before == NAME || s->before == SEND || s->before == LABEL);
    if (c == ',' && !top->list)
        top->call.argument++;
    if ((top->list == LET_LIST && c == '=') || (top->list == NEW_LIST && (calls || c == '?')))
        top->list = NO_LIST;
    if (c == '"' || c == '\'')
        return take_quoted(s, c);
    if (is_in_word(c))
        return take_word(s);
    if (strchr(")]}", c))
        return take_closer(s, c);
    if (c == '!' && (s->before == NAME || s->before == OPERAND))
        return SEND;
    if (strchr("([{", c))
        VECTOR_PUSH(&s->open, {.closer = strchr("()[]{}", c)[1],
                               .is_call = calls,
                               .call = {.callee_end = s->last_end, .rest = {s->at, s->at}}});
    return c == '!' || c == '#' ? MARK : OTHER;
}

/* Takes a space, a comment or a token. */
static void step(struct scan *s) {
    const char *next = s->text + s->at;
    if (isspace((unsigned char)*next)) {
        s->at++;
    } else if (next[0] == '-' && next[1] == '-') {
        s->at += (uint32_t)strcspn(next, "\n");
    } else {
        s->before = take_token(s);
        s->last_end = s->at;
    }
}

bool tyco_find_call(const char *text, uint32_t place, struct open_call *call) {
    struct scan s = {.text = text};
    VECTOR_PUSH(&s.open, {.closer = 0});
    while (s.at < place && text[s.at])
        step(&s);
    size_t depth = s.open.count - 1;
    while (depth && !s.open.items[depth].is_call)
        depth--;
    *call = s.open.items[depth].call;
    call->rest.end = s.at;
    call->has_arguments = s.last_end > call->rest.start;
    while (depth && s.open.count > depth && text[s.at])
        step(&s);
    if (depth && s.open.count == depth && text[s.at - 1] == ']')
        call->rest.end = s.at;
    VECTOR_FREE(&s.open);
    return depth != 0;
}
