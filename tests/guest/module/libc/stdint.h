/* The models' only library headers, for the kernel. */
#include <linux/types.h>
