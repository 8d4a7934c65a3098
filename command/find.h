/* Finding the TyCO files that a word of the command line stands for. */
#ifndef COMMAND_FIND_H
#define COMMAND_FIND_H

#include "command/command.h"

/* The paths go with the command's pool. */
typedef VECTOR(const char *) path_list;

/* Adds the .tyco files under a folder, sorted, or any other path as it is. A search passes over
 * hidden names and links to folders. Returns an exit status, and goes on after a complaint. */
int find_sources(const struct command *c, const char *path, path_list *found);

#endif
