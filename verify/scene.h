/* One step of a replay, as a host is told it. tyco(3) describes the same things as tyco_step. */
#ifndef VERIFY_SCENE_H
#define VERIFY_SCENE_H

#include <stdbool.h>
#include <stddef.h>

enum scene_kind {
    SCENE_START,
    SCENE_CALL,
    SCENE_MESSAGE,
    SCENE_REPLY,
    SCENE_OUTSIDE,
    SCENE_FAILURE
};

struct scene_place {
    const char *file; /* NULL if there is no place */
    unsigned line, column;
};

/* Messages or objects, all alike, that wait. */
struct scene_waiter {
    bool is_message;
    const char *text, *actor;
    struct scene_place place;
    size_t count;
};

enum remark_kind { REMARK_NOTE, REMARK_LOST, REMARK_DUPLICATED };

/* What happens after a scene, and has no number of its own. */
struct scene_remark {
    enum remark_kind kind;
    const char *from, *to, *text;
};

struct scene {
    enum scene_kind kind;
    const char *actor, *sender, *text;
    struct scene_place place, cause;
    const char *output;
    size_t output_length;
    const struct scene_waiter *waiters;
    size_t waiter_count;
    bool starts_loop, is_of_library, is_stop;
    unsigned actor_site, sender_site, ended_site;
    const struct scene_remark *remarks;
    size_t remark_count;
};

/* `tell` returns false to end the replay. It is NULL if nobody listens. */
struct audience {
    bool (*tell)(void *context, const struct scene *scene);
    void *context;
};

#endif
