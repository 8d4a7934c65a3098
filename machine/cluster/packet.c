#include "machine/cluster/packet.h"

bool is_host_name(const char *bytes, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (!(bytes[i] >= '0' && bytes[i] <= '9') && !(bytes[i] >= 'a' && bytes[i] <= 'f'))
            return false;
    return length == HOST_CHARS;
}

bool packet_read(struct packet *packet, const char *bytes, size_t length) {
    if (length < PACKET_HEAD_BYTES || fixed_get(&bytes, 1) != PACKET_VERSION)
        return false;
    packet->flags = (unsigned)fixed_get(&bytes, 1);
    packet->session = bytes;
    packet->host = bytes + SESSION_CHARS;
    bytes += SESSION_CHARS + HOST_CHARS;
    packet->offset = fixed_get(&bytes, 8);
    packet->received = fixed_get(&bytes, 8);
    packet->allowed = fixed_get(&bytes, 8);
    packet->patience = (uint32_t)fixed_get(&bytes, 4);
    packet->bytes = bytes;
    packet->length = length - PACKET_HEAD_BYTES;
    return is_host_name(packet->host, HOST_CHARS);
}

static char *put_bytes(char *out, const char *bytes, size_t length) {
    if (length)
        memcpy(out, bytes, length);
    return out + length;
}

bool packet_send(struct cluster *cluster, const char *host, const struct packet *packet) {
    char subject[sizeof HOST_SUBJECT + HOST_CHARS] = HOST_SUBJECT;
    if (!cluster->broker)
        return false;
    memcpy(subject + strlen(HOST_SUBJECT), host, HOST_CHARS);
    char *out = fixed_put(fixed_put(cluster->packet, PACKET_VERSION, 1), packet->flags, 1);
    out = put_bytes(put_bytes(out, packet->session, SESSION_CHARS), cluster->host, HOST_CHARS);
    out = fixed_put(fixed_put(fixed_put(out, packet->offset, 8), packet->received, 8),
                    packet->allowed, 8);
    out = put_bytes(fixed_put(out, cluster->patience, 4), packet->bytes, packet->length);
    return cluster->system->broker->send_packet(cluster->broker, subject, cluster->packet,
                                                (size_t)(out - cluster->packet));
}
