/* Keeps one mistake from giving many type errors.
 *
 * Inference believes whatever it meets first, so one wrong constant, default or message can clash
 * with every later use. Such a culprit is blamed once, as is a variable that is misused twice in
 * one way. Each _blamed function says whether its culprit has been blamed before, and notes that it
 * now has. */
#ifndef TYPES_TYCO_BLAMED_H
#define TYPES_TYCO_BLAMED_H

#include "types/tyco/checker.h"

/* For a field that comes from a message. One that comes from a method is never a repeat. */
bool message_blamed(struct checker *c, const struct type_field *field);

/* The side of the unifier's last clash that is an operator's default, if the operator could have
 * taken the other side. Otherwise NULL. */
const struct type *clashing_default(const struct checker *c);

/* For that default. False if there is none. */
bool default_blamed(struct checker *c);

/* For the unifier's last clash, such as int against string. The culprit is such a default, the
 * variable `e`, or the constant that the expected type comes from. `e` may be NULL. */
bool value_blamed(struct checker *c, const struct tyco_expression *e);

/* One of the two above, as suits the unifier's last clash. */
bool argument_blamed(struct checker *c, const struct tyco_expression *argument);

/* For a variable that is used as a channel, and is none. */
bool variable_blamed(struct checker *c, const struct tyco_binder *binder);

/* True once the program is rejected and checking on would only waste time. */
bool blamed_enough(const struct checker *c);

#endif
