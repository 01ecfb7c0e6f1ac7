#include "word.h"

#include <ctype.h>

int word_read(FILE *file, Word *word) {
    size_t length = 0;
    int c;
    while ((c = getc(file)) != EOF && (isalpha(c) || length == 0)) {
        if (isalpha(c) && length + 1 < sizeof word->text) word->text[length++] = (char)c;
    }
    word->text[length] = '\0';
    return length > 0;
}
