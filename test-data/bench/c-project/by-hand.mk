# examples/c-project as one would write it in plain Make, with these of its features: folders are made,
# headers are tracked, a failed or killed command leaves nothing that counts as made, labels stand in
# for commands unless V=1, and a target is made again when its command has changed.
# It leaves out the one program whose folder has a space in its name.

CFLAGS ?= -O2 -Wall
LDFLAGS ?=
V ?=

MAKEFLAGS += --no-builtin-rules
.SUFFIXES:

.DELETE_ON_ERROR:
.PHONY: all FORCE
all: build/bin/wordfreq build/bin/upcase

# $(call run,LABEL) is the recipe that runs the command of $@, and then records it.
define run
@mkdir -p $(@D) && rm -f $@.cmd
$(if $(filter 1,$V),,@echo $1 $@;) $(command.$@)
@printf '%s\n' 'recorded.$@ := $(subst ','\'',$(subst $$,$$$$,$(command.$@)))' > $@.cmd
endef

# $(call target,FILE,PREREQUISITES,LABEL,COMMAND)
define target
command.$1 := $4
recorded.$1 :=
-include $1.cmd
$1.cmd: ;
$1: $2 ; $$(call run,$3)
ifneq ($$(recorded.$1),$$(command.$1))
$1: FORCE
endif
endef

# $(call object,STEM,FLAGS)
define object
$(call target,build/$1.o,$1.c,CC,$(CC) $(CFLAGS) $2 -MMD -MP -c -o build/$1.o $1.c)
-include build/$1.d
build/$1.d: ;
endef

stems = $(basename $(sort $(wildcard $1/*.c)))
objects = $(patsubst %,build/%.o,$(call stems,$1))
compile = $(foreach stem,$(call stems,$1),$(eval $(call object,$(stem),$(2:%=-Ilib/%))))

# $(call library,NAME,LIBRARIES) and $(call program,NAME,LIBRARIES)
library = $(call compile,lib/$1,$2)$(call archive,build/lib/lib$1.a,$(call objects,lib/$1))
archive = $(eval $(call target,$1,$2,AR,rm -f $1 && $(AR) rcs $1 $2))
program = $(call compile,app/$1,$2)$(call link,build/bin/$1,$(call objects,app/$1) $(2:%=build/lib/lib%.a))
link = $(eval $(call target,$1,$2,LD,$(CC) $(LDFLAGS) -o $1 $2))

$(call library,text,)
$(call library,tally,text)
$(call program,wordfreq,tally text)
$(call program,upcase,text)
