#include "support/real.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct real_text real_format(double real) {
    struct real_text out = {"nan"};
    if (isnan(real))
        return out;
    /* "%g" drops trailing zeros, so DBL_DIG digits stand for any fewer, save in the tiniest. */
    for (int digits = isnormal(real) ? DBL_DIG : 1; digits <= DBL_DIG + 2; digits++) {
        snprintf(out.text, sizeof out.text, "%.*g", digits, real);
        if (strtod(out.text, NULL) == real)
            break;
    }
    size_t length = strlen(out.text);
    if (strspn(out.text, "-0123456789") == length)
        memcpy(out.text + length, ".0", sizeof ".0");
    return out;
}

int64_t real_to_bits(double real) {
    int64_t bits;
    memcpy(&bits, &real, sizeof bits);
    return bits;
}

double real_from_bits(int64_t bits) {
    double real;
    memcpy(&real, &bits, sizeof real);
    return real;
}
