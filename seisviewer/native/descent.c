/* Search._descend in location/hypocentre.py, where every clock is trusted. */
#include "rays.h"

/* The rows of `picks`, and the entries of `tuning`. */
enum { EAST, NORTH, ELEVATION, SHEAR, BRANCH, TIME, UNCERTAINTY, USED };
enum { TOP_KM, BOTTOM_KM, SETTLED_KM, MODEL_ERROR, CROSSOVER_P, CROSSOVER_S, GUIDED_ERROR, CAUCHY_WIDTH, MAD_TO_SIGMA };

typedef struct {
    Layers waves[2];
    Count count;
    const double *picks, *tuning;
} Problem;

/* One trial's rows of the results. */
typedef struct {
    double *trial, *residuals, *jacobian, *sigmas;
} Fit;

static void evaluate(const Problem *problem, Fit fit) {
    const double *tuning = problem->tuning;
    fit.trial[2] = MIN(MAX(fit.trial[2], tuning[TOP_KM]), tuning[BOTTOM_KM]);
    for (Count i = 0, n = problem->count; i < n; i++) {
        const double *pick = problem->picks + i;
        double east = fit.trial[0] - pick[EAST * n], north = fit.trial[1] - pick[NORTH * n];
        double distance = MAX(1e-9, sqrt(east * east + north * north));
        int shear = pick[SHEAR * n], branch = pick[BRANCH * n];
        Ray ray = trace_ray(&problem->waves[shear], distance, fit.trial[2], pick[ELEVATION * n], branch);
        double along = ray.slowness / distance, slopes[4] = {along * east, along * north, ray.vertical_slowness, 1};
        memcpy(fit.jacobian + 4 * i, slopes, sizeof slopes);
        fit.residuals[i] = pick[TIME * n] - fit.trial[3] - ray.time;
        double own = pick[UNCERTAINTY * n], model = tuning[MODEL_ERROR] * ray.time;
        double guided = branch == GUIDED ? tuning[GUIDED_ERROR] * MAX(ray.time - tuning[CROSSOVER_P + shear], 0) : 0;
        fit.sigmas[i] = sqrt(own * own + model * model + guided * guided);
    }
}

/* The value that would be at count / 2 if they were sorted. It reorders them. */
static double middle(double *values, Count count) {
    for (Count low = 0, high = count - 1; low < high;) {
        double pivot = values[count / 2];
        Count up = low, down = high;
        while (up <= down) {
            while (values[up] < pivot) up++;
            while (pivot < values[down]) down--;
            if (up <= down) {
                double swapped = values[up];
                values[up++] = values[down], values[down--] = swapped;
            }
        }
        if (down < count / 2) low = up;
        if (count / 2 < up) high = down;
    }
    return values[count / 2];
}

/* The matrix is positive definite, so it needs no pivoting. Its last column is the right-hand side. */
static void solve(double normal[4][5], double step[4]) {
    for (int pivot = 0; pivot < 4; pivot++)
        for (int row = 0; row < 4; row++) {
            double share = row == pivot ? 0 : normal[row][pivot] / normal[pivot][pivot];
            for (int column = pivot; column < 5; column++) normal[row][column] -= share * normal[pivot][column];
        }
    for (int k = 0; k < 4; k++) step[k] = normal[k][4] / normal[k][k];
}

/* One step of one trial, with `moved` as room to work in. Says whether the step was short enough to stop. */
static int improve(const Problem *problem, Fit fit, Fit moved, double *damping, int keep_depth) {
    const double *tuning = problem->tuning, *used = problem->picks + USED * problem->count;
    Count count = problem->count, in_use = 0;
    for (Count i = 0; i < count; i++)
        if (used[i]) moved.sigmas[in_use++] = fabs(fit.residuals[i] / fit.sigmas[i]);
    double scatter = in_use ? tuning[MAD_TO_SIGMA] * middle(moved.sigmas, in_use) : 1, normal[4][5] = {{0}}, step[4];
    scatter = MAX(scatter, 1);
    for (Count i = 0; i < count; i++) {
        double width = fit.sigmas[i] * scatter, tempered = fit.residuals[i] / tuning[CAUCHY_WIDTH];
        double weight = used[i] / (width * width + tempered * tempered), *slopes = fit.jacobian + 4 * i;
        for (int row = 0; row < 4; row++) {
            for (int column = 0; column < 4; column++) normal[row][column] += weight * slopes[row] * slopes[column];
            normal[row][4] += weight * slopes[row] * fit.residuals[i];
        }
    }
    double depth = fit.trial[2], downwards = normal[2][4], stiffness = *damping * (normal[0][0] + normal[1][1] + 1e-9);
    if (keep_depth || (depth <= tuning[TOP_KM] && downwards <= 0) || (depth >= tuning[BOTTOM_KM] && downwards >= 0))
        for (int k = 0; k < 4; k++) normal[2][k] = normal[k][2] = normal[2][4] = 0;
    for (int k = 0; k < 3; k++) normal[k][k] += stiffness;
    solve(normal, step);
    for (int k = 0; k < 4; k++) moved.trial[k] = fit.trial[k] + step[k];
    evaluate(problem, moved);
    double change = 0;
    for (Count i = 0; i < count; i++) {
        double width = fit.sigmas[i] * scatter * tuning[CAUCHY_WIDTH], old = fit.residuals[i], new = moved.residuals[i];
        if (used[i]) change += log((width * width + new * new) / (width * width + old * old));
    }
    if (change < 0) {
        memcpy(fit.trial, moved.trial, 4 * sizeof(double));
        memcpy(fit.residuals, moved.residuals, count * sizeof(double));
        memcpy(fit.jacobian, moved.jacobian, 4 * count * sizeof(double));
        memcpy(fit.sigmas, moved.sigmas, count * sizeof(double));
    }
    *damping = change < 0 ? MAX(*damping / 8, 1e-7) : MAX(*damping * 10, 1e-2);
    return MAX(MAX(fabs(step[0]), fabs(step[1])), fabs(step[2])) < tuning[SETTLED_KM];
}

/* Moves `trials` in place. It and the other results have one more row than there are `starts`, to work in. */
Count descend(const double *model, const double *picks, Count count, const double *tuning, Count steps, Count is_rough,
              const uint8_t *keep_depth, Count starts, double *trials, double *residuals, double *jacobian,
              double *sigmas) {
    Problem problem = {.count = count, .picks = picks, .tuning = tuning};
    unpack_layers(model, problem.waves);
    Fit fits[starts + 1];
    double damping[starts + 1];
    int settled[starts + 1];
    for (Count k = 0; k <= starts; k++) {
        fits[k] = (Fit){trials + 4 * k, residuals + count * k, jacobian + 4 * count * k, sigmas + count * k};
        damping[k] = 1e-3, settled[k] = 0;
        if (k < starts) evaluate(&problem, fits[k]);
    }
    for (int all_settled = 0; steps-- && !all_settled;) {
        all_settled = 1;
        for (Count k = 0; k < starts; k++)
            if (!(is_rough && settled[k]))
                all_settled &= settled[k] = improve(&problem, fits[k], fits[starts], &damping[k], keep_depth[k]);
    }
    return 0;
}
