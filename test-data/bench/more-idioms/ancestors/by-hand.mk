ancestors = $(if $(filter .,$1),,$1 $(call ancestors,$(patsubst %/,%,$(dir $1))))
