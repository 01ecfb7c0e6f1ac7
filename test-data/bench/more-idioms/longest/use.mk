$(foreach n,$(hundred),$(info $(call longest,a/b a/b/c$n a x/y/z q/r/s/t$n u/v w)))
