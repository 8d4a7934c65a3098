/* The standard library, built into libtyco so that a host needs no file beside it. */
#ifndef API_LIBRARY_H
#define API_LIBRARY_H

#include <stddef.h>

/* The folder that messages show it in. */
#define BUILT_IN_FOLDER "/<library>"

struct built_in_file {
    const char *path;
    const unsigned char *bytes;
    size_t length;
};

/* Ends with a zeroed entry. api/embed-library writes it. */
extern const struct built_in_file built_in_files[];

/* What tyco-library(7) says of a definition. */
struct description {
    const char *file, *name, *text;
};

/* Likewise. */
extern const struct description descriptions[];

#endif
