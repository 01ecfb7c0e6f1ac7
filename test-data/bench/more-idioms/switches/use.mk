$(foreach n,$(hundred),$(info $(call switches,$(ten:%=f%),f1 f4 g$n)))
