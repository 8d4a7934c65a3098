/* What a schedule calls each step of a run, in words that rewording the library does not change.
 *
 * A step is known by the user's own code, that is by every procedure that has no `caller`:
 *
 *     12      the call of line 12 starts, or the object of line 12 takes a message of the library's
 *     12m7    the object of line 12 takes the message of line 7
 *     m7      an object of the library's takes the message of line 7
 *     t12     a timer rings, or a Stop takes effect, that was asked for by line 12
 *     c12     at a channel of the user's, an object that the library has put there for line 12
 *             takes a message of the library's
 *
 * Any other step is an inner one, which lies wholly within the library. After each named step, a
 * fixed rule takes the inner steps that have become possible, and starts the step's calls of the
 * library in their written order, each when the one before has come to rest. So a call acts at once
 * and whole, whether it is a loop of many steps or a primitive that the compiler has put in its
 * place. If a run needs a call to come later, the schedule defers it and names it then. Only for a
 * run that needs a call to be interrupted does a schedule halt it, and name an inner step, as i12.
 *
 * Steps that have the same name are told apart by a rank. Ranks go by the order in which the user's
 * code has made the items, newest first, so they do not depend on the library either. The first of
 * all the possible steps in that order is the default, which a schedule need not name. */
#ifndef VERIFY_EXPLORE_NAMING_H
#define VERIFY_EXPLORE_NAMING_H

#include "verify/explore/state.h"

/* The values are the letters that a schedule uses. */
enum step_kind { NAME_USER = 0, NAME_TIMER = 't', NAME_CHANNEL = 'c', NAME_INNER = 'i' };

struct step_name {
    enum step_kind kind;
    uint32_t line, message; /* lines of the user's code, or 0 */
    uint32_t rank;
};

/* What an item has to do with the user's code. */
struct origin {
    uint32_t line;    /* its own; or, for one of the library's, the line that it works for */
    uint32_t message; /* for a frame that has met a message of the user's, that message's line */
    bool is_users;
    bool is_call; /* it is the frame with which a call of the user's enters the library */
};

/* A possible step, with the two numbers by which steps are ranked. */
struct named_step {
    struct choice choice;
    struct step_name name;
    uint32_t major, minor;
};

/* A run from the program's start, all of whose steps go through naming_run and naming_commit. */
struct naming {
    struct state *state;
    VECTOR(struct origin) origins;   /* by serial */
    VECTOR(struct named_step) steps; /* that are possible now, if `is_listed` */
    bool is_listed;
    bool has_library; /* if not, no step is a call or an inner one */
};

/* The state must hold only the program's first frame. */
struct naming naming_start(struct state *state);
void naming_end(struct naming *n);

/* The serial of the message that a step takes or has taken, or 0. */
uint32_t naming_message(const struct naming *n, struct choice choice);

/* A step's name, with no rank. */
struct step_name naming_name(const struct naming *n, struct choice choice);

/* Fills in `steps`. They, and the pointers that the next functions return, last until a commit. */
void naming_list(struct naming *n);
uint32_t naming_rank(struct naming *n, const struct named_step *step);

/* Each of these returns NULL if no such step is possible. */
const struct named_step *naming_find(struct naming *n, struct step_name name);
const struct named_step *naming_default(struct naming *n);

/* The fixed rule, for the items with a serial above `since`: the next inner step, and if there is
 * none, the next call. */
const struct named_step *naming_next_inner(struct naming *n, uint32_t since);
const struct named_step *naming_next_call(struct naming *n, uint32_t since);

/* Like state_run and state_commit. */
bool naming_run(struct naming *n, struct choice choice);
void naming_commit(struct naming *n, struct choice choice);

#endif
