#ifndef TALLY_H
#define TALLY_H

#include "word.h"

typedef struct Tally {
    Word word;
    int count;
    struct Tally *next;
} Tally;

/* Counts the words of a file, in order of first appearance. */
Tally *tally_read(FILE *file);

#endif
