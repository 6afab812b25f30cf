/* The header stands alone, in C and in C++, and the package has one version throughout. */
#include <hnf.h>

#include "expect.h"
#include <string.h>

int main(void)
{
    char parts[64];

    /* gmp.h declares this only if stdio.h came before it. */
    EXPECT(gmp_fprintf(stdout, "%s", "") == 0);
    sprintf(parts, "%d.%d.%d", HNF_VERSION_MAJOR, HNF_VERSION_MINOR, HNF_VERSION_PATCH);
    EXPECT(strcmp(hnf_version(), parts) == 0);
    EXPECT(strcmp(hnf_version(), HNF_VERSION) == 0);
    EXPECT(strcmp(hnf_version(), PACKAGE_VERSION) == 0);
    return 0;
}
