enabled = $(strip $(foreach m,$1,$(if $(filter y,$(CONFIG_$m)),$m)))
