/* Holds the quick conversions of support/real.c to the C library's, on seeded numbers. */
#include "support/real.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint64_t below(uint64_t *seed, uint64_t end) {
    *seed ^= *seed << 13;
    *seed ^= *seed >> 7;
    *seed ^= *seed << 17;
    return *seed % end;
}

/* Short decimals, ties, powers of ten and of two, any bits at all, and the neighbours of each. */
static double sample(uint64_t *seed) {
    double digits = (double)(below(seed, UINT64_C(1) << 53) >> below(seed, 53));
    double ten = pow(10, (double)below(seed, 30)), two = ldexp(1, (int)below(seed, 70));
    double kinds[] = {digits / ten, digits / two, digits * ten, 1 / ten,
                      ten,          1 / two,      two,          (digits + 0.5) / ten};
    double real = kinds[below(seed, sizeof kinds / sizeof *kinds)];
    real = below(seed, 3) ? real : nextafter(real, below(seed, 2) ? 0 : INFINITY);
    return below(seed, 4) ? real : -real;
}

static bool reads_alike(const char *text) {
    double real;
    return real_parse(text, strlen(text), &real) &&
           real_to_bits(real) == real_to_bits(strtod(text, NULL));
}

static int significant_digits(const char *text) {
    int count = 0, zeros = 0;
    for (; *text && *text != 'e'; text++)
        if (*text >= '1' && *text <= '9') {
            count += zeros + 1;
            zeros = 0;
        } else {
            zeros += count && *text == '0';
        }
    return count ? count : 1;
}

/* The text reads back, no shorter one does, and it is the nearest if that reads back too. */
static bool is_shortest(const char *text, double real) {
    char shorter[64], nearest[64];
    int count = significant_digits(text);
    snprintf(shorter, sizeof shorter, "%.*e", count > 1 ? count - 2 : 0, real);
    snprintf(nearest, sizeof nearest, "%.*e", count - 1, real);
    if (strtod(text, NULL) != real || (count > 1 && strtod(shorter, NULL) == real))
        return false;
    return strtod(nearest, NULL) != real || strtold(nearest, NULL) == strtold(text, NULL);
}

int main(void) {
    uint64_t seed = 88172645463325252U;
    int agreed = 0;
    for (; agreed < 100000; agreed++) {
        double real = sample(&seed);
        int decimals = (int)below(&seed, 25);
        char fixed[128];
        snprintf(fixed, sizeof fixed, "%.*f", decimals, real);
        struct real_text shortest = real_format(real);
        if (strcmp(fixed, real_format_fixed(real, decimals).text) != 0 || !reads_alike(fixed) ||
            !reads_alike(shortest.text) || !is_shortest(shortest.text, real)) {
            printf("%a to %d decimals: %s, %s\n", real, decimals, fixed, shortest.text);
            return 1;
        }
    }
    printf("%d\n", agreed);
    return 0;
}
