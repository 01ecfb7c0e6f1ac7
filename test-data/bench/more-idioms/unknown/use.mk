$(foreach n,$(hundred),$(info $(call unknown,$(ten:%=opt%) bad$n,$(ten:%=opt%) more)))
