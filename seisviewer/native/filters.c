/* dsp/filters.py */
#include "vectors.h"

/* Each row less its first sample, from rest through `count` sections. Four rows run side by side. */
Count filter_rows(const double *samples, Count rows, Count length, const double *coefficients, Count count, double *out) {
    for (Count top = 0; top < rows; top += 4) {
        Sections sections[count];
        const double *in[4];
        double *to[4];
        for (int lane = 0; lane < 4; lane++) {
            Count row = MIN(top + lane, rows - 1);
            in[lane] = samples + row * length, to[lane] = out + row * length;
            for (Count k = 0; k < count; k++) set_lane(&sections[k], lane, coefficients + 5 * k);
        }
        Doubles level = {in[0][0], in[1][0], in[2][0], in[3][0]}, block[SETTLE_EVERY];
        for (Count start = 0; start < length; start += SETTLE_EVERY) {
            Count size = MIN(SETTLE_EVERY, length - start);
            for (Count i = 0, at = start; i < size; i++, at++)
                block[i] = (Doubles){in[0][at], in[1][at], in[2][at], in[3][at]} - level;
            for (Count k = 0; k < count; k++) {
                Sections section = sections[k];
                for (Count i = 0; i < size; i++) block[i] = through(&section, block[i]);
                settle(&section);
                sections[k] = section;
            }
            for (int lane = 0; lane < MIN(4, rows - top); lane++)
                for (Count i = 0; i < size; i++) to[lane][start + i] = block[i][lane];
        }
    }
    return 0;
}
