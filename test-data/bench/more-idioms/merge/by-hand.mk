merge = $(strip $(foreach s,$2,$(eval set.$(subst =, := ,$s))))$(set.$1)
