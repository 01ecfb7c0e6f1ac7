# WAY is `by-hand`, or the function of rules.scm that defines the same rules.
CC := ./compiler
CFLAGS = -O2
STEMS := $(basename $(notdir $(wildcard src/*.c)))
OBJECTS := $(STEMS:%=out/%.o)

all: $(OBJECTS)

ifeq ($(WAY),by-hand)
$(OBJECTS): out/%.o: src/%.c
	$(CC) $(CFLAGS) -MMD -MP -c -o $@ $<
-include $(OBJECTS:.o=.d)
else
include rules.mk
$(call $(WAY),$(STEMS))
endif
