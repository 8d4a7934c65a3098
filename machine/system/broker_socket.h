/* What can be learnt of a broker that is silent, without asking it over the connection. */
#ifndef MACHINE_SYSTEM_BROKER_SOCKET_H
#define MACHINE_SYSTEM_BROKER_SOCKET_H

#include <stdbool.h>
#include <stdint.h>

/* All are zero where the system does not tell. */
struct traffic {
    uint64_t received, acknowledged; /* bytes, by TCP */
    bool has_backlog;                /* that the other end has not yet had room for */
    uint32_t unanswered_ms;          /* for which TCP has been repeating itself in vain */
};

struct traffic socket_traffic(int socket);

/* Starts a second connection to where the socket leads, and returns it, or -1. A broker that is
 * alive greets it. */
int socket_probe(int socket);
bool socket_is_greeted(int probe);

#endif
