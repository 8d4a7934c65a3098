/* Numbers of everyday sizes are converted by one multiplication or division, with a power of ten
 * that a double holds exactly. The C library rounds the rest, to the same results but slowly. The
 * locale decides only its decimal mark, so strtod is given texts that have none ("15e-1" for 1.5),
 * and only the digits are taken from what printf writes. */
#include "support/real.h"

#include "support/bytes.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

enum {
    /* A number halfway between two doubles has at most 768 significant digits. Of any that follow,
     * it only matters whether they are all zero. */
    DECIDING_DIGITS = 800,
    SMALLEST_PLAIN_POWER = -4, /* 0.0001 is written without an exponent, and 1e-05 with one */
    EXPONENT_BYTES = 32,
    WORD_DIGITS = 18,   /* so many always fit in 63 bits */
    HUGE_POWER = 10000, /* any digits times ten to this overflow; divided by it, vanish */
};

static const double powers_of_ten[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                       1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                       1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* A processor that computes with more bits than a double has would round twice. */
static bool is_exact_power(int power) {
    return FLT_EVAL_METHOD == 0 && power >= 0 &&
           power < (int)(sizeof powers_of_ten / sizeof *powers_of_ten);
}

/* The number digits * 10^power. */
struct decimal {
    uint64_t digits;
    int power;
};

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static double decimal_value(struct decimal d) {
    int size = d.power < 0 ? -d.power : d.power;
    if (d.digits >> DBL_MANT_DIG == 0 && is_exact_power(size))
        return d.power < 0 ? (double)d.digits / powers_of_ten[size]
                           : (double)d.digits * powers_of_ten[size];
    char text[48];
    snprintf(text, sizeof text, "%" PRIu64 "e%d", d.digits, d.power);
    return strtod(text, NULL);
}

/* Rounds to so many decimals, and a tie to even. The power must be exact, and the result have at
 * most WORD_DIGITS digits. `lost` is just what the product has lost by being rounded itself. */
static struct decimal rounded(double magnitude, int decimals) {
    double product = magnitude * powers_of_ten[decimals], whole = rint(product);
    double lost = fma(magnitude, powers_of_ten[decimals], -product);
    int64_t digits = (int64_t)whole + (int64_t)rint(lost);
    digits += (product - whole == 0.5 && lost > 0) - (whole - product == 0.5 && lost < 0);
    return (struct decimal){(uint64_t)digits, -decimals};
}

static struct decimal nearest_decimal(double magnitude, int digit_count) {
    const double log10_of_2 = 0.30102999566398120;
    int bits;
    frexp(magnitude, &bits);
    int decimals = digit_count - 1 - (int)floor(bits * log10_of_2); /* or else one more */
    if (is_exact_power(decimals) && is_exact_power(decimals + 1)) {
        decimals += fma(magnitude, powers_of_ten[decimals], -powers_of_ten[digit_count - 1]) < 0;
        return rounded(magnitude, decimals);
    }
    char text[64];
    snprintf(text, sizeof text, "%.*e", digit_count - 1, magnitude);
    const char *exponent = strrchr(text, 'e');
    struct decimal d = {0, (int)strtol(exponent + 1, NULL, 10) - (digit_count - 1)};
    for (const char *at = text; at < exponent; at++)
        if (is_digit(*at))
            d.digits = 10 * d.digits + (uint64_t)(*at - '0');
    return d;
}

/* Any DBL_DIG digits survive a trip through a normal double, so a shorter form shows there as
 * trailing zeros. Above a power of two the doubles are twice as far apart as below it, so the next
 * decimal up may read back where the nearest, just below, does not. */
static struct decimal shortest_decimal(double magnitude) {
    if (magnitude == 0)
        return (struct decimal){0, 0};
    for (int count = isnormal(magnitude) ? DBL_DIG : 1; count < DBL_DIG + 2; count++) {
        struct decimal d = nearest_decimal(magnitude, count);
        double back = decimal_value(d);
        if (back < magnitude) {
            d.digits++;
            back = decimal_value(d);
        }
        if (back == magnitude)
            return d;
    }
    return nearest_decimal(magnitude, DBL_DIG + 2);
}

static int count_digits(uint64_t number) {
    int count = 1;
    for (; number >= 10; number /= 10)
        count++;
    return count;
}

/* Writes the digits with so many of them after a point, and at least one before. Returns the end.
 */
static char *write_digits(char *out, uint64_t digits, int decimals) {
    int count = count_digits(digits);
    char *end = out + (count > decimals ? count : decimals + 1) + (decimals > 0);
    *end = '\0';
    for (char *at = end; at > out; digits /= 10) {
        *--at = (char)('0' + digits % 10);
        if (end - at == decimals)
            *--at = '.';
    }
    return end;
}

static void lay_out(struct decimal d, char *out, size_t room) {
    for (; d.digits && d.digits % 10 == 0; d.power++)
        d.digits /= 10;
    int count = count_digits(d.digits);
    int whole = count + d.power; /* how many digits stand before the point */
    if (whole - 1 < SMALLEST_PLAIN_POWER || (whole > DBL_DIG && whole > count)) {
        char *end = write_digits(out, d.digits, count - 1);
        snprintf(end, room - (size_t)(end - out), "e%+03d", whole - 1);
        return;
    }
    for (; d.power >= 0; d.power--)
        d.digits *= 10;
    write_digits(out, d.digits, -d.power);
}

static const char *special_name(double real) {
    return isnan(real) ? "nan" : real < 0 ? "-inf" : "inf";
}

struct real_text real_format(double real) {
    struct real_text out = {"-"};
    size_t sign = signbit(real) ? 1 : 0;
    if (isfinite(real))
        lay_out(shortest_decimal(sign ? -real : real), out.text + sign, sizeof out.text - sign);
    else
        snprintf(out.text, sizeof out.text, "%s", special_name(real));
    return out;
}

struct real_fixed_text real_format_fixed(double real, int decimals) {
    struct real_fixed_text out;
    if (!isfinite(real)) {
        snprintf(out.text, sizeof out.text, "%s", special_name(real));
        return out;
    }
    if (is_exact_power(decimals) &&
        fabs(real) * powers_of_ten[decimals] < powers_of_ten[WORD_DIGITS]) {
        out.text[0] = '-';
        write_digits(out.text + !!signbit(real), rounded(fabs(real), decimals).digits, decimals);
        return out;
    }
    int length = snprintf(out.text, sizeof out.text, "%.*f", decimals, real);
    if (decimals > 0) {
        char *mark = out.text + strspn(out.text, "-" DIGITS);
        *mark = '.';
        memmove(mark + 1, out.text + length - decimals, (size_t)decimals + 1);
    }
    return out;
}

/* A number being read: its significant digits, times 10^power. */
struct reading {
    const char *at, *end;
    char *digits;    /* with room for DECIDING_DIGITS and an exponent */
    uint64_t number; /* the same digits, while there are at most WORD_DIGITS */
    size_t count;
    int64_t power;
};

static bool accept(struct reading *r, char c) {
    bool found = r->at < r->end && *r->at == c;
    r->at += found;
    return found;
}

/* Returns how many digits there were. */
static int64_t read_digits(struct reading *r) {
    const char *start = r->at;
    for (; r->at < r->end && is_digit(*r->at); r->at++)
        if (r->count == DECIDING_DIGITS) {
            r->power++;
            if (*r->at != '0')
                r->digits[DECIDING_DIGITS - 1] = '1';
        } else if (r->count > 0 || *r->at != '0') {
            r->digits[r->count++] = *r->at;
            r->number = 10 * r->number + (uint64_t)(*r->at - '0');
        }
    return r->at - start;
}

static bool read_exponent(struct reading *r) {
    bool negative = !accept(r, '+') && accept(r, '-');
    const char *start = r->at;
    int64_t exponent = 0;
    for (; r->at < r->end && is_digit(*r->at); r->at++)
        if (exponent < INT64_MAX / 100)
            exponent = 10 * exponent + (*r->at - '0');
    r->power += negative ? -exponent : exponent;
    return r->at > start;
}

static bool read_magnitude(struct reading *r, double *magnitude) {
    int64_t whole = read_digits(r), decimals = accept(r, '.') ? read_digits(r) : 0;
    bool has_exponent = accept(r, 'e') || accept(r, 'E');
    if (whole + decimals == 0 || (has_exponent && !read_exponent(r)) || r->at < r->end)
        return false;
    int64_t power = r->power - decimals;
    power = power > HUGE_POWER ? HUGE_POWER : power < -HUGE_POWER ? -HUGE_POWER : power;
    if (r->count <= WORD_DIGITS) {
        *magnitude = decimal_value((struct decimal){r->number, (int)power});
        return true;
    }
    snprintf(r->digits + r->count, EXPONENT_BYTES, "e%d", (int)power);
    *magnitude = strtod(r->digits, NULL);
    return true;
}

static bool rest_is(const struct reading *r, const char *word) {
    return bytes_are(r->at, (size_t)(r->end - r->at), word);
}

bool real_parse(const char *text, size_t length, double *real) {
    char digits[DECIDING_DIGITS + EXPONENT_BYTES];
    struct reading r = {.at = text, .end = text + length, .digits = digits};
    bool negative = accept(&r, '-');
    if (rest_is(&r, "inf"))
        *real = INFINITY;
    else if (!negative && rest_is(&r, "nan"))
        *real = NAN;
    else if (!read_magnitude(&r, real))
        return false;
    *real = negative ? -*real : *real;
    return true;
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
