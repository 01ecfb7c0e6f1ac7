$(foreach n,$(hundred),$(info $(call count,.c .h .cc,$(ten:%=a$n%.c) $(ten:%=b%.h))))
