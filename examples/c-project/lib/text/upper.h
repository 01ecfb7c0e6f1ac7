#ifndef UPPER_H
#define UPPER_H

void upper(char *text);

#endif
