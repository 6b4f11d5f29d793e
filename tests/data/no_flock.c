/* With LD_PRELOAD, makes every flock fail with the error number in FLOCK_ERRNO. */
#include <errno.h>
#include <stdlib.h>

int flock(int file, int operation) {
    errno = atoi(getenv("FLOCK_ERRNO"));
    return -1;
}
