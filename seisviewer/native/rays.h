/* location/travel_times.py, one ray at a time. */
#include "vectors.h"

/* For one wave. The matrices are (layer crossed, layer run along). */
typedef struct {
    Count count;
    const double *tops, *bottoms, *mantle, *speeds, *delay_per_km, *offset_per_km;
    double crust_slowness, moho_km;
} Layers;

typedef struct {
    double time, slowness, vertical_slowness;
} Ray;

/* model/pick.py's Branch. */
enum { FIRST, CRUSTAL, GUIDED, MANTLE };

void unpack_layers(const double *model, Layers waves[2]);
Ray trace_ray(const Layers *layers, double distance, double source, double elevation_m, int branch);
