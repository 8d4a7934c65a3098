/* The .tyb file, which tyb(5) specifies.
 *
 *   0         4         8         12        16
 *   +---------+---------+---------+---------+-------------------------------------------
 *   | \177TYB | version | length  | CRC-32  | flags, texts, labels, constants, procedures
 *   +---------+---------+---------+---------+-------------------------------------------
 *
 * The three header fields are little-endian; length and checksum are those of the body.
 * Version 3 adds what values need and the table of callers, and may hold a second program: the
 * `released` of the first. A program that needs neither is written as version 2. */
#ifndef BYTECODE_TYB_H
#define BYTECODE_TYB_H

#include "bytecode/program.h"
#include "support/buffer.h"

#define TYB_MAGIC "\177TYB"

enum {
    TYB_VERSION_PLAIN = 2,
    TYB_VERSION_LATEST = 3,
    TYB_VERSION_AT = 4,
    TYB_LENGTH_AT = 8,
    TYB_CHECKSUM_AT = 12,
    TYB_HEADER_BYTES = 16,
    TYB_FLAG_OPTIMISED = 1,
    TYB_FLAG_ORDERED = 2,
    TYB_FLAG_SHORT_TURNS = 4,
    TYB_FLAG_RELEASED_FOLLOWS = 8,
    TYB_FLAG_CALLERS = 16,
};

void tyb_write(const struct program *program, struct buffer *file);

/* Fills in the length and checksum of a file that has room for its header. */
void tyb_seal(char *file, size_t length);

uint32_t tyb_checksum(const char *bytes, size_t length);

/* Reads and verifies a file. Returns NULL, or why it can't be loaded. Free the program either way.
 */
const char *tyb_read(const char *file, size_t length, struct program *program);

/* Brings a verified program, as read from a version 1 file, up to date. */
void program_migrate(struct program *program);

/* Checks that every index and shape in the program is sound. Returns NULL, or the fault. */
const char *program_verify(const struct program *program);

#endif
