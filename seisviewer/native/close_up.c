/* picking/auto/close_up.py, from the filtered motion on. */
#include "vectors.h"

/* The entries of `tuning`. Indices count along the filtered motion. */
enum { LENGTH, SHOWN, QUIET_END, AXIS_FROM, ORDER, WHITENING_FLOOR, QUIETEST };

static inline float half_asinh(float x) { return copysignf(logf(fabsf(x) + sqrtf(x * x + 1)), x) / 2; }

static void turn_to_main_axis(double *first, double *second, Count length, Count from) {
    double difference = 0, both = 0;
    for (Count i = from; i < length; i++) difference += first[i] * first[i] - second[i] * second[i], both += first[i] * second[i];
    double angle = atan2(2 * both, difference) / 2, cosine = cos(angle), sine = sin(angle);
    for (Count i = 0; i < length; i++) {
        double along = cosine * first[i] + sine * second[i];
        second[i] = cosine * second[i] - sine * first[i], first[i] = along;
    }
    for (int k = 0; k < 2; k++) {
        double *row = k ? second : first, most = row[0], least = row[0];
        for (Count i = 0; i < length; i++) most = MAX(row[i], most), least = MIN(row[i], least);
        double sign = (most + least > 0) - (most + least < 0);
        for (Count i = 0; i < length; i++) row[i] *= sign;
    }
}

/* By Levinson's recursion. */
static void whitening_filter(const double *covariance, Count order, double *filter) {
    double error = covariance[0], last[order + 1];
    memset(filter, 0, sizeof last);
    filter[0] = 1;
    for (Count m = 1; m <= order; m++) {
        double reflection = 0;
        for (Count k = 0; k < m; k++) reflection -= filter[k] * covariance[m - k] / error;
        memcpy(last, filter, sizeof last);
        for (Count k = 1; k <= m; k++) filter[k] += reflection * last[m - k];
        error *= 1 - reflection * reflection;
    }
}

/* Three rows of `out` for each of `motion`, which it scales. */
static void views(double *motion, Count rows, const double *tuning, float *out) {
    Count length = tuning[LENGTH], shown = tuning[SHOWN], quiet_end = tuning[QUIET_END], order = tuning[ORDER];
    double peak = 0, covariance[order + 1], filter[order + 1], white[rows * length];
    for (Count row = 0; row < rows; row++)
        for (Count i = length - shown; i < length; i++) peak = MAX(fabs(motion[row * length + i]), peak);
    memset(out, 0, 3 * rows * shown * sizeof(float)), memset(covariance, 0, sizeof covariance), memset(white, 0, sizeof white);
    if (!peak) return;
    for (Count i = 0; i < rows * length; i++) motion[i] /= peak;
    for (const double *row = motion; row < motion + rows * length; row += length)
        for (Count lag = 0; lag <= order; lag++) {
            double sum = 0;
            for (Count i = order + lag; i < quiet_end; i++) sum += row[i] * row[i - lag];
            covariance[lag] += sum;
        }
    covariance[0] = covariance[0] * (1 + tuning[WHITENING_FLOOR]) + tuning[QUIETEST] * tuning[QUIETEST];
    whitening_filter(covariance, order, filter);
    for (Count row = 0; row < rows; row++)
        for (Count lag = 0; lag <= order; lag++)
            for (Count i = lag; i < length; i++) white[row * length + i] += filter[lag] * motion[row * length + i - lag];
    for (int view = 0; view < 3; view++) {
        const double *from = view < 2 ? motion : white;
        double power = 0;
        for (Count row = 0; row < rows; row++)
            for (Count i = order; i < quiet_end; i++) power += from[row * length + i] * from[row * length + i];
        double gain = 1 / (sqrt(power / (rows * (quiet_end - order))) + tuning[QUIETEST]);
        for (Count row = 0; row < rows; row++)
            for (Count i = length - shown; i < length; i++)
                *out++ = view ? half_asinh(gain * from[row * length + i]) : 3 * from[row * length + i];
    }
}

/* `motion` has three rows, and is overwritten. `out` gets the nine rows of views. */
Count close_up(double *motion, const double *tuning, float *out) {
    Count length = tuning[LENGTH], shown = tuning[SHOWN];
    views(motion, 1, tuning, out);
    turn_to_main_axis(motion + length, motion + 2 * length, length, tuning[AXIS_FROM]);
    views(motion + length, 2, tuning, out + 3 * shown);
    return 0;
}
