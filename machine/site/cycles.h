/* Finds the idle sites that only hold one another, which counting holders never frees. */
#ifndef MACHINE_SITE_CYCLES_H
#define MACHINE_SITE_CYCLES_H

#include "machine/site/site.h"

/* Marks each such site `unreachable`, and calls `found` with it. It needs the lock. */
void cycles_find(struct sites *sites, void (*found)(struct site *site));

#endif
