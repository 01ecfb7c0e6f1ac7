comma := ,
in-folder = $(strip $(foreach f,$2,$(if $(filter $1,$(dir $f)),$f)))
group = $(foreach d,$(sort $(dir $1)),$d:$(subst $() ,$(comma),$(notdir $(call in-folder,$d,$1))))
