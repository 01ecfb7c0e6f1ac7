#ifndef WORD_H
#define WORD_H

#include <stdio.h>

typedef struct {
    char text[64];
} Word;

/* Reads the next run of letters, cut to fit. Returns 0 at the end of the file. */
int word_read(FILE *file, Word *word);

#endif
