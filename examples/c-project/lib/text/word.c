#include "word.h"

#include <ctype.h>

#include "config.h"

#ifdef HAVE_GETC_UNLOCKED
#define read_byte getc_unlocked
#else
#define read_byte getc
#endif

int word_read(FILE *file, Word *word) {
    size_t length = 0;
    int c;
    while ((c = read_byte(file)) != EOF && (isalpha(c) || length == 0)) {
        if (isalpha(c) && length + 1 < sizeof word->text) word->text[length++] = (char)c;
    }
    word->text[length] = '\0';
    return length > 0;
}
