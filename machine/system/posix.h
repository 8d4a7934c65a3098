/* What the files of the real system share: descriptors and threads, made safe for a machine that
 * shares its process with a host. */
#ifndef MACHINE_SYSTEM_POSIX_H
#define MACHINE_SYSTEM_POSIX_H

#include "machine/system/system.h"

#include <pthread.h>
#include <sys/types.h>

/* The first parameter of an operation. The real system has no state, so it is never looked at. */
#define STATELESS const struct system *system __attribute__((unused))

enum { FIRST_OWN_DESCRIPTOR = 3 };

/* These make stream sockets that do not block, are closed on exec, and never have the number of a
 * standard stream. They return -1, or false, with errno set. */
int descriptor_socket(int family);
int descriptor_accept(int listener);
bool descriptor_socket_pair(int ends[2]);

/* The same for a pipe, but its ends block. */
bool descriptor_pipe(int ends[2]);

/* Like write(2), but a reader that has gone, or a limit on file size, gives only an error and no
 * signal. */
ssize_t descriptor_write(int descriptor, const void *bytes, size_t length);

/* Starts a thread that nobody waits for, for a system call that may outlast the machine. It has all
 * signals blocked, so that it takes none meant for the host. Returns false if it cannot. */
bool thread_start(void *(*work)(void *context), void *context);

/* The same for a thread that must be joined. */
bool thread_start_joinable(pthread_t *thread, size_t stack_bytes, void *(*work)(void *context),
                           void *context);

/* The operations of sync.c. */
int posix_sync(const struct system *system, int file, int *job);
int posix_finish_sync(const struct system *system, int job, int *file);

/* The optional parts of the real system: sockets.c, libuv.c and broker.c. */
extern const struct socket_calls posix_sockets;
extern const struct reactor_calls libuv_reactor;
extern const struct broker_calls nats_broker;

#endif
