uniq = $(if $1,$(firstword $1) $(call uniq,$(filter-out $(firstword $1),$1)))
includes = $(addprefix -I,$(call uniq,$(patsubst %/,%,$(dir $1))))
