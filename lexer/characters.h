/* What scanners need to know about characters beyond ASCII, in any language.
 *
 * A scanner does not read the source but a copy of the same length, in which every byte of such a
 * character is replaced by the character's class. So its rules need no UTF-8, and it never meets a
 * zero byte, at each of which flex would read its token again from the start. */
#ifndef LEXER_CHARACTERS_H
#define LEXER_CHARACTERS_H

#include "support/session.h"

/* Other ASCII stands for itself, and a no-break space becomes spaces. */
enum character_class {
    CHARACTER_LETTER = 0x80,
    CHARACTER_CURLY_QUOTE = 0x81, /* a double one */
    CHARACTER_OTHER = 0x82,       /* also a zero byte */
    CHARACTER_INVALID = 0x83,     /* not UTF-8 */
};

/* Returns the copy, followed by the two zero bytes that flex wants. Release it with free. */
char *characters_classify(const struct source *source);

/* Reports the character at the offset as out of place, and says what to type instead. */
void characters_report_stray(struct session *session, const struct source *source, uint32_t offset);

#endif
