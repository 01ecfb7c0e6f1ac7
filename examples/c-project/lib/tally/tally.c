#include "tally.h"

#include <stdlib.h>
#include <string.h>

Tally *tally_read(FILE *file) {
    Tally *first = NULL;
    Word word;
    while (word_read(file, &word)) {
        Tally **link = &first;
        while (*link && strcmp((*link)->word.text, word.text) != 0) link = &(*link)->next;
        if (!*link && !(*link = calloc(1, sizeof **link))) abort();
        (*link)->word = word;
        (*link)->count++;
    }
    return first;
}
