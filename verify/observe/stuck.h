/* The report of --stuck. */
#ifndef VERIFY_OBSERVE_STUCK_H
#define VERIFY_OBSERVE_STUCK_H

#include "verify/observe/observer.h"

/* Lists the replies still awaited, the messages never taken, the deadlocks and the open goals. */
void stuck_report(struct observer *o);

#endif
