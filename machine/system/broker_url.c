#include "machine/system/broker_url.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { USUAL_PORT = 4222, MOST_PORT = 65535, ESCAPE_CHARS = sizeof "\\u0000" - 1 };

#define SEPARATORS ", \t\r\n"

static const char malformed[] = "the URL is malformed";

/* A % that two hexadecimal digits do not follow stands for itself. */
static char *decode_for_json(const char *text) {
    char *json = malloc(strlen(text) * ESCAPE_CHARS + 1), *out = json;
    if (!json)
        return NULL;
    for (; *text; text++) {
        unsigned char byte = (unsigned char)*text;
        if (byte == '%' && isxdigit((unsigned char)text[1]) && isxdigit((unsigned char)text[2])) {
            byte = (unsigned char)strtoul((char[]){text[1], text[2], '\0'}, NULL, 16);
            text += 2;
        }
        if (byte < ' ' || byte == '"' || byte == '\\')
            out += snprintf(out, ESCAPE_CHARS + 1, "\\u%04x", byte);
        else
            *out++ = (char)byte;
    }
    *out = '\0';
    return json;
}

static bool read_credentials(struct url *url, char *text) {
    char *password = strchr(text, ':');
    if (password)
        *password++ = '\0';
    if (password && *password && !(url->password = decode_for_json(password)))
        return false;
    return (!*text && !url->password) || (url->user = decode_for_json(text));
}

/* A path means nothing to a broker, and is ignored. */
bool endpoint_read(struct endpoint *endpoint, const char *text) {
    size_t end = strcspn(text, "/"), colon = end;
    for (size_t i = 0; i < end; i++)
        colon = text[i] == ':' ? i : text[i] == ']' ? end : colon;
    endpoint->port = colon + 1 < end ? 0 : USUAL_PORT;
    for (size_t i = colon + 1; i < end; i++) {
        endpoint->port = endpoint->port * 10 + (text[i] - '0');
        if (!isdigit((unsigned char)text[i]) || endpoint->port > MOST_PORT)
            return false;
    }
    if (colon >= sizeof endpoint->host || !endpoint->port ||
        (text[0] == '[' && (colon < 3 || text[colon - 1] != ']')))
        return false;
    snprintf(endpoint->host, sizeof endpoint->host, "%.*s", (int)colon, text);
    if (!colon)
        strcpy(endpoint->host, "localhost"); // NOLINT(clang-analyzer-security.insecureAPI.strcpy)
    return true;
}

bool endpoint_is_numeric(const struct endpoint *endpoint) {
    return strchr(endpoint->host, ':') || !endpoint->host[strspn(endpoint->host, "0123456789.")];
}

/* A scheme that lacks a slash, as in tls:/ann:secret@host, would pass for a user's name, and the
 * rest would be sent in the clear. */
static const char *read_url(struct urls *urls, char *text) {
    char *rest = strstr(text, "://");
    if (rest) {
        *rest = '\0';
        bool is_tls = strcasecmp(text, "tls") == 0;
        if (!is_tls && strcasecmp(text, "nats") != 0)
            return "the URL's scheme is neither nats:// nor tls://";
        urls->wants_tls |= is_tls;
        text = rest + strlen("://");
    } else if (strncasecmp(text, "tls:/", strlen("tls:/")) == 0 ||
               strncasecmp(text, "tls//", strlen("tls//")) == 0) {
        return malformed;
    }
    struct url *url = &urls->items[urls->count++];
    char *at = strrchr(text, '@');
    if (at) {
        *at = '\0';
        if (!read_credentials(url, text))
            return NO_MEMORY;
    }
    return endpoint_read(&url->endpoint, at ? at + 1 : text) ? NULL : malformed;
}

const char *urls_read(struct urls *urls, const char *list) {
    size_t most = 1;
    for (const char *at = list; *at; at++)
        most += strchr(SEPARATORS, *at) != NULL;
    *urls = (struct urls){.items = calloc(most, sizeof *urls->items)};
    char *copy = strdup(list), *rest = NULL;
    const char *why = copy && urls->items ? NULL : NO_MEMORY;
    for (char *text = why ? NULL : strtok_r(copy, SEPARATORS, &rest); text && !why;
         text = strtok_r(NULL, SEPARATORS, &rest))
        why = read_url(urls, text);
    free(copy);
    return why || urls->count ? why : malformed;
}

void urls_free(struct urls *urls) {
    for (size_t i = 0; i < urls->count; i++) {
        free(urls->items[i].user);
        free(urls->items[i].password);
    }
    free(urls->items);
}
