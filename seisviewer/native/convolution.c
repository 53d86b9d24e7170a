/* dsp/convolution.py */
#include "vectors.h"

/* The sums of this many frames, two vectors wide, stay in registers. */
enum { FRAMES = 6, WIDTH = 16 };

/* `outputs` is a multiple of WIDTH. */
Count convolve(const float *values, Count length, Count inputs, const float *kernel, Count taps, Count outputs,
               const float *bias, Count dilation, Count rectify, float *out) {
    float zeros[inputs];
    memset(zeros, 0, sizeof zeros);
    for (Count start = 0; start < length; start += FRAMES)
        for (Count column = 0; column < outputs; column += WIDTH) {
            Singles sums[FRAMES][2];
            for (int f = 0; f < FRAMES; f++)
                for (int half = 0; half < 2; half++) sums[f][half] = ((const Singles *)(bias + column))[half];
            const float *weights = kernel + column;
            for (Count tap = 0; tap < taps; tap++) {
                const float *rows[FRAMES];
                for (int f = 0; f < FRAMES; f++) {
                    Count frame = start + f + (tap - taps / 2) * dilation;
                    rows[f] = frame >= 0 && frame < length ? values + frame * inputs : zeros;
                }
                for (Count i = 0; i < inputs; i++, weights += outputs) {
                    Singles left = ((const Singles *)weights)[0], right = ((const Singles *)weights)[1];
                    for (int f = 0; f < FRAMES; f++) sums[f][0] += rows[f][i] * left, sums[f][1] += rows[f][i] * right;
                }
            }
            Words floored = (Words){0} - (rectify != 0);
            for (int f = 0; f < FRAMES; f++)
                for (int half = 0; half < 2; half++)
                    if (start + f < length)
                        ((Singles *)(out + (start + f) * outputs + column))[half] =
                            (Singles)((Words)sums[f][half] & ~((sums[f][half] < 0) & floored));
        }
    return 0;
}
