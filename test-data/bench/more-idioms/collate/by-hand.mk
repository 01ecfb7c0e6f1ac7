uniq = $(if $1,$(firstword $1) $(call uniq,$(filter-out $(firstword $1),$1)))
collate = $(foreach s,$(call uniq,$(suffix $1)),$s:$(words $(filter %$s,$1)))
