grow = $(if $2,$1$(firstword $2) $(call grow,$1$(firstword $2)/,$(wordlist 2,999,$2)))
prefixes = $(strip $(call grow,,$(subst /, ,$1)))
