/* What the glue asks of JavaScript. host.js passes each call to the Host of src/engine-module.ts.
 */
#ifndef PLAYGROUND_HOST_H
#define PLAYGROUND_HOST_H

#include "api/tyco.h"

void host_output(const char *bytes, size_t length);
void host_messages(const char *bytes, size_t length);
void host_formatted(const char *bytes, size_t length);

/* Returns how many bytes it has stored, 0 at the end of the input, or -1 if there are none yet. */
ptrdiff_t host_read(char *bytes, size_t size);

void host_diagnostic(int severity, const char *message, const char *file, unsigned line,
                     unsigned column, unsigned end_line, unsigned end_column);

void host_name(const char *text, const char *type, const char *comment, unsigned line,
               unsigned column, unsigned end_line, unsigned end_column);

/* Returns false to end the replay. If it does not, the next two are told what comes after it. */
bool host_step(int kind, const char *actor, const char *sender, const char *text,
               const tyco_place *place, const tyco_place *cause, const char *output,
               size_t output_length, bool starts_loop, bool is_of_library, bool is_stop,
               unsigned actor_site, unsigned sender_site, unsigned ended_site);
void host_remark(int kind, const char *from, const char *to, const char *text);
void host_waiting(bool is_message, const char *text, const char *actor, const tyco_place *place,
                  size_t count);

void host_event(int kind, double milliseconds, const char *host, const char *to, const char *text,
                size_t length);

/* Returns the bytes of a file beside the program, or NULL. */
const char *host_file(const char *path, size_t *length);

#endif
