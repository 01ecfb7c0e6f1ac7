deeper = $(word $(words x $(subst /, ,$2)),$(subst /, ,$1))
longest = $(eval best := $(firstword $1))$(strip $(foreach p,$1,$(if $(call deeper,$p,$(best)),$(eval best := $p))))$(best)
