#include "upper.h"

#include <ctype.h>

void upper(char *text) {
    for (; *text; text++) *text = (char)toupper((unsigned char)*text);
}
