/* Syncing files, for the real system.
 *
 * A disk can take long, so each sync has a thread that nobody waits for, and that answers over a
 * socket, as a look-up's does. The thread owns the file until the machine takes it back by sending
 * a byte. If the machine closes the socket instead, the thread closes the file. */
#include "machine/system/posix.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

/* It may outlive the machine's pool, so it comes from malloc. */
struct job {
    int answer_to, file;
};

struct answer {
    int error, file;
};

/* A failure is never tried again: the kernel may have dropped what it could not write, and would
 * then report success. */
static int sync_now(int file) {
#ifdef F_FULLFSYNC /* on macOS, fsync leaves the bytes in the drive's cache */
    if (fcntl(file, F_FULLFSYNC) == 0)
        return 0;
    if (errno != ENOTSUP && errno != EINVAL && errno != ENOTTY)
        return errno;
#endif
    return fsync(file) == 0 ? 0 : errno == EAGAIN ? EIO : errno;
}

static void *run_job(void *context) {
    struct job job = *(struct job *)context;
    free(context);
    struct answer answer = {sync_now(job.file), job.file};
    send(job.answer_to, &answer, sizeof answer, MSG_NOSIGNAL);
    char taken;
    ssize_t got;
    do {
        system_is_ready(&real_system, job.answer_to, WATCH_READ, WAIT_FOR_EVER);
        got = recv(job.answer_to, &taken, 1, 0);
    } while (got < 0 && (errno == EAGAIN || errno == EINTR));
    if (got != 1)
        close(job.file);
    close(job.answer_to);
    return NULL;
}

static bool start_job(int file, int *descriptor) {
#ifdef __EMSCRIPTEN__ /* it has neither threads nor pairs of sockets */
    return false;
#endif
    int ends[2];
    if (!descriptor_socket_pair(ends))
        return false;
    struct job *job = malloc(sizeof *job);
    if (job) {
        *job = (struct job){ends[1], file};
        if (thread_start(run_job, job)) {
            *descriptor = ends[0];
            return true;
        }
    }
    free(job);
    close(ends[0]);
    close(ends[1]);
    return false;
}

/* With no thread or descriptor to be had, it is better to hold others up than to fail. */
int posix_sync(STATELESS, int file, int *job) {
    return start_job(file, job) ? EAGAIN : sync_now(file);
}

/* The answer is small, and sent in one piece. */
int posix_finish_sync(STATELESS, int job, int *file) {
    struct answer answer;
    if (recv(job, &answer, sizeof answer, 0) != sizeof answer)
        return EAGAIN;
    if (send(job, "", 1, MSG_NOSIGNAL) != 1) { /* so the thread will close the file */
        *file = NO_DESCRIPTOR;
        return answer.error ? answer.error : EIO;
    }
    *file = answer.file;
    return answer.error;
}
