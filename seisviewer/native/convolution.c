/* dsp/convolution.py */
#include <stdlib.h>

#include "vectors.h"

/* The sums of this many rows, two vectors wide, stay in registers. */
enum { ROWS = 6, WIDTH = 16 };
/* Winograd's F(4, 5) gets a TILE of outputs from POINTS products, where five taps take twenty. */
enum { TAPS = 5, TILE = 4, POINTS = 8, TILES_AT_ONCE = 4 * ROWS };

typedef struct {
    const float *values, *kernel, *bias, *zeros, *plus;
    Count length, inputs, taps, outputs, dilation, rectify;
    float *out;
} Layer;

static inline const float *frame_of(const Layer *layer, Count frame) {
    return frame >= 0 && frame < layer->length ? layer->values + frame * layer->inputs : layer->zeros;
}

static inline void finish(const Layer *layer, Count frame, Count column, Singles sum) {
    sum += *(const Singles *)(layer->bias + column);
    if (layer->rectify) sum = (Singles)((Words)sum & ~(sum < 0));
    if (frame >= layer->length) return;
    Count at = frame * layer->outputs + column;
    if (layer->plus) sum += *(const Singles *)(layer->plus + at);
    *(Singles *)(layer->out + at) = sum;
}

static inline void add_products(Singles sums[ROWS][2], const float *rows[ROWS], const float *weights, Count inputs,
                                Count outputs) {
    for (Count i = 0; i < inputs; i++, weights += outputs) {
        Singles left = ((const Singles *)weights)[0], right = ((const Singles *)weights)[1];
        for (int r = 0; r < ROWS; r++) sums[r][0] += rows[r][i] * left, sums[r][1] += rows[r][i] * right;
    }
}

static void tap_by_tap(const Layer layer) {
    for (Count start = 0; start < layer.length; start += ROWS)
        for (Count column = 0; column < layer.outputs; column += WIDTH) {
            Singles sums[ROWS][2] = {{{0}}};
            for (Count tap = 0; tap < layer.taps; tap++) {
                const float *rows[ROWS], *weights = layer.kernel + tap * layer.inputs * layer.outputs + column;
                for (int r = 0; r < ROWS; r++) rows[r] = frame_of(&layer, start + r + (tap - layer.taps / 2) * layer.dilation);
                add_products(sums, rows, weights, layer.inputs, layer.outputs);
            }
#pragma GCC unroll 6
            for (int r = 0; r < ROWS; r++)
                finish(&layer, start + r, column, sums[r][0]), finish(&layer, start + r, column + 8, sums[r][1]);
        }
}

/* The polynomials are taken at 0, 1, -1, 2, -2, 1/2, -1/2 and infinity. */
static void transform_kernel(const Singles *kernel, Count size, Singles *to) {
    static const float AT[3] = {1, 2, 0.5f}, SCALES[3] = {-2.f / 9, 1.f / 90, 32.f / 45};
    for (Count i = 0; i < size; i++, kernel++, to++) {
        to[0] = kernel[0], to[7 * size] = kernel[4 * size];
        for (int k = 0; k < 3; k++) {
            float square = AT[k] * AT[k];
            Singles even = kernel[0] + square * (kernel[2 * size] + square * kernel[4 * size]);
            Singles odd = AT[k] * (kernel[size] + square * kernel[3 * size]);
            to[(2 * k + 1) * size] = (even + odd) * SCALES[k], to[(2 * k + 2) * size] = (even - odd) * SCALES[k];
        }
    }
}

static inline void transform_inputs(const Layer *layer, Count first, Singles *to, Count stride) {
    const Singles *rows[POINTS];
    for (int k = 0; k < POINTS; k++) rows[k] = (const Singles *)frame_of(layer, first + (k - TAPS / 2) * layer->dilation);
    for (Count i = 0; i < layer->inputs / 8; i++, to++) {
        Singles d[POINTS];
        for (int k = 0; k < POINTS; k++) d[k] = rows[k][i];
        Singles even[3] = {d[2] + d[6] - 4.25f * d[4], d[6] + 0.25f * d[2] - 1.25f * d[4], d[6] + 4 * d[2] - 5 * d[4]};
        Singles odd[3] = {d[1] + d[5] - 4.25f * d[3], 0.5f * d[1] - 2.5f * d[3] + 2 * d[5],
                          2 * d[1] - 2.5f * d[3] + 0.5f * d[5]};
        to[0] = d[0] - d[6] + 5.25f * (d[4] - d[2]), to[7 * stride] = d[7] - d[1] + 5.25f * (d[3] - d[5]);
        for (int k = 0; k < 3; k++) to[(2 * k + 1) * stride] = even[k] + odd[k], to[(2 * k + 2) * stride] = even[k] - odd[k];
    }
}

static inline void transform_outputs(const Layer *layer, Count first, const Singles *m, Count stride) {
    for (Count column = 0, step = layer->dilation; column < layer->outputs; column += 8, m++) {
        Singles even[3], odd[3];
        for (int k = 0; k < 3; k++) {
            Singles plus = m[(2 * k + 1) * stride], minus = m[(2 * k + 2) * stride];
            even[k] = plus + minus, odd[k] = plus - minus;
        }
        finish(layer, first, column, m[0] + even[0] + even[1] + even[2]);
        finish(layer, first + step, column, odd[0] + 2 * odd[1] + 0.5f * odd[2]);
        finish(layer, first + 2 * step, column, even[0] + 4 * even[1] + 0.25f * even[2]);
        finish(layer, first + 3 * step, column, odd[0] + 8 * odd[1] + 0.125f * odd[2] + m[7 * stride]);
    }
}

__attribute__((noinline)) static void multiply(const float *tiles, const float *weights, Count inputs, Count outputs, float *to) {
    for (Count column = 0; column < outputs; column += WIDTH)
        for (int start = 0; start < TILES_AT_ONCE; start += ROWS) {
            Singles sums[ROWS][2] = {{{0}}};
            const float *rows[ROWS];
            for (int r = 0; r < ROWS; r++) rows[r] = tiles + (start + r) * inputs;
            add_products(sums, rows, weights + column, inputs, outputs);
            for (int r = 0; r < ROWS; r++) {
                Singles *own = (Singles *)(to + (start + r) * outputs + column);
                own[0] = sums[r][0], own[1] = sums[r][1];
            }
        }
}

/* With dilation, that many tiles interleave. False if there is no memory for it. */
static int by_winograd(const Layer layer) {
    /* The gap keeps the points from sharing the same few lines of the cache. */
    Count size = layer.inputs * layer.outputs, in = TILES_AT_ONCE * layer.inputs + 16, out = TILES_AT_ONCE * layer.outputs + 16;
    float *weights = aligned_alloc(64, POINTS * (size + in + out) * sizeof(float));
    if (!weights) return 0;
    float *tiles = weights + POINTS * size, *products = tiles + POINTS * in;
    transform_kernel((const Singles *)layer.kernel, size / 8, (Singles *)weights);
    for (Count next = 0, phase = 0; next + phase < layer.length;) {
        Count firsts[TILES_AT_ONCE];
        for (int t = 0; t < TILES_AT_ONCE; t++) {
            firsts[t] = next + phase;
            if (++phase == layer.dilation) next += TILE * layer.dilation, phase = 0;
            transform_inputs(&layer, firsts[t], (Singles *)(tiles + t * layer.inputs), in / 8);
        }
        for (int k = 0; k < POINTS; k++)
            multiply(tiles + k * in, weights + k * size, layer.inputs, layer.outputs, products + k * out);
        for (int t = 0; t < TILES_AT_ONCE; t++)
            transform_outputs(&layer, firsts[t], (const Singles *)(products + t * layer.outputs), out / 8);
    }
    free(weights);
    return 1;
}

/* A row of the plan. `outputs` is a multiple of WIDTH. `plus`, which is negative for none, and `out` are offsets. */
typedef struct {
    Count length, taps, inputs, outputs, dilation, rectify, plus, out;
} Step;

/* `weights` has each layer's kernel and then its bias. */
Count run_network(const float *values, const Step *step, Count steps, const float *weights, float *outputs) {
    for (; steps--; step++) {
        float zeros[step->inputs];
        memset(zeros, 0, sizeof zeros);
        const float *bias = weights + step->taps * step->inputs * step->outputs;
        Layer layer = {values, weights, bias, zeros, step->plus < 0 ? NULL : outputs + step->plus, step->length,
                       step->inputs, step->taps, step->outputs, step->dilation, step->rectify, outputs + step->out};
        int suits_winograd = layer.taps == TAPS && layer.inputs % 8 == 0 && layer.length >= TILE * TILES_AT_ONCE;
        if (!(suits_winograd && by_winograd(layer))) tap_by_tap(layer);
        values = layer.out, weights = bias + step->outputs;
    }
    return 0;
}
