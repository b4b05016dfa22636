#include "nestgp.h"

/* Counts one test. */
void expect(int holds, const char *fact);

/* Ends the program with the library's message, unless the status is NESTGP_OK. */
void must(nestgp_status status);

/* Whether a call was refused as bad input, with a message that holds the word. */
int refused(nestgp_status status, const char *word);

void test_likelihoods(void);
void test_fits(const char *path);
