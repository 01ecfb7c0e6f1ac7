destination = $1/$(if $(filter %.h,$2),include,$(if $(filter %.a %.so,$2),lib,bin))
define install-rule
$1: $2
	install -D $$< $$@
endef
install = $(foreach f,$2,$(foreach t,$(call destination,$1,$f)/$(notdir $f),$(eval $(call install-rule,$t,$f))$t))
