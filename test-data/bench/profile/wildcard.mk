# The slow spot is the wildcard in HEADERS, which goes through the 2,000 names in `files/` for each
# object. `flags` is called far more often.

HOST := $(shell uname -s)
digits := 0 1 2 3 4 5 6 7 8 9
HEADERS = $(wildcard files/*.h)
flags = $(addprefix -I,$(sort $(dir $1)))
OBJECTS := $(foreach a,0 1 2 3 4,$(foreach b,$(digits),$a$b.o))

.PHONY: all
all: $(OBJECTS)
%.o: ; @true $(words $(HEADERS)) $(foreach d,$(digits),$(call flags,include/$d/$*.h))
