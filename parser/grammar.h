/* The settings that every bison grammar shares. Include it from a grammar's %code block. */
#ifndef PARSER_GRAMMAR_H
#define PARSER_GRAMMAR_H

#include "support/limits.h"
#include "support/memory.h"
#include "support/source.h"

#define YYMALLOC(size) memory_resize(NULL, size, 1)
#define YYFREE memory_free

/* A chain of prefix forms stays on the parser's stack, which is on the heap, until its end. Every
 * entry but a few stands for at least one byte, so no source within its own limit reaches this. */
#define YYMAXDEPTH (2L * LIMIT_SOURCE_BYTES)

#define YYLLOC_DEFAULT(whole, parts, count)                                               \
    ((whole) = (struct span){(count) ? YYRHSLOC(parts, 1).start : YYRHSLOC(parts, 0).end, \
                             YYRHSLOC(parts, count).end})

/* Gives bison what a token holds, whichever member of the two unions that is. */
#define GRAMMAR_VALUE(value, token) ((value)->magnitude = (token).magnitude)

/* For lists that are linked through `next` and held as their `first` and `last` items. */
#define LIST_START(list, item) ((list).first = (list).last = (item))
#define LIST_EXTEND(list, before, item) \
    ((list).first = (before).first, (before).last->next = (list).last = (item))

/* The same, for a list that may be empty so far. */
#define LIST_ADD(list, before, item) \
    ((before).first ? (void)LIST_EXTEND(list, before, item) : (void)LIST_START(list, item))

/* Fills a struct expected from the context that bison gives to yyreport_syntax_error. Bison lists
 * the end of the file first, but it reads best last. */
#define GRAMMAR_EXPECTED(expected, context)                                                     \
    do {                                                                                        \
        yysymbol_kind_t kinds[YYNTOKENS];                                                       \
        _Static_assert(YYNTOKENS <= EXPECTED_CAPACITY, "too many kinds of token");              \
        int count = yypcontext_expected_tokens(context, kinds, YYNTOKENS);                      \
        int first = count > 0 && kinds[0] == YYSYMBOL_YYEOF;                                    \
        for (int i = 0; i < count; i++)                                                         \
            (expected)->names[(expected)->count++] = yysymbol_name(kinds[(first + i) % count]); \
    } while (0)

#endif
