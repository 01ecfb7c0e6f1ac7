# Functions of the kinds that real makefiles have.

comma := ,
empty :=
space := $(empty) $(empty)
OUT = build

# The object files for some sources.
#   $1 - sources
#   $2 - configuration
objects = $(patsubst %.c,$(OUT)/$2/%.o,$(filter %.c,$1))

# The words of a list, with commas between them.
commas = $(subst $(space),$(comma),$(strip $1))

# A file name as a C identifier.
identifier = $(subst ++,pp,$(subst -,_,$(subst /,_,$(subst .,_,$1))))

# compiler (source [, fallback])
compiler = $(strip \
    $(if $(filter %.c,$1),$(CC), \
    $(if $(filter %.cc %.cpp,$1),$(CXX), \
    $(if $(filter %.s,$1),$(AS), \
    $(or $2,$(error no compiler for $1))))))

reverse = $(if $1,$(call $0,$(wordlist 2,$(words $1),$1)) $(firstword $1))

# ------------------------------------------------------------
# Function:  uniq
# Arguments: 1: A list of names
# Returns:   The list, without any name that came earlier
# ------------------------------------------------------------
uniq = $(strip $(if $1,$(firstword $1) $(call uniq,$(filter-out $(firstword $1),$1))))

# The top folder of a path.
top = $(if $(findstring /,$1),$(call top,$(patsubst %/,%,$(dir $1))),$1)

depfiles = ${1:.o=.d}

include-flags = $(foreach dir,$1,-I$(dir) -I$(OUT)/$(dir))

# $(call module-objects,<modules>)
module-objects = $(foreach m,$1,$(call objects,$($m_SOURCES),$(or $($m_CONFIG),debug)))

# Evaluates a variable only the first time: X = $(call once,<variable>,<value>)
once = $2$(eval $1 := $2)

map = $(foreach item,$2,$(call $1,$(item)))

# $(1): archive
# $(2): objects to put in it
define archive
	@mkdir -p $(dir $(1))
	$(AR) rcs $(1) $(2) && \
	  echo "built $(notdir $(1))"
endef
