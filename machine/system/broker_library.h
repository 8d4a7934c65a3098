/* Loads nats.c, and makes it fit to share a process. It is never unloaded, since it keeps threads
 * of its own. */
#ifndef MACHINE_SYSTEM_BROKER_LIBRARY_H
#define MACHINE_SYSTEM_BROKER_LIBRARY_H

#include <nats/nats.h>

// clang-format off
#define NATS_FUNCTIONS(X)                                                                          \
    X(nats_Open) X(nats_ReleaseThreadMemory) X(natsStatus_GetText)                                 \
    X(natsOptions_Create) X(natsOptions_Destroy) X(natsOptions_SetURL) X(natsOptions_SetName)      \
    X(natsOptions_SetUserInfo) X(natsOptions_SetToken) X(natsOptions_SetAllowReconnect)            \
    X(natsOptions_SetTimeout) X(natsOptions_SetPingInterval) X(natsOptions_SetSendAsap)            \
    X(natsOptions_SetEventLoop) X(natsOptions_SetIOBufSize)                                        \
    X(natsOptions_UseGlobalMessageDelivery) X(natsOptions_SetErrorHandler)                         \
    X(natsOptions_SetClosedCB) X(natsOptions_SetSecure) X(natsOptions_SetExpectedHostname)         \
    X(natsOptions_LoadCATrustedCertificates) X(natsOptions_LoadCertificatesChain)                  \
    X(natsOptions_SetUserCredentialsFromFiles)                                                     \
    X(natsConnection_Connect) X(natsConnection_Destroy) X(natsConnection_IsClosed)                 \
    X(natsConnection_ProcessReadEvent) X(natsConnection_ProcessWriteEvent)                         \
    X(natsConnection_GetMaxPayload) X(natsConnection_GetLastError)                                 \
    X(natsConnection_GetDiscoveredServers) X(natsConnection_FlushTimeout)                          \
    X(natsConnection_Publish) X(natsConnection_PublishRequest) X(natsConnection_Subscribe)         \
    X(natsConnection_SubscribeSync) X(natsConnection_QueueSubscribe)                               \
    X(natsSubscription_SetOnCompleteCB) X(natsSubscription_SetPendingLimits)                       \
    X(natsSubscription_QueuedMsgs) X(natsSubscription_NextMsg) X(natsSubscription_Destroy)         \
    X(natsMsg_GetSubject) X(natsMsg_GetReply) X(natsMsg_GetData) X(natsMsg_GetDataLength)          \
    X(natsMsg_IsNoResponders) X(natsMsg_Destroy)
// clang-format on

struct nats {
#define X(name) __typeof__(name) *(name);
    NATS_FUNCTIONS(X)
#undef X
};

/* Returns NULL, or why it has failed. The library's threads inherit the caller's signal mask. */
const char *nats_load(struct nats *nats);

/* `opened` is told of each socket that the library opens, before that is connected, and returns
 * false to have it closed instead. `uses_tls` is set if a handshake is begun. */
struct socket_observer {
    bool (*opened)(void *context, int socket);
    void *context;
    bool uses_tls;
};

/* natsConnection_Connect, with sockets as descriptor_socket makes them. Where libraries are not
 * ELF, the library makes its own, and the observer is not told. */
natsStatus nats_connect(const struct nats *nats, natsConnection **connection, natsOptions *options,
                        struct socket_observer *observer);

#endif
