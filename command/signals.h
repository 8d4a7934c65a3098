/* The signals that a program can await: SIGHUP, SIGINT and SIGTERM. */
#ifndef COMMAND_SIGNALS_H
#define COMMAND_SIGNALS_H

/* A tyco_signal_source, which needs no context. The signals are left alone until its first call,
 * and act as they did before whenever all of its descriptors have been closed. */
int signals_open(void *context);

#endif
