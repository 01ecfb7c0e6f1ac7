$(foreach n,$(ten),$(eval f$n1.c.flags := -Wall -fPIC)$(eval f$n2.c.without := -O2))
$(foreach n,$(hundred),$(info $(foreach m,debug release,$(call flags,$m,f$n.c))))
