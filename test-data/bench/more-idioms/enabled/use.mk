$(foreach n,$(hundred),$(eval CONFIG_m$n1 := y)$(eval CONFIG_m$n2 := n))
$(info $(call enabled,$(thousand:%=m%)))
