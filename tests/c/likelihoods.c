/* Every kernel of the paper beside a textbook Cholesky factorisation. This runs on each compiled build, and so on each
 * instruction set and architecture. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests.h"

#define MOST 260
#define BATCH 9 /* more than the widest vector, and a multiple of no width */
#define PI 3.14159265358979323846

static const char *const KERNELS[] = {
    "E", "M32", "M52", "M72", "SE", "RQ(alpha=1.5)", "ESS(gamma=2)", "Cos", "L(origin=0)"};

/* Each kernel has two free parameters: an amplitude a, and a length, period or slope b. */
static double covariance(int kernel, double a, double b, double x1, double x2)
{
    double d = fabs(x1 - x2) / b, s = sqrt(2 * kernel + 1) * d;
    switch (kernel) {
    case 0: return a * a * exp(-s);
    case 1: return a * a * (1 + s) * exp(-s);
    case 2: return a * a * (1 + s + s * s / 3) * exp(-s);
    case 3: return a * a * (1 + s + 2 * s * s / 5 + s * s * s / 15) * exp(-s);
    case 4: return a * a * exp(-d * d / 2);
    case 5: return a * a * pow(1 + d * d / 3, -1.5);
    case 6: return a * a * exp(-2 * pow(sin(PI * d), 2));
    case 7: return a * a * cos(2 * PI * d);
    default: return a * a + b * b * x1 * x2;
    }
}

static double x[MOST], y[MOST], yerr[MOST];

static double log_likelihood(int kernel, const double *theta, int n)
{
    static double factor[MOST][MOST];
    double whitened[MOST], sum = n * log(2 * PI);
    for (int i = 0; i < n; i++) {
        whitened[i] = y[i];
        for (int j = 0; j <= i; j++) {
            double entry = covariance(kernel, theta[0], theta[1], x[i], x[j]) + (i == j ? yerr[i] * yerr[i] : 0);
            for (int k = 0; k < j; k++) entry -= factor[i][k] * factor[j][k];
            factor[i][j] = i == j ? sqrt(entry) : entry / factor[j][j];
            whitened[i] = i == j ? whitened[i] / factor[i][i] : whitened[i] - factor[i][j] * whitened[j];
        }
        sum += whitened[i] * whitened[i] + 2 * log(factor[i][i]);
    }
    return -sum / 2;
}

static double uniform(double low, double high)
{
    return low + (high - low) * rand() / RAND_MAX;
}

/* Whether the dense and the automatic solver agree with the textbook, in a batch and one call at a time. */
static int agrees(int kernel, int n, int even)
{
    double theta[2 * BATCH], truth[BATCH], batch[BATCH], alone;
    for (int i = 0; i < n; i++) {
        x[i] = even ? i / 16.0 : uniform(0, 10);
        y[i] = sin(x[i]) + uniform(-1, 1);
        yerr[i] = even ? 0.5 : uniform(0.4, 0.8);
    }
    for (int i = 0; i < 2 * BATCH; i++) theta[i] = exp(uniform(-2, 1));
    for (int row = 0; row < BATCH; row++) truth[row] = log_likelihood(kernel, theta + 2 * row, n);

    int holds = 1;
    nestgp_dataset *data;
    must(nestgp_dataset_new(x, n, y, n, yerr, n, &data));
    for (int dense = 0; dense < 2; dense++) {
        char options[200];
        nestgp_gp *gp;
        double tolerance = dense ? 1e-9 : 1e-8;
        snprintf(options, sizeof options, "{\"kernel\": \"%s\", \"mean\": \"zero\", \"solver\": \"%s\"}",
                 KERNELS[kernel], dense ? "dense" : "auto");
        must(nestgp_gp_new(data, options, &gp));
        must(nestgp_gp_log_likelihood(gp, theta, 2 * BATCH, batch, BATCH));
        must(nestgp_gp_log_likelihood(gp, theta, 2, &alone, 1));
        holds &= fabs(alone / truth[0] - 1) < tolerance;
        for (int row = 0; row < BATCH; row++) holds &= fabs(batch[row] / truth[row] - 1) < tolerance;
        nestgp_free(gp);
    }
    nestgp_free(data);
    return holds;
}

void test_likelihoods(void)
{
    srand(1);
    for (int kernel = 0; kernel < (int)(sizeof KERNELS / sizeof *KERNELS); kernel++) {
        int holds = agrees(kernel, MOST, 0) & agrees(kernel, 150, 1);
        for (int n = 1; n <= 70; n++) holds &= agrees(kernel, n, 0);
        char fact[100];
        snprintf(fact, sizeof fact, "%s has the textbook's likelihood", KERNELS[kernel]);
        expect(holds, fact);
    }
}
