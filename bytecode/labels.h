/* Gives each label a slot in the method tables, and each field a place in its records. */
#ifndef BYTECODE_LABELS_H
#define BYTECODE_LABELS_H

#include "bytecode/program.h"

/* Returns the slots, by label, to be freed; or NULL if an object has one label twice. */
uint32_t *labels_colour(const struct program *program);

/* The machine sends messages of its own with the first so many labels, and the code has a word for
 * the slot of each. That is just LABEL_REPLY, unless the program talks to others. Then it is every
 * label, each with its own index for a slot, and one more for the labels that it does not know. */
uint32_t labels_sent_by_machine(const struct program *program);

/* The code of a program that talks to others ends with so many spare words, for the constructors of
 * data that it has not heard of. */
enum { SPARE_CODE_WORDS = 1 << 14 };
uint32_t labels_spare_words(const struct program *program);

/* The length of a table that has a word for every label, as one with a default method must. */
uint32_t labels_slot_count(const struct program *program, const uint32_t *slots);

/* A field is the item at `index` in every record that has it, unless that `varies`. Then `index` is
 * its slot in the table that each of their constructors has. A program that talks to others
 * may meet any kind of record, so there each field that is used varies, and has a slot to itself.
 */
struct field_place {
    uint32_t index;
    bool varies;
    bool is_used; /* some instruction reads or stores it */
};

/* Returns the places, by text, to be freed. */
struct field_place *fields_place(const struct program *program);

#endif
