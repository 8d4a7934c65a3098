/* What molecules (codec.h) turn into.
 *
 * A reaction is one step, and the quiet ones after it. It needs one molecule, or two if a message
 * of one meets an object of the other at a pinned channel. Nothing else in a state bears on it, so
 * it is worked out once, and looked up from then on.
 *
 * A run starts as one whole molecule. It is split, with its busy channels pinned, when it first has
 * a choice of steps. With goals, or with no reduction, it stays whole. */
#ifndef VERIFY_EXPLORE_REACTION_H
#define VERIFY_EXPLORE_REACTION_H

#include "verify/explore/codec.h"
#include "verify/explore/settle.h"

#define NO_MOLECULE UINT32_MAX

/* A status is the exit status of a run, or this if the run has not ended. */
enum { STATUS_RUNS = -1 };

/* A slice of one of the lists of a chemistry. */
struct slice {
    uint32_t first, count;
};

/* A molecule has an object, or a message, at a pinned channel. */
struct port {
    uint32_t pin;
    bool sends;
};

struct molecule {
    uint32_t items;
    struct slice ports;
    uint32_t memo; /* of its reactions on its own; see struct memo */
    bool awaits;   /* it has an object that must not wait for ever */
};

/* Who reacts. The second molecule, if there is one, has the message. */
struct reactants {
    uint32_t first, second;
    uint32_t pin;
    uint32_t input; /* how much of it has been read */
};

struct reaction {
    struct reactants from;
    struct slice products; /* sorted */
    uint32_t input, output, faults;
    int16_t status;
    bool ends_site;
    bool patient; /* this and the rest say how to do it again */
    struct choice choice;
    struct slice forks;
};

/* The reactions of some reactants. A memo is known by its index plus one. */
struct memo {
    uint32_t pin, input;
    struct slice reactions;
    uint32_t next; /* of the same molecules */
};

struct chemistry {
    struct soup *soup;
    struct codec codec;
    struct faults faults;
    struct settler settler;
    bool exits;
    bool splits, settles;
    bool restless;  /* some quiet steps have gone on too long to wait for their end */
    bool overdrawn; /* a step has gone in too many ways to try them all */
    struct catalogue formulas, outputs;
    VECTOR(struct molecule) molecules; /* by formula */
    VECTOR(struct port) ports;
    VECTOR(struct reaction) reactions; /* the first stands for the end of a run with no step left */
    VECTOR(uint32_t) products;
    VECTOR(struct fork) forks;
    VECTOR(struct memo) memos;
    struct table pairs; /* from two molecules to their first memo */
    item_list saved;
    choice_list choices;
    uint64_t surcharge; /* in states, for costly steps */
    bool (*must_stop)(void *context);
    void *context;
};

enum { REACTION_OF_ENDING = 0, WORK_PER_STATE = 1024 };

/* Returns the molecule of the soup as it is, which must be at the program's start. */
uint32_t chemistry_init(struct chemistry *c, struct soup *soup, bool reduces);

size_t chemistry_bytes(const struct chemistry *c);

/* Returns false, with the reactions unknown, if `must_stop` has said so. */
bool chemistry_react(struct chemistry *c, struct reactants from, struct slice *reactions);

/* Adds a molecule's items to the soup. */
void chemistry_decode(struct chemistry *c, uint32_t molecule);

/* Does a reaction again, with the reactants' items at these ages, and the soup's clock as it is.
 * That leaves the products in the soup, and in the codec's parts. */
void chemistry_repeat(struct chemistry *c, const struct reaction *reaction, const uint32_t *ages);

/* The molecule that one of the codec's parts is. */
uint32_t chemistry_product(struct chemistry *c, size_t part);

#endif
