/* Reading and writing whole files. On failure these return false and set errno. */
#ifndef SUPPORT_FILE_H
#define SUPPORT_FILE_H

#include "support/buffer.h"

#include <stdbool.h>

/* Reads the file, or standard input for "-". It stops once it has more than `limit` bytes. */
bool file_read(const char *path, size_t limit, struct buffer *contents);

/* The same, but it also stops once the contents turn out not to start with `mark`. */
bool file_read_marked(const char *path, const char *mark, size_t limit, struct buffer *contents);

/* Makes the file appear whole or not at all, even if a signal ends the process or the system
 * crashes meanwhile. On success it is on the disk. An existing file keeps its mode, and its owner
 * if that is allowed; a link stays a link. A device, a pipe or a name for an open descriptor, such
 * as /dev/stdout, is simply written to. */
bool file_replace(const char *path, const char *bytes, size_t length);

/* The same, and whoever may read the file may also run it. */
bool file_replace_executable(const char *path, const char *bytes, size_t length);

/* Whether both paths name one existing regular file. */
bool file_is_same(const char *path, const char *other);

/* The part of the path after its last slash. */
const char *file_base_name(const char *path);

#endif
