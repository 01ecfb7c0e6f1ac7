# The slow spot is uniq, which is quadratic. `object` is called far more often.

HOST := $(shell uname -s)
digits := 0 1 2 3 4 5 6 7 8 9
SOURCES := $(foreach a,$(digits),$(foreach b,$(digits),$(foreach c,$(digits),src/$a/$b$c.c)))
uniq = $(if $1,$(firstword $1) $(call uniq,$(filter-out $(firstword $1),$1)))
object = $(patsubst src/%.c,out/$1/%.o,$2)
UNIQUE := $(call uniq,$(SOURCES))
OBJECTS := $(foreach mode,debug release test,$(foreach s,$(UNIQUE),$(call object,$(mode),$s)))

all: ; @true $(words $(OBJECTS))
