pairs = $(foreach s,$1,-D$(word 1,$(subst :, ,$s))=$(or $(word 2,$(subst :, ,$s)),1))
