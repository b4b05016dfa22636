/* nestgp: Gaussian-process regression over every kernel, mean and noise model, weighed by Bayesian evidence.
 *
 * - Objects are opaque handles, released by nestgp_free. A wrong or freed handle is an error, not a crash.
 * - A function that can fail returns a status, and nestgp_last_error then gives the cause.
 * - The caller owns every array, and gives its length as a number of elements. Matrices are stored row after row.
 *   The library keeps no pointer to an array or a string after a call returns.
 * - Text is UTF-8. Options are one JSON object, or NULL for the defaults; docs/c.md lists the keys.
 * - Every function may be called from any thread, and threads may share a handle. None may be called after fork.
 */
#ifndef NESTGP_H
#define NESTGP_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Changes only when a program built against an older header would break. */
#define NESTGP_ABI_VERSION 1

typedef int32_t nestgp_status;
enum {
    NESTGP_OK = 0,
    NESTGP_BAD_INPUT = 1,       /* the data, a model string, an option, a length or a handle cannot be used */
    NESTGP_CANCELLED = 2,       /* nestgp_monitor_cancel stopped the call */
    NESTGP_IO_ERROR = 3,        /* a file could not be read or written */
    NESTGP_OUT_OF_MEMORY = 4,
    NESTGP_CALLBACK_FAILED = 5, /* a nestgp_function returned other than 0 */
    NESTGP_INTERNAL_ERROR = 6   /* a fault of the library */
};

typedef struct nestgp_dataset nestgp_dataset;   /* validated data */
typedef struct nestgp_result nestgp_result;     /* the outcome of a fit */
typedef struct nestgp_gp nestgp_gp;             /* one model on its data */
typedef struct nestgp_monitor nestgp_monitor;   /* watches and cancels one call from another thread */
typedef struct nestgp_answer nestgp_answer;     /* what nestgp_call returns: JSON, arrays, perhaps an object */
typedef struct nestgp_callback nestgp_callback; /* a function of the caller's */

/* An input that is too large for JSON. */
typedef struct nestgp_array {
    const char *name;
    const double *values;
    size_t count;
} nestgp_array;

/* The NESTGP_ABI_VERSION that the library was built with. */
int32_t nestgp_abi_version(void);

/* Copies the message of this thread's last failure, cut to fit and ended by a zero byte, and returns its whole
 * length without that byte. */
size_t nestgp_last_error(char *text, size_t capacity);

/* Releases a handle of any type. NULL is ignored. Objects made from it stay valid. */
void nestgp_free(void *handle);

/* ---- Fitting ---- */

/* Validates and copies data. yerr may be NULL with a count of 0. */
nestgp_status nestgp_dataset_new(const double *x, size_t x_count, const double *y, size_t y_count,
                                 const double *yerr, size_t yerr_count, nestgp_dataset **dataset);

/* Weighs every kernel, mean and noise model, and returns when the run has ended. monitor may be NULL.
 * For example: {"kernels": ["M32", "SE(length=uniform(0, 20))"], "seed": 1, "threads": 2}. */
nestgp_status nestgp_fit(const nestgp_dataset *dataset, const char *options, nestgp_monitor *monitor,
                         nestgp_result **result);

/* ln Z and its standard error. */
nestgp_status nestgp_result_log_evidence(const nestgp_result *result, double *value, double *error);

/* The mean and standard deviation of the latent function at count places, marginalised over all the models. */
nestgp_status nestgp_result_predict(const nestgp_result *result, const double *x, size_t x_count,
                                    double *mean, double *std, size_t count);

/* ---- One model ---- */

/* For example: {"kernel": "M32", "mean": "zero", "noise": "errors"}. */
nestgp_status nestgp_gp_new(const nestgp_dataset *dataset, const char *options, nestgp_gp **gp);

/* ln L for count rows of free parameters; -INFINITY where the covariance cannot be factorised. */
nestgp_status nestgp_gp_log_likelihood(const nestgp_gp *gp, const double *theta, size_t theta_count,
                                       double *log_likelihoods, size_t count);

/* Maps rows of the unit cube to rows of free parameters. Both arrays hold count numbers. */
nestgp_status nestgp_gp_prior_transform(const nestgp_gp *gp, const double *cube, double *theta, size_t count);

/* The mean function at the places x for each row of free parameters. values holds rows times places numbers. */
nestgp_status nestgp_gp_mean_function(const nestgp_gp *gp, const double *theta, size_t theta_count,
                                      const double *x, size_t x_count, double *values, size_t count);

/* ---- Everything else ---- */

/* Runs a named operation, such as "summary", "given" or "predict" on a result, or "load" on NULL. docs/c.md lists
 * them. arrays may be NULL with a count of 0, and monitor may be NULL. */
nestgp_status nestgp_call(const void *subject, const char *operation, const char *options,
                          const nestgp_array *arrays, size_t array_count, nestgp_monitor *monitor,
                          nestgp_answer **answer);

/* Sets *length to the length of the answer's JSON, or of its text where the operation answers in plain text. Unless
 * text is NULL, copies it there with a zero byte after it. */
nestgp_status nestgp_answer_text(const nestgp_answer *answer, char *text, size_t capacity, size_t *length);

/* Sets *count to the length of one of the answer's arrays. Unless values is NULL, copies it there. */
nestgp_status nestgp_answer_array(const nestgp_answer *answer, const char *name, double *values, size_t capacity,
                                  size_t *count);

/* Gives a new handle to the object that the operation made, such as the result of "load". */
nestgp_status nestgp_answer_object(const nestgp_answer *answer, void **handle);

/* ---- Progress and cancelling ---- */

nestgp_status nestgp_monitor_new(nestgp_monitor **monitor);

/* The estimated fraction of the run that is done, and the likelihood calls so far. */
nestgp_status nestgp_monitor_progress(const nestgp_monitor *monitor, double *fraction, int64_t *likelihood_calls);

/* Makes the watched call return NESTGP_CANCELLED soon. It is not safe in a signal handler. */
nestgp_status nestgp_monitor_cancel(nestgp_monitor *monitor);

/* ---- The caller's own functions ---- */

/* Fills values and returns 0; any other return ends the call that needed it. It may run on several threads at once.
 * A mean gets its parameters and the places; a kernel, its parameters and the lags; a likelihood, rows of
 * parameters, and no x. */
typedef int32_t nestgp_function(void *context, const double *parameters, size_t parameter_count,
                                const double *x, size_t x_count, double *values, size_t value_count);

/* Wraps a function, so that options can name it by the handle's value as an integer. The function and its context
 * must stay valid for as long as any object made with it is in use. */
nestgp_status nestgp_callback_new(nestgp_function *function, void *context, nestgp_callback **callback);

#ifdef __cplusplus
}
#endif

#endif
