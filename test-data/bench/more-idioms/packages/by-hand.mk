packages = $(subst /,.,$(patsubst src/%/,%,$(dir $1)))
