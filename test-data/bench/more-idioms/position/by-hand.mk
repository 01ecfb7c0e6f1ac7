levels := error warn info debug trace
up-to = $(subst -, ,$(firstword $(subst $1,$1 ,$(subst $() ,-,$(levels)))))
position = $(if $(filter $1,$(call up-to,$2)),1)
