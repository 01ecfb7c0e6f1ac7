#include <stdio.h>

#include "upper.h"

int main(void) {
    char line[256];
    while (fgets(line, sizeof line, stdin)) {
        upper(line);
        fputs(line, stdout);
    }
    return 0;
}
