/* distance_azimuth in location/geodesy.py */
#include "vectors.h"

static const double DEGREE = M_PI / 180;

typedef struct {
    double sine, cosine, axis_km, height_km;
} Latitude;

static Latitude latitude_at(double radians, double equator_km, double eccentricity_squared) {
    double sine = sin(radians), cosine = cos(radians), radius = equator_km / sqrt(1 - eccentricity_squared * sine * sine);
    return (Latitude){sine, cosine, radius * cosine, radius * (1 - eccentricity_squared) * sine};
}

/* The azimuth of the chord, whose length goes to `km`. */
static double seen_from(Latitude here, Latitude there, double turn, double *km) {
    double outward = there.axis_km * cos(turn) - here.axis_km, along_axis = there.height_km - here.height_km, east = there.axis_km * sin(turn);
    *km = sqrt(east * east + outward * outward + along_axis * along_axis);
    return fmod(atan2(east, along_axis * here.cosine - outward * here.sine) / DEGREE + 360, 360);
}

/* `given` has rows of the first latitudes and longitudes and then the second; `out`, of distances and both azimuths. */
Count distance_azimuth(const double *given, Count pairs, double equator_km, double eccentricity_squared, double *out) {
    for (Count i = 0; i < pairs; i++, given++) {
        double turn = (given[3 * pairs] - given[pairs]) * DEGREE, chord_km;
        if (!turn && given[0] == given[2 * pairs]) { /* which fused operations would not make exactly 0 */
            out[i] = out[pairs + i] = out[2 * pairs + i] = 0;
            continue;
        }
        Latitude first = latitude_at(given[0] * DEGREE, equator_km, eccentricity_squared);
        Latitude second = latitude_at(given[2 * pairs] * DEGREE, equator_km, eccentricity_squared);
        out[2 * pairs + i] = seen_from(second, first, -turn, &chord_km);
        out[pairs + i] = seen_from(first, second, turn, &chord_km);
        double along = sin((given[2 * pairs] - given[0]) * DEGREE / 2), across = sin(turn / 2);
        double half_sine = sqrt(MIN(1, fabs(along * along + first.cosine * second.cosine * across * across)));
        out[i] = half_sine ? chord_km * asin(half_sine) / half_sine : chord_km;
    }
    return 0;
}
