marks := $(hundred:%=x)
next = $(words x $(wordlist 1,$1,$(marks)))
bump = $(call bump-$1,$(subst ., ,$2))
bump-major = $(call next,$(word 1,$1)).0.0
bump-minor = $(word 1,$1).$(call next,$(word 2,$1)).0
bump-patch = $(word 1,$1).$(word 2,$1).$(call next,$(word 3,$1))
