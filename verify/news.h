/* One event of a simulated run, as a host is told it. tyco(3) describes the same as tyco_event. */
#ifndef VERIFY_NEWS_H
#define VERIFY_NEWS_H

#include <stddef.h>
#include <stdint.h>

enum news_kind {
    NEWS_PROGRAM,
    NEWS_TROUBLE,
    NEWS_CRASH,
    NEWS_CONNECTION,
    NEWS_MESSAGE,
    NEWS_DISK,
    NEWS_PRINT,
    NEWS_FAULT,
    NEWS_TRACE_ONLY /* a witness is shown the same thing in another form */
};

struct news {
    enum news_kind kind;
    uint64_t nanoseconds;
    const char *host, *to;
    const char *text;
    size_t length;
};

/* `tell` is NULL if nobody listens. */
struct bystander {
    void (*tell)(void *context, const struct news *news);
    void *context;
};

#endif
