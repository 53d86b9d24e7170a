/* picking/auto/features.py, which says what each feature is. A vector's lanes are the six bands and the broad band. */
#include "vectors.h"

enum { FRAME = 4, ROWS = 24, BANDS = 7, LEVEL_REACH = 160 };
/* Polarization looks this many frames ahead in its low and high bands, and three times as far back. */
enum { LOW_WINDOW = 8, HIGH_WINDOW = 4, MARGIN = 3 * LOW_WINDOW };
static const float TINY = 1e-24f;

/* Of positive, normal numbers: the exponent, and the series of atanh for what is left. */
static inline Singles logarithm(Singles x) {
    Words exponent = ((Words)x - 0x3f3504f3) >> 23;
    Singles near_one = (Singles)((Words)x - exponent * (1 << 23)), s = (near_one - 1) / (near_one + 1), t = s * s;
    Singles series = 2 + t * (2.f / 3 + t * (2.f / 5 + t * (2.f / 7 + t * (2.f / 9))));
    return __builtin_convertvector(exponent, Singles) * (float)M_LN2 + s * series;
}

/* One component through every band. Adds its power to `energy`, a vector a frame, and gives polarization's two bands. */
static void split_bands(const double *broad, double gain, Count length, const double *coefficients, Singles slope_weights,
                        Singles *energy, float *low, float *high) {
    static const double PASS[5] = {1};
    Sections sections[2][2];
    for (int band = 0; band < 8; band++)
        for (int k = 0; k < 2; k++)
            set_lane(&sections[band / 4][k], band % 4, band < BANDS - 1 ? coefficients + 10 * band + 5 * k : PASS);
    Singles block[SETTLE_EVERY], last = {0};
    for (Count start = 0; start < length; start += SETTLE_EVERY) {
        Count size = MIN(SETTLE_EVERY, length - start);
        for (Count i = 0; i < size; i++)
            for (int half = 0; half < 2; half++) {
                Doubles y = through(&sections[half][1], through(&sections[half][0], broad[start + i] * gain - (Doubles){0}));
                ((HalfSingles *)&block[i])[half] = __builtin_convertvector(y, HalfSingles);
            }
        for (int k = 0; k < 4; k++) settle(&sections[k / 2][k % 2]);
        for (Count frame = 0; frame < size / FRAME; frame++) {
            Singles power = {0};
            for (Count i = FRAME * frame; i < FRAME * (frame + 1); i++) {
                Singles y = block[i], slope = y - last;
                const float *bands = (const float *)&block[i];
                power += y * y + slope * slope * slope_weights;
                low[start + i] = bands[0] + bands[1] + bands[2], high[start + i] = bands[3] + bands[4];
                last = y;
            }
            energy[start / FRAME + frame] += power;
        }
    }
}

/* Turns both energies into their logarithms, and fills the first 2 * BANDS features. */
static void levels(Singles *vertical, Singles *horizontal, const int live[3], const float *usable, Count frames, float *out) {
    float seen[2] = {live[0], live[1] || live[2]}, share = 1.f / MAX(live[1] + live[2], 1);
    for (Count f = 0; f < frames; f++) {
        vertical[f] = logarithm(vertical[f] + TINY) * seen[0];
        horizontal[f] = logarithm(horizontal[f] * share + TINY) * seen[1];
    }
    double sums[8] = {0}, count = 0;
    for (Count f = -LEVEL_REACH; f < frames; f++) {
        Count ends[2] = {f + LEVEL_REACH, f - LEVEL_REACH - 1};
        for (int end = 0; end < 2; end++)
            if (ends[end] >= 0 && ends[end] < frames && usable[ends[end]]) {
                Singles both = (vertical[ends[end]] + horizontal[ends[end]]) * (end ? -1.f : 1.f);
                for (int band = 0; band < 8; band++) sums[band] += both[band];
                count += end ? -1 : 1;
            }
        if (f < 0) continue;
        double each = 1 / MAX(count * (seen[0] + seen[1]), 1);
        const float *up = (const float *)&vertical[f], *across = (const float *)&horizontal[f];
        /* The eighth lane lands on features that are written later. */
        float *restrict to = out + f * ROWS, found[16];
#pragma GCC unroll 1
        for (int band = 0; band < 8; band++) {
            float nearby = sums[band] * each, first = up[band] - nearby, second = across[band] - nearby;
            found[2 * band] = MIN(MAX(first, -15), 15) * (seen[0] * usable[f] / 2);
            found[2 * band + 1] = MIN(MAX(second, -15), 15) * (seen[1] * usable[f] / 2);
        }
        memcpy(to, found, sizeof found);
    }
}

static inline Singles inner(const Singles *a, const Singles *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + 2 * (a[3] * b[3] + a[4] * b[4] + a[5] * b[5]);
}

static inline Singles root(Singles x) {
    for (int lane = 0; lane < 8; lane++) x[lane] = sqrtf(x[lane]);
    return x;
}

/* The covariance over `count` frames from each of eight in a row, with a trace of 1. */
static inline void covariance(const float *products, Count stride, int count, Singles matrix[6]) {
    for (int pair = 0; pair < 6; pair++) {
        Singles sum = {0};
        for (int f = 0; f < count; f++) sum += *(const Singles *)(products + pair * stride + f);
        matrix[pair] = sum;
    }
    Singles scale = 1 / (matrix[0] + matrix[1] + matrix[2] + TINY);
    for (int pair = 0; pair < 6; pair++) matrix[pair] *= scale;
}

/* Four features from the three rows of `motion`. `products` has room for six rows with a MARGIN at either end. */
static void polarization(const float *restrict motion, int window, const float *usable, Count frames,
                         float *restrict products, float *out) {
    static const int PAIRS[6][2] = {{0, 0}, {1, 1}, {2, 2}, {1, 2}, {0, 1}, {0, 2}};
    Count stride = frames + 2 * MARGIN;
    products += MARGIN;
    for (int pair = 0; pair < 6; pair++) {
        const float *a = motion + PAIRS[pair][0] * FRAME * frames, *b = motion + PAIRS[pair][1] * FRAME * frames;
        for (Count f = 0; f < frames; f++, a += FRAME, b += FRAME)
            products[pair * stride + f] = a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
    }
    for (Count f = 0; f < frames; f += 8) {
        Singles *own[6];
        for (int pair = 0; pair < 6; pair++) own[pair] = (Singles *)(products + pair * stride + f);
        Singles scale = 1 / (root(*own[0] + *own[1] + *own[2]) + TINY);
        for (int pair = 0; pair < 6; pair++) *own[pair] *= scale;
    }
    for (float *row = products; row < products + 6 * stride; row += stride)
        for (int f = 1; f <= MARGIN; f++) row[-f] = row[0], row[frames - 1 + f] = row[frames - 1];
    for (Count f = 0; f < frames; f += 8) {
        Singles after[6], before[6];
        covariance(products + f, stride, window, after);
        covariance(products + f - 3 * window, stride, 3 * window, before);
        Singles purity = inner(after, after), across = after[1] + after[2];
        Singles coherence = (after[4] * after[4] + after[5] * after[5]) / (after[0] * across + 1e-6f);
        Singles turn = 1 - inner(after, before) / root(purity * inner(before, before) + 1e-6f);
        Singles swing = ((after[1] - after[2]) * (before[1] - before[2]) + 4 * after[3] * before[3]) /
                        ((across + 1e-6f) * (before[1] + before[2] + 1e-6f));
        Singles found[4] = {4 * purity - 2.4f, 3 * coherence - 1, 4 * turn - 0.6f, 2 * swing};
        for (int lane = 0; lane < MIN(8, frames - f); lane++)
            for (int k = 0; k < 4; k++) out[(f + lane) * ROWS + k] = found[k][lane] * usable[f + lane];
    }
}

/* `broad` is the record through the broad band. `coefficients` has two sections a band, and `slope_weights` eight lanes.
 * `work` holds zeros: 47 a frame and 12 * MARGIN more. `out` gets ROWS values a frame. */
Count features(const double *broad, const uint8_t *valid, Count frames, const double *coefficients,
               const float *slope_weights, float *work, float *out) {
    Count length = FRAME * frames;
    Singles *vertical = (Singles *)work, *horizontal = vertical + frames;
    float *low = (float *)(horizontal + frames), *high = low + 3 * length, *usable = high + 3 * length;
    double peak = 0;
    int live[3];
    for (int row = 0; row < 3; row++) {
        double peaks[FRAME] = {0};
        for (Count i = row * length; i < (row + 1) * length; i += FRAME)
            for (int k = 0; k < FRAME; k++) peaks[k] = MAX(fabs(broad[i + k]), peaks[k]);
        double own = MAX(MAX(peaks[0], peaks[1]), MAX(peaks[2], peaks[3]));
        live[row] = own > 0, peak = MAX(peak, own);
    }
    for (Count f = 0; f < frames; f++, valid += FRAME) usable[f] = valid[0] && valid[1] && valid[2] && valid[3];
    for (int row = 0; row < 3; row++)
        if (live[row])
            split_bands(broad + row * length, 1 / peak, length, coefficients, *(const Singles *)slope_weights,
                        row ? horizontal : vertical, low + row * length, high + row * length);
    levels(vertical, horizontal, live, usable, frames, out);
    for (Count f = 0; f < frames; f++) {
        memset(out + f * ROWS + 2 * BANDS, 0, 8 * sizeof(float));
        out[f * ROWS + ROWS - 2] = live[0] * usable[f], out[f * ROWS + ROWS - 1] = (live[1] || live[2]) * usable[f];
    }
    if (live[0] && live[1] && live[2]) {
        polarization(low, LOW_WINDOW, usable, frames, usable + frames, out + 2 * BANDS);
        polarization(high, HIGH_WINDOW, usable, frames, usable + frames, out + 2 * BANDS + 4);
    }
    return 0;
}
