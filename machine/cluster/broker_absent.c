/* broker.h, for a build without the NATS client. There is never a broker to use. */
#include "machine/cluster/broker.h"

#ifdef __EMSCRIPTEN__
#define ABSENT "a browser does not allow it"
#else
#define ABSENT "this TyCO was built without the NATS client (Debian's libnats-dev)"
#endif

const char *broker_connect(const char *urls, struct broker_listener listener,
                           const atomic_bool *stops, struct broker **broker) {
    (void)urls, (void)listener, (void)stops, (void)broker;
    return ABSENT;
}

size_t broker_close(struct broker *broker) {
    (void)broker;
    return 0;
}

bool broker_is_crowded(struct broker *broker) {
    (void)broker;
    return false;
}

bool broker_has_forbidden(struct broker *broker) {
    (void)broker;
    return false;
}

size_t broker_most_bytes(struct broker *broker) {
    (void)broker;
    return 0;
}

const char *broker_publish(struct broker *broker, const char *subject, const char *reply,
                           const char *bytes, size_t length) {
    (void)broker, (void)subject, (void)reply, (void)bytes, (void)length;
    return ABSENT;
}

const char *broker_subscribe(struct broker *broker, const char *subject, const char *group,
                             uint32_t tag, struct subscription **subscription) {
    (void)broker, (void)subject, (void)group, (void)tag, (void)subscription;
    return ABSENT;
}

void broker_unsubscribe(struct subscription *subscription) {
    (void)subscription;
}

bool broker_send_packet(struct broker *broker, const char *subject, const char *bytes,
                        size_t length) {
    (void)broker, (void)subject, (void)bytes, (void)length;
    return false;
}

const char *broker_receive_packets(struct broker *broker, const char *subject, uint32_t tag) {
    (void)broker, (void)subject, (void)tag;
    return ABSENT;
}

bool broker_make_name(char *name, size_t length) {
    if (length)
        *name = '\0';
    return false;
}
