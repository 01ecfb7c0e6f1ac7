$(foreach n,$(hundred),$(info $(call rename,out$n,$(ten:%=src/a%.c) $(ten:%=src/b%.c))))
