mode-flags = $(if $(filter debug,$1),-O0 -g,$(if $(filter release,$1),-O2 -DNDEBUG,$(error unknown mode: $1)))
flags = $(filter-out $($2.without),$(call mode-flags,$1) $($2.flags))
