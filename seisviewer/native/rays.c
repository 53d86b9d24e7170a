#include "rays.h"

static const double SLIVER_KM = 1e-7;

static Ray direct(const Layers *layers, double distance, double upper, double lower) {
    double crossed[layers->count], speeds[layers->count], reach[layers->count], slack[layers->count], fastest = 0;
    Count count = 0;
    lower = MAX(lower, upper + SLIVER_KM);
    for (Count k = 0; k < layers->count; k++) {
        crossed[count] = MIN(layers->bottoms[k], lower) - MAX(layers->tops[k], upper);
        if (crossed[count] > 0) fastest = MAX(fastest, layers->speeds[k]), speeds[count++] = layers->speeds[k];
    }
    double in_all = 0, in_fastest = 0, most_in_slower = 0;
    for (Count k = 0; k < count; k++) {
        double ratio = speeds[k] / fastest;
        reach[k] = crossed[k] * ratio, slack[k] = 1 - ratio * ratio, in_all += reach[k];
        if (slack[k] > 0) most_in_slower += reach[k] / sqrt(slack[k]);
        else in_fastest += reach[k];
    }
    double tangent = MAX(distance / in_all, (distance - most_in_slower) / in_fastest);
    for (int step = 0; step < 30; step++) {
        double offset = 0, slope = 0;
        for (Count k = 0; k < count; k++) {
            double squeeze = 1 / (1 + tangent * tangent * slack[k]), own = reach[k] * sqrt(squeeze);
            offset += own, slope += own * squeeze;
        }
        double shortfall = distance - tangent * offset;
        tangent += shortfall / slope;
        if (!(shortfall > 1e-4 * distance)) break;
    }
    double secant = sqrt(1 + tangent * tangent), slowness = tangent / (secant * fastest), delay = 0;
    for (Count k = 0; k < count; k++) delay += crossed[k] * sqrt(1 + tangent * tangent * slack[k]) / speeds[k];
    return (Ray){slowness * distance + delay / secant, slowness, 0};
}

/* The first along a layer of the crust, and of the mantle. */
static void head_waves(const Layers *layers, double distance, double source, double receiver, Ray heads[2]) {
    double legs[layers->count];
    heads[0] = heads[1] = (Ray){INFINITY, 0, 0};
    for (Count along = 1; along < layers->count; along++) {
        double top = layers->tops[along - 1], bottom = layers->bottoms[along - 1];
        legs[along - 1] = MAX(bottom - MAX(top, source), 0) + MAX(bottom - MAX(top, receiver), 0);
        if (bottom < MAX(source, receiver)) continue;
        double slowness = 1 / layers->speeds[along], time = distance * slowness, critical_km = 0;
        for (Count k = 0; k < along; k++) {
            time += legs[k] * layers->delay_per_km[k * layers->count + along];
            critical_km += legs[k] * layers->offset_per_km[k * layers->count + along];
        }
        Ray *head = &heads[layers->mantle[along] != 0];
        if (distance >= critical_km && time < head->time) *head = (Ray){time, slowness, 0};
    }
}

/* `model` has the count of layers, the crust's two slownesses, and the layers' tops, bottoms and mantle flags; then for
 * P and again for S, the speeds and both matrices. */
void unpack_layers(const double *model, Layers waves[2]) {
    Count count = model[0];
    const double *tops = model + 3, *mantle = tops + 2 * count;
    double moho_km = INFINITY;
    for (Count k = count - 1; k >= 0; k--)
        if (mantle[k]) moho_km = tops[k];
    for (int wave = 0; wave < 2; wave++) {
        const double *speeds = mantle + count + wave * (2 * count - 1) * count;
        waves[wave] = (Layers){count, tops, tops + count, mantle, speeds, speeds + count, speeds + count * count,
                               model[1 + wave], moho_km};
    }
}

Ray trace_ray(const Layers *layers, double distance, double source, double elevation_m, int branch) {
    double receiver = elevation_m / -1000;
    if (isnan(distance + source + receiver)) return (Ray){NAN, NAN, NAN};
    int above_moho = MAX(source, receiver) <= layers->moho_km, upwards = source > receiver;
    Ray ray = direct(layers, distance, MIN(source, receiver), MAX(source, receiver)), heads[2];
    head_waves(layers, distance, source, receiver, heads);
    int guided = branch == GUIDED && above_moho, overtaken = heads[1].time < MIN(ray.time, heads[0].time);
    if (branch == MANTLE && above_moho && isfinite(heads[1].time)) ray.time = heads[0].time = INFINITY;
    if (guided || branch == CRUSTAL) heads[1].time = INFINITY;
    for (int k = 0; k < 2; k++)
        if (heads[k].time < ray.time) ray = heads[k], upwards = 0;
    if (guided && overtaken) {
        double mean = layers->crust_slowness, path = MAX(hypot(distance, source - receiver), SLIVER_KM);
        if (mean * path > ray.time) return (Ray){mean * path, mean * distance / path, mean * (source - receiver) / path};
    }
    Count leaves_in = 0;
    while (leaves_in < layers->count - 1 && layers->bottoms[leaves_in] <= source - upwards * SLIVER_KM) leaves_in++;
    double speed = layers->speeds[leaves_in], square = 1 / (speed * speed) - ray.slowness * ray.slowness;
    ray.vertical_slowness = (upwards ? 1 : -1) * sqrt(MAX(square, 0));
    return ray;
}

/* `given` has rows of shear, distance, depth, elevation and branch, and `out` the rows of Rays. */
Count trace_rays(const double *model, const double *given, Count rays, double *out) {
    Layers waves[2];
    unpack_layers(model, waves);
    for (Count i = 0; i < rays; i++, given++) {
        Ray ray = trace_ray(&waves[given[0] != 0], fabs(given[rays]), given[2 * rays], given[3 * rays], given[4 * rays]);
        out[i] = ray.time, out[rays + i] = ray.slowness, out[2 * rays + i] = ray.vertical_slowness;
    }
    return 0;
}
