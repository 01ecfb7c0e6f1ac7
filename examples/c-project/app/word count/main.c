#include "tally.h"

int main(void) {
    int total = 0;
    for (Tally *it = tally_read(stdin); it; it = it->next) {
        total += it->count;
    }
    printf("%d\n", total);
    return 0;
}
