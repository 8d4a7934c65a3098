/* Finding the files of the editor's workspace folders. A walk is bounded, since a folder may be a
 * whole home or disk, and it goes breadth first, so that what it misses is what lies deepest. */
#ifndef LSP_FOLDERS_H
#define LSP_FOLDERS_H

#include <jansson.h>
#include <stdbool.h>

/* The paths of the local folders that the params of `initialize` name, as an array. */
json_t *folders_named(const json_t *params);

typedef void file_visitor(void *context, const char *path);

/* Visits each file. If the path `origin` lies in none of the folders, its own is walked too. It
 * passes over hidden names and links to folders. Returns false if it has given up, after too many
 * entries or too much time, the visitor's included. */
bool folders_walk(const json_t *folders, const char *origin, file_visitor *visit, void *context);

#endif
