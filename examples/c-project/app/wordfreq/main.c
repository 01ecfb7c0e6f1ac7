#include "tally.h"

int main(void) {
    for (Tally *it = tally_read(stdin); it; it = it->next) {
        printf("%d %s\n", it->count, it->word.text);
    }
    return 0;
}
