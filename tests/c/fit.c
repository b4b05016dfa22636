/* Runs a whole fit through nestgp.h, and checks the rules of the interface. */
#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests.h"

#define ROWS 23
#define SHAPE "(amplitude=uniform(0, 500), length=uniform(0, 20))"
#define SIX \
    "\"kernels\": [\"E" SHAPE "\", \"M32" SHAPE "\", \"M52" SHAPE "\", \"M72" SHAPE "\", \"SE" SHAPE "\"," \
    "\"L(offset=uniform(0, 500), slope=uniform(0, 500), origin=0)\"], \"means\": [\"zero\"], \"noises\": [\"errors\"]"

static nestgp_dataset *read_data(const char *path)
{
    double x[ROWS], y[ROWS], yerr[ROWS];
    nestgp_dataset *data;
    FILE *file = fopen(path, "r");
    if (file == NULL || fscanf(file, "%*s") == EOF) exit(2);
    for (int i = 0; i < ROWS; i++) {
        if (fscanf(file, "%lf,%lf,%lf", x + i, y + i, yerr + i) != 3) exit(2);
    }
    fclose(file);
    must(nestgp_dataset_new(x, ROWS, y, ROWS, yerr, ROWS, &data));
    return data;
}

/* The expected values come from Gauss-Legendre quadrature over the same priors. */
static void fit_six_kernels(const nestgp_dataset *data)
{
    nestgp_result *result;
    double log_evidence, error, at = 0, mean, std;
    must(nestgp_fit(data, "{" SIX ", \"seed\": 1}", NULL, &result));
    must(nestgp_result_log_evidence(result, &log_evidence, &error));
    must(nestgp_result_predict(result, &at, 1, &mean, &std, 1));
    printf("ln Z = %.3f +- %.3f, H0 = %.2f +- %.2f\n", log_evidence, error, mean, std);
    expect(error > 0 && error <= 0.05, "the error of ln Z is at most 0.05");
    expect(fabs(log_evidence + 70.983) < 4 * error + 0.001, "ln Z is the quadrature's");
    expect(fabs(mean - 63.59) < 0.3 && fabs(std - 7.98) < 0.3, "H0 is the quadrature's");
    expect(refused(nestgp_result_predict(result, &at, 1, &mean, &std, 0), "mean"), "a short output is refused");

    nestgp_answer *answer;
    size_t length;
    must(nestgp_call(result, "summary", NULL, NULL, 0, NULL, &answer));
    must(nestgp_answer_text(answer, NULL, 0, &length));
    char *text = malloc(length + 1);
    expect(refused(nestgp_answer_text(answer, text, length, &length), "text"), "text needs room for its zero");
    must(nestgp_answer_text(answer, text, length + 1, &length));
    expect(strlen(text) == length && strstr(text, "M32") != NULL, "the summary names the kernels");
    free(text);
    nestgp_free(answer);

    void *linear;
    must(nestgp_call(result, "given", "{\"kernels\": [\"L\"]}", NULL, 0, NULL, &answer));
    must(nestgp_answer_object(answer, &linear));
    nestgp_free(answer);
    nestgp_free(result);
    expect(refused(nestgp_result_log_evidence(result, &mean, &error), "freed"), "a freed handle is refused");

    /* A straight line's value at 1 is the average of those at 0 and 2. */
    double places[] = {0, 1, 2}, means[3];
    nestgp_array x = {"x", places, 3};
    must(nestgp_call(linear, "predict", "{\"covariance\": true}", &x, 1, NULL, &answer));
    must(nestgp_answer_array(answer, "mean", means, 3, &length));
    expect(fabs(means[0] + means[2] - 2 * means[1]) < 1e-6, "the linear kernel alone predicts a straight line");
    must(nestgp_answer_array(answer, "covariance", NULL, 0, &length));
    expect(length == 9, "three places have nine covariances");
    nestgp_free(answer);
    nestgp_free(linear);
}

static void one_point_has_a_gaussian_likelihood(void)
{
    double x = 0, y = 1, yerr = 4, cube = 0.3, amplitude, log_likelihood;
    nestgp_dataset *data;
    nestgp_gp *gp;
    must(nestgp_dataset_new(&x, 1, &y, 1, &yerr, 1, &data));
    must(nestgp_gp_new(data, "{\"kernel\": \"SE(uniform(0, 10), 1)\", \"mean\": \"zero\"}", &gp));
    must(nestgp_gp_prior_transform(gp, &cube, &amplitude, 1));
    must(nestgp_gp_log_likelihood(gp, &amplitude, 1, &log_likelihood, 1));
    expect(fabs(amplitude - 3) < 1e-12, "the prior transform is the quantile");
    expect(fabs(log_likelihood + 0.5 * (1.0 / 25 + log(50 * acos(-1)))) < 1e-12, "ln L is that of N(0, 3^2 + 4^2)");
    expect(refused(nestgp_gp_log_likelihood(gp, &amplitude, 0, &log_likelihood, 1), "theta"), "lengths must agree");
    nestgp_free(gp);
    nestgp_free(data);
}

static void each_row_gives_its_own_line(const nestgp_dataset *data)
{
    double theta[] = {1, 2, 0, -1}, x[] = {0, 3}, line[4];
    nestgp_gp *gp;
    must(nestgp_gp_new(data, "{\"kernel\": \"none\", \"mean\": \"linear(origin=0)\"}", &gp));
    must(nestgp_gp_mean_function(gp, theta, 4, x, 2, line, 4));
    expect(line[0] == 1 && line[1] == 7 && line[2] == 0 && line[3] == -3, "the means are 1 + 2x and -x");
    expect(refused(nestgp_gp_mean_function(gp, theta, 4, x, 2, line, 3), "values"), "too little room is refused");
    nestgp_free(gp);
}

static void bad_input_is_refused(const nestgp_dataset *data)
{
    double good[] = {1, 2}, bad[] = {1, NAN}, value;
    nestgp_dataset *none;
    nestgp_result *result;
    nestgp_answer *answer;
    expect(refused(nestgp_dataset_new(good, 2, bad, 2, NULL, 0, &none), "row 1") && none == NULL, "NaN is refused");
    expect(refused(nestgp_dataset_new(NULL, 2, good, 2, NULL, 0, &none), "x is NULL"), "a NULL array is refused");
    expect(refused(nestgp_dataset_new(good, (size_t)-1, good, 2, NULL, 0, &none), "limit"), "so is a huge length");
    expect(refused(nestgp_fit(data, NULL, NULL, NULL), "result is NULL"), "a NULL output is refused");
    expect(refused(nestgp_fit(data, "{", NULL, &result), "JSON"), "broken JSON is refused");
    expect(refused(nestgp_fit(data, "{\"sead\": 1}", NULL, &result), "sead"), "an unknown option is refused");
    expect(refused(nestgp_fit(data, "{\"seed\": -1}", NULL, &result), "seed"), "an option's range is checked");
    expect(refused(nestgp_fit(data, "{\"kernels\": [\"M33\"]}", NULL, &result), "M32"), "the nearest name is given");
    expect(refused(nestgp_call(data, "dance", NULL, NULL, 0, NULL, &answer), "dance"), "so is an unknown operation");
    expect(refused(nestgp_result_log_evidence((const void *)data, &value, &value), "type"), "so is a wrong type");

    char message[5] = "....";
    expect(nestgp_last_error(message, 4) > 4 && message[3] == 0, "a long message is cut to fit");
    nestgp_free(NULL);
}

static void *cancel_once_started(void *monitor)
{
    double fraction;
    int64_t calls = 0;
    while (nestgp_monitor_progress(monitor, &fraction, &calls) == NESTGP_OK && calls == 0) sched_yield();
    nestgp_monitor_cancel(monitor);
    return NULL;
}

static void another_thread_cancels_a_fit(const nestgp_dataset *data)
{
    nestgp_monitor *monitor;
    nestgp_result *result;
    pthread_t thread;
    must(nestgp_monitor_new(&monitor));
    pthread_create(&thread, NULL, cancel_once_started, monitor);
    nestgp_status status = nestgp_fit(data, "{\"precision\": 0.001, \"live_points\": 20000}", monitor, &result);
    nestgp_free(monitor);
    pthread_join(thread, NULL);
    expect(status == NESTGP_CANCELLED && result == NULL, "a monitor shows progress and cancels");
}

void test_fits(const char *path)
{
    nestgp_dataset *data = read_data(path);
    fit_six_kernels(data);
    one_point_has_a_gaussian_likelihood();
    each_row_gives_its_own_line(data);
    bad_input_is_refused(data);
    another_thread_cancels_a_fit(data);
    nestgp_free(data);
}
