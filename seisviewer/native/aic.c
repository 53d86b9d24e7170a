/* dsp/aic.py */
#include "vectors.h"

/* Fills `curve` from `edge` to `length - edge`, unless every row is zero. */
Count aic_curve(const double *rows, Count count, Count length, Count edge, double least_variance, double *curve) {
    if (length <= 2 * edge) return 0;
    for (int is_first = 1; count--; rows += length) {
        double peak = 0, total = 0, total_squares = 0, sum = 0, squares = 0;
        for (Count i = 0; i < length; i++) peak = MAX(fabs(rows[i]), peak);
        if (!peak) continue;
        for (Count i = 0; i < length; i++) {
            double x = rows[i] / peak;
            total += x, total_squares += x * x;
        }
        for (Count before = 1; before <= length - edge; before++) {
            double x = rows[before - 1] / peak, after = length - before;
            sum += x, squares += x * x;
            if (before < edge) continue;
            double mean_before = sum / before, mean_after = (total - sum) / after;
            double variance_before = squares / before - mean_before * mean_before;
            double variance_after = (total_squares - squares) / after - mean_after * mean_after;
            double term = before * log(MAX(least_variance, variance_before)) + after * log(MAX(least_variance, variance_after));
            curve[before] = is_first ? term : curve[before] + term;
        }
        is_first = 0;
    }
    return 0;
}
