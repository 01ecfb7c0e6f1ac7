# The slow spot is the command in REVISION, which runs for each object, and again for its environment.

HOST := $(shell uname -s)
REVISION = $(shell sleep 0.01)
export STAMP = $(HOST)-$(REVISION)
OBJECTS := $(foreach a,0 1 2 3,$(foreach b,0 1 2 3 4,$a$b.o))
CFLAGS = -O2 -DREVISION=$(REVISION)

.PHONY: all
all: $(OBJECTS)
%.o: ; @true $(CFLAGS) $@
