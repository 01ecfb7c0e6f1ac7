repeated = $(strip $(foreach n,$(sort $1),$(if $(word 2,$(filter $n,$1)),$n)))
duplicates = $(call repeated,$(notdir $1))
