out/awkward: c=5%\ \#$$!.h
