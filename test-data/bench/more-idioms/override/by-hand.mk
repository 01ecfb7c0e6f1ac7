key-of = $(firstword $(subst =, ,$1))
override-with = $(filter-out $(foreach c,$2,$(call key-of,$c)=%),$1) $2
