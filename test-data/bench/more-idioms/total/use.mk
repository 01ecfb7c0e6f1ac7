$(foreach n,$(ten),$(eval part$n.size := 1$n))
$(foreach n,$(hundred),$(info $(call total,$(ten:%=part%))))
