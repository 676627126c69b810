/* A C program that traps floating-point exceptions, and plays the host that its argument names. */

#define _GNU_SOURCE
#include <fenv.h>

void play_host(const char *name);

int main(int count, char **arguments) {
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    play_host(count > 1 ? arguments[1] : "");
    return 0;
}
