#include "machine/system/broker_socket.h"

#include "machine/system/posix.h"

#include <errno.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>
#ifdef __linux__
#include <linux/tcp.h>
#endif

struct traffic socket_traffic(int socket) {
#ifdef __linux__
    struct tcp_info info = {0};
    getsockopt(socket, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){sizeof info});
    return (struct traffic){.received = info.tcpi_bytes_received,
                            .acknowledged = info.tcpi_bytes_acked,
                            .has_backlog = info.tcpi_notsent_bytes || info.tcpi_unacked > 1,
                            .unanswered_ms = info.tcpi_retransmits ? info.tcpi_last_ack_recv : 0};
#else
    (void)socket;
    return (struct traffic){0};
#endif
}

int socket_probe(int socket) {
    struct sockaddr_storage address = {0};
    socklen_t length = sizeof address;
    if (getpeername(socket, (struct sockaddr *)&address, &length) != 0)
        return -1;
    int probe = descriptor_socket(address.ss_family);
    if (probe < 0 || connect(probe, (struct sockaddr *)&address, length) == 0 ||
        errno == EINPROGRESS)
        return probe;
    close(probe);
    return -1;
}

bool socket_is_greeted(int probe) {
    return probe >= 0 && recv(probe, &(char){0}, 1, 0) > 0;
}
