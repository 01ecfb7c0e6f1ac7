missing = $(strip $(foreach n,$1,$(if $($n),,$n)))
required = $(if $(missing),$(error please set $(missing)))
