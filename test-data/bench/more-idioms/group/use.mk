$(foreach n,$(ten),$(info $(call group,$(foreach d,a b c d$n,$(ten:%=src/$d/f%.c)))))
