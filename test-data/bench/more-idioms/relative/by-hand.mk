climb = $(if $(and $1,$(filter $(firstword $1),$(firstword $2))),$(call climb,$(wordlist 2,999,$1),$(wordlist 2,999,$2)),$(patsubst %,..,$1) $2)
relative = $(subst $() ,/,$(strip $(call climb,$(subst /, ,$1),$(subst /, ,$2))))
