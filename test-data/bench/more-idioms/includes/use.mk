$(foreach n,$(hundred),$(info $(call includes,$(foreach d,z y$n x,$(ten:%=inc/$d/h%.h)))))
