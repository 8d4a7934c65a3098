/* The scenes of a replay that its audience has yet to be told. Narration adds them, and
 * explore/audience.c tells each once it knows what waits after it. */
#ifndef VERIFY_OBSERVE_STORY_H
#define VERIFY_OBSERVE_STORY_H

#include "verify/observe/observer.h"

#define NO_LANE UINT32_MAX

struct untold_remark {
    enum remark_kind kind;
    uint32_t from, to; /* lanes */
    struct buffer text;
};

struct untold {
    enum scene_kind kind;
    uint32_t actor, sender; /* lanes; the second may be NO_LANE */
    struct scene_place place, cause;
    struct buffer text, output;
    bool starts_loop, is_of_library, is_stop;
    uint32_t ended_site;
    VECTOR(struct untold_remark) remarks;
};

struct story {
    VECTOR(struct untold) scenes; /* never empty */
    bool has_begun;               /* the first step has been taken */
    bool starts_loop;             /* the next scene does */
    VECTOR(struct scene_waiter) waiters;
    struct arena texts; /* of the waiters */
};

/* The instruction may be NULL. */
struct scene_place story_place(const struct observer *o, const struct instruction *instruction);

/* Gives the last scene what has been printed. */
void story_take_output(struct observer *o);

/* Adds a scene of the running body, if there is an audience. */
void story_add(struct observer *o, struct untold scene, const char *text);

/* Adds a remark to the last scene, likewise. */
void story_remark(struct observer *o, struct untold_remark remark, const char *text);

#endif
