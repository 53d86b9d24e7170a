/* association/detection/onset_table.py */
#include "vectors.h"

/* The first of the cells with the highest running score, which goes to `score`. `nearest` and `misses` have a value a
 * row and bin. Each cell has `arrivals` rows, delays and pairs of tolerances, P and S in turn. */
Count best_cell(const int32_t *nearest, const float *misses, Count bins, double bin_s, const float *times_and_rarities,
                const Count *rows, const float *delays_s, const float *tolerances, Count cells, Count arrivals,
                double anchor_s, double hopeless, float *score) {
    float anchor = anchor_s, per_second = 1 / bin_s, best = -INFINITY;
    Count best_cell = 0;
    for (Count cell = 0; cell < cells; cell++) {
        float running = 0, top = -INFINITY;
        for (Count at = cell * arrivals; at < (cell + 1) * arrivals && running >= hopeless; at += 2) {
            float gains[2];
            for (int wave = 0; wave < 2; wave++) {
                float time = anchor + delays_s[at + wave];
                const float *tolerance = tolerances + 2 * (at + wave);
                Count place = rows[at + wave] * bins + MIN(MAX((Count)(time * per_second), 0), bins - 1);
                const float *onset = times_and_rarities + 2 * nearest[place];
                float gain = onset[1] - tolerance[0] - fabsf(time - onset[0]) * tolerance[1], miss = misses[place];
                gains[wave] = MAX(gain, miss);
            }
            running += gains[0] + gains[1];
            top = MAX(running, top);
        }
        if (top > best) best = top, best_cell = cell;
    }
    *score = best;
    return best_cell;
}
