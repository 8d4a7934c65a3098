/* The suffixes of source files. */
#ifndef SUPPORT_SUFFIX_H
#define SUPPORT_SUFFIX_H

/* The name of the language that the path's suffix picks, in either case, or NULL. */
const char *suffix_language(const char *path);

#endif
