/* Floating-point numbers as text, and as the bits that files hold. */
#ifndef SUPPORT_REAL_H
#define SUPPORT_REAL_H

#include <stdint.h>

struct real_text {
    char text[32];
};

/* The shortest form that reads back the same, with ".0" if it would look like an integer. */
struct real_text real_format(double real);

int64_t real_to_bits(double real);
double real_from_bits(int64_t bits);

#endif
