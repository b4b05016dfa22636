/* The tests of the C interface. The one argument is the path of bao.csv. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests.h"

static int passed, failed;

void expect(int holds, const char *fact)
{
    *(holds ? &passed : &failed) += 1;
    if (!holds) printf("FAILED: %s\n", fact);
}

void must(nestgp_status status)
{
    char message[1024];
    if (status == NESTGP_OK) return;
    nestgp_last_error(message, sizeof message);
    printf("status %d: %s\n", (int)status, message);
    exit(1);
}

int refused(nestgp_status status, const char *word)
{
    char message[1024];
    nestgp_last_error(message, sizeof message);
    return status == NESTGP_BAD_INPUT && strstr(message, word) != NULL;
}

int main(int argc, char **argv)
{
    if (argc != 2) return 2;
    expect(nestgp_abi_version() == NESTGP_ABI_VERSION, "the library has the header's version");
    test_likelihoods();
    test_fits(argv[1]);
    printf("%d passed, %d failed\n", passed, failed);
    return failed != 0;
}
